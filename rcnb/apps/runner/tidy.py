"""Making an executed notebook the same, byte for byte, on every run."""

import json
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from rcnb.apps.runner.catalogue import INJECTED

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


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
    notebook.cells = [cell for cell in notebook.cells if keep_injected or not _is_injected(cell)]
    return notebook


def tidy(notebook: NotebookNode, staging: Path) -> NotebookNode:
    """The notebook without times, versions, random ids or the name of the `staging` folder."""
    notebook = nbformat.from_dict(
        json.loads(json.dumps(notebook).replace(json.dumps(str(staging))[1:-1], "."))
    )
    for key in ("papermill", "widgets"):
        notebook.metadata.pop(key, None)
    notebook.metadata.update(_METADATA)
    for cell in notebook.cells:
        if _is_injected(cell):
            cell.id = INJECTED
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if cell.cell_type == "code":
            cell.outputs = _join_streams(cell.outputs)
            for output in cell.outputs:
                # It points, by a random id, at a widget that died with the kernel.
                output.get("data", {}).pop(_WIDGET_VIEW, None)
    return notebook


def _is_injected(cell: NotebookNode) -> bool:
    return INJECTED in cell.metadata.get("tags", [])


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
