"""HL-RF: the search of Hasofer, Lind, Rackwitz and Fiessler for the design point.

The design point is the point of g = 0 nearest the origin in standard normal space, and its
distance is the index of Hasofer and Lind (1974). Notebooks 01 and 20 work the search by hand.
Here many searches run side by side: variables lie along an array's first axis, and searches along
its last.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Index, Mask
from rcnb.reliability.problem import Problem

MAX_ITERATIONS = 100
TOLERANCE = 1e-4  # on the length of a step, in standard deviations
REVIEW = 4  # iterations between two looks at a search's progress
_LONGEST_STEP = 6.0  # standard deviations
_PLAIN_STEPS = 3  # before the curvature is estimated
_FRACTIONS = 0.5 ** np.array([0, 1, 2, 3, 4, 6, 8, 11, 14])  # of a step
_FEW_VALUES = 1200


class Iterate(NamedTuple):
    """A point u of standard normal space, with the limit state's value and gradient there."""

    u: Array
    g: Array
    gradient: Array

    def of(self, searches: Index | Mask) -> "Iterate":
        return Iterate(*(part[..., searches] for part in self))


@dataclass(frozen=True)
class Search:
    """Where each search has got to. `path` holds every point of the first one."""

    point: Array
    gradient: Array
    converged: Mask
    iterations: Index
    path: list[Array]


# Given the searches so far, those that still run and their next steps: which to give up.
Pruning = Callable[[Search, Index, Array], Mask]


@np.errstate(all="ignore")  # a search that meets a flat or undefined g ends unconverged
def hlrf(
    problem: Problem,
    starts: Array,
    cases: Index,
    max_iterations: int = MAX_ITERATIONS,
    tolerance: float = TOLERANCE,
    prune: Pruning | None = None,
) -> Search:
    """Search for a design point from each of `starts`, of shape (variables, starts, cases).

    Each iteration replaces the limit state by its tangent plane, steps to that plane's nearest
    point, and shortens the step if it overshoots. A search ends when its step vanishes.
    """
    point = starts.reshape(len(starts), -1).astype(float)
    cases = np.tile(cases, starts.shape[1])
    running = np.arange(len(cases))
    here = linearise(problem, point.copy(), cases)
    inverse_hessian = np.tile(np.eye(len(point))[:, :, None], len(running))
    found = Search(point, here.gradient.copy(), running < 0, 0 * running, [point[:, 0].copy()])
    earlier_radius = np.full(len(running), np.inf)

    for iteration in range(1, max_iterations + 1):
        step, multiplier = hlrf_step(here, inverse_hessian)
        length, radius = norm(step), norm(here.u)
        done = length < tolerance
        found.point[:, running[done]] += step[:, done]
        if iteration % REVIEW == 0:
            done |= _rests_on_a_kink(here, earlier_radius[running], tolerance)
            earlier_radius[running] = radius
        found.converged[running], found.iterations[running] = done, iteration

        step *= np.minimum(1, np.maximum(_LONGEST_STEP, radius) / length)
        going = np.flatnonzero(np.isfinite(length) & ~done)
        if prune:
            going = going[~prune(found, running[going], step[:, going])]
        if not len(going):
            break
        running, here, step, multiplier = (
            running[going],
            here.of(going),
            step[:, going],
            multiplier[going],
        )

        there, gradient_ahead = line_search(problem, here, step, multiplier, cases[running])
        inverse_hessian = inverse_hessian[:, :, going]
        if iteration > _PLAIN_STEPS:
            change = step + multiplier * (gradient_ahead - here.gradient)
            inverse_hessian = bfgs_update(inverse_hessian, step, change)
        here = there
        found.point[:, running], found.gradient[:, running] = here.u, here.gradient
        if running[0] == 0:
            found.path.append(found.point[:, 0].copy())
    return found


def linearise(problem: Problem, u: Array, cases: Index) -> Iterate:
    """g at u and its forward-difference gradient, from one call of the limit state."""
    difference = problem.difference * np.maximum(1, np.abs(u))
    points, each = np.repeat(u[:, None], len(u) + 1, axis=1), np.arange(len(u))
    points[each, each + 1] += difference
    g = problem.margin(points, cases)
    return Iterate(u, g[0], (g[1:] - g[0]) / difference)


