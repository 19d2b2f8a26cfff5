"""Densities, equivalent normals and correlated pairs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rcnb
from rcnb.chapters.thesis.variables import (
    as_scipy,
    correlated_pairs,
    equivalent_normal,
    quotient_scatter,
)
from rcnb.reliability.marginals import LogStudent

FAMILIES = st.sampled_from([rcnb.normal, rcnb.lognormal, rcnb.gumbel, rcnb.gamma])


@given(FAMILIES, st.floats(0.1, 1000), st.floats(0.02, 1))
def test_the_scipy_distribution_has_the_same_moments_and_quantiles(family, mean, cov):
    frozen, z = as_scipy(family(mean, cov)), np.array([-2.0, 0.5, 3.0])
    assert (frozen.mean(), frozen.std()) == pytest.approx((mean, mean * cov))
    expected = family(mean, cov).from_normal(z)
    assert frozen.ppf(stats.norm.cdf(z)) == pytest.approx(expected, abs=1e-5 * mean)


def test_a_normal_is_its_own_equivalent_even_far_out():
    mean, std = equivalent_normal(stats.norm(5, 2), [-25, 5, 35])
    assert (mean, std) == (pytest.approx([5] * 3), pytest.approx([2] * 3))


def test_the_equivalent_normal_of_a_lognormal_has_its_closed_form():
    x = np.array([4.0, 10.0, 30.0])
    mean, std = equivalent_normal(stats.lognorm(0.3, scale=10), x)
    assert std == pytest.approx(0.3 * x)
    assert mean == pytest.approx(x * (1 - np.log(x / 10)))


def test_a_constant_and_an_impossible_value_are_refused():
    with pytest.raises(ValueError, match="a constant has no density"):
        as_scipy(3.0)
    with pytest.raises(ValueError, match="can take, not -1"):
        equivalent_normal(rcnb.lognormal(5, 0.2), -1)


APPENDIX = list(rcnb.printed_table("nataf_ratios").itertuples())


@pytest.mark.parametrize("row", APPENDIX, ids=lambda row: f"{row.first}-{row.second}")
@pytest.mark.parametrize("v", [0.1, 0.5])
def test_the_integral_agrees_with_the_appendix(row, v):
    pair = [getattr(rcnb, family)(1, v) for family in (row.first, row.second)]
    for r in (-0.8, -0.4, 0.1, 0.25, 0.5, 0.75, 0.9):
        ratio = row.constant + row.r * r + row.r2 * r**2 + row.v * v + row.v2 * v**2
        ratio += row.rv * r * v
        allowed = (row.max_error + 0.1) / 100  # the bound is printed to 0.1 %
        assert rcnb.nataf_correlation(*pair, r) == pytest.approx(ratio * r, rel=allowed)


@pytest.mark.parametrize("r", [-0.6, 0, 0.5, 0.9])
def test_drawn_pairs_have_their_own_moments_and_correlation(r):
    pairs = correlated_pairs(rcnb.gumbel(2, 0.25), rcnb.lognormal(5, 0.5), r, 200_000)
    assert pairs.mean(axis=1) == pytest.approx([2, 5], rel=0.005)
    assert pairs.std(axis=1) == pytest.approx([0.5, 2.5], rel=0.015)
    assert np.corrcoef(pairs)[0, 1] == pytest.approx(r, abs=0.006)


def test_fully_correlated_twins_are_equal():
    first, second = correlated_pairs(rcnb.gumbel(1, 0.25), rcnb.gumbel(1, 0.25), 1, 100)
    assert np.array_equal(first, second)


@given(st.floats(0.01, 0.12), st.floats(0.01, 0.12), st.floats(-0.9, 0.95))
def test_quotient_scatter_is_near_the_exact_one_for_lognormals(top, bottom, r):
    shared = 1 + r * top * bottom
    bias, cov = quotient_scatter(top, bottom, r)
    assert bias == pytest.approx((1 + bottom**2) / shared, abs=5e-4)
    assert cov == pytest.approx(np.sqrt((1 + top**2) * (1 + bottom**2) / shared**2 - 1), rel=0.04)


def test_quotient_scatter_by_hand():
    assert quotient_scatter(0.3, 0.4, 0) == pytest.approx((1.16, 0.5 / 1.16))
    assert quotient_scatter(0.2, 0.2, 1) == pytest.approx((1, 0))


def test_bad_input_is_named():
    with pytest.raises(ValueError, match=r"cov_bottom.*12"):
        quotient_scatter(0.1, 12, 0)
    with pytest.raises(ValueError, match="samples"):
        correlated_pairs(rcnb.normal(1, 0.1), rcnb.normal(1, 0.1), 0.5, 0)


def test_a_predictive_strength_is_refused_and_not_taken_for_a_gamma():
    with pytest.raises(ValueError, match="predictive strength"):
        as_scipy(LogStudent(23.0, 0.15, 2))
