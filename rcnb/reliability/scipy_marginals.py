"""SciPy's continuous distributions, of either generation, as maps from a standard normal value."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from rcnb.checks import Array, Floats, Index

if TYPE_CHECKING:
    from scipy.stats.distributions import rv_frozen

_FAR = 4.5  # standard deviations; up to here, 1 − p still has ten digits
_RENAMED = {"ppf": "icdf", "isf": "iccdf", "sf": "ccdf", "std": "standard_deviation"}
_ALIKE = ("cdf", "pdf", "logpdf", "mean", "median", "support")


def as_frozen(name: str, value: Any) -> rv_frozen | None:
    """`value` with the methods of a frozen distribution, or None if it is not SciPy's."""
    from scipy import stats  # slow to import, but whoever made `value` has paid for that

    family = getattr(value, "dist", value)
    is_new = hasattr(value, "iccdf") and not isinstance(value, type)
    # The newer kind has no public class. A discrete one has an infinite density at any quantile.
    is_discrete = is_new and np.isinf(value.pdf(value.icdf(1 / np.pi))).any()
    if is_discrete or isinstance(family, stats.rv_discrete):
        raise ValueError(
            f"variable {name} is discrete, and must be continuous; pass stats.uniform() instead, "
            "turn it into the discrete value within limit_state, and use a sampling method"
        )
    if isinstance(value, stats.rv_continuous):
        if value.numargs:
            raise ValueError(f"variable {name} must be given its parameters: {value.shapes}")
        return value.freeze()
    if is_new:
        names = _RENAMED | {same: same for same in _ALIKE}
        return SimpleNamespace(**{old: getattr(value, new) for old, new in names.items()})
    return value if family is not value and hasattr(family, "pdf") else None


@dataclass(frozen=True)
class ScipyMarginal:
    """A frozen `scipy.stats` distribution, with the interface of `Marginal`."""

    frozen: rv_frozen

    @cached_property
    def mean(self) -> float:
        return float(self.frozen.mean())

    @cached_property
    def std(self) -> float:
        return float(self.frozen.std())

    def of(self, cases: Index) -> ScipyMarginal:
        return self

    def from_normal(self, z: Floats) -> Array:
        z = np.asarray(z)
        values = np.full(z.shape, np.nan)
        for tail, inside in zip(self._tails, (z < 0, z >= 0), strict=True):
            if inside.any():
                values[inside] = tail.at(np.abs(z[inside]))
        return values

    @cached_property
    def _tails(self) -> tuple[_Tail, _Tail]:
        return _Tail(self.frozen, -1), _Tail(self.frozen, 1)


class _Tail:
    """One half of a distribution, taken from its own end to keep its digits.

    Some of SciPy's quantiles work from the other end, or fail. Those are noticed and replaced.
    """

    def __init__(self, frozen: rv_frozen, side: int) -> None:
        self.frozen, self.side = frozen, side
        self.quantile, self.mirrored = (frozen.isf, frozen.ppf)[::side]
        self.beyond = frozen.sf if side > 0 else frozen.cdf

    def at(self, z: Array) -> Array:
        """The values that lie z ≥ 0 standard deviations out on this side."""
        far = z > _FAR
        if not far.any() or self._table is None:
            return self._from_scipy(z)
        values = np.interp(z, *self._table, right=self.side * np.inf)
        values[~far] = self._from_scipy(z[~far])
        return values

    def _from_scipy(self, z: Array) -> Array:
        return self.quantile(special.ndtr(-z)) if self._direct else self.mirrored(special.ndtr(z))

    @cached_property
    def _direct(self) -> bool:
        z = np.array([0.1, 1.0, 3.0])
        miss = self._miss(self.quantile, special.ndtr(-z), z)
        return miss < 1e-9 or miss <= self._miss(self.mirrored, special.ndtr(z), z)

    def _miss(self, quantile: Callable[[Array], Array], probability: Array, z: Array) -> float:
        """By how many standard deviations a quantile function and the distribution disagree."""
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            try:
                miss = np.abs(special.ndtri(self.beyond(quantile(probability))) + z).max()
            except (TypeError, ValueError, RuntimeError):
                return np.inf
        return float(np.nan_to_num(miss, nan=np.inf, posinf=np.inf))

    @cached_property
    def _table(self) -> tuple[Array, Array] | None:
        """z and x along an endless tail, by integrating its density; None if SciPy's is sound."""
        z = np.array([7.0, 9.0])
        if np.isfinite(self.frozen.support()[self.side > 0]):
            return None
        if self._direct and self._miss(self.quantile, special.ndtr(-z), z) < 1e-7:
            return None
        inner, start = self._from_scipy(np.array([_FAR - 0.2, _FAR]))
        x = start + (start - inner) * np.sinh(np.linspace(0, 60, 60_000))
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            logs = self.frozen.logpdf(x)
            # Between two points, the density is taken to fall exponentially.
            areas = logs[:-1] + np.log(np.abs(np.diff(x)) * special.exprel(np.diff(logs)))
        areas = areas[np.logical_and.accumulate(np.isfinite(areas))]
        if not areas.size:
            return None
        beyond = np.logaddexp.accumulate(areas[::-1])[::-1]
        kept = beyond > beyond[-1] + 15  # the last points lack what lies past the table
        scores = -special.ndtri_exp(beyond[kept] - beyond[0] + special.log_ndtr(-_FAR))
        return (scores, x[: len(scores)]) if kept.any() else None
