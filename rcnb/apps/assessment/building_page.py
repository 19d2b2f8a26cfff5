"""An assessment as one HTML page, with no script and nothing to fetch.

Its layout is in building_page.html. Every text of the user's is escaped on its way there.
"""

import base64
import re
from collections.abc import Iterable, Mapping
from html import escape
from importlib.metadata import version
from pathlib import Path
from string import Template

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from rcnb.apps.assessment import building_text as words
from rcnb.apps.assessment.building_map import building_map
from rcnb.apps.assessment.worst_columns import worst_columns
from rcnb.apps.files.schedule import completed
from rcnb.apps.files.schedule_loads import load_names
from rcnb.concrete.codes import Code
from rcnb.report.pictures import figure_bytes
from rcnb.report.style import styled
from rcnb.report.words import label

# If the loads were factored already, or have the wrong sign, no number means what it says.
_GRAVE = re.compile("only factored combinations|is compression positive")


@styled()
def building_page(
    results: pd.DataFrame,
    code: Code,
    name: str,
    inputs: Mapping[str, str],
    warned: Iterable[str],
    worst: int = 4,
) -> str:
    """The report of an `assess` result: the answer, the pictures, and all that went into them."""
    given = {
        "Code": label(code),
        "Statistics": results.statistics.iloc[0],
        "Target β": f"{results.target.iloc[0]:g}",
        **inputs,
        "Program": f"rcnb {version('rcnb')}",
    }
    warned = list(dict.fromkeys(warned))
    doubts = [("fails", f"Warning: {one}") for one in warned if _GRAVE.search(one)]
    news = doubts + words.news(results)
    verdicts, whole = words.verdicts(results), completed(results).reset_index(drop=True)
    return Template(Path(__file__).with_suffix(".html").read_text("utf-8")).substitute(
        name=escape(name),
        answer="\n".join(f'<p class="{concern}">{escape(text)}</p>' for concern, text in news),
        scope=escape(words.scope(results)),
        warnings=_list(warned),
        map=_picture(building_map(results), "The utilisation and β of each column"),
        diagrams=_picture(worst_columns(results, code, worst, by_need=True), "Their diagrams"),
        verdicts=_table(verdicts, "verdicts"),
        beta_place=verdicts.columns.get_level_values(1).get_loc("β") + 1,
        inputs=_list(f"{title}: {value}" for title, value in given.items() if value),
        sections=_table(_sections(whole), "numbers"),
        loads=_table(load_table(whole), "numbers"),
        assumptions=_list(words.assumptions(results, code)),
    )


def load_table(schedule: pd.DataFrame) -> pd.DataFrame:
    """List the unfactored loads that act on each column.

    Parameters
    ----------
    schedule : DataFrame
        A schedule, or a result of `rcnb.assess`.

    Returns
    -------
    DataFrame
        A row for each id and load, with the force (kN) and both moments (kN·m) at each end.
    """
    whole, symbols = completed(schedule), {"p": "P", "m": "M, plane of h", "m_b": "M, plane of b"}
    tables = []
    for load in load_names(whole.columns):
        forces = {
            (end, symbol): whole[f"{part}_{load}{suffix}"]
            for end, suffix in [("bottom", ""), ("top", "_top")]
            for part, symbol in symbols.items()
        }
        cases = whole.get(f"{load}_case", pd.Series("", whole.index))
        names = cases.where(cases != "", load)
        tables.append(pd.DataFrame(forces).set_index([whole.id, names], append=True))
    table = pd.concat(tables).sort_index(level=0, sort_remaining=False, kind="stable")
    return table[table.any(axis="columns")].droplevel(0).rename_axis([None, None])


def _sections(results: pd.DataFrame) -> pd.DataFrame:
    counts = results[["bars", "bars_b", "bars_h"]].map("{:g}".format)
    ring = counts.bars + results.spiral.map({True: " in a spiral", False: " in a ring"})
    cage = (counts.bars_b + " along b, " + counts.bars_h + " along h").where(results.bars_b > 0)
    table = {
        "section": results.section,
        **{f"{name} (mm)": results[name] for name in ("b", "h", "cover")},
        "bars": ring.where(results.diameter > 0, cage).fillna("two faces").where(results.rho > 0),
        "ρ (%)": 100 * results.rho,
        "steel": results.steel_origin,
        "fc (MPa)": results.fc,
        "fy (MPa)": results.fy,
        "effective length, plane of h (m)": results.length / 1000,
        "plane of b (m)": results.length_b / 1000,
        "joined, plane of h": results.joined,
        "joined, plane of b": results.joined_b,
    }
    return pd.DataFrame(table).set_axis(list(results.id))


def _table(frame: pd.DataFrame, kind: str) -> str:
    return frame.to_html(
        classes=kind, border=0, na_rep="", float_format=lambda x: f"{round(x, 2) + 0:g}"
    )


def _list(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>\n" for line in lines)
    return f"<ul>\n{items}</ul>" if items else "<p>None.</p>"


def _picture(figure: Figure, description: str) -> str:
    data = base64.b64encode(figure_bytes(figure, "png", dpi=150)).decode()
    width = round(100 * figure.get_figwidth())
    plt.close(figure)
    return f'<img alt="{description}" width="{width}" src="data:image/png;base64,{data}">'
