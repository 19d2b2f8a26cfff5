"""Which uncertainties decide the safety of a column that just meets its design code."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from rcnb import checks
from rcnb.concrete.strength import Codes, Columns
from rcnb.reliability.design_points import NOT_CONVERGED, find_design_points
from rcnb.reliability.problem import Problem
from rcnb.studies.engine.cases import Cases
from rcnb.studies.engine.limit_state import column_problem, ways_to_fail
from rcnb.studies.engine.load_cases import Batch, some_of
from rcnb.studies.engine.real_member import RealMember
from rcnb.studies.engine.stacks import Table, governing, stacked
from rcnb.studies.frozen_axis import frozen_axis_problem
from rcnb.studies.fully_used import fully_used_cases

_PROBLEMS: dict[str, Callable[[RealMember], Problem]] = {
    "real": partial(column_problem, split_loads=True),
    "frozen-axis": frozen_axis_problem,
}
_BATCH = 2000  # cases at a time, which bounds the memory


def column_sensitivity(
    column: Columns,
    code: Codes = "aba",
    e_over_h: Any = 0.3,
    statistics: Any = "us",
    live_to_dead: Any = 0.45,
    wind_to_dead: Any = 0.0,
    correlation: Any = 1.0,
    limit_state: Any = "real",
    *,
    e_over_b: Any = 0.0,
    length: Any = 0.0,
    length_b: Any = 0.0,
    end_ratio: Any = 1.0,
    creep: Any = 2.0,
) -> pd.DataFrame:
    """FORM's `beta`, `pf` and sensitivity factors, for the cases of `column_reliability`.

    Every argument takes one value or a list. `limit_state` is "real", or "frozen-axis" for that of
    Reyhani and Shahraki (2022), which is offered for comparison and not for assessing a column.
    It is for short columns of exact size, bent one way.

    The factors are `alpha_fc`, `alpha_fy`, `alpha_steel_area`, `alpha_model_error`,
    `alpha_dead_axial`, `alpha_dead_moment`, `alpha_live_axial` and `alpha_live_moment`, with two
    more where there is wind and one for each error of size. They form a unit vector, and a
    factor is positive where more of its variable does harm. Each is the effect of its own variable
    with the others held still (the importance vector), so it does not depend on their order. Their
    squares are shares of the margin's variance only at a correlation of 0.

    The factors belong to the nearest design point. `next_beta` is the distance of the next one in
    the same `load_case`, or infinity; when it is close to `beta`, `pf` is too low.
    """
    names = [
        checks.choice("limit_state", name, _PROBLEMS)
        for name in checks.listed("limit_state", limit_state)
    ]
    arguments = column, code, e_over_h, statistics, live_to_dead, wind_to_dead, correlation
    member = e_over_b, length, length_b, end_ratio, creep
    designs, groups = fully_used_cases(*arguments, ("limit_state", np.array(names, object)), member)
    tables = [
        _governing(some_of(batch, part), names[variant]).set_index(rows[part])
        for rows, batch, variant in groups
        for part in np.array_split(np.arange(len(rows)), -(-len(rows) // _BATCH))
    ]
    results = pd.concat(tables).fillna(0.0)  # only the factors of variables that a row lacks
    if unsettled := (results.status != "ok").sum():
        warnings.warn(f"in {unsettled} of {len(results)} rows {NOT_CONVERGED}", stacklevel=2)
    return pd.DataFrame(designs).join(results)


def _governing(batch: Batch, limit_state: str) -> pd.DataFrame:
    """Each column under the load case with the lowest index."""
    stacks = stacked(batch)
    tables = [_form(stack.cases, limit_state) for stack in stacks]
    result = governing(batch, stacks, tables)
    return pd.DataFrame({key: result[key] for key in ("load_case", *tables[0])})


def _form(cases: Cases, limit_state: str) -> Table:
    problem = _PROBLEMS[limit_state](RealMember(cases, any_ray=True))
    design = find_design_points(problem, ways_to_fail(problem, cases))
    results = {
        "beta": design.beta,
        "pf": special.ndtr(-design.beta),
        "next_beta": design.distances[1],
        "status": np.where(design.converged, "ok", NOT_CONVERGED),
    }
    factors = zip(problem.variables, design.alpha, strict=True)
    return results | {f"alpha_{name}": alpha for name, alpha in factors}
