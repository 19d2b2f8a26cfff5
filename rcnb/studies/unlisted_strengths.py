"""Warnings for nominal strengths that a set of statistics does not list."""

import numpy as np

from rcnb.checks import Array
from rcnb.studies.statistics import STRENGTHS, Statistics
from rcnb.user_text import warn

_FAR = 0.2  # of the listed nominal value
_WEAK = -2.0  # standard deviations; about where a column fails
_MATTERS = 0.05  # of a weak sample's strength; worth about 0.15 in β


def warn_of_unlisted_strengths(statistics: Statistics, fc: Array, fy: Array) -> None:
    """Warn where the nearest listed strength is over 20 % away, or its choice matters."""
    for variable, values in zip(STRENGTHS, (fc, fy), strict=True):
        nominal, entries = np.unique(values), statistics.listed(variable)
        if {entry.nominal for entry in entries}.issuperset(nominal):
            continue
        listed, weak = np.array([(e.nominal, e.ratio().from_normal(_WEAK)) for e in entries]).T
        nearest, between = statistics.nearest(variable, nominal), np.interp(nominal, listed, weak)
        far = np.abs(nominal / listed[nearest] - 1) > _FAR + 1e-9
        matters = np.abs(weak[nearest] - between) > _MATTERS * np.abs(between)
        if statistics.interpolate:
            far &= (nominal < listed[0]) | (nominal > listed[-1])
            matters[:] = False
        reasons = {
            "though it is far away; `rcnb fit` gives statistics of your own": far & ~matters,
            "though the one on the other side differs much, so that β jumps midway; "
            f'statistics="{statistics.interpolated().name}" avoids the jump': matters,
        }
        for reason, where in reasons.items():
            if where.any():
                warn(
                    f"statistics {statistics.name} lists {variable} = {_listing(listed)} MPa; for "
                    f"{variable} = {_listing(nominal[where])} the bias and cov of the nearest are "
                    f"used, {reason}"
                )


def _listing(values: Array) -> str:
    if len(values) > 6:
        return f"{values[0]:g} to {values[-1]:g}"
    return ", ".join(f"{value:g}" for value in values)
