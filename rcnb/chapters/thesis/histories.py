"""Loads over time, as events that arrive at random (a Poisson process). Times are in years."""

import numpy as np
import pandas as pd

from rcnb import checks
from rcnb.chapters.thesis.variables import Distribution
from rcnb.reliability.marginals import Marginal, as_variable, gamma, gumbel_parameters

_MOST_EVENTS = 2e7  # about 2 GB while they are combined


def load_history(
    intensity: Distribution,
    rate: float,
    years: float = 50,
    *,
    sustained: bool = False,
    lives: int = 1,
    seed: int = 0,
) -> pd.DataFrame:
    """The events of independent lives, by rising `time`, with each one's `life` and `load`.

    Events arrive at a mean `rate` a year, and each draws its load afresh from `intensity`. A
    `sustained` load also has an event at time 0, and holds each value until the next; any other
    lasts an instant. Give histories that are to be independent different seeds.
    """
    variable = as_variable("intensity", intensity)
    rate = checks.number("rate", rate, 0, unit="events a year")
    years = checks.number("years", years, above=0)
    lives = checks.whole("lives", lives, 1, _MOST_EVENTS)
    events = lives * rate * years
    checks.number("the number of events, lives × rate × years", events, 0, _MOST_EVENTS)
    rng = np.random.default_rng(checks.whole("seed", seed))
    count = rng.poisson(events)
    life, time = rng.integers(lives, size=count), np.sort(rng.uniform(0, years, count))
    if sustained:
        life, time = np.append(np.arange(lives), life), np.append(np.zeros(lives), time)
    load = variable.from_normal(rng.standard_normal(len(time)))
    return pd.DataFrame({"life": life, "time": time, "load": load})


def lifetime_maxima(sustained: pd.DataFrame, transient: pd.DataFrame) -> pd.Series:
    """Each life's greatest total of a sustained and a transient `load_history`."""
    pulses = pd.merge_asof(transient, sustained, on="time", by="life", suffixes=("", "_held"))
    if pulses.load_held.isna().any():
        raise ValueError("sustained must have a load at time 0 for every life in transient")
    totals = pd.concat([sustained, pulses.assign(load=pulses.load + pulses.load_held)])
    return totals.groupby("life").load.max()


def storms(maximum: Marginal, years: float = 50) -> tuple[Marginal, float]:
    """The intensity and yearly rate of pulses whose greatest in `years` has a Gumbel distribution.

    With exponential pulses of mean a, n in a life on average, the greatest is below x ≥ 0 with
    probability exp(−n exp(−x/a)). That is Gumbel's distribution, of scale a and mode a ln n.
    """
    if not isinstance(maximum, Marginal) or maximum.family != "gumbel":
        raise ValueError(f"maximum must come from rcnb.gumbel, not {maximum!r}")
    mean = checks.number("mean of maximum", maximum.mean, above=0)
    checks.number("cov of maximum", maximum.std / mean, 0.01)
    mode, scale = gumbel_parameters(mean, float(maximum.std))
    count = np.exp(mode / scale)
    return gamma(float(scale), 1.0), float(count / checks.number("years", years, above=0))
