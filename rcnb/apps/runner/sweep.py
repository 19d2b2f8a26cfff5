"""A sweep's runs: one for each combination of values, each in a folder of its own."""

import hashlib
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

from rcnb.apps.runner import catalogue
from rcnb.apps.runner.job import Job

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
            warnings.warn(f"--sweep {key} repeats a value, which runs once", stacklevel=1)
        axes.append([(key, *pair) for pair in zip(distinct, folder_names(distinct), strict=True)])
    swept = [job for job in jobs if sweeps.keys() & job.notebook.parameters.keys()]
    return [_at(job, point) for point in product(*axes) for job in swept]


def folder_names(values: Sequence[str]) -> list[str]:
    """The values as any system can name them, distinct even where capitals do not count."""
    names = [_UNFIT_FOR_A_NAME.sub(lambda found: f"%{ord(found[0]):02X}", one) for one in values]
    folded = [name.casefold() for name in names]
    return [
        name
        if len(name) <= _LONGEST_VALUE and folded.count(name.casefold()) == 1
        else f"{name[: _LONGEST_VALUE - 9]}~{hashlib.sha256(name.encode()).hexdigest()[:8]}"
        for name in names
    ]


def _at(job: Job, point: Sequence[tuple[str, str, str]]) -> Job:
    given = {key: value for key, value, _ in point if key in job.notebook.parameters}
    return replace(
        job,
        values=job.values | catalogue.assign([job.notebook], given)[job.notebook.name],
        folder=job.folder.joinpath(*(f"{key}={name}" for key, _, name in point)),
        point=tuple((key, value) for key, value, _ in point),
    )
