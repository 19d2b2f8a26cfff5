"""The strength of columns as tidy tables: at given eccentricities, or round the whole diagram."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rcnb import checks, grid
from rcnb.checks import Array, Floats, Index, OneOrMany
from rcnb.concrete.batches import in_chunks
from rcnb.concrete.codes import Code, code_titles, get_code
from rcnb.concrete.columns import Column, listed_columns, one_column
from rcnb.concrete.design import design_strength
from rcnb.concrete.forces import PURE_TENSION, balanced_axis, forces, resisting
from rcnb.concrete.loads import polar, ray
from rcnb.concrete.members.member import Member, checked_member, member_lists, real_strength
from rcnb.concrete.members.slender import load_path
from rcnb.concrete.rules.allowed import allowed_loads
from rcnb.concrete.rules.code_rules import warn_of_grades
from rcnb.concrete.sections import Sections, by_kind, by_kind_and_code, stack
from rcnb.concrete.solver import EXACT

Columns = OneOrMany[Column]
Codes = OneOrMany[str | Code]


def column_strength(
    column: Columns,
    code: Codes = "aba",
    e_over_h: OneOrMany[float] = 0.3,
    *,
    e_over_b: OneOrMany[float] = 0.0,
    length: OneOrMany[float] = 0.0,
    length_b: OneOrMany[float] = 0.0,
    end_ratio: OneOrMany[float] = 1.0,
    creep: OneOrMany[float] = 2.0,
    live_to_dead: OneOrMany[float] = 0.45,
) -> pd.DataFrame:
    """Nominal and design strength, with a row for each combination of the arguments.

    The nominal strength is that of the code's stress block and elastic-plastic bars, at the neutral
    axis for which M = P e (the thesis's equations 4-13 to 4-21). docs/codes.md has each code's
    factors and its rule for length.

    Parameters
    ----------
    column : Column or list of Column
        From `rectangle` or `circle`.
    code : str or Code, or a list of them
        The design code, as `get_code` takes it.
    e_over_h : float or list
        The eccentricity from the centre, over h. It may be negative, or infinite for pure bending.
    e_over_b : float or list
        The eccentricity along the width b, over b.
    length, length_b : float or list
        Effective lengths of a braced column in the planes of h and b, mm; 0 is short.
    end_ratio : float or list
        The smaller end moment over the larger, positive in single curvature.
    creep : float or list
        The creep coefficient.
    live_to_dead : float or list
        Nominal live load over dead load. It sets how much of the load is sustained.

    Returns
    -------
    DataFrame
        The inputs, with forces in kN and moments in kN·m:

        - `p_nominal`, `m_nominal`, `m_b_nominal`: the section's strength, whatever its length.
        - `p_design`, `m_design`, `m_b_design`: the factored, first-order load that the code allows
          on the member, and `magnifier` and `magnifier_b`, by which it multiplies those moments.
        - `phi`: the section's design over nominal strength, before the cap on axial load.
        - `region`: "tension" where the farthest bars yield first, else "compression".
        - `p_real`: what `axial_strength` gives.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(400, 400, cover=60, rho=0.02, fc=28, fy=420)
    >>> rows = rcnb.column_strength(column, "aci318-19", e_over_h=0.1, length=[0, 4000])
    >>> rows.p_nominal.round(-1).tolist(), rows.p_design.round(-1).tolist()
    ([4040.0, 4040.0], [2630.0, 1880.0])
    """
    columns, codes = listed_columns(column), listed_codes(code)
    lists = (
        {"code": grid.labels(codes)}
        | {"e_over_h": grid.number_list("e_over_h", e_over_h, infinite=True)}
        | member_lists(columns, e_over_b, length, length_b, end_ratio, creep)
        | {"live_to_dead": grid.number_list("live_to_dead", live_to_dead, 0)}
    )
    warn_of_grades(columns, codes)
    which, places, inputs = grid.table(columns, lists)
    direction = ray(inputs["e_over_h"], inputs["e_over_b"])
    results = strength_table(columns, which, codes, places["code"], *direction)

    results |= {name: np.ones(len(which)) for name in ("magnifier", "magnifier_b", "p_real")}
    if len(rows := np.flatnonzero(inputs["length"] + inputs["length_b"])):
        slender = {name: values[rows] for name, values in inputs.items() if name != "code"}
        allowed = allowed_loads(columns, which[rows], codes, places["code"][rows], **slender)
        for name in ("p_design", "m_design", "m_b_design", "magnifier", "magnifier_b"):
            results[name][rows] = getattr(allowed, name)
    for rows, sections in by_kind(columns, which):
        member = Member(*(inputs[name][rows] for name in Member._fields if name in inputs))
        results["p_real"][rows] = real_strength(sections, member, EXACT)
    results |= code_titles(codes, places["code"])
    return pd.DataFrame(describe(columns, which) | inputs | results)


def interaction_diagram(column: Columns, code: Codes = "aba", points: int = 200) -> pd.DataFrame:
    """The closed curve, nominal and design, of the short column in the plane of h.

    Parameters
    ----------
    column : Column or list of Column
        From `rectangle` or `circle`.
    code : str or Code, or a list of them
        The design code, as `get_code` takes it.
    points : int
        About the most rows on each half of the curve.

    Returns
    -------
    DataFrame
        The curve runs from the squash load through positive moments to pure tension, and back.
        A row's nominal and design points lie on one ray. The columns mean what they do in
        `column_strength`, in kN and kN·m.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(400, 400, cover=60, rho=0.02, fc=28, fy=420)
    >>> curve = rcnb.interaction_diagram(column, "aci318-19")
    >>> round(curve.p_nominal.max()), round(curve.p_nominal.min())
    (5076, -1344)
    """
    columns, codes = listed_columns(column), listed_codes(code)
    points = checks.whole("points", points, 4, 100_000)
    warn_of_grades(columns, codes)
    pairs = grid.combinations(columns, codes)
    angles = [_diagram_angles(columns[i], codes[j], points) for i, j in pairs.T]
    which, which_code = np.repeat(pairs, [len(one) for one in angles], axis=1)
    angle = np.concatenate(angles)
    p, m = np.cos(angle).round(15) + 0.0, np.sin(angle).round(15) + 0.0
    results = strength_table(columns, which, codes, which_code, p, m)
    inputs = describe(columns, which) | {"code": grid.labels(codes)[which_code]}
    return pd.DataFrame(inputs | results | code_titles(codes, which_code))


def balanced_point(column: Columns) -> pd.DataFrame:
    """Where the farthest bars yield just as the concrete crushes, under a positive moment.

    The neutral axis is then at c = d εcu/(εcu + εy), with d the depth of those bars.

    Parameters
    ----------
    column : Column or list of Column
        From `rectangle` or `circle`.

    Returns
    -------
    DataFrame
        `p_balanced` (kN), `m_balanced` (kN·m) and `e_balanced` (mm) of the real column with nominal
        materials. Heavy tension steel can put this point in net tension.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(400, 400, cover=60, rho=0.02, fc=28, fy=420)
    >>> rcnb.balanced_point(column).p_balanced.round().item()
    1580.0
    """
    columns = listed_columns(column)
    every = np.arange(len(columns))
    axial, moment = np.empty((2, len(columns)))
    for rows, sections in by_kind(columns, every):
        axial[rows], over_h = balanced_forces(sections, turned=False)
        moment[rows] = over_h * sections.h / 1000
    results = {"p_balanced": axial, "m_balanced": moment, "e_balanced": 1000 * moment / axial}
    return pd.DataFrame(describe(columns, every) | results)


def axial_strength(
    column: Column,
    e_over_h: ArrayLike,
    *,
    fc: ArrayLike | None = None,
    fy: ArrayLike | None = None,
    area_factor: ArrayLike = 1.0,
    e_over_b: ArrayLike = 0.0,
    length: ArrayLike = 0.0,
    length_b: ArrayLike = 0.0,
    end_ratio: ArrayLike = 1.0,
    creep: ArrayLike = 2.0,
    live_to_dead: ArrayLike = 0.45,
) -> Array:
    """The real column's axial strength (kN), unfactored and uncapped, for arrays of samples.

    The arguments after `column` broadcast together. A short column is solved to 1 part in 10⁵, and
    a slender one to 1 in 10³. docs/members.md gives the model of a slender one, which in two planes
    is approximate, and mostly low.

    Parameters
    ----------
    column : Column
        From `rectangle` or `circle`.
    e_over_h : float or array
        The eccentricity from the centre, over h.
    fc, fy : float or array, optional
        The real strengths, MPa; by default the nominal ones. A sample below zero has no strength.
    area_factor : float or array
        The real area of every bar over its nominal area.
    e_over_b : float or array
        The eccentricity along the width b, over b.
    length, length_b : float or array
        Effective lengths of a braced column in the planes of h and b, mm; 0 is short.
    end_ratio : float or array
        The smaller end moment over the larger, positive in single curvature.
    creep : float or array
        The creep coefficient.
    live_to_dead : float or array
        Nominal live load over dead load. It sets how much of the load is sustained.

    Returns
    -------
    float or array
        The greatest axial load, kN.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(400, 400, cover=60, rho=0.02, fc=28, fy=420)
    >>> rcnb.axial_strength(column, e_over_h=0.3, fc=[20, 28]).round(-1).tolist()
    [2070.0, 2580.0]
    """
    column = one_column(column)
    given = e_over_b, length, length_b, end_ratio, creep
    member = checked_member(column, e_over_h, live_to_dead, *given)
    materials = (
        checks.numbers("fc", column.fc if fc is None else fc, high=1000, unit="MPa"),
        checks.numbers("fy", column.fy if fy is None else fy, high=30_000, unit="MPa"),
        checks.numbers("area_factor", area_factor),
    )
    sections = stack([column])

    def solve(member: Member, *materials: Floats) -> tuple[Array]:
        # Just too fine for single precision, whose steps would ruin the gradients of a FORM search.
        return (real_strength(sections, member, 9e-7, *materials),)

    return in_chunks(solve, (member, *materials))[0][()]


def load_deflection(
    column: Column,
    e_over_h: OneOrMany[float],
    length: OneOrMany[float],
    *,
    end_ratio: float = 1.0,
    creep: float = 2.0,
    live_to_dead: float = 0.45,
) -> pd.DataFrame:
    """A slender column's load against its deflection in the plane of h, from rest up to failure.

    The member is the pin-ended one of docs/members.md, with nominal materials, bowed towards its
    larger moment. Its concrete follows a stress-strain curve, so the last load differs a little
    from `axial_strength`, which is scaled to the stress block's.

    Parameters
    ----------
    column : Column
        From `rectangle` or `circle`.
    e_over_h : float or list
        The eccentricity at the end with the larger moment, over h.
    length : float or list
        The effective length, mm.
    end_ratio, creep, live_to_dead : float
        As in `column_strength`.

    Returns
    -------
    DataFrame
        30 rows for each `e_over_h` and `length`, with the load `p` (kN) and the greatest
        `deflection` (mm) that it adds to the bow.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(400, 400, cover=60, rho=0.02, fc=28, fy=420)
    >>> curve = rcnb.load_deflection(column, e_over_h=0.1, length=8000)
    >>> curve[["p", "deflection"]].max().round(-1).tolist()
    [2160.0, 60.0]
    """
    lists = grid.number_list("e_over_h", e_over_h, -1000, 1000), grid.number_list("length", length)
    fractions = 1 - np.linspace(1, 0, 30) ** 2  # of the peak load; they crowd where the curve bends
    e, lengths, fractions = (one.ravel() for one in np.meshgrid(*lists, fractions, indexing="ij"))
    given = {"end_ratio": end_ratio, "creep": creep, "live_to_dead": live_to_dead}
    end_ratio, creep, live_to_dead = (checks.number(name, one) for name, one in given.items())
    member = checked_member(one_column(column), e, live_to_dead, 0, lengths, 0, end_ratio, creep)
    p, deflection = load_path(stack([column]), member.span(lengths), e, fractions)
    return pd.DataFrame({"e_over_h": e, "length": lengths, "p": p, "deflection": deflection})


def balanced_forces(sections: Sections, turned: bool) -> tuple[Array, Array]:
    """P and |M|/h (kN) at the balanced point of the real, nominal sections."""
    section = resisting(sections).turned(turned)
    return forces(section, balanced_axis(section))


def listed_codes(code: Codes) -> list[Code]:
    return [get_code(one) for one in checks.listed("code", code)]


def describe(columns: Sequence[Column], which: Index) -> dict[str, np.ndarray]:
    """The columns of a result that say which section each row is about."""
    fields = {
        name: np.array([getattr(column, name) for column in columns])[which]
        for name in ("shape", "spiral", "b", "h", "cover", "fc", "fy", "rho")
    }
    layers = [" ".join(f"{area:.0f}@{depth:.0f}" for depth, area in c.layers) for c in columns]
    bars = ["x".join(map(str, np.atleast_1d(c.bars or ""))) for c in columns]
    texts = {"layers": np.array(layers, object)[which], "bars": np.array(bars, object)[which]}
    return {"section": fields.pop("shape")} | fields | texts


def strength_table(
    columns: Sequence[Column],
    which: Index,
    codes: Sequence[Code],
    which_code: Index,
    p: Array,
    m: Array,
    m_b: Array | None = None,
) -> dict[str, np.ndarray]:
    """Short strengths of the rows `columns[which]`, `codes[which_code]` along unit vectors."""
    direction = np.array([p, m] if m_b is None else [p, m, m_b])
    results, arms = np.empty((4, len(which))), np.ones((3, len(which)))
    for rows, sections, number in by_kind_and_code(columns, which, which_code):
        arms[1:, rows] = sections.h / 1000, sections.b / 1000
        results[:, rows] = design_strength(sections, codes[number], *direction[:, rows])
    nominal, design, phi, bars_yield = results
    loads = {
        f"{force}_{name}": part * radius * arm
        for name, radius in (("nominal", nominal), ("design", design))
        for force, part, arm in zip(("p", "m", "m_b"), direction, arms, strict=False)
    }
    return loads | {"phi": phi, "region": np.where(bars_yield, "tension", "compression")}


def _diagram_angles(column: Column, code: Code, points: int) -> Array:
    """Directions that follow the neutral axis, and so crowd where the curve bends."""
    angles = [np.array([0.5, 1.5]) * np.pi]
    for turned, sign in ((False, 1), (True, -1)):
        section = resisting(stack([column]), code.block).turned(turned)
        x = np.append(np.linspace(PURE_TENSION, 0.75, points), [1.0, *balanced_axis(section)])
        _, p, m = polar(*forces(section, x))
        angles.append(np.arctan2(sign * m, p))
    squash = angles[1][points]
    turn = np.unique((np.concatenate(angles) - squash) % (2 * np.pi))
    turn = turn[(np.diff(turn, append=2 * np.pi) > 1e-9) & (turn > 1e-9)]
    return squash + np.concatenate([[0], turn, [0]])
