"""A user's text: reading it from a file in any encoding, and quoting it in a message."""

import codecs
import inspect
import json
import re
import shlex
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

MOST_BYTES = 20_000_000
_MARKS = {  # UTF-32 first, since its mark begins with UTF-16's
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_guess = ContextVar("guess", default="")  # what was assumed of the file that is being read
_ARABIC = "[\u0621-\u06d2]"


def read_bytes(path: Path, most: int | None = None) -> bytes:
    """The file's content; no more than the limit is ever read."""
    most = most or MOST_BYTES
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > most  # a pipe states no size
            content = b"" if too_large else file.read(most + 1)
    except OSError as error:
        raise ValueError(f"cannot be read: {error.strerror}") from None
    if too_large or len(content) > most:
        raise ValueError(f"too large: the limit is {most / 1e6:g} MB; split the file")
    return content


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file. A guess between two code pages is added to `notes`."""
    marked = next((name for name, marks in _MARKS.items() if content.startswith(marks)), None)
    known = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(known or "utf-8")
    except LookupError:
        cause = f"encoding must be a name such as windows-1256, not {known!r}"
        raise ValueError(f"{cause}; see {option('encoding')}") from None
    except UnicodeError:
        if known:
            cure = f"name its true encoding with {option('encoding')}, or save it again as UTF-8"
            raise ValueError(f"not valid {known} text; {cure}") from None
        text = _from_code_page(content, notes)
    if text.rstrip("\x00").count("\x00") > len(text) / 100:
        cure = f"save it as CSV, TSV or xlsx, or name its encoding with {option('encoding')}"
        raise ValueError(f"not a text file or a workbook; {cure}")
    return text.lstrip("\ufeff")


@contextmanager
def suspecting_the_encoding() -> Iterator[None]:
    """If an encoding is guessed within, any refusal says so: a wrong guess can garble any word."""
    before = _guess.set("")
    try:
        yield
    except ValueError as error:
        said = not _guess.get() or option("encoding") in str(error)
        raise error if said else ValueError(f"{error}\n{_guess.get()}") from None
    finally:
        _guess.reset(before)


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if max(even, odd) <= len(content) / 40:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _from_code_page(content: bytes, notes: list[str]) -> str:
    """Persian letters follow one another; accented ones stand among plain Latin letters."""
    western, persian = content.decode("cp1252", errors="replace"), content.decode("cp1256")
    among_latin = len(re.findall(f"[A-Za-z]{_ARABIC}|{_ARABIC}[A-Za-z]", persian))
    in_a_row = len(re.findall(f"{_ARABIC}(?={_ARABIC})", persian))
    is_persian = in_a_row > among_latin or "\ufffd" in western
    text, name = (persian, "Windows-1256") if is_persian else (western, "Windows-1252")
    # The example is a cell that the two would read differently, if there is one.
    beyond_ascii = (at for at, byte in enumerate(content) if byte > 127)
    first = next((at for at, one in enumerate(western) if one != persian[at]), next(beyond_ascii))
    start = max(text.rfind(sign, 0, first) for sign in ",;\t\r\n") + 1
    example = re.split(r"[,;\t\r\n]", text[start : first + 40])[0]
    _guess.set(
        f"the file does not say its encoding and was read as {name}, which gives "
        f"{quoted(example)}; if that is wrong, name the encoding with {option('encoding')}"
    )
    notes += [_guess.get()] * (western != persian)
    return text


def warn(text: str) -> None:
    """Warn, and blame the user's own line: Python shows a warning once for each line blamed."""
    modules = [one.frame.f_globals.get("__name__", "") for one in inspect.stack(0)]
    outside = (at for at, module in enumerate(modules, 1) if not module.startswith("rcnb."))
    warnings.warn(text, stacklevel=next(outside, 1))


def quoted(text: str) -> str:
    """A cell as a message shows it."""
    return repr(text[:57] + "..." if len(text) > 60 else str(text))


def option(name: str, *values: str) -> str:
    """A cure as it is typed, on the command line and in Python."""
    flag = "--" + name.replace("_", "-")
    if not values:
        return f"{flag} (in Python, {name}=)"
    typed = " ".join(flag + ("=" if one[:1] == "-" else " ") + _in_quotes(one) for one in values)
    argument = json.dumps(values if len(values) > 1 else values[0], ensure_ascii=False)
    return f"{typed} (in Python, {name}={argument})"


def for_shell(word: object) -> str:
    """A path or a name as one word of a suggested command, in quotes only if it needs them."""
    return str(word) if re.fullmatch(r"[\w./:+-]+", str(word)) else _in_quotes(str(word))


def _in_quotes(text: str) -> str:
    """In double quotes, which every shell knows; cmd.exe would keep single ones."""
    if sys.platform == "win32":
        # A Windows program reads "" as one quote, and halves the backslashes before a quote.
        return '"' + re.sub(r'\\+(?="|$)', r"\g<0>\g<0>", text).replace('"', '""') + '"'
    expands = re.search(r'["$`]|\\(\\|$)|!(?!=)', text)  # even within double quotes
    return shlex.quote(text) if expands else f'"{text}"'
