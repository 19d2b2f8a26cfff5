"""The indices of a set of designs before and after a calibration."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rcnb.report.style import AXIS_LABELS, COLOURS, MARKERS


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
            axes.errorbar(x, mean, std, color="black", marker="_", markersize=12, capsize=3)
        axes.set(title=quality, xticks=range(len(stages)), xticklabels=stages)
        axes.xaxis.grid(False)
    panels[0, 0].set_ylabel(AXIS_LABELS["beta"])
    figure.legend(handles.values(), handles, loc="outside right center", markerscale=2)
    return figure
