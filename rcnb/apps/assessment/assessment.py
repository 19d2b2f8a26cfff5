"""A building's columns under their own loads: the code's check and the reliability of each."""

import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from math import nan
from typing import Any

import pandas as pd

from rcnb import checks
from rcnb.apps.assessment.members import alternatives, check_rows, index_rows, row_column
from rcnb.apps.files.exports.cases import some, typed_names
from rcnb.apps.files.exports.contents import is_export
from rcnb.apps.files.exports.conversion import Names, export_schedule
from rcnb.apps.files.schedule import PLAIN_HEADINGS, completed, read_schedule
from rcnb.apps.files.table import Source, naming
from rcnb.concrete.blocks import highest_fc
from rcnb.concrete.codes import CODES, Code, get_code
from rcnb.concrete.columns import Column
from rcnb.concrete.rules.grades import warn_of_grades
from rcnb.studies.statistics import get_statistics

SCOPE = (
    "Covers short tied rectangular columns bent about one axis, with half the steel at each face; "
    "not slenderness, biaxial bending, shear or earthquake."
)
MEMBER_SCOPE = (
    "The frame is taken as braced, so sway must be in the analysis. "
    "Earthquake enters the utilisation only, and not β. Shear is not checked."
)
NOT_ASSESSED = "not assessed: "
_FIRST = ["id", "utilisation", "combination", "beta", "pf", "most_important", "below_target"]
_PLAIN = [
    *_FIRST,
    *PLAIN_HEADINGS[1:],
    *("p_factored", "m_factored", "beta_error", "load_case", "status"),
    *("target", "code", "statistics"),
]
_NEXT = ["quake_governs", "status", "load_case", "governing_wind", "end", "axis", "storey", "line"]


def assess(
    source: Source,
    code: str | Code,
    statistics: Any = "us",
    *,
    target: float = 3.0,
    seed: int = 0,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    dead: Names = None,
    live: Names = None,
    wind: Names = None,
    quake: Names = None,
    sections: Source | None = None,
    length_factor: float = 1.0,
    creep: float = 2.0,
) -> pd.DataFrame:
    """Check each column of a schedule, or of an ETABS or SAP2000 export: a file or a DataFrame.

    A schedule has `id, b, h, cover, rho` (or `steel_area`), `fc, fy, p_dead, m_dead, p_live,
    m_live`, all unfactored, and any of the optional headings of docs/buildings.md. An export is
    first turned into one by `export_schedule`, which explains `dead` to `length_factor`.
    The result keeps the rows and inputs, in mm, MPa, kN and kN·m, and adds:

    - `utilisation` under the code, its governing `combination`, `p_factored` and `m_factored`;
    - the 50-year `beta` and `pf` by importance sampling, with `beta_error`, the governing
      `load_case` and a `status`; none of them depends on the code, or counts earthquake;
    - `most_important`, the variable with the largest sensitivity factor, and `below_target`;
    - beyond short columns bent about one axis, the governing `end` and `axis`, `quake_governs`
      and more. The frame is taken as braced, so sway must be in the loads.

    A column with no load has an infinite index. One that cannot be assessed has no numbers, and
    its `status` says why. `progress` is told the rows done and their total.
    """
    code, statistics = get_code(code), get_statistics(statistics)
    checks.number("target", target, 0, 10)
    reading: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    export: dict[str, Any] = {"dead": dead, "live": live, "wind": wind, "quake": quake}
    export |= {"sections": sections, "length_factor": length_factor}
    if needs_conversion(source, encoding, **export):
        source, reading = export_schedule(source, code, **export, **reading), {}
    schedule = checked_schedule(source, code, **reading)
    options: dict[str, Any] = {"seed": seed, "creep": creep, "executor": executor}
    return assess_schedule(schedule, code, statistics, target, progress, **options)


def needs_conversion(
    source: Source, encoding: str | None, sections: Any, length_factor: float, **cases: Any
) -> bool:
    """Whether the file is an export, or was given options that only an export takes."""
    named = any(typed_names(option, names) for option, names in cases.items())
    with naming(source):
        return named or sections is not None or length_factor != 1 or is_export(source, encoding)


def checked_schedule(source: Source, code: Code, **reading: Any) -> pd.DataFrame:
    """Read a schedule, and warn of what was doubtful."""
    schedule, notes = read_schedule(source, highest_fc=highest_fc(code.block), **reading)
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return schedule


