"""The table of forces: from rows at stations to each load at a member's two ends."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from rcnb.apps.files import limits
from rcnb.apps.files.exports.cases import Case, Label
from rcnb.apps.files.exports.tables import RawTable, as_cell, as_cells
from rcnb.user_text import quoted

_CASE = "outputcase|loadcasecombo|loadcase|load"
_LABEL = (_CASE, "casetype", "steptype", "stepnumber|stepnum")
_NUMBERS = {
    "station": ("station|loc", "length"),
    "p": ("p", "force"),
    "m": ("m3", "moment"),  # about axis 3, so across the depth t3
    "m_b": ("m2", "moment"),
}
_FORCES = ["p", "m", "m_b"]
_SEVERAL_SETS = "{} has several sets of forces: steps, an envelope or two exports"
_SAME_STATION = 1.0  # mm
_ROUND_OFF = 1e-8  # kN or kN·m; a solver's zero, which must not make a plane frame biaxial
_PEAK_SHARE, _PEAK_ECCENTRICITY = 1.1, 0.005  # a moment between the ends that deserves a word; m


@dataclass
class Forces:
    """What is gathered from the tables of forces: every member and case, but few of the rows."""

    labels: dict[Label, int] = field(default_factory=dict)  # each has a number, in file order
    members: dict[str, tuple[str, str]] = field(default_factory=dict)  # storey and column line
    faults: dict[str, str] = field(default_factory=dict)
    parts: list[pd.DataFrame] = field(default_factory=list)
    sheets: set[str] = field(default_factory=set)
    near_misses: list[str] = field(default_factory=list)
    frames: bool = False  # SAP2000's, which may be beams


def lacking(table: RawTable) -> list[str]:
    """The headings that the table would need to be one of column forces."""
    needed = {"Output Case": _CASE, "Station": "station|loc", "P": "p", "M2": "m2", "M3": "m3"}
    if not table.has("frame"):
        needed |= {"Story": "story", "Column": "column"}
    return [name for name, pattern in needed.items() if not table.has(pattern)]


def gather(
    forces: Forces, table: RawTable, wanted: Callable[[str], bool], decimal: str | None
) -> None:
    """Add a table's members and cases, and the rows of the cases whose names are `wanted`."""
    forces.sheets.add(table.sheet.name)
    forces.frames = not table.has("story", "column")
    names = ["frame"] if forces.frames else ["story", "column"]
    label_places = [table.place(pattern) for pattern in _LABEL]
    who = itemgetter(*map(table.place, names * 2))
    what = itemgetter(label_places[0], *(at for at in label_places if at is not None))
    numeric = {table.place(pattern) or 0: quantity for pattern, quantity in _NUMBERS.values()}
    unique, width = table.place("uniquename"), len(table.headings)
    needed = max(*numeric, *filter(None, [*label_places, unique, *map(table.place, names)])) + 1
    members: dict[tuple, str] = {}
    numbers: dict[tuple, int | None] = {}
    kept, owners = [], []
    for row, values in table.rows:
        if len(values) < needed:
            values = [*values, *[""] * width]
        if (number := numbers.get(raw := what(values), -1)) == -1:
            label = Label(*("" if at is None else as_cell(values[at]) for at in label_places))
            known = forces.labels.setdefault(label, len(forces.labels)) if label.name else None
            number = numbers[raw] = known if wanted(label.name) else None
        if (member := members.get(raw := who(values))) is None:
            member = members[raw] = _add_member(forces, [*map(as_cell, raw[: len(names)])])
        if number is None:
            continue
        if not member:
            raise ValueError(f"row {row} has forces, but does not name its member")
        if table.sheet.delimited and any(values[width:]):
            forces.faults.setdefault(member, f"row {row} has more cells than the header")
        cells = dict(zip(numeric, as_cells([values[at] for at in numeric], 4), strict=True))
        kept.append((row, cells))
        owners.append((member, number, "" if unique is None else as_cell(values[unique])))
    if not kept:
        return
    found, faults = table.numbers(kept, numeric, decimal)  # type: ignore[arg-type]
    part = pd.DataFrame(owners, found.index, ["member", "case", "unique"])
    part[list(_NUMBERS)] = found.astype(float)
    for row, fault in faults.items():
        forces.faults.setdefault(part.member[row], fault)
    forces.parts.append(part.assign(p=-part.p))  # the programs take tension as positive


