"""One picture of a column: its section, its interaction diagram and β against eccentricity."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rcnb.apps.explorer.results import Curves
from rcnb.apps.explorer.settings import Settings
from rcnb.concrete.columns import Column
from rcnb.report.curves import draw_curve
from rcnb.report.drawings import draw_section
from rcnb.report.style import GREY, line_styles
from rcnb.report.words import axis_label, label, stated

_LEAST_BETA_SPAN = 1.0  # so that sampling noise on a flat curve does not fill the plot
_RAY: dict[str, Any] = {"color": "black", "linewidth": 0.8, "linestyle": ":"}
_PINNED: dict[str, Any] = {"linewidth": 3.5, "alpha": 0.3, "zorder": 1.5}


def draw(settings: Settings, results: pd.DataFrame, layout: str = "constrained") -> Figure:
    """The three panels. The figure is not pyplot's, so redrawing leaves nothing behind."""
    return figure_of(Curves.of(settings, results), layout=layout)


def figure_of(curves: Curves, pinned: Curves | None = None, layout: str = "constrained") -> Figure:
    figure = frame((10.0, 4.0), layout)
    draw_column(figure.axes[0], curves.settings.column())
    draw_curves(figure, curves, pinned)
    figure.legend(*figure.axes[1].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def frame(size: tuple[float, float], layout: Any) -> Figure:
    """The three panels, empty."""
    figure = Figure(figsize=size, dpi=100, layout=layout)
    panels = figure.subplots(1, 3, width_ratios=[2, 3, 3.4])
    for axes, title in zip(panels, ("section", "strength", "reliability"), strict=True):
        axes.set_title(title, y=1.0)  # a given height spares matplotlib a search for one
        axes.locator_params("x", nbins=5)
        axes.locator_params("y", nbins=6)
    panels[1].set(xlabel="moment M (kN·m)", ylabel="axial compression P (kN)")
    panels[2].set(xlabel=axis_label("e_over_h"), ylabel=axis_label("beta"))
    return figure


def draw_column(axes: Axes, column: Column) -> None:
    """Fill the first panel. Only the faces get ticks, so that a narrow section's do not collide."""
    draw_section(axes, column)
    axes.set(xticks=[0, column.b], yticks=[0, column.h])


def draw_curves(figure: Figure, curves: Curves, pinned: Curves | None) -> None:
    """Fill the second and third panels of a `frame`."""
    _, strength, indices = figure.axes
    settings, results, diagram = curves
    nominal = _of_code(diagram, diagram.code.iloc[0], "m_nominal", "p_nominal")
    name = "nominal" if curves.is_plain else "nominal, if short and bent one way"
    strength.plot(*nominal, color=GREY, linewidth=1, label=name)
    strength.axhline(0, color=GREY, linewidth=0.6)
    marked = results[results.e_over_h == settings.e_over_h]
    end = [0, marked.m_design.max()], [0, marked.p_design.max()]
    strength.plot(*end, label=stated("e_over_h", settings.e_over_h), **_RAY)
    indices.axvline(settings.e_over_h, **_RAY)

    for code, style in line_styles(results.code).items():
        allowed, betas = _lines_of(curves, code)
        every = 0.15 if curves.is_plain else 2
        strength.plot(*allowed, markevery=every, **style)
        draw_curve(indices, betas, "e_over_h", "beta", "beta_error", style)
    if pinned:
        for code, style in line_styles(pinned.results.code).items():
            allowed, betas = _lines_of(pinned, code)
            look = _PINNED | {"color": style["color"]}
            name = f"pinned: {label(code)}"
            strength.plot(*allowed, label=name, **look)
            indices.plot(betas.e_over_h, betas.beta, **look)

    strength.set_xlim(left=0)
    low, high = indices.get_ylim()
    margin = max(_LEAST_BETA_SPAN - (high - low), 0) / 2
    indices.set_ylim(low - margin, high + margin)


def _lines_of(curves: Curves, code: str) -> tuple[Any, Any]:
    """The (M, P) that a code allows, and its indices, with a gap where a status is bad."""
    loads = curves.diagram if curves.is_plain else curves.results
    allowed = _of_code(loads, code, "m_design", "p_design")
    e, beta, error, status = _of_code(
        curves.results, code, "e_over_h", "beta", "beta_error", "status"
    )
    gap = np.where(status == "ok", 0, np.nan)
    return allowed, pd.DataFrame({"e_over_h": e, "beta": beta + gap, "beta_error": error + gap})


def _of_code(rows: pd.DataFrame, code: str, *names: str) -> list[Any]:
    is_mine = rows.code.to_numpy() == code
    return [rows[name].to_numpy()[is_mine] for name in names]
