"""`rcnb figure`: one figure, found by its number or name, for a paper with caption and numbers."""

import argparse
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from rcnb import resources
from rcnb.apps.commands import Subparsers, notebook_options
from rcnb.apps.commands.file_options import PLOT_SUFFIXES, user_path
from rcnb.apps.runner import catalogue
from rcnb.apps.runner.catalogue import Job, Label, Notebook, pictures, read_cells
from rcnb.atomic import all_or_none, staging_folder, write_file
from rcnb.parameters import nearest

_NUMBER = re.compile(r"^(After )?Figure [\d-]+\. ")


@dataclass(frozen=True)
class Figure:
    name: str
    title: str
    notebook: Notebook
    panels: list[str]  # the names of those that can be drawn alone


def add_parser(subparsers: Subparsers) -> None:
    summary = "draw one figure for a paper, with its caption and numbers; or list them all"
    parser = subparsers.add_parser("figure", help=summary, description=summary)
    add = parser.add_argument
    add("figure", nargs="?", metavar="FIGURE", help="a thesis number (5-17, 5-17-1), or a name")
    add("--out", type=user_path, metavar="FILE", help=".png, .pdf or .svg (default: NAME.png)")
    add("--notebook", metavar="NAME", help="the notebook that draws it, such as your own copy")
    notebook_options.add_parameter_options(parser)
    notebook_options.add_paper_options(add)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    notebooks = catalogue.select([args.notebook] if args.notebook else [])
    if args.figure is None:
        if args.out or args.parameter or args.parameters_file:
            raise ValueError("name the figure to draw, as in `rcnb figure 5-17 --out FILE`")
        _list(drawn_by(notebooks))
        return 0
    if args.notebook:
        name, notebook = file_name(args.figure), notebooks[0]
    else:
        name, notebook = find(args.figure, drawn_by(notebooks))
    out = args.out or Path(f"{name}.png")
    suffix = out.suffix.lower()
    given = notebook_options.parameters(args)
    values = catalogue.assign([notebook], given, [suffix[1:]] if suffix in (".pdf", ".svg") else [])
    targets = {suffix: out, ".txt": out.with_suffix(".txt"), ".csv": out.with_suffix(".csv")}
    _check_targets(targets, [*args.parameters_file, *notebook.settings(given).values()])
    paper = replace(notebook_options.paper(args), only=name)

    from rcnb.apps.runner.batch import Batch

    with staging_folder() as folder:
        job = Job(notebook, values[notebook.name], folder, paper)
        if Batch(folder, 1, args.timeout).run([job]):
            return 1
        sources = {kind: folder / "figures" / f"{name}{kind}" for kind in targets}
        if not sources[suffix].exists():
            with_these = " with these parameters" if given else ""
            raise ValueError(f"{notebook.name} draws no figure {short_name(name)}{with_these}")
        made = [kind for kind in targets if sources[kind].exists()]
        with all_or_none():
            for kind in made:
                write_file(targets[kind], sources[kind].read_bytes())
    for kind, target in targets.items():
        if kind in made:
            print(f"Saved {target}")
        elif target.exists():
            print(f"Left {target} as it was; it does not belong to this figure")
    return 0


def _check_targets(targets: dict[str, Path], inputs: list[object]) -> None:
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


def drawn_by(notebooks: Sequence[Notebook]) -> list[Figure]:
    """The figures that the notebooks' saved outputs show."""
    return [
        Figure(label["name"], _NUMBER.sub("", label["title"]), notebook, label.get("panels", []))
        for notebook in notebooks
        for label in _labels(notebook)
    ]


def file_name(typed: str) -> str:
    """`5-17`, `5.17` and `Figure 5-17` are `fig_5_17`; a name is itself."""
    number = re.fullmatch(r"(?:fig(?:ure|\.)?[ _-]?)?(\d+(?:[-–_.]\d+)+)", typed.strip(), re.I)
    if not number:
        return typed.removesuffix(".png")
    return "_".join(["fig", *(str(int(part)) for part in re.findall(r"\d+", number[1]))])


def short_name(name: str) -> str:
    """The thesis's number for a file name that has one."""
    return name[4:].replace("_", "-") if re.fullmatch(r"fig(_\d+)+", name) else name


def find(typed: str, figures: Sequence[Figure]) -> tuple[str, Notebook]:
    """The file name of the figure or panel meant, and its notebook."""
    homes = {name: one.notebook for one in figures for name in (one.name, *one.panels)}
    wanted = file_name(typed)
    for name in (wanted, re.sub("[- ]", "_", wanted.lower())):
        if name in homes:
            return name, homes[name]
    guess = nearest(short_name(wanted).lower(), [short_name(name) for name in homes])
    advice = f"Did you mean {guess}? " if guess else ""
    raise ValueError(f"there is no figure {typed!r}. {advice}`rcnb figure` lists them.")


def _labels(notebook: Notebook) -> list[Label]:
    shown = [label for label, _ in pictures(read_cells(notebook.path))]
    if not shown and notebook.is_shipped:  # perhaps cleared while it is being edited
        from rcnb.apps.runner import results

        entry = results.read(resources.ROOT).get(notebook.name)
        return entry.figures if entry else []
    return shown
