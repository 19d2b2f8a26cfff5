"""What the codes allow on biaxial and slender members, and their check of given loads."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import rcnb
from rcnb.concrete.loads import Load
from rcnb.concrete.rules.allowed import allowed_loads
from rcnb.concrete.rules.code_rules import warn_of_grades
from rcnb.concrete.rules.member_check import check_members

GRADES = {"fc": 28, "fy": 420}
FACES = rcnb.rectangle(400, 400, 60, 0.02, bars=(4, 2), **GRADES)
SQUARE = rcnb.rectangle(400, 400, 60, 0.02, bars=(4, 4), **GRADES)
OBLONG = rcnb.rectangle(300, 600, 55, 0.02, bars=(3, 5), **GRADES)
ROUND = rcnb.circle(500, 60, 8, 0.02, **GRADES)
LOPSIDED = rcnb.rectangle(400, 400, layers=[(60, 2800), (340, 400)], **GRADES)
EUROPEAN = rcnb.rectangle(400, 400, 60, 0.02, fc=30, fy=500, bars=(4, 2))
RULED = ["aci318-05", "aci318-19", "eurocode2"]
# π² (0.2 Ec Ig + Es Ise) of FACES, in kN·mm²
EULER = np.pi**2 * (0.2 * 4700 * 28**0.5 * 400**4 / 12 + 2e5 * 3200 * 140**2) / 1000


def allowed(column, code, e_over_h, live_to_dead=0.45, **more):
    zero = np.zeros(np.broadcast(e_over_h, live_to_dead, *more.values()).size, int)
    codes = [rcnb.get_code(code)]
    return allowed_loads(
        [column], zero, codes, zero, e_over_h=e_over_h, live_to_dead=live_to_dead, **more
    )


def short(column, code, e_over_h):
    return rcnb.column_strength(column, code, e_over_h).p_design.item()


def check(column, code, *loads, **more):
    return check_members([column], code, *loads, **more).iloc[0]


@pytest.mark.parametrize(
    ("column", "e_over_h", "e_over_b", "length", "end_ratio", "expected"),
    [
        (SQUARE, 0.3, 0, 0, 1, 1540.0),
        (SQUARE, 0.1, 0.1, 0, 1, 2251.2),
        (SQUARE, 0.3, 0.3, 0, 1, 990.9),
        (SQUARE, 1.0, 0.3, 0, 1, 470.8),
        (OBLONG, 0.3, 0.1, 0, 1, 1578.9),
        (OBLONG, 0.5, 1.0, 0, 1, 467.2),
        (FACES, 0.1, 0, 0, 1, 2627.6),
        (FACES, 0.1, 0, 2600, 1, 2627.6),
        (FACES, 0.1, 0, 4000, 1, 1883.5),
        (FACES, 0.3, 0, 4000, 1, 1421.1),
        (FACES, 1.0, 0, 4000, 1, 597.0),
        (FACES, 0.1, 0, 8000, 1, 470.9),
        (FACES, 0.3, 0, 8000, 0, 941.8),
        (FACES, 0.3, 0, 4700, -0.5, 1675.5),
    ],
)
def test_an_independent_implementation(column, e_over_h, e_over_b, length, end_ratio, expected):
    member = {"e_over_b": e_over_b, "length": length, "end_ratio": end_ratio, "creep": [0, 2]}
    found = allowed(column, "aci318-19", e_over_h, **member)
    assert found.p_design == pytest.approx([expected] * 2, rel=1e-3)


@pytest.mark.parametrize(("e_over_h", "end_ratio"), [(0.1, 1), (0.01, 1), (0.3, -1)])
def test_aci_318_05_magnifies_past_the_later_limit(e_over_h, end_ratio):
    buckling = 0.75 * EULER / (1 + 1.2 / 1.92) / 10_000**2

    def magnifier(p):
        return max(1, max(0.4, 0.6 + 0.4 * end_ratio) / (1 - p / buckling))

    def spare(p):
        return short(FACES, "aci318-05", max(e_over_h, 27 / 400) * magnifier(p)) - p

    expected = optimize.brentq(spare, 1, 0.999 * buckling)
    found = allowed(FACES, "aci318-05", e_over_h, length=10_000, end_ratio=end_ratio)
    assert found.p_design == pytest.approx(expected)
    assert found.magnifier == pytest.approx(magnifier(expected), rel=1e-5)
    assert found.magnifier > 1.4


def test_a_lighter_combination_can_govern_a_slender_column():
    # At L/D = 0.2, 1.2D + 1.6L is the heavier, but all of 1.4D is sustained.
    found = allowed(FACES, "aci318-19", 0.1, live_to_dead=0.2, length=[0, 8000])
    assert list(found.combination) == ["1.2D + 1.6L", "1.4D"]
    assert found.p_design[1] == pytest.approx(0.75 * EULER / 2 / 8000**2 * (1 - 1 / 1.4))
    assert found.load_fractions[:, 1] == pytest.approx([1 / 1.4, 0.2 / 1.4, 0])


def test_eurocode_by_hand():
    # D = 1000 and L = 400 kN at e = 50 mm, so NEd = 1950 kN and φef = 2 × 1120/1950 = 1.149.
    # ei = 0.8165/200 × 3000 = 12.25 mm. n = 0.6094, ω = 0.4348, λ = 51.96, λlim = 19.9.
    # Kr = 0.7977, Kφ = 1.1764, 1/r = 0.9384 × 0.002174/(0.45 × 340), so e2 = 48.0 mm.
    row = check(EUROPEAN, "eurocode2", Load(1000, 50), Load(400, 20), length=6000)
    assert row.m_factored == pytest.approx(1.95 * (50 + 12.25 + 48.0), rel=2e-4)
    assert row.magnifier == pytest.approx(110.25 / 62.25, rel=2e-4)
    assert (row.end, row.axis, row.combination) == ("span", "h", "1.35D + 1.5L")


def test_eurocode_in_double_curvature_adds_only_the_imperfection():
    # rm = −37.75/62.25, so λlim = 65.7 and the column counts as short.
    loads = Load(1000, 50, m_other=-50), Load(400, 20, m_other=-20)
    row = check(EUROPEAN, "eurocode2", *loads, length=6000)
    assert row.utilisation == pytest.approx(1950 / short(EUROPEAN, "eurocode2", 62.247 / 400), 1e-5)
    assert (row.end, row.magnifier) == ("first", 1)


def test_eurocode_stops_where_the_column_turns_slender():
    # With no creep, λlim = 20 × 1.3673 × 0.7/√n is λ = 19.05 at n = 1.0094.
    found = allowed(EUROPEAN, "eurocode2", 0.131, length=2200, creep=0)
    n = (14 * (1 + 2 * 0.434783) ** 0.5 / (2200 * 12**0.5 / 400)) ** 2
    assert found.p_design == pytest.approx(n * 3200, rel=1e-5)


def test_eurocodes_least_eccentricity_holds_in_any_direction():
    inside = allowed(OBLONG, "eurocode2", [0.01, 0.02, 1e-9], e_over_b=[0.01, 0.02, 0.01]).p_design
    assert inside[0] == pytest.approx(inside[1])
    assert inside[2] == pytest.approx(short(OBLONG.swapped(), "eurocode2", 20 / 300), rel=1e-6)


def test_a_least_moment_meets_the_weaker_face():
    found = allowed(LOPSIDED, "aci318-05", [0.01, -0.01], length=4000).p_design
    assert found[0] == pytest.approx(found[1])


@pytest.mark.parametrize(
    ("code", "more", "message"),
    [
        ("aba", {"length": 3000}, "take a length: aci318-05, aci318-14, aci318-19, eurocode2"),
        ("part9-1399", {"length_b": 3000}, "no confirmed rule for slender columns"),
        ("aci318-05", {"length": 12_500}, "length must be at most 12000 mm"),
        ("part9-1392", {"wind_to_dead": 1}, "no wind combination"),
    ],
)
def test_what_a_code_does_not_cover_is_refused(code, more, message):
    with pytest.raises(ValueError, match=message):
        allowed(SQUARE, code, 0.3, **more)


members = {
    "code": st.sampled_from(RULED),
    "column": st.sampled_from([OBLONG, ROUND]),
    "e_over_h": st.just(0) | st.floats(0.01, 2),
    "e_over_b": st.just(0) | st.floats(0.01, 2),
    "length": st.just(0) | st.floats(1000, 8500),
    "end_ratio": st.floats(-1, 1),
}


@settings(max_examples=25, derandomize=True, deadline=None)
@given(**members, length_b=st.sampled_from([0, 5000]))
def test_a_fully_used_member_is_just_met(code, column, e_over_h, end_ratio, **member):
    lengths = {name: member[name] for name in ("length", "length_b")}
    found = allowed(column, code, e_over_h, wind_to_dead=0.7, end_ratio=end_ratio, **member)
    moments = np.array([found.m_design, found.m_b_design])
    whole = Load(found.p_design, *moments, *(end_ratio * moments))
    dead, live, wind = (share * whole for share in found.load_fractions)
    row = check(column, code, dead, live, wind={"W": wind}, **lengths)
    assert row.utilisation == pytest.approx(1, abs=1e-6)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(**members)
def test_longer_is_never_stronger_and_axes_swap(
    code, column, e_over_h, e_over_b, length, end_ratio
):
    lengths = length * np.array([0, 0.5, 1])
    found = allowed(column, code, e_over_h, e_over_b=e_over_b, length=lengths, end_ratio=end_ratio)
    assert (np.diff(found.p_design / found.p_design[0]) < 1e-6).all()
    if e_over_h or e_over_b:
        turned = {"e_over_b": e_over_h, "length_b": lengths, "end_ratio": end_ratio}
        swapped = allowed(column.swapped(), code, e_over_b, **turned)
        assert swapped.p_design == pytest.approx(found.p_design, rel=1e-6)


def test_the_worse_end_governs_with_its_own_axial_force():
    row = check(SQUARE, "aci318-19", Load(200, 20, m_other=0, m_b_other=-100, p_other=150))
    assert (row.end, row.axis, row.case) == ("other", "b", "")
    assert (row.p_factored, row.m_b_factored) == pytest.approx((210, -140))
    assert row.utilisation == pytest.approx(210 / short(SQUARE, "aci318-19", 100 / 150 / 0.4))


@pytest.mark.parametrize(
    ("code", "label", "p", "m"),
    [
        ("aba", "0.85D - 1.2E", 197, -240),
        ("aci318-99", "0.9D - E", 260, -200),
        ("aci318-14", "0.9D - E", 260, -200),
        ("eurocode2", "D - E", 310, -200),
        ("part9-1392", "0.85D - 0.84E", 265.4, -168),
        ("part9-1399", "0.9D - E", 260, -200),
    ],
)
def test_earthquake_combinations(code, label, p, m):
    cases = {"EX": Load(10, 20), "EY": Load(190, 200)}
    row = check(FACES, code, Load(500), Load(100), quake=cases)
    assert (row.combination, row.case, row.quake_governs) == (label, "EY", True)
    assert (row.p_factored, row.m_factored) == pytest.approx((p, m))
    assert row.utilisation_without_quake == check(FACES, code, Load(500), Load(100)).utilisation


@pytest.mark.parametrize("code", ["aci318-19", "eurocode2"])
@pytest.mark.parametrize("length", [0, 6000])
def test_a_spectrum_is_the_worst_of_all_its_signs(code, length):
    dead, sizes = Load(900, 40, -25, -10, 30), np.array([300, 90, 35, 80, 45])
    signed = Load(*(np.array(list(product((1, -1), repeat=5))) * sizes).T)
    lengths = {"length": length, "length_b": length}
    row = check(OBLONG, code, dead, quake={"SX": Load(*sizes)}, spectra=["SX"], **lengths)
    singly = check_members([OBLONG] * 32, code, dead, quake={"E": signed}, **lengths).utilisation
    assert row.utilisation == pytest.approx(singly.max())
    assert row.utilisation > singly[0]
    assert "±" in row.combination


def test_members_past_the_limits_say_so():
    lengths = np.array([0, 8000, 8000, 8000])
    loads = np.array([1000, 400, 2000, -100])
    rows = check_members([FACES] * 4, "aci318-19", Load(loads, 10), length=lengths)
    assert list(rows.limit) == ["strength", "magnifier", "buckling", "strength"]
    most = 0.75 * EULER / 2 / 8000**2 * (1 - 1 / 1.4)
    assert rows.utilisation[1:3].to_numpy() == pytest.approx(1.4 * loads[1:3] / most)
    assert np.isinf(rows.magnifier[2])
    assert np.isfinite(rows.m_factored).all()
    old = check_members([FACES] * 2, "aci318-05", Load([2000, 10], 1), length=[8000, 15_000])
    assert list(old.limit) == ["buckling", "slenderness"]
    assert old.utilisation[0] > 1.4 * 2000 / (0.75 * EULER / 2 / 8000**2)
    assert old.utilisation[1] == pytest.approx(1.25)


def test_without_a_rule_the_section_alone_is_checked():
    rows = check_members([FACES] * 2, "part9-1399", Load(1000, 50), length=[0, 8000])
    assert list(rows.section_only) == [False, True]
    assert rows.utilisation[0] == rows.utilisation[1]


def test_wind_under_part_9():
    row = check(FACES, "part9-1399", Load(1000), Load(300), wind={"WX": Load(100, 100)})
    assert (row.combination, row.case) == ("1.2D + L + 1.6W", "WX")
    assert (row.p_factored, row.m_factored) == pytest.approx((1636, 136))
    with pytest.raises(ValueError, match="no confirmed wind combination"):
        check(FACES, "part9-1392", Load(1000), wind={"WX": Load(0, 100)})


def test_a_member_does_not_depend_on_its_neighbours():
    columns = [OBLONG, ROUND, SQUARE, OBLONG, ROUND]
    parts = np.random.default_rng(0).normal([[900]] + [[0]] * 4, 60, (2, 5, 5))
    parts[:, :, 2] = 0
    lengths, unsigned = np.array([0, 7000, 4000, 9000, 3000]), np.arange(5) % 2

    def run(rows):
        dead, quake = (Load(*one[:, rows]) for one in parts)
        more = {"quake": {"E": quake}, "spectra": {"E": unsigned[rows]}, "length": lengths[rows]}
        return check_members([columns[row] for row in rows], "eurocode2", dead, **more)

    together = run(np.arange(5))
    assert together.utilisation[2] == 0
    for row in range(5):
        assert run([row]).iloc[0].to_dict() == pytest.approx(together.iloc[row].to_dict())


@pytest.mark.parametrize(
    ("code", "grade", "message"),
    [
        ("aci318-14", {"fy": 690}, "aci318-14 admits fy of at most 550 MPa, not 690"),
        ("aci318-19", {"fy": 830}, "fy of at most 690 MPa"),
        ("aci318-19", {"fc": 15}, "fc of at least 17 MPa"),
        ("eurocode2", {"fy": 300}, "fy of at least 400 MPa"),
        ("part9-1399:phi=0.7", {"fc": 80}, "fc of at most 70 MPa"),
    ],
)
def test_a_grade_that_the_code_does_not_admit(code, grade, message):
    with pytest.warns(UserWarning, match=message):
        warn_of_grades([FACES, replace(FACES, **grade)], [rcnb.get_code(code)])


@pytest.mark.filterwarnings("error")
def test_80_ksi_is_within_550_mpa():
    warn_of_grades([replace(FACES, fy=551.6)], [rcnb.get_code("aci318-14")])
