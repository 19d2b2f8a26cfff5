"""The thesis's printed tables, and check values from an independent implementation of its model."""

import numpy as np
import pandas as pd
import pytest

import rcnb

CASE = ["statistics", "fc", "fy", "rho", "e_over_h"]


def beside_printed(name, compute):
    printed = rcnb.printed_table(name)
    computed = pd.concat(
        compute(
            [
                rcnb.thesis_column(*row)
                for row in rows[["fc", "fy", "rho"]].drop_duplicates().values
            ],
            e_over_h=rows.e_over_h.unique(),
            statistics=statistics,
        )
        for statistics, rows in printed.groupby("statistics")
    )
    return printed.merge(computed, on=CASE, suffixes=("_printed", ""), validate="one_to_one")


def test_the_704_indices():
    both = beside_printed(
        "iran_beta", lambda *a, **k: rcnb.column_reliability(*a, method="hybrid", **k)
    )
    difference = both.beta - both.beta_printed
    assert len(both) == 704
    assert np.sqrt((difference**2).mean()) < 0.008
    assert difference.abs().max() < 0.055


def test_appendix_b():
    both = beside_printed("resistance", rcnb.resistance_statistics)
    assert len(both) == 720
    assert (both.bias - both.bias_printed)[both.suspect != "bias"].abs().max() < 0.015
    assert (both["cov"] - both.cov_printed)[both.suspect != "cov"].abs().max() < 0.005


def test_the_24_balanced_eccentricities():
    printed = rcnb.printed_table("balanced_eccentricity")
    columns = [rcnb.thesis_column(*row) for row in printed[["fc", "fy", "rho"]].values]
    assert len(columns) == 24
    assert (rcnb.balanced_point(columns).e_balanced - printed.e_balanced_mm).abs().max() < 1.5


@pytest.mark.parametrize(
    ("code", "e_over_h", "design", "mean_value", "hybrid"),
    [
        ("aba", 0.1, 1994.1, 2.975, 3.006),
        ("aba", 0.5, 938.1, 3.188, 3.204),
        ("aba", 1.0, 449.0, 3.335, 3.302),
        ("aci318-05", 0.1, 1954.6, 3.040, 3.069),
        ("aci318-05", 0.5, 886.9, 3.415, 3.427),
        ("aci318-05", 1.0, 497.0, 2.756, 2.755),
        ("aci318-99", 0.1, 2105.0, 3.205, 3.233),
        ("aci318-99", 1.0, 386.6, 4.644, 4.562),
    ],
)
def test_two_stage_check_values(code, e_over_h, design, mean_value, hybrid):
    methods = ["mean-value", "hybrid"]
    found = rcnb.column_reliability(
        rcnb.thesis_column(21, 300, 0.02), code, e_over_h, method=methods
    )
    assert found.p_design[0] == pytest.approx(design, rel=0.002)
    assert list(found.beta) == pytest.approx([mean_value, hybrid], abs=0.01)


@pytest.mark.parametrize(
    ("correlation", "expected"),
    [
        (1, [3.082, 3.207, 3.412, 3.153, 3.445, 2.804]),
        (0, [3.181, 3.353, 2.877, 3.253, 3.598, 2.354]),
    ],
)
def test_simulated_check_values(correlation, expected):
    case = rcnb.thesis_column(21, 300, 0.02), ["aba", "aci318-05"], [0.1, 0.5, 1.0]
    sampled = rcnb.column_reliability(*case, correlation=correlation)
    assert list(sampled.beta) == pytest.approx(expected, abs=0.02)
    assert (sampled.beta_error <= 0.005).all()
    counted = rcnb.column_reliability(
        *case, correlation=correlation, method="monte-carlo", samples=400_000
    )
    assert ((counted.beta - expected).abs() < 3.5 * counted.beta_error).all()
    assert (counted.beta_error < 0.04).all()


@pytest.mark.parametrize(
    ("method", "expected"),
    [("mean-value", [3.298, 3.480, 3.739, 3.408]), ("hybrid", [3.151, 3.136, 3.559, 3.078])],
)
def test_wind_check_values(method, expected):
    case = rcnb.thesis_column(21, 300, 0.03), ["aba", "aci318-05"], [0.1, 1.0]
    found = rcnb.column_reliability(*case, live_to_dead=0.5, wind_to_dead=1, method=method)
    assert list(found.beta) == pytest.approx(expected, abs=0.01)
    assert list(found.combination) == ["D + 1.2L + 1.2W"] * 2 + ["1.2D + L + 1.3W"] * 2
    assert set(found.load_case) == {"wind maximum"}
