"""Which passages about the defaults a rerun keeps."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from tiny_notebooks import tagged

from rcnb.apps.runner import catalogue, tidy

pytestmark = pytest.mark.usefixtures("checkout")


def kept(path, **given):
    (notebook,) = catalogue.select([str(path)])
    values = catalogue.assign([notebook], given)[notebook.name]
    cells = tidy.cells_that_hold(nbformat.read(path, 4).cells, notebook, values)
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
def test_a_cell_about_the_defaults_goes_when_they_change(checkout, given, expected):
    assert kept(tagged(checkout / "notebooks/09_wind.ipynb"), **given) == expected


@pytest.mark.parametrize("name", ["notebooks/09_wind.ipynb", "renamed.ipynb"])
def test_an_edited_cell_is_judged_against_the_defaults_it_came_with(checkout, name):
    shipped, copy = tagged(checkout / "notebooks/09_wind.ipynb"), checkout / name
    notebook = nbformat.read(shipped, 4)
    tidy.keep_defaults(notebook.cells)
    nbformat.write(notebook, shipped)
    copy.write_text(shipped.read_text().replace("float = 0.45", "float = 2.0"))
    assert kept(copy) == "code two"
    assert kept(copy, ratio="0.45") == "any code all typo two"


def test_values_left_by_an_earlier_run_count_as_changed():
    notebook = nbformat.read(tagged(Path("ran.ipynb")), 4)
    notebook.cells.insert(2, new_code_cell("ratio = 2", metadata={"tags": [catalogue.INJECTED]}))
    nbformat.write(notebook, "ran.ipynb")
    assert kept("ran.ipynb") == "code two"
