"""A column's section and its interaction diagram, each drawn on given axes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from rcnb.concrete.columns import Column, face_bars
from rcnb.report.style import GREY, line_styles
from rcnb.report.words import with_titles


def draw_section(axes: Axes, column: Column) -> None:
    """Draw a section to scale, in mm, with its compressed face up.

    Parameters
    ----------
    axes : Axes
    column : Column
        A layer of steel whose bars are not given is drawn as four.

    Returns
    -------
    None

    Examples
    --------
    >>> import rcnb
    >>> from matplotlib.figure import Figure
    >>> axes = Figure().add_subplot()
    >>> column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420, bars=(3, 3))
    >>> rcnb.report.draw_section(axes, column)
    >>> len(axes.patches)  # the concrete and eight bars
    9
    """
    b, h, cover = column.b, column.h, column.cover
    outline = Circle((b / 2, h / 2), h / 2) if column.shape == "circle" else Rectangle((0, 0), b, h)
    axes.add_patch(outline).set(facecolor="#E4E4E4", edgecolor="#333333")
    each = column.steel_area / (column.bar_count or 1)
    if isinstance(column.bars, tuple):
        places = np.transpose(face_bars(column.bars)) * [b - 2 * cover, h - 2 * cover] + cover
        bars = [(x, depth, each) for x, depth in places]
    elif column.shape == "circle":
        angles, ring = 2 * np.pi * np.arange(column.bars) / column.bars, h / 2 - cover
        bars = [(b / 2 + ring * np.sin(a), h / 2 - ring * np.cos(a), each) for a in angles]
    else:
        edge = min(cover, b / 4)
        across = np.linspace(edge, b - edge, 4)
        bars = [(x, depth, area / 4) for depth, area in column.layers for x in across]
    for x, depth, area in bars:
        axes.add_patch(Circle((x, depth), np.sqrt(area / np.pi), color="#222222", linewidth=0))
    margin = 0.04 * max(b, h)
    axes.set(xlim=(-margin, b + margin), ylim=(h + margin, -margin), aspect="equal")
    axes.set(xlabel="width (mm)", ylabel="depth (mm)")
    axes.grid(False)


def draw_diagram(axes: Axes, diagram: pd.DataFrame, nominal: bool = True) -> None:
    """Draw the design curve of each code, in kN·m and kN. The caller adds the legend.

    Parameters
    ----------
    axes : Axes
        The whole closed curve is drawn; set the limits of the axes to show a part of it.
    diagram : DataFrame
        The `interaction_diagram` of one column.
    nominal : bool
        Whether to draw the first code's nominal curve too.

    Returns
    -------
    None

    Examples
    --------
    >>> import rcnb
    >>> from matplotlib.figure import Figure
    >>> axes = Figure().add_subplot()
    >>> column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420, bars=(3, 3))
    >>> rcnb.report.draw_diagram(axes, rcnb.interaction_diagram(column, ["aba", "eurocode2"]))
    >>> axes.get_legend_handles_labels()[1]
    ['nominal', 'ABA', 'Eurocode 2']
    """
    codes = list(with_titles(diagram).groupby("code", sort=False))
    if nominal:
        curve = codes[0][1]
        axes.plot(curve.m_nominal, curve.p_nominal, color=GREY, linewidth=1, label="nominal")
    styles = line_styles(code for code, _ in codes)
    for code, curve in codes:
        axes.plot(curve.m_design, curve.p_design, markevery=0.15, **styles[code])
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.set(xlabel="moment about mid-depth M (kN·m)", ylabel="axial compression P (kN)")


def draw_strength(axes: Axes, diagram: pd.DataFrame) -> None:
    """Draw the nominal curve alone, for compression and positive moment, in kN·m and kN.

    Parameters
    ----------
    axes : Axes
    diagram : DataFrame
        The `interaction_diagram` of one column under one code.

    Returns
    -------
    None

    Examples
    --------
    >>> import rcnb
    >>> from matplotlib.figure import Figure
    >>> axes = Figure().add_subplot()
    >>> column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420, bars=(3, 3))
    >>> rcnb.report.draw_strength(axes, rcnb.interaction_diagram(column, "aba"))
    >>> axes.get_legend_handles_labels()[1]
    ['nominal strength']
    """
    axes.plot(diagram.m_nominal, diagram.p_nominal, color="#333333", label="nominal strength")
    axes.set(xlim=(0, 1.15 * diagram.m_nominal.max()), ylim=(0, 1.05 * diagram.p_nominal.max()))
    axes.set(xlabel="moment M (kN·m)", ylabel="axial compression P (kN)")
