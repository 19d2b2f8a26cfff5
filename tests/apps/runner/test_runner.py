"""`rcnb list`, `copy` and `run`, on tiny notebooks in a stand-in checkout."""

import json
import os
import signal
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from rcnb import resources
from rcnb.apps.commands.cli import main
from rcnb.apps.runner import catalogue, manifest, pages, publish
from rcnb.apps.runner.manifest import Entry

PARAMETERS = """\
ratio: float = 0.45  # live load over dead load
output_dir: str = ""  # folder for figures and tables
figure_formats: list[str] = ["png"]  # add pdf or svg
"""
DRAW = """\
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


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A checkout of two notebooks, with the working directory beside it."""
    root = tmp_path / "checkout"
    write_notebook(root / "notebooks/00_first_steps.ipynb", SAVE.format("first"))
    write_notebook(root / "notebooks/07_second.ipynb", parameters="depths: list[float] = [1.0]")
    monkeypatch.setattr(resources, "ROOT", root)
    monkeypatch.setattr(resources, "NOTEBOOKS", root / "notebooks")
    monkeypatch.setattr(resources, "IS_CHECKOUT", True)
    (tmp_path / "my {work}").mkdir()
    monkeypatch.chdir(tmp_path / "my {work}")
    return root


def test_list_shows_titles_parameters_and_help(checkout, capsys):
    assert main(["list"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "00_first_steps: A title ratio: float = 0.45 live load over dead load" in shown
    assert "07_second" in shown


def test_a_notebook_is_found_by_number_or_name_and_runs_once(checkout):
    names = ["7", "0", "00", "first_steps", "First-Steps", "00_first_steps.ipynb"]
    assert [n.name for n in catalogue.select(names)] == ["07_second", "00_first_steps"]


def test_a_key_goes_to_the_notebooks_that_have_it(checkout):
    values = catalogue.assign(catalogue.select([]), {"depths": "2"}, ["pdf"])
    assert values == {
        "00_first_steps": {"figure_formats": ["png", "pdf"]},
        "07_second": {"depths": [2.0]},
    }


def test_copy_overwrites_nothing(checkout, capsys):
    Path("07_second.ipynb").write_text("my edits")
    assert main(["copy", "."]) == 0
    assert Path("07_second.ipynb").read_text() == "my edits"
    first = "00_first_steps.ipynb"
    assert Path(first).read_bytes() == (checkout / "notebooks" / first).read_bytes()
    assert "Copied 1 of 2" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-p ration 1", "Did you mean 'ratio'?"),
        ("7 -p ratio 1", "not a parameter of 07_second"),
        ("-p ratio high", "ratio must be a finite number, not 'high'"),
        ("-p depths -1,nan", "07_second: depths must be"),
        ("-p figure_formats gif", "must be one of png, pdf, svg"),
        ("-p output_dir x", "--out"),
        ("secnd", "Did you mean 07_second?"),
        ("99", "no notebook '99'"),
        ("gone/07_second.ipynb", "not a notebook file"),
        ("broken.ipynb", "not a Jupyter notebook"),
        ("7 07_second.ipynb", "under one name"),
        ("--jobs 0", "--jobs must be at least 1"),
        ("--out broken.ipynb", "it is a file"),
        ("--out ../checkout", "would overwrite the notebooks"),
        ("--in-place -p ratio 1", "cannot go with -p"),
        ("--in-place 07_second.ipynb", "for the checkout's notebooks"),
    ],
)
def test_a_mistake_is_refused_in_one_line_before_anything_runs(checkout, capsys, line, message):
    Path("broken.ipynb").write_text("[1, 2]")
    write_notebook(Path("07_second.ipynb"))
    before = snapshot(checkout.parent)
    assert main(["run", *line.split()]) == 1
    (complaint,) = capsys.readouterr().err.splitlines()
    assert message in complaint
    assert snapshot(checkout.parent) == before


def test_in_place_is_refused_in_an_installed_copy(checkout, monkeypatch, capsys):
    monkeypatch.setattr(resources, "IS_CHECKOUT", False)
    assert main(["run", "--in-place"]) == 1
    assert "needs a checkout" in capsys.readouterr().err


def test_a_users_notebook_runs_on_this_interpreter_with_their_files(checkout, monkeypatch):
    foreign = checkout / "jupyter/kernels/python3/kernel.json"
    foreign.parent.mkdir(parents=True)
    foreign.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Other"}))
    monkeypatch.setenv("JUPYTER_PATH", str(checkout / "jupyter"))
    Path("site.txt").write_text("from the site")
    write_notebook(
        Path("mine/edited.ipynb"),
        DRAW,
        "import os; print(open(file).read(), os.environ['OPENBLAS_NUM_THREADS'])",
        parameters=PARAMETERS.replace('""', '"elsewhere"') + 'file: str = ""',
        title="Mine <b>",
    )
    line = "run mine/edited.ipynb -p ratio -1e-4 -p file site.txt --format svg"
    assert main(line.split()) == 0

    assert sorted(os.listdir("results")) == ["figures", "notebooks", "run.yaml", "tables"]
    assert Path("results/figures/fig_1_2.csv").read_text() == "ratio\n-0.0001\n"
    assert Path("results/figures/fig_1_2.svg").exists()
    executed = nbformat.read("results/notebooks/edited.ipynb", 4)
    assert executed.cells[-1].outputs[0].text == "from the site 1\n"
    assert executed.cells[2].id == "injected-parameters"
    index = Path("results/figures/README.md").read_text(encoding="utf-8")
    assert "![After Figure 1-2. A &lt;b&gt; title](fig_1_2.png)\n\nL/D -0.0001" in index
    assert "(fig_1_2.csv)" in index and "(../tables/ratios.csv)" in index


