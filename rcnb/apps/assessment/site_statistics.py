"""Saving fitted strengths as a statistics file."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from rcnb import checks
from rcnb.apps.assessment.strength_tests import StrengthFit
from rcnb.apps.files.cells import key
from rcnb.apps.files.table import naming
from rcnb.apps.files.writing import check_destination
from rcnb.reliability.fitting import FAMILIES
from rcnb.studies.statistics import (
    DOUBTFUL,
    SIZES,
    VARIABLES,
    Statistics,
    from_entries,
    get_statistics,
    to_entries,
)
from rcnb.studies.statistics_file import PREDICTIVE, Contents, Entry, read_entries
from rcnb.user_text import option

_INHERITED = "from the set"
_USUAL = {"concrete": ("fc", "normal"), "steel": ("fy", "lognormal")}


def save_statistics(
    fit: StrengthFit | Sequence[StrengthFit],
    path: str | PathLike[str],
    *,
    base: str | None = None,
    distribution: str | None = None,
) -> Statistics:
    """Put one fit, or several, into an editable `.toml` file, and return the set that it holds.

    A new file takes every other variable from `base`, a set's name or file ("us" by default);
    an existing one is added to. A fit displaces base's entries for its material, and an earlier
    fit of the same nominal strength. Concrete is normal and steel lognormal, unless `distribution`
    says otherwise. The file's comments and order are kept. A fit that has `doubts` is saved with
    a warning, and with the doubts in its `source`, where they warn whoever uses the file.
    """
    from rcnb.apps.files.statistics_writing import write_entries  # only saving needs tomlkit

    path = Path(path).expanduser()
    check_destination("the statistics file", path, (".toml",))
    start, fits = _starting_point(path, base), checks.listed("fit", fit)
    entries = start.entries
    for one in fits:
        new = _fitted_entry(one, distribution)
        entries = [old for old in entries if not _is_displaced(old, new)] + [new]
    statistics = replace(from_entries(path.name, entries), interpolate=start.interpolate)
    order = (*VARIABLES, *SIZES)
    entries.sort(
        key=lambda e: (order.index(checks.choice("variable", e["variable"], order)), e["nominal"])
    )
    with naming(path):
        write_entries(path, start._replace(entries=entries))
    for one in fits:
        if one.doubts:
            warnings.warn(
                f"{path.name} now holds a doubtful bias of {one.bias:.2f}, and no β from it can be "
                f"trusted until you fit and save again: {one.doubts[0]}",
                stacklevel=2,
            )
    return statistics


def _starting_point(path: Path, base: str | None) -> Contents:
    if not path.exists():
        start = get_statistics(base or "us")
        entries = to_entries(start)
        for entry in entries:  # its own source stays, since it may hold a warning
            entry["source"] = f"{_INHERITED} {start.name}: {entry['source']}".removesuffix(": ")
        return Contents(start.name, entries, start.interpolate)
    with naming(path):
        contents = read_entries(path)
        if base and key(Path(base).name) != key(contents.base):
            raise ValueError(
                f"it began from {contents.base!r}; for base {base!r} start a new file, "
                f"or drop {option('base')}"
            )
    return contents


def _fitted_entry(fit: StrengthFit, distribution: str | None) -> Entry:
    if not isinstance(fit, StrengthFit):
        raise ValueError(f"fit must come from fit_strength, not {fit!r}")
    variable, usual = _USUAL[fit.material]
    family = checks.choice("distribution", distribution or usual, FAMILIES)
    numbers = {"mean": fit.mean, "cov": fit.cov}
    if fit.predictive:
        if distribution:
            raise ValueError(f"a predictive fit has its own law; drop {option('distribution')}")
        family, logs = PREDICTIVE, np.log(fit.values)
        numbers = {"median": np.exp(logs.mean()), "log_std": logs.std(ddof=1), "n": fit.n}
        numbers["in_place_cov"] = fit.in_place_cov
    source = (
        f"{fit.n} results in column {fit.column}, times {fit.cube_factor:g} (cube) "
        f"and {fit.in_place_factor:g} (in place), with a further cov of {fit.in_place_cov:g}"
    )
    entry = {"variable": variable, "nominal": fit.nominal, "distribution": family}
    entry |= {name: float(f"{value:.6g}") for name, value in numbers.items()}
    return entry | {"source": DOUBTFUL.join([source, *fit.doubts])}


def _is_displaced(old: Entry, new: Entry) -> bool:
    return old["variable"] == new["variable"] and (
        old["nominal"] == new["nominal"] or old["source"].startswith(_INHERITED)
    )
