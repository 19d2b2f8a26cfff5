"""The designs that a code is calibrated on, each of which just meets whichever code is tried."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from rcnb import checks, grid
from rcnb.checks import Array, Index, OneOrMany
from rcnb.concrete.codes import Code
from rcnb.concrete.columns import Column, listed_columns, rectangle, require_bars
from rcnb.concrete.members.member import Member, checked_input, member_lists
from rcnb.concrete.sections import Sections, by_kind
from rcnb.concrete.steel import allowed_dead_load, steel_for_dead_load
from rcnb.concrete.strength import Columns, describe
from rcnb.studies.cases import StatisticsSource
from rcnb.studies.fully_used import nominal_loads
from rcnb.studies.statistics import get_statistics

_INPUTS = ("column", "e_over_h", "live_to_dead", "wind_to_dead", "weight")
_SHORT = {"e_over_b": 0.0, "length": 0.0, "length_b": 0.0, "end_ratio": 1.0, "creep": 2.0}
_HELD_OUT = 32  # the number of designs that test a fit to the balanced set
_SMALL = 128  # a population of up to this many designs is fitted whole

Solver = Callable[..., pd.DataFrame]  # `member_reliability`, with its method and statistics chosen


def design_grid(
    column: Columns,
    e_over_h: OneOrMany[float],
    live_to_dead: OneOrMany[float] = 0.45,
    wind_to_dead: OneOrMany[float] = 0.0,
    *,
    e_over_b: OneOrMany[float] = 0.0,
    length: OneOrMany[float] = 0.0,
    length_b: OneOrMany[float] = 0.0,
    end_ratio: OneOrMany[float] = 1.0,
    creep: OneOrMany[float] = 2.0,
) -> pd.DataFrame:
    """Designs for `calibrate`: every combination of the arguments, each with a `weight` of 1.

    Parameters
    ----------
    column : Column or list of Column
        From `rectangle`, `circle` or `thesis_column`.
    e_over_h, e_over_b : float or list of float
        The eccentricities of the load, over the depth h and over the width b.
    live_to_dead, wind_to_dead : float or list of float
        Nominal live load and wind, over the nominal dead load.
    length, length_b : float or list of float
        Effective lengths (mm) of a braced column in the planes of h and b; 0 is short.
    end_ratio, creep : float or list of float
        The lesser end moment over the greater, and the creep coefficient.

    Returns
    -------
    DataFrame
        In the order of `column_reliability`'s rows. Edit its `weight`, or drop rows. `fc`, `fy` and
        `rho` repeat what `column` holds, to filter and weight by; changing them changes nothing.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)
    >>> designs = rcnb.design_grid(column, e_over_h=[0.1, 0.5], live_to_dead=[0.25, 1.0])
    >>> designs[["e_over_h", "live_to_dead", "weight"]]
       e_over_h  live_to_dead  weight
    0       0.1          0.25     1.0
    1       0.1          1.00     1.0
    2       0.5          0.25     1.0
    3       0.5          1.00     1.0
    """
    columns = listed_columns(column)
    loads = {
        "e_over_h": grid.number_list("e_over_h", e_over_h, infinite=True),
        "live_to_dead": grid.number_list("live_to_dead", live_to_dead, 0),
        "wind_to_dead": grid.number_list("wind_to_dead", wind_to_dead, 0),
    }
    member = member_lists(columns, e_over_b, length, length_b, end_ratio, creep)
    which, _, inputs = grid.table(columns, loads | member)
    described = describe(columns, which)
    table = {name: described[name] for name in ("fc", "fy", "rho")}
    table |= {name: inputs[name] for name in loads}
    designs = pd.DataFrame(table).assign(weight=1.0, column=np.array(columns, object)[which])
    return designs.assign(**{name: inputs[name] for name in member})


@dataclass(frozen=True)
class Designs:
    """A checked table of designs. Its `weights` add up to 1."""

    columns: list[Column]
    kinds: list[tuple[Index, Sections]]
    inputs: Member
    weights: Array

    def dead_load(self, code: Code) -> Array:
        """The nominal dead load that the code allows on each, as in `allowed_dead_load`."""
        dead = np.empty(len(self.columns))
        for rows, sections in self.kinds:
            dead[rows], _ = allowed_dead_load(sections, code, self._inputs_of(rows))
        return dead

    def reliability(self, code: Code, solve: Solver, scales: Array) -> pd.DataFrame:
        """Every design's index under the loads that the code allows, times each of the `scales`."""
        every, inputs = np.arange(len(self.columns)), self.inputs._asdict()
        lengths, loads, _ = nominal_loads(self.columns, every, [code], np.zeros_like(every), inputs)
        rows, scale = np.tile(every, len(scales)), np.repeat(scales, len(every))
        scaled, (h, b, creep) = (load.of(rows) * scale for load in loads), lengths.of(rows)
        return solve(self.columns * len(scales), *scaled, length=h, length_b=b, creep=creep)

    def steel_to_carry(self, code: Code, dead_load: Array) -> Array:
        """The steel ratio that the code asks of each section under these loads."""
        rho = np.empty(len(self.columns))
        for rows, sections in self.kinds:
            rho[rows] = steel_for_dead_load(sections, code, self._inputs_of(rows), dead_load[rows])
        return rho

    def _inputs_of(self, rows: Index) -> Member:
        return Member(*np.array(self.inputs)[:, rows])


