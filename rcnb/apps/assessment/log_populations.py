"""Signs that a test log mixes populations (ages, grades, suppliers), each with its cure.

Three kinds of evidence are tried in turn: a column that states ages or grades, any other column
whose values split the results, and two humps in the results themselves.
"""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from rcnb.apps.files.ages import all_ages, holds_dates, read_age
from rcnb.apps.files.cells import number_in, plain, words
from rcnb.apps.files.lab_results import comparable, filter_rows
from rcnb.apps.files.table import Table
from rcnb.checks import Array, Index, Mask
from rcnb.user_text import option, quoted

_STANDARD_AGE = 28
_SAME_AGE, _OTHER_AGE = 1.2, 1.6  # ratios: a test a few days late is no other population
_BY_CHANCE = 0.001  # for the whole log, shared among its columns
_GRADE = re.compile(
    r"grades?|class|nominal|spec(ified)?|design|characteristic|required|f[cy]k|رده|مشخصه"
)
_BESIDE_GRADE = re.compile(
    r"concrete|conc|steel|(re)?bar|mix|strength|compressive|yield|stress|cube|cylinder|of|f|c|"
    r"f[cy]u?|mpa|n|mm|psi|ksi|kgf?|cm|بتن|فولاد|میلگرد|مقاومت|مقاومتی"
)
# Batches may differ without being a mixture: that is the scatter which the fit should measure.
_BATCH = re.compile(
    r"batch(es)?|lot|heat|pour|truck|ticket|set|sample|specimen|date|day|week|"
    r"month|cast|element|member|floor|stor(e?y)|level|بچ|تاریخ|نمونه|طبقه|ذوب"
)
_KIND = re.compile(r"type|kind|shape|size|نوع|شکل")
_VERDICT = re.compile(r"pass(ed)?|fail(ed)?|ok|accept(ed)?|reject(ed)?|قبول|مردود")
_GRADE_UNITS = np.array([1, 10.2, 145, 0.145])  # MPa, kgf/cm², psi and ksi in one MPa
_MOST_DEPENDENCE = 5  # rows that may count as one
_FEWEST_IN_HUMP = 5
_HUMP_EVIDENCE = 13  # twice the log of the likelihood ratio; chance passes it once in 1,000


@dataclass(frozen=True)
class Split:
    """How far known groups part a sample into a lower and a higher side."""

    p_value: float  # of the analysis of variance over all groups
    ratio: float  # of the two sides' geometric means
    distance: float  # between the sides, in their own standard deviations
    overlaps: bool


@dataclass(frozen=True)
class _Mixture:
    """What is mixed, and the conditions on rows that keep one population."""

    what: str
    conditions: list[str]


def population_notes(
    values: pd.Series, others: Table, nominal: float, is_concrete: bool, step: float
) -> list[str]:
    """A note for each mixture. Each is sought among the rows that the earlier cures leave.

    `values` is NaN where a row only repeats another, and so is no further evidence.
    """
    notes: list[str] = []
    conditions: list[str] = []
    table = replace(others, notes=[])
    while len(values) > 1 and (
        found := (is_concrete and _mixed_ages(values, table))
        or _mixed_grades(table, nominal)
        or _splitting_column(values, table, nominal)
    ):
        conditions += found.conditions
        cure = option("where", *conditions)
        notes.append(f"{found.what}, which makes the bias and cov wrong; keep one with {cure}")
        table = filter_rows(table, found.conditions)
        if len(table.rows) == len(values):
            break
        values = values[[number for number, _ in table.rows]]
    if not notes and (humps := two_humps(values.dropna().to_numpy(), step)):
        notes.append(
            f"the results form two humps, near {humps[0]:.3g} and {humps[1]:.3g} MPa, as if two "
            "ages, grades or sources were mixed, which makes the bias and cov wrong; add a column "
            f"that tells them apart, and keep one with {option('where')}"
        )
    return notes


