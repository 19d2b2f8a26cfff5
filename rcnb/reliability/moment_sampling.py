"""The mean and standard deviation of a function of standard normals, for a batch of cases."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from rcnb.checks import Array, Index
from rcnb.reliability.sampling import block_sizes, chunks

MOMENT_SAMPLES = 4096
REPLICATES = 8  # independent point sets, whose scatter gives the error of the moments
_BLOCK = 1024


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
