"""What the explorer is set to, and the calls of the package that this stands for."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from rcnb import checks
from rcnb.concrete.codes import get_code
from rcnb.concrete.columns import Column, circle, rectangle, thesis_column
from rcnb.concrete.members.member_inputs import MEMBER_INPUTS
from rcnb.report.words import label, stated
from rcnb.studies.engine.indices import Method
from rcnb.studies.statistics import built_in_sets

SECTIONS = {
    "rectangle": "rectangle",
    "round-tied": "round, tied",
    "round-spiral": "round, spiral",
    "thesis": "as in the thesis",
}
NO_CODE = "none"
_LAYER_BARS = (4, 2)  # the same steel as two plain layers, and how those are drawn
_NOT_OF_THE_CURVE = ("code", "other_code", "e_over_h")


@dataclass(frozen=True)
class Settings:
    """A short column bent one way, in mm and MPa. A round section has the diameter `h`.

    Notebooks fill every field of this class from their parameters, so it can gain none.
    """

    section: str = "rectangle"
    b: float = 400
    h: float = 400
    cover: float = 60
    bars: int = 8
    rho: float = 0.02
    fc: float = 21
    fy: float = 300
    code: str = "aba"
    other_code: str = "aci318-05"
    statistics: str = "us"
    live_to_dead: float = 0.45
    wind_to_dead: float = 0.0
    correlation: float = 1.0
    e_over_h: float = 0.3
    method: str = "importance"
    samples: int = 2048
    seed: int = 0

    def column(self) -> Column:
        build, arguments = self.builder()
        return build(**arguments)

    def builder(self) -> tuple[Callable[..., Column], dict[str, Any]]:
        """The function that builds the column, and its arguments."""
        section = _section(self.section)
        shared = {name: getattr(self, name) for name in ("cover", "rho", "fc", "fy")}
        if section.startswith("round"):
            spiral = section == "round-spiral"
            return circle, {"diameter": self.h, "bars": self.bars, **shared, "spiral": spiral}
        build = thesis_column if section == "thesis" else rectangle
        return build, {"b": self.b, "h": self.h, **shared}

    def codes(self) -> list[str]:
        other = _other_code(self.other_code)
        return list(dict.fromkeys([_code(self.code), *[other] * (other != NO_CODE)]))

    def case(self) -> dict[str, Any]:
        """The keywords that `column_reliability` and `column_sensitivity` share, but e/h."""
        names = "statistics", "live_to_dead", "wind_to_dead", "correlation"
        return {"code": self.codes()} | {name: getattr(self, name) for name in names}

    def sampling(self) -> dict[str, Any]:
        return {"method": self.method, "samples": self.samples, "seed": self.seed}

    def tidied(self) -> Self:
        """With each name in its usual spelling. An unknown one stays, to be refused later."""
        spellings: dict[str, Callable[[str], str]] = {
            "section": _section,
            "code": _code,
            "other_code": _other_code,
            "statistics": lambda text: checks.choice("statistics", text, built_in_sets()),
            "method": lambda text: Method(text).name,
        }
        names: dict[str, Any] = {}
        for name, spell in spellings.items():
            try:
                names[name] = spell(getattr(self, name))
            except ValueError:
                continue
        return replace(self, **names)

    def differences(self, other: "Settings") -> list[str]:
        """Each setting of this curve that `other` does not share, in words."""
        theirs = asdict(MemberSettings()) | asdict(other)
        return [
            SECTIONS.get(value, label(value)) if isinstance(value, str) else stated(name, value)
            for name, value in (asdict(MemberSettings()) | asdict(self)).items()
            if value != theirs[name] and name not in _NOT_OF_THE_CURVE
        ]

    def __str__(self) -> str:
        tidy, column = self.tidied(), self.column()
        size = f"Ø {self.h:g}" if column.shape == "circle" else f"{self.b:g} × {self.h:g}"
        shape = {"rectangle": "", "thesis": ", as in the thesis"}.get(
            column.shape, ", spiral" if column.spiral else ", tied"
        )
        bars = f", {column.bar_count} bars" * bool(column.bar_count)
        if isinstance(column.bars, tuple):
            bars += " ({} along b, {} along h)".format(*column.bars)
        numbers = {name: getattr(self, name) for name in ("cover", "rho", "fc", "fy")} | self.case()
        del numbers["code"], numbers["statistics"]
        inputs = ", ".join(stated(name, value, " ") for name, value in numbers.items())
        sources = f"{label(tidy.statistics)} statistics; {label(tidy.method)} method"
        return f"{size} mm{shape}{bars}, {inputs}; {sources}"


@dataclass(frozen=True, kw_only=True)
class MemberSettings(Settings):
    """A column that may also be slender or bent both ways, as in `column_reliability`.

    A rectangle has `bars_b` bars on a face of width b, and `bars_h` on one of depth h.
    """

    bars_b: int = _LAYER_BARS[0]
    bars_h: int = _LAYER_BARS[1]
    e_over_b: float = 0.0
    length: float = 0.0
    length_b: float = 0.0
    end_ratio: float = 1.0
    creep: float = 2.0

    def builder(self) -> tuple[Callable[..., Column], dict[str, Any]]:
        build, arguments = super().builder()
        bars = self.bars_b, self.bars_h
        if build is rectangle and (bars != _LAYER_BARS or self.e_over_b or self.length_b):
            arguments["bars"] = bars
        return build, arguments

    def case(self) -> dict[str, Any]:
        member = {name: getattr(self, name) for name in MEMBER_INPUTS}
        counted = {name for name in ("e_over_b", "length", "length_b") if member[name]}
        if self.length or self.length_b:
            counted |= {"end_ratio", "creep"}
        return super().case() | {name: value for name, value in member.items() if name in counted}


def _section(text: str) -> str:
    return checks.choice("section", text, SECTIONS)


def _code(text: str) -> str:
    return get_code(text).name if isinstance(text, str) else text


def _other_code(text: str) -> str:
    return NO_CODE if str(text).strip().lower() in ("", NO_CODE) else _code(text)
