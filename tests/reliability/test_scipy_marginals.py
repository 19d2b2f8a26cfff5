"""SciPy's distributions of both generations, in their far tails and under correlation."""

import numpy as np
import pytest
from scipy import stats

import rcnb
from rcnb.chapters.thesis.variables import equivalent_normal
from rcnb.reliability.marginals import as_variable

N, NORMAL = stats.norm, stats.Normal()
HISTOGRAM = stats.rv_histogram(([1.0, 0, 3], [0.0, 1, 2, 3]), density=False)
MIXTURE = stats.Mixture([NORMAL, stats.Normal(mu=3, sigma=2)], weights=[0.9, 0.1])
RICE = stats.ncx2(2, 1)  # of the square


@pytest.mark.parametrize(
    ("variable", "limit", "pf"),
    [
        (stats.Normal(mu=10, sigma=1), 55, None),
        (stats.make_distribution(stats.gumbel_r)() * 2 + 1, 101, np.exp(-50)),
        (stats.exp(NORMAL), np.exp(9), N.sf(9)),
        (stats.truncate(NORMAL, lb=-1), 10, N.sf(10) / N.sf(-1)),
        (stats.truncate(NORMAL, lb=9), 9.02, N.sf(9.02) / N.sf(9)),
        (MIXTURE, 23, 0.1 * N.sf(10)),
        (stats.order_statistic(NORMAL, r=5, n=5), 10, 5 * N.sf(10)),
        (stats.make_distribution(stats.rice)(b=1.0), 4, RICE.sf(16)),
        (stats.moyal, 100, 2 * N.pdf(0) * np.exp(-50)),
        (stats.gumbel_r, 50, np.exp(-50)),
        (HISTOGRAM, 2.9, 0.075),
    ],
)
def test_the_index_of_exceeding_a_limit(variable, limit, pf):
    result = rcnb.form(lambda X: limit - X, {"X": variable})
    assert result.beta == pytest.approx(45 if pf is None else N.isf(pf), abs=1e-4)
    assert result.status == "ok"


def test_newer_distributions_under_correlation():
    def lognormal(mean):
        return stats.exp(stats.Normal(mu=np.log(mean / 1.25**0.5), sigma=np.log(1.25) ** 0.5))

    variables = {"R": lognormal(10), "S": lognormal(3)}
    result = rcnb.form(lambda R, S: R - S, variables, {("R", "S"): 0.5})
    assert result.beta == pytest.approx(2.62279, abs=1e-5)
    assert equivalent_normal(stats.Normal(mu=5, sigma=2), 9) == pytest.approx((5, 2))


def test_a_histogram_with_a_gap_gets_its_correlation():
    # With a normal partner, the correlation is that of the images times E[X z]/σ.
    edges = N.ppf(0.25)
    covariance = N.expect(lambda z: z * 4 * N.cdf(z), ub=edges)
    covariance += N.expect(lambda z: z * (2 + (N.cdf(z) - 0.25) / 0.75), lb=edges)
    expected = 0.6 * HISTOGRAM.std() / covariance
    assert rcnb.nataf_correlation(HISTOGRAM, NORMAL, 0.6) == pytest.approx(expected, abs=1e-3)

    images = rcnb.nataf_correlation(HISTOGRAM, HISTOGRAM, 0.8)
    z = np.random.default_rng(0).multivariate_normal([0, 0], [[1, images], [images, 1]], 200_000)
    drawn = as_variable("X", HISTOGRAM).from_normal(z.T)
    assert np.corrcoef(drawn)[0, 1] == pytest.approx(0.8, abs=0.005)


@pytest.mark.parametrize(
    ("variable", "message"),
    [
        (stats.poisson(3), "X is discrete"),
        (stats.rv_discrete(values=([0, 1], [0.5, 0.5])), "X is discrete"),
        (getattr(stats, "Binomial", stats.binom)(n=9, p=0.3), "X is discrete"),
        (stats.Normal, "X must be a number"),
        (stats.Normal(mu=[1, 2]), "one valid value"),
        (stats.Uniform(a=[0, 1], b=3), "one valid value"),
        (stats.Uniform(a=3, b=1), "one valid value"),
        (stats.lognorm(-1), "one valid value"),
        (stats.multivariate_normal([0, 0]), "X must be a number"),
    ],
)
def test_what_is_not_one_continuous_distribution_is_refused(variable, message):
    with pytest.raises(ValueError, match=message):
        rcnb.form(lambda X: 3 - X, {"X": variable})
