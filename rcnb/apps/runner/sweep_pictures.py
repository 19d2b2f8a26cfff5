"""One picture of a figure's runs in a sweep, drawn so that the swept effect is what shows.

The runs' curves are overlaid. A figure that holds more than curves is set side by side on shared
axes. Failing that too, the saved pictures stand side by side. Each sheet says which it is.
"""

import io
import math
import pickle
import re
import textwrap
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import FillBetweenPolyCollection
from matplotlib.colorizer import ColorizingArtist
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatter, ScalarFormatter
from PIL import Image, ImageDraw, ImageFont

from rcnb.apps.runner.catalogue import Job, Label
from rcnb.report.escaping import plain
from rcnb.report.pictures import add_title, png_bytes
from rcnb.report.style import line_styles, styled

UNCHANGED = "Every run gives this same picture."
SHARED = "All runs are drawn to the same scales."
NOT_SHARED = "Each run keeps its own axes, which could not be shared. Read the scales."
_MOST_CURVES = 24  # in an overlay, which gives each a panel
_WIDEST_TILE, _MARGIN, _LETTER = 1100, 16, 22  # pixels
_CURVES_ONLY = "Only the curves are shown here; each run's own figure has any bands and notes."

_Panel = Sequence[Axes]  # the same axes of a figure, from each run


def picture(file: str, jobs: Sequence[Job], labels: list[Label]) -> bytes:
    """One PNG of the picture `file`, which each of the `jobs` saved under one of `labels`."""
    files = [(job.folder / file).read_bytes() for job in jobs]
    if len(jobs) > 1 and len(set(files)) == 1:
        return _side_by_side(files[:1], jobs[:1], UNCHANGED)
    # A notebook's figure may hold anything, and whatever goes wrong, the saved pictures remain.
    with suppress(Exception), styled():
        kept = [job.drawings / f"{labels[0]['name']}.pickle" for job in jobs if job.drawings]
        figures: list[Figure] = [pickle.loads(path.read_bytes()) for path in kept]
        panels = list(zip(*(figure.axes for figure in figures), strict=True))
        if panels and all(map(_can_share, panels)):
            for panel in panels:
                _share_limits(panel)
            curves = sum(len(_curves(axes)) for axes in figures[0].axes)
            if curves <= _MOST_CURVES and all(map(_can_overlay, panels)):
                return png_bytes(_overlay(panels, jobs, labels))
            return _side_by_side([png_bytes(figure) for figure in figures], jobs, SHARED)
    return _side_by_side(files, jobs, NOT_SHARED)


def _scales(axes: Axes) -> dict[str, str]:
    """What the axes measure, as keywords of `Axes.set`."""
    # Of panels that share an axis, only one may bear its label.
    x = axes.get_xlabel() or max(map(Axes.get_xlabel, axes.get_shared_x_axes().get_siblings(axes)))
    y = axes.get_ylabel() or max(map(Axes.get_ylabel, axes.get_shared_y_axes().get_siblings(axes)))
    return {"xlabel": x, "ylabel": y, "xscale": axes.get_xscale(), "yscale": axes.get_yscale()}


def _can_share(panel: _Panel) -> bool:
    """Whether a panel measures the same things in every run, and none of them by colour."""
    return all(
        axes.name == "rectilinear"
        and _scales(axes) == _scales(panel[0])
        and all(artist.get_array() is None for artist in axes.findobj(ColorizingArtist))
        for axes in panel
    )


def _share_limits(panel: _Panel) -> None:
    x, y = [axes.get_xlim() for axes in panel], [axes.get_ylim() for axes in panel]
    for axes in panel:
        axes.set_xbound(np.min(x), np.max(x))
        axes.set_ybound(np.min(y), np.max(y))
        axes.autoscale(False)


def _curves(axes: Axes) -> list[Line2D]:
    """The lines that plot data, which leaves out rules across the axes and lone markers."""
    in_data_units = [line for line in axes.lines if line.get_transform() is axes.transData]
    return [line for line in in_data_units if np.size(line.get_xdata()) > 1]


def _names(axes: Axes) -> list[str]:
    """Of the curves, after the legend's title. An unnamed one's label starts with `_`."""
    legend = axes.get_legend() or next(iter(axes.figure.legends), None)
    title = legend.get_title().get_text() if legend else ""
    names = [re.sub("^_.*", "", str(line.get_label())) for line in _curves(axes)]
    return [f"{title}: {name}" if title and name else name for name in names]


def _title(axes: Axes) -> str:
    return axes.get_title() or axes.get_title("left")


def _can_overlay(panel: _Panel) -> bool:
    """Whether a panel is curves on numeric axes, and each curve can be found in every run."""
    names = _names(panel[0])
    return len(set(names)) == len(names) > 0 and all(
        (_names(axes) == names or len(_names(axes)) == len(names) == 1)
        and _title(axes) == _title(panel[0])
        and not axes.patches
        and all(line.get_linestyle() != "None" for line in _curves(axes))
        and all(isinstance(band, FillBetweenPolyCollection) for band in axes.collections)
        and isinstance(axes.xaxis.get_major_formatter(), ScalarFormatter | LogFormatter)
        and isinstance(axes.yaxis.get_major_formatter(), ScalarFormatter | LogFormatter)
        for axes in panel
    )


