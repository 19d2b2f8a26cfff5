"""The table of forces: from rows at stations to each load at a member's two ends."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter

import numpy as np
import pandas as pd

from rcnb.apps.files import limits
from rcnb.apps.files.exports.cases import Case, Label, Term, written
from rcnb.apps.files.exports.tables import Cells, RawTable
from rcnb.apps.files.workbook import as_cell
from rcnb.checks import Array
from rcnb.user_text import quoted

# Each heading's spellings, in bare lower-case letters and digits, with bars between them. Another
# program's spelling is one more, if it means the same: P is positive in tension.
_MEMBER = "frame|member|column|id"
_CASE = "outputcase|loadcasecombo|loadcase|load|case"
_LABEL = (_CASE, "casetype", "steptype", "stepnumber|stepnum")
HEADINGS = dict(Member=_MEMBER, Case=_CASE, Station="station|loc", P="p", M2="m2", M3="m3")
_NUMBERS = {
    "station": (HEADINGS["Station"], "length"),
    "p": (HEADINGS["P"], "force"),
    "m": (HEADINGS["M3"], "moment"),  # about axis 3, so across the depth h
    "m_b": (HEADINGS["M2"], "moment"),
}
_SHEARS = {"v": "v2", "v_b": "v3"}
_FORCES = ["p", "m", "m_b"]
_SAMPLE = 30  # rows kept of a Max or Min that was not asked for, to tell what kind it is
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
    without_units: list[str] = field(default_factory=list)  # headings
    other_units: list[str] = field(default_factory=list)  # stated, and not those that were given
    frames: bool = False  # SAP2000's, which may be beams

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The rows that were kept, once every table has been gathered."""
        return pd.concat(self.parts, ignore_index=True)

    @cached_property
    def _at_stations(self) -> dict[int, pd.DataFrame]:
        means = self.rows.groupby(["case", "member", "station"])[_FORCES].mean()
        return {case: rows.droplevel("case") for case, rows in means.groupby("case")}

    def min_over_max(self, most: Label, least: Label) -> int:
        """−1 or 1 if that is the ratio of the two cases' forces at every station, or else 0."""
        high, low = (self._at_stations.get(self.labels[one]) for one in (most, least))
        if high is None or low is None:
            return 0
        high, low = high.dropna().align(low.dropna(), join="inner")
        fits = (sign for sign in (-1, 1) if np.allclose(low, sign * high, rtol=1e-3, atol=1e-3))
        return next(fits, 0) if len(high) else 0


def lacking(table: RawTable) -> list[str]:
    """The headings that the table would need to be one of column forces."""
    return [name for name, pattern in HEADINGS.items() if not table.has(pattern)]


def gather(
    forces: Forces, table: RawTable, wanted: Callable[[str], bool], decimal: str | None
) -> None:
    """Add a table's members and cases, and the rows of the cases whose names are `wanted`."""
    forces.sheets.add(table.sheet.name)
    forces.frames = table.has("frame") and not table.has("story", "column")
    by_storey = table.has("store?y") and not forces.frames
    names = ["store?y", f"column|{_MEMBER}"] if by_storey else [_MEMBER]
    label_places = [table.place(pattern) for pattern in _LABEL]
    who = itemgetter(*map(table.place, names * 2))  # twice, so that it always gives a tuple
    what = itemgetter(label_places[0], *(at for at in label_places if at is not None))
    numeric = {table.place(pattern) or 0: quantity for pattern, quantity in _NUMBERS.values()}
    shears = {name: table.place(pattern) for name, pattern in _SHEARS.items()}
    places = [at for at in (*numeric, *shears.values()) if at is not None]
    unique, width = table.place("uniquename"), len(table.headings)
    forces.without_units += table.without_units(numeric)
    forces.other_units += table.other_units(numeric)
    members: dict[tuple[object, ...], str] = {}
    numbers: dict[tuple[object, ...], int] = {}
    room: dict[int, float] = {}  # how many more rows of each case to keep
    kept: list[Cells] = []
    owners, shifted = [], {}
    for row, values in table.rows:
        if len(values) < width:
            values = [*values, *[""] * width]
        if (number := numbers.get(raw := what(values))) is None:
            label = Label(*("" if at is None else as_cell(values[at]) for at in label_places))
            number = forces.labels.setdefault(label, len(forces.labels)) if label.name else -1
            numbers[raw], room[number] = number, _rows_to_keep(label, wanted)
        if number < 0:  # it has no case: a total, or a remark
            continue
        if (member := members.get(raw := who(values))) is None:
            member = members[raw] = _add_member(forces, [*map(as_cell, raw[: len(names)])])
        if not room[number]:
            continue
        room[number] -= 1
        kept.append((row, {at: as_cell(values[at]) for at in places}))
        owners.append((member, number, "" if unique is None else as_cell(values[unique]), row))
        if table.sheet.delimited and any(values[width:]):
            shifted[row] = f"row {row} has more cells than the header"
    if kept:
        found, faults = table.numbers(kept, numeric, decimal)
        part = pd.DataFrame(owners, found.index, ["member", "case", "unique", "row"])
        part[list(_NUMBERS)] = found.astype(float)
        for name, at in shears.items():
            part[name] = _shear(table, kept, at, decimal)
        # The programs take tension as positive.
        forces.parts.append(part.assign(p=-part.p, fault=pd.Series(faults | shifted, dtype=object)))


