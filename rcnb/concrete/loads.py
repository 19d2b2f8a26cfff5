"""A load on a column: an axial force, with its moments about both axes at both ends.

Dividing each moment by the side that it bends makes a load a vector of forces, (P, M/h, Mb/b).
Its length is its *radius*, and its direction its *ray*. Strengths are radii along a ray.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from rcnb import checks
from rcnb.checks import Array, Floats, Index, Mask

LOADS = ("dead", "live", "wind")
# An e/h below this is less than a column is built out of straight, so its sign tells nothing.
NEGLIGIBLE_ECCENTRICITY = 1 / 200


@dataclass(frozen=True, eq=False, init=False, slots=True)
class Load:
    """An unfactored load on one column, or on each of several.

    Loads can be added, and multiplied by a number or an array.

    Parameters
    ----------
    p : float or array
        Axial force at the first end, kN. Compression is positive.
    m, m_b : float or array
        Moments at the first end, kN·m. `m` bends across the depth h, and `m_b` across the width b.
    m_other, m_b_other, p_other : float or array, optional
        The same at the other end; by default, as at the first. Equal signs of the two ends'
        moments mean single curvature.

    Examples
    --------
    >>> import rcnb
    >>> dead, live = rcnb.Load(p=1150, m=46, m_other=-23), rcnb.Load(p=520, m=20)
    >>> factored = 1.2 * dead + 1.6 * live
    >>> print(factored.p.round(), factored.m.round(1), factored.m_other.round(1))
    2212.0 87.2 4.4
    """

    p: Array
    m: Array
    m_b: Array
    m_other: Array
    m_b_other: Array
    p_other: Array

    __array_ufunc__ = None  # so that an array times a load is a load

    def __init__(
        self,
        p: ArrayLike,
        m: ArrayLike = 0.0,
        m_b: ArrayLike = 0.0,
        m_other: ArrayLike | None = None,
        m_b_other: ArrayLike | None = None,
        p_other: ArrayLike | None = None,
    ) -> None:
        ends = (m, m_other), (m_b, m_b_other), (p, p_other)
        given = p, m, m_b, *(first if other is None else other for first, other in ends)
        parts = {
            name: checks.numbers(name, value, unit="kN" if name[0] == "p" else "kN·m")
            for name, value in zip((one.name for one in fields(self)), given, strict=True)
        }
        for name, value in zip(parts, np.broadcast_arrays(*parts.values()), strict=True):
            object.__setattr__(self, name, value)

    @property
    def array(self) -> Array:
        """The six parts along a first axis; `Load(*array)` goes back."""
        return np.array([self.p, self.m, self.m_b, self.m_other, self.m_b_other, self.p_other])

    @property
    def acts(self) -> Mask:
        """Where any part is not zero."""
        return np.asarray(self.array.any(axis=0))

    def of(self, rows: Index | Mask | slice | int | tuple[Index, ...]) -> Load:
        """The load on some of the columns."""
        return Load(*(part[rows] for part in self.array))

    def __add__(self, other: Load) -> Load:
        return Load(*map(np.add, self.array, other.array))

    def __mul__(self, factor: Floats) -> Load:
        return Load(*(part * factor for part in self.array))

    __rmul__ = __mul__

    def __neg__(self) -> Load:
        return self * -1


def polar(axial: Floats, *moments: Floats) -> tuple[Array, ...]:
    """The radius of a load (P, M/h) or (P, M/h, Mb/b), and then the parts of its unit vector.

    No load at all counts as axial.
    """
    radius = np.sqrt(sum((moment * moment for moment in moments), axial * axial))
    nothing = radius == 0
    length = radius + nothing
    return radius, axial / length + nothing, *(moment / length for moment in moments)


def ray(e_over_h: Floats, e_over_b: Floats | None = None) -> tuple[Array, ...]:
    """The unit vector (p, m), or (p, m, m_b), of a compression at these eccentricities.

    An infinite eccentricity is pure bending.
    """
    given = [e_over_h] if e_over_b is None else [e_over_h, e_over_b]
    bending = np.isinf(given[0]) | np.isinf(given[-1])
    arms = (np.where(bending, np.sign(e) * np.isinf(e), np.clip(e, -1e150, 1e150)) for e in given)
    return polar(np.where(bending, 0.0, 1.0), *arms)[1:]


def larger_end(first: Floats, other: Floats) -> Array:
    """The end moment of the larger size, with its sign."""
    return np.where(np.abs(other) > np.abs(first), other, first)


def end_ratio(first: Floats, other: Floats, axial: Floats = 0.0) -> Array:
    """M1/M2, the lesser end moment over the greater: single curvature is +, and no moment is 1.

    Given the `axial` compression, with the moments as M/h, negligible moments count as none.
    """
    larger = larger_end(first, other)
    smaller = np.where(np.abs(other) > np.abs(first), first, other)
    ratio = np.divide(smaller, larger, out=np.ones(larger.shape), where=larger != 0)
    return ratio + (1 - ratio) * negligible(larger, axial)


def negligible(moment_over_h: Floats, axial: Floats) -> Array:
    """How far a moment counts as none: 1 up to the negligible eccentricity, 0 from twice that.

    It fades between the two, so that no rounding in an analysis can tip a result over.
    """
    least = np.maximum(NEGLIGIBLE_ECCENTRICITY * axial, 1e-100)
    return np.clip(2 - np.abs(moment_over_h) / least, 0, 1)


def for_each(name: str, values: Array, count: int) -> Array:
    """One value, or one for each of `count` columns, as one for each."""
    if np.shape(values) not in ((), (count,)):
        raise ValueError(
            f"{name} must have one value for each of the {count} columns, not {np.size(values)}"
        )
    return np.broadcast_to(values, count)
