"""The explorer's sliders and menus: what each offers, and where it stands."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import ipywidgets as widgets

from rcnb.apps.explorer.settings import NO_CODE, SECTIONS
from rcnb.concrete.blocks import EurocodeBlock
from rcnb.concrete.codes import CODES, get_code
from rcnb.concrete.loads import LOADS
from rcnb.concrete.rules.factors import code_factors
from rcnb.report.words import label
from rcnb.studies.engine.indices import METHODS
from rcnb.studies.statistics import built_in_sets


class _Slider(NamedTuple):
    label: str
    meaning: str
    low: float
    high: float
    step: float
    readout: str = ".2f"


SLIDERS = {
    "b": _Slider("b (mm)", "width", 200, 1200, 25, ".0f"),
    "h": _Slider("h or Ø (mm)", "depth in the plane of bending", 200, 1200, 25, ".0f"),
    "cover": _Slider("cover (mm)", "from the face to the bar centres", 30, 150, 5, ".0f"),
    "rho": _Slider("steel ratio ρ", "all the steel over the gross area", 0.005, 0.08, 0.001, ".3f"),
    "bars": _Slider("bars", "round the circle", 4, 24, 1, "d"),
    "bars_b": _Slider("bars along b", "on each face, with its corners", 2, 8, 1, "d"),
    "bars_h": _Slider("bars along h", "on each face, with its corners", 2, 8, 1, "d"),
    "fc": _Slider("fc (MPa)", "nominal strength of the concrete", 15, 60, 0.5, ".1f"),
    "fy": _Slider("fy (MPa)", "nominal yield stress of the steel", 220, 550, 10, ".0f"),
    "length": _Slider("length h (mm)", "effective, in the plane of h", 0, 15000, 250, ".0f"),
    "length_b": _Slider("length b (mm)", "effective, in the plane of b", 0, 15000, 250, ".0f"),
    "end_ratio": _Slider("M1/M2", "ratio of end moments; 1 is single curvature", -1, 1, 0.1, ".1f"),
    "creep": _Slider("creep", "creep coefficient", 0, 4, 0.1, ".1f"),
    "e_over_h": _Slider("marked e/h", "the eccentricity to look at closely", 0, 1.5, 0.05),
    "e_over_b": _Slider("e/b", "the second eccentricity, along the whole curve", 0, 1.5, 0.05),
    "live_to_dead": _Slider("L/D", "nominal live load over dead load", 0, 3, 0.05),
    "wind_to_dead": _Slider("W/D", "nominal wind load over dead load", 0, 3, 0.05),
    "correlation": _Slider("correlation", "between each load's force and its moment", 0, 1, 0.05),
}
FACTORS = {
    "phi_c": _Slider("φc, concrete", "the code's factor on concrete", 0.4, 1, 0.01),
    "phi_s": _Slider("φs, steel", "the code's factor on steel", 0.4, 1, 0.01),
    "gamma_c": _Slider("γc, concrete", "the code's divisor of fc", 1, 2, 0.05),
    "gamma_s": _Slider("γs, steel", "the code's divisor of fy", 1, 2, 0.05),
    "phi_compression": _Slider("φ, tied", "the code's factor in compression", 0.4, 1, 0.01),
    "phi_spiral": _Slider("φ, spiral", "the code's factor in compression", 0.4, 1, 0.01),
    "phi_tension": _Slider("φ, tension", "the code's factor in tension", 0.4, 1, 0.01),
    "dead": _Slider("γD, dead", "the factor on dead load where live load leads", 1, 2, 0.05),
    "live": _Slider("γL, live", "the largest factor on live load", 1, 2.5, 0.05),
    "wind": _Slider("γW, wind", "the largest factor on wind", 0.8, 2.5, 0.05),
}
GROUPS = {
    "Section": ("section", "b", "h", "cover", "rho", "bars", "bars_b", "bars_h"),
    "Materials and length": ("fc", "fy", "statistics", "length", "length_b", "end_ratio", "creep"),
    "Loads and method": (
        *("e_over_h", "e_over_b", "live_to_dead", "wind_to_dead", "correlation", "method"),
    ),
    "Code and its factors": ("other_code", "code", *FACTORS),
}


def control(name: str, value: Any = None) -> widgets.ValueWidget:
    """A slider or a menu. Either stretches to take a starting value that it would not offer."""
    if spec := (SLIDERS | FACTORS).get(name):
        value = spec.low if value is None else value
        slider = widgets.IntSlider if spec.readout == "d" else widgets.FloatSlider
        limits = {"min": min(spec.low, value), "max": max(spec.high, value), "step": spec.step}
        words = {"description": spec.label, "tooltip": spec.meaning, "readout_format": spec.readout}
        return slider(value=value, continuous_update=False, **limits, **words)
    menus: dict[str, tuple[str, Iterable[str]]] = {
        "section": ("shape", SECTIONS),
        "statistics": ("statistics", built_in_sets()),
        "code": ("code", CODES),
        "other_code": ("compare with", [NO_CODE, *CODES]),
        "method": ("method", [one for one in METHODS if one != "monte-carlo"]),  # too slow
    }
    title, names = menus[name]
    options = [(SECTIONS.get(one, label(one)), one) for one in dict.fromkeys([*names, value])]
    return widgets.Dropdown(description=title, options=options, value=value)


def own_factors(name: str) -> dict[str, float]:
    """A built-in code's factors, as it writes them. A variant has its own, and offers none."""
    if name not in CODES:
        return {}
    factors = code_factors(code := get_code(name))
    if isinstance(code.block, EurocodeBlock):
        factors |= {"gamma_c": 1 / factors.pop("phi_c"), "gamma_s": 1 / factors.pop("phi_y")}
    return {
        key: round(factors[key], 9)
        for key in FACTORS
        if key in factors and (factors[key] != 1 or key in LOADS)
    }
