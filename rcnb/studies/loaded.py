"""Columns under given loads: their reliability, and their limit state for a study of one's own."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from inspect import Parameter, Signature
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rcnb import checks
from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.batches import in_chunks
from rcnb.concrete.columns import Column, listed_columns, one_column
from rcnb.concrete.loads import Load, for_each
from rcnb.concrete.members.member import checked_input
from rcnb.concrete.rules.member_check import checked_loads
from rcnb.reliability.estimates import TARGET_ERROR
from rcnb.reliability.marginals import FARTHEST, Marginal, Variable
from rcnb.reliability.problem import ONLY_CASE
from rcnb.studies.batches import enter, run_jobs, some_of, sort_cases, warn_of_statuses
from rcnb.studies.cases import NO_LIVE_LOAD, Batch, Cases, Lengths, StatisticsSource
from rcnb.studies.governing import solve_cases, weaker_end
from rcnb.studies.indices import Method, Table
from rcnb.studies.limit_state import RealMember, column_problem, limit_state
from rcnb.studies.statistics import get_statistics

GivenLoad = Load | ArrayLike | None  # an array holds the parts of a `Load` in its rows
Winds = GivenLoad | Mapping[str, GivenLoad]

NO_LOAD = "no load"
_HUGE = 1e8  # any greater value of a variable counts as this
_NO_BARS = "a moment or a length in the plane of b needs the section's bars (nb, nh)"


def member_reliability(
    columns: Sequence[Column],
    dead: GivenLoad,
    live: GivenLoad = None,
    wind: Winds = None,
    statistics: StatisticsSource = "us",
    *,
    length: ArrayLike = 0.0,
    length_b: ArrayLike = 0.0,
    creep: ArrayLike = 2.0,
    correlation: float = 1.0,
    reversible_wind: bool = True,
    method: str = "importance",
    samples: int | None = None,
    seed: int = 0,
    target_error: float = TARGET_ERROR,
    rough_above: float = np.inf,
    executor: Executor | None = None,
    progress: Callable[[int], object] | None = None,
) -> pd.DataFrame:
    """β over 50 years of each braced member under its own unfactored loads.

    **The loads stay as given**, and no design code enters. Live load and wind are combined by
    Turkstra's rule, and the lowest index counts; see docs/model.md.

    Parameters
    ----------
    columns : list of Column
    dead, live : Load
        Nominal loads (kN, kN·m). Each part is one number, or one for each column.
    wind : Load or dict of Load, optional
        The nominal 50-year wind, or several alternatives by name.
    statistics : str, path or Statistics
        The distributions of the materials and the loads; see `get_statistics`.
    length, length_b : float or array
        Effective lengths (mm) in the planes of h and b; 0 is short.
    creep : float or array
        The creep coefficient.
    correlation : float
        Between each load's axial force and its moments, from −1 to 1.
    reversible_wind : bool
        Whether each wind may also blow the opposite way.
    method, samples, seed, target_error, executor
        As in `column_reliability`, with one method.
    rough_above : float
        Where FORM's index is above this, twice the `target_error` will do, for a quarter of the
        samples. `beta_error` is still each row's own.
    progress : callable, optional
        Is told the number of members in each finished batch.

    Returns
    -------
    DataFrame
        A row for each column, with `beta`, `pf`, `beta_error`, `samples`, `status`, and the
        `load_case`, `wind`, `end` and `axis` that govern. "form" and "importance" add each
        variable's sensitivity factor, such as `alpha_fc`. A member that cannot be solved has no
        index, and its `status` says why.

    Examples
    --------
    Half the steel, under the same loads:

    >>> import rcnb
    >>> columns = [rcnb.rectangle(400, 400, 60, rho, fc=28, fy=420) for rho in (0.02, 0.01)]
    >>> dead, live = rcnb.Load(p=1150, m=46), rcnb.Load(p=520, m=20.8)
    >>> rcnb.member_reliability(columns, dead, live).beta.round(1).tolist()
    [3.7, 2.7]
    """
    columns, statistics = listed_columns(columns), get_statistics(statistics)
    count, chosen = len(columns), Method(method, samples, seed, True, target_error, rough_above)
    correlation = checks.number("correlation", correlation, -1, 1)
    lengths, gravity, winds = _checked(count, dead, live, wind, length, length_b, creep)

    unloaded, barless = _unsolvable(columns, lengths, [*gravity.values(), *winds.values()])
    results: Table = {}
    enter(results, count, np.flatnonzero(barless), _no_index(_NO_BARS))
    enter(results, count, np.flatnonzero(unloaded), _no_index(NO_LOAD) | {"beta": np.inf, "pf": 0})
    good = np.flatnonzero(~(unloaded | barless))
    if progress and len(good) < count:
        progress(count - len(good))

    gravity, winds = ({name: one.of(good) for name, one in d.items()} for d in (gravity, winds))
    batches = sort_cases(
        columns, good, statistics, lengths.of(good), gravity, winds, correlation, reversible_wind
    )
    jobs = [(rows, batch, chosen) for rows, batch in batches]
    enter(results, count, good, run_jobs(jobs, len(good), executor, progress, _solve_members))
    warn_of_statuses(np.where(unloaded, "ok", results["status"]))
    return pd.DataFrame(results)


def column_limit_state(
    column: Column,
    dead: GivenLoad,
    live: GivenLoad = None,
    wind: Winds = None,
    statistics: StatisticsSource = "us",
    *,
    length: float = 0.0,
    length_b: float = 0.0,
    creep: float = 2.0,
    load_case: str | None = None,
) -> tuple[Callable[..., Floats], dict[str, Variable]]:
    """The limit state that `member_reliability` solves, and its variables, to change as you wish.

    Replace a variable, add one, or wrap the function; then pass both to `form`,
    `importance_sampling` or `monte_carlo`. **The loads stay as given.** The strength stays right
    far from the statistics' own values, down to no concrete or no steel.

    Parameters
    ----------
    column : Column
    dead, live, wind : Load
        Nominal, unfactored loads (kN, kN·m). Of several winds, give one.
    statistics : str, path or Statistics
        Where the variables' distributions come from; see `get_statistics`.
    length, length_b : float
        Effective lengths (mm) in the planes of h and b; 0 is short.
    creep : float
        The creep coefficient.
    load_case : str, optional
        One of Turkstra's load cases, as `member_reliability` names them: "live maximum" or
        "wind maximum", either of them followed by ", wind reversed", or "no live load". It is
        needed with wind. Without wind, the one that governs the unchanged column is taken.

    Returns
    -------
    g : function
        g = B − load/strength, which fails below zero. It takes every variable by name, as numbers
        or as arrays that broadcast together.
    variables : dict
        The distributions of `fc` and `fy` (MPa); of `steel_area`, `dead`, `live` and any `wind`,
        each over its nominal value; of `model_error`, the ratio B of real to computed strength;
        and of any errors of size (mm) in the statistics. Each has a `mean` and a `std`, and
        `from_normal(z)` turns standard normal numbers into samples of it.

    Notes
    -----
    The scatter of B depends on the eccentricity. Where that varies, as it does under wind,
    `model_error` is B at the unchanged column's design point, and g rescales its scatter at other
    eccentricities. For one B at all of them, pass `statistics.changed("model_error", ...)`.

    Examples
    --------
    The bars have lost about a fifth of their area:

    >>> import rcnb
    >>> column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420)
    >>> g, variables = rcnb.column_limit_state(column, rcnb.Load(270, 108), rcnb.Load(120, 48))
    >>> round(rcnb.importance_sampling(g, variables).beta, 1)
    4.4
    >>> corroded = variables | {"steel_area": rcnb.normal(0.8, 0.08)}
    >>> round(rcnb.importance_sampling(g, corroded).beta, 1)
    3.1
    """
    columns, statistics = [one_column(column)], get_statistics(statistics)
    lengths, gravity, winds = _checked(1, dead, live, wind, length, length_b, creep)
    unloaded, barless = _unsolvable(columns, lengths, [*gravity.values(), *winds.values()])
    if unloaded or barless:
        raise ValueError(_NO_BARS if barless else "the column carries no load, so it cannot fail")
    if len(winds) > 1:
        raise ValueError(f"a limit state has one wind; give one of {', '.join(winds)}")
    ((_, batch),) = sort_cases(columns, ONLY_CASE, statistics, lengths, gravity, winds, 1.0, True)
    cases, solved = _one_load_case(batch, load_case)

    member = RealMember(cases, any_materials=True)
    model_error = _model_error_at_design_point(member, solved)
    only = np.zeros((), np.intp)  # so that a distribution's parameters are plain numbers
    variables = {name: one.of(only) for name, one in column_problem(member).variables.items()}
    variables["model_error"] = model_error
    signature = Signature([Parameter(name, Parameter.KEYWORD_ONLY) for name in variables])
    # The limit state takes B as a standard normal value, so B's distribution is read backwards.
    scores = np.linspace(-FARTHEST, FARTHEST, 10_001) * (model_error.std > 0)
    quantiles = model_error.from_normal(scores)

    def margin(*samples: Floats) -> tuple[Array]:
        # A search goes so far out that a user's own formula may overflow, or be undefined.
        given = np.array(np.broadcast_arrays(*map(np.atleast_1d, samples))).clip(-_HUGE, _HUGE)
        values = dict(zip(signature.parameters, np.nan_to_num(given), strict=True))
        z = np.interp(values["model_error"], quantiles, scores)
        beyond = values["model_error"] - model_error.from_normal(z)
        found = limit_state(member, values | {"model_error": z}, ONLY_CASE) + beyond
        return (np.where(np.isnan(given).any(axis=0), np.nan, found),)

    def g(**values: ArrayLike) -> Floats:
        given = signature.bind(**values).arguments.values()
        return in_chunks(margin, tuple(np.asarray(one, float) for one in given))[0][()]

    vars(g)["__signature__"] = signature  # for help(), and for the methods' check of the names
    return g, variables


def reliability_under_loads(
    columns: Sequence[Column],
    axial: ArrayLike,
    moment: ArrayLike,
    statistics: StatisticsSource = "us",
    **options: Any,
) -> pd.DataFrame:
    """`member_reliability` of short columns bent one way; a column with no load is an error.

    `axial` (kN) and `moment` (kN·m) have shape (3, columns): dead, live and wind.
    """
    columns = listed_columns(columns)
    dead, live, wind = map(Load, *checked_loads(axial, moment, len(columns)))
    if len(unloaded := np.flatnonzero(~(dead.acts | live.acts | wind.acts))):
        raise ValueError(f"column {unloaded[0] + 1} carries no load, so it has no index")
    results = member_reliability(columns, dead, live, wind, statistics, **options)
    return results.drop(columns=["wind", "end", "axis"])


def _one_load_case(batch: Batch, load_case: str | None) -> tuple[Cases, Table]:
    """The load case of this name, or else the one that governs; and its results."""
    named = {cases.load_case.name: cases for cases in batch}
    if load_case is not None:
        batch = [named[checks.choice("load_case", load_case, named)]]
    elif "wind" in batch[0].loads:
        raise ValueError(
            f"with wind, load_case must name one of {', '.join(map(repr, named))}; the lowest "
            "index counts, and member_reliability says which load case that is"
        )
    solved = solve_cases(batch, Method("importance"))
    if load_case is None and solved["load_case"][0] == NO_LIVE_LOAD.name:
        warnings.warn(
            'live load helps this column, so the load case is "no live load" and the variable '
            'live has no effect; name that load_case, or "live maximum", to choose',
            stacklevel=3,
        )
    return named[solved["load_case"][0]], solved


def _model_error_at_design_point(member: RealMember, solved: Table) -> Marginal:
    """The distribution of B at the eccentricity with which the member is likeliest to fail."""
    weight = member.brittleness(ONLY_CASE, weaker_end(member, solved)[2]).item()
    brittle, ductile = member.model_errors
    mean = ductile.mean + weight * (brittle.mean - ductile.mean)
    std = ductile.std + weight * (brittle.std - ductile.std)
    return replace(brittle if weight >= 0.5 else ductile, mean=float(mean), std=float(std))


def _solve_members(batch: Batch, method: Method) -> Table:
    """Solve a batch, or failing that its halves, so that one bad member loses no other."""
    count = len(batch[0])
    results: Table = {}
    try:
        return solve_cases(batch, method, locate=True)
    except (ArithmeticError, ValueError) as error:
        if count == 1:
            enter(results, 1, ONLY_CASE, _no_index(f"it could not be solved: {error}"))
            return results
    for half in np.array_split(np.arange(count), 2):
        enter(results, count, half, _solve_members(some_of(batch, half), method))
    return results


def _no_index(status: str) -> dict[str, float | str]:
    numbers = {"beta": np.nan, "pf": np.nan, "beta_error": 0.0, "samples": 0}
    words = {"status": status, "load_case": "none", "wind": "", "end": "none", "axis": "none"}
    return {**numbers, **words}


def _unsolvable(columns: list[Column], lengths: Lengths, loads: list[Load]) -> tuple[Mask, Mask]:
    """The members that carry no load, and those that bend across b with no bars placed for it."""
    unloaded = ~np.any([load.acts for load in loads], axis=0)
    across_b = np.any([lengths.b, *(m for one in loads for m in (one.m_b, one.m_b_other))], axis=0)
    return unloaded, across_b & ~unloaded & [not column.biaxial for column in columns]


def _checked(
    count: int, dead: GivenLoad, live: GivenLoad, wind: Winds, *member: ArrayLike
) -> tuple[Lengths, dict[str, Load], dict[str, Load]]:
    """The lengths, the gravity loads and the winds, each with a value for every column."""
    gravity = {"dead": _load("dead", dead, count), "live": _load("live", live, count)}
    named = wind if isinstance(wind, Mapping) else {"": wind}
    winds = {str(name): _load(f"wind {name}".strip(), one, count) for name, one in named.items()}
    given = zip(("length", "length_b", "creep"), member, strict=True)
    lengths = Lengths(*(for_each(name, checked_input(name, one), count) for name, one in given))
    return lengths, gravity, winds


def _load(name: str, load: GivenLoad, count: int) -> Load:
    if not isinstance(load, Load):
        parts = checks.numbers(name, np.zeros((1, count)) if load is None else load)
        if parts.ndim != 2 or len(parts) > 6:
            raise ValueError(
                f"{name} must be a Load, or an array with the rows p, m, m_b, m_other, m_b_other "
                f"and p_other, not one of shape {parts.shape}"
            )
        load = Load(*parts)
    return Load(*(for_each(name, part, count) for part in load.array))
