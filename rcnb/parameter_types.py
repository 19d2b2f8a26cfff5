"""Turning a value from a command line or a YAML file into the type that an annotation names."""

import ast
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from types import EllipsisType

SCALARS = {
    "int": "a whole number",
    "float": "a finite number",
    "bool": "true or false",
    "str": "text",
}
_TRUTH = dict.fromkeys(["true", "yes", "on", "1"], True)
_TRUTH |= dict.fromkeys(["false", "no", "off", "0"], False)
_CONSTANTS = {"true": True, "false": False, "null": None}
_NOT_A_LITERAL = (ValueError, SyntaxError, TypeError)


@dataclass(frozen=True)
class Reader:
    """One alternative of a type. `read` raises ValueError for a value that is not `wanted`."""

    wanted: str
    read: Callable[[object], object]
    # Among alternatives the lowest goes first, so that text does not swallow `none` or `3`.
    order: int


class Unquoted(str):
    """A value as it stands in a YAML file, without quotes. Its declared type says what it means."""


def undeclared(value: object) -> object:
    """A value of no type that is read here, with each unquoted part of it taken as a literal."""
    if isinstance(value, list):
        return [undeclared(item) for item in value]
    if isinstance(value, dict):
        return {undeclared(key): undeclared(item) for key, item in value.items()}
    if isinstance(value, Unquoted):
        return _CONSTANTS.get(value.lower(), literal_or_itself(str(value)))
    return value


def reader(annotation: str) -> Reader | None:
    """How to read the type: int, float, bool, str, None, Literal, or lists and unions of them."""
    try:
        return _either(_alternatives(ast.parse(annotation, mode="eval").body))
    except _NOT_A_LITERAL:
        return None


def literal_or_itself(value: object) -> object:
    """The Python literal that a text spells, if it spells one."""
    with suppress(*_NOT_A_LITERAL):
        return ast.literal_eval(value) if isinstance(value, str | ast.expr) else value
    return value


def _alternatives(node: ast.expr) -> list[Reader]:
    match node:
        case ast.Constant(None):
            return [Reader("none", _none, 1)]
        case ast.Constant(str(quoted)):
            return _alternatives(ast.parse(quoted, mode="eval").body)
        case ast.Name(name) if name in SCALARS:
            return [Reader(SCALARS[name], partial(_scalar, name), 4 if name == "str" else 2)]
        case ast.BinOp(left, ast.BitOr(), right):
            return _alternatives(left) + _alternatives(right)
        case ast.Subscript(ast.Name(name) | ast.Attribute(attr=name), inside):
            return _generic(name, inside.elts if isinstance(inside, ast.Tuple) else [inside])
    raise TypeError


def _generic(name: str, arguments: list[ast.expr]) -> list[Reader]:
    match name, arguments:
        case "Literal", _:
            return [_choice(ast.literal_eval(argument)) for argument in arguments]
        case "Optional", [kind]:
            return _alternatives(kind) + _alternatives(ast.Constant(None))
        case "Union", _:
            return [one for kind in arguments for one in _alternatives(kind)]
        case "Annotated" | "Final", [kind, *_]:
            return _alternatives(kind)
        case ("list" | "List" | "Sequence", [kind]) | (
            "tuple" | "Tuple",
            [kind, ast.Constant(EllipsisType())],
        ):
            item = _either(_alternatives(kind))
            wanted = f"one value or several with commas between, each {item.wanted}"
            return [Reader(wanted, lambda value: [item.read(one) for one in _items(value)], 3)]
        case "tuple" | "Tuple", _:
            parts = [_either(_alternatives(kind)) for kind in arguments]
            wanted = f"{len(parts)} values with commas between"
            wanted += f" ({'; '.join(part.wanted for part in parts)})"
            return [Reader(wanted, partial(_one_each, parts), 3)]
    raise TypeError


def _either(alternatives: list[Reader]) -> Reader:
    def read(value: object) -> object:
        for alternative in sorted(alternatives, key=lambda one: one.order):
            with suppress(ValueError, ArithmeticError, KeyError):
                return alternative.read(value)
        raise ValueError

    return Reader(" or ".join(one.wanted for one in alternatives), read, 0)


def _choice(choice: object) -> Reader:
    def read(value: object) -> object:
        if _scalar(type(choice).__name__, value) != choice:
            raise ValueError
        return choice

    return Reader(repr(choice), _none if choice is None else read, 0)


def _one_each(parts: list[Reader], value: object) -> list[object]:
    return [part.read(item) for part, item in zip(parts, _items(value), strict=True)]


def _none(value: object) -> None:
    if str(value).strip().lower() not in ("none", "null"):
        raise ValueError


def _scalar(kind: str, value: object) -> object:
    if not isinstance(value, str | int | float):
        raise ValueError
    text = str(value)
    if kind == "str":
        return text
    if kind == "bool":
        return _TRUTH[text.strip().lower()]
    if not math.isfinite(float(text)):
        raise ValueError
    if kind == "float":
        return float(text)
    exact = Decimal(text)  # a float would round a long seed
    if exact != int(exact):
        raise ValueError
    return int(exact)


def _items(value: object) -> list[object]:
    if not isinstance(value, str):
        return list(value) if isinstance(value, list | tuple) else [value]
    text = value.strip()
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1].strip()
    if text.startswith(("'", '"', "[", "(")):
        with suppress(*_NOT_A_LITERAL):
            return list(ast.literal_eval(f"[{text}]"))
    items = [item.strip() for item in text.removesuffix(",").split(",")] if text else []
    if any(not item or item.startswith("[") or item.endswith("]") for item in items):
        raise ValueError
    return [item.strip("'\"") for item in items]
