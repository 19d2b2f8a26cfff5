"""The record of which notebook made each file in a results folder."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from rcnb.atomic import write_file

_PATH = "figures/manifest.json"
# Listed files get deleted when they go stale, so a list may not reach outside these folders.
_RESULT_FILE = re.compile(r"(figures|tables|html)(/(?!\.\.?(/|$))[^/\\]+)+")


@dataclass(frozen=True)
class Entry:
    """One notebook's results: each figure's name, title and settings, and every file's path."""

    title: str
    figures: list[dict[str, str]]
    files: list[str]


def is_result(path: str) -> bool:
    """Whether a relative path lies in one of the folders that a run fills."""
    return bool(_RESULT_FILE.fullmatch(path))


def read(folder: Path) -> dict[str, Entry]:
    """The entries by notebook name; none for a new folder."""
    path = folder / _PATH
    if not path.exists():
        return {}
    try:
        entries = {name: Entry(**entry) for name, entry in json.loads(path.read_bytes()).items()}
        if all(is_result(file) for entry in entries.values() for file in entry.files):
            return entries
    except (ValueError, TypeError, AttributeError):
        pass
    raise ValueError(f"{path} is damaged; delete it and run the notebooks again")


def write(folder: Path, entries: dict[str, Entry]) -> None:
    """Save the entries, in the order of their names."""
    plain = {name: asdict(entries[name]) for name in sorted(entries)}
    write_file(folder / _PATH, (json.dumps(plain, indent=1, ensure_ascii=False) + "\n").encode())
