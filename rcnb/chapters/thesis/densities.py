"""Densities of single variables, and the normal that stands in for one at a point."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rcnb import checks
from rcnb.checks import Array
from rcnb.reliability.marginals import as_variable, gumbel_parameters
from rcnb.reliability.scipy_marginals import ScipyMarginal


def as_scipy(variable: Any) -> Any:
    """A variable such as `rcnb.gumbel(5, 0.2)` as a frozen scipy one, with `pdf` and `cdf`."""
    from scipy import stats  # slow to import

    known = as_variable("variable", variable)
    if isinstance(known, ScipyMarginal):
        return known.frozen
    hint = "a constant has no density"
    mean, std = known.mean, checks.number("standard deviation", known.std, above=0, hint=hint)
    if known.family == "normal":
        return stats.norm(mean, std)
    if known.family == "lognormal":
        return stats.lognorm(np.sqrt(np.log1p((std / mean) ** 2)), scale=known.from_normal(0.0))
    if known.family == "gumbel":
        return stats.gumbel_r(*gumbel_parameters(mean, std))
    return stats.gamma((mean / std) ** 2, scale=std**2 / mean)


def equivalent_normal(variable: Any, x: ArrayLike) -> tuple[Array, Array]:
    """Mean and standard deviation of the normal with the variable's own F(x) and f(x).

    Rackwitz and Fiessler's rule; equations 2-57 and 2-58 of the thesis.
    """
    frozen, points = as_scipy(variable), checks.numbers("x", x)
    below, above, density = frozen.cdf(points), frozen.sf(points), frozen.pdf(points)
    outside = (np.minimum(below, above) <= 0) | (density <= 0)
    if outside.any():
        raise ValueError(
            f"x must be a value that the variable can take, not {points[outside][0]:g}"
        )
    score = np.where(below < above, special.ndtri(below), -special.ndtri(above))
    std = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi) / density
    return points - score * std, std
