"""A schedule's rows as sections and loads, and the code's check, required steel and β of each."""

from dataclasses import astuple
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rcnb import checks
from rcnb.apps.files.exports.cases import note_names
from rcnb.apps.files.schedule_loads import load_names
from rcnb.checks import Array, Mask
from rcnb.concrete.codes import CODES, Code
from rcnb.concrete.columns import Column, circle, rectangle
from rcnb.concrete.loads import Load
from rcnb.concrete.rules.member_check import check_members
from rcnb.concrete.steel import least_allowed_steel, least_passing, most_steel_that_fits, with_steel
from rcnb.studies.loaded import member_reliability
from rcnb.studies.statistics import Statistics

_BETA_ERROR = 0.01  # ample for judging a column, and twice as quick as the usual 0.005
# The statistics say nothing of such rare events, so a higher β is rough, and shown only as "above".
FAR_FROM_FAILING = 5
_TRACE_OF_STEEL = 0.001  # a ratio that fits any cage, and is then scaled
_STEEL_ROUNDS = 5  # each narrows the range eightfold, to a ratio within about 0.000002
_STEEL_NOTES = {
    "insufficient": "no steel within the code's limits can save these columns, which need a "
    "larger section or stronger materials; they are assessed with the most that is allowed",
    "required": "these columns have the least steel that meets the code, and not their real bars",
}
_ENDS = {"first": "bottom", "other": "top"}
_PARTS = ["p_{}", "m_{}", "m_b_{}", "m_{}_top", "m_b_{}_top", "p_{}_top"]  # in Load's order


def row_column(row: pd.Series) -> Column:
    """The section of a row of a completed schedule."""
    materials = {"fc": row.fc, "fy": row.fy}
    if row.diameter:
        spiral = bool(row.spiral)
        return circle(row.diameter, row.cover, int(row.bars), row.rho, **materials, spiral=spiral)
    bars = (int(row.bars_b), int(row.bars_h)) if row.bars_b else None
    return rectangle(row.b, row.h, row.cover, row.rho, **materials, bars=bars)


def row_columns(schedule: pd.DataFrame, faults: dict[int, str]) -> pd.Series:
    """The section of each row. One that cannot be built joins `faults` instead."""
    columns = {}
    for row in schedule.itertuples():
        try:
            columns[row.Index] = row_column(row)
        except ValueError as error:
            faults[row.Index] = str(error)
    return pd.Series(columns, dtype=object)


def alternatives(schedule: pd.DataFrame, *families: str) -> dict[str, Load]:
    """The loads of these families that act on any row, by their headings' names."""
    names = [name for name in load_names(schedule.columns) if name.startswith(families)]
    loads = {name: _load(schedule, name) for name in names}
    return {name: load for name, load in loads.items() if load.acts.any()}


def load_doubts(code: Code, schedule: pd.DataFrame) -> list[str]:
    """What to tell the user of these loads. Those that the code cannot combine are refused."""
    notes = []
    if pulled := [load for load in ("dead", "live") if (schedule[f"p_{load}"] < 0).mean() > 0.5]:
        notes.append(
            f"most columns are in tension under {pulled[0]} load; check the signs, since a "
            f"schedule's p_{pulled[0]} is positive in compression and an export's P is negative"
        )
    if alternatives(schedule, "quake", "spectrum") and not code.quake_combinations:
        raise ValueError(f"code {code.name} has no earthquake combination; leave earthquake out")
    if alternatives(schedule, "wind") and not _has_wind(code):
        if not _has_wind(CODES.get(code.name.partition(":")[0], CODES["aba"])):
            raise ValueError(
                f"code {code.name} has no confirmed wind combination; "
                "leave wind out, or choose another code"
            )
        notes.append(f"code {code.name} has no wind combination, so utilisation leaves wind out")
    return notes


def _has_wind(code: Code) -> bool:
    return any(one.wind for one in code.combinations)


