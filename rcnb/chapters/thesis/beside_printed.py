"""Large tables of results beside the values that a source printed.

Each function takes a frame with `rho`, `e_over_h`, a column `y`, and the printed values in
`<y>_printed`.
"""

from collections.abc import Iterable
from math import ceil

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rcnb.report.style import AXIS_LABELS, line_styles
from rcnb.report.words import label

MATERIALS = ["statistics", "fc", "fy"]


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
        axes.set_title(_label(*materials), fontsize=9, y=0.98)
        axes.tick_params(labelleft=place % across == 0, labelbottom=place + across >= len(groups))
    figure.supxlabel(AXIS_LABELS["e_over_h"], y=0.35 / height, fontsize=10)
    figure.supylabel(AXIS_LABELS[y], x=0.005, fontsize=10)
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
    names = [_label(*one) for one in materials]
    axes.set_yticks(range(len(names)), names)


def paired_table(frame: pd.DataFrame, y: str, digits: int) -> pd.DataFrame:
    """Cells such as "0.95 (0.96)", the printed value in brackets, with a column for each e/h."""
    ours = frame[y].map(f"{{:.{digits}f}}".format)
    printed = frame[f"{y}_printed"].map(f" ({{:.{digits}f}})".format, na_action="ignore")
    frame = frame.assign(cell=ours + printed.fillna(""))
    rows = [*MATERIALS, "rho"]
    return frame.pivot_table("cell", rows, "e_over_h", aggfunc="first", sort=False, fill_value="")


def _label(statistics: str, fc: float, fy: float) -> str:
    return f"{label(statistics)} {fc:g}/{fy:g}"
