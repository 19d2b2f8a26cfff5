"""A member that may be biaxial and slender: its arguments, their checks, and its real strength."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from rcnb import checks, grid
from rcnb.checks import Array, Floats, OneOrMany
from rcnb.concrete.columns import Column, require_bars
from rcnb.concrete.forces import resisting
from rcnb.concrete.loads import polar, ray
from rcnb.concrete.members.biaxial import biaxial_strength, slender_usage
from rcnb.concrete.members.slender import Span, slenderness_reduction
from rcnb.concrete.sections import Sections
from rcnb.concrete.solver import strength_on_ray

SHORT_MEMBER = {"e_over_b": 0.0, "length": 0.0, "length_b": 0.0, "end_ratio": 1.0, "creep": 2.0}
MEMBER_INPUTS = tuple(SHORT_MEMBER)
_LENGTH = {"low": 0, "high": 200_000, "unit": "mm"}
_LIMITS: dict[str, dict[str, Any]] = {
    "e_over_b": {"infinite": True},
    "length": _LENGTH,
    "length_b": _LENGTH,
    "end_ratio": {"low": -1, "high": 1, "hint": "it is the smaller end moment over the larger"},
    "creep": {"low": 0, "high": 10},
}
_SHORTEST = 100  # mm; any less was meant in metres


class Member(NamedTuple):
    """A member and its loads but for their size: arguments of `column_reliability`, as arrays."""

    e_over_h: Array
    e_over_b: Array
    length: Array
    length_b: Array
    end_ratio: Array
    creep: Array
    live_to_dead: Array
    wind_to_dead: Floats = 0.0

    def span(self, length: Array) -> Span:
        """The member in a plane of this length. The dead load is sustained, and creeps."""
        return Span(length, self.end_ratio, 1 + self.creep / (1 + self.live_to_dead))


def checked_input(name: str, value: object) -> Array:
    """One of `MEMBER_INPUTS` as an array."""
    values = checks.numbers(name, value, **_LIMITS[name])
    if name.startswith("length") and (tiny := values[(values > 0) & (values < _SHORTEST)]).size:
        raise ValueError(f"{name} must be 0 or at least {_SHORTEST} (mm, not m), not {tiny[0]:g}")
    return values


def member_lists(columns: Sequence[Column], *values: OneOrMany[float]) -> dict[str, Array]:
    """`MEMBER_INPUTS`, each given as one value or a list, checked for these columns."""
    lists = {
        name: checked_input(name, grid.number_list(name, value, infinite=True))
        for name, value in zip(MEMBER_INPUTS, values, strict=True)
    }
    require_bars_for(columns, lists)
    return lists


def checked_member(column: Column, e_over_h: object, live_to_dead: object, *more: object) -> Member:
    """A `Member` of arrays that broadcast; `more` are the `MEMBER_INPUTS`."""
    e = checks.numbers("e_over_h", e_over_h, infinite=True)
    inputs = dict(zip(MEMBER_INPUTS, map(checked_input, MEMBER_INPUTS, more), strict=True))
    require_bars_for([column], inputs)
    return Member(e, live_to_dead=checks.numbers("live_to_dead", live_to_dead, 0), **inputs)


def require_bars_for(columns: Sequence[Column], inputs: Mapping[str, Array]) -> None:
    """Refuse `MEMBER_INPUTS` that act in the plane of b, unless every column can bend there."""
    for name in ("e_over_b", "length_b"):
        if inputs[name].any():
            require_bars(columns, name)


def real_strength(
    sections: Sections,
    member: Member,
    tolerance: float,
    fc: Floats | None = None,
    fy: Floats | None = None,
    area_factor: Floats = 1.0,
) -> Array:
    """The greatest axial load (kN), with nominal materials unless samples are given.

    Each sample's member is solved in full, with no fitted surface.
    """
    section = resisting(sections, fc=fc, fy=fy, area_factor=area_factor)
    p, m, m_b = ray(member.e_over_h, member.e_over_b)
    if np.any(m_b):
        short = biaxial_strength(section, p, m, m_b, tolerance).radius
    else:  # the same, without the cost of the strain
        short = strength_on_ray(section, p, m, tolerance).radius
    if not np.any(member.length + member.length_b):
        return p * short

    def plane(seen: Sections, moment: Array, length: Array) -> tuple[Array, Array]:
        """Load over strength of the section under this moment alone, and its reduction."""
        size, own_p, own_m = polar(p, moment)
        alone = resisting(seen, fc=fc, fy=fy, area_factor=area_factor)
        usage = size / strength_on_ray(alone, own_p, own_m, tolerance).radius
        case = seen, member.span(length), own_p, own_m
        return usage, slenderness_reduction(*case, fc=fc, fy=fy, area_factor=area_factor)

    in_h, reduction_h = plane(sections, m, member.length)
    in_b, reduction_b = (
        plane(sections.swapped(), m_b, member.length_b) if np.any(member.length_b) else (0, 1)
    )
    usage = slender_usage(1 / short, in_h, in_b, reduction_h, reduction_b)  # under a radius of 1
    if not sections.symmetric:  # the smaller moment may meet the weaker face
        lengths = member.length, member.length_b
        ratio, ratio_b = (np.where(one > 0, member.end_ratio, 1) for one in lengths)
        size, own_p, own_m, own_m_b = polar(p, ratio * m, ratio_b * m_b)
        strength = biaxial_strength(section, own_p, own_m, own_m_b, tolerance).radius
        usage = np.maximum(usage, size / strength)
    return p / usage
