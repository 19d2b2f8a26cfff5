"""Text that arrives whole on any console, and in any pipe or log."""

import codecs
import io
import sys
import unicodedata
from typing import Any

_PLAIN_SIGNS = {"·": ".", "×": "x", "²": "2", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "±": "+/-"}


def choose_encoding() -> None:
    """Files and pipes get UTF-8: no Windows code page holds all of Persian, or β beside it."""
    codecs.register_error("rcnb-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="rcnb-spell")


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print("rcnb: warning:", *str(message).split(), file=sys.stderr)


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Stand in for a character that the console cannot encode: `beta` for β."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower(), error.start + 1
    return _PLAIN_SIGNS.get(character, ascii(character)[1:-1]), error.start + 1
