"""Fitting a normal or a lognormal distribution to a sample, and testing the fit.

A lognormal fit is a normal fit of the logarithms, so each test is written once, on the
standard scores of the values or of their logarithms. Laboratories round their results, and the
ties would fail every test, so the step of the rounding is found and the ties are spread over it.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special, stats

from rcnb import checks
from rcnb.checks import Array, OneOrMany

FAMILIES = ("normal", "lognormal")
FEWEST_VALUES = 3
_FITTED_PARAMETERS = 2
_FEWEST_BINS = _FITTED_PARAMETERS + 2
_FEWEST_IN_BIN = 5
_REPLICATES = 4999
# Beyond this size the null distributions of the scaled statistics have stopped changing.
_LARGEST_SIMULATED = 300
_COARSEST, _FINEST = 3, 0.005  # steps that are looked for, in standard deviations
_MOST_DISTINCT = 2000


@dataclass(frozen=True)
class Lattice:
    """The values `origin` + k `step`. Each stands for the cell that reaches half a step around."""

    origin: float
    step: float

    def nearest(self, values: Array) -> Array:
        return self.origin + self.step * np.round((values - self.origin) / self.step)

    def nearest_edge(self, values: Array) -> Array:
        return self.nearest(values - self.step / 2) + self.step / 2


@dataclass(frozen=True)
class SampleMoments:
    """A sample's mean and coefficient of variation, each with a (low, high) interval."""

    n: int
    mean: float
    cov: float
    mean_interval: tuple[float, float]
    cov_interval: tuple[float, float]
    confidence: float


def sample_moments(values: ArrayLike, confidence: float = 0.95) -> SampleMoments:
    """The mean and cov of independent values from a roughly normal, positive population.

    The mean has Student's interval. The cov has McKay's chi-square approximation in Vangel's
    form, which is close for a cov under 0.33; a very few, scattered values give it no upper end.
    """
    sample = _sample(values)
    confidence = checks.number("confidence", confidence, 0.5, 0.9999, hint="0.95 means 95 %")
    n, mean, deviation = sample.size, float(sample.mean()), float(sample.std(ddof=1))
    if mean <= 0:
        raise ValueError(f"values must have a mean above 0 to have a cov, not {mean:g}")
    cov, tail = deviation / mean, (1 - confidence) / 2
    reach = float(stats.t.isf(tail, n - 1)) * deviation / n**0.5
    quantiles = stats.chi2.ppf([1 - tail, tail], n - 1)
    squares = ((quantiles + 2) / n - 1) * cov**2 + quantiles / (n - 1)
    low, high = (cov / float(square) ** 0.5 if square > 0 else np.inf for square in squares)
    return SampleMoments(n, mean, cov, (mean - reach, mean + reach), (low, high), confidence)


def fit_distribution(values: ArrayLike, family: str = "normal") -> stats.distributions.rv_frozen:
    """The distribution with a sample's mean and standard deviation (n − 1).

    Parameters
    ----------
    values : array_like
        At least three, in any unit.
    family : {"normal", "lognormal"}
        A lognormal takes the mean and deviation of the logarithms.

    Returns
    -------
    frozen scipy.stats distribution

    Examples
    --------
    >>> import rcnb.reliability.fitting as fitting
    >>> print(fitting.fit_distribution([20, 25, 30]).std())
    5.0
    """
    family = checks.choice("family", family, FAMILIES)
    scaled = _on_normal_scale(_sample(values), family)
    centre, spread = scaled.mean(), scaled.std(ddof=1)
    if family == "normal":
        return stats.norm(centre, spread)
    return stats.lognorm(spread, scale=np.exp(centre))


