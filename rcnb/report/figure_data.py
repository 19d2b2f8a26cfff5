"""The numbers that are saved beside a figure: every column that it uses."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rcnb.report.captions import INPUTS
from rcnb.report.curves import PLOTTED
from rcnb.report.words import TERMS

_ALWAYS_SAVED = ["code", "b", "h", "fc", "fy", "rho", "live_to_dead", "e_over_h"]
# Columns of results that need no entry in the vocabulary.
_RESULT = re.compile(
    r"alpha_.*|combination|governing_.*|layers|limit.*|load_case|region|seed|status"
)


def numbers_of(
    figure: Figure, data: pd.DataFrame | None, rows: pd.DataFrame | None, save: Iterable[str]
) -> pd.DataFrame | None:
    """`data` if it is given, or else the inputs of `rows` and the columns `save`.

    Either gains the columns that the figure uses. A figure from `curves` knows them, and needs
    neither `data` nor `rows`.
    """
    frame, used = PLOTTED.get(figure, (None, []))
    if data is not None:
        shared = [] if frame is None else data.columns.intersection(frame.columns)
        if frame is None or not len(shared) or not data[shared].equals(frame[shared]):
            return data
        # A column may be there under another name.
        lacking = [name for name in used if not any(frame[name].equals(data[one]) for one in data)]
        return data.assign(**{name: frame[name].array for name in lacking if name not in data})
    # A frame that was reshaped for plotting does not replace rows whose columns were named.
    if frame is not None and (rows is None or not save or len(rows) == len(frame)):
        rows = rows if rows is not None and set(used) <= set(rows) else frame
    if rows is None:
        return None
    wanted = [*save, *(used or _guessed(figure, rows))]
    return saved_columns(rows, [name for name in wanted if name in rows])


def saved_columns(rows: pd.DataFrame, quantities: Iterable[str]) -> pd.DataFrame:
    """The inputs that describe the rows of a result, and the plotted `quantities`."""
    inputs = [name for name in _ALWAYS_SAVED if name in rows]
    varied = [name for name in INPUTS if name in rows and rows[name].nunique() > 1]
    return rows[list(dict.fromkeys([*inputs, *varied, *quantities]))].reset_index(drop=True)


def _guessed(figure: Figure, rows: pd.DataFrame) -> list[str]:
    """The columns of a figure drawn by hand: those whose numbers it shows, and the user's own."""
    points = [line.get_xydata() for axes in figure.axes for line in axes.lines]
    points += [group.get_offsets() for axes in figure.axes for group in axes.collections]
    series = [values for xy in points for values in np.transpose(xy)]
    series += [getattr(bars, "datavalues", []) for axes in figure.axes for bars in axes.containers]
    # A line across the axes runs from 0 to 1, and says nothing.
    drawn = [values for one in series if (values := set(pd.Series(one).dropna())) - {0, 1}]
    numbers = {name: set(values) for name, values in rows.select_dtypes("number").items()}
    shown = [name for name, own in numbers.items() if any(values <= own for values in drawn)]
    # Levels are written in many ways, so any column that is not rcnb's own may name the lines.
    others = [name for name in rows if name not in TERMS and not _RESULT.fullmatch(str(name))]
    return [*(name for name in others if rows[name].astype(str).nunique() > 1), *shown]
