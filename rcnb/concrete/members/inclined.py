"""The forces that a rectangle with bars resists under an inclined neutral axis.

The section is taken as a unit square, with `down` (over h) and `across` (over b) measured from
the corner that crushes. A point lies at the depth (1 − tilt) down + tilt across: a tilt of 0 bends
in the plane of h, a tilt of 1 in the plane of b, and the opposite corner always has depth 1. With
that depth in place of the depth over h, x and the materials are as in `forces.py`.
"""

from functools import cache

import numpy as np

from rcnb.checks import Array, Floats
from rcnb.concrete.columns import face_bars
from rcnb.concrete.forces import Cage, Resisting, crushing_stress


def inclined_forces(section: Resisting, cage: Cage, x: Array, tilt: Array) -> Array:
    """P, M/h and M_b/b (kN) along a new first axis. `x` and `tilt` have the same shape."""
    curvature = 1 / x - 1
    block = section.depth_ratio / np.maximum(curvature, section.depth_ratio)
    total = section.block_force * _block_moments(block, tilt)

    top, upright = section.layers[0], 1 - tilt
    reach_h, reach_b = 0.5 - top.depth, 0.5 - cage.cover  # from the centre to the corner bars
    arms = _arms(cage.bars, x.ndim)
    rise = arms[:, 1] * (upright * reach_h) + arms[:, 2] * (tilt * reach_b)  # 0.5 less the depth
    top_stress = crushing_stress(section, curvature)
    fall = top_stress * curvature
    stress = rise * fall
    stress += top_stress - 0.5 * fall
    np.minimum(stress, section.yield_stress, out=stress)
    np.maximum(stress, -section.yield_stress, out=stress)

    # Displaced concrete is phased in as the block's edge crosses a bar, at right angles to it.
    thickness = np.sqrt((upright * top.diameter) ** 2 + (tilt * cage.diameter) ** 2)
    inside = rise + (block - 0.5 + thickness / 2)
    np.maximum(inside, np.zeros(x.shape), out=inside)  # several times quicker than with a number
    np.minimum(inside, thickness, out=inside)
    inside *= section.block_stress / thickness
    stress -= inside

    steel = (arms * stress[:, None]).sum(0) * (top.area / cage.bars[0])
    total[0] += steel[0]
    total[1] += steel[1] * reach_h
    total[2] += steel[2] * reach_b
    if section.height_ratio is not None:
        total[1] *= section.height_ratio
        total[2] *= cage.width_ratio
    return total


def farthest_depth(section: Resisting, cage: Cage, tilt: Floats) -> Floats:
    """The depth of the bar in the corner opposite the one that crushes."""
    return 1 - (1 - tilt) * section.layers[0].depth - tilt * cage.cover


@cache
def _arms(bars: tuple[int, int], dimensions: int) -> Array:
    """For each bar: 1, and its arms about the two axes over those of the corner bars."""
    across, down = face_bars(bars)
    arms = np.stack([np.ones(len(down)), 1 - 2 * down, 1 - 2 * across], axis=1)
    return arms.reshape(arms.shape + (1,) * dimensions)


def _block_moments(block: Array, tilt: Array) -> Array:
    """The area of the square that is shallower than `block`, and its moments about the centre.

    It is a strip of full height as far across as `start`, and then a trapezium as far as `end`,
    whose height falls from `near` to `far`.
    """
    per_down, per_across = 1 / np.maximum(1 - tilt, 1e-300), 1 / np.maximum(tilt, 1e-300)
    start = np.maximum((block - 1 + tilt) * per_across, 0)
    end = np.minimum(block * per_across, 1)
    near = np.minimum(block * per_down, 1)
    far = np.maximum((block - tilt) * per_down, 0)
    sixth, heights = (end - start) / 6, near + far
    trapezium = 3 * sixth * heights
    area = start + trapezium
    down = start / 2 + sixth * (near * heights + far * far)
    across = start * (start / 2 + trapezium) + 6 * sixth * sixth * (heights + far)
    return np.array([area, area / 2 - down, area / 2 - across])
