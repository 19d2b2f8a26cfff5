"""The inverse problem for one column: the least steel that reaches a wanted index."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from rcnb import checks
from rcnb.checks import Array
from rcnb.concrete.codes import Code, get_code
from rcnb.concrete.columns import Column, one_column, require_bars
from rcnb.concrete.members.member import checked_input
from rcnb.concrete.rules.code_rules import load_factors, warn_of_grades
from rcnb.concrete.rules.member_check import check_members
from rcnb.concrete.steel import least_allowed_steel, least_passing, most_steel_that_fits, with_steel
from rcnb.studies.cases import StatisticsSource, member_under
from rcnb.studies.loaded import member_reliability
from rcnb.studies.statistics import get_statistics


@dataclass(frozen=True)
class SteelChoice:
    """The answer of `least_steel`; `str` puts it in words.

    Attributes
    ----------
    column : Column or None
        With the least steel that reaches the `target`; None if no ratio within the limits does.
    beta, utilisation : float
        That column's, or else those at the upper limit.
    rho_for_code : float or None
        The least ratio within the limits that passes the strength check of `code`, if any does.
    limits : tuple of float
        The least and the greatest steel ratio that were searched.
    """

    column: Column | None
    beta: float
    utilisation: float
    rho_for_code: float | None
    limits: tuple[float, float]
    target: float
    code: str

    @property
    def rho(self) -> float | None:
        """The steel ratio of `column`, if there is one."""
        return self.column.rho if self.column else None

    @property
    def meets_code(self) -> bool:
        """Whether there is such a column, and it also passes the code's strength check."""
        return self.column is not None and self.utilisation <= 1

    def __str__(self) -> str:
        least, most = self.limits
        if self.rho is None:
            return (
                f"No steel ratio within the limits of {self.code} (at least {least:.2%}, at most "
                f"{most:.2%}) reaches β = {self.target:g}: the upper limit gives "
                f"β = {self.beta:.2f}. Use a larger section or stronger materials."
            )
        amount = "The code's minimum of " if self.rho < least + 1e-9 else ""
        verdict = "passes" if self.meets_code else "fails"
        needed = f"at least {self.rho_for_code:.2%}" if self.rho_for_code else "a larger section"
        return (
            f"{amount}{self.rho:.2%} steel gives β = {self.beta:.2f}, for a target of "
            f"{self.target:g}. It {verdict} the strength check of {self.code} (utilisation "
            f"{self.utilisation:.2f}), which needs {needed}."
        )


