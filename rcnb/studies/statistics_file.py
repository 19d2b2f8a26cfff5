"""The statistics file: TOML, with a table for each variable and one for each nominal strength."""

import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from rcnb import checks
from rcnb.user_text import decode, read_bytes

Entry = dict[str, Any]  # a table as TOML gives it, with its `variable`; not yet checked

FORMAT = 1
STRENGTHS = ("fc", "fy")
SIZES = ("width", "depth", "bar_position")
PREDICTIVE = "predictive"


class Contents(NamedTuple):
    """The name of the set that a file began from, and the file's entries."""

    base: str
    entries: list[Entry]
    interpolate: bool = False


def read_entries(path: Path) -> Contents:
    """What a statistics file says."""
    return parse_entries(read_text(path))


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


def keys_of(variable: str, distribution: object = "") -> tuple[str, ...]:
    """The keys that a variable's table must have.

    A predictive strength has no `mean` or `cov`, so releases that do not know it refuse the file.
    """
    if variable in SIZES:
        return ("mean", "std")
    if variable not in STRENGTHS:
        return ("distribution", "mean", "cov")
    if str(distribution).strip().lower() == PREDICTIVE:
        return ("nominal", "distribution", "median", "log_std", "n", "in_place_cov")
    return ("nominal", "distribution", "mean", "cov")


def _entry(variable: str, table: object) -> Entry:
    if (plain := re.sub("[- ]", "_", variable.lower())) in (*STRENGTHS, *SIZES):
        variable = plain
    if not isinstance(table, dict):
        keys = ", ".join(keys_of(variable))
        raise ValueError(f"{variable} must be a table with {keys}, not {table!r}")
    if "interpolate" in table:
        raise ValueError(f"interpolate must stand at the top of the file, not under {variable}")
    needed = keys_of(variable, {key.lower(): table[key] for key in table}.get("distribution"))
    allowed = [*needed, "source"]
    values = {checks.choice(f"each key of {variable}", key, allowed): table[key] for key in table}
    if len(values) < len(table):
        raise ValueError(f"{variable} has a key twice: {', '.join(table)}")
    if missing := [key for key in needed if key not in values]:
        raise ValueError(f"{variable} has no {' or '.join(missing)}")
    return {"variable": variable, "nominal": 1, **values, "source": str(values.get("source", ""))}
