"""The simulated resistance R = B P(e) of columns at a fixed eccentricity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from rcnb import checks, grid
from rcnb.checks import Array, Index, OneOrMany
from rcnb.concrete.columns import Column, listed_columns, one_column
from rcnb.concrete.loads import ray
from rcnb.concrete.members.member import member_lists
from rcnb.concrete.strength import Columns, describe
from rcnb.reliability.problem import ONLY_CASE
from rcnb.reliability.sampling import block_sizes, checked_draws
from rcnb.studies.batches import sort_cases
from rcnb.studies.cases import Cases, StatisticsSource, member_under
from rcnb.studies.fully_used import titles
from rcnb.studies.indices import Table, resistance, resistance_moments
from rcnb.studies.limit_state import RealMember
from rcnb.studies.statistics import Statistics, get_statistics

_BLOCK = 2**16  # samples at a time, which bounds the working memory


def resistance_statistics(
    column: Columns,
    e_over_h: OneOrMany[float] = 0.3,
    statistics: OneOrMany[StatisticsSource] = "us",
    *,
    e_over_b: OneOrMany[float] = 0.0,
    length: OneOrMany[float] = 0.0,
    length_b: OneOrMany[float] = 0.0,
    end_ratio: OneOrMany[float] = 1.0,
    creep: OneOrMany[float] = 2.0,
    live_to_dead: OneOrMany[float] = 0.45,
    samples: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """`bias` (mean over nominal) and `cov` of the resistance, for each combination of arguments.

    The resistance is R = B P(e), with the model error B, as in Dezyani's thesis. It is simulated
    with scrambled Sobol points. Every argument before `samples` may be a list.

    Parameters
    ----------
    column : Column
    e_over_h, e_over_b : float
        The load's eccentricities, over the depth h and over the width b.
    statistics : str, path or Statistics
        See `get_statistics`. A predictive strength has no mean or cov, and is refused.
    length, length_b, end_ratio, creep : float
        As in `column_reliability`; lengths are in mm.
    live_to_dead : float
        Only sets the sustained part of the load, under which a slender column creeps.
    samples : int, optional
        4,096 by default.
    seed : int

    Returns
    -------
    DataFrame
        The inputs, `bias` and `cov`, and the axial strengths `p_nominal` and `p_mean` (kN). The
        nominal one is that of the real column with nominal materials, so it belongs to no code.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420)
    >>> rcnb.resistance_statistics(column, [0.1, 1.0])[["bias", "cov"]].round(2)
       bias   cov
    0  0.91  0.14
    1  1.05  0.09
    """
    columns = listed_columns(column)
    sets = [get_statistics(one) for one in checks.listed("statistics", statistics)]
    shape = e_over_b, length, length_b, end_ratio, creep
    lists = {"statistics": grid.labels(sets)} | _lists(columns, e_over_h, live_to_dead, *shape)
    samples, seed = checked_draws(samples, seed)
    which, places, inputs = grid.table(columns, lists)
    nominal, mean, std = np.empty((3, len(which)))
    for number, one_set in enumerate(sets):
        mine = np.flatnonzero(places["statistics"] == number)
        own = {name: values[mine] for name, values in inputs.items()}
        for rows, cases in _cases_on_rays(columns, which[mine], one_set, own):
            member = RealMember(cases)
            nominal[mine[rows]] = _nominal_strength(member)
            mean[mine[rows]], std[mine[rows]], *_ = resistance_moments(member, samples, seed)
    p = ray(inputs["e_over_h"], inputs["e_over_b"])[0]
    strengths = {"p_nominal": p * nominal, "p_mean": p * mean}
    ratios = {"bias": mean / nominal, "cov": std / mean}
    named = titles(sets, places["statistics"])
    return pd.DataFrame(describe(columns, which) | inputs | strengths | ratios | named)


def resistance_samples(
    column: Column,
    e_over_h: float = 0.3,
    statistics: StatisticsSource = "us",
    *,
    e_over_b: float = 0.0,
    length: float = 0.0,
    length_b: float = 0.0,
    end_ratio: float = 1.0,
    creep: float = 2.0,
    live_to_dead: float = 0.45,
    samples: int = 100_000,
    seed: int = 0,
) -> Array:
    """Independent random draws of the resistance over its nominal value, for one column.

    Parameters
    ----------
    column, e_over_h, statistics, e_over_b, length, length_b, end_ratio, creep, live_to_dead
        As in `resistance_statistics`, with one value each; lengths are in mm.
    samples : int
    seed : int

    Returns
    -------
    array
        B P(e) over the nominal P(e), for each sample.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420)
    >>> print(rcnb.resistance_samples(column, 0.1).mean().round(2))
    0.91
    """
    shape = e_over_b, length, length_b, end_ratio, creep
    member = member_on_ray(column, statistics, e_over_h, live_to_dead, shape)
    rng = np.random.default_rng(checks.whole("seed", seed))
    sizes = block_sizes(checks.whole("samples", samples, 1, checks.MOST_KEPT), _BLOCK)
    points = (rng.standard_normal((size, len(member.variables))).T for size in sizes)
    drawn = np.concatenate([resistance(member, z, ONLY_CASE) for z in points])
    return drawn / _nominal_strength(member)


def member_on_ray(
    column: Column,
    statistics: StatisticsSource,
    e_over_h: float,
    live_to_dead: float = 0.0,
    shape: Sequence[float] = (0, 0, 0, 1, 0),
) -> RealMember:
    """One checked column under a load of 1 kN along its ray; `shape` is its `MEMBER_INPUTS`."""
    columns = [one_column(column)]
    inputs = _lists(columns, e_over_h, live_to_dead, *shape)
    for name, values in inputs.items():
        if len(values) > 1:
            raise ValueError(f"{name} must be one number, not {values.tolist()}")
    ((_, cases),) = _cases_on_rays(columns, ONLY_CASE, get_statistics(statistics), inputs)
    return RealMember(cases)


def _lists(
    columns: list[Column],
    e_over_h: OneOrMany[float],
    live_to_dead: OneOrMany[float],
    *shape: OneOrMany[float],
) -> Table:
    rays = {"e_over_h": grid.number_list("e_over_h", e_over_h, infinite=True)}
    rays |= member_lists(columns, *shape)
    return rays | {"live_to_dead": grid.number_list("live_to_dead", live_to_dead, 0)}


def _cases_on_rays(
    columns: list[Column], which: Index, statistics: Statistics, inputs: Table
) -> Iterator[tuple[Index, Cases]]:
    """Cases whose dead and live load add up to 1 kN along the ray."""
    p, m, m_b = ray(inputs["e_over_h"], inputs["e_over_b"])
    h, b = np.array([(column.h, column.b) for column in columns])[which].T / 1000
    lengths, load = member_under(inputs, p, m * h, m_b * b)
    dead = load * (1 / (1 + inputs["live_to_dead"]))
    gravity = {"dead": dead, "live": dead * inputs["live_to_dead"]}
    for rows, batch in sort_cases(columns, which, statistics, lengths, gravity, {}):
        yield rows, batch[0]


def _nominal_strength(member: RealMember) -> Array:
    """With nominal materials and sizes, as a multiple of the whole nominal load."""
    cases, rows = member.cases, np.arange(len(member.cases))
    values = {"fc": cases.sections.fc, "fy": cases.sections.fy, "steel_area": np.ones(len(rows))}
    ends = cases.total[: 1 + member.kind.two_ends]
    reductions = member.solved_reductions(values, rows, ends)
    return 1 / np.max(member.utilisation(values, rows, ends, reductions=reductions), axis=0)
