"""What python-calamine leaves out of a workbook: number formats, errors and bare formulas.

There is a reader for each of xlsx, xls and ods.
"""

import io
import math
import posixpath
import re
from collections.abc import Iterator
from functools import reduce
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse

from rcnb.apps.files import limits
from rcnb.apps.files.cells import Unreadable, tidy
from rcnb.apps.files.number_formats import matters

_PER_CENT_FORMATS = {"9": "0%", "10": "0.00%", "67": "0%", "68": "0.00%"}  # built into xlsx
_FILLED_BEYOND_Z = re.compile(rb'c r="([A-Z]{2,3})\d+"[^>/]*>')
_OFFICE, _TABLE, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_NUMBER_STYLES = [f"{_NUMBER}{kind}-style" for kind in ("number", "percentage", "currency", "text")]
_NAME, _DATA_STYLE = f"{_STYLE}name", f"{_STYLE}data-style-name"
_MOST_COLUMNS = 16_384


class CellFormats(NamedTuple):
    """By (row, column) from 0: number `formats` that matter, and `faults` in place of values."""

    formats: dict[tuple[int, int], str]
    faults: dict[tuple[int, int], str]


def uncalculated(formula: str) -> Unreadable:
    """A formula that was saved without its result."""
    cause = "is a formula with no saved result; open the workbook in a spreadsheet and save it"
    return Unreadable(tidy(formula), cause)


