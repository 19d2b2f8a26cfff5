"""Writing a statistics file, so that its owner's comments, order and layout survive a new fit."""

import re
import tomllib
from pathlib import Path
from typing import Any

import tomlkit

from rcnb.apps.files.writing import save
from rcnb.studies.statistics_file import (
    FORMAT,
    STRENGTHS,
    Contents,
    Entry,
    keys_of,
    parse_entries,
    read_text,
)
from rcnb.user_text import decode, read_bytes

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


def write_entries(path: Path, contents: Contents) -> None:
    """Make the file, or change only those of its strengths that differ; whole or not at all."""
    if not path.exists():
        save(path, _new_text(contents).encode(errors="replace"))
        return
    written = read_text(path)
    text = written.replace("\r\n", "\n").replace(_OUTDATED, "")
    for variable in STRENGTHS:
        text = _with_strengths(text, variable, _listed(contents, variable))
    kept = parse_entries(text)
    if any(_listed(kept, one) != _listed(contents, one) for one in STRENGTHS):
        raise ValueError("its layout cannot be added to; write each strength as [[fc]] or [[fy]]")
    save(path, _encoded(text.replace("\n", "\r\n") if "\r\n" in written else text, path))


def _encoded(text: str, path: Path) -> bytes:
    """In UTF-8, unless the file's code page was a guess: then its comments keep their bytes."""
    guesses: list[str] = []
    decoded = decode(content := read_bytes(path), None, guesses)
    if not guesses:
        return text.encode(errors="replace")
    page = "cp1256" if content.decode("cp1256") == decoded else "cp1252"
    escaped = (one if one.encode(page, "ignore") else f"\\U{ord(one):08X}" for one in text)
    return "".join(escaped).encode(page)


def _listed(contents: Contents, variable: str) -> list[Entry]:
    entries = (entry for entry in contents.entries if entry["variable"] == variable)
    return sorted(entries, key=lambda entry: entry["nominal"])


def _new_text(contents: Contents) -> str:
    top = tomlkit.document().add("format", tomlkit.item(FORMAT))
    top.add("base", tomlkit.item(contents.base).comment("for the record only"))
    if contents.interpolate:
        top.add("interpolate", tomlkit.item(True).comment("between the listed strengths"))
    return f"{_PREAMBLE}\n{top.as_string()}" + "".join(map(_new_table, contents.entries))


def _new_table(entry: Entry) -> str:
    name, values = entry["variable"], _values(entry)
    return "\n" + tomlkit.dumps({name: [values] if name in STRENGTHS else values})


def _values(entry: Entry) -> dict[str, Any]:
    values = {
        key: entry[key]
        for key in (*keys_of(entry["variable"], entry.get("distribution")), "source")
    }
    return {
        key: value if isinstance(value, str) else int(value) if value % 1 == 0 else float(value)
        for key, value in values.items()
    }


def _with_strengths(text: str, variable: str, wanted: list[Entry]) -> str:
    """A new entry takes the place of one that goes, or else follows the last of its variable."""
    present = _listed(parse_entries(text), variable)
    new = [entry for entry in wanted if entry not in present]
    if not new:
        return text
    gone = {entry["nominal"] for entry in present if entry not in wanted}
    top, *blocks = _blocks(text if text.endswith("\n") else text + "\n")
    if variable in (document := tomlkit.parse(top)):
        _edit_inline(document, variable, gone, new)
        return document.as_string() + "".join(blocks)
    own = {at: found for at, block in enumerate(blocks) if (found := _table(block, variable))}
    going = {at: table["nominal"] for at, (_, table) in own.items() if table["nominal"] in gone}
    added = ""
    for entry in sorted(new, key=lambda entry: entry["nominal"] not in gone):
        if not going:
            added += _new_table(entry)
            continue
        _, at = min((abs(nominal - entry["nominal"]), at) for at, nominal in going.items())
        del going[at]
        document, table = own[at]
        for key in [key for key in table if key not in entry]:  # of another kind of distribution
            del table[key]
        table.update(_values(entry))
        blocks[at] = document.as_string()
    for at in going:
        blocks[at] = _comments(blocks[at], own[at][1])
    last = max(own, default=len(blocks) - 1)
    if added:
        single = rf"^([ \t]*)\[([ \t]*{variable}[ \t]*)\]"
        blocks[last] = re.sub(single, r"\1[[\2]]", blocks[last], flags=re.MULTILINE) + added
    return top + "".join(blocks)


def _blocks(text: str) -> list[str]:
    """The top of the file, then each table. Parsed whole, tomlkit would regroup the tables."""
    blocks, start = [], 0
    for heading in _HEADING.finditer(text):
        try:
            tomllib.loads(block := text[start : heading.start()])
        except tomllib.TOMLDecodeError:  # the bracket stands within a string or an array
            continue
        blocks.append(block)
        start = heading.start()
    return [*blocks, text[start:]]


def _table(block: str, variable: str) -> tuple[tomlkit.TOMLDocument, Any] | None:
    document = tomlkit.parse(block)
    for name, table in document.items():
        if name.lower() == variable:
            table = table[0] if isinstance(table, list) else table
            for key in [key for key in table if key != key.lower()]:
                table[key.lower()] = table.pop(key)
            return document, table
    return None


def _comments(block: str, table: Any) -> str:
    """Only the comments of a table that goes, each on a line of its own."""
    beside = [one.trivia.comment for one in (table, *table.values()) if one.trivia.comment]
    lines = [line for line in block.splitlines() if line.lstrip().startswith("#")] + beside
    return "".join(f"{line}\n" for line in ["", *lines]) if lines else ""


def _edit_inline(document: Any, variable: str, gone: set[float], new: list[Entry]) -> None:
    """For `fc = [{nominal = 25, ...}]` at the top of the file."""
    if not isinstance(document[variable], list):
        single = tomlkit.inline_table()
        single.update(document.pop(variable).unwrap())
        document[variable] = tomlkit.array()
        document[variable].append(single)
    tables = document[variable]
    going = [at for at, table in enumerate(tables) if table["nominal"] in gone]
    for entry in new:
        table = tomlkit.inline_table()
        table.update(_values(entry))
        if going:
            tables[going.pop(0)] = table
        else:
            tables.append(table)
    for at in reversed(going):
        del tables[at]
