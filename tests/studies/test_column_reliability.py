"""What `column_reliability` promises of any call, and its methods against plain calculations."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import rcnb
from rcnb.reliability.design_points import find_design_points
from rcnb.studies import indices

COLUMN = rcnb.thesis_column(21, 300, 0.02)
LOPSIDED = rcnb.rectangle(
    b=400, h=400, layers=[(60, 1500), (200, 1200), (340, 2100)], fc=25, fy=400
)
METHODS = ["mean-value", "hybrid", "form", "monte-carlo", "importance"]


def gumbel(mean, cov):
    scale = mean * cov * 6**0.5 / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def steel(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def test_form_finds_the_nearer_of_two_ways_to_fail_as_an_optimiser_does():
    column = rcnb.thesis_column(21, 300, 0.01)
    rows = rcnb.column_reliability(column, "aci318-99", [0.2, 0.7, 0.8], method="form")
    balanced = rcnb.balanced_point(column).e_balanced[0] / 400
    fy_law, live_law = steel(339.6, 0.116), gumbel(1, 0.25)
    for row in rows.itertuples():

        def margin(u, row=row):
            fc, fy = 19.3 * (1 + 0.18 * u[0]), fy_law.ppf(stats.norm.cdf(u[1]))
            real = rcnb.axial_strength(
                column, row.e_over_h, fc=fc, fy=fy, area_factor=1 + 0.03 * u[2]
            )
            error = 1 + (0.03 + 0.035 * min(1, balanced / row.e_over_h)) * u[3]
            live = row.p_live * live_law.isf(stats.norm.sf(u[5]))
            return (error * real - row.p_dead * 1.05 * (1 + 0.1 * u[4]) - live) / 100

        options = {
            "constraints": {"type": "eq", "fun": margin},
            "options": {"eps": 1e-3},
            "tol": 1e-3,
        }
        starts = [-4.5, 0, 0, -1, 1, 1], [-1, -2, 0, -1, 1, 3]
        nearest = min(optimize.minimize(lambda u: u @ u, u, **options).fun for u in starts)
        assert row.beta == pytest.approx(nearest**0.5, abs=2e-3)


def test_importance_sampling_finds_weak_concrete_far_from_the_balanced_point():
    # A search that started short of the surface missed this mode, and gave 4.86 ± 0.005.
    column = rcnb.thesis_column(21, 420, 0.01)
    row = rcnb.column_reliability(column, "aci318-99", 1.0, seed=1).iloc[0]
    rng = np.random.default_rng(0)
    fc = rng.normal(19.3, 19.3 * 0.18 * 2.5, 1_000_000)  # widened, and weighted back
    weight = stats.norm.pdf(fc, 19.3, 19.3 * 0.18) / stats.norm.pdf(fc, 19.3, 19.3 * 0.18 * 2.5)
    fy, z = steel(472.5, 0.098).rvs(len(fc), rng), rng.standard_normal((3, len(fc)))
    cov = 0.03 + 0.035 * rcnb.balanced_point(column).e_balanced[0] / 400
    real = rcnb.axial_strength(column, 1.0, fc=fc, fy=fy, area_factor=1 + 0.03 * z[0])
    spare = (1 + cov * z[1]) * real - row.p_dead * 1.05 * (1 + 0.1 * z[2])
    pf = np.mean(weight * gumbel(1, 0.25).sf(spare / row.p_live))
    assert row.beta == pytest.approx(stats.norm.isf(pf), abs=0.025)


@pytest.mark.parametrize("correlation", [0.3, 1])
def test_wind_with_correlation_agrees_with_a_plain_simulation(correlation):
    row = rcnb.column_reliability(
        COLUMN, "aci318-05", 0.8, live_to_dead=0.5, wind_to_dead=1, correlation=correlation
    ).iloc[0]
    rng, size = np.random.default_rng(0), 400_000
    axial = moment = 0
    for nominal, own, law in [
        (row.p_dead, rcnb.normal(1.05, 0.1), stats.norm(1.05, 0.105)),
        (row.p_live, rcnb.gamma(0.24, 0.5), stats.gamma(4, scale=0.06)),
        (row.p_wind, rcnb.gumbel(0.78, 0.37), gumbel(0.78, 0.37)),
    ]:
        normal, z = rcnb.nataf_correlation(own, own, correlation), rng.standard_normal((2, size))
        grid = np.linspace(-6, 6, 2001)
        quantiles = law.ppf(stats.norm.cdf(grid))
        axial += nominal * np.interp(z[0], grid, quantiles)
        moment += (
            nominal
            * 0.8
            * np.interp(normal * z[0] + (1 - normal**2) ** 0.5 * z[1], grid, quantiles)
        )
    e, z = moment / axial, rng.standard_normal((3, size))
    fc, fy = 19.3 * (1 + 0.18 * z[0]), steel(339.6, 0.116).rvs(size, rng)
    real = rcnb.axial_strength(COLUMN, e, fc=fc, fy=fy, area_factor=1 + 0.03 * z[1])
    error = 1 + (0.03 + 0.035 * np.minimum(1, 203 / 400 / e)) * z[2]
    assert row.beta == pytest.approx(stats.norm.isf(np.mean(error * real < axial)), abs=0.04)


@pytest.mark.parametrize("method", METHODS)
def test_a_row_does_not_depend_on_the_other_rows(method):
    options = {
        "method": method,
        "live_to_dead": 2,
        "samples": 20_000 if "carlo" in method else None,
    }
    alone = rcnb.column_reliability(COLUMN, "aci318-05", 1.0, wind_to_dead=0.5, **options)
    crowd = rcnb.column_reliability(
        [LOPSIDED, rcnb.thesis_column(21, 400, 0.01), COLUMN],
        "aci318-05",
        [0.9, 1.0],
        wind_to_dead=[0, 0.5],
        **options,
    )
    pd.testing.assert_frame_equal(crowd.tail(1).reset_index(drop=True), alone, rtol=1e-7)


@pytest.mark.parametrize("method", ["hybrid", "importance"])
def test_the_stated_error_is_the_scatter_between_seeds(method):
    runs = pd.concat(
        rcnb.column_reliability(COLUMN, "aba", 0.5, method=method, seed=s) for s in range(25)
    )
    assert 0.6 < runs.beta.std() / runs.beta_error.mean() < 1.5


@given(
    st.sampled_from([COLUMN, LOPSIDED]),
    st.sampled_from(["aba", "aci318-99", "aci318-05"]),
    st.floats(-5, 5),
    st.floats(0, 4),
    st.floats(0, 3),
    st.floats(0, 1),
)
def test_heavier_load_factors_make_any_column_safer(column, name, e, live, wind, correlation):
    code = rcnb.get_code(name)
    heavier = [
        rcnb.Combination(1.1 * c.dead, 1.1 * c.live, 1.1 * c.wind) for c in code.combinations
    ]
    codes = [code, replace(code, combinations=heavier)]
    found = rcnb.column_reliability(column, codes, e, "us", live, wind, correlation, "form")
    assert list(found.code) == [name, f"{name} (2)"]
    assert list(found.status) == ["ok", "ok"]
    assert 1 < found.beta[0] < found.beta[1] < 7


@pytest.mark.parametrize("method", ["hybrid", "form", "importance"])
def test_the_index_is_continuous_at_the_ends_of_the_diagram(method):
    beta = rcnb.column_reliability(COLUMN, "aba", [0, 1e-6, 1e6, np.inf], method=method).beta
    assert [beta[0], beta[3]] == pytest.approx([beta[1], beta[2]], abs=1e-3)


@pytest.mark.parametrize("method", ["hybrid", "monte-carlo", "importance"])
def test_memory_does_not_grow_with_the_samples(method):
    def peak(samples):
        tracemalloc.start()
        rcnb.column_reliability(COLUMN, method=method, samples=samples)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(50_000) * 1.3 > peak(500_000)


def test_rows_without_an_index_are_flagged(monkeypatch):
    with pytest.warns(UserWarning, match="no failure in 1000 samples"):
        row = rcnb.column_reliability(COLUMN, "aci318-99", 1, method="monte-carlo", samples=1000)
    assert (row.beta[0], row.pf[0]) == (np.inf, 0)
    monkeypatch.setattr(
        indices, "find_design_points", partial(find_design_points, max_iterations=1)
    )
    for method in ("hybrid", "form", "importance"):
        with pytest.warns(UserWarning, match="did not converge"):
            assert "not converge" in rcnb.column_reliability(COLUMN, method=method).status[0]


def test_an_unlisted_strength_borrows_from_the_nearest():
    scaled = rcnb.get_statistics("us").changed("fc", cov=0).changed("fy", cov=0)
    found = rcnb.resistance_statistics(rcnb.thesis_column(26, 400, 0.02), 0, scaled)
    squash = 0.85 * 26 * 23.7 / 28 * 158_400 + 400 * 472.5 / 420 * 3200
    assert found.p_mean[0] == pytest.approx(squash / 1000, rel=1e-4)
    with pytest.warns(UserWarning, match="fc = 60 .* far away"):
        rcnb.resistance_statistics(rcnb.thesis_column(60, 300, 0.02))


SWEEP = {
    "column": [COLUMN, LOPSIDED],
    "e_over_h": [0.1, 1.0],
    "wind_to_dead": [0, 1],
    "method": ["hybrid", "importance"],
}


def test_threads_give_the_same_numbers():
    with ThreadPoolExecutor(2) as executor:
        shared = rcnb.column_reliability(**SWEEP, executor=executor)
    pd.testing.assert_frame_equal(shared, rcnb.column_reliability(**SWEEP), check_exact=True)


def test_a_dask_cluster_gives_the_same_numbers():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with distributed.get_task_stream() as tasks:
            shared = rcnb.column_reliability(**SWEEP, executor=client.get_executor())
        assert len(tasks.data) > 1
    pd.testing.assert_frame_equal(shared, rcnb.column_reliability(**SWEEP), check_exact=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"code": "aci318-06"}, "code must be one of .* Did you mean 'aci318-05'"),
        ({"statistics": "iran"}, "statistics must be"),
        ({"method": "mc"}, "method must be one of"),
        ({"column": (400, 400)}, "column must be one column from"),
        ({"e_over_h": [0.1, np.nan]}, "e_over_h .* not nan"),
        ({"e_over_h": []}, "e_over_h is empty"),
        ({"live_to_dead": -1}, "live_to_dead must be at least 0, not -1"),
        ({"wind_to_dead": "1"}, "wind_to_dead must be a number"),
        ({"correlation": 1.5}, "correlation .* at most 1"),
        ({"correlation": -0.95}, r"must be from -0\.8"),
        ({"correlation": 0.5, "method": "hybrid"}, "needs a fixed eccentricity"),
        ({"samples": 0}, "samples must be at least"),
        ({"seed": 0.5}, "seed must be a whole number"),
        ({"executor": 4}, "executor must be"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        rcnb.column_reliability(**{"column": COLUMN} | arguments)


@pytest.mark.parametrize("study", [rcnb.column_reliability, rcnb.column_sensitivity])
def test_a_variant_says_what_changed_in_a_last_column(study):
    thinner = rcnb.get_statistics("us").changed("steel_area", mean=0.7)
    usual, rows = study(COLUMN), study(COLUMN, statistics=["us", thinner])
    assert list(rows) == [*usual, "statistics_title"]
    assert rows.statistics_title.tolist() == ["us", "us with steel area mean 0.7"]
