"""A table of designs, each a column that just meets whichever code is applied to it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rcnb import checks, grid
from rcnb.checks import Array
from rcnb.concrete.codes import Code
from rcnb.concrete.columns import Column, listed_columns, require_bars
from rcnb.concrete.loads import LOADS
from rcnb.concrete.members.biaxial import biaxial_ray
from rcnb.concrete.members.member_inputs import checked_input, member_lists
from rcnb.concrete.rules.allowed import Proportions
from rcnb.concrete.sections import Index, Sections, by_kind
from rcnb.concrete.steel import allowed_dead_load, steel_for_dead_load
from rcnb.concrete.strength import Columns, describe
from rcnb.studies.engine.cases import member_under

_INPUTS = ("column", "e_over_h", "live_to_dead", "wind_to_dead", "weight")
_SHORT = {"e_over_b": 0.0, "length": 0.0, "length_b": 0.0, "end_ratio": 1.0, "creep": 2.0}


def design_grid(
    column: Columns,
    e_over_h: Any,
    live_to_dead: Any = 0.45,
    wind_to_dead: Any = 0.0,
    *,
    e_over_b: Any = 0.0,
    length: Any = 0.0,
    length_b: Any = 0.0,
    end_ratio: Any = 1.0,
    creep: Any = 2.0,
) -> pd.DataFrame:
    """Designs for `calibrate`: every combination of the arguments, each with a `weight` of 1.

    The arguments, and the order of the rows, are those of `column_reliability`. `fc`, `fy` and
    `rho` repeat what `column` holds, to filter and weight by; changing them changes nothing.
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
    return pd.DataFrame(
        {name: described[name] for name in ("fc", "fy", "rho")}
        | {name: inputs[name] for name in loads}
        | {"weight": 1.0, "column": np.array(columns, object)[which]}
        | {name: inputs[name] for name in member}
    )


@dataclass(frozen=True)
class Designs:
    """A checked table of designs. Its `weights` add up to 1."""

    columns: list[Column]
    kinds: list[tuple[Index, Sections]]
    inputs: Proportions
    weights: Array

    def dead_load(self, code: Code) -> Array:
        """The nominal dead load that the code allows on each, as in `allowed_dead_load`."""
        dead = np.empty(len(self.columns))
        for rows, sections in self.kinds:
            dead[rows], _ = allowed_dead_load(sections, code, self._inputs_of(rows))
        return dead

    def members(self, dead_load: Array) -> dict[str, Any]:
        """The arguments of `member_reliability` under this dead load, or under several in rows."""
        rows = np.broadcast_to(np.arange(len(self.columns)), dead_load.shape).ravel()
        inputs, columns = self._inputs_of(rows), [self.columns[row] for row in rows]
        arms = np.array([(1, one.h / 1000, one.b / 1000) for one in columns]).T
        parts = np.array(biaxial_ray(inputs.e_over_h, inputs.e_over_b)) * arms * dead_load.ravel()
        _, dead = member_under(inputs._asdict(), *parts)
        loads = dead, dead * inputs.live_to_dead, dead * inputs.wind_to_dead
        lengths = {name: getattr(inputs, name) for name in ("length", "length_b", "creep")}
        return {"columns": columns} | dict(zip(LOADS, loads, strict=True)) | lengths

    def steel_to_carry(self, code: Code, dead_load: Array) -> Array:
        """The steel ratio that the code asks of each section under these loads."""
        rho = np.empty(len(self.columns))
        for rows, sections in self.kinds:
            rho[rows] = steel_for_dead_load(sections, code, self._inputs_of(rows), dead_load[rows])
        return rho

    def _inputs_of(self, rows: Index) -> Proportions:
        return Proportions(*np.array(self.inputs)[:, rows])


def checked_designs(table: pd.DataFrame) -> Designs:
    """The main inputs must be there, so that a misspelt `weight` cannot be passed over.

    Without the columns from `e_over_b` to `creep`, the designs are short and bent one way.
    """
    if not isinstance(table, pd.DataFrame):
        raise ValueError(
            f"designs must be a DataFrame from design_grid, not {type(table).__name__}"
        )
    if missing := [name for name in _INPUTS if name not in table]:
        raise ValueError(f"designs lacks {', '.join(missing)}; design_grid makes a full table")
    if table.empty:
        raise ValueError("designs is empty; give at least one design")
    columns = listed_columns(table["column"])
    e_over_h = checks.numbers("e_over_h", table["e_over_h"], infinite=True)
    live, wind, weights = (checks.numbers(name, table[name], 0) for name in _INPUTS[2:])
    if not weights.any():
        raise ValueError("weight is 0 for every design; at least one must be above 0")
    member = {
        name: checked_input(name, table.get(name, np.full(len(table), usual)))
        for name, usual in _SHORT.items()
    }
    for name in ("e_over_b", "length_b"):
        require_bars([columns[row] for row in np.flatnonzero(member[name])], name)
    inputs = Proportions(e_over_h, live_to_dead=live, wind_to_dead=wind, **member)
    kinds = list(by_kind(columns, np.arange(len(columns))))
    return Designs(columns, kinds, inputs, weights / weights.sum())
