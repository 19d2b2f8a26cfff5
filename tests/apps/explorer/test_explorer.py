"""The explorer's callback, called directly: a widget swallows an error raised inside one."""

import base64
import io
import re
import warnings
from dataclasses import fields, replace

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PIL import Image

import rcnb
from rcnb import get_code
from rcnb.apps import explorer
from rcnb.apps.explorer import (
    MemberSettings,
    Settings,
    controls,
    downloads,
    reliability_curves,
    screen,
    view,
)
from rcnb.apps.explorer.controls import Explorer
from rcnb.apps.explorer.picture import Canvas
from rcnb.concrete.codes import CODES
from rcnb.studies.loaded import member_reliability

QUICK = Settings(method="form", other_code="none")
MEMBER = MemberSettings(method="form", code="aci318-19", other_code="none")
CONTROLS = Explorer(QUICK).controls


def positions(control):
    """Every value that a control can be moved to, and its ends more often."""
    if isinstance(control, ipywidgets.Dropdown):
        return st.sampled_from([value for _, value in control.options])
    count = round((control.max - control.min) / control.step)
    inside = st.integers(0, count).map(lambda n: round(control.min + n * control.step, 9))
    return st.sampled_from([control.min, control.max]) | inside


ANY_SETTINGS = st.builds(
    Settings, samples=st.just(256), **{name: positions(one) for name, one in CONTROLS.items()}
)


def is_impossible(s):
    is_round = s.section.startswith("round")
    bar = s.h * np.sqrt(s.rho / s.bars)
    room = min((s.h - 2 * s.cover) * np.sin(np.pi / s.bars), 2 * s.cover)
    return (
        2 * s.cover >= s.h
        or (is_round and bar > room)
        or not codes_with_rules(s)
        or (s.method in ("hybrid", "mean-value") and s.correlation < 1)
    )


def codes_with_rules(s):
    return [
        code
        for code in {s.code, s.other_code} - {"none"}
        if (s.section != "round-spiral" or get_code(code).spiral_cap)
        and not (s.wind_to_dead > 0 and code == "part9-1392")
    ]


@settings(max_examples=12)
@given(ANY_SETTINGS)
@example(replace(QUICK, b=200, h=200, cover=95, rho=0.08, fc=15, fy=550, wind_to_dead=3))
@example(replace(QUICK, live_to_dead=0, correlation=0, rho=0.005, e_over_h=0))
def test_every_setting_gives_a_picture_or_a_reason(chosen):
    shown = view(chosen)
    if is_impossible(chosen):
        assert not shown.picture
        assert shown.notes[0].startswith("Nothing to draw: ")
    else:
        assert Image.open(io.BytesIO(shown.picture)).size == (1050, 340)
        assert len(shown.marked) == len(codes_with_rules(chosen))
        assert np.isfinite(shown.marked["β"].astype(float)).all()
        assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (
            {"section": "round-spiral", "code": "aba"},
            "ABA has no confirmed rules for spiral columns",
        ),
        ({"method": "hybrid", "correlation": 0.5}, "a correlation of 1"),
        ({"h": 200, "cover": 100}, "cover must be less than h/2"),
        ({"section": "round-tied", "h": 200, "bars": 24, "rho": 0.08}, "overlap"),
        ({"section": "thesis", "e_over_b": 0.2}, "e/b needs the place of each bar"),
        ({"code": "abba"}, "abba"),
        ({"section": "round-tied", "h": 1200, "bars": 4, "rho": 0.08}, "bars' radius of 85 mm"),
    ],
)
def test_an_impossible_combination_names_its_cause(changes, reason):
    (note,) = view(replace(MEMBER, **changes)).notes
    assert reason in note


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"method": "hybrid"}, [3.302, 2.755]),
        ({"correlation": 0.0, "samples": 16_384}, [2.877, 2.354]),
        ({"method": "hybrid", "rho": 0.03, "live_to_dead": 0.5, "wind_to_dead": 1}, [3.136, 3.078]),
    ],
)
def test_the_marked_indices_are_the_independent_check_values(changes, expected):
    chosen = Settings(section="thesis", e_over_h=1.0, **changes)
    marked = explorer.marked_rows(chosen, reliability_curves(chosen))
    assert list(marked.code) == ["ABA", "ACI 318-05"]
    assert list(marked["β"].astype(float)) == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize(
    ("asked", "drawn", "words"),
    [
        (
            {"code": "aba", "other_code": "aci318-19", "length": 6000},
            {"length": 6000},
            "shows only ACI 318-19, since ABA has no confirmed rule for slender columns",
        ),
        (
            {"code": "aba", "other_code": "aci318-99", "length": 6000},
            {"code": "aba", "other_code": "aci318-99"},
            "shows ABA and ACI 318-99 for a short column",
        ),
        (
            {"other_code": "aba", "section": "round-spiral"},
            {"section": "round-spiral"},
            "shows only ACI 318-19, since ABA has no confirmed rules for spiral",
        ),
    ],
)
def test_a_code_with_no_rule_for_the_case_does_not_blank_the_picture(asked, drawn, words):
    shown, expected = view(replace(MEMBER, **asked)), view(replace(MEMBER, **drawn))
    assert any(words in note for note in shown.notes), shown.notes
    assert shown.picture == expected.picture != b""
    assert shown.marked.equals(expected.marked)
    assert shown.curves.settings == expected.curves.settings  # from which the downloads are made


