"""Choosing rows by conditions such as `Grade=45` or `tested - cast=28`."""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rcnb.apps.files.ages import Ages, ages_between, all_ages, column_ages
from rcnb.apps.files.cells import key, plain, row_list, tidy
from rcnb.apps.files.dates import holds_dates, read_age
from rcnb.apps.files.numerals import read_numeral
from rcnb.apps.files.table import Field, Table
from rcnb.user_text import option, quoted

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SIGNS = _ORDERS | {"=": operator.eq, "==": operator.eq, "!=": operator.ne}


def filter_rows(table: Table, conditions: Sequence[str]) -> Table:
    """The rows that meet every condition. Numbers compare as written, and text in any case.

    Ages compare in days however they are spelt, and `A - B` is the days between two dates.
    """
    whole = table  # whose dates all help to tell the day from the month
    for condition in conditions:
        name, sign, wanted = _parts(whole, str(condition))
        subject = _subject(whole, name)
        ages = subject if isinstance(subject, Ages) else column_ages(whole, subject)
        if ages and np.isfinite(limit := read_age(wanted, ages.bare)):
            days = ages.days[[number for number, _ in table.rows]]
            column = {row: f"{age / ages.bare:g}" if age >= 0 else "" for row, age in days.items()}
            meets = _SIGNS[sign](days.round(4), round(limit, 4)).to_dict()
            if not isinstance(subject, Ages) and sign in ("=", "=="):
                meets |= {row: True for row, cells in table.rows if _same(cells[subject], wanted)}
        elif isinstance(subject, Ages):
            raise ValueError(f"{condition!r} must compare with a number of days, not {wanted!r}")
        else:
            column = {number: cells[subject] for number, cells in table.rows}
            meets = _meeting(column, sign, wanted, condition)
        if not any(meets.values()):
            seen = ", ".join(map(quoted, list(dict.fromkeys(column.values()))[:10]))
            raise ValueError(
                f"no row meets {condition!r}; the column holds {seen}; change {option('where')}"
            )
        kind, understood = ("number", read_numeral) if read_numeral(wanted) else ("value", str)
        if unsure := [row for row, cell in column.items() if not (meets[row] or understood(cell))]:
            table.notes.append(f"left out {row_list(unsure)}: no {kind} in column {quoted(name)}")
        table = replace(table, rows=[row for row in table.rows if meets[row[0]]])
    return table


def _parts(table: Table, condition: str) -> tuple[str, str, str]:
    """The name, the sign and the value. A heading may itself hold a sign."""
    splits = [
        (tidy(condition[: sign.start()]), sign[0], tidy(condition[sign.end() :]))
        for sign in re.finditer(r"(?<=.)(==|!=|<=|>=|=|<|>)", condition)
    ]
    if not splits:
        raise ValueError(
            f"where must be like Grade=45, with =, !=, <, <=, > or >=, not {condition!r}"
        )
    return next((parts for parts in splits if parts[0] in table.headings), splits[0])


def _subject(table: Table, name: str) -> int | Ages:
    """The column that a condition names, or else the ages that it asks for."""
    if (at := _place(table, name)) is not None:
        return at
    for minus in re.finditer("[-−–]", name):
        later, earlier = (
            _place(table, one) for one in (name[: minus.start()], name[minus.end() :])
        )
        if later is not None and earlier is not None:
            if not all(holds_dates(list(table.column(at))) for at in (later, earlier)):
                raise ValueError(f"{quoted(name)} needs dates in both columns")
            return ages_between(table, later, earlier)
    found = list(all_ages(table)) if key(name) == "age" else []
    if len(found := [ages for ages in found if ages.is_sure] or found) == 1:
        return found[0]
    at = table.place(Field(name))  # raises, with the headings that there are
    assert at is not None
    return at


def _place(table: Table, name: str) -> int | None:
    names = [table.name_of(at) for at in range(len(table.headings))]
    if name.strip() in names:
        return names.index(name.strip())
    return table.place(Field(name, required=False))


def _meeting(column: dict[int, str], sign: str, wanted: str, condition: str) -> dict[int, bool]:
    if sign in _ORDERS:
        return _in_order(column, sign, wanted, condition)
    return {row: _same(cell, wanted) == (sign != "!=") for row, cell in column.items()}


def comparable(cell: str) -> float | str:
    """A form in which `45`, `45.00` and `۴۵` are equal, and so are `C30` and `c30`."""
    numeral = read_numeral(cell)
    if numeral and not numeral.unit and len(numeral.readings) == 1:
        return next(iter(numeral.readings.values()))
    return plain(cell)


def _same(cell: str, wanted: str) -> bool:
    if plain(cell) == plain(wanted):
        return True
    ours, theirs = read_numeral(cell), read_numeral(wanted)
    if not ours or not theirs or ours.unit != theirs.unit:
        return False
    return not set(ours.readings.values()).isdisjoint(theirs.readings.values())


def _in_order(column: dict[int, str], sign: str, wanted: str, condition: str) -> dict[int, bool]:
    limit = comparable(wanted)
    if isinstance(limit, str):
        raise ValueError(f"{condition!r} must compare with a plain number, not {wanted!r}")
    meets = dict.fromkeys(column, False)
    unclear = []
    for row, cell in column.items():
        numeral = read_numeral(cell)
        readings = numeral.readings.values() if numeral else []
        answers = {_ORDERS[sign](reading, limit) for reading in readings}
        if len(answers) == 1:
            meets[row] = answers.pop()
        elif cell:
            unclear.append(row)
    if unclear:
        raise ValueError(f"{condition!r} needs a clear number in {row_list(unclear)}")
    return meets
