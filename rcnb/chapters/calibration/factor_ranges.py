"""How far each calibrated factor moves, for each cause of doubt."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rcnb.report.style import line_styles
from rcnb.report.words import axis_label


def draw_ranges(ranges: pd.DataFrame) -> Figure:
    """A panel for each `factor` and a row for each `cause`, with a bar for each `quality`.

    A bar runs from `low` to `high`, and is marked at `fitted`.
    """
    factors, causes = ranges.groupby("factor", sort=False), list(ranges.cause.unique())
    styles = line_styles(ranges.quality)
    size = (max(7.0, 2.6 * len(factors) + 2.6), 3.8)
    figure, panels = plt.subplots(1, len(factors), sharey=True, squeeze=False, figsize=size)
    offsets = 0.7 * ((np.arange(len(styles)) + 0.5) / len(styles) - 0.5)
    for axes, (factor, rows) in zip(panels[0], factors, strict=True):
        for offset, (quality, style) in zip(offsets, styles.items(), strict=True):
            own = rows[rows.quality == quality]
            y = own.cause.map(causes.index) + offset
            axes.hlines(y, own.low, own.high, color=style["color"], linewidth=2)
            axes.plot(own.fitted, y, **style | {"linestyle": "", "markersize": 4.5})
        axes.set(xlabel=axis_label(str(factor)), ylim=(len(causes) - 0.5, -0.5))
        axes.set_yticks(range(len(causes)), causes)
        axes.yaxis.grid(False)
        for y in np.arange(1, len(causes)) - 0.5:
            axes.axhline(y, color="0.85", linewidth=0.6)
    figure.legend(handles=panels[0, 0].get_legend_handles_labels()[0], loc="outside right center")
    return figure
