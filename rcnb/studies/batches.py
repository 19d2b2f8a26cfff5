"""Many columns at once: sorting them into batches, solving those, and gathering the results.

Columns of one kind are solved together as arrays, here or through an executor. No row's result
depends on the others in its batch.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from rcnb.checks import Index
from rcnb.concrete.columns import Column
from rcnb.concrete.loads import Load
from rcnb.concrete.sections import by_kind
from rcnb.reliability.sampling import MONTE_CARLO_SAMPLES
from rcnb.studies.cases import LIVE_MAXIMUM, Batch, Cases, Lengths, Traits, turkstra_cases
from rcnb.studies.governing import solve_cases
from rcnb.studies.indices import TWO_STAGE, Method, Table, require_moments
from rcnb.studies.statistics import STRENGTHS, Statistics
from rcnb.studies.unlisted_strengths import warn_of_unlisted_strengths

Job = tuple[Index, Batch, Method]  # the rows of the result, their batch, and how to solve it

_VALUES_IN_A_PART = 4_000_000  # of the limit state: a few seconds of work
_USUAL_VALUES = {"form": 2000, "importance": 32_000, "monte-carlo": MONTE_CARLO_SAMPLES}


def sort_cases(
    columns: Sequence[Column],
    which: Index,
    statistics: Statistics,
    lengths: Lengths,
    gravity: dict[str, Load],
    winds: Mapping[str, Load],
    correlation: float = 1.0,
    reversible_wind: bool = False,
) -> Iterator[tuple[Index, Batch]]:
    """Split the rows `columns[which]` into batches that share a limit state, each with its rows.

    `gravity` holds the "dead" and "live" loads, and `winds` any alternatives by name.
    """
    for rows, sections in by_kind(columns, which):
        warn_of_unlisted_strengths(statistics, sections.fc, sections.fy)
        loads = {name: load.of(rows) for name, load in gravity.items()}
        calm = Cases(sections, statistics, lengths.of(rows), loads, LIVE_MAXIMUM, correlation)
        blown = [_with_wind(calm, name, wind.of(rows)) for name, wind in winds.items()]
        windy = np.any([np.zeros(len(rows)), *(one.loads["wind"].acts for one in blown)], axis=0)
        collinear = np.all([one.collinear for one in blown or [calm]], axis=0)
        families = [statistics.families(name, getattr(sections, name)) for name in STRENGTHS]
        for part in alike(windy, collinear, *families):
            batch = []
            for cases in blown if windy[part[0]] else [calm]:
                batch += turkstra_cases(cases.of(part), reversible_wind, collinear[part[0]])
            # A column's load cases share one kind, so that they can be solved together.
            one_ray, *others = np.array([cases.traits for cases in batch]).swapaxes(0, 1)
            traits = one_ray.all(axis=0), *(trait.any(axis=0) for trait in others)
            for same in alike(*traits):
                kind = Traits(*(bool(trait[same[0]]) for trait in traits))
                yield rows[part[same]], [replace(one, kind=kind) for one in some_of(batch, same)]


def run_jobs(
    jobs: Iterable[Job],
    count: int,
    executor: Executor | None = None,
    progress: Callable[[int], object] | None = None,
    solve: Callable[[Batch, Method], Table] = solve_cases,
) -> Table:
    """`solve` each job, in parts of a few seconds, and gather the results in `count` rows."""
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError(f"executor must be a concurrent.futures executor, not {executor!r}")
    parts = [part for job in jobs for part in _in_parts(*job)]
    futures = [executor.submit(solve, *part[1:]) for part in parts] if executor else []
    results: Table = {}
    try:
        for number, (rows, batch, method) in enumerate(parts):
            table = futures[number].result() if futures else solve(batch, method)
            enter(results, count, rows, table)
            if progress:
                progress(len(rows))
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    return results


def enter(results: Table, count: int, rows: Index, table: Mapping[str, ArrayLike]) -> None:
    """Put a table in some of `count` rows. A variable that a row lacks has an alpha of zero."""
    for key, values in table.items():
        if key not in results:
            kind = np.asarray(values).dtype
            results[key] = np.zeros(count, object if kind.kind == "U" else kind)
        results[key][rows] = values


def warn_of_statuses(status: np.ndarray) -> None:
    """One warning for all the rows whose status is not "ok"."""
    if len(flagged := status[status != "ok"]):
        counted = f"{len(flagged)} of {len(status)} rows"
        warnings.warn(f"{counted} have no reliable index; see status: {flagged[0]}", stacklevel=3)


def some_of(batch: Batch, rows: Index) -> Batch:
    """The batch of these rows, which are in order."""
    return batch if len(rows) == len(batch[0]) else [cases.of(rows) for cases in batch]


def alike(*keys: ArrayLike) -> list[Index]:
    """The places that agree in every key, group by group."""
    table = np.array(keys, np.intp)
    varying = table[(table != table[:, :1]).any(axis=1)]
    if not len(varying):
        return [np.arange(table.shape[1])]
    groups = np.unique(varying, axis=1, return_inverse=True)[1].ravel()
    return [np.flatnonzero(groups == group) for group in range(groups.max() + 1)]


def _in_parts(rows: Index, batch: Batch, method: Method) -> Iterator[Job]:
    """A job in parts. One that its method cannot take is refused before any work is done."""
    if method.name in TWO_STAGE:
        require_moments(batch[0], f"method {method.name}")
        one_wind_one_way = len(batch) <= 2
        if not (batch[0].kind.one_ray and one_wind_one_way):
            raise ValueError(
                f"method {method.name} needs a fixed eccentricity: a correlation of 1 (here "
                f"{batch[0].correlation:g}) and loads on one ray; use importance, form or "
                "monte-carlo"
            )
    samples = method.samples if method.name != "form" else None
    for_time = _VALUES_IN_A_PART // (samples or _USUAL_VALUES.get(method.name, 4000))
    for_memory = (2000 if batch[0].kind.plain else 800) // len(batch)
    size = max(1, min(for_time, for_memory))
    for part in np.array_split(np.arange(len(rows)), -(-len(rows) // size)):
        yield rows[part], some_of(batch, part), method


def _with_wind(calm: Cases, name: str, wind: Load) -> Cases:
    load_case = calm.load_case._replace(alternative=name)
    return replace(calm, load_case=load_case, loads=calm.loads | {"wind": wind})
