"""The slenderness reduction factor as a fitted surface, so that samples cost little.

Solving a member takes some 500 times as long as solving its section. So each case is solved on a
small grid of materials, and the logarithm of its factor is fitted with a polynomial in √fc, fy and
the steel area. Where the eccentricity varies too, there is a fit for each of a row of
eccentricities, and a curve through them. docs/members.md gives the error.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from rcnb.checks import Array, Floats, Index
from rcnb.concrete.members.slender import Span, slenderness_reduction
from rcnb.concrete.sections import Sections
from rcnb.user_text import warn

Range = tuple[Floats, Floats]

_TERMS = 17  # of `_polynomial`
_FC_LEVELS, _FY_LEVELS = 8, 5
_WEAKEST = 0.1  # of the nominal fc; below it the factor stays as it is there
_TURN = 0.4  # twice the e/h midway along the row of eccentricities, from 0 to infinity
_GOOD_FIT = 0.008  # root mean square
_RAYS, _FINE_RAYS = 15, 113


@dataclass(frozen=True)
class ReductionSurface:
    """`terms` is (17, cases, rays). `middle` and `reach` (3, cases) scale the materials to ±1.

    The rays are the case's own, or a row of positive eccentricities, or negative then positive.
    """

    terms: Array
    middle: Array
    reach: Array

    def at(
        self, rows: Index, p: Floats, m: Floats, fc: Floats, fy: Floats, area_factor: Floats
    ) -> Array:
        """The factor of the cases `rows` along (p, m), with sampled materials in MPa."""
        if not self.terms.any():  # no case is slender
            return np.ones(np.broadcast(rows, p, m, fc, fy, area_factor).shape)
        materials = np.sqrt(np.maximum(fc, 0)), fy, area_factor
        scaled = [
            ((value - middle[rows]) / reach[rows]).clip(-1, 1)
            for value, middle, reach in zip(materials, self.middle, self.reach, strict=True)
        ]
        rays = self.terms.shape[2]
        if rays == 1:
            return np.exp(np.minimum(_polynomial(self.terms[:, rows, 0], *scaled), 0))
        place = _place(p, m) * (_FINE_RAYS - 1)
        if rays > _FINE_RAYS:
            place = _FINE_RAYS - 1 + np.copysign(place, m)
        left = np.minimum(place.astype(np.intp), rays - 2)
        flat, first = self.terms.reshape(len(self.terms), -1), rows * rays + left
        before, after = (_polynomial(flat.take(first + k, axis=1), *scaled) for k in (0, 1))
        return np.exp(np.minimum(before + (place - left) * (after - before), 0))


def fit_reduction(
    sections: Sections,
    span: Span,
    *,
    fc: Range,
    fy: Range,
    area_factor: Range,
    ray: tuple[Array, Array] | None = None,
) -> ReductionSurface:
    """Fit each case between the (low, high) of its materials, along its `ray` or along every ray.

    A sample outside a range takes the factor at its edge.
    """
    root_fc = np.sqrt([np.maximum(end, _WEAKEST * sections.fc) for end in fc])
    ends = [[np.broadcast_to(end, sections.h.shape) for end in r] for r in (fy, area_factor)]
    low, high = np.array([root_fc, *ends]).clip(1e-3).swapaxes(0, 1)
    middle, reach = (high + low) / 2, np.maximum((high - low) / 2, 1e-9)
    nodes, fitting = _nodes()
    root, yields, areas = middle[:, None] + reach[:, None] * nodes[:, :, None]

    if ray is None:
        place = np.linspace(0, 1, _RAYS)[:, None, None]
        p, m = 1 - place, _TURN * place * place
        if not sections.symmetric:
            p, m = np.concatenate([p[:0:-1], p]), np.concatenate([-m[:0:-1], m])
    else:
        p, m = (np.broadcast_to(part, sections.h.shape)[None, None] for part in ray)
    solved = slenderness_reduction(sections, span, p, m, fc=root**2, fy=yields, area_factor=areas)
    terms = np.einsum("tn,rnc->tcr", fitting, np.log(solved))
    if not sections.symmetric and sections.shape != "circle":
        fitted = _polynomial(terms.transpose(0, 2, 1)[:, :, None], *nodes[:, :, None])
        _warn_of_poor_fit(np.sqrt(np.mean((fitted - np.log(solved)) ** 2, axis=1)).max())
    if ray is None:
        terms = _between_rays(terms)
    return ReductionSurface(np.ascontiguousarray(terms), middle, reach)


def _warn_of_poor_fit(misfit: float) -> None:
    """The factor has a cusp where the load meets the centre of resistance, which moves with fc."""
    if misfit > _GOOD_FIT:
        warn(
            "a slender column with unequal steel at its faces can bow either way under this load, "
            f"so its strength is fitted only to {misfit:.0%} and β may be off by 0.1 or more; "
            "compare it with a section that has equal steel"
        )


def _place(p: Floats, m: Floats) -> Array:
    """Where a ray lies in the row: 0 for an axial load, 1 for pure bending or net tension."""
    # Solves e (1 - t) = _TURN t², which crowds the rays where the bow matters.
    moment = np.abs(m) + 1e-100
    return 2 / (1 + np.sqrt(1 + 4 * _TURN * np.maximum(p, 0) / moment))


def _between_rays(terms: Array) -> Array:
    """Fill in the finer row of rays with Catmull and Rom's cubic."""
    step = (_FINE_RAYS - 1) // (_RAYS - 1)
    slopes, t = np.gradient(terms, axis=2)[..., None], np.arange(step) / step
    start, rise = terms[:, :, :-1, None], np.diff(terms)[..., None]
    bulge = (1 - t) * (slopes[:, :, :-1] - rise) + t * (rise - slopes[:, :, 1:])
    fine = (start + t * rise + t * (1 - t) * bulge).reshape(*terms.shape[:2], -1)
    return np.concatenate([fine, terms[:, :, -1:]], axis=2)


def _polynomial(terms: Array, root_fc: Floats, fy: Floats, area: Floats) -> Array:
    """Of the fifth degree in √fc and the third in fy, and straight in the area."""

    def in_fc(first: int, last: int) -> Array:
        total = terms[last]
        for term in terms[first:last][::-1]:
            total = total * root_fc + term
        return total

    steel = in_fc(6, 9) + fy * (in_fc(10, 12) + fy * in_fc(13, 14))
    return in_fc(0, 5) + fy * steel + area * in_fc(15, 16)


@cache
def _nodes() -> tuple[Array, np.ndarray]:
    """The scaled materials to solve, (3, nodes), and the matrix that fits the terms to them."""
    row, column = np.indices((_FC_LEVELS, _FY_LEVELS)).reshape(2, -1)
    levels = np.linspace(-1, 1, _FC_LEVELS)[row], np.linspace(-1, 1, _FY_LEVELS)[column]
    # The area has a small and even effect, so it alternates across the grid and adds no nodes.
    nodes = np.array([*levels, 0.25 + 0.5 * (-1.0) ** (row + column)])
    return nodes, np.linalg.pinv(_polynomial(np.eye(_TERMS)[:, :, None], *nodes).T)
