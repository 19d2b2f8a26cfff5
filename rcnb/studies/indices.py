"""The five methods, each from the limit state of one load case to its reliability index."""

from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np
from scipy import special

from rcnb import checks
from rcnb.checks import Array, Floats, Index, Mask
from rcnb.concrete.solver import SAMPLING
from rcnb.reliability import sampling
from rcnb.reliability.design_points import NOT_CONVERGED, DesignPoints, find_design_points
from rcnb.reliability.estimates import TARGET_ERROR, UNSETTLED
from rcnb.reliability.hlrf import TOLERANCE
from rcnb.reliability.marginals import Marginal
from rcnb.reliability.moments import REPLICATES, Moments, cornell_index, simulate_moments
from rcnb.reliability.problem import Problem, Values
from rcnb.studies.cases import Cases
from rcnb.studies.limit_state import RealMember, column_problem, failure_modes
from rcnb.studies.statistics import STRENGTHS

TWO_STAGE = ("mean-value", "hybrid")
METHODS = (*TWO_STAGE, "form", "monte-carlo", "importance")
_NEAR_ENOUGH = 0.01  # standard deviations
_BEYOND_DOUBT = 8.0  # an index above this means only "far from failing", however rough it is

Table = dict[str, np.ndarray]  # columns of results, with a row for each case


@dataclass(frozen=True)
class Method:
    """A method's name and settings, checked."""

    name: str
    samples: int | None = None
    seed: int = 0
    quasi_random: bool = True
    target_error: float = TARGET_ERROR
    rough_above: float = np.inf

    def __post_init__(self) -> None:
        name = checks.choice("method", self.name, METHODS)
        checks.number("target_error", self.target_error, 0.001, 1)
        checks.number("rough_above", self.rough_above, infinite=True)
        samples, seed = sampling.checked_draws(self.samples, self.seed)
        vars(self).update(name=name, samples=samples, seed=seed)


def design_points(member: RealMember, method: Method) -> DesignPoints:
    """HL-RF, started from the medians and from each failure mode."""
    problem, tolerance = column_problem(member), TOLERANCE
    if method.name == "importance":  # the points only centre a sample, so they may be rough
        tolerance = _NEAR_ENOUGH
        if member.kind.bent_across_b:  # and here each further digit of a strength is dear
            problem = replace(column_problem(member, tolerance=1e-7), difference=3e-3)
            tolerance *= 3
    return find_design_points(problem, failure_modes(problem, member.cases), tolerance=tolerance)


def form_index(problem: Problem, design: DesignPoints) -> Table:
    """FORM: β is the distance of the nearest design point, and α its direction."""
    alphas = zip(problem.variables, design.alpha, strict=True)
    table = _table(design.beta, 0.0, 0, design.converged)
    return table | {f"alpha_{name}": alpha for name, alpha in alphas}


def importance_index(
    member: RealMember, design: DesignPoints, rows: Index, method: Method
) -> Table:
    """Importance sampling around the design points of some of the rows."""
    problem = column_problem(member, tolerance=SAMPLING)
    target = method.target_error * np.where(design.beta[rows] > method.rough_above, 2, 1)
    found = sampling.sample_design_points(
        problem, design, rows, method.samples, method.seed, target
    )
    status, lower = np.array(found.status, object), np.minimum(found.beta, design.beta[rows])
    remote = (status == UNSETTLED) & (lower > _BEYOND_DOUBT)
    status = np.where(design.converged[rows], np.where(remote, "ok", status), NOT_CONVERGED)
    table = _table(np.where(remote, lower, found.beta), found.beta_error, found.samples)
    return table | {"status": status}


def monte_carlo_index(member: RealMember, method: Method) -> Table:
    """Plain Monte Carlo, which counts failures and assumes nothing."""
    problem = column_problem(member, tolerance=SAMPLING)
    samples = method.samples or sampling.MONTE_CARLO_SAMPLES
    found = sampling.count_failures(problem, np.arange(problem.size), samples, method.seed)
    table = _table(found.beta, found.beta_error, samples)
    return table | {"pf": found.pf, "status": np.array(found.status, object)}


def two_stage_index(cases: Cases, method: Method, resistance: Moments) -> Table:
    """The thesis's methods: g = R − D − L − W, with a normal R of these simulated moments.

    "mean-value" puts that in Cornell's formula, and "hybrid" searches it by HL-RF.
    """
    mean, std, means, stds, samples = resistance

    def limit_state(values: Values, rows: Index) -> Array:
        loads = (part[rows] * values[load] for load, part in cases.load_fractions.items())
        return values["resistance"] - sum(loads)

    variables = {"resistance": Marginal("normal", mean, std)}
    variables |= {load: cases.ratio(load) for load in cases.loads}
    problem, converged = Problem(limit_state, variables, len(cases)), np.ones(len(cases), bool)
    if method.name == "mean-value":
        beta, alpha = cornell_index(problem)
    else:
        design = find_design_points(problem, np.eye(problem.dimension)[:, 2:])
        beta, alpha, converged = design.beta, design.alpha, design.converged
    # The error comes from how far each replicate's moments would move β, to first order.
    weight = -alpha[0, :, None]
    moves = weight * (means - beta[:, None] * weight * stds) / np.maximum(std, 1e-100)[:, None]
    return _table(beta, moves.std(axis=1, ddof=1) / np.sqrt(REPLICATES), samples, converged)


def resistance_moments(
    member: RealMember, samples: int | None, seed: int, quasi_random: bool = True
) -> Moments:
    """The simulated mean and standard deviation of `resistance`."""
    require_moments(member.cases, "the moments of the resistance")
    sizes = len(member.variables), len(member.cases)
    return simulate_moments(partial(resistance, member), *sizes, samples, seed, quasi_random)


def resistance(member: RealMember, z: Array, rows: Index) -> Array:
    """B R as a multiple of the whole nominal load, at the standard normal points z."""
    pairs = zip(member.variables.items(), z, strict=True)
    values = {name: variable.of(rows).from_normal(row) for (name, variable), row in pairs}
    ends = member.cases.total[: 1 + member.kind.two_ends, :, rows]
    model_errors = [member.model_error(values["model_error"], rows, end) for end in ends]
    utilisations = member.utilisation(values, rows, ends, SAMPLING)
    return reduce(np.minimum, map(np.divide, model_errors, utilisations))


def require_moments(cases: Cases, purpose: str) -> None:
    """Refuse a strength that has no mean or standard deviation."""
    for name in STRENGTHS:
        if not np.isfinite(cases.strength(name).std).all():
            raise ValueError(
                f"{name} in statistics {cases.statistics.name} is Student's predictive law, which "
                f"has no finite mean or cov, so it cannot be used for {purpose}; the methods "
                "importance, form and monte-carlo take it as it is, as does resistance_samples"
            )


def _table(
    beta: Array, error: Floats, samples: int | Index, converged: bool | Mask = True
) -> Table:
    every = np.ones(len(beta), np.intp)
    return {
        "beta": beta.copy(),
        "pf": special.ndtr(-beta),
        "beta_error": error * every.astype(float),
        "samples": samples * every,
        "status": np.where(converged * every, "ok", NOT_CONVERGED).astype(object),
    }
