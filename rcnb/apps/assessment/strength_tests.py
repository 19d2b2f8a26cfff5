"""From a site's test results to the bias and cov of its concrete or steel."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import hypot

import numpy as np
import pandas as pd
from scipy import special

from rcnb import checks
from rcnb.apps.assessment.log_populations import age_notes, population_notes
from rcnb.apps.assessment.log_units import ADVICE, unit_notes
from rcnb.apps.files.ages import holds_dates
from rcnb.apps.files.cells import row_list
from rcnb.apps.files.lab_results import LabResults, comparable, read_lab_results
from rcnb.apps.files.table import Field, Source
from rcnb.checks import Array
from rcnb.reliability.fitting import FEWEST_VALUES, find_lattice, goodness_of_fit, sample_moments
from rcnb.studies.statistics import PREDICTIVE, SMALL_SAMPLE, PredictiveStrength
from rcnb.user_text import warn

_WEAKEST_STEEL = 150  # MPa; stronger than any concrete that the design codes cover
_OUTLIER = 4.5  # standard deviations
_FEWEST_REPEATS = 0.05  # of the rows; fewer copies hardly narrow an interval
_BY_CHANCE = 0.001


@dataclass(frozen=True)
class StrengthFit:
    """Strengths in MPa, after both factors. Each interval is (low, high) at `confidence`.

    `doubts` are those of the `notes` that put the bias and cov themselves in question. The mean,
    bias and cov describe the results. A `predictive` fit is saved by its `median` and `log_std`.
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

    @property
    def median(self) -> float:
        """The results' geometric mean, in MPa, which is the median of a lognormal."""
        return float(np.exp(np.log(self.values).mean()))

    @property
    def log_std(self) -> float:
        """The standard deviation (n − 1) of the results' logarithms."""
        return float(np.log(self.values).std(ddof=1))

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
        notes = (f"Note: {note.rstrip('.')}." for note in self.notes)
        return page(" ".join([text, *predictive_summary(self), *notes]), table)


