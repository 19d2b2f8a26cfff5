"""The age of each specimen in a log: from a column of ages, or from two of dates."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from rcnb.apps.files.cells import words
from rcnb.apps.files.dates import days_between, days_in, holds_dates, read_age
from rcnb.apps.files.table import Table

_AGE = re.compile(
    r"(test|curing|specimen)?(age|âge)(days?|d)?|alter|edad|idade|età|yaş|سن|عمر|龄期"
)
_WITH_TIME = re.compile(r"curing|cured?|test(ing|ed)?|time|period|duration|of|in|at|no|t|تعداد|مدت")
_STRENGTH = re.compile(r"strength|results?|fcu?|mpa|psi|ksi|kn|مقاومت")
_CAST = re.compile(r"cast|pour|mou?ld|sampl|made|plac|ساخت|ریزی|نمونه")
_TESTED = re.compile(r"test|crush|br[eo]a?k|آزمایش|ازمایش|شکست|آزمون")
_MOST_DATE_COLUMNS = 6


@dataclass(frozen=True)
class Ages:
    """`days` by row number, NaN where unknown. `name` stands for them in a condition."""

    name: str
    days: pd.Series
    is_sure: bool  # whether the headings or units say that these are ages at testing
    bare: float = 1  # the days in a number that has no unit


def column_ages(table: Table, at: int) -> Ages | None:
    """The ages in a column, if its heading or its cells speak of time."""
    cells, heading = table.column(at), words(f"{table.headings[at]} {table.unit_row[at]}")
    if re.search(r"\d", table.headings[at]) or any(map(_STRENGTH.fullmatch, heading)):
        return None  # `7 days` and `strength at age` head results
    lengths = [days for word in heading if (days := days_in(word))]
    is_named = any(map(_AGE.fullmatch, heading))
    is_timed = any(len(word) > 1 and days_in(word) for word in heading) and all(
        days_in(word) or _WITH_TIME.fullmatch(word) for word in heading
    )
    bare = (lengths[-1] if lengths else 1) if is_named or is_timed else None
    days = cells.map(lambda cell: read_age(cell, bare)).astype(float)
    if days.count() <= cells.ne("").sum() / 2:
        return None
    # `Day` may be that of the month, and `D16` a bar.
    spelt_out = cells.str.contains(r"\d[ -]?[^\W\d]{3}").any()
    is_sure = (
        is_named or spelt_out or (is_timed and heading not in (["day"], ["روز"]) and bare == 1)
    )
    return Ages(table.name_of(at), days, bool(is_sure and days.max() >= 2), bare or 1)


def ages_between(table: Table, later: int, earlier: int) -> Ages:
    """The days from the dates of one column to those of another."""
    days = days_between(list(table.column(later)), list(table.column(earlier)))
    end, start = (" ".join(words(table.headings[at])) for at in (later, earlier))
    return Ages(
        f"{table.name_of(later)} - {table.name_of(earlier)}",
        pd.Series(days, [number for number, _ in table.rows]),
        bool(_TESTED.search(end) and _CAST.search(start)),
    )


def all_ages(table: Table) -> Iterator[Ages]:
    """Every way in which the table may give ages; columns of ages come first."""
    places = range(len(table.headings))
    yield from filter(None, (column_ages(table, at) for at in places))
    dated = [at for at in places if holds_dates(list(table.column(at)))]
    for first, second in combinations(dated[:_MOST_DATE_COLUMNS], 2):
        ages = ages_between(table, second, first)
        if np.nansum(np.sign(ages.days)) < 0:
            ages = ages_between(table, first, second)
        if ages.days.gt(0).sum() > 0.8 * ages.days.count():
            yield ages
