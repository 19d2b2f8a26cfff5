"""The code's check between a member's ends, where its length adds to the moments."""

from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Floats, Index, Mask
from rcnb.concrete.batches import take
from rcnb.concrete.design import section_utilisation
from rcnb.concrete.loads import Load, larger_end
from rcnb.concrete.roots import Iterate, find_root
from rcnb.concrete.rules.code_rules import Code
from rcnb.concrete.rules.slenderness import Bending, Plane, Slenderness
from rcnb.concrete.sections import Sections

_TOLERANCE = 1e-9
_ANTISYMMETRIC = -0.99  # below this end ratio, either end may be the one with the larger moment


class Members(NamedTuple):
    """Members along the last axis, with their unfactored loads as in `Load.array`."""

    dead: Array
    live: Array
    length: Array
    length_b: Array
    creep: Array


class SecondOrderChecks(NamedTuple):
    """Factored loads on members, in a flat list. Pairs hold the plane of h, then that of b.

    A code's least moment or imperfection acts in one plane at a time, the one that `leads`. A load
    is listed once for each plane that can. `sides` are the moments' signs.
    """

    sections: Sections
    code: Code
    rule: Slenderness
    member: Index
    combination: Index
    planes: tuple[Plane, ...]
    bendings: tuple[Bending, ...]
    sides: tuple[Array, ...]
    leads: tuple[Mask, ...] = ()

    def moments(self, factor: Floats) -> tuple[Array, Array]:
        """The design moments (kN·m) and the magnifiers, with the loads times `factor`.

        A member that buckles has an infinite magnifier, which its moment leaves out.
        """
        both = [
            self.rule.design_moment(plane, bending.times(factor), leads)
            for plane, bending, leads in zip(self.planes, self.bendings, self.leads, strict=True)
        ]
        moments, magnifiers = np.swapaxes(both, 0, 1)
        return self.sides * moments * np.where(np.isinf(magnifiers), 1, magnifiers), magnifiers

    def most_factor(self) -> Array:
        """The most that the rule lets each load be multiplied by, whatever the strength."""
        return np.minimum(*map(self.rule.most_factor, self.planes, self.bendings))

    def utilisation(self, factor: Array) -> Array:
        """That of the section under the design moments, with the loads times `factor`."""
        sections, p = self.sections.of(self.member), self.bendings[0].p * factor
        return section_utilisation(sections, self.code, p, *self.moments(factor)[0])


def planes(sections: Sections, code: Code, length: Array, length_b: Array) -> tuple[Plane, ...]:
    """The members in the plane of h and in that of b."""
    across = sections.swapped() if length_b.any() else sections
    both = (sections, sections.h, length), (across, sections.b, length_b)
    return tuple(
        Plane(
            length=own_length,
            h=depth,
            round=seen.shape == "circle",
            gross_area=seen.gross_area,
            steel_area=seen.areas.sum(axis=0),
            steel_inertia=(seen.areas * (seen.depths - 0.5) ** 2).sum(axis=0) * seen.h**2,
            fc=seen.fc,
            fcd=getattr(code.block, "alpha_cc", 1) * code.phi_c * seen.fc,
            fyd=code.phi_s * code.phi_y * seen.fy,
        )
        for seen, depth, own_length in both
    )


