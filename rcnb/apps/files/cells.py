"""What a file holds before it is understood: sheets of numbered rows of text."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

Row = tuple[int, list[str]]

# Direction marks and zero-width spaces come along unseen with pasted Persian text.
_INVISIBLE = re.compile("[\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\x1a]")
# Workbooks write a line break as _x000D_, and other programs pass that on to their CSV.
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_PLAIN = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩يىكأإآ−–—‐٪،’", "01234567890123456789ییکااا----%,'")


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


class TooLarge(ValueError):
    """A file beyond a limit, as opposed to a damaged one."""


@dataclass(frozen=True)
class Looks:
    """By (row, column) from 0: number `formats` that matter, and `faults` in place of values."""

    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)


@dataclass(frozen=True)
class Sheet:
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
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number <= runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    text = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
    return f"row {text}" if text.isdigit() else f"rows {text}"


def uncalculated(formula: str) -> Unreadable:
    """A formula that was saved without its result."""
    cause = "is a formula with no saved result; open the workbook in a spreadsheet and save it"
    return Unreadable(tidy(formula), cause)


def check_count(count: int, most: int, what: str) -> None:
    """Refuse more than the `most` rows or cells that the caller allows."""
    if count > most:
        raise TooLarge(f"too large: the limit is {most:,} {what}; split the file")