def check_rows(
    schedule: pd.DataFrame, columns: pd.Series, code: Code, creep: float, faults: dict[int, str]
) -> pd.DataFrame:
    """The code's check of each row. One that it refuses is found by halving, and joins `faults`."""
    try:
        return _check(schedule, list(columns[schedule.index]), code, creep)
    except (ValueError, ArithmeticError) as error:
        if len(schedule) <= 1:
            faults.update(dict.fromkeys(schedule.index, str(error)))
            return pd.DataFrame()
    halves = schedule.iloc[: len(schedule) // 2], schedule.iloc[len(schedule) // 2 :]
    return pd.concat([check_rows(half, columns, code, creep, faults) for half in halves])


def wants_steel(steel: str | None) -> bool:
    """Whether the option asks for the required steel."""
    return steel is not None and bool(checks.choice("steel", steel, ["required"]))


def with_required_steel(
    schedule: pd.DataFrame, code: Code, creep: float, notes: list[str]
) -> pd.DataFrame:
    """A completed schedule in which each row with no steel has the least that meets the code.

    All the bars of its cage grow together, within the code's limits and until they touch. A column
    that fails even then keeps that most steel, and its `steel_origin` is "insufficient". Steel that
    an earlier run found is found again.
    """
    creep, faults = checks.number("creep", creep, 0, 10), dict[int, str]()
    is_open = schedule.rho.isna() | (schedule.steel_origin != "")  # loads or code may have changed
    rows = schedule[is_open & (schedule.not_assessed == "")]
    load_doubts(code, rows)  # no steel is found for a load that the check would leave out
    cages = row_columns(rows.assign(rho=_TRACE_OF_STEEL), faults)
    check_rows(rows.loc[cages.index], cages, code, creep, faults)
    rows, schedule = rows.drop(index=list(faults)), schedule.copy()
    schedule.loc[list(faults), "not_assessed"] = list(faults.values())
    if rows.empty:
        notes.append("no column was given required steel, since none lacks only its steel")
        return schedule
    cages = cages[rows.index]
    high = np.minimum(code.steel_limits[1], cages.map(most_steel_that_fits).to_numpy())
    pairs = zip(cages, _compression(rows, code), strict=True)
    low = np.array([least_allowed_steel(cage, code, force) for cage, force in pairs])

    def passes(ratios: Array, at: pd.Index) -> Mask:
        every = np.tile(at, len(ratios))
        tried = rows.loc[every].reset_index(drop=True)
        columns = pd.Series(map(with_steel, cages[every], ratios.flat))
        found = check_rows(tried, columns, code, creep, {}).reindex(tried.index)
        return found.utilisation.to_numpy().reshape(ratios.shape) <= 1

    rho = np.where(low <= high, low, np.inf)
    # The code's minimum is enough for most columns, so only the others are searched.
    if (weak := (low <= high) & ~passes(np.minimum(low, high)[None], rows.index)[0]).any():
        search = partial(passes, at=rows.index[weak])
        rho[weak] = least_passing(search, low[weak], high[weak], _STEEL_ROUNDS)
    origin, rho = np.where(np.isinf(rho), "insufficient", "required"), np.minimum(rho, high)
    schedule.loc[rows.index, "rho"], schedule.loc[rows.index, "steel_origin"] = rho, origin
    for kind, words in _STEEL_NOTES.items():
        note_names(notes, words, rows.id[origin == kind])
    return schedule


def _compression(rows: pd.DataFrame, code: Code) -> Array:
    """The greatest factored axial force in kN, by which a code may set its least steel."""
    dead, live = (_load(rows, name).array[[0, -1]].max(axis=0) for name in ("dead", "live"))
    wind, quake = (
        rows.filter(regex=f"^p_({names})").abs().max(axis="columns").fillna(0)
        for names in ("wind", "quake|spectrum")
    )
    factors = [astuple(one) for one in code.combinations + code.quake_combinations]
    return np.dot(factors, [dead, live.clip(0), code.wind_conversion * wind, quake]).max(axis=0)


def index_rows(
    schedule: pd.DataFrame, columns: pd.Series, statistics: Statistics, **options: Any
) -> pd.DataFrame:
    """The 50-year β of each row, under dead load, live load and the worst of its winds.

    `options` go to `member_reliability`.
    """
    found = member_reliability(
        list(columns[schedule.index]),
        _load(schedule, "dead"),
        _load(schedule, "live"),
        alternatives(schedule, "wind") or None,
        statistics,
        length=schedule.length.to_numpy(),
        length_b=schedule.length_b.to_numpy(),
        target_error=_BETA_ERROR,
        rough_above=FAR_FROM_FAILING,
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
    quakes = alternatives(rows, "quake", "spectrum")
    found = check_members(
        columns,
        code,
        _load(rows, "dead"),
        _load(rows, "live"),
        wind=alternatives(rows, "wind") if _has_wind(code) else {},
        quake=quakes,
        spectra=[name for name in quakes if name.startswith("spectrum")],
        length=rows.length.to_numpy(),
        length_b=rows.length_b.to_numpy(),
        creep=creep,
    ).set_index(rows.index)
    found = found.assign(case=_case_names(rows, found.case), end=found.end.replace(_ENDS))
    return found.rename(columns={name: f"combination_{name}" for name in ("case", "end", "axis")})


def _case_names(schedule: pd.DataFrame, loads: pd.Series) -> pd.Series:
    """The analysis program's name for each row's load, where the schedule has it."""
    names = loads
    for load in loads.unique():
        if (own := schedule.get(f"{load}_case")) is not None:
            names = names.mask((loads == load) & (own != ""), own)
    return names