def test_a_matplotlibrc_changes_neither_the_picture_nor_the_download():
    usual = view(QUICK)
    saved = downloads.files(usual)
    with plt.rc_context({"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}):
        assert view(QUICK).picture == usual.picture
        assert downloads.files(usual) == saved
        assert plt.rcParams["font.size"] == 30


def test_a_far_strength_is_noted_on_every_redraw():
    for _ in range(2):
        (note,) = view(replace(QUICK, fc=60)).notes
        assert "fc = 60" in note


def test_a_row_with_no_index_is_named_and_not_tabulated(monkeypatch):
    results = reliability_curves(QUICK)
    results.loc[results.e_over_h == 0.3, ["beta", "status"]] = np.inf, "lost"
    monkeypatch.setattr(screen, "reliability_curves", lambda _: results)
    shown = view(QUICK)
    assert shown.notes == ("No index for ABA at e/h = 0.3: lost.",)
    assert shown.picture and shown.marked.empty


def test_the_picture_follows_the_controls_and_gives_way_to_a_refusal():
    panel = Explorer(QUICK)
    first = bytes(panel.picture.value)
    panel.controls["section"].value = "round-spiral"
    assert "spiral" in panel.notes.value
    assert (panel.picture.layout.display, panel.numbers.value) == ("none", "")
    assert panel.controls["b"].disabled and not panel.controls["bars"].disabled
    panel.controls["code"].value = "aci318-19"
    assert (panel.picture.layout.display, panel.notes.value) == (None, "")
    assert bytes(panel.picture.value) not in (first, b"")
    assert "ACI 318-19" in panel.numbers.value


def test_the_controls_keep_a_start_outside_their_range_and_show_text_as_text():
    start = replace(QUICK, h=2000, statistics="<b>mine")
    panel = Explorer(start)
    assert panel.settings() == start
    assert "&lt;b&gt;mine" in panel.notes.value


def test_every_setting_of_the_column_has_a_control():
    names = {one.name for one in fields(MemberSettings)}
    assert names - set(Explorer(MEMBER).controls) == {"samples", "seed"}


def test_plain_settings_offer_no_length_that_their_notebook_would_ignore():
    assert {one.name for one in fields(Settings)} - set(CONTROLS) == {"samples", "seed"}
    assert not {"length", "e_over_b"} & set(CONTROLS)


def test_names_are_taken_as_people_write_them():
    spelt = Settings("Round Spiral", code="ACI 318-19", other_code="ACI318-19", method="FORM")
    assert spelt.column().spiral and spelt.codes() == ["aci318-19"]
    panel = Explorer(replace(spelt, statistics="US", other_code="None"))
    assert panel.settings() == replace(QUICK, section="round-spiral", code="aci318-19")
    assert list(panel.shown.marked.code) == ["ACI 318-19"]


def test_the_member_controls_reach_the_package():
    panel = Explorer(replace(MEMBER, bars_b=3, bars_h=3, length=6000, end_ratio=0.5, creep=1))
    panel.controls["e_over_b"].value = 0.2
    column = rcnb.rectangle(400, 400, 60, 0.02, fc=21, fy=300, bars=(3, 3))
    member = {"e_over_b": 0.2, "length": 6000, "end_ratio": 0.5, "creep": 1}
    (row,) = rcnb.column_reliability(column, "aci318-19", method="form", **member).itertuples()
    shown = panel.shown.marked.iloc[0]
    assert (shown["β"], shown["δ"]) == (f"{row.beta:.2f}", f"{row.magnifier:.2f}")
    assert shown["Mb (kN·m)"] == f"{row.p_design * 0.2 * 0.4:.0f}"


def test_factor_sliders_start_at_each_code_and_make_a_variant_that_it_accepts():
    panel = Explorer(QUICK)
    panel.factors["phi_c"].value, panel.factors["live"].value = 0.65, 1.6
    assert panel.settings().code == "aba:phi_c=0.65:live=1.6"
    assert "1.25D + 1.6L" in panel.numbers.value
    panel._is_moving = True  # spares the redraws
    for code in [*list(CODES)[1:], "aba"]:
        panel.controls["code"].value = code
        assert panel.settings().code == code
        for slider in panel.factors.values():
            slider.value = slider.max
        assert 4 <= get_code(panel.settings().code).name.count(":") <= 5


def test_a_pin_outlasts_changes_and_reset_undoes_all_in_one_redraw(monkeypatch):
    panel = Explorer(QUICK)
    first, beta = bytes(panel.picture.value), panel.shown.marked["β"][0]
    panel.buttons["pin"].click()
    panel.controls["rho"].value, panel.factors["phi_c"].value = 0.04, 0.8
    assert re.search(f"pinned: ABA<.*>{beta}<.*Pinned with ρ = 0.02", panel.numbers.value)
    assert bytes(panel.picture.value) != view(panel.settings()).picture
    calls = []
    monkeypatch.setattr(controls, "view", lambda *a, **k: calls.append(a) or view(*a, **k))
    panel.buttons["reset"].click()
    assert (calls, panel.pinned, bytes(panel.picture.value)) == ([(QUICK,)], None, first)


def test_a_reused_canvas_keeps_nothing_of_the_last_picture():
    canvas = Canvas()
    huge = view(replace(QUICK, b=1200, h=1200, rho=0.08, other_code="aci318-05"), canvas=canvas)
    view(replace(QUICK, b=1200, h=200, code="aba:phi_c=0.7"), pinned=huge, canvas=canvas)
    for chosen in (QUICK, replace(QUICK, live_to_dead=2)):
        assert view(chosen, canvas=canvas).picture == view(chosen).picture


def test_an_unforeseen_error_leaves_no_picture_or_download(monkeypatch):
    panel = Explorer(QUICK)
    monkeypatch.setattr(screen, "reliability_curves", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        panel.redraw()
    panel.buttons["take"].value = True
    assert not (panel.picture.value or panel.numbers.value or panel.downloads.value)
    assert "ZeroDivisionError" in panel.notes.value


@pytest.mark.parametrize(
    "changes",
    [
        {"section": "thesis", "method": "hybrid", "code": "aba:phi_c=0.7", "other_code": "EC2"},
        {"section": "round-spiral", "wind_to_dead": 1.0, "correlation": 0.5},
        {"e_over_b": 0.1, "length": 5000.0, "end_ratio": -0.5, "method": "importance", "seed": 3},
    ],
)
@pytest.mark.filterwarnings("ignore:code eurocode2 admits")
def test_the_python_lines_give_the_numbers_that_are_shown(changes):
    chosen = replace(MEMBER, samples=256, e_over_h=0.35, **changes)
    shown, made = view(chosen), {}
    exec(explorer.python_lines(chosen), made)
    pd.testing.assert_frame_equal(made["results"], shown.curves.results, check_exact=True)
    pd.testing.assert_frame_equal(made["shares"], shown.shares, check_exact=True)


@pytest.mark.filterwarnings("error::UserWarning")  # it belongs among the notes
def test_the_downloads_hold_the_present_and_the_pinned_curves():
    panel = Explorer(QUICK)
    panel.buttons["pin"].click()
    panel.controls["code"].value = "eurocode2"
    panel.controls["fy"].value = 390
    panel.buttons["take"].value = True
    warnings.simplefilter("ignore", UserWarning)
    links = re.findall(r'download="(.*?)" href="data:.*?;base64,(.*?)"', panel.downloads.value)
    files = {name: base64.b64decode(text) for name, text in links}
    assert Image.open(io.BytesIO(files["explorer.png"])).width == 2000
    assert files["explorer.pdf"].startswith(b"%PDF")
    rows, made = pd.read_csv(io.BytesIO(files["explorer.csv"])), {}
    exec(files["explorer.py"], made)
    for name, part, fy in (
        ("results", rows[~rows.pinned], 390),
        ("pinned", rows[rows.pinned], 300),
    ):
        assert set(part.fy) == {fy}
        assert list(part.beta) == pytest.approx(list(made[name].beta))


@pytest.mark.parametrize("e_over_h", [0.2, 1.2])
def test_the_shares_are_the_squared_factors_of_whole_loads(e_over_h):
    chosen = replace(QUICK, e_over_h=e_over_h)
    row = rcnb.column_reliability(chosen.column(), "aba", e_over_h, method="form").iloc[0]
    direction = np.array([[1], [0.4 * e_over_h], [0], [0.4 * e_over_h], [0]])
    loads = row.p_dead * direction, row.p_live * direction
    whole = member_reliability([chosen.column()], *loads, method="form").iloc[0]
    shares = explorer.shares_at_mark(chosen)["aba"]
    assert dict(shares) == pytest.approx(
        {k: whole[f"alpha_{k}"] ** 2 for k in shares.index}, abs=2e-3
    )
