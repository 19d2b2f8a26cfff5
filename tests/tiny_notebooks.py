"""Notebooks that run in a moment, for the tests of the runner, the book and the commands."""

import os
from pathlib import Path
from unittest import mock

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from rcnb.apps.commands.cli import main

PARAMETERS = """\
ratio: float = 0.45  # live load over dead load
output_dir: str = ""  # folder for figures and tables
figure_formats: list[str] = ["png"]  # add pdf or svg
"""
MORE = 'seed: int = 0\ncode: str = "aba"\n' + PARAMETERS
REPORTING = """\
import matplotlib.pyplot as plt, pandas as pd
from rcnb import report
output = report.start(globals())
frame = pd.DataFrame({"ratio": [ratio]})
output.figure(plt.figure(figsize=(6, 1)), "fig_1_2", "A <b> title", f"L/D {ratio}", data=frame)
output.table(frame, "ratios")
"""
# Saves a table without the seconds that loading matplotlib takes.
SAVE = """\
import os, pathlib, sys, time
tables = pathlib.Path(os.environ["RCNB_OUTPUT_DIR"], "tables")
tables.mkdir(parents=True)
(tables / "{}.csv").write_text(str(ratio));
"""
# Stands in for `report`, which takes seconds to load: a figure, its numbers and its caption.
DRAW = """\
import os, pathlib, PIL.Image
assert code != "bad", "no such code"
figures = pathlib.Path(os.environ["RCNB_OUTPUT_DIR"], "figures")
figures.mkdir(parents=True)
PIL.Image.new("RGB", (300, 100), "red" if ratio > 1 else "blue").save(figures / "{0}.png")
(figures / "{0}.csv").write_text(f"id,ratio,seed\\n007,{{ratio}},{{seed + 5}}\\nNA,{{ratio}},9\\n")
(figures / "{0}.txt").write_text(os.environ.get("RCNB_PAPER", ""))
"""


def write_notebook(path, *cells, parameters=PARAMETERS, title="A title"):
    notebook = new_notebook(
        cells=[
            new_markdown_cell(f"# {title}\n\nSee [the next](02_next.ipynb)."),
            new_code_cell(parameters, metadata={"tags": ["parameters"]}),
            *map(new_code_cell, cells),
        ]
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def tagged(path, parameters=MORE):
    write_notebook(path, parameters=parameters)
    notebook = nbformat.read(path, 4)
    extra = {"any": [], "code": ["depends-on:code"], "all": ["depends-on:*"]}
    extra |= {"typo": ["depends-on:cdoe"], "two": ["depends-on:seed", "depends-on:code"]}
    for text, tags in extra.items():
        notebook.cells.append(new_markdown_cell(text, metadata={"tags": ["at-defaults", *tags]}))
    nbformat.write(notebook, path)
    return path


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def rcnb(line):
    return main(line.split())


def in_use(name):
    """Treat files of this name as Windows treats one open in Excel: none is replaced or deleted.

    Those in a staging folder are spared, since no user can have them open.
    """

    def guard(action):
        def guarded(*paths, **options):
            if Path(paths[-1]).name == name and "/rcnb-" not in Path(paths[-1]).as_posix():
                raise PermissionError(13, "In use")
            return action(*paths, **options)

        return guarded

    return mock.patch.multiple(os, replace=guard(os.replace), unlink=guard(os.unlink))
