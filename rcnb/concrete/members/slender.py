"""The peak load of a braced, pin-ended member, and its slenderness reduction factor.

The member is cut at stations. At each, the section must carry the load and its moment about the
deflected axis, and the deflections must match the curvatures. Newton's method solves both at once.
A load is carried if it has a stable solution that crushes no concrete; halving finds the greatest.
"""

from typing import NamedTuple

import numpy as np

from rcnb import checks
from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.members.fibres import Fibres, crushing_load, real_fibres, response
from rcnb.concrete.sections import Sections

BOW = 1 / 1000  # of the length: the scatter of the JCSS model code, as a half sine
_SEGMENTS = 10
_STATIONS = np.arange(1, _SEGMENTS)[:, None] / _SEGMENTS  # from the end with the larger moment
# In place of 1/_SEGMENTS, this spacing makes second differences exact for a half sine.
_SPACING = 2 * np.sin(np.pi / (2 * _SEGMENTS)) / np.pi
_PRECISION = 5e-4  # of the peak load
_BALANCED = 1e-4  # the part of the load that a solution may leave unbalanced
_MOST_ITERATIONS = 20  # for one load
_PURE_BENDING = 1e4  # e/h beyond which the force is too small to matter
_CHUNK = 2048  # members at a time, which keeps the arrays in the processor's cache


class Span(NamedTuple):
    """A member in one plane.

    `length` is the effective length in mm, and `end_ratio` is M1/M2, positive in single curvature.
    `stretch` is the creep factor, by which the concrete's strains are multiplied.
    """

    length: Floats
    end_ratio: Floats = 1.0
    stretch: Floats = 1.0


def slenderness_reduction(
    sections: Sections,
    span: Span,
    p: Floats,
    m: Floats,
    *,
    fc: Floats | None = None,
    fy: Floats | None = None,
    area_factor: Floats = 1.0,
) -> Array:
    """The member's peak load over that of its section alone, both by fibres: at most 1.

    (p, m) is the direction (P, M/h) of the load at the end with the larger moment. `fc` and `fy`
    (MPa) default to the nominal values. The arguments broadcast, with the cases last.
    """
    which = np.arange(len(sections.h))
    materials = sections.fc if fc is None else fc, sections.fy if fy is None else fy, area_factor
    arrays = np.broadcast_arrays(which, p, m, *span, *materials)
    which, p, m, length, end_ratio, creep, fc, fy, area_factor = (one.ravel() for one in arrays)
    reduction = np.ones(len(which))
    bending = np.flatnonzero((length > 0) & (p * _PURE_BENDING > np.abs(m)))
    for start in range(0, len(bending), _CHUNK):
        rows = bending[start : start + _CHUNK]
        part = sections.of(which[rows])
        section = real_fibres(part, fc[rows], fy[rows], area_factor[rows], creep[rows])
        member = length[rows] / part.h, m[rows] / p[rows], end_ratio[rows]
        short = crushing_load(section, member[1])
        reduction[rows] = _weaker_bow(section, *member, short, sections.symmetric) / short
    return reduction.reshape(arrays[0].shape)


def _weaker_bow(
    section: Fibres, slenderness: Array, e: Array, end_ratio: Array, short: Array, symmetric: bool
) -> Array:
    """The bow lies on the side of the larger moment, unless unequal steel makes that a help."""
    if symmetric:
        return peak_load(section, slenderness, e, end_ratio, np.copysign(BOW, e), short)
    most = np.minimum(short, crushing_load(section, e * end_ratio))
    for bow in (np.copysign(BOW, e), -np.copysign(BOW, e)):
        most = peak_load(section, slenderness, e, end_ratio, bow, most)
    return most


def peak_load(
    section: Fibres, slenderness: Array, e_over_h: Array, end_ratio: Array, bow: Floats, most: Array
) -> Array:
    """The greatest load, up to `most`, that members of length `slenderness` × h carry.

    Each member keeps a load that it has carried and one that it has not, and tries the one between,
    starting from its last balanced shape. All the members take their Newton steps together.
    """
    offset, flexibility, shape = _unloaded(section, slenderness, e_over_h, end_ratio, bow)
    peak, rows = np.empty_like(most), np.arange(len(most))
    carried, too_much, load, tries = np.zeros_like(most), most, most, np.zeros(len(most), int)
    kept = shape
    with np.errstate(all="ignore"):  # an unstable member's step is thrown away
        while len(rows):
            stepped, balanced, stable = _newton_step(section, load, offset, flexibility, shape)
            intact = (shape[0] + np.abs(shape[1]) / 2).max(axis=0) <= section.crushing_strain
            holds = balanced & stable & intact
            fails = ~(stable & intact) | (~balanced & (tries >= _MOST_ITERATIONS))
            carried, too_much = np.where(holds, load, carried), np.where(fails, load, too_much)
            kept = np.where(holds, shape, kept)
            shape = np.where(holds | fails, kept, stepped)
            load = np.where(holds | fails, (carried + too_much) / 2, load)
            tries = np.where(holds | fails, 0, tries + 1)
            done = too_much - carried <= _PRECISION * too_much
            if done.any():
                peak[rows[done]] = load[done]
                left = np.flatnonzero(~done)
                state = carried, too_much, load, shape, kept, offset, flexibility
                rest = (np.take(values, left, axis=-1) for values in state)
                carried, too_much, load, shape, kept, offset, flexibility = rest
                rows, tries, section = rows[left], tries[left], section.of(left)
    return peak


