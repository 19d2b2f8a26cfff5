"""The explorer's text, tables and links as HTML. Every text in them is escaped."""

import base64
from collections.abc import Iterable
from html import escape

import pandas as pd

from rcnb.apps.explorer.results import variable_name
from rcnb.apps.explorer.screen import View, pin_caption
from rcnb.report.style import line_styles
from rcnb.report.words import label

_FILES = {"png": "figure (PNG)", "pdf": "figure (PDF)", "csv": "numbers (CSV)", "py": "script"}
_FIRST = ("code", "e/h", "β", "pf in 50 years")
_SHORTER = {
    "pf in 50 years": "pf, 50 yr",
    "design P (kN)": "Pd (kN)",
    "design M (kN·m)": "Md (kN·m)",
    "governing combination": "combination",
}


def notes(texts: Iterable[str]) -> str:
    return "<br>".join(map(escape, texts))


def marked_table(shown: View, pinned: View | None) -> str:
    """The rows at the mark, and under them those of the pinned curves at their own mark."""
    if shown.marked is None:
        return ""
    rows = shown.marked
    if pinned and pinned.marked is not None:
        old = pinned.marked.assign(code=[f"pinned: {code}" for code in pinned.marked.code])
        wider = max(rows, old, key=lambda table: table.shape[1])
        rows = pd.concat([wider[:0], rows, old]).fillna("")
    rows = rows[list(dict.fromkeys([*_FIRST, *rows.columns]))]  # a narrow window cuts off the last
    head = "".join(f"<th>{escape(_SHORTER.get(title, title))}</th>" for title in rows.columns)
    body = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows.to_numpy())
    table = "".join(f"<tr>{cells}</tr>" for cells in [head, *body])
    return f"<table>{table}</table><span>{escape(pin_caption(shown, pinned))}</span>"


def share_bars(shown: View) -> str:
    """A bar for each variable and code, with the first code's largest share on top."""
    if shown.shares is None or shown.curves is None:
        return ""
    title = f"<b>What matters at e/h = {shown.curves.settings.e_over_h:g}</b>"
    if shown.shares.empty:
        return f"{title}<br>FORM found no design point here."
    colours = line_styles(shown.curves.results.code)
    rows = []
    for name, shares in shown.shares.sort_values(shown.shares.columns[0])[::-1].iterrows():
        bars = "".join(
            f'<div title="{escape(label(code))}"><i style="width: {70 * share:.1f}%; '
            f'background-color: {colours[code]["color"]}"></i> {share:.0%}</div>'
            for code, share in shares.items()
        )
        rows.append(f"<tr><td>{escape(variable_name(str(name)))}</td><td>{bars}</td></tr>")
    return f"{title}<br>share of variance (FORM)<table>{''.join(rows)}</table>"


def downloads(files: dict[str, bytes]) -> str:
    """Links that carry their own files, so that they need no server, over the Python lines."""
    if not files:
        return ""
    links = []
    for name, content in files.items():
        address = f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
        words = _FILES[name.rpartition(".")[2]]
        links.append(f'<a download="{name}" href="{address}">{words}</a>')
    return f"<b>Download</b> {' '.join(links)}<pre>{escape(files['explorer.py'].decode())}</pre>"
