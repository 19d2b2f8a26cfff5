"""What a user takes from the explorer: the figure, its numbers, and Python that repeats them."""

import json
from collections.abc import Mapping

import pandas as pd

from rcnb.apps.explorer.picture import figure_of
from rcnb.apps.explorer.results import eccentricities
from rcnb.apps.explorer.screen import View, all_notes, pin_caption
from rcnb.apps.explorer.settings import Settings
from rcnb.apps.files.writing import delimited
from rcnb.report.pictures import add_title, figure_bytes
from rcnb.report.style import styled

_LINE = 100


def python_lines(settings: Settings, pinned: Settings | None = None) -> str:
    """A script whose `results`, `shares` and `pinned` are the explorer's numbers exactly.

    Parameters
    ----------
    settings : Settings
    pinned : Settings, optional
        Those of the pinned curves.

    Returns
    -------
    str

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.apps import explorer
    >>> explorer.python_lines(explorer.MemberSettings(fc=28)).splitlines()[3]
    'column = rcnb.rectangle(b=400, h=400, cover=60, rho=0.02, fc=28, fy=300)'
    """
    lines = ["import rcnb", "from rcnb.apps.explorer import variance_shares", ""]
    if pinned:
        lines += [*_curve_lines("pinned", pinned), ""]
    mark = _literal(settings.e_over_h)
    lines += [
        *_curve_lines("results", settings),
        f"shares = variance_shares(rcnb.column_sensitivity(column, e_over_h={mark}, **case))",
        'print(results[["code", "e_over_h", "p_design", "m_design", "beta", "status"]])',
        "print(shares)",
    ]
    return "\n".join(lines) + "\n"


@styled()
def files(shown: View, pinned: View | None = None) -> dict[str, bytes]:
    """By name: the figure with its caption and notes, every row of its results, and the script."""
    if not (curves := shown.curves):
        return {}
    old = pinned.curves if pinned else None
    caption = [f"A column that just meets its code: {curves.settings}."]
    caption += [pin_caption(shown, pinned), *all_notes(shown, pinned)]
    figure = figure_of(curves, old)
    add_title(figure, caption)
    made = {"explorer.png": figure_bytes(figure, "png", dpi=200)}
    figure.set_layout_engine("none")  # laid out once is enough
    made["explorer.pdf"] = figure_bytes(figure, "pdf")
    rows = [curves.results.assign(pinned=False), old.results.assign(pinned=True) if old else None]
    script = python_lines(curves.settings, old.settings if old else None)
    return made | {"explorer.csv": delimited(pd.concat(rows)), "explorer.py": script.encode()}


def _curve_lines(name: str, settings: Settings) -> list[str]:
    build, sizes = settings.builder()
    arguments = ["column", "e_over_h=e_over_h", *_keywords(settings.sampling()), "**case"]
    return [
        _wrapped(f"column = rcnb.{build.__name__}(", _keywords(sizes), ")"),
        _wrapped("case = dict(", _keywords(settings.case()), ")"),
        _wrapped("e_over_h = [", list(map(_literal, eccentricities(settings))), "]"),
        _wrapped(f"{name} = rcnb.column_reliability(", arguments, ")"),
    ]


def _keywords(values: Mapping[str, object]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in values.items()]


def _literal(value: object) -> str:
    if isinstance(value, str | list):
        return json.dumps(value, ensure_ascii=False)
    return str(value).removesuffix(".0")


def _wrapped(opening: str, items: list[str], closing: str) -> str:
    """A call or a list, broken between its items where it is too long for a line."""
    if len(whole := opening + ", ".join(items) + closing) <= _LINE:
        return whole
    lines = ["   "]
    for item in items:
        if len(lines[-1]) + len(item) + 2 > _LINE:
            lines.append("   ")
        lines[-1] += f" {item},"
    return "\n".join([opening, *lines, closing])
