"""Earthquake demand on a single oscillator: spectra, ductility reduction and pinching.

Equation and table numbers are those of Goel, Liao and Naaman, in the Persian translation of
Salehin and Omranian. Periods are in seconds, lengths in metres and accelerations in g.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import constants

from rcnb import checks
from rcnb.checks import Array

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

    Parameters
    ----------
    period : float or array
        In s, from 0.01 to 20.
    sds, sd1, sa_min : float
        The accelerations (g) at short periods and at 1 s, and the least that is taken.
    ramp : bool
        Whether it rises from 0.4 `sds` at the shortest periods.

    Returns
    -------
    array

    Examples
    --------
    >>> from rcnb.chapters.companions import spectra
    >>> spectra.spectral_acceleration([0.3, 1.0, 3.0]).tolist()
    [1.0, 0.6, 0.3]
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

    Parameters
    ----------
    period : float or array
        In s, from 0.01 to 20.
    ductility : float or array
        From 1 to 10.

    Returns
    -------
    array

    Examples
    --------
    >>> from rcnb.chapters.companions import spectra
    >>> spectra.ductility_reduction([0.02, 0.2, 1.0], ductility=5).tolist()
    [1.0, 3.0, 5.0]
    """
    t = checked_period(period)
    mu = checks.numbers("ductility", ductility, 1, 10)
    equal_energy = np.sqrt(2 * mu - 1)
    rising = equal_energy * (_CORNER_PERIOD / (4 * t)) ** (-2.513 * np.log10(equal_energy))
    longer = np.clip(mu * t / _CORNER_PERIOD, equal_energy, mu)
    return np.select([t < _CORNER_PERIOD / 10, t < _CORNER_PERIOD / 4], [1.0, rising], longer)


def energy_factor(period: ArrayLike, ductility: ArrayLike) -> Array:
    """γ = (2μ − 1) / Rμ²: the yielding oscillator's energy over the elastic one's (2-3).

    Parameters
    ----------
    period : float or array
        In s, from 0.01 to 20.
    ductility : float or array
        From 1 to 10.

    Returns
    -------
    array

    Examples
    --------
    >>> from rcnb.chapters.companions import spectra
    >>> print(spectra.energy_factor(period=1.0, ductility=4))
    0.4375
    """
    reduction = ductility_reduction(period, ductility)
    return (2 * np.asarray(ductility, dtype=float) - 1) / reduction**2


def c2_factor(period: ArrayLike, force_reduction: float = 4.0) -> Array:
    """How much further a degrading system drifts than an elastic-plastic one (Table 2-3), ≥ 1.

    The table starts at 0.2 s. It has one row for a `force_reduction` R of 2 and one for 3 to 6.

    Parameters
    ----------
    period : float or array
        In s, from 0.2 to 20.
    force_reduction : float
        2, or from 3 to 6.

    Returns
    -------
    array

    Examples
    --------
    >>> from rcnb.chapters.companions import spectra
    >>> spectra.c2_factor([0.2, 0.8, 4.0]).round(2).tolist()
    [3.0, 1.1, 1.0]
    """
    hint = "the fit of C2 starts at 0.2 s; for a stiffer frame give c2 yourself"
    t = checks.numbers("period", period, 0.2, 20, unit="s", hint=hint)
    r = checks.number("force_reduction", force_reduction)
    if r == 2:
        fitted = np.where(t < 0.4, 2.5 - 6.5 * (t - 0.2), 1.1 - 0.077 * (t - 0.4))
    elif 3 <= r <= 6:
        fitted = np.interp(t, [0.2, 0.4, 0.8], [3, 1.5, 1.1]) - 0.045 * np.maximum(t - 0.8, 0)
    else:
        raise ValueError(f"force_reduction must be 2, or from 3 to 6, not {r:g}")
    return np.maximum(fitted, 1.0)


def yield_coefficient(yield_displacement: ArrayLike, period: ArrayLike) -> Array:
    """Cy = Vy / W of an oscillator that yields at `yield_displacement` (m) (1-1 and 1-3).

    Parameters
    ----------
    yield_displacement : float or array
        In m.
    period : float or array
        In s, from 0.01 to 20.

    Returns
    -------
    array

    Examples
    --------
    >>> from rcnb.chapters.companions import spectra
    >>> print(spectra.yield_coefficient(0.05, period=1.0).round(3))
    0.201
    """
    return (
        4
        * np.pi**2
        * _displacement(yield_displacement)
        / (checked_period(period) ** 2 * constants.g)
    )


def yield_period(yield_displacement: ArrayLike, v_over_w: ArrayLike) -> Array:
    """The period (s) of an oscillator that yields at `yield_displacement` (m) and Vy / W (1-2).

    Parameters
    ----------
    yield_displacement : float or array
        In m.
    v_over_w : float or array
        The strength at yield, over the weight.

    Returns
    -------
    array

    Examples
    --------
    >>> from rcnb.chapters.companions import spectra
    >>> print(spectra.yield_period(0.05, v_over_w=0.2).round(2))
    1.0
    """
    strength = checks.numbers("v_over_w", v_over_w, above=0)
    return 2 * np.pi * np.sqrt(_displacement(yield_displacement) / (strength * constants.g))


def checked_period(period: ArrayLike) -> Array:
    """Periods within the range that the spectra cover."""
    return checks.numbers("period", period, 0.01, 20, unit="s")


def _displacement(value: ArrayLike) -> Array:
    return checks.numbers("yield_displacement", value, above=0, high=10, unit="m")
