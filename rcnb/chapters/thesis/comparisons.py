"""Comparing cases that differ in one input, in tables indexed by their inputs."""

import pandas as pd
from pandas.api.typing import DataFrameGroupBy

from rcnb.concrete.members.member import MEMBER_INPUTS

_LOAD_INPUTS = ("live_to_dead", "wind_to_dead", "correlation", "e_over_h")
INPUTS = ("statistics", "code", "fc", "fy", "rho", "h", *_LOAD_INPUTS)


def by_method(results: pd.DataFrame, value: str = "beta") -> pd.DataFrame:
    """`value` with a row for each case and a column for each `method`, both in their first order.

    A row with no reliable index is refused, so that it cannot count for or against anything.
    """
    if "status" in results and len(lost := results.status[results.status != "ok"]):
        raise ValueError(f"{len(lost)} cases have no reliable index: {lost.iloc[0]}")
    varied = [name for name in ("bars", *MEMBER_INPUTS) if len(set(results.get(name, ()))) > 1]
    cases = results.set_index([*(name for name in INPUTS if name in results), *varied])
    if cases.set_index("method", append=True).index.has_duplicates:
        raise ValueError(f"several rows share one method and one {', '.join(cases.index.names)}")
    return pd.DataFrame({name: rows[value] for name, rows in cases.groupby("method", sort=False)})


def change(table: pd.DataFrame, name: str, start: str | float, end: str | float) -> pd.DataFrame:
    """The value where input `name` is `end`, less that where it is `start`, all else equal."""
    before, after = table.xs(start, level=name).align(table.xs(end, level=name), join="inner")
    return after - before


def steps(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """The change from each value of input `name` to the next in the table, all else equal."""
    return across(table, name).diff().dropna(how="all")


def spread(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """The greatest value less the least as input `name` varies, all else equal."""
    groups = across(table, name)
    return groups.max() - groups.min()


def across(table: pd.DataFrame, name: str) -> DataFrameGroupBy:
    """Groups of the cases that differ only in input `name`, for a `.mean()` or a `.max()`."""
    if name not in table.index.names:
        raise ValueError(f"name must be one of {', '.join(table.index.names)}, not {name!r}")
    return table.groupby(level=[one for one in table.index.names if one != name], sort=False)
