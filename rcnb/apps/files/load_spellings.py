"""Other spellings of a schedule's load headings, and those that cannot be left unread."""

import re

from rcnb.apps.files import units
from rcnb.apps.files.cells import key, plain
from rcnb.apps.files.table import Table
from rcnb.user_text import quoted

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


def respell(table: Table) -> None:
    """Give the usual heading to each load whose own has only one meaning."""
    parts = [units.split_heading(heading) for heading in table.headings]
    matches = [_SPELLING.fullmatch(key(name)) for name, _ in parts]
    # Without an M3 beside it, M2 could as well be the moment at the second end.
    numbered_axes = any(match and match["axis"] == "3" for match in matches)
    for at, (match, (name, unit)) in enumerate(zip(matches, parts, strict=True)):
        if match and (numbered_axes or match["axis"] != "2"):
            usual = _usual_name(**match.groupdict(""))
            if usual and key(usual) != key(name):
                table.headings[at] = f"{usual} ({unit})" if unit else usual


def _usual_name(
    action: str, axis: str, end: str, load: str, number: str, late_axis: str, late_end: str
) -> str:
    axis, end = axis + late_axis, end + late_end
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
