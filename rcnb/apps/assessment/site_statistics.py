"""Saving fitted strengths in a statistics file, whose comments, order and layout are kept."""

import re
import tomllib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import tomlkit
from tomlkit.items import Array, Table

from rcnb import checks
from rcnb.apps.assessment.strength_tests import StrengthFit
from rcnb.apps.files.cells import key
from rcnb.apps.files.table import naming
from rcnb.apps.files.writing import check_destination, save
from rcnb.reliability.fitting import FAMILIES
from rcnb.studies.statistics import DOUBTFUL, Statistics, from_entries, get_statistics, to_entries
from rcnb.studies.statistics_file import (
    FORMAT,
    PREDICTIVE,
    STRENGTHS,
    Entry,
    keys_of,
    parse_entries,
    read_text,
)
from rcnb.user_text import decode, option, read_bytes, warn

_INHERITED = "from the set"
_USUAL = {"concrete": ("fc", "normal"), "steel": ("fy", "lognormal")}
_PREAMBLE = """\
# Statistics for rcnb. Give this file's path wherever a set's name is accepted.
# Edit any value. fc and fy are in place, in MPa; a column takes the bias and cov of the nearest
# nominal strength. Every other mean is a ratio to the nominal value. Write a cov of 12 % as 0.12.
"""
_OUTDATED = (
    "# Adding a fit rewrites the file: it keeps your values and each `source`, but not comments.\n"
)
# A table's heading, with the comments that lead up to it.
_HEADING = re.compile(r"^(?:[ \t]*(?:#.*)?\n)*[ \t]*\[", re.MULTILINE)


def save_statistics(
    fit: checks.OneOrMany[StrengthFit],
    path: str | PathLike[str],
    *,
    base: str | None = None,
    distribution: str | None = None,
) -> Statistics:
    """Put fitted strengths into an editable statistics file, whole or not at all.

    A fit displaces the entries that the file took from `base` for its material, and an earlier fit
    of the same nominal strength. A fit that has `doubts`, or has fewer than 30 results and is not
    predictive, warns whoever uses the file.

    Parameters
    ----------
    fit : StrengthFit or list of them
        From `fit_strength`.
    path : str or path
        A `.toml` file. One that exists is added to, and keeps its comments and order.
    base : str, optional
        The set, by name or file, from which a new file takes every other variable; "us" by default.
    distribution : {"normal", "lognormal"}, optional
        By default concrete is normal and steel lognormal. A predictive fit has its own.

    Returns
    -------
    Statistics
        The set that the file now holds.

    Examples
    --------
    >>> import rcnb, tempfile
    >>> import pandas as pd
    >>> cores = pd.DataFrame({"fc": [20.1, 23.4, 27.2]})
    >>> fit = rcnb.fit_strength(cores, "fc", 28, predictive=True)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     site = rcnb.save_statistics(fit, f"{folder}/site.toml")
    >>> site.listed("fc")[0].median
    23.388
    """
    path, fits = Path(path).expanduser(), checks.listed("fit", fit)
    check_destination("the statistics file", path, (".toml",))
    new = [_fitted_entry(one, distribution) for one in fits]
    text = "" if path.exists() else _new_text(get_statistics(base or "us"))
    with naming(path):
        written = text or read_text(path)
        began, entries, interpolate = parse_entries(written)
        if base and not text and key(Path(base).name) != key(began):
            raise ValueError(
                f"it began from {began!r}; for base {base!r} start a new file, "
                f"or drop {option('base')}"
            )
        text = written.replace("\r\n", "\n").replace(_OUTDATED, "").removesuffix("\n") + "\n"
        for entry in new:
            entries = [old for old in entries if not _is_displaced(old, entry)] + [entry]
            text = _with_entry(text, entry)
        statistics = from_entries(path.name, entries, interpolate)
        if from_entries(path.name, *parse_entries(text)[1:]) != statistics:
            raise ValueError("its layout cannot be added to; write strengths as [[fc]] or [[fy]]")
        save(path, _encoded(text.replace("\n", "\r\n") if "\r\n" in written else text, path))
    for one in fits:
        if one.doubts:
            warn(
                f"{path.name} now holds a doubtful bias of {one.bias:.2f}, and no β from it can be "
                f"trusted until you fit and save again: {one.doubts[0]}"
            )
    return statistics


def _fitted_entry(fit: StrengthFit, distribution: str | None) -> Entry:
    if not isinstance(fit, StrengthFit):
        raise ValueError(f"fit must come from fit_strength, not {fit!r}")
    if fit.predictive and distribution:
        raise ValueError(f"a predictive fit has its own law; drop {option('distribution')}")
    variable, usual = _USUAL[fit.material]
    family = checks.choice("distribution", distribution or usual, FAMILIES)
    entry: Entry = {"variable": variable, "nominal": fit.nominal}
    entry["distribution"] = PREDICTIVE if fit.predictive else family
    for name in keys_of(variable, entry["distribution"])[2:]:
        entry[name] = float(f"{getattr(fit, name):.6g}")
    source = (
        f"{fit.n} results in column {fit.column}, times {fit.cube_factor:g} (cube) "
        f"and {fit.in_place_factor:g} (in place), with a further cov of {fit.in_place_cov:g}"
    )
    return entry | {"source": DOUBTFUL.join([source, *fit.doubts])}