def assess_schedule(
    schedule: pd.DataFrame,
    code: Code,
    statistics: Any,
    target: float,
    progress: Callable[[int, int], object] | None = None,
    *,
    creep: float = 2.0,
    **options: Any,
) -> pd.DataFrame:
    """`assess`, for a schedule that has been read. `options` are its `seed` and `executor`."""
    statistics, target = get_statistics(statistics), checks.number("target", target, 0, 10)
    creep, full = checks.number("creep", creep, 0, 10), completed(schedule)
    faults = {row: fault for row, fault in enumerate(full.not_assessed) if fault}
    columns = _columns(full, faults)
    rows = _remaining(full, faults)
    for note in _load_doubts(code, rows):
        warnings.warn(note, stacklevel=3)
    warn_of_grades(list(columns), [code])
    check = check_rows(rows, columns, code, creep, faults)
    rows = _remaining(full, faults)
    if faults:
        counted = f"{len(faults)} of {len(full)} members were not assessed"
        warnings.warn(f"{counted}. {'. '.join(_by_cause(full, faults))}", stacklevel=3)
    advance = _counter(progress, len(full))
    advance(len(faults))
    indices = index_rows(rows, columns, statistics, advance, creep=creep, **options)

    found = pd.concat([check, indices], axis="columns")
    blanks = {name: "" for name in found.select_dtypes(exclude=["number", "bool"])}
    blanks |= dict.fromkeys(found.select_dtypes("bool"), False)
    found = pd.DataFrame(
        {key: found[key].reindex(full.index, fill_value=blanks.get(key, nan)) for key in found}
    )
    found.loc[list(faults), "status"] = [NOT_ASSESSED + fault for fault in faults.values()]
    results = pd.concat([found, full.drop(columns="not_assessed")], axis="columns").assign(
        below_target=found.beta < target, target=target, code=code.name, statistics=statistics.name
    )
    if list(schedule) == PLAIN_HEADINGS:
        return results[_PLAIN]
    order = [*_FIRST, *_NEXT, *results.columns.drop(_FIRST + _NEXT)]
    return results[order].assign(scope=MEMBER_SCOPE)


def schedule_columns(schedule: pd.DataFrame) -> list[Column]:
    """The section of each row of a schedule, or of a result of `assess`."""
    return [row_column(row) for row in completed(schedule).itertuples()]


def fails_code(results: pd.DataFrame) -> pd.Series:
    """Whether each row's utilisation is above 1, by more than rounding."""
    return results.utilisation.round(9) > 1


def _columns(schedule: pd.DataFrame, faults: dict[int, str]) -> pd.Series:
    columns = {}
    for row in schedule.drop(index=list(faults)).itertuples():
        try:
            columns[row.Index] = row_column(row)
        except ValueError as error:
            faults[row.Index] = str(error)
    return pd.Series(columns, dtype=object)


def _remaining(schedule: pd.DataFrame, faults: dict[int, str]) -> pd.DataFrame:
    if len(faults) < len(schedule):
        return schedule.drop(index=list(faults))
    lines = "".join(f"\n  {line}" for line in _by_cause(schedule, faults))
    raise ValueError(f"no member can be assessed{lines}")


def _by_cause(schedule: pd.DataFrame, faults: dict[int, str], most: int = 10) -> list[str]:
    ids: dict[str, list[str]] = {}
    for row, fault in faults.items():
        ids.setdefault(fault, []).append(schedule.id[row])
    lines = [f"{some(names, most)}: {fault}" for fault, names in ids.items()]
    lines[most:] = [f"And {len(lines) - most} more causes"] * (len(lines) > most)
    if any(fault.startswith(("no section", "section ")) for fault in ids):
        lines.append(
            "Give their sections with --sections FILE (in Python, sections=): a row for each, "
            "with id, b, h, cover, bars_b, bars_h, rho, fc and fy"
        )
    return lines


def _counter(progress: Callable[[int, int], object] | None, total: int) -> Callable[[int], None]:
    done = 0

    def advance(rows: int) -> None:
        nonlocal done
        done += rows
        if progress:
            progress(done, total)

    return advance


def _load_doubts(code: Code, schedule: pd.DataFrame) -> list[str]:
    notes = []
    if (schedule.p_dead < 0).mean() > 0.5:
        notes.append(
            "most values of p_dead are negative, which here means tension; "
            "analysis programs often give compression that sign"
        )
    if alternatives(schedule, "quake", "spectrum") and not code.quake_combinations:
        raise ValueError(f"code {code.name} has no earthquake combination; leave earthquake out")
    if alternatives(schedule, "wind") and not _has_wind(code):
        if not _has_wind(CODES.get(code.name.partition(":")[0], CODES["aba"])):
            raise ValueError(
                f"code {code.name} has no confirmed wind combination; "
                "leave wind out, or choose another code"
            )
        notes.append(f"code {code.name} has no wind combination, so utilisation leaves wind out")
    return notes


def _has_wind(code: Code) -> bool:
    return any(one.wind for one in code.combinations)
