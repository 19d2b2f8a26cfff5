"""The factors of a code that bring a set of designs closest to a target reliability index."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from rcnb import checks
from rcnb.chapters.calibration.designs import Designs, Solver, checked_designs
from rcnb.chapters.calibration.free_factors import Bounds, FreeFactors, Optimum, free_factors
from rcnb.checks import Array, OneOrMany
from rcnb.concrete.codes import Code, get_code
from rcnb.concrete.rules.code_rules import warn_of_grades
from rcnb.reliability.estimates import TARGET_ERROR
from rcnb.reliability.results import ConvergenceError
from rcnb.studies.cases import StatisticsSource
from rcnb.studies.loaded import member_reliability
from rcnb.studies.statistics import get_statistics

_NODES = np.linspace(-0.75, 0.75, 7)  # ln(load / the load that the starting code allows)
_SETTLED = 0.005  # the fit ends when a round moves β by less than this, as a weighted rms
_MOST_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Calibration:
    """The answer of `calibrate`.

    Attributes
    ----------
    code : Code
        With the new factors. It goes wherever a code's name does.
    factors : DataFrame
        A row for each free factor: `before`, `fitted`, `after` (rounded, as in `code`) and
        `at_bound`. `flat_low` to `flat_high` is its near-optimal range, in which the fit is at
        most 0.01 worse in rms β. `sampling_error` is the most that one standard error in every β
        moves it.
    designs : DataFrame
        The table given, with `target`, `beta_before`, `beta_after` and the latter's `beta_error`.
        `rho_after` is the steel with which the same section carries its old loads under the new
        code; it is infinite if that is more than the code allows.
    """

    code: Code
    factors: pd.DataFrame
    designs: pd.DataFrame
    _optimum: Optimum | None = field(default=None, repr=False, kw_only=True)

    def refit(self, weight: ArrayLike) -> pd.Series:
        """The unrounded factors under another weight for each design, without a new run.

        It takes each β as linear in the factors about the fit, so a large move is only a guide.

        Parameters
        ----------
        weight : list of float
            One for each design, in order.

        Returns
        -------
        Series
            By factor.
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
    target: ArrayLike,
    free: OneOrMany[str],
    statistics: StatisticsSource = "us",
    *,
    bounds: Bounds | None = None,
    step: float | None = None,
    correlation: float = 1.0,
    method: str = "importance",
    samples: int | None = None,
    seed: int = 0,
    target_error: float = TARGET_ERROR,
) -> Calibration:
    """Move the `free` factors of a code to minimise Σ weight (β − target)² over the designs.

    Each design is loaded afresh to the limit of every code that is tried. docs/calibration.md has
    the method.

    Parameters
    ----------
    designs : DataFrame
        From `design_grid`. A design with a `weight` of 0 is held out: it is judged, but not fitted.
    code : str or Code
        The search starts from its factors.
    target : float or list of float
        The wanted 50-year index: one for all, or one for each row in order.
    free : str or list of str
        Any of `phi_c`, `phi_s` and `phi_y` (on concrete, on the whole curve of the steel and on
        its yield stress); `phi_compression`, `phi_tension` and `phi_spiral` (ACI's φ); and the
        load factors `dead`, `live` and `wind`.
    statistics : str, path or Statistics
        The distributions of the materials and the loads; see `get_statistics`.
    bounds : dict, optional
        (low, high) by factor. By default a φ lies from 0.2 to 1, and a load factor from 1 to 3.
    step : float, optional
        Each factor is rounded up or down to a multiple of this, whichever set fits best.
    correlation, method, samples, seed, target_error
        As in `column_reliability`. Every β returned comes from a full run of `method`.

    Returns
    -------
    Calibration
        The new `code`, and tables of its `factors` and of the `designs`. A factor that ends on a
        bound gives a warning.

    Raises
    ------
    ValueError
        If the designs cannot fix the factors, or one of them has no reliable index.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)
    >>> designs = rcnb.design_grid(column, e_over_h=[0.1, 0.3])
    >>> fit = rcnb.calibrate(designs, "aba", 3.5, "phi_c", step=0.05, method="form")
    >>> rcnb.get_code("aba").phi_c, fit.code.phi_c
    (0.6, 0.5)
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
    if reason := factors.why_undetermined(checked, values):
        raise ValueError(reason)
    warn_of_grades(checked.columns, [code])
    solve = partial(member_reliability, statistics=get_statistics(statistics), seed=seed)
    solve = partial(solve, correlation=correlation, reversible_wind=False)

    def run(trial: Code) -> pd.DataFrame:
        in_full = partial(solve, method=method, samples=samples, target_error=target_error)
        found = checked.reliability(trial, in_full, np.ones(1))
        if len(bad := np.flatnonzero((found.status != "ok") | ~np.isfinite(found.beta))):
            raise ValueError(
                f"design {designs.index[bad[0]]} has no reliable index ({found.status[bad[0]]}); "
                "use another method or more samples, or leave it out"
            )
        return found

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
        values = fit.x
        for bound in (factors.low, factors.high):  # the search stops just short of a bound
            values = np.where(np.abs(values - bound) < 1e-4, bound, values)
        if step is not None and move < 10 * _SETTLED:  # the rounded factors get their own run
            break
        after = run(ran := factors.code_at(values))
    else:
        raise ConvergenceError("the factors did not settle; use more samples, or free fewer")

    final = values
    if step is not None:
        options = factors.multiples_near(values, step)
        final = min(options, key=lambda option: float(np.linalg.norm(misfit(option, shift))))
        after = run(factors.code_at(final))
    calibrated = replace(factors.code_at(final), name=f"{code.name} calibrated")
    if reason := factors.why_undetermined(checked, values):
        warnings.warn(f"other factors fit as well as these, since here {reason}", stacklevel=2)
    results = designs.assign(
        target=np.full(len(designs), targets),
        beta_before=before.beta.to_numpy(),
        beta_after=after.beta.to_numpy(),
        beta_error=after.beta_error.to_numpy(),
        rho_after=checked.steel_to_carry(calibrated, checked.dead_load(code)),
    )
    optimum = Optimum.at(factors, values, partial(gaps, shift=shift))
    ranges = optimum.near_optimal_range(checked.weights, results.beta_error.to_numpy())
    found = _factor_table(factors, values, final).assign(**ranges)
    return Calibration(calibrated, found, results, _optimum=optimum)


def _tabulate(designs: Designs, code: Code, solve: Solver) -> Callable[[Code], Array]:
    """A quick estimate of β under any variant of the code, which only changes each design's load.

    It interpolates FORM's index against the logarithm of that load, and goes straight on beyond.
    """
    start, every = designs.dead_load(code), np.arange(len(designs.columns))
    with warnings.catch_warnings():  # the real runs warn of anything that reaches the result
        warnings.simplefilter("ignore", UserWarning)
        found = designs.reliability(code, partial(solve, method="form"), np.exp(_NODES))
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


def _factor_table(factors: FreeFactors, fitted: Array, final: Array) -> pd.DataFrame:
    """The factors as a table, with a warning for those on a bound."""
    at_bound = (fitted == factors.low) | (fitted == factors.high)
    columns = {"before": factors.before, "fitted": fitted, "after": final, "at_bound": at_bound}
    table = pd.DataFrame(columns, pd.Index(factors.names, name="factor"))
    if at_bound.any():
        held = " and ".join(f"{name} = {at:g}" for name, at in table.fitted[at_bound].items())
        warnings.warn(f"the fit is held by its bounds at {held}", stacklevel=3)
    return table
