"""A sample on normal probability paper, with its fitted distributions."""

from __future__ import annotations

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy import special

from rcnb import grid
from rcnb.reliability.fitting import FAMILIES, fit_distribution, probability_points
from rcnb.report.escaping import plain
from rcnb.report.style import GREY, line_styles

_MOST_POINTS = 400
_LOWER_TICKS = np.array([1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1])


def probability_plot(
    values: ArrayLike,
    label: str = "value",
    *,
    family: str | Sequence[str] = FAMILIES,
    nominal: float | None = None,
    axes: Axes | None = None,
) -> Figure:
    """Plot `values` so that a normal sample lies on a straight line; draw each fitted `family`.

    Parameters
    ----------
    values : array
        A large sample is thinned in its middle, never in its tails.
    label : str
        Of the horizontal axis, with the unit of the values.
    family : str or list of str
        "normal", "lognormal" or both.
    nominal : float, optional
        A specified value to mark, in the unit of the values.
    axes : Axes, optional
        A panel of a figure to draw into.

    Returns
    -------
    Figure

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.report.probability_plot import probability_plot
    >>> strengths = [27.1, 29.4, 30.2, 31.8, 33.0, 35.7, 28.8, 32.3]
    >>> figure = probability_plot(strengths, "strength (MPa)", family="normal", nominal=28)
    >>> figure.axes[0].get_legend_handles_labels()[1]
    ['8 values', 'normal', 'nominal, 28']
    """
    points = probability_points(values)
    axes = axes or plt.figure().add_subplot()
    reach = points.score.iloc[-1] + 0.3
    shown = points
    if len(points) > _MOST_POINTS:
        wanted = np.linspace(points.score.iloc[0], points.score.iloc[-1], _MOST_POINTS)
        shown = points.iloc[np.unique(np.searchsorted(points.score, wanted))]
    axes.plot(shown.value, shown.score, "o", color=GREY, ms=3, label=f"{len(points):,} values")
    scores = np.linspace(-reach, reach, 100)
    for name in grid.choice_list("family", family, FAMILIES):
        fitted = fit_distribution(points.value, name).ppf(special.ndtr(scores))
        axes.plot(fitted, scores, **line_styles(FAMILIES)[name])[0].set_marker("")
    if nominal is not None:
        axes.axvline(nominal, color="black", lw=1, ls=":", label=f"nominal, {nominal:g}")
    ticks = np.concatenate([_LOWER_TICKS, [0.5], 1 - _LOWER_TICKS[::-1]])
    axes.set_yticks(special.ndtri(ticks), [f"{100 * tick:g}" for tick in ticks])
    axes.set(ylim=(-reach, reach), ylabel="probability of a lower value (%)")
    axes.set_xlabel(plain(label))
    axes.legend(loc="lower right")
    figure = axes.get_figure(root=True)
    assert isinstance(figure, Figure)
    return figure
