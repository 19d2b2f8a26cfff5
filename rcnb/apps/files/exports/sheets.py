"""The file formats of an export, each turned into a stream of rows of cells.

The rows are streamed so that millions of them never stand in memory. A new format is one more
branch of `raw_sheets`.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from rcnb.apps.files import limits
from rcnb.apps.files.delimited import possible_delimiters, stream_rows
from rcnb.apps.files.table import Source
from rcnb.apps.files.workbook import RawWorkbook, is_workbook, read_sheet
from rcnb.user_text import decode, read_bytes

RawRow = tuple[int, Sequence[object]]
_HEAD = 20_000  # characters that show the delimiter
# Files that are often given by mistake, by a pattern in their first lines.
_MISTAKES = {
    r'^\$ PROGRAM INFORMATION|^ *PROGRAM +"ETABS"': (
        "an ETABS model (.e2k), which holds no forces. Run the analysis, and export 'Element "
        "Forces - Columns' to Excel, with the tables of frame assignments, sections and materials"
    ),
    r"^ *(?i:table):.*\s+[^\s,;|=]+( {2,}[^\s,;|=]+){3}": (
        "a printed report of SAP2000 or ETABS, whose columns are only lined up with spaces. "
        "Export the same tables to Excel, or from SAP2000 as a .s2k text file"
    ),
}

# SAP2000's own text (.s2k), whose rows are `Field=value` pairs.
_TITLE = re.compile(r"^(TABLE:.*)", re.MULTILINE)
_OPENING = re.compile(r'^TABLE: +"[^"\n]*"\s+\w+=', re.MULTILINE)
_PAIR = re.compile(r'(?<!\S)(\w+)=(?:"([^"]*)"|(\S*))')
_UNITS = re.compile(r'CurrUnits="(\w+), *(\w+),')
_UNIT_OF = {
    name: unit
    for unit, names in {
        "{force}": "P V2 V3",
        "{force}-{length}": "M2 M3",
        "{force}/{length}2": "Fc Fy",
        "{length}2": "Area",
        "{length}": "Station t2 t3 Cover Diameter XorR Y Z GlobalX GlobalY GlobalZ",
    }.items()
    for name in names.split()
}


class NotAnExport(ValueError):
    """A file of an analysis program that is known, and holds no tables that can be read."""


class RawSheet(NamedTuple):
    """Numbered rows of text or numbers. `decimal` is the sign to assume where no cell shows it."""

    name: str
    rows: Iterator[RawRow]
    decimal: str | None = None
    delimited: bool = False


def raw_sheets(
    source: Source, encoding: str | None, notes: list[str], first: int | None = None
) -> Iterator[RawSheet]:
    """Each visible sheet in turn; a text file or a DataFrame is one sheet with no name.

    `first` says that no more rows than that will be asked for.
    """
    if isinstance(source, pd.DataFrame):
        _check_rows(len(source))
        filled = source[:first].astype(object).to_numpy(na_value="").tolist()
        yield RawSheet("", enumerate([list(source.columns), *filled]), ".")
        return
    content = read_bytes(Path(source).expanduser(), limits.MOST_EXPORT_BYTES)
    if is_workbook(content):
        book = RawWorkbook(
            content,
            most_rows=limits.MOST_EXPORT_ROWS,
            most_cells=limits.MOST_EXPORT_SHEET_CELLS,
            most_unpacked=limits.MOST_EXPORT_UNPACKED_BYTES,
        )
        for name in book.visible:
            if not first and book.formatted(name):  # a format may show a unit or a scale
                yield RawSheet(name, iter(read_sheet(book, name).rows))
            else:
                yield RawSheet(name, enumerate(book.rows(name, first), 1))
        return
    _check_rows(content.count(b"\n") - 1)
    text = decode(content, encoding, notes)
    del content
    if is_sap_text(text[:_HEAD]):
        yield RawSheet("", sap_rows(text))
        return
    for pattern, what in _MISTAKES.items():
        if re.search(pattern, text[:_HEAD], re.MULTILINE):
            raise NotAnExport(f"it is {what}")
    delimiter = max(possible_delimiters(text[:_HEAD]), key=lambda sign: _words(text, sign))
    yield RawSheet("", stream_rows(text, delimiter), "." if delimiter == "," else None, True)


def _check_rows(count: int) -> None:
    cure = "export the load cases without their combinations"
    limits.check_count(count, limits.MOST_EXPORT_ROWS, "rows", cure)


def _words(text: str, delimiter: str) -> int:
    """The most cells with letters in any early line: a header, if the delimiter is right."""
    lines = text[:_HEAD].splitlines()[:100]
    counts = [sum(any(map(str.isalpha, cell)) for cell in one.split(delimiter)) for one in lines]
    return max(counts, default=0)


def is_sap_text(head: str) -> bool:
    """Whether a file that begins so is SAP2000's own text."""
    return bool(_OPENING.search(head))


def sap_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each table of SAP2000's text: its title, header, units and rows."""
    stated = _UNITS.search(text)
    before, *pieces = _TITLE.split(text)
    number = before.count("\n") + 1
    for title, body in zip(pieces[::2], pieces[1::2], strict=True):
        # A row leaves out the fields that it has no use for.
        names = list(dict.fromkeys(pair[1] for pair in _PAIR.finditer(body)))
        units = [_UNIT_OF.get(name, "Text") for name in names]
        yield number, [title.strip()]
        yield number, names
        if stated:
            yield number, [unit.format(force=stated[1], length=stated[2]) for unit in units]
        row: dict[str, str] = {}
        for at, line in enumerate(body.split("\n"), number):
            row |= {name: quoted or bare for name, quoted, bare in _PAIR.findall(line)}
            if row and not line.rstrip().endswith(" _"):  # which continues a row on the next line
                yield at, [row.get(name, "") for name in names]
                row = {}
        number += body.count("\n")
