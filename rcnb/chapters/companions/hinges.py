"""Plastic hinges of columns: their length, and the curvature ductility that a rotation asks for.

Equation numbers are those of Dehghani and Taghavi Parsa (2019).
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rcnb import checks
from rcnb.concrete.forces import STEEL_MODULUS
from rcnb.resources import read_data

_INCH = 25.4
_CRUSHING_STRAIN = 0.003


def hinge_lengths(
    *, h: float, d: float, shear_span: ArrayLike, bar_diameter: float, fy: float
) -> pd.DataFrame:
    """The length of a plastic hinge by equations 8 to 11, and as half the depth.

    Parameters
    ----------
    h, d : float
        The section's depth, and its effective depth, from h/2 to h (mm).
    shear_span : float or list of float
        From the hinge to the point of zero moment (mm); at least d.
    bar_diameter, fy : float
        Of the longitudinal bars, in mm and MPa.

    Returns
    -------
    DataFrame
        The `length` (mm), with a row for each `formula` and `shear_span`.

    Examples
    --------
    >>> from rcnb.chapters.companions import hinges
    >>> rows = hinges.hinge_lengths(h=500, d=400, shear_span=1500, bar_diameter=25, fy=400)
    >>> rows.length.round().tolist()
    [276.0, 275.0, 212.0, 340.0, 250.0]
    """
    h = checks.number("h", h, 50, 10_000, unit="mm")
    d = checks.number("d", d, h / 2, h, unit="mm", hint="d lies between h/2 and h")
    hint = "a span shorter than d does not hinge"
    span = checks.numbers("shear_span", shear_span, d, unit="mm", hint=hint).ravel()
    bar_diameter = checks.number("bar_diameter", bar_diameter, 4, 60, unit="mm")
    fy = checks.number("fy", fy, 200, 700, unit="MPa")
    lengths = {
        # Corley's root is of a depth in inches.
        "Corley": 0.5 * d + 0.2 * np.sqrt(d / _INCH) * span / d * _INCH,
        "Mattock": 0.5 * d + 0.05 * span,
        "Sawyer": 0.25 * d + 0.075 * span,
        "Paulay and Priestley": 0.08 * span + 0.022 * bar_diameter * fy,
        "half the depth": 0.5 * h,
    }
    wide = pd.DataFrame({"shear_span": span, **lengths})
    return wide.melt("shear_span", var_name="formula", value_name="length")


def curvature_ductility(
    *, h: ArrayLike, rotation: ArrayLike, fy: float = 400.0, hinge_length: ArrayLike | None = None
) -> pd.DataFrame:
    """The curvature ductility that a plastic rotation asks for (3 to 7 and 13).

    First yield is taken at the balanced strains with an effective depth of 0.8 h, whatever the
    axial load. With the default steel and hinge, the ductility is 1 + 256 `rotation` (15).

    Parameters
    ----------
    h : float or array
        The section's depth (mm). Arrays are paired element by element.
    rotation : float or array
        The hinge's plastic rotation (rad), from 0 to 0.1.
    fy : float
        The yield stress of the bars (MPa).
    hinge_length : float or array, optional
        In mm; by default h/2.

    Returns
    -------
    DataFrame
        `yield_curvature` and `ultimate_curvature` (1/m), and their ratio, `ductility`.

    Examples
    --------
    >>> from rcnb.chapters.companions import hinges
    >>> round(hinges.curvature_ductility(h=600, rotation=0.02).ductility.item(), 2)
    6.12
    """
    depth = checks.numbers("h", h, 50, 10_000, unit="mm")
    turn = checks.numbers("rotation", rotation, 0, 0.1, unit="rad", hint="write 2 % as 0.02")
    fy = checks.number("fy", fy, 200, 700, unit="MPa")
    length = depth / 2
    if hinge_length is not None:
        length = checks.numbers("hinge_length", hinge_length, 10, 20_000, unit="mm")
    try:
        depth, turn, length = map(np.ravel, np.broadcast_arrays(depth, turn, length))
    except ValueError:
        raise ValueError(
            "h, rotation and hinge_length must each be one number or lists of the same length, "
            f"not of {depth.size}, {turn.size} and {length.size} values"
        ) from None
    at_yield = 1.25 * (_CRUSHING_STRAIN + fy / STEEL_MODULUS) / (0.8 * depth)
    ultimate = at_yield + turn / length
    curvatures = {"yield_curvature": 1000 * at_yield, "ultimate_curvature": 1000 * ultimate}
    table = pd.DataFrame({"h": depth, "rotation": turn} | curvatures)
    return table.assign(ductility=ultimate / at_yield)


def allowed_rotations() -> pd.DataFrame:
    """The allowed plastic `rotation` (rad) of three `case`s of column at each `level` (Table 1).

    Returns
    -------
    DataFrame
        The levels are immediate occupancy, life safety and collapse prevention.

    Examples
    --------
    >>> from rcnb.chapters.companions import hinges
    >>> list(hinges.allowed_rotations().level.unique())
    ['IO', 'LS', 'CP']
    """
    return read_data("allowed_rotations")
