"""`rcnb list`, `copy` and `run`: what they print, and what they refuse."""

import os
from pathlib import Path

import pytest
from tiny_notebooks import in_use, rcnb, snapshot, write_notebook

from rcnb import resources
from rcnb.apps.commands.cli import main

pytestmark = pytest.mark.usefixtures("checkout")


def test_list_shows_titles_parameters_and_help(checkout, capsys):
    assert main(["list"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "00_first_steps: A title ratio: float = 0.45 live load over dead load" in shown
    assert "07_second" in shown


def test_copy_overwrites_nothing(checkout, capsys):
    Path("07_second.ipynb").write_text("my edits")
    assert main(["copy", "."]) == 0
    assert Path("07_second.ipynb").read_text() == "my edits"
    first = "00_first_steps.ipynb"
    assert Path(first).read_bytes() == (checkout / "notebooks" / first).read_bytes()
    assert "Copied 1 of 2" in capsys.readouterr().out


def test_a_copy_that_fails_leaves_nothing(capsys):
    with in_use("07_second.ipynb"):
        assert rcnb("copy new/mine") == 1
    assert "07_second.ipynb: In use" in capsys.readouterr().err
    assert os.listdir() == []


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
def test_a_mistake_in_a_rerun_is_refused_before_anything_runs(capsys, line, message):
    Path("run.yaml").write_text("ratio: 2")
    Path("list.yaml").write_text("- 1")
    Path("broken.yaml").write_text("a: [1\nb: 2")
    Path("bad.mplstyle").write_text("lines.linewidth: thick")
    before = snapshot("..")
    assert rcnb(line) == 1
    (complaint,) = capsys.readouterr().err.splitlines()
    assert message in complaint
    assert snapshot("..") == before


def test_a_suggested_command_can_be_pasted_into_any_shell(capsys):
    Path("my runs").mkdir()
    Path("my runs/run.yaml").write_text("notebooks: {}")
    assert main(["run", "-f", "my runs/run.yaml"]) == 1
    assert main(["run", "--sweep", "ratio", "1", "my own.ipynb"]) == 1
    complaints = capsys.readouterr().err
    assert '--repeat "my runs"' in complaints and 'run "my own.ipynb" --sweep' in complaints
