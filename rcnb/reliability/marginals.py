"""Distributions of single variables, each as a map from a standard normal value.

Every method works in standard normal space, so all that it asks of a variable is `from_normal`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rcnb import checks
from rcnb.checks import Array, Floats, Index
from rcnb.reliability.scipy_marginals import ScipyMarginal, as_frozen

FAMILIES = ("normal", "lognormal", "gumbel", "gamma")
FARTHEST = 37.0  # Φ(−z) underflows just beyond this
_LOG_LIMIT = np.log(1e6)  # a `LogStudent` stops at a million times its median, or a millionth


def pick(parameter: Floats, cases: Index) -> Floats:
    """A parameter's values for `cases`; one that all cases share stays a plain number."""
    return np.asarray(parameter)[cases] if np.ndim(parameter) else parameter


def gumbel_parameters(mean: Floats, std: Floats) -> tuple[Floats, Floats]:
    """The mode and scale of the Gumbel distribution with these moments."""
    scale = std * np.sqrt(6) / np.pi
    return mean - np.euler_gamma * scale, scale


@dataclass(frozen=True)
class Marginal:
    """A distribution given by its mean and standard deviation: numbers, or one value a case."""

    family: str
    mean: Floats
    std: Floats

    def of(self, cases: Index) -> Marginal:
        """The same distribution for some of the cases."""
        return Marginal(self.family, pick(self.mean, cases), pick(self.std, cases))

    def from_normal(self, z: Floats) -> Array:
        """The value F⁻¹(Φ(z)), which is exceeded as often as the standard normal value z."""
        z = np.asarray(z)
        if self.family == "normal":
            return self.mean + self.std * z
        if self.family == "lognormal":
            variance = np.log1p((self.std / self.mean) ** 2)
            return self.mean * np.exp(np.sqrt(variance) * z - variance / 2)
        if self.family == "gumbel":
            mode, scale = gumbel_parameters(self.mean, self.std)
            return mode + scale * _standard_gumbel(z)
        shape = (self.mean / self.std) ** 2
        z = z.clip(-FARTHEST, FARTHEST)
        if np.ndim(shape):
            return self.mean / shape * _standard_gamma(shape, z)
        return self.mean / shape * np.exp(_log_gamma_table(float(shape))(z))


@dataclass(frozen=True)
class LogStudent:
    """ln x = ln `median` + `scale` T + `sigma` Z. The tails are too long for a finite mean.

    T is Student's variable with `dof` degrees of freedom, and Z an independent standard normal one.
    """

    median: float
    scale: float
    dof: float
    sigma: float = 0.0
    mean = std = np.inf

    def of(self, cases: Index) -> LogStudent:
        return self

    def from_normal(self, z: Floats) -> Array:
        distance = _student_table(self.scale, self.dof, self.sigma)(np.abs(z))
        return self.median * np.exp(np.copysign(distance, z))


@dataclass(frozen=True)
class WeightedQuantiles:
    """Each quantile is a weighted sum of those of several `laws`, one of them a `LogStudent`.

    This interpolates between distributions that have no mean or cov to interpolate.
    """

    laws: tuple[Marginal | LogStudent, ...]
    weights: Array  # for each law: a number, or one value a case
    mean = std = np.inf

    def of(self, cases: Index) -> WeightedQuantiles:
        return WeightedQuantiles(self.laws, np.array([pick(one, cases) for one in self.weights]))

    def from_normal(self, z: Floats) -> Array:
        pairs = zip(self.weights, self.laws, strict=True)
        return np.sum([weight * law.from_normal(z) for weight, law in pairs], axis=0)


Variable = Marginal | ScipyMarginal | LogStudent | WeightedQuantiles


