"""Simulated load histories, against the closed forms of Poisson processes."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rcnb
from rcnb.chapters.thesis.histories import lifetime_maxima, load_history, storms

LOAD = rcnb.gamma(0.5, 0.5)


def test_each_life_has_a_poisson_number_of_events_at_uniform_times():
    events = load_history(LOAD, 0.4, 50, lives=4000)
    counts = np.bincount(events.life, minlength=4000)
    assert (counts.mean(), counts.var()) == (pytest.approx(20, abs=0.3), pytest.approx(20, abs=2))
    assert stats.kstest(events.time, stats.uniform(0, 50).cdf).pvalue > 0.001
    assert stats.kstest(events.load, stats.gamma(4, scale=0.125).cdf).pvalue > 0.001


def test_the_greatest_sustained_load_has_its_closed_form():
    held = load_history(LOAD, 1 / 8, sustained=True, lives=4000)
    greatest = lifetime_maxima(held, load_history(LOAD, 0, lives=4000))
    single = stats.gamma(4, scale=0.125)
    fit = stats.kstest(greatest, lambda x: single.cdf(x) * np.exp(-50 / 8 * single.sf(x)))
    assert fit.pvalue > 0.001


@given(st.integers(0, 1000), st.floats(0, 1), st.floats(0, 2))
def test_maxima_agree_with_a_walk_through_the_events(seed, changes, pulses):
    held = load_history(LOAD, changes, 10, sustained=True, lives=3, seed=seed)
    brief = load_history(LOAD, pulses, 10, lives=3, seed=seed + 1)
    events = pd.concat([held.assign(holds=True), brief.assign(holds=False)]).sort_values("time")
    now, greatest = [0.0] * 3, [0.0] * 3
    for life, _, load, holds in events.itertuples(index=False):
        now[life] = load if holds else now[life]
        greatest[life] = max(greatest[life], load if holds else now[life] + load)
    assert lifetime_maxima(held, brief).tolist() == pytest.approx(greatest)


def test_the_greatest_storm_has_the_gumbel_distribution_it_was_made_from():
    events = load_history(*storms(rcnb.gumbel(0.78, 0.37)), lives=5000)
    greatest = events.groupby("life").load.max()
    scale = 0.78 * 0.37 * 6**0.5 / np.pi
    assert stats.kstest(greatest, stats.gumbel_r(0.78 - 0.5772 * scale, scale).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: load_history(LOAD, -1), "rate must be at least 0"),
        (lambda: load_history(LOAD, 1, 0), "years must be above 0"),
        (lambda: load_history(LOAD, 20, lives=10**6), "number of events"),
        (lambda: load_history("gamma", 1), "variable intensity"),
        (lambda: storms(LOAD), "must come from rcnb.gumbel"),
        (lambda: lifetime_maxima(load_history(LOAD, 0), load_history(LOAD, 1)), "at time 0"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
