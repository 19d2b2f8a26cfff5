"""Saving whole or not at all: one file, or several together."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory

Changes = dict[Path, bytes | None]  # each file's new content, or None to delete it
_held_back: ContextVar[Changes | None] = ContextVar("held_back", default=None)


def write_file(path: Path, content: bytes | None) -> None:
    """Replace `path` in one step, or delete it if `content` is None."""
    if (changes := _held_back.get()) is None:
        _apply({path: content})
    else:
        changes[path] = content


@contextmanager
def all_or_none() -> Iterator[None]:
    """Hold back every `write_file` of the block, then make all the changes or none of them.

    Until then the files read as they were. A block inside another is saved on its own.
    """
    changes: Changes = {}
    token = _held_back.set(changes)
    try:
        yield
    finally:
        _held_back.reset(token)
    with deferred_interrupts():
        _apply(changes)


def _apply(changes: Changes) -> None:
    """Do the slow part beside the files, then rename. A failure undoes the renames so far."""
    mark = os.urandom(4).hex()
    new = {path: path.with_name(f".{path.name}.{mark}.partial") for path in changes}
    old = {path: path.with_name(f".{path.name}.{mark}.earlier") for path in changes}
    folders = {folder for path in changes for folder in path.parents if not folder.exists()}
    done = []
    try:
        for path, content in changes.items():
            if len(changes) > 1 and os.path.lexists(path):
                shutil.copy2(path, old[path], follow_symlinks=False)
            if content is not None:
                path.parent.mkdir(parents=True, exist_ok=True)
                new[path].write_bytes(content)
        for path, content in changes.items():
            if content is None:
                path.unlink(missing_ok=True)
            else:
                os.replace(new[path], path)
            done.append(path)
    except OSError as error:
        for changed in done:
            if os.path.lexists(old[changed]):
                os.replace(old[changed], changed)
            else:
                changed.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        for spare in [*new.values(), *old.values()]:
            with suppress(OSError):
                spare.unlink()
        for folder in sorted(folders, reverse=True):
            with suppress(OSError):  # it goes only if it is still empty
                folder.rmdir()


@contextmanager
def staging_folder(parent: Path | None = None) -> Iterator[Path]:
    """A passing folder; by default among the system's, so a killed run litters no results."""
    with TemporaryDirectory(prefix="rcnb-", dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder).resolve()


@contextmanager
def deferred_interrupts() -> Iterator[threading.Event]:
    """Note SIGINT and SIGTERM, and raise only on leaving, so neither cuts a save or a clean-up."""
    stop = threading.Event()
    in_main = threading.current_thread() is threading.main_thread()
    numbers = [signal.SIGINT, signal.SIGTERM] if in_main else []
    earlier = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
    if stop.is_set():
        raise KeyboardInterrupt
