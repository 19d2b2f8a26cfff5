"""An export's sheets as streams of raw rows, so that millions of them never stand in memory."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from rcnb.apps.files import limits
from rcnb.apps.files.cells import TooLarge
from rcnb.apps.files.delimited import possible_delimiters, stream_rows
from rcnb.apps.files.exports.sap_text import is_sap_text, sap_rows
from rcnb.apps.files.raw_workbook import RawWorkbook, is_workbook
from rcnb.apps.files.table import Source
from rcnb.apps.files.workbook import read_sheet
from rcnb.user_text import decode, read_bytes

RawRow = tuple[int, Sequence[Any]]
_HEAD = 20_000  # characters that show the delimiter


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
        lines = chain([list(source.columns)], filled)
        yield RawSheet("", enumerate(lines), ".")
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
    delimiter = max(possible_delimiters(text[:_HEAD]), key=lambda sign: _words(text, sign))
    yield RawSheet("", stream_rows(text, delimiter), "." if delimiter == "," else None, True)


def _check_rows(count: int) -> None:
    if count > limits.MOST_EXPORT_ROWS:
        raise TooLarge(
            f"too large: the limit is {limits.MOST_EXPORT_ROWS:,} rows; "
            "export the load cases without their combinations"
        )


def _words(text: str, delimiter: str) -> int:
    """The most cells with letters in any early line: a header, if the delimiter is right."""
    lines = islice(text[:_HEAD].splitlines(), 100)
    counts = [sum(any(map(str.isalpha, cell)) for cell in one.split(delimiter)) for one in lines]
    return max(counts, default=0)
