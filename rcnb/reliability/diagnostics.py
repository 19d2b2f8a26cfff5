"""Checks of what the approximate methods assume. Each names the cause and the cure."""

import numpy as np
from scipy import special

from rcnb.checks import Array
from rcnb.reliability.adaptive_sampling import PilotSample
from rcnb.reliability.design_points import DesignPoints
from rcnb.reliability.hlrf import MAX_ITERATIONS, TOLERANCE, hlrf
from rcnb.reliability.marginals import FARTHEST
from rcnb.reliability.moments import around_the_means
from rcnb.reliability.nataf import correlation_matrix
from rcnb.reliability.problem import ONLY_CASE, Problem
from rcnb.reliability.scipy_marginals import ScipyMarginal

_TOO_FAR = 1.7  # a factor on pf; every approximation is allowed some error
_TOO_FAR_WITH_CAUSE = 1.25  # when a part of the failure domain is plainly miscounted
_SAME_INDEX = 0.05  # far out, a factor on pf hardly shows in β
_FEWEST_EFFECTIVE = 10
# The rest are in standard deviations.
_SPACING = 1e-4
HARMLESS_NOISE = 5e-9
WORST_NOISE = 5e-5  # above this, no finite difference gives a useful gradient


def design_point_status(
    problem: Problem,
    design: DesignPoints,
    pilot: PilotSample,
    beta: float,
    *,
    second_order: bool = False,
) -> str:
    """Whether FORM's or SORM's `beta` explains the failures that a pilot sample met."""
    estimate = pilot.estimate()
    seen, reach = float(estimate.beta[0]), 2 * float(estimate.beta_error[0])
    cause, allowed = _likely_cause(problem, design, pilot, abs(seen) > abs(beta), second_order)
    if pilot.effective < _FEWEST_EFFECTIVE or not np.isfinite(reach):
        finding = "a pilot sample could not confirm it"
    else:
        closest = np.clip(beta, seen - reach, seen + reach)
        factor = abs(_log_odds(closest) - _log_odds(beta))
        if factor < np.log(allowed) or abs(closest - beta) < _SAME_INDEX:
            return "ok"
        finding = f"a pilot sample gives about {estimate.pf[0]:.2g} (β = {seen:.2f})"
    return f"pf cannot be trusted: {cause}, and {finding}; use importance_sampling"


def mean_value_status(problem: Problem, beta: float) -> str:
    """Whether Cornell's index is plainly off. It costs about as much as one FORM search."""
    try:
        others = {
            "limit_state is far from linear": beta + _shift_of_mean(problem),
            "limit_state is far from linear, or its variables from normal": _local_index(problem),
        }
    except (ValueError, ArithmeticError):  # the method itself needs g near the means only
        return "ok"
    for cause, other in others.items():
        if abs(other - beta) > max(0.75, abs(beta) / 4):
            return (
                f"pf cannot be trusted: {cause}, and allowing for that moves β from {beta:.2f} "
                f"to about {other:.1f}; use form or importance_sampling"
            )
    return "ok"


def noise_at(problem: Problem, point: Array) -> float:
    """Rounding noise in g, as from single precision: its scatter on a short line, over its slope.

    It is NaN if g is undefined or flat there.
    """
    count = len(point)
    places = 20 * _SPACING * np.expm1(np.arange(-16, 17) / 20)  # even steps could hide rounding
    line = np.outer(np.sin(np.arange(1, count + 1)), places)
    axes = 0.05 * np.eye(count)
    g = problem.margin(point[:, None] + np.hstack([axes, -axes, line]), ONLY_CASE)
    with np.errstate(all="ignore"):
        slope = np.linalg.norm(g[:count] - g[count : 2 * count]) / 0.1
        # Fourth differences remove a smooth trend, and their median ignores a kink or a jump.
        scatter = np.median(np.abs(np.diff(g[2 * count :], 4))) / 6
        return float(scatter / slope) if slope > 0 else np.nan


def refuse_false_point(problem: Problem, point: Array) -> None:
    """The search stops short where the arithmetic hides a variable's effect."""
    z, axes = problem.correlate(point), np.eye(len(point))
    centre = problem.margin_of_images(z, ONLY_CASE)
    near, above, below = (
        problem.margin_of_images(z + step * axes, ONLY_CASE) - centre
        for step in (problem.difference, 0.05, -0.05)
    )
    felt = np.abs(above) > 1e-3 * np.nan_to_num(np.abs(above)).max()
    stepped = (near == 0) & (np.sign(above) == -np.sign(below)) & felt
    for (name, variable), image, steps in zip(problem.variables.items(), z, stepped, strict=True):
        if steps:
            raise ValueError(
                f"limit_state changes in steps with {name}, as if rounded, so it has no gradient; "
                "remove the rounding, or use monte_carlo"
            )
        if isinstance(variable, ScipyMarginal) and abs(image[0]) > FARTHEST:
            raise ValueError(
                f"the design point lies over {FARTHEST:g} standard deviations out in {name}, "
                "beyond what its distribution can represent"
            )


def _likely_cause(
    problem: Problem, design: DesignPoints, pilot: PilotSample, overstated: bool, second_order: bool
) -> tuple[str, float]:
    """What would explain a discrepancy, and the factor on pf from which it is worth a warning."""
    beta, distances = float(design.beta[0]), design.distances[:, 0]
    event = "survival" if beta < 0 else "failure"
    method = "Breitung's formula" if second_order else "FORM"
    curved = f"limit_state curves more than {method} allows for"
    if pilot.side * beta < 0:
        return curved, _TOO_FAR
    if overstated:
        depths = np.geomspace(0.03, 3, 24) / max(abs(beta), 1)
        behind = design.points[:, :1, 0] * (1 + depths / max(abs(beta), 1e-9))
        if (np.sign(beta) * problem.margin(behind, ONLY_CASE) > 0).any():
            return f"{event} ends again behind the design point", _TOO_FAR_WITH_CAUSE
        return f"{curved}, or {event} fills only a narrow region", _TOO_FAR
    if (np.linalg.norm(pilot.points, axis=0) < abs(beta) - 0.05).any():
        cause = f"{event} also occurs nearer than the design point, as when limit_state jumps"
        return cause, _TOO_FAR_WITH_CAUSE
    rivals = np.count_nonzero(special.log_ndtr(-distances) > special.log_ndtr(-abs(beta)) - 3)
    if rivals > 1 and not second_order:
        return "there are several design points and FORM counts only one", _TOO_FAR_WITH_CAUSE
    return f"{curved}, or jumps, or has another way to fail", _TOO_FAR


def _log_odds(beta: float) -> float:
    return float(special.log_ndtr(-beta) - special.log_ndtr(beta))


def _local_index(problem: Problem) -> float:
    """FORM's index from the medians alone, or NaN."""
    origin = np.zeros((problem.dimension, 1))
    found = hlrf(problem, origin[:, None], ONLY_CASE, MAX_ITERATIONS // 5, 100 * TOLERANCE)
    index = np.copysign(np.linalg.norm(found.point), problem.margin(origin, ONLY_CASE)[0])
    return float(index) if found.converged[0] else np.nan


@np.errstate(all="ignore")
def _shift_of_mean(problem: Problem) -> float:
    """What curvature adds to the mean of g, over g's standard deviation; NaN if undefined."""
    values, axes = np.linalg.eigh(correlation_matrix(list(problem.variables), problem.correlation))
    margin = around_the_means(problem, 0.5 * axes * np.sqrt(np.maximum(values, 0)))
    below, above = np.split(margin[1:] - margin[0], 2)
    return float(2 * (above + below).sum() / np.linalg.norm(above - below))
