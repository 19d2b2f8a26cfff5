"""Laying a finished figure out again for a given width."""

import pickle
import re
import warnings
from functools import partial
from math import ceil
from string import ascii_lowercase

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine as Constrained
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator

from rcnb.report.escaping import plain
from rcnb.report.pictures import pickled
from rcnb.report.printing import labels
from rcnb.report.printing.legibility import is_in_the_way, problems

# Lengths are in inches.
_LEAST_SHARED_PANEL = 1.45
_LEAST_OWN_PANEL = 1.9
_PAGE = 8.5
_PAD = 0.03
_CLOSE_SET = {"columnspacing": 1.2, "borderaxespad": 0.1, "handletextpad": 0.5}


def fit(figure: Figure, width: float) -> list[str]:
    """Make `figure` `width` inches wide and legible, and return the problems that remain."""
    panels = _panels(figure)
    if panels == figure.axes and not isinstance(figure.get_layout_engine(), Constrained):
        figure.set_layout_engine("constrained")
    columns = _columns_for(figure, width)
    height = _height_for(figure, width, columns)
    if columns < _shape(panels)[1]:
        _restack(figure, panels, columns)
    for axes in panels:
        first = _row_of(axes, panels)[0]
        if _cell(axes) != _cell(first) and axes.get_shared_y_axes().joined(axes, first):
            axes.tick_params(labelleft=False)
        if isinstance(locator := axes.xaxis.get_major_locator(), AutoLocator):
            locator.set_params(min_n_ticks=3)
    found: list[str] = []
    # A collapsed layout is tried again with more room, and is reported if it stays so.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        for growth in (1, 1.25, 1.6):
            before, found = found, _arrange(figure, width, height * growth)
            if not found or found == before:
                return found and _arrange(figure, width, height)  # more room was of no use
    return found


def lone_panel(figure: Figure, place: int) -> Figure:
    """A copy of `figure` with only the panel at `place`, counted from 0, and the legend."""
    alone = pickle.loads(pickled(figure))  # a deep copy would share its legends' list
    panels = _panels(alone)
    _label_fully(panels, panels[place], left=True, bottom=True)
    panels.pop(place).set_subplotspec(alone.add_gridspec(1, 1)[0])
    for axes in panels:
        alone.delaxes(axes)
    alone.set_size_inches(7, 4)
    return alone


def letter_panels(figure: Figure) -> None:
    """Begin the title of each panel with (a), (b) and so on, unless the panels have letters."""
    panels = {_cell(axes): axes for axes in reversed(_panels(figure))}  # twins count once
    titles = {text.axes: text for text in labels.titles(figure)}
    if len(panels) < 2 or any(re.match(r"\(\w\)", text.get_text()) for text in titles.values()):
        return
    for place, (_, axes) in enumerate(sorted(panels.items())):
        turn, letter = divmod(place, len(ascii_lowercase))
        title = titles.get(axes, axes.title)
        title.set_text(f"({ascii_lowercase[letter] * (turn + 1)}) {title.get_text()}".strip())


def _panels(figure: Figure) -> list[Axes]:
    return [a for a in figure.axes if a.get_subplotspec() and a.get_label() != "<colorbar>"]


def _cell(axes: Axes) -> tuple[int, int]:
    spec = axes.get_subplotspec()
    return (spec.rowspan.start, spec.colspan.start) if spec else (0, 0)


def _row_of(axes: Axes, panels: list[Axes]) -> list[Axes]:
    return sorted((other for other in panels if _cell(other)[0] == _cell(axes)[0]), key=_cell)


def _shape(panels: list[Axes]) -> tuple[int, int]:
    grid = panels[0].get_gridspec() if panels else None
    return grid.get_geometry() if grid else (1, 1)


def _columns_for(figure: Figure, width: float) -> int:
    """How many panels fit side by side. Only a plain grid can be restacked."""
    panels, old_width = _panels(figure), figure.get_figwidth()
    across = _shape(panels)[1]
    specs = [spec for axes in panels if (spec := axes.get_subplotspec())]
    if not specs or any(s.num1 != s.num2 or s.get_geometry()[:2] != _shape(panels) for s in specs):
        return across
    is_shared = all(axes.get_shared_y_axes().joined(axes, panels[0]) for axes in panels[1:])
    has_names = any(labels.named_axes(figure, "y"))
    least = _LEAST_SHARED_PANEL if is_shared and not has_names else _LEAST_OWN_PANEL
    most = max(int(width / min(least, 0.8 * old_width / across)), 1)
    if most >= across:
        return across
    count = len({_cell(axes) for axes in panels})
    # Rows of a grid often mean something, so they are split evenly.
    return next(n for n in range(most, 0, -1) if across % n == 0 or (count > 4 and n > 1))


