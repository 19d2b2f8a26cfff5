"""A figure as the content of a file."""

import copyreg
import io
import pickle
import textwrap
from collections.abc import Iterable
from itertools import count

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

# Without these, each file would carry the time at which it was drawn.
VECTOR_FORMATS = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
FORMATS = ("png", *VECTOR_FORMATS)
_LETTERS_PER_INCH = 11.5
_LINE_INCHES = 0.18


def add_title(figure: Figure, paragraphs: Iterable[str]) -> None:
    """Put plain text above a figure, which grows to hold any lines after the third."""
    width = int(figure.get_figwidth() * _LETTERS_PER_INCH)
    lines = [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, width)]
    figure.suptitle("\n".join(lines), x=0.01, ha="left", parse_math=False)
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * max(len(lines) - 3, 0))


def figure_bytes(figure: Figure, suffix: str, dpi: float = 150) -> bytes:
    """The figure as "png", "pdf" or "svg", uncropped, and whatever backend the user has chosen."""
    buffer, metadata = io.BytesIO(), VECTOR_FORMATS.get(suffix)
    backend = suffix if metadata else "agg"
    with mpl.rc_context({"savefig.bbox": "standard"}):
        figure.savefig(buffer, format=suffix, dpi=dpi, backend=backend, metadata=metadata)
    return buffer.getvalue()


def pickled(figure: Figure) -> bytes:
    """The figure itself. An axis of categories holds a counter, which Python 3.14 cannot pickle."""
    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.dispatch_table = copyreg.dispatch_table | {count: lambda one: (count, (next(one),))}
    pickler.dump(figure)
    return buffer.getvalue()


def png_bytes(figure: Figure) -> bytes:
    """The figure as a 256-colour PNG, a third of the full-colour size."""
    own, dpi, packed = figure.canvas, figure.dpi, io.BytesIO()
    canvas = FigureCanvasAgg(figure)  # `savefig` would draw everything twice
    try:
        figure.set_dpi(110)
        canvas.draw()
        drawn = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    finally:
        figure.set_dpi(dpi)
        figure.set_canvas(own)
    picture = drawn.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    palette = np.reshape(picture.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) > 250] = 255  # averaging leaves the paper faintly grey
    picture.putpalette(palette.ravel().tolist())
    picture.save(packed, format="png")
    return packed.getvalue()
