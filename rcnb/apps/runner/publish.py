"""Moving a finished notebook's files from its staging folder into the results."""

import os
from collections.abc import Collection
from pathlib import Path
from posixpath import splitext

from nbformat import NotebookNode

from rcnb.apps.runner import manifest, pages
from rcnb.apps.runner.manifest import Entry
from rcnb.atomic import write_file


def describe(notebook: NotebookNode, title: str, staging: Path) -> Entry:
    """What an executed notebook has saved in `staging`."""
    paths = [path.relative_to(staging).as_posix() for path in staging.rglob("*") if path.is_file()]
    files = sorted(filter(manifest.is_result, paths))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    labels = [output.get("metadata", {}).get("rcnb") for output in outputs]
    shown = {label["name"]: dict(sorted(label.items())) for label in labels if label}
    return Entry(title, [shown[name] for name in shown if f"figures/{name}.png" in files], files)


def publish(name: str, entry: Entry, staging: Path, folder: Path) -> None:
    """Replace the results of notebook `name`, and delete those that it no longer makes."""
    before = manifest.read(folder)
    for file in [*entry.files, f"notebooks/{name}.ipynb"]:
        move(staging / file, folder / file)
    after = {other: _without(old, entry.files) for other, old in before.items()}
    _record(folder, before, after | {name: entry})


def prune(folder: Path, notebooks: Collection[str]) -> None:
    """Delete the results of every notebook that is not among `notebooks`."""
    before = manifest.read(folder)
    if after := {name: entry for name, entry in before.items() if name in notebooks}:
        _record(folder, before, after)


def _without(entry: Entry, files: list[str]) -> Entry:
    """`entry` less the figures and tables, in every format, that `files` now supply."""
    taken = {splitext(file)[0] for file in files}
    return Entry(
        entry.title,
        [figure for figure in entry.figures if f"figures/{figure['name']}" not in taken],
        [file for file in entry.files if splitext(file)[0] not in taken],
    )


def _record(folder: Path, before: dict[str, Entry], after: dict[str, Entry]) -> None:
    old, new = ({file for entry in e.values() for file in entry.files} for e in (before, after))
    for file in old - new:
        (folder / file).unlink(missing_ok=True)
    manifest.write(folder, after)
    write_file(folder / "figures" / "README.md", pages.figure_index(after).encode())


def move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.replace(source, target)
    except OSError:  # the target's folder may be a link to another disk
        write_file(target, source.read_bytes())
