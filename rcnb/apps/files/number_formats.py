"""What a spreadsheet's number format makes of a value: a per cent, a unit or another scale."""

import operator
import re
from dataclasses import dataclass
from functools import lru_cache

from rcnb.apps.files import units
from rcnb.apps.files.cells import Labelled, Stored, Unreadable, tidy

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|e[-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *([-+]?\d+\.?\d*(?:e[-+]?\d+)?)\]", re.IGNORECASE)
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


@dataclass(frozen=True)
class _Section:
    """One of a format's parts between semicolons."""

    condition: tuple[str, float] | None
    scale: float
    label: str
    adds_digits: bool  # as 0"."0 and 0"000" do, which show 25 as 2.5 and as 25000

    @property
    def matters(self) -> bool:
        return self.scale != 1 or bool(self.label) or self.adds_digits


def matters(code: str) -> bool:
    """Whether the format may show more than the stored number, rounded."""
    return any(section.matters for section in _sections(code))


def as_shown(cell: Stored, code: str) -> str:
    """The unrounded number as its format shows it: 900000 in `#,##0, "kN"` is `900 kN`.

    A scale with no unit is unreadable, since the heading's unit may be that of either number.
    """
    value = float(cell)
    section = _section_for(value, _sections(code))
    unit = section.label
    if not units.is_unit(unit):
        named = {one for quantity in units.USUAL for one in units.mentioned(unit, quantity)}
        named |= set(filter(units.is_unit, unit.split("=")[1:]))
        unit = (
            named.pop().strip()
            if len(set(map(str.strip, named))) == 1 and section.scale == 1
            else ""
        )
    if section.adds_digits or (section.scale != 1 and not unit):
        return Unreadable(
            cell,
            f"is shown as another number by its format {code}; "
            "give the cells a plain format, and put their unit in the heading",
        )
    if unit:
        return Stored(f"{value * section.scale:.15g} {unit}")
    return Labelled(cell, section.label) if section.label else cell


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    if any(section.condition for section in sections):
        for section in sections:
            if not section.condition or _COMPARE[section.condition[0]](value, section.condition[1]):
                return section
        return _section([])
    if value < 0 and len(sections) > 1 and sections[1].matters:
        return sections[1]
    return sections[0]


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts[:3]))  # a fourth is for text


def _section(tokens: list[str]) -> _Section:
    condition, shape, text = None, "", ""
    for token in tokens:
        if found := _CONDITION.fullmatch(token):
            condition = found[1], float(found[2])
        elif token.lower() in ("0", "#", "?", "general", "@"):
            shape += "0"
        elif token in (",", ".", "%") or token.lower() in ("e+", "e-"):
            shape += token[0].lower()
        else:
            literal = _literal(token)
            text += literal
            shape += "'" if re.fullmatch(r"[.,٫]|\d+", literal.strip()) else ""
            shape += "x" if re.search(r"[^\W\d]", literal) else ""
    thousands = sum(map(len, re.findall(r"(?<=[0.]),+(?![,0])", shape)))
    label = tidy(text).strip("()[]+-: ")
    label = label if re.search(r"[^\W\d]|[%٪‰]", label) else ""
    return _Section(
        condition,
        100.0 ** shape.count("%") / 1000.0**thousands if "0" in shape else 1.0,
        "%" if "%" in shape else label,
        bool(re.search(r"^[^x]*0'|^'0", shape)),
    )


def _literal(token: str) -> str:
    """The text that a token prints. Colours, locales and padding print none."""
    if token.startswith("[$"):  # a currency, which people also use for units
        return token[2:-1].partition("-")[0]
    if len(token) > 1 and token[0] in "[_*":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')
