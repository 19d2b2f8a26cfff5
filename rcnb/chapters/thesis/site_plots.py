"""Plots of β that compare building sites, each site being a set of statistics."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rcnb.chapters.thesis.beside_printed import MATERIALS, name_rows
from rcnb.report.curves import draw_curve
from rcnb.report.style import line_styles
from rcnb.report.words import axis_label, label

_STRIP_OFFSETS = {"compression": -0.19, "tension": 0.19}


def index_strips(rows: pd.DataFrame, target: float) -> Figure:
    """Every `beta` as a stroke, in a row for each site and pair of materials, split by `region`.

    Rings mark the least and the greatest `beta_printed` of each strip that has any.
    """
    pairs = rows.groupby(MATERIALS, sort=False)
    rows = rows.assign(place=pairs.ngroup() + rows.region.map(_STRIP_OFFSETS))
    figure, axes = plt.subplots(figsize=(7.5, 0.31 * pairs.ngroups + 1.9))
    styles = line_styles(_STRIP_OFFSETS)
    for region, strips in rows.groupby("region"):
        colour = styles[region]["color"]
        axes.plot(strips.beta, strips.place, "|", color=colour, ms=6, mew=1.2, label=region)
    ends = rows.groupby("place").beta_printed.agg(["min", "max"]).stack().dropna()
    if len(ends):
        places = ends.index.get_level_values("place")
        axes.plot(ends, places, "ko", ms=5, mew=0.7, mfc="none", label="printed least and greatest")
    axes.axvline(target, color="black", lw=0.8, linestyle="--", label=f"target β = {target:g}")
    name_rows(axes, rows[MATERIALS].drop_duplicates().itertuples(index=False))
    axes.set_yticks(np.arange(pairs.ngroups) + 0.5, minor=True)
    axes.tick_params(axis="y", which="both", length=0)
    axes.grid(False, axis="y")
    axes.grid(True, axis="y", which="minor")
    axes.set(xlabel=axis_label("beta"), ylim=(pairs.ngroups - 0.5, -0.5))
    figure.legend(loc="outside lower center", ncols=4, columnspacing=1.2, handletextpad=0.4)
    return figure


def site_curves(rows: pd.DataFrame, code: str) -> Figure:
    """β against e/h. Lines of `code` are coloured by their site, and others by their code."""
    rows = rows.assign(line=rows.statistics.where(rows.code == code, rows.code))
    styles = line_styles(rows.line)
    figure, axes = plt.subplots(figsize=(7.8, 4.0))
    for level, line in rows.groupby("line", sort=False):
        name = f"{label(line.code.iloc[0])}, {label(line.statistics.iloc[0])}"
        style = styles[level] | {"label": name}
        draw_curve(axes, line.sort_values("e_over_h"), "e_over_h", "beta", None, style)
    axes.set(xlabel=axis_label("e_over_h"), ylabel=axis_label("beta"))
    figure.legend(loc="outside right center")
    return figure
