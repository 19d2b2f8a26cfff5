"""A limit state with its random variables, for one case or for many at once."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from rcnb.checks import Array, Index
from rcnb.reliability.marginals import Variable, as_variable
from rcnb.reliability.nataf import Correlation, normal_mixing

Values = dict[str, Array]
LimitState = Callable[..., ArrayLike]  # a user's function, which takes the variables by name
Variables = Mapping[str, object]  # numbers or distributions, which `as_variable` checks
ONLY_CASE = np.zeros(1, np.intp)


@dataclass(frozen=True)
class Problem:
    """`size` cases of one limit state, which fails below zero.

    `limit_state(values, cases)` gets each variable's values, and the number of the case that each
    value belongs to as an integer array that broadcasts against them. A point in standard normal
    space has the variables along its first axis.
    """

    limit_state: Callable[[Values, Index], Array]
    variables: Mapping[str, Variable]
    size: int = 1
    correlation: Correlation | None = None
    difference: float = 1e-6  # the step of a gradient, in standard deviations

    @property
    def dimension(self) -> int:
        return len(self.variables)

    @cached_property
    def mixing(self) -> Array | None:
        """Nataf's matrix, or None for independent variables."""
        if self.correlation is None:
            return None
        matrix = normal_mixing(self.variables, self.correlation)
        return None if np.array_equal(matrix, np.eye(self.dimension)) else matrix

    def correlate(self, u: Array) -> Array:
        """The variables' normal images at the independent standard normal points `u`."""
        return u if self.mixing is None else np.tensordot(self.mixing, u, 1)

    def values(self, z: Array, cases: Index) -> Values:
        """The variables themselves, from their normal images."""
        pairs = zip(self.variables.items(), z, strict=True)
        return {name: variable.of(cases).from_normal(row) for (name, variable), row in pairs}

    def margin_of_images(self, z: Array, cases: Index) -> Array:
        # A search may step to where g is undefined; each method deals with the NaN itself.
        with np.errstate(all="ignore"):
            return self.limit_state(self.values(z, cases), cases)

    def margin(self, u: Array, cases: Index) -> Array:
        """The limit state at the independent standard normal points `u`."""
        return self.margin_of_images(self.correlate(u), cases)


def single_problem(
    limit_state: LimitState, variables: Variables, correlation: Correlation | None
) -> Problem:
    """A checked `Problem` from a user's function, which takes the variables by name."""
    if not isinstance(variables, Mapping) or not variables:
        raise ValueError(f"variables must map each name to a distribution, not {variables!r}")
    try:
        inspect.signature(limit_state).bind(**variables)
    except TypeError as error:
        names = ", ".join(map(str, variables))
        raise ValueError(f"limit_state must be a function of {names}: {error}") from None

    def on_arrays(values: Values, cases: Index) -> Array:
        shape = next(iter(values.values())).shape
        flat = {name: value.ravel() for name, value in values.items()}
        try:
            margin = np.asarray(limit_state(**flat))
        except (TypeError, ValueError) as error:
            raise ValueError(f"limit_state must work on whole NumPy arrays: {error}") from error
        if margin.dtype.kind not in "iuf" or margin.shape != (np.prod(shape),):
            raise ValueError(
                "limit_state must return one real number for each sample, "
                f"not {margin.dtype} of shape {margin.shape} for {np.prod(shape)} samples"
            )
        return margin.astype(float).reshape(shape)

    checked = {name: as_variable(name, value) for name, value in variables.items()}
    return Problem(on_arrays, checked, 1, correlation)
