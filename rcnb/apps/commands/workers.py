"""A pool of processes, and a report of progress, for a command's long job."""

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from rcnb.apps.runner import ONE_THREAD

_MOST_WORKERS = 61  # Windows waits on no more
_SECONDS_BETWEEN_LINES = 10


def cores() -> int:
    """How many this process may use."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return own or 1


@contextmanager
def process_pool(workers: int) -> Iterator[Executor | None]:
    """A pool whose workers end with the block, also on Ctrl-C; none for fewer than two."""
    if workers < 2:
        yield None
        return
    unset = [name for name in ONE_THREAD if name not in os.environ]
    os.environ.update({name: ONE_THREAD[name] for name in unset})
    before = set(multiprocessing.active_children())
    # Spawning is all that Windows has, and forking a process with threads can hang.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(workers, _MOST_WORKERS), context, _start_worker)
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - before:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        for name in unset:
            del os.environ[name]


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command answers Ctrl-C for all
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def showing_progress(unit: str) -> Iterator[Callable[[int, int], None]]:
    """Takes the count done and the total: a bar on a terminal, and a line at times in a log."""
    from tqdm import tqdm

    told = time.monotonic()
    # The delay spares a short run the bar, and holds it back until the total is known.
    with (
        tqdm(unit=f" {unit}", delay=1, leave=False, disable=None) as bar,
        warnings.catch_warnings(),
    ):
        show_warning: Callable[..., None] = warnings.showwarning

        def show_on_a_clear_line(*details: object) -> None:
            if bar.n:
                bar.clear()
            show_warning(*details)

        def advance(done: int, total: int) -> None:
            nonlocal told
            bar.total = total
            bar.update(done - bar.n)
            if bar.disable and time.monotonic() > told + _SECONDS_BETWEEN_LINES:
                told = time.monotonic()
                print(f"{done} of {total} {unit} done", file=sys.stderr, flush=True)

        warnings.showwarning = show_on_a_clear_line  # type: ignore[assignment]
        yield advance
