"""A notebook's parameters: reading their declarations, and parsing values by declared type."""

import ast
import io
import math
import re
import tokenize
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches
from functools import partial
from types import EllipsisType
from typing import Any

KEPT_DEFAULTS = "rcnb_defaults"
OUTPUT_PARAMETERS = frozenset({"output_dir", "figure_formats"})  # they change no result
_MOST_LISTED = 40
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
Cell = dict[str, Any]  # of a notebook, as JSON
Values = dict[str, Any]  # by parameter; each has the type that its notebook declares


@dataclass(frozen=True)
class Parameter:
    """One line `name: kind = default  # help` of a parameters cell, each part as source text."""

    name: str
    kind: str
    default: str
    help: str = ""

    @property
    def is_typed(self) -> bool:
        """Whether values are checked against `kind`; those of other kinds are read as literals."""
        return reader(self.kind) is not None

    @property
    def value(self) -> object:
        """The default, as the declared type if it is one; its source text if it is computed."""
        default = literal_or_itself(self.default)
        with suppress(ValueError):
            return self.parse(default) if self.is_typed else default
        return default

    def parse(self, value: object) -> object:
        """`value`, typed on a command line or already a Python value, as the declared type."""
        if not (kind := reader(self.kind)):
            return literal_or_itself(undeclared(value))
        try:
            return kind.read(value)
        except ValueError:
            raise ValueError(f"{self.name} must be {kind.wanted}, not {value!r}") from None


def declared(source: str) -> dict[str, Parameter]:
    """The parameters that a cell assigns. One with no annotation has its default's type."""
    statements = ast.parse(source).body
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = {token.start[0]: token.string for token in tokens if token.type == tokenize.COMMENT}
    found = {}
    for statement in statements:
        match statement:
            case ast.AnnAssign(ast.Name(name), annotation, ast.expr() as default):
                kind = ast.unparse(annotation)
            case ast.Assign([ast.Name(name)], default):
                kind = _kind_of(default)
            case _:
                continue
        lines = range(statement.lineno, (statement.end_lineno or statement.lineno) + 1)
        help_text = " ".join(comments[line].lstrip("# ") for line in lines if line in comments)
        found[name] = Parameter(name, kind, ast.unparse(default), help_text)
    return found


def as_shipped(cell: Cell) -> dict[str, Parameter]:
    """What a parameters cell declares, with the defaults that its metadata keeps from any edit."""
    kept = cell["metadata"].get(KEPT_DEFAULTS, {})
    return {
        name: replace(one, default=kept.get(name, one.default))
        for name, one in declared("".join(cell["source"])).items()
    }


def nearest(typed: str, names: list[str]) -> str | None:
    """The name that is spelt most like `typed`, or else the first that holds it."""
    holding = [name for name in names if typed in name and len(typed) > 2]
    return next(iter(get_close_matches(typed, names, n=1) or holding), None)


def require_known(name: str, known: Iterable[str], owner: str) -> None:
    """Refuse a name that is not among the `known` parameters of `owner`; suggest the nearest."""
    names = list(dict.fromkeys(known))
    if name in names:
        return
    if guess := nearest(name.lower(), names):
        advice = f"Did you mean {guess!r}?"
    elif len(names) > _MOST_LISTED:
        advice = "`rcnb list` shows the parameters"
    else:
        advice = f"The parameters are: {', '.join(names) or 'none'}"
    raise ValueError(f"{name!r} is not a parameter of {owner}. {advice}")


def settle_injected(namespace: Values) -> None:
    """Check and convert, in a running notebook's `namespace`, the values papermill injected.

    A kernel cannot see its notebook, but IPython's `In` lists the cells run so far. Only values
    that still stand as injected are touched, so cells can be run again in any order.
    """
    parameters: dict[str, Parameter] = {}
    injected: dict[str, Parameter] = {}
    declared_at = injected_at = 0
    for position, source in enumerate(namespace.get("In", ())):
        with suppress(SyntaxError):
            if re.search(r"^output_dir\s*:\s*str\s*=", source, re.MULTILINE):
                parameters, injected, declared_at = declared(source), {}, position
            elif parameters and source.startswith("# Parameters\n"):
                injected, injected_at = declared(source), position
    for name, given in injected.items():
        # papermill's cell comes straight after the declarations; a later one may be the user's own.
        if injected_at == declared_at + 1:
            require_known(name, parameters, "this notebook")
        value = namespace.get(name)
        # papermill writes NaN and infinity as calls to `float`.
        untouched = repr(value) == given.default or "float(" in given.default
        if name in parameters and untouched:
            namespace[name] = parameters[name].parse(value)


def _kind_of(default: ast.expr) -> str:
    value = literal_or_itself(default)
    if isinstance(value, list) and len(kinds := {type(item).__name__ for item in value}) == 1:
        return f"list[{kinds.pop()}]"
    return type(value).__name__ if type(value).__name__ in SCALARS else "any"


# From a value as it was typed, on a command line or in a YAML file, to the declared type.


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
        case "tuple" | "Tuple", [kind, ast.Constant(EllipsisType())]:
            return _generic("list", [kind])
        case "list" | "List" | "Sequence", [kind]:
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