def _is_displaced(old: Mapping[str, object], new: Entry) -> bool:
    """Whether an entry, or a table of the new one's variable, must make way for it."""
    goes = old.get("nominal") == new["nominal"] or str(old.get("source")).startswith(_INHERITED)
    return goes and old.get("variable", new["variable"]) == new["variable"]


def _new_text(base: Statistics) -> str:
    top = tomlkit.document().add("format", tomlkit.item(FORMAT))
    top.add("base", tomlkit.item(base.title).comment("for the record only"))
    if base.interpolate:
        top.add("interpolate", tomlkit.item(True).comment("between the listed strengths"))
    text = f"{_PREAMBLE}\n{top.as_string()}"
    for entry in to_entries(base):  # an entry's own source stays, since it may hold a warning
        source = f"{_INHERITED} {base.title}: {entry['source']}".removesuffix(": ")
        text += _new_table(entry | {"source": source})
    return text


def _new_table(entry: Entry) -> str:
    name, values = entry["variable"], _values(entry)
    return "\n" + tomlkit.dumps({name: [values] if name in STRENGTHS else values})


def _values(entry: Entry) -> dict[str, str | float]:
    """What an entry's table holds; whole numbers get no decimal point."""
    values = {name: entry[name] for name in keys_of(entry["variable"], entry.get("distribution"))}
    whole = {name: int(x) for name, x in values.items() if name != "distribution" and x % 1 == 0}
    return values | whole | {"source": entry["source"]}


def _with_entry(text: str, new: Entry) -> str:
    """The new entry takes the place of one that it displaces, or else follows its variable's last.

    Each table is edited alone, since tomlkit would regroup the tables of a whole file.
    """
    variable, (top, *blocks) = new["variable"], _blocks(text)
    if variable in (document := tomlkit.parse(top)):
        _edit_inline(document, new)
        return document.as_string() + "".join(blocks)
    own = {at: found for at, block in enumerate(blocks) if (found := _table(block, variable))}
    going = [at for at, (_, table) in own.items() if _is_displaced(table, new)]
    for at in going[1:]:
        blocks[at] = _comments(blocks[at], own[at][1])
    if not going:
        last = max(own, default=len(blocks) - 1)
        single = rf"(?m)^([ \t]*)\[([ \t]*{variable}[ \t]*)\]"  # [fc] must become [[fc]]
        blocks[last] = re.sub(single, r"\1[[\2]]", blocks[last]) + _new_table(new)
    elif (table := own[going[0]][1]).keys() <= new.keys():
        table.update(_values(new))
        blocks[going[0]] = own[going[0]][0].as_string()
    else:  # another kind of distribution, with other keys
        blocks[going[0]] = _comments(blocks[going[0]], table) + _new_table(new)
    return top + "".join(blocks)


def _blocks(text: str) -> list[str]:
    """The top of the file, then each table with the comments that lead up to it."""
    blocks, start = [], 0
    for heading in _HEADING.finditer(text):
        try:
            tomllib.loads(block := text[start : heading.start()])
        except tomllib.TOMLDecodeError:  # the bracket stands within a string or an array
            continue
        blocks.append(block)
        start = heading.start()
    return [*blocks, text[start:]]


def _table(block: str, variable: str) -> tuple[tomlkit.TOMLDocument, Table] | None:
    """A block as a document and as its one table, if that is the variable's."""
    document = tomlkit.parse(block)
    for name, table in document.items():
        if name.lower() == variable:
            table = table[0] if isinstance(table, list) else table
            for written in [one for one in table if one != one.lower()]:
                table[written.lower()] = table.pop(written)
            return document, table
    return None


def _comments(block: str, table: Table) -> str:
    """Only the comments of a table that goes, each on a line of its own."""
    beside = [one.trivia.comment for one in (table, *table.values()) if one.trivia.comment]
    lines = [line for line in block.splitlines() if line.lstrip().startswith("#")] + beside
    return "".join(f"{line}\n" for line in ["", *lines]) if lines else ""


def _edit_inline(document: tomlkit.TOMLDocument, new: Entry) -> None:
    """For strengths that are written as `fc = [{nominal = 25, ...}]` at the top of the file."""
    variable, table = new["variable"], tomlkit.inline_table()
    table.update(_values(new))
    if not isinstance(tables := document[variable], Array):
        single, tables = tomlkit.inline_table(), tomlkit.array()
        single.update(document.pop(variable).unwrap())
        tables.append(single)
        document[variable] = tables
    going = [at for at, old in enumerate(tables) if _is_displaced(old, new)]
    for at in reversed(going[1:]):
        del tables[at]
    if going:
        tables[going[0]] = table
    else:
        tables.append(table)


def _encoded(text: str, path: Path) -> bytes:
    """In UTF-8, unless the file's code page was a guess: then its comments keep their bytes."""
    guesses: list[str] = []
    decoded = decode(content := read_bytes(path) if path.exists() else b"", None, guesses)
    if not guesses:
        return text.encode(errors="replace")
    page = "cp1256" if content.decode("cp1256") == decoded else "cp1252"
    escaped = (one if one.encode(page, "ignore") else f"\\U{ord(one):08X}" for one in text)
    return "".join(escaped).encode(page)