def age_notes(heading: str, others: Table) -> list[str]:
    """A note if the log says that all its concrete was tested well before or after 28 days."""
    in_heading = re.findall(r"(?<![\d.])\d+[ _-]?(?:d|days?|روزه?)(?![^\W_])", plain(heading))
    days = [read_age(age.replace("_", " ")) for age in in_heading]
    days = days or next((list(one.days.dropna()) for one in all_ages(others) if one.is_sure), [])
    if days and max(days) < _STANDARD_AGE / _OTHER_AGE:
        age, bias = f"{max(days):.4g} days or less", "low"
    elif days and min(days) > _STANDARD_AGE * _OTHER_AGE:
        age, bias = f"{min(days):.4g} days or more", "high"
    else:
        return []
    return [
        f"every result is from an age of {age}; if the nominal is the strength at "
        f"{_STANDARD_AGE} days, the bias is too {bias}, and results of that age are wanted"
    ]


def _mixed_ages(values: pd.Series, table: Table) -> _Mixture | None:
    for ages in sorted(all_ages(table), key=lambda ages: not ages.is_sure):
        days = ages.days[ages.days > 0]
        if days.nunique() < 2:
            continue
        usual = days[days.between(_STANDARD_AGE / _SAME_AGE, _STANDARD_AGE * _SAME_AGE)]
        target = (usual if len(usual) else days).mode().iloc[-1]
        apart = np.log(days / target)
        groups = np.sign(apart) * (apart.abs() > np.log(_SAME_AGE))
        split = _split(values[days.index], groups)
        # Two columns of dates are taken for ages if they often lie the standard age apart.
        is_age = ages.is_sure or (len(usual) > 0.2 * len(days) and " - " in ages.name)
        far_apart = ages.is_sure and apart.abs().max() > np.log(_OTHER_AGE)
        if far_apart or (is_age and split and _is_large(split, table)):
            kept = days[groups == 0] / ages.bare
            low, high = f"{kept.min():.10g}", f"{kept.max():.10g}"
            limits = [f"={low}"] if low == high else [f">={low}", f"<={high}"]
            found = _listing(days.map(lambda age: f"{age:.4g} days"))
            what = f"{quoted(ages.name)} mixes ages ({found})"
            return _Mixture(what, [ages.name + limit for limit in limits])
    return None


def _mixed_grades(table: Table, nominal: float) -> _Mixture | None:
    """Judged by a column's heading, since a few rows of another grade may not move the results."""
    for at, heading in enumerate(table.headings):
        said = words(heading)
        if any(map(_GRADE.fullmatch, said)) and all(
            _GRADE.fullmatch(word) or _BESIDE_GRADE.fullmatch(word) for word in said
        ):
            cells = _spelt_alike(table.column(at))
            cells = cells[cells != ""]
            grades = {number_in(cell) for cell in cells.unique() if _distance(cell, nominal) < 1}
            if len(grades) > 1 and (len(grades) <= len(cells) / 3 or said == ["grade"]):
                what = f"column {quoted(heading)} mixes grades ({_listing(cells)})"
                return _Mixture(what, [_condition(table.name_of(at), _to_keep(cells, nominal))])
    return None


def _splitting_column(values: pd.Series, table: Table, nominal: float) -> _Mixture | None:
    """Among the columns with few distinct values, the one that splits the results most surely."""
    most = min(len(values) / 4, np.clip(len(values) / 25, 8, 20))
    found = []
    for at, heading in enumerate(table.headings):
        cells = _spelt_alike(table.column(at))
        kinds = list(cells.unique())
        if len(kinds) > most or any(_VERDICT.fullmatch(plain(kind)) for kind in kinds):
            continue
        split = _split(values, cells)
        if not split or not _is_large(split, table):
            continue
        are_batches = _names_batches(heading, kinds, nominal) or holds_dates(kinds)
        if are_batches or _are_measurements(kinds):
            is_mixed = split.distance > 3 and split.ratio > 1.25 and len(kinds) <= 4
        else:
            # Labels such as low and high may only sort one population. Those groups never overlap.
            names_grade = min(_distance(kind, nominal) for kind in kinds) < 0.03
            is_mixed = split.overlaps or split.distance > 3.2 or names_grade
        if is_mixed:
            found.append((split.p_value, at, cells))
    if not found:
        return None
    _, at, cells = min(found, key=lambda one: one[:2])
    means = values.groupby(cells).mean()
    listing = _listing(cells.map(lambda cell: f"{cell or 'nothing'} near {means[cell]:.3g} MPa"))
    what = f"splits the results ({listing}), so the log mixes grades, ages or sources"
    name = table.name_of(at)
    return _Mixture(f"column {quoted(name)} {what}", [_condition(name, _to_keep(cells, nominal))])


