"""Numbers as people write them, with every way in which each could be read."""

import re
from dataclasses import dataclass

from rcnb.apps.files.cells import Stored, Unreadable, plain

_WRITTEN = re.compile(
    r"(?P<sign>[-+]?) ?(?P<body>[.,/٫]?\d(?:[\d.,/٫٬' ]*\d)?[.,]?)(?P<power>e[-+]?\d{1,3})?"
    r" ?(?P<unit>-|[(\[]?(?:%|[^\W\d_]).*)?",
)
_DECIMAL_SIGNS = ".,/٫"
_LONGEST = 60


@dataclass(frozen=True)
class Numeral:
    """`readings` has a value for each sign that could be the decimal one, or for "" if none is.

    `1,5` gives {",": 1.5}; `1,500` gives {",": 1.5, ".": 1500}; `15` gives {"": 15}.
    """

    readings: dict[str, float]
    unit: str = ""


def read_numeral(cell: str) -> Numeral | None:
    """The number in a cell and the unit after it, or None if there is no number."""
    if isinstance(cell, Unreadable):
        return None
    if isinstance(cell, Stored):
        value, _, unit = cell.partition(" ")
        return None if "inf" in value else Numeral({"": float(value)}, unit)
    written = _WRITTEN.fullmatch(_unwrapped(plain(cell))) if len(cell) <= _LONGEST else None
    if not written:
        return None
    sign, body, power, unit = written.groups("")
    if unit == "-" and not sign:  # where right-to-left typing and some ledgers put the minus
        sign, unit = "-", ""
    if body.isdecimal():
        return Numeral({"": float(sign + body + power)}, unit)
    readings = {
        decimal: float(sign + digits + power)
        for decimal in _DECIMAL_SIGNS
        if (decimal in body or (decimal in ".," and not power))
        and (digits := _digits(body, decimal))
    }
    if len(set(readings.values())) == 1 and not set(body) & set(_DECIMAL_SIGNS):
        readings = {"": readings["."]}
    return Numeral(readings, unit) if readings else None


def number_in(label: str) -> float:
    """The first number in a label such as `C25/30`, `Ø16` or `4,000 psi`; 0 if it has none."""
    found = re.search(r"\d+([.,٫]\d+)?", re.sub(r",(?=\d{3})", "", plain(label)))
    return float(re.sub("[,٫]", ".", found[0])) if found else 0.0


def _unwrapped(text: str) -> str:
    """Undo a spreadsheet's `'12` and `="12"`, a ledger's `(12)` and a leading per cent sign."""
    if text[:1] not in "'=(%":
        return text
    for pattern, meaning in [
        (r"'(.*)", r"\1"),
        (r'="(.*)"', r"\1"),
        (r"\((.*)\)", r"-\1"),
        (r"% ?(.*)", r"\1%"),
    ]:
        text = re.sub(f"^{pattern}$", meaning, text)
    return text


def _digits(body: str, decimal: str) -> str | None:
    """`body` as Python writes it, if `decimal` is its sign and any thousands are in threes."""
    whole, _, fraction = body.partition(decimal)
    grouped = re.fullmatch(r"[1-9]\d{0,2}([.,٬' ])\d{3}(\1\d{3})*", whole)
    if not (grouped or re.fullmatch(r"\d*", whole)) or not re.fullmatch(r"\d*", fraction):
        return None
    return re.sub(r"\D", "", whole) + "." + fraction
