"""What is going on inside a section as its concrete crushes: strains, stresses and forces."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from rcnb import checks
from rcnb.concrete.blocks import REAL_BLOCK
from rcnb.concrete.columns import Column, one_column
from rcnb.concrete.forces import STEEL_MODULUS, Resisting, forces, resisting
from rcnb.concrete.sections import stack
from rcnb.concrete.solver import ray, strength_on_ray


@dataclass(frozen=True)
class SectionState:
    """The real column with nominal materials, top face crushing. Compression is positive.

    `c` and `a` are the depths of the neutral axis and the block (mm). `p` (kN) and `m` (kN·m) are
    what the section resists. `concrete_force` (kN) is net of the concrete that bars displace.
    `bars` has a row for each layer: `depth` (mm), `strain`, `stress` (MPa) and `force` (kN).
    """

    column: Column
    c: float
    a: float
    p: float
    m: float
    concrete_force: float
    bars: pd.DataFrame = field(repr=False, compare=False)


def section_state(column: Column, c: float) -> SectionState:
    """The state with the neutral axis `c` mm below the top; infinity is uniform compression."""
    section = _real(column)
    c = checks.number("c", c, above=0, unit="mm", infinite=True)
    axial, over_h = (float(total[0]) for total in forces(section, 1 / (1 + column.h / c)))
    depth, area = np.array(column.layers).T
    strain = REAL_BLOCK.ultimate_strain * (1 - depth / c)
    stress = np.clip(STEEL_MODULUS * strain, -column.fy, column.fy)
    force = stress * area / 1000
    bars = pd.DataFrame({"depth": depth, "strain": strain, "stress": stress, "force": force})
    a = min(float(REAL_BLOCK.at(column.fc, column.shape).depth_ratio) * c, column.h)
    return SectionState(column, c, a, axial, over_h * column.h / 1000, axial - force.sum(), bars)


def neutral_axis(column: Column, e_over_h: float) -> float:
    """c (mm) at failure under a load above mid-depth; an infinite `e_over_h` is pure bending."""
    section = _real(column)
    direction = ray(checks.number("e_over_h", e_over_h, above=0, infinite=True))
    strength = strength_on_ray(section, *direction)
    if np.any(strength.turned):
        raise ValueError(f"e_over_h must be large enough to crush the top face, not {e_over_h:g}")
    x = strength.x.item()
    return column.h * x / (1 - x) if x < 1 else np.inf


def _real(column: Column) -> Resisting:
    column = one_column(column)
    return resisting(stack([column]))
