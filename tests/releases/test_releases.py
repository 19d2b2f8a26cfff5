"""All that a release offered is still there, and what it stored still opens. Additions pass."""

import json
import shutil
from importlib import import_module

import pandas as pd
import pytest
import survey
import yaml
from release import RELEASES

import rcnb
from rcnb import moved
from rcnb.apps.commands.cli import main

# The two releases differ in this default, so only one can be kept. No other may ever change.
BETWEEN_RELEASES = {"e8ae1ff": [" 19_calibration designs_fitted: was int = 40, is int = 0"]}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def storing(name):
    """The releases that stored a file or folder of this name."""
    kept = [release for release in RELEASES if (release / name).exists()]
    return pytest.mark.parametrize("stored", kept, ids=lambda folder: folder.name)


def promised(release, kind):
    return json.loads((release / "offered.json").read_bytes())[kind]


def losses(then, now, path=""):
    """What `then` holds that `now` lacks or has changed, at any depth."""
    if isinstance(then, list):
        return [f"{path}: {item} is gone" for item in then if item not in now]
    if isinstance(then, dict):
        found = [f"{path}: {key} is gone" for key in then if key not in now]
        if path.endswith("arguments") or " methods " in path:
            added = (key for key in now if key not in then and now[key].endswith(": required"))
            found += [f"{path}: {key} is newly required" for key in added]
        kept = (key for key in then if key in now)
        return found + [loss for k in kept for loss in losses(then[k], now[k], f"{path} {k}")]
    # An argument may gain a default.
    same = now == then or (then.endswith(": required") and now.startswith(then[:-8]))
    return [] if same else [f"{path}: was {then}, is {now}"]


def test_a_release_is_recorded():
    assert {release.name for release in RELEASES} >= {"e8ae1ff", "5b4a8c4"}


@pytest.mark.parametrize(
    ("changed", "faults"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, 0),
        (lambda a=0, b=1, *, c=2: 0, 0),
        (lambda a, b=1: 0, 1),
        (lambda a, b=5, *, c=2: 0, 1),
        (lambda a, d=0, b=1, *, c=2: 0, 1),
        (lambda a, *, b=1, c=2: 0, 1),
        (lambda a, b=1, *, c=2, d: 0, 1),
    ],
)
def test_the_comparison_sees_each_kind_of_break(changed, faults):
    then = survey.describe(lambda a, b=1, *, c=2: 0)
    assert len(losses(then, survey.describe(changed))) == faults


def test_functions_and_classes(release):
    then = promised(release, "names")
    assert losses(then, {name: survey.describe(survey.find(name)) for name in then}) == []


def test_modules_import_under_their_released_names(release):
    for name in promised(release, "modules"):
        assert import_module(name).__doc__, name


def test_an_old_name_gives_the_very_object_of_the_new():
    for old, new in moved.NEW_NAMES.items():
        if ":" in old:
            assert survey.find(old) is survey.find(new), old
        elif not old.endswith("/"):
            assert import_module(old) is import_module(new), old
    # Two old packages went into one, and each had a module of this name.
    assert rcnb.concrete.companions.beams is not rcnb.studies.companions.beams


@storing("withdrawn.txt")
def test_inner_functions_and_classes_keep_their_names_unless_withdrawn(stored):
    lines = (stored / "withdrawn.txt").read_text("utf-8").splitlines()
    gone = {
        f"{module}:{name}"
        for module, names in promised(stored, "definitions").items()
        for name in names
        if not hasattr(import_module(module), name)
    }
    assert gone == {line.split()[0] for line in lines if line and not line.startswith("#")}


def test_results(release):
    then = promised(release, "results")
    assert losses(then, {call: survey.result_parts(call) for call in then}) == []


def test_notebook_parameters(release):
    now = {path.stem: survey.notebook_parameters(path) for path in survey.notebooks()}
    assert losses(promised(release, "parameters"), now) == BETWEEN_RELEASES.get(release.name, [])


def test_flags(release):
    then = promised(release, "flags")
    assert losses(then, {command: survey.flags(command) for command in then}) == []


def test_saved_files(release):
    assert losses(promised(release, "files"), survey.saved_files()) == []


def test_a_stored_statistics_file_opens_whole(release):
    then = pd.read_csv(release / "entries.csv")
    now = rcnb.get_statistics(release / "statistics.toml").table()
    pd.testing.assert_frame_equal(now[then.columns], then, check_dtype=False)


def test_a_stored_statistics_file_gives_the_same_indices(release):
    then = pd.read_csv(release / "indices.csv")
    now = survey.stored_indices(release / "statistics.toml")
    assert ((now.beta - then.beta).abs() < 1e-3 + 4 * then.beta_error).all()


def same_numbers(now, then):
    """Every stored column again: text as it was, and β within its sampling error."""
    assert len(now) == len(then) > 0
    sampled = [name for name in then if name.startswith(("beta", "pf"))]
    if "beta" in then:
        allowed = 1e-3 + 4 * then.get("beta_error", 0.0)
        assert ((now.beta - then.beta).abs() < allowed).all()
    rest = then.columns.drop(sampled)
    pd.testing.assert_frame_equal(now[rest], then[rest], check_dtype=False, rtol=1e-4)


@storing("schedule.csv")
def test_a_saved_schedule_gives_the_same_assessment(stored, tmp_path):
    out = tmp_path / "assessed.csv"
    line = ["assess", str(stored / "schedule.csv"), "--code", "aci318-19", "--out", str(out)]
    assert main([*line, "--jobs", "1"]) == 0
    now, then = pd.read_csv(out), pd.read_csv(stored / "assessed.csv")
    assert list(now.columns[: then.shape[1]]) == list(then.columns)
    # Where two load cases tie, sampling noise picks the one that is named.
    named = ["most_important", "load_case", "governing_wind", "end", "axis"]
    assert (now[named].fillna("") == then[named].fillna("")).mean().min() > 0.8
    same_numbers(now, then.drop(columns=named))


@storing("results")
@pytest.mark.parametrize("kind", ["results", "sweep"])
def test_a_stored_run_repeats_with_its_numbers(stored, kind, tmp_path):
    assert main(["run", "--repeat", str(stored / kind), "--out", str(tmp_path)]) == 0
    tables = sorted((stored / kind).rglob("*.csv"))
    assert tables
    for path in tables:
        same_numbers(pd.read_csv(tmp_path / path.relative_to(stored / kind)), pd.read_csv(path))


@storing("results")
def test_a_stored_results_folder_takes_another_notebook_and_loses_nothing(stored, tmp_path):
    folder = shutil.copytree(stored / "results", tmp_path / "results")
    then = yaml.safe_load((folder / "run.yaml").read_bytes())["notebooks"]
    tables = {path: path.read_bytes() for path in folder.rglob("*.csv")}
    assert main(["run", "16", "--out", str(folder)]) == 0
    now = yaml.safe_load((folder / "run.yaml").read_bytes())["notebooks"]
    assert now == then | {"16_plastic_design": now["16_plastic_design"]}
    assert {path: path.read_bytes() for path in tables} == tables
