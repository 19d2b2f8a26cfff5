"""Choosing the amount of steel, with the section and the layout of its bars kept as they are."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.codes import Code
from rcnb.concrete.columns import Column
from rcnb.concrete.members.member import Member
from rcnb.concrete.rules.allowed import design_load
from rcnb.concrete.sections import Sections

_PARTS = 8


def with_steel(column: Column, rho: float) -> Column:
    """The column with every bar scaled to give this steel ratio."""
    scale = rho * column.gross_area / column.steel_area
    return replace(column, layers=tuple((depth, area * scale) for depth, area in column.layers))


def most_steel_that_fits(column: Column) -> float:
    """The steel ratio at which the `bars` would touch each other or a face; infinite with none."""
    if not column.bars:
        return np.inf
    if isinstance(column.bars, tuple):
        spacing = min((np.array([column.b, column.h]) - 2 * column.cover) / np.add(column.bars, -1))
    else:
        spacing = (column.h - 2 * column.cover) * np.sin(np.pi / column.bars)
    diameter = min(2 * column.cover, spacing) * (1 - 1e-6)
    return float(column.bar_count * np.pi * diameter**2 / 4 / column.gross_area)


def least_allowed_steel(section: Column | Sections, code: Code, compression: Floats) -> Array:
    """The code's least steel ratio under a factored axial force in kN (EN 1992-1-1, 9.12N)."""
    force_at_yield = code.phi_s * code.phi_y * section.fy * section.gross_area / 1000
    return np.maximum(code.steel_limits[0], code.least_steel_share * compression / force_at_yield)


def least_passing(passes: Callable[[Array], Mask], low: Array, high: Array, rounds: int) -> Array:
    """For each case, the least ratio from `low` to `high` that passes; infinite if none does.

    `passes` judges ratios of shape (trials, cases). Each round narrows the range eightfold. It
    scans where bisection would halve, since more steel is not always better: it can lower φ.
    """
    every = np.arange(len(low))
    trials = np.linspace(low, high, _PARTS + 1)
    passed = np.array(passes(trials))
    possible = passed.any(axis=0)
    for _ in range(rounds - 1):
        first = passed.argmax(axis=0)
        if not first.any():
            break
        trials = np.linspace(
            trials[np.maximum(first - 1, 0), every], trials[first, every], _PARTS + 1
        )
        passed[0], passed[1:-1], passed[-1] = first == 0, passes(trials[1:-1]), True
    return np.where(possible, trials[passed.argmax(axis=0), every], np.inf)


def allowed_dead_load(sections: Sections, code: Code, members: Member) -> tuple[Array, Array]:
    """The nominal dead load that the code allows, and the factored axial force (kN) with it.

    The dead load is the radius √(P² + (M/h)² + (Mb/b)²), in kN.
    """
    found = design_load(sections, code, members)
    moments = 1000 * np.hypot(found.m_design / sections.h, found.m_b_design / sections.b)
    return np.hypot(found.p_design, moments) * found.load_fractions[0], found.p_design


def steel_for_dead_load(sections: Sections, code: Code, members: Member, dead: Array) -> Array:
    """The least steel ratio whose `allowed_dead_load` is `dead`.

    It keeps to the code's limits, widened to take in a section that is already outside them.
    """
    rho = sections.areas.sum(axis=0) / sections.gross_area

    def passes(trials: Array) -> Mask:
        places = np.broadcast_to(np.arange(len(rho)), trials.shape).ravel()
        tried, scale = sections.of(places), (trials / rho).ravel()
        tried = replace(tried, areas=tried.areas * scale, diameters=tried.diameters * scale**0.5)
        allowed, _ = allowed_dead_load(tried, code, Member(*np.array(members)[:, places]))
        return allowed.reshape(trials.shape) >= dead * (1 - 1e-9)

    allowed, compression = allowed_dead_load(sections, code, members)
    low = least_allowed_steel(sections, code, compression * dead / allowed)
    low = np.where(rho < code.steel_limits[0], rho, low)
    high = np.maximum(rho, code.steel_limits[1])
    return np.where(low > high, np.inf, least_passing(passes, low, high, rounds=6))
