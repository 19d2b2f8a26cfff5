"""The headings of a schedule that give its unfactored loads.

A load is `dead`, `live`, or an alternative: `wind`, `wind2`, ..., `quake`, ..., `spectrum`, ...
"""

import re
from collections.abc import Iterable

import pandas as pd

from rcnb.apps.files import limits, units
from rcnb.apps.files.cells import key, row_list
from rcnb.apps.files.schedule_sections import NEEDS_BARS, blame, cells, optional, unguarded
from rcnb.apps.files.table import Field, Table

FAMILIES = ("wind", "quake", "spectrum")
# The heading of each part of a load, and the part whose value it takes where it is left out.
PARTS = {
    "p_{}": "",
    "m_{}": "",
    "m_b_{}": "",
    "p_{}_top": "p_{}",
    "m_{}_top": "m_{}",
    "m_b_{}_top": "m_b_{}",
}
_PERSIAN = {"dead": "مرده", "live": "زنده", "wind": "باد", "quake": "زلزله"}
_ALTERNATIVE = re.compile(rf"(?:p|m|mb)({'|'.join(FAMILIES)})([2-9]|[1-9]\d+)?(?:top)?")


def alternative(family: str, number: int) -> str:
    """The name of a family's first, second, ... load."""
    return f"{family}{number if number > 1 else ''}"


def load_names(headings: Iterable[str]) -> list[str]:
    """The loads that these headings give; dead, live and the first wind are always among them."""
    found = {("wind", 1)}
    for heading in headings:
        name = key(units.split_heading(heading)[0])
        if match := _ALTERNATIVE.fullmatch(name):
            found.add((match[1], int(match[2] or 1)))
        elif name.endswith(_PERSIAN["quake"]):
            found.add(("quake", 1))
    if len(found) > len(FAMILIES) * limits.MOST_ALTERNATIVES:
        raise ValueError(f"too large: the limit is {limits.MOST_ALTERNATIVES} loads of each kind")
    ordered = sorted(found, key=lambda one: (FAMILIES.index(one[0]), one[1]))
    return ["dead", "live", *(alternative(*one) for one in ordered)]


def load_fields(loads: Iterable[str]) -> list[Field]:
    """Every heading that these loads may have."""
    loads = list(loads)
    cases = [optional(f"{load}_case") for load in loads if load.startswith(FAMILIES)]
    return [_field(part, load) for load in loads for part in PARTS] + cases


def checked_loads(
    table: Table, values: pd.DataFrame, loads: list[str], biaxial: pd.Series
) -> pd.DataFrame:
    """Every part of every load, and each alternative's name. Faults join `table.problems`."""
    given = {
        load: pd.DataFrame({part: cells(table, _field(part, load)) != "" for part in PARTS})
        for load in loads
    }
    present = [load for load in loads if any(part.format(load) in values for part in PARTS)]
    _refuse_absent_headings(values, present)
    in_row = pd.concat(given.values()).groupby(level=0, sort=False).any()
    found: dict[str, pd.Series] = {}
    for load in loads:
        acts = given[load].any(axis="columns")
        calm = ~acts & (values.get("not_assessed", "") == "")
        if load in present and load.startswith(FAMILIES) and calm.any():
            rows = row_list(calm.index[calm])
            table.notes.append(f"no {load} in {rows}, where its cells are empty")
        for part, fallback in PARTS.items():
            name, wanted = part.format(load), _field(part, load)
            if not wanted.required and part != "p_{}_top":
                needed = in_row[part] | (part == "m_b_{}") & in_row["m_b_{}_top"]
                missing = acts & needed & ~given[load][part]
                blame(table, missing, wanted, "is empty; write 0 if there is none")
            column = values.get(name, pd.Series(float("nan"), values.index))
            found[name] = column.fillna(found[fallback.format(load)] if fallback else 0.0)
            if part.startswith("m_b"):
                blame(table, (column.abs() > 0) & ~biaxial, wanted, NEEDS_BARS)
        if f"{load}_case" in values:
            found[f"{load}_case"] = unguarded(values[f"{load}_case"])
    return pd.DataFrame(found)


def _field(part: str, load: str) -> Field:
    quantity, action = ("force", "نیروی") if part[0] == "p" else ("moment", "لنگر")
    basic = part in ("p_{}", "m_{}")
    aliases = [f"{action} {_PERSIAN[load]}"] if basic and load in _PERSIAN else []
    if required := basic and not load.startswith(FAMILIES):  # these find the header
        aliases += [f"{part.format(load)}_bottom", *[f"m3_{load}"] * (part[0] == "m")]
    return Field(part.format(load), quantity, -1e6, 1e6, tuple(aliases), required, not required)


def _refuse_absent_headings(values: pd.DataFrame, loads: list[str]) -> None:
    """A moment that is given for one load and forgotten for another would pass for zero."""
    for load in loads:
        own = next(part.format(load) for part in PARTS if part.format(load) in values)
        for part in PARTS:
            others = [part.format(other) for other in loads if part.format(other) in values]
            if part.format(load) not in values and others and part != "p_{}_top":
                beside = own if part in ("p_{}", "m_{}") else others[0]
                raise ValueError(
                    f"no column {part.format(load)!r} beside {beside!r}; "
                    "add it, with zeros if need be"
                )
