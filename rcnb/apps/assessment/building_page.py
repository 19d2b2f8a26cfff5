"""An assessment as one HTML page, with no script and nothing to fetch."""

import base64
import io
from collections.abc import Iterable, Mapping
from html import escape
from importlib.metadata import version
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from rcnb.apps.assessment import building_text as words
from rcnb.apps.assessment.assessment import fails_code
from rcnb.apps.assessment.building_map import building_map
from rcnb.apps.assessment.worst_columns import worst_columns
from rcnb.apps.files.schedule import completed
from rcnb.apps.files.schedule_loads import load_names
from rcnb.concrete.codes import Code
from rcnb.report.style import use_style
from rcnb.report.words import label

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; max-width: 72rem; margin: 2rem auto;
       padding: 0 1rem; background: white }
h1 { font-size: 1.5rem; overflow-wrap: anywhere } h2 { font-size: 1.15rem; margin-top: 2rem }
.answer { font-size: 1.1rem; border-left: 4px solid #0072B2; padding-left: 0.8rem }
img { max-width: 100% } .wide { overflow-x: auto } summary { cursor: pointer; margin: 0.5rem 0 }
table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.5rem; border-bottom: 1px solid #ddd; text-align: left;
         unicode-bidi: plaintext }
td:not(:last-child) { white-space: nowrap } td.number { text-align: right }
th { border-color: #222; vertical-align: bottom } tr { break-inside: avoid }
@page { size: landscape }
"""


def building_page(
    results: pd.DataFrame,
    code: Code,
    name: str,
    inputs: Mapping[str, str],
    warned: Iterable[str],
    worst: int = 4,
) -> str:
    """The report of an `assess` result: the answer, the pictures, and all that went into them."""
    use_style()
    ranked = results.sort_values("beta", kind="stable")
    flagged = ranked.below_target | fails_code(ranked) | ~ranked.status.isin(["ok", "no load"])
    given = {
        "Code": label(code),
        "Statistics": results.statistics.iloc[0],
        "Target β": f"{results.target.iloc[0]:g}",
        **inputs,
        "Program": f"rcnb {version('rcnb')}",
    }
    parts = {
        "Columns that need a second look": _table(_verdicts(ranked[flagged])),
        "Warnings": _list(dict.fromkeys(warned)),
        "The building": _picture(building_map(results), "β of each column"),
        "The least reliable columns": _picture(
            worst_columns(results, code, worst), "Their interaction diagrams"
        ),
        "Inputs": _list(f"{title}: {value}" for title, value in given.items() if value),
        "Assumptions": _list(words.assumptions(results, code)),
        "Every column": _folded("Results, lowest β first", _table(_verdicts(ranked)))
        + _folded("Sections and lengths", _table(_sections(completed(results))))
        + _folded("Unfactored loads, in kN and kN·m", _table(_loads(completed(results)))),
    }
    title = escape(f"Reliability of the columns in {name}")
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title><style>{_STYLE}</style></head><body>\n<h1>{title}</h1>\n"
        f'<p class="answer">{escape(words.headline(results))}</p>\n'
        f"<p>{escape(words.scope(results))}</p>\n"
        + "".join(f"<h2>{heading}</h2>\n{body}\n" for heading, body in parts.items())
        + "</body></html>\n"
    )


def _verdicts(results: pd.DataFrame) -> pd.DataFrame:
    table = {
        "column": results.id,
        "β": results.beta,
        "governing load": words.load_cases(results),
        "end": results.get("end"),
        "plane": results.get("axis"),
        "most important": results.most_important.map(label),
        "utilisation": results.utilisation,
        "combination": words.combinations(results),
        "remarks": words.flags(results),
    }
    return pd.DataFrame({title: column for title, column in table.items() if column is not None})


def _sections(results: pd.DataFrame) -> pd.DataFrame:
    def bars(row: Any) -> str:
        if row.diameter:
            return f"{row.bars:g} in a {'spiral' if row.spiral else 'ring'}"
        return f"{row.bars_b:g} along b, {row.bars_h:g} along h" if row.bars_b else "two faces"

    sizes = {f"{name} (mm)": results[name].round().astype("Int64") for name in ("b", "h", "cover")}
    return pd.DataFrame(
        {
            "column": results.id,
            "section": results.section,
            **sizes,
            "bars": [bars(row) if row.rho > 0 else "" for row in results.itertuples()],
            "ρ (%)": 100 * results.rho,
            "fc (MPa)": results.fc,
            "fy (MPa)": results.fy,
            "effective length, plane of h (m)": results.length / 1000,
            "plane of b (m)": results.length_b / 1000,
        }
    )


def _loads(results: pd.DataFrame) -> pd.DataFrame:
    symbols = {"p": "P", "m": "M in plane of h", "m_b": "M in plane of b"}
    tables = []
    for load in load_names(results.columns):
        forces = pd.DataFrame(
            {
                f"{symbol}, {end}": results[f"{part}_{load}{suffix}"]
                for end, suffix in [("bottom", ""), ("top", "_top")]
                for part, symbol in symbols.items()
            }
        )
        case = results.get(f"{load}_case", "")
        labels = pd.DataFrame(
            {"column": results.id, "load": load.rstrip("0123456789"), "case": case}
        )
        tables.append(pd.concat([labels, forces], axis="columns")[forces.any(axis="columns")])
    return pd.concat(tables).sort_index(kind="stable")


def _table(frame: pd.DataFrame) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, str):
            return f"<td>{escape(value)}</td>"
        text = "" if pd.isna(value) else f"{value:.2f}" if isinstance(value, float) else value
        return f'<td class="number">{text}</td>'

    if frame.empty:
        return "<p>None.</p>"
    head = "".join(f"<th>{escape(title)}</th>" for title in frame)
    rows = "".join(f"<tr>{''.join(map(cell, row))}</tr>\n" for row in frame.itertuples(False, None))
    return f'<div class="wide"><table><thead><tr>{head}</tr></thead>\n{rows}</table></div>'


def _list(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>\n" for line in lines)
    return f"<ul>\n{items}</ul>" if items else "<p>None.</p>"


def _folded(title: str, body: str) -> str:
    return f"<details><summary>{title}</summary>\n{body}</details>\n"


def _picture(figure: Figure, description: str) -> str:
    buffer, width = io.BytesIO(), round(100 * figure.get_figwidth())
    figure.savefig(buffer, format="png", dpi=150)
    plt.close(figure)
    data = base64.b64encode(buffer.getvalue()).decode()
    return f'<img alt="{description}" width="{width}" src="data:image/png;base64,{data}">'
