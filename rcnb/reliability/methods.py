"""The general methods for one limit state, which takes arrays by name and fails below zero.

A variable is a continuous `scipy.stats` distribution, a number, or one of rcnb's own. `correlation`
maps pairs of names to the correlation of the variables themselves. Each method checks what it
assumes, and warns when its result's `status` is not "ok".
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

from rcnb import checks
from rcnb.checks import Array
from rcnb.reliability import diagnostics, sampling
from rcnb.reliability.adaptive_sampling import pilot_sample, sample_adaptively
from rcnb.reliability.breitung import breitung, principal_curvatures
from rcnb.reliability.design_points import NOT_CONVERGED, DesignPoints, find_design_points
from rcnb.reliability.estimates import Estimate, binomial_interval
from rcnb.reliability.hlrf import MAX_ITERATIONS
from rcnb.reliability.moments import cornell_index
from rcnb.reliability.nataf import Correlation, normal_mixing
from rcnb.reliability.problem import ONLY_CASE, LimitState, Problem, Variables, single_problem
from rcnb.reliability.results import (
    ConvergenceError,
    FormResult,
    MeanValueResult,
    SamplingResult,
    SormResult,
)
from rcnb.user_text import warn


def mean_value(
    limit_state: LimitState, variables: Variables, correlation: Correlation | None = None
) -> MeanValueResult:
    """Cornell's index: the mean of g over its standard deviation, with g linearised at the means.

    It ignores the distributions' shapes, and changes when the same limit state is rewritten.

    Parameters
    ----------
    limit_state : callable
        Takes each variable by name, as a NumPy array, and returns g in any unit. It fails
        below zero.
    variables : dict
        Each name's distribution: one of rcnb's, a continuous one of `scipy.stats`, or a number.
    correlation : dict, optional
        The correlation of pairs of the variables themselves, as in ``{("R", "S"): 0.3}``.

    Returns
    -------
    MeanValueResult
        `beta`, `pf`, the sensitivity factors `alpha`, and a `status`.

    Examples
    --------
    >>> import rcnb
    >>> variables = {"R": rcnb.normal(10, 0.12), "S": rcnb.normal(5, 0.32)}
    >>> round(rcnb.mean_value(lambda R, S: R - S, variables).beta, 2)  # 5 / hypot(1.2, 1.6)
    2.5
    """
    problem = single_problem(limit_state, variables, correlation)
    normal_mixing(problem.variables, correlation)  # refuses a correlation that cannot exist
    (beta,), alpha = cornell_index(problem)
    status = _announced(diagnostics.mean_value_status(problem, beta))
    return MeanValueResult(float(beta), _pf(beta), _by_name(problem, alpha[:, 0]), status)


def form(
    limit_state: LimitState,
    variables: Variables,
    correlation: Correlation | None = None,
    *,
    max_iterations: int = MAX_ITERATIONS,
) -> FormResult:
    """The first-order index of Hasofer and Lind (1974), by the HL-RF search from several starts.

    β is the distance to the design point, and is negative when the medians already fail.

    Parameters
    ----------
    limit_state : callable
        Takes each variable by name, as a NumPy array, and returns g in any unit. It fails
        below zero.
    variables : dict
        Each name's distribution: one of rcnb's, a continuous one of `scipy.stats`, or a number.
    correlation : dict, optional
        The correlation of pairs of the variables themselves, as in ``{("R", "S"): 0.3}``.
    max_iterations : int
        The most steps that a search for a design point may take.

    Returns
    -------
    FormResult
        `beta`, `pf`, the `design_point` in the variables' units, and the sensitivity factors
        `alpha`. Its `status` is "ok", or says why a pilot sample contradicts `pf`.

    Raises
    ------
    ConvergenceError
        If no search converges.

    Examples
    --------
    >>> import rcnb
    >>> variables = {"R": rcnb.normal(10, 0.12), "S": rcnb.normal(5, 0.32)}
    >>> result = rcnb.form(lambda R, S: R - S, variables)
    >>> round(result.beta, 2), round(result.design_point["R"], 1), result.status
    (2.5, 8.2, 'ok')
    """
    problem = single_problem(limit_state, variables, correlation)
    design = _design_points(problem, max_iterations)
    pilot = pilot_sample(problem, design)
    status = diagnostics.design_point_status(problem, design, pilot, design.beta[0])
    return replace(_form_result(problem, design), status=_announced(status))


def sorm(
    limit_state: LimitState,
    variables: Variables,
    correlation: Correlation | None = None,
    *,
    max_iterations: int = MAX_ITERATIONS,
) -> SormResult:
    """FORM corrected for curvature by Breitung's formula, pf = Φ(−β) ∏ (1 + βκ)^−½.

    Parameters
    ----------
    limit_state : callable
        Takes each variable by name, as a NumPy array, and returns g in any unit. It fails
        below zero.
    variables : dict
        Each name's distribution: one of rcnb's, a continuous one of `scipy.stats`, or a number.
    correlation : dict, optional
        The correlation of pairs of the variables themselves, as in ``{("R", "S"): 0.3}``.
    max_iterations : int
        The most steps that a search for a design point may take.

    Returns
    -------
    SormResult
        `beta` and `pf`, summed over the design points; the nearest one's `curvatures` κ; the `form`
        result; and a `status`.

    Examples
    --------
    >>> import rcnb
    >>> variables = {"R": rcnb.lognormal(10, 0.1), "S": rcnb.gumbel(5, 0.2)}
    >>> round(rcnb.sorm(lambda R, S: R - S, variables).beta, 2)
    2.89
    """
    problem = single_problem(limit_state, variables, correlation)
    design = _design_points(problem, max_iterations)
    first = _form_result(problem, design)
    side = -1.0 if first.beta < 0 else 1.0
    nearest, *others = _found(design).T
    curvatures = principal_curvatures(problem, nearest)
    logs = [breitung(first.beta, curvatures)]
    for point in others:
        with suppress(ValueError):  # a kink, where two failure modes meet
            distance = side * float(np.linalg.norm(point))
            logs.append(breitung(distance, principal_curvatures(problem, point)))
    # A farther point without a correction is a saddle between two nearer ones.
    total = special.logsumexp([log for log in logs if log is not None] or [0.0])
    if logs[0] is None or total >= 0:
        raise ValueError(
            "limit_state is too curved for Breitung's formula; use importance_sampling"
        )
    beta = -side * float(special.ndtri_exp(total))
    bends = tuple(curvatures.tolist())
    check = partial(diagnostics.design_point_status, problem, design, pilot_sample(problem, design))
    first = replace(first, status=check(first.beta))
    status = _announced(check(beta, second_order=True))
    return SormResult(beta, _pf(beta), first.design_point, first.alpha, bends, first, status)


def monte_carlo(
    limit_state: LimitState,
    variables: Variables,
    correlation: Correlation | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
) -> SamplingResult:
    """Count the failures among random draws. It assumes nothing, so it checks the other methods.

    Parameters
    ----------
    limit_state : callable
        Takes each variable by name, as a NumPy array, and returns g in any unit. It fails
        below zero.
    variables : dict
        Each name's distribution: one of rcnb's, a continuous one of `scipy.stats`, or a number.
    correlation : dict, optional
        The correlation of pairs of the variables themselves, as in ``{("R", "S"): 0.3}``.
    samples : int, optional
        From 16 to 5×10⁹; a million by default.
    seed : int
        The same seed gives the same result.

    Returns
    -------
    SamplingResult
        `beta`, `pf`, the standard error `beta_error`, and exact 95 % intervals. If no sample
        fails, β is infinite and `status` gives a bound on pf.

    Examples
    --------
    >>> import rcnb
    >>> variables = {"R": rcnb.normal(10, 0.12), "S": rcnb.normal(5, 0.32)}
    >>> round(rcnb.monte_carlo(lambda R, S: R - S, variables, samples=200_000).beta, 1)
    2.5
    """
    problem = single_problem(limit_state, variables, correlation)
    samples, seed = sampling.checked_draws(samples, seed)
    samples = samples or sampling.MONTE_CARLO_SAMPLES
    estimate = sampling.count_failures(problem, ONLY_CASE, samples, seed)
    low, high = binomial_interval(estimate.failures[0], samples)
    return _sampling_result(estimate, -special.ndtri([high, low]))


def importance_sampling(
    limit_state: LimitState,
    variables: Variables,
    correlation: Correlation | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
    max_iterations: int = MAX_ITERATIONS,
) -> SamplingResult:
    """Sample around every design point, and weigh each failure by how likely it really is.

    If a pilot sample, not counted in `samples`, finds failures elsewhere, the cross-entropy method
    moves the sampling density there too.

    Parameters
    ----------
    limit_state : callable
        Takes each variable by name, as a NumPy array, and returns g in any unit. It fails
        below zero.
    variables : dict
        Each name's distribution: one of rcnb's, a continuous one of `scipy.stats`, or a number.
    correlation : dict, optional
        The correlation of pairs of the variables themselves, as in ``{("R", "S"): 0.3}``.
    samples : int, optional
        From 16 to 5×10⁹. By default it goes on until β has a standard error of 0.005.
    seed : int
        The same seed gives the same result.
    max_iterations : int
        The most steps that a search for a design point may take.

    Returns
    -------
    SamplingResult
        `beta`, `pf`, the standard error `beta_error`, and 95 % intervals. Its `status` is "ok", or
        says that the estimate did not settle.

    Examples
    --------
    >>> import rcnb
    >>> variables = {"R": rcnb.lognormal(10, 0.1), "S": rcnb.gumbel(5, 0.2)}
    >>> round(rcnb.importance_sampling(lambda R, S: R - S, variables).beta, 1)
    2.9
    """
    problem = single_problem(limit_state, variables, correlation)
    samples, seed = sampling.checked_draws(samples, seed)
    design = _design_points(problem, max_iterations)
    estimate = sample_adaptively(problem, design, samples, seed)
    beta, reach = estimate.beta[0], 1.96 * estimate.beta_error[0]
    interval = [beta - reach, beta + reach] if np.isfinite(reach) else [-np.inf, np.inf]
    return _sampling_result(estimate, np.array(interval))


def _design_points(problem: Problem, max_iterations: int) -> DesignPoints:
    limit = checks.whole("max_iterations", max_iterations, 1)
    design = find_design_points(problem, max_iterations=limit)
    noise = diagnostics.noise_at(problem, design.points[:, 0, 0])
    if noise > diagnostics.WORST_NOISE:
        diagnostics.refuse_false_point(problem, design.points[:, 0])  # which can name the variable
        raise ValueError(
            "limit_state is too noisy to have a gradient; compute it to more digits, or use "
            "monte_carlo"
        )
    if noise > diagnostics.HARMLESS_NOISE:
        problem = replace(problem, difference=noise**0.5)
        design = find_design_points(problem, max_iterations=limit)
    if not design.converged[0]:
        raise ConvergenceError(
            f"the search for a design point did not converge within max_iterations={limit}: "
            "failure (or survival) may be impossible, or the limit state may not be continuous; "
            "monte_carlo needs no design point",
            replace(_form_result(problem, design), status=NOT_CONVERGED),
        )
    diagnostics.refuse_false_point(problem, design.points[:, 0])
    return design


def _found(design: DesignPoints) -> Array:
    return design.points[:, np.isfinite(design.distances[:, 0]), 0]


def _form_result(problem: Problem, design: DesignPoints) -> FormResult:
    def table(u: Array) -> pd.DataFrame:
        with np.errstate(all="ignore"):
            return pd.DataFrame(problem.values(problem.correlate(u), ONLY_CASE))

    points = tuple(table(_found(design)).to_dict("records"))
    beta = float(design.beta[0])
    path = np.transpose(design.path)
    progress = {
        "g": problem.margin(path, ONLY_CASE),
        "beta": np.copysign(np.linalg.norm(path, axis=0), beta),
    }
    history = pd.concat([table(path), pd.DataFrame(progress)], axis=1).rename_axis("iteration")
    alpha = _by_name(problem, design.alpha[:, 0])
    converged, iterations = bool(design.converged[0]), int(design.iterations[0])
    return FormResult(beta, _pf(beta), points[0], alpha, converged, iterations, points, history)


def _announced(status: str) -> str:
    if status != "ok":
        warn(status)
    return status


def _sampling_result(estimate: Estimate, beta_interval: Array) -> SamplingResult:
    low, high = beta_interval.tolist()
    return SamplingResult(
        beta=float(estimate.beta[0]),
        pf=float(estimate.pf[0]),
        beta_error=float(estimate.beta_error[0]),
        beta_interval=(low, high),
        pf_interval=(_pf(high), _pf(low)),
        samples=int(estimate.samples[0]),
        failures=int(estimate.failures[0]),
        status=_announced(estimate.status[0]),
    )


def _pf(beta: float) -> float:
    return float(special.ndtr(-beta))


def _by_name(problem: Problem, vector: Array) -> dict[str, float]:
    return dict(zip(problem.variables, vector.tolist(), strict=True))
