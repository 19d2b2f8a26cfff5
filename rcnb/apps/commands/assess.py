"""`rcnb assess`: the utilisation and β of each column in a schedule or an analysis export."""

import warnings
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import rcnb
from rcnb.apps.commands import Subparsers
from rcnb.apps.commands.file_options import PLOT_SUFFIXES, add_file_options, save_plot, user_path
from rcnb.atomic import all_or_none

if TYPE_CHECKING:
    import pandas as pd

_ROWS_BESIDE_A_FILE = 20
_EXPORT_OPTIONS = ("dead", "live", "wind", "quake", "sections", "length_factor", "units")
_READING_OPTIONS = ("sheet", "encoding", "decimal", "steel", "creep")
# These were once the only options that began so, and scripts may have shortened them.
_SHORTENED = {"c": "code", "w": "worst", "d de": "decimal", "se": "seed", "st": "statistics"}
# A worker takes about a second to start, which is the time of this many rows.
_SHORT_ROWS_FOR_A_WORKER, _MEMBERS_FOR_A_WORKER = 250, 20


def add_parser(subparsers: Subparsers) -> None:
    summary = "check the columns of a schedule, or of an ETABS or SAP2000 export, and find each β"
    columns = (
        "A schedule has a row for each column: id, b, h, cover, rho (or steel_area), fc, fy, "
        "p_dead, m_dead, p_live, m_live, and optionally wind, earthquake, bars, lengths and more "
        "moments. Loads are unfactored, compression is positive, and units are mm, MPa, kN and "
        "kN·m unless the file states others. Give an export alone to see its load cases. "
        "The frame is taken as braced, and earthquake does not enter β."
    )
    parser = subparsers.add_parser("assess", help=summary, description=summary, epilog=columns)
    add = parser.add_argument
    add("--code", help="the design code, such as aba or aci318-19 (required)")
    add("--statistics", default="us", metavar="NAME", help="a set's name or file (default: us)")
    add("--target", type=float, default=3.0, metavar="BETA", help="flag a lower β (default: 3)")
    add("--creep", type=float, default=2.0, metavar="X", help="creep coefficient (default: 2)")
    add("--out", type=user_path, metavar="FILE", help="save all: .csv, .tsv, .xlsx or .html")
    add("--plot", type=user_path, metavar="FILE", help="draw the worst: .png, .pdf or .svg")
    add("--worst", type=int, default=4, metavar="N", help="how many to draw (default: 4)")
    add("--map", type=user_path, metavar="FILE", help="draw β by storey and column line")
    add("--jobs", type=int, metavar="N", help="how many processes at most (default: every core)")
    add("--steel", choices=["required"], help="give bars to be designed the least that will do")
    cases = (
        "Any other program may give a table headed Member, Case, Station, P, M2, M3. A case may be "
        'a sum with factors, as in --quake "0.2*SX+0.06*SY"; before a minus, write --dead="-1*G".'
    )
    add = parser.add_argument_group("for an ETABS or SAP2000 export", cases).add_argument
    for load, meaning in [
        ("dead", "cases that add up to the dead load"),
        ("live", "cases that add up to the live load"),
        ("wind", "alternatives, each the code's own W"),
        ("quake", "alternatives, static or response spectra; for the code's check only"),
    ]:
        add(f"--{load}", action="append", metavar="CASE,CASE", help=meaning)
    add("--units", metavar="FORCE,LENGTH", help="where the export states none")
    add("--sections", type=user_path, metavar="FILE", help="by member, column label or section")
    add("--length-factor", type=float, default=1.0, metavar="K", help="on the clear length (1)")
    add("--save-schedule", type=user_path, metavar="FILE", help="to read, correct and assess")
    add_file_options(parser)
    for short, name in _SHORTENED.items():
        kind = int if name in ("worst", "seed") else str
        flags = [f"--{one}" for one in short.split()]
        add(*flags, dest=name, type=kind, default=SUPPRESS, help=SUPPRESS)
    parser.set_defaults(run=partial(run, parser=parser))


def run(args: Namespace, parser: ArgumentParser | None = None) -> int:
    from rcnb.apps.assessment.building_text import terminal_report

    if args.code is None:
        _ask_for_code(args, parser)
    _check_options(args)
    code = rcnb.get_code(args.code)
    with _collected_warnings() as told:
        results = _assess(args, code)
    settings = f"Code {args.code}, statistics {results.statistics.iloc[0]}, β over 50 years."
    with all_or_none():
        _save(results, code, args, settings, told)
    if args.wind and code.wind_conversion != 1:
        settings += f" The 50-year wind is the export's over {code.wind_conversion:g}."
    print(terminal_report(results, settings, _ROWS_BESIDE_A_FILE if args.out else None))
    for path in filter(None, (args.out, args.plot, args.map)):
        print(f"Saved {path}")
    if "scope" in results and not args.out:
        print("Add --out FILE.html for a report with a map of the building.")
    elif "scope" not in results and not args.plot:
        print("Add --plot FILE.png to draw the worst on their interaction diagrams.")
    return 0


def _ask_for_code(args: Namespace, parser: ArgumentParser | None) -> None:
    """An export given alone is answered with its cases, which need no code."""
    from rcnb.apps.assessment.assessment import needs_conversion

    if not args.dead and needs_conversion(args.file, args.encoding, None, 1):
        rcnb.export_schedule(args.file, "CODE", **_chosen(args, _EXPORT_OPTIONS + _READING_OPTIONS))
    if parser:
        parser.error("the following arguments are required: --code")


