"""Confining steel for the hinge regions of columns: a ductility-based proposal, and ACI 318.

Equation numbers are those of Dehghani and Taghavi Parsa (2019). Every ratio is Ash / (s bc) for
rectangular hoops, and the volume of steel over the volume of core for spirals and round hoops.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import pi

import numpy as np
from numpy.typing import ArrayLike

from rcnb import checks
from rcnb.checks import Array

_DUCTILITIES = ("moderate", "high")
_PROPOSED_COEFFICIENTS = {
    "round": {"moderate": 0.098, "high": 0.17},
    "rectangular": {"moderate": 0.06, "high": 0.09},
}
# The coefficients of the code's three terms: for the lost cover, the minimum, and the axial load.
_CODE_COEFFICIENTS = {"round": (0.45, 0.12, 0.35), "rectangular": (0.3, 0.09, 0.2)}
_ACI_GREATEST_FYT = 700.0


@dataclass(frozen=True)
class ConfinedColumn:
    """What the confinement formulas know of a column, in mm² and MPa.

    Make one with `rectangular_column` or `round_column`.
    """

    shape: str
    gross_area: float
    core_area: float
    steel_area: float
    fc: float
    fy: float
    fyt: float
    supported_bars: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "shape", checks.choice("shape", self.shape, _CODE_COEFFICIENTS))
        gross = checks.number("gross_area", self.gross_area, above=0, unit="mm²")
        checks.number("core_area", self.core_area, above=0, high=gross, unit="mm²")
        hint = "that is 0.1 % to 10 % of the section"
        checks.number("steel_area", self.steel_area, gross / 1e3, gross / 10, unit="mm²", hint=hint)
        checks.number("fc", self.fc, 10, 120, unit="MPa")
        checks.number("fy", self.fy, 200, 700, unit="MPa")
        checks.number("fyt", self.fyt, 200, 1400, unit="MPa")
        if self.shape == "rectangular":
            checks.whole("supported_bars", self.supported_bars, 4)

    @property
    def squash_load(self) -> float:
        """P0 in kN (19)."""
        concrete = 0.85 * self.fc * (self.gross_area - self.steel_area)
        return (concrete + self.fy * self.steel_area) / 1000

    @property
    def kn(self) -> float:
        """The penalty on hoops that hold few bars (29); 1 for a round column."""
        bars = self.supported_bars
        return bars / (bars - 2) if bars and self.shape == "rectangular" else 1.0


def rectangular_column(
    *,
    b: float,
    h: float,
    clear_cover: float,
    steel_area: float,
    supported_bars: int,
    fc: float,
    fy: float,
    fyt: float,
) -> ConfinedColumn:
    """A rectangular column with hoops.

    Parameters
    ----------
    b, h : float
        Its sides (mm).
    clear_cover : float
        From the face to the outside of the hoops, which bound the core (mm). This is not the
        `cover` of `rcnb.rectangle`.
    steel_area : float
        Of the longitudinal bars (mm²), from 0.1 % to 10 % of the section.
    supported_bars : int
        The number held by a hoop's corner or a seismic hook; at least 4.
    fc, fy, fyt : float
        In MPa: of the concrete (10 to 120), the bars (200 to 700) and the hoops (200 to 1400).

    Returns
    -------
    ConfinedColumn

    Examples
    --------
    >>> from rcnb.chapters.companions import confinement
    >>> confinement.rectangular_column(
    ...     b=600, h=600, clear_cover=40, steel_area=5890, supported_bars=12, fc=30, fy=420, fyt=420
    ... ).core_area
    270400.0
    """
    b, h = _side("b", b), _side("h", h)
    lost = 2 * _clear_cover(clear_cover, min(b, h))
    core = (b - lost) * (h - lost)
    return ConfinedColumn("rectangular", b * h, core, steel_area, fc, fy, fyt, supported_bars)


def round_column(
    *, diameter: float, clear_cover: float, steel_area: float, fc: float, fy: float, fyt: float
) -> ConfinedColumn:
    """A column with a spiral or round hoops.

    Parameters
    ----------
    diameter : float
        In mm.
    clear_cover, steel_area, fc, fy, fyt : float
        As in `rectangular_column`.

    Returns
    -------
    ConfinedColumn

    Examples
    --------
    >>> from rcnb.chapters.companions import confinement
    >>> column = confinement.round_column(
    ...     diameter=500, clear_cover=40, steel_area=3926, fc=21, fy=400, fyt=400
    ... )
    >>> round(column.squash_load)
    5005
    """
    diameter = _side("diameter", diameter)
    core = diameter - 2 * _clear_cover(clear_cover, diameter)
    return ConfinedColumn("round", pi / 4 * diameter**2, pi / 4 * core**2, steel_area, fc, fy, fyt)


def proposed_ratio(column: ConfinedColumn, p: ArrayLike, ductility: str = "high") -> Array:
    """The paper's ratio, by equations 25 to 28.

    This is a research proposal with no minimum: it falls to zero with the load, and meets no code.

    Parameters
    ----------
    column : ConfinedColumn
    p : float or array
        The factored compression (kN), from 0 to the squash load.
    ductility : str
        "moderate" (a curvature ductility of 4) or "high" (7).

    Returns
    -------
    array
        The ratio of confining steel under each load.

    Examples
    --------
    >>> from rcnb.chapters.companions import confinement
    >>> column = confinement.round_column(
    ...     diameter=500, clear_cover=40, steel_area=3926, fc=21, fy=400, fyt=400
    ... )
    >>> print(confinement.proposed_ratio(column, p=2500).round(4))
    0.0045
    """
    coefficient = _PROPOSED_COEFFICIENTS[column.shape][_ductility(ductility)]
    ratio = coefficient * _load(column, p) / column.squash_load * column.fc / column.fyt
    hoops = column.kn * column.gross_area / column.core_area
    return ratio if column.shape == "round" else ratio * hoops


def aci318_ratio(column: ConfinedColumn, p: ArrayLike) -> Array:
    """The ratio that ACI 318 (2014 and 2019, Table 18.7.5.4) asks of a special moment frame.

    It is the greatest of the table's terms, with kf at least 1. The term in the factored
    compression `p` (kN) counts where p > 0.3 Ag fc or fc > 70 MPa. The code's limits on the
    spacing of hoops and of supported bars are separate checks, not made here.

    Parameters
    ----------
    column : ConfinedColumn
        With an `fyt` of at most 700 MPa.
    p : float or array
        The factored compression (kN), from 0 to the squash load.

    Returns
    -------
    array
        The ratio of confining steel under each load.

    Examples
    --------
    >>> from rcnb.chapters.companions import confinement
    >>> column = confinement.round_column(
    ...     diameter=500, clear_cover=40, steel_area=3926, fc=21, fy=400, fyt=400
    ... )
    >>> print(confinement.aci318_ratio(column, p=2500).round(4))
    0.0158
    """
    hint = f"ACI 318 counts no more than that in confining steel, so give {_ACI_GREATEST_FYT:g}"
    checks.number("fyt", column.fyt, high=_ACI_GREATEST_FYT, unit="MPa", hint=hint)
    load = _load(column, p)
    counts = (1000 * load > 0.3 * column.gross_area * column.fc) | (column.fc > 70)
    by_load = _load_term(column, load, kf=max(_unbounded_kf(column), 1.0))
    return np.maximum(_section_term(column), counts * by_load)


def paper_benchmark_ratio(column: ConfinedColumn, p: ArrayLike, ductility: str = "high") -> Array:
    """The code's ratio as the paper states it (Tables 6 and 7). For comparing, not for design.

    It lets kf fall below 1, so that it can be well under `aci318_ratio`.

    Parameters
    ----------
    column : ConfinedColumn
    p : float or array
        The factored compression (kN), from 0 to the squash load.
    ductility : str
        The term in the load counts for "high", and not for "moderate".

    Returns
    -------
    array
        The ratio of confining steel under each load.

    Examples
    --------
    >>> from rcnb.chapters.companions import confinement
    >>> column = confinement.round_column(
    ...     diameter=500, clear_cover=40, steel_area=3926, fc=21, fy=400, fyt=400
    ... )
    >>> print(confinement.paper_benchmark_ratio(column, p=2500).round(4))
    0.0114
    """
    by_load = _load_term(column, _load(column, p), kf=_unbounded_kf(column))
    return np.maximum(_section_term(column), (_ductility(ductility) == "high") * by_load)


def hoop_area(
    column: ConfinedColumn, ratio: ArrayLike, *, spacing: float, core_width: float
) -> Array:
    """The area of steel that gives a ratio of confinement.

    Parameters
    ----------
    column : ConfinedColumn
    ratio : float or array
    spacing : float
        Along the column (mm), from 20 to 1000.
    core_width : float
        The side of the core that the legs cross, or the diameter of a round core (mm).

    Returns
    -------
    array
        In mm²: all those legs together, or the one bar of a round column. Check a rectangular
        column in each direction.

    Examples
    --------
    >>> from rcnb.chapters.companions import confinement
    >>> column = confinement.round_column(
    ...     diameter=500, clear_cover=40, steel_area=3926, fc=21, fy=400, fyt=400
    ... )
    >>> print(confinement.hoop_area(column, 0.01, spacing=100, core_width=420))
    105.0
    """
    amount = checks.numbers("ratio", ratio, 0, 1)
    spacing = checks.number("spacing", spacing, 20, 1000, unit="mm")
    area = amount * spacing * checks.number("core_width", core_width, 50, 10_000, unit="mm")
    return area / 4 if column.shape == "round" else area


def _section_term(column: ConfinedColumn) -> float:
    """The greater of the code's two terms that do not depend on the load."""
    spalling, minimum, _ = _CODE_COEFFICIENTS[column.shape]
    shell = column.gross_area / column.core_area - 1
    return max(spalling * shell, minimum) * column.fc / column.fyt


def _load_term(column: ConfinedColumn, load: Array, kf: float) -> Array:
    coefficient = _CODE_COEFFICIENTS[column.shape][2]
    return coefficient * kf * column.kn * 1000 * load / (column.fyt * column.core_area)


def _unbounded_kf(column: ConfinedColumn) -> float:
    return column.fc / 175 + 0.6


def _load(column: ConfinedColumn, p: ArrayLike) -> Array:
    hint = "the formulas hold from no compression up to the squash load"
    return checks.numbers("p", p, 0, column.squash_load, unit="kN", hint=hint)


def _ductility(name: str) -> str:
    return checks.choice("ductility", name, _DUCTILITIES)


def _side(name: str, value: float) -> float:
    return checks.number(name, value, 100, 10_000, unit="mm")


def _clear_cover(value: float, least_side: float) -> float:
    return checks.number("clear_cover", value, 5, least_side / 4, unit="mm")
