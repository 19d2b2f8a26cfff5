"""Strains, stresses and forces over the depth of a section, drawn from its computed state."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from rcnb.chapters.thesis.sections import SectionState, hognestad_stress
from rcnb.checks import Array
from rcnb.concrete.blocks import REAL_BLOCK
from rcnb.report.drawings import draw_section
from rcnb.report.style import COLOURS, GREY

Point = tuple[float, float]


def block_figure(state: SectionState) -> Figure:
    """The section, its strains, the stresses on Hognestad's curve, and the equivalent block."""
    figure, (strains, real, block) = _beside_section(state)
    _draw_strains(strains, state)
    depth = np.linspace(0, min(state.c, state.column.h), 200)
    stress = hognestad_stress(_strain(state, depth), state.column.fc)
    _shade(real, depth, stress)
    _draw_block(block, state)
    for axes, title in ((real, "real stresses"), (block, "equivalent block")):
        axes.set(title=title, xlabel="concrete stress (MPa)", xlim=(0, 1.1 * state.column.fc))
    return figure


def forces_figure(state: SectionState) -> Figure:
    """The section, its strains, its stresses and the forces that they add up to."""
    figure, (strains, stresses, forces) = _beside_section(state)
    _draw_strains(strains, state)
    _draw_stresses(stresses, state)
    stresses.set_title("stresses")
    pushes = [(state.a / 2, state.concrete_force, "concrete")]
    pushes += [(bar.depth, bar.force, "bars") for bar in state.bars.itertuples()]
    reach = max(abs(force) for _, force, _ in pushes)
    for depth, force, name in pushes:
        _arrow(forces, (force, depth), (0, depth), COLOURS[0 if name == "concrete" else 1])
        _note(forces, f"{name} {force:.0f}", (0, depth), on_left=force > 0)
    forces.axvline(0, color="black", lw=0.8)
    forces.locator_params(axis="x", nbins=3)
    forces.set(title="forces", xlabel="compression (kN)", xlim=(-1.7 * reach, 1.1 * reach))
    return figure


def states_figure(states: Mapping[str, SectionState]) -> Figure:
    """Strains above stresses, for several named states of one column."""
    figure, grid = plt.subplots(
        2, len(states), figsize=(11, 5.6), sharex="row", sharey=True, squeeze=False
    )
    for (name, state), (strains, stresses) in zip(states.items(), grid.T, strict=True):
        _frame(strains, state)
        _frame(stresses, state)
        _draw_strains(strains, state)
        _draw_stresses(stresses, state)
        totals = f"P = {round(state.p)} kN\nM = {round(state.m)} kN·m"
        strains.set_title(f"{name}\n{totals}", fontsize=9)
        stresses.set_title(name, fontsize=9)  # a narrow layout parts it from its strains
    left = grid[0, 0].get_xlim()[0]
    grid[0, 0].set_xlim(left, max(4, -0.5 * left))  # room for the labels of tensile strains
    for axes in grid[:, 0]:
        axes.set_ylabel("depth (mm)")
    return figure


