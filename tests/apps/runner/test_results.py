"""A results folder: its manifest and index, a save that fails, and runs that share it."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from threading import Timer

import pytest
import yaml
from tiny_notebooks import DRAW, MORE, SAVE, in_use, rcnb, snapshot, write_notebook

from rcnb.apps.runner import record, results
from rcnb.apps.runner.results import Entry

pytestmark = pytest.mark.usefixtures("checkout")


def publish_files(folder, name, *files):
    staging = folder.parent / "staging"
    for file in [*files, f"notebooks/{name}.ipynb"]:
        (staging / file).parent.mkdir(parents=True, exist_ok=True)
        (staging / file).write_text(name)
    names = [Path(file).stem for file in files if file.endswith(".png")]
    figures = [{"name": name, "title": name, "settings": ""} for name in names]
    results.publish(name, Entry(name, figures, list(files)), staging, folder)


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
    results.write(tmp_path, {"a": Entry("A", [], [file])})
    with pytest.raises(ValueError, match="damaged"):
        results.read(tmp_path)


def test_text_in_the_figure_index_stays_text():
    figure = {"name": "a b", "title": "T", "settings": "[x](y) *fc* e_over_h _i_\n# <i>"}
    index = results.figure_index({"n": Entry("a | b", [figure], [])})
    assert r"\[x\](y) \*fc\* e_over_h \_i\_ \# &lt;i&gt;" in index
    assert r"a \| b" in index and "(a%20b.png)" in index


def test_the_index_goes_by_title_and_says_what_was_not_seen():
    index = results.figure_index({"07_a": Entry("ABA, or ACI?", [], ["tables/t.csv"])})
    assert "[ABA, or ACI?](#aba-or-aci)" in index and "## ABA, or ACI?" in index
    assert "lost its pictures" in index and "704" in index


def test_a_save_that_fails_at_any_file_leaves_the_folder_as_it_was(capsys):
    write_notebook(Path("mine.ipynb"), DRAW.format("a"), parameters=MORE)
    assert rcnb("run mine.ipynb") == 0
    before = snapshot("results")
    write_notebook(Path("mine.ipynb"), DRAW.format("b"), parameters=MORE)
    for name in ("mine.ipynb", "a.csv", "run.yaml"):  # replaced, deleted, and the very last
        with in_use(name):
            assert rcnb("run mine.ipynb -p ratio 2") == 1
        assert f"{name}: In use; results is left as it was" in capsys.readouterr().err
        assert snapshot("results") == before


# Saves as a run does, many times over, with no kernel to wait for.
SAVER = """
import sys
from pathlib import Path
from rcnb.apps.runner import results
from rcnb.atomic import all_or_none
for k in range(25):
    name = f"{sys.argv[1]}{k}"
    Path(f"notebooks/{name}.ipynb").touch()
    with results.locked(Path("results")), all_or_none():
        results.publish(name, results.Entry(name, [], []), Path(), Path("results"))
"""


def test_processes_that_save_at_once_lose_no_entry():
    Path("notebooks").mkdir()
    savers = [subprocess.Popen([sys.executable, "-c", SAVER, name]) for name in "abc"]
    assert [saver.wait() for saver in savers] == [0, 0, 0]
    assert len(results.read(Path("results"))) == 75
    assert sorted(os.listdir("results")) == ["figures", "notebooks"]


HOLDER = """
import pathlib, time
from rcnb.apps.runner import results
with results.locked(pathlib.Path("results")):
    print("held", flush=True)
    time.sleep(600)
"""


def test_a_wait_ends_with_ctrl_c_and_a_killed_run_holds_no_one_up():
    with subprocess.Popen([sys.executable, "-c", HOLDER], stdout=subprocess.PIPE) as holder:
        try:
            holder.stdout.readline()
            Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
            with pytest.raises(KeyboardInterrupt), results.locked(Path("results")):
                pytest.fail("two runs are in the folder")
        finally:
            holder.kill()
    with results.locked(Path("results")):
        pass
    assert os.listdir("results") == []


def test_runs_that_end_together_are_all_recorded():
    meet = "open('{}.here', 'w')\nwhile len([*pathlib.Path().glob('*.here')]) < 2: time.sleep(0.01)"
    for name in "ab":
        write_notebook(Path(f"{name}.ipynb"), SAVE.format(name), meet.format(name))
    line = [sys.executable, "-m", "rcnb", "run", "--timeout", "120"]
    runs = [subprocess.Popen([*line, f"{name}.ipynb"]) for name in "ab"]
    assert [run.wait() for run in runs] == [0, 0]
    assert list(yaml.safe_load(Path("results/run.yaml").read_bytes())["notebooks"]) == ["a", "b"]
    index = Path("results/figures/README.md").read_text("utf-8")
    assert "tables/a.csv" in index and "tables/b.csv" in index


def test_an_edited_record_is_read_as_it_was_typed():
    assert rcnb("run 0 -p ratio 1e-5") == 0
    path = Path("results/run.yaml")
    assert record.restore(*record.read(path.parent)["notebooks"].values(), Path()).values == {
        "ratio": 1e-5
    }
    path.write_text(path.read_text().replace("1.0e-05", "030"))
    assert record.restore(*record.read(path.parent)["notebooks"].values(), Path()).values == {
        "ratio": 30
    }
