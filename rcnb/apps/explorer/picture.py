"""One picture of a column: its section, its interaction diagram and β against eccentricity."""

import io
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox
from PIL import Image

from rcnb.apps.explorer.results import Curves
from rcnb.apps.explorer.settings import Settings
from rcnb.concrete.columns import Column
from rcnb.report.curves import draw_curve
from rcnb.report.drawings import draw_section
from rcnb.report.style import GREY, line_styles, styled
from rcnb.report.words import axis_label, stated

_LEAST_BETA_SPAN = 1.0  # so that sampling noise on a flat curve does not fill the plot
# Left, bottom, right and top of each part of the screen's picture, in pixels.
# No part may draw outside its own.
_PARTS = {"section": (0, 42, 268, 340), "plots": (268, 42, 1050, 340), "legend": (0, 0, 1050, 42)}


def draw(settings: Settings, results: pd.DataFrame, layout: str = "constrained") -> Figure:
    """Draw the section, its strength and its reliability.

    Parameters
    ----------
    settings : Settings
    results : DataFrame
        Their `reliability_curves`.
    layout : str
        The name of a matplotlib layout engine.

    Returns
    -------
    Figure
        It is not pyplot's, so redrawing leaves nothing behind.

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.apps import explorer
    >>> settings = explorer.MemberSettings(method="form")
    >>> figure = explorer.draw(settings, explorer.reliability_curves(settings))
    >>> [axes.get_title() for axes in figure.axes]
    ['section', 'strength', 'reliability']
    """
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
    nominal = diagram[diagram.code == diagram.code.iloc[0]]
    name = "nominal" if curves.is_plain else "nominal, if short and bent one way"
    strength.plot(nominal.m_nominal, nominal.p_nominal, color=GREY, linewidth=1, label=name)
    strength.axhline(0, color=GREY, linewidth=0.6)
    marked = results[results.e_over_h == settings.e_over_h]
    end = [0, marked.m_design.max()], [0, marked.p_design.max()]
    strength.plot(*end, "k:", linewidth=0.8, label=stated("e_over_h", settings.e_over_h))
    indices.axvline(settings.e_over_h, color="k", linestyle=":", linewidth=0.8)

    styles = line_styles(results.code)
    # Two editions of a code often agree, and the first must then show round the second.
    styles[results.code.iloc[0]] |= {"linewidth": 2.4, "markersize": 7}
    for code, style in styles.items():
        loads, betas = _lines_of(curves, code)
        every = 0.15 if curves.is_plain else 2
        strength.plot(loads.m_design, loads.p_design, markevery=every, **style)
        draw_curve(indices, betas, "e_over_h", "beta", "beta_error", style)
    if pinned:
        for code, style in line_styles(pinned.results.code).items():
            loads, betas = _lines_of(pinned, code)
            pale = {"color": style["color"], "linewidth": 3.5, "alpha": 0.3, "zorder": 1.5}
            strength.plot(loads.m_design, loads.p_design, label=f"pinned: {style['label']}", **pale)
            indices.plot(betas.e_over_h, betas.beta, **pale)

    strength.set_xlim(left=0)
    low, high = indices.get_ylim()
    margin = max(_LEAST_BETA_SPAN - (high - low), 0) / 2
    indices.set_ylim(low - margin, high + margin)


def _lines_of(curves: Curves, code: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The loads that a code allows, and its indices, with a gap where a status is bad."""
    loads = curves.diagram if curves.is_plain else curves.results
    rows = curves.results.loc[curves.results.code == code, ["e_over_h", "beta", "beta_error"]]
    rows["beta"] = rows.beta.where(curves.results.status == "ok")
    return loads[loads.code == code], rows


class Canvas:
    """One figure for all redraws: axes cost more to make than to fill."""

    @styled()
    def __init__(self) -> None:
        self._figure = figure = frame((10.5, 3.4), "none")
        figure.subplots_adjust(left=0.065, right=0.99, bottom=0.28, top=0.93, wspace=0.38)
        # Given places spare matplotlib a search for them, which measures every tick again.
        for axes, left in zip(figure.axes[1:], (-0.23, -0.16), strict=True):
            axes.xaxis.set_label_coords(0.5, -0.14)
            axes.yaxis.set_label_coords(left, 0.5)
        self._agg = FigureCanvasAgg(figure)
        figure.patch.draw(self._agg.get_renderer())
        self._blank = {
            part: self._agg.copy_from_bbox(Bbox.from_extents(*box)) for part, box in _PARTS.items()
        }
        self._painted: dict[str, object] = {}

    @styled()
    def png(self, curves: Curves, pinned: Curves | None = None) -> bytes:
        section, *plots = self._figure.axes
        painted, self._painted = self._painted, {}  # so that an interrupt leaves nothing trusted
        if (column := curves.settings.column()) != painted.get("section"):
            _empty(section)
            draw_column(section, column)
            self._paint("section", section)
        for axes in plots:
            _empty(axes)
        draw_curves(self._figure, curves, pinned)
        self._paint("plots", *plots)
        lines = [line for line in plots[0].lines if not str(line.get_label()).startswith("_")]
        entries = [(line.get_label(), line.get_color()) for line in lines]
        if entries != painted.get("legend"):
            self._paint_legend(lines)
        self._painted = {"section": column, "legend": entries}

        picture = io.BytesIO()
        pixels = Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")
        pixels.save(picture, format="png", compress_level=1)
        return picture.getvalue()

    def _paint_legend(self, lines: list[Line2D]) -> None:
        make = partial(self._figure.legend, loc="lower center", ncols=4, borderaxespad=0)
        for size in (9, 7, 5.5):
            legend = make(handles=lines, fontsize=size, borderpad=0.2)
            self._figure.legends.remove(legend)
            if legend.get_window_extent().width <= self._figure.bbox.width:
                break
        self._paint("legend", legend)

    def _paint(self, part: str, *artists: Artist) -> None:
        self._agg.restore_region(self._blank[part])
        for artist in artists:
            artist.draw(self._agg.get_renderer())


def _empty(axes: Axes) -> None:
    for artist in [*axes.lines, *axes.patches, *axes.collections]:
        artist.remove()
    axes.relim()
    axes.set_autoscale_on(True)
