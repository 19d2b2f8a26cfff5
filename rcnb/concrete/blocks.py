"""Rectangular stress blocks: what a code assumes of concrete at its ultimate strain."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rcnb import checks
from rcnb.checks import Floats

_EUROCODE_HIGHEST_FC = 90.0  # MPa, the last class of Table 3.1


class BlockValues(NamedTuple):
    """A block at given strengths: its stress over fc, and its depth over the neutral axis's."""

    stress_ratio: Floats
    depth_ratio: Floats
    ultimate_strain: Floats
    squash_strain: Floats | None = None  # the limit under uniform compression, if it is lower


@dataclass(frozen=True)
class WhitneyBlock:
    """ACI 318's stress block: a uniform stress over a depth β1 c, with β1 from 0.85 to 0.65.

    The defaults are those of ACI 318-05, 10.2.7, as the thesis states it.

    Parameters
    ----------
    knee : float
        The fc, in MPa, up to which β1 is 0.85.
    slope : float
        The fall of β1 for each MPa beyond that.
    stress_ratio : float
        The block's stress over fc.
    ultimate_strain : float
        The strain at which concrete crushes.
    floor_from : float, optional
        The fc, in MPa, from which β1 is 0.65 whatever the slope.

    Examples
    --------
    >>> import rcnb
    >>> print(rcnb.WhitneyBlock(knee=28).at(35, "rectangle").depth_ratio.round(2))
    0.8
    """

    knee: float = 30.0
    slope: float = 0.05 / 7
    stress_ratio: float = 0.85
    ultimate_strain: float = 0.003
    floor_from: float | None = None

    def __post_init__(self) -> None:
        checks.number("knee", self.knee, 0, unit="MPa")
        checks.number("slope", self.slope, 0, unit="per MPa")
        checks.number("stress_ratio", self.stress_ratio, above=0, high=1)
        checks.number("ultimate_strain", self.ultimate_strain, 0.001, 0.01)
        if self.floor_from is not None:
            checks.number("floor_from", self.floor_from, self.knee, unit="MPa")

    def at(self, fc: Floats, shape: str) -> BlockValues:
        """The block of a section of this shape, with concrete of fc MPa."""
        depth_ratio = np.clip(0.85 - self.slope * (fc - self.knee), 0.65, 0.85)
        if self.floor_from is not None:
            depth_ratio = np.where(fc >= self.floor_from, 0.65, depth_ratio)
        return BlockValues(self.stress_ratio, depth_ratio, self.ultimate_strain)


@dataclass(frozen=True)
class EurocodeBlock:
    """η αcc fck over λx: EN 1992-1-1:2004, 3.1.7(3), with the strains of its Table 3.1.

    Parameters
    ----------
    alpha_cc : float
        The factor for long-term effects, which a national annex sets.

    Examples
    --------
    >>> import rcnb
    >>> block = rcnb.EurocodeBlock(alpha_cc=0.85).at(30, "rectangle")
    >>> print(block.stress_ratio, block.depth_ratio)
    0.85 0.8
    """

    alpha_cc: float = 1.0

    def __post_init__(self) -> None:
        checks.number("alpha_cc", self.alpha_cc, above=0, high=1)

    def at(self, fc: Floats, shape: str) -> BlockValues:
        """The block of a section of this shape, with concrete of fc MPa."""
        checks.numbers("fc under Eurocode 2", fc, high=_EUROCODE_HIGHEST_FC, unit="MPa")
        excess = np.maximum(fc - 50, 0)
        narrowing = 0.9 if shape == "circle" else 1.0  # the note to 3.1.7(3)
        return BlockValues(
            stress_ratio=self.alpha_cc * narrowing * (1 - excess / 200),
            depth_ratio=0.8 - excess / 400,
            ultimate_strain=np.where(fc > 50, 0.0026 + 0.035 * ((90 - fc) / 100) ** 4, 0.0035),
            squash_strain=0.00175 + 0.00055 * excess / 40,
        )


@dataclass(frozen=True)
class Part9Block:
    """The block of Iran's Part 9, in its `edition` of 1392 or 1399."""

    edition: int

    def __post_init__(self) -> None:
        if self.edition not in (1392, 1399):
            raise ValueError(f"edition must be 1392 or 1399, not {self.edition!r}")

    def at(self, fc: Floats, shape: str) -> BlockValues:
        """The block of a section of this shape, with concrete of fc MPa."""
        if self.edition == 1392:
            stress_ratio = np.maximum(0.85 - 0.0015 * fc, 0.67)
            return BlockValues(stress_ratio, np.maximum(0.97 - 0.0025 * fc, 0.67), 0.0035)
        stress_ratio = np.clip(0.85 - 0.004 * (fc - 55), 0.75, 0.85)  # equation 9-8-4
        return WhitneyBlock(knee=28).at(fc, shape)._replace(stress_ratio=stress_ratio)


Block = WhitneyBlock | EurocodeBlock | Part9Block
REAL_BLOCK = WhitneyBlock()  # the column as built, whichever code designed it


def highest_fc(block: Block) -> float:
    """The greatest concrete strength (MPa) for which the block is defined."""
    return _EUROCODE_HIGHEST_FC if isinstance(block, EurocodeBlock) else np.inf
