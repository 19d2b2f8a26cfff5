"""Densities and equivalent normals."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rcnb
from rcnb.chapters.thesis.densities import as_scipy, equivalent_normal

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
