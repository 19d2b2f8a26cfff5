"""Reliability of beams in flexure, shear and torsion, after Jafari, Akbari and Jahanpour (2016)."""

import warnings
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from rcnb import checks
from rcnb.chapters.companions.beam_indices import METHODS, solve
from rcnb.chapters.companions.beam_limit_states import (
    ACTIONS,
    COMBINATIONS,
    LIMIT_STATES,
    VARIABLES,
    BeamCases,
)
from rcnb.chapters.companions.beams import (
    CODE_FACTORS,
    Actions,
    Beam,
    Factors,
    Steel,
    check_web,
    required_steel,
    section_usage,
)
from rcnb.reliability.marginals import Marginal, marginal
from rcnb.reliability.sampling import checked_draws
from rcnb.resources import read_data

__all__ = [
    "ACTIONS",
    "COMBINATIONS",
    "beam_reliability",
    "beam_statistics",
    "factor_groups",
    "factors_for_index",
]

_LEAST_SCALE, _GREATEST_SCALE = 0.5, 4.0


def beam_statistics() -> pd.DataFrame:
    """The paper's `distribution`, `bias` and `cov` of each variable (Table 1), as a fresh copy.

    They describe 21 MPa concrete and 420 MPa steel. Edit the copy, and pass it as `statistics`.
    """
    return read_data("beam_statistics").set_index("variable")


def factor_groups() -> list[Factors]:
    """The eleven groups of factors that the paper tries (Table 3)."""
    rows = read_data("beam_factor_groups").drop(columns="group").to_dict("records")
    return [Factors(**row) for row in rows]