def _overlay(panels: Sequence[_Panel], jobs: Sequence[Job], labels: list[Label]) -> Figure:
    """A panel for each curve of the figure, with a line for each run."""
    curves = [(panel, k) for panel in panels for k in range(len(_curves(panel[0])))]
    each = len(curves) // len(panels)
    across = each if len(panels) > 1 and 1 < each < 6 else _across(len(curves))
    down = math.ceil(len(curves) / across)
    figure = Figure((max(3.2 * across, 5.5) + 2.2, 2.6 * down + 1.2), layout="constrained")
    # The last swept key sets the colour. Any others set the dashes and the marker.
    colours = line_styles(job.point[-1] for job in jobs)
    marks = line_styles(job.point[:-1] or job.point for job in jobs)
    for place, (panel, k) in enumerate(curves, 1):
        axes = figure.add_subplot(down, across, place)
        for run, job in zip(panel, jobs, strict=True):
            line = _curves(run)[k]
            x, y = np.transpose(line.get_xydata())
            style = marks[job.point[:-1] or job.point] | {"color": colours[job.point[-1]]["color"]}
            every = line.get_markevery() or math.ceil(len(x) / 8)
            axes.plot(x, y, markevery=every, drawstyle=line.get_drawstyle(), **style)
        axes.set(**_scales(panel[0]), xlim=panel[0].get_xlim(), ylim=panel[0].get_ylim())
        name = _in_every([[_names(run)[k]] for run in panel])
        axes.set_title("\n".join(filter(None, [_title(panel[0]), *name])))
    figure.legend(axes.lines, [plain(_key(job)) for job in jobs], loc="outside right center")
    add_title(figure, _heading(labels))
    return figure


def _heading(labels: list[Label]) -> Iterable[str]:
    """The figure's title, the settings that hold in every run, and the warnings of any."""
    titles = (re.sub(r"^(After )?Figure", "After Figure", label["title"]) for label in labels)
    settings = _in_every([re.split("[;,] ", label["settings"]) for label in labels])
    warnings = (f"In some runs: {text}" for label in labels for text in label.get("warnings", []))
    return dict.fromkeys([*titles, ", ".join(settings), *warnings, _CURVES_ONLY])


def _in_every(lists: list[list[str]]) -> list[str]:
    return [text for text in lists[0] if all(text in other for other in lists)]


def _key(job: Job, width: int = 28) -> str:
    return "\n".join(textwrap.fill(" = ".join(pair), width) for pair in job.point)


def _across(count: int) -> int:
    return count if count <= 3 else math.ceil(math.sqrt(count))


def _side_by_side(files: Sequence[bytes], jobs: Sequence[Job], note: str) -> bytes:
    tiles = [Image.open(io.BytesIO(file)).convert("RGBA") for file in files]
    for tile in tiles:
        tile.thumbnail((_WIDEST_TILE, tile.height), Image.Resampling.LANCZOS)
    width = max(tile.width for tile in tiles) + _MARGIN
    letters, line = max(int(width / (0.66 * _LETTER)), 1), round(1.35 * _LETTER)
    heading = line * max(_key(job, letters).count("\n") + 1 for job in jobs)
    height = heading + max(tile.height for tile in tiles) + _MARGIN
    places = _places(jobs)
    columns, rows = np.max(places, axis=0) + 1
    notes = textwrap.wrap(note, letters * columns)
    top = line * len(notes) + 2 * _MARGIN
    sheet = Image.new("RGB", (columns * width + _MARGIN, rows * height + top), "white")
    pen = ImageDraw.Draw(sheet)
    pen.font = ImageFont.truetype(str(findfont("DejaVu Sans:bold")), _LETTER)
    pen.text((_MARGIN, _MARGIN), "\n".join(notes), fill="dimgrey")
    for (column, row), tile, job in zip(places, tiles, jobs, strict=True):
        x, y = _MARGIN + column * width, top + row * height
        pen.text((x, y), _key(job, letters), fill="black")
        sheet.paste(tile, (x, y + heading), tile)
    buffer = io.BytesIO()
    sheet.save(buffer, format="png", compress_level=3)
    return buffer.getvalue()


def _places(jobs: Sequence[Job]) -> list[tuple[int, int]]:
    """Each run's column and row. With several keys, the last runs across and the others down."""
    if len(jobs[0].point) == 1:
        return [divmod(k, _across(len(jobs)))[::-1] for k in range(len(jobs))]
    rows = list(dict.fromkeys(job.point[:-1] for job in jobs))
    columns = list(dict.fromkeys(job.point[-1] for job in jobs))
    return [(columns.index(job.point[-1]), rows.index(job.point[:-1])) for job in jobs]