def load_path(
    sections: Sections, span: Span, e_over_h: Floats, fractions: Floats
) -> tuple[Array, Array]:
    """The load (kN) and the greatest deflection (mm) at `fractions` (0 to 1) of the peak load.

    For one section with nominal materials, bowed towards its larger moment. The deflection is what
    the load adds to the bow. `span` and `fractions` broadcast together.
    """
    arrays = np.broadcast_arrays(checks.numbers("fractions", fractions, 0, 1), e_over_h, *span)
    fraction, e, length, end_ratio, creep = (one.ravel().astype(float) for one in arrays)
    part = sections.of(np.zeros(len(e), int))
    section = real_fibres(part, part.fc, part.fy, 1.0, creep)
    member = section, length / part.h, e, end_ratio, np.copysign(BOW, e)
    load = np.minimum(fraction, 1 - _PRECISION) * peak_load(*member, crushing_load(section, e))
    offset, flexibility, shape = _unloaded(*member)
    # The load rises in ever smaller steps, since a long one near the peak could overshoot it.
    for reached in 1 - 0.5 ** np.arange(1, 2 * _MOST_ITERATIONS):
        shape = _newton_step(section, reached * load + 1e-9, offset, flexibility, shape)[0]
    path = load * section.peak_force, np.abs(shape[2]).max(axis=0) * part.h
    return path[0].reshape(arrays[0].shape), path[1].reshape(arrays[0].shape)


def _unloaded(
    section: Fibres, slenderness: Array, e_over_h: Array, end_ratio: Array, bow: Floats
) -> tuple[Array, Array, Array]:
    """The load's offset over h at each station, a segment's flexibility, and the first shape."""
    offset = e_over_h * (1 + (end_ratio - 1) * _STATIONS)
    offset = offset + bow * slenderness * np.sin(np.pi * _STATIONS)
    shape = np.zeros((3, *offset.shape))
    shape[0] = 1e-6  # a touch of compression, so that the unloaded concrete counts as uncracked
    return offset, section.peak_strain * (slenderness * _SPACING) ** 2, shape


def _newton_step(
    section: Fibres, load: Array, offset: Array, flexibility: Array, shape: Array
) -> tuple[Array, Mask, Mask]:
    """A better shape, and whether the present one is balanced and stable.

    A shape is the strain, the curvature and the deflection over h at each station.
    """
    strain, curvature, deflection = shape
    state = response(section, strain, curvature)
    spare_force, spare_moment = load - state.axial, load * (offset + deflection) - state.moment
    scale = load * (1 + np.abs(offset).max(axis=0))
    balanced = (np.abs(spare_force) + 4 * np.abs(spare_moment)).max(axis=0) < 4 * _BALANCED * scale

    # With the force held, a section bends by (spare moment + load × further deflection)/stiffness.
    lever = state.coupling / state.axial_stiffness
    softness = 1 / (state.bending_stiffness - lever * state.coupling)
    bend, growth = (spare_moment - lever * spare_force) * softness, load * softness
    further, stable = _deflect(2 - flexibility * growth, flexibility * bend)
    bend += growth * further
    step = [spare_force / state.axial_stiffness - lever * bend, bend, further]
    return shape + step, balanced, stable & (softness > 0).all(axis=0)


def _deflect(diagonal: Array, right: Array) -> tuple[Array, Mask]:
    """Solve −w[i−1] + diagonal[i] w[i] − w[i+1] = right[i] by elimination, in place.

    The member is stable if every pivot is positive.
    """
    for i in range(1, len(diagonal)):
        inverse = 1 / diagonal[i - 1]
        diagonal[i] -= inverse
        right[i] += right[i - 1] * inverse
    right[-1] /= diagonal[-1]
    for i in range(len(diagonal) - 2, -1, -1):
        right[i] = (right[i] + right[i + 1]) / diagonal[i]
    return right, np.all(diagonal > 0, axis=0)
