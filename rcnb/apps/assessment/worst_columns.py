"""The worst columns of an assessment, each on its interaction diagram."""

from math import ceil
from textwrap import wrap

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rcnb import checks
from rcnb.apps.assessment import building_text as words
from rcnb.apps.assessment.assessment import schedule_columns
from rcnb.concrete.codes import Code, get_code
from rcnb.concrete.columns import Column
from rcnb.concrete.strength import interaction_diagram, strength_table
from rcnb.report.style import COLOURS, GREY

MOST_PANELS = 12
_RAYS = 181
_ALARM = "#8F0D13"


def worst_columns(
    results: pd.DataFrame, code: str | Code, count: int = 4, *, by_need: bool = False
) -> Figure:
    """Draw the columns with the lowest β, each on its interaction diagram.

    Under two moments, the diagram is the cut through the section's strength that holds them both.

    Parameters
    ----------
    results : DataFrame
        A result of `rcnb.assess`. Rows that were not assessed have no diagram.
    code : str or Code
        The code that they were assessed under.
    count : int
        How many to draw, from 1 to 12.
    by_need : bool
        Choose as the report does: first those that fail the code, then those below the target.

    Returns
    -------
    Figure
    """
    ranked = words.by_need(results) if by_need else results.sort_values("beta", kind="stable")
    worst = ranked.dropna(subset="utilisation").head(checks.whole("worst", count, 1, MOST_PANELS))
    across = min(len(worst), 2 if len(worst) <= 4 else 3)
    down = ceil(len(worst) / across)
    figure = plt.figure(figsize=(max(4 * across, 7.5), 3.4 * down + 1), layout="constrained")
    draw = _draw_member if "scope" in results and "m_b_factored" in results else _draw_short
    names = words.short_labels(results.id, 34)
    panels = zip(worst.iterrows(), schedule_columns(worst), words.flags(worst), strict=True)
    for place, ((_, row), column, remarks) in enumerate(panels, 1):
        axes = figure.add_subplot(down, across, place, ylabel="axial force (kN)")
        draw(axes, row, column, get_code(code))
        check = f"utilisation {words.utilisation_text(row.utilisation)} under {row.combination}"
        index = f"β {words.beta_text(row.beta, row.target) or 'unknown'}"
        index += ", without earthquake" if row.get("quake_governs") else ""
        lines = [names[row.id], check, index, remarks]
        title = "\n".join(part for line in lines for part in wrap(line, 46))
        colour = _ALARM if "FAILS CODE" in remarks else "black"
        axes.set_title(title, loc="left", size=9, color=colour, parse_math=False)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _draw_short(axes: Axes, row: pd.Series, column: Column, code: Code) -> None:
    _draw_curves(axes, interaction_diagram(column, code))
    moments = [row.m_dead + row.m_live + sign * row.m_wind for sign in (-1, 0, 1)]
    forces = [row.p_dead + row.p_live + sign * row.p_wind for sign in (-1, 0, 1)]
    axes.plot(moments, forces, "ko-", lw=0.8, mfc="white", label="unfactored D + L ± W")
    label = "governing combination"
    axes.plot(row.m_factored, row.p_factored, "X", ms=8, color=COLOURS[1], label=label)
    axes.set_xlabel("moment (kN·m)")


def _draw_member(axes: Axes, row: pd.Series, column: Column, code: Code) -> None:
    moments = np.abs([row.m_factored, row.m_b_factored])
    angle = np.arctan2(moments[1], moments[0]) if np.isfinite(moments).all() else 0.0
    _draw_curves(axes, _cut(column, code, angle))
    label = "governing combination, with any magnified moments"
    axes.plot(np.hypot(*moments), row.p_factored, "X", ms=8, color=COLOURS[1], label=label)
    axes.set_xlim(left=0)
    axes.set_xlabel(f"moment (kN·m), {np.degrees(angle):.0f}° from the plane of h")


def _cut(column: Column, code: Code, angle: float) -> pd.DataFrame:
    """Strengths whose moments about the two axes are as the cosine to the sine of `angle`."""
    way = np.array([np.cos(angle) / column.h, np.sin(angle) / column.b])
    # Moments over the depth are small beside the axial force, so the rays crowd near that axis.
    turn = np.linspace(0, np.pi, _RAYS)
    slope = np.arctan2(0.3 * np.sin(turn), np.cos(turn))
    p, (m, m_b) = np.cos(slope), np.outer(way / np.hypot(*way), np.sin(slope))
    first = np.zeros(_RAYS, int)  # every ray is of the one column and code
    cut = pd.DataFrame(strength_table([column], first, [code], first, p, m, m_b))
    for kind in ("nominal", "design"):
        cut[f"m_{kind}"] = np.hypot(cut[f"m_{kind}"], cut[f"m_b_{kind}"])
    return cut


def _draw_curves(axes: Axes, diagram: pd.DataFrame) -> None:
    axes.plot(diagram.m_nominal, diagram.p_nominal, "--", color=GREY, label="nominal strength")
    axes.plot(diagram.m_design, diagram.p_design, color=COLOURS[0], label="design strength")
