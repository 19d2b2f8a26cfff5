"""Pictures of how loads meet a column: their paths, their clouds and which of them governs."""

from collections.abc import Mapping
from itertools import cycle
from math import ceil

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path

from rcnb.checks import Array
from rcnb.concrete.columns import Column
from rcnb.report.drawings import draw_section, draw_strength
from rcnb.report.style import AXIS_LABELS, COLOURS, GREY, line_styles
from rcnb.report.words import label

_FILLABLE_MARKERS = "os^Dv<>ph"  # a cross or a star looks the same open and filled


def failure_criteria(diagram: pd.DataFrame, moment: float, axial: float) -> Figure:
    """Four paths from a load (kN·m, kN) inside the nominal diagram to its edge."""
    figure, axes = plt.subplots()
    draw_strength(axes, diagram)
    inside = Path(np.column_stack([diagram.m_nominal, diagram.p_nominal]))
    wide, tall = diagram.m_nominal.max(), diagram.p_nominal.max()
    step = np.linspace(0, 1, 2000)
    paths = {
        "1. fixed P": (moment + wide * step, axial + 0 * step),
        "2. fixed M": (moment + 0 * step, axial + tall * step),
        "3. fixed e": (moment * (1 + 3 * step), axial * (1 + 3 * step)),
        "4. general": (moment + wide * step, axial + 0.1 * tall * np.sin(5 * np.pi * step)),
    }
    for name, style in line_styles(paths).items():
        points = np.column_stack(paths[name])
        last = int(np.argmin(inside.contains_points(points)))
        axes.plot(*points[: last + 1].T, markevery=[last], markersize=7, **style)
    axes.plot([0, moment], [0, axial], color=GREY, linewidth=0.6, label="ray of fixed e")
    axes.plot(moment, axial, "ko", label="the load")
    figure.legend(loc="outside right center")
    return figure


def load_and_resistance(
    diagram: pd.DataFrame, e_over_h: float, load: float, resistances: Array
) -> Figure:
    """A load and simulated resistances, both axial (kN), on one ray in the plane of P and M/h."""
    figure, axes = plt.subplots()
    draw_strength(axes, diagram.assign(m_nominal=1000 * diagram.m_nominal / diagram.h))
    low, mean, high = np.quantile(resistances, 0.01), resistances.mean(), resistances.max()
    ray = np.array([[e_over_h], [1.0]])
    axes.plot(*ray * [0, high], color=GREY, linewidth=0.6, label="ray of fixed e")
    spread = ray * [low, np.quantile(resistances, 0.99)]
    axes.plot(*spread, color=COLOURS[0], linewidth=7, alpha=0.3, label="98 % of resistances")
    axes.plot(*ray * mean, "s", color=COLOURS[0], markersize=7, label="mean resistance R")
    axes.plot(*ray * [0, load], "o-", color=COLOURS[1], markevery=[1], label="load S")
    axes.set_xlabel("moment over depth M/h (kN)")
    axes.autoscale()
    axes.set(xlim=(0, None), ylim=(0, None))
    figure.legend(loc="outside right center")
    return figure


def governing_map(frame: pd.DataFrame) -> Figure:
    """A panel of W/D against L/D for each code in a result of `column_reliability`.

    A mark's shape is the governing combination. It is filled where the wind's maximum governs β.
    """
    codes = list(frame.groupby("code", sort=False))
    across, down = min(len(codes), 2), ceil(len(codes) / 2)
    figure = plt.figure(figsize=(3.2 * across + 2.6, 3.1 * down + 0.9))
    styles = line_styles(frame.combination)
    for style, marker in zip(styles.values(), cycle(_FILLABLE_MARKERS), strict=False):
        style.update(linestyle="none", marker=marker, markersize=5.5)
    for place, (code, rows) in enumerate(codes):
        axes = figure.add_subplot(down, across, place + 1)
        marks = rows.groupby(["combination", rows.load_case == "wind maximum"])
        for (combination, windy), part in marks:
            style = styles[combination]
            fill = style["color"] if windy else "white"
            axes.plot(part.live_to_dead, part.wind_to_dead, markerfacecolor=fill, **style)
        axes.set(xlabel=AXIS_LABELS["live_to_dead"], ylabel=AXIS_LABELS["wind_to_dead"])
        axes.set_title(label(code))
        axes.grid(False)
    keys = [Line2D([], [], **style) for style in styles.values()]
    for fill, meaning in {GREY: "filled: wind maximum", "white": "open: live maximum"}.items():
        keys.append(Line2D([], [], color=GREY, marker="o", ls="none", mfc=fill, label=meaning))
    figure.legend(handles=keys, loc="outside right center")
    return figure


