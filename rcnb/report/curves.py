"""The recurring plot: one quantity against another, a line for each level, in panels."""

from collections.abc import Mapping
from math import ceil
from weakref import WeakKeyDictionary

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rcnb.report.escaping import plain
from rcnb.report.style import line_styles
from rcnb.report.words import axis_label, label, stated, with_titles

_MOST_MARKERS = 15
# The frame behind each figure and the columns that were used, so that they are saved with it.
PLOTTED: WeakKeyDictionary[Figure, tuple[pd.DataFrame, list[str]]] = WeakKeyDictionary()


def curves(
    frame: pd.DataFrame,
    y: str = "beta",
    x: str = "e_over_h",
    *,
    hue: str | None = None,
    panels: str | None = None,
    band: str | None = None,
    wrap: int = 2,
    labels: Mapping[str, str] | None = None,
) -> Figure:
    """Plot one column against another, with a line for each `hue` and a panel for each `panels`.

    Parameters
    ----------
    frame : DataFrame
        A result, or any table with a row for each point. Two rows for one point are refused,
        since averaging them would hide a forgotten input.
    y, x, hue, panels : str
        Names of columns. Names and values are shown as text, never as mathematics.
    band : str, optional
        A column of standard errors, drawn as a 95 % band.
    wrap : int
        The most panels in a row.
    labels : dict, optional
        Your own words for columns, with their units. These may hold matplotlib's mathematics.

    Returns
    -------
    Figure
        With its legend outside the axes. `Output.figure` saves the plotted columns beside it.

    Examples
    --------
    >>> import rcnb
    >>> import pandas as pd
    >>> rows = pd.DataFrame({"age": [0, 25, 50], "beta": [3.2, 3.0, 2.4]})
    >>> figure = rcnb.report.curves(rows, x="age", labels={"age": "age (years)"})
    >>> figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()
    ('age (years)', 'reliability index β')
    """
    if frame.empty:
        raise ValueError("there are no rows to plot; a filter or their status has removed them all")
    frame, keys = with_titles(frame), [key for key in (panels, hue, x) if key]
    used = [*keys, y, *filter(None, [band])]
    if missing := [name for name in used if name not in frame]:
        raise ValueError(f"there is no column {missing[0]!r} to plot, among {list(frame)}")
    if frame.duplicated(keys).any():
        raise ValueError(f"several rows share one {' and '.join(keys)}; filter the frame first")
    labels = labels or {}
    words = {name: labels.get(name, plain(axis_label(name))) for name in used}
    groups = list(frame.groupby(panels, sort=False)) if panels else [(None, frame)]
    across = min(wrap, len(groups))
    down = ceil(len(groups) / across)
    size = (7.0, 4.0) if len(groups) == 1 else (3.5 * across + 1.6, 2.6 * down + 0.9)
    figure = plt.figure(figsize=size)
    styles = line_styles(frame[hue] if hue else [y])
    lines = {}
    for place, (panel, rows) in enumerate(groups):
        first = figure.axes[0] if place else None
        axes = figure.add_subplot(down, across, place + 1, sharex=first, sharey=first)
        for level, line in rows.groupby(hue, sort=False) if hue else [(y, rows)]:
            draw_curve(axes, line.sort_values(x), x, y, band, styles[level])
            lines[level] = axes.lines[-1]
        if panels and panels in labels:
            axes.set_title(f"{labels[panels]} = {plain(label(panel))}")
        elif panels:
            axes.set_title(plain(label(panel) if isinstance(panel, str) else stated(panels, panel)))
        if place + across >= len(groups):
            axes.set_xlabel(words[x])
        if place % across == 0:
            axes.set_ylabel(words[y])
    if hue:
        names = [plain(label(level)) for level in lines]
        heading = labels.get(hue) if hue == "code" else words[hue]
        figure.legend(lines.values(), names, title=heading, loc="outside right center")
    PLOTTED[figure] = frame, used
    return figure


def draw_curve(
    axes: Axes, line: pd.DataFrame, x: str, y: str, band: str | None, style: dict
) -> None:
    """One line on given axes, with a 95 % band if `band` names its standard errors."""
    places = line[x].map(lambda one: plain(one) if isinstance(one, str) else one)
    axes.plot(places, line[y], markevery=ceil(len(line) / _MOST_MARKERS), **style)
    if band:
        low, high = (line[y] + sign * 1.96 * line[band] for sign in (-1, 1))
        axes.fill_between(places, low, high, color=style["color"], alpha=0.18, lw=0, gid="band")
