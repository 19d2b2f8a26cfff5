"""The five methods, each taking a batch of cases to its reliability indices."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from rcnb import checks
from rcnb.checks import Array
from rcnb.concrete.solver import SAMPLING
from rcnb.reliability import sampling
from rcnb.reliability.design_points import NOT_CONVERGED, DesignPoints, find_design_points
from rcnb.reliability.marginals import Index, Marginal
from rcnb.reliability.moment_sampling import REPLICATES, Moments
from rcnb.reliability.moments import cornell_index
from rcnb.reliability.problem import Problem, Values
from rcnb.reliability.search import TOLERANCE
from rcnb.studies.engine import screening
from rcnb.studies.engine.cases import Cases
from rcnb.studies.engine.limit_state import column_problem, sampled_load, ways_to_fail
from rcnb.studies.engine.load_cases import Batch
from rcnb.studies.engine.real_member import RealMember
from rcnb.studies.engine.stacks import Stack, Table, governing, stacked
from rcnb.studies.resistance import resistance_moments

TWO_STAGE = ("mean-value", "hybrid")
METHODS = (*TWO_STAGE, "form", "monte-carlo", "importance")
_NEAR_ENOUGH = 0.01  # standard deviations, for a point that only centres a sample
_PILOT_SAMPLES = 1024
_BEYOND_DOUBT = 8.0  # an index above this means only "far from failing", however rough it is


@dataclass(frozen=True)
class Method:
    """A method's name and settings, checked."""

    name: str
    samples: int | None = None
    seed: int = 0
    quasi_random: bool = True
    target_error: float = sampling.TARGET_ERROR

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checks.choice("method", self.name, METHODS))
        checks.number("target_error", self.target_error, 0.001, 1)
        samples, seed = sampling.checked_draws(self.samples, self.seed)
        object.__setattr__(self, "samples", samples)
        object.__setattr__(self, "seed", seed)

    def batch_size(self, batch: Batch) -> int:
        """Columns that make a few seconds of work at most."""
        usual = {"form": 2000, "importance": 32_000, "monte-carlo": sampling.MONTE_CARLO_SAMPLES}
        samples = self.samples if self.name != "form" else None
        size = 4_000_000 // (samples or usual.get(self.name, 4000))
        return max(1, min(size, (2000 if batch[0].kind.plain else 600) // len(batch)))


def solve_cases(batch: Batch, method: Method, locate: bool = False) -> Table:
    """Arrays of results, each column under the load case that gives it the lowest index.

    With `locate`, they include the governing `wind`, `end` and `axis`.
    """
    stacks = stacked(batch)
    if method.name in ("form", "importance") and len(batch) > 2:
        # A plain column is cheap to sample, so the lower of two near load cases is found out.
        keep_twins = method.name == "form" or batch[0].kind.plain
        stacks = screening.worth_searching(stacks, keep_twins)
    members = [RealMember(stack.cases) for stack in stacks]
    if method.name in TWO_STAGE:
        moments = resistance_moments(members[0], method.samples, method.seed, method.quasi_random)
        tables = [_two_stage(stack.cases, method, moments) for stack in stacks]
    elif method.name == "monte-carlo":
        tables = [_monte_carlo(member, method) for member in members]
    else:
        tables = _from_design_points(stacks, members, method)
    if locate:
        tables = [table | _place(one, table) for one, table in zip(members, tables, strict=True)]
    result = governing(batch, stacks, tables, counted=method.name == "monte-carlo")
    return result if locate else {key: result[key] for key in result if key != "wind"}


def _table(beta: Array, error: Any, samples: Any, converged: Any = True) -> Table:
    every = np.ones(len(beta), np.intp)
    return {
        "beta": beta.copy(),
        "pf": special.ndtr(-beta),
        "beta_error": error * every.astype(float),
        "samples": samples * every,
        "status": np.where(converged * every, "ok", NOT_CONVERGED).astype(object),
    }


def _two_stage(cases: Cases, method: Method, moments: Moments) -> Table:
    """Call the resistance normal, with its simulated moments, and set it against the loads."""
    mean, std, means, stds, samples = moments

    def limit_state(values: Values, rows: Index) -> Array:
        loads = (share[rows] * values[load] for load, share in cases.shares.items())
        return values["resistance"] - sum(loads)

    ratios = {load: cases.ratio(load) for load in cases.loads}
    problem = Problem(
        limit_state, {"resistance": Marginal("normal", mean, std)} | ratios, len(cases)
    )
    converged: Any = True
    if method.name == "mean-value":
        beta, alpha = cornell_index(problem)
    else:
        design = find_design_points(problem, np.eye(problem.dimension)[:, 2:])
        beta, alpha, converged = design.beta, design.alpha, design.converged
    # How far each replicate's moments would move β, to first order.
    share = -alpha[0, :, None]
    moves = share * (means - beta[:, None] * share * stds) / np.maximum(std, 1e-100)[:, None]
    error = moves.std(axis=1, ddof=1) / np.sqrt(REPLICATES)
    return _table(beta, error, samples, converged)


def _monte_carlo(member: RealMember, method: Method) -> Table:
    problem = column_problem(member, tolerance=SAMPLING)
    samples = method.samples or sampling.MONTE_CARLO_SAMPLES
    estimate = sampling.count_failures(problem, np.arange(problem.size), samples, method.seed)
    table = _table(estimate.beta, estimate.beta_error, samples)
    return table | {"pf": estimate.pf, "status": np.array(estimate.status, object)}


def _from_design_points(
    stacks: list[Stack], members: list[RealMember], method: Method
) -> list[Table]:
    """FORM for each load case, refined by importance sampling wherever that case may govern."""
    tolerance = TOLERANCE if method.name == "form" else _NEAR_ENOUGH
    designs, tables = [], []
    for member in members:
        problem = column_problem(member)
        ways = ways_to_fail(problem, member.cases)
        designs.append(design := find_design_points(problem, ways, tolerance=tolerance))
        alphas = zip(problem.variables, design.alpha, strict=True)
        table = _table(design.beta, 0.0, 0, design.converged)
        tables.append(table | {f"alpha_{name}": alpha for name, alpha in alphas})
    if method.name != "form":
        _sample(stacks, members, designs, tables, method)
    return tables


def _sample(
    stacks: list[Stack],
    members: list[RealMember],
    designs: list[DesignPoints],
    tables: list[Table],
    method: Method,
) -> None:
    """Put sampled indices in the tables, and infinity for a load case that cannot govern.

    The load case that FORM puts lowest is sampled in full. A rival gets a small sample first.
    """

    def sample(chosen: list[Any], samples: int | None) -> None:
        for member, design, table, where in zip(members, designs, tables, chosen, strict=True):
            if len(rows := np.flatnonzero(where)):
                problem = column_problem(member, tolerance=SAMPLING)
                found = sampling.sample_design_points(
                    problem, design, rows, samples, method.seed, method.target_error
                )
                for key in ("beta", "pf", "beta_error", "samples"):
                    table[key][rows] = getattr(found, key)
                status = np.array(found.status, object)
                lower = np.minimum(found.beta, design.beta[rows])
                remote = (status == sampling.UNSETTLED) & (lower > _BEYOND_DOUBT)
                status[remote], table["beta"][rows[remote]] = "ok", lower[remote]
                table["pf"][rows[remote]] = special.ndtr(-lower[remote])
                table["status"][rows] = np.where(design.converged[rows], status, NOT_CONVERGED)

    lowest, rivals = screening.contenders(stacks, tables)
    sample(lowest, method.samples)
    if method.samples is None or method.samples > 2 * _PILOT_SAMPLES:
        sample(rivals, _PILOT_SAMPLES)
        rivals = screening.still_contending(stacks, tables, lowest, rivals)
    sample(rivals, method.samples)
    for table, first, rival in zip(tables, lowest, rivals, strict=True):
        table["beta"][~(first | rival)] = np.inf


def _place(member: RealMember, table: Table) -> Table:
    """The governing end and axis: at the design point, or at the medians if there is none."""
    problem, rows = column_problem(member), np.arange(len(member.cases))
    beta = np.where(np.isfinite(table["beta"]), table["beta"], 0)
    point = np.array([beta * table.get(f"alpha_{name}", 0) for name in problem.variables])
    values = problem.values(point, rows)
    return member.weakest_place(values, rows, sampled_load(member.cases, values, rows, whole=True))
