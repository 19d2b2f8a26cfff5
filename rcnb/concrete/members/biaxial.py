"""Strength in two planes: where a ray from the origin meets the surface of (P, M/h, M_b/b).

A circle, and any section without a second moment, is bent in one plane (`solver.py`). A rectangle's
bars are symmetric about both axes, so its two moments are taken as positive. Its neutral axis has
two unknowns, the depth x and the tilt (`inclined.py`). Newton's method nearly always finds them in
a few steps. Where it does not, a slower search that cannot fail takes over.
"""

from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Floats
from rcnb.concrete.batches import in_chunks, sample_count, take
from rcnb.concrete.forces import Cage, Resisting
from rcnb.concrete.loads import NEGLIGIBLE_ECCENTRICITY
from rcnb.concrete.members.inclined import farthest_depth, inclined_forces
from rcnb.concrete.roots import Iterate, find_root
from rcnb.concrete.solver import EXACT, LEAST_STRENGTH, first_guess, strength_on_ray

_NO_MOMENT = 1e-8  # below this on a unit ray, moments are round-off and m_b is left out
_BARS_IN_CACHE = 96_000  # samples at a time, times the bars in each
_NEWTON_STEPS = 25


class Ray(NamedTuple):
    """A unit vector (P, M/h, M_b/b), with m at least 0 and m_b above it."""

    p: Floats
    m: Floats
    m_b: Floats


class BiaxialStrength(NamedTuple):
    """`radius` is √(P² + (M/h)² + (M_b/b)²) in kN.

    `strain` is the tensile strain of the bar farthest from the corner or face that crushes.
    """

    radius: Array
    strain: Array


