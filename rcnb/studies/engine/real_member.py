"""The real column as a function of its random variables, be it short, biaxial or slender.

A load at one end is (P, M/h, Mb/b) in kN. docs/members.md gives the model.
"""

from functools import cached_property
from typing import Any

import numpy as np

from rcnb.checks import Array
from rcnb.concrete.design import polar
from rcnb.concrete.forces import Resisting, resisting
from rcnb.concrete.loads import end_ratio, larger_end
from rcnb.concrete.members.biaxial import biaxial_polar, biaxial_strength, slender_usage
from rcnb.concrete.members.share_surface import ShareSurface, fit_share
from rcnb.concrete.members.slender import Span, slender_share
from rcnb.concrete.sections import Index, Sections, SizeErrors
from rcnb.concrete.solver import EXACT, strength_on_ray
from rcnb.concrete.strength import balanced_forces
from rcnb.reliability.marginals import Marginal
from rcnb.reliability.problem import Values
from rcnb.studies.engine.cases import Cases
from rcnb.studies.statistics import MODEL_ERRORS

Ends = Any  # a sequence or array of the loads at the member's ends, or at the first alone
Shares = dict[int, Any]  # by plane

_H, _B = 1, 2  # a plane, as the place of its moment in a load
_WEAKEST, _STRONGEST = np.array([-5.0, 3.0])  # the materials that a share is fitted for, as z
_MINOR = 0.25  # a plane that adds less than this part of what the other adds goes unnamed


