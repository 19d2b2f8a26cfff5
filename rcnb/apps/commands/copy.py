"""`rcnb copy`: the notebooks, in a folder of the user's, for editing."""

import argparse
import os
from pathlib import Path
from typing import Any

from rcnb.apps.runner import catalogue
from rcnb.atomic import write_file


def add_parser(subparsers: Any) -> None:
    summary = "copy the notebooks to a folder for editing; overwrites nothing"
    parser = subparsers.add_parser("copy", help=summary, description=summary)
    parser.add_argument("folder", type=Path, metavar="DIR", help="created if it does not exist")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    folder = args.folder.expanduser()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"DIR must be a folder, but {folder} is a file")
    sources = catalogue.shipped()
    copied = 0
    for source in sources:
        target = folder / source.name
        if os.path.lexists(target):
            print(f"Kept your {target}")
        else:
            write_file(target, source.read_bytes())
            copied += 1
    print(f"Copied {copied} of {len(sources)} notebooks to {folder}")
    return 0
