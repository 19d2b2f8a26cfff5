"""Saving a table for a spreadsheet, which must never take a user's text for a formula."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd

from rcnb.atomic import write_file

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


def write_table(frame: pd.DataFrame, path: Path, *, sheet: str = "results") -> None:
    """Save a table for a spreadsheet, whole or not at all.

    Parameters
    ----------
    frame : DataFrame
        Its index is left out, and its text stays text.
    path : Path
        Ends in .csv, .tsv or .xlsx, which sets the format.
    sheet : str
        The name of a workbook's one sheet.
    """
    check_destination("out", path, TABLE_SUFFIXES)
    suffix = path.suffix.lower()
    save(path, _workbook(frame, sheet) if suffix == ".xlsx" else delimited(frame, suffix))


def check_destination(name: str, path: Path, suffixes: tuple[str, ...], *sources: Path) -> None:
    """Refuse, before any long work, a path of the wrong kind or one that holds the input."""
    if path.suffix.lower() not in suffixes or path.is_dir():
        raise ValueError(f"{name} must be a file ending in {', '.join(suffixes)}, not '{path}'")
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise ValueError(f"{name} would overwrite the input '{path}'; choose another name")


def save(path: Path, content: bytes) -> None:
    """Write a file that a user named, with a plain message if that cannot be done."""
    try:
        write_file(path, content)
    except OSError as error:
        raise ValueError(f"{path} cannot be written: {error.strerror}") from None


def as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """A table with an apostrophe before any text that a spreadsheet would calculate.

    Parameters
    ----------
    frame : DataFrame
        A table that may hold a user's own text, such as the id ``=1+1``.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> import pandas as pd
    >>> from rcnb.apps.assessment import as_text
    >>> list(as_text(pd.DataFrame({"id": ["C1", "-1/C4"]})).id)
    ['C1', "'-1/C4"]
    """

    def guard(value: object) -> object:
        risky = isinstance(value, str) and value.lstrip().startswith(tuple("=+-@＝＋－＠"))
        return f"'{value}" if risky else value

    return frame.map(guard)


def delimited(frame: pd.DataFrame, suffix: str = ".csv") -> bytes:
    """The content of the .csv or .tsv file that `write_table` saves."""
    # A spreadsheet that splits at semicolons would find a formula in an unquoted `a;=1+1`.
    splittable = frame.map(lambda value: isinstance(value, str) and ";" in value).any(axis=None)
    text = as_text(frame).to_csv(
        index=False,
        sep="\t" if suffix == ".tsv" else ",",
        lineterminator="\n",
        quoting=csv.QUOTE_NONNUMERIC if splittable else csv.QUOTE_MINIMAL,
    )
    # Excel needs the mark to see UTF-8; other programs prefer a file without it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _workbook(frame: pd.DataFrame, name: str) -> bytes:
    import openpyxl  # slow to load, and most files are CSV

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "B2"

    def cell(value: object) -> object:
        if pd.isna(value) or value == "":
            return None
        if isinstance(value, float | int | np.number | np.bool_) and np.isfinite(value):
            return value
        text = openpyxl.cell.WriteOnlyCell(sheet, str(value))
        text.data_type, text.quotePrefix = "s", True
        return text

    for line in [frame.columns, *frame.itertuples(index=False, name=None)]:
        sheet.append([cell(value) for value in line])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
