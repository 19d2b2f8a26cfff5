"""What the commands that read a user's file have in common."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def user_path(text: str) -> Path:
    return Path(text).expanduser()


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=user_path, metavar="FILE", help="CSV, TSV, xlsx, xls or ods")
    parser.add_argument("--seed", type=int, default=0, help="for the simulation (default: 0)")
    group = parser.add_argument_group("only for a file that is ambiguous")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--encoding", metavar="NAME", help="such as windows-1256")
    group.add_argument("--decimal", choices=[".", ","], metavar="SIGN", help=". or ,")


def file_options(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in ("seed", "sheet", "encoding", "decimal")}


def save_plot(draw: Callable[[], "Figure"], title: str, path: Path) -> None:
    """Draw a figure in the project's style, with no window, and save it."""
    import matplotlib.pyplot as plt

    from rcnb.apps.files.writing import save
    from rcnb.report.pictures import add_title, figure_bytes
    from rcnb.report.style import styled

    plt.switch_backend("agg")
    with styled():
        add_title(figure := draw(), title.splitlines())
        save(path, figure_bytes(figure, path.suffix[1:].lower(), dpi=150))
    plt.close(figure)
