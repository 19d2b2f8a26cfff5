"""Whether a sample of positive values, in the order of its log, comes from two populations."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rcnb.checks import Array

_MOST_DEPENDENCE = 5
_FEWEST_IN_HUMP = 5
_HUMP_EVIDENCE = 13  # twice the log of the likelihood ratio; chance passes it once in 1,000


@dataclass(frozen=True)
class Split:
    """How far known groups part a sample into a lower and a higher side."""

    p_value: float  # of the analysis of variance over all groups
    ratio: float  # of the two sides' geometric means
    distance: float  # between the sides, in their own standard deviations
    overlaps: bool


def split_by(values: Array, groups: NDArray[np.intp]) -> Split:
    """Compare the logarithms of the groups, which are numbered from 0 with none missing."""
    logs = np.log(values) - np.log(values).mean()
    counts = np.bincount(groups)
    means = np.bincount(groups, logs) / counts
    within, dof = logs - means[groups], logs.size - counts.size
    f = (counts @ means**2 / (counts.size - 1)) / max(within @ within / dof, 1e-12)
    p_value = special.fdtrc(counts.size - 1, dof, f / _dependence(within))
    order = np.argsort(means)
    below, total = np.cumsum(counts[order])[:-1], np.cumsum((counts * means)[order])[:-1]
    cut = np.argmax(total**2 / (below * (logs.size - below)))
    is_low = np.isin(groups, order[: cut + 1])
    low, high = logs[is_low], logs[~is_low]
    gap = high.mean() - low.mean()
    spread = np.sqrt((low.size * low.var() + high.size * high.var()) / (logs.size - 2))
    return Split(p_value, np.exp(gap), gap / max(spread, 1e-6), low.max() > high.min())


def two_humps(values: Array, step: float = 0) -> tuple[float, float] | None:
    """The centres of two plain humps, or None. `step` is that to which the values are rounded.

    Two normals of one deviation must fit far better than one, be well apart and both be sizeable.
    This is tried on the values and on their logarithms, against the better single fit.
    """
    if values.size < 4 * _FEWEST_IN_HUMP or not np.ptp(values):
        return None
    logs = np.log(values)
    scales = [(values, step / 2, 0.0), (logs, step / 2 / values.mean(), -logs.sum())]
    single = max(shift - x.size * (np.log(x.std()) + 0.5) for x, _, shift in scales)
    for x, narrowest, shift in scales:
        likelihood, distance, is_high = _two_normals(x, max(narrowest, 0.01 * x.std()))
        smaller = min(is_high.sum(), (~is_high).sum())
        if smaller < max(_FEWEST_IN_HUMP, 0.08 * x.size):
            continue
        low, high = float(values[~is_high].mean()), float(values[is_high].mean())
        within = x - np.where(is_high, x[is_high].mean(), x[~is_high].mean())
        evidence = 2 * (likelihood + shift - single) / _dependence(within)
        # A small hump near the main one is only a site's few bad days.
        least_ratio = 1.15 if smaller > 0.2 * x.size else 1.35
        if evidence > _HUMP_EVIDENCE and distance > 2.8 and high > least_ratio * low:
            return low, high
    return None


def _two_normals(x: Array, narrowest: float) -> tuple[float, float, NDArray[np.bool_]]:
    """By EM from three starts: log-likelihood (less its constant), distance, and who is high."""
    points, places, counts = np.unique(
        np.round(x / x.std(), 2) * x.std(), return_inverse=True, return_counts=True
    )
    mass = counts / x.size
    cuts = np.quantile(x, [0.15, 0.5, 0.85])[:, None]
    high = np.where(points > cuts, 0.999, 0.001)
    for _ in range(60):
        member = np.stack([1 - high, high]) * mass + 1e-300
        weight = member.sum(axis=-1, keepdims=True)
        mean = (member * points).sum(axis=-1, keepdims=True) / weight
        variance = (member * (points - mean) ** 2).sum(axis=(0, 2))[:, None]
        variance = np.maximum(variance, narrowest**2)
        density = np.log(weight) - ((points - mean) ** 2 / variance + np.log(variance)) / 2
        total = np.logaddexp(*density)
        high = np.exp(density[1] - total)
    best = np.argmax(total @ counts)
    distance = (mean[1] - mean[0]) / np.sqrt(variance)
    return total[best] @ counts, distance[best, 0], high[best, places] > 0.5


def _dependence(residuals: Array) -> float:
    """How many neighbouring rows count as one: specimens of one batch are not independent."""
    lag = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-300)
    lag -= residuals.size**-0.5 / 2  # so that chance alone seldom costs any evidence
    return float(np.clip((1 + lag) / (1 - lag), 1, _MOST_DEPENDENCE))
