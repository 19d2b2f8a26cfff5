"""Checking that a figure can be read."""

from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from rcnb.report.printing.labels import labels, legends, tick_labels

LEAST_POINTS = 7.0
_LEAST_PANEL_INCHES = 0.3


def problems(figure: Figure) -> list[str]:
    """What makes a figure hard to read: text that is clipped, overlapping or under 7 pt, a legend
    on the data, and panels that are squeezed flat."""
    figure.draw_without_rendering()
    scales = [axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)]
    texts = [*labels(figure), *(tick for axis in scales for tick in tick_labels(axis))]
    # An annotation's own extent would include its arrow.
    boxes = {text: Text.get_window_extent(text) for text in texts}
    page, point = figure.bbox.padded(1), figure.dpi / 72
    tiny = [text for text in texts if float(text.get_fontsize()) < LEAST_POINTS]
    found = [f"{_quoted(text)} is under {LEAST_POINTS:g} pt" for text in tiny[:1]]
    found += [f"{_quoted(text)} is clipped" for text in texts if not _holds(page, boxes[text])]
    # The upright box of slanted text says little of where its letters are.
    upright = {t: boxes[t].padded(-0.4 * point) for t in texts if t.get_rotation() % 90 == 0}
    found += [
        f"{_quoted(one)} overlaps {_quoted(other)}"
        for one, other in combinations(upright, 2)
        if upright[one].overlaps(upright[other])
        and (one.get_text() != other.get_text() or upright[one].bounds != upright[other].bounds)
    ]
    for legend in legends(figure):
        if any(covers_data(legend.get_window_extent(), axes) for axes in figure.axes):
            found.append("a legend lies on the data")
    panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
    if any(max(axes.bbox.size) < _LEAST_PANEL_INCHES * figure.dpi for axes in panels):
        found.append("a panel is too small to read")
    return list(dict.fromkeys(found))


def is_in_the_way(legend: Legend) -> bool:
    """Whether a panel's legend reaches out of it, or hides its notes or any data."""
    box, notes = legend.get_window_extent(), map(Text.get_window_extent, legend.axes.texts)
    hides_data = any(covers_data(box, axes) for axes in legend.figure.axes)
    is_inside = _holds(legend.axes.bbox.padded(2), box)
    return hides_data or any(map(box.overlaps, notes)) or not is_inside


def covers_data(box: Bbox, axes: Axes) -> bool:
    """Whether a box, in pixels, hides something that is drawn on `axes`."""
    if (inside := Bbox.intersection(box, axes.bbox)) is None:
        return False
    points, paths = [], []
    for line in axes.lines:
        points.append(line.get_transform().transform(line.get_xydata()))
        if line.get_linestyle() != "None":
            paths.append(Path(points[-1]))
    for group in axes.collections:
        if isinstance(group, PathCollection):
            points.append(group.get_offset_transform().transform(np.asarray(group.get_offsets())))
        else:
            paths += map(group.get_transform().transform_path, group.get_paths())
    return (
        any(map(inside.count_contains, points))
        or any(path.intersects_bbox(inside, filled=False) for path in paths)
        or any(inside.overlaps(area.get_window_extent()) for area in [*axes.patches, *axes.images])
    )


def _holds(outer: Bbox, inner: Bbox) -> bool:
    return outer.contains(*inner.min) and outer.contains(*inner.max)


def _quoted(text: Text) -> str:
    return '"' + " ".join(text.get_text().split()) + '"'
