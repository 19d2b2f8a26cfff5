"""From a workbook or a DataFrame to rows of text."""

from datetime import datetime, time
from numbers import Real
from typing import Any

import pandas as pd

from rcnb.apps.files import limits
from rcnb.apps.files.cells import Sheet, Stored, tidy
from rcnb.apps.files.number_formats import as_shown
from rcnb.apps.files.raw_workbook import RawWorkbook


def workbook_sheets(content: bytes, wanted: str | None) -> list[Sheet]:
    """The `wanted` sheet, or else every visible one."""
    book = RawWorkbook(content)
    names = book.visible if wanted is None else [book.find(wanted)]
    return [read_sheet(book, name) for name in names]


def read_sheet(book: RawWorkbook, name: str) -> Sheet:
    """One sheet, with each number in the unit that its format shows."""
    rows = {
        at: [as_cell(value) for value in row]
        for at, row in enumerate(book.rows(name))
        if row.count("") < len(row)
    }
    looks = book.looks(name)
    for (at, column), code in looks.formats.items():
        cells = rows.get(at, [])
        if column < len(cells) and isinstance(cell := cells[column], Stored):
            cells[column] = as_shown(cell, code)
    for (at, column), fault in looks.faults.items():
        cells = rows.setdefault(at, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = fault
    return Sheet([(at + 1, rows[at]) for at in sorted(rows) if any(rows[at])], name=name)


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    """A DataFrame as a sheet whose first row of values is row 1; a named index is a column."""
    limits.check_size(len(frame), frame.size)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    lines = [frame.columns, *frame.itertuples(index=False, name=None)]
    rows = [(number, [as_cell(value) for value in line]) for number, line in enumerate(lines)]
    return Sheet([row for row in rows if any(row[1])], decimal=".")


def as_cell(value: Any) -> str:
    """A value as the text of a cell, marked if it was held as a number."""
    if isinstance(value, str):
        return value and tidy(value)
    if pd.isna(value) is True:
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return Stored(str(value).removesuffix(".0"))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return tidy(str(value))
