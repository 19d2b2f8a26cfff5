"""Rounding in an analysis must not decide a verdict, and the manual's advice must be right."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rcnb
from rcnb import Load
from rcnb.concrete.codes import CODES
from rcnb.concrete.rules.member_check import check_members
from rcnb.resources import ROOT

GRADES = {"fc": 30, "fy": 500}
SQUARE = rcnb.rectangle(400, 400, 60, 0.02, bars=(3, 3), **GRADES)
OBLONG = rcnb.rectangle(300, 600, 55, 0.02, bars=(3, 5), **GRADES)
FIVE_BARS = rcnb.circle(500, 60, 5, 0.03, **GRADES)
UNEQUAL = rcnb.rectangle(400, 400, layers=[(60, 2800), (340, 400)], **GRADES)
FACES = rcnb.rectangle(400, 400, 60, 0.02, **GRADES)


def utilisation(column, code, dead, live=None, **more):
    columns = [column] * dead.p.size
    return check_members(columns, code, dead, live, **more).utilisation.to_numpy()


def test_negligible_end_moments_take_a_cm_of_one():
    # δ = 1/(1 − Pu/0.75 Pc) may not pass 1.4. Three bars lie at each face, and βdns = 1560/2496.
    stiffness = (0.2 * 4700 * 30**0.5 * 400**4 / 12 + 2e5 * 2400 * 140**2) / (1 + 1560 / 2496)
    most = 0.75 * np.pi**2 * stiffness / 6000**2 / 1000 * (1 - 1 / 1.4)
    m = np.array([0, 1e-9, 0.001, -0.001, 0.1, 2])
    found = utilisation(SQUARE, "aci318-19", Load(1300, m, m_other=-m), Load(585), length=6000)
    assert found == pytest.approx(2496 / most)


def test_real_end_moments_keep_their_own_cm_and_nothing_jumps_on_the_way():
    m = np.linspace(0, 12, 601)
    found = utilisation(SQUARE, "aci318-19", Load(1300, m, m_other=-m), Load(585), length=6000)
    assert np.abs(np.diff(found)).max() < 0.05
    assert found[-1] == pytest.approx(1.13, abs=0.005)


@pytest.mark.parametrize("code", CODES)
@settings(max_examples=6, derandomize=True, deadline=None)
@given(
    column=st.sampled_from([OBLONG, FIVE_BARS, UNEQUAL]),
    p=st.sampled_from([1500, 0, -300]),
    length=st.sampled_from([0, 3600, 7000, 16_000]),
)
def test_noise_on_a_load_changes_no_check(code, column, p, length):
    ends = np.array([(0, 0), (60, 0), (60, -60), (-60, -60)])
    in_h, in_b = np.repeat(ends, 4, axis=0), np.tile(ends, (4, 1)) * column.biaxial
    exact = np.array([np.full(16, p), in_h[:, 0], in_b[:, 0], in_h[:, 1], in_b[:, 1]], float)
    noise = np.random.default_rng(0).choice([-1e-4, 1e-4], exact.shape)
    noise[[2, 4]] *= column.biaxial
    loads = Load(*np.hstack([exact, exact + noise, exact - noise]))
    found = utilisation(column, code, loads, length=length, length_b=length * column.biaxial)
    plain, more, less = found.reshape(3, -1)
    assert more == pytest.approx(plain, rel=1e-3, abs=1e-4)
    assert less == pytest.approx(plain, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("code", ["aci318-05", "aci318-19", "eurocode2"])
def test_a_negligible_eccentricity_designs_the_same_column(code):
    member = {"length": [0, 4000, 7000], "end_ratio": -1}
    rows = rcnb.column_strength(OBLONG, code, [0, 1e-5, -1e-5], e_over_b=[0, 1e-5], **member)
    spread = rows.groupby("length").p_design.agg(np.ptp) / rows.p_design.min()
    assert spread.max() < 1e-3


@pytest.mark.filterwarnings("ignore:a slender column with unequal steel")
@pytest.mark.parametrize(
    ("column", "dead_m", "live_m"),
    [(SQUARE, 0, 0), (SQUARE, 60, 0), (SQUARE, 60, -1.05 * 60), (UNEQUAL, 0, 0), (UNEQUAL, 60, 0)],
)
def test_noise_changes_no_index(column, dead_m, live_m):
    # The moments are nil, equal and opposite, or cancel between the mean dead and live loads.
    dead = Load(1100, dead_m + 1e-4, m_other=-dead_m + np.array([1e-4, -1e-4, -2e-4]))
    live = Load(450, live_m, m_other=-live_m)
    rows = rcnb.member_reliability([column] * 3, dead, live, length=7000, method="form")
    assert np.ptp(rows.beta) < 0.03


def advised_variants():
    """The manual's variant for a vertical earthquake of 0.2D, by code."""
    page = (ROOT / "docs/codes.md").read_text("utf-8").split("### Earthquake")[1].split("\n## ")[0]
    rows = re.findall(r"^\| (`.*`) \| `(:.*)` \|$", page, re.MULTILINE)
    return {code: code + text for codes, text in rows for code in re.findall("`(.*?)`", codes)}


@pytest.mark.parametrize("code", CODES)
def test_the_advice_on_vertical_earthquake(code):
    # The first column is the worse for more dead load, and the second for less.
    dead, live = Load([1200, 500], [20, 5]), Load([400, 100], [8, 2])
    quake = Load([-300, -150], [-150, 170])
    advised = utilisation(FACES, advised_variants()[code], dead, live, quake={"E": quake})
    each_way = {"up": quake + 0.2 * dead, "down": quake + -0.2 * dead}
    assert advised == pytest.approx(utilisation(FACES, code, dead, live, quake=each_way))
    assert (advised > utilisation(FACES, code, dead, live, quake={"E": quake})).all()
    if code == "aci318-19":  # 1.4D + L − E is 2380 kN with 186 kN·m
        strength = rcnb.column_strength(FACES, code, 186 / 2380 / 0.4).p_design.item()
        assert advised[0] == pytest.approx(2380 / strength)
        assert advised[0] == pytest.approx(1.02, abs=0.005)
