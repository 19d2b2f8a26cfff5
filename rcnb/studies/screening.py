"""Saving time on the load cases that cannot govern their column.

With two winds that blow either way, a column has ten load cases. They are thinned out three times:
by a quick estimate before HL-RF, by FORM's index before sampling, and by a small pilot sample
before a full one. Plain Monte Carlo skips all three, so it serves as their check.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Index, Mask
from rcnb.concrete.loads import Load
from rcnb.concrete.solver import SAMPLING
from rcnb.reliability.design_points import DesignPoints, crossings
from rcnb.reliability.problem import Problem
from rcnb.studies.cases import Batch, Cases
from rcnb.studies.indices import Method, Table, importance_index
from rcnb.studies.limit_state import RealMember, column_problem, failure_modes, sampled_load

# Distances in standard normal space.
_CLEARLY_SAFER = 0.5  # a load case whose index seems this much higher cannot govern
_SAME_POINT = 0.5  # design points this close have the same error in FORM
_MIRRORED = 0.01
_START, _LONGEST_STEP, _FARTHEST = 3.0, 2.5, 30.0
_DIFFERENCE = 0.05  # the step of a gradient

_TURNS, _STEPS = 3, 2  # of a quick estimate
_PILOT_SAMPLES = 1024
_PILOT_ERRORS = 4  # standard errors by which a pilot sample must be safer to be dropped


class Stack(NamedTuple):
    """Rows with the same variables, each of them one `column` of a batch under one `load_case`."""

    cases: Cases
    column: Index
    load_case: Index

    def of(self, rows: Index) -> "Stack":
        return Stack(self.cases.of(rows), self.column[rows], self.load_case[rows])


class _QuickEstimate(NamedTuple):
    """A rough design `point`, and its distance `beta`. FORM's index cannot be much over `bound`."""

    beta: Array
    bound: Array
    point: Array


def stacked(batch: Batch) -> list[Stack]:
    """The load cases whose loads follow the same statistics, as rows of the same arrays.

    Much of the cost of a search lies in the number of its calls, so they are best solved together.
    """
    groups: dict[tuple[str, str], list[int]] = {}
    for number, cases in enumerate(batch):
        groups.setdefault((cases.load_case.live, cases.load_case.wind), []).append(number)
    return [_stack(batch, numbers) for numbers in groups.values()]


def worth_searching(batch: Batch, method: Method) -> list[Stack]:
    """The `stacked` batch, less the rows that are clearly safer than another of their column."""
    stacks = stacked(batch)
    if method.name not in ("form", "importance") or len(batch) <= 2:
        return stacks
    estimates = [_quick_estimate(stack.cases) for stack in stacks]
    columns = np.concatenate([stack.column for stack in stacks])
    beta = np.concatenate([one.beta for one in estimates])
    bound = np.concatenate([one.bound for one in estimates])
    to_beat = bound[least(bound, columns)][columns]
    # Far out, where a sample has no concrete left, an estimate can be a quarter too high.
    kept = split(beta < to_beat + _CLEARLY_SAFER + 0.4 * np.maximum(to_beat - 4.5, 0), stacks)
    # A short column bent one way is so cheap to sample that its near repeats may stay.
    if method.name == "importance" and not batch[0].kind.plain:
        kept = list(map(_without_repeats, stacks, estimates, kept))
    pairs = zip(stacks, kept, strict=True)
    return [stack.of(np.flatnonzero(keep)) for stack, keep in pairs if keep.any()]


def sample_contenders(
    stacks: list[Stack],
    members: list[RealMember],
    designs: list[DesignPoints],
    tables: list[Table],
    method: Method,
) -> None:
    """Replace FORM's indices in `tables` by sampled ones, or by infinity where they cannot govern.

    The load case that FORM puts lowest is sampled in full. So is a close rival, unless its pilot
    sample shows it to be safer.
    """

    def sample(chosen: Mask, method: Method) -> None:
        each = zip(members, designs, tables, split(chosen, stacks), strict=True)
        for member, design, table, where in each:
            if len(rows := np.flatnonzero(where)):
                for key, values in importance_index(member, design, rows, method).items():
                    table[key][rows] = values

    def joined(key: str) -> np.ndarray:
        return np.concatenate([table[key] for table in tables])

    columns, beta = np.concatenate([stack.column for stack in stacks]), joined("beta")
    leader = least(beta, columns)[columns]
    lowest = leader == np.arange(len(beta))
    rivals = (beta < beta[leader] + _CLEARLY_SAFER) & ~lowest
    sample(lowest, method)
    if method.samples is None or method.samples > 2 * _PILOT_SAMPLES:
        sample(rivals, replace(method, samples=_PILOT_SAMPLES))
        safer = joined("beta") > joined("beta")[leader] + _PILOT_ERRORS * joined("beta_error")
        rivals &= ~(safer & (joined("status") == "ok"))
    sample(rivals, method)
    for table, dropped in zip(tables, split(~(lowest | rivals), stacks), strict=True):
        table["beta"][dropped] = np.inf


