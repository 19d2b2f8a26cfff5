"""The solvers' speed tricks for arrays of samples. None makes a sample depend on another.

Inputs are arrays, plain numbers, and tuples of these to any depth. A plain number stands for
every sample, and is quicker to work with than an array. Anything else is passed on untouched.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from rcnb.checks import Array, Floats, Index, Mask

_Inputs = TypeVar("_Inputs")

# Once glibc has seen a block this large freed, it stops handing the working arrays back to the
# system after every step. Without this line, page faults nearly double the time.
np.empty(16 * 2**20, np.uint8)


def in_chunks(
    solve: Callable[..., Sequence[Floats | Mask]], inputs: tuple[object, ...], chunk: int = 32768
) -> list[Array]:
    """The results of `solve(*inputs)`, in the shape that the inputs broadcast to.

    `solve` gets `chunk` samples at a time along one axis, so that its working arrays stay in the
    processor's cache and take the same memory however many samples there are.
    """
    shape = _shape(inputs)

    def flat(array: Array) -> Floats:
        if array.size == 1 or (array.size and _all_equal(array)):
            return array.item(0)
        return (array if array.shape == shape else np.full(shape, array)).ravel()

    inputs, size = _each_array(flat, inputs), math.prod(shape)
    results: list[Array] = []
    for start in range(0, max(size, 1), chunk):
        part = slice(start, start + chunk)
        found = solve(*(inputs if size <= chunk else take(inputs, part)))
        results = results or [np.empty(size, np.result_type(values)) for values in found]
        for result, values in zip(results, found, strict=True):
            result[part] = values
    return [result.reshape(shape) for result in results]


def sample_count(inputs: object) -> int:
    """The number of samples in flat inputs; 1 if they are all plain numbers."""
    return math.prod(_shape(inputs))


def take(inputs: _Inputs, rows: Index | Mask | slice) -> _Inputs:
    """Some of the samples of flat inputs."""
    return _each_array(lambda array: array[rows] if array.ndim else array, inputs)


def in_single_precision(inputs: _Inputs) -> _Inputs:
    """Inputs on which arithmetic has seven digits, and takes half the time."""
    return _each_array(lambda one: one.astype(np.float32) if one.ndim else float(one), inputs)


def _shape(inputs: object) -> tuple[int, ...]:
    shapes: set[tuple[int, ...]] = set()
    _each_array(lambda array: shapes.add(array.shape), inputs)
    return np.broadcast_shapes(*shapes)


def _all_equal(array: Array) -> bool:
    return array.item(0) == array.item(-1) and bool((array == array.item(0)).all())


def _each_array(change: Callable[[Any], object], value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.floating)):
        return change(value)
    if isinstance(value, tuple):
        return tuple.__new__(type(value), [_each_array(change, item) for item in value])
    return value