def _split(values: pd.Series, labels: pd.Series) -> Split | None:
    """None unless two groups have several rows; a lone row is an outlier, not a population."""
    labels = labels[values.notna()]
    shared = labels[labels.duplicated(keep=False)]
    if shared.nunique() < 2:
        return None
    return split_by(values[shared.index].to_numpy(), pd.factorize(shared)[0])


def _is_large(split: Split, table: Table) -> bool:
    """Whether a split is beyond chance, for so many columns tried, and wide enough to matter."""
    is_real = split.p_value < _BY_CHANCE / max(len(table.headings) - 1, 1)
    return is_real and split.distance > 0.8 and split.ratio > 1.06


def _names_batches(heading: str, kinds: list[str], nominal: float) -> bool:
    """Whether a column names batches. `specimen type` does not, nor a `set` of 20, 25 and 30."""
    said, numbers = words(heading), [number_in(kind) for kind in kinds]
    are_grades = nominal in numbers and all(number > 9 and number % 5 == 0 for number in numbers)
    return any(map(_BATCH.fullmatch, said)) and not (are_grades or any(map(_KIND.fullmatch, said)))


def _are_measurements(kinds: list[str]) -> bool:
    """Whether the cells look like another measurement, such as density, that follows strength."""
    numbers = [number for number in map(comparable, kinds) if isinstance(number, float)]
    return len(numbers) > 4 and any(number % 5 for number in numbers)


def _spelt_alike(cells: pd.Series) -> pd.Series:
    """The cells with one spelling for each value, so that `45.00` and `45` are one group."""
    first: dict[float | str, str] = {}
    return cells.map({cell: first.setdefault(comparable(cell), cell) for cell in cells.unique()})


def _distance(cell: str, nominal: float) -> float:
    """How far, as a logarithm, the grade in a cell is from the nominal in the likeliest unit."""
    number, scales = number_in(cell), _GRADE_UNITS * nominal
    return float(np.abs(np.log(number / scales[scales > 10])).min()) if number > 9 else np.inf


def _to_keep(cells: pd.Series, nominal: float) -> str:
    """The value that names the nominal strength or age, or else the commonest."""
    kinds = list(cells.value_counts().index)
    nearest = min(kinds, key=lambda kind: _distance(kind, nominal))
    if _distance(nearest, nominal) < 0.25:
        return nearest
    return next((kind for kind in kinds if number_in(kind) == _STANDARD_AGE), kinds[0])


def _condition(name: str, value: str) -> str:
    """A condition on rows, with spaces if the heading or the value would run into the = sign."""
    return f"{name} = {value}" if name[-1] in "<>!=" or value[:1] == "=" else f"{name}={value}"


def _listing(labels: pd.Series) -> str:
    counts = labels.value_counts()
    shown = [f"{count} row{'s' * (count > 1)} of {label}" for label, count in counts[:6].items()]
    return ", ".join(shown + ["..."] * (len(counts) > 6))


