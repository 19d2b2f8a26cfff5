import math
import warnings

import pandas as pd
import pytest
from export_files import DIALECTS, NAMED, UNITS, change, member_ids, tables, write
from hypothesis import given, settings
from hypothesis import strategies as st

from rcnb import export_schedule
from rcnb.apps.files import limits
from rcnb.apps.files.exports.sections import standard_bar

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SECTION = {
    "b": 400,
    "h": 500,
    "cover": 55,
    "bars_b": 3,
    "bars_h": 4,
    "rho": 0.02,
    "fc": 25,
    "fy": 400,
}


@pytest.fixture
def convert(tmp_path):
    def convert(written, code="aci318-19", file="model.csv", **options):
        path = write(tmp_path / file, written)
        return export_schedule(path, code, **NAMED | options).set_index("id")

    return convert


def told(convert, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        convert(*arguments, **options)
    return "\n".join(str(one.message) for one in caught)


def sections(*ids, **changes):
    return pd.DataFrame({"id": ids} | SECTION | changes)


@pytest.fixture(scope="module", params=DIALECTS)
def member(request, tmp_path_factory):
    """The second member, whose forces are those of CASES."""
    path = write(tmp_path_factory.mktemp("export") / "model.xlsx", tables(request.param))
    schedule = export_schedule(path, "aci318-19", **NAMED)
    assert list(schedule.id) == member_ids(request.param)
    assert not schedule.not_assessed.any()
    return schedule.iloc[1]


def test_compression_is_negative_in_an_export_and_cases_add_up(member):
    assert (member.p_dead, member.p_live, member.p_quake) == (1000, 300, -90)


def test_m3_bends_across_the_depth(member):
    assert (member.h, member.m_dead) == (600, -40)
    assert (member.b, member.m_b_dead) == (300, 5)


def test_the_three_direction_count_lies_along_the_width(member):
    assert (member.bars_b, member.bars_h) == (3, 5)
    assert member.steel_area == pytest.approx(12 * math.pi * 100)
    assert (member.fc, member.fy) == (30, 400)


def test_cover_is_clear_to_the_ties(member):
    assert member.cover == pytest.approx(40 + 10 + 20 / 2)


def test_the_ends_are_the_first_and_last_stations_and_keep_their_signs(member):
    assert (member.p_dead_top, member.m_dead_top, member.m_b_dead_top) == (990, 60, -8)
    assert (member.m_live, member.m_live_top) == (12, 18)
    assert (member.length, member.length_b) == (2700, 2700)


def test_the_codes_wind_becomes_the_fifty_year_wind(member, convert):
    assert (member.wind_case, member.p_wind, member.m_wind, member.m_wind_top) == (
        "W",
        -50,
        100,
        -50,
    )
    assert (member.wind2_case, member.m_b_wind2) == ("W-2", 20)
    assert member.m_quake == 150
    assert convert(tables(), "aba").m_wind["First/C1"] == 136


def test_a_spectrum_has_sizes_only(member):
    assert member.spectrum_case.startswith("Spec")
    assert (member.p_spectrum, member.m_spectrum, member.m_b_spectrum_top) == (70, 110, 15)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    st.sampled_from(DIALECTS),
    st.sampled_from(list(UNITS)),
    st.sampled_from([(",", ".", "utf-8"), (";", ",", "cp1252"), ("\t", ".", "utf-16")]),
    st.randoms(),
)
def test_units_text_and_order_change_nothing(tmp_path_factory, dialect, units, form, random):
    folder, written = tmp_path_factory.mktemp("forms"), tables(dialect, units)
    rows = written["forces"][3:]
    written["forces"][3:] = random.sample(rows, len(rows))
    written = dict(random.sample(list(written.items()), len(written)))
    paths = write(folder / "a.txt", written, *form), write(folder / "b.csv", tables(dialect))
    found, clean = (export_schedule(one, "aba", **NAMED).set_index("id") for one in paths)
    pd.testing.assert_frame_equal(found.loc[clean.index], clean)


def test_stations_may_start_above_zero_and_repeat_at_a_joint(convert):
    written = tables()
    rows = written["forces"]
    for row in rows[3:]:
        row[7] += 0.25
    rows.insert(5, [*rows[4][:8], -1, 0, 0, 0, 0, 1, "1-2", 0, None])
    rows.insert(7, [*rows[6][:8], -1, 0, 0, 0, 0, 1, "1-2", 0, None])  # beyond a load at the head
    roof = convert(written, length_factor=0.8).loc["Roof/C1"]
    assert (roof.length, roof.p_dead_top, roof.not_assessed) == (2160, 495, "")


