"""A schedule's rows as sections and loads, and the code's check and β of each."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from rcnb.apps.files.schedule_loads import load_names
from rcnb.concrete.codes import Code
from rcnb.concrete.columns import Column, circle, rectangle
from rcnb.concrete.loads import Load
from rcnb.concrete.rules.member_check import check_members
from rcnb.studies.loaded import member_reliability
from rcnb.studies.statistics import Statistics

_BETA_ERROR = 0.01  # ample for judging a column, and twice as quick as the usual 0.005
_CHECKED_AT_ONCE = 500  # bounds the memory that every combination of every member takes
_ENDS = {"first": "bottom", "other": "top"}
_PARTS = ["p_{}", "m_{}", "m_b_{}", "m_{}_top", "m_b_{}_top", "p_{}_top"]  # in Load's order


def row_column(row: Any) -> Column:
    """The section of a row, from `itertuples`, of a completed schedule."""
    materials = {"fc": row.fc, "fy": row.fy}
    if row.diameter:
        spiral = bool(row.spiral)
        return circle(row.diameter, row.cover, int(row.bars), row.rho, **materials, spiral=spiral)
    bars = (int(row.bars_b), int(row.bars_h)) if row.bars_b else None
    return rectangle(row.b, row.h, row.cover, row.rho, **materials, bars=bars)


def alternatives(schedule: pd.DataFrame, *families: str) -> dict[str, Load]:
    """The loads of these families that act on any row, by their headings' names."""
    names = [name for name in load_names(schedule.columns) if name.startswith(families)]
    loads = {name: _load(schedule, name) for name in names}
    return {name: load for name, load in loads.items() if load.acts.any()}


def check_rows(
    schedule: pd.DataFrame, columns: pd.Series, code: Code, creep: float, faults: dict[int, str]
) -> pd.DataFrame:
    """The code's check of each row. One that the code refuses joins `faults` instead."""

    def check(rows: pd.DataFrame) -> list[pd.DataFrame]:
        if len(rows) <= _CHECKED_AT_ONCE:
            try:
                return [_check(rows, list(columns[rows.index]), code, creep)]
            except (ValueError, ArithmeticError) as error:
                if len(rows) == 1:
                    faults[rows.index[0]] = str(error)
                    return []
        half = len(rows) // 2
        return check(rows.iloc[:half]) + check(rows.iloc[half:])

    return pd.concat(check(schedule) or [pd.DataFrame()])


def index_rows(
    schedule: pd.DataFrame,
    columns: pd.Series,
    statistics: Statistics,
    progress: Callable[[int], object],
    **options: Any,
) -> pd.DataFrame:
    """The 50-year β of each row, under dead load, live load and the worst of its winds."""
    found = member_reliability(
        list(columns[schedule.index]),
        _load(schedule, "dead"),
        _load(schedule, "live"),
        alternatives(schedule, "wind") or None,
        statistics,
        length=schedule.length.to_numpy(),
        length_b=schedule.length_b.to_numpy(),
        target_error=_BETA_ERROR,
        progress=progress,
        **options,
    ).set_index(schedule.index)
    weights = found.filter(like="alpha_").abs().fillna(0.0)
    weights.insert(0, "alpha_none", 0.0)
    return found[["beta", "pf", "beta_error", "load_case", "status", "axis"]].assign(
        most_important=weights.idxmax(axis="columns").str.removeprefix("alpha_"),
        governing_wind=_case_names(schedule, found.wind),
        end=found.end.replace(_ENDS),
    )


def _load(schedule: pd.DataFrame, name: str) -> Load:
    return Load(*schedule[[part.format(name) for part in _PARTS]].to_numpy(float).T)


def _check(rows: pd.DataFrame, columns: list[Column], code: Code, creep: float) -> pd.DataFrame:
    has_wind = any(one.wind for one in code.combinations)
    quakes = alternatives(rows, "quake", "spectrum")
    found = check_members(
        columns,
        code,
        _load(rows, "dead"),
        _load(rows, "live"),
        wind=alternatives(rows, "wind") if has_wind else {},
        quake=quakes,
        spectra=[name for name in quakes if name.startswith("spectrum")],
        length=rows.length.to_numpy(),
        length_b=rows.length_b.to_numpy(),
        creep=creep,
    ).set_index(rows.index)
    found = found.assign(case=_case_names(rows, found.case), end=found.end.replace(_ENDS))
    return found.rename(columns={name: f"combination_{name}" for name in ("case", "end", "axis")})


def _case_names(schedule: pd.DataFrame, loads: pd.Series) -> np.ndarray:
    """The analysis program's name for each row's load, where the schedule has it."""
    names = loads.to_numpy(object, copy=True)
    for load in loads.unique():
        if f"{load}_case" in schedule:
            own = schedule[f"{load}_case"].to_numpy(object)
            names = np.where((loads == load) & (own != ""), own, names)
    return names
