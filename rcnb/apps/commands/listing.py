"""`rcnb list`: the notebooks and their parameters."""

import argparse

from rcnb.apps.commands import Subparsers
from rcnb.apps.runner import catalogue


def add_parser(subparsers: Subparsers) -> None:
    summary = "show the notebooks and their parameters"
    parser = subparsers.add_parser("list", help=summary, description=summary)
    parser.add_argument("names", nargs="*", metavar="NAME", help=catalogue.NAME_HELP)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    part = ""
    for notebook in catalogue.select(args.names):
        if not args.names and part != (part := catalogue.part(notebook.name)):
            print(part, "=" * len(part), "", sep="\n")
        print(f"{notebook.name}: {notebook.title}")
        for parameter in notebook.parameters.values():
            if parameter.name != "output_dir":  # `rcnb run` has --out for it
                line = f"{parameter.name}: {parameter.kind} = {parameter.default}"
                print(f"    {line:<44}  {parameter.help}".rstrip())
        print()
    return 0
