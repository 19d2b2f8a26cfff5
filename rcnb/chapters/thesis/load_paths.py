"""Sketches of the ways in which a load can reach a column's interaction diagram."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.path import Path

from rcnb.checks import Array
from rcnb.report.drawings import draw_strength
from rcnb.report.style import COLOURS, GREY, line_styles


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
    axes.plot([0, moment], [0, axial], color=GREY, linewidth=0.6)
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