def _chosen(args: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names}


def _check_options(args: Namespace) -> None:
    """Before any long work."""
    from rcnb import checks
    from rcnb.apps.files.writing import TABLE_SUFFIXES, check_destination

    outputs = {
        "--out": (args.out, (*TABLE_SUFFIXES, ".html")),
        "--plot": (args.plot, PLOT_SUFFIXES),
        "--map": (args.map, PLOT_SUFFIXES),
        "--save-schedule": (args.save_schedule, TABLE_SUFFIXES),
    }
    taken: dict[object, str] = {}
    for name, (path, suffixes) in outputs.items():
        if path:
            check_destination(name, path, suffixes, *filter(None, (args.file, args.sections)))
            if taken.setdefault(path.resolve(), name) != name:
                raise ValueError(f"{taken[path.resolve()]} and {name} both name '{path}'")
    if args.plot or _is_page(args):
        from rcnb.apps.assessment.worst_columns import MOST_PANELS

        checks.whole("--worst", args.worst, 1, MOST_PANELS)
    if args.jobs is not None:
        checks.whole("--jobs", args.jobs, 1)
    checks.number("--target", args.target, 0, 10)


def _is_page(args: Namespace) -> bool:
    return bool(args.out) and args.out.suffix.lower() == ".html"


@contextmanager
def _collected_warnings() -> Iterator[list[str]]:
    """Shown as ever, and kept for the report."""
    told: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)  # the report needs them, whatever the filter
        show_warning = warnings.showwarning

        def show_and_keep(message: Warning | str, *details: Any) -> None:
            told.append(str(message))
            show_warning(message, *details)

        warnings.showwarning = show_and_keep  # type: ignore[assignment]
        yield told


def _schedule(args: Namespace, code: "rcnb.Code") -> "pd.DataFrame":
    from rcnb.apps.assessment.assessment import checked_schedule, needs_conversion
    from rcnb.apps.files.writing import write_table

    reading, export = _chosen(args, _READING_OPTIONS), _chosen(args, _EXPORT_OPTIONS)
    if not needs_conversion(args.file, args.encoding, **export):
        if args.save_schedule:
            raise ValueError(f"--save-schedule is for an export, and '{args.file}' is not one")
        return checked_schedule(args.file, code, **reading)
    schedule = rcnb.export_schedule(args.file, code, **export, **reading)
    if args.save_schedule:  # now, for it is most needed when nothing can be assessed
        write_table(schedule, args.save_schedule, sheet="schedule")
        print(f"Saved {args.save_schedule}")
    return checked_schedule(schedule, code)


def _assess(args: Namespace, code: "rcnb.Code") -> "pd.DataFrame":
    from concurrent.futures import BrokenExecutor

    from rcnb.apps.assessment.assessment import assess_schedule
    from rcnb.apps.commands.workers import cores, process_pool, showing_progress

    statistics, schedule = rcnb.get_statistics(args.statistics), _schedule(args, code)

    def assess(workers: int) -> "pd.DataFrame":
        with process_pool(workers) as pool, showing_progress("columns") as advance:
            options = {"seed": args.seed, "creep": args.creep, "executor": pool}
            return assess_schedule(schedule, code, statistics, args.target, advance, **options)

    enough = _MEMBERS_FOR_A_WORKER if "length" in schedule else _SHORT_ROWS_FOR_A_WORKER
    try:
        return assess(min(args.jobs or cores(), len(schedule) // enough))
    except (BrokenExecutor, NotImplementedError, PermissionError):
        warnings.warn("worker processes failed; starting again in this one", stacklevel=1)
        return assess(1)


def _save(
    results: "pd.DataFrame", code: "rcnb.Code", args: Namespace, settings: str, told: list[str]
) -> None:
    from rcnb.apps.assessment.building_text import headline, scope
    from rcnb.apps.files.writing import save, write_table

    if _is_page(args):
        import matplotlib

        matplotlib.use("agg")
        from rcnb.apps.assessment.building_page import building_page

        page = building_page(results, code, args.file.name, _inputs(args), told, args.worst)
        save(args.out, page.encode())
    elif args.out:
        plain = {} if "scope" in results else {"scope": "short column bent about one axis"}
        write_table(results.assign(**plain), args.out)
    caption = f"{headline(results)}\n{settings} {scope(results)}"
    if args.plot:
        from rcnb.apps.assessment.worst_columns import worst_columns

        title = f"The columns that most need a look\n{caption}"
        save_plot(lambda: worst_columns(results, code, args.worst, by_need=True), title, args.plot)
    if args.map:
        from rcnb.apps.assessment.building_map import building_map

        save_plot(lambda: building_map(results), caption, args.map)


def _inputs(args: Namespace) -> dict[str, str]:
    """What a colleague needs to repeat the run."""
    inputs = {"File": args.file.name, "Sheet": args.sheet or ""}
    titles = {"dead": "Dead load", "live": "Live load", "wind": "Wind", "quake": "Earthquake"}
    inputs |= {title: ", ".join(getattr(args, load) or []) for load, title in titles.items()}
    inputs |= {"Units, where none are stated": args.units or "", "Steel": args.steel or ""}
    if args.dead:
        listed = f"{args.sections.name}, then " if args.sections else ""
        inputs["Sections"] = f"{listed}the export's own tables"
        inputs["Effective length"] = f"{args.length_factor:g} × the clear length"
    return inputs | {"Creep coefficient": f"{args.creep:g}", "Seed": str(args.seed)}
