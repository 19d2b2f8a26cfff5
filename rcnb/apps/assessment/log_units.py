"""Signs that a log's results are forces, another strength, or in another unit than was read."""

import re

import numpy as np
import pandas as pd

from rcnb.apps.files import units
from rcnb.apps.files.cells import number_in, words
from rcnb.apps.files.lab_results import LabResults
from rcnb.user_text import option, quoted

# Mean over nominal: what passes without a word, and what a guess at the cause must give.
_CREDIBLE = {"concrete": (0.65, 2.2), "steel": (0.9, 1.5)}
_TYPICAL = {"concrete": (0.9, 1.8), "steel": (1.0, 1.35)}
_BARS = {
    f"a {size} mm bar": np.pi * size**2 / 4
    for size in (8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 50)
}
_SPECIMENS = {
    "a 150 mm cube": 150**2,
    "a 150 mm cylinder": np.pi * 75**2,
    "a 100 mm cube": 100**2,
    "a 100 mm cylinder": np.pi * 50**2,
}
_FORCE = re.compile(r"load|force|kn|بار|نیروی?")
_STRESS = re.compile(r"stress|strength|mpa|psi|ksi|mm|cm|تنش|مقاومت")
_CONCRETE = re.compile(r"\b(concrete|cubes?|cylinders?|compressive|f ?c[ku]?|بتن|فشاری)\b")
_YIELD = re.compile(r"\b(yield|proof|f ?y|r ?e ?[hl]|r ?p|تسلیم|جاری)\b")
_ULTIMATE = re.compile(r"\b(tensile|ultimate|uts|f ?u|r ?m|نهایی|گسیختگی)\b")
_DIAMETER = re.compile(r"dia(m|meter)?|size|d|db|ø|φ|قطر|سایز")
_DIVIDE = "divide each force by the area of its specimen"

ADVICE = f"give the results' unit with {option('unit')}; if they are forces, {_DIVIDE}"


def unit_notes(log: LabResults, nominal: float, material: str) -> list[str]:
    """One note with the likely cause, if the results can hardly be strengths of this nominal."""
    mean, (least, most) = log.values.mean(), _CREDIBLE[material]
    said = words(log.heading)
    if misnamed := _other_strength(log.heading, nominal, material):
        return [misnamed]
    if material == "steel" and (heading := _diameter_that_explains(log)):
        return [f"the results grow as the square of {quoted(heading)}, like forces; {_DIVIDE}"]
    if least <= mean / nominal <= most:
        is_force = any(map(_FORCE.fullmatch, said)) and not any(map(_STRESS.fullmatch, said))
        note = f"{quoted(log.heading)} was read in MPa, but sounds like a force; if so, {_DIVIDE}"
        return [note] if is_force else []
    causes = [*_other_units(mean, nominal, material), *_forces(mean, nominal, material)]
    if material == "concrete" and 0.4 < mean / nominal < 1:
        causes.append("those of young specimens")
    if material == "steel" and 1 < mean / nominal < 2:
        causes.append("tensile strengths, where yield stresses are wanted")
    return [
        f"the mean, {mean:.3g} MPa, is far from the nominal {nominal:g} MPa. The results may be "
        + ("; or ".join(causes) or f"forces, or in another unit: {ADVICE}")
        + ". Check the column and the nominal too"
    ]


def _other_strength(heading: str, nominal: float, material: str) -> str:
    """A note if the heading names another strength than the nominal stands for."""
    said = " ".join(words(heading))
    is_concrete, is_yield = bool(_CONCRETE.search(said)), bool(_YIELD.search(said))
    if is_concrete != is_yield and is_concrete != (material == "concrete"):
        other, unit = ("concrete", "kgf/cm2") if is_concrete else ("steel", "ksi")
        return (
            f"{quoted(heading)} sounds like {other}, but a nominal of {nominal:g} MPa was taken "
            f"for {material}. The nominal is always in MPa: {nominal:g} {unit} is "
            f"{nominal * (units.size(unit, 'stress') or 0):.3g}. Results that state no unit need "
            + option("unit", unit)
        )
    if material == "steel" and _ULTIMATE.search(said) and not is_yield:
        return (
            f"{quoted(heading)} sounds like the tensile strength, which makes the bias too high; "
            f"choose the yield stresses with {option('column')}"
        )
    return ""


def _other_units(mean: float, nominal: float, material: str) -> list[str]:
    low, high = _TYPICAL[material]
    return [
        f"in {unit}, which {option('unit', unit)} converts"
        for unit in ("ksi", "kgf/mm2", "kgf/cm2")
        if low <= mean * (units.size(unit, "stress") or 0) / nominal <= high
    ][:2]


def _forces(mean: float, nominal: float, material: str) -> list[str]:
    low, high = _TYPICAL[material]
    areas = _BARS if material == "steel" else _SPECIMENS
    for unit in ("kN", "tonf"):
        newtons = 1000 * mean * (units.size(unit, "force") or 0)
        name = min(areas, key=lambda one: abs(newtons / areas[one] / nominal - (low + high) / 2))
        if low <= (stress := newtons / areas[name]) / nominal <= high:
            return [f"forces in {unit} (on {name} that is {stress:.0f} MPa): {_DIVIDE}"]
    return []


def _diameter_that_explains(log: LabResults) -> str:
    """The heading of diameters whose areas account for most of the results' scatter."""
    for at, heading in enumerate(log.others.headings):
        if any(map(_DIAMETER.fullmatch, words(heading))):
            sizes = log.others.column(at).map(number_in).replace(0, np.nan)
            logs = pd.concat([np.log(log.values), np.log(log.values / sizes**2)], axis="columns")
            as_given, over_area = logs.dropna().std()
            if over_area < 0.6 * as_given:
                return heading
    return ""
