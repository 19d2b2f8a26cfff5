"""Inside a section as it fails: the concrete's curve and blocks, and the strains and forces."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rcnb import checks
from rcnb.checks import Array
from rcnb.concrete.blocks import REAL_BLOCK
from rcnb.concrete.columns import FC_RANGE, Column, one_column
from rcnb.concrete.forces import STEEL_MODULUS, forces, resisting
from rcnb.concrete.loads import ray
from rcnb.concrete.sections import stack
from rcnb.concrete.solver import strength_on_ray
from rcnb.resources import read_data

CRUSHING_STRAIN = 0.0038
_SOFTENING = 0.15  # of the peak stress, lost between the peak and crushing


def hognestad_peak(fc: ArrayLike) -> tuple[Array, Array]:
    """The peak stress f''c = ks fc (MPa), and its strain 1.8 f''c/Ec with Ec = 4700 √fc."""
    strength = checks.numbers("fc for Hognestad's curve", fc, 8, 100, unit="MPa")
    table = read_data("hognestad_peak")
    stress = np.interp(strength, table.fc, table.ks) * strength
    return stress, 1.8 * stress / (4700 * np.sqrt(strength))


def hognestad_stress(strain: ArrayLike, fc: ArrayLike, *, modified: bool = True) -> Array:
    """Compressive stress (MPa) on the parabola of the thesis's equation 4-2; none in tension.

    The `modified` curve leaves the parabola at its peak, and falls in a straight line to 85 % of
    it at a strain of 0.0038: Wight and MacGregor's form, as the fkit library documents it.
    """
    strains = checks.numbers(
        "strain", strain, high=CRUSHING_STRAIN, hint="the concrete has crushed"
    )
    peak, peak_strain = hognestad_peak(fc)
    ratio = strains / peak_strain
    shape = np.maximum(ratio * (2 - ratio), 0)
    if modified:
        line = 1 - _SOFTENING * (strains - peak_strain) / (CRUSHING_STRAIN - peak_strain)
        shape = np.where(ratio > 1, line, shape)
    return peak * shape


def hognestad_block(fc: ArrayLike) -> pd.DataFrame:
    """The modified curve over a rectangular zone whose face is at a strain of 0.003, for each fc.

    Its force is `k1` `k3` fc b c, at `k2` c below the face. The rectangle with the same force and
    centroid has the stress `alpha1` fc and the depth `beta1` c.
    """
    strength = checks.numbers("fc", checks.listed("fc", fc))
    depth = (np.arange(1000)[:, None] + 0.5) / 1000  # over c
    stress = hognestad_stress(REAL_BLOCK.ultimate_strain * (1 - depth), strength)
    peak = hognestad_peak(strength)[0]
    k1, k3 = stress.mean(axis=0) / peak, peak / strength
    k2 = (stress * depth).sum(axis=0) / stress.sum(axis=0)
    block = {"alpha1": k1 * k3 / (2 * k2), "beta1": 2 * k2}
    return pd.DataFrame({"fc": strength, "k1": k1, "k2": k2, "k3": k3} | block)


def published_blocks(fc: ArrayLike) -> pd.DataFrame:
    """`alpha1` and `beta1` of each `model` in the thesis's Table 4-1, at each fc it covers."""
    strengths = pd.DataFrame({"fc": checks.numbers("fc", checks.listed("fc", fc), *FC_RANGE)})
    rows = read_data("stress_blocks").merge(strengths, how="cross")
    rows = rows[(rows.fc > rows.fc_above) & (rows.fc <= rows.fc_most)]
    line = rows.start - rows.slope * (rows.fc - rows.knee)
    rows = rows.assign(value=line.clip(rows.least, rows.most))
    values = rows.pivot_table("value", ["model", "fc"], "factor", sort=False)
    return values.rename_axis(columns=None).reset_index()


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
    section = resisting(stack([one_column(column)]))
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
    section = resisting(stack([one_column(column)]))
    p, m = ray(checks.number("e_over_h", e_over_h, above=0, infinite=True))
    strength = strength_on_ray(section, p, m)
    if np.any(strength.turned):
        raise ValueError(f"e_over_h must be large enough to crush the top face, not {e_over_h:g}")
    x = strength.x.item()
    return column.h * x / (1 - x) if x < 1 else np.inf
