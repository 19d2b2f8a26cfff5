"""The headings of a schedule that give its unfactored loads, and their other spellings.

A load is `dead`, `live`, or an alternative: `wind`, `wind2`, ..., `quake`, ..., `spectrum`, ...
"""

import re
from collections.abc import Iterable

import pandas as pd

from rcnb.apps.files import limits, units
from rcnb.apps.files.cells import key, plain, row_list
from rcnb.apps.files.schedule_sections import NEEDS_BARS, blame, cells, optional, unguarded
from rcnb.apps.files.table import Field, Table
from rcnb.user_text import quoted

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

# Other spellings: those with one meaning, and those that cannot be left unread.
_LOAD = "dead|live|wind|earthquake|quake|seismic|eq|spectrum"
_TOP = "top|otherend|other|end2"
_END = f"{_TOP}|bottom|bot|end1"
_SPELLING = re.compile(
    rf"(?P<action>[pm])(?P<axis>[bh23])?(?P<end>{_END})?(?P<load>{_LOAD})(?P<number>[1-9]\d*)?"
    rf"(?P<late_axis>[bh])?(?P<late_end>{_END})?"
)
_PLACE = rf"(?:[abhijxyz\d]|{_END}|end|axis|second|major|minor|strong|weak|upper|lower){{0,4}}"
_PART_OF_A_LOAD = re.compile(rf"(?:[pmn]|moment|axial){_PLACE}(?:{_LOAD}){_PLACE}")
_ANY_LOAD = re.compile(r"(?:[pm][bhxyz23]?|moment|axial|نیروی|لنگر)[\W_]+(?!(?:b_)?factored)\w")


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


def respell(table: Table) -> None:
    """Give the usual heading to each load whose own has only one meaning."""
    parts = [units.split_heading(heading) for heading in table.headings]
    matches = [_SPELLING.fullmatch(key(name)) for name, _ in parts]
    # Without an M3 beside it, M2 could as well be the moment at the second end.
    numbered_axes = any(match and match["axis"] == "3" for match in matches)
    for at, (match, (name, unit)) in enumerate(zip(matches, parts, strict=True)):
        if match and (numbered_axes or match["axis"] != "2"):
            usual = _usual_name(match.groupdict(""))
            if usual and key(usual) != key(name):
                table.headings[at] = f"{usual} ({unit})" if unit else usual


def _usual_name(parts: dict[str, str]) -> str:
    """The heading for the groups of `_SPELLING`, or nothing if they make no sense together."""
    action, load, number = parts["action"], parts["load"], parts["number"]
    axis, end = parts["axis"] + parts["late_axis"], parts["end"] + parts["late_end"]
    if len(axis) > (action == "m") or not re.fullmatch(f"|{_END}", end):
        return ""
    if number and load in ("dead", "live"):
        return ""
    load = "quake" if load in ("earthquake", "seismic", "eq") else load
    across_b, at_top = axis in ("b", "2"), end in _TOP.split("|")
    return f"{action}{'_b' * across_b}_{load}{number * (number != '1')}{'_top' * at_top}"


def refuse_unread_loads(table: Table, unused: list[int], any_load: bool) -> None:
    """A β without part of its load would look right.

    An axis or end of a known load is always refused; with `any_load`, so is any force or moment.
    """
    unread = [
        quoted(table.headings[at])
        for at in unused
        if _is_load(table.headings[at], any_load)
        and any(re.search("[1-9]", plain(cells[at])) for _, cells in table.rows)
    ]
    if unread:
        raise ValueError(
            f"cannot tell which load, axis or end is meant by {', '.join(unread)}; rename or "
            "remove each. Write p_dead and m_dead, m_b_dead for the moment across b, and "
            "m_dead_top and m_b_dead_top for the other end; likewise for live, wind, wind2, ..., "
            "quake, quake2, ... and spectrum"
        )


def _is_load(heading: str, any_load: bool) -> bool:
    name = units.split_heading(heading)[0]
    return bool(_PART_OF_A_LOAD.fullmatch(key(name)) or (any_load and _ANY_LOAD.match(plain(name))))
