"""The words and symbols that a reader sees in place of program names."""

import re
from collections.abc import Iterable
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from rcnb.concrete.codes import CODES, Code, code_title, describe_variant
from rcnb.concrete.rules.built_in_codes import TITLES
from rcnb.resources import read_data
from rcnb.studies.statistics import Statistics


class Term(NamedTuple):
    """A row of `data/vocabulary.csv`."""

    words: str
    symbol: str = ""
    unit: str = ""
    digits: str = ""


TERMS = {name: Term(*rest) for name, *rest in read_data("vocabulary").fillna("").to_numpy()}
_NAMES = sorted([*CODES, *filter(re.compile("[-_]").search, TERMS)], key=len, reverse=True)
_PROGRAM_NAME = re.compile(
    rf"""(?<![\w/\\.-])                                        # not within a word or a path
    (?: (?:{"|".join(map(re.escape, _NAMES))}) (?::[\w=.+]*\w)*  # a name, or a code's variant
      | (?:us|europe|form|sorm) (?=[ ]statistics|[ ]method)    # ordinary words but for the noun
      | (?<=statistics[ ]) (?:us|europe)
      | (?:^|(?<=,[ ])|(?<=:[ ])) (?:us|europe|form|sorm) (?=[,;]|$)
    ) (?![\w/\\+-]|\.\w)""",
    re.VERBOSE,
)


def label(value: object) -> str:
    """A code, set of statistics, method, variable, column name or number, as a reader sees it.

    Parameters
    ----------
    value : str, number, Code or Statistics
        A code has its title, and other names are looked up in `data/vocabulary.csv`. Any other
        text comes back as it is.

    Returns
    -------
    str
        Plain text. A variant's label says what was changed.

    Examples
    --------
    >>> import rcnb
    >>> [rcnb.report.label(one) for one in ("aci318-19", "aba:phi_c=0.65", "iran-poor", 28.0)]
    ['ACI 318-19', 'ABA, φc = 0.65', 'Iran poor', '28']
    """
    if isinstance(value, Code | Statistics):
        value = code_title(value) if isinstance(value, Code) else value.title
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return f"{value:.10g}" if value == round(float(value), 6) else f"{value:.6g}"
    if not isinstance(value, str):
        return str(value)
    if value in TERMS:
        return TERMS[value].symbol or TERMS[value].words
    base, changes = describe_variant(value)
    if base in CODES:
        return ", ".join([TITLES.get(base, base), *changes])
    name, joint, options = value.partition(" with ")
    return label(name) + joint + reworded(options) if joint else reworded(value)


class _CodeLabels(dict[str, str]):
    def __missing__(self, code: str) -> str:
        return label(code)

    def get(self, code: object, default: object = None) -> object:  # type: ignore[override]
        return label(code) if describe_variant(str(code))[0] in self else default


CODE_LABELS = _CodeLabels({code: label(code) for code in CODES})


def listing(values: Iterable[object], last: str = "and") -> str:
    """The labels of the distinct values, as part of a sentence.

    Parameters
    ----------
    values : iterable
        Anything that `label` takes.
    last : str
        The word before the last value.

    Returns
    -------
    str

    Examples
    --------
    >>> import rcnb
    >>> rcnb.report.listing([21, 28, 28, 35.0], "or")
    '21, 28 or 35'
    """
    *others, final = dict.fromkeys(map(label, values)) or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def reworded(text: str) -> str:
    """`text` with a label for each program name in it. Mathematics is left alone."""
    if "$" in text:
        return text

    def words(found: re.Match[str]) -> str:
        known = found[0] in TERMS or describe_variant(found[0])[0] in CODES
        return label(found[0]) if known else found[0]

    return _PROGRAM_NAME.sub(words, text)


def with_titles(rows: pd.DataFrame) -> pd.DataFrame:
    """A result in which each variant of a code or of a set of statistics says what was changed.

    A variant bears its parent's name in `code`, say, and its own in `code_title`, which is dropped.
    Words that a notebook has put in place of the name are kept.
    """
    for key in ("code", "statistics"):
        if {key, f"{key}_title"} <= set(rows):
            names, titles = rows[key], rows[f"{key}_title"]
            is_named = _parents(names) == _parents(titles)
            rows = rows.assign(**{key: titles.where(is_named, names)}).drop(columns=titles.name)
    return rows


def _parents(names: pd.Series) -> pd.Series:
    return names.astype(str).str.replace(r" with .*| \(\d+\)$", "", regex=True)


def term(name: str) -> Term:
    """The vocabulary's entry for a column, or one made from its name."""
    if name in TERMS:
        return TERMS[name]
    if name.startswith("alpha_"):
        return Term(f"α, {heading(name.removeprefix('alpha_'), unit=False)}", digits="2")
    is_program_name = re.fullmatch(r"[a-z\d]+(_[a-z\d]+)+", name)
    return Term(label(name).replace("_", " ") if is_program_name else label(name))


def heading(name: str, unit: bool = True) -> str:
    """A column's short name and unit, for a table: "Pd (kN)"."""
    entry = term(name)
    return _with_unit(entry.symbol or entry.words, entry.unit if unit else "")


def axis_label(name: str) -> str:
    """A column's full name and unit: "design axial strength (kN)"."""
    return _with_unit(term(name).words, term(name).unit)


def stated(name: str, value: object, sign: str = " = ") -> str:
    """A quantity with its value and unit: "fc = 21 MPa"."""
    return f"{heading(name, unit=False)}{sign}{label(value)} {term(name).unit}".rstrip()


def _with_unit(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text
