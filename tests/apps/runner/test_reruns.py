"""Reruns: cells about the defaults, warnings, parameter files, figures, sweeps and records."""

import json
import os
import sys
from pathlib import Path

import nbformat
import pandas as pd
import psutil
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from PIL import Image
from test_runner import PARAMETERS, checkout, snapshot, write_notebook  # noqa: F401

from rcnb.apps.commands.cli import main
from rcnb.apps.runner import at_defaults, catalogue, contents, figure_names, kernel, merge, sweep
from rcnb.apps.runner.job import Job

pytestmark = pytest.mark.usefixtures("checkout")

MORE = 'seed: int = 0\ncode: str = "aba"\n' + PARAMETERS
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


def rcnb(line):
    return main(line.split())


def tagged(path, parameters=MORE):
    write_notebook(path, parameters=parameters)
    notebook = nbformat.read(path, 4)
    extra = {"any": [], "code": ["depends-on:code"], "all": ["depends-on:*"]}
    extra |= {"typo": ["depends-on:cdoe"], "two": ["depends-on:seed", "depends-on:code"]}
    for text, tags in extra.items():
        notebook.cells.append(new_markdown_cell(text, metadata={"tags": ["at-defaults", *tags]}))
    nbformat.write(notebook, path)
    return path


def kept(path, **given):
    (notebook,) = catalogue.select([str(path)])
    values = catalogue.assign([notebook], given)[notebook.name]
    cells = at_defaults.cells_that_hold(nbformat.read(path, 4).cells, notebook, values)
    return " ".join(cell.source for cell in cells if "at-defaults" in cell.metadata.get("tags", []))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, "any code all typo two"),
        ({"ratio": "4.5e-1", "figure_formats": "pdf"}, "any code all typo two"),
        ({"seed": "1"}, "any code"),
        ({"ratio": "2"}, "code two"),
        ({"code": "aba:phi_c=0.65"}, ""),
    ],
)
def test_a_cell_about_the_defaults_goes_when_they_change(checkout, given, expected):  # noqa: F811
    assert kept(tagged(checkout / "notebooks/09_wind.ipynb"), **given) == expected


@pytest.mark.parametrize("name", ["notebooks/09_wind.ipynb", "renamed.ipynb"])
def test_an_edited_cell_is_judged_against_the_defaults_it_came_with(checkout, name):  # noqa: F811
    shipped, copy = tagged(checkout / "notebooks/09_wind.ipynb"), checkout / name
    at_defaults.keep_defaults(shipped)
    copy.write_text(shipped.read_text().replace("float = 0.45", "float = 2.0"))
    assert kept(copy) == "code two"
    assert kept(copy, ratio="0.45") == "any code all typo two"


def test_values_left_by_an_earlier_run_count_as_changed():
    notebook = nbformat.read(tagged(Path("ran.ipynb")), 4)
    notebook.cells.insert(2, new_code_cell("ratio = 2", metadata={"tags": [catalogue.INJECTED]}))
    nbformat.write(notebook, "ran.ipynb")
    assert kept("ran.ipynb") == "code two"


def test_warnings_are_read_in_either_form():
    text = (
        "Warning: low\ngrade\n/a b/1.py:3: RuntimeWarning: overflow\n  np.exp(x)\nWarning: last\n"
    )
    streams = [new_output("stream", name=name, text=text) for name in ("stdout", "stderr")]
    found = kernel.warnings_in(new_code_cell(outputs=streams))
    assert found == ["low grade", "overflow", "last"]


