"""Exports as they come in practice: combinations, no units, and bars left to be designed.

The files in exports/ are made up, each with one trouble of a kind that real files have.
"""

import math
import re
import shlex
import warnings
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from export_files import DIALECTS, NAMED, change, tables, write
from hypothesis import given, settings
from hypothesis import strategies as st

import rcnb
from rcnb.apps.commands.cli import main
from rcnb.resources import DATA

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FILES = Path(__file__).with_name("exports")
USUAL = {"dead": "G", "live": "Q", "sections": FILES / "sections.csv"}
REVERSED = {"dead": "-1*G", "live": "-1*Q"}
UNDONE = {"dead": "0.7143*1.4G", "live": "0.625*1.2G+1.6Q,-0.5357*1.4G"}


def convert(source, code="aci318-19", **options):
    """The schedule by id, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        schedule = rcnb.export_schedule(source, code, **options)
    return schedule.set_index("id"), [str(one.message) for one in caught]


@pytest.fixture
def model(tmp_path):
    def model(written, *rows, **options):
        sections = pd.DataFrame(rows) if rows else None
        path = write(tmp_path / "model.csv", written)
        return convert(path, sections=sections, **NAMED | options)[0]

    return model


@pytest.mark.parametrize(
    ("file", "options", "utilisation", "beta"),
    [
        ("double_height.csv", {"sections": FILES / "double_height_sections.csv"}, 3.510, 2.54),
        ("combinations_only.csv", UNDONE, 0.937, 3.62),
        ("reduced_spectrum.csv", {"quake": "ExDesign"}, 0.968, None),
        ("reduced_spectrum.csv", {"quake": "0.2*SpecX"}, 0.968, None),
        ("numbered_spectrum.csv", {"quake": "Spec 1"}, 0.968, None),
        ("no_units.csv", {"units": "tonf,m"}, 1.081, 3.01),
        ("compression_positive.csv", REVERSED, 1.068, None),
    ],
)
def test_each_small_file_gives_its_right_answer(file, options, utilisation, beta):
    results = rcnb.assess(FILES / file, "aci318-19", **USUAL | options)
    assert list(results.utilisation.round(3).unique()) == [utilisation]
    assert beta is None or (results.beta - beta).abs().max() < 0.04


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        ("all_tables.xlsx", "", "static cases: G, Q"),
        ("reduced_spectrum.csv", "", "--quake only: SpecX, ExDesign\n"),
        ("combinations_only.csv", "", r"csv: the file seems to hold only factored combinations"),
        ("combinations_only.csv", "--dead G", r"csv: the file seems to hold only factored"),
        ("no_units.csv", "", "--units FORCE,LENGTH --sections FILE\n"),
        ("to_be_designed.csv", "", "--sections FILE --steel required\n"),
        ("to_be_designed.csv", "--dead G", r"'S35x45' needs steel_area, fy \("),
        ("own_headings.csv", "", "(?s)lacks P, M2, M3.*P is negative in compression"),
        ("model.e2k", "", "an ETABS model.*export 'Element Forces - Columns'"),
        ("sap_printed.txt", "", "a printed report.*Export the same tables"),
        ("sap_printed.txt", "--dead G", "a printed report"),
    ],
)
def test_each_refusal_says_what_to_do(file, options, message, capsys):
    assert main(["assess", str(FILES / file), "--code", "aba", *options.split()]) == 1
    assert re.search(message, capsys.readouterr().err)


def test_lightweight_concrete_and_a_nonlinear_case_are_taken_with_a_warning():
    static, told = convert(FILES / "lightweight.s2k", dead="DEAD")
    assert any("stiffness is overstated: C28" in one for one in told)
    nonlinear, told = convert(FILES / "lightweight.s2k", dead="NL")
    assert "is nonlinear" in "".join(told)
    pd.testing.assert_frame_equal(nonlinear, static)


# Factors and sums


def plain(**cases):
    """A plain table in which each case has this P at both ends."""
    rows = [["K1", name, x, -p, 0, 0] for name, p in cases.items() for x in (0, 3)]
    return pd.DataFrame(
        rows, columns=["Member", "Case", "Station (m)", "P (kN)", "M2 (kNm)", "M3 (kNm)"]
    )


AWKWARD = {
    "A": 1,
    "B": 10,
    "A+B": 100,
    "A-B": 200,
    "2*A": 300,
    "A, B": 400,
    "-B": 500,
    "(U)-1": 600,
}


@pytest.mark.parametrize(
    ("text", "total"),
    [
        *AWKWARD.items(),
        ("B+A", 11),
        ("A,B", 11),
        ("A + B", 11),
        (" 3 * B - .5*A ", 29.5),
        ("B/4, A*2", 4.5),
        ("B+-3*A", 7),
        ("0.5*A+B", 50),
        ("0.5*(A)+B", 10.5),
        ("0.5*(A+B)+2*A", 350),
        ("A, B,A-B,-B", 1100),
        ("2e-1*(U)-1", 120),
    ],
)
def test_sums_are_read_and_an_exact_name_wins(text, total):
    assert convert(plain(**AWKWARD), dead=text)[0].p_dead.item() == total


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.dictionaries(st.sampled_from(list(AWKWARD)), st.integers(-9, 9).filter(bool), min_size=1))
def test_any_sum_in_brackets_is_linear(factors):
    text = "".join(f"{factor:+}*({name})" for name, factor in factors.items())
    found = convert(plain(**AWKWARD, G=1), dead="G", live=text)[0].p_live.item()
    assert found == sum(factor * AWKWARD[name] for name, factor in factors.items())


def test_a_factor_with_two_readings_says_which_was_taken():
    assert "acts on the whole case 'A+B'" in convert(plain(**AWKWARD), dead="0.5*A+B")[1][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.2*Dad", "Did you mean 'Dead'"),
        ("0,2*Dead", "no load case '0'"),
        ("Dead+", "no load case"),
        ("Dead/0", "the factor on 'Dead'"),
        ("1e999*Dead", "the factor on 'Dead'"),
        ("Dead+Dead", "named twice"),
    ],
)
def test_a_bad_sum_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        convert(plain(Dead=100), dead=text)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_alternatives_are_sums_and_nothing_cancels_in_a_spectrum(model, dialect):
    row = model(tables(dialect), wind="0.5*Auto", quake="EX+0.5*W,EX-0.5*W,0.2*Spec-0.1*EX").iloc[1]
    assert (row.wind2_case, row.m_b_wind2) == ("0.5*Auto 2", 10)
    assert (row.quake2_case, row.m_quake, row.m_quake2) == ("EX-0.5*W", 218, 82)
    assert (row.p_spectrum, row.m_spectrum_top) == (14 + 9, 19 + 12)


@pytest.mark.parametrize(("sign", "outcome"), [(-1, "spectrum"), (1, "quake"), (-0.9, None)])
def test_a_combinations_max_and_min_say_what_it_is(model, sign, outcome):
    written = tables()
    rows = [row for row in written["forces"] if row[3:4] == ["Env"]]
    for most, least in zip(*([row for row in rows if row[5] == one] for one in ("Max", "Min"))):  # noqa: B905
        least[8:14] = [sign * value for value in most[8:14]]
    if outcome:
        assert model(written, quake="Env").iloc[1][f"m_{outcome}"] == 110
    else:
        with pytest.raises(ValueError, match="an envelope"):
            model(written, quake="Env")


@pytest.mark.parametrize("names", [("1.4G", "1.2G+1.6Q"), ("UDCon1", "UDCon2"), ("COMB1", "D+L")])
def test_combinations_are_the_first_warning_until_they_are_undone(names):
    forces = plain(**dict(zip(names, [700, 920], strict=True)))
    options = {"sections": pd.DataFrame([{"id": "K1", "remark": "x"}])}
    told = convert(forces, dead=names[0], live=names[1], **options)[1]
    assert "only factored combinations" in told[0]
    live = f"{names[1]}/1.6-0.535714*{names[0]}"
    row, told = convert(forces, dead=f"{names[0]}/1.4", live=live)
    assert list(row.iloc[0][["p_dead", "p_live"]]) == pytest.approx([500, 200], abs=0.01)
    assert "combination" not in "".join(told)


def test_plain_cases_are_not_taken_for_combinations():
    names = ["CM", "CV", "Live 2.5kPa", "EX+", "W-2", "LC1", "Cladding", "Elsewhere"]
    assert not convert(plain(**dict.fromkeys(names, 1)), dead=names[:4], live=names[4:])[1]


def test_a_total_below_a_plain_table_is_no_member():
    forces = plain(G=100)
    forces.loc[2] = ["Total", None, 3, -200, 0, 0]
    assert list(convert(forces, dead="G")[0].index) == ["K1"]


# Units


def without_units(written, *names):
    return written | {name: written[name][:2] + written[name][3:] for name in names or written}


@pytest.mark.parametrize(
    ("system", "units"),
    [
        ("kN", "KN, m, C"),
        ("tonf", "cm,t"),
        ("kgf", "Kgf-m"),
        ("kip", ("kips", "ft")),
        ("N", "N mm"),
    ],
)
def test_units_serve_every_table_that_states_none(model, system, units):
    written = tables("etabs2016", system)
    clean = model(written)
    pd.testing.assert_frame_equal(model(without_units(written), units=units), clean)
    pd.testing.assert_frame_equal(model(without_units(written, "shapes"), units=units), clean)


def test_the_files_own_units_win_and_a_disagreement_is_told():
    forces = plain(G=100).assign(**{"M3 (kNm)": 2}).rename(columns={"M3 (kNm)": "M3"})
    row, told = convert(forces, dead="G", live="0.5*G", units="tonf,m")
    assert list(row.iloc[0][["p_dead", "m_dead"]]) == [100, 2 * 9.80665]
    assert "own units (kN, kNm), which were kept" in told[0]
    assert convert(forces, dead="G", units="kN,m,kN-cm")[0].m_dead.item() == 0.02


def test_one_message_asks_for_all_units_and_suggests_none():
    with pytest.raises(ValueError, match=r"'Loc', 'P', 'M3', 'M2'.*--units") as refusal:
        convert(FILES / "no_units.csv", **USUAL)
    assert not re.search(r"\b(kN|N|mm|m|tonf|kip)\b", str(refusal.value).partition("csv")[2])


@pytest.mark.parametrize("units", ["kN", "m,mm", "kN,m,mm", "kN,furlong", "", 5])
def test_bad_units_are_refused(units):
    with pytest.raises(ValueError, match="units must be one force"):
        convert(FILES / "no_units.csv", **USUAL, units=units)


# Sections


def test_what_the_export_gives_is_kept_and_the_rest_is_merged():
    row = convert(FILES / "to_be_designed.csv", dead="G")[0].iloc[0]
    known = ["b", "h", "cover", "bars_b", "bars_h", "fc"]
    assert list(row[known]) == pytest.approx([350, 450, 60, 3, 4, 30], abs=0.01)
    merged = convert(FILES / "to_be_designed.csv", dead="G", sections=FILES / "only_bars.csv")[0]
    assert list(merged.iloc[0][[*known, "steel_area", "fy"]]) == [*row[known], 3142, 500]
    assert merged.not_assessed.item() == ""


def test_each_value_comes_from_the_narrowest_row_that_gives_it(model):
    rows = [{"id": "R", "fc": 20, "fy": 300}, {"id": "C1", "fc": 25, "rho": 0.03, "length": 4000}]
    found = model(tables(), *rows, {"id": "Roof/C1", "steel_area": 2000}, {"id": "C2", "bars_h": 3})
    assert (list(found.fc), list(found.fy)) == ([25, 25, 20], [300] * 3)
    assert (list(found.length), list(found.rho.fillna(0))) == ([4000, 4000, 2700], [0, 0.03, 0])
    assert list(found.steel_area.fillna(0)) == pytest.approx([2000, 0, 8 * math.pi * 100])
    assert not found.not_assessed.any()


def round_model(purpose="Check"):
    written = tables("sap")
    change(written["shapes"], "Shape", "Circle")
    bars = {"ReinfConfig": "Circular", "LatReinf": "Spiral", "NumBarsCirc": 9, "ReinfType": purpose}
    for heading, value in bars.items():
        change(written["bars"], heading, value)
    return written


def test_shapes_do_not_mix_and_a_whole_row_stands_alone(model):
    whole = {"id": "3", "diameter": 700, "bars": 8, "cover": 50, "rho": 0.02, "fc": 25, "fy": 400}
    found = model(round_model(), {"id": "1", "bars": 12}, {"id": "2", "spiral": "no"}, whole)
    assert (list(found.bars), list(found.spiral.fillna(""))) == ([12, 9, 8], ["yes", "", ""])
    assert not found.not_assessed.any()
    found = model(tables(), {"id": "C2", "diameter": 500, "bars": 8, "rho": 0.02}).iloc[2]
    assert (found.not_assessed, found.fc, math.isnan(found.b)) == ("", 30, True)
    assert "needs bars" in model(tables(), {"id": "C2", "diameter": 500}).not_assessed.iloc[2]


# Required steel


def axial(*dead, **changes):
    row = dict(b=400, h=400, cover=60, bars_b=3, bars_h=3, fc=25, fy=400, m_dead=0, m_live=0)
    return pd.DataFrame([row | {"id": str(p), "p_dead": p, "p_live": 0} | changes for p in dead])


def test_required_steel_is_the_least_that_meets_the_code():
    """Under ACI, 1.4 D = 0.52 (0.85 fc (Ag − As) + fy As), between 1 % and 8 %."""
    with pytest.warns(UserWarning, match="can save these columns.*: 4000"):
        results = rcnb.assess(axial(500, 2000, 4000), "aci318-19", steel="required")
    by_hand = (1.4 * 2000e3 / 0.52 / 160_000 - 21.25) / (400 - 21.25)
    assert list(results.rho) == pytest.approx([0.01, by_hand, 0.08], abs=1e-5)
    assert list(results.steel_origin) == ["required", "required", "insufficient"]
    assert list(results.utilisation > 1) == [False, False, True]
    with pytest.raises(ValueError, match="--steel"):
        rcnb.assess(axial(500), "aci318-19")


def test_the_limits_include_eurocodes_share_of_the_load_and_the_room_in_the_cage():
    results = rcnb.assess(axial(1300, fc=50), "eurocode2", steel="required")
    assert results.rho.item() == pytest.approx(0.1 * 1.35 * 1300e3 / (400 / 1.15) / 160_000, 0.01)
    crowded = rcnb.assess(axial(4000, cover=15, bars_b=2, bars_h=2), "aba", steel="required")
    assert crowded.rho.item() == pytest.approx(4 * math.pi * 15**2 / 160_000, rel=1e-4)


def test_only_bars_that_were_to_be_designed_are_replaced(model):
    assert set(model(tables(), steel="required").steel_origin) == {""}
    written = round_model("Design")
    assert model(written).steel_area.isna().all()
    found = model(written, {"id": "1", "steel_area": 4000}, steel="required")
    assert list(found.steel_origin) == ["", "required", "required"]
    assert list(found.spiral) == ["yes"] * 3
    assert model(written, code="aba", steel="required").not_assessed.str.contains("spiral").all()
    with pytest.raises(ValueError, match="steel must be"):
        model(written, steel="yes")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_saved_schedule_keeps_its_steel_its_lengths_and_its_marks(tmp_path, suffix):
    sections, saved = tmp_path / "sections.csv", tmp_path / f"schedule.{suffix}"
    sections.write_text("id,b,h,cover,bars_b,bars_h,fc,fy\nK1,500,500,55,3,3,25,420\n")
    options = ["--code", "aci318-19", "--jobs", "1", "--out"]
    first = [FILES / "double_height.csv", "--dead", "G", "--live", "Q", "--sections", sections]
    first += ["--steel", "required", "--save-schedule", saved, *options, tmp_path / "1.csv"]
    for line in (first, [saved, *options, tmp_path / "2.csv"]):
        assert main(["assess", *map(str, line)]) == 0
    assert (tmp_path / "1.csv").read_bytes() == (tmp_path / "2.csv").read_bytes()
    results = pd.read_csv(tmp_path / "2.csv")
    assert list(results)[-4:] == ["scope", "steel_origin", "joined", "joined_b"]
    assert results.iloc[:, -3:].notna().all(axis=None)


def test_a_schedule_saved_without_steel_can_be_designed_later(model):
    written = round_model("Design")
    later = rcnb.assess(model(written)[:1], "aci318-19", steel="required")
    assert later.rho.item() == pytest.approx(model(written, steel="required").rho.iloc[0])


# The whole way


def test_an_untidy_example_reaches_its_report_by_following_the_command(tmp_path, capsys):
    """Combinations alone, in tonf with no units, with bars to be designed and no rebar table."""
    clean = pd.read_csv(DATA / "examples" / "building_forces.csv", skiprows=[*range(6), 7])
    clean = clean[clean.Column == "C5"].set_index(["Output Case", "Story", "Column", "Station"])
    dead, live, quake = (
        sum(clean.loc[case, ["P", "M2", "M3"]] for case in cases)
        for cases in (["Dead", "Finishes"], ["Live"], ["QuakeX"])
    )
    combinations = {"1.4D": 1.4 * dead, "1.2D+1.6L": 1.2 * dead + 1.6 * live}
    combinations |= {"SX Max": quake.abs(), "SX Min": -quake.abs()}
    forces = (pd.concat(combinations, names=["Load"]) / 9.80665).reset_index()
    written = without_units(tables("etabs2016", "kgf"))
    written["forces"] = [["TABLE:  Column Forces"], list(forces), *forces.values.tolist()]
    written["assignments"][2:] = [[s, "C5", 1, "Column", "", "R"] for s in forces.Story.unique()]
    written["shapes"][2][3:] = [0.35, 0.35]
    written["concrete"][2][2] = 25e3 / 9.80665
    written["bars"][2][4:6], written["bars"][2][-1] = [3, 3], "Design"
    del written["steel"]
    path = write(tmp_path / "my model.csv", written, ";", ",")

    command, steps = ["assess", str(path)], 1
    while main([*command, "--jobs", "1", "--out", str(tmp_path / "r.csv")]) and steps < 5:
        told, steps = capsys.readouterr().err, steps + 1
        line = re.sub(r"\[--wind \S+", "", re.search("rcnb (assess .*)", told)[1])
        advice = re.search(r'give (--dead ".*")', told)[1]  # for the names U1 and U2
        advice = advice.replace("U1", "1.4D").replace("U2", "1.2D+1.6L")
        spectrum = re.search("--quake only: (.*)", told)[1]
        (tmp_path / "fy.csv").write_text("id,fy\nR,400\n")
        for blank, answer in {
            "CODE": "aci318-19",
            "--dead CASE,CASE --live CASE,CASE": advice,
            "[--quake CASE,CASE]": f"--quake {spectrum}",
            "FORCE,LENGTH": "tonf,m",
            "FILE": f'"{(tmp_path / "fy.csv").as_posix()}"',
        }.items():
            line = line.replace(blank, answer)
        command = shlex.split(line)
    assert steps == 2
    results = pd.read_csv(tmp_path / "r.csv")
    assert list(results.status) == ["ok"] * 3
    assert list(results.p_live) == pytest.approx(list(-live.P[::2]), rel=0.001)
    assert set(results.steel_origin) == {"required"}
    assert (results.utilisation <= 1).all()


def test_a_case_that_is_named_again_with_a_minus_is_refused():
    with pytest.raises(ValueError, match=r"under dead, 'G-1\*G' cancels"):
        convert(FILES / "compression_positive.csv", **USUAL | {"dead": ["G", "-1*G"]})


def test_columns_that_hang_are_queried_before_anything_else(tmp_path):
    schedule, told = convert(source := FILES / "compression_positive.csv", **USUAL)
    assert schedule.p_dead.item() == -160
    assert re.match(r'is compression positive.*--dead="-1\*G".*--live="-1\*Q"', told[0])
    options = [f"--{name}={value}" for name, value in USUAL.items()]
    assert main(["assess", str(source), "--code=aba", f"--out={tmp_path}/a.html", *options]) == 0
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.index("Warning: is compression positive") < page.index("the code (utilisation")


def test_a_live_load_that_was_not_reversed_with_the_dead_is_queried():
    with pytest.warns(UserWarning, match="in tension under live load"):
        rcnb.assess(FILES / "compression_positive.csv", "aba", **USUAL | {"dead": "-G"})


def test_steel_that_an_earlier_run_found_is_found_again_or_queried(tmp_path):
    bars = pd.DataFrame([{"id": "S35x45", "fy": 500}])
    options = USUAL | {"sections": bars, "steel": "required"}
    first, _ = convert(FILES / "to_be_designed.csv", "aci318-19", **options)
    first.to_csv(saved := tmp_path / "saved.csv")
    fresh = rcnb.assess(FILES / "to_be_designed.csv", "eurocode2", **options)
    again = rcnb.assess(saved, "eurocode2", steel="required")
    assert again.rho.item() == pytest.approx(fresh.rho.item()) != first.rho.item()
    with pytest.warns(UserWarning, match="found by an earlier run"):
        assert rcnb.assess(saved, "eurocode2").rho.item() == pytest.approx(first.rho.item())


def test_a_number_whose_format_shows_another_is_a_fault(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Member", "Case", "Station (m)", "P (kN)", "M2 (kNm)", "M3 (kNm)"])
    for station in (0, 3):
        book.active.append(["K1", "G", station, -160_000, 0, 0])
    book.active["D2"].number_format = "0,"  # shows -160
    book.save(tmp_path / "a.xlsx")
    schedule, _ = convert(tmp_path / "a.xlsx", **USUAL | {"live": None})
    assert "is shown as another number" in schedule.not_assessed.item()
