"""The simulated resistance R = B P(e) of columns at a fixed eccentricity."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from rcnb import checks, grid
from rcnb.checks import Array
from rcnb.concrete.columns import Column, listed_columns, one_column
from rcnb.concrete.members.biaxial import biaxial_ray
from rcnb.concrete.members.member_inputs import member_lists
from rcnb.concrete.sections import Index
from rcnb.concrete.solver import SAMPLING
from rcnb.concrete.strength import Columns, describe
from rcnb.reliability.moment_sampling import Moments, simulate_moments
from rcnb.reliability.sampling import checked_draws
from rcnb.studies.engine.cases import Cases, member_under
from rcnb.studies.engine.load_cases import sort_cases
from rcnb.studies.engine.real_member import RealMember
from rcnb.studies.statistics import Statistics, get_statistics

_BLOCK = 2**16  # samples at a time, which bounds the working memory


def resistance_statistics(
    column: Columns,
    e_over_h: Any = 0.3,
    statistics: Any = "us",
    *,
    e_over_b: Any = 0.0,
    length: Any = 0.0,
    length_b: Any = 0.0,
    end_ratio: Any = 1.0,
    creep: Any = 2.0,
    live_to_dead: Any = 0.45,
    samples: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """`bias` (mean over nominal) and `cov` of the resistance, for each combination of arguments.

    The resistance includes the model error. `p_nominal` and `p_mean` are in kN; the nominal one is
    that of the real column with nominal materials, so it belongs to no code. `e_over_b` to `creep`
    are as in `column_reliability`; `live_to_dead` only sets the share of the load that creeps.
    """
    columns = listed_columns(column)
    sets = [get_statistics(one) for one in checks.listed("statistics", statistics)]
    lists = {"statistics": grid.labels(sets)} | _lists(
        columns, e_over_h, live_to_dead, e_over_b, length, length_b, end_ratio, creep
    )
    samples, seed = checked_draws(samples, seed)
    which, places, inputs = grid.table(columns, lists)
    nominal, mean, std = np.empty((3, len(which)))
    for number, one_set in enumerate(sets):
        mine = np.flatnonzero(places["statistics"] == number)
        own = {name: values[mine] for name, values in inputs.items()}
        for rows, cases in _cases_on_rays(columns, which[mine], one_set, own):
            member = RealMember(cases)
            nominal[mine[rows]] = member.nominal_strength()
            mean[mine[rows]], std[mine[rows]], *_ = resistance_moments(member, samples, seed)
    p = biaxial_ray(inputs["e_over_h"], inputs["e_over_b"])[0]
    results = {
        "p_nominal": p * nominal,
        "p_mean": p * mean,
        "bias": mean / nominal,
        "cov": std / mean,
    }
    return pd.DataFrame(describe(columns, which) | inputs | results)


def resistance_samples(
    column: Column,
    e_over_h: float = 0.3,
    statistics: Any = "us",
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

    The arguments are those of `resistance_statistics`, with one value each.
    """
    shape = e_over_b, length, length_b, end_ratio, creep
    member = member_on_ray(column, statistics, e_over_h, live_to_dead, shape)
    rng = np.random.default_rng(checks.whole("seed", seed))
    samples, resistance = checks.whole("samples", samples, 1), _resistance(member)
    sizes = (min(_BLOCK, samples - start) for start in range(0, samples, _BLOCK))
    points = (rng.standard_normal((size, len(member.variables))).T for size in sizes)
    drawn = np.concatenate([resistance(z, np.zeros(1, np.intp)) for z in points])
    return drawn / member.nominal_strength()


def resistance_moments(
    member: RealMember, samples: int | None, seed: int, quasi_random: bool = True
) -> Moments:
    """Moments of R, as a multiple of the whole nominal load."""
    sizes = len(member.variables), len(member.cases)
    return simulate_moments(_resistance(member), *sizes, samples, seed, quasi_random)


def member_on_ray(
    column: Column,
    statistics: Any,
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
    only = np.zeros(1, np.intp)
    return RealMember(next(_cases_on_rays(columns, only, get_statistics(statistics), inputs))[1])


def _lists(columns: list[Column], e_over_h: Any, live_to_dead: Any, *shape: Any) -> dict[str, Any]:
    return (
        {"e_over_h": grid.number_list("e_over_h", e_over_h, infinite=True)}
        | member_lists(columns, *shape)
        | {"live_to_dead": grid.number_list("live_to_dead", live_to_dead, 0)}
    )


def _cases_on_rays(
    columns: list[Column], which: Index, statistics: Statistics, inputs: dict[str, Any]
) -> Iterator[tuple[Index, Cases]]:
    """Cases whose dead and live load add up to 1 kN along the ray."""
    p, m, m_b = biaxial_ray(inputs["e_over_h"], inputs["e_over_b"])
    h, b = np.array([(column.h, column.b) for column in columns])[which].T / 1000
    lengths, load = member_under(inputs, p, m * h, m_b * b)
    dead = load * (1 / (1 + inputs["live_to_dead"]))
    gravity = {"dead": dead, "live": dead * inputs["live_to_dead"]}
    for rows, batch in sort_cases(columns, which, statistics, lengths, gravity, {}):
        yield rows, batch[0]


def _resistance(member: RealMember) -> Callable[[Array, Index], Array]:
    """R as a function of standard normal points and of rows."""
    whole = member.cases.total[: 1 + member.kind.two_ends]

    def resistance(z: Array, rows: Index) -> Array:
        pairs = zip(member.variables.items(), z, strict=True)
        values = {name: variable.of(rows).from_normal(row) for (name, variable), row in pairs}
        ends = member.resistance(values, rows, whole[:, :, rows], tolerance=SAMPLING)
        return reduce(np.minimum, (factor / usage for factor, usage in ends))

    return resistance
