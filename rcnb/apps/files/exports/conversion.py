"""From an export to a schedule."""

import shlex
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import pandas as pd

from rcnb import checks
from rcnb.apps.files.exports.cases import (
    choose,
    classify,
    listing,
    some,
    split_names,
    stem,
    typed_names,
)
from rcnb.apps.files.exports.contents import is_export, read_export
from rcnb.apps.files.exports.forces import Forces, end_loads
from rcnb.apps.files.exports.frames import keep_columns
from rcnb.apps.files.exports.matching import assigned_sections, member_sections
from rcnb.apps.files.exports.model import Model
from rcnb.apps.files.schedule import read_schedule, read_sections
from rcnb.apps.files.schedule_sections import NEEDS_BARS
from rcnb.apps.files.table import Source, naming
from rcnb.concrete.blocks import highest_fc
from rcnb.concrete.codes import Code, get_code

Names = str | Sequence[str] | None
_SECTION = [
    *("not_assessed", "b", "h", "diameter", "cover", "bars_b", "bars_h", "bars", "spiral"),
    *("steel_area", "rho", "fc", "fy", "length", "length_b"),
]
_NO_BARS = f"it has a moment M2, so its row in the sections {NEEDS_BARS}"
_NO_FORCES = (
    "it has no table of column forces with rows in it{where}. Export 'Element Forces - Columns' or "
    "'Column Forces' from ETABS, or 'Element Forces - Frames' from SAP2000, as a workbook or "
    "delimited text. A schedule takes no cases, sections or length factor"
)


def export_schedule(
    source: Source,
    code: str | Code,
    *,
    dead: Names = None,
    live: Names = None,
    wind: Names = None,
    quake: Names = None,
    sections: Source | None = None,
    length_factor: float = 1.0,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """The schedule that `assess` makes of an ETABS or SAP2000 export, in mm, MPa, kN and kN·m.

    `dead` and `live` name the cases to add up; `wind` and `quake` name alternatives. The export's
    wind is the `code`'s own W, and the schedule's is the 50-year wind. `sections` is a schedule
    with no loads, whose ids are members, column labels or sections' names; it overrides the
    export's own tables. Both lengths are `length_factor` times the clear length. A member that
    cannot be assessed keeps its row, and says why under `not_assessed`.
    """
    code = get_code(code)
    length_factor = checks.number("length_factor", length_factor, 0, 10)
    given = {"dead": dead, "live": live, "wind": wind, "quake": quake}
    named = {option: typed_names(option, names) for option, names in given.items()}
    typed = [text for texts in named.values() for text in texts]
    stems = {stem(name) for text in typed for name in (text, *split_names(text))}
    notes: list[str] = []
    reading: dict[str, Any] = {"encoding": encoding, "decimal": decimal}
    if not any(map(split_names, named["dead"])):
        refuse_with_cases(source, code.name, sheet=sheet, encoding=encoding)
    listed, model = _given_sections(sections, notes, reading)
    with naming(source):
        forces, model = _read(source, stems, notes, sheet=sheet, model=model, **reading)
        loads, peaked = end_loads(forces, choose(classify(forces.labels), named, notes))
        schedule = _joined(forces, loads, model, listed, length_factor, notes)
    if not named["live"]:
        notes.append("no live load was named, so the columns carry none")
    if sagging := [member for member in schedule.id if member in peaked]:
        notes.append(
            "only the ends are checked, but a larger moment lies between them, as under a load "
            f"across the member: {some(sagging, 20)}"
        )
    schedule[schedule.filter(regex="^[pm].*_wind").columns] /= code.wind_conversion
    schedule = schedule.map(_rounded)
    checked, _ = read_schedule(schedule, highest_fc=highest_fc(code.block), keep_going=True)
    if len(checked) < len(schedule):
        lost = some(schedule.id[~schedule.id.isin(checked.id)])
        raise ValueError(f"in a schedule, {lost} would pass for a total or a comment; rename it")
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return schedule.assign(not_assessed=checked.not_assessed)


def refuse_with_cases(source: Source, code: str, **reading: Any) -> NoReturn:
    """Answer an export that came without names with its cases, and the command to type."""
    file = "FILE" if isinstance(source, pd.DataFrame) else shlex.quote(str(source))
    with naming(source):
        forces, model = _read(source, set(), [], **reading)
        raise ValueError(
            f"say which of its cases are dead load, and which live. It has\n"
            f"{listing(classify(forces.labels))}\n"
            "Put their names in this command (in Python, dead=[...] and so on):\n"
            f"  rcnb assess {file} --code {shlex.quote(code)} --dead CASE,CASE --live CASE,CASE "
            f"[--wind CASE,CASE] [--quake CASE,CASE]{' --sections FILE' * (not model.entries)}"
        )


def _read(
    source: Source, stems: set[str], notes: list[str], **reading: Any
) -> tuple[Forces, Model]:
    forces, model = read_export(
        source, lambda name: name in stems or stem(name) in stems, notes, **reading
    )
    if not forces.members or not forces.labels:
        sheet = reading.get("sheet")
        where = f" on the sheet {sheet!r}" * bool(sheet) + "".join(
            f" ({miss})" for miss in forces.near_misses
        )
        raise ValueError(_NO_FORCES.format(where=where))
    return forces, model


def _given_sections(
    sections: Source | None, notes: list[str], reading: dict[str, Any]
) -> tuple[pd.DataFrame, Model]:
    """The user's list of sections, or the model's tables if they were exported on their own."""
    if sections is None:
        return pd.DataFrame(), Model()
    with naming(sections):
        if is_export(sections, reading["encoding"]):
            return pd.DataFrame(), read_export(sections, lambda _: False, notes, **reading)[1]
    listed, remarks = read_sections(sections, **reading)
    notes.extend(f"in the sections, {remark}" for remark in remarks)
    return listed, Model()


def _joined(
    forces: Forces,
    loads: pd.DataFrame,
    model: Model,
    listed: pd.DataFrame,
    length_factor: float,
    notes: list[str],
) -> pd.DataFrame:
    members = pd.DataFrame(list(forces.members.values()), loads.index, ["storey", "line"])
    members["section"] = assigned_sections(members.index, model)
    if forces.frames:
        members = keep_columns(members, model, set(listed.index), notes)
    if members.empty:
        raise ValueError("none of its frames is a column")
    labels = members.assign(line="") if forces.frames else members
    found = member_sections(labels, model, listed, notes).reindex(columns=_SECTION)
    loads = loads.loc[members.index]
    found["not_assessed"] = loads.not_assessed.where(loads.not_assessed != "", found.not_assessed)
    length = length_factor * loads.length
    two_faces = found.b.notna() & found.bars_b.isna() & found.diameter.isna()
    found["length"] = found.length.fillna(length)
    found["length_b"] = found.length_b.fillna(length.mask(two_faces, 0.0))
    bent = (loads.filter(regex="^m_b_") != 0).any(axis="columns")
    found.loc[two_faces & bent & (found.not_assessed == ""), "not_assessed"] = _NO_BARS
    flat = two_faces & ~bent & (length > 0)
    if flat.any():
        notes.append(
            "without bars_b and bars_h, a column is taken as short in the plane of b: "
            + some(found.index[flat], 20)
        )
    parts = [members, found, loads.drop(columns=["length", "not_assessed"])]
    return pd.concat(parts, axis="columns").rename_axis("id").reset_index()


def _rounded(value: Any) -> Any:
    """To digits that a saved file gives back exactly, and without the dust of converted units."""
    return float(f"{value:.10g}") + 0.0 if isinstance(value, float) else value
