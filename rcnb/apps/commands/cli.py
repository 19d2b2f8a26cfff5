"""The `rcnb` command. Each subcommand is a module of `rcnb.apps.commands`.

Whatever takes time is imported inside `main`, where Ctrl-C is caught.
"""

import os
import signal
import sys
from collections.abc import Sequence

# A shell's statuses for a process ended by SIGINT and by SIGPIPE.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. A user's mistake ends in one message."""
    with _Interrupts() as interrupts:
        try:
            status = _dispatch(argv)
        except BaseException as error:
            # A library that is cut short as it loads may raise ImportError, or anything else.
            if not (interrupts.seen or isinstance(error, KeyboardInterrupt)):
                return _explain(error)
        else:
            if not interrupts.lost:
                return status
        print("rcnb: interrupted", file=sys.stderr)
        return _INTERRUPTED


def _dispatch(argv: Sequence[str] | None) -> int:
    import warnings

    from rcnb.apps.commands import console, parser

    console.choose_encoding()
    try:
        args = parser.build().parse_args(argv)
        with warnings.catch_warnings():
            warnings.showwarning = console.show_warning
            return args.run(args)
    finally:
        sys.stdout.flush()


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


class _Interrupts:
    """Notes a Ctrl-C, also one that lands in a finaliser, where Python prints it and goes on."""

    seen = lost = False

    def __enter__(self) -> "_Interrupts":
        self._hook, sys.unraisablehook = sys.unraisablehook, self._on_unraisable
        self._watching = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        try:
            if self._watching:
                signal.signal(signal.SIGINT, self._on_signal)
        except ValueError:  # not the main thread
            self._watching = False
        return self

    def __exit__(self, *_: object) -> None:
        sys.unraisablehook = self._hook
        if self._watching:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _on_signal(self, *_: object) -> None:
        self.seen = True
        raise KeyboardInterrupt

    def _on_unraisable(self, details: "sys.UnraisableHookArgs") -> None:
        if details.exc_type is KeyboardInterrupt:
            from threading import Timer

            self.lost = True
            again = Timer(0.05, signal.raise_signal, [signal.SIGINT])
            again.daemon = True
            again.start()
        else:
            self._hook(details)