def _height_for(figure: Figure, width: float, columns: int) -> float:
    """The height of the panels, once they stand in `columns`. Each keeps roughly its shape."""
    (old_width, old_height), (down, across) = figure.get_size_inches(), _shape(_panels(figure))
    rows = down if columns == across else ceil(len(set(map(_cell, _panels(figure)))) / columns)
    has_names = any(labels.named_axes(figure, "y"))  # each of which needs its line
    scale = min(max((width / columns) / (old_width / across), 0.9 if has_names else 0.62), 1.1)
    each = max(old_height / down * scale, 1.25)
    if rows > down and not has_names:
        each = min(each, max(0.62 * width / columns, 1.7))
    return max(min(each * rows, _PAGE), 0.95 * rows)


def _restack(figure: Figure, panels: list[Axes], columns: int) -> None:
    cells = sorted({_cell(axes) for axes in panels})
    places = [cells.index(_cell(axes)) for axes in panels]
    for axes, place in zip(panels, places, strict=True):
        _label_fully(panels, axes, place % columns == 0, place + columns >= len(cells))
    names = {axes.get_xlabel() for axes in panels} - {""}
    grid = figure.add_gridspec(ceil(len(cells) / columns), columns)
    for axes, place in zip(panels, places, strict=True):
        axes.set_subplotspec(grid[place])
        if len(names) == 1 and place + columns < len(cells):
            axes.set_xlabel("")


def _label_fully(panels: list[Axes], axes: Axes, left: bool, bottom: bool) -> None:
    """Give a panel that comes to an edge the labels that it had left to its neighbours."""
    if sum(_cell(other) == _cell(axes) for other in panels) > 1:
        return
    first = _row_of(axes, panels)[0]
    last = max((a for a in panels if _cell(a)[1] == _cell(axes)[1]), key=_cell)
    if left and labels.tick_labels(first.yaxis):
        axes.set_ylabel(axes.get_ylabel() or first.get_ylabel())
        axes.tick_params(labelleft=True)
    if bottom and labels.tick_labels(last.xaxis):
        axes.set_xlabel(axes.get_xlabel() or last.get_xlabel())
        axes.tick_params(labelbottom=True)


def _arrange(figure: Figure, width: float, height: float) -> list[str]:
    """Give the panels `height`, wrap their labels, and put below them the legends in the way."""
    figure.set_size_inches(width, height)
    for axis in labels.named_axes(figure, "y"):
        if ticks := labels.tick_labels(axis):
            labels.change_ticks(axis, partial(_wrapped, ticks[0], 0.36 * width))
    _legend_below(figure, [], height)
    inner = [legend for legend in labels.legends(figure) if legend not in figure.legends]
    for text in [*inner, *labels.titles(figure)]:
        text.set_in_layout(isinstance(text, Text))
    figure.draw_without_rendering()
    _wrap_labels(figure)
    if inner:
        figure.draw_without_rendering()
    if in_the_way := list(filter(is_in_the_way, inner)):
        _legend_below(figure, in_the_way, height)
    return problems(figure)


def _wrap_labels(figure: Figure) -> None:
    for text in labels.titles(figure):
        _wrap(text, (text.axes or figure).bbox.width / figure.dpi + 0.1)
    for axes in figure.axes:
        wide, high = axes.get_position(original=True).size * figure.get_size_inches()
        _wrap(axes.xaxis.label, max(wide + 0.05, 0.8))
        _wrap(axes.yaxis.label, max(high + 0.2, 0.8))
    for text in figure.texts:
        _wrap(text, figure.get_size_inches()[int(text.get_rotation() == 90)] - 4 * _PAD)
    for axis in labels.named_axes(figure, "x"):
        if len(ticks := labels.tick_labels(axis)) > 1:
            room = 0.92 * axis.axes.bbox.width / figure.dpi / len(ticks)
            words = [word for tick in ticks for word in tick.get_text().split()]
            if max((_inches(ticks[0], word) for word in words), default=0) > room:
                axis.set_tick_params(labelrotation=90)
                for tick in ticks:
                    tick.set(ha="center", rotation_mode="default")
            elif ticks[0].get_rotation() == 0:
                labels.change_ticks(axis, partial(_wrapped, ticks[0], room))