def chi_square_bins(
    values: ArrayLike, family: str = "normal", bins: int | None = None
) -> pd.DataFrame:
    """The `observed` and `expected` counts in bins (`low`, `high`] of equal fitted probability.

    By default there are 2 n^0.4 bins, or fewer so that each expects five values. For rounded
    values the edges move to halfway between two steps, so the bins are fewer and less even.

    Parameters
    ----------
    values : array_like
        At least 20, in any unit.
    family : {"normal", "lognormal"}
    bins : int, optional
        From 4 to a fifth of the values.

    Returns
    -------
    DataFrame
        A row for each bin.

    Examples
    --------
    >>> import rcnb.reliability.fitting as fitting
    >>> fitting.chi_square_bins(range(20)).observed.tolist()
    [6, 4, 4, 6]
    """
    sample = _sample(values)
    return _binned(sample, checks.choice("family", family, FAMILIES), bins, _rounding(sample))


def goodness_of_fit(
    values: ArrayLike, family: OneOrMany[str] = FAMILIES, *, bins: int | None = None, seed: int = 0
) -> pd.DataFrame:
    """Three tests of each fitted `family`, a row for each. A small p-value rejects the family.

    - `chi_square`, `dof`, `chi_square_p`: Pearson's test on `chi_square_bins`, with bins − 3
      degrees of freedom for the two fitted parameters. They are fitted to the values, not to the
      counts, so with few bins the test rejects slightly too often. It is left out below 20 values.
    - `ks`, `ks_p`; `ad`, `ad_p`: Kolmogorov-Smirnov and Anderson-Darling. The usual tables are far
      too lenient for fitted parameters, so the p-values come from 4,999 simulated normal samples,
      each fitted in turn. The least that they can be is 0.0002.
    - `log_likelihood`: the higher of two families fits better.

    Values that were rounded enough to matter have their ties spread over the step, as do the
    simulated samples. Chi-square is left out if the steps are too few to fill four bins.

    Parameters
    ----------
    values : array_like
        At least three, in any unit.
    family : str or list of str
        "normal", "lognormal" or both.
    bins : int, optional
        For the chi-square test.
    seed : int
        Of the simulated samples.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> import rcnb.reliability.fitting as fitting
    >>> tests = fitting.goodness_of_fit([2**k for k in range(12)])
    >>> (tests.ad_p < 0.05).tolist()  # the normal is rejected, and the lognormal is not
    [True, False]
    """
    sample = _sample(values)
    seed = checks.whole("seed", seed)
    lattice, rows = _rounding(sample), []
    for written in checks.listed("family", family):
        name = checks.choice("family", written, FAMILIES)
        row: dict[str, object] = {"family": name, "n": sample.size}
        scaled, step = _on_normal_scale(sample, name), 0.0
        if bins is not None or sample.size >= _FEWEST_BINS * _FEWEST_IN_BIN:
            row |= _chi_square_test(_binned(sample, name, bins, lattice))
        if lattice:
            cells = _cells(sample, name, lattice)
            scaled = spread_ties(*cells)
            step = np.mean(cells[1] - cells[0]) / unrounded_moments(*cells)[1].item()
            step = 1.2 ** round(np.log(step) / np.log(1.2))  # so that simulations are shared
        ks, ad = _distances(scaled)
        null_ks, null_ad = _null_statistics(min(sample.size, _LARGEST_SIMULATED), seed, step)
        scaled_ks, scaled_ad = _size_free(ks, ad, sample.size)
        row |= {"ks": float(ks), "ks_p": _p_value(scaled_ks, null_ks)}
        row |= {"ad": float(ad), "ad_p": _p_value(scaled_ad, null_ad)}
        rows.append(row | {"log_likelihood": fit_distribution(sample, name).logpdf(sample).sum()})
    return pd.DataFrame(rows).dropna(axis="columns")


def probability_points(values: ArrayLike) -> pd.DataFrame:
    """The sorted `value`s with Blom's plotting `probability` and its standard normal `score`."""
    sample = np.sort(_sample(values))
    probability = (np.arange(1, sample.size + 1) - 0.375) / (sample.size + 0.25)
    return pd.DataFrame(
        {"value": sample, "probability": probability, "score": special.ndtri(probability)}
    )


