"""One screenful of the explorer: a picture and numbers with their caveats, or a refusal."""

import re
import warnings
from dataclasses import KW_ONLY, dataclass, replace

import pandas as pd

from rcnb.apps.explorer.picture import Canvas
from rcnb.apps.explorer.results import Curves, marked_rows, reliability_curves, shares_at_mark
from rcnb.apps.explorer.settings import NO_CODE, MemberSettings, Settings
from rcnb.report.words import label, listing, reworded

_PYTHON_ADVICE = re.compile(r"^code |; use [^;]*\w=[^;]*$|, so [^;]* must be 0(?=;)")


@dataclass(frozen=True)
class View:
    """A PNG, the rows and `shares_at_mark` at the mark, and notes. A refusal has only its note."""

    notes: tuple[str, ...]
    picture: bytes = b""
    marked: pd.DataFrame | None = None
    _: KW_ONLY
    shares: pd.DataFrame | None = None
    curves: Curves | None = None


def drawable(settings: Settings) -> Curves:
    """The curves of these settings, or as much of them as the codes have rules for.

    A code that refuses the case is left out. If every code refuses a length, the column is taken
    as short. Either draws a warning, and a case that still cannot be computed is a ValueError.

    Parameters
    ----------
    settings : Settings

    Returns
    -------
    Curves
        With the `settings` that were really used, and their `results`.

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.apps import explorer
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore"):
    ...     curves = explorer.drawable(explorer.MemberSettings(length=5000, method="form"))
    >>> curves.settings.codes()
    ['aci318-05']
    """
    codes, reasons = settings.codes(), []
    for member in dict.fromkeys([settings, _short(settings)]):
        alone = [replace(member, code=code, other_code=NO_CODE) for code in codes]
        for tried in [member, *alone] if len(codes) > 1 else [member]:
            try:
                curves = Curves.of(tried, reliability_curves(tried))
            except ValueError as error:
                reasons.append(_plain(error))
                continue
            if reasons:
                only = f"only {label(tried.code)}" if tried.codes() != codes else listing(codes)
                short = "" if member is settings else " for a short column, ignoring the length"
                because = "; ".join(dict.fromkeys(reasons))
                warnings.warn(f"the picture shows {only}{short}, since {because}", stacklevel=2)
            return curves
    raise ValueError(reasons[-1])


def view(settings: Settings, *, pinned: View | None = None, canvas: Canvas | None = None) -> View:
    """Everything that the explorer shows. An impossible setting gives a note, not an error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            curves = drawable(settings)
            shares = shares_at_mark(curves.settings)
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
    marked = marked_rows(curves.settings, curves.results)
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


def _short(column: Settings) -> Settings:
    return replace(column, length=0, length_b=0) if isinstance(column, MemberSettings) else column


def _plain(message: object) -> str:
    return reworded(_PYTHON_ADVICE.sub("", str(message))).rstrip(".")
