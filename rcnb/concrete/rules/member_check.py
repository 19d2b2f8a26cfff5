"""The code's check of members under given loads: both axes, both ends, and the span between."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rcnb import checks
from rcnb.checks import Array, Floats, Index, Mask
from rcnb.concrete.codes import Code, get_code
from rcnb.concrete.columns import Column, listed_columns
from rcnb.concrete.design import section_utilisation
from rcnb.concrete.loads import LOADS, Load, for_each
from rcnb.concrete.rules import load_combinations
from rcnb.concrete.rules.load_combinations import LoadCombination
from rcnb.concrete.rules.second_order import Members, governing_checks, planes, second_order_checks
from rcnb.concrete.sections import Sections, by_kind

_BATCH = 100_000  # combinations times members, which keeps memory flat
_ENDS = np.array(["first", "other"], object)
_AXES = np.array(["none", "h", "b", "both"], object)
_MINOR_MOMENT = 1e-3  # of the whole load's radius; such a moment does not name an axis
_NO_COMPRESSION = 1e-4  # of fc Ag; such a force does not make a tie or a beam into a column


def check_members(
    columns: Sequence[Column],
    code: str | Code,
    dead: Load,
    live: Load | None = None,
    *,
    wind: Mapping[str, Load] | None = None,
    quake: Mapping[str, Load] | None = None,
    spectra: Collection[str] = (),
    length: Floats = 0.0,
    length_b: Floats = 0.0,
    creep: Floats = 2.0,
) -> pd.DataFrame:
    """Check each column under its unfactored loads, with a row of results for each.

    `wind` (the 50-year wind) and `quake` hold alternatives by name, each tried both ways. Those
    named in `spectra` have no signs, so every set of signs is tried; a dict can say for which
    columns. Lengths are effective, in mm, and the frame is braced.

    The code is just met when the governing `combination` of `case` is divided by `utilisation`.
    `end` is "first", "other" or "span", and `axis` is "h", "b", "both" or "none". The load there
    is `p_factored`, `m_factored` and `m_b_factored`, with `magnifier` and `magnifier_b` in it.
    `limit` is "strength", "magnifier", "buckling" (the magnifier is then infinite, and left out of
    the moment) or "slenderness". `section_only` marks a length for which the code has no rule.
    """
    columns, code = listed_columns(columns), get_code(code)
    count, wind, quake = len(columns), wind or {}, quake or {}
    unsigned = load_combinations.checked_spectra(spectra, [*wind, *quake])
    given = {"length": length, "length_b": length_b, "creep": creep}
    numbers = (for_each(name, checks.numbers(name, one, 0), count) for name, one in given.items())
    members = Members(_parts("dead", dead, count), _parts("live", live or Load(0), count), *numbers)
    combinations = load_combinations.gravity_and_wind(code, wind, unsigned)
    result = _worst(columns, code, members, wind, combinations)
    without_quake = result["utilisation"]
    if combinations := load_combinations.earthquake(code, quake, unsigned):
        shaken = _worst(columns, code, members, quake, combinations)
        governs = shaken["utilisation"] > without_quake
        result = {name: np.where(governs, shaken[name], result[name]) for name in result}
    return pd.DataFrame(result).assign(
        quake_governs=result["utilisation"] > without_quake,
        utilisation_without_quake=without_quake,
        section_only=(members.length + members.length_b > 0) & (code.slenderness is None),
    )


def design_check(
    columns: Sequence[Column], code: str | Code, axial: ArrayLike, moment: ArrayLike
) -> pd.DataFrame:
    """`check_members` of short columns bent one way, with loads as in `checked_loads`."""
    columns, code = listed_columns(columns), get_code(code)
    dead, live, wind = map(Load, *checked_loads(axial, moment, len(columns)))
    winds = {"wind": wind} if any(one.wind for one in code.combinations) else {}
    check = check_members(columns, code, dead, live, wind=winds)
    return check[["utilisation", "combination", "p_factored", "m_factored"]]


def checked_loads(axial: ArrayLike, moment: ArrayLike, count: int) -> tuple[Array, Array]:
    """Axial forces (kN) and moments (kN·m) as arrays of shape (3, columns): dead, live, wind."""
    loads = checks.numbers("axial", axial, unit="kN"), checks.numbers("moment", moment, unit="kN·m")
    if any(load.shape != (len(LOADS), count) for load in loads):
        raise ValueError(f"axial and moment must have shape (3, {count}): dead, live and wind")
    return loads


def _parts(name: str, load: Load, count: int) -> Array:
    if not isinstance(load, Load):
        raise ValueError(f"{name} must be a Load, not {load!r}")
    return np.array([for_each(name, part, count) for part in load.array])


def _worst(
    columns: Sequence[Column],
    code: Code,
    members: Members,
    cases: Mapping[str, Load],
    combinations: list[LoadCombination],
) -> dict[str, np.ndarray]:
    """Each member's worst combination, found in batches of one kind of section."""
    count = len(columns)
    lateral = {name: _parts(name, load, count) for name, load in {"": Load(0), **cases}.items()}
    tried = np.array([np.broadcast_to(one.tried, count) for one in combinations])
    places, found = [], []
    for kind, sections in by_kind(columns, np.arange(count)):
        batches = min(len(kind), 1 + len(kind) * len(combinations) // _BATCH)
        for batch in np.array_split(np.arange(len(kind)), batches):
            rows = kind[batch]
            some = Members(*(one[..., rows] for one in members))
            sums = [
                one.dead * some.dead
                + one.live * some.live
                + np.reshape(one.lateral, (-1, 1)) * lateral[one.case][:, rows]
                for one in combinations
            ]
            loads = np.stack(sums, axis=1), tried[:, rows]
            found.append(_check(sections.of(batch), code, some, combinations, *loads))
            places.append(rows)
    order = np.argsort(np.concatenate(places))
    return {name: np.concatenate([one[name] for one in found])[order] for name in found[0]}


def _check(
    sections: Sections,
    code: Code,
    members: Members,
    combinations: list[LoadCombination],
    factored: Array,
    tried: Mask,
) -> dict[str, np.ndarray]:
    """Check the two ends, and then the span. `factored` is (parts, combinations, members)."""
    every, sizes = np.arange(len(sections.h)), np.array([sections.h, sections.b])
    at_ends = tried & np.array([[one.at_ends] for one in combinations])
    utilisation, governing, end, load = _worst_end(sections, code, factored, at_ends)
    magnifiers, limit = np.ones((2, len(every))), np.full(len(every), "strength", object)

    if code.slenderness and (members.length + members.length_b).any():
        dead_factors = np.array([one.dead for one in combinations], float)
        spans = second_order_checks(sections, code, members, factored, dead_factors, tried)
        worst, factor = governing_checks(spans, 1 / np.maximum(utilisation, 1e-100))
        rows = worst.member  # those that their length governs
        utilisation[rows], governing[rows] = 1 / factor, worst.combination
        load[0, rows] = worst.bendings[0].p
        load[1:, rows], magnifiers[:, rows] = worst.moments(1.0)

        first, other = (np.hypot(*(factored[k : k + 2, governing, every] / sizes)) for k in (1, 3))
        end[rows] = _ENDS[(other > first)[rows].astype(int)]
        magnified = np.maximum(magnifiers[:, rows], worst.moments(factor)[1]) > 1
        end[rows[magnified.any(axis=0)]] = "span"
        limit[rows[worst.most_factor() <= np.maximum(factor, 1)]] = "magnifier"
        limit[np.isinf(magnifiers).any(axis=0)] = "buckling"

        compression = (tried * factored[[0, 5]]).max(axis=(0, 1))
        compressed = 1000 * compression > _NO_COMPRESSION * sections.fc * sections.gross_area
        both = planes(sections, code, members.length, members.length_b)
        beyond = np.maximum(*map(code.slenderness.beyond_scope, both)) * compressed
        out = beyond > 1 + 1e-9
        utilisation[out], limit[out] = np.maximum(utilisation, beyond)[out], "slenderness"

    bending = np.abs(load[1:]) * 1000 / sizes
    bent = bending > _MINOR_MOMENT * np.hypot(load[0], np.hypot(*bending))
    return {
        "utilisation": utilisation,
        "combination": np.array([one.label for one in combinations], object)[governing],
        "case": np.array([one.case for one in combinations], object)[governing],
        "end": end,
        "axis": _AXES[bent[0] + 2 * bent[1]],
        "magnifier": magnifiers[0],
        "magnifier_b": magnifiers[1],
        "p_factored": load[0],
        "m_factored": load[1],
        "m_b_factored": load[2],
        "limit": limit,
    }


def _worst_end(
    sections: Sections, code: Code, factored: Array, tried: Mask
) -> tuple[Array, Index, np.ndarray, Array]:
    """Each member's highest utilisation at an end, with that combination, end and (P, M, Mb)."""
    ends = np.stack([factored[[0, 1, 2]], factored[[5, 3, 4]]], axis=2)
    differs = (ends[:, :, 0] != ends[:, :, 1]).any(axis=0)
    combination, end, member = np.nonzero(np.stack([tried, tried & differs], axis=1))
    usage = np.zeros(ends.shape[1:])
    loads = ends[:, combination, end, member]
    usage[combination, end, member] = section_utilisation(sections.of(member), code, *loads)
    every = np.arange(len(sections.h))
    worst, end = np.divmod(usage.reshape(-1, len(every)).argmax(axis=0), 2)
    return usage[worst, end, every], worst, _ENDS[end], ends[:, worst, end, every]
