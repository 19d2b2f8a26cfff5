"""Which half of the closed interaction curve a ray meets first, and how far along it to look.

Each half has one face crushing. As its neutral axis deepens, the forces turn steadily towards the
squash load, until the block fills the section. After that only the steel gains force, so the curve
goes on in straight pieces, with a corner wherever a layer yields. With unequal steel these pieces
can hook back across a ray that the curve has already met, and with all the steel at mid-depth they
run along the ray of no eccentricity. A rising load stops at the first meeting.
"""

import numpy as np

from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.batches import sample_count, take
from rcnb.concrete.forces import PURE_TENSION, Resisting, forces

_ON_RAY = 1e-13  # radians


def first_branch(section: Resisting, p: Floats, m: Floats) -> tuple[Mask, Array]:
    """Whether the bottom face crushes, and an x up to which the ray meets that half just once."""
    full = 1 / (1 + section.depth_ratio)  # x at which the block fills the section
    if section.symmetric:
        central = section.layers[0].depth > 0.5 - 1e-8
        return np.less(m, 0), np.where(central, full, 1.0)

    full = np.full(sample_count((section, p, m)), full)
    upright = _has_met(forces(section, full), p, m)
    turned = ~upright
    if np.any(pulled := p <= 0):
        axial, moment = forces(section, PURE_TENSION)
        turned = np.where(pulled, m < p * moment / axial, turned)
    near_tip = ~upright & (p > 0) & ~_has_met(forces(section.turned(True), full), p, -m)
    if len(rows := np.flatnonzero(near_tip)):
        section, p, m, start = take((section, p, m, full), rows)
        top_x, top_load = _first_piece(section, p, m, start)
        bottom_x, bottom_load = _first_piece(section.turned(True), p, -m, start)
        turned[rows] = bottom_load < top_load
        full[rows] = np.where(turned[rows], bottom_x, top_x)
    return turned, full


def _has_met(point: tuple[Array, Array], p: Floats, m: Floats) -> Mask:
    axial, moment = point
    return m * axial - p * moment >= -_ON_RAY * axial


def _first_piece(section: Resisting, p: Floats, m: Floats, full: Array) -> tuple[Array, Array]:
    """x at the end of the first straight piece to meet the ray, and P where it does, or inf."""
    yields = (_yield_axis(section, layer.depth) for layer in section.layers)
    ends = [full, *(np.fmin(np.fmax(x, full), 1) for x in yields), np.ones(len(full))]
    corners = np.sort(ends, axis=0)
    axial, moment = forces(section, corners)
    met = _has_met((axial, moment), p, m)
    miss, every = m * axial - p * moment, np.arange(len(full))
    end = np.maximum(met.argmax(0), 1), every
    start = end[0] - 1, every
    part = np.fmin(miss[start] / (miss[start] - miss[end]), 1)
    load = axial[start] + part * (axial[end] - axial[start])
    return corners[end], np.where(met.any(0), load, np.inf)


def _yield_axis(section: Resisting, depth: Floats) -> Floats:
    """x at which a layer yields in compression, with the neutral axis below the section."""
    reach = np.divide(section.yield_stress, section.elastic_stress)
    if (ratio := section.squash_ratio) is None:
        return depth / (depth + 1 - reach)
    return 1 / (1 + (ratio - reach) / (ratio * depth - reach * (1 - ratio)))
