"""Confidence limits on the indices that `column_reliability` returns, and plots of them."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from rcnb.reliability.estimates import binomial_interval
from rcnb.reliability.moments import REPLICATES
from rcnb.report.style import AXIS_LABELS, line_styles
from rcnb.studies.indices import TWO_STAGE

_STYLES = line_styles(["hybrid", "mean-value", "monte-carlo", "importance", "form"])
_QUANTITIES = {"beta": "estimate", "beta_low": "lower limit", "beta_high": "upper limit"}


def with_confidence_limits(results: pd.DataFrame) -> pd.DataFrame:
    """The results with `beta_low` and `beta_high`, 95 % limits for the error of sampling.

    Monte Carlo gets exact binomial limits. Where no sample failed, `beta_low` is the one-sided
    bound and `beta_high` is infinite. The two-stage methods take their standard error from a few
    replicates, so they get Student's limits.
    """
    student, normal = special.stdtrit(REPLICATES - 1, 0.975), special.ndtri(0.975)
    reach = np.where(results.method.isin(TWO_STAGE), student, normal) * results.beta_error
    low = np.where(np.isfinite(reach), results.beta - reach, -np.inf)
    high = np.where(np.isfinite(reach), results.beta + reach, np.inf)
    counted = (results.method == "monte-carlo").to_numpy()
    samples = results.samples.to_numpy()[counted]
    failures = np.rint(results.pf.to_numpy()[counted] * samples)
    high[counted], low[counted] = -special.ndtri(binomial_interval(failures, samples))
    return results.assign(beta_low=low, beta_high=high)


def method_curves(frame: pd.DataFrame) -> Figure:
    """β against e/h, with a band for each method. An arrow marks a bound with no estimate."""
    figure, axes = plt.subplots(figsize=(7.6, 4.0))
    for method, line in frame.groupby("method", sort=False):
        _banded(axes, line, "e_over_h", _STYLES[method])
        for beta, limit, arrow, label in (
            (np.inf, "beta_low", "↑", "no sample failed:\nβ is above this"),
            (-np.inf, "beta_high", "↓", "every sample failed:\nβ is below this"),
        ):
            if len(bound := line[line.beta == beta]):
                colour, marker = _STYLES[method]["color"], f"${arrow}$"
                axes.scatter(bound.e_over_h, bound[limit], 70, colour, marker=marker, label=label)
    axes.set(xlabel=AXIS_LABELS["e_over_h"], ylabel=AXIS_LABELS["beta"])
    figure.legend(loc="outside right center")
    return figure


def convergence_panels(frame: pd.DataFrame, settled: pd.DataFrame) -> Figure:
    """β against the number of samples, a panel for each e/h, with `settled` as a level line."""
    figure, panels = plt.subplots(1, len(settled), figsize=(8.6, 3.8), sharey=True, squeeze=False)
    for axes, row in zip(panels[0], settled.itertuples(), strict=True):
        line = frame[frame.e_over_h == row.e_over_h]
        _banded(axes, line, "samples", _STYLES["hybrid"] | {"label": "random samples"})
        axes.axhline(row.beta, color="#333333", linestyle="--", linewidth=1, label="Sobol points")
        axes.set(xscale="log", xlabel="samples", title=f"e/h = {row.e_over_h:g}")
        axes.minorticks_off()
    panels[0, 0].set_ylabel(AXIS_LABELS["beta"])
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def plotted_values(frame: pd.DataFrame) -> pd.DataFrame:
    """A row for each estimate and limit, named in `quantity`; an infinite one has no row."""
    keys = ["method", "samples", "e_over_h"]
    wide = frame[[*keys, *_QUANTITIES]].rename(columns=_QUANTITIES)
    long = wide.melt(keys, var_name="quantity", value_name="beta")
    return long[np.isfinite(long.beta)].reset_index(drop=True)


def _banded(axes: Axes, line: pd.DataFrame, x: str, style: dict) -> None:
    values = line[list(_QUANTITIES)].where(np.isfinite(line.beta), axis=0)
    axes.plot(line[x], values.beta, **style)
    limits = values.beta_low, values.beta_high
    axes.fill_between(line[x], *limits, color=style["color"], alpha=0.18, linewidth=0)
    # An estimate between two gaps has no band to either side, so each also gets a bar.
    axes.vlines(line[x], *limits, color=style["color"], alpha=0.35, linewidth=1)