def test_a_larger_moment_between_the_ends_is_reported(convert):
    written = tables()
    written["forces"][4][13] = 400
    assert "across the member: Roof/C1\n" in told(convert, written) + "\n"
    assert "across the member" not in told(convert, tables())


@pytest.mark.parametrize("dialect", DIALECTS)
def test_without_names_the_cases_are_listed_with_the_command(tmp_path, dialect):
    with pytest.raises(ValueError, match=r"rcnb assess .*a\.csv --code aba --dead") as refusal:
        export_schedule(write(tmp_path / "a.csv", tables(dialect)), "aba")
    for line in [
        ": Own, SDL, Live, W, W-2, EX, Auto 1",
        "only: Spec\n",
        "ds: Modal\n",
        "ds: Env\n",
    ]:
        assert line in str(refusal.value)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"live": "Lvie"}, "Did you mean 'Live'"),
        ({"live": "live"}, "Did you mean 'Live'"),
        ({"quake": "Modal"}, "a mode"),
        ({"quake": "Modal 1"}, "a mode"),
        ({"quake": "Env"}, "an envelope"),
        ({"quake": "Env Max"}, "an envelope|Did you mean 'Env'"),
        ({"live": "Spec", "quake": None}, "no signs"),
        ({"live": "Auto"}, "in steps: 'Auto 1', 'Auto 2'"),
        ({"live": "Live,SDL"}, "'SDL' is named twice"),
    ],
)
def test_what_is_no_such_load_is_refused(convert, dialect, names, message):
    with pytest.raises(ValueError, match=message):
        convert(tables(dialect), **names)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_steps_are_alternatives_and_unused_cases_are_listed(convert, dialect):
    row = convert(tables(dialect), wind="Auto").iloc[1]
    assert (row.wind_case, row.m_wind, row.wind2_case, row.m_b_wind2) == (
        "Auto 1",
        100,
        "Auto 2",
        20,
    )
    assert "not used: SDL, W, W-2, Auto 1" in told(
        convert, tables(dialect), dead="Own", wind="Auto 2"
    )


def test_a_combination_as_a_load_is_warned_of(convert):
    assert "'Sum', named under dead, is a combination" in told(convert, tables(), dead="Sum")


def test_half_an_envelope_is_no_spectrum(convert):
    written = tables("etabs2016")
    change(written["forces"], "P", -5.0, lambda row: row[3] == "Spec Max")
    with pytest.raises(ValueError, match="negative forces"):
        convert(written)


def is_roof_live(row):
    return row[0] == "Roof" and row[3] == "Live"


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda rows: change(rows, "Output Case", "x", is_roof_live), "no forces for 'Live'"),
        (lambda rows: rows.pop(5), "'Own' lacks an end station"),
        (lambda rows: change(rows, "M3", "#N/A", is_roof_live), "row 10, column 'M3': '#N/A'"),
        (lambda rows: change(rows, "P", None, is_roof_live), "column 'P': is empty"),
        (lambda rows: change(rows, "Unique Name", "7", is_roof_live), "several members"),
        (lambda rows: rows.extend([*r[:8], 1, *r[9:]] for r in rows[3:6]), "several sets"),
        (lambda rows: rows[3].insert(8, 5) or rows[3].append(1), "more cells than the header"),
    ],
)
def test_bad_forces_cost_only_their_member(convert, spoil, fault):
    written = tables()
    spoil(written["forces"])
    faults = list(convert(written).not_assessed)
    assert fault in faults[0]
    assert faults[1:] == ["", ""]


def test_an_export_pasted_below_another_keeps_its_own_units(convert):
    first, second = tables(), tables(units="kip")["forces"]
    first["forces"] = [row for row in first["forces"] if row[0] != "Roof"]
    first["forces"] += [row for row in second[1:] if row[0] != "First"]
    assert convert(first).p_dead["Roof/C1"] == 500


@pytest.mark.parametrize(
    ("unit", "message"), [(None, "'P'.*states no unit"), ("kp", "'kp' is not")]
)
def test_a_unit_is_never_assumed(convert, unit, message):
    written = tables()
    written["forces"][2][8] = unit
    with pytest.raises(ValueError, match=message):
        convert(written)
    written["forces"][1][8], written["forces"][2][8] = "P (kN)", None
    assert convert(written).p_dead["Roof/C1"] == 500
    written["shapes"][2][3] = None
    assert "states no unit" in convert(written).not_assessed["Roof/C1"]


