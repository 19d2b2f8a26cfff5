"""The column's limit state, g = B − S/R, on its basic variables.

S is the sampled load, R the sampled member's strength along that load's own ray, and B the model
error. g has the sign of the textbook's B R − S, and stays continuous as the load passes through
zero. docs/model.md gives the model, and docs/members.md its two axes and its length.

A load at one end is (P, M/h, Mb/b) in kN. `values` holds each variable's samples, and `rows` says
which of the cases each sample belongs to.
"""

from collections.abc import Sequence
from functools import partial, reduce

import numpy as np

from rcnb.checks import Array, Floats, Index
from rcnb.concrete.forces import Resisting, resisting
from rcnb.concrete.loads import LOADS, larger_end, polar
from rcnb.concrete.members.biaxial import biaxial_strength, slender_usage
from rcnb.concrete.sections import Sections, SizeErrors
from rcnb.concrete.solver import EXACT, strength_on_ray
from rcnb.concrete.strength import balanced_forces
from rcnb.reliability.marginals import Marginal, Variable
from rcnb.reliability.problem import Problem, Values
from rcnb.studies.cases import Cases
from rcnb.studies.slender_planes import PLANE_B, PLANE_H, Ends, SlenderPlane, in_plane
from rcnb.studies.statistics import MODEL_ERRORS

MATERIALS = ("fc", "fy", "steel_area")
Reductions = dict[int, Array]  # the slenderness reduction factor of each plane that has a length


def limit_state(
    member: "RealMember",
    values: Values,
    rows: Index,
    tolerance: float = EXACT,
    reductions: Reductions | None = None,
) -> Array:
    """g = B − S/R at the worse end of the member. It fails below zero.

    Where all the loads share a ray, as by default in `column_reliability`, `column_problem` takes
    the same g by a quicker road: `_limit_state_on_one_ray`.
    """
    ends = sampled_load(member.cases, values, rows)
    model_errors = [member.model_error(values["model_error"], rows, end) for end in ends]
    utilisations = member.utilisation(values, rows, ends, tolerance, reductions)
    return reduce(np.minimum, map(np.subtract, model_errors, utilisations))


def sampled_load(cases: Cases, values: Values, rows: Index) -> Ends:
    """S = D + L + W at each end that may govern: each nominal load times its random ratio."""

    def total(end: int, part: int) -> Floats:
        if part == PLANE_B and not cases.kind.bent_across_b:
            return 0.0
        effect = "moment" if part else "axial"
        return sum(
            nominal[end, part, rows] * values[load if load in values else f"{load}_{effect}"]
            for load, nominal in cases.effects.items()
        )

    return [[total(end, part) for part in range(3)] for end in range(1 + cases.kind.two_ends)]


