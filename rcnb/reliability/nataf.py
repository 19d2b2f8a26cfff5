"""The Nataf model: the correlation of normal images that gives variables their own correlation."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from rcnb import checks
from rcnb.checks import Array
from rcnb.reliability.marginals import Variable, as_variable

Correlation = Mapping[tuple[str, str], float]
_TERMS = 120
_ROUNDING = 1e-9


def nataf_correlation(first: object, second: object, correlation: float) -> float:
    """The correlation that two standard normal images need for the variables to have `correlation`.

    Solves Nataf's double integral as a power series in that correlation (Mehler's formula).
    The model is that of Der Kiureghian and Liu (1986).

    Parameters
    ----------
    first, second : distribution
        One of rcnb's, or a continuous one of `scipy.stats`, with a finite standard deviation.
    correlation : float
        That of the variables themselves, from −1 to 1.

    Returns
    -------
    float
        The correlation of their normal images.

    Examples
    --------
    >>> import rcnb
    >>> load = rcnb.lognormal(1, 0.5)
    >>> round(rcnb.nataf_correlation(load, load, 0.5), 3)  # ln(1 + 0.5 × 0.25) / ln 1.25
    0.528
    """
    pair = as_variable("first", first), as_variable("second", second)
    return _solve(*pair, checks.number("correlation", correlation, -1, 1), "correlation")


def correlation_matrix(names: list[str], correlation: Correlation | None) -> Array:
    """The matrix for pairs given as `{("R", "S"): 0.3}`; other pairs are uncorrelated."""
    matrix = np.eye(len(names))
    if correlation is None:
        return matrix
    if not isinstance(correlation, Mapping):
        raise ValueError(f'correlation must look like {{("R", "S"): 0.3}}, not {correlation!r}')
    given: dict[frozenset[int], float] = {}
    for pair, value in correlation.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(f"each key of correlation must name two variables, not {pair!r}")
        i, j = (names.index(checks.choice("a name in correlation", name, names)) for name in pair)
        if i == j:
            raise ValueError(f"each key of correlation must name two variables, not {pair!r}")
        number = checks.number(f"correlation of {pair!r}", value, -1, 1)
        if given.setdefault(frozenset((i, j)), number) != number:
            raise ValueError(f"correlation gives two different values for {pair!r}")
        matrix[i, j] = matrix[j, i] = number
    _square_root(matrix)
    return matrix


def normal_mixing(variables: Mapping[str, Variable], correlation: Correlation | None) -> Array:
    """The matrix that turns independent standard normals into the variables' normal images."""
    names = list(variables)
    matrix = correlation_matrix(names, correlation)
    for i, j in zip(*np.nonzero(np.triu(matrix, 1)), strict=True):
        label = f"correlation of {names[i]} and {names[j]}"
        pair = variables[names[i]], variables[names[j]]
        matrix[i, j] = matrix[j, i] = _solve(*pair, matrix[i, j], label)
    return _square_root(matrix)


def _solve(first: Variable, second: Variable, target: float, label: str) -> float:
    if not (0 < first.std < np.inf and 0 < second.std < np.inf):
        raise ValueError(f"{label} needs two variables with a finite, non-zero standard deviation")

    z, root_weights, hermite = _quadrature()

    def standardised(variable: Variable) -> Array:
        # Moments from the same quadrature, so that equal variables reach exactly 1.
        x = variable.from_normal(z)
        x = (x - root_weights**2 @ x) * root_weights
        return x / np.linalg.norm(x)

    x, y = standardised(first), standardised(second)
    low, high = float(x @ y[::-1]), float(x @ y)
    if not low - _ROUNDING <= target <= high + _ROUNDING:
        raise ValueError(
            f"{label} must be from {low:.4g} to {high:.4g} for these distributions, not {target:g}"
        )
    if target == 0 or min(target - low, high - target) < _ROUNDING:
        return float(np.sign(target))
    series = (hermite @ x) * (hermite @ y)
    # A distribution with gaps or corners needs more terms: two more make both ends exact.
    odd, even = (high - low) / 2 - series[1::2].sum(), (high + low) / 2 - series[::2].sum()
    series = np.append(series, [even, odd])
    normal, powers = 0.0, np.arange(len(series))
    for halving in range(1, 44):
        normal += 0.5**halving if series @ normal**powers < target else -(0.5**halving)
    return normal


@cache
def _quadrature() -> tuple[Array, Array, Array]:
    """Normal values, the roots of their weights, and orthonormal Hermite polynomials times those.

    The points are even and close, since Gauss's few would step over a histogram's corners.
    """
    z = (np.arange(-2048, 2048) + 0.5) / 256
    root_weights = np.exp(-z * z / 4)
    root_weights /= np.linalg.norm(root_weights)
    rows = [root_weights, z * root_weights]
    for order in range(2, _TERMS):
        rows.append((z * rows[-1] - np.sqrt(order - 1) * rows[-2]) / np.sqrt(order))
    return z, root_weights, np.array(rows)


def _square_root(matrix: Array) -> Array:
    """The symmetric root: unlike Cholesky's, it exists at a correlation of 1."""
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -_ROUNDING:
        raise ValueError(
            "correlation has pairs that cannot hold together for these distributions: "
            f"their matrix has the negative eigenvalue {values[0]:.3g}"
        )
    return (vectors * np.sqrt(np.where(values < 1e-12, 0, values))) @ vectors.T
