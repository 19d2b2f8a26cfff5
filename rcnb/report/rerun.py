"""How a running notebook's parameters differ from those that it was shipped with."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass

from rcnb import resources
from rcnb.parameters import OUTPUT_PARAMETERS, Parameter, as_shipped, declared
from rcnb.report.escaping import literal
from rcnb.report.words import label

_LEAST_LIKENESS = 0.5


@dataclass(frozen=True)
class Setting:
    """One parameter's value in this run, beside its default."""

    default: object
    value: object
    help: str = ""

    @property
    def is_changed(self) -> bool:
        """Another spelling of a name, such as ABA for aba, is no change."""
        return _meaning(self.value) != _meaning(self.default)


def cells(namespace: Mapping[str, object]) -> list[str]:
    """The source of each cell that has been run, which IPython keeps in `In`."""
    sources = namespace.get("In")
    return sources if isinstance(sources, list) else []


def run_settings(namespace: Mapping[str, object]) -> dict[str, Setting]:
    """The parameters in a running notebook's `namespace`, but for those that only direct output.

    The cell may have been edited, so the defaults are those of the shipped notebook that it is
    most like. A notebook like none of them has only its own cell to go by.
    """
    own: dict[str, Parameter] = {}
    for source in cells(namespace):
        if re.search(r"^output_dir\s*:\s*str\s*=", source, re.MULTILINE):
            with suppress(SyntaxError):
                own = _inputs(declared(source))
    if not own:
        return {}
    alike = [other for other in _shipped() if _likeness(own, other)[0] >= _LEAST_LIKENESS]
    original = own | max(alike, key=lambda other: _likeness(own, other), default={})
    return {name: _setting(original[name], namespace[name]) for name in own if name in namespace}


def opening(changed: Mapping[str, Setting]) -> str:
    """Markdown that tells the reader what was changed."""
    lines = ["**This run differs from the default one.**\n"]
    lines += ["| parameter | meaning | this run | default |", "| --- | --- | --- | --- |"]
    for name, one in changed.items():
        lines += [f"| `{name}` | {_text(one.help)} | {_text(one.value)} | {_text(one.default)} |"]
    return "\n".join(lines) + (
        "\n\nFigures, tables and computed sentences follow this run. Any passage marked "
        "*At the defaults* describes the default run, and may not hold here."
    )


def _inputs(parameters: dict[str, Parameter]) -> dict[str, Parameter]:
    return {name: one for name, one in parameters.items() if name not in OUTPUT_PARAMETERS}


def _shipped() -> Iterator[dict[str, Parameter]]:
    for path in sorted(resources.NOTEBOOKS.glob("[0-9][0-9]_*.ipynb")):
        # Jupyter's "Duplicate" puts an edited copy in this very folder.
        if re.fullmatch(r"[a-z\d_]+", path.stem):
            with suppress(ValueError, KeyError, SyntaxError):
                for cell in json.loads(path.read_bytes())["cells"]:
                    if "parameters" in cell["metadata"].get("tags", []):
                        yield _inputs(as_shipped(cell))


def _likeness(own: dict[str, Parameter], other: dict[str, Parameter]) -> tuple[float, int]:
    shared = own.keys() & other.keys()
    same_help = sum(own[name].help == other[name].help for name in shared)
    # Names such as fc recur in unrelated notebooks, but hardly with the same comments.
    names = len(shared) / len(own.keys() | other.keys())
    return (names if same_help or names == 1 else 0), same_help


def _setting(parameter: Parameter, value: object) -> Setting:
    with suppress(ValueError):
        value = parameter.parse(value)
    return Setting(parameter.value, deepcopy(value), parameter.help)


def _meaning(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_meaning(one) for one in value]
    return label(value).casefold() if isinstance(value, str) else repr(value)


def _text(value: object) -> str:
    parts = value if isinstance(value, list | tuple) else [value]
    texts = (repr(v).removesuffix(".0") if isinstance(v, float) else str(v) for v in parts)
    return literal(", ".join(texts)) or "(none)"
