"""From a schedule's optional headings, or an export, to results and reports."""

import multiprocessing
import time
from html.parser import HTMLParser

import matplotlib.pyplot as plt
import numpy as np
import openpyxl
import pandas as pd
import pytest
from export_files import change, tables, write

import rcnb
from rcnb.apps.assessment.building_map import building_map
from rcnb.apps.assessment.worst_columns import worst_columns
from rcnb.apps.commands import assess as command
from rcnb.apps.commands import workers
from rcnb.apps.commands.cli import main
from rcnb.apps.files.schedule import read_schedule
from rcnb.resources import DATA

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ROW = {"id": "A", "b": 400, "h": 400, "cover": 60, "rho": 0.02, "fc": 28, "fy": 420}
ROW |= {"p_dead": 900, "m_dead": 90, "p_live": 400, "m_live": 40}
ROUND = {"b": None, "h": None, "diameter": 500, "bars": 8}


def schedule(*changes):
    return pd.DataFrame([ROW | {"id": f"C{at}"} | one for at, one in enumerate(changes)])


def fully_used(design, e, **more):
    """ACI's 1.2D + 1.6L equal to `design` (kN) at L/D = 0.45, at an eccentricity `e` (m)."""
    dead = design / (1.2 + 1.6 * 0.45)
    loads = {"p_dead": dead, "p_live": 0.45 * dead, "m_dead": e * dead, "m_live": 0.45 * e * dead}
    return loads | {
        name.format(load): share * loads[f"p_{load}"]
        for name, share in more.items()
        for load in ("dead", "live")
    }


def test_members_agree_with_an_independent_implementation():
    oblong = {"b": 300, "h": 600, "cover": 55, "bars_b": 3, "bars_h": 5}
    rows = schedule(
        oblong | fully_used(1578.9, 0.18, **{"m_b_{}": 0.03}),
        {"length": 4000} | fully_used(1421.1, 0.12),
        {"length": 4700} | fully_used(1675.5, -0.06, **{"m_{}_top": 0.12}),
    )
    results = rcnb.assess(rows, "aci318-19")
    assert list(results.utilisation) == pytest.approx([1, 1, 1], abs=0.004)
    assert list(results.beta) == pytest.approx([2.982, 3.135, 3.157], abs=0.04)
    assert (results.end[2], results.axis[2]) == ("top", "h")


def test_equal_signs_are_single_curvature_and_a_code_without_a_rule_says_so():
    ends = [{"length": 7000, "m_dead_top": 90 * sign, "m_live_top": 40 * sign} for sign in (1, -1)]
    single, double = rcnb.assess(schedule(*ends), "aba").itertuples()
    assert single.beta < double.beta - 0.5
    assert single.utilisation == double.utilisation
    assert single.section_only


def test_earthquake_enters_the_check_and_not_beta():
    calm = {"p_quake": 0, "m_quake": 0, "p_spectrum": 0, "m_spectrum": 0}
    static = calm | {"p_quake": -700, "m_quake": -200}
    spectrum = calm | {"p_spectrum": 700, "m_spectrum": 200, "spectrum_case": "SX"}
    opposed = calm | {"p_quake": 700, "m_quake": -200}
    results = rcnb.assess(schedule(calm, static, opposed, spectrum), "aci318-19")
    assert list(results.quake_governs) == [False, True, True, True]
    assert results.beta.nunique() == 1
    assert results.p_factored[1] == pytest.approx(1.2 * 900 + 400 + 700)
    assert results.m_factored[1] == pytest.approx(1.2 * 90 + 40 + 200)
    assert results.utilisation[3] == pytest.approx(results.utilisation[1:3].max())
    assert results.combination_case[3] == "SX"
    assert "not β" in results.scope[0]


def test_the_worst_wind_governs_and_is_named():
    winds = {"p_wind": 5, "m_wind": 5, "p_wind2": 50, "m_wind2": 120, "wind2_case": "WY"}
    both = rcnb.assess(schedule(winds), "aba").iloc[0]
    alone = rcnb.assess(schedule({"p_wind": 50, "m_wind": 120}), "aba").iloc[0]
    assert (both.governing_wind, both.combination_case) == ("WY", "WY")
    assert (both.beta, both.utilisation) == pytest.approx((alone.beta, alone.utilisation), abs=0.02)
    with pytest.raises(ValueError, match="no confirmed wind"):
        rcnb.assess(schedule(winds), "part9-1392")


