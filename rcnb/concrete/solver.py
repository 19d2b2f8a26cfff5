"""Strength in one plane: where a ray from the origin meets the closed interaction curve.

`meet_ray` is the method. `strength_on_ray` runs it quickly on arrays of any shape and size.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.batches import in_chunks
from rcnb.concrete.branches import first_branch
from rcnb.concrete.forces import Resisting, balanced_axis, forces
from rcnb.concrete.roots import Iterate, find_root, find_rough_root

EXACT = 1e-12  # radians off the ray; the strength is then within about three times this
SAMPLING = 2e-5  # close enough to count failures
LEAST_STRENGTH = 1e-15  # kN; never zero, so that a load can be divided by any sample's strength
_SINGLE_PRECISION = 1e-6  # the least tolerance that seven digits can meet


class Strength(NamedTuple):
    """`radius` is √(P² + (M/h)²) in kN, and `x` is c/(c + h), with c the neutral axis's depth.

    c is measured from the bottom face where `turned` is true.
    """

    radius: Array
    x: Array
    turned: Mask


def meet_ray(
    section: Resisting,
    p: Floats,
    m: Floats,
    tolerance: float = EXACT,
    root_finder: Callable[..., tuple[Array, Array]] = find_root,
) -> Strength:
    """The strength along the unit vector (p, m): the point of the curve at which M = P e.

    Move the neutral axis until the section's forces point along the ray, as the thesis does with
    its equations 4-13 to 4-21. Where the bottom face is the one to crush, turn the section over
    first. The arguments are numbers or flat arrays.
    """
    turned, deepest = first_branch(section, p, m)
    section, m = section.turned(turned), m * (1 - 2.0 * turned)
    guess, inputs = first_guess(section, p, m), (section, p, m, tolerance)
    x, radius = root_finder(_off_ray, guess, inputs, deepest, kink=balanced_axis(section))
    return Strength(np.maximum(radius, LEAST_STRENGTH), x, turned)


def _off_ray(x: Array, section: Resisting, p: Floats, m: Floats, tolerance: float) -> Iterate:
    """Split the forces at the neutral axis x into their parts along the ray and off it."""
    axial, moment = forces(section, x)
    along = p * axial + m * moment
    miss = m * axial - p * moment  # positive when the neutral axis is too deep
    if not section.symmetric:  # keep clear of the root on the opposite ray
        miss = np.where(axial * p < 0, np.abs(m) * axial - p * np.abs(moment), miss)
    return Iterate(miss, along, np.abs(miss) > tolerance * along, along)


def first_guess(section: Resisting, p: Floats, m: Floats) -> Array:
    """x as for two faces of yielded bars, kept between rough values for bending and crushing."""
    couple = sum(layer.area * np.abs(0.5 - layer.depth) for layer in section.layers)
    steel = np.divide(2 * couple * section.yield_stress, section.block_force)  # fc may be 0
    outside = m - 0.5 * p
    c = steel * p / (outside + np.sqrt(outside * outside + steel * p * p)) / section.depth_ratio
    axial = p / (np.abs(p) + 2.2 * np.abs(m))  # 1 under a central load, 0 in pure bending
    return np.fmin(np.fmax(c / (1 + c), 0.155 + 0.1 * axial), 0.2 + 0.37 * axial * (p > 0))


def strength_on_ray(section: Resisting, p: Floats, m: Floats, tolerance: float = EXACT) -> Strength:
    """`meet_ray` for arguments that broadcast, in chunks, and in single precision if that will do.

    The ray may lie in any quadrant. Where it meets the curve more than once, this is the meeting
    nearest the origin.
    """
    root_finder = find_rough_root if tolerance >= _SINGLE_PRECISION else find_root
    inputs = section._replace(cage=None), p, m, tolerance, root_finder
    with np.errstate(all="ignore"):
        return Strength._make(in_chunks(meet_ray, inputs))
