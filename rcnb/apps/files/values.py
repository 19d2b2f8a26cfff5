"""From a table's cells to numbers in the project's units, with every bad cell reported at once."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rcnb import checks
from rcnb.apps.files import units
from rcnb.apps.files.ages import read_age
from rcnb.apps.files.cells import Labelled, Numeral, Unreadable, key, plain, read_numeral, row_list
from rcnb.apps.files.table import Field, Table
from rcnb.user_text import option, quoted

_LISTED_SINGLY = 25
_UNIT_HEADINGS = ("unit", "units", "واحد")


def read_values(table: Table, fields: Sequence[Field], decimal: str | None = None) -> pd.DataFrame:
    """A column for each field that is present, indexed by the file's row numbers.

    An empty or bad number is NaN, and a bad one joins `table.problems`: add any that only the
    caller can see, then call `refuse_problems`. `decimal` settles a number such as 1,234.
    """
    given = "" if decimal is None else checks.choice("decimal", decimal, [".", ","])
    places = {one: at for one in fields if (at := table.place(one)) is not None}
    written = {one: table.column(at) for one, at in places.items() if one.quantity}
    numerals = {one: list(map(read_numeral, cells)) for one, cells in written.items()}
    signs = set().union(*map(_sure_signs, numerals.values()))
    columns: dict[str, list[float] | list[str]] = {}
    for one, at in places.items():
        if one.quantity:
            columns[one.name] = _numbers(table, one, numerals[one], signs, given)
        else:
            columns[one.name] = [str(cells[at]) for _, cells in table.rows]
        empty = [number for number, cells in table.rows if not cells[at] and not one.may_be_empty]
        table.problems.extend((number, table.headings[at], "", "is empty") for number in empty)
    if "/" in signs:
        table.notes.append("a / between digits was read as the decimal sign: 12/5 is 12.5")
    return pd.DataFrame(columns, index=[number for number, _ in table.rows])


def refuse_problems(table: Table) -> None:
    """Raise one error that lists every problem; many alike in one column share a line."""
    alike: dict[tuple[str, str], list[tuple[int, str]]] = {}
    for number, heading, cell, cause in table.problems:
        alike.setdefault((heading, cause), []).append((number, cell))
    lines = []
    for (heading, cause), found in alike.items():
        for group in [found] if len(found) > _LISTED_SINGLY else [[one] for one in found]:
            number, cell = group[0]
            where = row_list(row for row, _ in group) + (heading and f", column {quoted(heading)}")
            shown = cell and quoted(cell) + (" (and the like) " if len(group) > 1 else " ")
            lines.append((number, f"  {where}: {shown}{cause}"))
    if lines:
        count = len(table.problems)
        listing = "\n".join(line for _, line in sorted(lines, key=lambda line: line[0]))
        raise ValueError(f"{count} problem{'s' * (count > 1)} to mend\n{listing}")


def _sure_signs(numerals: Sequence[Numeral | None]) -> set[str]:
    """The decimal signs that some cell puts beyond doubt."""
    sure = (one.readings for one in numerals if one and len(one.readings) == 1)
    return {sign for readings in sure for sign in readings if sign}


def _numbers(
    table: Table, wanted: Field, numerals: list[Numeral | None], signs: set[str], given: str
) -> list[float]:
    """A column's values. `signs` are the decimal signs that the file shows; `given`, the user's."""
    at = table.require(wanted)
    try:
        stated = _column_unit(table, wanted, at)
    except ValueError as error:
        table.problems.append((table.header_row, table.headings[at], "", str(error)))
        return [np.nan] * len(numerals)
    row_units, in_column = _row_units(table, wanted), _sure_signs(numerals)
    values, bare, own_sizes = [], [], set()
    for (number, cells), numeral, row_unit in zip(table.rows, numerals, row_units, strict=True):
        value, cell = np.nan, cells[at]
        try:
            if numeral:
                own = numeral.unit or row_unit
                unit = own or stated or units.USUAL[wanted.quantity][0]
                if not (size := units.size(unit, wanted.quantity)):
                    raise ValueError(f"cannot be read: {_unit_refusal(unit, wanted)}")
                if "/" in numeral.readings and in_column & {".", ","} and cell.isascii():
                    raise ValueError("is ambiguous: a date, a fraction or a decimal?")
                readings = {sign: one * size for sign, one in numeral.readings.items()}
                value = _settle(readings, wanted, signs, given, table.decimal or "")
                value = _in_range(value, wanted, bool(own or stated))
                own_sizes.add(size)
                bare += [] if own or stated else [number]
            elif cell:
                raise ValueError(_why_no_number(cell, number == table.rows[0][0]))
        except ValueError as error:
            value = np.nan
            table.problems.append((number, table.headings[at], cell, str(error)))
        values.append(value)
    labels = [one.remark for _, cells in table.rows if isinstance(one := cells[at], Labelled)]
    if labels and not stated:
        table.notes.append(
            f"the number format of column {quoted(table.headings[at])} shows {quoted(labels[0])}, "
            "which is no known unit and was ignored; state the unit in the heading"
        )
    if bare and wanted.quantity != "ratio":
        _note_units_elsewhere(table, wanted, bare, own_sizes)
    return values


def _why_no_number(cell: str, under_header: bool) -> str:
    if isinstance(cell, Unreadable):
        return cell.remark
    if re.match(r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b", plain(cell)):
        return "is a date, not a number"
    return "is not a number or a known unit" if under_header else "is not a number"


def _settle(
    readings: dict[str, float], wanted: Field, signs: set[str], given: str, usual: str
) -> float:
    """The one reading that the user's word, the other cells or the kind of file leaves."""
    if given and readings.keys() == {"." if given == "," else ","}:
        raise ValueError(f"does not have the decimal sign {given!r} given by {option('decimal')}")
    if len(readings) == 1:
        return next(iter(readings.values()))
    shown = [sign for sign in ".," if sign in signs]
    if given or len(shown) == 1:
        return readings[given or shown[0]]
    has_point = abs(readings["."]) < abs(readings[","])
    by_kind = usual == "." if has_point else bool(signs)  # beside / or ٫ a comma groups thousands
    if (by_kind and not shown) or not wanted.low <= readings[","] <= wanted.high:
        return readings["."]
    cure = f"give the decimal sign with {option('decimal')}"
    raise ValueError(f"is ambiguous: its sign may mark decimals or thousands; {cure}")


