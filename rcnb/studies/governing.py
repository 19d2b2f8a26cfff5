"""Each column's index under the load case that governs it: the one with the lowest β."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rcnb.checks import Array, Index
from rcnb.concrete.loads import polar
from rcnb.concrete.solver import strength_on_ray
from rcnb.reliability.problem import Values
from rcnb.studies import indices, screening
from rcnb.studies.cases import Batch
from rcnb.studies.indices import TWO_STAGE, Method, Table
from rcnb.studies.limit_state import RealMember, column_problem, sampled_load
from rcnb.studies.screening import Stack, least
from rcnb.studies.slender_planes import PLANE_B, PLANE_H

_MINOR = 0.25  # a plane that adds less than this part of what the other adds goes unnamed


def solve_cases(batch: Batch, method: Method, locate: bool = False) -> Table:
    """Solve each load case by `method`, and keep each column's lowest index.

    With `locate`, the results also name the `end` and the `axis` that govern.
    """
    stacks = screening.worth_searching(batch, method)
    members = [RealMember(stack.cases) for stack in stacks]
    if method.name in TWO_STAGE:
        draws = method.samples, method.seed, method.quasi_random
        moments = indices.resistance_moments(members[0], *draws)
        tables = [indices.two_stage_index(one.cases, method, moments) for one in members]
    elif method.name == "monte-carlo":
        tables = [indices.monte_carlo_index(one, method) for one in members]
    else:
        designs = [indices.design_points(one, method) for one in members]
        tables = list(map(indices.form_index, map(column_problem, members), designs))
        if method.name == "importance":
            # This calls `indices.importance_index`, and writes its β over FORM's in the tables.
            screening.sample_contenders(stacks, members, designs, tables, method)
    if locate:
        tables = [table | _place(one, table) for one, table in zip(members, tables, strict=True)]
    return governing(batch, stacks, tables, counted=method.name == "monte-carlo")


def governing(
    batch: Batch, stacks: Sequence[Stack], tables: Sequence[Table], counted: bool = False
) -> Table:
    """From a table for each stack, each column's results under the load case with the lowest index.

    A load case with no reliable index might have been the lowest, so it passes its status to the
    column, unless failures were `counted` and it merely had none.
    """
    joined = {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}
    columns = np.concatenate([stack.column for stack in stacks])
    lowest = least(joined["beta"], columns)
    result = {key: values[lowest] for key, values in joined.items()}
    if not counted:
        result["status"] = joined["status"][least(joined["status"] == "ok", columns)]
    numbers = np.concatenate([stack.load_case for stack in stacks])[lowest]
    return result | {
        "load_case": np.array([cases.load_case.name for cases in batch])[numbers],
        "wind": np.array([cases.load_case.alternative for cases in batch])[numbers],
    }


def weaker_end(member: RealMember, table: Table) -> tuple[Values, Index, Array]:
    """The variables at each row's design point; the end (0 or 1) that fails there, and its load.

    The medians stand in for a design point that the table lacks.
    """
    problem, rows = column_problem(member), np.arange(len(member.cases))
    beta = np.where(np.isfinite(table["beta"]), table["beta"], 0)
    point = np.array([beta * table.get(f"alpha_{name}", 0) for name in problem.variables])
    values = problem.values(point, rows)
    ends = np.array([np.broadcast_arrays(*end) for end in sampled_load(member.cases, values, rows)])
    model_errors = [member.model_error(values["model_error"], rows, end) for end in ends]
    end = np.subtract(model_errors, member.utilisation(values, rows, ends)).argmin(axis=0)
    return values, end, ends[end, :, rows].T


def _place(member: RealMember, table: Table) -> Table:
    """The `end` that governs, and the `axis` whose bending adds most to the utilisation there."""
    (values, end, load), rows = weaker_end(member, table), np.arange(len(member.cases))
    both_ends = replace(member.cases, kind=member.kind._replace(two_ends=True))
    ends = sampled_load(both_ends, values, rows)
    equal = np.all(np.broadcast_arrays(*map(np.equal, *ends)), axis=0)
    reductions = member.reductions(values, rows, ends)
    added = np.zeros((3, len(rows)))
    for plane in member.planes:
        section = member.section(values, rows, plane)
        size, p, m = polar(load[0], load[plane])
        bent = size / strength_on_ray(section, p, m).radius / reductions.get(plane, 1)
        axial = np.abs(load[0]) / strength_on_ray(section, np.copysign(1.0, p), 0.0).radius
        added[plane] = np.abs(bent - axial)
    in_h, in_b = added[[PLANE_H, PLANE_B]] > np.maximum(_MINOR * added.max(axis=0), 1e-9)
    return {
        "end": np.select([equal, end == 1], ["both", "other"], "first"),
        "axis": np.select([in_h & in_b, in_h, in_b], ["both", "h", "b"], "none"),
    }
