"""Design codes by name, and variants written as text: `aba:phi_c=0.65`, `aba:1.4D:1.2D+1.6L`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from rcnb import checks
from rcnb.checks import Index
from rcnb.concrete.blocks import EurocodeBlock
from rcnb.concrete.loads import LOADS
from rcnb.concrete.rules.built_in_codes import CODES, built_in_code
from rcnb.concrete.rules.code_rules import Code, Combination
from rcnb.user_text import warn

__all__ = ["CODES", "Code", "Combination", "get_code"]

_SYMBOLS = {
    "phi_c": "φc",
    "phi_s": "φs",
    "phi_y": "φy",
    "gamma_c": "γc",
    "gamma_s": "γs",
    "alpha_cc": "αcc",
    "phi_compression": "φ",
    "phi_tension": "φ (tension)",
    "phi_spiral": "φ (spiral)",
    "axial_cap": "cap",
    "spiral_cap": "cap (spiral)",
    "dead": "γD",
    "live": "γL",
    "wind": "γW",
}
_ALIASES = {symbol: key for key, symbol in _SYMBOLS.items()} | {"phi": "phi_compression"}
_RECIPROCALS = {"gamma_c": "phi_c", "gamma_s": "phi_y"}
_MATERIALS = ("phi_c", "phi_s", "phi_y")
_PHI_FIELDS = {"phi_compression": "compression", "phi_tension": "tension", "phi_spiral": "spiral"}
_CAPS = ("axial_cap", "spiral_cap")
_LETTERS = {"D": "dead", "L": "live", "W": "wind", "E": "quake"}
_TERM = re.compile(r"(\d+\.?\d*|\.\d+)?[*×]?([DLWE])")
_MOST_FACTOR = 5
_USUAL_LIVE_TO_DEAD = (0, 0.25, 0.5, 1, 2)


def get_code(code: str | Code) -> Code:
    """A built-in design code, or a variant of one.

    Parameters
    ----------
    code : str or Code
        A name such as "aci318-19" or "ACI 318-19". Changes may follow it, each after a colon:
        a factor such as "phi_c=0.65", or a whole combination such as "1.2D+1.6L". docs/codes.md
        lists them. A `Code` is returned as it is.

    Returns
    -------
    Code

    Examples
    --------
    >>> import rcnb
    >>> code = rcnb.get_code("ABA:phi_c=0.65:live=1.6")
    >>> print(code.phi_c, code.combinations[0])
    0.65 1.25D + 1.6L
    """
    if isinstance(code, Code):
        return code
    return variant(code) if isinstance(code, str) and ":" in code else built_in_code(code)


def code_title(code: Code) -> str:
    """A code's name, with what changed if it is a copy that kept it: "aba with phi_c=0.7"."""
    if code.name not in CODES and not describe_variant(code.name)[1]:
        return code.name
    parent = vars(get_code(code.name))
    changes = [
        f"{key}={value:g}" if isinstance(value, float | int) else f"other {key}"
        for key, value in vars(code).items()
        if value != parent[key]
    ]
    return f"{code.name} with {', '.join(changes)}" if changes else code.name


def code_titles(codes: Sequence[Code], which_code: Index) -> dict[str, np.ndarray]:
    """The column `code_title` of a result, if any of its codes needs one."""
    titles = [code_title(code) for code in codes]
    changed = titles != [code.name for code in codes]
    return {"code_title": np.array(titles, object)[which_code]} if changed else {}


def code_factors(code: Code) -> dict[str, float]:
    """The factors that a code has.

    `live` and `wind` are the largest factors on those loads. `dead` is the factor on dead load in
    the combination that live load leads, such as the 1.2 of 1.2D + 1.6L.
    """
    gravity = max(code.combinations, key=lambda one: (one.live, one.dead))
    wind = max(one.wind for one in code.combinations)
    factors = {name: getattr(code, name) for name in _MATERIALS}
    factors |= {name: getattr(code.phi, field) for name, field in _PHI_FIELDS.items()}
    factors |= {"dead": gravity.dead, "live": gravity.live, "wind": wind}
    return {name: float(value) for name, value in factors.items() if value}


def with_factors(code: Code, factors: Mapping[str, float]) -> Code:
    """The code with some of its `code_factors` changed.

    A load factor changes in every combination that has the same value for that load. Companion
    factors and those on a relieving dead load therefore stay as they are.
    """
    old = code_factors(code)
    loads = [load for load in LOADS if load in factors]

    def changed(one: Combination) -> Combination:
        return replace(one, **{key: factors[key] for key in loads if getattr(one, key) == old[key]})

    materials: dict[str, Any] = {name: factors[name] for name in _MATERIALS if name in factors}
    phi: dict[str, Any] = {_PHI_FIELDS[key]: factors[key] for key in factors if key in _PHI_FIELDS}
    return replace(
        code,
        combinations=tuple(map(changed, code.combinations)),
        quake_combinations=tuple(map(changed, code.quake_combinations)),
        phi=replace(code.phi, **phi),
        **materials,
    )


