"""From text to rows, for each delimiter that the text might be using."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from rcnb.apps.files import limits
from rcnb.apps.files.cells import Row, Sheet, tidy

_DELIMITERS = "\t;,|؛،"
_BLOCK = re.compile(r".{1,1000000}[^\n]*\n?", re.DOTALL)


def possible_delimiters(text: str) -> list[str]:
    """The one that Excel's `sep=` line declares, or else all; a tab also serves one column."""
    if declared := re.match(r'"?sep=([^"\r\n])"?[\r\n]', text, re.IGNORECASE):
        return [declared[1]]
    return [sign for sign in _DELIMITERS if sign == "\t" or sign in text]


def stream_rows(text: str, delimiter: str) -> Iterator[Row]:
    """Each record as it is written, with its number. Nothing is kept, so there is no limit."""
    number, has_quotes = 0, '"' in text
    try:
        for number, cells in enumerate(_records(text, delimiter), 1):
            if has_quotes and "\n" in "".join(cells):
                _refuse_swallowed_rows(number, cells, delimiter)
            yield number, cells
    except csv.Error:
        question = "is a quotation mark left open?"
        raise ValueError(f"a cell after row {number} is too long; {question}") from None


def split_text(text: str, delimiter: str, first: int | None = None) -> Sheet:
    """All the rows, or only the `first` that are not empty."""
    limits.check_size(cells=text.count(delimiter))
    # A trial with the wrong delimiter may well meet quotation marks that make no sense.
    records = enumerate(_records(text, delimiter), 1) if first else stream_rows(text, delimiter)
    rows = []
    with suppress(csv.Error):
        for number, cells in islice((row for row in records if "".join(row[1]).strip()), first):
            if any(tidied := [tidy(cell) for cell in cells]):
                rows.append((number, tidied))
    # Where commas part the cells, a lone point is a decimal point.
    return Sheet(rows, delimiter=delimiter, decimal="." if delimiter == "," else None)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    # In blocks, since a StringIO takes four bytes for each letter.
    blocks = (io.StringIO(block[0], newline=None) for block in _BLOCK.finditer(text))
    return csv.reader(chain.from_iterable(blocks), delimiter=delimiter, skipinitialspace=True)


def _refuse_swallowed_rows(number: int, cells: list[str], delimiter: str) -> None:
    """A quotation mark that is left open draws the following rows into one cell."""
    in_a_row = max(len(cells) - 1, 1)
    for cell in filter(lambda cell: "\n" in cell and re.search(r"\d", cell), cells):
        # One mark under another, as for "ditto", hides just one row's worth of delimiters.
        ditto = cell.count(delimiter) == in_a_row and (in_a_row > 2 or cell[0] == delimiter)
        if ditto or cell.partition("\n")[2].count(delimiter) >= in_a_row:
            effect = "the rows after it run into one cell"
            raise ValueError(f"row {number} has a quotation mark that is left open, so {effect}")