def _rows_to_keep(label: Label, wanted: Callable[[str], bool]) -> float:
    if wanted(label.name):
        return math.inf
    return _SAMPLE * (label.step_type or label.name).lower().endswith(("max", "min"))


def _shear(table: RawTable, rows: list[Cells], at: int | None, decimal: str | None) -> Array:
    """NaN where it is not known. Shears only help to judge joints, so a bad one is no fault."""
    with suppress(ValueError):
        if at is not None and not table.without_units({at: "force"}):
            return table.numbers(rows, {at: "force"}, decimal)[0][at].to_numpy(float)
    return np.full(len(rows), np.nan)


def _add_member(forces: Forces, names: list[str]) -> str:
    if not all(names):
        return ""
    member = "/".join(names)
    place = (names[0], names[1]) if len(names) > 1 else ("", "")
    if forces.members.setdefault(member, place) != place:
        forces.faults.setdefault(member, "two members have this name")
    cure = "export the columns alone, or some storeys at a time"
    limits.check_count(len(forces.members), limits.MOST_MEMBERS, "members", cure)
    return member


def end_loads(forces: Forces, loads: Mapping[str, list[Term]]) -> tuple[pd.DataFrame, set[str]]:
    """A row for each member: its clear `length`, the schedule's load headings, and `not_assessed`.

    Shears come too, as `v_dead`, `v_b_dead` and so on. The set has the members with a larger
    moment between their ends than at either.
    """
    cases = {forces.labels[case.label]: case for terms in loads.values() for _, case in terms}
    rows = forces.rows[forces.rows.case.isin(cases)]
    for row in rows.row[rows.member == ""]:
        raise ValueError(f"row {row} has forces, but does not name its member")
    for number, case in cases.items():
        if case.kind == "spectrum":
            _refuse_signs(case, rows[rows.case == number])
    members = pd.Index(list(forces.members))
    pairs = pd.MultiIndex.from_product([members, cases], names=["member", "case"])
    stations = rows.groupby("member").station
    at_foot = rows[rows.station <= stations.transform("min") + _SAME_STATION]
    at_head = rows[rows.station >= stations.transform("max") - _SAME_STATION]
    feet, heads = (end.groupby(pairs.names)[[*_FORCES, *_SHEARS]] for end in (at_foot, at_head))
    # A load or a joint at an end repeats its station; the row within the member counts.
    foot, head = feet.last().reindex(pairs), heads.first().reindex(pairs)
    repeated = (feet.size().reindex(pairs) > 1) & (heads.size().reindex(pairs) > 1)
    spread = ((feet.max() - feet.min()) + (heads.max() - heads.min())).reindex(pairs)
    length = (stations.max() - stations.min()).reindex(members)

    faults = rows.groupby("member").fault.first().dropna().to_dict() | forces.faults
    twins = rows.groupby("member").unique.nunique() > 1
    for member in twins.index[twins]:
        faults.setdefault(member, "several members have this storey and label")
    for bad, cause in [
        (~pairs.isin(rows.groupby(pairs.names).size().index), "no forces for {}"),
        ((foot + head)[_FORCES].isna().any(axis="columns"), "{} lacks an end station"),
        (repeated & (spread[_FORCES] > 0).any(axis="columns"), _SEVERAL_SETS),
    ]:
        for member, number in pairs[bad]:
            faults.setdefault(member, cause.format(quoted(cases[number].name)))
    for member in members[length <= _SAME_STATION]:
        faults.setdefault(member, "forces at one station only; export both ends")

    ends = np.hstack([foot, head]).reshape(len(members), len(cases), -1)
    nothing = np.zeros_like(ends[:, 0])
    by_case = dict(zip(cases.values(), ends.swapaxes(0, 1), strict=True))
    columns = {"length": length, "not_assessed": [faults.get(member, "") for member in members]}
    for load, terms in loads.items():
        if load not in ("dead", "live"):
            columns[f"{load}_case"] = written(terms)
        parts = (factor * by_case[case] for factor, case in terms)
        # A spectrum has no signs, so nothing in its sum may cancel.
        total = sum(map(abs, parts) if load.startswith("spectrum") else parts, nothing)
        names = [f"{part}_{load}{end}" for end in ("", "_top") for part in foot]
        columns |= zip(names, np.where(abs(total) < _ROUND_OFF, 0.0, total).T, strict=True)
    return pd.DataFrame(columns, members), _peaked(rows, foot, head) - set(faults)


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
