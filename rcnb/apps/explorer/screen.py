"""One screenful of the explorer: a picture and numbers with their caveats, or a refusal."""

import re
import warnings
from dataclasses import KW_ONLY, dataclass

import pandas as pd

from rcnb.apps.explorer.canvas import Canvas
from rcnb.apps.explorer.results import Curves, marked_rows, reliability_curves, shares_at_mark
from rcnb.apps.explorer.settings import Settings
from rcnb.report.words import label, listing, reworded

_PYTHON_ADVICE = re.compile(r"; use [^;]*\w=[^;]*$")


@dataclass(frozen=True)
class View:
    """A PNG, the rows and `shares_at_mark` at the mark, and notes. A refusal has only its note."""

    notes: tuple[str, ...]
    picture: bytes = b""
    marked: pd.DataFrame | None = None
    _: KW_ONLY
    shares: pd.DataFrame | None = None
    curves: Curves | None = None


def view(settings: Settings, *, pinned: View | None = None, canvas: Canvas | None = None) -> View:
    """Everything that the explorer shows. An impossible setting gives a note, not an error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            curves = Curves.of(settings, reliability_curves(settings))
            shares = shares_at_mark(settings)
        except (ValueError, OSError) as error:
            return View((f"Nothing to draw: {_plain(error)}.",))
        picture = (canvas or Canvas()).png(curves, pinned.curves if pinned else None)
    lost = curves.results[curves.results.status != "ok"]
    notes = [
        f"No index for {label(code)} at e/h = {listing(rows.e_over_h.round(2))}: {status}."
        for (code, status), rows in lost.groupby(["code", "status"], sort=False)
    ]
    warned = [_plain(warning.message) for warning in caught]
    notes += [f"Note: {text}." for text in warned if not (notes and "no reliable index" in text)]
    marked = marked_rows(settings, curves.results)
    return View(tuple(dict.fromkeys(notes)), picture, marked, shares=shares, curves=curves)


def all_notes(shown: View, pinned: View | None) -> list[str]:
    """The notes on what is shown, and those that only the pinned curves have."""
    old = pinned.notes if pinned and shown.picture else ()
    return [*shown.notes, *(f"Pinned curves. {note}" for note in old if note not in shown.notes)]


def pin_caption(shown: View, pinned: View | None) -> str:
    """What was different when the curves were pinned, the codes apart; empty if nothing was."""
    if not (pinned and pinned.curves and shown.curves):
        return ""
    differences = pinned.curves.settings.differences(shown.curves.settings)
    return f"Pinned with {', '.join(differences)}." if differences else ""


def _plain(message: object) -> str:
    return reworded(_PYTHON_ADVICE.sub("", str(message))).rstrip(".")
