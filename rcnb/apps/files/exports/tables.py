"""The tables of an export: a title, a header, a row of units, then values.

Sheet names are cut short and columns come and go between versions, so a table is known by its
title and headings alone.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, islice

import pandas as pd

from rcnb.apps.files import units
from rcnb.apps.files.cells import key
from rcnb.apps.files.exports.sheets import RawRow, RawSheet
from rcnb.apps.files.table import Field, Table
from rcnb.apps.files.values import read_values
from rcnb.apps.files.workbook import as_cell
from rcnb.user_text import option, quoted

Cells = tuple[int, Sequence[str] | Mapping[int, str]]  # a row's number, and its cells by place
_TITLE = re.compile(r"\W*table\s*:(.*)", re.IGNORECASE)
_NO_UNIT = ("", "text", "unitless", "yesno", "-")
_HEADER_WITHIN = 20
_QUANTITIES = ("force", "length", "moment", "stress", "area")
GIVE_UNITS = f"name its units of force and length with {option('units', 'FORCE,LENGTH')}"


@dataclass(frozen=True)
class RawTable:
    """A table whose `rows` can be gone through once, before the next table is asked for.

    `given` has the user's unit of each quantity, for the columns that state none.
    """

    title: str
    sheet: RawSheet
    header_row: int
    headings: list[str]
    unit_row: list[str]
    rows: Iterable[RawRow]
    given: Mapping[str, str]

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

    def stated_unit(self, at: int) -> str:
        """The unit that a column's heading or the row of units states, if any."""
        stated = (units.split_heading(self.headings[at])[1], self.unit_row[at])
        return next((unit for unit in stated if key(unit) not in _NO_UNIT), "")

    def without_units(self, quantities: Mapping[int, str]) -> list[str]:
        """The headings at these places whose unit neither the file nor the user gives."""
        bare = [at for at in quantities if not self.stated_unit(at) and not self.given]
        return [quoted(self.headings[at]) for at in bare]

    def other_units(self, quantities: Mapping[int, str]) -> list[str]:
        """The units that are stated at these places and are not those that the user gave."""
        stated = [(self.stated_unit(at), kind) for at, kind in quantities.items()]
        both = [(unit, self.given[kind], kind) for unit, kind in stated if unit and self.given]
        return [own for own, told, kind in both if units.size(own, kind) != units.size(told, kind)]

    def numbers(
        self, rows: Sequence[Cells], quantities: Mapping[int, str], decimal: str | None
    ) -> tuple[pd.DataFrame, dict[int, str]]:
        """The columns at these places in the project's units, and each bad row's fault.

        A column that is `without_units` keeps its numbers as they are written.
        """
        headings = [self.headings[at] for at in quantities]
        # The row's own unit goes first, so that the reader compares it with the heading's.
        in_row = [unit * (key(unit) not in _NO_UNIT) for unit in self.unit_row]
        given = {at: self.given.get(quantity, "") for at, quantity in quantities.items()}
        unit_row = [in_row[at] or self.stated_unit(at) or given[at] for at in quantities]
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


def given_units(text: str | Sequence[str] | None) -> dict[str, str]:
    """The unit of each quantity, from a force and a length such as `tonf,m` or `kip-ft`.

    The others follow from those two, unless they are named too: `kip,in,kip-ft`.
    """
    if text is None:
        return {}
    joined = ",".join(map(str, text)) if isinstance(text, list | tuple) else str(text)
    words = re.findall(r"[^\s,;]+", joined)
    words = re.split("[-/·]", words[0]) if len(words) == 1 else words
    words = [word for word in words if key(word) not in ("c", "f")]  # SAP2000 adds a temperature
    given = {kind: word for word in words for kind in _QUANTITIES if units.size(word, kind)}
    if len(given) < len(words) or not {"force", "length"} <= given.keys():
        forces, lengths = (", ".join(units.USUAL[kind]) for kind in ("force", "length"))
        raise ValueError(
            f"units must be one force ({forces}) and one length ({lengths}), then a moment or a "
            f"stress if it does not follow from those; not {text!r}"
        )
    force, length = given["force"], given["length"]
    derived = {"moment": f"{force}-{length}", "area": f"{length}2", "stress": f"{force}/{length}2"}
    return derived | given


def as_cells(values: Sequence[object], width: int) -> list[str]:
    """A row as text, cut or padded to this width."""
    return [*map(as_cell, values[:width]), *[""] * (width - len(values))]


def tables_in(sheet: RawSheet, given: Mapping[str, str] | None = None) -> Iterator[RawTable]:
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
            cells = list(map(as_cell, values))
            if match := _TITLE.match(next(filter(None, cells), "")):
                title = named = match[1].strip(' "')
            elif _is_header(cells, named is not None or (bool(sheet.name) and all(cells))):
                below = next(rows, (0, []))
                if _names_more(list(map(as_cell, below[1])), cells):
                    (number, values), below = below, next(rows, (0, []))
                    cells = list(map(as_cell, values))
                left = next(at for at, cell in enumerate(cells) if cell)
                opening = cells[left : left + 2]
                unit_row = as_cells(below[1], len(cells))
                if not _is_unit_row(unit_row, cells):
                    unit_row, rows = [""] * len(cells), chain([below], rows)
                title = title or "the table"
                yield RawTable(title, sheet, number, cells, unit_row, rows, given or {})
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