def hlrf_step(here: Iterate, inverse_hessian: Array) -> tuple[Array, Array]:
    """The step to the nearest point of the tangent plane, and its Lagrange multiplier λ.

    With the unit matrix for `inverse_hessian` this is the textbook's rule (Melchers, 1999):
    u + step = −λ ∇g, where λ = (g − ∇g·u) / |∇g|².
    """
    inward, normal = _times(inverse_hessian, here.u), _times(inverse_hessian, here.gradient)
    multiplier = (here.g - _dot(here.gradient, inward)) / _dot(here.gradient, normal)
    return -inward - multiplier * normal, multiplier


def line_search(
    problem: Problem, here: Iterate, step: Array, multiplier: Array, cases: Index
) -> tuple[Iterate, Array]:
    """The next iterate, and the gradient at the end of the whole step.

    The whole step is taken if it lowers the merit ½|u|² + c|g|, which is least at the design
    point, and otherwise the fraction of it that does best. Without this, HL-RF can cycle for ever.
    """
    penalty = 2 * np.maximum(np.abs(multiplier), norm(here.u) / norm(here.gradient))

    def merit(u: Array, g: Array, c: Array) -> Array:
        return np.fmin(_dot(u, u) / 2 + c * np.abs(g), np.inf)  # infinite where g is undefined

    points = here.u[:, None] + _FRACTIONS[:, None] * step[:, None]
    # For a few searches, trying every fraction at once costs less than a second call of g.
    all_at_once = points.size <= _FEW_VALUES
    tried = linearise(problem, points if all_at_once else points[:, :1], cases)
    there = Iterate(*(part[..., 0, :].copy() for part in tried))
    lower = merit(there.u, there.g, penalty) < merit(here.u, here.g, penalty)
    overshot = np.flatnonzero(~(lower & (norm(there.gradient) > 0)))
    if len(overshot):
        points, each = points[..., overshot], np.arange(len(overshot))
        g = tried.g[:, overshot] if all_at_once else problem.margin(points, cases[overshot])
        best = 1 + merit(points, g, penalty[overshot])[1:].argmin(axis=0)
        if all_at_once:
            shorter = Iterate(*(part[..., best, overshot] for part in tried))
        else:
            shorter = linearise(problem, points[:, best, each], cases[overshot])
        for part, chosen in zip(there, shorter, strict=True):
            part[..., overshot] = chosen
    return there, tried.gradient[:, 0]


def bfgs_update(inverse_hessian: Array, step: Array, change: Array) -> Array:
    """The BFGS estimate of the Lagrangian's inverse Hessian, after `step` changed its gradient.

    Plain HL-RF crawls on a curved surface, and zigzags across a kink such as a bar starting to
    yield. This estimate bends the next step. It is kept as it was if the curvature is not positive.
    """
    curvature = _dot(step, change)
    image = _times(inverse_hessian, change)
    along_step = (1 + _dot(change, image) / curvature) * step[:, None] * step
    update = (along_step - image[:, None] * step - step[:, None] * image) / curvature
    usable = (curvature > 0.02 * _dot(step, step)) & np.isfinite(update).all(axis=(0, 1))
    return np.where(usable, inverse_hessian + update, inverse_hessian)


def norm(vectors: Array) -> Array:
    """The length of each vector, whose parts lie along the first axis."""
    return np.sqrt(_dot(vectors, vectors))


def _rests_on_a_kink(here: Iterate, earlier_radius: Array, tolerance: float) -> Mask:
    """On a kink the step never vanishes, but the point stays on g = 0 and comes no nearer."""
    radius, near = norm(here.u), max(TOLERANCE, tolerance / 10)
    on_surface = np.abs(here.g) < 10 * near * norm(here.gradient)
    return on_surface & (np.abs(radius - earlier_radius) < 2 * near * radius)


def _times(matrices: Array, vectors: Array) -> Array:
    return _dot(matrices, vectors[:, None])  # the matrices are symmetric


def _dot(first: Array, second: Array) -> Array:
    # Summed in a fixed order, so that a case's digits do not depend on the size of its batch.
    return reduce(np.add, first * second)
