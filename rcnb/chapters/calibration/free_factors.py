"""The factors that a calibration may move: their bounds, and how firmly the designs fix them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import lsq_linear

from rcnb import checks
from rcnb.chapters.calibration.designs import Designs
from rcnb.checks import Array, OneOrMany
from rcnb.concrete.codes import CODES, Code, code_factors, describe_variant, with_factors
from rcnb.concrete.loads import LOADS

_PHI_BOUNDS, _LOAD_BOUNDS = (0.2, 1.0), (1.0, 3.0)
_LEAST_EFFECT = 0.005  # per cent of load for one per cent of a factor, as a weighted rms
_WHOLE_RESISTANCE = [{"phi_c", "phi_s"}, {"phi_c", "phi_y"}, {"phi_compression", "phi_tension"}]
_NEAR_OPTIMAL = 0.01  # the rise in the rms of β − target that bounds the near-optimal range
_DIFFERENCE = 1e-3  # the step in a factor from which the slope of β is found

Bounds = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class FreeFactors:
    """Some factors of a code, with their values in it and their bounds."""

    code: Code
    names: list[str]
    before: Array
    low: Array
    high: Array

    def code_at(self, values: Array) -> Code:
        return with_factors(self.code, dict(zip(self.names, values.tolist(), strict=True)))

    def multiples_near(self, values: Array, step: float) -> Array:
        """Every way to round each factor down or up to a multiple of `step`, within its bounds."""
        options = []
        for name, value, low, high in zip(self.names, values, self.low, self.high, strict=True):
            near = step * np.unique([np.floor(value / step), np.ceil(value / step)])
            options.append([one for one in near.round(10) if low <= one <= high])
            if not options[-1]:
                raise ValueError(f"step={step:g} leaves {name} no value from {low:g} to {high:g}")
        return np.array(list(product(*options)))

    def why_undetermined(self, designs: Designs, values: Array) -> str:
        """Why the designs cannot fix the factors near these values; empty if they can.

        Each factor, and each combination of factors, must change the load that the code allows.
        """
        windy = (designs.weights * designs.inputs.wind_to_dead).any()
        free = set(self.names)
        if free >= set(LOADS[: 2 + windy]) and any(free >= whole for whole in _WHOLE_RESISTANCE):
            return (
                "free holds both the load and the resistance factors, and scaling them all "
                "together gives much the same designs; hold one of them fixed"
            )
        here = designs.dead_load(self.code_at(values))
        lower = values * (1 - 1e-5 * np.eye(len(values)))
        slopes = [np.log(designs.dead_load(self.code_at(one)) / here) / 1e-5 for one in lower]
        weighted, names = np.array(slopes) * np.sqrt(designs.weights), np.array(self.names)
        if (idle := np.linalg.norm(weighted, axis=1) < _LEAST_EFFECT).any():
            return (
                f"the designs do not feel {' or '.join(names[idle])}; "
                "add designs that it governs, or take it out of free"
            )
        squares, directions = np.linalg.eigh(weighted @ weighted.T)
        if (flat := squares < _LEAST_EFFECT**2).any():
            alike = names[np.linalg.norm(directions[:, flat], axis=1) > 0.05]
            return (
                f"the designs cannot tell {' and '.join(alike)} apart; hold one of them fixed, "
                "or vary the eccentricity, steel and load ratios more"
            )
        return ""


def resistance_factors(code: Code) -> list[str]:
    """The factors by which a code, or the one that it varies, reduces a tied column's strength."""
    base = CODES.get(describe_variant(code.name)[0], code)
    factors = code_factors(base)
    return [name for name in factors if factors[name] != 1 and name not in (*LOADS, "phi_spiral")]


def free_factors(code: Code, free: OneOrMany[str], bounds: Bounds | None) -> FreeFactors:
    """Check the user's choice of factors and bounds."""
    factors = code_factors(code)
    names = [checks.choice("free", name, factors) for name in checks.listed("free", free)]
    if len(set(names)) < len(names):
        raise ValueError(f"free must name each factor once, not {names}")
    if not isinstance(bounds, Mapping | None):
        raise ValueError(f"bounds must be a dict such as {{'phi_c': (0.4, 0.7)}}, not {bounds!r}")
    limits = {one: _LOAD_BOUNDS if one in LOADS else _PHI_BOUNDS for one in names}
    for key, given in (bounds or {}).items():
        name = checks.choice("each key of bounds", key, names)
        most = np.inf if name in LOADS else 1.5
        pair = checks.numbers(f"bounds of {name}", given, above=0, high=most)
        if pair.shape != (2,) or pair[0] >= pair[1]:
            raise ValueError(f"bounds of {name} must be a rising pair (low, high), not {given!r}")
        limits[name] = pair[0], pair[1]
    low, high = np.array(list(limits.values())).T
    return FreeFactors(code, names, np.array([factors[name] for name in names]), low, high)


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
        lower = np.array([gaps(values - step) for step in _DIFFERENCE * np.eye(len(values))])
        return cls(factors, values, here, (here - lower).T / _DIFFERENCE)

    def refit(self, weights: Array) -> Array:
        """One Gauss-Newton step towards the optimum under these weights, within the bounds."""
        root = np.sqrt(weights / weights.sum())
        room = self.factors.low - self.values, self.factors.high - self.values
        step = lsq_linear(self.slopes * root[:, None], -self.gaps * root, room, method="bvls")
        return self.values + step.x

    def near_optimal_range(self, weights: Array, errors: Array) -> dict[str, Array]:
        """The range of each factor that fits nearly as well, and its error from those of β.

        With slopes J, moving factor k by d and refitting the others raises the mean square by
        d² / (JᵀWJ)⁻¹ₖₖ. The designs share their random numbers, so their errors are added in full.
        A factor that a bound holds is fixed by that bound, and has no range.
        """
        low, high = self.factors.low, self.factors.high
        free = (self.values > low) & (self.values < high)
        weighted = self.slopes[:, free].T * weights
        curvature = weighted @ self.slopes[:, free]
        inverse = np.linalg.inv(curvature + 1e-12 * np.eye(free.sum()))
        rms = np.sqrt(weights @ self.gaps**2)
        reach, error = np.zeros((2, len(free)))
        reach[free] = np.sqrt(((rms + _NEAR_OPTIMAL) ** 2 - rms**2) * inverse.diagonal())
        error[free] = np.abs(inverse @ weighted) @ errors
        low, high = np.maximum(self.values - reach, low), np.minimum(self.values + reach, high)
        return {"flat_low": low, "flat_high": high, "sampling_error": error}
