"""Column cross-sections. Lengths are in mm, areas in mm² and strengths in MPa."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rcnb import checks
from rcnb.checks import Array, OneOrMany

SHAPES = ("rectangle", "circle", "thesis")
FC_RANGE, FY_RANGE = (8, 150), (150, 1000)  # MPa
MOST_STEEL = 0.15  # of the gross area
_LEAST_COVER = 10.0


@dataclass(frozen=True)
class Column:
    """A short column's section and nominal materials; build one with `rectangle` or `circle`.

    Parameters
    ----------
    shape : {"rectangle", "circle", "thesis"}
        The last is a rectangle with the thesis's own equations.
    b, h : float
        Width and depth, mm. A circle has its diameter as both.
    layers : tuple of (float, float)
        The depth (mm) and area (mm²) of each layer of bars, with depths from the face that a
        positive moment compresses.
    fc, fy : float
        Nominal strength of the concrete and yield stress of the steel, MPa.
    spiral : bool
        Whether a circle has a spiral in place of ties.
    bars : int or (int, int)
        A circle's number of bars, or the pair that `rectangle` took; 0 if the steel has no place
        across b.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(300, 600, cover=50, rho=0.02, fc=28, fy=420, bars=(3, 5))
    >>> column.bar_count, round(column.steel_area), column.swapped().bars
    (12, 3600, (5, 3))
    """

    shape: str
    b: float
    h: float
    layers: tuple[tuple[float, float], ...]
    fc: float
    fy: float
    spiral: bool = False
    bars: int | tuple[int, int] = 0

    def __post_init__(self) -> None:
        # Checked here so that `dataclasses.replace` is as safe as the builders.
        h = _size("h", self.h)
        checked = {
            "shape": checks.choice("shape", self.shape, SHAPES),
            "b": _size("b", self.b),
            "h": h,
            "layers": _layers(self.layers, h),
            "fc": checks.number("fc", self.fc, *FC_RANGE, unit="MPa"),
            "fy": checks.number("fy", self.fy, *FY_RANGE, unit="MPa"),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        _steel_ratio(self.rho, "the steel area over the gross area (rho)")
        if self.shape != "circle" and isinstance(self.bars, Sequence | np.ndarray):
            self._keep_bars(_bar_pair(self.bars))

    def _keep_bars(self, bars: tuple[int, int]) -> None:
        object.__setattr__(self, "bars", bars)
        rows = _bar_rows(self.b, self.h, self.layers[0][0], self.steel_area / self.gross_area, bars)
        alike = len(rows) == len(self.layers) and np.allclose(rows, self.layers, rtol=1e-9, atol=0)
        if self.shape != "rectangle" or not alike:
            raise ValueError(
                f"bars={self.bars} does not fit this section's shape, depth and layers; "
                "build the new section with rcnb.rectangle"
            )

    @property
    def gross_area(self) -> float:
        return self.b * self.h * (np.pi / 4 if self.shape == "circle" else 1)

    @property
    def steel_area(self) -> float:
        return sum(area for _, area in self.layers)

    @property
    def rho(self) -> float:
        """All longitudinal steel over the gross area, rounded so that `== 0.02` finds it."""
        return round(self.steel_area / self.gross_area, 12)

    @property
    def cover(self) -> float:
        """The least distance from a face to the bar centres."""
        return round(min(self.layers[0][0], self.h - self.layers[-1][0]), 9)

    @property
    def symmetric(self) -> bool:
        """Whether the steel is the same when the section is turned over."""
        pairs = zip(self.layers, self.layers[::-1], strict=True)
        return all(abs(a[0] + b[0] - self.h) < 1e-6 and abs(a[1] - b[1]) < 1e-6 for a, b in pairs)

    @property
    def bar_count(self) -> int:
        """The number of bars, or 0 where only their layers are known."""
        return 2 * sum(self.bars) - 4 if isinstance(self.bars, tuple) else self.bars

    @property
    def biaxial(self) -> bool:
        """Whether the steel has a place across b, so that the section can bend in that plane."""
        return self.shape == "circle" or isinstance(self.bars, tuple)

    def swapped(self) -> Column:
        """The same section with b and h exchanged: as bending in the plane of b meets it."""
        require_bars([self], "bending in the plane of b")
        if not isinstance(self.bars, tuple):  # a circle
            return self
        bars, rho = self.bars[::-1], self.steel_area / self.gross_area
        layers = _bar_rows(self.h, self.b, self.layers[0][0], rho, bars)
        return replace(self, b=self.h, h=self.b, layers=layers, bars=bars)


def rectangle(
    b: float,
    h: float,
    cover: float | None = None,
    rho: float | None = None,
    *,
    fc: float,
    fy: float,
    layers: Sequence[tuple[float, float]] | None = None,
    bars: tuple[int, int] | None = None,
) -> Column:
    """A tied rectangular column.

    Give `cover` and `rho`, for half the steel at each face unless there are `bars`; or `layers`.

    Parameters
    ----------
    b, h : float
        Width, and depth in the plane of bending, mm.
    cover : float
        From the faces to the bar centres, mm.
    rho : float
        All the longitudinal steel over the gross area.
    fc, fy : float
        Nominal strength of the concrete and yield stress of the steel, MPa.
    layers : list of (float, float), optional
        The depth (mm) and area (mm²) of each layer of bars, with depths from the face that a
        positive moment compresses.
    bars : (int, int), optional
        The number of equal, evenly spaced bars on a face of width b, and on one of depth h. A
        corner bar counts in both. Only a rectangle with `bars` can bend about both axes.

    Returns
    -------
    Column

    Examples
    --------
    >>> import rcnb
    >>> rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=420).layers
    ((60.0, 1600.0), (340.0, 1600.0))
    >>> rcnb.rectangle(400, 400, layers=[(60, 1200), (340, 2800)], fc=28, fy=420).rho
    0.025
    """
    if bars is not None:
        if cover is None or rho is None or layers is not None:
            raise ValueError("give bars with both cover and rho, and without layers")
        bars = _bar_pair(bars)
        b, h = _size("b", b), _size("h", h)
        rows = _bar_rows(b, h, cover, _steel_ratio(rho, "rho"), bars)
        return Column("rectangle", b, h, rows, fc, fy, bars=bars)
    if layers is None:
        if cover is None or rho is None:
            raise ValueError("give both cover and rho, or else layers")
        layers = _two_faces(b, h, cover, rho)
    elif cover is not None or rho is not None:
        raise ValueError("give either cover and rho, or layers, but not both")
    return Column("rectangle", b, h, _layers(layers, _size("h", h)), fc, fy)


def thesis_column(
    fc: float = 21,
    fy: float = 300,
    rho: float = 0.02,
    *,
    b: float = 400,
    h: float = 400,
    cover: float = 60,
) -> Column:
    """The thesis's section, with its equations 4-13 to 4-21.

    They deduct only the concrete that the compression bars displace, and do so at the centroid of
    the stress block. For a real column use `rectangle`.

    Parameters
    ----------
    fc, fy : float
        Nominal strength of the concrete and yield stress of the steel, MPa.
    rho : float
        All the longitudinal steel over the gross area; half is at each face.
    b, h, cover : float
        Width, depth, and distance from the faces to the bar centres, mm.

    Returns
    -------
    Column

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.thesis_column(fc=21, fy=300, rho=0.02)
    >>> rcnb.column_strength(column, "aba", e_over_h=0.1).p_design.round().item()
    1994.0
    """
    return Column("thesis", b, h, _two_faces(b, h, cover, rho), fc, fy)


def circle(
    diameter: float,
    cover: float,
    bars: int,
    rho: float,
    *,
    fc: float,
    fy: float,
    spiral: bool = False,
) -> Column:
    """A round column with equal bars on a ring, one of them nearest the compressed face.

    Parameters
    ----------
    diameter, cover : float
        The outside diameter, and the distance from the face to the bar centres, mm.
    bars : int
        The number of bars, at least 4.
    rho : float
        All the longitudinal steel over the gross area.
    fc, fy : float
        Nominal strength of the concrete and yield stress of the steel, MPa.
    spiral : bool
        A spiral changes the code's factors only: the strength takes no credit for confinement.

    Returns
    -------
    Column

    Examples
    --------
    >>> import rcnb
    >>> round(rcnb.circle(500, cover=60, bars=8, rho=0.02, fc=28, fy=420).steel_area)
    3927
    """
    diameter = _size("diameter", diameter)
    cover = _cover(cover, diameter, "diameter")
    if not isinstance(spiral, bool | np.bool_):
        raise ValueError(f"spiral must be True or False, not {spiral!r}")
    bars = checks.whole("bars", bars, 4, 200)
    bar_area = _steel_ratio(rho, "rho") * np.pi * diameter**2 / 4 / bars
    radius = diameter / 2 - cover
    if radius * np.sin(np.pi / bars) < _bar_radius(bar_area, cover):
        raise ValueError(f"bars={bars} at rho={rho:g} overlap on the ring left by cover={cover:g}")
    place = np.arange(bars // 2 + 1)
    depths = diameter / 2 - radius * np.cos(2 * np.pi * place / bars)
    areas = bar_area * np.where((place == 0) | (2 * place == bars), 1, 2)
    layers = tuple(zip(depths, areas, strict=True))
    return Column("circle", diameter, diameter, layers, fc, fy, bool(spiral), bars)


def one_column(column: object) -> Column:
    if not isinstance(column, Column):
        raise ValueError(
            f"column must be one column from rcnb.rectangle or rcnb.circle, not {column!r}"
        )
    return column


def listed_columns(column: OneOrMany[Column]) -> list[Column]:
    """One column or several, as a checked list."""
    return [one_column(one) for one in checks.listed("column", column)]


def require_bars(columns: Sequence[Column], purpose: str) -> None:
    """Refuse `purpose`, such as "e_over_b", unless every column can bend in the plane of b."""
    if not all(column.biaxial for column in columns):
        raise ValueError(
            f"{purpose} needs the place of each bar across b, which layers of steel do not give; "
            "use rcnb.rectangle(..., bars=(nb, nh)) or rcnb.circle"
        )


def face_bars(bars: tuple[int, int]) -> tuple[Array, Array]:
    """Each bar's place across b and down h, from 0 at one corner bar to 1 at the opposite one."""
    across, down = np.meshgrid(np.linspace(0, 1, bars[0]), np.linspace(0, 1, bars[1]))
    on_a_face = (across % 1 == 0) | (down % 1 == 0)
    return across[on_a_face], down[on_a_face]


