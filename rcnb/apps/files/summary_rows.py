"""Telling the totals and averages in a table from records whose names only sound like them."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from rcnb.apps.files.cells import Row, key, plain, read_numeral, row_list
from rcnb.user_text import quoted

_TOTAL = (
    "(?:sub)?totals?|sum|summe|toplam|جمع|مجموع|合计|average|avg|mean|mittelwert|moyenne|promedio"
    "|ortalama|میانگین|متوسط|平均值?"
)
_HAS_TOTAL = re.compile(rf"\b({_TOTAL})\b")
_ONLY_TOTAL = f"(?:grand|overall)?(?:{_TOTAL})(?:کل)?"
# These could be names too, so they count only beside a total or at the foot of the table.
_STATISTIC = (
    "median|st(?:an)?d(?:ard)?(?:d?ev(?:iation)?)?|sd|cov|count|min(?:imum)?|max(?:imum)?"
    "|انحرافمعیار|حداقل|حداکثر"
)
_ROUNDING = 0.002  # of a mean that is written to three digits


def without_summaries(
    rows: list[Row], numeric: list[int], required: list[int], notes: list[str]
) -> list[Row]:
    """The rows that are records. `numeric` and `required` are the places of the wanted numbers.

    A label such as "avg" only raises the question, since `C2 (avg load)` may be a real column:

    - A *whole* row has several numbers and all that are required, as a column with its section
      and loads has. It is left out only if it says that it is a total or a statistic of the other
      rows, and is one.
    - Any other row is left out if it is the sum or the mean of other rows, if a third of its cells
      are empty, or if it holds nothing but that one word and numbers.
    """
    labels = pd.Series([next(filter(None, cells), "") for _, cells in rows], dtype=object)
    total, keys = labels.map(plain).map(_HAS_TOTAL.search).notna(), labels.map(key)
    labelled = total | keys.str.fullmatch(_STATISTIC)
    block = (~labelled).cumsum()  # labelled rows that follow one another share a number
    labelled &= total.groupby(block).transform("any") | (block == block.max())
    if not labelled.any():
        return rows
    # A word that heads two rows running is a class, such as the Persian for "medium".
    repeated = labels.eq(labels.shift(1)) | labels.eq(labels.shift(-1))
    bare = keys.str.fullmatch(f"{_ONLY_TOTAL}|{_STATISTIC}") & ~repeated
    cells = pd.DataFrame([cells for _, cells in rows], dtype=object)
    wanted, filled = cells[numeric].map(_number), cells.ne("").sum(axis="columns")
    usual, texts = filled[~labelled].median(), filled - cells[bare].map(_number).count(axis=1)
    whole = wanted[required].notna().all(axis="columns") & (wanted.count(axis="columns") > 1)

    def equals(*statistics: str) -> pd.Series:
        # The second try counts a row such as `C2 (avg load)` among those that were summed.
        return _is_statistic(wanted, labelled, statistics) | _is_statistic(wanted, bare, statistics)

    summed, computed = equals("sum"), equals("mean", "median", "min", "max", "std", "count")
    # Among identical columns each is the mean of the others, so a copy proves nothing.
    proven = (summed | bare & computed) & ~wanted.duplicated(keep=False)
    likely = summed | equals("mean") | (filled <= usual * 2 / 3)
    likely |= bare & ((filled < usual) | (texts == 1))
    summary = labelled & proven.where(whole, likely)

    doubtful = labelled & ~summary & (bare | ~whole)
    for found, note in [
        (summary, "left out {}: a summary, labelled {}"),
        (doubtful, "kept {}, labelled {}; delete it if it only sums up other rows"),
    ]:
        for label, group in labels[found].groupby(labels, sort=False):
            notes.append(note.format(row_list(rows[at][0] for at in group.index), quoted(label)))
    return [row for row, is_summary in zip(rows, summary, strict=True) if not is_summary]


@lru_cache(maxsize=4096, typed=True)
def _number(cell: str) -> float:
    return next(iter(numeral.readings.values())) if (numeral := read_numeral(cell)) else np.nan


def _is_statistic(numbers: pd.DataFrame, labelled: pd.Series, names: Sequence[str]) -> pd.Series:
    """Whether a labelled row is one such statistic of all the others, or of the run above it."""
    runs = (~labelled & labelled.shift(fill_value=False)).cumsum()
    groups = [numbers.mask(labelled).groupby(by) for by in (runs, 0 * runs)]
    gaps = [(numbers - group.transform(name)).abs() for group in groups for name in names]
    agree = [(gap.le(_ROUNDING * numbers.abs()) | numbers.isna()).all(axis=1) for gap in gaps]
    return labelled & np.any(agree, axis=0) & numbers.notna().any(axis="columns")
