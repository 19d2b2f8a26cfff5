"""The codes that rcnb knows. docs/codes.md gives the source of each clause.

To add one, write its `Code` here and list it under its title in `_BY_TITLE`.
"""

from dataclasses import replace

import numpy as np

from rcnb import checks
from rcnb.concrete.blocks import EurocodeBlock, Part9Block, WhitneyBlock
from rcnb.concrete.rules.code_rules import Code, Combination, Phi
from rcnb.concrete.rules.slenderness import MomentMagnifier, NominalCurvature

_ABA = Code(
    "aba",
    (Combination(1.25, 1.5), Combination(1, 1.2, 1.2), Combination(0.85, 0, 1.2)),
    block=WhitneyBlock(slope=0.008),
    phi_c=0.6,
    phi_s=0.85,
    steel_limits=(0.008, 0.08),
    quake_combinations=(Combination(1, 1.2, quake=1.2), Combination(0.85, quake=1.2)),
)
_ACI_99 = Code(
    "aci318-99",
    (Combination(1.4, 1.7), Combination(1.05, 1.275, 1.3), Combination(0.9, 0, 1.3)),
    phi=Phi(0.7, 0.9, rule="axial"),
    quake_combinations=(Combination(1.05, 1.275, quake=1), Combination(0.9, quake=1)),
)
_ACI_GRAVITY = (Combination(1.4), Combination(1.2, 1.6))
_ACI_QUAKE = (Combination(1.2, 1, quake=1), Combination(0.9, quake=1))
_ACI_05 = Code(
    "aci318-05",
    (*_ACI_GRAVITY, Combination(1.2, 1.6, 0.8), Combination(1.2, 1, 1.3), Combination(0.9, 0, 1.3)),
    phi=Phi(0.65, 0.9, spiral=0.7),
    spiral_cap=0.85,
    quake_combinations=_ACI_QUAKE,
    slenderness=MomentMagnifier(np.inf, least_moment_factor=0.4, most_slenderness=100),
    fy_limits=(0, 550),
)
_ACI_14 = Code(
    "aci318-14",
    (*_ACI_GRAVITY, Combination(1.2, 1, 1), Combination(0.9, 0, 1)),
    block=WhitneyBlock(knee=28, floor_from=55),
    phi=Phi(0.65, 0.9, spiral=0.75),
    spiral_cap=0.85,
    wind_conversion=1.6 * 0.85,  # service to strength level, times the directionality factor
    squash_fy=550.0,
    quake_combinations=_ACI_QUAKE,
    slenderness=MomentMagnifier(),
    fc_limits=(17, np.inf),
    fy_limits=(0, 550),
)
_ACI_19 = replace(
    _ACI_14, name="aci318-19", phi=replace(_ACI_14.phi, rule="past-yield"), fy_limits=(0, 690)
)
_EUROCODE = Code(
    "eurocode2",
    # EN 1990 expression 6.10, with ψ0 = 0.7 for live load and 0.6 for wind.
    (
        Combination(1.35, 1.5),
        Combination(1.35, 1.5, 0.9),
        Combination(1.35, 1.05, 1.5),
        Combination(1, 1.5),
        Combination(1, 1.5, 0.9),
        Combination(1, 1.05, 1.5),
    ),
    block=EurocodeBlock(),
    phi_c=1 / 1.5,
    phi_y=1 / 1.15,
    axial_cap=1.0,
    spiral_cap=1.0,  # a spiral counts as links, and earns nothing
    least_eccentricity=(20.0, 1 / 30),
    steel_limits=(0.002, 0.04),
    least_steel_share=0.1,
    quake_combinations=(Combination(1, 0.3, quake=1),),  # ψ2 of homes and offices
    slenderness=NominalCurvature(),
    fc_limits=(12, 90),
    fy_limits=(400, 600),
)
_PART_9_1392 = Code(
    "part9-1392",
    (Combination(1.25, 1.5),),  # its wind factor is not confirmed
    block=Part9Block(1392),
    phi_c=0.65,
    phi_s=0.85,
    steel_limits=(0.01, 0.06),
    quake_combinations=(Combination(1, 1.2, quake=0.84), Combination(0.85, quake=0.84)),
)
_PART_9_1399 = Code(
    "part9-1399",
    (*_ACI_GRAVITY, Combination(1.2, 0, 0.8), Combination(1.2, 1, 1.6), Combination(0.9, 0, 1.6)),
    block=Part9Block(1399),
    phi=_ACI_19.phi,
    wind_conversion=0.85,  # the directionality factor is inside Part 6's W
    quake_combinations=_ACI_QUAKE,
    fc_limits=(20, 70),
    fy_limits=(0, 550),
)
_BY_TITLE = {
    "ABA": _ABA,
    "ACI 318-99": _ACI_99,
    "ACI 318-05": _ACI_05,
    "ACI 318-14": _ACI_14,
    "ACI 318-19": _ACI_19,
    "Eurocode 2": _EUROCODE,
    "Part 9 (1392)": _PART_9_1392,
    "Part 9 (1399)": _PART_9_1399,
}
CODES = {code.name: code for code in _BY_TITLE.values()}
TITLES = {code.name: title for title, code in _BY_TITLE.items()}

_ALIASES = {
    "آبا": "aba",
    **dict.fromkeys(["EC2", "Eurocode", "EN 1992", "EN 1992-1-1"], "eurocode2"),
    **{
        f"{title}-{year}": f"aci318-{edition[2:]}"
        for edition in ("1999", "2005", "2014", "2019")
        for year in (edition, edition[2:])
        for title in ("ACI", "ACI 318", "ACI 318M")
    },
    **{
        f"{title} {year}": f"part9-{year}"
        for year in (1392, 1399)
        for title in ("Mabhas 9", "مبحث 9", "مبحث نهم")
    },
}


def built_in_code(name: object) -> Code:
    """The code of this name, however it is spelt."""
    return CODES[checks.choice("code", name, CODES, aliases=_ALIASES)]
