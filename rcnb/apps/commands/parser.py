"""The command line's grammar, gathered from the subcommands."""

import argparse
from typing import Any

from rcnb.apps.commands import assess, copy, explore, figure, fit, listing, run

_COMMANDS = (listing, run, figure, explore, copy, fit, assess)


def build() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rcnb",
        description="How safe is a reinforced-concrete column that just meets its design code?",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.add_parser(subparsers)
    return parser


class _Version(argparse.Action):
    """argparse's own would have every command look the version up, which is slow."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"rcnb {version('rcnb')}")
        parser.exit()