def _bar_pair(bars: object) -> tuple[int, int]:
    if not isinstance(bars, tuple | list | np.ndarray) or np.shape(np.array(bars, object)) != (2,):
        raise ValueError(
            "a rectangle's bars must be a pair, such as (3, 5): the number along each face of "
            f"width b, and along each face of depth h; not {bars!r}"
        )
    along_b, along_h = (checks.whole("each number in bars", count, 2, 100) for count in bars)
    return along_b, along_h


def _bar_rows(
    b: float, h: float, cover: float, rho: float, bars: tuple[int, int]
) -> tuple[tuple[float, float], ...]:
    """The layers that bars round a rectangle's faces make, if they fit."""
    cover = _cover(_cover(cover, h, "h"), b, "b")
    count = 2 * sum(bars) - 4
    diameter = 2 * _bar_radius(rho * b * h / count, cover)
    for name, side, along in (("b", b, bars[0]), ("h", h, bars[1])):
        if (spacing := (side - 2 * cover) / (along - 1)) < diameter:
            raise ValueError(
                f"bars={bars} at rho={rho:g} overlap along {name}={side:g}: they are "
                f"{diameter:.1f} mm thick, and {spacing:.1f} mm from centre to centre"
            )
    in_row = [bars[0], *[2] * (bars[1] - 2), bars[0]]
    depths = np.linspace(cover, h - cover, bars[1]).tolist()
    return tuple((d, rho * b * h * (n / count)) for d, n in zip(depths, in_row, strict=True))


