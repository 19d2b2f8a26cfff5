"""The explorer's numbers: β along the diagram, and a closer look at the marked eccentricity."""

from typing import NamedTuple

import pandas as pd

from rcnb import checks
from rcnb.apps.explorer.settings import Settings
from rcnb.concrete.loads import LOADS
from rcnb.concrete.strength import balanced_point, interaction_diagram
from rcnb.report.words import label
from rcnb.studies.fully_used import column_reliability
from rcnb.studies.sensitivity import column_sensitivity

_ECCENTRICITIES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0, 1.25, 1.5)


class Curves(NamedTuple):
    """Settings with their `reliability_curves` and their short section's interaction diagram."""

    settings: Settings
    results: pd.DataFrame
    diagram: pd.DataFrame

    @classmethod
    def of(cls, settings: Settings, results: pd.DataFrame) -> "Curves":
        diagram = interaction_diagram(settings.column(), settings.codes(), points=80)
        return cls(settings, results, diagram)

    @property
    def is_plain(self) -> bool:
        """Whether the column is short and bent one way, so that `diagram` is what codes allow."""
        return not {"e_over_b", "length", "length_b"} & self.settings.case().keys()


def eccentricities(settings: Settings) -> list[float]:
    """A fixed grid of e/h, with the balanced and the marked eccentricity."""
    column = settings.column()
    points = {*_ECCENTRICITIES, checks.number("e_over_h", settings.e_over_h, 0)}
    # ACI's curves have a corner at the balanced point, which the plain grid would cut off.
    if 0 < (balanced := balanced_point(column).e_balanced[0] / column.h) < max(points):
        points.add(float(balanced))
    return sorted(points)


def reliability_curves(settings: Settings) -> pd.DataFrame:
    """β along the interaction diagram, from e/h = 0 to 1.5.

    Parameters
    ----------
    settings : Settings

    Returns
    -------
    DataFrame
        `column_reliability` on a fixed grid of e/h, with the balanced and the marked one.

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.apps import explorer
    >>> rows = explorer.reliability_curves(explorer.MemberSettings(other_code="none"))
    >>> len(rows), round(float(rows.beta.min()), 1)
    (13, 3.1)
    """
    keywords = settings.case() | settings.sampling()
    return column_reliability(settings.column(), e_over_h=eccentricities(settings), **keywords)


def marked_rows(settings: Settings, results: pd.DataFrame) -> pd.DataFrame:
    """The results at the marked eccentricity, as text for reading.

    Parameters
    ----------
    settings : Settings
    results : DataFrame
        Their `reliability_curves`.

    Returns
    -------
    DataFrame
        A row for each code that has a reliable index there, with units in the headings.

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.apps import explorer
    >>> settings = explorer.MemberSettings(method="form")
    >>> rows = explorer.marked_rows(settings, explorer.reliability_curves(settings))
    >>> rows["design P (kN)"].tolist()
    ['1300', '1252']
    """
    rows = results[(results.e_over_h == settings.e_over_h) & (results.status == "ok")]
    case = settings.case()
    columns = [
        ("e/h", "e_over_h", "g"),
        ("region", "region", ""),
        ("design P (kN)", "p_design", "z.0f"),
        ("design M (kN·m)", "m_design", "z.0f"),
        *[("Mb (kN·m)", "m_b_design", "z.0f")] * ("e_over_b" in case),
        *[("δ", "magnifier", ".2f")] * ("length" in case),
        *[("δb", "magnifier_b", ".2f")] * ("length_b" in case),
        ("governing combination", "combination", ""),
        ("β", "beta", "z.2f"),
        ("pf in 50 years", "pf", ".1e"),
    ]
    cells = {title: [format(one, form) for one in rows[name]] for title, name, form in columns}
    return pd.DataFrame({"code": list(map(label, rows.code))} | cells)


def variable_name(name: str) -> str:
    """A row of `variance_shares` in words."""
    materials = {"fc": "concrete strength", "fy": "yield stress"}
    return f"{name} load" if name in LOADS else materials.get(name, label(name))


def shares_at_mark(settings: Settings) -> pd.DataFrame:
    """The `variance_shares` at the marked eccentricity."""
    factors = column_sensitivity(settings.column(), e_over_h=settings.e_over_h, **settings.case())
    return variance_shares(factors)


def variance_shares(factors: pd.DataFrame) -> pd.DataFrame:
    """Each variable's share of the variance of FORM's margin, with a column for each code.

    `factors` is one case of `column_sensitivity`; a code whose search failed is left out. A load's
    force and moment count together, as a² + m² + 2·correlation·a·m. That is exact at a correlation
    of 0 or 1, and near it between, where the correlation of their normal scores differs a little.
    """
    shares = {}
    for row in factors[factors.status == "ok"].to_dict("records"):
        alpha = {k.removeprefix("alpha_"): v for k, v in row.items() if k.startswith("alpha_")}
        loads = {}
        for load in LOADS:
            if f"{load}_axial" in alpha:
                a, m = alpha.pop(f"{load}_axial"), alpha.pop(f"{load}_moment")
                loads[load] = a**2 + m**2 + 2 * row["correlation"] * a * m
        shares[row["code"]] = {name: value**2 for name, value in alpha.items()} | loads
    table = pd.DataFrame(shares)
    return table / table.sum()