class RealMember:
    """The members of `cases`, ready to be asked for their resistance many times.

    With `any_ray`, loads may come from any direction even if the nominal ones share a ray.
    """

    def __init__(self, cases: Cases, any_ray: bool = False) -> None:
        self.cases, self.kind = cases, cases.kind
        self.one_ray = self.kind.one_ray and not any_ray
        self.variables = {
            "fc": cases.strength("fc"),
            "fy": cases.strength("fy"),
            "steel_area": cases.ratio("steel_area"),
            "model_error": Marginal("normal", 0.0, 1.0),  # B's cov depends on the eccentricity
        } | {e.variable: Marginal("normal", e.mean, e.std) for e in cases.statistics.sizes}
        self._sections = {_H: cases.sections}
        if self.kind.bent_across_b or self.kind.slender_b:
            self._sections[_B] = cases.sections.swapped()
        self._errors = [cases.ratio(name) for name in MODEL_ERRORS]
        self._balanced = {plane: _balanced(one) for plane, one in self._sections.items()}
        slender = {_H: self.kind.slender_h, _B: self.kind.slender_b}
        self._spans = {plane: self._span(plane) for plane in slender if slender[plane]}

    def resistance(
        self,
        values: Values,
        rows: Index,
        ends: Ends,
        scale: Any = 1.0,
        tolerance: float = EXACT,
        shares: Shares | None = None,
    ) -> list[tuple[Array, Array]]:
        """For each end that may govern: B, and the load over the member's strength along it.

        The load is `ends` times `scale`. `shares` stand in for the fitted ones.
        """
        if shares is None:
            shares = self._fitted_shares(values, rows, ends)
        built, spread = values, np.s_[...]
        if tolerance == EXACT and np.ndim(values["fc"]) > max(np.ndim(rows), np.ndim(ends[0][0])):
            built, spread = self._distinct_sections(values)
        section = self.section(built, rows)
        share, by_length = 1.0, 0.0
        if list(shares) == [_H] and not (self.kind.bent_across_b or self.kind.two_ends):
            share = shares[_H]  # the formula for two planes comes down to this
        elif shares:
            in_plane = dict.fromkeys((_H, _B), 0.0)
            for plane in shares:
                size, p, m = _ray(ends, plane)
                seen = section if plane == _H else self.section(built, rows, plane)
                radius = strength_on_ray(seen, p, m, tolerance).radius[spread]
                in_plane[plane] = scale * size / radius
            kept = shares.get(_H, 1), shares.get(_B, 1)
            by_length = slender_usage(0.0, in_plane[_H], in_plane[_B], *kept)
        found, sections = [], self.cases.sections
        solve: Any = biaxial_strength if self.kind.bent_across_b else strength_on_ray
        for end in ends[: 1 + self.kind.two_ends]:
            size, *ray = biaxial_polar(*end) if self.kind.bent_across_b else polar(*end[:2])
            factor = self.model_error(values["model_error"], rows, *ray)
            load, added = size / share * scale, by_length
            if shares and not (sections.symmetric or sections.biaxial):
                # With lopsided steel, the share has already counted the lesser moment's end.
                added = by_length * (end[_H] == larger_end(ends[0][_H], ends[-1][_H]))
            radius = solve(section, *ray, tolerance).radius[spread]
            found.append((factor, load / radius + added))
        return found

    def solved_shares(self, values: Values, rows: Index, ends: Ends) -> Shares:
        """The share of its strength that each slender plane keeps, solved afresh for each value."""
        materials = dict(zip(("fc", "fy", "area_factor"), _materials(values), strict=True))
        return {
            plane: slender_share(
                self._sections[plane].of(rows),
                Span(*(part[rows] for part in span)),
                *_ray(ends, plane)[1:],
                **materials,
            )
            for plane, span in self._spans.items()
        }

    def nominal_strength(self) -> Array:
        """With nominal materials and sizes, as a multiple of the whole nominal load."""
        cases, rows = self.cases, np.arange(len(self.cases))
        values = {"fc": cases.sections.fc, "fy": cases.sections.fy}
        values |= {"steel_area": np.ones(len(rows)), "model_error": np.zeros(len(rows))}
        shares = self.solved_shares(values, rows, cases.total)
        found = self.resistance(values, rows, cases.total, shares=shares)
        return 1 / np.max([usage for _, usage in found], axis=0)

    def weakest_place(self, values: Values, rows: Index, ends: Ends) -> dict[str, Any]:
        """The `end` that is nearer to failing under this load, and the `axis` of its bending."""
        margins = [factor - usage for factor, usage in self.resistance(values, rows, ends)]
        at_other = margins[-1] < margins[0]
        load = np.where(at_other, ends[1], ends[0])
        equal = (np.array(ends[0]) == np.array(ends[1])).all(axis=0)
        shares = self._fitted_shares(values, rows, ends)
        added = np.zeros((3, len(rows)))  # to the usage of the axial force alone, by each plane
        for plane in self._sections:
            section = self.section(values, rows, plane)
            size, p, m = polar(load[0], load[plane])
            usage = size / strength_on_ray(section, p, m).radius / shares.get(plane, 1)
            axial = np.abs(load[0]) / strength_on_ray(section, np.copysign(1.0, p), 0.0).radius
            added[plane] = np.abs(usage - axial)
        in_h, in_b = (added[plane] > np.maximum(_MINOR * added.max(0), 1e-9) for plane in (_H, _B))
        return {
            "end": np.select([equal, at_other], ["both", "other"], "first"),
            "axis": np.select([in_h & in_b, in_h, in_b], ["both", "h", "b"], "none"),
        }

    def section(self, values: Values, rows: Index, plane: int = _H) -> Resisting:
        """The sections with their sampled materials and sizes, as bending in a plane meets them."""
        errors = None
        if self.cases.statistics.sizes:
            width, depth = values.get("width", 0.0), values.get("depth", 0.0)
            if plane == _B and self.cases.sections.shape != "circle":
                width, depth = depth, width
            errors = SizeErrors(width, depth, -values.get("bar_position", 0.0))
        fc, fy, area = _materials(values)
        sections = self._sections[plane].of(rows)
        return resisting(sections, fc=fc, fy=fy, area_factor=area, errors=errors)

    def model_error(self, z: Array, rows: Index, p: Any, m: Any, m_b: Any = 0.0) -> Array:
        """B at its standard normal value z, for a load along (p, m, m_b).

        It passes from its tension value to its compression value in step with the balanced
        eccentricity over the load's, up to 1. In two planes that is 1/hypot of the two inverses.
        """

        def over_balanced(moment: Any, plane: int) -> Array:
            upright, turned = self._balanced[plane]
            if self.cases.sections.symmetric:
                return np.abs(moment) / upright[rows]
            return np.abs(moment) / np.where(moment < 0, turned[rows], upright[rows])

        bending = over_balanced(m, _H)
        if self.kind.bent_across_b:
            bending = np.hypot(bending, over_balanced(m_b, _B))
        share = (p / (bending + 1e-100)).clip(0, 1)
        brittle, ductile = (error.from_normal(z) for error in self._errors)
        return ductile + share * (brittle - ductile)

    def _distinct_sections(self, values: Values) -> tuple[Values, Any]:
        """The sections' values less those, along the first axis, that repeat the first.

        On a fixed ray, a gradient's steps in the loads and in B need no strength of their own. The
        second result spreads the strengths out again.
        """
        own = {name: values[name] for name in self.variables if name != "model_error"}
        changed = np.any([(one != one[0]).reshape(len(one), -1) for one in own.values()], (0, 2))
        changed[0] = True
        return {name: one[changed] for name, one in own.items()}, changed * (changed.cumsum() - 1)

    def _span(self, plane: int) -> Span:
        """The end ratio is that of the mean loads; the dead load's share of the force creeps."""
        cases = self.cases
        mean: Any = sum(
            cases.ratio(name).mean * one[:, plane] for name, one in cases.effects.items()
        )
        forces = {name: np.abs(one[:, 0]).max(axis=0) for name, one in cases.effects.items()}
        lasting = forces["dead"] / np.maximum(sum(forces.values()), 1e-100)
        length = cases.lengths.h if plane == _H else cases.lengths.b
        return Span(length, end_ratio(*mean), 1 + cases.lengths.creep * lasting)

    def _fitted_shares(self, values: Values, rows: Index, ends: Ends) -> Shares:
        return {
            plane: surface.at(rows, *_ray(ends, plane)[1:], *_materials(values))
            for plane, surface in self._surfaces.items()
        }

    @cached_property
    def _surfaces(self) -> dict[int, ShareSurface]:
        fc, fy, area = (
            (one.from_normal(_WEAKEST), one.from_normal(_STRONGEST))
            for one in _materials(self.variables)
        )
        surfaces = {}
        for plane, span in self._spans.items():
            ray = _ray(self.cases.total, plane)[1:] if self.one_ray else None
            sections = self._sections[plane]
            surfaces[plane] = fit_share(sections, span, fc=fc, fy=fy, area_factor=area, ray=ray)
        return surfaces


def _materials(values: dict[str, Any]) -> tuple[Any, Any, Any]:
    return values["fc"], values["fy"], values["steel_area"]


def _ray(ends: Ends, plane: int) -> tuple[Array, Array, Array]:
    """The size and direction of the larger compression with one plane's larger end moment."""
    first, other = ends[0], ends[-1]
    if len(ends) == 1:
        return polar(first[0], first[plane])
    return polar(np.maximum(first[0], other[0]), larger_end(first[plane], other[plane]))


def _balanced(sections: Sections) -> list[Array]:
    """The nominal sections' balanced eccentricity over their depth, upright and turned over."""
    points = (balanced_forces(sections, turned) for turned in (False, True))
    # With the balanced point in net tension, every compression is short of it.
    return [np.maximum(moment, 1e-9) / np.maximum(axial, 1e-9) for axial, moment in points]
