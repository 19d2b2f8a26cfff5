"""Performance-based plastic design of moment frames: base shear and storey forces.

Equation and table numbers are those of Goel, Liao and Naaman, in the Persian translation of
Salehin and Omranian. Heights are in metres, weights and forces in kN, and drifts are ratios.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import constants

from rcnb import checks
from rcnb.chapters.companions import spectra
from rcnb.checks import Array

_CODE_RESPONSE_FACTOR = 8.0  # ASCE 7-05's R for special moment frames
_MOST_STOREYS = 200


@dataclass(frozen=True, eq=False)
class PlasticDesign:
    """A frame's design base shear, with the steps that lead to it and the force at each floor."""

    storeys: int
    height: float
    period: float
    c2: float
    modified_drift: float
    plastic_drift: float
    ductility: float
    reduction: float
    gamma: float
    effective_height: float
    alpha: float
    sa: float
    v_over_w: float
    code_v_over_w: float
    base_shear: float
    floors: pd.DataFrame = field(repr=False)


def code_period(height: ArrayLike) -> Array:
    """ASCE 7-05's upper limit on the period (s) of a concrete moment frame `height` m tall (2-1).

    Its factor Cu is 1.4, the value for strong shaking (SD1 of 0.3 g or more).

    Parameters
    ----------
    height : float or array
        In m, from 1 to 1000.

    Returns
    -------
    array

    Examples
    --------
    >>> from rcnb.chapters.companions import frames
    >>> print(frames.code_period(22.5).round(2))
    1.08
    """
    metres = checks.numbers("height", height, 1, 1000, unit="m")
    return 1.4 * 0.016 * (metres / constants.foot) ** 0.9


def energy_balance(
    alpha: ArrayLike, gamma: ArrayLike, sa: ArrayLike, eta: ArrayLike = 1.0
) -> Array:
    """V/W, the positive root of (V/W)² + α V/W = γ Sa² / η (2-6 and 2-12).

    Parameters
    ----------
    alpha, gamma : float or array
        The term of plastic work (2-7), and the `spectra.energy_factor`.
    sa : float or array
        The spectral acceleration (g).
    eta : float or array
        A pinched loop's area over a full one's; at most 1.

    Returns
    -------
    array
        The base shear over the weight.

    Examples
    --------
    >>> from rcnb.chapters.companions import frames
    >>> print(frames.energy_balance(alpha=1.5, gamma=1.0, sa=1.0))
    0.5
    """
    work = checks.numbers("alpha", alpha, 0)
    demand = (
        checks.numbers("gamma", gamma, above=0)
        * checks.numbers("sa", sa, above=0, high=5, unit="g") ** 2
        / checks.numbers("eta", eta, above=0, high=1)
    )
    return 2 * demand / (work + np.sqrt(work**2 + 4 * demand))


def plastic_design(
    storey_heights: ArrayLike,
    weights: ArrayLike,
    *,
    target_drift: float = 0.02,
    yield_drift: float = 0.005,
    sds: float = 1.0,
    sd1: float = 0.6,
    sa_min: float = 0.3,
    period: float | None = None,
    c2: float | None = None,
    eta: float | None = None,
) -> PlasticDesign:
    """The strength at which a frame's sway mechanism stops at `target_drift` (2-1 to 2-12).

    P-Δ is not included.

    Parameters
    ----------
    storey_heights : list of float
        From the ground up: 1 to 200 storeys, each of 1 to 30 m.
    weights : float or list of float
        Of each floor, or one for all (kN).
    target_drift, yield_drift : float
        The target over `c2` must be from 1 to 10 times the yield drift.
    sds, sd1, sa_min : float
        The spectrum (g); see `spectra.spectral_acceleration`. The defaults are the book's site, so
        give all three for your own.
    period : float, optional
        In s; by default `code_period`.
    c2 : float, optional
        It divides the target drift, to allow for pinched loops. By default it is from Table 2-3 for
        R of 3 to 6, and 1 is an elastic-plastic frame.
    eta : float, optional
        A pinched loop's area over a full one's. It cuts the frame's energy, in place of `c2`.

    Returns
    -------
    PlasticDesign
        With every step. `base_shear` is in kN, and `floors` has each floor's `force` and `shear`.

    Examples
    --------
    >>> from rcnb.chapters.companions import frames
    >>> round(frames.plastic_design([4.5, 3.6, 3.6, 3.6], weights=3000).v_over_w, 3)
    0.135
    """
    levels, weight = _floors(storey_heights, weights)
    period = checks.number("period", code_period(levels[-1]) if period is None else period)
    sa = float(spectra.spectral_acceleration(period, sds=sds, sd1=sd1, sa_min=sa_min))
    c2, eta = _pinching(period, c2, eta)
    modified_drift, yield_drift = _drifts(target_drift, yield_drift, c2)
    ductility = float(np.clip(modified_drift / yield_drift, 1, 10))  # only rounding is clipped
    plastic_drift = (ductility - 1) * yield_drift
    gamma = float(spectra.energy_factor(period, ductility))

    shear_shares = _shear_shares(levels, weight, period)
    shares = -np.diff(shear_shares, append=0)
    effective_height = float(shares @ levels)
    alpha = effective_height * plastic_drift * 8 * np.pi**2 / (period**2 * constants.g)
    v_over_w = float(energy_balance(alpha, gamma, sa, eta))
    base_shear = v_over_w * float(weight.sum())
    floors = pd.DataFrame({"floor": 1 + np.arange(levels.size), "level": levels, "weight": weight})
    floors = floors.assign(share=shares, force=shares * base_shear, shear=shear_shares * base_shear)
    return PlasticDesign(
        storeys=levels.size,
        height=float(levels[-1]),
        period=period,
        c2=c2,
        modified_drift=modified_drift,
        plastic_drift=plastic_drift,
        ductility=ductility,
        reduction=float(spectra.ductility_reduction(period, ductility)),
        gamma=gamma,
        effective_height=effective_height,
        alpha=alpha,
        sa=sa,
        v_over_w=v_over_w,
        code_v_over_w=sa / _CODE_RESPONSE_FACTOR,
        base_shear=base_shear,
        floors=floors,
    )