def biaxial_strength(
    section: Resisting, p: Floats, m: Floats, m_b: Floats = 0.0, tolerance: float = EXACT
) -> BiaxialStrength:
    """The strength along the unit vectors (p, m, m_b), in any octant.

    Where `m_b` is 0 this is `strength_on_ray`, for any section. A circle bends under the resultant
    of its two moments, to the side of `m` unless that is negligible beside `m_b`.
    """
    if section.shape == "circle":
        side = np.where(m < -NEGLIGIBLE_ECCENTRICITY * np.abs(m_b), -1, 1)
        m, m_b = side * np.hypot(m, m_b), 0.0
    if not np.any(m_b):
        return _in_one_plane(section, p, m + np.zeros(np.shape(m_b)), tolerance)
    if section.cage is None:
        raise ValueError("bending in the plane of b needs rcnb.rectangle(..., bars=(nb, nh))")
    chunk = max(_BARS_IN_CACHE // (2 * sum(section.cage.bars) - 4), 256)
    inputs = section, section.cage, Ray(p, np.abs(m), np.abs(m_b)), tolerance
    with np.errstate(all="ignore"):
        return BiaxialStrength(*in_chunks(_in_either_plane, inputs, chunk))


def slender_usage(
    short: Floats, in_plane_h: Floats, in_plane_b: Floats, reduction_h: Floats, reduction_b: Floats
) -> Array:
    """Load over strength of a member that is slender in either plane, or in both.

    `short` is load over strength of the short column under both moments, and `in_plane_h` under
    the axial force and the moment of that plane alone. `reduction_h` is that plane's slenderness
    reduction factor. What slenderness adds in the two planes is combined as a resultant.
    """
    return short + np.hypot(in_plane_h * (1 / reduction_h - 1), in_plane_b * (1 / reduction_b - 1))


def tilted_axis(section: Resisting, cage: Cage, ray: Ray, tolerance: float) -> Array:
    """Rows of the strength's radius (kN), x and the tilt at which the forces lie on the ray."""
    count = sample_count((section, ray))
    bending = np.hypot(ray.m, ray.m_b)
    # With no concrete left, the axis lies at mid-depth in pure bending, and sinks as P grows.
    bars_alone = 1 / 3 + 0.27 * ray.p / (np.abs(ray.p) + 5 * bending)
    x = np.where(section.block_stress > 0, first_guess(section, ray.p, bending), bars_alone)
    x = np.full(count, x)
    tilt = np.full(count, ray.m_b / (ray.m + ray.m_b))
    found = _by_newton(x, tilt, section, cage, ray, tolerance)
    if len(lost := np.flatnonzero(np.isnan(found[0]))):
        found[:, lost] = _by_brackets(*take((x, tilt, section, cage, ray, tolerance), lost))
    return found


def _in_one_plane(section: Resisting, p: Floats, m: Floats, tolerance: float) -> BiaxialStrength:
    strength = strength_on_ray(section, p, m, tolerance)
    depth = section.turned(strength.turned).tension_depth()
    return BiaxialStrength(strength.radius, _strain(section, depth, strength.x))


def _in_either_plane(section: Resisting, cage: Cage, ray: Ray, tolerance: float) -> BiaxialStrength:
    """Tilt the neutral axis only for the samples that have a second moment."""
    radius, strain = np.empty((2, sample_count((section, ray))))
    inclined = np.broadcast_to((ray.m_b != 0) & (ray.m + ray.m_b > _NO_MOMENT), len(radius))
    if not inclined.all():
        upright = take((section, ray.p, ray.m), ~inclined)
        radius[~inclined], strain[~inclined] = _in_one_plane(*upright, tolerance)
        section, cage, ray = take((section, cage, ray), inclined)
    if inclined.any():
        radius[inclined], x, tilt = tilted_axis(section, cage, ray, tolerance)
        strain[inclined] = _strain(section, farthest_depth(section, cage, tilt), x)
    return BiaxialStrength(np.maximum(radius, LEAST_STRENGTH), strain)


def _strain(section: Resisting, depth: Floats, x: Array) -> Array:
    return section.ultimate_strain * (depth * (1 / x - 1) - 1)


def _split(resisted: Array, ray: Ray) -> tuple[Array, Array, Array]:
    """The forces' part along the ray, and their two parts at right angles to it.

    `deep` is positive where they have too little moment, `twist` where too much of it is M_b.
    """
    axial, over_h, over_b = resisted
    size = np.hypot(ray.m, ray.m_b)
    cosine, sine = ray.m / size, ray.m_b / size
    moment = cosine * over_h + sine * over_b
    along, deep = ray.p * axial + size * moment, size * axial - ray.p * moment
    return along, deep, cosine * over_b - sine * over_h


def _by_newton(
    x: Array, tilt: Array, section: Resisting, cage: Cage, ray: Ray, tolerance: float
) -> Array:
    """As `tilted_axis`, but the radius is NaN where the steps did not settle."""
    found, rows = np.full((3, len(x)), np.nan), np.arange(len(x))
    last = 0.8 * x, tilt, np.full(len(x), np.inf)  # x, tilt and off_ray before the last good step
    nudge = np.minimum(1e-3 * (ray.m + ray.m_b), 1e-7)  # near the tip, the kinks lie close together
    for _ in range(_NEWTON_STEPS):
        # The slopes come from a nudge to x and one to the tilt, and steps are counted in nudges.
        dx, dt = -nudge * x, np.copysign(nudge, 0.5 - tilt)
        trials = np.array([x, x + dx, x]), np.array([tilt, tilt, tilt + dt])
        parts = np.array(_split(inclined_forces(section, cage, *trials), ray))
        along, deep, twist = parts[:, 0]
        (deep_x, deep_t), (twist_x, twist_t) = parts[1:, 1:] - parts[1:, :1]
        determinant = deep_x * twist_t - deep_t * twist_x
        nudges_x = (deep_t * twist - twist_t * deep) / determinant
        nudges_t = (twist_x * deep - deep_x * twist) / determinant

        off_ray = np.sqrt(deep * deep + twist * twist)
        settled = off_ray <= tolerance * along
        found[:, rows[settled]] = along[settled], x[settled], tilt[settled]
        if settled.all():
            break

        # A step that did harm, or that reached a place with no slope, is taken half back.
        good = (off_ray < 2 * last[2]) & (determinant * dt < 0)
        last = tuple(np.where(good, (x, tilt, off_ray), last))
        ahead = _short_of_the_ends(x, tilt, nudges_x * dx, nudges_t * dt)
        x, tilt = np.where(good, ahead, ((x + last[0]) / 2, (tilt + last[1]) / 2))
        if settled.any():
            state = rows, x, tilt, last, nudge, section, cage, ray
            rows, x, tilt, last, nudge, section, cage, ray = take(state, np.flatnonzero(~settled))
    return found


def _short_of_the_ends(x: Array, tilt: Array, step_x: Array, step_t: Array) -> tuple[Array, Array]:
    """x and the tilt after a step that keeps its direction, but goes only part way to 0 or 1."""
    over_x = np.maximum(step_x / (-0.5 * x), step_x / (0.3 - 0.3 * x))
    over_t = np.maximum(step_t / (-0.8 * tilt - 1e-13), step_t / (0.8 - 0.8 * tilt + 1e-13))
    over = np.maximum(np.maximum(over_x, over_t), 1)
    return x + step_x / over, (tilt + step_t / over).clip(0, 1)


def _by_brackets(
    x: Array, tilt: Array, section: Resisting, cage: Cage, ray: Ray, tolerance: float
) -> tuple[Array, Array, Array]:
    """The radius, x and the tilt, by one bracket on the tilt and inside it one on x.

    The twist has opposite signs at tilts of 0 and 1.
    """
    tilt, radius = find_root(_try_tilt, tilt, (x, section, cage, ray, tolerance))
    return radius, _depth_at(tilt, x, section, cage, ray, tolerance), tilt


def _try_tilt(
    tilt: Array, x: Array, section: Resisting, cage: Cage, ray: Ray, tolerance: float
) -> Iterate:
    x = _depth_at(tilt, x, section, cage, ray, tolerance)
    along, deep, twist = _split(inclined_forces(section, cage, x, tilt), ray)
    return Iterate(twist, along, np.hypot(deep, twist) > tolerance * along, along)


def _depth_at(
    tilt: Array, x: Array, section: Resisting, cage: Cage, ray: Ray, tolerance: float
) -> Array:
    """x at which the forces have the ray's eccentricity about a neutral axis of this tilt."""
    return find_root(_try_depth, x, (tilt, section, cage, ray, tolerance / 10))[0]


def _try_depth(
    x: Array, tilt: Array, section: Resisting, cage: Cage, ray: Ray, tolerance: float
) -> Iterate:
    axial, over_h, over_b = inclined_forces(section, cage, x, tilt)
    moment = (1 - tilt) * over_h + tilt * over_b
    m = (1 - tilt) * ray.m + tilt * ray.m_b
    along, miss = ray.p * axial + m * moment, m * axial - ray.p * moment
    return Iterate(miss, along, np.abs(miss) > tolerance * along, along)
