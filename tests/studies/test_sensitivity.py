"""Sensitivity factors, and the frozen neutral axis of Reyhani and Shahraki."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import rcnb
from rcnb.resources import read_data
from rcnb.studies import batches, sensitivity
from rcnb.studies.frozen_axis import frozen_resistance
from rcnb.studies.sensitivity import column_sensitivity

PAPER = {"code": "aci318-14", "statistics": "modern"}
BOTH = ["real", "frozen-axis"]


def section(name, rho=0.01):
    areas = read_data("sensitivity_sections").query("name == @name").area
    b, h = (400, 400) if name.startswith("S") else (320, 500)
    layers = zip(
        np.linspace(h - 60, 60, len(areas)), areas / areas.sum() * rho * b * h, strict=True
    )
    return rcnb.rectangle(b, h, layers=list(layers), fc=25, fy=400)


def factors(frame):
    return frame.filter(like="alpha_").to_numpy()


@pytest.mark.parametrize("row", list(rcnb.printed_table("sensitivity_falls").itertuples()))
def test_the_frozen_axis_gives_the_papers_percentages(row):
    case = {"e_over_h": row.e_over_h, "live_to_dead": [row.from_ratio, row.to_ratio]}
    before, after = column_sensitivity(
        section(row.name), **PAPER, **case, correlation=0, limit_state="frozen-axis"
    ).pf
    assert 100 * (1 - after / before) == pytest.approx(row.printed, abs=1.5)


def by_hand(column, e, fc, fy, area, c=None):
    """P (kN), M/h (kN) and c of a 400 mm square, at a given c or else at the eccentricity e."""

    def at(c):
        a = np.clip(0.85 - 0.05 * (fc - 30) / 7, 0.65, 0.85) * c
        parts = [(0.85 * fc * 400 * a, a / 2)]
        for depth, steel in column.layers:
            stress = np.clip(600 * (1 - depth / c), -fy, fy) - 0.85 * fc * (depth < a)
            parts.append((area * steel * stress, depth))
        force, depth = np.transpose(parts)
        return np.array([force.sum(), force @ (0.5 - depth / 400)]) / 1000

    c = c or optimize.brentq(lambda c: at(c) @ [e, -1], 20, 400, xtol=1e-12)
    return *at(c), c


@pytest.mark.parametrize("limit_state", BOTH)
@pytest.mark.parametrize(("r", "normal_r"), [(0, 0), (0.5, 0.5154)])  # the appendix's Gumbel pair
def test_beta_and_factors_agree_with_a_plain_minimisation(limit_state, r, normal_r):
    column, e = section("SS", 0.03), 1.0  # no bar is at the edge of the stress block here
    case = {"e_over_h": e, "live_to_dead": 0.4, "correlation": r, "limit_state": limit_state}
    found = column_sensitivity(column, **PAPER, **case)
    dead, live = found.p_dead[0], found.p_live[0]
    balanced = rcnb.balanced_point(column).e_balanced[0] / 400
    frozen = by_hand(column, e, 31.75, 452, 1)[2] if limit_state == "frozen-axis" else None
    scale = 0.25 * np.sqrt(6) / np.pi

    def margin(z):
        peak = 1 - scale * (np.euler_gamma + np.log(-stats.norm.logcdf(z[6:])))
        p, m = (dead * 1.05 * (1 + 0.1 * z[4:6]) + live * peak) * [1, e]
        own_e = e if frozen else m / p
        materials = 31.75 * (1 + 0.16 * z[0]), 452 * np.exp(0.03 * z[1] - 0.00045), 1 + 0.015 * z[2]
        error = 1 + (0.03 + 0.035 * min(1, balanced / own_e)) * z[3]
        return error - np.hypot(p, m) / np.hypot(*by_hand(column, own_e, *materials, frozen)[:2])

    matrix = np.eye(8)
    matrix[[4, 5, 6, 7], [5, 4, 7, 6]] = r, r, normal_r, normal_r
    inverse = np.linalg.inv(matrix)
    surface = {"type": "eq", "fun": margin}
    best = optimize.minimize(lambda z: z @ inverse @ z, np.eye(8)[7], constraints=surface, tol=1e-9)
    slope = optimize.approx_fprime(best.x, margin, 1e-6)
    assert found.beta[0] == pytest.approx(np.sqrt(best.fun), abs=0.003)
    assert factors(found)[0] == pytest.approx(-slope / np.linalg.norm(slope), abs=0.005)


def test_simulation_sides_with_the_real_limit_state():
    case = {"e_over_h": 1.047, "live_to_dead": 0.4, "correlation": [0, 1]} | PAPER
    counted = rcnb.column_reliability(section("SS"), **case, method="monte-carlo").pf.to_numpy()
    real, frozen = (
        column_sensitivity(section("SS"), **case, limit_state=BOTH).pf.to_numpy().reshape(2, 2).T
    )
    assert np.all((real / counted > 0.5) & (real / counted < 1.2))
    assert np.all(frozen / counted > 10)
    assert counted[1] < counted[0]
    assert frozen[1] > frozen[0]


def test_rows_and_indices_are_those_of_column_reliability():
    columns = [section("SAS"), rcnb.circle(500, 60, 8, 0.02, fc=25, fy=400)]
    case = {"e_over_h": [0, 0.2, -1, np.inf], "wind_to_dead": [0, 1], "correlation": [0.5, 1]}
    found = column_sensitivity(columns, **PAPER, **case)
    expected = rcnb.column_reliability(columns, **PAPER, **case, method="form")
    shared = ["section", *case, "p_dead", "combination", "load_case", "status"]
    assert found[shared].to_numpy().tolist() == expected[shared].to_numpy().tolist()
    assert found.beta.to_numpy() == pytest.approx(expected.beta, abs=1e-3)
    assert factors(found).shape[1] == 10
    assert not factors(found.query("wind_to_dead == 0"))[:, 8:].any()


def test_factors_are_continuous_at_both_ends_of_correlation():
    found = column_sensitivity(section("SS"), **PAPER, e_over_h=1, correlation=[0, 1e-4, 0.9999, 1])
    alpha = factors(found)
    assert alpha[[0, 3]] == pytest.approx(alpha[[1, 2]], abs=0.002)
    assert (found.alpha_live_axial < 0).all()  # compression helps, even when tied to the moment
    assert (found.alpha_live_moment > 0.7).all()


def test_importance_sampling_finds_both_design_points():
    case = {"column": rcnb.thesis_column(), "e_over_h": 0.575, "correlation": 0}
    points = column_sensitivity(**case).iloc[0]
    assert points.beta < points.next_beta < points.beta + 0.1
    both = rcnb.column_reliability(**case, method=["importance", "monte-carlo"])
    assert abs(both.beta[0] - both.beta[1]) < 3 * np.hypot(*both.beta_error)
    assert both.pf[0] > 2 * points.pf


@settings(max_examples=6)
@given(st.floats(0, 4), st.floats(0.01, 0.04), st.floats(0, 2), st.sampled_from([0, 0.5, 1]))
def test_turning_section_and_moment_over_changes_nothing(e, rho, live, r):
    column = section("SAS", rho)
    turned = replace(column, layers=[(400 - depth, area) for depth, area in column.layers])
    case = {"live_to_dead": live, "correlation": r, "limit_state": BOTH} | PAPER
    one = column_sensitivity(column, e_over_h=e + 0.01, **case)
    other = column_sensitivity(turned, e_over_h=-e - 0.01, **case)
    assert one.beta.to_numpy() == pytest.approx(other.beta, abs=1e-3)
    assert factors(one) == pytest.approx(factors(other), abs=0.01)
    assert np.linalg.norm(factors(one), axis=1) == pytest.approx(1)


def test_batches_change_no_row(monkeypatch):
    case = {"column": section("RS"), "e_over_h": [0.1, 0.5, 1, 2, 3], "limit_state": BOTH} | PAPER
    whole = column_sensitivity(**case)
    monkeypatch.setattr(batches, "_VALUES_IN_A_PART", 4000)
    assert factors(column_sensitivity(**case)) == pytest.approx(factors(whole), abs=1e-6)


def test_a_search_that_does_not_converge_is_flagged(monkeypatch):
    search = sensitivity.find_design_points
    monkeypatch.setattr(sensitivity, "find_design_points", lambda *given: search(*given, 1))
    with pytest.warns(UserWarning, match="1 of 1 rows"):
        assert "did not converge" in column_sensitivity(section("SS"), **PAPER).status[0]


def test_frozen_resistance_by_hand():
    column = section("SS", 0.03)
    points = frozen_resistance(column, 1.0, "modern", [0, -1])
    axis = by_hand(column, 1.0, 31.75, 452, 1)[2]
    for row, fc in zip(points.itertuples(), [31.75, 0.84 * 31.75], strict=True):
        real, frozen = (by_hand(column, 1.0, fc, 452, 1, c)[:2] for c in (None, axis))
        assert (row.p_real, row.m_real / 0.4) == pytest.approx(real)
        assert (row.p_frozen, row.m_frozen / 0.4) == pytest.approx(frozen)


@pytest.mark.parametrize(
    ("name", "value"), [("limit_state", "frozen"), ("limit_state", []), ("correlation", 2)]
)
def test_bad_input_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        column_sensitivity(section("SS"), **PAPER, **{name: value})
