"""The factors that a calibration may move: their bounds, and whether the designs can fix them."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from rcnb import checks
from rcnb.chapters.calibration.designs import Designs
from rcnb.checks import Array
from rcnb.concrete.codes import CODES, Code
from rcnb.concrete.loads import LOADS
from rcnb.concrete.rules.factors import code_factors, with_factors
from rcnb.concrete.rules.variants import describe_variant

_PHI_BOUNDS, _LOAD_BOUNDS = (0.2, 1.0), (1.0, 3.0)
_FELT = 0.005  # per cent of load for one per cent of factor, as a weighted rms
_WHOLE_RESISTANCE = [{"phi_c", "phi_s"}, {"phi_c", "phi_y"}, {"phi_compression", "phi_tension"}]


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
            near = np.unique((np.array([np.floor(value / step), np.ceil(value / step)])) * step)
            options.append([one for one in near.round(10) if low <= one <= high])
            if not options[-1]:
                raise ValueError(f"step={step:g} leaves {name} no value from {low:g} to {high:g}")
        return np.array(list(product(*options)))

    def doubt(self, designs: Designs, values: Array) -> str:
        """Why the designs cannot fix the factors near these values; empty if they can."""
        windy = (designs.weights * designs.inputs.wind_to_dead).any()
        free = set(self.names)
        if free >= set(LOADS[: 2 + windy]) and any(free >= whole for whole in _WHOLE_RESISTANCE):
            return (
                "free holds both the load and the resistance factors, and scaling them all "
                "together gives much the same designs; hold one of them fixed"
            )
        here = designs.dead_load(self.code_at(values))
        nudged = values * (1 - 1e-5 * np.eye(len(values)))
        slopes = [np.log(designs.dead_load(self.code_at(one)) / here) / 1e-5 for one in nudged]
        weighted = np.array(slopes) * np.sqrt(designs.weights)
        names = np.array(self.names)
        if (unfelt := np.linalg.norm(weighted, axis=1) < _FELT).any():
            return (
                f"the designs do not feel {' or '.join(names[unfelt])}; "
                "add designs that it governs, or take it out of free"
            )
        squares, directions = np.linalg.eigh(weighted @ weighted.T)
        if (flat := squares < _FELT**2).any():
            tangled = names[np.linalg.norm(directions[:, flat], axis=1) > 0.05]
            return (
                f"the designs cannot tell {' and '.join(tangled)} apart; hold one of them fixed, "
                "or vary the eccentricity, steel and load ratios more"
            )
        return ""


def resistance_factors(code: Code) -> list[str]:
    """The factors by which a code, or the one that it varies, reduces a tied column's strength."""
    base = CODES.get(describe_variant(code.name)[0], code)
    factors = code_factors(base)
    return [name for name in factors if factors[name] != 1 and name not in (*LOADS, "phi_spiral")]


def free_factors(code: Code, free: Any, bounds: Mapping[str, Any] | None) -> FreeFactors:
    """Check the user's choice of factors and bounds."""
    factors = code_factors(code)
    names = [checks.choice("free", name, factors) for name in checks.listed("free", free)]
    if len(set(names)) < len(names):
        raise ValueError(f"free must name each factor once, not {names}")
    if not isinstance(bounds, Mapping | None):
        raise ValueError(f"bounds must be a dict such as {{'phi_c': (0.4, 0.7)}}, not {bounds!r}")
    limits: dict[str, Any] = {one: _LOAD_BOUNDS if one in LOADS else _PHI_BOUNDS for one in names}
    for key, given in (bounds or {}).items():
        name = checks.choice("each key of bounds", key, names)
        most = np.inf if name in LOADS else 1.5
        pair = checks.numbers(f"bounds of {name}", given, above=0, high=most)
        if pair.shape != (2,) or pair[0] >= pair[1]:
            raise ValueError(f"bounds of {name} must be a rising pair (low, high), not {given!r}")
        limits[name] = pair
    low, high = np.array(list(limits.values())).T
    return FreeFactors(code, names, np.array([factors[name] for name in names]), low, high)
