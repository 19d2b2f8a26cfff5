"""Finding notebooks, their order, and their parameters."""

import pytest
from tiny_notebooks import rcnb, write_notebook

from rcnb.apps.runner import catalogue

pytestmark = pytest.mark.usefixtures("checkout")


def test_a_notebook_is_found_by_number_or_name_and_runs_once(checkout):
    names = ["7", "0", "00", "first_steps", "First-Steps", "00_first_steps.ipynb"]
    assert [n.name for n in catalogue.select(names)] == ["07_second", "00_first_steps"]


def test_a_key_goes_to_the_notebooks_that_have_it(checkout):
    values = catalogue.assign(catalogue.select([]), {"depths": "2"}, ["pdf"])
    assert values == {
        "00_first_steps": {"figure_formats": ["png", "pdf"]},
        "07_second": {"depths": [2.0]},
    }


def test_notebooks_are_listed_in_reading_order():
    names = ["13_a", "99_b", "01_c", "20_d", "19_e", "21_f", "00_g"]
    assert [name[:2] for name in sorted(names, key=catalogue.place)] == (
        ["00", "20", "01", "21", "19", "13", "99"]
    )


def test_the_contents_name_each_notebook_once_and_by_its_whole_name(monkeypatch):
    monkeypatch.undo()
    listed = [name for names in catalogue.CONTENTS["parts"].values() for name in names]
    assert len({name[:3] for name in listed}) == len(listed)
    for name in (path.stem for path in catalogue.shipped()):
        assert name in listed or catalogue.part(name) == catalogue.OTHERS


def test_a_new_notebook_is_listed_and_found_with_no_other_change(checkout, capsys):
    write_notebook(checkout / "notebooks/50_fire.ipynb", title="Fire")
    assert rcnb("list") == 0
    assert "Other notebooks =============== 50_fire: Fire" in " ".join(
        capsys.readouterr().out.split()
    )
    assert catalogue.select(["fire"])[0].title == "Fire"
