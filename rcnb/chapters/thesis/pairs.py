"""Two correlated variables: drawing them, and the scatter of their quotient."""

from typing import Any

import numpy as np

from rcnb import checks
from rcnb.checks import Array
from rcnb.reliability.marginals import as_variable
from rcnb.reliability.nataf import nataf_correlation


def correlated_pairs(
    first: Any, second: Any, correlation: float, samples: int, seed: int = 0
) -> Array:
    """Random draws, of shape (2, samples), of two variables with this correlation, by Nataf."""
    variables = as_variable("first", first), as_variable("second", second)
    normal = nataf_correlation(first, second, correlation)
    rng = np.random.default_rng(checks.whole("seed", seed))
    z, other = rng.standard_normal((2, checks.whole("samples", samples, 1)))
    images = z, normal * z + np.sqrt(1 - normal**2) * other
    return np.array([one.from_normal(image) for one, image in zip(variables, images, strict=True)])


def quotient_scatter(cov_top: Any, cov_bottom: Any, correlation: Any) -> tuple[Array, Array]:
    """The mean of X/Y over the quotient of their means, and the cov of X/Y.

    Taylor approximations for small covs: equations 6-7 to 6-9 of Dezyani's thesis.
    """
    hint = "write 12 % as 0.12"
    top = checks.numbers("cov_top", cov_top, 0, 1, hint=hint)
    bottom = checks.numbers("cov_bottom", cov_bottom, 0, 1, hint=hint)
    shared = checks.numbers("correlation", correlation, -1, 1) * top * bottom
    bias = 1 + bottom**2 - shared
    return bias, np.sqrt(np.maximum(top**2 + bottom**2 - 2 * shared, 0)) / bias