def _sample(values: ArrayLike) -> Array:
    sample = checks.numbers("values", values)
    if sample.ndim != 1 or sample.size < FEWEST_VALUES:
        raise ValueError(
            f"values must be a list of at least {FEWEST_VALUES} numbers, not shape {sample.shape}"
        )
    if np.ptp(sample) <= 1e-12 * np.abs(sample).max():
        raise ValueError(f"values are all {sample[0]:g}; a fit needs some scatter")
    return sample


def _on_normal_scale(sample: Array, family: str) -> Array:
    if family == "normal":
        return sample
    return np.log(checks.numbers("values", sample, above=0, hint="a lognormal is positive"))


def _rounding(sample: Array) -> Lattice | None:
    """The sample's lattice, if it is coarse enough to move a test: A² gains 0.04 n (step/s)²."""
    lattice, n = find_lattice(sample), sample.size
    matters = lattice and n * (lattice.step / sample.std()) ** 2 > min(0.1, 3 / n**0.6)
    return lattice if matters else None


def _cells(sample: Array, family: str, lattice: Lattice) -> tuple[Array, Array]:
    """The lower and upper edge of each sorted value's step, on the family's normal scale."""
    middle, half = lattice.nearest(np.sort(sample)), lattice.step / 2
    if family == "normal":
        return middle - half, middle + half
    middle = np.maximum(middle, sample.min())
    return np.log(np.maximum(middle - half, middle / 2)), np.log(middle + half)


def _binned(sample: Array, family: str, bins: int | None, lattice: Lattice | None) -> pd.DataFrame:
    most = sample.size // _FEWEST_IN_BIN
    if most < _FEWEST_BINS:
        fewest = _FEWEST_BINS * _FEWEST_IN_BIN
        raise ValueError(f"the chi-square test needs at least {fewest} values, not {sample.size}")
    if bins is None:
        bins = min(most, int(np.ceil(2 * sample.size**0.4)))
    bins = checks.whole("bins", bins, _FEWEST_BINS, most)
    fitted = fit_distribution(sample, family)
    edges, expected = fitted.ppf(np.linspace(0, 1, bins + 1)), sample.size / bins
    if lattice:
        centre, spread = (one.item() for one in unrounded_moments(*_cells(sample, family, lattice)))
        inner = np.unique(lattice.nearest_edge(edges[1:-1]))
        edges = np.concatenate([edges[:1], inner[inner > edges[0]], edges[-1:]])
        below = special.ndtr((_on_normal_scale(edges[1:-1], family) - centre) / spread)
        expected = sample.size * np.diff(below, prepend=0, append=1)
    observed = np.bincount(np.searchsorted(edges[1:-1], sample), minlength=edges.size - 1)
    return pd.DataFrame(
        {"low": edges[:-1], "high": edges[1:], "observed": observed, "expected": expected}
    )


def _chi_square_test(counts: pd.DataFrame) -> dict[str, float]:
    if len(counts) < _FEWEST_BINS:
        return {}
    statistic, p_value = stats.chisquare(counts.observed, counts.expected, ddof=_FITTED_PARAMETERS)
    dof = len(counts) - 1 - _FITTED_PARAMETERS
    return {"chi_square": statistic, "dof": dof, "chi_square_p": p_value}


def _distances(samples: Array) -> tuple[Array, Array]:
    """Kolmogorov's D and Anderson and Darling's A² from the normal fitted along the last axis."""
    n = samples.shape[-1]
    scores = stats.zscore(np.sort(samples), axis=-1, ddof=1)
    middles = (np.arange(n) + 0.5) / n
    below, above = special.log_ndtr(scores), special.log_ndtr(-scores)
    ks = np.abs(np.exp(below) - middles).max(axis=-1) + 0.5 / n
    return ks, -n - 2 * (middles * (below + above[..., ::-1])).sum(axis=-1)


