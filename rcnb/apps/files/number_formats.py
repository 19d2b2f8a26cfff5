"""What a spreadsheet's number format makes of a value: a per cent, a unit or another scale."""

import re
from functools import lru_cache
from typing import NamedTuple

from rcnb.apps.files import units
from rcnb.apps.files.cells import COMPARISONS, Labelled, Stored, Unreadable, tidy

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|e[-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *([-+]?\d+\.?\d*(?:e[-+]?\d+)?)\]", re.IGNORECASE)


class _Section(NamedTuple):
    """One of a format's parts between semicolons."""

    sign: str  # of its condition, if it has one
    limit: float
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
    unit = section.label if units.is_unit(section.label) else _unit_within(section)
    if section.adds_digits or (section.scale != 1 and not unit):
        return Unreadable(
            cell,
            f"is shown as another number by its format {code}; "
            "give the cells a plain format, and put their unit in the heading",
        )
    if unit:
        return Stored(f"{value * section.scale:.15g} {unit}")
    return Labelled(cell, section.label) if section.label else cell


def _unit_within(section: _Section) -> str:
    """The one unit in a longer label, such as `P = kN`, on a number that is not scaled."""
    named = [one for quantity in units.USUAL for one in units.mentioned(section.label, quantity)]
    found = {one.strip() for one in named + section.label.split("=")[1:] if units.is_unit(one)}
    return found.pop() if len(found) == 1 and section.scale == 1 else ""


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    """The first whose condition holds; with no conditions, the second is for negative numbers."""
    if any(section.sign for section in sections):
        met = (one for one in sections if not one.sign or COMPARISONS[one.sign](value, one.limit))
        return next(met, _section([]))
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
    """`shape` has a 0 for each digit, a ' for literal digits or points, and an x for words."""
    sign, limit, shape, text = "", 0.0, "", ""
    for token in tokens:
        if found := _CONDITION.fullmatch(token):
            sign, limit = found[1], float(found[2])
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
    scale = 100.0 ** shape.count("%") / 1000.0**thousands if "0" in shape else 1.0
    adds_digits = bool(re.search(r"^[^x]*0'|^'0", shape))
    return _Section(sign, limit, scale, "%" if "%" in shape else label, adds_digits)


def _literal(token: str) -> str:
    """The text that a token prints. Colours, locales and padding print none."""
    if token.startswith("[$"):  # a currency, which people also use for units
        return token[2:-1].partition("-")[0]
    if len(token) > 1 and token[0] in "[_*":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')
