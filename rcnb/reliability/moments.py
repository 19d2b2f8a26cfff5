"""A function's mean and standard deviation for a batch of cases: linearised, or simulated."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from rcnb.checks import Array, Index
from rcnb.reliability.nataf import correlation_matrix
from rcnb.reliability.problem import Problem
from rcnb.reliability.sampling import block_sizes, chunks

MOMENT_SAMPLES = 4096
REPLICATES = 8  # independent point sets, whose scatter gives the error of the moments
_BLOCK = 1024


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


class Moments(NamedTuple):
    """`mean` and `std` have one value a case; `means` and `stds` one for each replicate too."""

    mean: Array
    std: Array
    means: Array
    stds: Array
    samples: int


def simulate_moments(
    function: Callable[[Array, Index], Array],
    dimension: int,
    size: int,
    samples: int | None,
    seed: int,
    quasi_random: bool = True,
) -> Moments:
    """Moments of `function(z, cases)` for `size` cases, in constant memory.

    z has shape (dimension, samples) and `cases` is a column. The points are scrambled Sobol
    points, or plain random numbers; `samples` is rounded up to a multiple of `REPLICATES`.
    """
    each = -(-(samples or MOMENT_SAMPLES) // REPLICATES)
    every = np.arange(size)
    centre = function(np.zeros((dimension, 1)), every[:, None])  # keeps the squares small
    sums = np.zeros((2, size, REPLICATES))
    for z in _normal_blocks(dimension, each, seed, quasi_random):
        for cases in chunks(every, z.shape[1]):
            deviation = function(z, cases[:, None]) - centre[cases]
            deviation = deviation.reshape(len(cases), REPLICATES, -1)
            sums[:, cases] += deviation.sum(axis=2), (deviation * deviation).sum(axis=2)
    means, squares = sums / each
    mean = means.mean(axis=1)
    std = np.sqrt(np.maximum(squares.mean(axis=1) - mean**2, 0))
    stds = np.sqrt(np.maximum(squares - means**2, 0))
    return Moments(centre[:, 0] + mean, std, centre + means, stds, each * REPLICATES)


def _normal_blocks(dimension: int, each: int, seed: int, quasi_random: bool) -> Iterator[Array]:
    """Blocks of standard normal points, in which each replicate has an equal run."""
    streams = np.random.default_rng(seed).spawn(REPLICATES)
    if not quasi_random:
        for size in block_sizes(each, _BLOCK):
            yield np.hstack([stream.standard_normal((dimension, size)) for stream in streams])
        return
    from scipy.stats import qmc  # takes longer to import than most indices take to compute

    engines = [qmc.Sobol(dimension, rng=stream) for stream in streams]
    for size in block_sizes(each, _BLOCK):
        # SciPy warns of any count that is not a power of 2, so the last block is cut from one.
        uniform = np.array([engine.random(_BLOCK)[:size].T for engine in engines])
        # Half a step up, so that no point is exactly 0.
        yield np.hstack(list(_with_exact_moments(special.ndtri(uniform + 2.0**-31))))


def _with_exact_moments(z: Array) -> Array:
    """Give each set of points zero mean and unit covariance.

    A resistance is nearly linear in them, so this removes most of the error of its moments.
    """
    if z.shape[-1] < 32:
        return z
    z = z - z.mean(axis=-1, keepdims=True)
    return np.linalg.solve(np.linalg.cholesky(z @ z.swapaxes(1, 2) / z.shape[-1]), z)