def load_paths(diagram: pd.DataFrame, moment: float, axial: float) -> Figure:
    """Three ways from no load to one load (kN·m, kN), on the interaction diagram."""
    figure, axes = plt.subplots()
    draw_strength(axes, diagram)
    corners = {
        "1: together": (moment / 2, axial / 2),
        "2: force, then moment": (0, axial),
        "3: moment, then force": (moment, 0),
    }
    for name, style in line_styles(corners).items():
        moments, forces = zip((0, 0), corners[name], (moment, axial), strict=True)
        axes.plot(moments, forces, markevery=[1], linewidth=2, clip_on=False, zorder=3, **style)
    axes.plot(moment, axial, "k*", markersize=12, zorder=4, label="final load")
    figure.legend(loc="outside right center")
    return figure


def pair_clouds(pairs: Mapping[str, Array]) -> Figure:
    """A panel, three to a row, for each named sample of two standardised variables."""
    figure = plt.figure(figsize=(7, 2.5 * ceil(len(pairs) / 3)))
    for place, (name, (x, y)) in enumerate(pairs.items()):
        first = figure.axes[0] if place else None
        axes = figure.add_subplot(ceil(len(pairs) / 3), 3, place + 1, sharex=first, sharey=first)
        axes.scatter(x, y, s=4, color=GREY)
        axes.set(title=name, xlabel="X", ylabel="Y", xlim=(-3.5, 3.5), ylim=(-3.5, 3.5))
        axes.label_outer()
    return figure


def straight_pieces(diagram: pd.DataFrame, corners: pd.DataFrame) -> Figure:
    """The nominal diagram, with chords between `corners`, which are rows of `column_strength`."""
    figure, axes = plt.subplots()
    draw_strength(axes, diagram)
    corners = corners.sort_values("p_nominal")
    axes.plot(corners.m_nominal, corners.p_nominal, "o--", clip_on=False, label="straight pieces")
    figure.legend(loc="outside right center")
    return figure


def fibre_section(column: Column, fibres: int) -> Figure:
    """The section in strips, beside a plane distribution of strain that gives each its own."""
    figure, (section, strain) = plt.subplots(1, 2, sharey=True, figsize=(7, 4.6))
    draw_section(section, column)
    edges = np.linspace(0, column.h, fibres + 1)
    section.hlines(edges, 0, column.b, color=GREY, linewidth=0.6)
    middles = (edges[1:] + edges[:-1]) / 2
    top, axis = 3.0, 0.6 * column.h  # per thousand and mm: any plane would do
    strains = top * (1 - middles / axis)
    strain.barh(middles, strains, 0.9 * edges[1], color=COLOURS[6], label="strain of each fibre")
    strain.plot(top * (1 - edges / axis), edges, color="#333333", label="plane section")
    figure.legend(loc="outside lower center", ncols=2)
    strain.set(xlabel="compressive strain (‰)")
    # The section keeps its proportions, and each strain must stay level with its strip.
    strain.set_box_aspect(section.get_data_ratio())
    return figure


def load_clouds(diagram: pd.DataFrame, loads: pd.DataFrame) -> Figure:
    """Sampled loads `m` and `p` on the diagram: in panels by `correlation`, coloured by e/h."""
    groups = loads.groupby("correlation", sort=False)
    figure = plt.figure(figsize=(max(7, 2.7 * len(groups) + 1.4), 4.2))
    panels = figure.subplots(1, len(groups), sharex=True, sharey=True, squeeze=False)[0]
    styles = line_styles(loads.e_over_h)
    for axes, (correlation, rows) in zip(panels, groups, strict=True):
        draw_strength(axes, diagram)
        for level, cloud in rows.groupby("e_over_h", sort=False):
            style = styles[level]
            style.update(linestyle="none", label=f"e/h = {level:g}")
            axes.plot(cloud.m, cloud.p, markersize=1.5, markeredgewidth=0, **style)
        axes.set_title(f"correlation = {correlation:g}")
        axes.label_outer()
    keys = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(handles=[axes.lines[0], *keys], loc="outside lower center", ncols=4)
    return figure
