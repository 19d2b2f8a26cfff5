"""A results folder: its lock, its manifest of which notebook made each file, and its index."""

import html
import json
import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from posixpath import splitext
from threading import Event
from urllib.parse import quote

from rcnb.apps.runner.catalogue import Label, pictures, place
from rcnb.atomic import deferred_interrupts, write_file
from rcnb.parameters import Cell

_PATH = "figures/manifest.json"
# Listed files get deleted when they go stale, so a list may not reach outside these folders.
is_result = re.compile(r"(figures|tables|html)(/(?!\.\.?(/|$))[^/\\]+)+").fullmatch
_BESIDE_A_FIGURE = {"csv": "Numbers (CSV)", "txt": "Caption", "pdf": "PDF", "svg": "SVG"}
_OPENING = """Each figure as its notebook last drew it. `rcnb run` writes this page.

Our copy of the thesis has lost its pictures. Each of its figures is therefore recomputed from its
caption and text, and none was compared with the original. What was compared is its 704 printed
indices and its tables. A figure is "after" the original if an input was changed or guessed."""


@dataclass(frozen=True)
class Entry:
    """One notebook's results: each figure's name, title and settings, and every file's path."""

    title: str
    figures: list[Label]
    files: list[str]


def read(folder: Path) -> dict[str, Entry]:
    """The entries by notebook name; none for a new folder."""
    path = folder / _PATH
    if not path.exists():
        return {}
    with suppress(ValueError, TypeError, AttributeError):
        entries = {name: Entry(**entry) for name, entry in json.loads(path.read_bytes()).items()}
        if all(map(is_result, _files(entries))):
            return entries
    raise ValueError(f"{path} is damaged; delete it and run the notebooks again")


def write(folder: Path, entries: dict[str, Entry]) -> None:
    """Save the entries, in the order of their names."""
    plain = {name: asdict(entries[name]) for name in sorted(entries)}
    write_file(folder / _PATH, (json.dumps(plain, indent=1, ensure_ascii=False) + "\n").encode())


@contextmanager
def locked(folder: Path) -> Iterator[Event]:
    """Wait until no other run is in `folder`, and keep them out. The event is set by Ctrl-C.

    The lock is the operating system's, so it ends with a run that is killed.
    """
    from filelock import FileLock, Timeout  # `rcnb list` does without it

    path = folder / ".rcnb-lock"
    with (
        deferred_interrupts() as stop,
        suppress(Timeout),
        FileLock(path).acquire(cancel_check=stop.is_set),
    ):
        try:
            yield stop
        finally:
            if os.name != "nt":  # a waiting run sees that it has gone, and makes another
                path.unlink(missing_ok=True)


def files_in(folder: Path) -> set[str]:
    """Every file at any depth, by its path from `folder`."""
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def describe(cells: Sequence[Cell], title: str, staging: Path) -> Entry:
    """What an executed notebook has saved in `staging`."""
    files = sorted(filter(is_result, files_in(staging)))
    shown = {label["name"]: label for label, _ in pictures(cells)}
    return Entry(title, [shown[name] for name in shown if f"figures/{name}.png" in files], files)


def publish(name: str, entry: Entry, staging: Path, folder: Path) -> None:
    """Replace the results of notebook `name`, and delete those that it no longer makes."""
    before = read(folder)
    for file in [*entry.files, f"notebooks/{name}.ipynb"]:
        write_file(folder / file, (staging / file).read_bytes())
    after = {other: _without(old, entry.files) for other, old in before.items()}
    _record(folder, before, after | {name: entry})


def prune(folder: Path, notebooks: Collection[str]) -> None:
    """Delete the results of every notebook that is not among `notebooks`."""
    before = read(folder)
    if after := {name: entry for name, entry in before.items() if name in notebooks}:
        _record(folder, before, after)


def _files(entries: dict[str, Entry]) -> set[str]:
    return {file for entry in entries.values() for file in entry.files}


def _without(entry: Entry, files: list[str]) -> Entry:
    """`entry` less the figures and tables, in every format, that `files` now supply."""
    taken = {splitext(file)[0] for file in files}
    figures = [figure for figure in entry.figures if f"figures/{figure['name']}" not in taken]
    kept = [file for file in entry.files if splitext(file)[0] not in taken]
    return Entry(entry.title, figures, kept)


def _record(folder: Path, before: dict[str, Entry], after: dict[str, Entry]) -> None:
    for file in _files(before) - _files(after):
        write_file(folder / file, None)
    write(folder, after)
    write_file(folder / "figures" / "README.md", figure_index(after).encode())


def figure_index(entries: dict[str, Entry]) -> str:
    """Markdown that shows every figure under its notebook, with links to its numbers."""
    contents, sections = [], []
    for name, entry in sorted(entries.items(), key=lambda item: place(item[0])):
        tables = [file for file in entry.files if file.startswith("tables/")]
        if not entry.figures and not tables:
            continue
        anchor = quote(re.sub(r"[^\w -]", "", entry.title.lower()).replace(" ", "-"))
        title, notebook = _text(entry.title), _link(name, f"../notebooks/{name}.ipynb")
        contents.append(f"| [{title}](#{anchor}) | {notebook} | {len(entry.figures)} |")
        sections += [f"## {title}", f"Notebook: {notebook}"]
        if tables:
            links = [_link(file.removeprefix("tables/"), f"../{file}") for file in tables]
            sections.append(f"Tables: {', '.join(links)}")
        for figure in entry.figures:
            sections += _figure_section(figure, entry.files)
    table = "\n".join(["| chapter | notebook | figures |", "| --- | --- | ---: |", *contents])
    return "\n\n".join(["# Figures", _OPENING, table, *sections]) + "\n"


def _figure_section(figure: Label, files: list[str]) -> list[str]:
    name, title = figure["name"], figure["title"]
    links = [
        _link(label, f"{name}.{suffix}")
        for suffix, label in _BESIDE_A_FIGURE.items()
        if f"figures/{name}.{suffix}" in files
    ]
    picture = "!" + _link(title, f"{name}.png")
    parts = [f"### {_text(title)}", picture, _text(figure["settings"]), " · ".join(links)]
    return [part for part in parts if part]


def _link(text: str, target: str) -> str:
    return f"[{_text(text)}]({quote(target)})"


def _text(text: str) -> str:
    """`text` on one line, with nothing that Markdown would take for markup."""
    plain = html.escape(" ".join(text.split()), quote=False)
    return re.sub(r"[\\`*\[\]|#$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", plain)
