"""No record is taken for a summary, and no row is left out without a word."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rcnb
from rcnb.apps.files.lab_results import read_lab_results
from rcnb.apps.files.schedule import read_schedule
from rcnb.apps.files.table import Field

HEADER = "id,b,h,cover,rho,fc,fy,p_dead,m_dead,p_live,m_live\n"
SOUND = "C1,400,400,60,0.02,25,400,900,50,300,20\n"
OTHER = "C3,500,400,50,0.01,35,420,700,30,100,10\n"
WEAK = ",400,400,60,0.02,25,400,1900,50,700,20\n"
NAMES = ["C2 (avg load)", "C2 قاب متوسط", "Total", "Mean", "MAX", "sum", "متوسط", "SD", "# 2"]


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "a.csv").write_text(text, encoding)
        return tmp_path / "a.csv"

    return write


def test_a_column_with_avg_in_its_name_is_assessed(file):
    results = rcnb.assess(file(HEADER + SOUND + NAMES[0] + WEAK), "aba")
    assert results.utilisation[1] == pytest.approx(1.387, abs=0.001)
    assert results.beta[1] == pytest.approx(1.61, abs=0.03)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "rows", [f"{SOUND}{{}}{WEAK}", f"{{}}{WEAK}{SOUND}", f"{{}}{WEAK}", f"A{WEAK}B{WEAK}{{}}{WEAK}"]
)
def test_a_row_with_a_section_and_loads_is_a_column(file, name, rows):
    assert name in list(read_schedule(file(HEADER + rows.format(name)))[0].id)


def test_such_a_column_with_a_bad_cell_is_refused_and_not_dropped(file):
    with pytest.raises(ValueError, match="row 3, column 'fc': is empty"):
        read_schedule(file(HEADER + SOUND + NAMES[0] + WEAK.replace(",25,", ",,")))


@pytest.mark.parametrize(
    "row",
    [
        "Total,,,,,,,1600,,400,",
        "Total of block B,,,,,,,9999,,999,",
        "Total (2 columns),900,800,110,0.03,60,820,1600,80,400,30",
        "Average,450,400,55,0.015,30,410,800,40,200,15",
        "Max,500,400,60,0.02,35,420,900,50,300,20",
        "جمع کل,,,,,,,1600,80,400,30",
    ],
)
def test_a_true_summary_is_left_out_with_a_word(file, row):
    schedule, notes = read_schedule(file(HEADER + SOUND + OTHER + row))
    assert list(schedule.id) == ["C1", "C3"]
    assert "left out row 4: a summary" in notes[0]


def test_a_total_may_count_a_column_with_such_a_name(file):
    total = "Total,800,800,120,0.04,50,800,2800,100,1000,40"
    schedule, _ = read_schedule(file(HEADER + NAMES[0] + WEAK + SOUND + total))
    assert list(schedule.id) == [NAMES[0], "C1"]


@pytest.mark.parametrize(
    ("rows", "results"),
    [
        ("A,,24|B,,30|Block C (avg of 3),,21", [24, 30, 21]),
        ("A,May 1,24|Total Station Road,May 2,33|B,May 3,30", [24, 33, 30]),
        ("Ann,May 1,24|Bob,May 2,30|Max,May 3,22", [24, 30, 22]),
        ("خوب,,30|متوسط,,24|متوسط,,21", [30, 24, 21]),
        ("A,,24|B,,30|Batch 1 mean,,27|C,,20|D,,22|Batch 2 mean,,21", [24, 30, 20, 22]),
        ("A,May 1,24|B,May 2,30|Average at 28 days,,99", [24, 30]),
        ("A,,24|B,,30|Mean,,26|SD,,4.2|Count,,2", [24, 30]),
        ("Mittelwert aller Proben,,27|A,,24|B,,30", [24, 30]),
    ],
)
def test_results_are_told_from_their_averages(file, rows, results):
    log = file("place,day,fc\n" + rows.replace("|", "\n"))
    found = read_lab_results(log, Field("fc", "stress", may_be_empty=True))
    assert list(found.values) == results
    assert found.notes


@given(st.lists(st.tuples(st.sampled_from([*NAMES, "C1"]), st.integers(1, 4)), min_size=1))
def test_every_row_is_read_or_named(rows):
    log = pd.DataFrame(rows, columns=["place", "fc"])
    try:
        found = read_lab_results(log, Field("fc", "stress"))
    except ValueError as error:
        assert "left out" in str(error)
    else:
        assert (len(found.values) < len(log)) == any("left out" in one for one in found.notes)


def test_a_block_above_a_fuller_header_is_named_in_any_order_of_columns(file):
    backwards = "".join(
        ",".join(line.split()[0].split(",")[::-1]) + "\n" for line in (HEADER, SOUND)
    )
    _, notes = read_schedule(file(backwards + HEADER.replace("\n", ",remark\n") + OTHER))
    assert "left out row 2: numbers above the header" in notes


@pytest.mark.parametrize("row", ['",C2{}', 'L1,"C2{}', '"L1,C2{}'])
def test_two_stray_quotation_marks_do_not_make_one_row_of_two(file, row):
    with pytest.raises(ValueError, match="quotation mark"):
        read_schedule(file("storey," + HEADER + 2 * row.format(WEAK)))


@pytest.mark.parametrize(
    "text",
    [
        HEADER + ",毫米,毫米,毫米,,兆帕,兆帕,kN,kN-m,kN,kN-m\n" + SOUND,
        HEADER.replace("cover", "cover (毫米)") + SOUND,
        HEADER + SOUND.replace(",60,", ",60 毫米,"),
        HEADER.replace("rho", "ρ") + SOUND,
        HEADER.replace(",b,", ",宽,") + SOUND,
        HEADER.replace("id", "编号") + SOUND,
    ],
)
def test_whatever_a_guessed_encoding_garbles_the_refusal_names_the_option_once(file, text):
    with pytest.raises(ValueError) as refusal:
        read_schedule(file(text, "gbk"))
    assert str(refusal.value).count("--encoding") == 1


def test_a_known_encoding_is_not_blamed(file):
    log, result = file("等级,fc\n甲,25\n乙,30\n", "gbk"), Field("fc", "stress")
    with pytest.raises(ValueError, match="--encoding"):
        read_lab_results(log, result, ["column 1=甲"])
    assert list(read_lab_results(log, result, ["等级=甲"], encoding="gbk").values) == [25]
    with pytest.raises(ValueError, match=r"no row meets[^\n]*$"):
        read_lab_results(log, result, ["等级=丙"], encoding="gbk")