def least(values: Array | Mask, columns: Index) -> Index:
    """For each column in turn, the place of its least value. The first wins a tie."""
    order = np.lexsort((values, columns))
    return order[np.flatnonzero(np.diff(columns[order], prepend=-1))]


def split(chosen: Mask, stacks: Sequence[Stack]) -> list[Mask]:
    """A mask of the rows of all the stacks, as a mask for each."""
    return np.split(chosen, np.cumsum([len(stack.column) for stack in stacks])[:-1])


def _stack(batch: Batch, numbers: list[int]) -> Stack:
    cases, count = batch[numbers[0]], len(batch[0])
    columns = np.tile(np.arange(count), len(numbers))
    if len(numbers) > 1:
        parts = {name: [batch[n].loads[name].array for n in numbers] for name in cases.loads}
        loads = {name: Load(*np.hstack(arrays)) for name, arrays in parts.items()}
        cases = replace(cases.of(columns), loads=loads)
    return Stack(cases, columns, np.repeat(numbers, count))


@np.errstate(all="ignore")  # a flat limit state gives a step that `_stepped` cuts short
def _quick_estimate(cases: Cases) -> _QuickEstimate:
    """From where each failure mode meets the limit state: a few turns downhill, then a few steps.

    A slender member is solved at each point that is reached, since a fitted surface costs more.
    """
    member, rows = RealMember(cases), np.arange(len(cases))
    problem = column_problem(member)

    def near(point: Array) -> Problem:
        values = problem.values(problem.correlate(point), rows)
        reductions = member.solved_reductions(values, rows, sampled_load(cases, values, rows))
        return column_problem(member, tolerance=SAMPLING, reductions=reductions)

    def margins(point: Array, offsets: Array) -> Array:
        return near(point).margin(point[:, None] + _DIFFERENCE * offsets, rows)

    modes = _unit(failure_modes(problem, cases))
    direction = modes[:, :, None] * np.ones(len(rows))
    starts = crossings(near(_START * direction), modes, np.ones(len(rows)))[0]
    radius = np.linalg.norm(starts, axis=0)
    axes = np.eye(problem.dimension, problem.dimension + 1, 1)[:, :, None, None]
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
    # A point that fails, or is about to, bounds the index from above. A safe one proves nothing.
    bound = np.where(np.abs(step) < 0.1, radius, failing)
    best = radius.argmin(axis=0)
    return _QuickEstimate(radius[best, rows], bound.min(0), (radius * direction)[:, best, rows])


def _without_repeats(stack: Stack, estimate: _QuickEstimate, kept: Mask) -> Mask:
    """Of the load cases that fail at nearly the same point, keep only the lowest.

    The wind at any time is light, so which wind blows, and which way, often hardly matters. Under
    the wind's maximum only mirror images count as repeats, such as a middle column's two sways.
    """
    cases, beta = stack.cases, estimate.beta
    light = cases.load_case.wind == "wind_any_time"
    if light and "wind" in cases.loads and (wind := cases.ratio("wind")).std:
        # A search leaves this wind near its median, but a sample feels its mean, which is higher.
        alpha = estimate.point[-1 if cases.correlation == 1 else -2 :].sum(axis=0) / beta
        beta = beta - alpha * (wind.mean - wind.from_normal(0.0)) / wind.std
    leader = least(beta, stack.column)[stack.column]
    gap = np.linalg.norm(estimate.point - estimate.point[:, leader], axis=0)
    settled = (estimate.bound < estimate.beta + 0.1) & (estimate.beta > _START / 3)
    repeats = (gap < _MIRRORED) | (light & (gap < _SAME_POINT) & settled & settled[leader])
    return kept & ~(repeats & kept[leader] & (leader != np.arange(len(cases))))


def _stepped(radius: Array, step: Array) -> Array:
    step = np.nan_to_num(step).clip(-_LONGEST_STEP, _LONGEST_STEP)
    return (radius + step).clip(0.01, _FARTHEST)


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=0)
