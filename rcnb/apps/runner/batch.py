"""Running several notebooks at a time, so that a failure or an interruption spoils nothing."""

import importlib
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from tqdm import tqdm

from rcnb import checks
from rcnb.apps.runner import record, results, tidy, warm_start
from rcnb.apps.runner.catalogue import Job
from rcnb.apps.runner.kernel import Kernel, NotebookError, environment, warnings_in
from rcnb.atomic import all_or_none, deferred_interrupts, staging_folder, write_file

_POLL_SECONDS = 0.1
_BAR = "{percentage:3.0f}% |{bar}| {elapsed}"


@dataclass
class _Task:
    """A job under way. Its thread notes the notebook's `warnings`, and the `seconds` it took."""

    job: Job
    staging: Path
    kernel: Kernel
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0


@dataclass(frozen=True)
class Batch:
    """How to run: `workers` notebooks at a time and `timeout` seconds a cell, under `folder`."""

    folder: Path
    workers: int
    timeout: int
    in_place: bool = False

    def run(self, jobs: Sequence[Job]) -> list[Job]:
        """Run the jobs, and return those that failed.

        Each works in a staging folder, and its files join the results only once it has succeeded.
        """
        checks.whole("--jobs", self.workers, 1)
        checks.whole("--timeout", self.timeout, 1)
        # A folder that cannot take the results is refused before the work, and not after it.
        for folder in {self.folder, *(job.folder for job in jobs if job.folder.exists())}:
            with results.locked(folder):
                results.read(folder)
        # On a new machine the first kernel would build the font cache, and say so in its notebook.
        importlib.import_module("matplotlib.font_manager")
        failed: list[Job] = []
        makers: dict[Path, str] = {}
        with ExitStack() as stack:
            stop = stack.enter_context(deferred_interrupts())
            staging = stack.enter_context(staging_folder())
            bar = tqdm(total=len(jobs), bar_format=_BAR, disable=None, leave=False)
            stack.enter_context(bar)
            # Only rcnb's own notebooks start warm: a user's may set things up before its imports.
            forker, shipped = None, sum(job.notebook.is_shipped for job in jobs)
            if sys.platform == "linux" and shipped > self.workers:
                forker = stack.enter_context(closing(warm_start.Parent(environment(staging, None))))
            pool = stack.enter_context(ThreadPoolExecutor(self.workers))
            tasks = [
                _Task(job, staging / str(k), Kernel(forker if job.notebook.is_shipped else None))
                for k, job in enumerate(jobs)
            ]
            if self.workers > 1:  # long notebooks first, so that none runs alone at the end
                tasks.sort(key=lambda task: -task.job.notebook.path.stat().st_size)
            futures = {pool.submit(self._stage, task, bar.update): task for task in tasks}
            stack.callback(_abandon, futures)
            for count, future in enumerate(_as_completed(futures, stop), 1):
                task = futures[future]
                job, label = task.job, f"[{count}/{len(jobs)}] {task.job.label}"
                for message in dict.fromkeys(task.warnings):
                    tqdm.write(f"rcnb: warning: {job.label}: {message}", file=sys.stderr)
                try:
                    entry = future.result()
                    _claim(entry.files, job, makers)
                    self._save(task, entry)
                except Exception as error:  # whatever stops one notebook, the others go on
                    kind = "" if isinstance(error, NotebookError) else f"{type(error).__name__}: "
                    tqdm.write(f"{label} failed: {kind}{error}", file=sys.stderr)
                    failed.append(job)
                else:
                    tqdm.write(f"{label} done in {task.seconds:.0f} s")
                    sys.stdout.flush()
        return [job for job in jobs if job in failed]

    def _save(self, task: _Task, entry: results.Entry) -> None:
        """The files, the manifest, the index and the record change together, or not at all."""
        job = task.job
        try:
            with results.locked(job.folder), all_or_none():
                results.publish(job.notebook.name, entry, task.staging, job.folder)
                if not self.in_place:
                    record.add(job)
        except OSError as error:
            cause = f"{error.filename}: {error.strerror}"
            raise NotebookError(f"{cause}; {job.folder} is left as it was") from None

    def _stage(self, task: _Task, advance: Callable[[float], object]) -> results.Entry:
        """Run the notebook, and leave it with its files in the task's staging folder."""
        started, job, staging = time.monotonic(), task.job, task.staging
        source = tidy.load(job.notebook.path, keep_injected=not self.in_place)
        if self.in_place:
            tidy.keep_defaults(source.cells)
        else:
            source.cells = tidy.cells_that_hold(source.cells, job.notebook, job.values)
        cells = sum(cell.cell_type == "code" for cell in source.cells) + bool(job.values)
        step = 0.999 / max(cells, 1)  # tqdm warns if rounding takes the sum past its total
        only = job.paper and job.paper.only

        def before(cell: NotebookNode, **_: object) -> None:
            if only and (staging / "figures" / f"{only}.png").exists():
                cell.source = ""

        def after(cell: NotebookNode, **_: object) -> None:
            task.warnings.extend(warnings_in(cell))
            advance(step)

        hooks = {"on_cell_start": before, "on_cell_executed": after}
        executed = task.kernel.execute(source, job, staging, self.timeout, **hooks)
        executed = tidy.tidy(executed, staging)
        text = nbformat.writes(executed) + "\n"
        write_file(staging / "notebooks" / f"{job.notebook.name}.ipynb", text.encode())
        task.seconds = time.monotonic() - started
        return results.describe(executed.cells, job.notebook.title, staging)


def _claim(files: list[str], job: Job, makers: dict[Path, str]) -> None:
    """Refuse a file that another notebook of the same run has made."""
    for file in files:
        if maker := makers.get(job.folder / file):
            raise NotebookError(f"{maker} saves {file} too; rename one, or run them apart")
    makers |= {job.folder / file: job.notebook.name for file in files}


def _as_completed(futures: Mapping[Future, _Task], stop: threading.Event) -> Iterator[Future]:
    pending = set(futures)
    while pending and not stop.is_set():
        done, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
        yield from done


def _abandon(futures: Mapping[Future, _Task]) -> None:
    """Cancel what has not begun, and kill the rest; repeatedly, as a kernel may be starting."""
    running = {future for future in futures if not future.cancel() and not future.done()}
    while running:
        for future in running:
            futures[future].kernel.kill()
        running = wait(running, _POLL_SECONDS).not_done
