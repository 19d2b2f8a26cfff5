"""The reliability of columns that just meet their design code."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rcnb import checks, grid
from rcnb.checks import Index, OneOrMany
from rcnb.concrete.codes import Code, code_titles
from rcnb.concrete.columns import Column, listed_columns
from rcnb.concrete.loads import LOADS, Load
from rcnb.concrete.members.member import Member, member_lists
from rcnb.concrete.rules.allowed import allowed_loads
from rcnb.concrete.rules.code_rules import warn_of_grades
from rcnb.concrete.strength import Codes, Columns, describe, listed_codes
from rcnb.reliability.estimates import TARGET_ERROR
from rcnb.studies.batches import alike, run_jobs, sort_cases, warn_of_statuses
from rcnb.studies.cases import Batch, Lengths, StatisticsSource, member_under
from rcnb.studies.indices import METHODS, Method, Table
from rcnb.studies.statistics import Statistics, get_statistics

_DESIGN = ("region", "p_design", "m_design", "m_b_design", "magnifier", "magnifier_b")
_RESULTS = ("load_case", "samples", "beta", "pf", "beta_error", "status")


def column_reliability(
    column: Columns,
    code: Codes = "aba",
    e_over_h: OneOrMany[float] = 0.3,
    statistics: OneOrMany[StatisticsSource] = "us",
    live_to_dead: OneOrMany[float] = 0.45,
    wind_to_dead: OneOrMany[float] = 0.0,
    correlation: OneOrMany[float] = 1.0,
    method: OneOrMany[str] = "importance",
    samples: int | None = None,
    seed: int = 0,
    *,
    e_over_b: OneOrMany[float] = 0.0,
    length: OneOrMany[float] = 0.0,
    length_b: OneOrMany[float] = 0.0,
    end_ratio: OneOrMany[float] = 1.0,
    creep: OneOrMany[float] = 2.0,
    target_error: float = TARGET_ERROR,
    quasi_random: bool = True,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """β over 50 years of a column whose governing load combination equals its design strength.

    **The loads are designed afresh for every row**, so a weaker column gets lighter loads. To
    weaken a column under the same loads, use `member_reliability` or `column_limit_state`.

    Any argument up to `method`, or from `e_over_b` to `creep`, may be a list, and each combination
    of their values gets a row. The model is that of Dezyani's thesis; see docs/model.md.

    Parameters
    ----------
    column : Column
        From `rectangle`, `circle` or `thesis_column`.
    code : str or Code
        The design code, which decides the nominal loads and nothing else.
    e_over_h, e_over_b : float
        The eccentricities of every nominal load, over the depth h and over the width b.
    statistics : str, path or Statistics
        The distributions of the materials and the loads; see `get_statistics`.
    live_to_dead, wind_to_dead : float
        Nominal live load and wind, over the nominal dead load.
    correlation : float
        Between each load's axial force and its moments, from −1 to 1.
    method : str
        "importance" samples around each design point, "monte-carlo" counts failures, and "form"
        takes the nearest design point. The thesis's "hybrid" and "mean-value" call the resistance
        normal, and go on by Rackwitz and Fiessler's search or by Cornell's formula.
    samples : int, optional
        By default "importance" goes on until it reaches `target_error`, "monte-carlo" draws a
        million, and the thesis's methods 4,096.
    seed : int
        Of the random numbers, which all the rows share.
    length, length_b : float
        Effective lengths (mm) of a braced column in the planes of h and b; 0 is short. In two
        planes, the strength is from 2 % high to 11 % low, and lower still if very slender.
    end_ratio : float
        M1/M2, the lesser end moment over the greater; positive in single curvature.
    creep : float
        The creep coefficient.
    target_error : float
        The standard error of β at which importance sampling stops.
    quasi_random : bool
        False gives the thesis's methods plain random numbers in place of Sobol points.
    executor : concurrent.futures.Executor, optional
        Shares out the work, and changes no number.

    Returns
    -------
    DataFrame
        The inputs, and `beta`, `pf`, `samples` and the governing `load_case`. `beta_error` is the
        standard error from sampling alone. `status` is "ok", or says why a row has no reliable
        index. `p_design` (kN) is the factored axial load that the code allows in its governing
        `combination`, and `magnifier` and `magnifier_b` are what it multiplies the moments by.
        `p_dead`, `p_live` and `p_wind` are the nominal loads (kN).

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420)
    >>> rows = rcnb.column_reliability(column, "aci318-19", e_over_h=[0.1, 0.5])
    >>> rows[["e_over_h", "p_design", "beta"]].round(1)
       e_over_h  p_design  beta
    0       0.1    2627.6   3.0
    1       0.5    1161.7   3.3
    """
    names = grid.choice_list("method", method, METHODS)
    methods = [Method(name, samples, seed, quasi_random, target_error) for name in names]
    arguments = column, code, e_over_h, statistics, live_to_dead, wind_to_dead, correlation
    member = e_over_b, length, length_b, end_ratio, creep
    designs, groups = fully_used_cases(*arguments, ("method", grid.labels(methods)), member)
    jobs = [(rows, batch, methods[variant]) for rows, batch, variant in groups]
    results = run_jobs(jobs, len(designs["code"]), executor)
    warn_of_statuses(results["status"])
    return titles_last(designs | {key: results[key] for key in _RESULTS})


def nominal_loads(
    columns: Sequence[Column], which: Index, codes: Sequence[Code], which_code: Index, inputs: Table
) -> tuple[Lengths, list[Load], Table]:
    """The nominal dead load, live load and wind that use up each row's design strength.

    The code's governing combination reaches the design strength: γD D + γL L + γW W = P_design,
    with L/D and W/D as given. Returns the lengths, the three loads, and a table of the design.
    """
    proportions = {name: inputs[name] for name in Member._fields}
    allowed = allowed_loads(columns, which, codes, which_code, **proportions)
    lengths, design = member_under(inputs, allowed.p_design, allowed.m_design, allowed.m_b_design)
    loads = [design * fraction for fraction in allowed.load_fractions]
    table = {name: getattr(allowed, name) for name in _DESIGN}
    table |= {f"p_{name}": load.p for name, load in zip(LOADS, loads, strict=True)}
    return lengths, loads, table | {"combination": allowed.combination}


def fully_used_cases(
    column: Columns,
    code: Codes,
    e_over_h: OneOrMany[float],
    statistics: OneOrMany[StatisticsSource],
    live_to_dead: OneOrMany[float],
    wind_to_dead: OneOrMany[float],
    correlation: OneOrMany[float],
    variants: tuple[str, np.ndarray],
    member: Sequence[OneOrMany[float]],
) -> tuple[Table, list[tuple[Index, Batch, int]]]:
    """Give each combination of the arguments its `nominal_loads`.

    `variants` is the name and the labels of one more argument, and `member` holds the
    `MEMBER_INPUTS`. Returns a table of inputs and loads, and its rows in groups: (rows, their
    batch, their variant's number).
    """
    columns, codes = listed_columns(column), listed_codes(code)
    sets = [get_statistics(one) for one in checks.listed("statistics", statistics)]
    variant, labels = variants
    lists = {
        "code": grid.labels(codes),
        "statistics": grid.labels(sets),
        "e_over_h": grid.number_list("e_over_h", e_over_h, infinite=True),
        "live_to_dead": grid.number_list("live_to_dead", live_to_dead, 0),
        "wind_to_dead": grid.number_list("wind_to_dead", wind_to_dead, 0),
        "correlation": grid.number_list("correlation", correlation, -1, 1),
        variant: labels,
    } | member_lists(columns, *member)
    which, places, inputs = grid.table(columns, lists)
    warn_of_grades(columns, codes)
    lengths, loads, design = nominal_loads(columns, which, codes, places["code"], inputs)

    groups = []
    for mine in alike(places["statistics"], places["correlation"], places[variant]):
        first, (dead, live, wind) = mine[0], (load.of(mine) for load in loads)
        given = lengths.of(mine), {"dead": dead, "live": live}, {"": wind}
        one_set = sets[places["statistics"][first]]
        batches = sort_cases(columns, which[mine], one_set, *given, inputs["correlation"][first])
        groups += [(mine[rows], batch, places[variant][first]) for rows, batch in batches]
    named = code_titles(codes, places["code"]) | titles(sets, places["statistics"])
    return describe(columns, which) | inputs | design | named, groups


def titles(sets: Sequence[Statistics], which_set: Index) -> Table:
    """A column that says what each row's statistics changed, if any set is such a variant."""
    if all(one.title == one.name for one in sets):
        return {}
    return {"statistics_title": np.array([one.title for one in sets], object)[which_set]}


def titles_last(table: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """A result, in which the titles of variants move no other column from its usual place."""
    order = sorted(table, key=lambda name: name.endswith("_title"))
    return pd.DataFrame({name: table[name] for name in order})