def second_order_checks(
    sections: Sections,
    code: Code,
    members: Members,
    factored: Array,
    dead_factors: Array,
    tried: Mask | bool = True,
) -> SecondOrderChecks:
    """Those of the loads that are `tried` and whose length the code counts.

    `factored` has the shape (parts of a load, combinations, members), and `dead_factors` holds
    each combination's factor on dead load.
    """
    rule = code.slenderness
    assert rule is not None
    p = np.maximum(factored[0], factored[5])
    combination, member = np.nonzero(tried & (p > 0) & (members.length + members.length_b > 0))
    on_dead, on_live = rule.sustained_factors(dead_factors[combination])
    sustained = Load(*(on_dead * members.dead[:, member] + on_live * members.live[:, member]))
    load, p = Load(*factored[:, combination, member]), p[combination, member]
    p_sustained = np.where(load.p_other > load.p, sustained.p_other, sustained.p)
    both = take(planes(sections, code, members.length, members.length_b), member)
    bendings, sides = [], []
    for plane, ends in zip(both, ([1, 3], [2, 4]), strict=True):  # its moments in `Load.array`
        first, other = load.array[ends]
        larger, ratio = larger_end(first, other), rule.end_ratio(first, other, p * plane.h / 1000)
        m, m_sustained = np.abs(larger), np.abs(larger_end(*sustained.array[ends]))
        bendings.append(Bending(p, m, ratio, p_sustained, m_sustained, members.creep[member]))
        sides.append(np.where(larger < 0, -1.0, 1.0))
    listed = member, combination, both, tuple(bendings), tuple(sides)
    return _each_way(SecondOrderChecks(sections, code, rule, *listed))


def _each_way(loads: SecondOrderChecks) -> SecondOrderChecks:
    """List each load with the plane of h leading, with that of b, and bent the other way in h.

    The last matters only with unequal faces. It is tried where the least moment outweighs the
    load's own, and where the two ends' moments are equal and opposite.
    """
    rule, plane, bending = loads.rule, loads.planes[0], loads.bendings[0]
    either = (bending.m < rule.least_moment(plane, bending)) | (bending.end_ratio < _ANTISYMMETRIC)
    in_h, in_b = map(rule.applies, loads.planes, loads.bendings)
    way, rows = np.nonzero([in_h, in_b, in_h & either & (not loads.sections.symmetric)])
    checks = take(loads, rows)
    checks.sides[0][way == 2] *= -1
    checks.bendings[0].m[way == 2] *= np.maximum(-checks.bendings[0].end_ratio[way == 2], 0)
    return checks._replace(leads=(way != 1, way == 1))


def governing_checks(checks: SecondOrderChecks, factor: Array) -> tuple[SecondOrderChecks, Array]:
    """Lower each member's `factor` on its loads until the code is met along its length too.

    Returns the load that governs each member whose factor fell, and those members' factors. Only
    the likeliest load of a member is solved for; most others then pass, and drop out.
    """
    factor, governing = factor.copy(), np.full(len(factor), -1)
    most = checks.most_factor()
    rows = np.arange(len(checks.member))
    while len(rows):
        member = checks.member[rows]
        high = np.minimum(factor[member], most[rows])
        usage = take(checks, rows).utilisation(high)
        guess = high / np.maximum(usage, 1)
        fails = guess < factor[member] * (1 - 10 * _TOLERANCE)
        order = np.flatnonzero(fails)[np.argsort(guess[fails], kind="stable")]
        members, first = np.unique(member[order], return_index=True)
        chosen = order[first]
        if len(over := chosen[usage[chosen] > 1]):
            inputs = take(checks, rows[over]), high[over]
            fraction = find_root(_overload, 1 / usage[over], inputs, narrowest=_TOLERANCE)[0]
            high[over] *= fraction - _TOLERANCE  # short of any jump, such as at Eurocode's λlim
        factor[members], governing[members] = high[chosen], rows[chosen]
        rows = rows[np.sort(np.delete(order, first))]
    found = governing >= 0
    return take(checks, governing[found]), factor[found]


def _overload(fraction: Array, checks: SecondOrderChecks, high: Array) -> Iterate:
    """Utilisation less 1 under a `fraction` of the factor `high`.

    It is squeezed into (−1, 1), since it soars near buckling.
    """
    usage = checks.utilisation(fraction * high)
    miss = (usage - 1) / (usage + 1)
    return Iterate(miss, 0.2, np.abs(miss) > _TOLERANCE, usage)