def split_by(values: Array, groups: Index) -> Split:
    """Compare the logarithms of the groups, which are numbered from 0 with none missing."""
    logs = np.log(values) - np.log(values).mean()
    counts = np.bincount(groups)
    means = np.bincount(groups, logs) / counts
    within, dof = logs - means[groups], logs.size - counts.size
    f = (counts @ means**2 / (counts.size - 1)) / max(within @ within / dof, 1e-12)
    p_value = special.fdtrc(counts.size - 1, dof, f / _dependence(within))
    order = np.argsort(means)
    below, total = np.cumsum(counts[order])[:-1], np.cumsum((counts * means)[order])[:-1]
    cut = np.argmax(total**2 / (below * (logs.size - below)))
    is_low = np.isin(groups, order[: cut + 1])
    low, high = logs[is_low], logs[~is_low]
    gap = high.mean() - low.mean()
    spread = np.sqrt((low.size * low.var() + high.size * high.var()) / (logs.size - 2))
    return Split(p_value, np.exp(gap), gap / max(spread, 1e-6), low.max() > high.min())


def two_humps(values: Array, step: float = 0) -> tuple[float, float] | None:
    """The centres of two plain humps, or None. `step` is that to which the values are rounded.

    Two normals of one deviation must fit far better than one, be well apart and both be sizeable.
    This is tried on the values and on their logarithms, against the better single fit.
    """
    if values.size < 4 * _FEWEST_IN_HUMP or not np.ptp(values):
        return None
    logs = np.log(values)
    scales = [(values, step / 2, 0.0), (logs, step / 2 / values.mean(), -logs.sum())]
    single = max(shift - x.size * (np.log(x.std()) + 0.5) for x, _, shift in scales)
    for x, narrowest, shift in scales:
        likelihood, distance, is_high = _two_normals(x, max(narrowest, 0.01 * x.std()))
        smaller = min(is_high.sum(), (~is_high).sum())
        if smaller < max(_FEWEST_IN_HUMP, 0.08 * x.size):
            continue
        low, high = float(values[~is_high].mean()), float(values[is_high].mean())
        within = x - np.where(is_high, x[is_high].mean(), x[~is_high].mean())
        evidence = 2 * (likelihood + shift - single) / _dependence(within)
        # A small hump near the main one is only a site's few bad days.
        least_ratio = 1.15 if smaller > 0.2 * x.size else 1.35
        if evidence > _HUMP_EVIDENCE and distance > 2.8 and high > least_ratio * low:
            return low, high
    return None


def _two_normals(x: Array, narrowest: float) -> tuple[float, float, Mask]:
    """Fit a mixture of two normals by expectation-maximisation, from three starts.

    Returns the log-likelihood less its constant, the distance between the means in standard
    deviations, and which values belong to the higher normal.
    """
    binned = np.round(x / x.std(), 2) * x.std()  # so that a long log costs no more than a short
    points, places, counts = np.unique(binned, return_inverse=True, return_counts=True)
    mass = counts / x.size
    cuts = np.quantile(x, [0.15, 0.5, 0.85])[:, None]
    high = np.where(points > cuts, 0.999, 0.001)
    for _ in range(60):
        member = np.stack([1 - high, high]) * mass + 1e-300
        weight = member.sum(axis=-1, keepdims=True)
        mean = (member * points).sum(axis=-1, keepdims=True) / weight
        variance = (member * (points - mean) ** 2).sum(axis=(0, 2))[:, None]
        variance = np.maximum(variance, narrowest**2)
        density = np.log(weight) - ((points - mean) ** 2 / variance + np.log(variance)) / 2
        total = np.logaddexp(*density)
        high = np.exp(density[1] - total)
    best = np.argmax(total @ counts)
    distance = (mean[1] - mean[0]) / np.sqrt(variance)
    return total[best] @ counts, distance[best, 0], high[best, places] > 0.5


def _dependence(residuals: Array) -> float:
    """How many neighbouring rows count as one: specimens of one batch are not independent."""
    lag = float(residuals[1:] @ residuals[:-1]) / max(float(residuals @ residuals), 1e-300)
    lag -= residuals.size**-0.5 / 2  # so that chance alone seldom costs any evidence
    return float(np.clip((1 + lag) / (1 - lag), 1, _MOST_DEPENDENCE))
