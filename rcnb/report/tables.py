"""Tables for a reader: headings in words with units, and numbers rounded."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral, Real

import numpy as np
import pandas as pd

from rcnb.concrete.codes import Code, get_code
from rcnb.report.words import heading, label, term, with_titles

Digits = int | str
_USERS_TEXT = ("id", "member", "storey", "case", "source")


def worded(
    frame: pd.DataFrame | pd.Series,
    digits: Digits | Mapping[str, Digits] | None = None,
    /,
    **headings: str,
) -> pd.DataFrame:
    """A table as text to show, with program names put into words and numbers rounded.

    Parameters
    ----------
    frame : DataFrame or Series
    digits : int, str or dict, optional
        A count of decimals or a format such as ".0%": one for every column that the vocabulary
        does not know, or a mapping by column.
    **headings : str
        Headings of your own, by column.

    Returns
    -------
    DataFrame
        Of text, with units in its headings. Compute with the original, not with this.

    Examples
    --------
    >>> import rcnb
    >>> import pandas as pd
    >>> rows = pd.DataFrame({"code": ["aba"], "p_design": [1234.56], "loss": [0.25]})
    >>> rcnb.report.worded(rows, ".0%", loss="steel lost").iloc[0].to_dict()
    {'code': 'ABA', 'Pd (kN)': '1235', 'steel lost': '25%'}
    """
    frame = with_titles(frame.to_frame() if isinstance(frame, pd.Series) else frame)
    cells = {}
    for place, key in enumerate(frame.columns):
        names = list(key) if isinstance(key, tuple) else [key]
        form = _digits_of(names, digits)
        cells[place] = [_cell(value, form, names[0]) for value in frame.iloc[:, place]]
    shown = pd.DataFrame(cells, index=range(len(frame)), dtype=object)
    shown.columns = _worded_axis(frame.columns, headings, are_headings=True)
    counted = frame.index.names == [None] and pd.api.types.is_integer_dtype(frame.index)
    shown.index = pd.Index([""] * len(frame)) if counted else _worded_axis(frame.index, headings)
    return shown


def code_table(codes: Iterable[str | Code], wind: bool = True) -> pd.DataFrame:
    """The load combinations and the factors of design codes, side by side.

    Parameters
    ----------
    codes : list of str or Code
    wind : bool
        Whether to list the combinations with wind.

    Returns
    -------
    DataFrame
        Of text, with a column for each code.

    Examples
    --------
    >>> import rcnb
    >>> rcnb.report.code_table(["aba", "aci318-19"], wind=False).loc["load combinations"].tolist()
    ['1.25D + 1.5L', '1.4D; 1.2D + 1.6L']
    """
    rules = {}
    for code in map(get_code, codes):
        factors = {
            "φ on concrete": code.phi_c,
            "φ on steel": code.phi_s * code.phi_y,
            "φ on the section, in compression": code.phi.compression,
            "φ on the section, in tension": code.phi.tension,
            "cap on axial strength, with ties": code.axial_cap,
        }
        loads = "; ".join(str(one) for one in code.combinations if wind or not one.wind)
        shown = {name: f"{value:.3f}".removesuffix("0") for name, value in factors.items()}
        rules[label(code)] = {"load combinations": loads} | shown
    return pd.DataFrame(rules)


def _digits_of(
    names: list[Hashable], digits: Digits | Mapping[str, Digits] | None
) -> Digits | None:
    given = digits if isinstance(digits, Mapping) else {}
    found = [form for name, form in given.items() if name in names]
    found += [term(name).digits for name in names if isinstance(name, str) and term(name).digits]
    return found[0] if found else None if isinstance(digits, Mapping) else digits


def _cell(value: object, digits: Digits | None, name: Hashable) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(_cell(one, digits, name) for one in value)
    if pd.isna(value):
        return "–"
    if name in _USERS_TEXT:
        return str(value)
    if isinstance(value, bool) or not isinstance(value, Real):
        return label(value)
    number = float(value)
    if np.isinf(number):
        return "∞" if number > 0 else "−∞"
    if isinstance(value, Integral) and str(digits or 0).isdigit():
        digits = 0
    elif digits is None:
        digits = 0 if abs(number) >= 100 else ".3g"
    text = format(number, f".{digits}f" if str(digits).isdigit() else str(digits))
    # The sign of a rounded zero differs between machines.
    return text if text.strip("-0.,%") else text.removeprefix("-")


def _worded_axis(
    axis: pd.Index, headings: Mapping[str, str], are_headings: bool = False
) -> pd.Index:
    def head(name: Hashable) -> str:
        return headings.get(str(name)) or (heading(name) if isinstance(name, str) else label(name))

    levels = []
    for place, name in enumerate(axis.names):
        values = axis.get_level_values(place)
        if name in _USERS_TEXT:
            levels.append([str(value) for value in values])
        elif name is None and (are_headings or axis.nlevels == 1):
            levels.append([head(value) for value in values])
        else:
            levels.append([headings.get(value) or label(value) for value in values])
    names = [None if name is None else head(name) for name in axis.names]
    if axis.nlevels == 1:
        return pd.Index(levels[0], name=names[0])
    return pd.MultiIndex.from_arrays(levels, names=names)
