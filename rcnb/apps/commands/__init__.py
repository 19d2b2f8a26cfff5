"""The subcommands of `rcnb`. Each has `add_parser` and `run`, and loads heavy things late."""

from argparse import ArgumentParser
from typing import Protocol


class Subparsers(Protocol):
    """What `ArgumentParser.add_subparsers` returns, for which argparse has no public name."""

    def add_parser(
        self, name: str, *, help: str, description: str, epilog: str = ...
    ) -> ArgumentParser: ...
