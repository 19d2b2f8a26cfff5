"""Leaving out the cells that describe the default run, when a run is not that one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat

from rcnb.apps.runner.catalogue import Notebook
from rcnb.atomic import write_file
from rcnb.parameters import KEPT_DEFAULTS, OUTPUT_PARAMETERS, as_shipped, declared

TAG, DEPENDS_ON = "at-defaults", "depends-on:"


def cells_that_hold(cells: list[Any], notebook: Notebook, values: Mapping[str, Any]) -> list[Any]:
    """`cells` less those tagged `at-defaults` for which a parameter that matters has changed."""
    if not any(TAG in _tags(cell) for cell in cells):
        return cells
    first = next((as_shipped(cell) for cell in cells if "parameters" in _tags(cell)), {})
    defaults = {name: parameter.value for name, parameter in first.items()}
    settings = notebook.settings(values)
    changed = {name for name, value in settings.items() if defaults.get(name, value) != value}
    return [cell for cell in cells if not changed & _what_matters(cell, set(settings))]


def _what_matters(cell: Any, parameters: set[str]) -> set[str]:
    tags = _tags(cell)
    if TAG not in tags:
        return set()
    named = {tag.removeprefix(DEPENDS_ON).strip() for tag in tags if tag.startswith(DEPENDS_ON)}
    if not named:
        return parameters - OUTPUT_PARAMETERS - {"seed"}
    # A misspelt name must not keep a false cell, so it counts as `*` does.
    return named if named <= parameters else parameters - OUTPUT_PARAMETERS


def keep_defaults(path: Path) -> None:
    """Make the values now in a notebook's parameters cell its defaults, in the cell's metadata."""
    notebook = nbformat.read(path, as_version=4)
    for cell in (cell for cell in notebook.cells if "parameters" in _tags(cell)):
        defaults = {name: one.default for name, one in declared(cell.source).items()}
        if cell.metadata.get(KEPT_DEFAULTS) != defaults:
            cell.metadata[KEPT_DEFAULTS] = defaults
            write_file(path, (nbformat.writes(notebook) + "\n").encode())


def _tags(cell: Any) -> list[str]:
    return cell["metadata"].get("tags", [])
