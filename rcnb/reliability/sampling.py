"""Monte Carlo and importance sampling (Melchers, 1999), for a batch of cases.

Samples are drawn in blocks, so that memory stays constant. All cases use the same random numbers,
so that none depends on its neighbours.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from rcnb import checks
from rcnb.checks import Array, Floats, Index, Mask
from rcnb.reliability.design_points import DesignPoints
from rcnb.reliability.estimates import TARGET_ERROR, Estimate, Tally, counted
from rcnb.reliability.problem import Problem

MONTE_CARLO_SAMPLES = 1_000_000
BLOCK = 4096  # importance samples between two looks at the error
_MOST_SAMPLES = 2**19  # while trying to reach a target error
_CHUNK = 16384  # values at a time: few enough to stay in the processor's cache
_COVERED = 2.0  # standard deviations from a centre that its samples reach well


def count_failures(problem: Problem, cases: Index, samples: int, seed: int) -> Estimate:
    """Plain Monte Carlo: draw the variables as they come, and count the samples with g < 0."""
    rng = np.random.default_rng(seed)
    failures = np.zeros(len(cases), np.intp)
    for size in block_sizes(samples, _CHUNK):
        u = rng.standard_normal((problem.dimension, 1, size))
        for rows in chunks(np.arange(len(cases)), size):
            shared = np.broadcast_to(u, (len(u), len(rows), size))
            failures[rows] += _fails(problem, shared, cases[rows]).sum(axis=1)
    return counted(failures, samples)


def sample_design_points(
    problem: Problem,
    design: DesignPoints,
    cases: Index,
    samples: int | None,
    seed: int,
    target_error: Floats = TARGET_ERROR,
) -> Estimate:
    """Importance sampling: draw around the design points, where about half the samples fail.

    Each failure counts with the weight φ(u)/h(u), the true density over the one that it was drawn
    from, and pf is the mean of that over all samples. Where the medians already fail, survival is
    the rare event, and is estimated instead. With `samples=None` each case goes on until its β
    has a standard error of `target_error`.
    """
    rng = np.random.default_rng(seed)
    centres, proportions = sampling_centres(design, cases)
    survival = design.beta[cases] < 0
    tally = Tally.empty(design.beta[cases] ** 2 / 2)
    running = np.arange(len(cases))
    for size in block_sizes(samples):
        noise, lots = rng.standard_normal((problem.dimension, 1, size)), rng.random(size)
        for rows in chunks(running, size):
            used = np.count_nonzero(proportions[:, rows].any(axis=1))
            mixture = centres[:, :used, rows], proportions[:used, rows]
            u = draw_around(*mixture, noise, lots)
            rare = _fails(problem, u, cases[rows]) != survival[rows, None]
            tally.add(rows, rare * importance_weights(*mixture, u, tally.shift[rows]), size)
        if samples is None:
            running = running[~tally.settled(target_error)[running]]
        if not len(running):
            break
    return tally.estimate(np.where(survival, -1, 1), samples is None, target_error)


def sampling_centres(design: DesignPoints, cases: Index) -> tuple[Array, Array]:
    """The centres (variables, centres, cases) of the sampling density, and their mixture weights.

    A likelier design point draws more of the samples. A failure mode can hold much probability
    without a design point of its own, and a sample that strayed there would carry a huge weight,
    so a start on the limit state that is far from every design point is a centre too.
    """
    points, distances = design.points[:, :, cases], design.distances[:, cases]
    crossings = design.crossings[:, :, cases]
    gaps = np.linalg.norm(crossings[:, None] - points[:, :, None], axis=0)
    apart = ((gaps > _COVERED) | np.isinf(distances[:, None])).all(axis=0)
    centres = np.hstack([points, np.nan_to_num(crossings)])
    distances = np.vstack([distances, np.where(apart, np.linalg.norm(crossings, axis=0), np.inf)])
    log_pf = special.log_ndtr(-distances)
    likelihood = np.exp(np.minimum(log_pf - log_pf[0], 0))
    proportions = np.where(likelihood > 1e-4, likelihood**0.6, 0)
    unused_last = np.argsort(proportions == 0, axis=0, kind="stable")
    proportions = np.take_along_axis(proportions / proportions.sum(axis=0), unused_last, axis=0)
    return np.take_along_axis(centres, unused_last[None], axis=1), proportions


def draw_around(centres: Array, proportions: Array, noise: Array, lots: Array) -> Array:
    """Samples (variables, cases, samples): normal `noise` about centres picked by `lots`."""
    u = centres[:, 0, :, None] + noise
    edges = proportions.cumsum(axis=0)
    for other in range(1, len(proportions)):
        moves_on = (lots >= edges[other - 1, :, None]) & (proportions[other, :, None] > 0)
        u += (centres[:, other] - centres[:, other - 1])[:, :, None] * moves_on
    return u


def importance_weights(centres: Array, proportions: Array, u: Array, shift: Array) -> Array:
    """φ(u)/h(u) × e^shift, where h = Σ p φ(u − c). Each term over φ(u) is p exp(c·u − |c|²/2)."""
    offsets = (centres * centres).sum(axis=0) / 2 + shift
    exponents = np.einsum("vmc,vcs->mcs", centres, u) - offsets[:, :, None]
    return 1 / (proportions[:, :, None] * np.exp(exponents.clip(-300, 300))).sum(axis=0)


def checked_draws(samples: int | None, seed: int) -> tuple[int | None, int]:
    """`samples` and `seed` as whole numbers."""
    count = None if samples is None else checks.whole("samples", samples, 16, checks.MOST_DRAWN)
    return count, checks.whole("seed", seed)


def block_sizes(samples: int | None, block: int = BLOCK) -> Iterator[int]:
    """How many to draw at a time: in all `samples`, or the most that a target error may take."""
    total = samples or _MOST_SAMPLES
    return (min(block, total - start) for start in range(0, total, block))


def chunks(cases: Index, samples: int) -> list[Index]:
    """Runs of cases whose samples together fit the processor's cache."""
    size = max(1, _CHUNK // samples)
    return [cases[start : start + size] for start in range(0, len(cases), size)]


def refuse_undefined(problem: Problem, u: Array, cases: Index, undefined: Mask) -> None:
    """Name the first sample, of shape (variables, cases, samples), at which g is `undefined`."""
    if undefined.any():
        case, sample = np.argwhere(undefined)[0]
        values = problem.values(problem.correlate(u[:, case, sample]), cases[case])
        where = ", ".join(f"{name} = {value:g}" for name, value in values.items())
        raise ValueError(f"limit_state is undefined at the sample {where}; say if that is failure")


def _fails(problem: Problem, u: Array, cases: Index) -> Mask:
    margin = problem.margin(u, cases[:, None])
    refuse_undefined(problem, u, cases, np.isnan(margin))
    return margin < 0
