"""Many columns of one kind as arrays, which is the form that the solver works on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from rcnb.checks import Array, Floats, Index
from rcnb.concrete.columns import Column


class SizeErrors(NamedTuple):
    """Built minus drawn sizes (mm), as numbers or arrays of samples.

    The faces move about the centre and take their bars with them. A positive `cover` then moves
    the bars of every face inwards. A circle's diameter takes the error in `depth`.
    """

    width: Floats = 0.0
    depth: Floats = 0.0
    cover: Floats = 0.0


@dataclass(frozen=True)
class Sections:
    """Sections that share a shape and a number of layers, with the cases along the last axes.

    `depths`, `areas` (mm²) and `diameters` have the layers along their first axis; depths and bar
    diameters are fractions of h. Rectangles with `bars` share that pair; the others have 0.
    """

    shape: str
    symmetric: bool
    spiral: bool
    bars: tuple[int, int] | Literal[0]
    b: Array
    h: Array
    gross_area: Array
    fc: Array
    fy: Array
    depths: Array
    areas: Array
    diameters: Array

    @property
    def biaxial(self) -> bool:
        """Whether the sections can bend in the plane of b."""
        return self.shape == "circle" or bool(self.bars)

    def of(self, cases: Index) -> "Sections":
        """Some of the sections, in the shape of `cases`."""
        plain = (values[cases] for values in (self.b, self.h, self.gross_area, self.fc, self.fy))
        layered = (values[:, cases] for values in (self.depths, self.areas, self.diameters))
        return Sections(self.shape, self.symmetric, self.spiral, self.bars, *plain, *layered)

    def swapped(self) -> "Sections":
        """The same sections with b and h exchanged: as bending in the plane of b meets them."""
        if self.shape == "circle":
            return self
        if not self.bars:
            raise ValueError("bending in the plane of b needs rcnb.rectangle(..., bars=(nb, nh))")
        along_b, along_h = self.bars
        cover = self.depths[0] * self.h / self.b
        areas = np.multiply.outer([along_h, *[2] * (along_b - 2), along_h], self.areas[0] / along_b)
        return replace(
            self,
            h=self.b,
            b=self.h,
            depths=np.linspace(cover, 1 - cover, along_b),
            areas=areas,
            diameters=np.broadcast_to(self.diameters[0] * self.h / self.b, areas.shape),
            bars=(along_h, along_b),
        )

    def built(self, errors: SizeErrors) -> "Sections":
        """The sections as built. Fields broadcast with the errors; the bars keep their areas.

        A sample beyond reason is held back: no side loses more than half of its length, and the
        bars stay inside the concrete and on their own side of the centre.
        """
        h = np.maximum(self.h + errors.depth, self.h / 2)
        b = h if self.shape == "circle" else np.maximum(self.b + errors.width, self.b / 2)
        cover = self.h * np.minimum(self.depths[0], 1 - self.depths[-1])
        new_cover = np.maximum(cover + errors.cover, self.h * self.diameters.max(0) / 2)
        new_cover = np.minimum(new_cover, 0.499 * (np.minimum(b, h) if self.bars else h))
        # The layers spread evenly with the outermost. One at mid-depth stays there.
        spread = (0.5 - new_cover / h) / np.maximum(0.5 - cover / self.h, 1e-6)
        return replace(
            self,
            b=b,
            h=h,
            gross_area=self.gross_area * (b / self.b) * (h / self.h),
            depths=np.array([0.5 + (depth - 0.5) * spread for depth in self.depths]),
            diameters=np.array([diameter * (self.h / h) for diameter in self.diameters]),
        )


def stack(columns: Sequence[Column]) -> Sections:
    """Columns of one kind as arrays."""
    first = columns[0]
    b, h, gross_area, fc, fy, bars = np.array(
        [(c.b, c.h, c.gross_area, c.fc, c.fy, c.bar_count) for c in columns]
    ).T
    depths, areas = np.array([column.layers for column in columns]).T
    # The diameter only sets how gradually a bar enters the block. A layer counts as four bars.
    bar_areas = np.broadcast_to(areas.sum(0) / bars if first.bars else areas / 4, areas.shape)
    diameters = 2 * np.minimum(np.sqrt(bar_areas / np.pi), np.minimum(depths, h - depths))
    kind = first.shape, first.symmetric, first.spiral, _pair(first)
    return Sections(*kind, b, h, gross_area, fc, fy, depths / h, areas, diameters / h)


def by_kind(columns: Sequence[Column], which: Index) -> Iterator[tuple[Index, Sections]]:
    """Split the cases `columns[which]` by kind: their places in `which`, and their sections."""
    names = [f"{c.shape} {c.symmetric} {c.spiral} {len(c.layers)} {_pair(c)}" for c in columns]
    kinds = pd.factorize(np.array(names))[0][which]
    for kind in np.unique(kinds):
        rows = np.flatnonzero(kinds == kind)
        used, places = np.unique(which[rows], return_inverse=True)
        yield rows, stack([columns[number] for number in used]).of(places)


def by_kind_and_code(
    columns: Sequence[Column], which: Index, which_code: Index
) -> Iterator[tuple[Index, Sections, int]]:
    """`by_kind`, split further by the number of each case's code, which comes third."""
    for rows, sections in by_kind(columns, which):
        for number in np.unique(which_code[rows]):
            places = np.flatnonzero(which_code[rows] == number)
            yield rows[places], sections.of(places), number


def _pair(column: Column) -> tuple[int, int] | Literal[0]:
    return column.bars if isinstance(column.bars, tuple) else 0