class RealMember:
    """The resistance of the members of `cases`, as a function of its random `variables`.

    With `any_ray`, loads may come from any direction even if the nominal ones share a ray. With
    `any_materials`, a slender member stays accurate far from the values of its statistics.
    """

    def __init__(self, cases: Cases, any_ray: bool = False, any_materials: bool = False) -> None:
        self.cases, self.kind = cases, cases.kind
        self.one_ray = self.kind.one_ray and not any_ray
        self.variables: dict[str, Variable] = {
            "fc": cases.strength("fc"),
            "fy": cases.strength("fy"),
            "steel_area": cases.ratio("steel_area"),
            "model_error": Marginal("normal", 0.0, 1.0),  # `model_error` turns this into B
        } | {e.variable: Marginal("normal", e.mean, e.std) for e in cases.statistics.sizes}
        self.planes = {PLANE_H: cases.sections}
        if self.kind.bent_across_b or self.kind.slender_b:
            self.planes[PLANE_B] = cases.sections.swapped()
        self.model_errors = [cases.ratio(name) for name in MODEL_ERRORS]
        self._balanced = {plane: _balanced(one) for plane, one in self.planes.items()}
        materials = [self.variables[name] for name in MATERIALS]
        self._slender = {
            plane: SlenderPlane(cases, plane, materials, self.one_ray, any_materials)
            for plane, slender in ((PLANE_H, self.kind.slender_h), (PLANE_B, self.kind.slender_b))
            if slender
        }

    def utilisation(
        self,
        values: Values,
        rows: Index,
        ends: Ends,
        tolerance: float = EXACT,
        reductions: Reductions | None = None,
    ) -> list[Array]:
        """S/R at each of `ends`: the load over the member's strength along that load's ray."""
        section = self.section(values, rows)
        if self.kind.bent_across_b:  # both ends in one call, since each call costs much
            every_axis = np.zeros((1,) * values["fc"].ndim)  # so that the ends get a new one
            *parts, _ = np.broadcast_arrays(*(part for end in ends for part in end), every_axis)
            size, p, m, m_b = polar(*(np.array(parts[first::3]) for first in range(3)))
            short = list(size / biaxial_strength(section, p, m, m_b, tolerance).radius)
        else:
            rays = (polar(end[0], end[PLANE_H]) for end in ends)
            short = [size / strength_on_ray(section, p, m, tolerance).radius for size, p, m in rays]
        if not self._slender:
            return short

        factors = reductions or self.reductions(values, rows, ends)
        if len(self.planes) == len(ends) == 1:  # the formula for two planes comes down to this
            return [short[0] / factors[PLANE_H]]
        alone: list[Floats] = [0.0, 0.0]  # the short column's utilisation in each plane alone
        for plane in factors:
            size, p, m = in_plane(ends, plane)
            seen = section if plane == PLANE_H else self.section(values, rows, plane)
            alone[plane - 1] = size / strength_on_ray(seen, p, m, tolerance).radius
        in_h, in_b = alone
        added = slender_usage(0.0, in_h, in_b, factors.get(PLANE_H, 1), factors.get(PLANE_B, 1))
        if self.cases.sections.symmetric or self.cases.sections.biaxial:
            return [one + added for one in short]
        # With unequal steel, the reduction factor has already counted the end with less moment.
        larger = larger_end(ends[0][PLANE_H], ends[-1][PLANE_H])
        return [one + added * (e[PLANE_H] == larger) for one, e in zip(short, ends, strict=True)]

    def section(self, values: Values, rows: Index, plane: int = PLANE_H) -> Resisting:
        """The sections with their sampled materials and sizes, as bending in a plane meets them."""
        errors = None
        if self.cases.statistics.sizes:
            width, depth = values.get("width", 0.0), values.get("depth", 0.0)
            if plane == PLANE_B and self.cases.sections.shape != "circle":
                width, depth = depth, width
            errors = SizeErrors(width, depth, -values.get("bar_position", 0.0))
        fc, fy, area = (values[name] for name in MATERIALS)
        return resisting(self.planes[plane].of(rows), fc=fc, fy=fy, area_factor=area, errors=errors)

    def reductions(self, values: Values, rows: Index, ends: Ends) -> Reductions:
        """The part of its short strength that each slender plane keeps, from its fitted surface."""
        materials = [values[name] for name in MATERIALS]
        return {plane: one.fitted(rows, ends, materials) for plane, one in self._slender.items()}

    def solved_reductions(self, values: Values, rows: Index, ends: Ends) -> Reductions:
        """The same with each member solved afresh, which is quicker for only a few values."""
        materials = [values[name] for name in MATERIALS]
        return {plane: one.solved(rows, ends, materials) for plane, one in self._slender.items()}

    def model_error(self, z: Floats, rows: Index, load: Sequence[Floats] | Array) -> Array:
        """B at its standard normal value z: between its tension and compression values."""
        brittle, ductile = (error.from_normal(z) for error in self.model_errors)
        return ductile + self.brittleness(rows, load) * (brittle - ductile)

    def brittleness(self, rows: Index, load: Sequence[Floats] | Array) -> Array:
        """min(1, e_b/e), with e_b the balanced eccentricity; 0 in net tension.

        Under two moments, e/e_b is the root of the sum of its squares in the two planes.
        """

        def over_balanced(plane: int) -> Array:
            moment, (upright, turned) = load[plane], self._balanced[plane]
            if self.cases.sections.symmetric:
                return np.abs(moment) / upright[rows]
            return np.abs(moment) / np.where(moment < 0, turned[rows], upright[rows])

        bending = over_balanced(PLANE_H)
        if self.kind.bent_across_b:
            bending = np.hypot(bending, over_balanced(PLANE_B))
        return np.clip((load[0] + 1e-100) / (bending + 1e-100), 0, 1)


