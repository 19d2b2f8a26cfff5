"""Results that a log copies to several rows, as opposed to those that are equal by chance."""

import numpy as np
import pandas as pd
from scipy import special

from rcnb.apps.files.dates import holds_dates
from rcnb.apps.files.filters import comparable
from rcnb.apps.files.lab_results import LabResults

_LEAST_SHARE = 0.05  # fewer copies hardly narrow an interval
_BY_CHANCE = 0.001


def find_repeats(log: LabResults, step: float) -> tuple[pd.Series, bool]:
    """Which rows repeat an earlier one, and whether chance and rounding to `step` explain them.

    A repeat differs only in names and serial numbers. Without a date only the row above counts.
    """
    values = log.values
    columns = [log.others.column(at) for at in range(len(log.others.headings))]
    dates = [cells for cells in columns if holds_dates(list(cells))]
    context = [cells.map(comparable) for cells in columns if not _is_id(cells)]
    alike = pd.concat([values * 0, *dates, *context], axis="columns", ignore_index=True)
    if dates:
        groups = alike.groupby(list(alike.columns), sort=False).ngroup()
        is_repeat = pd.concat([groups, values], axis="columns").duplicated()
    else:
        groups = alike.ne(alike.shift()).any(axis="columns").cumsum()
        is_repeat = groups.diff().eq(0) & values.diff().eq(0)
    count = int(is_repeat.sum())
    if count < max(2, _LEAST_SHARE * len(values)):
        return is_repeat, True
    is_sorted = values.is_monotonic_increasing or values.is_monotonic_decreasing
    expected = _chance_ties(values, groups, step, any_pair=bool(dates) or is_sorted)
    return is_repeat, bool(special.pdtrc(count - 1, expected) > _BY_CHANCE)


def _chance_ties(values: pd.Series, groups: pd.Series, step: float, any_pair: bool) -> float:
    """The number of rows expected to tie with one that they are compared with."""
    gaps = values.groupby(groups).diff().abs().dropna()
    anywhere = step / (2 * np.sqrt(np.pi) * max(values.std(), step, 1e-9))
    # Specimens of one batch lie closer: they tie about as often as they are a step or two apart.
    nearby = gaps.between(0.5 * step, 2.5 * step).mean() / 3 if step else 0
    earlier = groups.groupby(groups).cumcount().clip(upper=None if any_pair else 1)
    return float((1 - (1 - max(anywhere, nearby)) ** earlier).sum())


def _is_id(cells: pd.Series) -> bool:
    """Names, and whole numbers that nearly all differ; a measurement is neither."""
    values = [comparable(cell) for cell in cells]
    numbers = [value for value in values if isinstance(value, float)]
    if len(numbers) <= len(values) / 2:
        return True
    return all(number.is_integer() for number in numbers) and len(set(values)) >= 0.9 * len(values)
