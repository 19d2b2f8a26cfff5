"""The fully used member: the greatest loads, in given proportions, that a code allows on it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Floats, Index
from rcnb.concrete.columns import Column
from rcnb.concrete.design import design_strength, section_utilisation
from rcnb.concrete.loads import Load, ray
from rcnb.concrete.members.member import SHORT_MEMBER, Member
from rcnb.concrete.rules.built_in_codes import CODES
from rcnb.concrete.rules.code_rules import Code, load_factors
from rcnb.concrete.rules.second_order import Members, governing_checks, planes, second_order_checks
from rcnb.concrete.sections import Sections, by_kind_and_code


class Allowed(NamedTuple):
    """The governing combination's first-order load at the larger end, in kN and kN·m.

    The magnifiers are the code's, at that load, in the planes of h and b. `region` is that of the
    short section. `load_fractions` holds the nominal D, L and W over the load, along a first axis.
    """

    p_design: Array
    m_design: Array
    m_b_design: Array
    magnifier: Array
    magnifier_b: Array
    region: np.ndarray
    combination: np.ndarray
    load_fractions: Array


def design_load(sections: Sections, code: Code, member: Member) -> Allowed:
    """The factored load that just meets the code, and the nominal loads that make it up.

    The designer uses all of the design strength Pd along the load's ray, so that
    γD D + γL L + γW W = Pd in the heaviest combination (the thesis's equations 5-9 to 5-14).
    With L/D and W/D given, that fixes D. A length may lower it, and let a lighter combination
    govern that has more of its load sustained.
    """
    factors = load_factors(code, code.combinations)
    if np.any(member.wind_to_dead) and not factors[:, 2].any():
        raise ValueError(f"wind_to_dead must be 0: code {code.name} has no wind combination")
    ratios = np.array(np.broadcast_arrays(1.0, member.live_to_dead, member.wind_to_dead))
    demands = (factors[:, :, None] * ratios).sum(axis=1)  # each combination's load, over D

    p, m, m_b = ray(member.e_over_h, member.e_over_b)
    strength = design_strength(sections, code, p, m, m_b)
    load = strength.design * np.array([p, m * sections.h / 1000, m_b * sections.b / 1000])
    governing, every = demands.argmax(axis=0), np.arange(len(sections.h))
    magnifiers = np.ones((2, len(every)))
    if np.any(member.length + member.length_b):
        dead = load / demands.max(axis=0)
        factor, governing, magnifiers = _allow_for_length(sections, code, member, dead, demands)
        load = load * (factor * demands[governing, every] / demands.max(axis=0))

    region = np.where(strength.bars_yield, "tension", "compression")
    labels = np.array([str(one) for one in code.combinations])[governing]
    return Allowed._make([*load, *magnifiers, region, labels, ratios / demands[governing, every]])


def _allow_for_length(
    sections: Sections, code: Code, member: Member, short_dead: Array, demands: Array
) -> tuple[Array, Index, Array]:
    """The factor on the short column's dead load (P, M, Mb), what governs, and the magnifiers."""
    _require_rule(sections, code, member)
    dead = Load(*short_dead, *(member.end_ratio * short_dead[1:])).array
    factored, factor = dead[:, None] * demands, np.ones(len(sections.h))
    if not sections.symmetric:  # the smaller moment may meet the weaker face
        usage = section_utilisation(sections, code, *(dead[[5, 3, 4]] * demands.max(axis=0)))
        factor /= np.maximum(usage * (member.length + member.length_b > 0), 1)
    loaded = Members(dead, dead * member.live_to_dead, member.length, member.length_b, member.creep)
    dead_factors = np.array([one.dead for one in code.combinations])
    checks = second_order_checks(sections, code, loaded, factored, dead_factors)
    worst, lowered = governing_checks(checks, factor)
    governing, magnifiers = demands.argmax(axis=0), np.ones((2, len(factor)))
    factor[worst.member], governing[worst.member] = lowered, worst.combination
    magnifiers[:, worst.member] = worst.moments(lowered)[1]
    return factor, governing, magnifiers


def _require_rule(sections: Sections, code: Code, member: Member) -> None:
    """Refuse lengths that the code's rule for them does not cover."""
    if code.slenderness is None:
        takers = ", ".join(name for name, one in CODES.items() if one.slenderness)
        raise ValueError(
            f"code {code.name} has no confirmed rule for slender columns, so length and "
            f"length_b must be 0; these codes take a length: {takers}"
        )
    both = planes(sections, code, member.length, member.length_b)
    for name, plane in zip(("length", "length_b"), both, strict=True):
        if (beyond := code.slenderness.beyond_scope(plane)).max() > 1 + 1e-9:
            row = beyond.argmax()
            raise ValueError(
                f"{name} must be at most {plane.length[row] / beyond[row]:.0f} mm, not "
                f"{plane.length[row]:g}: code {code.name} takes its magnifier no further"
            )


def allowed_loads(
    columns: Sequence[Column], which: Index, codes: Sequence[Code], which_code: Index, **own: Floats
) -> Allowed:
    """`design_load` of the rows `columns[which]`, `codes[which_code]`.

    `own` holds the fields of a `Member`, which broadcast. By default it is short, with no wind.
    """
    inputs = {name: np.full(len(which), one, float) for name, one in (SHORT_MEMBER | own).items()}
    numbers, fractions = np.empty((5, len(which))), np.empty((3, len(which)))
    region, combination = np.empty((2, len(which)), object)
    for rows, sections, number in by_kind_and_code(columns, which, which_code):
        member = Member(**{name: values[rows] for name, values in inputs.items()})
        found = design_load(sections, codes[number], member)
        numbers[:, rows], fractions[:, rows] = found[:5], found.load_fractions
        region[rows], combination[rows] = found.region, found.combination
    return Allowed._make([*numbers, region, combination, fractions])
