"""A building's columns under their own loads: the code's check and the reliability of each."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from math import nan
from typing import Any

import pandas as pd

from rcnb import checks
from rcnb.apps.assessment import members
from rcnb.apps.assessment.conversion import Names, export_schedule
from rcnb.apps.files.exports.cases import typed_names
from rcnb.apps.files.exports.contents import is_export
from rcnb.apps.files.exports.sections import by_cause
from rcnb.apps.files.schedule import MARKS, PLAIN_HEADINGS, completed, read_schedule
from rcnb.apps.files.table import Source, naming
from rcnb.concrete.blocks import highest_fc
from rcnb.concrete.codes import Code, get_code
from rcnb.concrete.columns import Column
from rcnb.concrete.rules.code_rules import warn_of_grades
from rcnb.studies.cases import StatisticsSource
from rcnb.studies.statistics import get_statistics
from rcnb.user_text import option, warn

SCOPE = (
    "Covers short tied rectangular columns bent about one axis, with half the steel at each face; "
    "not slenderness, biaxial bending, shear or earthquake."
)
MEMBER_SCOPE = (
    "The frame is taken as braced, so sway must be in the analysis. "
    "Earthquake enters the utilisation only, and not β. Shear is not checked."
)
NOT_ASSESSED = "not assessed: "
_EARLIER_STEEL = (
    "the steel that is marked as required was found by an earlier run; if the code or the loads "
    f"have changed, find it again with {option('steel', 'required')}"
)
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
    statistics: StatisticsSource = "us",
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
    units: Names = None,
    steel: str | None = None,
) -> pd.DataFrame:
    """The code's check and the 50-year β of each column of a building, under its own loads.

    The frame is taken as braced, so sway must be in the loads. Earthquake enters the check and not
    β. The manual's page "Your own building" has every heading and the assumptions.

    Parameters
    ----------
    source : path or DataFrame
        An export, which `export_schedule` converts, or a schedule. That has `id, b, h, cover, rho`
        (or `steel_area`), `fc, fy, p_dead, m_dead, p_live, m_live` and any optional headings, in
        mm, MPa, kN and kN·m unless it states others. Loads are unfactored; compression is positive.
    code : str or Code
        The design code for the check. β does not depend on it.
    statistics : str, path or Statistics
        The scatter of the materials and the loads.
    target : float
        A lower β is flagged.
    seed : int
        For the importance sampling.
    sheet, encoding, decimal : str, optional
        The workbook's sheet, the text's encoding and the decimal sign, where the file is ambiguous.
    executor : concurrent.futures.Executor, optional
        Processes to share the columns among. The results stay the same.
    progress : callable, optional
        Is told the rows done and their total.
    dead, live, wind, quake, sections, length_factor, units
        For an export only; see `export_schedule`.
    creep : float
        The creep coefficient of slender columns.
    steel : "required", optional
        Give each column whose bars were only to be designed, or whose steel is left empty, the
        least that meets the code.

    Returns
    -------
    DataFrame
        The schedule's rows and inputs, in mm, MPa, kN and kN·m, and:

        - `utilisation` under the code, its governing `combination`, `p_factored` and `m_factored`;
        - `beta` and `pf`, with `beta_error`, the governing `load_case` and a `status`;
        - `most_important`, the variable with the largest sensitivity factor, and `below_target`;
        - beyond short columns bent about one axis, the governing `end` and `axis`,
          `quake_governs`, `steel_origin`, `joined` and more.

        A column with no load has an infinite index. One that cannot be assessed has no numbers,
        and its `status` says why.

    Examples
    --------
    >>> import rcnb
    >>> import pandas as pd
    >>> section = dict(id="A1", b=400, h=400, cover=60, rho=0.02, fc=25, fy=400)
    >>> loads = dict(p_dead=1100, m_dead=45, p_live=500, m_live=20)
    >>> results = rcnb.assess(pd.DataFrame([section | loads]), "aci318-19")
    >>> results[["id", "utilisation", "combination", "beta"]].round(1)
       id  utilisation  combination  beta
    0  A1          0.9  1.2D + 1.6L   3.5
    """
    code, statistics = get_code(code), get_statistics(statistics)
    checks.number("target", target, 0, 10)
    names = {"dead": dead, "live": live, "wind": wind, "quake": quake, "units": units}
    reading: dict[str, Any] = dict(sheet=sheet, encoding=encoding, decimal=decimal, steel=steel)
    if needs_conversion(source, encoding, sections, length_factor, **names):
        export: dict[str, Any] = {"sections": sections, "length_factor": length_factor, **names}
        source, reading = export_schedule(source, code, creep=creep, **export, **reading), {}
    schedule = checked_schedule(source, code, creep=creep, **reading)
    return assess_schedule(
        schedule, code, statistics, target, progress, creep=creep, seed=seed, executor=executor
    )


def needs_conversion(
    source: Source,
    encoding: str | None,
    sections: Source | None,
    length_factor: float,
    **names: Names,
) -> bool:
    """Whether the file is an export, or was given options that only an export takes."""
    named = any(typed_names(name, given) for name, given in names.items())
    with naming(source):
        return named or sections is not None or length_factor != 1 or is_export(source, encoding)


def checked_schedule(
    source: Source, code: Code, *, steel: str | None = None, creep: float = 2.0, **reading: Any
) -> pd.DataFrame:
    """Read a schedule, find any `steel` that is asked for, and warn of what was doubtful.

    `reading` may hold the `sheet`, `encoding` and `decimal` of `read_schedule`.
    """
    design, limit = members.wants_steel(steel), highest_fc(code.block)
    schedule, notes = read_schedule(source, highest_fc=limit, needs_steel=not design, **reading)
    if design:
        schedule = members.with_required_steel(schedule, code, creep, notes)
    elif not isinstance(source, pd.DataFrame) and any(schedule.get("steel_origin", "")):
        notes.append(_EARLIER_STEEL)
    for note in notes:
        warn(note)
    return schedule


def assess_schedule(
    schedule: pd.DataFrame,
    code: Code,
    statistics: StatisticsSource,
    target: float,
    progress: Callable[[int, int], object] | None = None,
    *,
    creep: float = 2.0,
    seed: int = 0,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """`assess`, for a schedule that has been read."""
    statistics, target = get_statistics(statistics), checks.number("target", target, 0, 10)
    creep, full = checks.number("creep", creep, 0, 10), completed(schedule)
    faults = {row: fault for row, fault in enumerate(full.not_assessed) if fault}
    columns = members.row_columns(full.drop(index=list(faults)), faults)
    rows = _remaining(full, faults)
    for note in members.load_doubts(code, rows):
        warn(note)
    warn_of_grades(list(columns), [code])
    check = members.check_rows(rows, columns, code, creep, faults)
    rows = _remaining(full, faults)
    if faults:
        counted = f"{len(faults)} of {len(full)} members were not assessed"
        warn(f"{counted}. {'. '.join(_by_cause(full, faults))}")
    done = 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        if progress:
            progress(done, len(full))

    advance(len(faults))
    options = {"creep": creep, "seed": seed, "executor": executor, "progress": advance}
    indices = members.index_rows(rows, columns, statistics, **options)

    found = pd.concat([check, indices], axis="columns")
    blanks = {name: "" for name in found.select_dtypes(exclude=["number", "bool"])}
    blanks |= dict.fromkeys(found.select_dtypes("bool"), False)
    found = pd.DataFrame(
        {key: found[key].reindex(full.index, fill_value=blanks.get(key, nan)) for key in found}
    )
    found.loc[list(faults), "status"] = [NOT_ASSESSED + fault for fault in faults.values()]
    results = pd.concat([found, full.drop(columns="not_assessed")], axis="columns").assign(
        below_target=found.beta < target, target=target, code=code.name, statistics=statistics.title
    )
    if list(schedule) == PLAIN_HEADINGS:
        return results[_PLAIN]
    order = [*_FIRST, *_NEXT, *results.columns.drop(_FIRST + _NEXT + MARKS)]
    return results[order].assign(scope=MEMBER_SCOPE).join(results[MARKS])


def schedule_columns(schedule: pd.DataFrame) -> list[Column]:
    """The section of each row of a schedule, or of a result of `assess`."""
    return [members.row_column(row) for row in completed(schedule).itertuples()]


def fails_code(results: pd.DataFrame) -> pd.Series:
    """Whether each row's utilisation is above 1, by more than rounding."""
    return results.utilisation.round(9) > 1


def _remaining(schedule: pd.DataFrame, faults: dict[int, str]) -> pd.DataFrame:
    if len(faults) < len(schedule):
        return schedule.drop(index=list(faults))
    lines = "".join(f"\n  {line}" for line in _by_cause(schedule, faults))
    raise ValueError(f"no member can be assessed{lines}")


def _by_cause(schedule: pd.DataFrame, faults: dict[int, str]) -> list[str]:
    return by_cause((schedule.id[row], fault) for row, fault in faults.items())
