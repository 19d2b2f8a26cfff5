"""A sweep: a run for each combination of values, each in its own folder, and their summary."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path, PurePosixPath

import pandas as pd

from rcnb.apps.files.writing import as_text
from rcnb.apps.runner import catalogue, record, results, sweep_pictures
from rcnb.apps.runner.catalogue import Job
from rcnb.atomic import all_or_none, write_file
from rcnb.user_text import warn

_UNFIT_FOR_A_NAME = re.compile(r'[<>:"/\\|?*%\x00-\x1f]|[. ]$')
_LONGEST_VALUE = 60  # Windows allows a whole path 260 characters


def expand(jobs: Sequence[Job], sweeps: Mapping[str, Sequence[str]]) -> list[Job]:
    """Each job that has a swept key, at every combination, into `KEY=VALUE/` under its folder."""
    notebooks = [job.notebook for job in jobs]
    axes = []
    for key, typed in sweeps.items():
        meanings = [catalogue.assign(notebooks, {key: value}) for value in typed]
        distinct = [value for k, value in enumerate(typed) if meanings[k] not in meanings[:k]]
        if len(distinct) < len(typed):
            warn(f"--sweep {key} repeats a value, which runs once")
        axes.append([(key, *pair) for pair in zip(distinct, folder_names(distinct), strict=True)])
    swept = [job for job in jobs if sweeps.keys() & job.notebook.parameters.keys()]
    return [_at(job, point) for point in product(*axes) for job in swept]


def folder_names(values: Sequence[str]) -> list[str]:
    """The values as any system can name them, distinct even where capitals do not count."""
    names = [_UNFIT_FOR_A_NAME.sub(lambda found: f"%{ord(found[0]):02X}", one) for one in values]
    folded = [name.casefold() for name in names]
    for k, name in enumerate(names):
        if len(name) > _LONGEST_VALUE or folded.count(folded[k]) > 1:
            digest = hashlib.sha256(name.encode()).hexdigest()[:8]
            names[k] = f"{name[: _LONGEST_VALUE - 9]}~{digest}"
    return names


def _at(job: Job, point: Sequence[tuple[str, str, str]]) -> Job:
    """The job at one point of the sweep: each key, its value as typed, and its folder's name."""
    given = {key: value for key, value, _ in point if key in job.notebook.parameters}
    values = job.values | catalogue.assign([job.notebook], given)[job.notebook.name]
    folder = job.folder.joinpath(*(f"{key}={name}" for key, _, name in point))
    return replace(job, values=values, folder=folder, point=tuple(one[:2] for one in point))


def summarise(
    folder: Path,
    sweeps: Mapping[str, Sequence[str]],
    bases: Sequence[Job],
    done: Sequence[Job],
    failed: Sequence[Job],
) -> None:
    """Replace the summary in `folder` by one of the runs just `done`, and of no earlier run."""
    makers: dict[str, list[Job]] = defaultdict(list)
    labels: dict[str, list[catalogue.Label]] = defaultdict(list)
    for job in done:
        with results.locked(job.folder):
            entry = results.read(job.folder)[job.notebook.name]
        for file in entry.files:
            makers[file].append(job)
        for label in entry.figures:
            labels[f"figures/{label['name']}.png"].append(label)
    made: dict[str, bytes] = {}
    for file, jobs in sorted(makers.items()):
        path = PurePosixPath(file)
        name = "_".join(path.parts[1:])
        name = f"{path.parts[0]}_{name}" if name in made else name
        try:
            if path.suffix == ".csv":
                made[name] = _merged(file, jobs)
            elif path.suffix == ".png":
                made[name] = sweep_pictures.picture(file, jobs, labels[file])
        except (ValueError, OSError) as error:
            warn(f"{file} is left out of {folder}: {error}")
    summary = {
        "sweep": {key: list(values) for key, values in sweeps.items()},
        "failed": [job.label for job in failed],
        "notebooks": {job.notebook.name: record.describe(job) for job in bases},
        "files": list(made),
    }
    with results.locked(folder), all_or_none():
        listed = record.earlier(folder).get("files", [])
        # Only a name that is found in the folder may be deleted, whatever the record lists.
        for name in {path.name for path in folder.iterdir() if path.name in listed} | made.keys():
            write_file(folder / name, made.get(name))
        record.write(folder, summary)


def _merged(file: str, jobs: Sequence[Job]) -> bytes:
    """The runs' rows under their keys. Cells are carried over as text, digit for digit."""
    tables = [pd.read_csv(job.folder / file, dtype=str, keep_default_na=False) for job in jobs]
    merged = pd.concat(tables, ignore_index=True)
    for position, (key, _) in enumerate(jobs[0].point):
        values = pd.Series([job.point[position][1] for job in jobs])
        swept = values.repeat([len(table) for table in tables]).reset_index(drop=True)
        if key in merged:
            own = merged.pop(key)
            numbers = [pd.to_numeric(column, errors="coerce") for column in (own, swept)]
            if not ((own == swept) | (numbers[0] == numbers[1])).all():
                merged.insert(position, f"{key}_of_row", own)
        is_numbers = swept.str.fullmatch(r"[-+\d.,eE ]+")
        merged.insert(position, key, swept.where(is_numbers, as_text(swept)))
    return merged.to_csv(index=False, lineterminator="\n").encode()