class XlsxFormats:
    """xlsx and Strict Open XML, whose namespaces differ; so elements go by their local names."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._paths = {path.replace("\\", "/").lower(): path for path in archive.namelist()}
        main = next(path for kind, path in self._links("").values() if kind == "officeDocument")
        book, links = fromstring(self._part(main)), self._links(main)
        self._sheets = {
            sheet.get("name"): links[link][1]
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for name, link in sheet.items()
            if name.endswith("}id") and link in links
        }
        styles = next((path for kind, path in links.values() if kind == "styles"), "")
        self._formats = _xlsx_codes(self._part(styles)) if styles.lower() in self._paths else {}
        settings = [one.get("fullCalcOnLoad") for one in book.iterfind("{*}calcPr")]
        self._awaits_calculation = "1" in settings or "true" in settings

    def rough_span(self, name: str) -> int:
        """About the cells that a sheet spans, without parsing it; a narrow one counts as A to Z."""
        xml = self._part(self._sheets[name])
        width = max(map(_column, map(bytes.decode, set(_FILLED_BEYOND_Z.findall(xml)))), default=25)
        last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"))
        last_row = re.match(rb' r="[A-Z]*(\d+)', xml[xml.rfind(b' r="', 0, last_value) :])
        return width * int(last_row[1]) if last_row else 0

    def formatted(self, name: str) -> bool:
        """Whether a format that matters is used on the sheet, without parsing it."""
        used = f""" s=["']({"|".join(self._formats)})["']""".encode()
        is_used = self._formats and re.search(used, self._part(self._sheets[name]))
        return "0" in self._formats or bool(is_used)

    def read(self, name: str) -> CellFormats:
        found, row = CellFormats({}, {}), -1
        with self._archive.open(self._paths[self._sheets[name].lower()]) as file:
            for _, element in iterparse(file):
                if element.tag.rpartition("}")[2] != "row":
                    continue
                row, column = int(element.get("r", row + 2)) - 1, -1
                for cell in element.iterfind("{*}c"):
                    column = _column(cell.get("r")) if cell.get("r") else column + 1
                    if code := self._formats.get(cell.get("s", "0")):
                        found.formats[row, column] = code
                    if fault := self._fault(cell):
                        found.faults[row, column] = fault
                element.clear()
        return found

    def _fault(self, cell: Element) -> str:
        if cell.get("t") == "e":
            return tidy(cell.findtext("{*}v") or "#N/A")
        if not len(cell) or cell[0].tag.rpartition("}")[2] != "f":
            return ""
        # Programs that cannot calculate store no result, or a zero in its place.
        result = cell.findtext("{*}v")
        missing = not result and cell.get("t") not in ("str", "inlineStr")
        if missing or (self._awaits_calculation and result in ("0", "0.0")):
            return uncalculated(f"={cell[0].text or ''}")
        return ""

    def _part(self, path: str) -> bytes:
        return self._archive.read(self._paths[path.lower()])

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that the one at `path` refers to."""
        folder, name = posixpath.split(path)
        links = {}
        for link in fromstring(self._part(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/")
            links[link.get("Id")] = link.get("Type").rpartition("/")[2], target
        return links


def _xlsx_codes(xml: bytes) -> dict[str, str]:
    """The formats that matter, by the number of their style."""
    styles, codes = fromstring(xml), dict(_PER_CENT_FORMATS)
    for one in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[one.get("numFmtId")] = one.get("formatCode", "")
    used = (codes.get(one.get("numFmtId"), "") for one in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(at): code for at, code in enumerate(used) if matters(code)}


def _column(reference: str) -> int:
    """0 for A7, and 27 for AB7."""
    letters = reference.rstrip("0123456789").upper()
    return reduce(lambda number, letter: 26 * number + ord(letter) - 64, letters, 0) - 1


class XlsFormats:
    """The binary workbooks of Excel 97 to 2003."""

    def __init__(self, content: bytes) -> None:
        import xlrd

        options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
        self._book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options)

    def read(self, name: str) -> CellFormats:
        import xlrd

        codes = {number: one.format_str or "" for number, one in self._book.format_map.items()}
        styles = [codes.get(style.format_key, "") for style in self._book.xf_list]
        found = CellFormats({}, {})
        for row, cells in enumerate(self._book.sheet_by_name(name)):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    found.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and matters(styles[cell.xf_index]):
                    found.formats[row, column] = styles[cell.xf_index]
        return found


class OdsFormats:
    """An OpenDocument spreadsheet."""

    def __init__(self, archive: ZipFile) -> None:
        parts = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
        roots = [fromstring(archive.read(name)) for name in parts]
        self._tables = {one.get(f"{_TABLE}name"): one for one in roots[-1].iter(f"{_TABLE}table")}
        self._codes = _ods_codes(roots)
        # calamine unfolds the repeats of every sheet as soon as it opens the file.
        for table in self._tables.values():
            filled = sum(len(rows) * len(columns) for rows, columns, *_ in _filled_cells(table))
            limits.check_count(filled, 10 * limits.MOST_CELLS, "cells")

    def read(self, name: str) -> CellFormats:
        found = CellFormats({}, {})
        for rows, columns, cell, styles in _filled_cells(self._tables[name]):
            kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
            fault = ""
            if cell.get(f"{_CALC}value-type") == "error":
                fault = tidy("".join(cell.itertext())) or "#N/A"
            elif formula and not kind and not len(cell):
                fault = uncalculated(formula.removeprefix("of:"))
            for row, (column, style) in product(rows, zip(columns, styles, strict=True)):
                if fault:
                    found.faults[row, column] = fault
                elif code := self._codes.get(style, "0%" if kind == "percentage" else ""):
                    found.formats[row, column] = code
        return found


def _filled_cells(table: Element) -> Iterator[tuple[range, range, Element, list[str]]]:
    """Each cell with the rows and columns that it fills, and its style in each column."""
    default = f"{_TABLE}default-cell-style-name"
    by_column: dict[int, str] = {}
    for columns, column in _spans(table.iter(f"{_TABLE}table-column"), "columns"):
        within = range(columns.start, min(columns.stop, _MOST_COLUMNS))
        by_column |= dict.fromkeys(within, column.get(default, ""))
    for rows, row in _spans(table.iter(f"{_TABLE}table-row"), "rows"):
        for columns, cell in _spans(iter(row), "columns"):
            if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
                limits.check_count(columns.stop, _MOST_COLUMNS, "columns")
                own = cell.get(f"{_TABLE}style-name") or row.get(default)
                yield rows, columns, cell, [own or by_column.get(at) or "Default" for at in columns]


def _spans(elements: Iterator[Element], what: str) -> Iterator[tuple[range, Element]]:
    """Each element with the rows or columns that it stands for, since one may be repeated."""
    start = 0
    for element in elements:
        stop = start + int(element.get(f"{_TABLE}number-{what}-repeated", 1))
        yield range(start, stop), element
        start = stop


def _ods_codes(roots: list[Element]) -> dict[str, str]:
    """The formats that matter, in Excel's notation, by the name of the cell style."""
    numbers, cells = (
        {one.get(_NAME, ""): one for root in roots for tag in tags for one in root.iter(tag)}
        for tags in (_NUMBER_STYLES, [f"{_STYLE}style"])
    )
    codes = {}
    for name, style in cells.items():
        for _ in cells:  # bounds a circle of parents
            parent = cells.get(style.get(f"{_STYLE}parent-style-name", ""))
            if style.get(_DATA_STYLE, "") or parent is None:
                break
            style = parent
        if (number := numbers.get(style.get(_DATA_STYLE, ""))) is not None:
            sections = []
            for case in number.iterfind(f"{_STYLE}map"):
                condition = case.attrib[f"{_STYLE}condition"].removeprefix("value()")
                section = _ods_section(numbers[case.attrib[f"{_STYLE}apply-style-name"]])
                sections.append(f"[{condition.replace('!=', '<>')}]{section}")
            codes[name] = ";".join([*sections, _ods_section(number)])
    return {name: code for name, code in codes.items() if matters(code)}


def _ods_section(style: Element) -> str:
    """One number style in Excel's notation."""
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
