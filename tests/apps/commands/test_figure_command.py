"""`rcnb figure`."""

import json
import os
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_output
from PIL import Image
from tiny_notebooks import DRAW, MORE, in_use, rcnb, snapshot, write_notebook

from rcnb.apps.commands import figure
from rcnb.apps.commands.cli import main

pytestmark = pytest.mark.usefixtures("checkout")


@pytest.mark.parametrize("typed", ["5-17", "5.17", "Figure 5–17", "fig_5_17", "fig_5_17.png"])
def test_a_figure_number_is_read_as_people_write_it(typed):
    assert figure.file_name(typed) == "fig_5_17"


def test_a_figure_stops_its_notebook_and_is_saved_with_its_caption(checkout, capsys):
    path = checkout / "notebooks/09_wind.ipynb"
    write_notebook(path, DRAW.format("fig_5_17_2"), "1 / 0", parameters=MORE)
    notebook = nbformat.read(path, 4)
    label = {"name": "fig_5_17", "title": "Figure 5-17. Low"}
    label["panels"] = [f"fig_5_17_{k}" for k in (1, 2, 3, 4)]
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

    before = snapshot("paper")
    with in_use("low.csv"):
        assert rcnb("figure 5-17-2 --out paper/low.png") == 1
    assert snapshot("paper") == before and "low.csv: In use" in capsys.readouterr().err