def _in_range(value: float, wanted: Field, has_unit: bool) -> float:
    value = float(f"{value:.15g}")  # so that 2.2 % and 0.022 are the very same number
    if wanted.low <= value <= wanted.high:
        return value
    unit, *others = units.USUAL[wanted.quantity]
    cause = f"is outside {wanted.low:g} to {wanted.high:g} {unit}".removesuffix(" ratio")
    sizes = {name: units.size(name, wanted.quantity) or 0 for name in others}
    fitting = [name for name in others if wanted.low <= value * sizes[name] <= wanted.high]
    if fitting and value and not has_unit:
        cause += f"; if it is in another unit, say so in the header: {wanted.name} ({fitting[0]})"
    raise ValueError(f"{cause}; or {wanted.advice}" if wanted.advice and not has_unit else cause)


def _unit_refusal(unit: str, wanted: Field) -> str:
    cause = units.refusal(unit, wanted.quantity)
    if units.size(unit, "force") and wanted.quantity == "stress":
        cause += f" ({unit} is a force)"
    return f"{cause}; {wanted.advice}" if wanted.advice else cause


def _column_unit(table: Table, wanted: Field, at: int) -> str:
    """The unit that the heading, the row of units or the user states; they must agree."""
    heading, quantity = table.headings[at], wanted.quantity
    name, in_heading = units.split_heading(heading)
    beside_age = [part for part in re.split("[,;] ", in_heading) if not read_age(part, None) > 0]
    stated = [*units.mentioned(name, quantity), *beside_age, table.unit_row[at]]
    if wanted.unit:
        stated = [*filter(units.is_unit, stated), wanted.unit]
    stated = [unit for unit in stated if units.spelling(unit)]
    if unknown := [unit for unit in stated if not units.size(unit, quantity)]:
        raise ValueError(_unit_refusal(unknown[0], wanted))
    if len({round(units.size(unit, quantity) or 0, 12) for unit in stated}) > 1:
        cure = wanted.unit and f"; correct or drop {option('unit')}"
        raise ValueError(f"its units disagree: {' and '.join(map(quoted, stated))}{cure}")
    return stated[0] if stated else ""


def _row_units(table: Table, wanted: Field) -> list[str]:
    """The cells of a column headed `unit`, if it gives units of this quantity."""
    headed = [at for at, heading in enumerate(table.headings) if key(heading) in _UNIT_HEADINGS]
    for column in map(table.column, headed):
        if any(units.size(cell, wanted.quantity) for cell in column):
            return list(column)
    return [""] * len(table.rows)


def _note_units_elsewhere(table: Table, wanted: Field, bare: list[int], sizes: set[float]) -> None:
    """Values with no unit take the project's, though the title or a neighbour may have another."""
    quantity, heading = wanted.quantity, table.headings[table.require(wanted)]
    assumed = f"column {quoted(heading)} was read in {units.USUAL[quantity][0]}"
    in_title = units.mentioned(table.title, quantity)
    if len(sizes) > 1:
        table.notes.append(f"{assumed} in {row_list(bare)}, though other cells state another unit")
    elif named := [one for one in in_title if units.size(one, quantity) != 1]:
        table.notes.append(
            f"{assumed}, though the title mentions {named[0]}; "
            "a unit counts only in the header, a row below it or the cell"
            + (wanted.advice and f"; {wanted.advice}")
        )