def predictive_summary(fit: StrengthFit) -> list[str]:
    """What to tell of a predictive fit's law, in sentences; nothing for another fit."""
    if not fit.predictive:
        return []
    law = PredictiveStrength("f", 1, PREDICTIVE, 1, fit.log_std, fit.n, fit.in_place_cov).ratio()
    median, fractile = fit.median * law.from_normal(special.ndtri([0.5, 0.05]))
    return [
        f"Student's predictive law: median {median:.1f} MPa, 5 % fractile {fractile:.1f} MPa.",
        "It takes the results to be lognormal, and has no finite mean or cov of its own.",
    ]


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
    """The bias and cov of a concrete or a steel, from its test results.

    What the user should know of the results, such as mixed grades or a wrong unit, is raised as
    warnings and kept in the fit's `notes`. docs/file-formats.md lists them.

    Parameters
    ----------
    source : path or DataFrame
        A text file, a workbook or a table, with a row for each result.
    column : str
        The heading of the results.
    nominal : float
        The specified cylinder strength fc, or from 150 up the yield stress fy, in MPa.
    where : str or list of str, optional
        Conditions on the rows, such as "Grade=45".
    drop_repeats : bool
        Count a result once where the log copies it for each element of a pour.
    cube_factor, in_place_factor : float
        Cylinder over cube strength, and structure over specimen. Each multiplies every result.
    in_place_cov : float
        The structure's further scatter. Its square is added to that of the cov. A predictive law
        is multiplied by an independent lognormal with this cov and a mean of 1.
    confidence : float
        The level of the intervals.
    seed : int
        For the simulated p-values.
    unit : str, optional
        That of the results, where the file states none and it is not MPa.
    sheet, encoding, decimal : str, optional
        Only for a file that is ambiguous: its sheet, its code page and its decimal sign.
    predictive : bool
        Allow for how few the results are. `save_statistics` then saves Student's predictive law,
        ln f = m + s √(1 + 1/n) T with n − 1 degrees of freedom, where m and s are the mean and
        deviation of the n logarithms (JCSS Probabilistic Model Code, part 3, with no prior).
        Use it for fewer than 30 results.

    Returns
    -------
    StrengthFit
        With `n`, `mean` (MPa), `bias`, `cov`, their intervals, and the `tests` of fit.

    Examples
    --------
    >>> import rcnb
    >>> import pandas as pd
    >>> cores = pd.DataFrame({"fc": [20.1, 23.4, 27.2]})
    >>> fit = rcnb.fit_strength(cores, "fc", 28, predictive=True)
    >>> round(fit.bias, 2), round(fit.cov, 2)
    (0.84, 0.15)
    """
    nominal = checks.number("nominal", nominal, 5, 2000, unit="MPa", hint="4000 psi is 27.6")
    cube_factor = checks.number("cube_factor", cube_factor, 0.5, 1.2, hint="0.8 is usual")
    in_place_factor = checks.number("in_place_factor", in_place_factor, 0.5, 1.5)
    in_place_cov = checks.number("in_place_cov", in_place_cov, 0, 0.5, hint="write 10 % as 0.1")
    material = "concrete" if nominal < _WEAKEST_STEEL else "steel"
    if material == "steel" and cube_factor != 1:
        raise ValueError(f"cube_factor is for concrete, but a nominal of {nominal:g} MPa is steel")
    column, limits = str(column), (nominal / 20, 5 * nominal)
    wanted = Field(column, "stress", *limits, may_be_empty=True, unit=unit or "", advice=ADVICE)
    where = [where] if isinstance(where, str) else list(where)
    log = read_lab_results(source, wanted, where, sheet=sheet, encoding=encoding, decimal=decimal)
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
    notes = log.notes + doubts + _repeat_notes(is_repeat, drop_repeats)
    notes += _sample_notes(results, predictive)
    if is_concrete and not (doubts or where):  # a user who chose rows has seen the ages
        notes += age_notes(log.heading, log.others)
    for note in notes:
        warn(note)
    return StrengthFit(
        column=column,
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


def find_repeats(log: LabResults, step: float) -> tuple[pd.Series, bool]:
    """Which rows repeat an earlier one, and whether chance and rounding to `step` explain them.

    A repeat differs only in names and serial numbers. Without a date only the row above counts.
    """
    values = log.values
    columns = [log.others.column(at) for at in range(len(log.others.headings))]
    dates = [cells for cells in columns if holds_dates(list(cells))]
    context = [cells.map(comparable) for cells in columns if not _is_id(cells)]
    alike = pd.concat([values * 0, *dates, *context], axis="columns", ignore_index=True)
    if dates:
        groups = alike.groupby(list(alike.columns), sort=False).ngroup()
        is_repeat = pd.concat([groups, values], axis="columns").duplicated()
    else:
        groups = alike.ne(alike.shift()).any(axis="columns").cumsum()
        is_repeat = groups.diff().eq(0) & values.diff().eq(0)
    count = int(is_repeat.sum())
    if count < max(2, _FEWEST_REPEATS * len(values)):
        return is_repeat, True
    is_sorted = values.is_monotonic_increasing or values.is_monotonic_decreasing
    expected = _chance_ties(values, groups, step, any_pair=bool(dates) or is_sorted)
    return is_repeat, bool(special.pdtrc(count - 1, expected) > _BY_CHANCE)


def _chance_ties(values: pd.Series, groups: pd.Series, step: float, any_pair: bool) -> float:
    """The number of rows expected to tie with one that they are compared with."""
    gaps = values.groupby(groups).diff().abs().dropna()
    anywhere = step / (2 * np.sqrt(np.pi) * max(values.std(), step, 1e-9))
    # Specimens of one batch lie closer: they tie about as often as they are a step or two apart.
    nearby = gaps.between(0.5 * step, 2.5 * step).mean() / 3 if step else 0
    earlier = groups.groupby(groups).cumcount().clip(upper=None if any_pair else 1)
    return float((1 - (1 - max(anywhere, nearby)) ** earlier).sum())


def _is_id(cells: pd.Series) -> bool:
    """Names, and whole numbers that nearly all differ; a measurement is neither."""
    values = [comparable(cell) for cell in cells]
    numbers = [value for value in values if isinstance(value, float)]
    if len(numbers) <= len(values) / 2:
        return True
    return all(number.is_integer() for number in numbers) and len(set(values)) >= 0.9 * len(values)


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


def _sample_notes(results: pd.Series, predictive: bool) -> list[str]:
    notes = []
    if len(results) < SMALL_SAMPLE and not predictive:
        notes.append(
            f"small sample: {len(results)} results, where {SMALL_SAMPLE} or more are wanted; "
            "the cov is uncertain, and the tests can hardly tell the distributions apart. "
            "--predictive (in Python, predictive=True) allows for so few"
        )
    # Judged from the median, since a wild value drags the mean and the deviation after it.
    distance = np.abs(results - results.median())
    spread = max(1.4826 * distance.median(), 0.1 * results.median())
    if (far := results.index[distance > _OUTLIER * spread]).size:
        notes.append(f"kept {row_list(far)}, though far from the other results; check for a slip")
    return notes
