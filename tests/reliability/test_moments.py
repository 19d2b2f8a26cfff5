import numpy as np
import pytest

import rcnb
from rcnb.reliability.moments import simulate_moments


@pytest.mark.parametrize("samples", [4096, 5000, 20_000])
@pytest.mark.parametrize(("quasi_random", "allowed"), [(True, 2e-4), (False, 1e-2)])
def test_the_moments_of_a_lognormal(samples, quasi_random, allowed):
    spread = np.array([0.1, 0.2])

    def lognormal(z, cases):
        return np.exp(spread[cases] * z.sum(axis=0) / 2)

    found = simulate_moments(lognormal, 4, 2, samples, 3, quasi_random)
    mean = np.exp(spread**2 / 2)
    assert found.mean == pytest.approx(mean, abs=allowed)
    assert found.std == pytest.approx(mean * np.sqrt(np.expm1(spread**2)), abs=5 * allowed)


@pytest.mark.parametrize("samples", [10**13, 1e13, 10**400])
def test_more_samples_than_could_ever_be_drawn_are_refused_at_once(samples):
    problem = lambda R: R - 7, {"R": rcnb.normal(10, 0.1)}
    for call in [
        lambda: rcnb.monte_carlo(*problem, samples=samples),
        lambda: rcnb.importance_sampling(*problem, samples=samples),
        lambda: rcnb.column_reliability(rcnb.thesis_column(), samples=samples),
        lambda: rcnb.resistance_statistics(rcnb.thesis_column(), 0.3, samples=samples),
    ]:
        with pytest.raises(ValueError, match=r"samples must be .*at most 5e\+09"):
            call()
