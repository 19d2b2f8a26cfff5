"""Finding the table in a file: its sheet, delimiter, header, row of units and rows of values."""

import re
import reprlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from rcnb.apps.files import limits, units
from rcnb.apps.files.cells import Row, Sheet, key, plain, read_numeral, row_list
from rcnb.apps.files.delimited import possible_delimiters, split_text
from rcnb.apps.files.summary_rows import without_summaries
from rcnb.apps.files.workbook import frame_sheet, is_workbook, workbook_sheets
from rcnb.user_text import decode, option, quoted, read_bytes, suspecting_the_encoding

Source: TypeAlias = str | PathLike[str] | pd.DataFrame

_HEADER_WITHIN = 100


@dataclass(frozen=True)
class Field:
    """A column to look for. With no `quantity` it is text; limits are in the project's units."""

    name: str
    quantity: str = ""
    low: float = -1e12
    high: float = 1e12
    aliases: tuple[str, ...] = ()
    required: bool = True
    may_be_empty: bool = False
    unit: str = ""  # the user's word on the unit, where the file has none
    advice: str = ""  # the cure for a doubtful unit, if it is not only to mend the header


@dataclass(frozen=True)
class Table:
    """The cells under a header.

    `notes` gathers what the user should be told, and `problems` what they must mend, each as
    (row, heading, cell, cause).
    """

    header_row: int
    headings: list[str]
    unit_row: list[str]
    rows: list[Row]
    title: str
    decimal: str | None
    notes: list[str] = field(default_factory=list)
    problems: list[tuple[int, str, str, str]] = field(default_factory=list)

    def place(self, wanted: Field) -> int | None:
        """Where the column stands, or None if it is absent and optional."""
        return self.require(wanted) if wanted.required or _places(self.headings, wanted) else None

    def require(self, wanted: Field) -> int:
        """Where the column stands. It must be there, and only once."""
        places = _places(self.headings, wanted)
        if len(places) > 1:
            twins = " and ".join(f"{quoted(self.headings[at])} (column {at + 1})" for at in places)
            raise ValueError(f"duplicate columns for {wanted.name}: {twins}; rename all but one")
        if not places:
            raise ValueError(_missing(self.headings, [wanted]))
        return places[0]

    def column(self, at: int) -> pd.Series:
        """The cells in one place, by row number."""
        return pd.Series([row[at] for _, row in self.rows], [row[0] for row in self.rows], object)

    def name_of(self, at: int) -> str:
        """A column's heading, or `column 3` if it has none of its own."""
        heading = self.headings[at]
        return heading if heading and self.headings.count(heading) == 1 else f"column {at + 1}"


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name before any complaint about it, and a guess at its encoding after."""
    if not isinstance(source, str | PathLike | pd.DataFrame):
        raise ValueError(f"source must be a file's path or a DataFrame, not {reprlib.repr(source)}")
    try:
        with suspecting_the_encoding():
            yield
    except ValueError as error:
        name = "the DataFrame" if isinstance(source, pd.DataFrame) else source
        raise ValueError(f"{name}: {error}") from None


def find_table(
    source: Source, fields: Sequence[Field], sheet: str | None = None, encoding: str | None = None
) -> Table:
    """The table whose header names the required `fields`. The content decides the format."""
    notes: list[str] = []
    if isinstance(source, pd.DataFrame):
        return _cut_out(frame_sheet(source), fields, notes)
    content = read_bytes(Path(source).expanduser())
    if is_workbook(content):
        chosen = _choose_sheet(workbook_sheets(content, sheet), fields, notes)
        return _cut_out(chosen, fields, notes)
    if sheet is not None:
        raise ValueError(f"not a workbook, so it has no sheet {sheet!r}; drop {option('sheet')}")
    text = decode(content, encoding, notes)
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta)", text, re.IGNORECASE):
        raise ValueError("a web page or XML; open it in a spreadsheet and save it as xlsx")
    limits.check_size(rows=max(text.count("\n"), text.count("\r")) - 1)
    trials = [split_text(text, sign, _HEADER_WITHIN) for sign in possible_delimiters(text)]
    best = max(trials, key=lambda trial: _best_header(trial, fields)[0])
    return _cut_out(split_text(text, best.delimiter), fields, notes)


def _places(headings: list[str], wanted: Field) -> list[int]:
    names = {key(name) for name in (wanted.name, *wanted.aliases)}
    return [at for at, heading in enumerate(headings) if not names.isdisjoint(_spellings(heading))]


@lru_cache(maxsize=4096)  # every field is looked for in each of the first rows
def _spellings(heading: str) -> tuple[str, ...]:
    """A heading's bare name, with its unit and without."""
    return (key(heading), key(units.split_heading(heading)[0])) if heading else ()


def _best_header(sheet: Sheet, fields: Sequence[Field]) -> tuple[tuple[int, ...], int]:
    """The score and position of the likeliest header: most fields, then units, then cells."""

    def score(cells: list[str]) -> tuple[int, ...]:
        found = [(one, places[0]) for one in fields if (places := _places(cells, one))]
        written = [(units.split_heading(cells[at])[1], one.quantity) for one, at in found]
        stated = [units.size(unit, quantity) for unit, quantity in written if quantity]
        return len(found), sum(map(bool, stated)), sum(map(bool, cells)), len(cells)

    scores = [score(cells[:1000]) for _, cells in sheet.rows[:_HEADER_WITHIN]] or [()]
    return max(scores), scores.index(max(scores))


def _absent(headings: list[str], fields: Sequence[Field]) -> list[Field]:
    return [one for one in fields if one.required and not _places(headings, one)]


