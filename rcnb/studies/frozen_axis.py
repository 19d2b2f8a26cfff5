"""Reyhani and Shahraki's limit state (2022, equation 7), whose neutral axis never moves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rcnb import grid
from rcnb.checks import Array, Index, OneOrMany
from rcnb.concrete.columns import Column
from rcnb.concrete.forces import forces
from rcnb.concrete.loads import polar
from rcnb.concrete.solver import strength_on_ray
from rcnb.reliability.problem import ONLY_CASE, Problem, Values
from rcnb.studies.cases import Cases, StatisticsSource
from rcnb.studies.indices import require_moments
from rcnb.studies.limit_state import MATERIALS, RealMember, column_problem, sampled_load
from rcnb.studies.resistance import member_on_ray


def frozen_axis_problem(member: RealMember) -> Problem:
    """g = B − √(P_Q² + (M_Q/h)²)/√(P_R² + (M_R/h)²), on the real limit state's variables.

    The neutral axis is that of the mean materials at the nominal eccentricity, and B has the cov
    of that eccentricity. Only lengths are compared, so resistance and load may point apart.
    """
    cases, kind = member.cases, member.kind
    beyond = {
        "e_over_b": kind.bent_across_b,
        "length": kind.slender_h,
        "length_b": kind.slender_b,
        "statistics with errors of size": cases.statistics.sizes,
    }
    if given := [name for name, present in beyond.items() if present]:
        raise ValueError(f'limit_state "frozen-axis" cannot take {" or ".join(given)}; use "real"')
    _, p, m = polar(*cases.total[0, :2])
    axis = strength_on_ray(member.section(_mean_materials(cases), np.arange(len(cases))), p, m)

    def limit_state(values: Values, rows: Index) -> Array:
        section = member.section(values, rows)
        resistance = np.hypot(*forces(section.turned(axis.turned[rows]), axis.x[rows]))
        axial, moment, _ = sampled_load(cases, values, rows)[0]
        usage = np.hypot(axial, moment) / resistance
        return member.model_error(values["model_error"], rows, (p[rows], m[rows])) - usage

    return replace(column_problem(member, split_loads=True), limit_state=limit_state)


def frozen_resistance(
    column: Column, e_over_h: float, statistics: StatisticsSource, deviations: OneOrMany[float]
) -> pd.DataFrame:
    """The resistance (kN, kN·m) on the ray and at the frozen axis, as the concrete alone varies.

    `deviations` are standard deviations of fc from its mean. The steel stays at its mean.
    """
    member, metres = member_on_ray(column, statistics, e_over_h), column.h / 1000
    _, p, m = polar(*member.cases.total[0, :2])
    means, concrete = _mean_materials(member.cases), member.variables["fc"]
    fc = concrete.mean + concrete.std * grid.number_list("deviations", deviations)
    axis = strength_on_ray(member.section(means, ONLY_CASE), p, m)
    section = member.section(means | {"fc": fc}, ONLY_CASE)
    real = strength_on_ray(section, p, m).radius
    axial, moment = forces(section.turned(axis.turned), axis.x)
    frozen = {"p_frozen": axial, "m_frozen": np.where(axis.turned, -moment, moment) * metres}
    materials = {"fc": fc, "fy": means["fy"].item()}
    return pd.DataFrame(materials | {"p_real": p * real, "m_real": m * real * metres} | frozen)


def _mean_materials(cases: Cases) -> Values:
    require_moments(cases, "a neutral axis that is frozen at the mean materials")
    variables = cases.strength("fc"), cases.strength("fy"), cases.ratio("steel_area")
    return {name: np.asarray(one.mean) for name, one in zip(MATERIALS, variables, strict=True)}