def test_a_rerun_warns_once_reads_its_file_and_can_be_repeated(monkeypatch, capsys):
    path = tagged(Path("mine.ipynb"), MORE + 'site: str = ""')
    notebook = nbformat.read(path, 4)
    warn = "import warnings; warnings.warn(open(site).read())"
    notebook.cells += map(new_code_cell, [DRAW.format("a"), warn, warn + "  # again"])
    nbformat.write(notebook, path)
    Path("site.txt").write_text("weak")
    Path("p.yaml").write_text("ratio: 9\nseed: 1e1\nsite: site.txt\n")
    assert rcnb("run mine.ipynb -f p.yaml -p ratio 3 -p ratio 2 --width 85") == 0
    twice, warning = capsys.readouterr().err.splitlines()
    assert "--sweep ratio" in twice and warning == "rcnb: warning: mine: weak"
    assert "007,2.0,15" in Path("results/figures/a.csv").read_text()
    assert json.loads(Path("results/figures/a.txt").read_text())["width"] == 85
    ran = nbformat.read("results/notebooks/mine.ipynb", 4)
    assert [cell.source for cell in ran.cells if cell.cell_type == "markdown"][1:] == ["code"]
    record = yaml.safe_load(Path("results/run.yaml").read_text())["notebooks"]["mine"]
    assert record["parameters"]["code"] == "aba" and record["versions"]["pandas"] == pd.__version__

    Path("site.txt").write_text("strong")
    first = Path("results").resolve()
    monkeypatch.chdir("..")
    assert main(["run", "--repeat", str(first), "--out", "again"]) == 0
    assert "site.txt has changed" in capsys.readouterr().err
    for file in ("figures/a.csv", "figures/a.txt", "figures/a.png"):
        assert Path("again", file).read_bytes() == (first / file).read_bytes()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run -f gone.yaml", "gone.yaml: No such file"),
        ("run -f list.yaml", "must hold lines such as"),
        ("run -f broken.yaml", "broken.yaml is not YAML, at line"),
        ("run --paper --width nan", "width must be"),
        ("run --width 0", "width must be"),
        ("run --style gone.mplstyle", "no style file"),
        ("run --style bad.mplstyle", "not a matplotlib style file"),
        ("run --in-place --paper", "cannot go with --paper"),
        ("run --in-place --width 0", "cannot go with --width"),
        ("run --sweep ratio", "needs values"),
        ("run --sweep ratio 1 high", "ratio must be a finite number"),
        ("run --sweep ration 1 2", "Did you mean 'ratio'?"),
        ("run --sweep ratio 1 2 -p ratio 3", "is swept and also given"),
        ("run --sweep ratio 1 2 mine.ipynb", "name the notebook before --sweep"),
        ("run --repeat ..", "has no run.yaml"),
        ("run --repeat .", "run.yaml is damaged"),
        ("run -f run.yaml --out .", "would overwrite run.yaml"),
        ("run --repeat . -p ratio 1", "cannot go with -p"),
        ("figure --out a.png", "name the figure"),
        ("figure a --notebook 0 --out new/a.jpg", "--out must end in"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(capsys, line, message):
    Path("run.yaml").write_text("ratio: 2")
    Path("list.yaml").write_text("- 1")
    Path("broken.yaml").write_text("a: [1\nb: 2")
    Path("bad.mplstyle").write_text("lines.linewidth: thick")
    before = snapshot("..")
    assert rcnb(line) == 1
    (complaint,) = capsys.readouterr().err.splitlines()
    assert message in complaint
    assert snapshot("..") == before


@pytest.mark.parametrize("typed", ["5-17", "5.17", "Figure 5–17", "fig_5_17", "fig_5_17.png"])
def test_a_figure_number_is_read_as_people_write_it(typed):
    assert figure_names.file_name(typed) == "fig_5_17"


def test_a_figure_stops_its_notebook_and_is_saved_with_its_caption(checkout, capsys):  # noqa: F811
    path = checkout / "notebooks/09_wind.ipynb"
    write_notebook(path, DRAW.format("fig_5_17_2"), "1 / 0", parameters=MORE)
    notebook = nbformat.read(path, 4)
    label = {"name": "fig_5_17", "title": "Figure 5-17. Low"}
    notebook.cells[2].outputs = [new_output("display_data", metadata={"rcnb": label})]
    nbformat.write(notebook, path)

    assert main(["figure"]) == 0
    assert "5-17 Low (panels 5-17-1 to 5-17-4)" in " ".join(capsys.readouterr().out.split())
    assert rcnb("figure 5-71") == 1
    assert "Did you mean 5-17?" in capsys.readouterr().err
    assert rcnb("figure 5-17-2 --out paper/low.png -p ratio 2 --language fa") == 0
    assert sorted(os.listdir("paper")) == ["low.csv", "low.png", "low.txt"]
    assert Image.open("paper/low.png").getpixel((0, 0)) == (255, 0, 0)
    asked = {"width": 160, "language": "fa", "style": None, "only": "fig_5_17_2"}
    assert json.loads(Path("paper/low.txt").read_text()) == asked


def test_a_sweep_repeats_and_merges_the_runs_that_succeeded_and_no_earlier_one(capsys):
    write_notebook(Path("mine.ipynb"), DRAW.format("old"), parameters=MORE)
    assert rcnb("run mine.ipynb --sweep seed 1 1.0 -p ratio 2") == 0
    assert Path("results/sweep/old.csv").read_text().startswith("seed,seed_of_row,id,ratio\n1,6,")
    assert rcnb("run --repeat results --out again") == 0
    merged = Path("again/sweep/old.csv").read_text()
    assert merged == "seed,seed_of_row,id,ratio\n1,6,007,2.0\n1,9,NA,2.0\n"
    Path("results/sweep/notes.csv").touch()

    write_notebook(Path("mine.ipynb"), DRAW.format("new"), parameters=MORE)
    assert rcnb("run mine.ipynb --sweep code aba:phi_c=0.65 bad --sweep ratio -1 2") == 1
    assert "2 of 4 failed: mine code=bad ratio=-1, mine code=bad ratio=2" in capsys.readouterr().err
    assert Path("results/code=aba%3Aphi_c=0.65/ratio=-1/figures/new.png").exists()
    assert sorted(os.listdir("results/sweep")) == ["new.csv", "new.png", "notes.csv", "run.yaml"]
    assert Path("results/sweep/new.csv").read_text().split() == [
        "code,ratio,id,seed",
        *(f"aba:phi_c=0.65,{ratio},{row}" for ratio in (-1, 2) for row in ("007,5", "NA,9")),
    ]
    sheet = Image.open("results/sweep/new.png")
    left, right = (sheet.getpixel((sheet.width * k // 4, sheet.height - 30)) for k in (1, 3))
    assert (left, right) == ((0, 0, 255), (255, 0, 0))


def test_commas_in_a_sweep_are_pointed_out(capsys):
    assert rcnb("run --sweep ratio 1,2") == 1
    assert "put spaces between" in capsys.readouterr().err


def test_a_swept_value_stays_text_in_the_merged_table():
    Path("t.csv").write_text("a\n1\n")
    jobs = [Job(None, {}, Path(), point=(("key", value),)) for value in ("=A1", "-1")]
    assert merge._merged("t.csv", jobs) == b"key,a\n'=A1,1\n-1,1\n"


@given(st.lists(st.text("aA:/\\%3. ?*=ی\n", max_size=80), unique=True))
def test_swept_values_get_distinct_folders_that_windows_allows(values):
    names = sweep.folder_names(values)
    assert len({name.casefold() for name in names}) == len(values)
    for name in names:
        assert not set(name) & set('<>:"/\\|?*\n') and name[-1:] not in (".", " ")
        assert len(name) <= 60


def test_notebooks_are_listed_in_reading_order():
    names = ["13_a", "99_b", "01_c", "20_d", "19_e", "21_f", "00_g"]
    assert [name[:2] for name in sorted(names, key=contents.place)] == (
        ["00", "20", "01", "21", "19", "13", "99"]
    )


@pytest.mark.skipif(sys.platform != "linux", reason="kernels start warm on Linux only")
def test_warm_kernels_share_nothing_and_can_die_or_be_interrupted(checkout, capsys):  # noqa: F811
    cell = f"""\
import os, pathlib, signal, sys, time
assert "pandas" in sys.modules and not hasattr(sys, "touched")
import numpy as np
sys.touched = True
pathlib.Path(f"kernel{{seed}}").write_text(f"{{os.getpid()}} {{os.getppid()}} {{np.random.rand()}}")
if seed == 1:
    os._exit(1)
if seed == 3:
    time.sleep(0.5); os.kill({os.getpid()}, signal.SIGINT); time.sleep(600)
"""
    write_notebook(checkout / "notebooks/09_wind.ipynb", cell, parameters=MORE)
    assert rcnb("run 9 --sweep seed 1 2 3 4 --jobs 1") == 130
    assert "seed=1 failed: its kernel died" in capsys.readouterr().err
    assert os.listdir("results") == ["seed=2"]
    kernels, parents, draws = zip(
        *(p.read_text().split() for p in Path().glob("kernel*")), strict=True
    )
    assert len(set(draws)) == 3
    assert not any(psutil.pid_exists(int(pid)) for pid in kernels + parents)


def test_a_warm_kernel_shows_values_as_tables(checkout):  # noqa: F811
    cell = """\
import sys
assert "pandas" in sys.modules
import rcnb
shown, _ = get_ipython().display_formatter.format(rcnb.get_code("aba"))
assert "1.25D + 1.5L" in shown["text/html"]
"""
    write_notebook(checkout / "notebooks/09_wind.ipynb", cell, parameters=MORE)
    assert rcnb("run 9 --sweep seed 1 2 3 4 --jobs 1") == 0
