"""Each method notices when its assumption fails, and is silent when it holds."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import rcnb
from rcnb.reliability import estimates, sampling
from rcnb.reliability.design_points import find_design_points
from rcnb.reliability.hlrf import hlrf
from rcnb.reliability.problem import ONLY_CASE, single_problem

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
N = stats.norm


def standard(function, count):
    """A limit state of `count` standard normals, which `function` takes as one array."""
    variables = {f"U{i}": rcnb.normal(1, 1) for i in range(count)}
    return lambda **values: function(np.array(list(values.values())) - 1), variables


def paraboloid(bend, distance, count):
    def density(square):
        return stats.chi2.pdf(square, count) * N.sf(distance + bend * square)

    exact = integrate.quad(density, 0, 200, points=[1, count], epsabs=0)[0]
    return *standard(lambda u: distance + bend * (u[1:] ** 2).sum(axis=0) - u[0], count + 1), exact


def rare_defect(chance, loss, mean, idle=0):
    variables = {"R": N(mean, 1), "S": N(5, 1), "V": stats.uniform()}
    exact = np.dot([1 - chance, chance], N.sf(np.array([mean - 5, mean - 5 - loss]) / 2**0.5))
    variables |= dict.fromkeys("abcdefgh"[:idle], N())
    return lambda R, S, V, **_: R - S - loss * (chance > V), variables, exact


HARD = {
    "band": (*standard(lambda u: (u[0] - 2) * (u[0] - 2.2), 1), N.sf(2) - N.sf(2.2), "ends again"),
    "island": (
        *standard(lambda u: (u[0] - 3) ** 2 + u[1] ** 2 - 0.25, 2),
        stats.ncx2.cdf(0.25, 2, 9),
        "ends again",
    ),
    "jump": (*rare_defect(0.01, 4, 10), "jumps"),
    "rarer jump among idle variables": (*rare_defect(1e-4, 6, 12, idle=8), "jumps"),
    "convex": (*paraboloid(1, 3, 10), "curves more"),
}


@pytest.mark.parametrize("name", HARD)
def test_form_and_sorm_warn_and_importance_sampling_is_right(name):
    limit_state, variables, exact, cause = HARD[name]
    for method in (rcnb.form, rcnb.sorm):
        with pytest.warns(UserWarning, match=f"cannot be trusted.*{cause}.*importance_s") as caught:
            result = method(limit_state, variables)
        assert [(str(one.message), one.filename) for one in caught] == [(result.status, __file__)]
    sampled = rcnb.importance_sampling(limit_state, variables)
    assert sampled.beta == pytest.approx(N.isf(exact), abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_a_rare_mode_in_the_middle_of_a_range_is_counted_or_flagged(seed):
    def limit_state(R, S, V):
        return R - S - 5 * (abs(V - 0.3) < 0.0005)

    variables = {"R": N(11, 1), "S": N(5, 1), "V": stats.uniform()}
    with warnings.catch_warnings(action="ignore"):
        result = rcnb.importance_sampling(limit_state, variables, samples=1000, seed=seed)
    exact = N.isf(N.sf(6 / 2**0.5) + 0.001 * N.sf(0.5**0.5))
    assert result.status != "ok" or abs(result.beta - exact) < 3 * result.beta_error


def test_sorm_adds_the_modes_of_a_series_system_that_form_leaves_out():
    system = standard(lambda u: 3.5 - u.max(axis=0), 3)
    result = rcnb.sorm(*system)
    assert result.pf == pytest.approx(1 - N.cdf(3.5) ** 3, rel=1e-3)
    assert "several design points" in result.form.status


@pytest.mark.parametrize("shape", [(0.3, -3, 20), (-0.1, 6, 12)])
def test_many_curved_dimensions_are_sampled_rightly(shape):
    limit_state, variables, exact = paraboloid(*shape)
    result = rcnb.importance_sampling(limit_state, variables, samples=20_000)
    assert result.beta == pytest.approx(N.isf(exact), abs=3 * result.beta_error)
    assert result.beta_error < 0.02


@pytest.mark.parametrize("samples", [500, 20_000])
def test_the_sampler_of_columns_flags_weights_that_degenerate(samples):
    limit_state, variables, _ = paraboloid(0.3, -3, 20)
    problem = single_problem(limit_state, variables, None)
    design = find_design_points(problem, np.empty((21, 0)))
    for seed in range(5):
        estimate = sampling.sample_design_points(problem, design, ONLY_CASE, samples, seed)
        assert estimate.status == [estimates.UNSETTLED]


@pytest.mark.parametrize("height", [0.5, 4, 100])
def test_a_flat_design_point_has_no_curvature(height):
    with pytest.warns(UserWarning, match="curves more than Breitung"):
        result = rcnb.sorm(*standard(lambda u: 2 - u[1] + height * u[0] ** 4, 2))
    assert (result.beta, *result.curvatures) == pytest.approx((2, 0), abs=1e-3)


def test_mean_value_warns_only_when_plainly_off():
    with pytest.warns(UserWarning, match="from normal.* about 9.7"):
        assert rcnb.mean_value(lambda X: 50 - X, {"X": stats.gumbel_r()}).status != "ok"
    with pytest.warns(UserWarning, match="far from linear"):
        rcnb.mean_value(*paraboloid(0.3, -3, 20)[:2])
    mild = {"R": rcnb.lognormal(10, 0.15), "S": rcnb.gumbel(5, 0.2)}
    assert rcnb.mean_value(lambda R, S: R - S, mild).status == "ok"


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.floats(0.7, 4), st.floats(0.05, 0.2), st.floats(0.1, 0.35), st.floats(0.1, 0.9))
def test_an_ordinary_member_raises_no_doubt(factor, cov_strength, cov_live, live_share):
    variables = {
        "strength": rcnb.lognormal(factor, cov_strength),
        "size": rcnb.normal(1, 0.05),
        "dead": rcnb.normal(1 - live_share, 0.1),
        "live": rcnb.gumbel(live_share, cov_live),
    }
    for method in (rcnb.form, rcnb.sorm, rcnb.importance_sampling):
        result = method(lambda strength, size, dead, live: strength * size - dead - live, variables)
        assert result.status == "ok"


def test_binomial_intervals_of_arrays_match_scipy():
    low, high = estimates.binomial_interval(np.array([0, 3, 700, 1000]), 1000)
    sides = {0: "less", 3: "two-sided", 700: "two-sided", 1000: "greater"}
    exact = [stats.binomtest(k, 1000, alternative=way).proportion_ci() for k, way in sides.items()]
    assert np.transpose([low, high]) == pytest.approx(np.array(exact), abs=1e-10)


def test_dropping_searches_that_join_loses_no_corner():
    problem = single_problem(*standard(lambda u: 1.5 - u.min(axis=0), 3), None)
    directions = np.random.default_rng(0).uniform(0.3, 1, (3, 20))
    design = find_design_points(problem, directions)
    assert design.converged[0]
    assert design.beta[0] == pytest.approx(1.5 * 3**0.5, abs=0.005)


def test_plain_monte_carlo_asks_the_limit_state_about_every_sample():
    asked = []

    def limit_state(R):
        asked.append(R)
        return R - 8

    found = rcnb.monte_carlo(limit_state, {"R": rcnb.normal(10, 0.1)}, samples=50_000)
    assert len(np.concatenate(asked)) == 50_000
    assert found.failures == np.count_nonzero(np.concatenate(asked) < 8)


def test_the_first_steps_are_those_of_the_textbook():
    def g(u):
        return 3 - u[0] - 0.5 * u[1] - 0.05 * u[0] * u[1]

    u, expected = np.zeros(2), []
    for _ in range(3):
        gradient = np.array([-1 - 0.05 * u[1], -0.5 - 0.05 * u[0]])
        u = (gradient @ u - g(u)) / (gradient @ gradient) * gradient
        expected.append(u)
    found = hlrf(single_problem(*standard(g, 2), None), np.zeros((2, 1, 1)), ONLY_CASE)
    assert found.path[1:4] == pytest.approx(np.array(expected), abs=1e-5)


def test_fifty_curved_dimensions_are_sampled_rightly_or_flagged():
    with warnings.catch_warnings(action="ignore"):
        gentle, sharp = (
            rcnb.importance_sampling(
                *standard(lambda u, a=a, b=b: b + a * (u[1:] ** 2).sum(axis=0) - u[0], 51),
                samples=20_000,
            )
            for a, b in ((0.1, 2), (0.3, -3))
        )
    # The exact indices are integrals over a chi-square density.
    assert (gentle.status, gentle.beta) == ("ok", pytest.approx(5.455, abs=0.02))
    assert sharp.status != "ok" or sharp.beta == pytest.approx(4.929, abs=0.05)


def noisy_plane(roughen):
    return standard(lambda u: roughen(25 + 2 * u[0] + u[1]) - 16 - 2 * u[2], 3)


@pytest.mark.parametrize(
    "roughen", [np.float32, lambda r: r + 1e-5 * np.sin(1e9 * r), lambda r: r.round(5)]
)
def test_rounding_noise_gives_no_false_design_point(roughen):
    result = rcnb.form(*noisy_plane(roughen))
    assert result.beta == pytest.approx(3, abs=1e-3)
    assert list(result.alpha.values()) == pytest.approx([-2 / 3, -1 / 3, 2 / 3], abs=0.003)
    assert len(result.design_points) == 1


def test_a_limit_state_too_noisy_for_a_gradient_is_refused():
    with pytest.raises(ValueError, match="too noisy"):
        rcnb.form(*noisy_plane(lambda r: r + 0.01 * np.sin(1e9 * r)))
