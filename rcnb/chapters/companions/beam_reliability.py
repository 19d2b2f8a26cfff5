"""Reliability of beams in flexure, shear and torsion, after Jafari, Akbari and Jahanpour (2016).

Equation numbers are theirs. The three actions come from one load, so each limit state sets a
resistance against the same load, both as multiples of the nominal dead load.
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial, reduce
from itertools import product

import numpy as np
import pandas as pd
from scipy import special
from scipy.optimize import brentq

from rcnb import checks, grid
from rcnb.chapters.companions import beams
from rcnb.chapters.companions.beams import CODE_FACTORS, Actions, Beam, Factors, Steel
from rcnb.checks import Array, Floats, Index, OneOrMany
from rcnb.reliability import sampling
from rcnb.reliability.design_points import NOT_CONVERGED, DesignPoints, find_design_points
from rcnb.reliability.marginals import Marginal, marginal
from rcnb.reliability.moments import REPLICATES, simulate_moments
from rcnb.reliability.problem import Problem, Values
from rcnb.resources import read_data
from rcnb.studies.indices import Table

ACTIONS = ("flexure", "shear", "torsion")
COMBINATIONS = ("flexure+torsion", "flexure+shear", "shear+torsion", "flexure+shear+torsion")
LIMIT_STATES = (*ACTIONS, *COMBINATIONS, "series")
RESISTANCE_VARIABLES = ("fc", "fy", "b", "h", "d", *ACTIONS)
VARIABLES = (*RESISTANCE_VARIABLES, "dead", "live")
METHODS = ("mean-value", "monte-carlo", "importance")
_LEAST_SCALE, _GREATEST_SCALE = 0.5, 4.0  # of the factors, in `factors_for_index`


def beam_statistics() -> pd.DataFrame:
    """The paper's `distribution`, `bias` and `cov` of each variable (Table 1), as a fresh copy.

    They describe 21 MPa concrete and 420 MPa steel. Edit the copy, and pass it as `statistics`.

    Returns
    -------
    DataFrame
        A row for each variable.

    Examples
    --------
    >>> from rcnb.chapters.companions import beam_reliability as study
    >>> study.beam_statistics().loc["live", "distribution"]
    'gumbel'
    """
    return read_data("beam_statistics").set_index("variable")


def factor_groups() -> list[Factors]:
    """The eleven groups of factors that the paper tries (Table 3).

    Returns
    -------
    list of Factors

    Examples
    --------
    >>> from rcnb.chapters.companions import beam_reliability as study
    >>> study.factor_groups()[0]
    Factors(phi_c=0.6, phi_s=0.85, dead=1.25, live=1.5)
    """
    rows = read_data("beam_factor_groups").drop(columns="group").to_dict("records")
    return [Factors(**row) for row in rows]


def beam_reliability(
    beam: Beam,
    dead: Actions,
    dead_share: OneOrMany[float] = 0.7,
    limit_state: OneOrMany[str] = "series",
    *,
    factors: OneOrMany[Factors] = CODE_FACTORS,
    steel: Steel | None = None,
    statistics: pd.DataFrame | None = None,
    method: str = "importance",
    samples: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """A beam's index, with a row for each `limit_state`, set of `factors` and `dead_share`.

    Parameters
    ----------
    beam : Beam
    dead : Actions
        Those of the unfactored dead load.
    dead_share : float or list of float
        D / (D + L) for all three actions, from 0.05 to 1.
    limit_state : str or list of str
        One of `ACTIONS`; "series", the failure of any of them; or one of the `COMBINATIONS`, in
        which the paper adds stresses and so can hide a failure.
    factors : Factors or list of Factors
    steel : Steel, optional
        Without it, the beam gets exactly the steel that the factors require.
    statistics : DataFrame, optional
        An edited copy of `beam_statistics()`.
    method : str
        "importance", "monte-carlo", or the paper's "mean-value" (5), which takes all as normal.
    samples, seed : int
        As in `rcnb.column_reliability`.

    Returns
    -------
    DataFrame
        The inputs, `beta` and `pf`. `beta_error` is the standard error from sampling, and `status`
        is "ok" or says why a row has no reliable index.

    Examples
    --------
    >>> from rcnb.chapters.companions import beam_reliability as study, beams
    >>> beam = beams.Beam(b=300, h=560, d=500, fc=21, fy=420)
    >>> dead = beams.simple_span(load=20, span=6000, torque=4)
    >>> study.beam_reliability(beam, dead, 0.7, ["flexure", "series"]).beta.round(1).tolist()
    [2.9, 2.1]
    """
    _check_kinds(beam=(beam, Beam), dead=(dead, Actions))
    names = checks.listed("limit_state", limit_state)
    states = [checks.choice("limit_state", name, LIMIT_STATES) for name in names]
    if "torsion" in states and not dead.torque:
        raise ValueError("limit_state 'torsion' needs a torque above 0 in dead")
    method = checks.choice("method", method, METHODS)
    samples, seed = sampling.checked_draws(samples, seed)
    shares = grid.number_list("dead_share", dead_share, 0.05, 1, hint="it is D / (D + L)")
    designs = list(product(checks.listed("factors", factors), shares.tolist()))
    steels = [_steel(beam, dead, one, share, steel) for one, share in designs]
    inputs = pd.DataFrame([vars(one) | {"dead_share": share} for one, share in designs])
    live_to_dead = 1 / inputs.dead_share.to_numpy() - 1
    cases = BeamCases(beam, dead, steels, live_to_dead, _ratios(statistics))
    found = {state: solve(cases, state, method, samples, seed) for state in states}
    tables = [inputs.assign(limit_state=state, method=method, **found[state]) for state in states]
    result = pd.concat(tables, ignore_index=True)
    if len(bad := result.status[result.status != "ok"]):
        warnings.warn(f"{len(bad)} rows have no reliable index: {bad.iloc[0]}", stacklevel=2)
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
    """The factors whose design has the index `target`.

    They are scaled by a number from 0.5 to 4, within what the section can take. A target beyond
    that is refused.

    Parameters
    ----------
    beam, dead, dead_share, limit_state, statistics, seed
        As in `beam_reliability`, with one value of each.
    target : float
        The wanted index.
    vary : str
        "loads" multiplies both load factors by one number, and "materials" divides both φ by it.
        The two give the same beam.
    factors : Factors
        Those to start from.
    method : str
        "importance" or "mean-value".

    Returns
    -------
    Factors

    Examples
    --------
    >>> from rcnb.chapters.companions import beam_reliability as study, beams
    >>> beam = beams.Beam(b=300, h=560, d=500, fc=21, fy=420)
    >>> dead = beams.simple_span(load=20, span=6000, torque=4)
    >>> round(study.factors_for_index(beam, dead, 3.0, 0.7, "flexure").dead, 1)
    1.3
    """
    _check_kinds(beam=(beam, Beam), dead=(dead, Actions), factors=(factors, Factors))
    target = checks.number("target", target, 0, 8)
    share = checks.number("dead_share", dead_share, 0.05, 1, hint="it is D / (D + L)")
    limit_state = checks.choice("limit_state", limit_state, LIMIT_STATES)
    vary = checks.choice("vary", vary, ("loads", "materials"))
    method = checks.choice("method", method, ("mean-value", "importance"))
    factored = dead.times(factors.on_dead(share))
    beams.required_steel(beam, factored, factors)  # refuses a section that is too small already

    def on_loads(scale: float) -> Factors:
        return replace(factors, dead=scale * factors.dead, live=scale * factors.live)

    indices = partial(beam_reliability, statistics=statistics, method=method, seed=seed)

    @cache
    def index(scale: float) -> float:
        return float(indices(beam, dead, share, limit_state, factors=on_loads(scale)).beta.item())

    low = _LEAST_SCALE if vary == "loads" else max(_LEAST_SCALE, factors.phi_c, factors.phi_s)
    high = min(_GREATEST_SCALE, 0.999999 / max(beams.section_usage(beam, factored, factors)))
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
        return beams.required_steel(beam, factored, factors)
    _check_kinds(steel=(given, Steel))
    beams.check_web(beam, factored, factors)  # no limit state covers crushing of the web
    if dead.torque and not given.torsion:
        raise ValueError(f"steel.torsion must be above 0 under a torque of {dead.torque:g} kN·m")
    return given


def _check_kinds(**arguments: tuple[object, type]) -> None:
    for name, (value, kind) in arguments.items():
        if not isinstance(value, kind):
            raise ValueError(f"{name} must be made with {kind.__name__}(...), not {value!r}")


def _ratios(statistics: pd.DataFrame | None) -> dict[str, Marginal]:
    """Each variable over its nominal value."""
    table = beam_statistics() if statistics is None else statistics
    columns = ["distribution", "bias", "cov"]
    is_table = isinstance(table, pd.DataFrame) and set(columns) <= set(table)
    if not is_table or sorted(map(str, table.index)) != sorted(VARIABLES):
        raise ValueError(
            f"statistics must be a table like beam_statistics(), with the rows "
            f"{', '.join(VARIABLES)} and the columns {', '.join(columns)}"
        )
    ratios = {}
    for name, family, bias, cov in table.loc[list(VARIABLES), columns].itertuples():
        bias = checks.number(f"the bias of {name}", bias, 0.1, 3)
        cov = checks.number(f"the cov of {name}", cov, 0, 1, hint="write 10 % as 0.1")
        ratios[name] = marginal(family, bias, cov)
    if not np.any(ratios["dead"].std):
        raise ValueError("the cov of dead must be above 0, so that every limit state is random")
    return ratios


@dataclass(frozen=True)
class BeamCases:
    """One beam with a steel and a load ratio for each case; `ratios` are actual over nominal."""

    beam: Beam
    dead: Actions
    steel: Sequence[Steel]
    live_to_dead: Array
    ratios: Mapping[str, Marginal]

    @cached_property
    def _areas(self) -> Array:
        return np.array([[getattr(one, name) for one in self.steel] for name in ACTIONS])

    def actions(self) -> tuple[str, ...]:
        """The actions that the beam carries."""
        return ACTIONS if self.dead.torque else ACTIONS[:2]

    def resistance(self, limit_state: str, values: Values, cases: Index) -> Array:
        """The multiple of the dead load at which `limit_state` is reached."""
        nominal = beams.dimensions(self.beam) | {"fc": self.beam.fc, "fy": self.beam.fy}
        nominal |= zip(ACTIONS, self._areas[:, cases], strict=True)
        actual = nominal | {name: nominal[name] * values[name] for name in RESISTANCE_VARIABLES}
        strengths = beams.strengths(**actual)
        loads = self.dead.moment, self.dead.shear, self.dead.torque
        parts = self.actions() if limit_state == "series" else (limit_state,)
        effect = partial(_effect, self.beam)
        return reduce(np.minimum, (effect(one, *strengths) / effect(one, *loads) for one in parts))

    def problem(self, limit_state: str) -> Problem:
        """The limit state in the form that the general methods take."""

        def margin(values: Values, cases: Index) -> Array:
            load = values["dead"] + self.live_to_dead[cases] * values["live"]
            return self.resistance(limit_state, values, cases) - load

        return Problem(margin, self.ratios, len(self.steel))


def _effect(beam: Beam, limit_state: str, moment: Floats, shear: Floats, torque: Floats) -> Array:
    """What a limit state compares: one action, or a sum of stresses on the nominal section."""
    if limit_state in ACTIONS:
        return np.asarray((moment, shear, torque)[ACTIONS.index(limit_state)])
    b, h, d = beam.b, beam.h, beam.d
    bending = 1e6 * moment / beams.section_modulus(b, h, *beams.flange(beam))
    if limit_state == "flexure+torsion":  # equation 11
        return np.asarray(bending + 2e6 * torque * (b + d) / (b * d) ** 2)
    if limit_state == "flexure+shear":  # equation 12
        return np.asarray(bending + 1e3 * shear / (b * d))
    web = beams.web_stress(shear, torque, b, h, d, beam.stirrup_cover)
    return web if limit_state == "shear+torsion" else bending + web  # equations 9 and 13


def solve(cases: BeamCases, limit_state: str, method: str, samples: int | None, seed: int) -> Table:
    """`beta`, `pf`, `beta_error` and `status` of each case."""
    if method == "mean-value":
        return _from_moments(cases, limit_state, samples, seed)
    problem, every = cases.problem(limit_state), np.arange(len(cases.steel))
    if method == "monte-carlo":
        samples = samples or sampling.MONTE_CARLO_SAMPLES
        found = sampling.count_failures(problem, every, samples, seed)
        status = np.array(found.status)
    else:
        design = _design_points(cases, limit_state)
        found = sampling.sample_design_points(problem, design, every, samples, seed)
        status = np.where(design.converged, found.status, NOT_CONVERGED)
    return {"beta": found.beta, "pf": found.pf, "beta_error": found.beta_error, "status": status}


def _from_moments(cases: BeamCases, limit_state: str, samples: int | None, seed: int) -> Table:
    """The paper's equation 5, with the resistance's moments simulated."""

    def resistance(z: Array, rows: Index) -> Array:
        pairs = zip(RESISTANCE_VARIABLES, z, strict=True)
        values = {name: cases.ratios[name].from_normal(row) for name, row in pairs}
        return cases.resistance(limit_state, values, rows)

    found = simulate_moments(resistance, len(RESISTANCE_VARIABLES), len(cases.steel), samples, seed)
    dead, live = cases.ratios["dead"], cases.ratios["live"]
    load = dead.mean + cases.live_to_dead * live.mean
    spread = np.hypot(dead.std, cases.live_to_dead * live.std)
    beta = (found.mean - load) / np.hypot(found.std, spread)
    each = (found.means.T - load) / np.hypot(found.stds.T, spread)
    error = each.std(axis=0, ddof=1) / np.sqrt(REPLICATES)
    status = np.full(len(beta), "ok")
    return {"beta": beta, "pf": special.ndtr(-beta), "beta_error": error, "status": status}


def _design_points(cases: BeamCases, limit_state: str) -> DesignPoints:
    """For the series system, those of every action: one search would see only the weakest."""
    parts = cases.actions() if limit_state == "series" else (limit_state,)
    names = list(cases.ratios)
    # Besides the search from the medians: poor concrete, poor steel and a heavy live load.
    starts = np.eye(len(names))[:, [names.index(name) for name in ("fc", "fy", "live")]]
    found = [find_design_points(cases.problem(part), starts * [-1, -1, 1]) for part in parts]
    beta = np.array([one.beta for one in found]).min(axis=0)
    # A beam with β < 0 is sampled where it survives. Only its weakest action marks that region.
    counted = [np.where((beta < 0) & (one.beta > beta), np.inf, one.distances) for one in found]
    distances = np.vstack(counted)
    order = np.argsort(distances, axis=0, kind="stable")
    return replace(
        found[0],
        points=np.take_along_axis(np.hstack([one.points for one in found]), order[None], axis=1),
        distances=np.take_along_axis(distances, order, axis=0),
        crossings=np.hstack([np.where(beta < 0, np.nan, one.crossings) for one in found]),
        beta=beta,
        converged=np.all([one.converged for one in found], axis=0),
    )
