"""Each member's section: what the user's list gives, and the rest from the model's tables."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

import pandas as pd

from rcnb.apps.files.cells import key
from rcnb.apps.files.exports.cases import note_names, some
from rcnb.apps.files.exports.model import Model, NoUnit, Value
from rcnb.apps.files.schedule_sections import TO_BE_DESIGNED
from rcnb.resources import read_data
from rcnb.user_text import option, quoted

Section = dict[str, Value]  # by the schedule's headings
_SIZE_TABLES = ("rectangle", "circle", "shape")
_ABSENT = {
    "shape": "is in no table of concrete rectangles or circles",
    "concrete": "is not in the table of concretes",
    "reinforcement": "is not in the table of column reinforcement",
    "bar": "is in no table of bar sizes",
}
ONLY_UNITS = "only its units"
_YES = ("yes", "true")
_SAME_AREA = 0.005
_METRIC_BARS = range(6, 51)  # mm
# A heading is not taken from a wider source once a narrower one has given a rival to it.
_RIVALS = {
    "rho": {"steel_area"},
    "steel_area": {"rho"},
    **{name: {"diameter"} for name in ("b", "h", "bars_b", "bars_h")},
    **{name: {"b", "h"} for name in ("diameter", "bars", "spiral")},
}


def member_sections(
    members: pd.DataFrame,
    model: Model,
    listed: pd.DataFrame,
    notes: list[str],
    *,
    bent_across_b: Collection[str] = (),
    design: bool = False,
) -> pd.DataFrame:
    """Section headings and `not_assessed` for `members`, which have a `label` and a `section`.

    A row of `listed` names a member, a column label or a section. Each value comes from the
    narrowest row that gives it, and at last from the model. A section that is whole takes nothing
    from another whole one. With `design`, bars that were only to be designed may stay empty.
    """
    given = {name: row.dropna().to_dict() for name, row in listed.iterrows()}
    meanings = [set(members.index), set(members.label), set(members.section)]
    assumed: dict[str, float] = {}
    rows, redesigned, light = [], [], []
    for names in zip(members.index, members.label, members.section, strict=True):
        member, name, bent = names[0], names[2], names[0] in bent_across_b
        section: Section = {}
        for match in filter(given.__contains__, filter(None, dict.fromkeys(names))):
            if _lacking(section, bent) or _lacking(given[match]):
                section = _merged(section, given[match] | _two_meanings(match, names, meanings))
        if _lacking(section, bent):
            section = _merged(section, section_of(model, member, assumed, section))
            designed = model.text("assignment", member, "design_section") or name
            redesigned += [member] * (designed != name and key(designed) != "na")
        with suppress(ValueError):
            concrete = _concrete(model, member)
            light += [concrete] * (key(model.text("concrete", concrete, "lightweight")) in _YES)
        known = {part: one for part, one in section.items() if not isinstance(one, ValueError)}
        rows.append({"not_assessed": _fault(name, section, bent, design)} | known)
    unused = [quoted(name) for name in given if not any(name in names for names in meanings)]
    bars = [f"{name} as {diameter:.3g} mm" for name, diameter in assumed.items()]
    note_names(notes, "sections that match no member, column label or section", unused)
    note_names(notes, "with no table of bar sizes, bars were read by their names", bars)
    note_names(notes, "the analysis section was used where the design section differs", redesigned)
    note_names(notes, "lightweight concrete is taken as normal; its stiffness is overstated", light)
    return pd.DataFrame(rows, members.index)


def by_cause(faults: Iterable[tuple[str, str]], most: int = 10) -> list[str]:
    """Lines that name the members with each cause, from (id, cause), and then say what to do."""
    ids: dict[str, list[str]] = {}
    for member, fault in faults:
        ids.setdefault(fault, []).append(member)
    lines = [f"{some(names, most)}: {fault}" for fault, names in ids.items()]
    lines[most:] = [f"And {len(lines) - most} more causes"] * (len(lines) > most)
    if any(map(needs_listing, ids)):
        whole = "b, h, cover, bars_b, bars_h, rho, fc and fy"
        lines.append(
            f"Give them with {option('sections')}: a file with a row for each member, column "
            f"label or section, headed id and {whole if 'no section' in ids else 'what it needs'}"
        )
    if any(TO_BE_DESIGNED in fault for fault in ids):
        lines.append(
            f"In place of steel_area, {option('steel', 'required')} gives each column the least "
            "steel that meets the code"
        )
    return lines


def needs_listing(fault: str) -> bool:
    """Whether a row in the user's list of sections is the cure for this fault."""
    return fault.startswith(("no section", "section ")) and ONLY_UNITS not in fault


