"""The mean-value (Cornell) index for a batch of cases."""

import numpy as np

from rcnb.checks import Array
from rcnb.reliability.nataf import correlation_matrix
from rcnb.reliability.problem import Problem


def cornell_index(problem: Problem) -> tuple[Array, Array]:
    """β = mean over standard deviation of g, linearised at the means; and the unit gradient."""
    for name, variable in problem.variables.items():
        if not np.isfinite(variable.mean + variable.std).all():
            raise ValueError(f"variable {name} must have a finite mean and standard deviation")
    margin = around_the_means(problem, 1e-4 * np.eye(problem.dimension))
    if not np.isfinite(margin).all():
        raise ValueError("limit_state must be finite at and around the means")
    below, above = np.split(margin[1:], 2)
    descent = (below - above) / 2e-4
    correlations = correlation_matrix(list(problem.variables), problem.correlation)
    variance = (descent * (correlations @ descent)).sum(axis=0)
    if not (variance > 1e-18 * (descent**2).sum(axis=0)).all():
        raise ValueError("limit_state does not vary at the means, so it has no mean-value index")
    return margin[0] / np.sqrt(variance), descent / np.linalg.norm(descent, axis=0)


@np.errstate(all="ignore")
def around_the_means(problem: Problem, steps: Array) -> Array:
    """g for each case: at the means, then a step below them for each column of `steps`, then above.

    The steps are in standard deviations.
    """
    offsets = np.hstack([np.zeros((len(steps), 1)), -steps, steps])[:, :, None]
    pairs = zip(problem.variables.items(), np.tile(offsets, problem.size), strict=True)
    values = {name: one.mean + one.std * offset for (name, one), offset in pairs}
    return problem.limit_state(values, np.arange(problem.size))
