"""`rcnb run`: execute notebooks and collect their figures and tables."""

import argparse
import sys
import time
import warnings
from pathlib import Path
from typing import Any

from rcnb import resources
from rcnb.apps.commands import notebook_options
from rcnb.apps.commands.file_options import user_path
from rcnb.apps.runner import catalogue
from rcnb.apps.runner.job import Job

_MOST_DEFAULT_JOBS = 8  # each kernel takes a few hundred MB
# The options that make a run other than the default one.
_CHOICES = {
    "parameter": "-p",
    "parameters_file": "-f",
    **{name: f"--{name}" for name in ("sweep", "format", "html", "paper")},
    **{name: f"--{name}" for name in ("width", "language", "style")},
}
Sweeps = dict[str, list[str]]


def add_parser(subparsers: Any) -> None:
    summary = "run notebooks, and save them with their figures and tables"
    parser = subparsers.add_parser("run", help=summary, description=summary)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=catalogue.NAME_HELP)
    notebook_options.add_parameter_options(parser)
    add(
        "--sweep",
        nargs="+",
        action="append",
        default=[],
        metavar=("KEY", "VALUE"),
        help="run once for each value and merge the results; two sweeps give every combination",
    )
    add("--out", type=user_path, metavar="DIR", help="folder for the results (default: results)")
    add("--repeat", type=user_path, metavar="DIR", help="make the results in DIR again")
    add("--in-place", action="store_true", help="refresh the checkout's own notebooks and results")
    add("--jobs", type=int, metavar="N", help="notebooks at a time (default: one for each core)")
    add("--format", action="append", choices=["pdf", "svg"], help="save figures in this format too")
    add("--html", action="store_true", help="also write the notebooks and manual as a web book")
    group = parser.add_argument_group("figures for a paper")
    group.add_argument("--paper", action="store_true", help="no titles; captions saved beside them")
    notebook_options.add_paper_options(group)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from rcnb import checks
    from rcnb.apps.commands.workers import cores
    from rcnb.apps.runner import sweep

    asked = min(cores(), _MOST_DEFAULT_JOBS) if args.jobs is None else args.jobs
    workers = checks.whole("--jobs", asked, 1)
    timeout = checks.whole("--timeout", args.timeout, 1)
    folder = resources.ROOT if args.in_place else args.out or Path("results")
    if args.in_place:
        _refuse_beside(
            args, "--in-place saves the default run only", out="--out", repeat="--repeat"
        )
    bases, sweeps = _repeated(args, folder) if args.repeat else _asked(args, folder)
    jobs = sweep.expand(bases, sweeps) if sweeps else bases
    if args.in_place:
        _check_in_place(jobs)
    else:
        _check_folders(jobs, folder, bool(sweeps))

    from rcnb.apps.book import building
    from rcnb.apps.runner import publish
    from rcnb.apps.runner.batch import Batch  # papermill is slow to load, and only a run needs it

    books, started = {job.folder: building.chapters(job.folder) for job in jobs}, time.time()
    try:
        failed = Batch(folder, workers, timeout, args.in_place).run(jobs)
        done = [job for job in jobs if job not in failed]
        if args.in_place and not failed:
            publish.prune(folder, [path.stem for path in catalogue.shipped()])
        if done and sweeps:
            from rcnb.apps.runner import merge

            merge.summarise(folder / merge.FOLDER, sweeps, bases, done, failed)
            print(f"Results are in {folder}; {folder / merge.FOLDER} sets the runs side by side")
        elif done:
            print(f"Results are in {folder}; {folder / 'figures' / 'README.md'} lists the figures")
        built = [_update_book(one, earlier, done) for one, earlier in books.items()]
    except KeyboardInterrupt:
        for one, earlier in books.items():
            building.withdraw(one, earlier, started)
        raise
    if failed:
        _report(failed, len(jobs))
    return 1 if failed or not all(built) else 0


def _update_book(folder: Path, earlier: set[str], done: list[Job]) -> bool:
    from rcnb.apps.book import building

    try:
        if building.update(folder, earlier, [job for job in done if job.folder == folder]):
            print(f"The book opens at {folder / 'html' / 'index.html'}")
    except (building.BookError, OSError, ValueError) as error:
        kept = f", and the pages in {folder / 'html'} are of an earlier run" if earlier else ""
        message = f"the book could not be built ({error}). The results are saved{kept}"
        print(f"rcnb: error: {message}", file=sys.stderr)
        return False
    return True


