"""The headings of a schedule that describe a column: its section, materials and lengths."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from rcnb.apps.files.cells import key, read_numeral
from rcnb.apps.files.table import Field, Table
from rcnb.concrete.columns import FC_RANGE, FY_RANGE, MOST_STEEL
from rcnb.user_text import option, quoted

NEEDS_BARS = "needs bars_b and bars_h, which place the steel across b"
TO_BE_DESIGNED = "its bars were only to be designed"
_RHO_RANGE = (0.001, MOST_STEEL)
_ROUNDING_OF_RHO = 0.05
_LEAST_SIZE = 100  # mm; a length below it was surely written in metres
_YES = ("yes", "y", "true", "1", "spiral", "بله")
_NO = ("", "no", "n", "false", "0", "tied", "ties", "خیر")


def optional(
    name: str, quantity: str = "", low: float = 0, high: float = 0, *aliases: str
) -> Field:
    """A column that may be absent, and whose cells may be empty."""
    return Field(name, quantity, low, high, aliases, required=False, may_be_empty=True)


_ROUND = [
    optional("diameter", "length", _LEAST_SIZE, 10_000),
    optional("bars", "ratio", 4, 200),
    optional("spiral"),
]
SECTION_FIELDS = [
    Field("id", aliases=("شناسه", "نام ستون")),
    optional("b", "length", _LEAST_SIZE, 10_000, "عرض"),
    optional("h", "length", _LEAST_SIZE, 10_000, "عمق"),
    Field("cover", "length", 15, 1000, ("پوشش", "کاور")),
    Field("fc", "stress", *FC_RANGE, ("مقاومت بتن",)),
    Field("fy", "stress", *FY_RANGE, ("تنش تسلیم",)),
    optional("rho", "ratio", *_RHO_RANGE, "ρ", "نسبت فولاد"),
    optional("steel_area", "area", 10, 1e7, "سطح فولاد", "مساحت فولاد"),
    optional("bars_b", "ratio", 2, 50),
    optional("bars_h", "ratio", 2, 50),
    *_ROUND,
    optional("length", "length", 0, 50_000, "length_h"),
    optional("length_b", "length", 0, 50_000),
]
_BY_NAME = {one.name: one for one in SECTION_FIELDS}


def cells(table: Table, wanted: Field | str) -> pd.Series:
    """A field's cells as written, under its heading as their name; all empty if it is absent."""
    wanted = _BY_NAME[wanted] if isinstance(wanted, str) else wanted
    if (at := table.place(replace(wanted, required=False))) is None:
        return pd.Series("", [number for number, _ in table.rows], object, wanted.name)
    return table.column(at).rename(table.headings[at])


def blame(table: Table, rows: pd.Series, wanted: Field | str, cause: str) -> None:
    """Add a problem for the field's cell in each of `rows`."""
    if rows.any():
        found = cells(table, wanted)[rows]
        table.problems.extend((row, found.name, cell, cause) for row, cell in found.items())


def note_unused(table: Table, fields: list[Field]) -> list[int]:
    """Tell of the columns that no field reads, and give their places."""
    used = {table.place(one) for one in fields}
    unused = [at for at, name in enumerate(table.headings) if name and at not in used]
    if unused:
        names = ", ".join(quoted(table.headings[at]) for at in unused)
        table.notes.append(f"columns that were not used: {names}")
    return unused


def unguarded(text: pd.Series) -> pd.Series:
    """Without the apostrophe that keeps `-1/C4` from being a formula in a saved CSV file."""
    return text.map(lambda cell: re.sub(r"^'(?=[-=+@])", "", cell))


def section_fields(table: Table, needs_sizes: bool = True) -> list[Field]:
    """The fields to read. Beside rectangles alone, `diameter` and `bars` may describe the bars."""
    _clear_zeros(table)
    if needs_sizes and table.place(_BY_NAME["diameter"]) is None:
        for name in ("b", "h"):
            table.require(_BY_NAME[name])
    numerals = filter(None, map(read_numeral, cells(table, "diameter")))
    wide = any(max(one.readings.values()) >= _LEAST_SIZE for one in numerals)
    if wide or not cells(table, "b").ne("").all():
        return SECTION_FIELDS
    filled = [one for one in _ROUND if not cells(table, one).map(key).isin(_NO).all()]
    return [one for one in SECTION_FIELDS if one not in filled]


