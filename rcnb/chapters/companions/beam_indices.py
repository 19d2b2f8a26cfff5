"""The three methods, each taking a beam's cases to their reliability indices."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from rcnb.chapters.companions.beam_limit_states import RESISTANCE_VARIABLES, BeamCases
from rcnb.checks import Array
from rcnb.reliability import sampling
from rcnb.reliability.design_points import NOT_CONVERGED, DesignPoints, find_design_points
from rcnb.reliability.marginals import Index
from rcnb.reliability.moment_sampling import REPLICATES, simulate_moments

METHODS = ("mean-value", "monte-carlo", "importance")


def solve(
    cases: BeamCases, limit_state: str, method: str, samples: int | None, seed: int
) -> dict[str, Any]:
    """`beta`, `pf`, `beta_error` and `status` of each case."""
    if method == "mean-value":
        return _from_moments(cases, limit_state, samples, seed)
    problem, every = cases.problem(limit_state), np.arange(len(cases.steel))
    if method == "monte-carlo":
        found = sampling.count_failures(
            problem, every, samples or sampling.MONTE_CARLO_SAMPLES, seed
        )
        status = np.array(found.status)
    else:
        design = _design_points(cases, limit_state)
        found = sampling.sample_design_points(problem, design, every, samples, seed)
        status = np.where(design.converged, found.status, NOT_CONVERGED)
    return {"beta": found.beta, "pf": found.pf, "beta_error": found.beta_error, "status": status}


def _from_moments(
    cases: BeamCases, limit_state: str, samples: int | None, seed: int
) -> dict[str, Any]:
    """The paper's equation 5, with the resistance's moments simulated."""

    def resistance(z: Array, rows: Index) -> Array:
        images = zip(RESISTANCE_VARIABLES, z, strict=True)
        values = {name: cases.ratios[name].from_normal(row) for name, row in images}
        return cases.resistance(limit_state, values, rows)

    found = simulate_moments(resistance, len(RESISTANCE_VARIABLES), len(cases.steel), samples, seed)
    dead, live = cases.ratios["dead"], cases.ratios["live"]
    load = dead.mean + cases.live_to_dead * live.mean
    spread = np.hypot(dead.std, cases.live_to_dead * live.std)
    beta = (found.mean - load) / np.hypot(found.std, spread)
    each = (found.means.T - load) / np.hypot(found.stds.T, spread)
    error = each.std(axis=0, ddof=1) / np.sqrt(REPLICATES)
    return {"beta": beta, "pf": special.ndtr(-beta), "beta_error": error, "status": "ok"}


def _design_points(cases: BeamCases, limit_state: str) -> DesignPoints:
    """For the series system, those of every action: one search would see only the weakest."""
    parts = cases.actions() if limit_state == "series" else (limit_state,)
    names = list(cases.ratios)
    # Besides the search from the medians: poor concrete, poor steel and a heavy live load.
    starts = np.eye(len(names))[:, [names.index(name) for name in ("fc", "fy", "live")]]
    found = [find_design_points(cases.problem(part), starts * [-1, -1, 1]) for part in parts]
    beta = np.array([one.beta for one in found]).min(axis=0)
    # Where the medians fail, survival is sampled, and only the worst action leads to it.
    distances = np.vstack(
        [np.where((beta < 0) & (one.beta > beta), np.inf, one.distances) for one in found]
    )
    order = np.argsort(distances, axis=0, kind="stable")
    return replace(
        found[0],
        points=np.take_along_axis(np.hstack([one.points for one in found]), order[None], axis=1),
        distances=np.take_along_axis(distances, order, axis=0),
        crossings=np.hstack([np.where(beta < 0, np.nan, one.crossings) for one in found]),
        beta=beta,
        converged=np.all([one.converged for one in found], axis=0),
    )
