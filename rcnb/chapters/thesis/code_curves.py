"""Plots of β against e/h that compare design codes."""

from collections.abc import Iterable

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from rcnb.report.style import AXIS_LABELS, CODE_LABELS, GREY, line_styles


def mark_balanced(figure: Figure, e_balanced: Iterable[float], h: float) -> None:
    """State each panel's balanced eccentricity (mm) in its title, and draw it if it is in view."""
    for axes, e in zip(figure.axes, e_balanced, strict=True):
        axes.set_title(", ".join(filter(None, [axes.get_title(), f"eb = {e:.0f} mm"])))
        left, right = axes.get_xlim()
        if left < e / h < right:
            axes.axvline(e / h, color=GREY, linewidth=0.9, zorder=1)


def variant_curves(frame: pd.DataFrame, hue: str = "code", suffix: str = "") -> Figure:
    """A line for each `hue`, in which only a built-in code is drawn in a built-in code's style.

    `suffix` is added to the labels of those codes.
    """
    styles = line_styles([*CODE_LABELS, *frame[hue]])
    figure, axes = plt.subplots(figsize=(7.8, 4.0))
    for level, line in frame.groupby(hue, sort=False):
        styles[level]["label"] += suffix if level in CODE_LABELS else ""
        axes.plot(line.e_over_h, line.beta, markevery=1 + len(line) // 16, **styles[level])
    axes.set(xlabel=AXIS_LABELS["e_over_h"], ylabel=AXIS_LABELS["beta"])
    figure.legend(loc="outside right center")
    return figure
