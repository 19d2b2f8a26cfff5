"""The explorer's picture on a screen, repainted only where it changes."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import Bbox
from PIL import Image

from rcnb.apps.explorer.picture import draw_column, draw_curves, frame
from rcnb.apps.explorer.results import Curves

# Left, bottom, right and top of each part, in pixels. No part may draw outside its own.
_PARTS = {"section": (0, 42, 268, 340), "plots": (268, 42, 1050, 340), "legend": (0, 0, 1050, 42)}


class Canvas:
    """One figure for all redraws: axes cost more to make than to fill."""

    def __init__(self) -> None:
        self._figure = figure = frame((10.5, 3.4), "none")
        figure.subplots_adjust(left=0.065, right=0.99, bottom=0.28, top=0.93, wspace=0.38)
        # Given places spare matplotlib a search for them, which measures every tick again.
        for axes, left in zip(figure.axes[1:], (-0.23, -0.16), strict=True):
            axes.xaxis.set_label_coords(0.5, -0.14)
            axes.yaxis.set_label_coords(left, 0.5)
        self._agg = FigureCanvasAgg(figure)
        figure.patch.draw(self._agg.get_renderer())
        self._blank = {
            part: self._agg.copy_from_bbox(Bbox.from_extents(*box)) for part, box in _PARTS.items()
        }
        self._painted: dict[str, Any] = {}

    def png(self, curves: Curves, pinned: Curves | None = None) -> bytes:
        section, *plots = self._figure.axes
        painted, self._painted = self._painted, {}  # so that an interrupt leaves nothing trusted
        if (column := curves.settings.column()) != painted.get("section"):
            _empty(section)
            draw_column(section, column)
            self._paint("section", section)
        for axes in plots:
            _empty(axes)
        draw_curves(self._figure, curves, pinned)
        self._paint("plots", *plots)
        lines, names = plots[0].get_legend_handles_labels()
        entries = names, [line.get_color() for line in lines]  # type: ignore[attr-defined]
        if entries != painted.get("legend"):
            self._paint_legend(lines)
        self._painted = {"section": column, "legend": entries}

        picture = io.BytesIO()
        pixels = Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")
        pixels.save(picture, format="png", compress_level=1)
        return picture.getvalue()

    def _paint_legend(self, lines: list[Any]) -> None:
        place: dict[str, Any] = {"loc": "lower center", "ncols": 4, "borderaxespad": 0}
        for size in (9, 7, 5.5):
            legend = self._figure.legend(handles=lines, fontsize=size, borderpad=0.2, **place)
            self._figure.legends.remove(legend)
            if legend.get_window_extent().width <= self._figure.bbox.width:
                break
        self._paint("legend", legend)

    def _paint(self, part: str, *artists: Any) -> None:
        self._agg.restore_region(self._blank[part])
        for artist in artists:
            artist.draw(self._agg.get_renderer())


def _empty(axes: Axes) -> None:
    for artist in [*axes.lines, *axes.patches, *axes.collections]:
        artist.remove()
    axes.relim()
    axes.set_autoscale_on(True)
