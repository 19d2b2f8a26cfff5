"""What every figure of the thesis's chapters must have before it goes into a paper."""

import pickle
import re

from matplotlib.colors import to_hex

from rcnb.report.printing import labels, persian

_NAMES_A_LINE = re.compile(r"\b(lines?|dashed|dotted|grey|ray|curves?)\b")


def faults(figure):
    """Labels with no Persian, and lines that no legend, note or caption explains."""
    caption = figure.get_suptitle()
    figure.suptitle("")
    keys = {_look(key) for legend in labels.legends(figure) for key in legend.get_lines()}
    found = [
        f"a line of colour {to_hex(line.get_color())} needs a label"
        for axes in figure.axes
        for line in axes.lines
        if _needs_an_entry(line) and _look(line) not in keys
        if not (axes.texts or len(axes.lines) == 1 or _NAMES_A_LINE.search(caption))
    ]
    found += [f"data/persian_labels.csv lacks {text!r}" for text in persian.translate(figure)]
    return list(dict.fromkeys(found))


def faults_in(folder):
    """The faults of the figures that a run has kept in the folder `RCNB_DRAWINGS`."""
    kept = sorted(folder.glob("*.pickle"))
    assert kept
    return [
        f"{path.stem}: {one}" for path in kept for one in faults(pickle.loads(path.read_bytes()))
    ]


def _needs_an_entry(line):
    """A line with a label gets its entry in the paper form, and one along an axis needs none."""
    is_axis = (line.get_xydata() == 0).all(axis=0).any()
    return line.get_label().startswith("_") and line.get_linestyle() != "None" and not is_axis


def _look(line):
    return to_hex(line.get_color()), line.get_linestyle()