@pytest.mark.parametrize(
    ("dialect", "table", "heading", "value", "fault"),
    [
        ("etabs18", "bars", "Is Designed?", "Yes", "only to be designed"),
        ("etabs2016", "bars", "Design or Check", "Design", "only to be designed"),
        ("sap", "bars", "ReinfType", "Design", "only to be designed"),
        ("sap", "bars", "ReinfType", None, "does not say"),
        ("etabs18", "bars", "Corner Bar Size", "25", "corner bars differ"),
        ("etabs2016", "bars", "Corner Bar Area", 4.9e-4, "corner bars differ"),
        ("etabs18", "bars", "Reinforcement Configuration", "Circular", "circular in a rectangle"),
        ("etabs18", "bars", "Longitudinal Bar Size", "T22", "'T22' is in no table"),
        ("etabs18", "steel", "Material", "other", "no fy for 'S400'"),
        ("sap", "shapes", "Shape", "Tee", "its shape is 'Tee'"),
        ("sap", "shapes", "Material", "S400", "not in the table of concretes"),
        ("sap", "assignments", "MatProp", "S400", "not in the table of concretes"),
        ("sap", "assignments", "Frame", "9", "no section"),
        ("sap", "concrete", "Fc", 30.0, "fc '0.03' is outside"),
    ],
)
def test_a_section_is_never_invented(convert, dialect, table, heading, value, fault):
    written = tables(dialect)
    change(written[table], heading, value)
    assert fault in convert(written).not_assessed.iloc[0]


def test_a_round_column(convert):
    written = tables("sap")
    change(written["shapes"], "Shape", "Circle")
    for heading, value in {
        "ReinfConfig": "Circular",
        "LatReinf": "Spiral",
        "NumBarsCirc": 9,
    }.items():
        change(written["bars"], heading, value)
    row = convert(written).iloc[0]
    assert (row.diameter, row.bars, row.spiral, row.not_assessed) == (600, 9, "yes", "")
    assert row.steel_area == pytest.approx(900 * math.pi)


def test_bars_named_after_a_standard_need_no_table(convert):
    written = tables()
    del written["sizes"]
    assert convert(written).cover.iloc[0] == 60
    assert "20 as 20 mm" in told(convert, written)
    assert standard_bar("#8") == pytest.approx((25.4, 510), rel=0.001)
    assert standard_bar("25M") == (25.2, 500)


def test_listed_sections_go_by_member_then_label_then_section(convert):
    listed = sections("R", "C1", "Roof/C1", "C9", b=[410, 420, 430, 440])
    assert list(convert(tables(), sections=listed).b) == [430, 420, 410]
    assert "or section: 'C9'" in told(convert, tables(), sections=listed)
    found = convert(tables(), sections=sections("C2", length=5000))
    assert (list(found.b), list(found.length)) == ([300, 300, 400], [2700, 2700, 5000])


def test_doubtful_listed_sections(convert):
    with pytest.raises(ValueError, match="duplicate ids"):
        convert(tables(), sections=sections("C1", "C1"))
    faults = convert(tables(), sections=sections("C1", "C2", cover=[55, 300])).not_assessed
    assert list(faults.str[:32]) == ["", "", "row 2 of the sections: cover '30"]
    two_faces = sections("C1").drop(columns=["bars_b", "bars_h"])
    assert convert(tables(), sections=two_faces).bars_h["Roof/C1"] == 5
    alone = {"forces": tables()["forces"]}
    assert "needs bars_b" in convert(alone, sections=two_faces).not_assessed["Roof/C1"]
    written = tables()
    change(written["assignments"], "Section Property", "C1")
    faults = convert(written, sections=sections("C1")).not_assessed
    assert "both a column label and a section" in faults["First/C2"]


def test_the_models_tables_may_be_a_file_of_their_own(convert, tmp_path):
    written = tables("sap")
    forces = {"forces": written.pop("forces")[1:]}
    assert list(convert(forces, sections=write(tmp_path / "b.xlsx", written)).h) == [600] * 3


def test_beams_and_braces_are_left_out_by_their_joints(convert):
    written = tables("sap")
    assert "even a beam or a brace" in told(convert, written)
    written["frames"] = [["TABLE:  Connectivity - Frame"], ["Frame", "JointI", "JointJ"]]
    written["frames"] += [["1", "b", "c"], ["2", "a", "b"], ["3", "a", "c"]]
    written["joints"] = [["TABLE:  Joint Coordinates"], ["Joint", "XorR", "Y", "Z"]]
    written["joints"] += [["Text", "m", "m", "m"], ["a", 1, 2, 0], ["b", 1, 2, 3], ["c", 5, 2, 3]]
    found = convert(written)
    assert (list(found.index), found.storey["2"], found.line["2"]) == (["2"], "z = 3 m", "1, 2")
    assert "beams or braces: 1, 3" in told(convert, written)


