"""Each kind of workbook is written by a library that rcnb does not read it with."""

import io
from datetime import date

import openpyxl
import pandas as pd
import pytest
import xlwt
from odf import number, opendocument, style, table, text
from test_files import rewritten, workbook

from rcnb.apps.files.delimited import stream_rows
from rcnb.apps.files.table import Field, find_table
from rcnb.apps.files.values import read_values, refuse_problems
from rcnb.apps.files.workbook import RawWorkbook

STRICT = [
    (b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"),
    (b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"),
]


def xlsx(heading, value, code="General"):
    return workbook([[], [None, "id", heading], [None, "C1", value]], formats={"C3": code})


def strict(*cell):
    return rewritten(xlsx(*cell), *STRICT)


def xls(heading, value, code="General"):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S0")
    for row, column, cell in [(1, 1, "id"), (1, 2, heading), (2, 1, "C1")]:
        sheet.write(row, column, cell)
    if value == "#DIV/0!":
        sheet.row(2).set_cell_error(2, value)
    else:
        sheet.write(2, 2, value, xlwt.easyxf(num_format_str=code))
    book.save(buffer)
    return buffer.getvalue()


def ods(heading, value, unit="", factor=1, kind="float", on_column=False):
    """The format is in a parent style, and in a part for positive values as LibreOffice has it."""
    book, buffer = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    make = number.PercentageStyle if kind == "percentage" else number.NumberStyle
    positive, whole = make(name="N1P0"), number.NumberStyle(name="N1")
    positive.addElement(number.Number(displayfactor=factor))
    positive.addElement(number.Text(text=unit))
    whole.addElement(number.Number())
    whole.addElement(style.Map(condition="value()>=0", applystylename="N1P0"))
    parent = style.Style(name="shown", family="table-cell", datastylename="N1")
    child = style.Style(name="ce1", family="table-cell", parentstylename="shown")
    for one in (positive, whole, parent, child):
        book.styles.addElement(one)
    sheet = table.Table(name="S0")
    sheet.addElement(table.TableColumn(numbercolumnsrepeated=3))
    sheet.addElement(table.TableColumn(**{"defaultcellstylename": "ce1"} if on_column else {}))
    sheet.addElement(gap := table.TableRow(numberrowsrepeated=2))
    gap.addElement(table.TableCell())
    for line in [["id", heading], ["C1", value]]:
        sheet.addElement(row := table.TableRow())
        row.addElement(table.TableCell(numbercolumnsrepeated=2))
        for one in line:
            own = {} if on_column else {"stylename": "ce1"}
            typed = {"valuetype": kind, "value": one, **own}
            row.addElement(
                cell := table.TableCell(
                    **{"valuetype": "string"} if isinstance(one, str) else typed
                )
            )
            cell.addElement(text.P(text=str(one)))
    book.spreadsheet.addElement(sheet)
    book.write(buffer)
    return buffer.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, quantity="force"):
        (tmp_path / "book").write_bytes(content)
        fields = [Field("id"), Field("p dead", quantity, may_be_empty=True)]
        found = find_table(tmp_path / "book", fields)
        values = read_values(found, fields)
        refuse_problems(found)
        read.notes = found.notes
        return values["p dead"].item()

    return read


@pytest.mark.parametrize("write", [xlsx, strict, xls])
@pytest.mark.parametrize(
    ("value", "code", "expected"),
    [
        (900.5, "#,##0", 900.5),
        (900.5, "0.00E+00", 900.5),
        (-900, '_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', -900),
        (900_000, '#,##0, "kN"', 900),
        (900_400, "0.0,,\\ \\M\\N", 900.4),
        (-900_000, '0,"kN";[Red]-0,"kN"', -900),
        (900_000, '[>=1000000]0.0,," MN";[>=1000]0," kN";0" N"', 900),
        (900, '[>=1000000]0.0,," MN";[>=1000]0," kN";0" N"', 0.9),
        (900, "0 [$N-409]", 0.9),
        (900, 'General" N"', 0.9),
        (900, '"P = "0" N"', 0.9),
        (900_000, "#,##0,", None),
        (900_000, '0.0,"k"', None),
        (9005, '0"."0', None),
        (9, '0"00"', None),
    ],
)
def test_a_format_gives_what_it_shows_or_is_named(read, write, value, code, expected):
    content = write("p_x000D_\ndead", value, code)
    if expected is None:
        with pytest.raises(ValueError, match="row 3") as refusal:
            read(content)
        assert code in str(refusal.value)
    else:
        assert (read(content), read.notes) == (expected, [])


@pytest.mark.parametrize("write", [xlsx, strict, xls])
def test_per_cents_errors_dates_and_strange_labels(read, write):
    assert read(write("p dead (%)", 0.02, "0.00%"), "ratio") == 0.02
    with pytest.raises(ValueError, match="'#DIV/0!' is not a number"):
        read(write("p dead", "#DIV/0!"))
    with pytest.raises(ValueError, match="is a date"):
        read(write("p dead", date(2024, 5, 12), "yyyy-mm-dd"))
    read(write("p dead", 5, '0 "klf"'))
    assert "'klf'" in read.notes[0]


@pytest.mark.parametrize("on_column", [False, True])
def test_open_document_formats(read, on_column):
    assert read(ods("p dead", 900.5, on_column=on_column)) == 900.5
    assert read(ods("p dead", 900, " N", on_column=on_column)) == 0.9
    assert read(ods("p dead", 900_000, " kN", 1000, on_column=on_column)) == 900
    assert read(ods("p dead (%)", 0.02, "%", 1, "percentage", on_column), "ratio") == 0.02
    for factor in (1000, 10):
        with pytest.raises(ValueError, match=r"row 4.*format"):
            read(ods("p dead", 900_000, "", factor, on_column=on_column))


def test_raw_rows_keep_their_place_and_the_callers_limits():
    book = RawWorkbook(xlsx("p", 900_000, '0,"kN"'))
    assert book.rows("S0") == [["", "", ""], ["", "id", "p"], ["", "C1", 900_000]]
    assert book.formatted("S0")
    assert not RawWorkbook(xlsx("p", 1, "0.00")).formatted("S0")
    with pytest.raises(ValueError, match="limit is 2 rows"):
        RawWorkbook(workbook([[1]] * 4), most_rows=2).rows("S0")
    assert list(stream_rows('a,b\r\n\r\n1,"2,5"', ",")) == [
        (1, ["a", "b"]),
        (2, []),
        (3, ["1", "2,5"]),
    ]


def test_a_stray_far_cell_is_refused_before_it_fills_the_memory():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD3000"] = 1, 2
    book.save(buffer)
    with pytest.raises(ValueError, match="stray cell"):
        RawWorkbook(buffer.getvalue()).rows("Sheet")


def test_a_per_cent_with_no_style_in_an_open_document(read):
    buffer = io.BytesIO()
    pd.DataFrame({"id": ["C1"], "p dead (%)": [0.02]}).to_excel(buffer, engine="odf", index=False)
    content = rewritten(buffer.getvalue(), (b'value-type="float"', b'value-type="percentage"'))
    assert read(content, "ratio") == 0.02
