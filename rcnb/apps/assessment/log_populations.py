"""Signs that a log mixes populations (ages, grades, suppliers), each with the cure."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rcnb.apps.assessment.mixtures import Split, split_by, two_humps
from rcnb.apps.files.ages import Ages, all_ages
from rcnb.apps.files.cells import plain, words
from rcnb.apps.files.dates import holds_dates, read_age
from rcnb.apps.files.filters import comparable, filter_rows
from rcnb.apps.files.numerals import number_in
from rcnb.apps.files.table import Table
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
# What differs from batch to batch is the very scatter that is being measured.
_BATCH = re.compile(
    r"batch(es)?|lot|heat|pour|truck|ticket|set|sample|specimen|date|day|week|"
    r"month|cast|element|member|floor|stor(e?y)|level|بچ|تاریخ|نمونه|طبقه|ذوب"
)
_KIND = re.compile(r"type|kind|shape|size|نوع|شکل")
_VERDICT = re.compile(r"pass(ed)?|fail(ed)?|ok|accept(ed)?|reject(ed)?|قبول|مردود")
_GRADE_UNITS = np.array([1, 10.2, 145, 0.145])  # MPa, kgf/cm², psi and ksi in one MPa


@dataclass(frozen=True)
class _Mixture:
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
        if ages.is_sure and apart.abs().max() > np.log(_OTHER_AGE):
            return _age_mixture(ages, days, days[groups == 0])
        split = _split(values[days.index], groups)
        is_plain = ages.is_sure or (len(usual) > 0.2 * len(days) and " - " in ages.name)
        if split and is_plain and _is_large(split, table):
            return _age_mixture(ages, days, days[groups == 0])
    return None


def _age_mixture(ages: Ages, days: pd.Series, kept: pd.Series) -> _Mixture:
    low, high = (f"{age / ages.bare:.10g}" for age in (kept.min(), kept.max()))
    limits = [f"={low}"] if low == high else [f">={low}", f"<={high}"]
    found = _listing(days.map(lambda age: f"{age:.4g} days"))
    return _Mixture(
        f"{quoted(ages.name)} mixes ages ({found})", [ages.name + limit for limit in limits]
    )


def _mixed_grades(table: Table, nominal: float) -> _Mixture | None:
    """By the heading alone, since a few rows of another grade need not show in the results."""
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
    """The column of few values, under any heading, that parts the results most surely."""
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
        if _tells_batches(heading, kinds, nominal) or holds_dates(kinds) or _measured(kinds):
            is_mixed = split.distance > 3 and split.ratio > 1.25 and len(kinds) <= 4
        else:
            # A column that merely sorts the results, as low and high, cuts a single hump cleanly.
            names_grade = min(_distance(kind, nominal) for kind in kinds) < 0.03
            is_mixed = split.overlaps or split.distance > 3.2 or names_grade
        if is_mixed:
            found.append((split.p_value, at, cells))
    if not found:
        return None
    _, at, cells = min(found, key=lambda one: one[:2])
    means = values.groupby(cells).mean()
    listing = _listing(cells.map(lambda cell: f"{cell or 'nothing'} near {means[cell]:.3g} MPa"))
    return _Mixture(
        f"column {quoted(table.name_of(at))} splits the results ({listing}), "
        "so the log mixes grades, ages or sources",
        [_condition(table.name_of(at), _to_keep(cells, nominal))],
    )


def _split(values: pd.Series, labels: pd.Series) -> Split | None:
    """None unless two groups have several rows; a lone row is an outlier, not a population."""
    labels = labels[values.notna()]
    shared = labels[labels.duplicated(keep=False)]
    if shared.nunique() < 2:
        return None
    return split_by(values[shared.index].to_numpy(), pd.factorize(shared)[0])


def _is_large(split: Split, table: Table) -> bool:
    is_real = split.p_value < _BY_CHANCE / max(len(table.headings) - 1, 1)
    return is_real and split.distance > 0.8 and split.ratio > 1.06


def _tells_batches(heading: str, kinds: list[str], nominal: float) -> bool:
    """Whether it is headed like a batch; not so `specimen type`, or a `set` of 20, 25 and 30."""
    said, numbers = words(heading), [number_in(kind) for kind in kinds]
    are_grades = nominal in numbers and all(number > 9 and number % 5 == 0 for number in numbers)
    return any(map(_BATCH.fullmatch, said)) and not (are_grades or any(map(_KIND.fullmatch, said)))


def _measured(kinds: list[str]) -> bool:
    """Whether they look like another measurement, which may well follow the strength."""
    numbers = [number for number in map(comparable, kinds) if isinstance(number, float)]
    return len(numbers) > 4 and any(number % 5 for number in numbers)


def _spelt_alike(cells: pd.Series) -> pd.Series:
    """With `45.00` and `45`, or `c30` and `C30`, as the first of them is written."""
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
    """With spaces where the heading or the value would run into the sign."""
    return f"{name} = {value}" if name[-1] in "<>!=" or value[:1] == "=" else f"{name}={value}"


def _listing(labels: pd.Series) -> str:
    counts = labels.value_counts()
    shown = [f"{count} row{'s' * (count > 1)} of {label}" for label, count in counts[:6].items()]
    return ", ".join(shown + ["..."] * (len(counts) > 6))