def _merged(narrow: Section, wide: Section) -> Section:
    free = [name for name in wide if not _RIVALS.get(name, set()) & narrow.keys()]
    return {name: wide[name] for name in free} | narrow


def _lacking(section: Section, bent_across_b: bool = False) -> list[str]:
    """The headings that a section still needs. Bending across b needs the places of its bars."""
    cage = ["bars_b", "bars_h"] * (bent_across_b or "bars_b" in section)
    shape = ["diameter", "bars"] if "diameter" in section else ["b", "h", *cage]
    needed = [*shape, "cover", *["steel_area"] * ("rho" not in section), "fc", "fy"]
    return [name for name in needed if not isinstance(section.get(name), int | float)]


def _fault(name: str, section: Section, bent_across_b: bool, design: bool) -> str:
    lacking = _lacking(section, bent_across_b)
    if design and str(section.get("steel_area", TO_BE_DESIGNED)) == TO_BE_DESIGNED:
        lacking = [part for part in lacking if part != "steel_area"]
    if not section or not lacking:
        return "" if section else "no section"
    causes = dict.fromkeys(str(section[part]) for part in lacking if part in section)
    absent = [part for part in lacking if not isinstance(section.get(part), NoUnit)]
    needs = f"section {name and quoted(name) + ' '}needs {', '.join(absent) or ONLY_UNITS}"
    return f"{needs} ({'; '.join(causes)})" if causes else needs


def _two_meanings(name: str, own: tuple[str, ...], meanings: list[set[str]]) -> Section:
    """A fault, if an id such as `C1` is one column's label and the section of others."""
    kinds = ["a member", "a column label", "a section"]
    meant = [at for at, names in enumerate(meanings) if name in names]
    both = " and ".join(kinds[at] for at in meant)
    fault = f"the id {quoted(name)} of the sections is both {both}"
    return {"not_assessed": fault} if any(own[at] != name for at in meant) else {}


def section_of(
    model: Model, member: str, assumed: dict[str, float], listed: Section | None = None
) -> Section:
    """What the model's tables say of a member's section: a value, or why there is none.

    Bars sized by their names alone join `assumed`. A count of bars in `listed` replaces theirs.
    """
    if not (name := model.text("assignment", member, "section")):
        return {}
    shape = key(model.text("shape", name, "shape")).removeprefix("concrete")
    is_round = model.has("circle", name) or shape == "circle"
    cage = _Cage(model, name, is_round, assumed, listed or {})
    counts = ["bars"] if is_round else ["bars_b", "bars_h"]
    readers: dict[str, Callable[[], Value]] = {
        "diameter" if is_round else "h": partial(_size, model, name, "h"),
        **({"spiral": cage.spiral} if is_round else {"b": partial(_size, model, name, "b")}),
        **{heading: partial(cage.bars, heading) for heading in counts},
        **({"steel_area": cage.area} if model.has("reinforcement", name) else {}),
        "cover": cage.cover,
        "fc": lambda: _needed(model, "concrete", _concrete(model, member), "fc"),
        "fy": lambda: _needed(model, "steel", str(cage.needed("material")), "fy"),
    }
    section: Section = {}
    for heading, read in readers.items():
        try:
            section[heading] = read()
        except ValueError as error:
            section[heading] = error
    return section


def _needed(model: Model, kind: str, name: str, part: str) -> str | float:
    if kind in _ABSENT and not model.has(kind, name):
        raise ValueError(f"{quoted(name)} {_ABSENT[kind]}")
    if (value := model.get(kind, name, part)) is None:
        raise ValueError(f"the tables give no {part.replace('_', ' ')} for {quoted(name)}")
    return value


