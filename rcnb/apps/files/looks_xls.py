"""Number formats and errors in the binary workbooks of Excel 97 to 2003."""

import io
from functools import cached_property
from typing import Any

from rcnb.apps.files.cells import Looks
from rcnb.apps.files.number_formats import matters


class XlsLooks:
    def __init__(self, content: bytes) -> None:
        self._content = content

    def read(self, name: str) -> Looks:
        import xlrd

        book, looks = self._book, Looks()
        codes = {number: one.format_str or "" for number, one in book.format_map.items()}
        styles = [codes.get(style.format_key, "") for style in book.xf_list]
        sheet = book.sheet_by_name(name)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    looks.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and matters(styles[cell.xf_index]):
                    looks.formats[row, column] = styles[cell.xf_index]
        return looks

    @cached_property
    def _book(self) -> Any:
        import xlrd

        return xlrd.open_workbook(
            file_contents=self._content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
