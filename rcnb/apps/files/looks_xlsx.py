"""Number formats, errors and uncalculated formulas in xlsx and Strict Open XML.

The two differ in their namespaces, so elements are matched by their local names.
"""

import posixpath
import re
from functools import cached_property
from typing import Any
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse

from rcnb.apps.files.cells import Looks, tidy, uncalculated
from rcnb.apps.files.number_formats import matters

_BUILT_IN = {"9": "0%", "10": "0.00%", "67": "0%", "68": "0.00%"}
_FILLED_BEYOND_Z = re.compile(rb'c r="([A-Z]{2,3})\d+"[^>/]*>')


class XlsxLooks:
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
        self._styles = [path for kind, path in links.values() if kind == "styles"]
        self._awaits_calculation = any(
            one.get("fullCalcOnLoad") in ("1", "true") for one in book.iterfind("{*}calcPr")
        )

    def rough_span(self, name: str) -> int:
        """About the cells that a sheet spans, without parsing it; a narrow one counts as A to Z."""
        xml = self._part(self._sheets[name])
        width = max(map(_column, map(bytes.decode, set(_FILLED_BEYOND_Z.findall(xml)))), default=25)
        last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"))
        last_row = re.match(rb' r="[A-Z]*(\d+)', xml[xml.rfind(b' r="', 0, last_value) :])
        return width * int(last_row[1]) if last_row else 0

    def formatted(self, name: str) -> bool:
        if not self._formats:
            return False
        used = f""" s=["']({"|".join(self._formats)})["']""".encode()
        return "0" in self._formats or bool(re.search(used, self._part(self._sheets[name])))

    def read(self, name: str) -> Looks:
        looks, row = Looks(), -1
        with self._archive.open(self._paths[self._sheets[name].lower()]) as file:
            for _, element in iterparse(file):
                if element.tag.rpartition("}")[2] != "row":
                    continue
                row, column = int(element.get("r", row + 2)) - 1, -1
                for cell in element.iterfind("{*}c"):
                    column = _column(cell.get("r")) if cell.get("r") else column + 1
                    if code := self._formats.get(cell.get("s", "0")):
                        looks.formats[row, column] = code
                    if fault := self._fault(cell):
                        looks.faults[row, column] = fault
                element.clear()
        return looks

    def _fault(self, cell: Any) -> str:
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

    @cached_property
    def _formats(self) -> dict[str, str]:
        """The formats that matter, by the number of their style."""
        if not self._styles or self._styles[0].lower() not in self._paths:
            return {}
        styles = fromstring(self._part(self._styles[0]))
        codes = _BUILT_IN | {
            one.get("numFmtId"): one.get("formatCode", "")
            for one in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        used = (codes.get(one.get("numFmtId"), "") for one in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(at): code for at, code in enumerate(used) if matters(code)}

    def _part(self, path: str) -> bytes:
        return self._archive.read(self._paths[path.lower()])

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that the one at `path` refers to."""
        folder, name = posixpath.split(path)
        return {
            link.get("Id"): (
                link.get("Type").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/"),
            )
            for link in fromstring(self._part(posixpath.join(folder, "_rels", f"{name}.rels")))
        }


def _column(reference: str) -> int:
    """0 for A7, and 27 for AB7."""
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = 26 * number + ord(letter) - 64
    return number - 1
