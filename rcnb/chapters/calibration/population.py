"""A weighted population of designs to calibrate on, and the part of it that is fitted."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from rcnb import checks, grid
from rcnb.chapters.calibration.designs import design_grid
from rcnb.concrete.columns import rectangle
from rcnb.studies.statistics import get_statistics

_HELD_OUT = 32  # beside a balanced part
_SMALL = 128  # a quarter of so few designs would not be balanced


def population(
    statistics: Any,
    section: tuple[float, float, float],
    values: Mapping[str, Sequence[float]],
    weights: Mapping[str, Sequence[float]],
) -> pd.DataFrame:
    """Every grade that the statistics list, crossed with `values`, on a (b, h, cover) rectangle.

    `values` has lists for `rho`, `e_over_h` and `live_to_dead`. A design's `share` is the product
    of the `weights` of its values; they are equal where a list of weights is empty or missing.
    """
    listed = get_statistics(statistics).listed
    lists = {name: grid.number_list(name, one, infinite=True) for name, one in values.items()}
    distinct = {name: pd.unique(one) for name, one in lists.items()}
    grades = product(listed("fc"), listed("fy"), distinct["rho"])
    columns = [rectangle(*section, rho, fc=c.nominal, fy=s.nominal) for c, s, rho in grades]
    designs = design_grid(columns, distinct["e_over_h"], distinct["live_to_dead"])
    share = np.ones(len(designs))
    for name, given in weights.items():
        if len(given) not in (0, len(lists[name])):
            raise ValueError(
                f"give no weights, or one for each of the {len(lists[name])} values of {name}, "
                f"not {len(given)}"
            )
        if len(given):
            same = np.isclose(designs[name].to_numpy()[:, None], lists[name])
            share *= same @ checks.numbers(f"each weight of {name}", given, 0)
    if not share.any():
        raise ValueError("the weights are 0 for every design; at least one must be above 0")
    return designs.assign(share=share)[share > 0]


def two_samples(designs: pd.DataFrame, count: int, seed: int) -> pd.DataFrame:
    """Some of a `population`: a `sample` that is "fitted", and one "held out" with no weight.

    `count` are drawn at random for each, as far as the designs last. With a count of 0 no chance
    enters the fit: it takes every column at every eccentricity, and the load ratios in rotation.
    A small population is then fitted whole.
    """
    count = checks.whole("designs_fitted", count, 0)
    if 0 < count < 5:
        raise ValueError(f"designs_fitted must be 0 or at least 5, not {count}")
    shuffled = designs.sample(frac=1, random_state=checks.whole("seed", seed, 0))
    if count:
        fitted = shuffled[:count]
    elif len(designs) <= _SMALL:
        fitted = designs
    else:
        places = [["fc", "fy"], "rho", "e_over_h", "live_to_dead"]
        *others, ratio = (designs.groupby(one).ngroup() for one in places)
        fitted = designs[sum(others) % (ratio.max() + 1) == ratio]
    held_out = shuffled.drop(fitted.index)[: count or _HELD_OUT]
    both = [
        fitted.assign(weight=fitted.share, sample="fitted"),
        held_out.assign(weight=0.0, sample="held out"),
    ]
    return pd.concat([part for part in both if len(part)])
