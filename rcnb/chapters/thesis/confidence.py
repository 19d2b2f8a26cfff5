"""Confidence limits on the indices that `column_reliability` returns."""

import numpy as np
import pandas as pd
from scipy import special

from rcnb.reliability.moment_sampling import REPLICATES
from rcnb.reliability.sampling import binomial_interval
from rcnb.studies.engine.indices import TWO_STAGE


def with_confidence_limits(results: pd.DataFrame) -> pd.DataFrame:
    """The results with `beta_low` and `beta_high`, 95 % limits for the error of sampling.

    Monte Carlo gets exact binomial limits. Where no sample failed, `beta_low` is the one-sided
    bound and `beta_high` is infinite. The two-stage methods take their standard error from a few
    replicates, so they get Student's limits.
    """
    student, normal = special.stdtrit(REPLICATES - 1, 0.975), special.ndtri(0.975)
    reach = np.where(results.method.isin(TWO_STAGE), student, normal) * results.beta_error
    known = np.isfinite(reach)
    low = np.where(known, results.beta - reach.where(known, 0), -np.inf)
    high = np.where(known, results.beta + reach.where(known, 0), np.inf)
    counted = (results.method == "monte-carlo").to_numpy()
    samples = results.samples.to_numpy()[counted]
    failures = np.rint(results.pf.to_numpy()[counted] * samples)
    high[counted], low[counted] = -special.ndtri(binomial_interval(failures, samples))
    return results.assign(beta_low=low, beta_high=high)