def _clear_zeros(table: Table) -> None:
    """Where shapes are mixed, a zero is as natural as an empty cell under the other's headings."""
    for name in ("diameter", "bars", "bars_b", "bars_h"):
        if (at := table.place(_BY_NAME[name])) is not None:
            for _, row in table.rows:
                if re.fullmatch(r"0([.,]0*)?", row[at]):
                    row[at] = ""


def checked_sections(
    table: Table, values: pd.DataFrame, highest_fc: float, needs_steel: bool = True
) -> pd.DataFrame:
    """Every section heading but `steel_area`, with 0 for a count or length that a row lacks.

    A round column has its diameter as `b` and `h` too. What is wrong joins `table.problems`.
    """
    found = values.reindex(columns=list(_BY_NAME))
    found["id"] = unguarded(found.id)
    given = pd.DataFrame({name: cells(table, name) != "" for name in _BY_NAME})
    given &= given.columns.isin(values.columns)
    is_round = given.diameter
    for name in ("b", "h"):
        blame(table, ~given[name] & ~is_round, name, "is empty")
        apart = given[name] & is_round & (found[name] != found.diameter)
        blame(table, apart, name, "cannot go with a diameter; leave one of them empty")
        found[name] = found[name].mask(is_round, found.diameter)
    blame(table, found.cover >= found.h / 2, "cover", "must be less than half of h")
    _check_bars(table, found, given)
    found["spiral"] = _spiral(table, is_round) if "spiral" in values else False
    if needs_steel:
        cure = f"or find the least that meets the code with {option('steel', 'required')}"
        if not (present := [name for name in ("rho", "steel_area") if name in values]):
            raise ValueError(f"no column 'rho' or 'steel_area'; give one of the two, {cure}")
        blame(table, ~given.rho & ~given.steel_area, present[0], f"is empty; give it, {cure}")
    found["rho"] = _steel_ratio(table, found, is_round)
    blame(table, found.fc > highest_fc, "fc", f"is above this code's limit of {highest_fc:g} MPa")
    for name in ("length", "length_b"):
        cause = f"is under {_LEAST_SIZE} mm; if it is in metres, say so in the header: {name} (m)"
        blame(table, found[name].between(0, _LEAST_SIZE, "neither"), name, cause)
    blame(table, (found.length_b > 0) & ~given.bars_b & ~is_round, "length_b", NEEDS_BARS)
    lacking = ["bars_b", "bars_h", "bars", "diameter", "length", "length_b"]
    found[lacking] = found[lacking].fillna(0.0)
    return found.drop(columns="steel_area")


def _check_bars(table: Table, found: pd.DataFrame, given: pd.DataFrame) -> None:
    is_round = given.diameter
    for name in ("bars", "bars_b", "bars_h"):
        blame(table, found[name] % 1 > 0, name, "is not a whole number")
    blame(table, is_round & ~given.bars, "bars", "is empty; a round column needs it")
    cause = "is for round columns; a rectangle takes bars_b and bars_h"
    blame(table, ~is_round & given.bars, "bars", cause)
    for name, other in [("bars_b", "bars_h"), ("bars_h", "bars_b")]:
        blame(table, is_round & given[name], name, "is for rectangles; a round column takes bars")
        blame(table, ~is_round & ~given[name] & given[other], name, f"is empty beside {other}")
    narrow = given.bars_b & (found.cover >= found.b / 2) & (found.b < found.h)
    blame(table, narrow, "cover", "must be less than half of b")


def _spiral(table: Table, is_round: pd.Series) -> pd.Series:
    words = cells(table, "spiral").map(key)
    blame(table, ~words.isin(_YES + _NO), "spiral", "is neither yes nor no")
    blame(table, words.isin(_YES) & ~is_round, "spiral", "is for round columns only")
    return words.isin(_YES)


def _steel_ratio(table: Table, found: pd.DataFrame, is_round: pd.Series) -> pd.Series:
    from_area = found.steel_area / (found.b * found.h * np.where(is_round, np.pi / 4, 1))
    low, high = _RHO_RANGE
    outside = (from_area < low) | (from_area > high)
    blame(table, outside, "steel_area", f"is outside {low:.1%} to {high:.0%} of the section")
    apart = np.abs(from_area / found.rho - 1) > _ROUNDING_OF_RHO
    blame(table, apart & ~outside, "steel_area", "disagrees with rho; leave one of them empty")
    return from_area.fillna(found.rho)
