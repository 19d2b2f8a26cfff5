"""What the general methods return. A `status` is "ok", or says why `pf` cannot be trusted."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class MeanValueResult:
    """Cornell's index. `pf` is Φ(−β), which is exact only for a normal margin."""

    beta: float
    pf: float
    alpha: dict[str, float]
    status: str = "ok"


@dataclass(frozen=True)
class FormResult:
    """The nearest design point. `alpha` is a unit vector, positive for loads.

    `design_points` lists every one that was found, nearest first; with more than one, `pf`
    understates the probability. `history` has a row for each step of the search from the medians.
    """

    beta: float
    pf: float
    design_point: dict[str, float]
    alpha: dict[str, float]
    converged: bool
    iterations: int
    design_points: tuple[dict[str, float], ...] = field(repr=False)
    history: pd.DataFrame = field(repr=False, compare=False)
    status: str = "ok"


@dataclass(frozen=True)
class SormResult:
    """Breitung's estimate, summed over the design points; the rest describes the nearest."""

    beta: float
    pf: float
    design_point: dict[str, float]
    alpha: dict[str, float]
    curvatures: tuple[float, ...]
    form: FormResult = field(repr=False)
    status: str = "ok"


@dataclass(frozen=True)
class SamplingResult:
    """A simulated estimate, with the standard error of β and 95 % intervals.

    `status` is "ok", or says that the estimate did not settle, or that no sample (or every sample)
    failed: β is then infinite, and only the intervals are informative.
    """

    beta: float
    pf: float
    beta_error: float
    beta_interval: tuple[float, float]
    pf_interval: tuple[float, float]
    samples: int
    failures: int
    status: str


class ConvergenceError(ValueError):
    """No design point was found. `result` holds the last point, for diagnosis only.

    Parameters
    ----------
    message : str
        The cause and the cure.
    result : FormResult, optional
        Where the search stopped.

    Examples
    --------
    >>> import rcnb
    >>> try:
    ...     rcnb.form(lambda R: 1 + R**2, {"R": rcnb.normal(1, 0.1)})  # it cannot fail
    ... except rcnb.ConvergenceError as error:
    ...     print(error.result.converged)
    False
    """

    def __init__(self, message: str, result: FormResult | None = None) -> None:
        super().__init__(message)
        self.result = result
