"""How sections, codes, statistics and results show themselves in Jupyter."""

import base64
import html
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rcnb.concrete.codes import Code
from rcnb.concrete.columns import Column
from rcnb.reliability.results import FormResult, MeanValueResult, SamplingResult, SormResult
from rcnb.report.captions import settings
from rcnb.report.drawings import draw_section
from rcnb.report.output import png_bytes
from rcnb.report.tables import code_table, worded
from rcnb.report.words import label
from rcnb.studies.statistics import STRENGTHS, Statistics, to_entries


def view(value: Any) -> dict[str, str]:
    """The forms in which Jupyter can show `value`, by MIME type. Every number is rounded."""
    match value:
        case Column():
            return _section(value)
        case Code():
            return page("", code_table([value]))
        case Statistics():
            return page(f"{label(value)} statistics", _variables(value))
        case SamplingResult():
            low, high = value.beta_interval
            counted = f"{value.failures:,} of {value.samples:,} samples failed"
            spread = f"the 95 % interval of β is {low:.3f} to {high:.3f}"
            return page(f"{_index('Sampling', value)} {counted}; {spread}.{_doubt(value)}")
        case MeanValueResult():
            return page(
                _index("Mean-value method", value) + _doubt(value), _factors(alpha=value.alpha)
            )
        case FormResult() | SormResult():
            first = value.form if isinstance(value, SormResult) else value
            text = _index("FORM" if first is value else "SORM", value)
            if not first.converged:
                text += " The search did not converge, so this is no reliable index."
            else:
                text += _doubt(value)
            if (count := len(first.design_points)) > 1:
                text += f" There are {count} design points, and this is the nearest."
            return page(text, _factors(design_point=value.design_point, alpha=value.alpha))
    return {}


def _index(method: str, result: Any) -> str:
    return f"{method}: β = {result.beta:.3f}, probability of failure {result.pf:.2e}."


def _doubt(result: Any) -> str:
    return "" if result.status == "ok" else f" Not reliable: {result.status}."


def _factors(**columns: dict[str, float]) -> pd.DataFrame:
    # The variables bear the user's own names.
    table = pd.DataFrame(columns)
    return worded(table, {"design_point": ".4g"}).set_axis(table.index).rename_axis("variable")


def _section(column: Column) -> dict[str, str]:
    figure = Figure(figsize=(3.0, 2.8), layout="constrained")
    draw_section(figure.add_subplot(), column)
    text = settings(column) + (", with a spiral" if column.spiral else "")
    figure.suptitle(text.replace(", fc", "\nfc"), fontsize=8.5)
    return {"image/png": base64.b64encode(png_bytes(figure)).decode(), "text/plain": text}


def _variables(statistics: Statistics) -> pd.DataFrame:
    rows = []
    for entry in to_entries(statistics):
        name, is_size = entry["variable"], "std" in entry
        grade = f" {entry['nominal']:g} MPa" if name in STRENGTHS else ""
        unit = " MPa" if grade else " mm" if is_size else " × nominal"
        rows.append(
            {
                "variable": f"error in {label(name)}" if is_size else label(name) + grade,
                "distribution": entry.get("distribution", "normal"),
                "mean": f"{entry['mean']:.4g}{unit}",
                "scatter": f"± {entry['std']:.3g} mm" if is_size else f"cov {entry['cov']:.3g}",
            }
        )
    return worded(pd.DataFrame(rows).set_index("variable"))


def page(text: str, table: pd.DataFrame | None = None) -> dict[str, str]:
    """A sentence above a table, as plain text and as HTML."""
    plain, markup = text, f"<p>{html.escape(text)}</p>" if text else ""
    if table is not None:
        plain, markup = f"{text}\n{table.to_string()}".strip("\n"), markup + table.to_html(border=0)
    return {"text/plain": plain, "text/html": markup}
