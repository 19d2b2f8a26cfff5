"""The age of each specimen in a log, in days: from a column of ages, or from two of dates."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from rcnb.apps.files.cells import plain, words
from rcnb.apps.files.table import Table
from rcnb.checks import Array

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_TIME = re.compile(r"[t ,]+\d\d?:\d\d.*|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_PART = r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_DATE = re.compile(rf"{_PART}[-/., ]+{_PART}[-/., ]+(\d{{1,4}})\.?")
_COMPACT = re.compile(r"(1[34]\d\d|19\d\d|20\d\d)([01]\d)([0-3]\d)")
_SERIAL = re.compile(r"[34]\d{4}(\.\d+)?")
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_SOLAR_1400 = date(2021, 3, 21).toordinal()
_ORDERS = ("dmy", "mdy", "ymd", "solar")
_IN_DAYS = {
    "d|dys?|days?|j|jours?|tage?n?|d[ií]as?|gün|giorni|روزه?|یوم|ایام|天": 1,
    "h|hrs?|hours?|ساعته?": 1 / 24,
    "w|wks?|weeks?|wochen?|semanas?|semaines?|هفته(.?ای)?": 7,
    "mos?|months?|ماهه?": 30,
    "y|yrs?|years?|ساله?": 365,
}
# Words in headings.
_AGE = re.compile(
    r"(test|curing|specimen)?(age|âge)(days?|d)?|alter|edad|idade|età|yaş|سن|عمر|龄期"
)
_WITH_TIME = re.compile(r"curing|cured?|test(ing|ed)?|time|period|duration|of|in|at|no|t|تعداد|مدت")
_STRENGTH = re.compile(r"strength|results?|fcu?|mpa|psi|ksi|kn|مقاومت")
_CAST = re.compile(r"cast|pour|mou?ld|sampl|made|plac|ساخت|ریزی|نمونه")
_TESTED = re.compile(r"test|crush|br[eo]a?k|آزمایش|ازمایش|شکست|آزمون")
_MOST_DATE_COLUMNS = 6


def days_in(unit: str) -> float | None:
    """The length of a unit of time, or None if it is not one."""
    return next((days for names, days in _IN_DAYS.items() if re.fullmatch(names, unit)), None)


@lru_cache(maxsize=4096)
def read_age(cell: str, bare: float | None = 1) -> float:
    """`28 days`, `4 wk`, `D28` or `۲۸ روزه` in days, or NaN. A plain number counts `bare` days."""
    found = re.fullmatch(r"([^\W\d]*)[ -]?(\d+(?:[.,٫]\d+)?)[ -]?(\D*?)\.?( old)?", plain(cell))
    if not found or (found[1] and (found[3] or days_in(found[1]) != 1)):  # W1 is a wall
        return np.nan
    unit = found[1] or found[3]
    return float(re.sub("[,٫]", ".", found[2])) * ((days_in(unit) if unit else bare) or np.nan)


def holds_dates(cells: Sequence[str]) -> bool:
    """Whether most of the cells that are filled can be dates."""
    filled = list(filter(None, cells))[:200]
    dated = sum(any(_day(cell, order) > 0 for order in _ORDERS) for cell in filled)
    return dated > len(filled) / 2


def days_between(later: Sequence[str], earlier: Sequence[str]) -> Array:
    """The days from one column's dates to another's, NaN where either is missing.

    Day and month are taken in the order that reads most cells, and then in the one that gives the
    fewest different ages: the wrong order scatters them.
    """

    def merit(ages: Array) -> tuple[int, int]:
        known = ages[np.isfinite(ages)]
        return len(known), -len(np.unique(known))

    def days(cells: Sequence[str]) -> list[Array]:
        return [np.array([_day(cell, order) for cell in cells]) for order in _ORDERS]

    ends, starts = days(later), days(earlier)
    alike = [end - start for end, start in zip(ends, starts, strict=True)]
    return max(alike + [end - start for end, start in product(ends, starts)], key=merit)


@lru_cache(maxsize=65_536)
def _day(cell: str, order: str) -> float:
    """The day's number, or NaN. `order` settles only what the date itself leaves open."""
    text = _TIME.sub("", plain(cell))
    if _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + int(float(text))
    if not (found := _DATE.fullmatch(text) or _COMPACT.fullmatch(text)):
        return np.nan
    parts = list(found.groups())
    places = "ymd" if order == "solar" else order
    if parts[0].isalpha() or len(parts[0]) == 4:
        places = "mdy" if parts[0].isalpha() else "ymd"
    elif parts[1].isalpha():
        places = "dmy"
    try:
        year, month, day = (parts[places.index(letter)] for letter in "ymd")
        numbers = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month), int(day)
        if len(day) > 2 or len(year) not in (2, 4):
            return np.nan
        if len(year) == 2 and order == "solar" and month.isdigit():
            return _solar(1350 + (int(year) + 50) % 100, *numbers)
        if 1300 <= int(year) < 1500:
            return _solar(int(year), *numbers)
        return date(int(year) + 2000 * (len(year) == 2), *numbers).toordinal()
    except ValueError:
        return np.nan


def _solar(year: int, month: int, day: int) -> float:
    """A day of the Iranian calendar, whose 33 years hold 8 leap days."""
    if not (1 <= month <= 12 and 1 <= day <= 30 + (month <= 6)):
        return np.nan
    leap_days = (8 * year + 21) // 33 - (8 * 1400 + 21) // 33
    months = 30 * (month - 1) + min(month - 1, 6)
    return _SOLAR_1400 + 365 * (year - 1400) + leap_days + months + day - 1


class Ages(NamedTuple):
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
    in_days = is_timed and heading not in (["day"], ["روز"]) and bare == 1
    is_sure = (is_named or spelt_out or in_days) and days.max() >= 2
    return Ages(table.name_of(at), days, bool(is_sure), bare or 1)


def ages_between(table: Table, later: int, earlier: int) -> Ages:
    """The days from the dates of one column to those of another."""
    days = days_between(list(table.column(later)), list(table.column(earlier)))
    end, start = (" ".join(words(table.headings[at])) for at in (later, earlier))
    name, rows = f"{table.name_of(later)} - {table.name_of(earlier)}", table.column(later).index
    return Ages(name, pd.Series(days, rows), bool(_TESTED.search(end) and _CAST.search(start)))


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
