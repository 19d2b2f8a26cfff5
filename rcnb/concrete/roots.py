"""A root between 0 and 1 for each of many samples: secant steps inside a shrinking bracket."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.batches import in_single_precision, sample_count, take

_SECANT_STEPS = 20  # after these, every second step halves the bracket, so the search must end
_ROUGH_STEPS = 10
_MOST_STEPS = 150


class Iterate(NamedTuple):
    """How a trial value did. `miss` is negative below the root, and is judged against `scale`."""

    miss: Array
    scale: Floats
    unsettled: Mask
    result: Array


Attempt = Callable[..., Iterate]


@np.errstate(all="ignore")  # a step that is not finite gives way to halving the bracket
def find_root(
    attempt: Attempt,
    x: Floats,
    inputs: tuple,
    high: Floats = 1.0,
    kink: Floats | None = None,
    narrowest: float = 1e-14,
    steps: int = _MOST_STEPS,
) -> tuple[Array, Array]:
    """The x at which `attempt(x, *inputs)` settles, starting from the given x, and its result.

    No x above `high` is tried. A secant across a kink crawls, so a step stops at a known `kink`.
    Where the miss jumps past zero and never settles, the jump is found to within `narrowest`.
    Given fewer `steps`, a sample that needs more has a result of NaN.

    A settled sample stays where it is, so its digits do not depend on the samples beside it.
    """
    x = np.full(sample_count((x, inputs)), x)
    rows, roots, results = np.arange(len(x)), np.empty(len(x)), np.empty(len(x))
    low, high = np.zeros_like(x), np.full_like(x, high)
    x = last_x = last_miss = np.minimum(x, high)
    for step in range(steps):
        miss, scale, going, result = attempt(x, *inputs)
        if step >= _ROUGH_STEPS:  # rounding may keep the last digits from settling
            going &= high - low > narrowest
        left = np.count_nonzero(going)

        # Setting the settled samples aside costs time too, so wait for many, or for stragglers.
        ended = left == 0 or step == steps - 1
        if ended or (left < 0.5 * len(rows) and (len(rows) > 1000 or step >= _ROUGH_STEPS)):
            places = rows if len(rows) < len(roots) else slice(None)
            roots[places], results[places] = x, result
            if ended:
                break
            state = inputs, rows, x, miss, scale, last_x, last_miss, low, high, going, kink
            inputs, rows, x, miss, scale, last_x, last_miss, low, high, going, kink = take(
                state, np.flatnonzero(going)
            )

        # Here and below, a mask of 0 and 1 stands in for `np.where`, which is ten times slower.
        below = (miss < 0).astype(x.dtype)  # there x is the new low, and elsewhere the new high
        low, high = np.maximum(low, x * below), np.minimum(high, x + below)
        if step == 0:
            new = x - 0.3 * miss / np.sqrt(scale * scale + miss * miss)
        elif step < _SECANT_STEPS or step % 2:
            new = x - miss * (x - last_x) / (miss - last_miss)
        else:
            new = (low + high) / 2
        if len(outside := (going & ~((new > low) & (new < high))).nonzero()[0]):
            new[outside] = (low[outside] + high[outside]) / 2
        if kink is not None:
            np.copyto(new, kink, where=(x - kink) * (new - kink) < 0)
        last_x, last_miss = x, miss
        # A settled sample's step may be 0/0, which no mask would clear.
        x = new if left == len(rows) else x * ~going + going * np.fmin(np.fmax(new, low), high)
    if left and steps == _MOST_STEPS:
        raise ArithmeticError("the search for a strength did not converge")
    results[rows[going]] = np.nan
    return roots, results


def find_rough_root(
    attempt: Attempt, x: Floats, inputs: tuple, high: Floats = 1.0, kink: Floats | None = None
) -> tuple[Array, Array]:
    """`find_root` for an `attempt` that settles for six digits.

    A few steps in single precision settle nearly every sample, and `find_root` takes the rest.
    """
    single = in_single_precision((np.atleast_1d(x), inputs, high))
    roots, results = find_root(attempt, *single, steps=_ROUGH_STEPS)
    if len(again := np.flatnonzero(~np.isfinite(results))):
        roots[again], results[again] = find_root(attempt, *take((x, inputs, high, kink), again))
    return roots, results
