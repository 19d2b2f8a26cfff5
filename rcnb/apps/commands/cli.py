"""The `rcnb` command and its console. Each subcommand is a module of `rcnb.apps.commands`.

Whatever takes time is imported inside `main`, where Ctrl-C is caught.
"""

import argparse
import codecs
import io
import os
import signal
import sys
import threading
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from rcnb.apps.runner import skip_slow_checker

# A shell's statuses for a process ended by SIGINT and by SIGPIPE.
_INTERRUPTED, _PIPE_CLOSED = 130, 141
_PLAIN_SIGNS = {"·": ".", "×": "x", "²": "2", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "±": "+/-"}
_shown: set[str] = set()


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. A user's mistake ends in one message."""
    with _watching_interrupts() as interrupted:
        try:
            status = _dispatch(argv)
            if not interrupted.is_set():
                return status
        except BaseException as error:
            # A library that is cut short as it loads may raise ImportError, or anything else.
            if not (interrupted.is_set() or isinstance(error, KeyboardInterrupt)):
                return _explain(error)
        print("rcnb: interrupted", file=sys.stderr)
        return _INTERRUPTED


def _dispatch(argv: Sequence[str] | None) -> int:
    from rcnb.apps.commands.notebook_options import shield_negatives

    if argv is None:  # the process is rcnb's own, and not a caller's
        argv = sys.argv[1:]
        skip_slow_checker()

    choose_encoding()
    try:
        args = build().parse_args(list(shield_negatives(argv)))
        with warnings.catch_warnings():
            _shown.clear()
            warnings.showwarning = show_warning
            return args.run(args)
    finally:
        sys.stdout.flush()


def build() -> argparse.ArgumentParser:
    """The command line's grammar, gathered from the subcommands."""
    from rcnb.apps.commands import assess, copy, explore, figure, fit, listing, run

    question = "How safe is a reinforced-concrete column that just meets its design code?"
    parser = argparse.ArgumentParser(prog="rcnb", description=question)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (listing, run, figure, explore, copy, fit, assess):
        command.add_parser(subparsers)
    return parser


class _Version(argparse.Action):
    """argparse's own would have every command look the version up, which is slow."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"rcnb {version('rcnb')}")
        parser.exit()


def _explain(error: BaseException) -> int:
    if isinstance(error, BrokenPipeError):
        # Python flushes again as it exits, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    if not isinstance(error, ValueError | OSError):
        raise error
    message = str(error)
    if isinstance(error, OSError) and error.filename:
        message = f"{error.filename2 or error.filename}: {error.strerror}"
    print(f"rcnb: error: {message}", file=sys.stderr)
    return 1


@contextmanager
def _watching_interrupts() -> Iterator[threading.Event]:
    """Notes a Ctrl-C, and repeats one that lands in a finaliser, where Python would go on."""
    interrupted, usual_hook = threading.Event(), sys.unraisablehook

    def on_signal(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    def on_unraisable(details: "sys.UnraisableHookArgs") -> None:
        if details.exc_type is not KeyboardInterrupt:
            return usual_hook(details)
        again = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
        again.daemon = True
        again.start()

    with ExitStack() as restore:
        sys.unraisablehook = on_unraisable
        restore.callback(setattr, sys, "unraisablehook", usual_hook)
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            with suppress(ValueError):  # raised outside the main thread
                usual = signal.signal(signal.SIGINT, on_signal)
                restore.callback(signal.signal, signal.SIGINT, usual)
        yield interrupted


def choose_encoding() -> None:
    """Files and pipes get UTF-8: no Windows code page holds all of Persian, or β beside it."""
    codecs.register_error("rcnb-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="rcnb-spell")


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """On one line, and each text once."""
    if str(message) not in _shown:
        print("rcnb: warning:", *str(message).split(), file=sys.stderr)
    _shown.add(str(message))


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Stand in for a character that the console cannot encode: `beta` for β."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower(), error.start + 1
    return _PLAIN_SIGNS.get(character, ascii(character)[1:-1]), error.start + 1