def _concrete(model: Model, member: str) -> str:
    """The material's name: the member's own, or else its section's."""
    name = model.text("assignment", member, "section")
    owners = {"overwrite": member, "assignment": member} | dict.fromkeys(_SIZE_TABLES, name)
    for kind, owner in owners.items():
        material = str(model.get(kind, owner, "material") or "")
        if key(material) not in ("", "default", "none", "na"):
            return material
    raise ValueError(f"the tables give no material for {quoted(name)}")


def _size(model: Model, name: str, side: str) -> str | float:
    kind = next((kind for kind in _SIZE_TABLES if model.has(kind, name)), "shape")
    shape = str(_needed(model, kind, name, "shape")) if kind == "shape" else kind
    if key(shape).removeprefix("concrete") not in ("rectangle", "rectangular", "circle"):
        raise ValueError(f"its shape is {quoted(shape)}, not a concrete rectangle or circle")
    return _needed(model, kind, name, side)


class _Cage(NamedTuple):
    """A section's bars in the model's tables. What the tables do not settle is a ValueError."""

    model: Model
    name: str
    is_round: bool
    assumed: dict[str, float]
    listed: Section

    def needed(self, part: str) -> str | float:
        return _needed(self.model, "reinforcement", self.name, part)

    def given(self, part: str) -> str | float:
        return self.model.get("reinforcement", self.name, part) or ""

    def spiral(self) -> str:
        ties = key(self.model.text("reinforcement", self.name, "ties"))
        return "yes" * (ties == "yes" or "spiral" in ties)

    def cover(self) -> float:
        """To the bars' centres; the programs' own is clear to the ties."""
        return float(self.needed("cover")) + self.bar("tie")[0] + self.bar("bar")[0] / 2

    def bars(self, heading: str) -> int:
        pattern, shape = str(self.needed("pattern")), "circle" if self.is_round else "rectangle"
        if not key(pattern).startswith(shape[:4]):
            raise ValueError(f"its bars are {pattern.lower()} in a {shape}")
        text = str(self.listed.get(heading) or self.needed(heading)).removesuffix(".0")
        if not text.isdecimal():
            raise ValueError(f"{quoted(text)} is not a number of bars")
        return int(text)

    def area(self) -> float:
        purpose = key(str(self.given("purpose")))
        if purpose in _YES or "design" in purpose:
            raise ValueError(TO_BE_DESIGNED)
        if purpose not in ("no", "false") and "check" not in purpose:
            raise ValueError("the table does not say whether its bars were designed or checked")
        area = self.bar("bar")[1]
        if self.is_round:
            return self.bars("bars") * area
        has_corners = self.given("corner_area") or self.given("corner_size")
        if has_corners and not math.isclose(self.bar("corner")[1], area, rel_tol=_SAME_AREA):
            raise ValueError("its corner bars differ from the others")
        return (2 * (self.bars("bars_b") + self.bars("bars_h")) - 4) * area

    def bar(self, which: str) -> tuple[float, ...]:
        """The diameter and area of a `bar`, a `corner` bar or a `tie`."""
        if area := float(self.given(f"{which}_area") or 0):
            return math.sqrt(4 * abs(area) / math.pi), area
        name = str(self.needed(f"{which}_size"))
        if "bar" not in self.model.entries and (size := standard_bar(name)):
            self.assumed[name] = size[0]
            return size
        return tuple(float(_needed(self.model, "bar", name, one)) for one in ("diameter", "area"))


@cache
def standard_bar(name: str) -> tuple[float, float] | None:
    """Diameter (mm) and area (mm²) of `#8`, `25M`, or a diameter in mm such as `20` or `20d`."""
    if (metric := re.fullmatch(r"(\d+)d?", name)) and int(metric[1]) in _METRIC_BARS:
        return float(metric[1]), math.pi * int(metric[1]) ** 2 / 4
    for bar in read_data("bar_sizes").itertuples():
        if bar.name == name:
            return bar.diameter * bar.mm_per_unit, bar.area * bar.mm_per_unit**2
    return None
