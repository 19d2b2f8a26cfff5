"""The statistics file: TOML, with a table for each variable and one for each nominal strength."""

import re
import tomllib
import warnings
from pathlib import Path
from typing import Any, NamedTuple

from rcnb import checks
from rcnb.user_text import decode, read_bytes

Entry = dict[str, Any]

FORMAT = 1
BY_NOMINAL = ("fc", "fy")
DOUBTFUL = ". Doubtful: "  # in a `source`, before each doubt
_SIZES = ("width", "depth", "bar_position")
_KEYS = ("nominal", "distribution", "mean", "cov")


class Contents(NamedTuple):
    """The set that a file began from, and its entries, each with its `variable`."""

    base: str
    entries: list[Entry]
    interpolate: bool = False


def read_entries(path: Path) -> Contents:
    """What a statistics file says, with a warning for each fit that was saved as doubtful."""
    contents = parse_entries(read_text(path))
    for entry in contents.entries:
        if doubt := entry["source"].partition(DOUBTFUL)[2]:
            warnings.warn(
                f"{path.name} holds a doubtful fit of {entry['variable']} {entry['nominal']}, so β "
                "may be wrong. Fit and save it again, or if it is sound, delete this remark from "
                f"its source: {doubt}",
                stacklevel=2,
            )
    return contents


def read_text(path: Path) -> str:
    """The file's text, in whatever encoding an editor left it."""
    text = decode(read_bytes(path), None, []).rstrip("\x00\x1a")
    # TOML knows neither a lone carriage return nor the hard space that pasting brings.
    text = re.sub(r"\r(?!\n)", "\n", text)
    return re.sub(r"(?m)^[^#\"'\n]+", lambda found: found[0].replace("\xa0", " "), text)


def parse_entries(text: str) -> Contents:
    """What the text of a statistics file says."""
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(
            f"not a statistics file in TOML: {error}. Write numbers as 0.12, and text in "
            'straight "quotation marks"'
        ) from None
    if "format" not in document:
        raise ValueError(f"not a statistics file: it must begin with format = {FORMAT}")
    if (version := document.pop("format")) not in (FORMAT, str(FORMAT)):
        raise ValueError(
            f"this rcnb reads statistics files with format = {FORMAT}, not {version!r}"
        )
    base, interpolate = str(document.pop("base", "")), document.pop("interpolate", False)
    if not isinstance(interpolate, bool):
        raise ValueError(f"interpolate must be true or false, not {interpolate!r}")
    entries = [
        _entry(variable, table)
        for variable, tables in document.items()
        for table in (tables if isinstance(tables, list) else [tables])
    ]
    return Contents(base, entries, interpolate)


def keys_of(variable: str) -> tuple[str, ...]:
    """The keys that a variable's table must have."""
    if variable in _SIZES:
        return ("mean", "std")
    return _KEYS if variable in BY_NOMINAL else _KEYS[1:]


def _entry(variable: str, table: Any) -> Entry:
    if isinstance(table, dict) and "interpolate" in table:
        raise ValueError(f"interpolate must stand at the top of the file, not under {variable}")
    for name in (*BY_NOMINAL, *_SIZES):  # whose keys differ from the others'
        variable = (
            name if variable.lower().replace("-", "_").replace(" ", "_") == name else variable
        )
    needed = keys_of(variable)
    if not isinstance(table, dict):
        raise ValueError(f"{variable} must be a table with {', '.join(needed)}, not {table!r}")
    allowed = [*needed, "source"]
    values = {checks.choice(f"each key of {variable}", key, allowed): table[key] for key in table}
    if len(values) < len(table):
        raise ValueError(f"{variable} has a key twice: {', '.join(table)}")
    if missing := [key for key in needed if key not in values]:
        raise ValueError(f"{variable} has no {' or '.join(missing)}")
    return {"variable": variable, "nominal": 1, **values, "source": str(values.get("source", ""))}
