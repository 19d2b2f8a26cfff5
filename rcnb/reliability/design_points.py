"""FORM for a batch of cases: every design point that several starts lead to, nearest first."""

from dataclasses import dataclass

import numpy as np

from rcnb.checks import Array, Index, Mask
from rcnb.reliability.hlrf import MAX_ITERATIONS, TOLERANCE, hlrf
from rcnb.reliability.problem import Problem
from rcnb.reliability.pruning import SAME_POINT, pruned_hlrf

NOT_CONVERGED = "the search for the design point did not converge"
_RADII = np.array([0.0, 2, 3, 4, 5, 6, 8, 11, 16])
_MOST_PROBES = 8192
_MOST_SURVEYED = 24
_SAME_DIRECTION = 0.9  # a cosine


@dataclass(frozen=True)
class DesignPoints:
    """The design points of each case, in standard normal space, nearest first.

    `points` has shape (variables, starts, cases) and `distances` (starts, cases); a start that
    found nothing new has an infinite distance. A case that did not converge has one point: where
    the search from the origin stopped. `crossings` are the starts that lie on the limit state, or
    NaN where a direction never met it.
    """

    points: Array
    distances: Array
    beta: Array
    alpha: Array
    converged: Mask
    iterations: Index
    path: list[Array]
    crossings: Array


def find_design_points(
    problem: Problem,
    directions: Array | None = None,
    max_iterations: int = MAX_ITERATIONS,
    tolerance: float = TOLERANCE,
) -> DesignPoints:
    """Search from the origin, and from a point along each column of `directions`.

    One search can end on a saddle, or on the farther of two failure modes. A single case may leave
    the directions to a survey. `alpha` is positive for a variable that acts as a load.
    """
    count, size = problem.dimension, problem.size
    every = np.arange(size)
    at_origin = problem.margin(np.zeros((count, size)), every)
    if not np.isfinite(at_origin).all():
        raise ValueError("limit_state must be finite with every variable at its median")
    side = np.where(at_origin < 0, -1.0, 1.0)
    if directions is None:
        outer, crossed = survey(problem, at_origin)
    else:
        outer, crossed = crossings(problem, directions, at_origin)
    starts = np.hstack([np.zeros((count, 1, size)), outer])
    run = hlrf if directions is None else pruned_hlrf
    found = run(problem, starts, every, max_iterations, tolerance)
    points = np.nan_to_num(found.point).reshape(count, -1, size)
    gradient = found.gradient.reshape(points.shape)

    lengths = np.linalg.norm(points, axis=0)
    with np.errstate(all="ignore"):
        # The far edge of a band of failure is stationary too, but faces away from the origin.
        facing = side * (points * gradient).sum(axis=0) <= 1e-6 * np.linalg.norm(gradient, axis=0)
    distances = np.where(found.converged.reshape(lengths.shape) & facing, lengths, np.inf)
    converged = distances.min(axis=0) < np.inf
    distances[0, ~converged] = lengths[0, ~converged]
    points, distances, nearest = _distinct(points, distances)

    beta = side * distances[0]
    alpha = _alpha(problem, points[:, 0], beta)
    iterations = found.iterations.reshape(lengths.shape)[nearest, every]
    on_g = np.where(crossed, outer, np.nan)
    return DesignPoints(points, distances, beta, alpha, converged, iterations, found.path, on_g)


def _distinct(points: Array, distances: Array) -> tuple[Array, Array, Index]:
    """Sort by distance, with repeats of a nearer point last; and which start came nearest."""
    # An earlier start wins a tie, so rounding cannot choose between equally near points.
    order = np.argsort(distances + 1e-6 * np.arange(len(distances))[:, None], axis=0)
    points = np.take_along_axis(points, order[None], axis=1)
    distances = np.take_along_axis(distances, order, axis=0)
    for later in range(1, len(distances)):
        gaps = np.linalg.norm(points[:, :later] - points[:, [later]], axis=0)
        distances[later, (gaps < SAME_POINT).any(axis=0)] = np.inf
    kept = np.argsort(np.isinf(distances), axis=0, kind="stable")
    points = np.take_along_axis(points, kept[None], axis=1)
    return points, np.take_along_axis(distances, kept, axis=0), order[0]


def _alpha(problem: Problem, point: Array, beta: Array) -> Array:
    """The unit vector down the gradient of g in the variables' own normal images.

    For independent variables this is u*/β. For correlated ones it is the importance vector: each
    entry still belongs to one variable, whatever the order in which they are listed.
    """
    # u*/β also holds on a kink, where there is no gradient.
    direct = (np.abs(beta) > 0.1) & (problem.mixing is None)
    if direct.all():
        return point / beta + 0.0
    offsets = max(1e-4, problem.difference) * np.eye(len(point))[:, :, None]
    z = problem.correlate(point)[:, None] + np.hstack([-offsets, offsets])
    below, above = np.split(problem.margin_of_images(z, np.arange(problem.size)), 2)
    with np.errstate(all="ignore"):
        alpha = (below - above) / np.linalg.norm(below - above, axis=0)
        return np.nan_to_num(np.where(direct, point / beta, alpha)) + 0.0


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
