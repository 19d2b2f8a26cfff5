"""Putting a figure's labels into Persian, from `data/persian_labels.csv`."""

import re
from collections.abc import Sequence
from functools import cache

from matplotlib.figure import Figure

from rcnb.report.printing.labels import change_labels, labels
from rcnb.resources import read_data

_PERSIAN = "\u0600-\u06ff"
_RIGHT_TO_LEFT, _LEFT_TO_RIGHT = "\u200f", "\u200e"  # marks that take no room
# Symbols, units and the names of codes are written in Latin letters in Persian too.
_KEPT = re.compile(r"\$[^$]*\$|\b(?:MPa|ACI|CSA|NZS|FORM|SORM)\b|\S+\.toml")
PERSIAN_LINE = re.compile(f".*[{_PERSIAN}].*")
_LATIN_RUN = re.compile(rf"[^\s{_PERSIAN}\u200c:]+(?: [^\s{_PERSIAN}\u200c:]+)*")


def translate(figure: Figure) -> list[str]:
    """Put the labels of a figure into Persian, and return those that stay in English."""
    missing = []

    def change(text: str) -> str:
        if (found := translated(text)) is None:
            missing.append(" ".join(text.split()))
        return found or text

    change_labels(figure, change)
    for text in labels(figure):
        text.set_fontstyle("normal")  # the italic font has no Persian letters
    return list(dict.fromkeys(missing))


def translated(text: str) -> str | None:
    """The Persian for a label, or None if the table has none for some part of it."""
    exact, templates = _table()
    if (line := " ".join(text.split())) in exact:
        return exact[line]
    if not re.search(r"[A-Za-z]{3}|\bUS\b", _KEPT.sub("", text)):
        return text
    for separator in ("\n", "; ", ", ", " = "):
        if separator in text and (parts := _each(text.split(separator))):
            return separator.replace(",", "،").replace(";", "؛").join(parts)
    for pattern, persian in templates:
        if (found := pattern.fullmatch(line)) and (parts := _each(found.groups())):
            return persian.format(*parts)
    return None


def directed(text: str) -> str:
    """`text` marked so that Persian reads from the right, and the Latin in it from the left."""

    def run_of(found: re.Match[str]) -> str:
        mark = _LEFT_TO_RIGHT if re.search(r"[^\W\d]|^[-−]\d", found[0]) else ""
        return mark + found[0] + mark

    return PERSIAN_LINE.sub(lambda line: _RIGHT_TO_LEFT + _LATIN_RUN.sub(run_of, line[0]), text)


def _each(parts: Sequence[str]) -> list[str]:
    found = [persian for part in parts if (persian := translated(part)) is not None]
    return found if len(found) == len(parts) else []


@cache
def _table() -> tuple[dict[str, str], list[tuple[re.Pattern[str], str]]]:
    exact = dict(read_data("persian_labels").to_numpy())
    templates = [
        (re.compile("(.+)".join(map(re.escape, english.split("{}")))), persian)
        for english, persian in exact.items()
        if "{}" in english
    ]
    return exact, templates
