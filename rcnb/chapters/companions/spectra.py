"""Earthquake demand on a single oscillator: spectra, ductility reduction and pinching.

Equation and table numbers are those of Goel, Liao and Naaman, in the Persian translation of
Salehin and Omranian. Periods are in seconds, lengths in metres and accelerations in g.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import g

from rcnb import checks
from rcnb.checks import Array

__all__ = [
    "c2_factor",
    "ductility_reduction",
    "energy_factor",
    "spectral_acceleration",
    "yield_coefficient",
    "yield_period",
]

_CORNER_PERIOD = 0.57


def spectral_acceleration(
    period: ArrayLike,
    *,
    sds: float = 1.0,
    sd1: float = 0.6,
    sa_min: float = 0.3,
    ramp: bool = False,
) -> Array:
    """Design acceleration (g): the lesser of `sds` and `sd1` / period, and at least `sa_min`.

    This is ASCE 7-05's base-shear coefficient without its R / I. `ramp=True` with `sa_min=0` gives
    that standard's response spectrum, which starts from 0.4 `sds`. The steeper fall beyond the
    long-period transition is left out, which errs on the safe side.
    """
    t = checked_period(period)
    sds = checks.number("sds", sds, above=0, high=5, unit="g")
    sd1 = checks.number("sd1", sd1, above=0, high=5, unit="g")
    sa_min = checks.number("sa_min", sa_min, 0, sds, unit="g", hint="it cannot exceed sds")
    sa = np.minimum(sds, sd1 / t)
    if ramp:
        sa = np.minimum(sa, sds * (0.4 + 0.6 * t / (0.2 * sd1 / sds)))
    return np.maximum(sa, sa_min)


def ductility_reduction(period: ArrayLike, ductility: ArrayLike) -> Array:
    """Newmark and Hall's Rμ: elastic strength over that needed at a `ductility` (Table 2-2).

    The ductility is at most 10, which keeps the table's branches in their order.
    """
    t = checked_period(period)
    mu = checks.numbers("ductility", ductility, 1, 10)
    equal_energy = np.sqrt(2 * mu - 1)
    rising = equal_energy * (_CORNER_PERIOD / (4 * t)) ** (-2.513 * np.log10(equal_energy))
    return np.select(
        [t < _CORNER_PERIOD / 10, t < _CORNER_PERIOD / 4],
        [np.ones_like(rising), rising],
        np.clip(mu * t / _CORNER_PERIOD, equal_energy, mu),
    )


def energy_factor(period: ArrayLike, ductility: ArrayLike) -> Array:
    """γ = (2μ − 1) / Rμ²: the yielding oscillator's energy over the elastic one's (2-3)."""
    reduction = ductility_reduction(period, ductility)
    return (2 * np.asarray(ductility, dtype=float) - 1) / reduction**2


def c2_factor(period: ArrayLike, force_reduction: float = 4.0) -> Array:
    """How much further a degrading system drifts than an elastic-plastic one (Table 2-3), ≥ 1.

    The table starts at 0.2 s. It has one row for a `force_reduction` R of 2 and one for 3 to 6.
    """
    hint = "the fit of C2 starts at 0.2 s; for a stiffer frame give c2 yourself"
    t = checks.numbers("period", period, 0.2, 20, unit="s", hint=hint)
    r = checks.number("force_reduction", force_reduction)
    if r == 2:
        fitted = np.where(t < 0.4, 2.5 - 6.5 * (t - 0.2), 1.1 - 0.077 * (t - 0.4))
    elif 3 <= r <= 6:
        fitted = np.select(
            [t < 0.4, t < 0.8],
            [3 - 7.5 * (t - 0.2), 1.5 - (t - 0.4)],
            1.1 - 0.045 * (t - 0.8),
        )
    else:
        raise ValueError(f"force_reduction must be 2, or from 3 to 6, not {r:g}")
    return np.maximum(fitted, 1.0)


def yield_coefficient(yield_displacement: ArrayLike, period: ArrayLike) -> Array:
    """Cy = Vy / W of an oscillator that yields at `yield_displacement` (m) (1-1 and 1-3)."""
    return 4 * np.pi**2 * _displacement(yield_displacement) / (checked_period(period) ** 2 * g)


def yield_period(yield_displacement: ArrayLike, v_over_w: ArrayLike) -> Array:
    """The period (s) of an oscillator that yields at `yield_displacement` (m) and Vy / W (1-2)."""
    strength = checks.numbers("v_over_w", v_over_w, above=0)
    return 2 * np.pi * np.sqrt(_displacement(yield_displacement) / (strength * g))


def checked_period(period: ArrayLike) -> Array:
    """Periods within the range that the spectra cover."""
    return checks.numbers("period", period, 0.01, 20, unit="s")


def _displacement(value: ArrayLike) -> Array:
    return checks.numbers("yield_displacement", value, above=0, high=10, unit="m")
