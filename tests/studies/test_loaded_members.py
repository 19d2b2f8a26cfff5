"""Members under given loads."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import rcnb
from rcnb.concrete.loads import Load
from rcnb.reliability import sampling
from rcnb.studies import loaded, screening
from rcnb.studies.loaded import member_reliability, reliability_under_loads

CAGED = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420, bars=(4, 4))
PLAIN = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)


def test_the_loads_of_a_fully_used_member_give_its_index():
    member = {"length": 4500, "length_b": 3000}
    used = rcnb.column_reliability(CAGED, "aci318-19", 0.3, e_over_b=0.1, end_ratio=0.4, **member)
    dead = Load(1, 0.12, 0.04, 0.048, 0.016) * used.p_dead.item()
    swapped_ends = Load(dead.p, dead.m_other, dead.m_b_other, dead.m, dead.m_b)
    for load, end in ((dead, "first"), (swapped_ends, "other")):
        row = member_reliability([CAGED], load, 0.45 * load, **member).iloc[0]
        assert row.beta == pytest.approx(used.beta.item(), abs=0.015)
        assert row.end == end


def test_short_columns_bent_one_way_are_those_of_reliability_under_loads():
    axial, moment = np.array([[900.0], [400], [50]]), np.array([[60.0], [40], [70]])
    simple = reliability_under_loads([PLAIN], axial, moment)
    full = member_reliability([PLAIN], *map(Load, axial, moment))
    pd.testing.assert_frame_equal(full[simple.columns], simple)
    assert full[["end", "axis"]].iloc[0].tolist() == ["both", "h"]


def test_the_governing_wind_end_and_axis_are_named():
    winds = {"x": Load(0, 30, 0, -30, 0), "y": Load(0, 0, -60, 0, -110)}
    dead = Load(900, 5, 20, 5, 30)
    row = member_reliability([CAGED], dead, 0.3 * dead, winds, method="form").iloc[0]
    assert (row.wind, row.end, row.axis) == ("y", "other", "b")
    assert row.load_case == "wind maximum, wind reversed"
    assert (row.filter(like="alpha_") ** 2).sum() == pytest.approx(1, abs=1e-3)


def test_single_curvature_is_the_weaker():
    dead = Load(1000, 80, 0, [80, 0, -80])
    found = member_reliability([PLAIN] * 3, dead, 0.4 * dead, length=8000, method="form")
    assert (np.diff(found.beta) > 0.2).all()


def test_less_force_at_the_other_end_can_govern():
    dead = Load(300, 130, p_other=[300, 150])
    found = member_reliability([PLAIN] * 2, dead, method="form")
    alone = member_reliability([PLAIN], Load(150, 130), method="form").beta.item()
    assert found.end.tolist() == ["both", "other"]
    assert found.beta[1] == pytest.approx(alone, abs=1e-3)


@pytest.mark.filterwarnings("ignore:a slender column with unequal steel")
def test_the_weak_end_of_a_lopsided_member_counts_once():
    lopsided = rcnb.rectangle(400, 400, layers=[(60, 4000), (340, 500)], fc=28, fy=420)
    dead = Load(1500, 60, m_other=-55, p_other=1499)
    found = member_reliability([lopsided] * 2, dead, length=[0, 500], method="form")
    assert found.beta[0] - 0.5 < found.beta[1] <= found.beta[0] + 1e-3


@pytest.mark.parametrize(("method", "length"), [("importance", 14_000), ("form", 40_000)])
def test_a_column_that_buckles_under_its_dead_load_says_so(method, length):
    # Even uncracked and without creep, Euler's load is 2,700 kN at 14 m.
    dead = Load(3000, 30, 10)
    loads, lengths = (dead, 0.3 * dead, Load(50, 40)), {"length": length, "length_b": length}
    row = member_reliability([CAGED], *loads, **lengths, method=method).iloc[0]
    assert row.status == "ok"
    assert -40 < row.beta < -3


def test_importance_sampling_agrees_with_monte_carlo_under_every_load_case():
    dead, wind = Load(1000, 50, 30, -20, 35), Load(80, 70, -20, -75, 30)
    arguments = [CAGED], dead, Load(400, -10, 20, 30, 15), wind
    lengths = {"length": 6000, "length_b": 6000}
    weighted = member_reliability(*arguments, **lengths, target_error=0.01).iloc[0]
    plain = member_reliability(*arguments, **lengths, method="monte-carlo", samples=30_000).iloc[0]
    assert plain.beta_error < 0.05
    assert weighted.beta == pytest.approx(plain.beta, abs=3 * plain.beta_error)


def test_screening_loses_no_load_case(monkeypatch):
    rng = np.random.default_rng(1)
    axial = rng.uniform([[100], [0], [-200]], [[1500], [600], [200]], (3, 25))
    moment = rng.uniform(-1, 1, (3, 25)) * [[70], [50], [70]]
    screened = reliability_under_loads([PLAIN] * 25, axial, moment, target_error=0.01)
    for name, value in {"_CLEARLY_SAFER": 4, "_SAME_POINT": 0, "_PILOT_ERRORS": 1e3}.items():
        monkeypatch.setattr(screening, name, value)
    thorough = reliability_under_loads([PLAIN] * 25, axial, moment, target_error=0.01)
    assert np.abs(screened.beta - thorough.beta).max() < 0.02


def test_one_bad_member_does_not_lose_the_others(monkeypatch):
    def fragile(batch, method, locate):
        if (batch[0].loads["dead"].p == 777).any():
            raise ArithmeticError("the neutral axis did not converge")
        return solve(batch, method, locate)

    solve, done = loaded.solve_cases, []
    monkeypatch.setattr(loaded, "solve_cases", fragile)
    dead = Load([900, 777, 0, 900, 900], [50, 50, 0, 50, 50], [0, 0, 0, 10, 0])
    with pytest.warns(UserWarning, match="2 of 5 rows"):
        found = member_reliability([PLAIN] * 5, dead, method="form", progress=done.append)
    assert found.status[[0, 2, 4]].tolist() == ["ok", "no load", "ok"]
    assert "neutral axis" in found.status[1]
    assert "bars" in found.status[3]
    assert found.beta[0] == found.beta[4] < found.beta[2] == np.inf
    assert sum(done) == 5


def test_members_that_are_all_unloaded_need_no_solving():
    assert member_reliability([PLAIN], Load(0)).beta.tolist() == [np.inf]


def test_jobs_survive_pickling():
    class Pickling(ThreadPoolExecutor):
        def submit(self, *job):
            return super().submit(*pickle.loads(pickle.dumps(job)))

    arguments = {"dead": Load(900, 50, 20), "length": 4000, "method": "form"}
    with Pickling(1) as executor:
        shared = member_reliability([CAGED], **arguments, executor=executor)
    pd.testing.assert_frame_equal(shared, member_reliability([CAGED], **arguments))


def test_an_estimate_that_did_not_settle_shows_in_the_row(monkeypatch):
    def unsettled(*arguments):
        found = sample(*arguments)
        found.status[:] = [sampling.UNSETTLED] * len(found.status)
        return found

    sample = sampling.sample_design_points
    monkeypatch.setattr(sampling, "sample_design_points", unsettled)
    with pytest.warns(UserWarning, match="did not settle"):
        found = rcnb.column_reliability(PLAIN, wind_to_dead=1, samples=256)
    assert found.status.tolist() == [sampling.UNSETTLED]
    remote = member_reliability([PLAIN], Load(100, 5), samples=256).iloc[0]
    assert remote.status == "ok"
    assert (
        8 < remote.beta <= member_reliability([PLAIN], Load(100, 5), method="form").beta[0] + 0.01
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"dead": np.ones((3, 2))}, "dead must have one value for each of the 1 columns"),
        ({"wind": {"x": [1, 2]}}, "wind x must be a Load"),
        ({"length": [3000, 4000]}, "length must have one value for each"),
        ({"wind": Load(100, 5), "method": "hybrid"}, "needs a fixed eccentricity"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        member_reliability([PLAIN], **{"dead": Load(1000, 50)} | arguments)


def test_only_a_member_far_from_failing_gets_a_rough_index():
    dead = Load([1100, 500], [60, 25])
    fine = member_reliability([PLAIN] * 2, dead, 0.4 * dead)
    rough = member_reliability([PLAIN] * 2, dead, 0.4 * dead, rough_above=5)
    assert fine.beta[0] == rough.beta[0] < 5 < rough.beta[1]
    assert rough.samples[1] < fine.samples[1]
    assert rough.beta[1] == pytest.approx(fine.beta[1], abs=3 * rough.beta_error[1])


def test_a_mirrored_sway_is_solved_once_with_the_same_index():
    arguments = [CAGED], Load(800), Load(300), Load(0, 90, 30)
    both = member_reliability(*arguments, target_error=0.01)
    one_way = member_reliability(*arguments, target_error=0.01, reversible_wind=False)
    pd.testing.assert_frame_equal(both, one_way)
