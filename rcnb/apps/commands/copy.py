"""`rcnb copy`: the notebooks, in a folder of the user's, for editing."""

import argparse
import os
from pathlib import Path

from rcnb.apps.commands import Subparsers
from rcnb.apps.runner import catalogue
from rcnb.atomic import all_or_none, write_file


def add_parser(subparsers: Subparsers) -> None:
    summary = "copy the notebooks to a folder for editing; overwrites nothing"
    parser = subparsers.add_parser("copy", help=summary, description=summary)
    parser.add_argument("folder", type=Path, metavar="DIR", help="created if it does not exist")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    folder = args.folder.expanduser()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"DIR must be a folder, but {folder} is a file")
    sources = catalogue.shipped()
    kept = [folder / one.name for one in sources if os.path.lexists(folder / one.name)]
    with all_or_none():
        for source in sources:
            if (target := folder / source.name) in kept:
                print(f"Kept your {target}")
            else:
                write_file(target, source.read_bytes())
    print(f"Copied {len(sources) - len(kept)} of {len(sources)} notebooks to {folder}")
    return 0
