"""A sweep's runs, and its summary."""

import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from tiny_notebooks import DRAW, MORE, rcnb, snapshot, write_notebook

from rcnb.apps.runner import sweep
from rcnb.apps.runner.catalogue import Job

pytestmark = pytest.mark.usefixtures("checkout")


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
    assert sweep._merged("t.csv", jobs) == b"key,a\n'=A1,1\n-1,1\n"


@given(st.lists(st.text("aA:/\\%3. ?*=ی\n", max_size=80), unique=True))
def test_swept_values_get_distinct_folders_that_windows_allows(values):
    names = sweep.folder_names(values)
    assert len({name.casefold() for name in names}) == len(values)
    for name in names:
        assert not set(name) & set('<>:"/\\|?*\n') and name[-1:] not in (".", " ")
        assert len(name) <= 60


def test_a_summary_that_cannot_be_saved_stays_the_earlier_one(capsys):
    write_notebook(Path("mine.ipynb"), DRAW.format("a"), parameters=MORE)
    assert rcnb("run mine.ipynb --sweep seed 1") == 0
    before = snapshot("results/sweep")
    Path("results/sweep/a.png").unlink()
    Path("results/sweep/a.png").mkdir()
    assert rcnb("run mine.ipynb --sweep seed 2") == 1
    assert "a.png" in capsys.readouterr().err
    assert snapshot("results/sweep") == before | {Path("results/sweep/a.png"): False}


def test_a_users_own_curve_is_overlaid(monkeypatch):
    cell = """\
import matplotlib.pyplot as plt
from rcnb import report
output = report.start(globals())
plt.plot([0, 1], [0, ratio])
output.figure(plt.gcf(), "mine", "Mine")
"""
    drawn = []
    monkeypatch.setattr(sweep.sweep_pictures, "png_bytes", lambda one: drawn.append(one) or b"")
    write_notebook(Path("mine.ipynb"), cell)
    assert rcnb("run mine.ipynb --sweep ratio -1e0 2") == 0
    ((axes,),) = [one.axes for one in drawn]
    assert [line.get_ydata()[-1] for line in axes.lines] == [-1, 2]