def least_steel(
    column: Column,
    code: str | Code,
    target: float,
    statistics: StatisticsSource = "us",
    *,
    p_dead: float = 0.0,
    m_dead: float = 0.0,
    p_live: float = 0.0,
    m_live: float = 0.0,
    p_wind: float = 0.0,
    m_wind: float = 0.0,
    correlation: float = 1.0,
    method: str = "importance",
    samples: int | None = None,
    seed: int = 0,
    m_b_dead: float = 0.0,
    m_b_live: float = 0.0,
    m_b_wind: float = 0.0,
    length: float = 0.0,
    length_b: float = 0.0,
    end_ratio: float = 1.0,
    creep: float = 2.0,
) -> SteelChoice:
    """The least steel within the code's limits for which the 50-year β is at least `target`.

    **The loads stay as given.** The ratio is found to about 0.00002, so `method`'s own error in β
    is the larger one.

    Parameters
    ----------
    column : Column
        The section, the materials and the layout. All its bars are scaled together.
    code : str or Code
        It sets the limits on steel, and the strength check that is reported beside β.
    target : float
        The wanted index.
    statistics : str, path or Statistics
        The distributions of the materials and the loads; see `get_statistics`.
    p_dead, p_live, p_wind : float
        Unfactored axial forces (kN). The wind is the 50-year one, and acts either way.
    m_dead, m_live, m_wind : float
        Unfactored moments (kN·m) in the plane of h. With a length, those at the larger end.
    m_b_dead, m_b_live, m_b_wind : float
        The same in the plane of b.
    correlation, method, samples, seed
        As in `column_reliability`.
    length, length_b : float
        Effective lengths (mm) of a braced column in the planes of h and b; 0 is short.
    end_ratio, creep : float
        The lesser end moment over the greater, and the creep coefficient.

    Returns
    -------
    SteelChoice
        Print it for the answer in words. Its `rho` is None if no steel is enough.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)
    >>> loads = {"p_dead": 1100, "m_dead": 80, "p_live": 500, "m_live": 45}
    >>> choice = rcnb.least_steel(column, "aci318-19", 3.5, method="form", **loads)
    >>> round(choice.rho, 3), round(choice.rho_for_code, 3), choice.meets_code
    (0.024, 0.021, True)
    """
    column, code, statistics = one_column(column), get_code(code), get_statistics(statistics)
    target = checks.number("target", target, above=0, high=8)
    axial = _loads("kN", p_dead=p_dead, p_live=p_live, p_wind=p_wind)
    moment = _loads("kN·m", m_dead=m_dead, m_live=m_live, m_wind=m_wind)
    moment_b = _loads("kN·m", m_b_dead=m_b_dead, m_b_live=m_b_live, m_b_wind=m_b_wind)
    if not np.any([axial, moment, moment_b]):
        raise ValueError("every load is 0; give p_dead, m_dead, p_live, m_live, p_wind or m_wind")
    factors = load_factors(code, code.combinations)
    wind_acts = bool(axial[2] or moment[2] or moment_b[2])
    if wind_acts and not factors[:, 2].any():
        raise ValueError(f"the wind loads must be 0: code {code.name} has no wind combination")
    if moment_b.any():
        require_bars([column], "m_b_dead, m_b_live or m_b_wind")
    given = {"length": length, "length_b": length_b, "end_ratio": end_ratio, "creep": creep}
    member = _member(column, code, given)
    warn_of_grades([column], [code])
    loads = zip(axial, moment, moment_b, strict=True)
    dead, live, wind = (member_under(member, *parts)[1] for parts in loads)
    winds = {"wind": wind} if wind_acts else None
    check = partial(check_members, length=length, length_b=length_b, creep=creep)
    solve = partial(member_reliability, length=length, length_b=length_b, creep=creep)
    solve = partial(solve, correlation=correlation, method=method, samples=samples, seed=seed)

    def utilisation(ratios: Array) -> Array:
        columns = [with_steel(column, rho) for rho in ratios.flat]
        found = check(columns, code, dead, live, wind=winds)
        return found.utilisation.to_numpy().reshape(ratios.shape)

    def beta(ratios: Array) -> Array:
        columns = [with_steel(column, rho) for rho in ratios.flat]
        return _checked_indices(solve(columns, dead, live, winds, statistics), ratios, target)

    compression = (factors @ [axial[0], max(axial[1], 0), abs(axial[2])]).max()
    least = float(least_allowed_steel(column, code, compression))
    most = min(code.steel_limits[1], most_steel_that_fits(column))
    rho = for_code = np.inf
    if least <= most:
        span = np.array([least]), np.array([most])
        for_code = least_passing(lambda ratios: utilisation(ratios) <= 1, *span, rounds=6).item()
        rho = least_passing(lambda ratios: beta(ratios) >= target, *span, rounds=4).item()
    shown = np.array([min(rho, most)])
    return SteelChoice(
        column=with_steel(column, rho) if rho <= most else None,
        beta=beta(shown).item(),
        utilisation=utilisation(shown).item(),
        rho_for_code=for_code if for_code <= most else None,
        limits=(least, most),
        target=target,
        code=code.name,
    )


def _member(column: Column, code: Code, given: dict[str, float]) -> dict[str, Array]:
    member = {name: checked_input(name, checks.number(name, one)) for name, one in given.items()}
    if member["length_b"]:
        require_bars([column], "length_b")
    if member["length"] + member["length_b"] > 0 and code.slenderness is None:
        raise ValueError(
            f"length and length_b must be 0: code {code.name} has no confirmed rule for slender "
            "columns"
        )
    return member


def _loads(unit: str, **loads: float) -> Array:
    return np.array([checks.number(name, value, unit=unit) for name, value in loads.items()])


def _checked_indices(found: pd.DataFrame, ratios: Array, target: float) -> Array:
    """Refuse an unreliable index at or below the first ratio that passes; above, none matters."""
    beta = found.beta.to_numpy()
    passed = beta >= target
    matters = np.cumsum(passed) - passed == 0
    if len(bad := np.flatnonzero(matters & (found.status != "ok"))):
        raise ValueError(
            f"a steel ratio of {ratios.flat[bad[0]]:.2%} has no reliable index "
            f"({found.status[bad[0]]}); use another method or more samples"
        )
    return beta.reshape(ratios.shape)
