"""A section whose concrete follows a stress-strain curve, as a bending member needs.

The stress block gives a section's strength, but not how far it bends on the way there. Here the
concrete rises on a parabola to its peak, stays flat until it crushes, and takes no tension. The
steel is elastic-plastic and displaces no concrete.

Everything is without units. Heights are over h, upwards from mid-depth; a force is over the peak
stress times the gross area, and a moment over h as well; strains are over the strain at the peak,
and `curvature` is the difference in strain between the faces.
"""

from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Floats, Index
from rcnb.concrete.forces import STEEL_MODULUS
from rcnb.concrete.sections import Sections

CRUSHING_STRAIN = 0.0035
_LEAST_FC = 0.05  # MPa; a trace of concrete remains, since forces are measured by it
_HALVINGS = 20


class Fibres(NamedTuple):
    """Sections along the last axis. `heights` and `stiffness` have the layers along the first."""

    round: bool
    heights: Array
    stiffness: Array  # a layer's force at a unit strain, were it elastic
    yield_strain: Array
    crushing_strain: Array
    peak_strain: Array  # the unit of strain
    peak_force: Array  # the unit of force, kN

    def of(self, rows: Index) -> "Fibres":
        """Some of the sections."""
        return Fibres(self.round, *(np.take(values, rows, axis=-1) for values in self[1:]))


class Response(NamedTuple):
    """A section's forces, and their slopes: force by strain, force by curvature, moment by it."""

    axial: Array
    moment: Array
    axial_stiffness: Array
    coupling: Array
    bending_stiffness: Array


def fibres(
    sections: Sections,
    peak_stress: Array,
    peak_strain: Array,
    fy: Array,
    area_factor: Floats = 1.0,
    creep_factor: Floats = 1.0,
) -> Fibres:
    """Sections with these materials (MPa). `creep_factor` multiplies the concrete's strains."""
    unit_strain = peak_strain * creep_factor
    ratios = sections.areas * area_factor / sections.gross_area
    return Fibres(
        sections.shape == "circle",
        0.5 - sections.depths,
        ratios * STEEL_MODULUS * unit_strain / peak_stress,
        fy / STEEL_MODULUS / unit_strain,
        np.maximum(CRUSHING_STRAIN / peak_strain, 1),
        unit_strain,
        peak_stress * sections.gross_area / 1000,
    )


def real_fibres(
    sections: Sections, fc: Array, fy: Array, area_factor: Floats, creep_factor: Floats
) -> Fibres:
    """The real column: a peak of 0.85 fc at twice the strain that Ec = 4700 √fc would give."""
    fc = np.maximum(fc, _LEAST_FC)
    steel = np.maximum(fy, 1.0), np.maximum(area_factor, 1e-3)
    return fibres(sections, 0.85 * fc, 1.7 * np.sqrt(fc) / 4700, *steel, creep_factor)


def response(section: Fibres, strain: Array, curvature: Array) -> Response:
    """Forces at a mid-depth `strain` and a `curvature`. The concrete is integrated exactly."""
    side = np.copysign(1, curvature)  # the concrete is symmetric, so bend it upwards
    slope = np.abs(curvature) + 1e-12
    neutral = _moments_above(section.round, (-strain / slope).clip(-0.5, 0.5))
    flat = _moments_above(section.round, ((1 - strain) / slope).clip(-0.5, 0.5))
    rising = [whole - top for whole, top in zip(neutral, flat, strict=True)]
    # Where it rises, the stress at height y is 1 - (gap - slope y)².
    gap = 1 - strain
    first, second, third = (gap * rising[k] - slope * rising[k + 1] for k in range(3))
    axial = neutral[0] - (gap * first - slope * second)
    moment = side * (neutral[1] - (gap * second - slope * third))
    axial_stiffness, coupling, bending_stiffness = 2 * first, 2 * side * second, 2 * third

    for height, stiffness in zip(section.heights, section.stiffness, strict=True):
        total = strain + curvature * height
        elastic = np.minimum(np.maximum(total, -section.yield_strain), section.yield_strain)
        force, tangent = stiffness * elastic, stiffness * (elastic == total)
        axial += force
        moment += force * height
        axial_stiffness += tangent
        tangent *= height
        coupling += tangent
        bending_stiffness += tangent * height
    return Response(axial, moment, axial_stiffness, coupling, bending_stiffness)


def crushing_load(section: Fibres, e_over_h: Array) -> Array:
    """The force at this eccentricity under which a face reaches the crushing strain."""
    squashed = response(section, section.crushing_strain, np.zeros_like(e_over_h))
    side = np.copysign(1, e_over_h * squashed.axial - squashed.moment)
    low, high = np.zeros_like(e_over_h), np.ones_like(e_over_h)

    def crushed(x: Array) -> tuple[Array, Array]:
        """The force, and how far it is off the ray, with the neutral axis at x = c/(c + h)."""
        fall = section.crushing_strain * (1 / x - 1)
        state = response(section, section.crushing_strain - fall / 2, side * fall)
        return state.axial, side * (e_over_h * state.axial - state.moment)

    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        axial, miss = crushed(middle)
        too_deep = (miss > 0) & (axial > 0)
        low, high = np.where(too_deep, low, middle), np.where(too_deep, middle, high)
    # Far out the force is small, and the moment gives it the more exactly.
    axial, miss = crushed(high)
    return axial - side * miss * e_over_h / (1 + e_over_h * e_over_h)


def _moments_above(is_round: bool, y: Array) -> tuple[Array, Array, Array, Array]:
    """∫ tᵏ dA over the part of a section of unit area above the height y, for k = 0 to 3."""
    square = y * y
    if not is_round:
        return 0.5 - y, 0.125 - square / 2, 1 / 24 - square * y / 3, 1 / 64 - square * square / 4
    half_chord = np.sqrt(0.25 - square)
    area = (np.arccos(2 * y) - 4 * y * half_chord) / np.pi
    first = (8 / 3 / np.pi) * half_chord * (0.25 - square)
    return area, first, area / 16 + 0.75 * y * first, first * (0.6 * square + 0.1)
