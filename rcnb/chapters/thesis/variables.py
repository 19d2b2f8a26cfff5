"""Random variables for the chapters' examples: densities, equivalent normals, correlated pairs."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats
from scipy.stats.distributions import rv_frozen

from rcnb import checks
from rcnb.checks import Array, Floats
from rcnb.reliability.marginals import Marginal, as_variable, gumbel_parameters
from rcnb.reliability.nataf import nataf_correlation
from rcnb.reliability.scipy_marginals import ScipyMarginal

Distribution: TypeAlias = Marginal | rv_frozen  # such as rcnb.gumbel(5, 0.2) or stats.norm(5, 1)


def as_scipy(variable: Distribution) -> rv_frozen:
    """A variable such as `rcnb.gumbel(5, 0.2)` as a frozen scipy one, with `pdf` and `cdf`."""
    known = as_variable("variable", variable)
    if isinstance(known, ScipyMarginal):
        return known.frozen
    if not isinstance(known, Marginal):
        raise ValueError("a predictive strength has no SciPy form; fit it without that option")
    hint = "a constant has no density"
    mean, std = known.mean, checks.number("standard deviation", known.std, above=0, hint=hint)
    if known.family == "normal":
        return stats.norm(mean, std)
    if known.family == "lognormal":
        return stats.lognorm(np.sqrt(np.log1p((std / mean) ** 2)), scale=known.from_normal(0.0))
    if known.family == "gumbel":
        return stats.gumbel_r(*gumbel_parameters(mean, std))
    return stats.gamma((mean / std) ** 2, scale=std**2 / mean)


def equivalent_normal(variable: Distribution, x: ArrayLike) -> tuple[Array, Array]:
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


def correlated_pairs(
    first: Distribution, second: Distribution, correlation: float, samples: int, seed: int = 0
) -> Array:
    """Random draws, of shape (2, samples), of two variables with this correlation, by Nataf."""
    variables = as_variable("first", first), as_variable("second", second)
    normal = nataf_correlation(first, second, correlation)
    rng = np.random.default_rng(checks.whole("seed", seed))
    z, other = rng.standard_normal((2, checks.whole("samples", samples, 1, checks.MOST_KEPT)))
    normals = z, normal * z + np.sqrt(1 - normal**2) * other
    return np.array([one.from_normal(u) for one, u in zip(variables, normals, strict=True)])


def quotient_scatter(
    cov_top: Floats, cov_bottom: Floats, correlation: Floats
) -> tuple[Array, Array]:
    """The mean of X/Y over the quotient of their means, and the cov of X/Y.

    Taylor approximations for small covs: equations 6-7 to 6-9 of Dezyani's thesis.
    """
    hint = "write 12 % as 0.12"
    top = checks.numbers("cov_top", cov_top, 0, 1, hint=hint)
    bottom = checks.numbers("cov_bottom", cov_bottom, 0, 1, hint=hint)
    shared = checks.numbers("correlation", correlation, -1, 1) * top * bottom
    bias = 1 + bottom**2 - shared
    return bias, np.sqrt(np.maximum(top**2 + bottom**2 - 2 * shared, 0)) / bias
