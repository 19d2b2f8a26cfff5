import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rcnb.reliability import fitting
from rcnb.report.probability_plot import probability_plot

SAMPLE = np.random.default_rng(3).lognormal(3.3, 0.2, 60)


@pytest.mark.parametrize(("statistic", "family"), [("ks", "normal"), ("ad", "lognormal")])
def test_statistics_and_p_values_match_scipy(statistic, family):
    data = SAMPLE if family == "normal" else np.log(SAMPLE)
    expected = stats.goodness_of_fit(stats.norm, data, statistic=statistic, rng=1)
    row = fitting.goodness_of_fit(SAMPLE, family).iloc[0]
    assert row[statistic] == pytest.approx(expected.statistic)
    assert row[f"{statistic}_p"] == pytest.approx(expected.pvalue, abs=0.025)


def test_chi_square_counts_the_fitted_parameters():
    quartiles = stats.norm.ppf([0, 0.25, 0.5, 0.75, 1], SAMPLE.mean(), SAMPLE.std(ddof=1))
    statistic = ((np.histogram(SAMPLE, quartiles)[0] - 15) ** 2 / 15).sum()
    row = fitting.goodness_of_fit(SAMPLE, "normal", bins=4).iloc[0]
    assert (row.chi_square, row.dof) == (pytest.approx(statistic), 1)
    assert row.chi_square_p == pytest.approx(stats.chi2.sf(statistic, 1))


def test_p_values_hold_beyond_the_simulated_size():
    # For large n the 5 % point of A² with fitted parameters is 0.752, and that of D √n about 0.9.
    ks, ad = fitting._size_free(np.array(0.905 / 100), np.array(0.752), 10_000)
    null_ks, null_ad = fitting._null_statistics(300, 0)
    assert fitting._p_value(ks, null_ks) == pytest.approx(0.05, abs=0.01)
    assert fitting._p_value(ad, null_ad) == pytest.approx(0.05, abs=0.01)


def test_a_large_sample_tells_the_families_apart():
    sample = np.random.default_rng(0).lognormal(3, 0.05, 100_000)
    normal, lognormal = fitting.goodness_of_fit(sample)[["chi_square_p", "ks_p", "ad_p"]].values
    assert normal.max() < 0.001
    assert lognormal.min() > 0.01


def test_intervals_cover_the_truth_as_often_as_they_claim():
    samples = np.random.default_rng(0).normal(30, 4.5, (1000, 8))
    fits = [fitting.sample_moments(sample, 0.9) for sample in samples]
    for name, truth in [("mean_interval", 30), ("cov_interval", 0.15)]:
        low, high = np.transpose([getattr(fit, name) for fit in fits])
        assert np.mean(low > truth) == pytest.approx(0.05, abs=0.02)
        assert np.mean(high < truth) == pytest.approx(0.05, abs=0.02)


@given(st.floats(1e-3, 1e3))
def test_the_unit_does_not_change_a_test(scale):
    columns = ["chi_square", "ks", "ks_p", "ad", "ad_p"]
    scaled = fitting.goodness_of_fit(SAMPLE * scale)[columns]
    assert np.allclose(scaled, fitting.goodness_of_fit(SAMPLE)[columns])


def test_a_small_sample_has_no_chi_square_test():
    tests = fitting.goodness_of_fit(SAMPLE[:10])
    assert "chi_square" not in tests
    assert tests.notna().all(axis=None)


@pytest.mark.parametrize(
    ("values", "message"),
    [([1, 2], "at least 3"), ([2, 2, 2], "scatter"), ([1, 2, np.nan], "nan"), ([0, 1, 2], "above")],
)
def test_unfit_samples_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        fitting.goodness_of_fit(values)


def test_thinning_the_plot_keeps_the_tails():
    sample = np.random.default_rng(0).normal(30, 3, 50_000)
    figure = probability_plot(sample, nominal=25)
    drawn = np.asarray(figure.axes[0].lines[0].get_xdata())
    plt.close(figure)
    assert len(drawn) <= 400
    assert list(drawn[:5]) == sorted(sample)[:5]
    assert drawn[-1] == sample.max()
