"""Which of a column's load cases can govern: a rough look before FORM, and two before sampling."""

from typing import Any, NamedTuple

import numpy as np

from rcnb.checks import Array
from rcnb.concrete.solver import SAMPLING
from rcnb.reliability.problem import Problem
from rcnb.reliability.starts import crossings
from rcnb.studies.engine.limit_state import column_problem, sampled_load, ways_to_fail
from rcnb.studies.engine.real_member import RealMember
from rcnb.studies.engine.stacks import Stack, Table, least, split

# All in standard deviations.
_CLEARLY_SAFER = 0.8  # a load case whose index looks this much higher cannot govern
_TWINS = 0.5  # between design points at which FORM errs alike
_START, _LONGEST_STEP, _FARTHEST = 3.0, 2.5, 30.0
_DIFFERENCE = 0.05
_TURNS, _STEPS = 3, 2
_PILOT_ERRORS = 4


class _Look(NamedTuple):
    """`beta` is an estimate, at `point`; the index of FORM cannot be much above `bound`."""

    beta: Array
    bound: Array
    point: Array


def worth_searching(stacks: list[Stack], keep_twins: bool) -> list[Stack]:
    """The stacks without the rows that are clearly safer than another load case of their column."""
    looks = [_rough_look(stack) for stack in stacks]
    columns = np.concatenate([stack.column for stack in stacks])
    beta, bound = (np.concatenate([look[part] for look in looks]) for part in (0, 1))
    to_beat = bound[least(bound, columns)][columns]
    # Far out, where a sample has no concrete left, the look can be a quarter too high.
    kept = split(beta < to_beat + _CLEARLY_SAFER + 0.4 * np.maximum(to_beat - 5, 0), stacks)
    if not keep_twins:
        twins = map(_twins, stacks, looks, kept)
        kept = [keep & ~twin for keep, twin in zip(kept, twins, strict=True)]
    return [
        one.of(np.flatnonzero(keep)) for one, keep in zip(stacks, kept, strict=True) if keep.any()
    ]


def contenders(stacks: list[Stack], tables: list[Table]) -> tuple[list[Any], list[Any]]:
    """Masks of the rows that FORM puts lowest, and of the rivals that might yet be lower."""
    columns = np.concatenate([stack.column for stack in stacks])
    beta = np.concatenate([table["beta"] for table in tables])
    leader = least(beta, columns)[columns]
    lowest = leader == np.arange(len(beta))
    return split(lowest, stacks), split((beta < beta[leader] + _CLEARLY_SAFER) & ~lowest, stacks)


def still_contending(
    stacks: list[Stack], tables: list[Table], lowest: list[Any], rivals: list[Any]
) -> list[Any]:
    """The rivals that their small samples do not put clearly above the lowest load case."""
    columns = np.concatenate([stack.column for stack in stacks])
    beta, error, status = (
        np.concatenate([table[key] for table in tables]) for key in ("beta", "beta_error", "status")
    )
    to_beat = beta[least(~np.concatenate(lowest), columns)][columns]
    safer = (status == "ok") & (beta > to_beat + _PILOT_ERRORS * error)
    return split(np.concatenate(rivals) & ~safer, stacks)


def _rough_look(stack: Stack) -> _Look:
    """From where each way to fail meets the limit state: a few turns downhill, then a few steps.

    A slender member's share is solved at each point reached, since fitting it would cost more.
    """
    member, rows = RealMember(stack.cases), np.arange(len(stack.column))
    problem = column_problem(member)

    def near(point: Array) -> Problem:
        values = problem.values(problem.correlate(point), rows)
        shares = member.solved_shares(values, rows, sampled_load(stack.cases, values, rows))
        return column_problem(member, tolerance=SAMPLING, shares=shares)

    def margins(point: Array, offsets: Array) -> Array:
        return near(point).margin(point[:, None] + _DIFFERENCE * offsets, rows)

    ways = _unit(ways_to_fail(problem, stack.cases))
    direction = ways[:, :, None] * np.ones(len(rows))
    radius = np.linalg.norm(
        crossings(near(_START * direction), ways, np.ones(len(rows)))[0], axis=0
    )
    axes = np.eye(problem.dimension, problem.dimension + 1, 1)[:, :, None, None]
    with np.errstate(all="ignore"):
        for turn in range(_TURNS):
            point = radius * direction
            here, *beside = margins(point, axes)
            downhill = (here - np.array(beside)) / _DIFFERENCE
            # Later turns go half the way, so as not to swing across a kink.
            turned = _unit(_unit(downhill) + direction * (turn > 0))
            direction = np.where(np.isfinite(turned).all(axis=0), turned, direction)
            reach = (here + (downhill * point).sum(axis=0)) / (downhill * direction).sum(axis=0)
            radius = _stepped(radius, reach - radius)
        for _ in range(_STEPS):
            here, beyond = margins(radius * direction, np.stack([0 * direction, direction], axis=1))
            step = np.where(here > beyond, _DIFFERENCE * here / (here - beyond), here * np.inf)
            failing = np.where(here < 0, radius, np.inf)
            radius = _stepped(radius, step)
    # A point that fails, or nearly does, bounds the index. One that does not is only short of it.
    bound = np.where(np.abs(step) < 0.1, radius, failing)
    best = radius.argmin(axis=0)
    return _Look(radius[best, rows], bound.min(axis=0), (radius * direction)[:, best, rows])


def _twins(stack: Stack, look: _Look, kept: Any) -> Any:
    """Rows that differ from a lower one by little more than the way that a light wind blows."""
    cases = stack.cases
    if cases.load_case.wind != "wind_any_time":
        return np.zeros(len(cases), bool)
    beta = look.beta
    if "wind" in cases.loads and (wind := cases.ratio("wind")).std:
        # The search leaves a light wind near its median, where a sample would feel its higher mean.
        gusts = look.point[-1 if cases.correlation == 1 else -2 :].sum(axis=0) / beta
        beta = beta - gusts * (wind.mean - wind.from_normal(np.float64(0))) / wind.std
    leader = least(beta, stack.column)[stack.column]
    near = np.linalg.norm(look.point - look.point[:, leader], axis=0) < _TWINS
    settled = (look.bound < look.beta + 0.1) & (look.beta > _START / 3)
    return near & settled & (kept & settled)[leader] & (leader != np.arange(len(cases)))


def _stepped(radius: Array, step: Array) -> Array:
    step = np.nan_to_num(step).clip(-_LONGEST_STEP, _LONGEST_STEP)
    return (radius + step).clip(0.01, _FARTHEST)


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=0)
