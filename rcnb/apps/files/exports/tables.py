"""The tables of an export: a title, a header, a row of units, then values.

Sheet names are cut short and columns come and go between versions, so a table is known by its
title and headings alone.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, islice
from typing import Any

import pandas as pd

from rcnb.apps.files import units, workbook
from rcnb.apps.files.cells import Row, Stored, key
from rcnb.apps.files.exports.sheets import RawRow, RawSheet
from rcnb.apps.files.table import Field, Table
from rcnb.apps.files.values import read_values
from rcnb.user_text import quoted

_TITLE = re.compile(r"\W*table\s*:(.*)", re.IGNORECASE)
_NO_UNIT = ("", "text", "unitless", "yesno", "-")
_HEADER_WITHIN = 20


@dataclass(frozen=True)
class RawTable:
    """A table whose `rows` can be gone through once, before the next table is asked for."""

    title: str
    sheet: RawSheet
    header_row: int
    headings: list[str]
    unit_row: list[str]
    rows: Iterable[RawRow]

    def place(self, pattern: str) -> int | None:
        """The column whose heading, in bare lower-case letters and digits, matches `pattern`."""
        places = self._places(pattern)
        if len(places) > 1:
            twin = quoted(self.headings[places[0]])
            raise ValueError(f"{quoted(self.title)} has two columns like {twin}; keep one")
        return places[0] if places else None

    def has(self, *patterns: str) -> bool:
        return all(map(self._places, patterns))

    def _places(self, pattern: str) -> list[int]:
        """The columns that match the first of the pattern's choices to match any."""
        names = [key(units.split_heading(heading)[0]) for heading in self.headings]
        for choice in pattern.split("|"):
            if places := [at for at, name in enumerate(names) if re.fullmatch(choice, name)]:
                return places
        return []

    def numbers(
        self, rows: list[Row], quantities: dict[int, str], decimal: str | None
    ) -> tuple[pd.DataFrame, dict[int, str]]:
        """The columns at these places in the project's units, and each bad row's fault.

        Units differ from field to field, and from the program's own setting: none is assumed.
        """
        for at, quantity in quantities.items():
            name, in_heading = units.split_heading(self.headings[at])
            if key(in_heading or self.unit_row[at]) in _NO_UNIT:
                raise ValueError(
                    f"column {quoted(name)} of {quoted(self.title)} states no unit; export it with "
                    f"its row of units, or head it like '{name} ({units.USUAL[quantity][0]})'"
                )
        headings, unit_row = ([line[at] for at in quantities] for line in self._top())
        picked = [(number, [cells[at] for at in quantities]) for number, cells in rows]
        table = Table(self.header_row, headings, unit_row, picked, "", self.sheet.decimal)
        fields = list(map(Field, headings, quantities.values()))
        values = read_values(table, fields, decimal).set_axis(list(quantities), axis="columns")
        faults: dict[int, str] = {}
        for row, heading, cell, cause in table.problems:
            fault = f"column {quoted(heading)}: {cell and quoted(cell) + ' '}{cause}"
            if row == self.header_row:
                raise ValueError(f"{quoted(self.title)}, {fault}")
            faults.setdefault(row, f"row {row}, {fault}")
        return values, faults

    def _top(self) -> tuple[list[str], list[str]]:
        return self.headings, [unit * (key(unit) not in _NO_UNIT) for unit in self.unit_row]


def as_cell(value: Any) -> str:
    """Tidy text; a number is marked as stored, and 38.0 is the name `38`."""
    return value if isinstance(value, Stored) else workbook.as_cell(value)


def as_cells(values: Sequence[Any], width: int) -> list[str]:
    return [*map(as_cell, values[:width]), *[""] * (width - len(values))]


def tables_in(sheet: RawSheet) -> Iterator[RawTable]:
    """The tables of a sheet, one below another. One with no title takes the sheet's name."""
    title, count = sheet.name, 0
    left, opening = 0, [""]  # the header's first column, and its first headings

    def table_number(row: RawRow) -> int:
        """It rises at a title, and at the header again, which may bring other units."""
        nonlocal count
        first = row[1][left] if left < len(row[1]) else None
        if isinstance(first, str) and first and (first == opening[0] or ":" in first):
            count += bool(_TITLE.match(first)) or as_cells(row[1][left:], 2) == opening
        return count

    filled = (row for row in sheet.rows if any(row[1]))
    for _, group in groupby(filled, table_number):
        rows: Iterator[RawRow] = group
        opening, named = [""], None
        for number, values in islice(rows, _HEADER_WITHIN):
            cells = as_cells(values, len(values))
            if match := _TITLE.match(next(filter(None, cells), "")):
                title = named = match[1].strip(' "')
            elif _is_header(cells, named is not None or (bool(sheet.name) and all(cells))):
                below = next(rows, (0, []))
                if _names_more(as_cells(below[1], len(below[1])), cells):
                    (number, values), below = below, next(rows, (0, []))
                    cells = as_cells(values, len(values))
                left = next(at for at, cell in enumerate(cells) if cell)
                opening = cells[left : left + 2]
                unit_row = as_cells(below[1], len(cells))
                if not _is_unit_row(unit_row, cells):
                    unit_row, rows = [""] * len(cells), chain([below], rows)
                yield RawTable(title or "the table", sheet, number, cells, unit_row, rows)
                break


def _is_header(cells: list[str], expected: bool) -> bool:
    """A row of words. Unless one is `expected`, a short one is a remark above the table."""
    words = [cell for cell in cells if cell]
    lettered = sum(any(map(str.isalpha, word)) for word in words)
    return lettered >= max(2 if expected else 5, 0.9 * len(words))


def _names_more(cells: list[str], above: list[str]) -> bool:
    """Whether this is the header, and the row above only names groups of its columns."""
    longer = sum(map(bool, cells)) > sum(map(bool, above))
    return longer and _is_header(cells, expected=False) and not _is_unit_row(cells, cells)


def _is_unit_row(cells: list[str], headings: list[str]) -> bool:
    if any(re.fullmatch(r"[-+\d.,eE]*\d", cell) for cell in cells):
        return False
    first = next(at for at, heading in enumerate(headings) if heading)
    return key(cells[first]) in _NO_UNIT or 2 * sum(map(units.is_unit, cells)) >= len(cells)
