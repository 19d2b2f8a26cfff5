"""Finding and changing the text of a figure."""

from collections.abc import Callable, Iterator

from matplotlib.axis import Axis
from matplotlib.category import StrCategoryFormatter
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import FixedFormatter, FixedLocator, FuncFormatter


def legends(figure: Figure) -> list[Legend]:
    """The legends of the figure and of its axes."""
    children = [*figure.legends, *(child for axes in figure.axes for child in axes.get_children())]
    return [child for child in children if isinstance(child, Legend) and child.get_visible()]


def titles(figure: Figure) -> list[Text]:
    """The titles of the panels, whether at the left, centre or right."""
    notes = {text for axes in figure.axes for text in axes.texts}
    parts = [one for axes in figure.axes for one in axes.get_children() if one not in notes]
    return [text for text in parts if isinstance(text, Text) and text.get_text()]


def labels(figure: Figure) -> list[Text]:
    """All the text that is shown, but for the labels of ticks."""
    found = [*figure.texts, *titles(figure)]
    for axes in figure.axes:
        is_on = axes.axison or axes.name == "3d"  # which draws its own axes
        found += axes.texts
        found += [axis.label for axis in (axes.xaxis, axes.yaxis) if is_on and axis.get_visible()]
    for legend in legends(figure):
        found += [legend.get_title(), *legend.get_texts()]
    return [text for text in found if text.get_visible() and text.get_text().strip()]


def tick_labels(axis: Axis) -> list[Text]:
    """The labels of the ticks that are in view."""
    if not (axis.axes.axison and axis.get_visible()):
        return []
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    axis.get_ticklabels(which="both")  # brings the ticks up to date
    ticks = [*axis.get_major_ticks(), *axis.get_minor_ticks()]
    in_view = [tick for tick in ticks if low - slack <= tick.get_loc() <= high + slack]
    texts = [text for tick in in_view for text in (tick.label1, tick.label2)]
    return [text for text in texts if text.get_visible() and text.get_text()]


def named_axes(figure: Figure, which: str = "xy") -> Iterator[Axis]:
    """Each x or y axis, as `which` asks, whose ticks bear names that were given to them."""
    for axes in figure.axes:
        for axis in (axes.xaxis if name == "x" else axes.yaxis for name in which):
            formatter, locator = axis.get_major_formatter(), axis.get_major_locator()
            is_set = isinstance(formatter, FuncFormatter) and isinstance(locator, FixedLocator)
            if is_set or isinstance(formatter, StrCategoryFormatter | FixedFormatter):
                yield axis


def change_ticks(axis: Axis, change: Callable[[str], str]) -> None:
    """Pass the names of an axis's ticks through `change`."""
    places = list(axis.get_majorticklocs())
    names = [str(name) for name in axis.get_major_formatter().format_ticks(places)]
    if (changed := [change(name) for name in names]) != names:
        axis.set_major_locator(FixedLocator(places))
        axis.set_major_formatter(FixedFormatter(changed))


def change_labels(figure: Figure, change: Callable[[str], str], *, markup: bool = False) -> None:
    """Pass all the words of a figure through `change`.

    A change of `markup` leaves alone the text that matplotlib was told to take as it stands.
    """
    for text in labels(figure):
        if text.get_parse_math() or not markup:
            text.set_text(change(text.get_text()))
    # Panels that share an axis share its formatter, whose names must be changed once.
    for axis in {id(axis.get_major_formatter()): axis for axis in named_axes(figure)}.values():
        if not markup or all(tick.label1.get_parse_math() for tick in axis.get_major_ticks()):
            change_ticks(axis, change)
