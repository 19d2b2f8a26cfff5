"""Reading one column of a laboratory's log, with the rest of each row that has a result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from rcnb.apps.files.cells import row_list
from rcnb.apps.files.filters import filter_rows
from rcnb.apps.files.table import Field, Source, Table, find_table, naming
from rcnb.apps.files.values import read_values, refuse_problems
from rcnb.user_text import quoted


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
    at = table.place(result)
    assert at is not None
    rows = [
        (number, [*cells[:at], "", *cells[at + 1 :]]) for number, cells in table.rows if cells[at]
    ]
    alone = [number for number, cells in rows if not any(cells)]
    if 0 < len(alone) < len(rows) / 10:
        table.notes.append(f"kept {row_list(alone)}, with nothing but a result; is it an average?")
    return LabResults(values.dropna(), table.headings[at], replace(table, rows=rows), table.notes)