def checked_designs(table: pd.DataFrame) -> Designs:
    """The main inputs must be there, so that a misspelt `weight` cannot be passed over.

    Without the columns from `e_over_b` to `creep`, the designs are short and bent one way.
    """
    if not isinstance(table, pd.DataFrame):
        kind = type(table).__name__
        raise ValueError(f"designs must be a DataFrame from design_grid, not {kind}")
    if missing := [name for name in _INPUTS if name not in table]:
        raise ValueError(f"designs lacks {', '.join(missing)}; design_grid makes a full table")
    if table.empty:
        raise ValueError("designs is empty; give at least one design")
    columns = listed_columns(table["column"])
    e_over_h = checks.numbers("e_over_h", table["e_over_h"], infinite=True)
    live, wind, weights = (checks.numbers(name, table[name], 0) for name in _INPUTS[2:])
    if not weights.any():
        raise ValueError("weight is 0 for every design; at least one must be above 0")
    filled = table.assign(**{name: usual for name, usual in _SHORT.items() if name not in table})
    member = {name: checked_input(name, filled[name]) for name in _SHORT}
    for name in ("e_over_b", "length_b"):
        require_bars([columns[row] for row in np.flatnonzero(member[name])], name)
    inputs = Member(e_over_h, live_to_dead=live, wind_to_dead=wind, **member)
    kinds = list(by_kind(columns, np.arange(len(columns))))
    return Designs(columns, kinds, inputs, weights / weights.sum())


def population(
    statistics: StatisticsSource,
    section: tuple[float, float, float],
    values: Mapping[str, Sequence[float]],
    weights: Mapping[str, Sequence[float]],
) -> pd.DataFrame:
    """Every grade that the statistics list, crossed with `values`, on a (b, h, cover) rectangle.

    `values` has lists for `rho`, `e_over_h` and `live_to_dead`. A design's `share` is the product
    of the `weights` of its values; they are equal where a list of weights is empty or missing.
    """
    listed = get_statistics(statistics).listed
    lists = {name: grid.number_list(name, one, infinite=True) for name, one in values.items()}
    distinct = {name: pd.unique(one) for name, one in lists.items()}
    grades = product(listed("fc"), listed("fy"), distinct["rho"])
    columns = [rectangle(*section, rho, fc=c.nominal, fy=s.nominal) for c, s, rho in grades]
    designs = design_grid(columns, distinct["e_over_h"], distinct["live_to_dead"])
    share = np.ones(len(designs))
    for name, given in weights.items():
        if len(given) not in (0, len(lists[name])):
            raise ValueError(
                f"give no weights, or one for each of the {len(lists[name])} values of {name}, "
                f"not {len(given)}"
            )
        if len(given):
            same = np.isclose(designs[name].to_numpy()[:, None], lists[name])
            share *= same @ checks.numbers(f"each weight of {name}", given, 0)
    if not share.any():
        raise ValueError("the weights are 0 for every design; at least one must be above 0")
    return designs.assign(share=share)[share > 0]


def two_samples(designs: pd.DataFrame, count: int, seed: int) -> pd.DataFrame:
    """Some of a `population`: a `sample` that is "fitted", and one "held out" with no weight.

    `count` are drawn at random for each, as far as the designs last. With a count of 0 no chance
    enters the fit: it takes every column at every eccentricity, and the load ratios in rotation.
    A small population is then fitted whole.
    """
    count = checks.whole("designs_fitted", count, 0)
    if 0 < count < 5:
        raise ValueError(f"designs_fitted must be 0 or at least 5, not {count}")
    shuffled = designs.sample(frac=1, random_state=checks.whole("seed", seed, 0))
    if count:
        fitted = shuffled[:count]
    elif len(designs) <= _SMALL:
        fitted = designs
    else:
        places = [["fc", "fy"], "rho", "e_over_h", "live_to_dead"]
        *others, ratio = (designs.groupby(one).ngroup() for one in places)
        fitted = designs[sum(others) % (ratio.max() + 1) == ratio]
    held_out = shuffled.drop(fitted.index)[: count or _HELD_OUT]
    fitted = fitted.assign(weight=fitted.share, sample="fitted")
    held_out = held_out.assign(weight=0.0, sample="held out")
    return pd.concat([fitted, held_out]) if len(held_out) else fitted
