"""Dates and ages as laboratories write them, in days."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import product

import numpy as np

from rcnb.apps.files.cells import plain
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
        known = Counter(ages[np.isfinite(ages)].tolist())
        return known.total(), -len(known)

    ends, starts = (
        [np.array([_day(cell, order) for cell in cells]) for order in _ORDERS]
        for cells in (later, earlier)
    )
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
