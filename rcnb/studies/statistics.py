"""Sets of statistics: the distribution of each basic variable about its nominal value."""

import os
import re
from dataclasses import KW_ONLY, asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rcnb import checks
from rcnb.checks import Array
from rcnb.reliability.marginals import FAMILIES, Index, Marginal, marginal
from rcnb.resources import read_data
from rcnb.studies.statistics_file import Entry, read_entries

STRENGTHS = ("fc", "fy")
MODEL_ERRORS = ("model_error_compression", "model_error_tension")
VARIABLES = (
    *STRENGTHS,
    "steel_area",
    *MODEL_ERRORS,
    "dead",
    "live",
    "live_any_time",
    "wind",
    "wind_any_time",
)
SIZES = ("width", "depth", "bar_position")
_KEYS = ("variable", "nominal", "distribution", "mean", "cov")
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
    """One variable's mean and cov. Strengths are in MPa; any other variable has a nominal of 1."""

    variable: str
    nominal: float
    distribution: str
    mean: float
    cov: float
    note: str = field(default="", compare=False, kw_only=True)

    def __post_init__(self) -> None:
        name = checks.choice("variable", self.variable, VARIABLES)
        families = ("normal", "lognormal") if name in MODEL_ERRORS else FAMILIES
        family = checks.choice(f"distribution of {name}", self.distribution, families)
        object.__setattr__(self, "variable", name)
        object.__setattr__(self, "distribution", family)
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
        checked = {
            "variable": name,
            "mean": checks.number(f"mean of {name}", self.mean, -most, most, unit=unit),
            "std": checks.number(f"std of {name}", self.std, 0, most, unit="mm"),
        }
        for key, value in checked.items():
            object.__setattr__(self, key, value)


@dataclass(frozen=True)
class Statistics:
    """A named set with every variable; fc and fy may be listed for several nominal values.

    A size that `sizes` leaves out is exact. A strength between two listed ones takes the bias and
    cov of the nearer, unless `interpolate` is set.
    """

    name: str
    entries: tuple[Statistic, ...]
    _: KW_ONLY
    sizes: tuple[SizeError, ...] = ()
    interpolate: bool = False

    def __post_init__(self) -> None:
        entries = sorted(self.entries, key=lambda e: (VARIABLES.index(e.variable), e.nominal))
        object.__setattr__(self, "entries", tuple(entries))
        for variable in VARIABLES:
            nominals = [entry.nominal for entry in self.listed(variable)]
            if not nominals:
                raise ValueError(f"statistics {self.name} has no entry for {variable}")
            if len(nominals) > (len(set(nominals)) if variable in STRENGTHS else 1):
                raise ValueError(f"statistics {self.name} lists {variable} twice")
        sizes = sorted(self.sizes, key=lambda size: SIZES.index(size.variable))
        object.__setattr__(self, "sizes", tuple(sizes))
        if len({size.variable for size in sizes}) < len(sizes):
            raise ValueError(f"statistics {self.name} lists a size twice")

    def listed(self, variable: str) -> list[Statistic]:
        """The entries for one variable, by rising nominal value."""
        variable = checks.choice("variable", variable, VARIABLES)
        return [entry for entry in self.entries if entry.variable == variable]

    def nearest(self, variable: str, nominal: Array) -> Index:
        """For each nominal value, the place in `listed(variable)` of the nearest entry."""
        listed = np.array([entry.nominal for entry in self.listed(variable)])
        return np.abs(np.subtract.outer(nominal, listed)).argmin(axis=-1)

    def bias_and_cov(self, variable: str, nominal: Array) -> tuple[Array, Array]:
        """For each nominal strength. Beyond the listed range, those of its end are taken."""
        listed, bias, cov = np.array([(e.nominal, e.bias, e.cov) for e in self.listed(variable)]).T
        if self.interpolate:
            return np.interp(nominal, listed, bias), np.interp(nominal, listed, cov)
        places = self.nearest(variable, nominal)
        return bias[places], cov[places]

    def changed(self, variable: str, **values: Any) -> "Statistics":
        """A variant with other values, as in `changed("live", cov=0.18)`, at every nominal.

        "model_error" changes both its entries, for compression and for tension.
        """
        variable = checks.choice("variable", variable, (*VARIABLES, "model_error"))
        names = MODEL_ERRORS if variable == "model_error" else (variable,)
        values = {"note": ""} | values
        entries = (replace(e, **values) if e.variable in names else e for e in self.entries)
        return replace(self, entries=tuple(entries))

    def with_sizes(self, survey: str | None = None, **errors: Any) -> "Statistics":
        """A variant with errors of size: those of a `survey` ("tehran" or "us"), or your own.

        Give your own in mm, as in `with_sizes(width=(mean, std), bar_position=(0, 5))`.
        """
        sizes, label = {size.variable: size for size in self.sizes}, "own sizes"
        if survey is not None or not errors:
            survey = checks.choice("survey", survey, _SURVEYS)
            rows = read_data("dimension_errors").set_index(["country", "dimension"])
            label = label if errors else f"{survey} sizes"
            errors = {size: rows.loc[row] for size, row in _SURVEYS[survey].items()} | errors
        for name, error in errors.items():
            if (pair := checks.numbers(name, error)).shape != (2,):
                raise ValueError(f"{name} must be a pair (mean, std) in mm, not {error!r}")
            size = SizeError(name, *pair)
            sizes[size.variable] = size
        return replace(self, name=self._named(label), sizes=tuple(sizes.values()))

    def interpolated(self) -> "Statistics":
        """A variant whose bias and cov run straight from each listed strength to the next."""
        return replace(self, name=self._named("interpolation"), interpolate=True)

    def table(self) -> pd.DataFrame:
        """A row for each entry, with its bias. Errors of size have a `mean` and `std` in mm."""
        rows = [_entry(entry) | {"bias": entry.bias} for entry in self.entries]
        table = pd.DataFrame(rows + [asdict(e) | {"distribution": "normal"} for e in self.sizes])
        notes = [entry.note for entry in self.entries] + [""] * len(self.sizes)
        return table.assign(note=notes) if any(notes) else table

    def _named(self, option: str) -> str:
        return f"{self.name} {'and' if ' with ' in self.name else 'with'} {option}"


