"""Halving the work of HL-RF from many starts, by giving up the searches that can add nothing."""

import numpy as np

from rcnb.checks import Array, Index, Mask
from rcnb.reliability.hlrf import REVIEW, TOLERANCE, Search, hlrf, norm
from rcnb.reliability.problem import Problem

SAME_POINT = 0.3  # standard deviations
_NEGLIGIBLE = 20.0  # added to β², this makes a point e¹⁰ times less likely


def pruned_hlrf(
    problem: Problem, starts: Array, cases: Index, max_iterations: int, tolerance: float
) -> Search:
    """`hlrf`, without the searches that are heading for the same point as another.

    With a `tolerance` looser than usual, for points that only centre a sample, those that stay too
    far out to matter are given up too.
    """
    shape, rough = starts.shape[1:], tolerance > TOLERANCE
    # Two design points may lie close on either side of a kink, and an exact index needs the nearer.
    same_point = SAME_POINT if rough else SAME_POINT / 3
    earlier_radius = np.full(np.prod(shape), np.inf)

    def prune(found: Search, running: Index, step: Array) -> Mask:
        needless = _follows_another(found, running, step, len(cases), same_point)
        if rough and found.iterations.max() % REVIEW == 0:
            u = found.point[:, running]
            progress, earlier_radius[running] = np.abs(norm(u) - earlier_radius[running]), norm(u)
            nearest_hope = np.maximum(np.minimum(norm(u), norm(u + step)) - 3 * progress, 0)
            to_beat = _nearest(found, shape)[running % len(cases)]
            needless |= nearest_hope**2 >= to_beat**2 + _NEGLIGIBLE
        return needless

    found = hlrf(problem, starts, cases, max_iterations, tolerance, prune)

    # On a sharp corner only some starts converge. If one that was kept did not, and might have
    # been the nearest, its case is searched again from every start.
    nearest, radii = _nearest(found, shape), np.nan_to_num(norm(found.point)).reshape(shape)
    stuck = ((found.iterations == max_iterations) & ~found.converged).reshape(shape)
    doubtful = np.isinf(nearest) | (stuck & (radii < nearest + 1)).any(axis=0)
    if doubtful.any():
        again = hlrf(problem, starts[:, :, doubtful], cases[doubtful], max_iterations, tolerance)
        for name in ("point", "gradient", "converged", "iterations"):
            getattr(found, name)[..., np.tile(doubtful, shape[0])] = getattr(again, name)
    return found


def _nearest(found: Search, shape: tuple[int, ...]) -> Array:
    """For each case, the distance of the nearest point at which a search has converged."""
    return np.where(found.converged, norm(found.point), np.inf).reshape(shape).min(axis=0)


def _follows_another(found: Search, running: Index, step: Array, cases: int, near: float) -> Mask:
    """Which running searches are heading for the same place as an earlier start of their case."""
    targets = np.where(found.converged, found.point, np.nan)
    targets[:, running] = found.point[:, running] + step
    start, case = np.divmod(running, cases)
    gaps = targets.reshape(len(targets), -1, cases)[:, :, case] - targets[:, None, running]
    earlier = np.arange(gaps.shape[1])[:, None] < start
    return (earlier & ((gaps * gaps).sum(axis=0) < near**2)).any(axis=0)
