"""The general methods against closed forms, on the kinds of input that trip other libraries."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import rcnb

N, U = stats.norm, stats.uniform
STANDARD_PAIR = {"U1": N(), "U2": N()}
pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ALL = [rcnb.mean_value, rcnb.form, rcnb.sorm, rcnb.monte_carlo, rcnb.importance_sampling]


def margin(R, S):
    return R - S


def allowed(result):
    return 4 * getattr(result, "beta_error", 0) + 1e-5


@pytest.mark.parametrize("method", ALL)
@pytest.mark.parametrize(
    ("variables", "correlation", "beta"),
    [
        pytest.param({"R": N(3, 1), "S": N(5, 1)}, None, -(2**0.5), id="the mean fails"),
        pytest.param({"R": N(5, 1), "S": N(5, 1)}, None, 0, id="the mean is on the surface"),
        pytest.param({"R": N(5, 1), "S": 3}, None, 2, id="a constant"),
        pytest.param({"R": N(8, 2), "S": N(5, 1)}, {("R", "S"): 1}, 3, id="correlation 1"),
        pytest.param({"R": N(8, 2), "S": N(5, 1)}, {("S", "R"): -1}, 1, id="correlation -1"),
        pytest.param({"R": N(5e9, 1e9), "S": 3e9}, None, 2, id="huge units"),
        pytest.param({"R": N(5e-9, 1e-9), "S": 3e-9}, None, 2, id="tiny units"),
    ],
)
def test_every_method_is_exact_for_a_normal_margin(method, variables, correlation, beta):
    result = method(margin, variables, correlation)
    assert result.beta == pytest.approx(beta, abs=allowed(result))
    assert result.pf == pytest.approx(N.cdf(-result.beta))


def test_a_step_onto_undefined_ground_is_shortened():
    result = rcnb.form(lambda X: np.sqrt(X) - np.sqrt(0.1), {"X": N(1, 0.4)})
    assert result.beta == pytest.approx(2.25, abs=1e-6)


def test_a_sample_on_undefined_ground_is_an_error():
    with pytest.raises(ValueError, match="undefined at the sample X = -"):
        rcnb.monte_carlo(lambda X: np.sqrt(X) - np.sqrt(0.1), {"X": N(1, 0.4)})


@pytest.mark.parametrize("method", [rcnb.form, rcnb.sorm, rcnb.importance_sampling])
def test_no_convergence_and_impossible_failure_are_errors(method):
    curved = {"R": rcnb.lognormal(10, 0.2), "S": rcnb.gumbel(4, 0.3)}
    with pytest.raises(rcnb.ConvergenceError, match="max_iterations=1") as error:
        method(margin, curved, max_iterations=1)
    assert not error.value.result.converged
    with pytest.raises(rcnb.ConvergenceError, match="impossible"):
        method(margin, {"R": U(5, 1), "S": U(1, 1)})
    with pytest.raises(rcnb.ConvergenceError, match="impossible"):
        method(margin, {"R": rcnb.lognormal(1, 0.3), "S": -1})


def test_a_variable_without_effect_has_no_alpha():
    variables = {"R": N(5, 1), "S": 3, "X": rcnb.gumbel(1, 0.3)}
    for correlation in (None, {("R", "X"): 0.6}):
        result = rcnb.form(lambda R, S, X: R - S, variables, correlation)
        assert result.beta == pytest.approx(2)
        assert result.alpha == pytest.approx({"R": -1, "S": 0, "X": 0}, abs=1e-9)
        assert result.design_point["R"] == pytest.approx(3)


def test_a_negative_mean_with_a_cov():
    result = rcnb.form(lambda S: -1 - S, {"S": rcnb.gumbel(-2, 0.1)})
    assert result.beta == pytest.approx(3.11470, abs=1e-5)


@pytest.mark.parametrize("method", [rcnb.form, rcnb.sorm, rcnb.importance_sampling])
@pytest.mark.parametrize("gumbel", [stats.gumbel_r(), rcnb.gumbel(0.5772156649, 2.2219592237)])
def test_far_tails(method, gumbel):
    result = method(lambda X: 50 - X, {"X": gumbel})
    assert result.beta == pytest.approx(9.67483, abs=allowed(result))


def test_correlation_is_that_of_the_variables():
    variables = {"R": rcnb.lognormal(10, 0.5), "S": rcnb.lognormal(3, 0.5)}
    assert rcnb.form(margin, variables, {("R", "S"): 0.5}).beta == pytest.approx(2.62279, abs=1e-5)


@pytest.mark.parametrize("turn", [0, 0.7])
def test_a_saddle_between_two_design_points(turn):
    def saddle(U1, U2):
        across, along = np.cos(turn) * U1 + np.sin(turn) * U2, np.cos(turn) * U2 - np.sin(turn) * U1
        return 3 - along - 0.25 * across**2

    with pytest.warns(UserWarning, match="several design points"):
        assert rcnb.form(saddle, STANDARD_PAIR).beta == pytest.approx(8**0.5, abs=1e-5)
    sampled = rcnb.importance_sampling(saddle, STANDARD_PAIR)
    assert sampled.pf == pytest.approx(6.671e-3, rel=0.04)


def test_a_series_system_counts_both_modes():
    result = rcnb.importance_sampling(
        lambda U1, U2: np.minimum(5 - U1, 50 - 9.9 * U2), STANDARD_PAIR
    )
    assert result.beta == pytest.approx(N.isf(N.sf(5) + N.sf(50 / 9.9)), abs=allowed(result))


def test_a_design_point_on_a_kink():
    with pytest.warns(UserWarning, match="curves more"):
        result = rcnb.form(lambda U1, U2: np.maximum(3 - U1, 2 - U2), STANDARD_PAIR)
    assert result.beta == pytest.approx(13**0.5, abs=2e-3)


def test_curvature_by_breitung():
    result = rcnb.sorm(lambda U1, U2: 3 - U2 + 0.1 * U1**2, STANDARD_PAIR)
    assert result.pf == pytest.approx(1.06719e-3, rel=1e-5)
    assert result.curvatures == pytest.approx([0.2])
    mirrored = rcnb.sorm(lambda U1, U2: U2 - 3 - 0.1 * U1**2, STANDARD_PAIR)
    assert 1 - mirrored.pf == pytest.approx(1.06719e-3, rel=1e-5)


def test_sorm_refuses_a_surface_that_wraps_round_the_origin():
    with pytest.raises(ValueError, match="too curved"):
        rcnb.sorm(lambda U1, U2: 9 - U1**2 - U2**2, STANDARD_PAIR)


def test_a_strongly_curved_surface_agrees_with_an_optimiser():
    def quartic(X, Y):
        return X**4 + 2 * Y**4 - 20

    surface = {"type": "eq", "fun": lambda u: quartic(*(10 + 5 * u))}
    nearest = optimize.minimize(lambda u: u @ u, [-1.5, -1.5], constraints=surface, tol=1e-12)
    with pytest.warns(UserWarning, match="cannot be trusted"):
        result = rcnb.form(quartic, {"X": N(10, 5), "Y": N(10, 5)})
    assert result.beta == pytest.approx(nearest.fun**0.5, abs=1e-4)


def test_a_sample_without_failure_gives_a_bound():
    with pytest.warns(UserWarning, match="no failure in 1000 samples"):
        result = rcnb.monte_carlo(margin, {"R": U(5, 1), "S": U(1, 1)}, samples=1000)
    assert (result.pf, result.beta) == (0, np.inf)
    assert result.pf_interval == pytest.approx((0, 2.99e-3), abs=5e-6)


@pytest.mark.parametrize("method", [rcnb.monte_carlo, rcnb.importance_sampling])
def test_intervals_cover_the_integral_about_95_times_in_100(method):
    scale = 1.2 * 6**0.5 / np.pi
    load = stats.gumbel_r(4 - np.euler_gamma * scale, scale)
    exact = integrate.quad(lambda r: N.pdf(r, 9, 1) * load.sf(r), 0, 20)[0]
    variables = {"R": rcnb.normal(9, 1 / 9), "S": rcnb.gumbel(4, 0.3)}
    intervals = [method(margin, variables, samples=3000, seed=s).pf_interval for s in range(100)]
    assert sum(low <= exact <= high for low, high in intervals) >= 89
    assert np.median([high / low for low, high in intervals]) < 4


@given(st.floats(1.2, 6), st.floats(0.03, 0.6), st.floats(0.03, 0.6), st.floats(-0.5, 0.8))
def test_lognormal_margins_match_the_closed_form(ratio, cov_r, cov_s, correlation):
    var_r, var_s = np.log1p(cov_r**2), np.log1p(cov_s**2)
    spread = np.sqrt(var_r + var_s - 2 * np.log1p(correlation * cov_r * cov_s))
    variables = {"R": rcnb.lognormal(ratio, cov_r), "S": rcnb.lognormal(1, cov_s)}
    result = rcnb.form(margin, variables, {("R", "S"): correlation})
    assert result.beta == pytest.approx((np.log(ratio) + (var_s - var_r) / 2) / spread, rel=1e-4)


@given(st.floats(0.05, 1.5), st.floats(-8, 8))
def test_own_distributions_match_scipy(cov, z):
    scale, sigma = 3 * cov * 6**0.5 / np.pi, np.sqrt(np.log1p(cov**2))
    for own, theirs in [
        (rcnb.gamma(3, cov), stats.gamma(cov**-2, scale=3 * cov**2)),
        (rcnb.gumbel(3, cov), stats.gumbel_r(3 - np.euler_gamma * scale, scale)),
        (rcnb.lognormal(3, cov), stats.lognorm(sigma, scale=3 / np.sqrt(1 + cov**2))),
    ]:
        expected = theirs.isf(N.sf(z)) if z > 0 else theirs.ppf(N.cdf(z))
        assert own.from_normal(z) == pytest.approx(expected, rel=1e-6, abs=1e-6)


LOGNORMALS = {"R": rcnb.lognormal(10, 1), "S": rcnb.lognormal(3, 1)}


@pytest.mark.parametrize("method", ALL)
@pytest.mark.parametrize(
    ("limit_state", "variables", "correlation", "message"),
    [
        (margin, LOGNORMALS, {("R", "S"): -0.8}, "from -0.5 to 1"),
        (margin, LOGNORMALS, {("R", "S"): 1.2}, "at most 1"),
        (margin, LOGNORMALS, {("R", "Q"): 0.2}, "one of R, S, not 'Q'"),
        (margin, LOGNORMALS, {("R", "S"): 0.2, ("S", "R"): 0.3}, "two different values"),
        (margin, LOGNORMALS, 0.3, "must look like"),
        (margin, {"R": N(5, 1), "S": 3}, {("R", "S"): 0.2}, "non-zero standard deviation"),
        (margin, {"R": N(5, 1), "Q": 3}, None, "function of R, Q"),
        (margin, {"R": stats.gamma, "S": 3}, None, "variable R must be given its parameters"),
        (margin, {"R": stats.poisson(3), "S": 3}, None, "continuous"),
        (margin, {"R": N(5, -1), "S": 3}, None, "variable R must have"),
        (margin, {"R": N(5, 1), "S": np.nan}, None, "variable S"),
        (lambda R, S: max(R, S), LOGNORMALS, None, "whole NumPy arrays"),
        (lambda R, S: R > S, LOGNORMALS, None, "one real number for each sample"),
        (
            lambda A, B, C: A + B + C + 3,
            dict.fromkeys("ABC", N()),
            {("A", "B"): 0.9, ("B", "C"): 0.9, ("A", "C"): -0.9},
            "cannot hold together",
        ),
    ],
)
def test_bad_input_is_named(method, limit_state, variables, correlation, message):
    with pytest.raises(ValueError, match=message):
        method(limit_state, variables, correlation)


def test_the_four_branch_system_has_four_design_points():
    def system(U1, U2):
        bowl, along = 3 + 0.1 * (U1 - U2) ** 2, (U1 + U2) / 2**0.5
        return np.minimum(bowl - abs(along), 7 / 2**0.5 - abs(U1 - U2))

    inside = integrate.quad(lambda t: N.pdf(t) * (1 - 2 * N.sf(3 + 0.2 * t * t)), -3.5, 3.5)[0]
    with pytest.warns(UserWarning, match="several design points"):
        assert len(rcnb.form(system, STANDARD_PAIR).design_points) == 4
    result = rcnb.importance_sampling(system, STANDARD_PAIR)
    assert result.beta == pytest.approx(N.ppf(inside), abs=allowed(result))


@pytest.mark.parametrize("method", [rcnb.form, rcnb.sorm, rcnb.importance_sampling])
def test_a_branch_in_small_units_does_not_hide_the_governing_one(method):
    variables = {"gap": N(0.012, 0.002)} | {f"S{i}": N(100, 20) for i in range(6)}
    result = method(lambda gap, **S: np.minimum(0.02 - gap, 730 - sum(S.values())), variables)
    assert result.beta == pytest.approx(N.isf(N.sf(4) + N.sf(130 / 2400**0.5)), abs=0.015)


def test_a_parallel_system_is_sampled_and_sorm_refuses_its_corner():
    def system(U1, U2, U3):
        return 1.5 - np.minimum(np.minimum(U1, U2), U3)

    variables = STANDARD_PAIR | {"U3": N()}
    result = rcnb.importance_sampling(system, variables)
    assert result.beta == pytest.approx(N.isf(N.sf(1.5) ** 3), abs=allowed(result))
    with pytest.raises(ValueError, match="kink"):
        rcnb.sorm(system, variables)


def test_a_rounded_limit_state_is_refused():
    with pytest.raises(ValueError, match="in steps with R"):
        rcnb.form(lambda R, S: np.round(R, 3) - S, {"R": N(10, 1.5), "S": N(5, 1)})


def test_tails_beyond_floating_point_are_exact_or_refused():
    assert rcnb.form(margin, {"R": N(100, 1), "S": N(20, 1)}).beta == pytest.approx(80 / 2**0.5)
    with pytest.raises(ValueError, match=r"standard deviations out|did not converge"):
        rcnb.form(margin, {"R": stats.lognorm(0.01, scale=100), "S": stats.lognorm(0.01, scale=40)})


def test_sampling_that_misses_its_target_says_so(monkeypatch):
    monkeypatch.setattr("rcnb.reliability.sampling._MOST_SAMPLES", 32)
    with pytest.warns(UserWarning, match="did not settle"):
        rcnb.importance_sampling(margin, {"R": N(8, 1), "S": 5})
