"""Student's law of a logarithm, alone and with a further normal scatter."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import rcnb
from rcnb.reliability.marginals import LogStudent


@pytest.mark.parametrize(("dof", "farthest"), [(2, 3.7), (4, 5), (29, 9), (5000, 30)])
def test_its_quantiles_are_scipys(dof, farthest):
    z = np.linspace(0.01, farthest, 50)
    expected = 0.17 * stats.t.isf(stats.norm.sf(z), dof)
    for side in (1, -1):
        found = np.log(LogStudent(23, 0.17, dof).from_normal(side * z) / 23)
        assert found == pytest.approx(side * expected, rel=1e-6)


@pytest.mark.parametrize("dof", [2, 9])
@pytest.mark.parametrize("z", [-0.5, -2, -3.5])
def test_a_further_scatter_is_a_convolution(dof, z):
    y = np.log(LogStudent(1, 0.12, dof, 0.2).from_normal(z))
    below = integrate.quad(
        lambda u: stats.norm.pdf(u) * stats.t.cdf((y - 0.2 * u) / 0.12, dof), -9, 9
    )
    assert below[0] == pytest.approx(stats.norm.cdf(z), rel=1e-5)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.floats(1e-4, 1.2), st.integers(2, 10**6), st.floats(0, 0.5))
def test_it_rises_and_stays_finite_however_far_out(scale, dof, sigma):
    z = np.concatenate([[-np.inf, -1e9], np.linspace(-40, 40, 801), [1e9, np.inf]])
    with np.errstate(all="raise", under="ignore"):
        values = LogStudent(1, scale, dof, sigma).from_normal(z)
    assert 0 < values[0] < values[-1] < np.inf
    assert (np.diff(values) >= 0).all()


def test_form_takes_it_and_the_mean_value_method_does_not():
    problem = (lambda x: x - 10), {"x": LogStudent(23, 0.17, 2)}
    pf = stats.t.cdf(np.log(10 / 23) / 0.17, 2)
    assert rcnb.form(*problem).beta == pytest.approx(stats.norm.isf(pf), abs=1e-4)
    with pytest.raises(ValueError, match="finite mean"):
        rcnb.mean_value(*problem)