def eccentric_load_figure(h: float, p: float, e: float) -> Figure:
    """A column h mm deep under P (kN) and its moment, and under P alone at e (mm), to scale."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7, 3.6), sharex=True, sharey=True)
    for axes, x in ((left, 0.0), (right, e)):
        axes.add_patch(Rectangle((-h / 2, -h), h, h, facecolor="#E4E4E4", edgecolor="#333333"))
        axes.axvline(0, color=GREY, lw=0.8, ls="-.")
        _arrow(axes, (x, 0.7 * h), (x, 0), COLOURS[0])
        _note(axes, f"P = {p:.0f} kN", (x, 0.7 * h))
        axes.set(xlabel="distance from mid-depth (mm)", yticks=[], aspect="equal")
        axes.spines.left.set_visible(False)
        axes.grid(False)
    ends = (-0.3 * h, 0.1 * h), (0.3 * h, 0.1 * h)
    _arrow(left, *ends, COLOURS[1], connectionstyle="arc3,rad=-.7")
    _note(left, f"M = {p * e / 1000:.0f} kN·m", (0.2 * h, 0.33 * h))
    right.plot([0, e], [0, 0], color="#333333", lw=2)
    _arrow(right, (0, 0.3 * h), (e, 0.3 * h), "black", arrowstyle="<->", lw=1)
    _note(right, f"e = {e:.0f} mm", (e, 0.3 * h))
    left.set(title="force and moment", xlim=(-0.7 * h, max(h / 2, e) + 0.7 * h), ylim=(-0.7 * h, h))
    right.set_title("the same load, off centre")
    return figure


def _beside_section(state: SectionState) -> tuple[Figure, list[Axes]]:
    figure, (section, *others) = plt.subplots(
        1, 4, figsize=(10.5, 3.7), sharey=True, width_ratios=[1.2, 1, 1, 1.2]
    )
    draw_section(section, state.column)
    section.set(title="section", aspect="auto")  # equal would break the shared depth axis
    for axes in (section, *others):
        _frame(axes, state)
    return figure, others


def _frame(axes: Axes, state: SectionState) -> None:
    """The depth axis, with the neutral axis dashed where it crosses the section."""
    h = state.column.h
    if state.c < h:
        axes.axhline(state.c, color=GREY, lw=0.8, ls="--")
    axes.set_ylim(1.04 * h, -0.04 * h)
    axes.grid(False)


def _strain(state: SectionState, depth: Array) -> Array:
    return REAL_BLOCK.ultimate_strain * (1 - depth / state.c)


def _draw_strains(axes: Axes, state: SectionState) -> None:
    faces = np.array([0, state.column.h])
    _shade(axes, faces, 1000 * _strain(state, faces))
    axes.plot(1000 * state.bars.strain, state.bars.depth, "o", color=COLOURS[1])
    for bar in state.bars.itertuples():
        _note(axes, f"{1000 * bar.strain:z.2f}", (0, bar.depth), on_left=bar.strain >= 0)
    axes.margins(x=0.15)
    axes.set(title="strains", xlabel="strain (‰)")


def _draw_block(axes: Axes, state: SectionState) -> None:
    _shade(axes, [0, state.a], REAL_BLOCK.stress_ratio * state.column.fc)


def _draw_stresses(axes: Axes, state: SectionState) -> None:
    """The block to scale. Bar stresses are too large for that scale, so fy is drawn as fc."""
    column = state.column
    _draw_block(axes, state)
    for bar in state.bars.itertuples():
        length = bar.stress / column.fy * column.fc
        _arrow(axes, (length, bar.depth), (0, bar.depth), COLOURS[1])
        _note(axes, f"{bar.stress:z.0f}", (0, bar.depth), on_left=bar.stress >= 0)
    axes.axvline(0, color="black", lw=0.8)
    axes.set(xlabel="stress (MPa)", xlim=(-1.15 * column.fc, 1.15 * column.fc))
    axes.set_xticks([0, round(REAL_BLOCK.stress_ratio * column.fc, 2)])


def _shade(axes: Axes, depths: ArrayLike, values: ArrayLike) -> None:
    axes.fill_betweenx(depths, values, facecolor="#CFE3F0", edgecolor=COLOURS[0])


def _note(axes: Axes, text: str, at: Point, on_left: bool = False) -> None:
    """Small text beside a point. A value's note goes on the side away from its arrow or shading."""
    offset, side = ((-4, 0), "right") if on_left else ((4, 0), "left")
    axes.annotate(text, at, offset, textcoords="offset points", ha=side, va="center", size=8.5)


def _arrow(axes: Axes, tail: Point, head: Point, colour: str, **style: str | float) -> None:
    plain = {"arrowstyle": "-|>", "color": colour, "lw": 1.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", head, tail, arrowprops=plain | style)