def marginal(family: str, mean: ArrayLike, cov: ArrayLike) -> Marginal:
    """A distribution of one of `FAMILIES`. The standard deviation is cov × |mean|."""
    family = checks.choice("distribution", family, FAMILIES)
    positive = family in ("lognormal", "gamma")
    mean = checks.numbers(f"mean of a {family} variable", mean, above=0 if positive else None)
    cov = checks.numbers("cov", cov, 0)
    if ((mean == 0) & (cov > 0)).any():
        raise ValueError("mean must not be 0 with a cov; use a scipy.stats distribution instead")
    if not cov.any():
        family = "normal"
    elif family == "gamma":
        checks.numbers("cov of a gamma variable", cov, above=0)
    return Marginal(family, mean[()], np.abs(mean) * cov)


def normal(mean: float, cov: float) -> Marginal:
    """A normal variable, such as a dead load.

    Parameters
    ----------
    mean : float
        In the variable's own unit. For a mean of 0, use `scipy.stats.norm`.
    cov : float
        The coefficient of variation: the standard deviation over |mean|. 0 gives a constant.

    Returns
    -------
    Marginal
        A variable for `form` and the other methods. Its `from_normal(z)` is the value that is
        exceeded as often as the standard normal value z.

    Examples
    --------
    >>> import rcnb
    >>> print(rcnb.normal(100, 0.1).from_normal(2))
    120.0
    """
    return marginal("normal", mean, cov)


def lognormal(mean: float, cov: float) -> Marginal:
    """A lognormal variable, such as a yield stress. Its logarithm has the variance ln(1 + cov²).

    Parameters
    ----------
    mean : float
        Above 0, in the variable's own unit. It is not the mean of the logarithm.
    cov : float
        The standard deviation over the mean. 0 gives a constant.

    Returns
    -------
    Marginal
        A variable for `form` and the other methods; see `normal`.

    Examples
    --------
    >>> import rcnb
    >>> print(rcnb.lognormal(470, 0.1).from_normal(-1.645).round())  # the 5 % fractile
    397.0
    """
    return marginal("lognormal", mean, cov)


def gumbel(mean: float, cov: float) -> Marginal:
    """A Gumbel (type I, largest value) variable, such as the greatest live load in 50 years.

    F(x) = exp(−exp(−(x − u)/a)), with a = √6 σ/π and u = mean − 0.5772 a.

    Parameters
    ----------
    mean : float
        In the variable's own unit; not 0.
    cov : float
        The standard deviation σ over |mean|. 0 gives a constant.

    Returns
    -------
    Marginal
        A variable for `form` and the other methods; see `normal`.

    Examples
    --------
    >>> import rcnb
    >>> print(rcnb.gumbel(1, 0.25).from_normal(3).round(2))  # a normal one would reach 1.75
    2.18
    """
    return marginal("gumbel", mean, cov)


def gamma(mean: float, cov: float) -> Marginal:
    """A gamma variable of shape 1/cov², such as the live load at any time.

    Parameters
    ----------
    mean : float
        Above 0, in the variable's own unit.
    cov : float
        The standard deviation over the mean. 0 gives a constant.

    Returns
    -------
    Marginal
        A variable for `form` and the other methods; see `normal`.

    Examples
    --------
    >>> import rcnb
    >>> print(rcnb.gamma(0.24, 0.5).from_normal(0).round(2))  # the median
    0.22
    """
    return marginal("gamma", mean, cov)


def as_variable(name: str, value: object) -> Variable:
    """One of rcnb's own distributions, a continuous one of SciPy's, or a number as a constant."""
    if isinstance(value, Variable):
        variable = value
    elif isinstance(value, int | float | np.number):
        variable = Marginal("normal", checks.number(f"variable {name}", value), 0.0)
    else:
        variable = _from_scipy(name, value)
    median = variable.from_normal(0.0)
    if np.ndim(median) or not np.isfinite(median):
        raise ValueError(f"variable {name} must have one valid value for each of its parameters")
    return variable


