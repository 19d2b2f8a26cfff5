import io
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcnb.apps.files import limits
from rcnb.apps.files.lab_results import filter_rows
from rcnb.apps.files.table import Field, find_table
from rcnb.apps.files.values import read_values, refuse_problems
from rcnb.apps.files.writing import check_destination, write_table

FIELDS = [Field("id"), Field("fc", "stress", 5, 200), Field("p", "force")]
CLEAN = "id,fc,p\nC1,25.5,1200\nC2,30,-40.25\n"
ROWS = [["C1", 25.5, 1200], ["C2", 30, -40.25]]


@pytest.fixture
def read(tmp_path):
    def read(content, fields=FIELDS, decimal=None, where=(), **options):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        table = filter_rows(find_table(path, fields, **options), where)
        frame = read_values(table, fields, decimal)
        refuse_problems(table)
        read.notes = "\n".join(table.notes)
        return frame.to_numpy().tolist()

    return read


def workbook(*sheets, formats=None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def rewritten(content, *changes):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            for before, after in changes:
                xml = xml.replace(before, after)
            new.writestr(name, xml)
    return buffer.getvalue()


SAME_TABLE = {
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]},
    "tabs": CLEAN.replace(",", "\t"),
    "dashes for units": CLEAN.replace("p\n", "p\n,-,-\n"),
    "code fence": f"```\n{CLEAN}```",
    "old line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": "sep=;\nid;fc;p\r\nC1;25,5;1.200\r\nC2;30;-40,25",
    "quoted commas": 'id,fc,p\nC1,"25,5",1200\nC2,30,"-40,25"',
    "thousands": 'id,fc,p\nC1,25.5,"1,200"\nC2,3E+1,(40.25)',
    "spaced thousands": "id;fc;p\nC1;25,5;1\u202f200\nC2;30;−40,25",
    "persian": "id,fc,p\nC1,۲۵٫۵,۱٬۲۰۰\nC2,٣٠,\u200f۴۰/۲۵-",
    "slash": "id\tfc\tp\nC1\t25/5\t1,200\nC2\t30\t-40/25",
    "untidy": "Site 4, block B\n\n ID , Fc ,P,\n-,(MPa),[kN],\n,,,\n C1 , 25.5\xa0,1200,\n"
    "\nC2,30,-40.25,",
    "other order": "p,note,id,fc\n1200,a;b;c;d,C1,25.5 MPa\n-40.25,,C2,30",
    "workbook": workbook([["notes"]], [["Title"], [], ["id", "fc", "p"], *ROWS]),
}


@pytest.mark.parametrize("name", SAME_TABLE)
def test_every_way_of_saving_gives_the_same_table(read, name):
    assert read(SAME_TABLE[name]) == ROWS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("ستون 1", "cp1256"), ("Stütze Größe", "cp1252"), ("Pilar Nº1", "cp1252")],
)
def test_code_pages_are_told_apart_and_the_guess_is_reported(read, name, encoding):
    assert read(CLEAN.replace("C1", name).encode(encoding))[0][0] == name
    assert encoding[2:] in read.notes
    assert read(CLEAN.replace("C1", "Ось").encode("cp1251"), encoding="cp1251")[0][0] == "Ось"


