"""Showing a user's names as they were typed, in sentences and figures that may hold mathematics."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

from rcnb.report.printing.labels import change_labels

# What Markdown or matplotlib would act on. An underscore within a word is harmless.
_MARKUP = re.compile(r"[$\\*<\[]|\b_|_\b")
_parameter_names: set[str] = set()


def literal(text: str) -> str:
    r"""A user's text on one line, escaped so that Markdown shows it as it was typed.

    Parameters
    ----------
    text : str
        Such as a member's name that was read from a file.

    Returns
    -------
    str
        To put into a sentence for `say`.

    Examples
    --------
    >>> import rcnb
    >>> print(rcnb.report.literal("_C1 ($)"))
    \_C1 (\$)
    """
    return re.sub(r"[\\`*_\[\]|<>&$~]", r"\\\g<0>", " ".join(text.split()))


def plain(text: str) -> str:
    """A user's text, escaped so that matplotlib shows it as it was typed."""
    return text.replace("$", r"\$")


def note_parameters(values: Iterable[object]) -> None:
    """Remember the texts among a notebook's parameters, since any sentence may quote them."""
    listed = [one for value in values for one in (value if isinstance(value, list) else [value])]
    texts = [one for one in listed if isinstance(one, str)]
    files = [re.split(r"[/\\]", text)[-1].partition(" with ")[0] for text in texts]
    _parameter_names.clear()
    _parameter_names.update(filter(_MARKUP.search, texts + files))


def for_markdown(text: str) -> str:
    """Markdown in which the notebook's parameters stand as typed. Code is literal already."""
    parts = re.split(r"((?<!\\)`[^`]*`)", text)
    parts[::2] = [_escaped(part, _parameter_names, literal) for part in parts[::2]]
    return "".join(parts)


def show_as_typed(figure: Figure, tables: Iterable[pd.DataFrame | None]) -> None:
    """Escape, in the labels of a figure, the notebook's parameters and the texts of `tables`.

    What remains between dollar signs is mathematics, unless it cannot be read as such.
    """
    cells = [one for table in tables if table is not None for one in [*table, *table.values.flat]]
    names = _parameter_names | {one for one in cells if isinstance(one, str) and "$" in one}

    def escaped(text: str) -> str:
        text = _escaped(text, names, plain)
        with suppress(ValueError):
            for line in text.splitlines() if "$" in text else []:
                MathTextParser("path").parse(line)
            return text
        return re.sub(r"(?<!\\)\$", r"\\$", text)

    change_labels(figure, escaped, markup=True)


def _escaped(text: str, names: set[str], escape: Callable[[str], str]) -> str:
    """`text` with each name escaped once, even if it had been already."""
    forms = {escape(name): escape(name) for name in names} | {name: escape(name) for name in names}
    longest_first = "|".join(map(re.escape, sorted(forms, key=len, reverse=True)))
    return re.sub(longest_first, lambda found: forms[found[0]], text) if forms else text
