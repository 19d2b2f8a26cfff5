"""Confidence limits on column indices, and the numbers saved from their plots."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rcnb
from rcnb.chapters.thesis.confidence import plotted_values, with_confidence_limits


def counted(failures, samples):
    pf = failures / samples
    row = {"method": "monte-carlo", "e_over_h": 0.1, "samples": samples, "pf": pf}
    error = 0.1 if 0 < pf < 1 else np.inf
    return with_confidence_limits(
        pd.DataFrame([row | {"beta": stats.norm.isf(pf), "beta_error": error}])
    )


@given(st.integers(1, 500), st.integers(501, 10**7))
def test_monte_carlo_limits_are_the_exact_binomial_ones(failures, samples):
    exact = stats.binomtest(failures, samples).proportion_ci()
    row = counted(failures, samples).iloc[0]
    expected = stats.norm.isf([exact.high, exact.low])
    assert [row.beta_low, row.beta_high] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("failures", "quantity", "sign"), [(0, "lower limit", 1), (1000, "upper limit", -1)]
)
def test_a_count_that_gives_no_index_is_saved_as_its_bound_alone(failures, quantity, sign):
    saved = plotted_values(counted(failures, 1000))
    assert saved.quantity.tolist() == [quantity]
    assert saved.beta[0] == pytest.approx(sign * stats.norm.isf(1 - 0.05 ** (1 / 1000)))


def test_the_hybrid_limits_cover_the_settled_index_about_19_times_in_20():
    column = rcnb.thesis_column(21, 300, 0.02)
    options = {"method": "hybrid", "samples": 1000, "quasi_random": False}
    runs = [rcnb.column_reliability(column, "aba", 0.1, seed=s, **options) for s in range(100)]
    limits = with_confidence_limits(pd.concat(runs))
    settled = 3.006  # from an independent implementation
    assert 88 <= ((limits.beta_low < settled) & (settled < limits.beta_high)).sum() <= 99
