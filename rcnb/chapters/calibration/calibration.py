"""The factors of a code that bring a set of designs closest to a target reliability index."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from rcnb import checks
from rcnb.chapters.calibration.designs import Designs, checked_designs
from rcnb.chapters.calibration.free_factors import FreeFactors, free_factors
from rcnb.chapters.calibration.leeway import Optimum
from rcnb.checks import Array
from rcnb.concrete.codes import Code, get_code
from rcnb.concrete.rules.grades import warn_of_grades
from rcnb.reliability.results import ConvergenceError
from rcnb.reliability.sampling import TARGET_ERROR
from rcnb.studies.loaded import member_reliability
from rcnb.studies.statistics import get_statistics

_NODES = np.linspace(-0.75, 0.75, 7)  # ln(load), about what the starting code allows
_SETTLED = 0.005  # a refit moves β by less than this, as a weighted rms
_MOST_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Calibration:
    """A calibrated `code`, which goes wherever a code's name does.

    `factors` has a row for each free factor: `before`, `fitted`, `after` (rounded, as in `code`)
    and `at_bound`; `flat_low` to `flat_high`, over which the best fit is at most 0.01 worse in rms
    β; and `sampling_error`, the most by which one standard error in every β moves it.

    `designs` is the table given, with `target`, `beta_before`, `beta_after`, the
    latter's `beta_error`, and `rho_after`: the steel with which the same section carries its old
    loads under the new code, infinite if that is more than the code allows.
    """

    code: Code
    factors: pd.DataFrame
    designs: pd.DataFrame
    _optimum: Optimum | None = field(default=None, repr=False, kw_only=True)

    def refit(self, weight: Any) -> pd.Series:
        """The unrounded factors under another weight for each design, without a new run.

        It takes each β as linear in the factors about the fit, so a large move is only a guide.
        """
        if self._optimum is None:
            raise ValueError("only a result of calibrate can be refitted")
        weights = checks.numbers("weight", weight, 0)
        if weights.shape != (len(self.designs),) or not weights.any():
            raise ValueError(
                f"weight must be {len(self.designs)} numbers, one for each design, and not all 0"
            )
        return pd.Series(self._optimum.refit(weights), self.factors.index, name="fitted")


def calibrate(
    designs: pd.DataFrame,
    code: str | Code,
    target: Any,
    free: str | Sequence[str],
    statistics: Any = "us",
    *,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    step: float | None = None,
    correlation: float = 1.0,
    method: str = "importance",
    samples: int | None = None,
    seed: int = 0,
    target_error: float = TARGET_ERROR,
) -> Calibration:
    """Move the `free` factors of a code to minimise Σ weight (β − target)² over the designs.

    `designs` comes from `design_grid`; one with a `weight` of 0 is judged but not fitted. `target`
    is one index, or one for each row in order. `free` names any of `phi_c`, `phi_s`, `phi_y`,
    `phi_compression`, `phi_tension`, `phi_spiral` (bounds 0.2 to 1 by default) and `dead`, `live`,
    `wind` (1 to 3). With a `step` such as 0.05, each is rounded up or down, whichever fits best.

    Factors that the designs cannot fix are refused, and one that ends on a bound gives a warning.
    Every β returned comes from a run of `method`, with `samples` and `target_error` as in
    `column_reliability`.
    """
    code, checked = get_code(code), checked_designs(designs)
    targets = checks.numbers("target", target, above=0, high=8)
    if targets.shape not in ((), (len(designs),)):
        raise ValueError(
            f"target must be one number or {len(designs)}, one for each design, not {targets.size}"
        )
    if step is not None:
        step = checks.number("step", step, 1e-6, 0.5)
    factors = free_factors(code, free, bounds)
    values = factors.before.clip(factors.low, factors.high)
    if doubt := factors.doubt(checked, values):
        raise ValueError(doubt)
    warn_of_grades(checked.columns, [code])
    solve = partial(
        member_reliability,
        statistics=get_statistics(statistics),
        correlation=correlation,
        reversible_wind=False,
    )

    def run(trial: Code) -> pd.DataFrame:
        members = checked.members(checked.dead_load(trial))
        options: dict[str, Any] = {"samples": samples, "seed": seed, "target_error": target_error}
        return _trusted(solve(**members, method=method, **options), designs.index)

    before = after = run(code)
    table = _tabulate(checked, code, solve)

    def gaps(trial: Array, shift: Array) -> Array:
        return table(factors.code_at(trial)) + shift - targets

    def misfit(trial: Array, shift: Array) -> Array:
        return np.sqrt(checked.weights) * gaps(trial, shift)

    # The table gives the slopes; each real run corrects its level, until a refit changes nothing.
    ran = code
    for round_ in range(_MOST_ROUNDS):
        shift = after.beta.to_numpy() - table(ran)
        fit = least_squares(misfit, values, bounds=(factors.low, factors.high), args=(shift,))
        move = np.linalg.norm(fit.fun - misfit(values, shift)) if round_ else np.inf
        if move < _SETTLED:
            break
        values = _onto_bounds(factors, fit.x)
        if step is not None and move < 10 * _SETTLED:  # the rounded factors get their own run
            break
        after = run(ran := factors.code_at(values))
    else:
        raise ConvergenceError(
            "the factors did not settle; use more samples, or fewer free factors"
        )

    final = values
    if step is not None:
        options = factors.multiples_near(values, step)
        final = min(options, key=lambda option: float(np.linalg.norm(misfit(option, shift))))
        after = run(factors.code_at(final))
    calibrated = replace(factors.code_at(final), name=f"{code.name} calibrated")
    if doubt := factors.doubt(checked, values):
        warnings.warn(f"other factors fit as well as these, since here {doubt}", stacklevel=2)
    results = designs.assign(
        target=targets * np.ones(len(designs)),
        beta_before=before.beta.to_numpy(),
        beta_after=after.beta.to_numpy(),
        beta_error=after.beta_error.to_numpy(),
        rho_after=checked.steel_to_carry(calibrated, checked.dead_load(code)),
    )
    optimum = Optimum.at(factors, values, partial(gaps, shift=shift))
    leeway = optimum.leeway(checked.weights, results.beta_error.to_numpy())
    found = _factor_table(factors, values, final).assign(**leeway)
    return Calibration(calibrated, found, results, _optimum=optimum)


def _tabulate(
    designs: Designs, code: Code, solve: Callable[..., pd.DataFrame]
) -> Callable[[Code], Array]:
    """A quick estimate of β under any variant of the code, which only changes each design's load.

    It interpolates FORM's index against the logarithm of that load, and goes straight on beyond.
    """
    start, every = designs.dead_load(code), np.arange(len(designs.columns))
    members = designs.members(np.outer(np.exp(_NODES), start))
    with warnings.catch_warnings():  # the real runs warn of anything that reaches the result
        warnings.simplefilter("ignore", UserWarning)
        found = solve(**members, method="form")
    if np.isnan(beta := found.beta.to_numpy()).any():
        cause = found.status[np.isnan(beta)].iloc[0]
        raise ConvergenceError(f"a design has no index under a trial load, since {cause}")
    falling = np.minimum.accumulate(beta.reshape(len(_NODES), -1).clip(-40, 40))
    cubics = PchipInterpolator(_NODES, falling).c
    end_slopes = np.diff(falling, axis=0)[[0, -1]] / (_NODES[1] - _NODES[0])

    def estimate(trial: Code) -> Array:
        x = np.log(designs.dead_load(trial) / start)
        inside = x.clip(_NODES[0], _NODES[-1])
        piece = np.searchsorted(_NODES[1:-1], inside)
        beyond = np.where(x < 0, *end_slopes) * (x - inside)
        return np.polyval(cubics[:, piece, every], inside - _NODES[piece]) + beyond

    return estimate


def _trusted(results: pd.DataFrame, labels: pd.Index) -> pd.DataFrame:
    if len(bad := np.flatnonzero((results.status != "ok") | ~np.isfinite(results.beta))):
        raise ValueError(
            f"design {labels[bad[0]]} has no reliable index ({results.status[bad[0]]}); "
            "use another method or more samples, or leave it out"
        )
    return results


def _onto_bounds(factors: FreeFactors, values: Array) -> Array:
    """The search stops just short of a bound that holds it."""
    for bound in (factors.low, factors.high):
        values = np.where(np.abs(values - bound) < 1e-4, bound, values)
    return values


def _factor_table(factors: FreeFactors, fitted: Array, final: Array) -> pd.DataFrame:
    """The factors as a table, with a warning for those on a bound."""
    at_bound = (fitted == factors.low) | (fitted == factors.high)
    table = pd.DataFrame(
        {"before": factors.before, "fitted": fitted, "after": final, "at_bound": at_bound},
        index=pd.Index(factors.names, name="factor"),
    )
    if at_bound.any():
        held = " and ".join(f"{name} = {at:g}" for name, at in table.fitted[at_bound].items())
        warnings.warn(f"the fit is held by its bounds at {held}", stacklevel=3)
    return table
