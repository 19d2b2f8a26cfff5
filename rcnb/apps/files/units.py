"""Units that a file may state, and their size in mm, mm², MPa, kN and kN·m."""

import re
from functools import lru_cache

from rcnb.apps.files.cells import plain
from rcnb.user_text import quoted

_KGF, _LBF = 9.80665e-3, 4.4482216152605e-3  # in kN, both exact by definition
# Each key lists the spellings of one unit.
_LENGTHS = {
    "mm میلیمتر": 1.0,
    "cm سانتیمتر": 10.0,
    "m متر": 1000.0,
    "in inch inches": 25.4,
    "ft feet": 304.8,
}
_FORCES = {
    "n نیوتن": 1e-3,
    "dan": 1e-2,
    "kn کیلونیوتن": 1.0,
    "mn": 1e3,
    "kgf kg کیلوگرم": _KGF,
    "tonf tf t ton tonne tonnes تن": 1e3 * _KGF,
    "lbf lb lbs": _LBF,
    "kip kips": 1e3 * _LBF,
}
_PRESSURES = {
    "mpa مگاپاسکال": 1.0,
    "kpa": 1e-3,
    "pa": 1e-6,
    "gpa": 1e3,
    "psi": 1e3 * _LBF / 25.4**2,
    "ksi": 1e6 * _LBF / 25.4**2,
    "ksc": 10 * _KGF,
}
_RATIOS = {"% percent pct درصد": 0.01, "ratio fraction": 1.0}


def _spelt_out(groups: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in groups.items() for name in names.split()}


def _all_sizes() -> dict[str, dict[str, float]]:
    lengths, forces = _spelt_out(_LENGTHS), _spelt_out(_FORCES)
    squares = ("{}2", "sq{}", "{}مربع")
    areas = {form.format(name): size**2 for name, size in lengths.items() for form in squares}
    stresses, moments = _spelt_out(_PRESSURES), {}
    for force, in_kn in forces.items():
        for area, in_mm2 in areas.items():
            stresses |= {force + per + area: 1e3 * in_kn / in_mm2 for per in ("/", "", "بر")}
        for length, in_mm in lengths.items():
            moments[force + length] = in_kn * in_mm / 1e3
            if length in ("in", "ft"):
                moments[length + force] = in_kn * in_mm / 1e3
    sizes = {"length": lengths, "area": areas, "stress": stresses, "force": forces}
    return sizes | {"moment": moments, "ratio": _spelt_out(_RATIOS)}


_SIZES = _all_sizes()
# The first of each is assumed where none is stated.
USUAL = {
    "length": ["mm", "cm", "m", "in", "ft"],
    "area": ["mm²", "cm²", "m²", "in²"],
    "stress": ["MPa", "N/mm²", "kgf/cm²", "psi", "ksi", "kPa"],
    "force": ["kN", "N", "MN", "kgf", "tonf", "lbf", "kip"],
    "moment": ["kN·m", "N·mm", "kgf·m", "kgf·cm", "tonf·m", "kip·ft", "kip·in"],
    "ratio": ["ratio", "%"],
}


@lru_cache(maxsize=1024)
def spelling(unit: str) -> str:
    """Without case, brackets or joining signs. It is empty for `-`, which states no unit."""
    return re.sub(r"[\s.·⋅∙•*×^_()\[\]{}\u200c-]", "", plain(unit))


def size(unit: str, quantity: str) -> float | None:
    """One `unit` in the project's own unit, or None if it is not a known unit of `quantity`."""
    return _SIZES[quantity].get(spelling(unit))


def is_unit(text: str) -> bool:
    """Whether it is a known unit of any quantity."""
    return any(size(text, quantity) for quantity in _SIZES)


def refusal(unit: str, quantity: str) -> str:
    """Why `unit` cannot be used, and what can."""
    return f"{quoted(unit)} is not a known unit of {quantity}; use {', '.join(USUAL[quantity])}"


def mentioned(text: str, quantity: str) -> list[str]:
    """The words of free text that can only be meant as units of `quantity`."""
    words = re.findall(r"[^\s,;:()\[\]_=]+", text)
    clear = [word for word in words if len(spelling(word)) > 1 and spelling(word) != "in"]
    return [word for word in clear if size(word, quantity)]


@lru_cache(maxsize=1024)
def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit in `b (cm)`, `b [cm]`, `b_cm`, `b, cm`, `b in cm` or `rho%`."""
    if len(heading) > 200:
        return heading, ""
    if bracketed := re.fullmatch(r"(.+?)[(\[{]([^()\[\]{}]*)[)\]}]", heading):
        name, unit = bracketed[1], re.sub(r"^\s*in\s+(?=\S)", "", bracketed[2])
        return name.strip(), unit.strip()
    for gap in re.finditer(r"(?<=.)(?: in |[\s_,/:.-]+|(?=[%٪]))", heading):
        if is_unit(heading[gap.end() :]):
            return heading[: gap.start()], heading[gap.end() :]
    return heading, ""