def _report(failed: list[Job], total: int) -> None:
    print(f"{len(failed)} of {total} failed:", ", ".join(j.label for j in failed), file=sys.stderr)
    for job in failed:
        if job.point and (job.folder / "notebooks" / job.notebook.path.name).exists():
            note = f"{job.folder} still holds an earlier run of {job.notebook.name}, not merged"
            print(note, file=sys.stderr)


def _asked(args: argparse.Namespace, folder: Path) -> tuple[list[Job], Sweeps]:
    notebooks = catalogue.select(args.names)
    sweeps = _sweeps(args)
    given = {k: v for k, v in notebook_options.parameters(args).items() if k not in sweeps}
    values = catalogue.assign(notebooks, given, args.format or [])
    for_print = args.paper or args.width is not None or args.language or args.style
    paper = notebook_options.paper(args) if for_print else None
    for key in [*given, *sweeps]:
        takers = [notebook.name for notebook in notebooks if key in notebook.parameters]
        if 0 < len(takers) < len(notebooks):
            print(f"{key} applies to {', '.join(takers)} only")
    return [Job(one, values[one.name], folder, paper, args.html) for one in notebooks], sweeps


def _sweeps(args: argparse.Namespace) -> Sweeps:
    sweeps: Sweeps = {}
    for key, *values in args.sweep:
        if not values:
            raise ValueError(f"--sweep {key} needs values, as in `--sweep live_to_dead 0.5 1 2`")
        if key in sweeps or key in dict(args.parameter):
            raise ValueError(f"{key} is swept and also given again; put its values in one --sweep")
        if values[-1].endswith(".ipynb"):
            raise ValueError(f"name the notebook before --sweep: `rcnb run {values[-1]} --sweep …`")
        if len(values) == 1 and "," in values[0]:
            message = f"--sweep {key} has the one value {values[0]}; put spaces between its values"
            warnings.warn(message, stacklevel=1)
        sweeps[key] = values
    return sweeps


def _repeated(args: argparse.Namespace, folder: Path) -> tuple[list[Job], Sweeps]:
    from rcnb.apps.runner import record

    _refuse_beside(args, "--repeat takes everything from the record", names="a NAME")
    source = args.repeat.parent if args.repeat.name == record.FILE else args.repeat
    if not (source / record.FILE).exists() and (source / "sweep" / record.FILE).exists():
        source /= "sweep"
    recorded = record.read(source)
    jobs = [record.restore(one, folder) for one in recorded["notebooks"].values()]
    for paper in {job.paper for job in jobs if job.paper}:
        notebook_options.checked(paper)
    return jobs, recorded.get("sweep", {})


def _refuse_beside(args: argparse.Namespace, reason: str, **more: str) -> None:
    for name, option in (_CHOICES | more).items():
        if (value := getattr(args, name)) or isinstance(value, float):
            raise ValueError(f"{reason}; it cannot go with {option}")


def _check_in_place(jobs: list[Job]) -> None:
    if not resources.IS_CHECKOUT:
        raise ValueError("--in-place needs a checkout of rcnb, not an installed copy; use --out")
    for notebook in (job.notebook for job in jobs):
        if not notebook.is_shipped:
            raise ValueError(f"--in-place is for the checkout's notebooks, not {notebook.path}")


def _check_folders(jobs: list[Job], top: Path, is_sweep: bool) -> None:
    from rcnb.apps.runner import record

    folders = list(dict.fromkeys(job.folder for job in jobs))
    parts = ["", "notebooks", "figures", "tables", *["html"] * any(job.html for job in jobs)]
    needed = [top, *[top / "sweep"] * is_sweep, *(one / part for one in folders for part in parts)]
    for path in needed:
        if path.exists() and not path.is_dir():
            raise ValueError(f"--out needs {path} to be a folder, but it is a file")
    for folder in [*folders, *[top / "sweep"] * is_sweep]:
        record.require_room(folder)
    sources = {resources.NOTEBOOKS.resolve(), *(job.notebook.path.parent for job in jobs)}
    for folder in folders:
        if (folder / "notebooks").resolve() in sources:
            raise ValueError(
                f"the results would overwrite the notebooks in {folder / 'notebooks'}; "
                "choose another folder with --out"
            )
