"""Number formats, errors and uncalculated formulas in an OpenDocument spreadsheet."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from rcnb.apps.files import limits
from rcnb.apps.files.cells import Looks, check_count, tidy, uncalculated
from rcnb.apps.files.number_formats import matters

_OFFICE, _TABLE, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_NUMBER_STYLES = [f"{_NUMBER}{kind}-style" for kind in ("number", "percentage", "currency", "text")]
_MOST_COLUMNS = 16_384


class OdsLooks:
    def __init__(self, archive: ZipFile) -> None:
        parts = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
        roots = [fromstring(archive.read(name)) for name in parts]
        self._tables = {one.get(f"{_TABLE}name"): one for one in roots[-1].iter(f"{_TABLE}table")}
        self._codes = _format_codes(roots)
        # calamine unfolds the repeats of every sheet as soon as it opens the file.
        for table in self._tables.values():
            filled = sum(len(rows) * len(columns) for rows, columns, *_ in _filled_cells(table))
            check_count(filled, 10 * limits.MOST_CELLS, "cells")

    def read(self, name: str) -> Looks:
        looks = Looks()
        for rows, columns, cell, styles in _filled_cells(self._tables[name]):
            kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
            fault = ""
            if cell.get(f"{_CALC}value-type") == "error":
                fault = tidy("".join(cell.itertext())) or "#N/A"
            elif formula and not kind and not len(cell):
                fault = uncalculated(formula.removeprefix("of:"))
            for row, (column, style) in product(rows, zip(columns, styles, strict=True)):
                if fault:
                    looks.faults[row, column] = fault
                elif code := self._codes.get(style, "0%" if kind == "percentage" else ""):
                    looks.formats[row, column] = code
        return looks


def _filled_cells(table: Any) -> Iterator[tuple[range, range, Any, list[str]]]:
    """Each cell with the rows and columns that it fills, and its style in each column."""
    default = f"{_TABLE}default-cell-style-name"
    by_column: dict[int, str] = {}
    for columns, column in _spans(table.iter(f"{_TABLE}table-column"), "columns"):
        by_column |= dict.fromkeys(
            range(_MOST_COLUMNS)[columns.start : columns.stop], column.get(default)
        )
    for rows, row in _spans(table.iter(f"{_TABLE}table-row"), "rows"):
        for columns, cell in _spans(iter(row), "columns"):
            if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
                check_count(columns.stop, _MOST_COLUMNS, "columns")
                own = cell.get(f"{_TABLE}style-name") or row.get(default)
                yield rows, columns, cell, [own or by_column.get(at) or "Default" for at in columns]


def _spans(elements: Iterator[Any], what: str) -> Iterator[tuple[range, Any]]:
    start = 0
    for element in elements:
        stop = start + int(element.get(f"{_TABLE}number-{what}-repeated", 1))
        yield range(start, stop), element
        start = stop


def _format_codes(roots: list[Any]) -> dict[str, str]:
    """The formats that matter, in Excel's notation, by the name of the cell style."""
    numbers, cells = (
        {one.get(f"{_STYLE}name"): one for root in roots for tag in tags for one in root.iter(tag)}
        for tags in (_NUMBER_STYLES, [f"{_STYLE}style"])
    )
    codes = {}
    for name, style in cells.items():
        for _ in cells:  # bounds a circle of parents
            parent = cells.get(style.get(f"{_STYLE}parent-style-name"))
            if style.get(f"{_STYLE}data-style-name") or parent is None:
                break
            style = parent
        if (number := numbers.get(style.get(f"{_STYLE}data-style-name"))) is not None:
            sections = [
                f"[{case.get(f'{_STYLE}condition').removeprefix('value()').replace('!=', '<>')}]"
                + _section(numbers[case.get(f"{_STYLE}apply-style-name")])
                for case in number.iterfind(f"{_STYLE}map")
            ]
            codes[name] = ";".join([*sections, _section(number)])
    return {name: code for name, code in codes.items() if matters(code)}


def _section(style: Any) -> str:
    code = ""
    for part in style:
        kind, text = part.tag.removeprefix(_NUMBER), (part.text or "").replace('"', "")
        if kind in ("number", "scientific-number", "fraction"):
            thousands = math.log10(float(part.get(f"{_NUMBER}display-factor", 1))) / 3
            inner = "".join(f'"{one.text}"0' for one in part.iterfind(f"{_NUMBER}embedded-text"))
            # Excel's notation has only powers of 1000, so any other factor shows as added digits.
            is_whole = thousands >= 0 and math.isclose(thousands, round(thousands))
            code += "0" + inner + ("," * round(thousands) if is_whole else '"0"')
        elif kind in ("text", "currency-symbol"):
            code += f'"{text}"'
    return code + "%" * (style.tag == f"{_NUMBER}percentage-style")
