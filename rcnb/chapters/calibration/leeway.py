"""How firmly a calibration fixes its factors, from the slopes of β at the optimum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from rcnb.chapters.calibration.free_factors import FreeFactors
from rcnb.checks import Array

_AS_GOOD = 0.01  # a rise in the rms of β − target that no committee would mind
_NUDGE = 1e-3


@dataclass(frozen=True, eq=False)
class Optimum:
    """Each design's β − target (`gaps`) at the fitted `values`, and its `slopes` in each factor."""

    factors: FreeFactors
    values: Array
    gaps: Array
    slopes: Array

    @classmethod
    def at(cls, factors: FreeFactors, values: Array, gaps: Callable[[Array], Array]) -> "Optimum":
        here = gaps(values)
        slopes = [(here - gaps(values - step)) / _NUDGE for step in _NUDGE * np.eye(len(values))]
        return cls(factors, values, here, np.array(slopes).T)

    def refit(self, weights: Array) -> Array:
        """One Gauss-Newton step towards the optimum under these weights, within the bounds."""
        root = np.sqrt(weights / weights.sum())
        room = self.factors.low - self.values, self.factors.high - self.values
        step = lsq_linear(self.slopes * root[:, None], -self.gaps * root, room, method="bvls")
        return self.values + step.x

    def leeway(self, weights: Array, errors: Array) -> dict[str, Array]:
        """The range of each factor that fits nearly as well, and its error from those of β.

        With slopes J, moving factor k by d and refitting the others raises the mean square by
        d² / (JᵀWJ)⁻¹ₖₖ. The designs share their random numbers, so their errors are added in full.
        A factor that a bound holds is fixed by that bound, and has no leeway.
        """
        low, high = self.factors.low, self.factors.high
        free = (self.values > low) & (self.values < high)
        weighted = self.slopes[:, free].T * weights
        curvature = weighted @ self.slopes[:, free]
        inverse = np.linalg.inv(curvature + 1e-12 * np.eye(free.sum()))
        rms = np.sqrt(weights @ self.gaps**2)
        reach, error = np.zeros((2, len(free)))
        reach[free] = np.sqrt(((rms + _AS_GOOD) ** 2 - rms**2) * inverse.diagonal())
        error[free] = np.abs(inverse @ weighted) @ errors
        return {
            "flat_low": np.maximum(self.values - reach, low),
            "flat_high": np.minimum(self.values + reach, high),
            "sampling_error": error,
        }
