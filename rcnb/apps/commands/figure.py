"""`rcnb figure`: one figure, ready for a paper, with its caption and its numbers."""

import argparse
import os
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from rcnb.apps.commands import notebook_options
from rcnb.apps.commands.file_options import PLOT_SUFFIXES, user_path
from rcnb.apps.runner import catalogue, figure_names
from rcnb.apps.runner.figure_names import Figure, short_name
from rcnb.apps.runner.job import Job
from rcnb.atomic import staging_folder, write_file


def add_parser(subparsers: Any) -> None:
    summary = "draw one figure for a paper, with its caption and numbers; or list them all"
    parser = subparsers.add_parser("figure", help=summary, description=summary)
    add = parser.add_argument
    add("figure", nargs="?", metavar="FIGURE", help="a thesis number (5-17, 5-17-1), or a name")
    add("--out", type=user_path, metavar="FILE", help=".png, .pdf or .svg (default: NAME.png)")
    add("--notebook", metavar="NAME", help="the notebook that draws it, such as your own copy")
    notebook_options.add_parameter_options(parser)
    notebook_options.add_paper_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    notebooks = catalogue.select([args.notebook] if args.notebook else [])
    if args.figure is None:
        if args.out or args.parameter or args.parameters_file:
            raise ValueError("name the figure to draw, as in `rcnb figure 5-17 --out FILE`")
        _list(figure_names.drawn_by(notebooks))
        return 0
    if args.notebook:
        name, notebook = figure_names.file_name(args.figure), notebooks[0]
    else:
        name, notebook = figure_names.find(args.figure, figure_names.drawn_by(notebooks))
    out = args.out or Path(f"{name}.png")
    suffix = out.suffix.lower()
    given = notebook_options.parameters(args)
    values = catalogue.assign([notebook], given, [suffix[1:]] if suffix in (".pdf", ".svg") else [])
    targets = {suffix: out, ".txt": out.with_suffix(".txt"), ".csv": out.with_suffix(".csv")}
    _check_targets(targets, [*args.parameters_file, *notebook.settings(given).values()])
    paper = replace(notebook_options.paper(args), only=name)

    from rcnb import checks
    from rcnb.apps.runner.batch import Batch
    from rcnb.atomic import deferred_interrupts

    timeout = checks.whole("--timeout", args.timeout, 1)
    with staging_folder() as folder:
        if Batch(folder, 1, timeout).run([Job(notebook, values[notebook.name], folder, paper)]):
            return 1
        sources = {kind: folder / "figures" / f"{name}{kind}" for kind in targets}
        if not sources[suffix].exists():
            with_these = " with these parameters" if given else ""
            raise ValueError(f"{notebook.name} draws no figure {short_name(name)}{with_these}")
        with deferred_interrupts():
            for kind, target in targets.items():
                if sources[kind].exists():
                    write_file(target, sources[kind].read_bytes())
                    print(f"Saved {target}")
                elif target.exists():
                    print(f"Left {target} as it was; it does not belong to this figure")
    return 0


def _check_targets(targets: dict[str, Path], inputs: list[Any]) -> None:
    suffix, out = next(iter(targets.items()))
    if suffix not in PLOT_SUFFIXES:
        raise ValueError(f"--out must end in {', '.join(PLOT_SUFFIXES)}, and {out} does not")
    files = [one for one in inputs if isinstance(one, str | Path) and os.path.isfile(one)]
    for target in targets.values():
        if target.is_dir():
            raise ValueError(f"--out needs {target} to be a file, but it is a folder")
        if target.exists() and any(map(target.samefile, files)):
            raise ValueError(f"--out would overwrite {target}, which is an input; rename one")


def _list(figures: list[Figure]) -> None:
    for notebook, drawn in groupby(figures, lambda figure: figure.notebook):
        print(f"{notebook.name}: {notebook.title}")
        for figure in drawn:
            panels = [short_name(name) for name in figure.panels]
            alone = f" (panels {panels[0]} to {panels[-1]})" if panels else ""
            print(f"    {short_name(figure.name):<28}  {figure.title}{alone}")
        print()