def test_a_round_column_and_a_member_that_the_code_refuses():
    axial = ROUND | {"m_dead": 0, "m_live": 0, "p_dead": 1800, "p_live": 800}
    rows = schedule(axial | {"spiral": "yes"}, axial, axial | {"bars": 200, "rho": 0.08})
    area = np.pi * 250**2
    squash = (0.85 * 28 * 0.98 + 420 * 0.02) * area / 1000
    spiral, tied, _ = rcnb.assess(rows, "aci318-19").utilisation
    assert (spiral, tied) == pytest.approx(np.divide(3440 / squash, [0.75 * 0.85, 0.65 * 0.8]))
    with pytest.warns(UserWarning, match="2 of 3 members were not assessed"):
        results = rcnb.assess(rows, "aba")
    assert list(results.beta.notna()) == [False, True, False]
    assert "spiral" in results.status[0]
    assert "overlap" in results.status[2]


def test_a_plain_schedule_keeps_its_result_columns():
    assert " ".join(rcnb.assess(schedule({"diameter": 20, "bars": "8T20"}), "aba")) == (
        "id utilisation combination beta pf most_important below_target b h cover rho fc fy "
        "p_dead m_dead p_live m_live p_wind m_wind p_factored m_factored beta_error load_case "
        "status target code statistics"
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"length": 3.2}, r"length \(m\)"),
        ({"length_b": 3000}, "needs bars_b"),
        ({"m_b_dead": 5, "m_b_live": 0}, "needs bars_b"),
        ({"bars_b": 3}, "is empty beside bars_b"),
        ({"bars_b": 3, "bars_h": 2.5}, "not a whole number"),
        ({"diameter": 500, "bars": 8}, "cannot go with a diameter"),
        (ROUND | {"bars": None}, "a round column needs it"),
        (ROUND | {"spiral": "maybe"}, "neither yes nor no"),
        ({"m_dead_top": 5}, "no column 'm_live_top'"),
        ({"m_dead_top": 5, "m_live_top": None}, "'m_live_top': is empty"),
        ({"m_quake2": 5}, "no column 'p_quake2'"),
    ],
)
def test_half_given_headings_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        read_schedule(schedule(changes))


HOSTILE = "=1+1<img src=x>$a$"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """An export with one usable member, and all that the command makes of it."""
    folder, written = tmp_path_factory.mktemp("building"), tables(units="kip")
    for table in ("forces", "assignments"):
        change(written[table], "Story", HOSTILE, lambda row: row[0] == "First")
    written["assignments"][3:] = written["assignments"][5:]
    arguments = f"assess {write(folder / 'model.csv', written)} --code aci318-19 --length-factor 0"
    arguments += " --dead Own --dead SDL --live Live --wind W --quake Spec"
    for ends in [("csv", "html"), ("xlsx", "csv")]:
        outputs = ["--save-schedule", folder / f"s.{ends[0]}", "--out", folder / f"r.{ends[1]}"]
        assert main([*arguments.split(), *map(str, outputs)]) == 0
    return folder


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_saved_schedule_gives_the_same_results(saved, suffix, capsys):
    again = saved / "again.csv"
    main(["assess", str(saved / f"s.{suffix}"), "--code", "aci318-19", "--out", str(again)])
    assert again.read_bytes() == (saved / "r.csv").read_bytes()
    assert list(pd.read_csv(again).status) == ["not assessed: no section"] * 2 + ["ok"]
    printed = capsys.readouterr().out
    assert all(
        words in printed for words in ["braced", "(earthquake governs)", "2 of 3 columns were not"]
    )


def test_names_stay_text_and_the_report_stands_alone(saved):
    assert openpyxl.load_workbook(saved / "s.xlsx").active["B4"].data_type == "s"
    tags, text, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda *tag: tags.append(tag)
    parser.handle_data = text.append
    parser.feed((saved / "r.html").read_text(encoding="utf-8"))
    links = [value for _, pairs in tags for name, value in pairs if name in ("src", "href")]
    assert [link[:14] for link in links] == ["data:image/png"] * 2
    assert f"{HOSTILE}/C2" in text
    for words in ["not used: W-2, EX", "Dead load: Own, SDL", "braced", "no section"]:
        assert words in "".join(text)
    assert str(saved) not in "".join(text)


