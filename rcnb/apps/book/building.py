"""Keeping a results folder's `html/` in step with its notebooks."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from threading import Event

from rcnb import resources
from rcnb.apps.book import sources
from rcnb.apps.runner import record, results
from rcnb.apps.runner.catalogue import Job
from rcnb.atomic import all_or_none, staging_folder, write_file

_LIST = ".book-files.json"  # so that a new build removes the old one's files, and no others
# Source maps, and the builds of MathJax that the pages do not load: two thirds of the bytes.
_UNUSED = re.compile(r".*\.map|_static/mathjax/((?!tex-chtml\.js)(tex|mml)-[^/]*|sre/.*)")
_WITHDRAWN = b"""<!doctype html><title>Out of date</title>
<p>This notebook was run again, and the run was interrupted before its page was made.
<code>rcnb run --html</code> makes it. <a href="index.html">Contents</a></p>
"""


class BookError(Exception):
    """The book could not be built. The message gives the cause."""


def chapters(folder: Path) -> set[str]:
    """The notebooks that have a page in `folder`."""
    pages = {name: f"{sources.page_name(name)}.html" for name in results.read(folder)}
    return {name for name, page in pages.items() if (folder / "html" / page).exists()}


def update(folder: Path, done: Sequence[Job]) -> bool:
    """Give pages to jobs that ask, and drop the others' stale ones. True if it built a book."""
    asked = {job.notebook.name for job in done if job.html}
    with results.locked(folder) as stop, staging_folder() as staging:
        earlier = chapters(folder)
        wanted = asked | (earlier - {job.notebook.name for job in done})
        if not asked and wanted == earlier:
            return False
        if wanted:
            sources.write(_notebooks(folder, wanted), staging / "sources")
            _sphinx(staging, stop)
        if not stop.is_set():
            _replace(staging / "html", folder / "html")
    return bool(wanted)


def withdraw(folder: Path, started: float) -> None:
    """Blank the pages of notebooks rerun since `started`, when there is no time for a build."""
    for name in chapters(folder):
        page = folder / "html" / f"{sources.page_name(name)}.html"
        with suppress(OSError):
            rerun = (folder / "notebooks" / f"{name}.ipynb").stat().st_mtime
            if rerun > max(started, page.stat().st_mtime):
                write_file(page, _WITHDRAWN)


def _notebooks(folder: Path, names: Collection[str]) -> dict[Path, Path]:
    """Each executed notebook, with the folder that its source came from."""
    recorded = record.earlier(folder)["notebooks"]
    return {
        path: (resources.NOTEBOOKS / recorded.get(name, {}).get("notebook", name)).parent
        for name in names
        if (path := folder / "notebooks" / f"{name}.ipynb").exists()
    }


def _sphinx(staging: Path, stop: Event) -> None:
    """In a process of its own, since Sphinx alters logging and docutils for good."""
    command = [sys.executable, "-P", "-m", "sphinx", "--quiet", "--no-color", "--builder", "html"]
    command += ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", str(staging / "trees")]
    command += [str(staging / "sources"), str(staging / "html")]
    log = staging / "log"
    with log.open("wb") as file:
        environment = os.environ | {"PYTHONUTF8": "1"}
        process = subprocess.Popen(command, stdout=file, stderr=file, env=environment)
        while process.poll() is None:
            if stop.wait(0.1):
                process.kill()
                process.wait()
    if process.returncode and not stop.is_set():
        lines = log.read_text("utf-8", "replace").strip().splitlines()
        causes = [line.strip() for line in lines if re.search(r"\w(Error|Exception)\b", line)]
        raise BookError((causes or lines or ["Sphinx stopped"])[-1])


def _replace(built: Path, html: Path) -> None:
    new = {file for file in results.files_in(built) if not _UNUSED.fullmatch(file)}
    old = {"index.html"}
    with suppress(OSError, ValueError, TypeError):
        old |= set(json.loads((html / _LIST).read_bytes()))
    stale = [html / file for file in (old - new) & results.files_in(html)]
    with all_or_none():
        for file in new:
            write_file(html / file, (built / file).read_bytes())
        for path in stale:
            write_file(path, None)
        write_file(html / _LIST, json.dumps(sorted(new), indent=0).encode() if new else None)
    for path in stale:
        with suppress(OSError):  # it stops at the first folder that still holds something
            os.removedirs(path.parent)