def column_problem(
    member: RealMember,
    *,
    tolerance: float = EXACT,
    split_loads: bool = False,
    reductions: Reductions | None = None,
) -> Problem:
    """`limit_state` with all its variables, in the form that the methods take.

    Below a correlation of 1, or with `split_loads`, each load is two variables, such as
    `dead_axial` and `dead_moment`.
    """
    cases, variables, correlation = member.cases, dict(member.variables), {}
    for load in cases.loads:
        pair, ratio = (f"{load}_axial", f"{load}_moment"), cases.ratio(load)
        split = split_loads or cases.correlation < 1
        variables |= dict.fromkeys(pair if split else [load], ratio)
        if split and ratio.std > 0:
            correlation[pair] = cases.correlation
    road = _limit_state_on_one_ray if member.one_ray else limit_state
    g = partial(road, member, tolerance=tolerance, reductions=reductions)
    return Problem(g, variables, len(cases), correlation or None)


def failure_modes(problem: Problem, cases: Cases) -> Array:
    """A direction in standard normal space for each way to fail, for HL-RF to start from."""
    # Weak concrete comes twice, since crushing before the bars yield is a mode of its own.
    modes: list[dict[str, float]] = [{"fc": -1}, {"fc": -1, "fy": 0.2}, {"fy": -1}]
    if "dead_axial" in problem.variables:
        modes += [{"dead_axial": -0.5, "dead_moment": 1}]
        modes += [{f"{load}_{part}": 1} for load in LOADS[1:] for part in ("axial", "moment")]
    else:
        modes += [{"live": 1}, {"wind": 1}]
        modes += [] if cases.kind.one_ray else [{"dead": -1}, {"dead": 1}]
    # Whichever variable leads, the others lean a little towards failure too.
    lean = {name: 0.25 if name.startswith(LOADS) else -0.2 for name in problem.variables}
    return np.array([list((lean | one).values()) for one in modes if one.keys() <= lean.keys()]).T


def _limit_state_on_one_ray(
    member: RealMember, values: Values, rows: Index, tolerance: float, reductions: Reductions | None
) -> Array:
    """`limit_state` where the loads share a ray. It is quicker, as R does not depend on them."""
    cases = member.cases
    ends = cases.total[: 1 + cases.kind.two_ends, :, rows]
    multiple = sum(part[rows] * values[name] for name, part in cases.load_fractions.items())
    built = {name: values[name] for name in member.variables if name != "model_error"}
    repeats: Index | slice = slice(None)
    if built["fc"].ndim > rows.ndim:
        # For speed only. A gradient's steps lie along the first axis, and those in B or in a load
        # leave R as it was, so they borrow the R of the first.
        new = np.any([(one != one[0]).reshape(len(one), -1) for one in built.values()], (0, 2))
        new[0] = True
        built, repeats = {name: one[new] for name, one in built.items()}, new * (new.cumsum() - 1)
    under_nominal_load = member.utilisation(built, rows, ends, tolerance, reductions)
    margins = (
        member.model_error(values["model_error"], rows, end) - multiple * one[repeats]
        for end, one in zip(ends, under_nominal_load, strict=True)
    )
    return reduce(np.minimum, margins)


def _balanced(sections: Sections) -> list[Array]:
    """The nominal sections' balanced eccentricity over their depth, upright and turned over."""
    points = (balanced_forces(sections, turned) for turned in (False, True))
    # With the balanced point in net tension, every compression is short of it.
    return [np.maximum(moment, 1e-9) / np.maximum(axial, 1e-9) for axial, moment in points]
