"""A building as storeys against column lines, each column coloured by its worst news."""

import re
from math import ceil
from textwrap import fill

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from rcnb.apps.assessment import building_text as words
from rcnb.apps.files.schedule import completed

# The worse the news, the darker the box, so that it also tells in greyscale. Only a column that
# passes on both counts is blue. Each has its fill, its outline and its words in the legend.
_BOXES = {
    "fails": ("#8F0D13", "black", "fails the code: utilisation u above 1"),
    "below": ("#EE8447", "black", "meets the code, but β is below {target:g}"),
    "skipped": ("white", "black", "not assessed"),
    "unsure": ("white", "#999999", "no reliable β"),
    "quake": ("#CFC9BD", "none", "meets the code; β leaves out what governs"),
    "none": ("#DCECF8", "none", "meets the code and the target"),
}
# A marker, its place in the box, and its words in the legend.
_MARKS = {
    "quake": ("^", 0.38, -0.24, "earthquake governs, and is not in β"),
    "unsavable": ("X", 0.38, 0.24, "no steel that the code allows is enough"),
    "required": ("D", 0.38, 0.24, "required steel; the bars as built may differ"),
    "joined": ("o", -0.38, -0.24, "joined length: it runs through a level with no beam"),
    "section_only": ("s", -0.38, 0.24, "u is that of the section, without its length"),
}
_LINES_IN_A_PANEL, _UNPLACED_IN_A_ROW = 14, 8
_MOST_CELLS, _MOST_WRITTEN, _MOST_UNPLACED = 6000, 1500, 500
_LONGEST_LABEL = 28


def building_map(results: pd.DataFrame) -> Figure:
    """Draw each column of a building as a box with its utilisation and β.

    A column that fails the code is dark red whatever its β, and one that earthquake governs is
    never blue.

    Parameters
    ----------
    results : DataFrame
        A result of `rcnb.assess`. If no row has a `storey` and a `line`, the boxes stand in the
        order in which they need a look.

    Returns
    -------
    Figure
    """
    cells = completed(words.by_need(results.reset_index(drop=True)))
    has_place = (cells.storey != "") & (cells.line != "")
    placed = bool(has_place.any())
    if placed:
        cells = cells.assign(line=cells.line.where(has_place, cells.id), tag="")
        storeys = _top_first(cells.sort_index())
        lines = sorted(cells.line.unique()[: max(_MOST_CELLS // len(storeys), 1)], key=_natural)
    else:
        cells = cells[:_MOST_UNPLACED].reset_index(drop=True)
        row, place = divmod(cells.index, _UNPLACED_IN_A_ROW)
        tags = [fill(tag, 16) + "\n" for tag in cells.id.map(words.short_labels(cells.id, 30))]
        cells = cells.assign(storey=row.astype(str), line=place.astype(str), tag=tags)
        storeys, lines = list(cells.storey.unique()), list(cells.line.unique())
    cells = cells[cells.line.isin(lines)].drop_duplicates(["storey", "line"])
    labels = [words.short_labels(names, _LONGEST_LABEL) for names in (lines, storeys)]
    # In inches: the room that labels take, and the size of a box.
    below, beside = (0.08 * max(map(len, one.values())) for one in labels)
    wide, high = 0.7 if placed else 1.2, 0.38 + 0.14 * cells.tag.str.count("\n").max()
    count = ceil(len(lines) / _LINES_IN_A_PANEL)
    across = max(ceil(len(lines) / count), ceil(4 / wide))
    height = count * (high * len(storeys) + 0.3 + below * (below > wide)) + 1.2
    size = (max(wide * across + beside + 0.6, 7.5), min(height, 90))
    figure, panels = plt.subplots(count, figsize=size, squeeze=False, layout="constrained")
    cells["y"] = cells.storey.map(storeys.index)
    legend: dict[str, Artist] = {}
    for number, axes in enumerate(panels[:, 0]):
        own = lines[number * across : (number + 1) * across]
        part = cells[cells.line.isin(own)]
        legend |= _draw(axes, part.assign(x=part.line.map(own.index)), len(cells) <= _MOST_WRITTEN)
        axes.set_xticks(range(len(own)), map(labels[0].get, own), parse_math=False)
        axes.set_yticks(range(len(storeys)), labels[1].values(), parse_math=False)
        axes.set(xlim=(-0.5, across - 0.5), ylim=(len(storeys) - 0.5, -0.5), ylabel="storey")
        axes.tick_params(length=0, grid_alpha=0)
        axes.tick_params("x", rotation=90 * (below > wide))
        axes.set_frame_on(False)
        axes.axis(placed)
    if len(cells) < len(results):
        panels[0, 0].set_title(f"{len(cells)} of {len(results)} columns; the worst are all kept")
    panels[-1, 0].set_xlabel("column line", loc="left")
    figure.set_figheight(size[1] + 0.1 * len(legend))
    handles = [legend[key] for key in sorted(legend)]
    figure.legend(handles=handles, loc="outside lower center", ncols=2)
    return figure


def _natural(name: str) -> list[float | str]:
    """A key that sorts C2 before C10."""
    parts = re.split(r"(\d+(?:\.\d+)?)", name)
    return [float(part) if at % 2 else part for at, part in enumerate(parts)]


def _top_first(cells: pd.DataFrame) -> list[str]:
    """The storeys in the file's order, turned over if the dead load shows that it runs upwards."""
    storeys = list(cells.storey.unique())
    in_order = cells.sort_values("storey", key=lambda names: names.map(storeys.index))
    return storeys[::-1] if in_order.groupby("line").p_dead.diff().sum() < 0 else storeys


def _draw(axes: Axes, cells: pd.DataFrame, write_all: bool) -> dict[str, Artist]:
    """Draw one panel. Its entries for the legend come back under keys that sort them."""
    legend: dict[str, Artist] = {}
    kinds, concerns = words.gravest(cells), words.concerns(cells)
    for order, (kind, (face, edge, text)) in enumerate(_BOXES.items()):
        if rows := list(cells[kinds == kind].itertuples()):
            boxes = [Rectangle((row.x - 0.47, row.y - 0.45), 0.94, 0.9) for row in rows]
            axes.add_collection(PatchCollection(boxes, facecolors=face, edgecolors=edge))
            label = text.format(target=rows[0].target)
            legend[f"box {order}"] = Rectangle((0, 0), 1, 1, fc=face, ec=edge, label=label)
        for row in rows if write_all or kind in words.ALARMS else []:
            beta = words.beta_text(row.beta, row.target, 1).replace("above", ">") or "?"
            numbers = f"u {words.utilisation_text(row.utilisation)}\nβ {beta}"
            text = row.tag + ("?" if kind == "skipped" else numbers)
            written = axes.text(row.x, row.y, text, ha="center", va="center", parse_math=False)
            written.set(size=7.5, color="white" if kind == "fails" else "black", in_layout=False)
    for order, (concern, (marker, right, down, text)) in enumerate(_MARKS.items()):
        if len(marked := cells[concerns[concern]]):
            (line,) = axes.plot(marked.x + right, marked.y + down, marker, label=text)
            line.set(ms=8 if marker == "X" else 5, mfc="white", mec="black", mew=0.7)
            legend[f"mark {order}"] = line
    return legend
