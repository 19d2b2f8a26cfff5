"""A file's cells: their text, and the numbers that people write in them."""

import operator
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, Self

Row = tuple[int, list[str]]  # the number that a spreadsheet shows, and the cells

# As they stand in a --where condition or in a number format.
ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
COMPARISONS = ORDERS | {"=": operator.eq, "==": operator.eq, "!=": operator.ne, "<>": operator.ne}

# Direction marks and zero-width spaces come along unseen with pasted Persian text.
_INVISIBLE = re.compile("[\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\x1a]")
# Workbooks write a line break as _x000D_, and other programs pass that on to their CSV.
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_PLAIN = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩يىكأإآ−–—‐٪،’", "01234567890123456789ییکااا----%,'")
_WRITTEN = re.compile(
    r"(?P<sign>[-+]?) ?(?P<body>[.,/٫]?\d(?:[\d.,/٫٬' ]*\d)?[.,]?)(?P<power>e[-+]?\d{1,3})?"
    r" ?(?P<unit>-|[(\[]?(?:%|[^\W\d_]).*)?",
)
_WHOLE = re.compile(r"\d*|[1-9]\d{0,2}([.,٬' ])\d{3}(\1\d{3})*")  # plain, or grouped in threes
_DECIMAL_SIGNS = ".,/٫"
_LONGEST = 60


class Stored(str):
    """A number that its source held as a number, so that its point is surely a decimal point."""


class _Remarked(str):
    remark: str

    def __new__(cls, text: str, remark: str) -> Self:
        cell = super().__new__(cls, text)
        cell.remark = remark
        return cell


class Labelled(_Remarked, Stored):
    """A stored number whose format shows a label, its `remark`, that is no known unit."""


class Unreadable(_Remarked):
    """A workbook's cell that must not be taken for a number; its `remark` says why."""


class Sheet(NamedTuple):
    """The rows that are not empty, numbered as a spreadsheet shows them."""

    rows: list[Row]
    name: str = ""
    delimiter: str = ""
    decimal: str | None = None  # the sign to assume when no cell shows it


def tidy(text: str) -> str:
    """Without stray spaces, control characters or invisible marks."""
    if "_x00" in text:
        text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", _INVISIBLE.sub("", text)).strip())


def plain(text: str) -> str:
    """In lower case, with Western digits and signs, and Persian forms for Arabic letters."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFKC", text).translate(_PLAIN).casefold()


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Only the letters and digits, so that `P dead`, `p_dead` and `P-Dead` are one name."""
    return re.sub(r"[\W_]", "", plain(text)) or plain(text)


def words(text: str) -> list[str]:
    """The words of `Test age (d)`, `test_age` or `TestAge`, in lower case."""
    return re.findall(r"[^\W\d_]+", plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)))


def row_list(numbers: Iterable[int]) -> str:
    """`row 3`, or `rows 3, 7-12`."""
    rows = set(numbers)
    firsts, lasts = (sorted(row for row in rows if row + step not in rows) for step in (-1, 1))
    runs = zip(firsts, lasts, strict=True)
    text = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
    return f"row {text}" if text.isdigit() else f"rows {text}"


class Numeral(NamedTuple):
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
    text = re.sub(r'^="(.*)"$', r"\1", text.removeprefix("'"))
    return re.sub(r"^% ?(.*)", r"\1%", re.sub(r"^\((.*)\)$", r"-\1", text))


def _digits(body: str, decimal: str) -> str | None:
    """`body` as Python writes it, if `decimal` is its sign and any thousands are in threes."""
    whole, _, fraction = body.partition(decimal)
    if not _WHOLE.fullmatch(whole) or not (fraction + "0").isdecimal():
        return None
    return "".join(filter(str.isdecimal, whole)) + "." + fraction