def test_only_one_sheet_of_column_forces_is_read(convert):
    written = tables()
    written["beams"] = tables()["forces"]
    written["beams"][1][1] = "Beam"
    assert len(convert(written, file="a.xlsx")) == 3
    written["again"] = tables()["forces"]
    with pytest.raises(ValueError, match="several sheets hold forces"):
        convert(written, file="a.xlsx")
    assert len(convert(written, file="a.xlsx", sheet="Sheet")) == 3
    with pytest.raises(ValueError, match="no table of column forces"):
        convert({"beams": written["beams"]})


@pytest.mark.parametrize(
    "limit", ["MOST_EXPORT_ROWS", "MOST_EXPORT_BYTES", "MOST_MEMBERS", "MOST_ALTERNATIVES"]
)
def test_limits_are_stated(convert, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(ValueError, match="the limit is"):
        convert(tables())


def test_steps_that_agree_at_one_end_are_still_steps_but_a_copied_row_is_harmless(convert):
    written = tables()
    rows = written["forces"]
    rows += [list(row) for row in rows[3:6]]
    assert convert(written).not_assessed["Roof/C1"] == ""
    rows[-1][13] = 99
    assert "several sets" in convert(written).not_assessed["Roof/C1"]


def test_tables_on_one_padded_sheet_with_remarks_and_strangers(convert):
    written = {"remark": [["Project", "Tower A"]], **tables()}
    written["stranger"] = [["TABLE:  Loads"], ["Story", "P", "P"], ["Roof", 1, 2]]
    rows = [[None] * 3 + row for table in written.values() for row in table]
    assert list(convert({"all": rows}, file="a.xlsx").not_assessed) == [""] * 3
    frame = pd.DataFrame([row + [None] * (20 - len(row)) for row in rows])
    assert list(export_schedule(frame, "aba", **NAMED).fc) == [30] * 3


SAP_TEXT = """File model.s2k was saved on m/d/yy

TABLE:  "PROGRAM CONTROL"
   ProgramName=SAP2000   CurrUnits="Kip, in, F"

TABLE:  "ELEMENT FORCES - FRAMES"
   Frame=7   Station=0   OutputCase="Own weight"   CaseType=LinStatic   P=-100   M2=1E-14 _
        M3=1000
   Frame=7   Station=120   OutputCase="Own weight"   CaseType=LinStatic   P=-90   M2=0   M3=-500
   Frame=7   Station=0   OutputCase=RS   CaseType=LinRespSpec   StepType=Max   P=10   M2=0   M3=100
   Frame=7   Station=120   OutputCase=RS   CaseType=LinRespSpec   StepType=Max   P=10   M2=0   M3=50

TABLE:  "FRAME SECTION ASSIGNMENTS"
   Frame=7   AnalSect=Col   MatProp=Default

TABLE:  "FRAME SECTION PROPERTIES 01 - GENERAL"
   SectionName=Col   Material=4000Psi   Shape=Rectangular   t3=20   t2=16

TABLE:  "FRAME SECTION PROPERTIES 02 - CONCRETE COLUMN"
   SectionName=Col   RebarMatL=Gr60   ReinfConfig=Rectangular   Cover=1.5   NumBars3Dir=3 _
        NumBars2Dir=4   BarSizeL=#8   BarSizeC=#4   ReinfType=Check

TABLE:  "MATERIAL PROPERTIES 03B - CONCRETE DATA"
   Material=4000Psi   Fc=4

TABLE:  "MATERIAL PROPERTIES 03E - REBAR DATA"
   Material=Gr60   Fy=60

END TABLE DATA
"""


@pytest.mark.parametrize("decimal", ".,")
def test_sap2000s_own_text_is_read_in_its_stated_units(tmp_path, decimal):
    path = tmp_path / "model.s2k"
    path.write_text(SAP_TEXT.replace("1.5", f"1{decimal}5"), newline="\r\n")
    found = export_schedule(path, "aci318-19", dead="Own weight", quake="RS").iloc[0]
    by_hand = {"b": 406.4, "h": 508, "cover": 63.5, "fc": 27.579, "fy": 413.69, "length": 3048}
    by_hand |= {"p_dead": 444.82, "m_dead": 112.98, "m_dead_top": -56.492, "m_spectrum": 11.298}
    assert dict(found[list(by_hand)]) == pytest.approx(by_hand, rel=1e-4)
    assert (found.m_b_dead, found.not_assessed) == (0, "")
    path.write_text(SAP_TEXT.replace("CurrUnits", "Other"))
    with pytest.raises(ValueError, match="Program Control"):
        export_schedule(path, "aci318-19", dead="Own weight")