def _choose_sheet(sheets: list[Sheet], fields: Sequence[Field], notes: list[str]) -> Sheet:
    def lacking(sheet: Sheet) -> int:
        return len(_absent(sheet.rows[_best_header(sheet, fields)[1]][1], fields))

    filled = [sheet for sheet in sheets if sheet.rows]
    fitting = [sheet.name for sheet in filled if not lacking(sheet)]
    if len(fitting) > 1:
        names, cure = ", ".join(map(quoted, fitting)), f"choose one with {option('sheet')}"
        raise ValueError(f"several sheets hold such a table: {names}; {cure}")
    best = min(filled, key=lacking, default=Sheet([]))
    if others := [quoted(sheet.name) for sheet in filled if sheet is not best]:
        cure = f"name another with {option('sheet')}"
        notes.append(f"read the sheet {quoted(best.name)}, and not {', '.join(others)}; {cure}")
    return best


def _missing(headings: list[str], absent: list[Field]) -> str:
    named = [heading for heading in headings if heading][:40]
    message = f"no column {', '.join(quoted(one.name) for one in absent)}"
    message += f"; the header seems to be {', '.join(map(quoted, named))}"
    nearest = get_close_matches(absent[0].name, named, n=1, cutoff=0.75) if len(absent) == 1 else []
    return message + (f". Did you mean {quoted(nearest[0])}?" if nearest else "")


def _cut_out(sheet: Sheet, fields: Sequence[Field], notes: list[str]) -> Table:
    if not sheet.rows:
        raise ValueError("it is empty")
    at = _best_header(sheet, fields)[1]
    above, headings, below = sheet.rows[:at], sheet.rows[at][1], sheet.rows[at + 1 :]
    if absent := _absent(headings, fields):
        # The notes so far are the guesses, of sheet or encoding, that may be to blame.
        raise ValueError("\n".join([_missing(headings, absent), *notes]))
    numeric = [place for one in fields if one.quantity for place in _places(headings, one)]
    required = [_places(headings, one)[0] for one in fields if one.quantity and one.required]
    if stray := [number for number, cells in above if _holds_numbers(cells, required or numeric)]:
        notes.append(f"left out {row_list(stray)}: numbers above the header")
    has_units = bool(below) and _is_unit_row(below[0][1], numeric)
    unit_row = _padded(below[0][1] if has_units else [], len(headings))
    rows = _value_rows(below[has_units:], headings, unit_row, notes)
    padded = [(number, _padded(cells, len(headings))) for number, cells in rows]
    padded = without_summaries(padded, numeric, required, notes) if rows else []
    if not padded:
        raise ValueError("\n".join(["it has a header but no rows of values", *notes]))
    title = " ".join(cell for _, cells in above for cell in cells if cell)
    table = Table(sheet.rows[at][0], headings, unit_row, padded, title, sheet.decimal, notes)
    if sheet.delimiter:
        _check_widths(table, dict(rows), sheet.delimiter)
    return table


def _padded(cells: list[str], width: int) -> list[str]:
    return cells[:width] + [""] * (width - len(cells))


def _holds_numbers(cells: list[str], places: list[int]) -> bool:
    """Whether it has a number in each of the places; or as many, and several, in another order."""
    numerals = enumerate(map(read_numeral, cells))
    found = {at for at, one in numerals if one and (not one.unit or units.is_unit(one.unit))}
    return bool(places) and (found.issuperset(places) or len(found) >= max(len(places), 4))


def _is_unit_row(cells: list[str], places: list[int]) -> bool:
    under = [cells[at] for at in places if at < len(cells)]
    if not any(map(units.spelling, cells)):  # only dashes
        return True
    return not any(map(read_numeral, under)) and any(map(units.is_unit, under))


def _value_rows(
    rows: list[Row], headings: list[str], unit_row: list[str], notes: list[str]
) -> list[Row]:
    """Without comments, ruled lines and repeats of the header, each of which is reported."""
    repeats = [list(map(plain, headings)), list(map(plain, unit_row))]
    limits.check_size(cells=len(rows) * len(headings))
    kept: list[Row] = []
    skipped: dict[str, list[int]] = {}
    for number, cells in rows:
        first, *rest = filter(None, cells)
        if _padded([plain(cell) for cell in cells], len(headings)) in repeats:
            skipped.setdefault("the header again", []).append(number)
        elif re.match(r"#+( |$)", first) and not any(map(read_numeral, rest)) and first.strip("#"):
            skipped.setdefault("a comment", []).append(number)
        elif not rest and re.fullmatch(r"([-=_`*])\1\1+", first):
            skipped.setdefault("a ruled line", []).append(number)
        else:
            kept.append((number, cells))
    notes.extend(f"left out {row_list(numbers)}: {why}" for why, numbers in skipped.items())
    return kept


def _check_widths(table: Table, written: dict[int, list[str]], delimiter: str) -> None:
    """A delimiter too many or too few moves every later value under the wrong heading."""
    width, rows = len(table.headings), [(number, written[number]) for number, _ in table.rows]
    named = max(at for at, heading in enumerate(table.headings) if heading) + 1
    usual = max(width, Counter(len(cells) for _, cells in rows).most_common(1)[0][0])
    cause = f"more cells than the header's {width}"
    if delimiter == ",":
        cause += "; a value with a comma in it needs quotation marks"
    doubtful = []
    for number, cells in rows:
        if any(cells[width:]):
            table.problems.append((number, "", "", cause))
        elif len(cells) not in (width, usual) or any(map(read_numeral, cells[named:])):
            doubtful.append(number)
    if doubtful:
        cure = "check that each value stands under its own"
        table.notes.append(f"{row_list(doubtful)}: not as many cells as there are headings; {cure}")
