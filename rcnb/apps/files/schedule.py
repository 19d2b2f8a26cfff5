"""Reading a column schedule, one column to a row with its unfactored loads, or its sections."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rcnb.apps.files import schedule_loads, schedule_sections
from rcnb.apps.files.cells import row_list
from rcnb.apps.files.schedule_loads import load_fields, load_names
from rcnb.apps.files.schedule_sections import NEEDS_BARS, SECTION_FIELDS, TO_BE_DESIGNED, optional
from rcnb.apps.files.table import Field, Source, Table, find_table, naming
from rcnb.apps.files.values import read_values, refuse_problems
from rcnb.user_text import quoted

# What a schedule of short columns bent about one axis needs, and all that its result repeats.
PLAIN_HEADINGS = [
    *("id", "b", "h", "cover", "rho", "fc", "fy"),
    *(f"{part}_{load}" for load in ("dead", "live", "wind") for part in "pm"),
]
# What rcnb itself did to a row. They come last, in a schedule and in a result.
MARKS = ["steel_origin", "joined", "joined_b"]
_LABELS = [
    optional("storey", "", 0, 0, "story", "طبقه"),
    optional("line", "", 0, 0, "column line"),
    optional("section"),
    *map(optional, ["not_assessed", *MARKS]),
]
_OF_A_GAP = ("is empty", "is for round", NEEDS_BARS)  # faults that another source may yet mend


def read_schedule(
    source: Source,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    highest_fc: float = np.inf,
    keep_going: bool = False,
    needs_steel: bool = True,
) -> tuple[pd.DataFrame, list[str]]:
    """The schedule in mm, MPa, kN and kN·m, always with `rho` and wind; and notes for the user.

    A file with only the plain headings gives those; any other gives them all (see `completed`).
    `highest_fc` is the design code's limit, checked here so that its rows are named with the rest.
    With `keep_going`, a bad row is not refused, but has its faults under `not_assessed`.
    Without `needs_steel`, a row may have no steel, and is no longer skipped for lacking it.
    """
    with naming(source):
        usual = SECTION_FIELDS + load_fields(load_names([]))
        table = find_table(source, usual, sheet, encoding)
        schedule_loads.respell(table)
        loads = load_names(table.headings)
        fields = schedule_sections.section_fields(table) + _LABELS + load_fields(loads)
        unused = schedule_sections.note_unused(table, fields)
        values = read_values(table, fields, decimal)
        is_plain = needs_steel and set(values) <= {*PLAIN_HEADINGS, "steel_area"}
        schedule_loads.refuse_unread_loads(table, unused, any_load=not is_plain)
        labels = values.reindex(columns=[one.name for one in _LABELS], fill_value="")
        if not needs_steel:
            labels.loc[labels.not_assessed.str.contains(TO_BE_DESIGNED), "not_assessed"] = ""
        sections = schedule_sections.checked_sections(table, values, highest_fc, needs_steel)
        biaxial = (sections.bars_b > 0) | (sections.diameter > 0)
        forces = schedule_loads.checked_loads(table, values, loads, biaxial)
        labels = labels.apply(schedule_sections.unguarded)
        schedule = pd.concat([sections, labels, forces], axis="columns")
        skipped = set(schedule.index[schedule.not_assessed != ""])
        table.problems[:] = [one for one in table.problems if one[0] not in skipped]
        if keep_going:
            schedule["not_assessed"] += _take_problems(table, schedule.index)
        refuse_problems(table)
    if twins := _duplicates(schedule.id):
        table.notes.append(f"{twins}; each row is assessed on its own")
    narrow = (schedule.length > 0) & (schedule.b < schedule.h)
    if "length_b" not in values and narrow.any():
        table.notes.append(
            f"no length_b in {row_list(schedule.index[narrow])}, so the narrower plane is taken as "
            "short; give that length, or 0 if it is"
        )
    if is_plain:
        schedule = schedule[PLAIN_HEADINGS]
    return schedule.reset_index(drop=True), table.notes


def completed(schedule: pd.DataFrame) -> pd.DataFrame:
    """A schedule or a result with every heading, also where it had only the plain ones."""
    absent = dict.fromkeys(["bars_b", "bars_h", "diameter", "bars", "length", "length_b"], 0.0)
    defaults = {**absent, "spiral": False, **{one.name: "" for one in _LABELS}}
    for load in ("dead", "live", "wind"):
        defaults |= {f"m_b_{load}": 0.0, f"m_b_{load}_top": 0.0}
        defaults |= {f"{part}_{load}_top": schedule[f"{part}_{load}"] for part in "pm"}
    return schedule.assign(**{name: one for name, one in defaults.items() if name not in schedule})


def read_sections(
    source: Source, *, encoding: str | None = None, decimal: str | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """Any of a schedule's section headings, indexed by id; and notes for the user.

    What a row does not give is NaN. A bad row says why in `not_assessed`.
    """
    with naming(source):
        table = find_table(source, _all_optional(SECTION_FIELDS), None, encoding)
        fields = _all_optional(schedule_sections.section_fields(table, needs_sizes=False))
        schedule_sections.note_unused(table, fields)
        values = read_values(table, fields, decimal)
        checked = schedule_sections.checked_sections(table, values, np.inf, needs_steel=False)
        table.problems[:] = [one for one in table.problems if not one[3].startswith(_OF_A_GAP)]
        faults = _take_problems(table, checked.index)
        refuse_problems(table)
        if twins := _duplicates(checked.id[checked.id != ""]):
            raise ValueError(f"{twins}; give each section once")
    spiral = checked.spiral.map({True: "yes", False: ""})
    sections = values.assign(
        id=checked.id,
        spiral=spiral.where(schedule_sections.cells(table, "spiral") != ""),
        not_assessed=[
            f"row {row} of the sections: {one}" if one else None for row, one in faults.items()
        ],
    )
    return sections.set_index("id"), table.notes


def _duplicates(ids: pd.Series) -> str:
    """Words for the ids that several rows share, if there are any."""
    if (twins := ids[ids.duplicated(keep=False)]).empty:
        return ""
    return f"duplicate ids, such as {quoted(twins.iloc[0])}, in {row_list(twins.index)}"


def _all_optional(fields: list[Field]) -> list[Field]:
    """All but the first, which is the id."""
    return fields[:1] + [replace(one, required=False, may_be_empty=True) for one in fields[1:]]


def _take_problems(table: Table, rows: pd.Index) -> pd.Series:
    """Each row's first problem in words. Those of the header stay in the table."""
    faults: dict[int, str] = {}
    for row, heading, cell, cause in table.problems:
        faults.setdefault(row, " ".join(filter(None, [heading, cell and quoted(cell), cause])))
    table.problems[:] = [one for one in table.problems if one[0] not in rows]
    return pd.Series([faults.get(row, "") for row in rows], rows, dtype=str)
