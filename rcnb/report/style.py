"""One look for every figure, and one colour, marker and dash for each thing in a notebook."""

import re
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from itertools import count, product
from pathlib import Path
from typing import Any, TypeVar

import seaborn as sns
from matplotlib import rc_context, style

from rcnb.report.escaping import plain
from rcnb.report.words import CODE_LABELS, TERMS, axis_label, label

# Okabe and Ito's colours stay apart for colour-blind readers; markers and dashes do in greyscale.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#333333", "#56B4E9", "#8C6D31"]
COLOURS += ["#6A3D9A", "#A50F15", "#999933", "#888888"]
MARKERS = ["o", "s", "^", "D", "v", "P", "X", "*", "<", ">", "p", "h"]
DASHES = [(), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (2.5, 2.5), (6, 4), (3, 1, 1, 1, 1, 1), (1, 3)]
DASHES += [(6, 1, 2, 1), (2, 1), (8, 1.5, 1, 1.5), (3, 3)]
GREY = "#777777"

AXIS_LABELS = {name: axis_label(name) for name in TERMS}

# A slot is a place in the three lists above. The editions of ACI are red, green, pink and black.
# Slots 6 and 7 are left for the first variants, and for any code that is not listed here.
_Slots = dict[Hashable, int]
_ACI_SLOTS: _Slots = {"aci318-05": 1, "aci318-99": 2, "aci318-14": 3, "aci318-19": 5}
_CODE_SLOTS = _ACI_SLOTS | {"aba": 0, "part9-1399": 4, "eurocode2": 8, "part9-1392": 9}
_METHOD_SLOTS: _Slots = {"hybrid": 0, "mean-value": 1, "monte-carlo": 2, "importance": 3, "form": 4}
_given_slots: _Slots = {}
_neighbours: dict[Hashable, set[int]] = {}
# A legend leaves out a label that begins with an underscore, but not one that begins with this.
NO_WIDTH = "\N{ZERO WIDTH SPACE}"

Level = TypeVar("Level", bound=Hashable)


def use_style() -> None:
    """Apply the project's style to every later matplotlib figure, and forget the colours given.

    Nothing is left of a user's `matplotlibrc`, so a figure is the same on every machine.
    """
    _given_slots.clear()
    _neighbours.clear()
    _set_rc()


@contextmanager
def styled() -> Iterator[None]:
    """The project's style for one drawing, after which the caller's own settings return."""
    with rc_context():
        _set_rc()
        yield


def _set_rc() -> None:
    style.use("default")
    sns.set_theme(style="ticks", palette=COLOURS, font="DejaVu Sans", font_scale=0.85)
    style.use(Path(__file__).with_name("rcnb.mplstyle"))


def line_styles(levels: Iterable[Level]) -> dict[Level, dict[str, Any]]:
    """A colour, marker, dash and label for each distinct level.

    A built-in code or method always has its own, and any other level keeps what it first got in
    the notebook, unless that would make two lines of this call alike.

    Parameters
    ----------
    levels : iterable
        What the lines stand for, such as a result's column of codes.

    Returns
    -------
    dict
        For each level, keywords for `Axes.plot`.

    Examples
    --------
    >>> import rcnb
    >>> rcnb.report.line_styles(["aba", "aci318-19"])["aba"]
    {'color': '#0072B2', 'marker': 'o', 'linestyle': '-', 'label': 'ABA'}
    """
    distinct = list(dict.fromkeys(levels))
    slots: dict[Level, int] = {}
    for known, level in product([_CODE_SLOTS, _METHOD_SLOTS, _given_slots], distinct):
        if level in known and known[level] not in slots.values():
            slots.setdefault(level, known[level])
    taken = set(slots.values()).union(*(_neighbours.get(level, ()) for level in distinct))
    for level in distinct:
        if level not in slots:
            is_code = re.split(":| with ", str(level))[0] in CODE_LABELS
            barred = taken | set(_CODE_SLOTS.values() if is_code else ())
            slots[level] = next(slot for slot in count() if slot not in barred)
            taken.add(slots[level])
            _given_slots.setdefault(level, slots[level])
    # A level that joins one of these later must differ from them all, since they may yet meet.
    _neighbours.update({level: taken for level in distinct if level not in _CODE_SLOTS})
    return {level: _line_style(slots[level], plain(label(level))) for level in distinct}


def _line_style(slot: int, name: str) -> dict[str, Any]:
    turn, place = divmod(slot, len(COLOURS))
    dashes = DASHES[place]
    return {
        "color": COLOURS[place],
        "marker": MARKERS[(place + turn) % len(MARKERS)],
        "linestyle": (0, dashes) if dashes else "-",
        "label": NO_WIDTH + name if name.startswith("_") else name,
    }
