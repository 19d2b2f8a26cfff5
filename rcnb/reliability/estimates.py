"""From counted or weighted failures to β, with its standard error."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rcnb.checks import Array, Floats, Index, Mask

TARGET_ERROR = 0.005
UNSETTLED = (
    "the estimate did not settle: too few samples carry its weight; use more, or Monte Carlo"
)


@dataclass(frozen=True)
class Estimate:
    """One value a case. `beta_error` is a standard error; it is infinite when `beta` is."""

    beta: Array
    pf: Array
    beta_error: Array
    samples: Index
    failures: Index
    status: list[str]  # "ok", or why the sample cannot give an index


def counted(failures: Index, samples: int) -> Estimate:
    """Monte Carlo's estimate: pf = failures / samples, with the variance pf (1 − pf) / samples."""
    pf = failures / samples
    beta = -special.ndtri(pf)
    with np.errstate(all="ignore"):
        error = _beta_error(beta, np.log(pf * (1 - pf) / samples) / 2)
    _, most = binomial_interval(0, samples)
    none_failed = f"no failure in {samples} samples: pf < {most:.2e} (95 %)"
    all_failed = f"all {samples} samples failed: pf > {1 - most:.6f} (95 %)"
    status = np.select([pf == 0, pf == 1], [none_failed, all_failed], "ok")
    return Estimate(beta, pf, error, np.full(len(failures), samples), failures, status.tolist())


def binomial_interval(failures: ArrayLike, samples: ArrayLike) -> tuple[Floats, Floats]:
    """The exact (Clopper-Pearson) 95 % interval of pf; one-sided if none or all failed."""
    failures, survivals = np.asarray(failures), np.subtract(samples, failures)
    tail = np.where((failures == 0) | (survivals == 0), 0.05, 0.025)
    low = np.where(failures == 0, 0.0, special.betaincinv(failures, survivals + 1, tail))
    high = np.where(survivals == 0, 1.0, special.betaincinv(failures + 1, survivals, 1 - tail))
    return (low, high) if low.ndim else (float(low), float(high))


@dataclass(frozen=True)
class Tally:
    """Importance sampling's estimate, as running sums: pf is the mean weight of each case.

    A safe sample weighs 0. Weights come multiplied by e^shift, which keeps them near 1 however
    small the probability is.
    """

    shift: Array
    sums: Array  # of the weights and of their squares
    hits: Index
    samples: Index

    @staticmethod
    def empty(shift: Array) -> "Tally":
        return Tally(shift, np.zeros((2, len(shift))), *np.zeros((2, len(shift)), np.intp))

    def add(self, rows: Index, weights: Array, samples: int) -> None:
        """Count `samples` more for each row. Those that weigh 0 may be left out of `weights`."""
        self.sums[:, rows] += weights.sum(axis=1), (weights * weights).sum(axis=1)
        self.hits[rows] += np.count_nonzero(weights, axis=1)
        self.samples[rows] += samples

    def settled(self, target_error: Floats) -> Mask:
        """Whether β has reached this standard error, with weights even enough to believe it."""
        beta, error = self._index()
        return (error <= target_error) & ~self._degenerate(beta)

    def estimate(
        self, side: Array, open_ended: bool = False, target_error: Floats = TARGET_ERROR
    ) -> Estimate:
        """`side` is 1 where the weights are those of failure, and −1 where they are of survival.

        An `open_ended` sample was to reach `target_error`, and is unsettled if it fell far short.
        """
        beta, error = self._index()
        fell_short = open_ended & (error > np.maximum(2 * target_error, 0.01 * np.abs(beta)))
        status = np.where(fell_short | self._degenerate(beta) | np.isinf(error), UNSETTLED, "ok")
        status = np.where(self.hits > 0, status, "no sample crossed the limit state")
        failures = np.where(side > 0, self.hits, self.samples - self.hits)
        beta = side * beta
        return Estimate(beta, special.ndtr(-beta), error, self.samples, failures, status.tolist())

    def _index(self) -> tuple[Array, Array]:
        mean, square = self.sums / self.samples
        with np.errstate(all="ignore"):
            beta = -special.ndtri_exp(np.minimum(np.log(mean) - self.shift, 0))
            log_error = np.log((square - mean**2) / (self.samples - 1)) / 2 - self.shift
            return beta, _beta_error(beta, log_error)

    def _degenerate(self, beta: Array) -> Mask:
        """Whether so few samples carry the weight that their scatter understates the error.

        The more uneven the weights, the likelier that a still heavier one has not yet been drawn.
        """
        with np.errstate(all="ignore"):
            effective = self.sums[0] ** 2 / self.sums[1]
            unevenness = self.hits / effective / plane_unevenness(beta)
        return ~(effective >= np.clip(8 * unevenness**2, 8, 400))


def plane_unevenness(beta: Floats) -> Floats:
    """About the mean square of the failures' weights over their squared mean, if g is linear."""
    return 1 + np.abs(beta) / 1.6


def _beta_error(beta: Array, log_pf_error: Array) -> Array:
    """The standard error of pf over the normal density at β."""
    error = np.sqrt(2 * np.pi) * np.exp(log_pf_error + beta**2 / 2)
    return np.where(np.isfinite(error), error, np.inf)
