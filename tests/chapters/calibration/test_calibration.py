"""Calibrating a code's factors, and the least steel for one column."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import rcnb
from rcnb import Combination
from rcnb.chapters.calibration.calibration import calibrate
from rcnb.chapters.calibration.designs import design_grid, population, two_samples
from rcnb.chapters.calibration.steel_choice import least_steel
from rcnb.concrete.rules.member_check import design_check
from rcnb.concrete.steel import least_passing
from rcnb.studies.loaded import reliability_under_loads


def square(rho, fy=420):
    return rcnb.rectangle(400, 400, 60, rho, fc=28, fy=fy)


COLUMNS = [square(0.01), square(0.03, fy=300)]
CASES = {"e_over_h": [0.1, 0.4, 1.5], "live_to_dead": [0.25, 1.5]}
DESIGNS = design_grid(COLUMNS, **CASES)
ABA, ACI = rcnb.get_code("aba"), rcnb.get_code("aci318-19")
MATERIALS = ["phi_c", "phi_s"]


def indices(code, method="form", **more):
    return rcnb.column_reliability(COLUMNS, code, method=method, **CASES, **more).beta.to_numpy()


@pytest.mark.parametrize("method", ["form", "importance"])
def test_known_material_factors_are_recovered(method):
    targets = indices(replace(ABA, phi_c=0.52, phi_s=0.91), method)
    found = calibrate(DESIGNS, "aba", targets, MATERIALS, method=method)
    assert (found.code.phi_c, found.code.phi_s) == pytest.approx((0.52, 0.91), abs=0.002)
    assert found.designs.beta_before.to_numpy() == pytest.approx(indices("aba", method), abs=1e-4)
    assert found.designs.beta_after.to_numpy() == pytest.approx(
        indices(found.code, method), abs=1e-4
    )


def test_known_phi_values_and_live_factor_are_recovered():
    combinations = (Combination(1.4), Combination(1.2, 1.9), *ACI.combinations[2:])
    known = replace(ACI, phi=rcnb.Phi(0.7, 0.8, 0.75, "past-yield"), combinations=combinations)
    free = ["phi_compression", "phi_tension", "live"]
    found = calibrate(DESIGNS, ACI, indices(known), free, method="form", step=0.05)
    assert found.factors.fitted.to_numpy() == pytest.approx([0.7, 0.8, 1.9], abs=0.005)
    assert replace(found.code, name=ACI.name) == known


def test_known_load_factors_are_recovered_and_the_others_left_alone():
    factors = [(1.4, 0, 0), (1.3, 1.45, 0), (1.3, 1, 1.2), (0.9, 0, 1.2)]
    known = replace(ACI, combinations=[Combination(*one) for one in factors])
    designs = design_grid(COLUMNS, **CASES, wind_to_dead=[0, 2])
    targets = indices(known, wind_to_dead=[0, 2])
    found = calibrate(designs, ACI, targets, ["dead", "live", "wind"], method="form")
    ours = [(one.dead, one.live, one.wind) for one in found.code.combinations]
    assert np.array(ours) == pytest.approx(np.array(factors), abs=0.005)


def test_a_weighted_fit_agrees_with_a_plain_search():
    weights = np.arange(12.0) ** 2
    found = calibrate(DESIGNS.assign(weight=weights), "aba", 3.8, "phi_c", method="form")
    plain = optimize.minimize_scalar(
        lambda phi_c: weights @ (indices(replace(ABA, phi_c=phi_c)) - 3.8) ** 2,
        bounds=(0.3, 0.7),
        options={"xatol": 5e-4},
    )
    assert found.code.phi_c == pytest.approx(plain.x, abs=0.002)


def test_a_design_without_weight_is_judged_but_not_fitted():
    targets = indices(replace(ABA, phi_c=0.5))
    spoilt = np.where(DESIGNS.live_to_dead > 1, 1.0, targets)
    designs = DESIGNS.assign(weight=1.0 * (DESIGNS.live_to_dead < 1)).set_axis(list("abcdefghijkl"))
    found = calibrate(designs, "aba", spoilt, MATERIALS, method="form")
    assert found.designs.beta_after.to_numpy() == pytest.approx(targets, abs=0.01)
    assert found.designs.index.equals(designs.index)


def test_the_steel_after_calibration_just_carries_the_old_loads():
    found = calibrate(DESIGNS, "aba", 3.8, MATERIALS, method="form")
    old = rcnb.column_reliability(COLUMNS, "aba", method="form", **CASES)
    axial = old[["p_dead", "p_live", "p_wind"]].to_numpy().T
    columns = [square(row.rho_after, row.fy) for row in found.designs.itertuples()]
    check = design_check(columns, found.code, axial, axial * 0.4 * old.e_over_h.to_numpy())
    assert check.utilisation.to_numpy() == pytest.approx(1, abs=1e-4)


def test_the_steel_after_calibration_keeps_to_the_limits():
    designs = design_grid([square(0.008), square(0.08)], 0.1)
    lower, higher = (calibrate(designs, "aba", beta, "phi_c", method="form") for beta in (2.9, 4))
    assert lower.designs.rho_after[0] == pytest.approx(0.008)
    assert higher.designs.rho_after[1] == np.inf


def test_a_bound_that_holds_the_fit_is_reported():
    with pytest.warns(UserWarning, match="held by its bounds at phi_c = 0.55"):
        found = calibrate(
            DESIGNS, "aba", 4, MATERIALS, bounds={"phi_c": (0.55, 0.7)}, method="form"
        )
    assert found.code.phi_c == 0.55
    assert found.factors.at_bound.tolist() == [True, False]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"free": [*MATERIALS, "dead", "live"]}, "both the load and the resistance factors"),
        ({"code": "eurocode2", "free": ["phi_c", "phi_y", "dead", "live"]}, "both the load and"),
        ({"free": ["phi_c", "wind"]}, "do not feel wind"),
        ({"code": ACI, "free": "phi_spiral"}, "do not feel phi_spiral"),
        ({"code": ACI, "free": "phi_tension", "designs": DESIGNS[:2]}, "do not feel phi_tension"),
        ({"free": ["dead", "live"], "designs": DESIGNS[::2]}, "cannot tell dead and live apart"),
        ({"designs": DESIGNS[:1]}, "cannot tell phi_c and phi_s apart"),
        ({"free": "phi_cc"}, "Did you mean 'phi_c'"),
        ({"free": []}, "free is empty"),
        ({"free": ["live", "live"]}, "each factor once"),
        ({"target": [3, 4]}, "target must be one number or 12"),
        ({"target": np.nan}, "target must be"),
        ({"bounds": {"live": (1, 2)}}, "each key of bounds"),
        ({"bounds": {"phi_c": (0.7, 0.5)}}, "rising pair"),
        ({"bounds": (0.5, 0.7)}, "bounds must be a dict"),
        ({"step": 0}, "step must be"),
        ({"designs": COLUMNS}, "must be a DataFrame"),
        ({"designs": DESIGNS[:0]}, "designs is empty"),
        ({"designs": DESIGNS.drop(columns="weight")}, "designs lacks weight"),
        ({"designs": DESIGNS.assign(weight=0)}, "weight is 0 for every design"),
        ({"designs": DESIGNS.assign(length=6000)}, "no confirmed rule for slender"),
        ({"designs": DESIGNS.assign(length=6), "code": ACI}, "mm, not m"),
        ({"designs": DESIGNS.assign(e_over_b=0.1)}, "e_over_b needs the place of each bar"),
        ({"designs": DESIGNS.assign(end_ratio=np.nan)}, "end_ratio must be"),
        ({"designs": DESIGNS.assign(weight=-1)}, "weight must be at least 0"),
    ],
)
def test_a_calibration_that_cannot_be_made_is_refused(change, message):
    usual = {"designs": DESIGNS, "code": "aba", "target": 3.5, "free": MATERIALS, "method": "form"}
    with pytest.raises(ValueError, match=message):
        calibrate(**usual | change)


def test_an_index_that_is_only_a_bound_is_not_fitted():
    with pytest.warns(UserWarning), pytest.raises(ValueError, match="has no reliable index"):
        calibrate(DESIGNS, "aba", 3.5, MATERIALS, method="monte-carlo", samples=100)


BARRED = rcnb.rectangle(350, 450, 60, 0.02, fc=28, fy=420, bars=(3, 4))
MEMBERS = [{"e_over_b": 0.2}, {"length": 4200, "end_ratio": 0.8, "creep": 1}, {"length_b": 2600}]


@pytest.mark.parametrize("member", MEMBERS, ids=lambda member: next(iter(member)))
def test_biaxial_and_slender_designs_are_calibrated_as_such(member):
    def run(code, column=BARRED, **more):
        return rcnb.column_reliability(column, code, [0.1, 0.2], method="form", **more)

    old, known = run(ACI, **member), run("aci318-19:phi=0.6", **member)
    designs = design_grid(BARRED, [0.1, 0.2], **member)
    found = calibrate(designs, ACI, known.beta, "phi_compression", method="form")
    assert found.code.phi.compression == pytest.approx(0.6, abs=0.002)
    assert found.designs.beta_before.to_numpy() == pytest.approx(old.beta, abs=1e-4)
    assert (old.beta - run(ACI).beta).abs().max() > 0.01
    rho = found.designs.rho_after[1]
    stronger = rcnb.rectangle(350, 450, 60, rho, fc=28, fy=420, bars=(3, 4))
    assert run(found.code, stronger, **member).p_dead[1] == pytest.approx(old.p_dead[1], rel=1e-4)


def test_a_table_without_the_member_columns_is_short():
    bare = DESIGNS.drop(columns=["e_over_b", "length", "length_b", "end_ratio", "creep"])
    found = calibrate(bare, "aba", 3.5, "phi_c", method="form")
    assert found.designs.beta_before.to_numpy() == pytest.approx(indices("aba"), abs=1e-4)


def test_a_refit_agrees_with_a_new_calibration():
    weights = np.arange(12.0)
    first = calibrate(DESIGNS, "aba", 3.5, MATERIALS, method="form")
    second = calibrate(DESIGNS.assign(weight=weights), "aba", 3.5, MATERIALS, method="form")
    assert (first.factors.fitted - second.factors.fitted).abs().max() > 0.015
    assert first.refit(weights).to_numpy() == pytest.approx(second.factors.fitted, abs=0.005)
    with pytest.raises(ValueError, match="weight must be 12 numbers"):
        first.refit([1, 2])


def test_the_end_of_the_flat_range_costs_a_hundredth_in_rms():
    def rms(found):
        return np.sqrt(((found.designs.beta_after - 3.5) ** 2).mean())

    best = calibrate(DESIGNS, "aba", 3.5, MATERIALS, method="form")
    moved = replace(ABA, phi_s=best.factors.flat_high["phi_s"])
    worse = calibrate(DESIGNS, moved, 3.5, "phi_c", method="form")
    assert rms(worse) - rms(best) == pytest.approx(0.01, abs=0.003)


def test_the_sampling_error_covers_another_seed():
    one, other = (
        calibrate(DESIGNS, "aba", 3.5, MATERIALS, seed=seed, target_error=0.02).factors
        for seed in (0, 1)
    )
    moves = (one.fitted - other.fitted).abs()
    assert (moves > 0).all() and (moves < 3 * one.sampling_error).all()
    assert (one.sampling_error < 0.01).all()


def test_the_balanced_part_meets_each_load_ratio_equally_with_each_other_input():
    lists = {"rho": [0.01, 0.02], "e_over_h": [0.1, 0.2, 0.5, 1], "live_to_dead": [0.5, 1]}
    small = population("iran-poor", (400, 400, 60), lists, {})
    assert two_samples(small, 0, seed=0).weight.tolist() == [1] * 64
    lists["e_over_h"] = np.arange(1, 11) / 10
    whole = population("iran-poor", (400, 400, 60), lists, {"rho": [3, 1]})
    assert len(whole) == 4 * 2 * 10 * 2
    assert whole.groupby("rho").share.mean().tolist() == [3, 1]
    part = two_samples(whole, 0, seed=0).query("sample == 'fitted'")
    assert part.index.equals(two_samples(whole, 0, seed=5).query("weight > 0").index)
    assert len(part) == len(part.drop_duplicates(["fc", "fy", "rho", "e_over_h"])) == 80
    for name in ("fc", "fy", "rho", "e_over_h"):
        assert part.groupby([name, "live_to_dead"]).size().nunique() == 1
    drawn = two_samples(whole, 10, seed=0)
    assert drawn["sample"].value_counts().tolist() == [10, 10] and drawn.index.is_unique
    with pytest.raises(ValueError, match="one for each of the 2 values of rho"):
        population("iran-poor", (400, 400, 60), lists, {"rho": [1]})


LOADS = {"p_dead": 1000, "m_dead": 90, "p_live": 450, "m_live": 60}


def spiral(rho):
    return rcnb.circle(450, 60, 7, rho, fc=28, fy=420, spiral=True)


@pytest.mark.parametrize(("build", "method"), [(square, "importance"), (spiral, "form")])
def test_least_steel_recovers_the_column_that_gave_the_target(build, method):
    used = rcnb.column_reliability(build(0.027), ACI, 0.3, method=method).iloc[0]
    arm = used.m_design / used.p_design
    loads = {f"p_{load}": used[f"p_{load}"] for load in ("dead", "live")}
    loads |= {f"m{key[1:]}": value * arm for key, value in loads.items()}
    found = least_steel(build(0.01), ACI, used.beta, method=method, **loads)
    assert found.rho == pytest.approx(0.027, abs=2e-4)
    assert found.rho_for_code == pytest.approx(0.027, abs=1e-5)
    assert found.beta >= used.beta


@pytest.mark.parametrize("member", MEMBERS, ids=lambda member: next(iter(member)))
def test_least_steel_recovers_a_biaxial_or_slender_column_with_its_bars(member):
    used = rcnb.column_reliability(BARRED, ACI, 0.2, method="form", **member).iloc[0]
    loads = {
        f"{part}_{load}": used[f"{part}_design"] * used[f"p_{load}"] / used.p_design
        for part in ("p", "m", "m_b")
        for load in ("dead", "live")
    }
    lengths = {name: value for name, value in member.items() if name != "e_over_b"}
    start = rcnb.rectangle(350, 450, 60, 0.04, fc=28, fy=420, bars=(3, 4))
    found = least_steel(start, ACI, used.beta, method="form", **loads, **lengths)
    assert (found.rho, found.rho_for_code) == pytest.approx((0.02, 0.02), abs=1e-4)
    assert found.column.bars == (3, 4)


def test_least_steel_stops_where_the_bars_would_leave_the_concrete():
    column = rcnb.rectangle(400, 400, 25, 0.01, fc=28, fy=420, bars=(2, 2))
    found = least_steel(column, ACI, 3, method="form", **LOADS)
    assert found.limits[1] == pytest.approx(4 * np.pi * 25**2 / 400**2, rel=1e-4)


def test_a_little_less_steel_misses_the_target_under_wind_from_either_side():
    def lopsided(rho):
        return rcnb.rectangle(400, 400, layers=[(60, 4e4 * rho), (340, 12e4 * rho)], fc=28, fy=420)

    found = least_steel(lopsided(0.01), "aba", 3, p_dead=500, m_wind=120, method="form")
    axial, moment = np.outer([500, 0, 0], [1, 1]), np.outer([0, 0, -120], [1, 1])
    columns = [lopsided(found.rho - 1e-4), lopsided(found.rho)]
    less, enough = reliability_under_loads(columns, axial, moment, method="form").beta
    assert less < 3 <= enough


def test_least_steel_says_whether_the_code_is_met():
    low, high = (
        least_steel(square(0.02), "aba", beta, method="form", **LOADS) for beta in (2.5, 4)
    )
    assert low.rho < low.rho_for_code < high.rho
    assert (low.meets_code, high.meets_code) == (False, True)
    assert "fails the strength check" in str(low)
    assert "passes the strength check" in str(high)


def test_least_steel_says_when_none_will_do():
    found = least_steel(square(0.02), "eurocode2", 3.5, p_dead=4000, m_dead=300, method="form")
    assert (found.column, found.rho, found.rho_for_code) == (None, None, None)
    assert not found.meets_code
    assert str(found).startswith("No steel ratio within the limits of eurocode2")


@pytest.mark.parametrize(
    ("code", "p_dead", "least"),
    [
        ("aba", 800, 0.008),
        ("aci318-19", 800, 0.01),
        ("eurocode2", 800, 0.002),
        ("eurocode2", 1200, 0.1 * 1.35 * 1200e3 / (420 / 1.15) / 400**2),
    ],
)
def test_a_light_load_gets_the_codes_minimum(code, p_dead, least):
    found = least_steel(square(0.02), code, 3, p_dead=p_dead, m_dead=10, method="form")
    assert found.rho == pytest.approx(least)
    assert str(found).startswith("The code's minimum")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (dict.fromkeys(LOADS, 0), "every load is 0"),
        ({"p_live": "450"}, "p_live must be a number"),
        ({"target": -1}, "target must be"),
        ({"length": 6000}, "no confirmed rule for slender"),
        ({"m_b_live": 10}, "m_b_live or m_b_wind needs the place of each bar"),
        ({"length_b": 6000, "code": ACI}, "length_b needs the place of each bar"),
        ({"column": COLUMNS}, "column must be one column"),
        ({"code": rcnb.Code("calm", [Combination(1.3, 1.6)]), "m_wind": 5}, "no wind combination"),
    ],
)
def test_least_steel_refuses_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        least_steel(**{"column": square(0.02), "code": "aba", "target": 3} | LOADS | change)


@given(st.floats(-0.5, 1.5))
def test_the_search_finds_the_first_pass_even_if_later_ones_fail(start):
    def passes(x):
        return (x >= start) & (x < max(start, 0) + 0.2)

    found = least_passing(passes, np.zeros(1), np.ones(1), rounds=5)[0]
    assert found == (pytest.approx(max(start, 0), abs=8.0**-5) if start <= 1 else np.inf)


@pytest.fixture(scope="module")
def three_cores(tmp_path_factory):
    """Statistics whose concrete is Student's predictive law, which has no mean or cov."""
    path = tmp_path_factory.mktemp("cores") / "cores.toml"
    cores = pd.DataFrame({"fc": [20.1, 23.4, 27.2]})
    rcnb.save_statistics(rcnb.fit_strength(cores, "fc", 28, predictive=True), path)
    return path


