"""The bias or cov of resistance for many pairs of materials, beside the printed values."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from rcnb.report.style import GREY, line_styles
from rcnb.report.words import axis_label, label

_MATERIALS = ["statistics", "fc", "fy"]


def resistance_strips(frame: pd.DataFrame, y: str, rounding: float) -> Figure:
    """A row for each pair of materials: our values of `y`, and their gaps from `<y>_printed`.

    `rounding` is the gap that the printed digits alone can cause. The column `suspect` names the
    quantity, if any, whose printed value is in doubt.
    """
    pairs = frame.groupby(_MATERIALS, sort=False)
    frame = frame.assign(row=pairs.ngroup(), gap=frame[y] - frame[f"{y}_printed"])
    size = (8.0, 0.23 * pairs.ngroups + 1.6)
    figure, (values, gaps) = plt.subplots(1, 2, figsize=size, sharey=True, width_ratios=[3, 2])
    for shift, (region, style) in zip(
        (-0.17, 0.17), line_styles(["compression", "tension"]).items(), strict=True
    ):
        rows = frame[frame.region == region]
        style |= {"linestyle": "none", "markersize": 2.6, "label": f"fails in {region}"}
        values.plot(rows[y], rows.row + shift, **style)
    sound, suspect = frame[frame.suspect != y], frame[frame.suspect == y]
    gaps.axvspan(-rounding, rounding, color="0.88", lw=0, label="printed rounding")
    gaps.plot(sound.gap, sound.row, "|", color=GREY, ms=6, label="printed value")
    gaps.plot(suspect.gap, suspect.row, "kx", ms=5, label="suspect printed value")
    names = frame.drop_duplicates("row")[_MATERIALS].itertuples(index=False)
    values.set_yticks(
        range(pairs.ngroups), [f"{label(name)} {fc:g}/{fy:g}" for name, fc, fy in names]
    )
    values.set(xlabel=axis_label(y), ylim=(pairs.ngroups - 0.4, -0.6))
    gaps.set_xlabel("ours minus printed")
    figure.legend(loc="outside lower center", ncols=3)
    return figure