@pytest.mark.parametrize(
    ("quantity", "text", "expected"),
    [
        ("stress", "x (kgf/cm²)\n250", 24.516625),
        ("stress", "x_kg_cm2\n250", 24.516625),
        ("stress", "x\nکیلوگرم بر سانتی\u200cمتر مربع\n۲۵۰", 24.516625),
        ("stress", "X, psi\n4000", 27.579029),
        ("stress", "x;\n25,5;", 25.5),
        ("stress", 'id,x\n"a, b\nlevel 2",25', 25),
        ("stress", "x,unit\n4,ksi", 27.579029),
        ("stress", "x (28 days)\n25,5", 25.5),
        ("length", "x [cm]\n40", 400),
        ("length", "x in m\n0.4", 400),
        ("length", "x\n16 in", 406.4),
        ("area", "x\ncm^2\n32", 3200),
        ("force", "x (tonf)\n100", 980.665),
        ("moment", "x (t.m)\n10", 98.0665),
        ("moment", "x (ft-kip)\n100", 135.581795),
        ("ratio", "x%\n2", 0.02),
        ("ratio", "x (%)\n2 %", 0.02),
        ("ratio", "x\n٪۲٫۵", 0.025),
    ],
)
def test_stated_units_are_converted(read, quantity, text, expected):
    assert read(text, [Field("x", quantity)]) == [[pytest.approx(expected)]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id;fc;p\nC1;25;1.234", "row 2, column 'p': '1.234' is ambiguous"),
        ('id,fc,p\nC1,25,"1,234"', "ambiguous"),
        ("id;fc;p\nC1;25,5;1.234\nC2;25.5;1", "ambiguous"),
        ("id,fc,p\nC1,25,1/2\nC2,25,1.5", "a fraction"),
        ("id,fc,p\nC1,25,1402/05/03", "is a date"),
        ("id,fc,p\nC1,25,1.2.3.4.5", "row 2"),
        ("id,fc,p\nC1,25,nan", "not a number"),
        ("id,fc,p\nC1,25,1e999", "outside"),
        ("id,fc (bar),p\nC1,25,1", "'bar' is not a known unit of stress"),
        ("id,fc,p\n,MPa,kN/m\nC1,25,1", "'kN/m' is not a known unit of force"),
        ("id,fc,p\n,bar,\nC1,25,1", "'bar' is not a number or a known unit"),
        ("id,fc,p\nC1,25 cm,1", "'cm' is not a known unit of stress"),
        ("id,fc (psi),p\n,MPa,kN\nC1,25,1", "disagree"),
        ("id,fc,p\nC1,4000,1", "another unit"),
        ("id,fc,p\nC1,25,5,1200", "row 2: more cells"),
        ("id,fc,p\nC1,25", "row 2, column 'p': is empty"),
        ("id,fc,p,FC (psi)\nC1,25,1,2", "duplicate"),
        ("id,fcc,p\nC1,25,1", "Did you mean 'fcc'"),
        ('id,fc,p,note\nC1,25,1,"6 bars\nC2,25,1,\n', "quotation mark"),
        ("id,fc,p\n", "no rows"),
        ("\n \n", "empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "xls"),
        (workbook([["id", "fc", "p"], ["C1", 25, "=2*600"]]), "no saved result"),
        (workbook([["id", "fc", "p"], ["C1", 25, datetime(2024, 5, 12)]]), "is a date"),
        (workbook([["id", "fc", "p"], ["C1", 25, True]]), "not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_doubt_is_refused_with_its_cause(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_the_decimal_sign_can_be_given(read):
    assert read("id;fc;p\nC1;25;1.234", decimal=".")[0][2] == 1.234
    assert read("id;fc;p\nC1;25;1.234", decimal=",")[0][2] == 1234
    assert read("id,fc,p\nC1,25,1.234")[0][2] == 1.234


def test_all_bad_cells_are_reported_at_once(read):
    with pytest.raises(ValueError, match=r"(?s)3 problems.*row 4, column 'fc'.*row 6.*row 6"):
        read("title\n\nid,fc,p\nC1,x,1\n\n,25,?")
    with pytest.raises(ValueError, match="rows 2-101, column 'fc'"):
        read("id,fc,p\n" + "C1,4000,1\n" * 100)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CLEAN + "Total,55.5,1159.75", "row 4: a summary"),
        (CLEAN + "جمع کل,,1159.75", "row 4: a summary"),
        (CLEAN + "Min,25.5,-40.25\nOverall average:,27.75,580", "row 4: a summary"),
        (CLEAN + "id,fc,p", "row 4: the header again"),
        ("C0,25,1\n" + CLEAN, "row 1: numbers above"),
        ("Loads in tonf\n" + CLEAN, "title mentions tonf"),
        (CLEAN.replace("1200", "1.2 MN"), "row 3, though other cells"),
    ],
)
def test_nothing_is_passed_over_silently(read, content, note):
    assert read(content) == ROWS
    assert note in read.notes