def _legend_below(figure: Figure, moved: list[Legend], height: float) -> None:
    """Merge the figure's legends and `moved` into one under the panels, which keep `height`."""
    width, foot = figure.get_figwidth(), 0.0
    if old := [*figure.legends, *moved]:
        entries: dict[tuple[str, str], Artist] = {}
        model = old[0].get_texts()[0] if old[0].get_texts() else old[0].get_title()
        headings = list(dict.fromkeys(legend.get_title().get_text() for legend in old))
        for legend in old:
            if len(headings) > 1 and (heading := legend.get_title().get_text()):
                entries[heading, ""] = Line2D([], [], linestyle="none")
            for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True):
                colour = str(handle.get_color()) if isinstance(handle, Line2D) else ""
                name = text.get_text() if text.get_parse_math() else plain(text.get_text())
                entries.setdefault((_entry(name, legend, moved), colour), handle or Line2D([], []))
        names = [_wrapped(model, width - 0.6, name) for name, _ in entries]
        font = FontProperties(family=model.get_fontfamily(), size=model.get_fontsize())
        make = partial(figure.legend, list(entries.values()), names, loc="lower center", prop=font)
        title = headings[0] if len(headings) == 1 else ""
        for legend in old:
            legend.remove()
        for columns in sorted({ceil(len(names) / n) for n in range(1, len(names) + 1)} | {1})[::-1]:
            legend = make(ncols=columns, title=title, title_fontproperties=font, **_CLOSE_SET)
            box = legend.get_window_extent()
            foot = box.height / figure.dpi + _PAD
            if box.width / figure.dpi <= width - 2 * _PAD or columns == 1:
                break
            legend.remove()
    _leave_room(figure, height, foot)


def _entry(name: str, legend: Legend, moved: list[Legend]) -> str:
    """An entry that only some panels have names its panel, where its marker means only that."""
    is_common = all(name in [text.get_text() for text in other.get_texts()] for other in moved)
    panel = " ".join(legend.axes.get_title().split()) if legend in moved else ""
    return f"{name} ({panel})" if panel and not is_common else name


def _leave_room(figure: Figure, height: float, foot: float) -> None:
    """Size the figure for panels of `height`, over a legend that is `foot` high."""
    width, total, left = figure.get_figwidth(), height + foot, 0.0
    figure.set_size_inches(width, total)
    # Constrained layout would put a common label on the legend, so these are placed by hand.
    for text in figure.texts:
        words, font = text.get_text(), text.get_fontproperties()
        if words and words == figure.get_supylabel():
            figure.supylabel(words, x=_PAD / width, fontproperties=font, in_layout=False)
            left = (text.get_window_extent().width / figure.dpi + _PAD) / width
        elif words and words == figure.get_supxlabel():
            figure.supxlabel(words, y=(foot + _PAD) / total, fontproperties=font, in_layout=False)
            foot += text.get_window_extent().height / figure.dpi + _PAD
    if isinstance(engine := figure.get_layout_engine(), Constrained):
        engine.set(rect=(left, foot / total, 1 - left, 1 - foot / total), w_pad=_PAD, h_pad=_PAD)


def _inches(model: Text, line: str) -> float:
    probe = Text(text=line, font=model.get_fontproperties(), figure=model.figure)
    probe.set_parse_math(model.get_parse_math())
    return probe.get_window_extent().width / model.figure.dpi


def _wrap(text: Text, room: float) -> None:
    text.set_text(_wrapped(text, room, text.get_text()))


def _wrapped(model: Text, room: float, text: str) -> str:
    """`text` broken into lines of at most `room` inches in the font of `model`."""
    if all(_inches(model, line) <= room for line in text.splitlines()):
        return text
    # A formula stays whole, and so does a quantity with its value.
    first, *words = re.findall(r"(?:\$[^$]*\$|\s=\s|\s(?=mm\b|MPa\b)|\S)+", text)
    lines = [first]
    for word in words:
        if _inches(model, f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(lines)