def test_failures_are_named_and_spoil_neither_other_nor_earlier_results(checkout, capsys):
    cells = {
        "raises": [SAVE.format("earlier"), "1 / 0"],
        "dies": ["import os; os._exit(1)"],
        "exits": ["raise SystemExit(0)", "print('never')"],
        "stalls": ["import time; time.sleep(600)"],
    }
    for name, sources in cells.items():
        write_notebook(Path(f"{name}.ipynb"), *sources)
    Path("results/tables").mkdir(parents=True)
    Path("results/tables/earlier.csv").write_text("earlier")

    assert main(["run", "raises.ipynb", "dies.ipynb", "exits.ipynb", "0"]) == 1
    assert main(["run", "stalls.ipynb", "--timeout", "2"]) == 1
    complaints = capsys.readouterr().err
    assert "raises failed: ZeroDivisionError: division by zero (code cell 3)" in complaints
    assert "dies failed: its kernel died" in complaints
    assert "exits failed: it exited before its end" in complaints
    assert "stalls failed: a cell took over 2 s" in complaints
    assert Path("results/tables/earlier.csv").read_text() == "earlier"
    assert os.listdir("results/notebooks") == ["00_first_steps.ipynb"]


def test_an_exception_inside_a_widget_fails_the_notebook(checkout, capsys):
    cell = "import ipywidgets\nwith ipywidgets.Output():\n    1 / 0"
    write_notebook(Path("widget.ipynb"), cell)
    assert main(["run", "widget.ipynb"]) == 1
    assert "ZeroDivisionError: division by zero (in a widget)" in capsys.readouterr().err


def test_a_second_run_in_place_changes_no_byte(checkout):
    path = checkout / "notebooks/00_first_steps.ipynb"
    write_notebook(
        path,
        "ratio = 9",
        SAVE.format("first"),
        "for part in 'a', 'b', tables.parent:\n    print(part, flush=True)",
        "import ipywidgets; ipywidgets.IntSlider()",
    )
    notebook = nbformat.read(path, 4)
    notebook.cells[2].metadata.tags = ["injected-parameters"]
    nbformat.write(notebook, path)
    (checkout / "tables").mkdir()
    (checkout / "tables/old.csv").touch()
    manifest.write(checkout, {"99_deleted": Entry("Gone", [], ["tables/old.csv"])})

    assert main(["run", "0", "--in-place"]) == 0
    first = snapshot(checkout)
    assert main(["run", "0", "--in-place"]) == 0
    assert snapshot(checkout) == first
    assert os.listdir(checkout / "tables") == ["first.csv"]
    assert (checkout / "tables/first.csv").read_text() == "0.45"
    assert [o.text for o in nbformat.read(path, 4).cells[3].outputs] == ["a\nb\n.\n"]
    for trace in ("papermill", "injected", "model_id", '"version"'):
        assert trace not in path.read_text()


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_earlier_results_and_no_kernel(checkout, capsys, number):
    write_notebook(
        Path("slow.ipynb"),
        SAVE.format("earlier"),
        "pathlib.Path('kernel').write_text(str(os.getpid()))",
        f"os.kill({os.getpid()}, {number:d}); time.sleep(600)",
    )
    write_notebook(Path("waiting.ipynb"))
    Path("results/tables").mkdir(parents=True)
    Path("results/tables/earlier.csv").write_text("earlier")
    before = snapshot("results")

    assert main(["run", "slow.ipynb", "waiting.ipynb", "--jobs", "1"]) == 130
    assert capsys.readouterr().err == "rcnb: interrupted\n"
    assert not psutil.pid_exists(int(Path("kernel").read_text()))
    assert snapshot("results") == before


def publish_files(folder, name, *files):
    staging = folder.parent / "staging"
    for file in [*files, f"notebooks/{name}.ipynb"]:
        (staging / file).parent.mkdir(parents=True, exist_ok=True)
        (staging / file).write_text(name)
    names = [Path(file).stem for file in files if file.endswith(".png")]
    figures = [{"name": name, "title": name, "settings": ""} for name in names]
    publish.publish(name, Entry(name, figures, list(files)), staging, folder)


def test_a_partial_run_keeps_other_results_and_removes_its_stale_ones(tmp_path):
    folder = tmp_path / "results"
    publish_files(folder, "a", "figures/kept.png", "figures/moved.png", "figures/moved.pdf")
    publish_files(folder, "b", "figures/dropped.png", "tables/dropped.csv", "html/b.html")
    (folder / "figures/mine.png").touch()
    publish_files(folder, "b", "figures/moved.png")

    left = {path.name for path in folder.glob("*/*")} - {"README.md", "manifest.json"}
    assert left == {"a.ipynb", "b.ipynb", "kept.png", "moved.png", "mine.png"}
    index = (folder / "figures/README.md").read_text()
    headings = [line for line in index.splitlines() if line.startswith("##")]
    assert headings == ["## a", "### kept", "## b", "### moved"]


@pytest.mark.parametrize("file", ["../thesis.docx", "figures/../../thesis.docx", "/etc/motd"])
def test_a_manifest_cannot_list_files_outside_the_results(tmp_path, file):
    manifest.write(tmp_path, {"a": Entry("A", [], [file])})
    with pytest.raises(ValueError, match="damaged"):
        manifest.read(tmp_path)


def test_text_in_the_figure_index_stays_text():
    figure = {"name": "a b", "title": "T", "settings": "[x](y) *fc* e_over_h _i_\n# <i>"}
    index = pages.figure_index({"n": Entry("a | b", [figure], [])})
    assert r"\[x\](y) \*fc\* e_over_h \_i\_ \# &lt;i&gt;" in index
    assert r"a \| b" in index and "(a%20b.png)" in index
