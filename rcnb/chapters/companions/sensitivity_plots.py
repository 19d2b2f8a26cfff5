"""Plots of failure probabilities and sensitivity factors, from `column_sensitivity`."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from rcnb.concrete.columns import Column
from rcnb.concrete.strength import axial_strength
from rcnb.report.curves import curves
from rcnb.report.drawings import draw_section
from rcnb.report.style import GREY, line_styles

_SYMBOLS = {"rho": "ρ", "live_to_dead": "L/D", "correlation": "r"}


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
    figure = curves(
        _titled(data, panels).assign(variable=names), "alpha", hue="variable", panels="panel"
    )
    return _compact(figure), data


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
    words = [
        data[key].map(f"{_SYMBOLS[key]} = {{:g}}".format) if key in _SYMBOLS else data[key]
        for key in panels
    ]
    return data.assign(panel=[", ".join(row) for row in zip(*words, strict=True)])


def _compact(figure: Figure) -> Figure:
    """Eight panels should fit one screen."""
    for axes in figure.axes:
        axes.label_outer()
        axes.set_title(axes.get_title(), y=1)  # finding its height takes a fifth of the drawing
    figure.set_figheight(1.1 * len(figure.axes) + 1.2)
    return figure
