"""The committed notebooks, as files: what nbval would let through."""

import ast
import json
import re

import nbformat
import pytest
from papermill.translators import PythonTranslator

from rcnb import resources
from rcnb.apps.runner.catalogue import shipped
from rcnb.parameters import declared

MACHINE_PATH = re.compile(
    r"(?<![\w./-])/(home|Users|root|tmp|work|var|usr|opt)/|\b[A-Z]:\\\\\w\w|site-packages|\.venv/"
)


@pytest.fixture(params=shipped(), ids=lambda path: path.stem)
def notebook(request):
    return nbformat.read(request.param, as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def test_every_code_cell_was_run_in_order_without_error(notebook):
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    assert outputs(notebook)
    assert not [output for output in outputs(notebook) if output.output_type == "error"]


def test_no_path_of_a_machine_is_saved(notebook):
    for output in outputs(notebook):
        output.get("data", {}).pop("image/png", None)
    assert not MACHINE_PATH.search(json.dumps(notebook, ensure_ascii=False))


def test_the_parameters_cell_comes_first_and_is_well_formed(notebook):
    first, second, *_ = cells = code_cells(notebook)
    tagged = [
        c for c in cells if {"parameters", "injected-parameters"} & {*c.metadata.get("tags", [])}
    ]
    assert tagged == [first]
    assert "report.start(globals())" in second.source

    parameters = declared(first.source)
    assert len(parameters) == len(ast.parse(first.source).body)
    assert [seen.name for seen in PythonTranslator.inspect(first)] == list(parameters)
    assert list(parameters)[-2:] == ["output_dir", "figure_formats"]
    assert first.metadata.rcnb_defaults == {name: p.default for name, p in parameters.items()}
    assert parameters["output_dir"].default == "''"
    for parameter in parameters.values():
        default = ast.literal_eval(parameter.default)
        assert parameter.is_typed and parameter.help, parameter.name
        assert parameter.parse(default) == default, parameter.name


def test_no_two_notebooks_draw_a_figure_of_one_name():
    names = [
        output.metadata.rcnb.name
        for path in shipped()
        for output in outputs(nbformat.read(path, as_version=4))
        if "rcnb" in output.get("metadata", {})
    ]
    assert names
    assert {name for name in names if names.count(name) > 1} == set()


def test_the_notebooks_take_under_15_mb_together():
    assert 0 < sum(path.stat().st_size for path in resources.NOTEBOOKS.glob("*.ipynb")) < 15e6
