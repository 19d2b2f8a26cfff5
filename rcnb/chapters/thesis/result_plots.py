"""Plots of results by code, by site, and beside the values that the thesis printed.

A frame to be set beside printed values holds those of its column `y` in `<y>_printed`.
"""

from collections.abc import Iterable
from math import ceil

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rcnb.report.curves import draw_curve
from rcnb.report.style import CODE_LABELS, GREY, line_styles
from rcnb.report.words import axis_label, label

MATERIALS = ["statistics", "fc", "fy"]
_STRIP_OFFSETS = {"compression": -0.19, "tension": 0.19}  # from the middle of a row


def mark_balanced(figure: Figure, e_balanced: Iterable[float], h: float) -> None:
    """State each panel's balanced eccentricity (mm) in its title, and draw it if it is in view."""
    for axes, e in zip(figure.axes, e_balanced, strict=True):
        axes.set_title(", ".join(filter(None, [axes.get_title(), f"eb = {e:.0f} mm"])))
        left, right = axes.get_xlim()
        if left < e / h < right:
            axes.axvline(e / h, color=GREY, linewidth=0.9, zorder=1, label="balanced eccentricity")


def variant_curves(frame: pd.DataFrame, hue: str = "code", suffix: str = "") -> Figure:
    """β against e/h, with a line for each `hue`. No line borrows a built-in code's colour.

    `suffix` is added to the labels of the built-in codes.
    """
    styles = line_styles([*CODE_LABELS, *frame[hue]])
    for code in CODE_LABELS:
        styles[code]["label"] += suffix
    return _index_curves(frame, hue, styles)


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
    for row in rows.drop_duplicates("line").itertuples():
        styles[row.line]["label"] = f"{label(row.code)}, {label(row.statistics)}"
    return _index_curves(rows, "line", styles)


def printed_panels(frame: pd.DataFrame, y: str, across: int = 4) -> Figure:
    """A panel for each pair of materials: our values as lines, the printed ones as markers."""
    groups = frame.groupby(MATERIALS, sort=False)
    down = ceil(groups.ngroups / across)
    # Fixed margins, since constrained layout takes seconds over this many panels.
    height = 1.55 * down + 1.7
    figure = plt.figure(figsize=(9.5, height), layout="none")
    margins = {"top": 1 - 0.95 / height, "bottom": 0.85 / height, "left": 0.08, "right": 0.99}
    grid = figure.add_gridspec(down, across, hspace=0.3, wspace=0.08, **margins)
    styles = line_styles(frame.rho)
    for place, (materials, rows) in enumerate(groups):
        first = figure.axes[0] if place else None
        axes = figure.add_subplot(grid[place], sharex=first, sharey=first)
        for rho, line in rows.groupby("rho"):
            style = styles[rho]
            style.update(label=f"ρ = {rho:g}", linewidth=1.1, fillstyle="none")
            axes.plot(line.e_over_h, line[y], markevery=[], **style)
            axes.plot(line.e_over_h, line[f"{y}_printed"], **style)[0].set_linestyle("none")
        axes.set_title(_materials_label(*materials), fontsize=9, y=0.98)
        axes.tick_params(labelleft=place % across == 0, labelbottom=place + across >= len(groups))
    figure.supxlabel(axis_label("e_over_h"), y=0.35 / height, fontsize=10)
    figure.supylabel(axis_label(y), x=0.005, fontsize=10)
    figure.legend(handles=figure.axes[0].lines[::2], loc="lower center", ncols=len(styles))
    return figure