def _from_scipy(name: str, value: object) -> Variable:
    from scipy import stats  # slow to import, but whoever made `value` has paid for that

    frozen = as_frozen(name, value)
    if frozen is None:
        raise ValueError(
            f"variable {name} must be a number, a continuous scipy.stats distribution such as "
            f"stats.norm(5, 1), or one such as rcnb.normal(5, 0.2), not {value!r}"
        )
    if np.ndim(frozen.support()[0]):
        raise ValueError(f"variable {name} must have one valid value for each of its parameters")
    if isinstance(getattr(value, "dist", value), type(stats.norm) | stats.Normal):
        return Marginal("normal", frozen.mean(), frozen.std())  # quicker, and exact however far out
    return ScipyMarginal(frozen)


def _standard_gumbel(z: Array) -> Array:
    if not z.size or np.abs(z).max() <= FARTHEST:
        return _gumbel_table()(z)
    # Far out −ln Φ(z) equals Φ(−z), of which only the logarithm is representable.
    far = np.where(z > 0, -special.log_ndtr(-z), -np.log(-special.log_ndtr(-np.abs(z))))
    return np.where(np.abs(z) <= FARTHEST, _gumbel_table()(z.clip(-FARTHEST, FARTHEST)), far)


def _standard_gamma(shape: Floats, z: Array) -> Array:
    tail = special.ndtr(-np.abs(z))
    return np.where(z < 0, special.gammaincinv(shape, tail), special.gammainccinv(shape, tail))


@lru_cache
def _gumbel_table() -> Callable[[Array], Array]:
    """Quicker than the formula, and within 1e-11 of it."""
    return _tabulated(lambda z: -np.log(-special.log_ndtr(z)), 128)


@lru_cache(maxsize=64)
def _log_gamma_table(shape: float) -> Callable[[Array], Array]:
    """The exact quantile is too slow to sample with; this table is within 1e-7 of it."""
    return _tabulated(lambda z: np.log(np.maximum(_standard_gamma(shape, z), 1e-300)), 32)


@lru_cache(maxsize=64)
def _student_table(scale: float, dof: float, sigma: float) -> Callable[[Array], Array]:
    """The value of `scale` T + `sigma` Z that is exceeded as often as a standard normal z ≥ 0.

    T is a normal variable over √W, where `dof` × W is chi-square. For a given W the sum is normal,
    so its tail is an average of normal tails. That tail is tabulated, and read backwards.
    """
    from scipy.interpolate import CubicSpline  # slow to import

    width = np.sqrt(2 / dof)  # of the distribution of ln W
    lowest = -np.log1p((_LOG_LIMIT / scale) ** 2 / dof) - 30 * width
    log_w = np.arange(lowest, 10 * width, width / 4)
    log_weights = special.log_softmax(dof / 2 * (log_w - np.exp(log_w)))
    deviations, unit = np.hypot(scale * np.exp(-log_w / 2), sigma), np.hypot(scale, sigma)
    steps = np.linspace(0, np.arcsinh(_LOG_LIMIT / unit), 400)  # sinh spreads them out far away
    log_tails = special.log_ndtr(-unit * np.sinh(steps)[:, None] / deviations)
    scores = -special.ndtri_exp(special.logsumexp(log_weights + log_tails, axis=1))
    spline = CubicSpline(scores, steps)
    return lambda z: unit * np.sinh(spline(np.minimum(z, scores[-1])))


def _tabulated(function: Callable[[Array], Array], steps: int) -> Callable[[Array], Array]:
    """`function` within ±FARTHEST, as a cubic through the nearest four of `steps` points a unit."""
    half = int(FARTHEST * steps)
    values = function(np.arange(-half - 1, half + 3) / steps)
    before, start, end = values[:-3], values[1:-2], values[2:-1]
    square, cube = (before + end) / 2 - start, np.diff(values, 3) / 6
    slope = end - start - square - cube

    def interpolate(z: Array) -> Array:
        place = z * steps + half
        with np.errstate(invalid="ignore"):  # a NaN stays one
            row = place.astype(np.intp)
        place -= row
        value = cube.take(row, mode="clip")
        for coefficients in (square, slope, start):
            value *= place
            value += coefficients.take(row, mode="clip")
        return value

    return interpolate
