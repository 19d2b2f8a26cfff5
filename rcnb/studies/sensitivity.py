"""Which uncertainties decide the safety of a column that just meets its design code."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from rcnb import grid
from rcnb.checks import OneOrMany
from rcnb.concrete.strength import Codes, Columns
from rcnb.reliability.design_points import find_design_points
from rcnb.studies.batches import enter, run_jobs, warn_of_statuses
from rcnb.studies.cases import Batch, StatisticsSource
from rcnb.studies.frozen_axis import frozen_axis_problem
from rcnb.studies.fully_used import fully_used_cases, titles_last
from rcnb.studies.governing import governing
from rcnb.studies.indices import Method, Table, form_index
from rcnb.studies.limit_state import RealMember, column_problem, failure_modes
from rcnb.studies.screening import stacked

_RESULTS = ("load_case", "beta", "pf", "next_beta", "status")


def column_sensitivity(
    column: Columns,
    code: Codes = "aba",
    e_over_h: OneOrMany[float] = 0.3,
    statistics: OneOrMany[StatisticsSource] = "us",
    live_to_dead: OneOrMany[float] = 0.45,
    wind_to_dead: OneOrMany[float] = 0.0,
    correlation: OneOrMany[float] = 1.0,
    limit_state: OneOrMany[str] = "real",
    *,
    e_over_b: OneOrMany[float] = 0.0,
    length: OneOrMany[float] = 0.0,
    length_b: OneOrMany[float] = 0.0,
    end_ratio: OneOrMany[float] = 1.0,
    creep: OneOrMany[float] = 2.0,
) -> pd.DataFrame:
    """FORM's `beta`, `pf` and sensitivity factors, for the cases of `column_reliability`.

    As there, the loads are designed afresh for every row, and every argument may be a list.

    Parameters
    ----------
    column, code, e_over_h, statistics, live_to_dead, wind_to_dead, correlation
        As in `column_reliability`.
    limit_state : str
        "real", or "frozen-axis" for that of Reyhani and Shahraki (2022). The second is there for
        comparison and not for assessing a column; it takes short columns of exact size, bent one
        way.
    e_over_b, length, length_b, end_ratio, creep
        As in `column_reliability`; lengths are in mm.

    Returns
    -------
    DataFrame
        The inputs and the design, `beta`, `pf`, and the factors `alpha_fc`, `alpha_fy`,
        `alpha_steel_area`, `alpha_model_error`, `alpha_dead_axial`, `alpha_dead_moment`,
        `alpha_live_axial` and `alpha_live_moment`. There are two more with wind, and one for each
        error of size. They belong to the nearest design point. `next_beta` is the distance of the
        next one in the same `load_case`, or infinity; when it is close to `beta`, `pf` is too low.

    Notes
    -----
    The factors form a unit vector, and one is positive where more of its variable does harm. Each
    is the effect of its own variable with the others held still (the importance vector), so it
    does not depend on their order. Their squares are parts of the margin's variance only at a
    correlation of 0.

    Examples
    --------
    The concrete matters under a small eccentricity, and the steel under a large one:

    >>> import rcnb
    >>> column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420)
    >>> rcnb.column_sensitivity(column, "aci318-19", [0.1, 2])[["alpha_fc", "alpha_fy"]].round(1)
       alpha_fc  alpha_fy
    0      -0.8      -0.2
    1      -0.1      -0.5
    """
    names = grid.choice_list("limit_state", limit_state, ("real", "frozen-axis"))
    arguments = column, code, e_over_h, statistics, live_to_dead, wind_to_dead, correlation
    member = e_over_b, length, length_b, end_ratio, creep
    designs, groups = fully_used_cases(*arguments, ("limit_state", np.array(names, object)), member)
    results: Table = {}
    for rows, batch, variant in groups:
        job = np.arange(len(rows)), batch, Method("form")
        found = run_jobs([job], len(rows), solve=partial(_sensitivity, names[variant] == "real"))
        enter(results, len(designs["code"]), rows, found)
    warn_of_statuses(results["status"])
    factors = [key for key in results if key.startswith("alpha_")]
    return titles_last(designs | {key: results[key] for key in (*_RESULTS, *factors)})


def _sensitivity(real: bool, batch: Batch, _: Method) -> Table:
    """FORM for each column, under the load case with the lowest index."""
    stacks, tables = stacked(batch), []
    for stack in stacks:
        member = RealMember(stack.cases, any_ray=True)
        problem = column_problem(member, split_loads=True) if real else frozen_axis_problem(member)
        design = find_design_points(problem, failure_modes(problem, stack.cases))
        tables.append(form_index(problem, design) | {"next_beta": design.distances[1]})
    return governing(batch, stacks, tables)