def test_the_command_lists_cases_and_saves_a_schedule_with_no_sections(tmp_path, capsys):
    path = str(write(tmp_path / "a.csv", {"forces": tables()["forces"]}))
    assert main(["assess", path]) == 1
    assert "static cases: Own, SDL" in capsys.readouterr().err
    more = ["--code", "aba", "--dead", "Own", "--save-schedule", str(tmp_path / "s.csv")]
    assert main(["assess", path, *more]) == 1
    assert "Roof/C1, First/C1, First/C2: no section" in capsys.readouterr().err
    assert list(pd.read_csv(tmp_path / "s.csv").p_dead) == [400, 800, 960]


def test_the_pictures_put_each_column_in_its_place():
    places = [("G", "C10", 3000), ("G", "C2", 1200), ("R", "C2", 300)]
    rows = schedule(*({"storey": s, "line": line, "p_dead": p} for s, line, p in places))
    results = rcnb.assess(rows, "aba")
    axes = building_map(results).axes[0]
    assert [one.get_text() for one in axes.get_yticklabels()] == ["R", "G"]
    assert [one.get_text() for one in axes.get_xticklabels()] == ["C2", "C10"]
    written = {one.get_position(): float(one.get_text().split()[1]) for one in axes.texts}
    in_order = [written[at] for at in [(1, 1), (0, 1), (0, 0)]]
    assert in_order == pytest.approx(results.utilisation, abs=0.005)
    _, curve, point = worst_columns(results, "aba", 1).axes[0].lines
    on_curve = point.get_xydata()[0] / results.utilisation[0]
    assert np.hypot(*(curve.get_xydata() - on_curve).T).min() < 15
    plt.close("all")


