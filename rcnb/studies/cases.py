"""Loaded columns as arrays, and the load cases of Turkstra's rule."""

from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Index, Mask
from rcnb.concrete.loads import Load
from rcnb.concrete.sections import Sections
from rcnb.reliability.marginals import Marginal, Variable
from rcnb.studies.statistics import Statistics

StatisticsSource = str | PathLike[str] | Statistics  # what `get_statistics` takes
_ROUNDING = 1e-9


class LoadCase(NamedTuple):
    """Which statistics the live load and the wind follow, and which of several winds blows."""

    name: str
    live: str
    wind: str
    alternative: str = ""


LIVE_MAXIMUM = LoadCase("live maximum", "live", "wind_any_time")
WIND_MAXIMUM = LoadCase("wind maximum", "live_any_time", "wind")
NO_LIVE_LOAD = LoadCase("no live load", "live", "wind_any_time")


class Lengths(NamedTuple):
    """Effective lengths (mm) in the planes of h and b, and the creep coefficient."""

    h: Array
    b: Array
    creep: Array

    def of(self, rows: Index) -> "Lengths":
        return Lengths(*(values[rows] for values in self))


class Traits(NamedTuple):
    """What a limit state must allow for. Whatever is false here need not be computed."""

    one_ray: bool = False  # every sample has the same eccentricities
    bent_across_b: bool = True
    two_ends: bool = True  # either end may be the weaker
    slender_h: bool = True
    slender_b: bool = True

    @property
    def plain(self) -> bool:
        """Whether the columns are short and bent in one plane."""
        return not (self.bent_across_b or self.slender_h or self.slender_b)


@dataclass(frozen=True)
class Cases:
    """Columns under one load case, with a row for each column.

    `loads` holds the nominal "dead", "live" and perhaps "wind", as they act in `load_case`.
    `correlation` is that between each load's axial force and its moments. `kind` must allow for
    the `traits` of every row.
    """

    sections: Sections
    statistics: Statistics
    lengths: Lengths
    loads: dict[str, Load]
    load_case: LoadCase
    correlation: float = 1.0
    kind: Traits = Traits()  # noqa: RUF009 (a tuple, so it cannot change)

    def __len__(self) -> int:
        return len(self.sections.h)

    def of(self, rows: Index) -> "Cases":
        loads = {name: load.of(rows) for name, load in self.loads.items()}
        sections, lengths = self.sections.of(rows), self.lengths.of(rows)
        return replace(self, sections=sections, lengths=lengths, loads=loads)

    def strength(self, variable: str) -> Variable:
        """The distribution of fc or fy, in MPa."""
        return self.statistics.strength(variable, getattr(self.sections, variable))

    def ratio(self, variable: str) -> Marginal:
        """Any other variable over its nominal value; a load as it is in this load case."""
        sources = {"live": self.load_case.live, "wind": self.load_case.wind}
        ratio = self.statistics.listed(sources.get(variable, variable))[0].ratio()
        assert isinstance(ratio, Marginal)  # only a strength can be predictive
        return ratio

    @cached_property
    def effects(self) -> dict[str, Array]:
        """Each nominal load as (P, M/h, Mb/b) in kN at each end: arrays of shape (2, 3, rows)."""
        h, b = self.sections.h / 1000, self.sections.b / 1000
        return {
            name: np.array(
                [[one.p, one.m / h, one.m_b / b], [one.p_other, one.m_other / h, one.m_b_other / b]]
            )
            for name, one in self.loads.items()
        }

    @cached_property
    def total(self) -> Array:
        """The sum of the `effects`."""
        return np.sum(list(self.effects.values()), axis=0)

    @cached_property
    def load_fractions(self) -> dict[str, Array]:
        """The size of each nominal load over that of their sum."""
        whole = np.maximum(_size(self.total), 1e-100)
        return {name: _size(effect) / whole for name, effect in self.effects.items()}

    @cached_property
    def collinear(self) -> Mask:
        """Where the nominal loads all point one way."""
        sizes = np.sum([_size(effect) for effect in self.effects.values()], axis=0)
        fractions = self.load_fractions.items()
        askew = sum(_size(self.effects[name] - part * self.total) for name, part in fractions)
        return askew <= _ROUNDING * sizes

    @property
    def traits(self) -> list[Mask]:
        """For each field of `Traits`, the rows of which it is true."""
        effects = np.array(list(self.effects.values()))
        return [
            self.collinear & (self.correlation == 1),
            np.count_nonzero(effects[:, :, 2], axis=(0, 1)) > 0,
            ~self._first_end_governs(*effects.swapaxes(0, 1)),
            self.lengths.h > 0,
            self.lengths.b > 0,
        ]

    def _first_end_governs(self, first: Array, other: Array) -> Mask:
        """Where the other end has the same force and, in every sample, no worse moments."""
        with np.errstate(invalid="ignore"):
            ratio = np.nan_to_num((first * other).sum(axis=0) / (first * first).sum(axis=0))
        in_proportion = (np.abs(other - ratio * first) <= _ROUNDING * np.abs(first)).all((0, 1))
        same = (first == other).all(axis=0)
        # With unequal steel a smaller moment can be worse, but a slender member's reduction factor
        # has allowed for that already.
        harmless = self.sections.symmetric | (self.lengths.h > 0)
        smaller = in_proportion & (np.abs(ratio) <= 1 + _ROUNDING) & harmless
        return same[0] & (same | smaller)[1:].all(axis=0)


Batch = list[Cases]  # the same columns under each of their load cases


def turkstra_cases(cases: Cases, reversible_wind: bool, collinear: bool) -> Batch:
    """Turkstra's rule: each variable load at its 50-year maximum, with the other as at any time.

    Unless the loads are `collinear`, live load can help, so an empty floor is a load case too.
    """

    def under(load_case: LoadCase, **loads: Load) -> Cases:
        named = load_case._replace(alternative=cases.load_case.alternative)
        return replace(cases, load_case=named, loads=cases.loads | loads)

    windy = "wind" in cases.loads
    maxima = (LIVE_MAXIMUM, WIND_MAXIMUM) if windy else (LIVE_MAXIMUM,)
    batch = [under(one) for one in maxima]
    if windy and reversible_wind:
        backwards = (one._replace(name=f"{one.name}, wind reversed") for one in maxima)
        batch += [under(one, wind=-cases.loads["wind"]) for one in backwards]
    if not collinear:
        batch.append(under(NO_LIVE_LOAD, live=cases.loads["live"] * 0))
    return batch


def member_under(inputs: dict[str, Array], p: Array, m: Array, m_b: Array) -> tuple[Lengths, Load]:
    """The lengths in rows of `MEMBER_INPUTS`, and a load at the first end with that at the other.

    In a plane with no length, the column is a single section and has no other end.
    """
    lengths = Lengths(inputs["length"], inputs["length_b"], inputs["creep"])
    ratio, ratio_b = (np.where(one > 0, inputs["end_ratio"], 1) for one in lengths[:2])
    return lengths, Load(p, m, m_b, ratio * m, ratio_b * m_b)


def _size(effect: Array) -> Array:
    return np.sqrt((effect * effect).sum(axis=(0, 1)))
