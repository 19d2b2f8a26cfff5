"""The least reliable columns of a schedule, each on its interaction diagram."""

from math import ceil
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rcnb import checks
from rcnb.apps.assessment.assessment import schedule_columns
from rcnb.concrete.codes import Code, get_code
from rcnb.concrete.columns import Column
from rcnb.concrete.design import design_strength
from rcnb.concrete.sections import by_kind
from rcnb.concrete.strength import interaction_diagram
from rcnb.report.style import COLOURS, GREY

MOST_PANELS = 12
_RAYS = 181


def worst_columns(results: pd.DataFrame, code: str | Code, count: int = 4) -> Figure:
    """A panel for each of the `count` rows of an `assess` result that have the lowest β.

    Under two moments, the diagram is the cut through the section's strength that holds them both.
    """
    assessed = results.dropna(subset="utilisation").sort_values("beta", kind="stable")
    worst = assessed.head(checks.whole("worst", count, 1, MOST_PANELS))
    across = min(len(worst), 2 if len(worst) <= 4 else 3)
    down = ceil(len(worst) / across)
    figure = plt.figure(figsize=(max(3.8 * across, 6.5), 3.0 * down + 1.3))
    draw = _draw_member if "scope" in results and "m_b_factored" in results else _draw_short
    rows = zip(worst.itertuples(), schedule_columns(worst), strict=True)
    for place, (row, column) in enumerate(rows, 1):
        axes = figure.add_subplot(down, across, place)
        draw(axes, row, column, get_code(code))
        axes.set_title(
            f"{row.id[:30]}: β = {row.beta:.2f}\n"
            f"utilisation {row.utilisation:.2f} under {row.combination}",
            parse_math=False,
        )
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _draw_short(axes: Axes, row: Any, column: Column, code: Code) -> None:
    _draw_curves(axes, interaction_diagram(column, code))
    moments = [row.m_dead + row.m_live + sign * row.m_wind for sign in (-1, 0, 1)]
    forces = [row.p_dead + row.p_live + sign * row.p_wind for sign in (-1, 0, 1)]
    axes.plot(
        moments, forces, "o-", color="black", lw=0.8, mfc="white", label="unfactored D + L ± W"
    )
    axes.plot(
        row.m_factored, row.p_factored, "X", ms=8, color=COLOURS[1], label="governing combination"
    )
    axes.set(xlabel="moment (kN·m)", ylabel="axial force (kN)")


def _draw_member(axes: Axes, row: Any, column: Column, code: Code) -> None:
    moments = np.abs([row.m_factored, row.m_b_factored])
    finite = np.isfinite(moments).all()
    angle = np.arctan2(moments[1], moments[0]) if finite else 0.0
    _draw_curves(axes, _cut(column, code, angle))
    label = "governing combination, with any magnified moments"
    axes.plot(np.hypot(*moments), row.p_factored, "X", ms=8, color=COLOURS[1], label=label)
    if row.section_only or row.limit != "strength":
        remark = "section alone" if row.section_only else "limited by slenderness"
        axes.annotate(remark, (0.97, 0.95), xycoords="axes fraction", ha="right")
    axes.set_xlim(left=0)
    axes.set(
        xlabel=f"moment (kN·m), {np.degrees(angle):.0f}° from the plane of h",
        ylabel="axial force (kN)",
    )


def _cut(column: Column, code: Code, angle: float) -> pd.DataFrame:
    """Strengths whose moments about the two axes are as the cosine to the sine of `angle`."""
    ((_, sections),) = by_kind([column], np.zeros(_RAYS, int))
    way = np.array([np.cos(angle) / column.h, np.sin(angle) / column.b])
    # Moments over the depth are small beside the axial force, so the rays crowd near that axis.
    turn = np.linspace(0, np.pi, _RAYS)
    slope = np.arctan2(0.3 * np.sin(turn), np.cos(turn))
    p, (m, m_b) = np.cos(slope), np.outer(way / np.hypot(*way), np.sin(slope))
    strength = design_strength(sections, code, p, m, m_b if angle else None)
    lever = np.hypot(m * column.h, m_b * column.b) / 1000
    radii = {"nominal": strength.nominal, "design": strength.design}
    parts = {"p": p, "m": lever}
    return pd.DataFrame({f"{a}_{b}": parts[a] * radii[b] for a in parts for b in radii})


def _draw_curves(axes: Axes, diagram: pd.DataFrame) -> None:
    axes.plot(diagram.m_nominal, diagram.p_nominal, "--", color=GREY, label="nominal strength")
    axes.plot(diagram.m_design, diagram.p_design, color=COLOURS[0], label="design strength")