# An independent program gives β = 2.42 for square(0.02) under these loads, on the three cores.
ON_THREE_CORES = {"p_dead": 1150, "m_dead": 46, "p_live": 520, "m_live": 20.8}


def test_least_steel_takes_a_predictive_strength_as_it_is(three_cores):
    found = least_steel(square(0.01), ACI, 2.42, three_cores, **ON_THREE_CORES)
    assert found.rho == pytest.approx(0.02, abs=1e-3)


def test_calibrate_takes_a_predictive_strength_as_it_is(three_cores):
    designs = design_grid(square(0.02), 0.1, 520 / 1150)
    fit = calibrate(designs, "aba", 2.42, "phi_c", three_cores)
    allowed = rcnb.column_reliability(square(0.02), fit.code, 0.1, "us", 520 / 1150, method="form")
    assert allowed.p_dead.item() == pytest.approx(1150, rel=0.03)


@pytest.mark.parametrize("method", ["hybrid", "mean-value"])
def test_a_method_that_needs_moments_refuses_a_predictive_strength(three_cores, method):
    with pytest.raises(ValueError, match="no finite mean"):
        calibrate(DESIGNS, "aba", 3, "phi_c", three_cores, method=method)
    with pytest.raises(ValueError, match="no finite mean"):
        least_steel(square(0.02), ACI, 3, three_cores, method=method, **LOADS)


def test_an_endless_count_of_samples_is_refused_at_once():
    with pytest.raises(ValueError, match="samples must be"):
        calibrate(DESIGNS, "aba", 3, "phi_c", samples=10**12)
    with pytest.raises(ValueError, match="samples must be"):
        least_steel(square(0.02), ACI, 3, samples=10**12, **LOADS)