def _add_member(forces: Forces, names: list[str]) -> str:
    if not all(names):
        return ""
    member = "/".join(names)
    place = (names[0], names[1]) if len(names) > 1 else ("", "")
    if forces.members.setdefault(member, place) != place:
        forces.faults.setdefault(member, "two members have this name")
    if len(forces.members) > limits.MOST_MEMBERS:
        raise ValueError(
            f"too large: the limit is {limits.MOST_MEMBERS:,} members; "
            "export the columns alone, or some storeys at a time"
        )
    return member


def end_loads(forces: Forces, loads: Mapping[str, list[Case]]) -> tuple[pd.DataFrame, set[str]]:
    """A row for each member: its clear `length`, the schedule's load headings, and `not_assessed`.

    Also the members with a larger moment between their ends than at either.
    """
    cases = {forces.labels[case.label]: case for group in loads.values() for case in group}
    rows = pd.concat(forces.parts, ignore_index=True)
    rows = rows[rows.case.isin(cases)]
    for number, case in cases.items():
        if case.kind == "spectrum":
            _refuse_signs(case, rows[rows.case == number])
    members = pd.Index(list(forces.members))
    pairs = pd.MultiIndex.from_product([members, cases], names=["member", "case"])
    stations = rows.groupby("member").station
    at_foot = rows[rows.station <= stations.transform("min") + _SAME_STATION]
    at_head = rows[rows.station >= stations.transform("max") - _SAME_STATION]
    feet, heads = (end.groupby(pairs.names)[_FORCES] for end in (at_foot, at_head))
    # A load or a joint at an end repeats its station; the row within the member counts.
    foot, head = feet.last().reindex(pairs), heads.first().reindex(pairs)
    repeated = (feet.size().reindex(pairs) > 1) & (heads.size().reindex(pairs) > 1)
    spread = ((feet.max() - feet.min()) + (heads.max() - heads.min())).reindex(pairs)
    length = (stations.max() - stations.min()).reindex(members)

    faults = dict(forces.faults)
    twins = rows.groupby("member").unique.nunique() > 1
    for member in twins.index[twins]:
        faults.setdefault(member, "several members have this storey and label")
    for bad, cause in [
        (~pairs.isin(rows.groupby(pairs.names).size().index), "no forces for {}"),
        ((foot + head).isna().any(axis="columns"), "{} lacks an end station"),
        (repeated & (spread > 0).any(axis="columns"), _SEVERAL_SETS),
    ]:
        for member, number in pairs[bad]:
            faults.setdefault(member, cause.format(quoted(cases[number].name)))
    for member in members[length <= _SAME_STATION]:
        faults.setdefault(member, "forces at one station only; export both ends")

    ends = np.hstack([foot, head]).reshape(len(members), len(cases), -1)
    ends = np.where(abs(ends) < _ROUND_OFF, 0.0, ends)
    columns = {"length": length, **_load_columns(ends, list(cases.values()), loads)}
    columns["not_assessed"] = [faults.get(member, "") for member in members]
    return pd.DataFrame(columns, members), _peaked(rows, foot, head) - set(faults)


def _load_columns(
    ends: np.ndarray, cases: list[Case], loads: Mapping[str, list[Case]]
) -> dict[str, Any]:
    """`ends` has the axes member, case and force, with the foot's three before the head's."""
    columns: dict[str, Any] = {}
    for load, group in loads.items():
        if load not in ("dead", "live"):
            columns[f"{load}_case"] = group[0].name
        total = ends[:, [cases.index(case) for case in group]].sum(axis=1)
        names = [f"{part}_{load}{end}" for end in ("", "_top") for part in _FORCES]
        columns |= zip(names, abs(total.T) if load.startswith("spectrum") else total.T, strict=True)
    return columns


def _refuse_signs(case: Case, rows: pd.DataFrame) -> None:
    """Where only ` Max` marks a spectrum, the same mark ends half an envelope."""
    if not case.label.case_type and ((rows.p > 0) | (rows.m < 0) | (rows.m_b < 0)).any():
        raise ValueError(
            f"{quoted(case.name)} has negative forces, so it is an envelope and not a response "
            "spectrum; name the load cases themselves"
        )


def _peaked(rows: pd.DataFrame, *ends: pd.DataFrame) -> set[str]:
    most = rows[_FORCES].abs().groupby(rows.member).max()
    at_ends = pd.concat(ends).abs()
    margin = _PEAK_SHARE * at_ends.groupby(level=0).max().reindex(most.index)
    excess = np.maximum(most.m - margin.m, most.m_b - margin.m_b)
    return set(most.index[excess > _PEAK_ECCENTRICITY * most.p])