def _size_free(ks: Array, ad: Array, n: int) -> tuple[Array, Array]:
    """Both statistics scaled so that their null distributions hardly depend on a large n."""
    return ks * n**0.5 + 1 / (6 * n**0.5), ad * (1 + 0.75 / n + 2.25 / n**2)


@lru_cache(maxsize=64)
def _null_statistics(n: int, seed: int, step: float = 0.0) -> tuple[Array, Array]:
    """Of normal samples, rounded to `step` standard deviations if that is not 0."""
    generator = np.random.default_rng(seed)
    samples = generator.standard_normal((_REPLICATES, n))
    if step:
        low = np.floor(np.sort(samples) / step + generator.random((_REPLICATES, 1)))
        samples = spread_ties(low, low + 1)
    return _size_free(*_distances(samples), n)


def _p_value(statistic: Array, null: Array) -> float:
    return float((1 + np.count_nonzero(null >= statistic)) / (1 + null.size))


def find_lattice(sample: Array) -> Lattice | None:
    """The coarsest lattice that the values keep to, or None.

    It is a peak of the periodogram, so the step may be any number, and it is still found where
    whole psi were converted to MPa and rounded again, or a few values are finer than the rest.
    """
    if sample.size < 4 or not (deviation := sample.std()):
        return None
    standardised = (sample - sample.mean()) / deviation
    scores, counts = np.unique(standardised.round(9), return_counts=True)
    if not 3 <= scores.size <= min(sample.size - 1, _MOST_DISTINCT):
        return None
    frequencies = np.arange(1 / _COARSEST, min(1 / _FINEST, 10 * sample.size**0.5), 0.02)
    phases = (np.outer(block, scores) for block in np.array_split(frequencies, 20))  # saves memory
    waves = np.concatenate([np.exp(2j * np.pi * phase) @ counts for phase in phases]) / sample.size
    height = np.abs(waves)
    is_peak = (height[1:-1] > 0.6) & (height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:])
    for at in np.flatnonzero(is_peak) + 1:
        nodes = np.round(scores * frequencies[at] - np.angle(waves[at]) / (2 * np.pi))
        starts = np.flatnonzero(np.diff(nodes, prepend=-np.inf))
        # Rounding leaves one value at each node; humps leave many.
        commonest = np.maximum.reduceat(counts, starts).sum()
        if starts.size >= 3 and sample.size - commonest <= sample.size // 20:
            step, origin = np.polyfit(nodes, scores, 1, w=counts**0.5) * deviation
            return Lattice(float(origin + sample.mean()), float(step))
    return None


def unrounded_moments(low: Array, high: Array) -> tuple[Array, Array]:
    """The mean and deviation before rounding (Sheppard), from cells along the last axis."""
    middle, excess = (low + high) / 2, np.mean((high - low) ** 2, axis=-1, keepdims=True) / 12
    variance = np.maximum(middle.var(axis=-1, ddof=1, keepdims=True) - excess, excess / 4)
    return middle.mean(axis=-1, keepdims=True), np.sqrt(variance)


def spread_ties(low: Array, high: Array) -> Array:
    """Standard scores in which tied values are spread over their cell, as the fitted normal is.

    `low` and `high` are the edges of each value's cell, sorted along the last axis.
    """
    place = np.arange(low.shape[-1])
    opens, closes = np.diff(low, prepend=-np.inf) > 0, np.diff(low, append=np.inf) > 0
    first = np.maximum.accumulate(np.where(opens, place, 0), axis=-1)
    last = np.minimum.accumulate(np.where(closes, place, place[-1])[..., ::-1], axis=-1)[..., ::-1]
    fraction = (place - first + 0.5) / (last - first + 1)
    mean, deviation = unrounded_moments(low, high)
    low, high = (low - mean) / deviation, (high - mean) / deviation
    side = np.where(low > 0, -1, 1)  # the lower tail keeps its digits
    tail = (1 - fraction) * special.ndtr(side * low) + fraction * special.ndtr(side * high)
    return np.clip(side * special.ndtri(tail), low, high)