def get_statistics(statistics: "str | os.PathLike[str] | Statistics") -> Statistics:
    """The built-in set of this name, or the set in this file; a `Statistics` is returned as is.

    Either may be followed by options: "iran-medium with tehran sizes and interpolation".
    """
    if isinstance(statistics, Statistics):
        return statistics
    if isinstance(statistics, str) and statistics in built_in_sets():
        return built_in_sets()[statistics]
    if isinstance(statistics, str | os.PathLike):
        path = Path(os.path.expanduser(statistics))
        asked = re.fullmatch(r"(?i)(.+?)[ _-]with[ _-]([^./\\]+)", os.fspath(statistics))
        if asked and not os.path.isfile(path):
            return _with_options(get_statistics(asked[1]), asked[2])
        if os.path.isfile(path) or path.suffix or len(path.parts) > 1:
            try:
                contents = read_entries(path)
                listed = from_entries(path.name, contents.entries)
            except ValueError as error:
                raise ValueError(f"{path}: {error}") from None
            return replace(listed, interpolate=contents.interpolate)
    return built_in_sets()[checks.choice("statistics", statistics, built_in_sets())]


def from_entries(name: str, entries: list[Entry]) -> Statistics:
    """The set that a statistics file's entries describe."""
    sizes = (SizeError(e["variable"], e["mean"], e["std"]) for e in entries if "std" in e)
    others = (Statistic(*(e[key] for key in _KEYS)) for e in entries if "std" not in e)
    return Statistics(name, tuple(others), sizes=tuple(sizes))


def to_entries(statistics: Statistics) -> list[Entry]:
    """What a statistics file holds of a set."""
    sizes = (asdict(size) | {"nominal": 1} for size in statistics.sizes)
    return [*map(_entry, statistics.entries), *sizes]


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


def _entry(statistic: Statistic) -> Entry:
    return {key: getattr(statistic, key) for key in _KEYS}


def _with_options(statistics: Statistics, options: str) -> Statistics:
    for text in re.split("(?i)[ _-](?:and|with)[ _-]", options):
        option = checks.choice('what follows "with" in statistics', text, _OPTIONS)
        if option == "interpolation":
            statistics = statistics.interpolated()
        else:
            statistics = statistics.with_sizes(option.removesuffix(" sizes"))
    return statistics
