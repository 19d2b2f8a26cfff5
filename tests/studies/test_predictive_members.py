"""Members whose concrete is known from only three cores."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rcnb
from rcnb import Load

COLUMN = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420, bars=(4, 2))
CORES = [20.1, 23.4, 27.2]


@pytest.fixture(scope="module")
def cores(tmp_path_factory):
    path = tmp_path_factory.mktemp("cores") / "cores.toml"
    fit = rcnb.fit_strength(pd.DataFrame({"fc": CORES}), "fc", 28, predictive=True)
    rcnb.save_statistics(fit, path)
    return rcnb.get_statistics(path)


def test_a_slender_member_that_fails_with_hardly_any_concrete(cores):
    # Under so light a load only the weakest half per cent of the concretes fail. Solve those.
    rng, count, tail = np.random.default_rng(0), 8000, 0.005
    logs = np.log(CORES)
    law = stats.t(2, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / 3))
    fc = np.exp(law.ppf(tail * (np.arange(count) + 0.5) / count))
    fy = stats.lognorm(0.0978, scale=472.5 / np.hypot(1, 0.098)).rvs(count, rng)
    member = {"length": 8000, "live_to_dead": 0.44, "area_factor": rng.normal(1, 0.03, count)}
    strength = rng.normal(1, 0.065, count) * rcnb.axial_strength(
        COLUMN, 0.1, fc=fc, fy=fy, **member
    )
    load = 550 * rng.normal(1.05, 0.105, count) + 242 * rng.gumbel(0.8875, 0.195, count)
    solved = stats.norm.isf(tail * np.mean(strength < load))

    dead = Load(550, 22)
    row = rcnb.member_reliability([COLUMN], dead, 0.44 * dead, None, cores, length=8000).iloc[0]
    assert row.beta == pytest.approx(solved, abs=0.04)


def test_screened_load_cases_agree_with_monte_carlo(cores):
    arguments = [COLUMN], Load(800, 30), Load(300, 45), Load(40, 60), cores
    sampled = rcnb.member_reliability(*arguments).iloc[0]
    counted = rcnb.member_reliability(*arguments, method="monte-carlo", samples=100_000).iloc[0]
    assert sampled.beta == pytest.approx(counted.beta, abs=3 * counted.beta_error)


@pytest.mark.parametrize(
    "call",
    [
        lambda cores: rcnb.column_reliability(COLUMN, statistics=cores, method="hybrid"),
        lambda cores: rcnb.member_reliability(
            [COLUMN], Load(900), statistics=cores, method="mean-value"
        ),
        lambda cores: rcnb.resistance_statistics(COLUMN, statistics=cores),
        lambda cores: rcnb.column_sensitivity(COLUMN, statistics=cores, limit_state="frozen-axis"),
    ],
)
def test_what_needs_moments_refuses_it(cores, call):
    with pytest.raises(ValueError, match=r"fc .* no finite mean or cov"):
        call(cores)
