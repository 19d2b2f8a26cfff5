"""Where to start the search for design points: on the limit state, in several directions."""

import numpy as np

from rcnb.checks import Array, Mask
from rcnb.reliability.problem import Problem

_RADII = np.array([0.0, 2, 3, 4, 5, 6, 8, 11, 16])
_MOST_PROBES = 8192
_MOST_SURVEYED = 24
_SAME_DIRECTION = 0.9  # a cosine


def crossings(
    problem: Problem, directions: Array, at_origin: Array, halvings: int = 0
) -> tuple[Array, Mask]:
    """Where each direction first crosses the limit state or comes closest to it; and which cross.

    A start short of the crossing can slide back to the same point as the one from the origin. The
    crossing is interpolated, or with `halvings` it is bisected and the point just beyond is kept.
    """
    if not directions.size:
        return np.empty((problem.dimension, 0, problem.size)), np.empty((0, problem.size), bool)
    directions = directions[:, :, None] / np.linalg.norm(directions, axis=0)[:, None]

    def reserve(points: Array) -> Array:
        margin = problem.margin(points, np.arange(problem.size))
        return np.where(np.isfinite(margin), margin * np.where(at_origin < 0, -1, 1), np.inf)

    margin = reserve(directions[:, None] * _RADII[1:, None, None] * np.ones(problem.size))
    margin = np.vstack([np.broadcast_to(np.abs(at_origin), margin[:1].shape), margin])
    end = 1 + np.maximum(margin[1:], 0).argmin(axis=0)
    before, after = np.take_along_axis(margin, np.array([end - 1, end]), axis=0)
    crossed = after < 0
    radius, width = _RADII[end], np.where(crossed, _RADII[end] - _RADII[end - 1], 0)
    if not halvings:
        with np.errstate(all="ignore"):
            radius = radius - width * np.where(crossed, after / (after - before), 0)
    for _ in range(halvings):
        width = width / 2
        radius = radius - width * (reserve(directions * (radius - width)) < 0)
    return directions * radius, crossed


def survey(problem: Problem, at_origin: Array) -> tuple[Array, Mask]:
    """`crossings` for one case of which nothing is known.

    They lie both ways along every axis, and in the most dangerous of many other directions: the
    modes of a series system can hide from every axis, behind a branch in smaller units.
    """
    count = problem.dimension
    # A fixed pattern and not a sample, so that FORM has no seed.
    probes = np.random.default_rng(0).standard_normal((count, min(_MOST_PROBES, 2 ** (count + 7))))
    points, crossed = crossings(problem, probes, at_origin, halvings=4)
    radii = np.where(crossed, np.linalg.norm(points, axis=0), np.inf)[:, 0]
    probes /= np.linalg.norm(probes, axis=0)
    chosen: list[np.intp] = []
    while len(chosen) < _MOST_SURVEYED and radii.min() < np.inf:
        chosen.append(radii.argmin())
        radii[probes[:, chosen[-1]] @ probes > _SAME_DIRECTION] = np.inf
    directions = np.hstack([np.eye(count), -np.eye(count), probes[:, chosen]])
    return crossings(problem, directions, at_origin, halvings=10)
