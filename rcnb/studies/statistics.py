"""Sets of statistics: the distribution of each basic variable about its nominal value."""

from __future__ import annotations

import os
import re
from dataclasses import KW_ONLY, asdict, dataclass, field, replace
from functools import cache, reduce
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rcnb import checks
from rcnb.checks import Array, Floats, Index
from rcnb.reliability import marginals
from rcnb.reliability.marginals import LogStudent, Marginal, WeightedQuantiles, marginal
from rcnb.resources import read_data
from rcnb.studies.statistics_file import PREDICTIVE, SIZES, STRENGTHS, Entry, keys_of, read_entries
from rcnb.user_text import warn

MODEL_ERRORS = ("model_error_compression", "model_error_tension")
_LOADS = ("dead", "live", "live_any_time", "wind", "wind_any_time")
VARIABLES = (*STRENGTHS, "steel_area", *MODEL_ERRORS, *_LOADS)
SMALL_SAMPLE = 30  # fewer results than this should be fitted as predictive
DOUBTFUL = ". Doubtful: "  # in a `source`, before each doubt
_LARGEST_SIZE_ERROR = 50  # mm
# The row of data/dimension_errors.csv for each size. With the cover kept, an error of depth is
# one of effective depth.
_SURVEYS = {
    "tehran": {"width": ("Iran", "width"), "depth": ("Iran", "effective depth")},
    "us": {"width": ("US", "side"), "depth": ("US", "side")},
}
_OPTIONS = (*(f"{survey} sizes" for survey in _SURVEYS), "interpolation")


