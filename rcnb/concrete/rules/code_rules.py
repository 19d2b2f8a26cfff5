"""What a design code is made of. `dataclasses.replace` makes a variant of one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from types import UnionType
from typing import Any

import numpy as np

from rcnb import checks
from rcnb.checks import Array, Floats
from rcnb.concrete.blocks import Block, WhitneyBlock
from rcnb.concrete.columns import FY_RANGE, MOST_STEEL, Column
from rcnb.concrete.rules.slenderness import Slenderness
from rcnb.user_text import warn

_ROUNDING = 1.005  # 80 ksi is 551.6 MPa, and its limit is written 550


@dataclass(frozen=True)
class Phi:
    """The strength-reduction factor φ, which rises as a section's failure grows more ductile.

    Parameters
    ----------
    compression, tension : float
        φ of a compression-controlled and of a tension-controlled section.
    spiral : float, optional
        What stands for `compression` in a column with a spiral.
    rule : {"strain", "past-yield", "axial"}
        φ rises as the farthest bars go from yield to a strain of 0.005 (ACI 318-05 and -14); or
        from yield to yield plus 0.003 (ACI 318-19, Table 21.2.2); or as φPn falls from 0.1 fc Ag
        to zero (ACI 318-99, as the thesis states it).

    Examples
    --------
    >>> import rcnb
    >>> phi = rcnb.Phi(compression=0.65, tension=0.9)
    >>> print(phi.at(strain=0.0035, yield_strain=0.002, axial_ratio=0.2, spiral=False).round(3))
    0.775
    """

    compression: float
    tension: float
    spiral: float | None = None
    rule: str = "strain"

    def __post_init__(self) -> None:
        rule = checks.choice("rule", self.rule, ["strain", "past-yield", "axial"])
        object.__setattr__(self, "rule", rule)
        for name in ("compression", "tension", *(["spiral"] if self.spiral is not None else [])):
            checks.number(f"phi in {name}", getattr(self, name), above=0, high=1.5)

    def least(self, spiral: bool) -> float:
        """φ of a compression-controlled section."""
        return self.spiral if spiral and self.spiral is not None else self.compression

    def at(self, strain: Floats, yield_strain: Floats, axial_ratio: Floats, spiral: bool) -> Array:
        """φ, from the farthest bars' tensile strain and from `axial_ratio` = Pn/(fc Ag)."""
        least = self.least(spiral)
        rise = self.tension - least
        if self.rule == "axial":
            return self.tension / (1 + rise * np.clip(axial_ratio / 0.1, 0, 1 / least))
        span = 0.003 if self.rule == "past-yield" else np.maximum(0.005 - yield_strain, 1e-9)
        return least + rise * np.clip((strain - yield_strain) / span, 0, 1)


@dataclass(frozen=True)
class Combination:
    """One of a code's load combinations.

    Parameters
    ----------
    dead, live, wind, quake : float
        The factor on each load. A combination has wind or earthquake, and not both.

    Examples
    --------
    >>> import rcnb
    >>> print(rcnb.Combination(dead=1.2, live=1, wind=1.3))
    1.2D + L + 1.3W
    """

    dead: float
    live: float = 0.0
    wind: float = 0.0
    quake: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        checks.number("the factor on dead load", self.dead, above=0)
        checks.number("the factor on live load", self.live, 0)
        checks.number("the factor on wind load", self.wind, 0)
        checks.number("the factor on earthquake load", self.quake, 0)
        if self.wind and self.quake:
            raise ValueError(f"a combination takes wind or earthquake, not both as in {self}")

    def __repr__(self) -> str:
        quake = f", quake={self.quake!r}" if self.quake else ""
        return f"Combination(dead={self.dead!r}, live={self.live!r}, wind={self.wind!r}{quake})"

    def __str__(self) -> str:
        factors = {"D": self.dead, "L": self.live, "W": self.wind, "E": self.quake}
        return " + ".join(
            load if factor == 1 else f"{factor:.4g}{load}"
            for load, factor in factors.items()
            if factor
        )


