"""From a workbook (xlsx, Strict Open XML, xls or ods) or a DataFrame to rows of text."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time
from numbers import Real

import pandas as pd

from rcnb.apps.files import limits
from rcnb.apps.files.cell_formats import CellFormats, OdsFormats, XlsFormats, XlsxFormats
from rcnb.apps.files.cells import Sheet, Stored, Unreadable, key, tidy
from rcnb.apps.files.limits import TooLarge, check_count
from rcnb.apps.files.number_formats import as_shown
from rcnb.user_text import option, quoted

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EMPTY_ALLOWANCE = 5  # calamine holds the whole rectangle that the filled cells span


def is_workbook(content: bytes) -> bool:
    """Whether the content, whatever the file's name, begins as a workbook does."""
    return content.startswith((_ZIP, _COMPOUND))


class RawWorkbook:
    """A workbook's stored values, read on demand by python-calamine. The limits are per sheet."""

    def __init__(
        self, content: bytes, *, most_rows: int = 0, most_cells: int = 0, most_unpacked: int = 0
    ) -> None:
        """A limit that is left at 0 is the usual one."""
        from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._most_rows = most_rows or limits.MOST_ROWS
        self._most_cells = most_cells or limits.MOST_CELLS
        self._last: CalamineSheet | None = None
        with _plain_errors():
            self._formats = _open_formats(content, most_unpacked or limits.MOST_UNPACKED_BYTES)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [one for one in self._book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        self.names = [one.name for one in sheets]
        self.visible = [one.name for one in sheets if one.visible == SheetVisibleEnum.Visible]

    def find(self, wanted: str) -> str:
        """The name of the sheet that the user means, in any case and spacing."""
        alike = [name for name in self.names if key(name) == key(str(wanted))]
        if wanted in self.names or len(alike) == 1:
            return wanted if wanted in self.names else alike[0]
        names = ", ".join(map(quoted, self.names))
        raise ValueError(f"sheet must be one of {names}, not {wanted!r}; see {option('sheet')}")

    def rows(self, name: str, first: int | None = None) -> Sequence[Sequence[object]]:
        """All rows from cell A1 on, or the `first` few. Empty cells and errors are ""."""
        with _plain_errors():
            if self._last is None or self._last.name != name:
                if isinstance(self._formats, XlsxFormats):  # xls is bounded; ods is read already
                    self._check_span(self._formats.rough_span(name))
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
            if isinstance(self._formats, XlsxFormats):
                return self._formats.formatted(name)
            return bool(self._formats.read(name).formats)

    def cell_formats(self, name: str) -> CellFormats:
        """What calamine leaves out: number formats, errors and formulas with no result."""
        with _plain_errors():
            return self._formats.read(name)

    def _check_span(self, cells: int) -> None:
        cure = "split the file, or clear any stray cell far from the table"
        check_count(cells / _EMPTY_ALLOWANCE, self._most_cells, "cells", cure)


def _open_formats(content: bytes, most_unpacked: int) -> XlsFormats | OdsFormats | XlsxFormats:
    if content.startswith(_COMPOUND):
        return XlsFormats(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    size = sum(part.file_size for part in archive.infolist())
    check_count(size / 1e6, most_unpacked / 1e6, "MB once unpacked", "save the sheet on its own")
    return OdsFormats(archive) if "content.xml" in archive.namelist() else XlsxFormats(archive)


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


def workbook_sheets(content: bytes, wanted: str | None) -> list[Sheet]:
    """The `wanted` sheet, or else every visible one."""
    book = RawWorkbook(content)
    names = book.visible if wanted is None else [book.find(wanted)]
    return [read_sheet(book, name) for name in names]


def read_sheet(book: RawWorkbook, name: str) -> Sheet:
    """One sheet, with each number in the unit that its format shows."""
    stored = enumerate(book.rows(name))
    rows = {at: list(map(as_cell, row)) for at, row in stored if row.count("") < len(row)}
    found = book.cell_formats(name)
    for (at, column), code in found.formats.items():
        cells = rows.get(at, [])
        if column < len(cells) and isinstance(cell := cells[column], Stored):
            cells[column] = as_shown(cell, code)
    for (at, column), fault in found.faults.items():
        cells = rows.setdefault(at, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = fault
    return Sheet([(at + 1, rows[at]) for at in sorted(rows) if any(rows[at])], name=name)


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    """A DataFrame as a sheet whose first row of values is row 1; a named index is a column."""
    limits.check_size(len(frame), frame.size)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    lines = [frame.columns, *frame.itertuples(index=False, name=None)]
    rows = [(number, [as_cell(value) for value in line]) for number, line in enumerate(lines)]
    return Sheet([row for row in rows if any(row[1])], decimal=".")


def as_cell(value: object) -> str:
    """A value as the text of a cell, marked if it was held as a number; 38.0 is `38`."""
    if isinstance(value, str):  # a workbook's cell has been through here, and keeps its mark
        return value if isinstance(value, (Stored, Unreadable)) or not value else tidy(value)
    if pd.isna(value) is True:
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return Stored(str(value).removesuffix(".0"))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return tidy(str(value))