def test_workers_change_no_number_and_a_log_gets_lines(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(command, "_SHORT_ROWS_FOR_A_WORKER", 1)
    monkeypatch.setattr(workers, "_SECONDS_BETWEEN_LINES", -1)
    schedule({}, {"p_dead": 1500}).to_csv(tmp_path / "a.csv", index=False)
    for jobs in "12":
        out = ["--jobs", jobs, "--out", str(tmp_path / f"{jobs}.csv")]
        assert main(["assess", str(tmp_path / "a.csv"), "--code", "aba", *out]) == 0
    assert (tmp_path / "1.csv").read_bytes() == (tmp_path / "2.csv").read_bytes()
    log = capsys.readouterr().err
    assert log.endswith("2 of 2 columns done\n")
    assert "\r" not in log
    assert "warning" not in log


def test_an_interruption_ends_the_workers():
    before = multiprocessing.active_children()
    with pytest.raises(KeyboardInterrupt), workers.process_pool(2) as pool:
        job = pool.submit(time.sleep, 600)
        raise KeyboardInterrupt
    assert job.done()
    assert set(multiprocessing.active_children()) <= set(before)


def test_the_made_up_building_is_in_equilibrium():
    """Against the loads and the geometry that the file's first lines state."""
    forces = pd.read_csv(DATA / "examples" / "building_forces.csv", skiprows=[*range(6), 7])
    y, x = np.meshgrid([0, 5, 10], [0, 6, 11], indexing="ij")
    x, y, floors = x.ravel() - 5.5, y.ravel() - 5.0, np.array([3.4, 6.6, 9.8])
    sizes = pd.read_csv(DATA / "examples" / "building_sections.csv", skiprows=[0, 2], index_col=0)
    areas = sizes.b * sizes.h / 1e6
    pressures = {"Dead": [6.5] * 3, "Finishes": [3, 3, 2.5], "Live": [5, 5, 1.5]}
    along_x = {"WindX": [72, 72, 36], "QuakeX": [36, 72, 99]}
    along_y = {"WindY": [99, 99, 54], "QuakeY": [36, 72, 99]}
    for case in pressures | along_x | along_y:
        weights = np.zeros(9)
        for level, storey in [(2, "Second"), (1, "First"), (0, "Ground")]:
            rows = forces[(forces.Story == storey) & (forces["Output Case"] == case)]
            foot, head = (rows.iloc[end::2].set_index("Column") for end in (0, 1))
            for shear, moment in [("V2", "M3"), ("V3", "M2")]:
                slope = (head[moment] - foot[moment]) / head.Station
                assert list(foot[shear]) == pytest.approx(list(-slope), abs=0.02)
            base = np.r_[0, floors][level]
            area = [areas.get(f"{storey}/{line}", areas[line]) for line in foot.index]
            weights += 25 * np.array(area) * (floors[level] - base) * (case == "Dead")
            down = 110 * sum(pressures.get(case, [0] * 3)[level:]) + weights.sum()
            assert -foot.P.sum() == pytest.approx(down, abs=0.05)
            for pushes, arm, shear, moment in [(along_x, x, "V2", "M3"), (along_y, y, "V3", "M2")]:
                push = np.array(pushes.get(case, [0] * 3))[level:]
                overturning = push @ (floors[level:] - base) + weights @ arm
                assert foot[shear].sum() == pytest.approx(push.sum(), abs=0.05)
                assert foot[moment].sum() - foot.P @ arm == pytest.approx(overturning, abs=0.2)


def both_loads(heading, dead=30, live=10):
    return {"bars_b": 3, "bars_h": 3, heading.format("dead"): dead, heading.format("live"): live}


@pytest.mark.parametrize(
    ("written", "usual"),
    [
        ("m_{}_b", "m_b_dead"),
        ("Mb {} (kN-m)", "m_b_dead"),
        ("m_top_{}", "m_dead_top"),
        ("m_{}_other", "m_dead_top"),
        ("M {} end 2 [kN m]", "m_dead_top"),
    ],
)
def test_a_spelling_with_one_meaning_is_read(written, usual):
    found, notes = read_schedule(schedule(both_loads(written)))
    assert (found[usual][0], found.m_dead[0], notes) == (30, 90, [])


def test_m2_beside_m3_is_across_b_and_earthquake_has_other_names():
    loads = both_loads("M2 {}") | {"p_seismic": 5, "m3_earthquake": 6, "m2_eq": 7}
    written = schedule(loads).rename(columns={"m_dead": "M3 dead", "m_live": "M3 live"})
    found = read_schedule(written)[0].iloc[0]
    assert list(found[["m_dead", "m_b_dead", "p_quake", "m_quake", "m_b_quake"]]) == [
        90,
        30,
        5,
        6,
        7,
    ]


@pytest.mark.parametrize("heading", ["m2_dead", "my_dead", "m_dead_2", "m_wind_x", "m_minor_live"])
def test_an_unclear_axis_or_end_is_refused(heading):
    with pytest.raises(ValueError, match=f"cannot tell .*{heading}"):
        read_schedule(schedule({heading: 30}))


def test_an_unknown_load_is_refused_beyond_the_plain_headings_unless_it_is_zero():
    with pytest.raises(ValueError, match=r"cannot tell .*p_snow"):
        read_schedule(schedule({"p_snow": 30, "length": 3000}))
    for row in [{"p_snow": 30}, {"p_snow": 0, "length": 3000, "m_b_factored": 9}]:
        assert "'p_snow'" in read_schedule(schedule(row))[1][0]


def test_zeros_may_stand_under_the_headings_of_the_other_shape():
    rectangle = {"diameter": 0, "bars": 0, "spiral": "no", "bars_b": 3, "bars_h": 4}
    found, _ = read_schedule(schedule(rectangle, ROUND | {"bars_b": 0, "bars_h": 0}))
    assert found[["b", "diameter", "bars", "bars_b"]].values.tolist() == [
        [400, 0, 0, 3],
        [500, 500, 8, 0],
    ]
    assert read_schedule(schedule(rectangle))[1] == []


def test_a_length_in_the_stiffer_plane_alone_is_remarked_on():
    slender = {"b": 300, "length": 4000}
    assert "no length_b" in read_schedule(schedule(slender))[1][0]
    assert read_schedule(schedule(slender | {"length_b": 0}))[1] == []
