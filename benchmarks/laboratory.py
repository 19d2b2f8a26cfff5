"""Set rcnb's strengths beside those of columns and beams that were loaded to failure.

    python benchmarks/laboratory.py COLUMNS.csv BEAMS.csv

It prints test over predicted. Neither file has a licence, so neither is shipped;
docs/validation.md says where to get them, and what the comparison cannot show.
"""

import argparse
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import rcnb

STEEL_MODULUS = 200.0  # GPa
COLUMN_TEXTS = {"TypeCon": "concrete", "Bars": "bars"}
COLUMN_SIDES = {"b": "b", "h": "h", "D": "diameter"}  # those that a shape lacks hold "-"
COLUMN_NUMBERS = {
    "H": "length",
    "fcp": "fc",
    "RhoEf": "percent",
    "EfrpL": "modulus",
    "ffuL": "rupture",
    "e": "e",
    "Pexp": "tested",
}
BEAM_TEXTS = {"Test_Type": "test"}
BEAM_NUMBERS = {
    "W (mm)": "b",
    "D (mm)": "h",
    "Bottom Cover (mm)": "cover",
    "Top Cover (mm)": "top_cover",
    "Tension Ratio (%)": "percent",
    "Comp Ratio (%)": "top_percent",
    "fy (MPa)": "fy",
    "fsu (MPa)": "fsu",
    "fc (MPa)": "fc",
    "Mass Loss (%)": "loss",
    "M_max_exp": "tested",
}
YIELD_CUT = 0.009  # the file has cut fy and fsu by this much for each 1 % of mass lost


def read(path: Path, texts: Mapping[str, str], numbers: Mapping[str, str]) -> pd.DataFrame:
    """These columns of a file under our names, without its empty rows. Rows keep their lines."""
    table = pd.read_csv(path, dtype=str, encoding_errors="replace", skip_blank_lines=False)
    lines = np.arange(len(table)) + 2
    table = table.rename(columns=str.strip).set_axis(lines).dropna(how="all")
    if missing := [name for name in (*texts, *numbers) if name not in table]:
        raise ValueError(f"{path} lacks the columns {', '.join(missing)}; are the files swapped?")
    for name in numbers:
        table[name] = pd.to_numeric(table[name], errors="coerce")
        if (bad := ~np.isfinite(table[name])).any():
            raise ValueError(f"{path}, line {bad.idxmax()}: {name} is not a number")
    return table[[*texts, *numbers]].rename(columns={**texts, **numbers})


def require(path: Path, labels: pd.Series, pattern: str) -> None:
    """Refuse a label that is not known, since it decides whether its row counts."""
    if (bad := ~labels.fillna("").str.strip().str.fullmatch(pattern)).any():
        line = bad.idxmax()
        raise ValueError(f"{path}, line {line}: {labels[line]!r} is no known kind of {labels.name}")


def bar_count(text: str) -> int:
    """The number of bars in a text such as "8 No. 5", "4-12 mm", "2x8 No. 4" or a sum of these."""
    groups = [re.match(r"\s*(?:(\d+)x)?(\d+)", part) for part in str(text).split("+")]
    if not all(groups):
        raise ValueError(f"cannot count the bars in {text!r}")
    return sum(int(group[1] or 1) * int(group[2]) for group in groups if group)


def column_section(row: Any, cover_over_h: float) -> rcnb.Column:
    """A tested column's section. A rectangle bends across its thinner side.

    The file gives no cover and no layout. Bars are spread as evenly as they go round the faces.
    Its fy is a placeholder, since FRP lies outside the grades that a `Column` takes.
    """
    rho, materials = row.percent / 100, {"fc": row.fc, "fy": 420}
    if np.isfinite(row.diameter):
        return rcnb.circle(row.diameter, cover_over_h * row.diameter, row.bars, rho, **materials)
    h, b = sorted([row.b, row.h])
    along_h = row.bars // 4 + 1
    bars = row.bars // 2 + 2 - along_h, along_h
    return rcnb.rectangle(b, h, cover_over_h * h, rho, bars=bars, **materials)


