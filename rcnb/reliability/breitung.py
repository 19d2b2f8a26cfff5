"""Breitung's second-order correction at a design point."""

import numpy as np
from scipy import special

from rcnb.checks import Array
from rcnb.reliability.problem import ONLY_CASE, Problem

_STEP = 0.01  # standard deviations


def principal_curvatures(problem: Problem, point: Array) -> Array:
    """Curvatures of g = 0 at `point`, positive where the surface bends into the failure side."""
    coarse, fine = (_hessian(problem, point, step) for step in (2 * _STEP, _STEP))
    if not np.allclose(np.linalg.eigvalsh(fine), np.linalg.eigvalsh(coarse), rtol=0.1, atol=0.005):
        # With shorter steps the estimates close in on a smooth surface, and run away on a kink.
        change = np.linalg.norm(fine - coarse)
        coarse, fine = fine, _hessian(problem, point, _STEP / 2)
        if np.linalg.norm(fine - coarse) > 0.6 * change:
            raise ValueError(
                "limit_state has a kink at a design point, where SORM has no curvature to work "
                "with; use importance_sampling"
            )
    curvatures = np.linalg.eigvalsh((4 * fine - coarse) / 3)  # extrapolated to a step of zero
    return np.where(np.abs(curvatures) < 1e-6, 0.0, curvatures)


def _hessian(problem: Problem, point: Array, step: float) -> Array:
    """Second derivatives of g in the tangent plane, over the length of its gradient."""
    axes = _STEP / 10 * np.eye(len(point))  # the same for every step, and so are the tangents
    centre = point[:, None]
    above, below = (problem.margin(centre + way * axes, ONLY_CASE) for way in (1, -1))
    gradient = (above - below) / (2 * axes[0, 0])
    tangents = step * np.linalg.svd(np.nan_to_num(gradient)[None])[2][1:].T
    if not tangents.size:
        return np.empty((0, 0))
    first, second = tangents[:, :, None], tangents[:, None, :]
    hessian = sum(
        one * other * problem.margin(centre[:, :, None] + one * first + other * second, ONLY_CASE)
        for one in (1, -1)
        for other in (1, -1)
    ) / (4 * step**2 * np.linalg.norm(gradient))
    if not np.isfinite(hessian).all():
        raise ValueError("limit_state must be finite around its design point for SORM")
    return hessian


def breitung(beta: float, curvatures: Array) -> float | None:
    """ln of Φ(−|β|) ∏ (1 + βκ)^−½, the probability beyond the surface; None if it has none."""
    factors = 1 + beta * curvatures
    if (factors < 0.02).any():  # the surface wraps round the origin and the formula blows up
        return None
    return float(special.log_ndtr(-abs(beta)) - np.log(factors).sum() / 2)
