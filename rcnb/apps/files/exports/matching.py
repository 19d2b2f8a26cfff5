"""Giving each member a section: from the user's file, or else from the model's tables."""

from typing import Any

import pandas as pd

from rcnb.apps.files.cells import key
from rcnb.apps.files.exports.cases import some
from rcnb.apps.files.exports.model import Model
from rcnb.apps.files.exports.sections import section_of
from rcnb.user_text import quoted


def assigned_sections(members: pd.Index, model: Model) -> list[str]:
    """The name of each member's section, empty where the tables give none, or two."""
    entries = model.entries.get("assignment", {})
    names = [entries.get(member, {}).get("section") for member in members]
    return [name if isinstance(name, str) else "" for name in names]


def member_sections(
    members: pd.DataFrame, model: Model, listed: pd.DataFrame, notes: list[str]
) -> pd.DataFrame:
    """Section headings and `not_assessed` for `members`, which have a `line` and a `section`.

    A row of `listed` names a member, a column line or a section, and the narrowest wins.
    """
    rows, used, assumed, redesigned = [], set(), {}, []  # type: ignore[var-annotated]
    given = {name: row.dropna().to_dict() for name, row in listed.iterrows()}
    meanings = [set(members.index), set(members.line), set(members.section)]
    for names in zip(members.index, members.line, members.section, strict=True):
        member, matches = names[0], [name for name in names if name and name in given]
        used.update(matches)
        row: dict[str, Any]
        try:
            if matches:
                _refuse_two_meanings(matches[0], names, meanings)
                row = given[matches[0]]
            else:
                row = section_of(model, member, assumed)
                designed = model.get("assignment", member, "design_section") or "N/A"
                redesigned += [member] * (designed != names[2] and key(designed) != "na")
        except ValueError as error:
            row = {"not_assessed": str(error)}
        rows.append({"not_assessed": ""} | row)
    if unused := [quoted(name) for name in given if name not in used]:
        notes.append(f"sections that match no member, column label or section: {some(unused, 20)}")
    if assumed:
        sizes = some(f"{name} as {diameter:.3g} mm" for name, diameter in assumed.items())
        notes.append(f"with no table of bar sizes, bars were read by their names: {sizes}")
    if redesigned:
        which = some(redesigned, 20)
        notes.append(f"the analysis section was used where the design section differs: {which}")
    return pd.DataFrame(rows, members.index)


def _refuse_two_meanings(name: str, own: tuple[str, ...], meanings: list[set[str]]) -> None:
    """`C1` may be one column's label and the section of others."""
    kinds = ["a member", "a column label", "a section"]
    meant = [at for at, names in enumerate(meanings) if name in names]
    if any(own[at] != name for at in meant):
        both = " and ".join(kinds[at] for at in meant)
        raise ValueError(f"the id {quoted(name)} of the sections is both {both}")