def regular_frames(
    storeys: ArrayLike,
    *,
    first_storey: float = 15 * constants.foot,
    upper_storey: float = 13 * constants.foot,
    **options: Any,
) -> pd.DataFrame:
    """A row of `plastic_design` for each number of `storeys`, with equal floor weights.

    Parameters
    ----------
    storeys : int or list of int
    first_storey, upper_storey : float
        Their heights (m); by default those of Table 2-4.
    **options
        Keywords of `plastic_design`.

    Returns
    -------
    DataFrame
        The fields of `PlasticDesign` that do not depend on the weight.

    Examples
    --------
    >>> from rcnb.chapters.companions import frames
    >>> frames.regular_frames([4, 8]).v_over_w.round(3).tolist()
    [0.117, 0.058]
    """
    first = checks.number("first_storey", first_storey, 1, 30, unit="m")
    upper = checks.number("upper_storey", upper_storey, 1, 30, unit="m")
    listed = checks.listed("storeys", storeys)
    counts = [checks.whole("storeys", n, 1, _MOST_STOREYS) for n in listed]
    designs = [plastic_design([first] + [upper] * (n - 1), 1.0, **options) for n in counts]
    return pd.DataFrame(map(vars, designs)).drop(columns=["base_shear", "floors"])


def _floors(storey_heights: ArrayLike, weights: ArrayLike) -> tuple[Array, Array]:
    """Each floor's height above the base, and its weight."""
    hint = "give each storey's own height, in metres"
    heights = np.atleast_1d(checks.numbers("storey_heights", storey_heights, 1, 30, hint=hint))
    if heights.ndim > 1 or not 1 <= heights.size <= _MOST_STOREYS:
        raise ValueError(
            f"storey_heights must be a flat list of 1 to {_MOST_STOREYS} heights, "
            f"not of shape {heights.shape}"
        )
    weight = np.atleast_1d(checks.numbers("weights", weights, above=0, high=1e9, unit="kN"))
    if weight.shape not in ((1,), heights.shape):
        raise ValueError(
            f"weights must be one number or a flat list with one for each of the {heights.size} "
            f"storeys, not {weight.size} values"
        )
    return np.cumsum(heights), np.broadcast_to(weight, heights.shape)


def _pinching(period: float, c2: float | None, eta: float | None) -> tuple[float, float]:
    if eta is None:
        return float(spectra.c2_factor(period)) if c2 is None else checks.number("c2", c2, 1), 1.0
    if c2 is not None:
        raise ValueError(f"give c2 or eta, not both ({c2!r} and {eta!r}): each allows for pinching")
    return 1.0, checks.number("eta", eta, above=0, high=1)


def _drifts(target_drift: float, yield_drift: float, c2: float) -> tuple[float, float]:
    """The target drift of the equivalent elastic-plastic frame (2-8), and the yield drift."""
    hint = "write 2 % as 0.02"
    target = checks.number("target_drift", target_drift, above=0, high=0.1, hint=hint)
    at_yield = checks.number("yield_drift", yield_drift, above=0, high=0.1, hint=hint)
    if not 1 <= round(target / c2 / at_yield, 9) <= 10:
        raise ValueError(
            f"target_drift must be from {c2 * at_yield:.4g} to {10 * c2 * at_yield:.4g}, not "
            f"{target:g}: divided by C2 = {c2:.3g}, it must be 1 to 10 times yield_drift"
        )
    return target / c2, at_yield


def _shear_shares(levels: Array, weight: Array, period: float) -> Array:
    """Each storey's shear over the base shear; the exponent shifts force upwards in tall frames."""
    moment_above = np.cumsum((weight * levels)[::-1])[::-1]
    return (moment_above / moment_above[0]) ** (0.75 * period**-0.2)
