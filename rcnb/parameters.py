"""A notebook's parameters: reading their declarations, and parsing values by declared type."""

import ast
import io
import re
import tokenize
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from rcnb.parameter_types import SCALARS, literal_or_itself, reader, undeclared

KEPT_DEFAULTS = "rcnb_defaults"
OUTPUT_PARAMETERS = frozenset({"output_dir", "figure_formats"})  # they change no result
_MOST_LISTED = 40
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
