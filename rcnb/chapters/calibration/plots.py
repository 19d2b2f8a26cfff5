"""Pictures of a calibration: the indices before and after it, and how far its factors move."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rcnb.report.style import AXIS_LABELS, COLOURS, MARKERS, line_styles
from rcnb.report.words import axis_label


def draw_spread(indices: pd.DataFrame, summary: pd.DataFrame, target: float) -> Figure:
    """A panel for each `quality`, with a strip of `beta` for each `factors` and `sample`.

    `summary` has each strip's `mean` and `std`, indexed by (quality, sample, factors).
    """
    qualities = list(indices.groupby("quality", sort=False))
    size = (max(7.0, 2.0 * len(qualities) + 1.4), 4.2)
    figure, panels = plt.subplots(1, len(qualities), sharey=True, squeeze=False, figsize=size)
    for axes, (quality, rows) in zip(panels[0], qualities, strict=True):
        stages, samples = list(rows.factors.unique()), list(rows["sample"].unique())
        handles = {"target": axes.axhline(target, color="black", linewidth=0.8, linestyle="--")}
        for (stage, sample), strip in rows.groupby(["factors", "sample"], sort=False):
            kind = samples.index(sample)
            x = stages.index(stage) + 0.42 * (kind - 0.5)
            across = x + np.linspace(-0.13, 0.13, len(strip))
            style = {"color": COLOURS[6 + kind], "marker": MARKERS[kind], "markersize": 2.5}
            (handles[sample],) = axes.plot(across, strip.beta, linestyle="", alpha=0.55, **style)
            mean, std = summary.loc[(quality, sample, stage), ["mean", "std"]]
            bar = axes.errorbar(x, mean, std, fmt="k_", capsize=3)
        axes.set(title=quality, xticks=range(len(stages)), xticklabels=stages)
        axes.xaxis.grid(False)
    panels[0, 0].set_ylabel(AXIS_LABELS["beta"])
    key = handles | {"mean ± standard\ndeviation": bar}
    figure.legend(key.values(), key, loc="outside right center", markerscale=1.5)
    return figure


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
        axes.set_yticks(np.arange(1, len(causes)) - 0.5, minor=True)
        axes.yaxis.grid(which="minor", color="0.85")  # between the causes
    figure.legend(handles=panels[0, 0].get_legend_handles_labels()[0], loc="outside right center")
    return figure
