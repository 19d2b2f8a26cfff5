"""From a site's test results to the bias and cov of its concrete or steel."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import hypot

import numpy as np
import pandas as pd

from rcnb import checks
from rcnb.apps.assessment.log_populations import age_notes, population_notes
from rcnb.apps.assessment.log_repeats import find_repeats
from rcnb.apps.assessment.log_units import ADVICE, unit_notes
from rcnb.apps.files.cells import row_list
from rcnb.apps.files.lab_results import read_lab_results
from rcnb.apps.files.table import Field, Source
from rcnb.checks import Array
from rcnb.reliability.fitting import FEWEST_VALUES, goodness_of_fit, sample_moments
from rcnb.reliability.rounding import find_lattice
from rcnb.studies.statistics import SMALL_SAMPLE

_WEAKEST_STEEL = 150  # MPa; stronger than any concrete that the design codes cover
_OUTLIER = 4.5  # standard deviations


@dataclass(frozen=True)
class StrengthFit:
    """Strengths in MPa, after both factors. Each interval is (low, high) at `confidence`.

    `doubts` are those of the `notes` that put the bias and cov themselves in question.
    """

    column: str
    material: str
    nominal: float
    n: int
    mean: float
    cov: float
    bias: float
    mean_interval: tuple[float, float]
    cov_interval: tuple[float, float]
    bias_interval: tuple[float, float]
    confidence: float
    cube_factor: float
    in_place_factor: float
    in_place_cov: float
    repeats: int
    notes: tuple[str, ...]
    tests: pd.DataFrame = field(repr=False, compare=False)
    values: Array = field(repr=False, compare=False)
    doubts: tuple[str, ...] = field(default=(), repr=False, kw_only=True)
    predictive: bool = field(default=False, kw_only=True)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        from rcnb.report.views import page

        rows = {
            "mean (MPa)": [f"{one:.1f}" for one in (self.mean, *self.mean_interval)],
            "bias": [f"{one:.3f}" for one in (self.bias, *self.bias_interval)],
            "cov": [f"{one:.3f}" for one in (self.cov, *self.cov_interval)],
        }
        limits = [f"{side} {100 * self.confidence:g} % limit" for side in ("lower", "upper")]
        table = pd.DataFrame(rows, ["estimate", *limits]).T
        text = f"{self.n:,} results in {self.column}, for {self.material} of {self.nominal:g} MPa."
        return page(" ".join([text, *(f"Note: {note.rstrip('.')}." for note in self.notes)]), table)


def fit_strength(
    source: Source,
    column: str,
    nominal: float,
    *,
    where: str | Sequence[str] = (),
    drop_repeats: bool = False,
    cube_factor: float = 1.0,
    in_place_factor: float = 1.0,
    in_place_cov: float = 0.0,
    confidence: float = 0.95,
    seed: int = 0,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    predictive: bool = False,
) -> StrengthFit:
    """Fit the results in one `column` of a text file, a workbook or a DataFrame.

    `nominal` is the specified cylinder strength fc, or from 150 MPa up the yield stress fy.
    `where` keeps the rows that meet conditions such as "Grade=45". `drop_repeats` counts a result
    once where the log copies it for each element of a pour. Every result is multiplied by
    `cube_factor` (cylinder over cube) and `in_place_factor` (structure over specimen).
    `in_place_cov` is the structure's further scatter; its square is added to that of the cov.
    `unit` is that of the results, where the file states none. What the user should know is
    raised as warnings and kept in `notes`.
    """
    nominal = checks.number("nominal", nominal, 5, 2000, unit="MPa", hint="4000 psi is 27.6")
    cube_factor = checks.number("cube_factor", cube_factor, 0.5, 1.2, hint="0.8 is usual")
    in_place_factor = checks.number("in_place_factor", in_place_factor, 0.5, 1.5)
    in_place_cov = checks.number("in_place_cov", in_place_cov, 0, 0.5, hint="write 10 % as 0.1")
    material = "concrete" if nominal < _WEAKEST_STEEL else "steel"
    if material == "steel" and cube_factor != 1:
        raise ValueError(f"cube_factor is for concrete, but a nominal of {nominal:g} MPa is steel")
    wanted = Field(
        str(column),
        "stress",
        nominal / 20,
        5 * nominal,
        may_be_empty=True,
        unit=unit or "",
        advice=ADVICE,
    )
    conditions = [where] if isinstance(where, str) else list(where)
    log = read_lab_results(
        source, wanted, conditions, sheet=sheet, encoding=encoding, decimal=decimal
    )
    lattice = find_lattice(log.values.to_numpy())
    step = lattice.step if lattice else 0.0
    is_repeat, by_chance = find_repeats(log, step)
    if by_chance and not drop_repeats:
        is_repeat[:] = False
    results = (log.values[~is_repeat] if drop_repeats else log.values) * cube_factor
    results *= in_place_factor
    if len(results) < FEWEST_VALUES:
        raise ValueError(
            f"too small a sample: a fit needs at least {FEWEST_VALUES} results, "
            f"and column {column!r} gives {len(results)}"
        )
    moments = sample_moments(results, confidence)
    cov, least, most = (hypot(one, in_place_cov) for one in (moments.cov, *moments.cov_interval))
    moments = replace(moments, cov=cov, cov_interval=(least, most))
    low, high = moments.mean_interval
    doubts = unit_notes(log, nominal, material)
    is_concrete = material == "concrete"
    doubts += population_notes(log.values.mask(is_repeat), log.others, nominal, is_concrete, step)
    notes = log.notes + doubts + _repeat_notes(is_repeat, drop_repeats) + _sample_notes(results)
    if is_concrete and not (doubts or conditions):  # who chooses rows has seen the ages
        notes += age_notes(log.heading, log.others)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return StrengthFit(
        column=str(column),
        material=material,
        nominal=nominal,
        **vars(moments),
        bias=moments.mean / nominal,
        bias_interval=(low / nominal, high / nominal),
        cube_factor=cube_factor,
        in_place_factor=in_place_factor,
        in_place_cov=in_place_cov,
        repeats=int(is_repeat.sum()),
        notes=tuple(notes),
        tests=goodness_of_fit(results, seed=seed),
        values=results.to_numpy(),
        doubts=tuple(doubts),
        predictive=predictive,
    )


def _repeat_notes(is_repeat: pd.Series, dropped: bool) -> list[str]:
    if not is_repeat.any():
        return []
    count = f"{is_repeat.sum()} of {len(is_repeat)} rows"
    what = f"repeat an earlier row's result (the first is row {is_repeat.idxmax()})"
    if dropped:
        return [f"left out {count} that {what}"]
    return [
        f"{count} {what}. If one test was copied for each element of a pour, the intervals and "
        "p-values claim too much; --drop-repeats (in Python, drop_repeats=True) "
        "counts each test once"
    ]


def _sample_notes(results: pd.Series) -> list[str]:
    notes = []
    if len(results) < SMALL_SAMPLE:
        notes.append(
            f"small sample: {len(results)} results, where {SMALL_SAMPLE} or more are wanted; "
            "the cov is uncertain, and the tests can hardly tell the distributions apart"
        )
    # Judged from the median, since a wild value drags the mean and the deviation after it.
    distance = np.abs(results - results.median())
    spread = max(1.4826 * distance.median(), 0.1 * results.median())
    if (far := results.index[distance > _OUTLIER * spread]).size:
        notes.append(f"kept {row_list(far)}, though far from the other results; check for a slip")
    return notes