@dataclass(frozen=True)
class Statistic:
    """One variable's mean and cov. Strengths are in MPa; any other variable has a nominal of 1.

    `note` is shown in a set's table. `source` is what a statistics file says of the entry.
    """

    variable: str
    nominal: float
    distribution: str
    mean: float
    cov: float
    note: str = field(default="", compare=False, kw_only=True)
    source: str = field(default="", compare=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        name = checks.choice("variable", self.variable, VARIABLES)
        families = ("normal", "lognormal") if name in MODEL_ERRORS else marginals.FAMILIES
        family = checks.choice(f"distribution of {name}", self.distribution, families)
        vars(self).update(variable=name, distribution=family)
        nominal = checks.number(f"nominal of {name}", self.nominal, above=0)
        mean = checks.number(f"mean of {name}", self.mean, above=0)
        if name in (*STRENGTHS, *MODEL_ERRORS):
            checks.number(f"mean over nominal of {name}", mean / nominal, 0.25, 4)
        most = np.inf if name.endswith("any_time") else 1
        checks.number(f"cov of {name}", self.cov, 0, most, hint="write 12 % as 0.12")

    @property
    def bias(self) -> float:
        """Mean over nominal value."""
        return self.mean / self.nominal

    def ratio(self) -> Marginal:
        """The distribution of the variable over its nominal value."""
        return marginal(self.distribution, self.bias, self.cov)


@dataclass(frozen=True)
class PredictiveStrength:
    """A strength that is known only from `n` results: Student's predictive law of its logarithm.

        ln f = ln median + log_std √(1 + 1/n) T + ln Y

    `median` (MPa) is the results' geometric mean, and `log_std` the deviation of their logarithms.
    T is Student's variable with n − 1 degrees of freedom. Y is the further scatter in place: an
    independent lognormal with a mean of 1 and a cov of `in_place_cov`. The source is the JCSS
    Probabilistic Model Code, part 3, "Concrete properties", taken with no prior.
    """

    variable: str
    nominal: float
    distribution: str
    median: float
    log_std: float
    n: int
    in_place_cov: float
    note: str = field(default="", compare=False, kw_only=True)
    source: str = field(default="", compare=False, kw_only=True, repr=False)
    mean = cov = bias = np.inf

    def __post_init__(self) -> None:
        name = self.variable
        family = checks.choice(f"distribution of {name}", self.distribution, [PREDICTIVE])
        vars(self).update(distribution=family, n=checks.whole(f"n of {name}", self.n, 3, 1e6))
        nominal = checks.number(f"nominal of {name}", self.nominal, above=0)
        checks.number(f"median of {name}", self.median, nominal / 4, 4 * nominal, unit="MPa")
        checks.number(f"log_std of {name}", self.log_std, 1e-4, 1, hint="it is close to the cov")
        checks.number(f"in_place_cov of {name}", self.in_place_cov, 0, 0.5)

    def ratio(self) -> LogStudent:
        """The distribution of the strength over its nominal value."""
        variance = np.log1p(self.in_place_cov**2)  # of ln Y, whose mean is minus half of it
        median = self.median / self.nominal * np.exp(-variance / 2)
        return LogStudent(median, self.log_std * (1 + 1 / self.n) ** 0.5, self.n - 1, variance**0.5)


_Listed = Statistic | PredictiveStrength


@dataclass(frozen=True)
class SizeError:
    """A normal error of size in mm, built minus drawn.

    The bars keep their cover when `width` or `depth` changes. A positive `bar_position` moves the
    bars of every face towards that face.
    """

    variable: str
    mean: float
    std: float

    def __post_init__(self) -> None:
        name, most = checks.choice("size", self.variable, SIZES), _LARGEST_SIZE_ERROR
        unit = "mm, built minus drawn"
        mean = checks.number(f"mean of {name}", self.mean, -most, most, unit=unit)
        std = checks.number(f"std of {name}", self.std, 0, most, unit="mm")
        vars(self).update(variable=name, mean=mean, std=std)


@dataclass(frozen=True)
class Statistics:
    """A named set with the distribution of every basic variable.

    Take one from `get_statistics`, and vary it with `changed`, `with_sizes` or `interpolated`.

    Parameters
    ----------
    name : str
        What results show in their `statistics` column.
    entries : tuple
        One for each variable. fc and fy, in MPa, may be listed for several nominal values.
    sizes : tuple, optional
        Errors of size, in mm. A size that is left out is exact.
    interpolate : bool, optional
        Whether a strength between two listed ones draws on both, or only on the nearer.

    Attributes
    ----------
    title : str
        The name with all that was changed, for captions and legends.

    Examples
    --------
    >>> import rcnb
    >>> concrete = rcnb.get_statistics("us").listed("fc")[1]
    >>> concrete.nominal, concrete.mean, concrete.cov
    (28.0, 23.7, 0.18)
    """

    name: str
    entries: tuple[_Listed, ...]
    _: KW_ONLY
    sizes: tuple[SizeError, ...] = ()
    interpolate: bool = False
    title: str = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        entries = sorted(self.entries, key=lambda e: (VARIABLES.index(e.variable), e.nominal))
        sizes = sorted(self.sizes, key=lambda size: SIZES.index(size.variable))
        vars(self).update(entries=tuple(entries), sizes=tuple(sizes), title=self.name)
        for variable in VARIABLES:
            nominals = [entry.nominal for entry in self.listed(variable)]
            if not nominals:
                raise ValueError(f"statistics {self.name} has no entry for {variable}")
            if len(nominals) > (len(set(nominals)) if variable in STRENGTHS else 1):
                raise ValueError(f"statistics {self.name} lists {variable} twice")
        if len({size.variable for size in sizes}) < len(sizes):
            raise ValueError(f"statistics {self.name} lists a size twice")

    def listed(self, variable: str) -> list[_Listed]:
        """The entries for one variable, by rising nominal value."""
        variable = checks.choice("variable", variable, VARIABLES)
        return [entry for entry in self.entries if entry.variable == variable]

    def nearest(self, variable: str, nominal: Floats) -> Index:
        """For each nominal value, the place in `listed(variable)` of the nearest entry."""
        listed = np.array([entry.nominal for entry in self.listed(variable)])
        return np.abs(np.subtract.outer(nominal, listed)).argmin(axis=-1)

    def bias_and_cov(self, variable: str, nominal: Floats) -> tuple[Array, Array]:
        """For each nominal strength (MPa). Beyond the listed range, those of its end are taken."""
        entries, weights = self._weights(variable, nominal)
        if any(entry.distribution == PREDICTIVE for entry in entries):
            raise ValueError(
                f"statistics {self.name} has a predictive {variable}, whose tails are too long for "
                "a finite mean or cov; its table() describes it"
            )
        bias, cov = np.tensordot([(e.bias, e.cov) for e in entries], weights, axes=(0, 0))
        return bias, cov

    def strength(self, variable: str, nominal: Floats) -> Marginal | WeightedQuantiles:
        """The distribution of fc or fy, in MPa, for nominal strengths that share their `families`.

        The family is that of the nearest entry. A predictive entry has no bias or cov to
        interpolate, so its quantiles are interpolated instead.
        """
        entries, weights = self._weights(variable, nominal)
        if any(entry.distribution == PREDICTIVE for entry in entries):
            return WeightedQuantiles(tuple(entry.ratio() for entry in entries), weights * nominal)
        nearest = self.listed(variable)[self.nearest(variable, nominal).flat[0]]
        bias, cov = self.bias_and_cov(variable, nominal)
        return marginal(nearest.distribution, bias * nominal, cov)

    def families(self, variable: str, nominal: Array) -> Index:
        """A number for each nominal strength. Those with one number can share a `strength`."""
        names = [f"{entry.distribution} {entry.cov > 0}" for entry in self.listed(variable)]
        numbers = np.unique(names, return_inverse=True)[1][self.nearest(variable, nominal)]
        entries, weights = self._weights(variable, nominal)
        is_predictive = weights[[entry.distribution == PREDICTIVE for entry in entries]].any(axis=0)
        return np.where(is_predictive, len(names), numbers)

    def changed(
        self, variable: str, *, name: str | None = None, **values: float | str
    ) -> Statistics:
        """A variant with other values for one variable.

        Parameters
        ----------
        variable : str
            As in `table()`. "model_error" changes both its entries, for compression and tension.
        name : str, optional
            A name for the variant. Without one it keeps its `name`, and its `title` says what
            changed.
        **values
            `distribution`, `cov`, `note`, and either `mean` (MPa for a strength) or `bias` (mean
            over nominal). They apply to every listed grade, or only to that of `nominal` (MPa). A
            set that lists one grade moves it to `nominal`. A predictive strength has `median`,
            `log_std`, `n` and `in_place_cov` in place of a mean and cov.

        Returns
        -------
        Statistics

        Examples
        --------
        >>> import rcnb
        >>> weak = rcnb.get_statistics("us").changed("fc", nominal=28, bias=0.75)
        >>> [entry.mean for entry in weak.listed("fc")]
        [19.3, 21.0, 28.2]
        >>> weak.title
        'us with fc 28 MPa bias 0.75'
        """
        variable = checks.choice("variable", variable, (*VARIABLES, "model_error"))
        names = MODEL_ERRORS if variable == "model_error" else (variable,)
        chosen = [entry for entry in self.entries if entry.variable in names]
        subject = variable.replace("_", " ")
        if variable in STRENGTHS and "nominal" in values:
            grade = checks.number("nominal", values["nominal"], above=0, unit="MPa")
            if len(chosen) > 1:
                grades = {f"{entry.nominal:g}": entry for entry in chosen}
                chosen = [grades[checks.choice(f"nominal of {variable}", f"{grade:g}", grades)]]
            subject += f" {grade:g} MPa"
        entries = tuple(_changed(e, values) if e in chosen else e for e in self.entries)
        shown = (key for key in values if key not in ("nominal", "note"))
        said = [f"{subject} {key} {_short(values[key])}" for key in shown]
        variant = replace(self, name=name or self.name, entries=entries)
        return variant if name else self._titled(variant, *said)

    def with_sizes(self, survey: str | None = None, **errors: ArrayLike) -> Statistics:
        """A variant with normal errors of size.

        Parameters
        ----------
        survey : {"tehran", "us"}, optional
            Whose measured errors of width and depth to take.
        **errors
            Your own `width`, `depth` or `bar_position`, each as (mean, std) in mm, built minus
            drawn.

        Returns
        -------
        Statistics

        Examples
        --------
        >>> import rcnb
        >>> rcnb.get_statistics("us").with_sizes("tehran", bar_position=(0, 5)).title
        'us with tehran sizes and bar position error 0 ± 5 mm'
        """
        sizes, said = {size.variable: size for size in self.sizes}, []
        if survey is not None or not errors:
            survey = checks.choice("survey", survey, _SURVEYS)
            rows = read_data("dimension_errors").set_index(["country", "dimension"])
            sizes |= {key: SizeError(key, *rows.loc[row]) for key, row in _SURVEYS[survey].items()}
            said.append(f"{survey} sizes")
        for key, error in errors.items():
            if (pair := checks.numbers(key, error)).shape != (2,):
                raise ValueError(f"{key} must be a pair (mean, std) in mm, not {error!r}")
            size = SizeError(key, *pair)
            sizes[size.variable] = size
            said.append(f"{key.replace('_', ' ')} error {size.mean:g} ± {size.std:g} mm")
        name = _with(self.name, "own sizes" if errors else said[0])
        return self._titled(replace(self, name=name, sizes=tuple(sizes.values())), *said)

    def interpolated(self) -> Statistics:
        """A variant whose bias and cov run straight from each listed strength to the next."""
        variant = replace(self, name=_with(self.name, "interpolation"), interpolate=True)
        return self._titled(variant, "interpolation")

    def table(self) -> pd.DataFrame:
        """A row for each entry, with its bias. Errors of size have a `mean` and `std` in mm.

        A predictive strength has an infinite mean, cov and bias, and columns of its own.
        """
        shown = ("variable", "nominal", "distribution", "mean", "cov", "bias")
        rows = [{key: getattr(e, key) for key in shown} | _entry(e) for e in self.entries]
        table = pd.DataFrame(rows + [asdict(e) | {"distribution": "normal"} for e in self.sizes])
        notes = [entry.note for entry in self.entries] + [""] * len(self.sizes)
        return table.assign(note=notes) if any(notes) else table

    def _titled(self, variant: Statistics, *changes: str) -> Statistics:
        """A fresh `variant` of this set, whose title adds the `changes` to this one's."""
        vars(variant)["title"] = reduce(_with, changes, self.title)
        return variant

    def _weights(self, variable: str, nominal: Floats) -> tuple[list[_Listed], Array]:
        """The entries that these nominal strengths draw on, and each one's weight for each."""
        entries = self.listed(variable)
        listed = np.array([entry.nominal for entry in entries])
        at = nominal if self.interpolate else listed[self.nearest(variable, nominal)]
        weights = np.array([np.interp(at, listed, listed == one) for one in listed])
        used = [place for place, weight in enumerate(weights) if weight.any()]
        return [entries[place] for place in used], weights[used]


def get_statistics(statistics: str | os.PathLike[str] | Statistics) -> Statistics:
    """A built-in set of statistics, or the set in a file.

    It warns of a fit that was saved as doubtful, or from fewer than 30 results without
    `predictive=True`.

    Parameters
    ----------
    statistics : str, path or Statistics
        "us", "iran-poor", "iran-medium-", "iran-medium", "iran-medium+", "modern" or "europe", or
        the path of a statistics file. Either may be followed by options, as in "iran-medium with
        tehran sizes and interpolation". data/statistics.csv credits each set's source.

    Returns
    -------
    Statistics

    Examples
    --------
    >>> import rcnb
    >>> print(rcnb.get_statistics("modern").table().head(2))
      variable  nominal distribution    mean   cov  bias
    0       fc     25.0       normal   31.75  0.16  1.27
    1       fy    400.0    lognormal  452.00  0.03  1.13
    """
    found = statistics if isinstance(statistics, Statistics) else _find(statistics)
    _warn_of_weak_fits(found)
    # A variant that was made with `dataclasses.replace` bears its parent's name as its title.
    if (parent := built_in_sets().get(found.title, found)) != found:
        others = (e.variable.replace("_", " ") for e in found.entries if e not in parent.entries)
        said = [f"other {variable}" for variable in dict.fromkeys(others) or ["settings"]]
        return found._titled(replace(found), *said)
    return found


def from_entries(name: str, entries: list[Entry], interpolate: bool = False) -> Statistics:
    """The set that a statistics file's entries describe."""
    sizes = [SizeError(e["variable"], e["mean"], e["std"]) for e in entries if "std" in e]
    predictive = [PredictiveStrength(**e) for e in entries if "median" in e]
    plain = [Statistic(**e) for e in entries if "cov" in e]
    return Statistics(name, (*plain, *predictive), sizes=tuple(sizes), interpolate=interpolate)


def to_entries(statistics: Statistics) -> list[Entry]:
    """What a statistics file holds of a set."""
    sizes = [asdict(size) | {"nominal": 1, "source": ""} for size in statistics.sizes]
    return [_entry(entry) | {"source": entry.source} for entry in statistics.entries] + sizes


@cache
def built_in_sets() -> dict[str, Statistics]:
    """The sets of data/statistics.csv. Each takes what it does not list from the set "all"."""
    entries: dict[str, list[Statistic]] = {}
    for row in read_data("statistics").fillna({"note": ""}).to_dict("records"):
        entries.setdefault(row.pop("set"), []).append(Statistic(**row))
    shared = entries.pop("all")
    for own in entries.values():
        own += [entry for entry in shared if all(entry.variable != e.variable for e in own)]
    return {name: Statistics(name, tuple(own)) for name, own in entries.items()}


def _find(statistics: str | os.PathLike[str]) -> Statistics:
    if isinstance(statistics, str | os.PathLike) and statistics not in built_in_sets():
        path = Path(os.path.expanduser(statistics))
        asked = re.fullmatch(r"(?i)(.+?)[ _-]with[ _-]([^./\\]+)", os.fspath(statistics))
        if asked and not os.path.isfile(path):
            return _with_options(_find(asked[1]), asked[2])
        if os.path.isfile(path) or path.suffix or len(path.parts) > 1:
            try:
                contents = read_entries(path)
                return from_entries(path.name, contents.entries, contents.interpolate)
            except ValueError as error:
                raise ValueError(f"{path}: {error}") from None
    return built_in_sets()[checks.choice("statistics", statistics, built_in_sets())]


def _with_options(statistics: Statistics, options: str) -> Statistics:
    for text in re.split("(?i)[ _-](?:and|with)[ _-]", options):
        option = checks.choice('what follows "with" in statistics', text, _OPTIONS)
        if option == "interpolation":
            statistics = statistics.interpolated()
        else:
            statistics = statistics.with_sizes(option.removesuffix(" sizes"))
    return statistics


def _warn_of_weak_fits(statistics: Statistics) -> None:
    """Every release has written a fit's count of results, and its doubts, into its `source`."""
    for entry in statistics.entries:
        fit = f"fit of {entry.variable} {entry.nominal:g}"
        if doubt := entry.source.partition(DOUBTFUL)[2]:
            warn(
                f"{statistics.name} holds a doubtful {fit}, so β may be wrong. Fit and save it "
                f"again, or if it is sound, delete this remark from its source: {doubt}"
            )
        count = re.search(r"\b(\d{1,9}) results in column ", entry.source)
        if count and int(count[1]) < SMALL_SAMPLE and entry.distribution != PREDICTIVE:
            warn(
                f"{statistics.name} holds a {fit} to only {count[1]} results, and takes their mean "
                "and cov as exact, so β may be much too high. Fit and save it again with "
                "--predictive (in Python, predictive=True)"
            )


def _changed(entry: _Listed, values: Entry) -> _Listed:
    keys = {*_entry(entry), "note"} - {"variable"}
    keys |= {"bias"} if "mean" in keys else set()
    what = f"what to change in the {entry.distribution} {entry.variable}"
    values = {"note": ""} | {checks.choice(what, key, sorted(keys)): values[key] for key in values}
    if "bias" in values:
        if "mean" in values:
            raise ValueError("give mean or bias, not both: the mean is the bias times the nominal")
        bias = checks.number(f"bias of {entry.variable}", values.pop("bias"), above=0)
        values["mean"] = bias * values.get("nominal", entry.nominal)
    return replace(entry, **values)


def _entry(entry: _Listed) -> Entry:
    keys = ("variable", "nominal", *keys_of(entry.variable, entry.distribution))
    return {key: getattr(entry, key) for key in keys}


def _short(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.4g}"


def _with(name: str, change: str) -> str:
    return f"{name} {'and' if ' with ' in name else 'with'} {change}"
