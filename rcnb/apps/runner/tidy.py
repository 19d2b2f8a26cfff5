"""A notebook before and after its run: no prose that is false, and the same bytes each time."""

import json
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from rcnb.apps.runner.catalogue import INJECTED, Notebook, tags
from rcnb.parameters import KEPT_DEFAULTS, OUTPUT_PARAMETERS, Cell, Values, as_shipped, declared

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
_AT_DEFAULTS, _DEPENDS_ON = "at-defaults", "depends-on:"


def load(path: Path, keep_injected: bool) -> NotebookNode:
    """Read a notebook to run. Cells without an id get one here, or nbformat would draw it."""
    raw = json.loads(path.read_bytes())
    raw["nbformat_minor"] = max(raw["nbformat_minor"], 5)
    taken: set[str] = set()
    for position, cell in enumerate(raw["cells"]):
        if "id" not in cell or cell["id"] in taken:
            cell["id"] = f"position-{position}"
        taken.add(cell["id"])
    notebook = nbformat.reads(json.dumps(raw), as_version=4)
    notebook.metadata.pop("widgets", None)
    if not keep_injected:
        notebook.cells = [cell for cell in notebook.cells if INJECTED not in tags(cell)]
    return notebook


def tidy(notebook: NotebookNode, staging: Path) -> NotebookNode:
    """The notebook without times, versions, random ids or the name of the `staging` folder."""
    name_in_json = json.dumps(str(staging))[1:-1]
    notebook = nbformat.from_dict(json.loads(json.dumps(notebook).replace(name_in_json, ".")))
    for key in ("papermill", "widgets"):
        notebook.metadata.pop(key, None)
    notebook.metadata.update(METADATA)
    for cell in notebook.cells:
        if INJECTED in tags(cell):
            cell.id = INJECTED
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if not tags(cell):
            cell.metadata.pop("tags", None)
        if cell.cell_type == "code":
            cell.outputs = _join_streams(cell.outputs)
            for output in cell.outputs:
                # It points, by a random id, at a widget that died with the kernel.
                output.get("data", {}).pop(_WIDGET_VIEW, None)
    return notebook


def _join_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Timing decides where the kernel cuts printed text, and how stdout and stderr interleave."""
    joined = []
    for is_stream, group in groupby(outputs, lambda output: output.output_type == "stream"):
        neighbours = list(group)
        if not is_stream:
            joined += neighbours
            continue
        for name in ("stdout", "stderr"):
            if text := "".join(piece.text for piece in neighbours if piece.name == name):
                joined.append(nbformat.v4.new_output("stream", name=name, text=text))
    return joined


def cells_that_hold(cells: list[Cell], notebook: Notebook, values: Values) -> list[Cell]:
    """`cells` less those tagged `at-defaults` for which a parameter that matters has changed."""
    first = next((as_shipped(cell) for cell in cells if "parameters" in tags(cell)), {})
    defaults = {name: parameter.value for name, parameter in first.items()}
    settings = notebook.settings(values)
    changed = {name for name, value in settings.items() if defaults.get(name, value) != value}
    return [cell for cell in cells if not changed & _what_matters(cell, set(settings))]


def _what_matters(cell: Cell, parameters: set[str]) -> set[str]:
    if _AT_DEFAULTS not in tags(cell):
        return set()
    named = {tag.partition(":")[2].strip() for tag in tags(cell) if tag.startswith(_DEPENDS_ON)}
    if not named:
        return parameters - OUTPUT_PARAMETERS - {"seed"}
    # A misspelt name must not keep a false cell, so it counts as `*` does.
    return named if named <= parameters else parameters - OUTPUT_PARAMETERS


def keep_defaults(cells: list[Cell]) -> None:
    """Make the values now in the parameters cell its defaults, in the cell's metadata."""
    for cell in (cell for cell in cells if "parameters" in tags(cell)):
        defaults = {name: one.default for name, one in declared(cell["source"]).items()}
        cell["metadata"][KEPT_DEFAULTS] = defaults
