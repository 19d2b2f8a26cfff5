"""The values in a workbook (xlsx, Strict Open XML, xls or ods), as python-calamine reads them."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rcnb.apps.files import limits
from rcnb.apps.files.cells import Looks, TooLarge, check_count, key
from rcnb.apps.files.looks_ods import OdsLooks
from rcnb.apps.files.looks_xls import XlsLooks
from rcnb.apps.files.looks_xlsx import XlsxLooks
from rcnb.user_text import option, quoted

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EMPTY_ALLOWANCE = 5  # calamine holds the whole rectangle that the filled cells span


def is_workbook(content: bytes) -> bool:
    """Whether the content, whatever the file's name, begins as a workbook does."""
    return content.startswith((_ZIP, _COMPOUND))


class RawWorkbook:
    """A workbook whose sheets are read on demand. The limits on rows and cells are per sheet."""

    def __init__(
        self,
        content: bytes,
        *,
        most_rows: int | None = None,
        most_cells: int | None = None,
        most_unpacked: int | None = None,
    ) -> None:
        import python_calamine as calamine

        self._most_rows = most_rows or limits.MOST_ROWS
        self._most_cells = most_cells or limits.MOST_CELLS
        self._last: Any = None
        with _plain_errors():
            self._looks = _open_looks(content, most_unpacked or limits.MOST_UNPACKED_BYTES)
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            one for one in self._book.sheets_metadata if one.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        self.names = [one.name for one in sheets]
        self.visible = [
            one.name for one in sheets if one.visible == calamine.SheetVisibleEnum.Visible
        ]

    def find(self, wanted: str) -> str:
        """The name of the sheet that the user means, in any case and spacing."""
        alike = [name for name in self.names if key(name) == key(str(wanted))]
        if wanted in self.names or len(alike) == 1:
            return wanted if wanted in self.names else alike[0]
        names = ", ".join(map(quoted, self.names))
        raise ValueError(f"sheet must be one of {names}, not {wanted!r}; see {option('sheet')}")

    def rows(self, name: str, first: int | None = None) -> list[list[Any]]:
        """All rows from cell A1 on, or the `first` few. Empty cells and errors are ""."""
        with _plain_errors():
            if self._last is None or self._last.name != name:
                if isinstance(self._looks, XlsxLooks):  # xls is bounded, and ods is read already
                    self._check_span(self._looks.rough_span(name))
                self._last = self._book.get_sheet_by_name(name)
            if self._last.end is None:
                return []
            height, width = (last + 1 for last in self._last.end)
            self._check_span(min(height, first or height) * width)
            rows = self._last.to_python(skip_empty_area=False, nrows=first)
        if len(rows) > self._most_rows:
            filled = sum(row.count("") < width for row in rows)
            check_count(filled - 1, self._most_rows, "rows")
        if len(rows) * width > self._most_cells:
            check_count(sum(width - row.count("") for row in rows), self._most_cells, "cells")
        return rows

    def formatted(self, name: str) -> bool:
        """Whether a number format on the sheet may show a unit, a per cent or a scale."""
        with _plain_errors():
            if isinstance(self._looks, XlsxLooks):
                return self._looks.formatted(name)
            return bool(self._looks.read(name).formats)

    def looks(self, name: str) -> Looks:
        """What calamine leaves out: number formats, errors and formulas with no result."""
        with _plain_errors():
            return self._looks.read(name)

    def _check_span(self, cells: int) -> None:
        if cells > _EMPTY_ALLOWANCE * self._most_cells:
            raise TooLarge(
                f"too large: the limit is {self._most_cells:,} cells; "
                "split the file, or clear any stray cell far from the table"
            )


def _open_looks(content: bytes, most_unpacked: int) -> XlsLooks | OdsLooks | XlsxLooks:
    if content.startswith(_COMPOUND):
        return XlsLooks(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > most_unpacked:
        raise TooLarge(
            f"too large: the limit is {most_unpacked / 1e6:g} MB once unpacked; "
            "save the one sheet on its own"
        )
    return OdsLooks(archive) if "content.xml" in archive.namelist() else XlsxLooks(archive)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (TooLarge, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # any layer may fail, and Rust's panic is no Exception
        raise ValueError(
            "damaged, locked by a password, or not an xlsx, xls or ods workbook; "
            "save it again as plain xlsx"
        ) from error
