"""A slender member's reduction factor in one plane, for many samples of its materials.

The factor is the part of its short strength that the member keeps. Solving a member takes some 500
times as long as solving its section, so samples read the factor from a surface that is fitted over
the usual range of the materials. Beyond that range, a table of solved members carries it on.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from rcnb.checks import Array, Floats, Index
from rcnb.concrete.loads import end_ratio, larger_end, polar
from rcnb.concrete.members.reduction_surface import ReductionSurface, fit_reduction
from rcnb.concrete.members.slender import Span, slenderness_reduction
from rcnb.reliability.marginals import Variable
from rcnb.studies.cases import Cases

PLANE_H, PLANE_B = 1, 2  # the place of each plane's moment in a load (P, M/h, Mb/b)
Ends = Sequence[Sequence[Floats]] | Array  # the loads at both ends, or at the first alone
Materials = Sequence[Floats] | Array  # fc and fy in MPa, and the steel area over its nominal value

_WEAKEST, _STRONGEST = -5.0, 3.0  # the usual range, in standard deviations
_RAYS = 64  # steps of the table from an axial load to pure bending
_LEVELS = 20  # steps from nothing to a material's nominal value, even in its cube root


class SlenderPlane:
    """The members of `cases` as they bend in one plane. `variables` are those of `Materials`."""

    def __init__(
        self,
        cases: Cases,
        plane: int,
        variables: Sequence[Variable],
        one_ray: bool,
        any_materials: bool,
    ) -> None:
        self.plane, self.variables, self.span = plane, variables, _span(cases, plane)
        self.sections = cases.sections if plane == PLANE_H else cases.sections.swapped()
        self.ray = _direction(cases.total, plane) if one_ray else None
        # A strength that is known from a few tests leaves any range too often to ignore.
        self.extended = any_materials or not all(np.isfinite(v.std).all() for v in variables)
        self._nominal = np.array([self.sections.fc, self.sections.fy, np.ones(len(cases))])
        self._shape = len(cases), 2 * _RAYS + 2, *[2 * _LEVELS + 2] * 3
        self._table = pd.Series(index=pd.Index([], np.intp), dtype=float)

    def solved(self, rows: Index, ends: Ends, materials: Materials) -> Array:
        """The factor of each sample, from the peak load of its own member."""
        span, (fc, fy, area) = Span(*np.array(self.span)[:, rows]), materials
        p, m = _direction(ends, self.plane)
        return slenderness_reduction(
            self.sections.of(rows), span, p, m, fc=fc, fy=fy, area_factor=area
        )

    def fitted(self, rows: Index, ends: Ends, materials: Materials) -> Array:
        """The factor of each sample, as a continuous function that costs little."""
        p, m = _direction(ends, self.plane)
        factor = self._surface.at(rows, p, m, *materials)
        if not self.extended:
            return factor

        # Outside its range the surface gives the value at its edge. The table adds the change.
        rows, p, m, factor, *sampled = np.broadcast_arrays(rows, p, m, factor, *materials)
        middle, reach = self._surface.middle[:, rows], self._surface.reach[:, rows]
        low, high = middle - reach, middle + reach
        low[0], high[0] = low[0] ** 2, high[0] ** 2  # the surface is in √fc
        edge_p, edge_m = (p, m) if self.ray is None else np.array(self.ray)[:, rows]
        here = self._place(rows, p, m, np.array(sampled))
        edge = self._place(rows, edge_p, edge_m, np.clip(sampled, low, high))
        outside = (np.abs(here - edge) > 1e-6).any(axis=0)
        change = np.zeros(factor.shape)
        logs = self._logarithms(rows[outside], np.stack([here[:, outside], edge[:, outside]], 1))
        change[outside] = logs[0] - logs[1]
        return np.minimum(factor * np.exp(change), 1)

    @cached_property
    def _surface(self) -> ReductionSurface:
        fc, fy, area = map(_usual_range, self.variables)
        return fit_reduction(self.sections, self.span, fc=fc, fy=fy, area_factor=area, ray=self.ray)

    def _place(self, rows: Index, p: Array, m: Array, materials: Array) -> Array:
        """Where samples lie in the table, in steps along its four axes: the ray and the materials.

        The roots crowd the steps where the factor changes fast. The table ends at 8 times nominal.
        """
        bending = np.sqrt(np.abs(m) / (np.abs(m) + np.maximum(p, 1e-100)))
        ray = np.where(p > 0, bending, 1) * (1 if self.sections.symmetric else np.copysign(1, m))
        levels = np.cbrt(materials / self._nominal[:, rows]).clip(0, 2)
        return np.array([_RAYS * (1 + ray), *(_LEVELS * levels)])

    def _logarithms(self, rows: Index, places: Array) -> Array:
        """ln of the factor, straight between the table's nodes. A node is solved at first need."""
        first = places.astype(np.intp)
        corners = np.ravel_multi_index((0, *np.indices((2, 2, 2, 2))), self._shape)
        nodes = np.add.outer(corners, np.ravel_multi_index((rows, *first), self._shape))
        if len(new := np.setdiff1d(pd.unique(nodes.ravel()), self._table.index)):
            row, step, *levels = np.unravel_index(new, self._shape)
            ray = np.minimum(step / _RAYS - 1, 1)
            load = [1 - ray**2, *[ray * np.abs(ray)] * 2]
            materials = self._nominal[:, row] * (np.array(levels) / _LEVELS) ** 3
            solved = pd.Series(np.log(self.solved(row, [load], materials)), new)
            self._table = solved.combine_first(self._table)
        logs = self._table.reindex(nodes.ravel()).to_numpy().reshape(nodes.shape)
        for fraction in places - first:
            logs = logs[0] + fraction * (logs[1] - logs[0])
        return logs


def in_plane(ends: Ends, plane: int) -> tuple[Array, ...]:
    """The size and direction of the larger compression with one plane's larger end moment."""
    first, other = ends[0], ends[-1]
    if len(ends) == 1:
        return polar(first[0], first[plane])
    return polar(np.maximum(first[0], other[0]), larger_end(first[plane], other[plane]))


def _direction(ends: Ends, plane: int) -> tuple[Array, Array]:
    _, p, m = in_plane(ends, plane)
    return p, m


def _span(cases: Cases, plane: int) -> Span:
    """The end ratio is that of the mean loads, and the dead load's part of the force creeps."""
    mean = np.sum([cases.ratio(name).mean * one for name, one in cases.effects.items()], axis=0)
    forces = {name: np.abs(one[:, 0]).max(axis=0) for name, one in cases.effects.items()}
    sustained = forces["dead"] / np.maximum(sum(forces.values()), 1e-100)
    length = cases.lengths.h if plane == PLANE_H else cases.lengths.b
    ratio = end_ratio(mean[0, plane], mean[1, plane], mean[:, 0].max(axis=0))
    return Span(length, ratio, 1 + cases.lengths.creep * sustained)


def _usual_range(variable: Variable) -> tuple[Floats, Floats]:
    if np.isfinite(variable.std).all():
        return variable.from_normal(_WEAKEST), variable.from_normal(_STRONGEST)
    median = variable.from_normal(0.0)
    return 0.5 * median, 1.5 * median
