"""The form of a figure for a paper or a thesis: no title, an exact width, and real fonts."""

import re
from collections.abc import Container, Iterable
from pathlib import Path

from matplotlib import rcParams, style
from matplotlib.artist import getp
from matplotlib.collections import Collection
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from matplotlib.typing import ColorType

from rcnb.paper import Paper
from rcnb.report.escaping import show_as_typed
from rcnb.report.pictures import figure_bytes
from rcnb.report.printing import labels, layout, persian
from rcnb.report.printing.legibility import LEAST_POINTS
from rcnb.report.style import COLOURS
from rcnb.report.words import reworded

DPI = 300
_MM_PER_INCH = 25.4
_SPARE_FONT = "DejaVu Sans"  # comes with matplotlib, and has Greek and Persian letters
_SIZES = ["axes.labelsize", "axes.titlesize", "xtick.labelsize", "ytick.labelsize"]
_SIZES += ["legend.fontsize", "legend.title_fontsize", "figure.labelsize"]
# Symbols that are written flat on the screen. All that follows the first letter is a subscript.
_SYMBOL = re.compile(
    r"""(?<![\w.\\-])
    (?: f[cys] | eb | pf | bc | [PM][ndubh] | Rn | NRd | Sa | Rμ | A(?:g|st|sh) | As(?=/)
      | M1(?=/M2) | (?<=M1/)M2 | [φγερ](?:[csy]|cu) | γ[DLW] | [αβ]1 | αcc
    ) (?!\w|\.\w)""",
    re.VERBOSE,
)


def use_style(paper: Paper) -> None:
    """Lay the user's style over the project's, for every later figure."""
    style.use(Path(__file__).with_name("paper.mplstyle"))
    if own := _own_settings(paper):
        style.use({key: own[key] for key in own if not key.startswith(("savefig.", "backend"))})
        rcParams["font.family"] = [*rcParams["font.family"], _SPARE_FONT]


def lay_out(paper: Paper, figure: Figure) -> tuple[str, list[str]]:
    """Turn `figure` into its paper form.

    Returns the title taken from a lone panel, for the caption, and the problems that remain.
    """
    figure.suptitle("").set(visible=False, in_layout=False)
    lone = labels.titles(figure) if len(figure.axes) == 1 else []
    subtitle = ", ".join(text.get_text().replace(r"\$", "$") for text in lone)
    for text in lone:
        text.set_text("")
    _list_every_line(figure)
    missing = persian.translate(figure) if paper.language == "fa" else []
    layout.letter_panels(figure)
    labels.change_labels(figure, _with_subscripts, markup=True)
    own = _own_settings(paper)
    _restyle(figure, paper.width, own)
    if "axes.prop_cycle" in own:
        _recolour(figure, rcParams["axes.prop_cycle"].by_key().get("color", COLOURS))
    figure.set_dpi(DPI)
    problems = layout.fit(figure, paper.width / _MM_PER_INCH)
    if paper.language == "fa":
        labels.change_labels(figure, persian.directed)
    return subtitle, [*(f'there is no Persian for "{text}"' for text in missing), *problems]


def files(figure: Figure, formats: Iterable[str]) -> dict[str, bytes]:
    """A figure that is laid out, as a PNG and in the other `formats`, by suffix."""
    made = {}
    exact = figure.get_size_inches().copy()
    whole = (exact * DPI).round() / DPI + 1e-9  # in pixels, which matplotlib would round down
    for suffix in dict.fromkeys(["png", *formats]):
        figure.set_size_inches(*(whole if suffix == "png" else exact))
        made[suffix] = figure_bytes(figure, suffix, DPI)
    return made


def _own_settings(paper: Paper) -> dict[str, object]:
    own = paper.style_settings()
    # The project's sizes are absolute, so they would not follow a new base size.
    return dict.fromkeys(_SIZES if "font.size" in own else (), "medium") | own


def _list_every_line(figure: Figure) -> None:
    """Give a legend to the lines that have a label, but look like no entry of any legend."""
    listed = {_look(key) for legend in labels.legends(figure) for key in legend.get_lines()}
    lines = [line for axes in figure.axes for line in axes.lines if _look(line) not in listed]
    named = {reworded(str(line.get_label())): line for line in lines}
    if named := {name: line for name, line in named.items() if name[:1] not in ("", "_")}:
        figure.legend(named.values(), named.keys())
        show_as_typed(figure, [])


def _look(line: Line2D) -> tuple[str, str]:
    return to_hex(line.get_color()), str(line.get_linestyle())


def _with_subscripts(text: str) -> str:
    """matplotlib cannot join Persian letters in a label with mathematics, so that stays flat."""
    if "$" in text or "\\" in text or persian.PERSIAN_LINE.search(text):
        return text
    return _SYMBOL.sub(lambda found: rf"$\mathregular{{{found[0][0]}_{{{found[0][1:]}}}}}$", text)


def _restyle(figure: Figure, width: float, own: Container[str]) -> None:
    """Scale text and lines to a page `width` mm wide, wherever the user's `own` style is silent."""
    size, thinner = (8.0, 0.7) if width < 120 else (9.0, 0.85)
    small = max(size - 1, LEAST_POINTS)

    def resize(texts: Iterable[Text], key: str, points: float) -> None:
        for text in texts if key not in own else []:
            text.set_fontsize(max(min(float(text.get_fontsize()), points), LEAST_POINTS))

    resize(labels.titles(figure), "axes.titlesize", size)
    resize(figure.texts, "figure.labelsize", size)
    for legend in labels.legends(figure):
        resize([legend.get_title(), *legend.get_texts()], "legend.fontsize", small)
    for axes in figure.axes:
        resize(axes.texts, "font.size", small)
        for name, axis in {"x": axes.xaxis, "y": axes.yaxis}.items():
            resize([axis.label], "axes.labelsize", size)
            resize([axis.get_offset_text()], f"{name}tick.labelsize", small)
            if f"{name}tick.labelsize" not in own:
                axis.set_tick_params(which="both", labelsize=small)
    keys = [line for legend in labels.legends(figure) for line in legend.get_lines()]
    for line in [*keys, *(line for axes in figure.axes for line in axes.lines)]:
        if "lines.linewidth" not in own:
            line.set_linewidth(thinner * line.get_linewidth())
        if "lines.markersize" not in own:
            line.set_markersize(thinner * line.get_markersize())


def _recolour(figure: Figure, colours: list[ColorType]) -> None:
    """Replace each of the project's colours by the user's in the same place of the cycle."""
    theirs = {ours.lower(): colours[k % len(colours)] for k, ours in enumerate(COLOURS)}

    def swapped(colour: ColorType) -> tuple[float, float, float, float]:
        return to_rgba(theirs.get(to_hex(colour), colour), to_rgba(colour)[3])

    for artist in figure.findobj():
        if isinstance(artist, Line2D):
            for name in ("color", "markerfacecolor", "markeredgecolor"):
                artist.set(**{name: swapped(getp(artist, name))})
        elif isinstance(artist, Patch):
            artist.set_facecolor(swapped(artist.get_facecolor()))
        elif isinstance(artist, Collection) and artist.get_array() is None:
            for name in ("facecolor", "edgecolor"):
                artist.set(**{name: [swapped(one) for one in getp(artist, name)]})
