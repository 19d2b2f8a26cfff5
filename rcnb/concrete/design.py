"""A section's design strength on any ray: its nominal strength as a code reduces and caps it."""

from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.forces import STEEL_MODULUS, Resisting, resisting
from rcnb.concrete.loads import NEGLIGIBLE_ECCENTRICITY, negligible, polar, ray
from rcnb.concrete.members.biaxial import biaxial_strength
from rcnb.concrete.rules.code_rules import Code
from rcnb.concrete.sections import Sections

_PAST_YIELD = 2e-11  # so that rounding does not put the balanced point in the tension region


class DesignStrength(NamedTuple):
    """Radii √(P² + (M/h)² + (Mb/b)²) in kN. `phi` is design over nominal, before any cap."""

    nominal: Array
    design: Array
    phi: Array
    bars_yield: Mask


def design_strength(
    sections: Sections, code: Code, p: Floats, m: Floats, m_b: Floats | None = None
) -> DesignStrength:
    """Nominal and design strength along the unit vectors (p, m, m_b) of P, M/h and Mb/b.

    The code reduces the strength, and then caps the axial force that goes with it: by a fraction
    of the squash load (ACI 318-19, 22.4.2), or by a least eccentricity (EN 1992-1-1, 6.1(4)).
    """
    m_b = 0.0 if m_b is None else m_b
    greatest = _axial_cap(sections, code)
    strength = _reduced(sections, code, p, m, m_b)
    if any(code.least_eccentricity):
        greatest = np.minimum(greatest, _at_least_eccentricity(sections, code, p, m, m_b))
    return strength._replace(design=np.minimum(strength.design, greatest / np.maximum(p, 1e-100)))


def section_utilisation(sections: Sections, code: Code, p: Array, m: Array, m_b: Array) -> Array:
    """A factored load (kN, kN·m) over the design strength on the same ray."""
    demand, *direction = polar(p, m * 1000 / sections.h, m_b * 1000 / sections.b)
    return demand / design_strength(sections, code, *direction).design


def _reduced(sections: Sections, code: Code, p: Floats, m: Floats, m_b: Floats) -> DesignStrength:
    """ACI multiplies the nominal strength by φ; ABA and Eurocode weaken the materials instead."""
    nominal = biaxial_strength(resisting(sections, code.block), p, m, m_b)
    axial_ratio = 1000 * p * nominal.radius / (sections.fc * sections.gross_area)
    yield_strain = sections.fy / STEEL_MODULUS
    phi = code.phi.at(nominal.strain, yield_strain, axial_ratio, sections.spiral)
    if not code.phi_c == code.phi_s == code.phi_y == 1:
        phi = phi * biaxial_strength(_weakened(sections, code), p, m, m_b).radius / nominal.radius
    bars_yield = nominal.strain > yield_strain + _PAST_YIELD
    return DesignStrength(nominal.radius, phi * nominal.radius, phi, bars_yield)


def _weakened(sections: Sections, code: Code) -> Resisting:
    return resisting(
        sections,
        code.block,
        concrete_factor=code.phi_c,
        steel_factor=code.phi_s,
        yield_factor=code.phi_y,
    )


def _axial_cap(sections: Sections, code: Code) -> Array:
    """The code's fraction of the factored squash load φ P0, in kN."""
    cap = code.spiral_cap if sections.spiral else code.axial_cap
    if cap is None:
        raise ValueError(
            f"code {code.name} has no confirmed rules for spiral columns; "
            "use spiral=False, or a code with a spiral_cap"
        )
    fy = code.phi_s * code.phi_y * np.minimum(sections.fy, code.squash_fy or np.inf)
    concrete = code.phi_c * code.block.at(sections.fc, sections.shape).stress_ratio * sections.fc
    squash = concrete * sections.gross_area + (fy - concrete) * sections.areas.sum(axis=0)
    return cap * code.phi.least(sections.spiral) * squash / 1000


def _at_least_eccentricity(
    sections: Sections, code: Code, p: Floats, m: Floats, m_b: Floats
) -> Array:
    """The design P of a load moved out to the least eccentricity; infinite if it lies beyond.

    In two planes that bound is the ellipse through each plane's own. The load moves in its own
    direction, or along h if its moments are negligible. The weaker side counts.
    """
    length, fraction = code.least_eccentricity
    least, least_b = (np.maximum(length / size, fraction) for size in (sections.h, sections.b))
    inside = np.hypot(m / least, m_b / least_b) < p
    greatest = np.full(inside.shape, np.inf)
    if inside.any():
        given = np.broadcast_arrays(np.arange(len(least)), least, least_b, p, m, m_b)
        which, least, least_b, p, m, m_b = (one[inside] for one in given)
        faded = negligible(m_b, p)
        m, m_b = np.maximum(np.abs(m), faded * NEGLIGIBLE_ECCENTRICITY * p), (1 - faded) * m_b
        sides = np.array([[1]] if sections.symmetric else [[1], [-1]])
        outwards = sides / np.hypot(m / least, m_b / least_b)
        direction = ray(outwards * m, outwards * m_b)
        design = _reduced(sections.of(which), code, *direction).design
        greatest[inside] = (direction[0] * design).min(axis=0)
    return greatest
