"""`rcnb run`: execute notebooks and collect their figures and tables."""

import argparse
import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from rcnb import resources
from rcnb.apps.commands import Subparsers, notebook_options
from rcnb.apps.commands.file_options import user_path
from rcnb.apps.runner import catalogue
from rcnb.apps.runner.catalogue import Job
from rcnb.atomic import all_or_none, staging_folder
from rcnb.user_text import for_shell, warn

_SUMMARY = "sweep"  # the folder in which a sweep's runs are compared
_MOST_DEFAULT_JOBS = 8  # each kernel takes a few hundred MB
# The options that make a run other than the default one.
_CHOICES = {"parameter": "-p", "parameters_file": "-f"} | {
    name: f"--{name}" for name in ("sweep", "format", "html", "paper", "width", "language", "style")
}
Sweeps = dict[str, list[str]]


def add_parser(subparsers: Subparsers) -> None:
    summary = "run notebooks, and save them with their figures and tables"
    parser = subparsers.add_parser("run", help=summary, description=summary)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=catalogue.NAME_HELP)
    notebook_options.add_parameter_options(parser)
    each = "run once for each value and merge the results; two sweeps give every combination"
    repeated = partial(add, action="append", default=[], type=notebook_options.unshielded)
    repeated("--sweep", nargs="+", metavar=("KEY", "VALUE"), help=each)
    add("--out", type=user_path, metavar="DIR", help="folder for the results (default: results)")
    add("--repeat", type=user_path, metavar="DIR", help="make the results in DIR again")
    add("--in-place", action="store_true", help="refresh the checkout's own notebooks and results")
    add("--jobs", type=int, metavar="N", help="notebooks at a time (default: one for each core)")
    add("--format", action="append", choices=["pdf", "svg"], help="save figures in this format too")
    add("--html", action="store_true", help="also write the notebooks and manual as a web book")
    group = parser.add_argument_group("figures for a paper")
    group.add_argument("--paper", action="store_true", help="no titles; captions saved beside them")
    notebook_options.add_paper_options(group.add_argument)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    folder = resources.ROOT if args.in_place else args.out or Path("results")
    if args.in_place:
        _check_in_place(args)
    bases, sweeps = _repeated(args, folder) if args.repeat else _asked(args, folder)
    jobs = bases
    if sweeps:
        from rcnb.apps.runner import sweep

        jobs = sweep.expand(bases, sweeps)
    if not args.in_place:
        _check_folders(jobs, folder, bool(sweeps))

    from rcnb.apps.book import building
    from rcnb.apps.commands.workers import cores
    from rcnb.apps.runner import results
    from rcnb.apps.runner.batch import Batch  # papermill is slow to load, and only a run needs it

    workers = min(cores(), _MOST_DEFAULT_JOBS) if args.jobs is None else args.jobs
    batch, started = Batch(folder, workers, args.timeout, args.in_place), time.time()
    folders = list(dict.fromkeys(job.folder for job in jobs))
    try:
        with staging_folder() as kept:
            if sweeps:
                jobs = [replace(job, drawings=kept / str(k)) for k, job in enumerate(jobs)]
            failed = batch.run(jobs)
            done = [job for job in jobs if job not in failed]
            built = [_update_book(one, done) for one in folders if one.exists()]
            if done and sweeps:
                sweep.summarise(folder / _SUMMARY, sweeps, bases, done, failed)
                print(f"Results are in {folder}; {folder / _SUMMARY} compares the runs")
            elif done:
                print(f"Results are in {folder}; {folder / 'figures/README.md'} lists the figures")
    except KeyboardInterrupt:
        for one in folders:
            building.withdraw(one, started)
        raise
    if failed:
        _report(failed, len(jobs))
    elif args.in_place:
        with results.locked(folder), all_or_none():
            results.prune(folder, [path.stem for path in catalogue.shipped()])
    return 1 if failed or not all(built) else 0


def _update_book(folder: Path, done: list[Job]) -> bool:
    from rcnb.apps.book import building

    try:
        if building.update(folder, [job for job in done if job.folder == folder]):
            print(f"The book opens at {folder / 'html' / 'index.html'}")
    except (building.BookError, OSError, ValueError) as error:
        kept = f"The results are saved, and {folder / 'html'} is left as it was"
        print(f"rcnb: error: the book could not be built ({error}). {kept}", file=sys.stderr)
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
            cure = f"rcnb run {for_shell(values[-1])} --sweep …"
            raise ValueError(f"name the notebook before --sweep: `{cure}`")
        if len(values) == 1 and "," in values[0]:
            warn(f"--sweep {key} has the one value {values[0]}; put spaces between its values")
        sweeps[key] = values
    return sweeps


def _repeated(args: argparse.Namespace, folder: Path) -> tuple[list[Job], Sweeps]:
    from rcnb.apps.runner import record

    _refuse_beside(args, "--repeat takes everything from the record", names="a NAME")
    source = args.repeat.parent if args.repeat.name == record.FILE else args.repeat
    if not (source / record.FILE).exists() and (source / _SUMMARY / record.FILE).exists():
        source /= _SUMMARY
    recorded = record.read(source)
    jobs = [record.restore(one, folder) for one in recorded["notebooks"].values()]
    return jobs, recorded.get("sweep", {})


def _refuse_beside(args: argparse.Namespace, reason: str, **more: str) -> None:
    for name, option in (_CHOICES | more).items():
        if (value := getattr(args, name)) or isinstance(value, float):
            raise ValueError(f"{reason}; it cannot go with {option}")


def _check_in_place(args: argparse.Namespace) -> None:
    _refuse_beside(args, "--in-place saves the default run only", out="--out", repeat="--repeat")
    if not resources.IS_CHECKOUT:
        raise ValueError("--in-place needs a checkout of rcnb, not an installed copy; use --out")
    for notebook in catalogue.select(args.names):
        if not notebook.is_shipped:
            raise ValueError(f"--in-place is for the checkout's notebooks, not {notebook.path}")


def _check_folders(jobs: list[Job], top: Path, is_sweep: bool) -> None:
    from rcnb.apps.runner import record, results

    folders = list(dict.fromkeys(job.folder for job in jobs))
    summary = [top / _SUMMARY] if is_sweep else []
    parts = ["", "notebooks", "figures", "tables", *["html"] * any(job.html for job in jobs)]
    for path in [top, *summary, *(folder / part for folder in folders for part in parts)]:
        if path.exists() and not path.is_dir():
            raise ValueError(f"--out needs {path} to be a folder, but it is a file")
    for folder in filter(Path.exists, folders + summary):
        with results.locked(folder):  # Windows cannot replace a file that another run is reading
            record.require_room(folder)
    sources = {resources.NOTEBOOKS.resolve(), *(job.notebook.path.parent for job in jobs)}
    for target in (folder / "notebooks" for folder in folders):
        if target.resolve() in sources:
            cure = "choose another folder with --out"
            raise ValueError(f"the results would overwrite the notebooks in {target}; {cure}")