def column_tests(path: Path, cover_over_h: float = 0.15) -> pd.DataFrame:
    """Test over predicted load for the columns of ordinary concrete with at least four bars.

    Each FRP bar is entered as a steel bar of the same axial stiffness that yields at the FRP's
    rupture strain. The ends are pinned, and the load is too brief for creep.
    """
    rows = read(path, COLUMN_TEXTS | COLUMN_SIDES, COLUMN_NUMBERS)
    for side in COLUMN_SIDES.values():
        rows[side] = pd.to_numeric(rows[side], errors="coerce")
    rows["bars"] = rows.bars.map(bar_count)
    require(path, rows.concrete, "NWC|LWC|GC")
    found = []
    for row in rows[rows.concrete.str.contains("NWC") & (rows.bars >= 4)].itertuples():
        column, stiffness = column_section(row, cover_over_h), row.modulus / STEEL_MODULUS
        bars = {"fy": row.rupture / stiffness, "area_factor": stiffness}
        member = {"length": [row.length, 0], "creep": 0}
        ratios = row.tested / rcnb.axial_strength(column, row.e / column.h, **bars, **member)
        found.append((row.fc, row.length / column.h, row.e, *ratios))
    return pd.DataFrame(found, columns=["fc", "l_over_h", "e", "ratio", "ratio_if_short"])


def beam_tests(path: Path) -> pd.DataFrame:
    """Test over predicted moment for the simply supported beams at least 100 mm wide.

    Corrosion takes its mass loss from the tension bars' area, and so the file's own cut in their
    strength is undone. A moment is `possible` if those bars could give it, at their tensile
    strength and with the whole effective depth as their arm.
    """
    rows = read(path, BEAM_TEXTS, BEAM_NUMBERS)
    require(path, rows.test, "SS.*")
    found = []
    for row in rows[~rows.test.str.contains("CONT") & (rows.b >= 100)].itertuples():
        area, top_area = np.array([row.percent, row.top_percent]) / 100 * row.b * row.h
        area, depth = area * (1 - row.loss / 100), row.h - row.cover
        fy, fsu = np.array([row.fy, row.fsu]) / (1 - YIELD_CUT * row.loss)
        layers = [(depth, area), (row.top_cover, top_area)] if top_area else [(depth, area)]
        beam = rcnb.rectangle(row.b, row.h, layers=layers, fc=row.fc, fy=420)
        far = 1e6  # an e/h at which the load is a pure moment
        predicted = rcnb.axial_strength(beam, far, fy=fy) * far * row.h / 1000
        found.append((row.loss, row.tested / predicted, row.tested <= area * fsu * depth / 1e6))
    return pd.DataFrame(found, columns=["loss", "ratio", "possible"]).astype({"possible": bool})


def summary(columns: pd.DataFrame, beams: pd.DataFrame) -> pd.DataFrame:
    """The count, mean and cov of test over predicted, for each set that has any tests."""
    slender, sound = columns[columns.l_over_h > 9], beams[beams.loss == 0]
    sets = {
        "columns with FRP bars": columns.ratio,
        "  under a central load": columns.ratio[columns.e == 0],
        "  under an eccentric load": columns.ratio[columns.e != 0],
        "  L/h over 9": slender.ratio,
        "  L/h over 9, taken as short": slender.ratio_if_short,
        "  fc up to 50 MPa": columns.ratio[columns.fc <= 50],
        "  fc over 50 MPa": columns.ratio[columns.fc > 50],
        "sound steel beams": sound.ratio,
        "  screened": sound.ratio[sound.possible],
        "corroded beams, screened": beams.ratio[(beams.loss > 0) & beams.possible],
    }
    rows = {name: (len(r), r.mean(), r.std() / r.mean()) for name, r in sets.items() if len(r)}
    return pd.DataFrame.from_dict(rows, "index", columns=["tests", "test / predicted", "cov"])


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("columns", type=Path, help="Cakiroglu's FRP-RC_Columns_Database.csv")
    parser.add_argument("beams", type=Path, help="Matthews, Palermo and Scott's Data.csv")
    parser.add_argument(
        "--cover", type=float, default=0.15, help="the columns' assumed cover over h (0.15)"
    )
    given = parser.parse_args(arguments)
    try:
        table = summary(column_tests(given.columns, given.cover), beam_tests(given.beams))
    except (OSError, ValueError) as error:
        parser.error(str(error))
    print(table.to_string(float_format="{:.2f}".format, na_rep="-"))


if __name__ == "__main__":
    main()