def difference_map(frame: pd.DataFrame, y: str) -> Figure:
    """Ours minus printed as colour: a row for each pair of materials, a panel for each `rho`."""
    frame = frame.assign(difference=frame[y] - frame[f"{y}_printed"])
    pairs = frame.set_index(MATERIALS).index.unique()
    cells = frame.pivot_table("difference", MATERIALS, ["rho", "e_over_h"]).reindex(pairs)
    ratios, reach = frame.rho.unique(), frame.difference.abs().max()
    size = (9.5, 0.22 * len(cells) + 1.8)
    figure, panels = plt.subplots(1, len(ratios), figsize=size, sharey=True, squeeze=False)
    for axes, rho in zip(panels[0], ratios, strict=True):
        block = cells[rho]
        image = axes.imshow(block, cmap="RdBu_r", vmin=-reach, vmax=reach, aspect="auto")
        ticks = np.arange(0, block.shape[1], ceil(block.shape[1] / 4))
        axes.set_xticks(ticks, [f"{e:g}" for e in block.columns[ticks]])
        axes.set(title=f"ρ = {rho:g}", xlabel="e/h")
        axes.grid(False)
    name_rows(panels[0, 0], pairs)
    figure.colorbar(image, ax=panels[0], label=f"{label(y)}, ours minus printed", pad=0.02)
    return figure


def name_rows(axes: Axes, materials: Iterable[tuple[str, float, float]]) -> None:
    """Label rows 0, 1, ... with their statistics, fc and fy."""
    names = [_materials_label(*one) for one in materials]
    axes.set_yticks(range(len(names)), names)


def paired_table(frame: pd.DataFrame, y: str, digits: int) -> pd.DataFrame:
    """Cells such as "0.95 (0.96)", the printed value in brackets, with a column for each e/h."""
    ours = frame[y].map(f"{{:.{digits}f}}".format)
    printed = frame[f"{y}_printed"].map(f" ({{:.{digits}f}})".format, na_action="ignore")
    frame = frame.assign(cell=ours + printed.fillna(""))
    rows = [*MATERIALS, "rho"]
    return frame.pivot_table("cell", rows, "e_over_h", aggfunc="first", sort=False, fill_value="")


def resistance_strips(frame: pd.DataFrame, y: str, rounding: float) -> Figure:
    """A row for each pair of materials: our values of `y`, and their gaps from `<y>_printed`.

    `rounding` is the gap that the printed digits alone can cause. The column `suspect` names the
    quantity, if any, whose printed value is in doubt.
    """
    pairs = frame.groupby(MATERIALS, sort=False)
    frame = frame.assign(row=pairs.ngroup(), gap=frame[y] - frame[f"{y}_printed"])
    size = (8.0, 0.23 * pairs.ngroups + 1.6)
    figure, (values, gaps) = plt.subplots(1, 2, figsize=size, sharey=True, width_ratios=[3, 2])
    for region, style in line_styles(_STRIP_OFFSETS).items():
        rows = frame[frame.region == region]
        style |= {"linestyle": "none", "markersize": 2.6, "label": f"fails in {region}"}
        values.plot(rows[y], rows.row + _STRIP_OFFSETS[region], **style)
    sound, suspect = frame[frame.suspect != y], frame[frame.suspect == y]
    gaps.axvspan(-rounding, rounding, color="0.88", lw=0, label="printed rounding")
    gaps.plot(sound.gap, sound.row, "|", color=GREY, ms=6, label="printed value")
    gaps.plot(suspect.gap, suspect.row, "kx", ms=5, label="suspect printed value")
    name_rows(values, frame[MATERIALS].drop_duplicates().itertuples(index=False))
    values.set(xlabel=axis_label(y), ylim=(pairs.ngroups - 0.4, -0.6))
    gaps.set_xlabel("ours minus printed")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _materials_label(statistics: str, fc: float, fy: float) -> str:
    return f"{label(statistics)} {fc:g}/{fy:g}"


def _index_curves(rows: pd.DataFrame, hue: str, styles: dict[str, dict[str, object]]) -> Figure:
    """β against e/h, with a line in its own style for each value of the column `hue`."""
    figure, axes = plt.subplots(figsize=(7.8, 4.0))
    for level, line in rows.groupby(hue, sort=False):
        draw_curve(axes, line.sort_values("e_over_h"), "e_over_h", "beta", None, styles[level])
    axes.set(xlabel=axis_label("e_over_h"), ylabel=axis_label("beta"))
    figure.legend(loc="outside right center")
    return figure