def test_workbook_formats_carry_units(read):
    rows = [["rho (%)", "b"], [0.02, 1.234], [2, 40], [2, 400]]
    formats = {"A2": "0.0%", "A3": '0.0"%"', "B3": '0 "cm"'}
    fields = [Field("rho", "ratio"), Field("b", "length")]
    expected = [[0.02, 1.234], [0.02, 400], [0.02, 400]]
    assert read(workbook(rows, formats=formats), fields) == expected


def test_a_formula_gives_its_saved_result_but_not_a_stand_in_zero(read):
    content = workbook([["id", "fc", "p"], ["=1+1", 25, "=2*600"]])

    def with_result(value):
        empty = [b"600</f><v />", b"600</f><v/>", b"600</f><v></v>"]
        return rewritten(content, *((one, b"600</f><v>%d</v>" % value) for one in empty))

    assert read(with_result(1200)) == [["=1+1", 25, 1200]]
    with pytest.raises(ValueError, match="no saved result"):
        read(with_result(0))


def test_one_of_several_sheets_must_be_chosen(read):
    content = workbook([["id", "fc", "p"], ROWS[0]], [["id", "fc", "p"], ROWS[1]])
    with pytest.raises(ValueError, match="'S0', 'S1'"):
        read(content)
    assert read(content, sheet="s1") == ROWS[1:]


def test_size_limits(read, monkeypatch):
    with pytest.raises(ValueError, match="20 MB"):
        read(b"1" * 20_000_001)
    with pytest.raises(ValueError, match="200,000 rows"):
        read("id,fc,p\n" + "C,25,1\n" * 200_001)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 5000)
    with pytest.raises(ValueError, match="unpacked"):
        read(SAME_TABLE["workbook"])


def test_filters(read):
    text = "id,fc,p,Grade\nC1,25.5,1200,45.00\nC2,30,-40.25,۴۵\nC3,bad,1,55"
    assert read(text, where=["grade = 45"]) == ROWS
    assert read(text, where=["Grade<50", "id!=c1"]) == ROWS[1:]
    assert read(text.replace("55", "n/a"), where=["Grade=45"]) == ROWS
    assert "row 4: no number" in read.notes
    with pytest.raises(ValueError, match="no row meets"):
        read(text, where=["Grade=40"])


@given(
    st.lists(st.integers(-(10**8), 10**8), min_size=1, max_size=5),
    st.sampled_from([",.", ".,", " ,", "'.", "٬٫", ",/"]),
    st.sampled_from(["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"]),
)
def test_any_convention_gives_the_number_back(hundredths, signs, digits):
    convention = str.maketrans(",.0123456789", signs + digits)
    frame = pd.DataFrame({"p": [f"{one / 100:,.2f}".translate(convention) for one in hundredths]})
    values = read_values(find_table(frame, FIELDS[2:]), FIELDS[2:])
    assert list(values.p) == [one / 100 for one in hundredths]


@given(st.text("0123456789.,/٫٬' -+e%()=\"۵²m", min_size=1, max_size=9).filter(str.strip))
def test_any_cell_is_a_number_or_a_reported_problem(cell):
    table = find_table(pd.DataFrame({"id": "C", "fc": 25, "p": [cell]}), FIELDS)
    assert read_values(table, FIELDS).p.isna().item() == bool(table.problems)


def test_text_is_written_as_text(tmp_path):
    frame = pd.DataFrame({"id": ["=1+1", "@A", "ستون"], "beta": [-1.5, 2, float("inf")]})
    write_table(frame, tmp_path / "out.csv")
    saved = pd.read_csv(tmp_path / "out.csv")
    assert list(saved.id) == ["'=1+1", "'@A", "ستون"]
    assert list(saved.beta) == list(frame.beta)
    write_table(frame, tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet["B2"].value) == ("=1+1", "s", -1.5)
    with pytest.raises(ValueError, match="overwrite the input"):
        check_destination("out", tmp_path / "out.csv", (".csv",), tmp_path / "out.csv")
