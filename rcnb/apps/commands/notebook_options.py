"""The options that `rcnb run` and `rcnb figure` share: parameters, and the form for print."""

import argparse
import re
import warnings
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rcnb.apps.commands.file_options import user_path
from rcnb.apps.runner.job import Paper


def add_parameter_options(parser: argparse.ArgumentParser) -> None:
    # argparse would take values such as -1e-4 and -0.5,0.5 for options.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_argument
    add(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("KEY", "VALUE"),
        help="set a parameter in each chosen notebook that has it; see `rcnb list`",
    )
    add(
        "-f",
        "--parameters-file",
        type=user_path,
        action="append",
        default=[],
        metavar="FILE",
        help="read parameters from YAML, as papermill does; -p wins",
    )
    add(
        "--timeout",
        type=int,
        default=600,
        metavar="SECONDS",
        help="longest time that one cell may take (default: %(default)s)",
    )


def add_paper_options(group: Any) -> None:
    add = group.add_argument
    add("--width", type=float, metavar="MM", help=f"of a figure (default: {Paper.width:g})")
    add("--language", choices=["en", "fa"], help="of the labels; fa is Persian (default: en)")
    add("--style", type=user_path, metavar="FILE", help="a matplotlib style file")


def parameters(args: argparse.Namespace) -> dict[str, Any]:
    """The values of -f and -p. A later one wins."""
    given: dict[str, Any] = {}
    for path in args.parameters_file:
        given |= _read_yaml(path)
    _warn_of_repeats(key for key, _ in args.parameter)
    return given | dict(args.parameter)


def paper(args: argparse.Namespace) -> Paper:
    """The form for print that the options ask for, checked."""
    width = Paper.width if args.width is None else args.width
    style = args.style and str(args.style.resolve())
    return checked(Paper(width, args.language or Paper.language, style))


def checked(paper: Paper) -> Paper:
    """Refuse now what every kernel would refuse later."""
    if paper != Paper():  # the check loads matplotlib, which takes seconds
        from rcnb.report.printing import paper as layout

        layout.Paper(**vars(paper))
    return paper


def _read_yaml(path: Path) -> dict[str, Any]:
    import yaml
    from papermill.iorw import NoDatesSafeLoader

    content = path.read_bytes()
    try:
        values = yaml.load(content, NoDatesSafeLoader)
        tree = yaml.compose(content, NoDatesSafeLoader)
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        where = f", at line {mark.line + 1}" if mark else ""
        raise ValueError(f"{path} is not YAML{where}: {problem or 'save it as UTF-8'}") from None
    if values is None:
        return {}
    if not isinstance(values, dict):
        raise ValueError(f"{path} must hold lines such as `live_to_dead: 1.0`")
    if {"notebooks"} <= values.keys() and path.name == "run.yaml":
        raise ValueError(f"{path} is the record of a run; use `rcnb run --repeat {path.parent}`")
    _warn_of_repeats(key.value for key, _ in tree.value)
    return {str(key): value for key, value in values.items()}


def _warn_of_repeats(keys: Iterable[str]) -> None:
    for key, count in Counter(keys).items():
        if count > 1:
            warnings.warn(
                f"{key} is given {count} times, and only the last value counts. "
                f"To run each, use `rcnb run --sweep {key} VALUE VALUE`",
                stacklevel=1,
            )
