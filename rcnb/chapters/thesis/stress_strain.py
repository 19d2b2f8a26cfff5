"""Concrete in compression: Hognestad's curve, and the rectangular blocks that stand in for it."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rcnb import checks
from rcnb.checks import Array
from rcnb.concrete.blocks import REAL_BLOCK
from rcnb.concrete.columns import FC_RANGE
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
