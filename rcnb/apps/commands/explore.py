"""`rcnb explore`: the explorer as a page in the browser, with no code in sight."""

import argparse
from pathlib import Path

from rcnb.apps.commands import Subparsers, notebook_options
from rcnb.apps.runner import catalogue
from rcnb.parameters import OUTPUT_PARAMETERS

# The page's only cell. It works in the user's folder, where a statistics file is looked for.
_CELL = """\
import os
from rcnb.apps.explorer import MemberSettings
from rcnb.apps.explorer.controls import Explorer
from rcnb.report.style import use_style

os.chdir({folder!r})
use_style()
Explorer(MemberSettings(**{values!r}))
"""


def add_parser(subparsers: Subparsers) -> None:
    summary = "open the explorer in your browser; only this computer can reach it"
    parser = subparsers.add_parser("explore", help=summary, description=summary)
    where = "where a control starts, such as -p statistics site.toml; see `rcnb list explorer`"
    notebook_options.add_p_option(parser, where)
    parser.add_argument("--port", type=int, default=0, help="default: any that is free")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    if not 0 <= args.port <= 65535:
        raise ValueError(f"--port must be from 0 to 65535, not {args.port}")
    given = dict(args.parameter)
    if saving := OUTPUT_PARAMETERS.intersection(given):
        raise ValueError(f"the page takes no {min(saving)}; it has a button for downloads")
    (values,) = catalogue.assign(catalogue.select(["explorer"]), given).values()

    from rcnb.apps.runner.live_page import serve

    cell = _CELL.format(folder=str(Path.cwd()), values=values)
    serve("rcnb explorer", cell, args.port, open_browser=not args.no_browser)
    return 0
