"""Running notebooks: their kernels, warnings, failures and interruptions."""

import json
import os
import signal
import sys
from pathlib import Path

import nbformat
import pandas as pd
import psutil
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_output
from tiny_notebooks import (
    DRAW,
    MORE,
    PARAMETERS,
    REPORTING,
    SAVE,
    rcnb,
    snapshot,
    tagged,
    write_notebook,
)

from rcnb.apps.commands.cli import main
from rcnb.apps.runner import kernel, results
from rcnb.apps.runner.results import Entry

pytestmark = pytest.mark.usefixtures("checkout")


def test_a_users_notebook_runs_on_this_interpreter_with_their_files(checkout, monkeypatch):
    foreign = checkout / "jupyter/kernels/python3/kernel.json"
    foreign.parent.mkdir(parents=True)
    foreign.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Other"}))
    monkeypatch.setenv("JUPYTER_PATH", str(checkout / "jupyter"))
    Path("site.txt").write_text("from the site")
    write_notebook(
        Path("mine/edited.ipynb"),
        REPORTING,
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
    results.write(checkout, {"99_deleted": Entry("Gone", [], ["tables/old.csv"])})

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


@pytest.mark.skipif(sys.platform != "linux", reason="kernels start warm on Linux only")
def test_warm_kernels_share_nothing_and_can_die_or_be_interrupted(checkout, capsys):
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


def test_a_warm_kernel_shows_values_as_tables(checkout):
    cell = """\
import sys
assert "pandas" in sys.modules
import rcnb
shown, _ = get_ipython().display_formatter.format(rcnb.get_code("aba"))
assert "1.25D + 1.5L" in shown["text/html"]
"""
    write_notebook(checkout / "notebooks/09_wind.ipynb", cell, parameters=MORE)
    assert rcnb("run 9 --sweep seed 1 2 3 4 --jobs 1") == 0