def variant(text: str) -> Code:
    """A built-in code with the changes that follow its name. Its name is the text, tidied.

    A load factor changes as in `with_factors`. Whole combinations then take the place of those
    that have the same loads, and the others stay.
    """
    base, values, combinations = _read(text)
    inverses = {phi: 1 / values[gamma] for gamma, phi in _RECIPROCALS.items() if gamma in values}
    code = with_factors(base, values | inverses)
    replaced = set(map(_loads_in, combinations))
    old = (*code.combinations, *code.quake_combinations)
    every = [*(one for one in old if _loads_in(one) not in replaced), *combinations]
    if any(not one.quake for one in combinations):
        every.sort(key=lambda one: bool(one.wind))  # so that gravity wins a tie
    fields: dict[str, Any] = {key: values[key] for key in _CAPS if key in values}
    if "alpha_cc" in values:
        fields["block"] = EurocodeBlock(values["alpha_cc"])
    settings = [f"{key}={value:.12g}" for key, value in values.items()]
    code = replace(
        code,
        name=":".join([base.name, *settings, *map(_written, combinations)]),
        combinations=tuple(one for one in every if not one.quake),
        quake_combinations=tuple(one for one in every if one.quake),
        **fields,
    )
    _warn_if_masked(code)
    return code


def describe_variant(name: str) -> tuple[str, tuple[str, ...]]:
    """The name of a variant's base code, and its changes in symbols, such as "φc = 0.65".

    A name that is neither a built-in code nor a variant of one comes back with no changes.
    """
    try:
        base, values, combinations = _read(name)
    except ValueError:
        return name, ()
    settings = (f"{_SYMBOLS[key]} = {value:g}" for key, value in values.items())
    return base.name, (*settings, *map(str, combinations))


def _read(text: str) -> tuple[Code, dict[str, float], list[Combination]]:
    """The base code, the factors that are set, and the whole combinations."""
    name, *changes = text.split(":")
    base = built_in_code(name)
    values: dict[str, float] = {}
    combinations = set()
    for change in changes:
        if "=" not in change:
            combinations.add(_combination(change))
            continue
        key, value = _setting(base, change)
        if _RECIPROCALS.get(key, key) in (_RECIPROCALS.get(one, one) for one in values):
            raise ValueError(f"code {text!r} sets {key} twice; give each variant as its own code")
        values[key] = value
    in_order = {key: values[key] for key in _SYMBOLS if key in values}
    return base, in_order, sorted(combinations, key=lambda one: astuple(one)[::-1])


def _keys(code: Code) -> list[str]:
    """What may be changed. A factor that the code lacks would act on top of those that it has."""
    keys = {key for key, value in code_factors(code).items() if value != 1 or key in LOADS}
    keys |= {key for key in _CAPS if getattr(code, key) is not None}
    if isinstance(code.block, EurocodeBlock):
        keys |= {"alpha_cc", *_RECIPROCALS}
    return [key for key in _SYMBOLS if key in keys]


def _setting(code: Code, change: str) -> tuple[str, float]:
    name, text = change.split("=", 1)
    keys = _keys(code)
    key = checks.choice(f"a factor of {code.name}", name, keys, aliases=_ALIASES)
    try:
        value = round(float(text), 10)  # as the variant's name keeps it
    except ValueError:
        raise ValueError(
            f"{key} must be a number, not {text!r}; write 0.65 with a point, and join changes "
            "with a colon"
        ) from None
    if key in _RECIPROCALS:
        return key, checks.number(key, value, 1 / 1.5, _MOST_FACTOR)
    most = _MOST_FACTOR if key in LOADS else 1.5 if key.startswith("phi") else 1
    return key, checks.number(key, value, above=0, high=most)


def _combination(text: str) -> Combination:
    terms = [_TERM.fullmatch(term) for term in "".join(text.split()).upper().split("+")]
    factors = {_LETTERS[term[2]]: round(float(term[1] or 1), 10) for term in terms if term}
    if len(factors) < len(terms) or "dead" not in factors:
        raise ValueError(
            "a change to a code must be a factor such as phi_c=0.65, or a combination such as "
            f"1.2D+1.6L that has D and, once each, any of L, W and E; not {text!r}"
        )
    checks.numbers(f"each factor of {text}", list(factors.values()), above=0, high=_MOST_FACTOR)
    return Combination(**factors)


def _loads_in(combination: Combination) -> tuple[bool, ...]:
    return tuple(map(bool, astuple(combination)))


def _written(combination: Combination) -> str:
    factors = zip(_LETTERS, astuple(combination), strict=True)
    return "+".join(
        letter if factor == 1 else f"{factor:.12g}{letter}" for letter, factor in factors if factor
    )


def _warn_if_masked(code: Code) -> None:
    """A wind combination holds with no wind too, and can hide a lighter gravity combination."""
    for ratio in _USUAL_LIVE_TO_DEAD:
        worst = max(code.combinations, key=lambda one: round(one.dead + ratio * one.live, 9))
        if worst.wind:
            warn(
                f"under {code.name}, {worst} governs even with no wind, as at live / dead load = "
                f"{ratio:g}; to change that too, give the wind combinations whole"
            )
            return
