"""How sections, codes, statistics and results show themselves in Jupyter."""

import base64
import html

import pandas as pd
from matplotlib.figure import Figure

from rcnb.concrete.codes import Code
from rcnb.concrete.columns import Column
from rcnb.reliability.results import FormResult, MeanValueResult, SamplingResult, SormResult
from rcnb.report.captions import named, settings
from rcnb.report.drawings import draw_section
from rcnb.report.pictures import png_bytes
from rcnb.report.style import styled
from rcnb.report.tables import code_table, worded
from rcnb.report.words import label
from rcnb.studies.statistics import SIZES, STRENGTHS, Statistics

_NO_MATH = "tex2jax_ignore mathjax_ignore"  # or Jupyter would read a name's $ as mathematics


def view(value: object) -> dict[str, str]:
    """The forms in which Jupyter can show `value`, by MIME type. Every number is rounded."""
    match value:
        case Column():
            return _section(value)
        case Code():
            return page("", code_table([value]))
        case Statistics():
            return page(named(value, "statistics"), _variables(value))
        case SamplingResult():
            low, high = value.beta_interval
            counted = f" {value.failures:,} of {value.samples:,} samples failed;"
            spread = f" the 95 % interval of β is {low:.3f} to {high:.3f}."
            return page(_index("Sampling", value) + counted + spread)
        case MeanValueResult():
            return page(_index("Mean-value method", value), _factors(alpha=value.alpha))
        case FormResult() | SormResult():
            first = value.form if isinstance(value, SormResult) else value
            text = _index("FORM" if first is value else "SORM", value)
            if (count := len(first.design_points)) > 1:
                text += f" There are {count} design points, and this is the nearest."
            return page(text, _factors(design_point=value.design_point, alpha=value.alpha))
    return {}


def _index(method: str, result: FormResult | MeanValueResult | SamplingResult | SormResult) -> str:
    doubt = "" if result.status == "ok" else f" Not reliable: {result.status}."
    return f"{method}: β = {result.beta:.3f}, probability of failure {result.pf:.2e}.{doubt}"


def _factors(**columns: dict[str, float]) -> pd.DataFrame:
    # The variables bear the user's own names.
    table = pd.DataFrame(columns)
    return worded(table, {"design_point": ".4g"}).set_axis(table.index).rename_axis("variable")


@styled()
def _section(column: Column) -> dict[str, str]:
    figure = Figure(figsize=(3.0, 2.8), layout="constrained")
    draw_section(figure.add_subplot(), column)
    text = settings(column) + (", with a spiral" if column.spiral else "")
    figure.suptitle(text.replace(", fc", "\nfc"), fontsize=8.5)
    return {"image/png": base64.b64encode(png_bytes(figure)).decode(), "text/plain": text}


def _variables(statistics: Statistics) -> pd.DataFrame:
    rows = {}
    for row in statistics.table().itertuples():
        name, unit = label(row.variable), "× nominal"
        if row.variable in STRENGTHS:
            name, unit = f"{name} {row.nominal:g} MPa", "MPa"
        if row.variable in SIZES:
            name, mean, scatter = f"error in {name}", f"{row.mean:.4g} mm", f"± {row.std:.3g} mm"
        elif row.distribution == "predictive":  # its tails are too long for a mean or a cov
            mean = f"none; median {row.median:.4g} MPa"
            scatter = f"{row.n:g} results, whose logarithms deviate by {row.log_std:.3g}"
            scatter += f"; cov {row.in_place_cov:g} in place" if row.in_place_cov else ""
        else:
            mean, scatter = f"{row.mean:.4g} {unit}", f"cov {row.cov:.3g}"
        rows[name] = label(row.distribution), mean, scatter
    return pd.DataFrame(rows, ["distribution", "mean", "scatter"]).T.rename_axis("variable")


def page(text: str, table: pd.DataFrame | None = None) -> dict[str, str]:
    """A sentence above a table, as plain text and as HTML."""
    plain, markup = text, f'<p class="{_NO_MATH}">{html.escape(text)}</p>' if text else ""
    if table is not None:
        plain = f"{text}\n{table.to_string()}".strip("\n")
        markup += table.to_html(border=0, classes=_NO_MATH)
    return {"text/plain": plain, "text/html": markup}
