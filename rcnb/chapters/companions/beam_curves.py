"""A beam's indices against the dead load's share, with one colour for each limit state."""

from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from rcnb.chapters.companions.beam_limit_states import ACTIONS, COMBINATIONS
from rcnb.report.curves import curves
from rcnb.report.style import GREY, line_styles
from rcnb.report.words import axis_label, label

_FIRST: dict[str, Any] = {"linestyle": "-", "marker": "o", "markersize": 3}
_LAST: dict[str, Any] = {"linestyle": "--", "marker": "o", "markersize": 3, "mfc": "white"}


def share_curves(rows: pd.DataFrame, panels: str | None = None) -> Figure:
    """`beta` against `dead_share`, with a line for each `limit_state`."""
    _styles()
    return curves(rows, x="dead_share", hue="limit_state", panels=panels, wrap=3)


def group_bands(rows: pd.DataFrame) -> Figure:
    """A panel for each combination: the first and last `group` of factors, and the band of all."""
    figure, grid = plt.subplots(2, 2, sharex=True, sharey=True, figsize=(7.6, 5.6))
    first, last = rows.group.min(), rows.group.max()
    for axes, state in zip(grid.flat, COMBINATIONS, strict=True):
        betas = rows[rows.limit_state == state].pivot_table("beta", "dead_share", "group")
        colour = _styles()[state]["color"]
        band = betas.min(axis=1), betas.max(axis=1)
        axes.fill_between(betas.index, *band, color=colour, alpha=0.25, linewidth=0)
        axes.plot(betas[first], color=colour, linewidth=1.1, **_FIRST)
        axes.plot(betas[last], color=colour, linewidth=1.1, **_LAST)
        axes.set(title=label(state), xlabel=axis_label("dead_share"), ylabel=axis_label("beta"))
        axes.label_outer()
    key = [
        Line2D([], [], color=GREY, label=f"group {first}", **_FIRST),
        Line2D([], [], color=GREY, label=f"group {last}", **_LAST),
        Patch(color=GREY, alpha=0.25, linewidth=0, label="all groups"),
    ]
    figure.legend(handles=key, loc="outside right center")
    return figure


def _styles() -> dict[str, dict[str, Any]]:
    """Asking for all at once keeps two limit states that never share a figure apart too."""
    # The sixth style is black, which keeps the series system in sight on its weakest action.
    return line_styles([*ACTIONS, *COMBINATIONS[:2], "series", *COMBINATIONS[:1:-1]])
