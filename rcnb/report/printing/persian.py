"""Putting a figure's labels into Persian, from `data/persian_labels.csv`."""

import re
from functools import cache

from rcnb.resources import read_data

_PERSIAN = "\u0600-\u06ff"
_RIGHT_TO_LEFT_MARK, _LEFT_TO_RIGHT_MARK = "\u200f", "\u200e"
# Symbols, units and the names of codes are written in Latin letters in Persian too.
_KEPT = re.compile(r"\$[^$]*\$|\b(?:MPa|ACI|FORM|SORM)\b|\S+\.toml")
_LATIN_RUN = re.compile(rf"[^\s{_PERSIAN}\u200c:]+(?: [^\s{_PERSIAN}\u200c:]+)*")


def translated(text: str) -> str | None:
    """The Persian for a label, or None if the table has none for some part of it."""
    text = " ".join(text.split())
    exact, templates = _table()
    if text in exact:
        return exact[text]
    if not re.search(r"[A-Za-z]{3}|\bUS\b", _KEPT.sub("", text)):
        return text
    for separator in ("; ", ", ", " = "):
        if separator in text and (parts := _each(text.split(separator))):
            return separator.replace(",", "،").replace(";", "؛").join(parts)
    for pattern, persian in templates:
        if (found := pattern.fullmatch(text)) and (parts := _each(list(found.groups()))):
            return persian.format(*parts)
    return None


def has_persian(text: str) -> bool:
    return bool(re.search(f"[{_PERSIAN}]", text))


def directed(text: str) -> str:
    """`text` marked so that Persian reads from the right, and the Latin in it from the left."""

    def line_of(line: str) -> str:
        return _RIGHT_TO_LEFT_MARK + _LATIN_RUN.sub(run_of, line) if has_persian(line) else line

    def run_of(found: re.Match[str]) -> str:
        if not re.search(r"[^\W\d]", found[0]):
            return found[0]
        return _LEFT_TO_RIGHT_MARK + found[0] + _LEFT_TO_RIGHT_MARK

    return "\n".join(map(line_of, text.split("\n")))


def _each(parts: list[str]) -> list[str]:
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