def _bar_radius(area: float, cover: float) -> float:
    radius = np.sqrt(area / np.pi)
    if radius > cover:
        raise ValueError(
            f"cover must be at least the bars' radius of {np.ceil(radius):.0f} mm, "
            f"not {cover:g}; choose more bars, less steel or more cover"
        )
    return radius


def _two_faces(b: float, h: float, cover: float, rho: float) -> tuple[tuple[float, float], ...]:
    b, h = _size("b", b), _size("h", h)
    cover = _cover(cover, h, "h")
    half = _steel_ratio(rho, "rho") * b * h / 2
    return (cover, half), (h - cover, half)


def _size(name: str, value: float) -> float:
    return checks.number(name, value, 100, 20_000, unit="mm")


def _cover(cover: float, depth: float, depth_name: str) -> float:
    cover = checks.number("cover", cover, _LEAST_COVER, unit="mm, to the bar centres")
    if cover >= depth / 2:
        raise ValueError(f"cover must be less than {depth_name}/2 = {depth / 2:g}, not {cover:g}")
    return cover


def _steel_ratio(rho: float, name: str) -> float:
    return checks.number(name, rho, above=0, high=MOST_STEEL, hint="write 2 % as 0.02")


def _layers(layers: object, h: float) -> tuple[tuple[float, float], ...]:
    pairs = checks.numbers("layers", checks.listed("layers", layers))
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"layers must be a list of (depth, area) pairs, not {layers!r}")
    edge = _LEAST_COVER - 1e-9
    hint = "a bar must lie inside the section"
    checks.numbers("each depth in layers", pairs[:, 0], edge, h - edge, unit="mm", hint=hint)
    checks.numbers("each area in layers", pairs[:, 1], above=0, unit="mm²")
    return tuple(sorted((depth, area) for depth, area in pairs.tolist()))
