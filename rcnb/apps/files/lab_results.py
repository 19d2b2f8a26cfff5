"""Reading a laboratory's log: one column of results, in the rows that meet some conditions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from rcnb.apps.files.ages import Ages, ages_between, all_ages, column_ages, holds_dates, read_age
from rcnb.apps.files.cells import COMPARISONS, ORDERS, key, plain, read_numeral, row_list, tidy
from rcnb.apps.files.table import Field, Source, Table, find_table, naming
from rcnb.apps.files.values import read_values, refuse_problems
from rcnb.user_text import option, quoted


@dataclass(frozen=True)
class LabResults:
    """`values` is indexed by the file's row numbers.

    `others` has the same rows, with the results' own cells blank; `heading` stood above them.
    """

    values: pd.Series
    heading: str
    others: Table
    notes: list[str]


def read_lab_results(
    source: Source,
    result: Field,
    where: Sequence[str] = (),
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> LabResults:
    """The `result` of each row that meets the conditions and has been tested."""
    with naming(source):
        table = filter_rows(find_table(source, [result], sheet, encoding), where)
        values = read_values(table, [result], decimal)[result.name]
        refuse_problems(table)
    if values.isna().any():
        untested = row_list(values.index[values.isna()])
        table.notes.append(f"left out {untested}: nothing in column {quoted(result.name)}")
    at = table.require(result)
    tested = [row for row in table.rows if row[1][at]]
    rows = [(number, [*cells[:at], "", *cells[at + 1 :]]) for number, cells in tested]
    alone = [number for number, cells in rows if not any(cells)]
    if 0 < len(alone) < len(rows) / 10:
        table.notes.append(f"kept {row_list(alone)}, with nothing but a result; is it an average?")
    return LabResults(values.dropna(), table.headings[at], replace(table, rows=rows), table.notes)


def filter_rows(table: Table, conditions: Sequence[str]) -> Table:
    """The rows that meet every condition, such as `Grade=45` or `tested - cast=28`.

    Numbers compare as written, text in any case, and ages in days however they are spelt.
    `A - B` is the days between two dates.
    """
    whole = table  # whose dates all help to tell the day from the month
    for condition in conditions:
        name, sign, wanted = _parts(whole, str(condition))
        subject = _subject(whole, name)
        ages = subject if isinstance(subject, Ages) else column_ages(whole, subject)
        if ages and (limit := read_age(wanted, ages.bare)) >= 0:
            days = ages.days[[number for number, _ in table.rows]]
            column = {row: f"{age / ages.bare:g}" if age >= 0 else "" for row, age in days.items()}
            meets = COMPARISONS[sign](days.round(4), round(limit, 4)).to_dict()
            if not isinstance(subject, Ages) and sign in ("=", "=="):
                meets |= {row: True for row, cells in table.rows if _same(cells[subject], wanted)}
        elif isinstance(subject, Ages):
            raise ValueError(f"{condition!r} must compare with a number of days, not {wanted!r}")
        else:
            column = table.column(subject).to_dict()
            meets = {row: _meets(cell, sign, wanted, condition) for row, cell in column.items()}
            if unclear := [row for row, answer in meets.items() if answer is None]:
                raise ValueError(f"{condition!r} needs a clear number in {row_list(unclear)}")
        if not any(meets.values()):
            seen = ", ".join(map(quoted, list(dict.fromkeys(column.values()))[:10]))
            cure = f"change {option('where')}"
            raise ValueError(f"no row meets {condition!r}; the column holds {seen}; {cure}")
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
        signs = "=, !=, <, <=, > or >="
        raise ValueError(f"where must be like Grade=45, with {signs}, not {condition!r}")
    return next((parts for parts in splits if parts[0] in table.headings), splits[0])


def _subject(table: Table, name: str) -> int | Ages:
    """The column that a condition names, or else the ages that it asks for."""
    if (at := _place(table, name)) is not None:
        return at
    for minus in re.finditer("[-−–]", name):
        later, earlier = _place(table, name[: minus.start()]), _place(table, name[minus.end() :])
        if later is not None and earlier is not None:
            if not all(holds_dates(list(table.column(at))) for at in (later, earlier)):
                raise ValueError(f"{quoted(name)} needs dates in both columns")
            return ages_between(table, later, earlier)
    found = list(all_ages(table)) if key(name) == "age" else []
    found = [ages for ages in found if ages.is_sure] or found
    return found[0] if len(found) == 1 else table.require(Field(name))  # which lists the headings


def _place(table: Table, name: str) -> int | None:
    names = [table.name_of(at) for at in range(len(table.headings))]
    if name.strip() in names:
        return names.index(name.strip())
    return table.place(Field(name, required=False))


def _meets(cell: str, sign: str, wanted: str, condition: str) -> bool | None:
    """None if the cell holds no number to compare, or if its readings give different answers."""
    if sign not in ORDERS:
        return _same(cell, wanted) == (sign != "!=")
    limit, numeral = comparable(wanted), read_numeral(cell)
    if isinstance(limit, str):
        raise ValueError(f"{condition!r} must compare with a plain number, not {wanted!r}")
    answers = {ORDERS[sign](one, limit) for one in numeral.readings.values()} if numeral else set()
    return answers.pop() if len(answers) == 1 else None if cell else False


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
