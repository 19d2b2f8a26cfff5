"""A member's section from the model's own tables. What they do not settle is a ValueError."""

import math
from typing import Any

from rcnb.apps.files.cells import key
from rcnb.apps.files.exports.bar_sizes import standard_bar
from rcnb.apps.files.exports.model import Model
from rcnb.user_text import quoted

_SHAPES = {
    "rectangular": "rectangle",
    "concreterectangular": "rectangle",
    "circle": "circle",
    "concretecircle": "circle",
}
_SAME_AREA = 0.005


def section_of(model: Model, member: str, assumed: dict[str, float]) -> dict[str, Any]:
    """The schedule's headings for a member. Bars sized by their names alone join `assumed`."""
    name = model.get("assignment", member, "section")
    if name is None:
        raise ValueError("no section")
    try:
        shape, kind = _shape(model, name)
        overwrites = [model.get(one, member, "material") for one in ("overwrite", "assignment")]
        own = [one for one in overwrites if one and key(one) not in ("default", "none", "na")]
        concrete = own[0] if own else _needed(model, kind, name, "material")
        if (fc := model.get("concrete", concrete, "fc")) is None:
            raise ValueError(f"{quoted(concrete)} is not in the table of concretes, so has no fc")
        h = _needed(model, kind, name, "h")
        size = (
            {"diameter": h} if shape == "circle" else {"b": _needed(model, kind, name, "b"), "h": h}
        )
        return {**size, "fc": fc, **_reinforcement(model, name, shape, assumed)}
    except ValueError as error:
        raise ValueError(f"section {quoted(name)}: {error}") from None


def _needed(model: Model, kind: str, name: str, part: str) -> Any:
    if (value := model.get(kind, name, part)) is None:
        raise ValueError(f"the tables give no {part.replace('_', ' ')} for {quoted(name)}")
    return value


def _shape(model: Model, name: str) -> tuple[str, str]:
    """The shape, and the kind of table that has its sizes."""
    for shape in ("rectangle", "circle"):
        if model.has(shape, name):
            return shape, shape
    if (written := model.get("shape", name, "shape")) is None:
        raise ValueError("it is in no table of concrete rectangles or circles")
    if key(written) not in _SHAPES:
        raise ValueError(f"its shape is {quoted(written)}, not a concrete rectangle or circle")
    return _SHAPES[key(written)], "shape"


def _reinforcement(model: Model, name: str, shape: str, assumed: dict[str, float]) -> dict:
    def given(part: str) -> Any:
        return model.get("reinforcement", name, part)

    def needed(part: str) -> Any:
        return _needed(model, "reinforcement", name, part)

    def count(part: str) -> int:
        if not (text := needed(part).removesuffix(".0")).isdecimal():
            raise ValueError(f"{quoted(text)} is not a number of bars")
        return int(text)

    def bar(which: str) -> tuple[float, float]:
        if area := given(f"{which}_area"):
            return math.sqrt(4 * abs(area) / math.pi), area
        return _bar(model, needed(f"{which}_size"), assumed)

    if not model.has("reinforcement", name):
        raise ValueError("it is not in the table of column reinforcement")
    purpose = key(given("purpose") or "")
    if purpose in ("yes", "true") or "design" in purpose:
        raise ValueError("its bars were only to be designed, so their size is a placeholder")
    if purpose not in ("no", "false") and "check" not in purpose:
        raise ValueError("the table does not say whether its bars are to be designed or checked")
    if not key(needed("pattern")).startswith(shape[:4]):
        raise ValueError(f"its bars are {given('pattern').lower()} in a {shape}")
    diameter, area = bar("bar")
    if shape == "circle":
        ties = key(given("ties") or "")
        bars = {"bars": count("bars"), "spiral": "yes" * (ties == "yes" or "spiral" in ties)}
        total = count("bars")
    else:
        if (given("corner_area") or given("corner_size")) and not math.isclose(
            bar("corner")[1], area, rel_tol=_SAME_AREA
        ):
            raise ValueError("its corner bars differ from the others")
        bars = {"bars_b": count("bars_b"), "bars_h": count("bars_h")}
        total = 2 * (count("bars_b") + count("bars_h")) - 4
    if (fy := model.get("steel", steel := needed("material"), "fy")) is None:
        raise ValueError(
            f"the tables give no fy for {quoted(steel)}; export the rebar's material properties too"
        )
    return {
        **bars,
        "cover": needed("cover") + bar("tie")[0] + diameter / 2,  # theirs is clear to the ties
        "steel_area": total * area,
        "fy": fy,
    }


def _bar(model: Model, name: str, assumed: dict[str, float]) -> tuple[float, float]:
    if model.has("bar", name):
        return _needed(model, "bar", name, "diameter"), _needed(model, "bar", name, "area")
    if "bar" in model.entries or not (size := standard_bar(name)):
        raise ValueError(f"the bar {quoted(name)} is in no table of bar sizes")
    assumed[name] = size[0]
    return size
