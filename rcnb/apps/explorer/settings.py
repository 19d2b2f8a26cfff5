"""What the explorer is set to, and the calls of the package that this stands for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from rcnb import checks
from rcnb.concrete.codes import get_code
from rcnb.concrete.columns import Column, circle, rectangle, thesis_column
from rcnb.report import captions
from rcnb.report.words import label, stated
from rcnb.studies.indices import Method
from rcnb.studies.statistics import built_in_sets

SECTIONS = {
    "rectangle": "rectangle",
    "round-tied": "round, tied",
    "round-spiral": "round, spiral",
    "thesis": "as in the thesis",
}
NO_CODE = "none"
LOAD_INPUTS = ("live_to_dead", "wind_to_dead", "correlation")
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

    def builder(self) -> tuple[Callable[..., Column], dict[str, object]]:
        """The function that builds the column, and its arguments."""
        section = checks.choice("section", self.section, SECTIONS)
        shared = self._values("cover", "rho", "fc", "fy")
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
        return {"code": self.codes()} | self._values("statistics", *LOAD_INPUTS)

    def sampling(self) -> dict[str, Any]:
        return self._values("method", "samples", "seed")

    def _values(self, *names: str) -> dict[str, object]:
        return {name: getattr(self, name) for name in names}

    def tidied(self) -> Self:
        """With each name in its usual spelling. An unknown one stays, to be refused later."""
        spellings: dict[str, Callable[[str], str]] = {
            "section": lambda text: checks.choice("section", text, SECTIONS),
            "code": _code,
            "other_code": _other_code,
            "statistics": lambda text: checks.choice("statistics", text, built_in_sets()),
            "method": lambda text: Method(text).name,
        }
        names: dict[str, Any] = {}
        for name, spell in spellings.items():
            with suppress(ValueError):
                names[name] = spell(getattr(self, name))
        return replace(self, **names)

    def differences(self, other: "Settings") -> list[str]:
        """Each setting of this curve that `other` does not share, in words."""
        ours, theirs = (asdict(MemberSettings()) | asdict(one) for one in (self, other))
        return [
            SECTIONS.get(value, label(value)) if isinstance(value, str) else stated(name, value)
            for name, value in ours.items()
            if value != theirs[name] and name not in _NOT_OF_THE_CURVE
        ]

    def __str__(self) -> str:
        tidy, column = self.tidied(), self.column()
        bars = f", {column.bar_count} bars" * bool(column.bar_count)
        if isinstance(column.bars, tuple):
            bars += " ({} along b, {} along h)".format(*column.bars)
        inputs = {name: value for name, value in tidy.case().items() if name != "code"}
        words = captions.settings(column, **inputs, method=tidy.method)
        return f"{SECTIONS[tidy.section]}{bars}, {words}"


@dataclass(frozen=True, kw_only=True)
class MemberSettings(Settings):
    """A column that may also be slender or bent both ways, and how its β is computed.

    Parameters
    ----------
    section : str
        "rectangle", "round-tied", "round-spiral" or "thesis".
    b, h, cover : float
        Width, depth or diameter, and the distance from a face to the bar centres, in mm.
    bars, bars_b, bars_h : int
        The bars round a circle, and on a rectangle's faces of width b and of depth h.
    rho, fc, fy : float
        The steel ratio, and the nominal strengths in MPa.
    code, other_code : str
        The codes to compare; the second may be "none".
    e_over_h : float
        The eccentricity that is marked.
    statistics, live_to_dead, wind_to_dead, correlation, method, samples, seed
        As in `column_reliability`.
    e_over_b, length, length_b, end_ratio, creep : float
        As in `column_reliability`, with lengths in mm.

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.apps import explorer
    >>> settings = explorer.MemberSettings(code="ACI 318-19", length=6000)
    >>> settings.codes(), settings.case()["length"]
    (['aci318-19', 'aci318-05'], 6000)
    """

    bars_b: int = _LAYER_BARS[0]
    bars_h: int = _LAYER_BARS[1]
    e_over_b: float = 0.0
    length: float = 0.0
    length_b: float = 0.0
    end_ratio: float = 1.0
    creep: float = 2.0

    def builder(self) -> tuple[Callable[..., Column], dict[str, object]]:
        build, arguments = super().builder()
        bars = self.bars_b, self.bars_h
        if build is rectangle and (bars != _LAYER_BARS or self.e_over_b or self.length_b):
            arguments["bars"] = bars
        return build, arguments

    def case(self) -> dict[str, object]:
        given = [name for name in ("e_over_b", "length", "length_b") if getattr(self, name)]
        slender = ["end_ratio", "creep"] if self.length or self.length_b else []
        return super().case() | self._values(*given, *slender)


def _code(text: str) -> str:
    return get_code(text).name if isinstance(text, str) else text


def _other_code(text: str) -> str:
    return NO_CODE if str(text).strip().lower() in ("", NO_CODE) else _code(text)