def beam_reliability(
    beam: Beam,
    dead: Actions,
    dead_share: Any = 0.7,
    limit_state: Any = "series",
    *,
    factors: Any = CODE_FACTORS,
    steel: Steel | None = None,
    statistics: pd.DataFrame | None = None,
    method: str = "importance",
    samples: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """`beta` and `pf`, with a row for each `limit_state`, set of `factors` and `dead_share`.

    `dead` holds the unfactored dead-load actions, and `dead_share` is D / (D + L) for all three.
    The beam gets exactly the steel that the factors require, unless `steel` is given.

    A limit state is one of `ACTIONS`; "series", the failure of any of them; or one of the paper's
    `COMBINATIONS`, which add stresses and so can hide a failure. `method` is "importance",
    "monte-carlo" or the paper's "mean-value" (5). `beta_error` is the standard error from
    sampling, and `status` is "ok" or says why a row has no reliable index.
    """
    _check_kinds(beam=(beam, Beam), dead=(dead, Actions))
    states = _limit_states(limit_state, dead)
    method = checks.choice("method", method, METHODS)
    samples, seed = checked_draws(samples, seed)
    designs = list(product(checks.listed("factors", factors), _dead_shares(dead_share)))
    steels = [_steel(beam, dead, one, share, steel) for one, share in designs]
    inputs = pd.DataFrame([vars(one) | {"dead_share": share} for one, share in designs])
    live_to_dead = 1 / inputs.dead_share.to_numpy() - 1
    cases = BeamCases(beam, dead, steels, live_to_dead, _ratios(statistics))
    tables = [
        inputs.assign(
            limit_state=state, method=method, **solve(cases, state, method, samples, seed)
        )
        for state in states
    ]
    result = pd.concat(tables, ignore_index=True)
    if len(flagged := result.status[result.status != "ok"]):
        warnings.warn(
            f"{len(flagged)} rows have no reliable index: {flagged.iloc[0]}", stacklevel=2
        )
    return result


def factors_for_index(
    beam: Beam,
    dead: Actions,
    target: float,
    dead_share: float = 0.7,
    limit_state: str = "series",
    *,
    vary: str = "loads",
    factors: Factors = CODE_FACTORS,
    statistics: pd.DataFrame | None = None,
    method: str = "importance",
    seed: int = 0,
) -> Factors:
    """The factors whose design has the index `target`; see `beam_reliability` for the arguments.

    Starting from `factors`, `vary="loads"` multiplies both load factors by one number, and
    `vary="materials"` divides both φ by it. The two give the same beam. The number lies between
    0.5 and 4, and within what the section can take; a target beyond that is refused.
    """
    _check_kinds(beam=(beam, Beam), dead=(dead, Actions), factors=(factors, Factors))
    target = checks.number("target", target, 0, 8)
    (share,) = _dead_shares(checks.number("dead_share", dead_share))
    limit_state = checks.choice("limit_state", limit_state, LIMIT_STATES)
    vary = checks.choice("vary", vary, ("loads", "materials"))
    method = checks.choice("method", method, ("mean-value", "importance"))
    factored = dead.times(factors.on_dead(share))
    required_steel(beam, factored, factors)  # refuses a section that is too small to begin with

    def on_loads(scale: float) -> Factors:
        return replace(factors, dead=scale * factors.dead, live=scale * factors.live)

    @cache
    def index(scale: float) -> float:
        options: dict[str, Any] = {"statistics": statistics, "method": method, "seed": seed}
        row = beam_reliability(beam, dead, share, limit_state, factors=on_loads(scale), **options)
        return float(row.beta.item())

    low = _LEAST_SCALE if vary == "loads" else max(_LEAST_SCALE, factors.phi_c, factors.phi_s)
    high = min(_GREATEST_SCALE, 0.999999 / max(section_usage(beam, factored, factors)))
    if not index(low) <= target <= index(high):
        raise ValueError(
            f"target must be from {index(low):.2f} to {index(high):.2f} for {limit_state} in this "
            f"section, not {target:g}: that is the reach of scaling the {vary} by {low:.2f} to "
            f"{high:.2f}"
        )
    scale = brentq(lambda scale: index(scale) - target, low, high, xtol=5e-4)
    if vary == "loads":
        return on_loads(scale)
    return replace(factors, phi_c=factors.phi_c / scale, phi_s=factors.phi_s / scale)


def _steel(beam: Beam, dead: Actions, factors: Factors, share: float, given: Steel | None) -> Steel:
    _check_kinds(factors=(factors, Factors))
    factored = dead.times(factors.on_dead(share))
    if given is None:
        return required_steel(beam, factored, factors)
    _check_kinds(steel=(given, Steel))
    check_web(beam, factored, factors)  # no limit state covers crushing of the web
    if dead.torque and not given.torsion:
        raise ValueError(f"steel.torsion must be above 0 under a torque of {dead.torque:g} kN·m")
    return given


def _check_kinds(**arguments: tuple[Any, type]) -> None:
    for name, (value, kind) in arguments.items():
        if not isinstance(value, kind):
            raise ValueError(f"{name} must be made with {kind.__name__}(...), not {value!r}")


def _dead_shares(dead_share: Any) -> list[float]:
    shares = checks.listed("dead_share", dead_share)
    return [checks.number("dead_share", one, 0.05, 1, hint="it is D / (D + L)") for one in shares]


def _limit_states(limit_state: Any, dead: Actions) -> list[str]:
    names = checks.listed("limit_state", limit_state)
    states = [checks.choice("limit_state", name, LIMIT_STATES) for name in names]
    if "torsion" in states and not dead.torque:
        raise ValueError("limit_state 'torsion' needs a torque above 0 in dead")
    return states


def _ratios(statistics: pd.DataFrame | None) -> dict[str, Marginal]:
    """Each variable over its nominal value."""
    table = beam_statistics() if statistics is None else statistics
    columns = ["distribution", "bias", "cov"]
    if not (
        isinstance(table, pd.DataFrame)
        and sorted(map(str, table.index)) == sorted(VARIABLES)
        and set(columns) <= set(table)
    ):
        raise ValueError(
            f"statistics must be a table like beam_statistics(), with the rows "
            f"{', '.join(VARIABLES)} and the columns {', '.join(columns)}"
        )
    ratios = {
        name: marginal(
            family,
            checks.number(f"the bias of {name}", bias, 0.1, 3),
            checks.number(f"the cov of {name}", cov, 0, 1, hint="write 10 % as 0.1"),
        )
        for name, family, bias, cov in table.loc[list(VARIABLES), columns].itertuples()
    }
    if not np.any(ratios["dead"].std):
        raise ValueError("the cov of dead must be above 0, so that every limit state is random")
    return ratios
