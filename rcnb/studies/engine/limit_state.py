"""The column's limit state on its basic variables."""

from functools import reduce
from typing import Any

import numpy as np

from rcnb.checks import Array
from rcnb.concrete.loads import LOADS
from rcnb.concrete.solver import EXACT
from rcnb.reliability.marginals import Index
from rcnb.reliability.problem import Problem, Values
from rcnb.studies.engine.cases import Cases
from rcnb.studies.engine.real_member import RealMember, Shares


def column_problem(
    member: RealMember,
    *,
    tolerance: float = EXACT,
    split_loads: bool = False,
    shares: Shares | None = None,
) -> Problem:
    """g = B − load/strength, both measured along the sampled load's own ray, at the worse end.

    It has the sign of B × strength − load, and stays continuous as the load passes through zero.
    Below a correlation of 1, or with `split_loads`, each load is two variables, such as
    `dead_axial` and `dead_moment`. `tolerance` and `shares` go to `RealMember.resistance`.
    """
    cases, variables, correlation = member.cases, dict(member.variables), {}
    for load in cases.loads:
        pair, ratio = (f"{load}_axial", f"{load}_moment"), cases.ratio(load)
        split = split_loads or cases.correlation < 1
        variables |= dict.fromkeys(pair if split else [load], ratio)
        if split and ratio.std > 0:
            correlation[pair] = cases.correlation
    whole = cases.total[: 1 + member.kind.two_ends]

    def limit_state(values: Values, rows: Index) -> Array:
        if member.one_ray:  # only the size varies, and the solver is quicker on a fixed ray
            load: Any = whole[:, :, rows]
            scale: Any = sum(share[rows] * values[name] for name, share in cases.shares.items())
        else:
            load, scale = sampled_load(cases, values, rows), 1.0
        ends = member.resistance(values, rows, load, scale, tolerance, shares)
        return reduce(np.minimum, (factor - usage for factor, usage in ends))

    return Problem(limit_state, variables, len(cases), correlation or None)


def sampled_load(cases: Cases, values: Values, rows: Index, whole: bool = False) -> list[list[Any]]:
    """The sum of the loads as (P, M/h, Mb/b) at each end that may govern; `whole` gives both."""
    kind = cases.kind

    def total(end: int, part: int) -> Any:
        if part == 2 and not (kind.bent_across_b or whole):
            return 0.0
        effect = "moment" if part else "axial"
        return sum(
            nominal[end, part, rows] * values[load if load in values else f"{load}_{effect}"]
            for load, nominal in cases.effects.items()
        )

    return [[total(end, part) for part in range(3)] for end in range(1 + (kind.two_ends or whole))]


def ways_to_fail(problem: Problem, cases: Cases) -> Array:
    """Directions for FORM to start from: one for each way in which a column can be lost."""
    # Weak concrete twice: crushing before the bars yield is a mode of its own.
    ways: list[dict[str, float]] = [{"fc": -1}, {"fc": -1, "fy": 0.2}, {"fy": -1}]
    if "dead_axial" in problem.variables:
        ways += [{"dead_axial": -0.5, "dead_moment": 1}]
        ways += [{f"{load}_{part}": 1} for load in LOADS[1:] for part in ("axial", "moment")]
    else:
        ways += [{"live": 1}, {"wind": 1}]
        ways += [] if cases.kind.one_ray else [{"dead": -1}, {"dead": 1}]
    # Whichever variable leads, the others lean a little towards failure too.
    lean = {name: 0.25 if name.startswith(LOADS) else -0.2 for name in problem.variables}
    return np.array([list((lean | way).values()) for way in ways if way.keys() <= lean.keys()]).T