@dataclass(frozen=True)
class Code:
    """The rules that turn a section into a design strength, and loads into a demand.

    Leave out what you have not confirmed: with no `spiral_cap`, `slenderness` or
    `quake_combinations`, a code refuses spirals, lengths or earthquake loads.

    Parameters
    ----------
    name : str
        What results call the code.
    combinations : list of Combination
        The factors on dead, live and wind load.
    block : WhitneyBlock or EurocodeBlock
        The stress block; by default ACI's, as the thesis states it.
    phi : Phi
        The factor on the nominal strength; by default 1.
    phi_c, phi_s, phi_y : float
        Factors on the concrete, on the steel's whole stress-strain curve, and on its yield stress.
    axial_cap, spiral_cap : float
        The most axial force on a tied and on a spiral column, over the factored squash load.
    least_eccentricity : (float, float)
        The eccentricity is at least the greater of (mm, fraction of h).
    wind_conversion : float
        The code's own W over the 50-year wind that the statistics describe.
    squash_fy : float, optional
        The most fy that counts in the squash load, MPa.
    steel_limits : (float, float)
        The least and most steel ratio. They bind only where rcnb chooses the steel.
    least_steel_share : float
        The fraction of the factored compression that the bars alone must carry, likewise.
    quake_combinations : list of Combination
        Those with earthquake. They serve only the check of given loads.
    slenderness : MomentMagnifier or NominalCurvature, optional
        The rule for length, such as ``rcnb.get_code("aci318-19").slenderness``.
    fc_limits, fy_limits : (float, float)
        The least and most grade, MPa. One outside them draws a warning.

    Examples
    --------
    >>> import rcnb
    >>> mine = rcnb.Code("mine", [rcnb.Combination(1.2, 1.7)], phi=rcnb.Phi(0.6, 0.85))
    >>> column = rcnb.rectangle(400, 400, cover=60, rho=0.02, fc=28, fy=420)
    >>> rcnb.column_strength(column, mine, e_over_h=0.1).p_design.round().item()
    2426.0
    """

    name: str
    combinations: tuple[Combination, ...]
    block: Block = WhitneyBlock()  # noqa: RUF009
    phi: Phi = Phi(1.0, 1.0)
    phi_c: float = 1.0
    phi_s: float = 1.0
    phi_y: float = 1.0
    axial_cap: float = 0.8
    spiral_cap: float | None = None
    least_eccentricity: tuple[float, float] = (0.0, 0.0)
    wind_conversion: float = 1.0
    squash_fy: float | None = None
    steel_limits: tuple[float, float] = (0.01, 0.08)
    least_steel_share: float = 0.0
    _: KW_ONLY
    quake_combinations: tuple[Combination, ...] = ()
    slenderness: Slenderness | None = None
    fc_limits: tuple[float, float] = (0.0, np.inf)
    fy_limits: tuple[float, float] = (0.0, np.inf)

    def __post_init__(self) -> None:
        combinations = tuple(checks.listed("combinations", self.combinations))
        object.__setattr__(self, "combinations", combinations)
        object.__setattr__(self, "quake_combinations", tuple(self.quake_combinations))
        kinds: list[tuple[str, object, type | UnionType, str]] = [
            ("name", self.name, str, "text"),
            ("block", self.block, Block, "a WhitneyBlock or EurocodeBlock"),
            ("phi", self.phi, Phi, "a Phi"),
            ("slenderness", self.slenderness, Slenderness | None, "a rule for length, or None"),
        ]
        for name in ("combinations", "quake_combinations"):
            each = getattr(self, name)
            kinds += [(f"each of {name}", one, Combination, "a Combination") for one in each]
        for name, value, kind, description in kinds:
            if not isinstance(value, kind):
                raise ValueError(f"{name} must be {description}, not {value!r}")
        shaken = [one for one in combinations + self.quake_combinations if one.quake]
        if tuple(shaken) != self.quake_combinations:
            raise ValueError("quake_combinations must hold those with earthquake, and no others")
        for name in ("phi_c", "phi_s", "phi_y"):
            checks.number(name, getattr(self, name), above=0, high=1.5)
        checks.number("axial_cap", self.axial_cap, above=0, high=1)
        if self.spiral_cap is not None:
            checks.number("spiral_cap", self.spiral_cap, above=0, high=1)
        if self.squash_fy is not None:
            checks.number("squash_fy", self.squash_fy, *FY_RANGE, unit="MPa")
        checks.number("wind_conversion", self.wind_conversion, above=0)
        checks.number("least_steel_share", self.least_steel_share, 0, 1)
        self._keep_pair("least_eccentricity", "(mm, fraction of h)", low=0)
        self._keep_pair(
            "steel_limits", "(least, most)", above=0, high=MOST_STEEL, hint="write 1 % as 0.01"
        )
        for name in ("fc_limits", "fy_limits"):
            self._keep_pair(name, "(least, most)", low=0, infinite=True, unit="MPa")

    def _keep_pair(self, name: str, meaning: str, **limits: Any) -> None:
        pair = checks.numbers(name, getattr(self, name), **limits)
        if pair.shape != (2,):
            raise ValueError(f"{name} must be a pair {meaning}, not {getattr(self, name)!r}")
        if meaning == "(least, most)" and pair[0] > pair[1]:
            raise ValueError(f"{name} must be {meaning}, not {tuple(pair.tolist())}")
        object.__setattr__(self, name, tuple(pair.tolist()))


def load_factors(code: Code, combinations: Sequence[Combination]) -> Array:
    """Factors on D, L and the 50-year W, with a row for each combination."""
    return np.array([(c.dead, c.live, c.wind * code.wind_conversion) for c in combinations])


def warn_of_grades(columns: Sequence[Column], codes: Sequence[Code]) -> None:
    """One warning for each of a code's limits on fc and fy that a column passes."""
    grades = {"fc": {one.fc for one in columns}, "fy": {one.fy for one in columns}}
    for code in codes:
        for name, values in grades.items():
            least, most = getattr(code, f"{name}_limits")
            if min(values) * _ROUNDING < least:
                _warn(code, f"{name} of at least {least:g} MPa, not {min(values):g}")
            if max(values) > most * _ROUNDING:
                _warn(code, f"{name} of at most {most:g} MPa, not {max(values):g}")


def _warn(code: Code, limit: str) -> None:
    warn(
        f"code {code.name} admits {limit}, so the result takes its rules beyond their scope; "
        "choose a grade within that limit, or another code"
    )
