"""A building as storeys against column lines, each column coloured by its β."""

import re
from itertools import pairwise
from math import ceil
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from rcnb.apps.assessment.assessment import fails_code
from rcnb.apps.files.schedule import completed

_STEPS = np.array([-0.5, 0.0, 0.5, 1.5])  # from the target
# Red to blue stays apart for colour-blind readers, and the numbers serve in greyscale.
_FILLS = ["#A50F15", "#F4875E", "#FDEBB5", "#CFE4F2", "#7FB2D8"]
_NO_INDEX = "#D9D9D9"
_LINES_IN_A_PANEL, _MOST_CELLS, _MOST_WRITTEN = 24, 6000, 1500
_LONGEST_LABEL = 16


def building_map(results: pd.DataFrame) -> Figure:
    """The map of an `assess` result. Columns with no storey or line are laid out in their order."""
    cells, placed = _cells(results)
    storeys, lines = list(dict.fromkeys(cells.storey)), sorted(set(cells.line), key=_natural)
    if placed:
        storeys = _top_first(cells, storeys)
    title = f"the {len(cells)} least reliable columns" * (len(cells) < len(results))
    if len(storeys) * len(lines) > _MOST_CELLS:
        weakest = cells.groupby("line").beta.min().sort_values().index
        lines = sorted(weakest[: max(_MOST_CELLS // len(storeys), 1)], key=_natural)
        title = f"the {len(lines)} least reliable of {len(weakest)} column lines"
    count = ceil(len(lines) / _LINES_IN_A_PANEL)
    across = ceil(len(lines) / count)
    wide, high = (0.42, 0.27) if placed else (0.8, 0.4)
    size = (max(wide * across + 1.3, 7), min(count * (high * len(storeys) + 0.7) + 1.5, 90))
    figure, panels = plt.subplots(count, figsize=size, squeeze=False)
    cells = cells.sort_values("beta", kind="stable").drop_duplicates(["storey", "line"])
    cells["y"] = cells.storey.map({storey: at for at, storey in enumerate(storeys)})
    for number, axes in enumerate(panels[:, 0]):
        own = lines[number * across : (number + 1) * across]
        part = cells.assign(x=cells.line.map({line: at for at, line in enumerate(own)}))
        _draw(axes, part.dropna(subset="x"), len(cells) <= _MOST_WRITTEN, placed)
        axes.set(xlim=(-0.5, across - 0.5), ylim=(len(storeys) - 0.5, -0.5))
        _label(axes, own if placed else [], storeys if placed else [])
    panels[0, 0].set_title(title)
    panels[-1, 0].set_xlabel("column line" * placed)
    figure.legend(handles=_legend(cells), loc="outside lower center", ncols=4)
    return figure


def _cells(results: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    cells = completed(results).reset_index(drop=True)
    cells = cells.assign(fails=fails_code(cells), shaken=cells.get("quake_governs", False))
    if (placed := (cells.storey != "") & (cells.line != "")).any():
        cells.loc[~placed, "line"] = cells.id
        return cells, True
    cells = cells.sort_values("beta").head(_MOST_WRITTEN // 3).sort_index().reset_index(drop=True)
    return cells.assign(storey=cells.index // 10, line=(cells.index % 10).astype(str)), False


def _natural(name: str) -> list[Any]:
    """C2 before C10."""
    parts = re.split(r"(\d+(?:\.\d+)?)", name)
    return [float(part) if at % 2 else part for at, part in enumerate(parts)]


def _top_first(cells: pd.DataFrame, storeys: list[str]) -> list[str]:
    """The file's order, turned over if the dead load shows that it runs upwards."""
    level = cells.storey.map({storey: at for at, storey in enumerate(storeys)})
    gains = cells.loc[level.sort_values().index].groupby("line").p_dead.diff()
    return storeys[::-1] if gains.sum() < 0 else storeys


def _draw(axes: Axes, cells: pd.DataFrame, written: bool, placed: bool) -> None:
    bands = np.searchsorted(_STEPS, cells.beta - cells.target, side="right")
    fills = np.where(cells.beta.isna(), _NO_INDEX, np.array(_FILLS)[bands])
    rows = list(cells.itertuples())
    boxes = [Rectangle((row.x - 0.46, row.y - 0.44), 0.92, 0.88) for row in rows]
    widths = np.where(cells.fails, 1.6, 0.0)
    axes.add_collection(PatchCollection(boxes, facecolors=fills, edgecolors="black", lw=widths))
    for row, fill in zip(rows, fills, strict=True):
        colour = "white" if fill == _FILLS[0] else "black"
        if written or row.below_target:
            # Cut, and not rounded, so that 2.96 does not read as meeting a target of 3.
            value = "?" if np.isnan(row.beta) else f"{np.floor(10 * row.beta) / 10:.1f}"
            text = ("" if placed else f"{row.id[:12]}\n") + (">9" if row.beta > 9 else value)
            style: dict[str, Any] = {
                "ha": "center",
                "va": "center",
                "fontsize": 7,
                "in_layout": False,
            }
            axes.text(row.x, row.y, text, color=colour, parse_math=False, **style)
    shaken = cells[cells.shaken]
    axes.plot(shaken.x + 0.35, shaken.y - 0.2, "^", ms=4, color="black", mew=0)


def _label(axes: Axes, lines: list[str], storeys: list[str]) -> None:
    turned = 90 * (max(map(len, lines), default=0) > 4)
    short = [[name[:_LONGEST_LABEL] for name in names] for names in (lines, storeys)]
    axes.set_xticks(range(len(lines)), short[0], parse_math=False, rotation=turned)
    axes.set_yticks(range(len(storeys)), short[1], parse_math=False)
    axes.set_ylabel("storey" * bool(storeys))
    axes.grid(False)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _legend(cells: pd.DataFrame) -> list[Any]:
    edges = [f"{edge:g}" for edge in cells.target.iloc[0] + _STEPS]
    middle = [f"{low} to {high}" for low, high in pairwise(edges)]
    labels = [f"β under {edges[0]}", *middle, f"{edges[-1]} or more"]
    handles: list[Any] = [
        Patch(fc=fill, label=text) for fill, text in zip(_FILLS, labels, strict=True)
    ]
    if cells.beta.isna().any():
        handles.append(Patch(fc=_NO_INDEX, label="no index"))
    if cells.fails.any():
        handles.append(Patch(fc="white", ec="black", lw=1.6, label="utilisation above 1"))
    if cells.shaken.any():
        label = "earthquake governs the check"
        handles.append(plt.Line2D([], [], marker="^", ls="", color="black", label=label))
    return handles
