"""Beam strengths and stresses on arrays, unchecked, so that they serve designs and samples alike.

Equation numbers are those of Jafari, Akbari and Jahanpour (2016). Units are mm, MPa, kN and kN·m
unless stated. `overhang` is the width of the flange beyond the web.
"""

import numpy as np

from rcnb.checks import Array
from rcnb.concrete.blocks import REAL_BLOCK
from rcnb.concrete.forces import STEEL_MODULUS

Value = float | Array

_STRESS_AT_CRUSHING_STRAIN = STEEL_MODULUS * REAL_BLOCK.ultimate_strain
_TINY = 1e-6  # keeps an extreme sample's strength at zero instead of NaN


def strengths(
    *,
    b: Value,
    h: Value,
    d: Value,
    overhang: float,
    flange_thickness: float,
    stirrup_cover: float,
    alpha1: float,
    fc: Value,
    fy: Value,
    flexure: Value,
    shear: Value,
    torsion: Value,
    phi_c: float = 1.0,
    phi_s: float = 1.0,
) -> tuple[Array, Array, Array]:
    """Resisting moment, shear and torque (1 to 3), for steel amounts as in `beams.Steel`."""
    b, d, fc, fy, flexure = (np.maximum(value, _TINY) for value in (b, d, fc, fy, flexure))
    stress = alpha1 * phi_c * fc
    depth = _block_depth(
        phi_s * flexure / stress, fy, crushing_depth(d, fc), b, overhang, flange_thickness
    )
    return (
        stress * block_moment(depth, b, d, overhang, flange_thickness) / 1e6,
        (phi_c * concrete_shear(b, d, fc) + phi_s * fy * shear * d) / 1e3,
        2 * phi_s * shear_flow_area(b, h, stirrup_cover) * torsion * fy / 1e6,
    )


def crushing_depth(d: Value, fc: Value, steel_stress: float = 0.0) -> Array:
    """Depth of the stress block when the concrete crushes with the bars at `steel_stress`."""
    axis = d * _STRESS_AT_CRUSHING_STRAIN / (_STRESS_AT_CRUSHING_STRAIN + steel_stress)
    return REAL_BLOCK.at(fc, "rectangle").depth_ratio * axis


def block_moment(depth: Value, b: Value, d: Value, overhang: float, thickness: float) -> Array:
    """First moment (mm³) about the bars of the concrete within `depth` of the top."""
    in_flange = np.minimum(depth, thickness)
    return b * depth * (d - depth / 2) + overhang * in_flange * (d - in_flange / 2)


def concrete_shear(b: Value, d: Value, fc: Value) -> Array:
    """The concrete's share of the shear strength, unfactored, in N (2)."""
    return 0.2 * b * d * np.sqrt(fc)


def shear_flow_area(b: Value, h: Value, stirrup_cover: float) -> Array:
    """A0 of equation 3. The paper does not define it; 0.85 of the stirrup's area is assumed."""
    return 0.85 * np.maximum(b - 2 * stirrup_cover, 0) * np.maximum(h - 2 * stirrup_cover, 0)


def web_stress(
    shear: Value, torque: Value, b: float, h: float, d: float, stirrup_cover: float
) -> Array:
    """The combined stress of shear and torsion (6)."""
    width, depth = b - 2 * stirrup_cover, h - 2 * stirrup_cover
    twisting = 1e6 * torque * 2 * (width + depth) / (1.7 * (width * depth) ** 2)
    return np.hypot(1e3 * shear / (b * d), twisting)


def section_modulus(b: float, h: float, overhang: float, thickness: float) -> float:
    """I / c (mm³) of the uncracked concrete, to its tension face."""
    area = b * h + overhang * thickness
    centroid = (b * h**2 + overhang * thickness**2) / (2 * area)
    inertia = (b * h**3 + overhang * thickness**3) / 3 - area * centroid**2
    return inertia / (h - centroid)


def _block_depth(
    steel: Array, fy: Value, unstrained: Array, b: Value, overhang: float, thickness: float
) -> Array:
    """Depth of the block that balances the bars; `steel` is their area over the block's stress.

    Equation 1 takes the bars as yielding. In very weak concrete they do not, and their stress is
    then found from their strain, which is zero when the block is `unstrained` deep.
    """
    stiffness = _STRESS_AT_CRUSHING_STRAIN * steel

    def depth(width: Value, fixed_area: float) -> Array:
        linear = fixed_area + stiffness
        root = np.sqrt(linear**2 + 4 * width * stiffness * unstrained)
        elastic = 2 * stiffness * unstrained / (linear + root)
        return np.minimum((steel * fy - fixed_area) / width, elastic)

    # Each of the two cases overstates the block's area outside its own range, so the deeper holds.
    return np.maximum(depth(b + overhang, 0.0), depth(b, overhang * thickness))
