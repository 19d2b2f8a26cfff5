"""The figures of the studies of sensitivity and of beams."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from rcnb.chapters.companions.beam_reliability import ACTIONS, COMBINATIONS
from rcnb.concrete.columns import Column
from rcnb.concrete.strength import axial_strength
from rcnb.report.curves import curves
from rcnb.report.drawings import draw_section
from rcnb.report.style import GREY, line_styles
from rcnb.report.words import axis_label, label

_TITLES = {"rho": "ρ = {:g}", "live_to_dead": "L/D = {:g}", "correlation": "r = {:g}"}


def probability_curves(
    frame: pd.DataFrame, hue: str, panels: list[str]
) -> tuple[Figure, pd.DataFrame]:
    """pf against e/h on a logarithmic axis, a panel for each set of `panels`; and its numbers."""
    data = frame[[*panels, hue, "e_over_h", "beta", "pf"]].drop_duplicates()
    figure = curves(_titled(data, panels), "pf", hue=hue, panels="panel")
    figure.axes[0].set_yscale("log")
    figure.axes[0].minorticks_off()
    if data.pf.max() > 100 * data.pf.min():  # so that at least two decades are marked
        figure.axes[0].yaxis.set_major_locator(LogLocator(numticks=7))
    return _compact(figure), data


def factor_curves(frame: pd.DataFrame, panels: list[str]) -> tuple[Figure, pd.DataFrame]:
    """Each variable's sensitivity factor against e/h, in the same panels; and its numbers."""
    factors = list(frame.filter(like="alpha_"))
    data = frame.melt([*panels, "e_over_h"], factors, "variable", "alpha").drop_duplicates()
    names = data.variable.str.removeprefix("alpha_")
    data["variable"] = names.str.replace("_", " ")
    data["alpha"] = data.alpha.round(4) + 0.0
    rows = _titled(data, panels).assign(variable=names)
    return _compact(curves(rows, "alpha", hue="variable", panels="panel")), data


def section_row(columns: Mapping[str, Column]) -> Figure:
    """Named sections side by side, to one scale."""
    figure, panels = plt.subplots(1, len(columns), figsize=(9, 3.4), sharey=True, squeeze=False)
    deepest = max(column.h for column in columns.values())
    for axes, (name, column) in zip(panels.flat, columns.items(), strict=True):
        draw_section(axes, column)
        axes.set(title=name, ylim=(1.04 * deepest, -0.04 * deepest))
        axes.label_outer()
    return figure


def frozen_picture(column: Column, points: pd.DataFrame) -> Figure:
    """The rows of `frozen_resistance`, each on the interaction curve of its own concrete."""
    figure, axes = plt.subplots()
    eccentricities = np.geomspace(1e-3, 1e3, 400)
    for point, style in zip(points.itertuples(), line_styles(points.index).values(), strict=True):
        axial = axial_strength(column, eccentricities, fc=point.fc, fy=point.fy)
        style |= {"marker": "", "label": f"curve for fc = {point.fc:.0f} MPa"}
        axes.plot(axial * eccentricities * column.h / 1000, axial, **style)
    reach = 1.25 * points.loc[points.fc.idxmax()]
    axes.plot([0, reach.m_real], [0, reach.p_real], color=GREY, lw=1, label="the load's ray")
    axes.plot(points.m_real, points.p_real, "ko", label="real resistance")
    axes.plot(points.m_frozen, points.p_frozen, "ks", mfc="none", ms=8, label="frozen axis")
    axes.set(xlim=(0, None), ylim=(0, 1.5 * max(reach.p_real, reach.p_frozen)))
    axes.set(xlabel="moment M (kN·m)", ylabel="axial compression P (kN)")
    figure.legend(loc="outside right center")
    return figure


def _titled(data: pd.DataFrame, panels: list[str]) -> pd.DataFrame:
    """The rows, with each one's title in `panel`."""
    words = [data[key].map(_TITLES.get(key, "{}").format) for key in panels]
    return data.assign(panel=[", ".join(row) for row in zip(*words, strict=True)])


def _compact(figure: Figure) -> Figure:
    """Eight panels should fit one screen."""
    for axes in figure.axes:
        axes.label_outer()
        axes.set_title(axes.get_title(), y=1)  # a fixed height is quicker to lay out
    figure.set_figheight(1.1 * len(figure.axes) + 1.2)
    return figure


def share_curves(rows: pd.DataFrame, panels: str | None = None) -> Figure:
    """`beta` against `dead_share`, with a line for each `limit_state`."""
    # Each limit state keeps one style in every figure. The series system gets the sixth, black,
    # so that it shows where it lies on another curve.
    line_styles([*ACTIONS, *COMBINATIONS[:2], "series", *COMBINATIONS[:1:-1]])
    return curves(rows, x="dead_share", hue="limit_state", panels=panels, wrap=3)


def group_bands(rows: pd.DataFrame) -> Figure:
    """A panel for each combination: the first and last `group` of factors, and the band of all."""
    figure, grid = plt.subplots(2, 2, sharex=True, sharey=True, figsize=(7.6, 5.6))
    first, last = rows.group.min(), rows.group.max()
    for axes, state in zip(grid.flat, COMBINATIONS, strict=True):
        betas = rows[rows.limit_state == state].pivot_table("beta", "dead_share", "group")
        band = betas.min(axis=1), betas.max(axis=1)
        axes.fill_between(betas.index, *band, color=GREY, alpha=0.25, lw=0, label="all groups")
        axes.plot(betas[first], "k-o", lw=1.1, ms=3, label=f"group {first}")
        axes.plot(betas[last], "k--o", lw=1.1, ms=3, mfc="w", label=f"group {last}")
        axes.set(title=label(state), xlabel=axis_label("dead_share"), ylabel=axis_label("beta"))
        axes.label_outer()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")
    return figure
