"""Pictures of densities, and of a limit state in the plane of two variables."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from rcnb.chapters.thesis.variables import Distribution, as_scipy
from rcnb.checks import Array
from rcnb.report.style import COLOURS, GREY, line_styles

_FAILED = "#F6D5C0"
_SHOWN = (1e-4, 1 - 2e-4)  # the probabilities between which a density is drawn
Range = tuple[float, float]


def draw_densities(axes: Axes, variables: dict[str, Distribution], label: str) -> None:
    """A labelled density curve for each variable, with `label` on the horizontal axis."""
    frozen = {name: as_scipy(variable) for name, variable in variables.items()}
    ends = np.array([one.ppf(_SHOWN) for one in frozen.values()])
    x = np.linspace(ends.min(), ends.max(), 600)
    for name, style in line_styles(frozen).items():
        axes.plot(x, frozen[name].pdf(x), **style)[0].set_marker("")
    axes.set(xlabel=label, ylabel="probability density", ylim=(0, None), yticks=[])


def shade_density(axes: Axes, variable: Distribution, low: float, high: float, label: str) -> None:
    """Hatch the probability between `low` and `high`, either of which may be infinite."""
    frozen = as_scipy(variable)
    start, stop = np.clip([low, high], *frozen.ppf(_SHOWN))
    x = np.linspace(start, stop, 200)
    axes.fill_between(x, frozen.pdf(x), fc=_FAILED, ec=GREY, lw=0, hatch="////", label=label)


def draw_limit_state(
    axes: Axes, limit_state: Callable[[Array, Array], Array], across: Range, up: Range
) -> None:
    """The curve g(x, y) = 0 over the given ranges, with the failed side shaded."""
    x, y = np.meshgrid(*np.linspace([across[0], up[0]], [across[1], up[1]], 201).T)
    g = limit_state(x, y)
    if g.min() < 0:
        axes.contourf(x, y, g, [g.min(), 0], colors=[_FAILED])
        axes.contour(x, y, g, [0], colors="black", linewidths=1.5)
    axes.plot([], [], color="black", label="limit state, g = 0")
    axes.fill([], [], color=_FAILED, label="failed, g < 0")
    axes.set(xlim=across, ylim=up)
    axes.grid(False)


def draw_rings(axes: Axes, centre: Range = (0, 0), deviations: Range = (1, 1)) -> None:
    """Contours of the density of two independent normals, at 1, 2 and 3 standard deviations."""
    angle = np.linspace(0, 2 * np.pi, 121)[:, None]
    radii = np.arange(1, 4)
    x = centre[0] + deviations[0] * radii * np.cos(angle)
    y = centre[1] + deviations[1] * radii * np.sin(angle)
    axes.plot(x, y, color=GREY, lw=0.6)[0].set_label("1, 2 and 3 deviations")
    axes.plot(*centre, "+", color="black", ms=8, label="means")


def draw_design_point(axes: Axes, point: Sequence[float], tangent: bool = False) -> None:
    """In standard normal space: the design `point`, its distance, and the circle through it."""
    x, y = point
    distance = float(np.hypot(x, y))
    circle = Circle((0, 0), distance, fill=False, ec=GREY, lw=0.8, ls=":")
    axes.add_patch(circle).set_label("circle through the design point")
    axes.plot([0, x], [0, y], color=COLOURS[0], lw=2, label=f"shortest distance, {distance:.3f}")
    axes.plot(0, 0, "+", color="black", ms=8, label="origin")
    axes.plot(x, y, "o", color=COLOURS[0], ms=7, label="design point")
    if tangent and distance:
        axes.axline((x, y), (x - y, y + x), color=COLOURS[1], ls="--", lw=1.2, label="tangent")
    axes.set_aspect("equal")
