"""What a caption says: the thesis's number, the settings, and what qualifies the figure."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import NamedTuple

import pandas as pd

from rcnb.concrete.columns import Column
from rcnb.report.words import label, reworded, stated, with_titles
from rcnb.resources import printed_table

# Inputs that a caption states only when they differ from these.
_USUAL = {"wind_to_dead": 0, "correlation": 1, "e_over_b": 0, "length": 0, "length_b": 0}
_NUMBERS = ["cover", "fc", "fy", "rho", "e_over_h", "live_to_dead", *_USUAL]
_SLENDER = ["end_ratio", "creep"]
INPUTS = ["code", "statistics", "method", "section", "b", "h", *_NUMBERS, *_SLENDER]
_PROGRAMMERS_ADVICE = re.compile(r"; `rcnb fit` gives [^;]*$")


class Caption(NamedTuple):
    """The words of a `figure`, or of its `panel` counted from 1 if that is not 0."""

    figure: str
    panel: int
    is_thesis_case: bool
    title: str
    settings: str
    remarks: list[str]

    @property
    def name(self) -> str:
        return f"{self.figure}_{self.panel}" if self.panel else self.figure

    @property
    def heading(self) -> str:
        """The title, after the thesis's number if the figure has one."""
        after = "" if self.is_thesis_case and not _guess(self.figure) else "After "
        number = thesis_number(self.name)
        return (f"{after}Figure {number}. " if number else "") + reworded(self.title)

    def lines(self) -> list[str]:
        return list(filter(None, [self.heading, self.settings, _guess(self.figure), *self.remarks]))

    def for_paper(self, subtitle: str, has_band: bool) -> str:
        """Whole sentences, with whatever a lone panel's `subtitle` adds to the settings."""
        more = [one for one in subtitle.split(", ") if one.replace(" = ", " ") not in self.settings]
        band = "a band is the 95 % range of the sampling error" if has_band else ""
        settings = "; ".join(filter(None, [self.settings, ", ".join(more), band]))
        lines = self._replace(settings=settings).lines()
        return "".join(line + ("\n" if line.endswith((".", "?")) else ".\n") for line in lines)


@dataclass(frozen=True)
class Dropped:
    """The rows that were dropped from a result for their status, and those that were kept."""

    lost: pd.DataFrame
    kept: pd.DataFrame

    def among(self, rows: pd.DataFrame | None) -> pd.DataFrame:
        """The lost rows that would have stood with `rows`."""
        lost = self.lost
        for name in INPUTS:
            if rows is not None and name in rows and name in lost:
                belongs = lost[name].isin(rows[name])
                # A value that lost all its rows cannot be looked for among those that are left.
                lost = lost[belongs | ~lost[name].isin(self.kept[name])]
        return lost


Note = str | Dropped  # the text of a warning, or the rows that were left out


def settings(rows: pd.DataFrame | Column, **more: object) -> str:
    """The inputs that all the rows of a result share, or a column's, in words.

    Parameters
    ----------
    rows : DataFrame or Column
    **more
        Inputs that the rows lack, by the names of result columns and in their units.

    Returns
    -------
    str
        The second line of a caption.

    Examples
    --------
    >>> import rcnb
    >>> column = rcnb.rectangle(b=300, h=500, cover=60, rho=0.02, fc=28, fy=420)
    >>> rcnb.report.settings(column, statistics="us")
    '300 × 500 mm, cover 60 mm, fc 28 MPa, fy 420 MPa, ρ 0.02; US statistics'
    """
    if isinstance(rows, Column):
        shared = {name: getattr(rows, name) for name in ("b", "h", "cover", "fc", "fy", "rho")}
        shared["section"] = rows.shape
    else:
        rows = with_titles(rows)
        names = [name for name in INPUTS if name in rows and rows[name].nunique(dropna=False) == 1]
        shared = {name: rows[name].iloc[0] for name in names if rows[name].notna().all()}
    shared |= more
    numbers = [label(shared.pop("code"))] if "code" in shared else []
    if "circle" in str(shared.pop("section", "")) and "h" in shared:
        numbers.append(f"diameter {label(shared.pop('h'))} mm")
        shared.pop("b", None)
    elif "b" in shared and "h" in shared:
        numbers.append(f"{label(shared.pop('b'))} × {label(shared.pop('h'))} mm")
    sources = [named(shared.pop(n), n) for n in ("statistics", "method") if n in shared]
    is_short = all(shared.get(name) == 0 for name in ("length", "length_b"))
    if is_short and not isinstance(rows, Column) and {"p_mean", "live_to_dead"} <= set(rows):
        shared.pop("live_to_dead", None)  # a resistance depends on it only through creep
    usual = [name for name, value in shared.items() if value == _USUAL.get(name)]
    unsaid = {*usual, *(_SLENDER if is_short else [])} - more.keys()
    numbers += [stated(name, value, " ") for name, value in shared.items() if name not in unsaid]
    return "; ".join(filter(None, [", ".join(numbers), *sources]))


def figure_names(first: str, last: str, prefix: str) -> Iterator[str]:
    """Names for a series of figures, which a rerun may make longer than the thesis's.

    Parameters
    ----------
    first, last : str
        The thesis's numbers of the series, such as "5-24".
    prefix : str
        What the names begin with once those numbers are used up.

    Returns
    -------
    iterator of str
        It has no end.

    Examples
    --------
    >>> import rcnb
    >>> names = rcnb.report.figure_names("5-24", "5-25", "concrete")
    >>> next(names), next(names), next(names)
    ('fig_5_24', 'fig_5_25', 'concrete_5_24_3')
    """
    (chapter, start), (_, end) = (map(int, number.split("-")) for number in (first, last))
    for number in count(start):
        extra = f"{prefix}_{chapter}_{start}_{number - start + 1}"
        yield f"fig_{chapter}_{number}" if number <= end else extra


def thesis_number(name: str) -> str:
    """The thesis's number of a figure or panel, such as 5-17-1; empty if it has none."""
    return name[4:].replace("_", "-") if re.fullmatch(r"fig(_\d+){2,3}", name) else ""


def is_thesis_case(
    name: str, rows: pd.DataFrame | None, panel: tuple[str, int] | None = None
) -> bool | None:
    """Whether `rows` are the case of a thesis figure; None if they cannot tell.

    `panel` is the column that the panels go by and the place of one of them, from 0.
    """
    case = _thesis_cases().get(name, {})
    if rows is None or not case or not set(case) <= set(rows):
        return None
    if panel and panel[0] in case:
        case = case | {panel[0]: " ".join(case[panel[0]].split()[panel[1] : panel[1] + 1])}
    usual = {key: str(value) for key, value in _USUAL.items() if key in rows}
    return all(_holds(rows[key], wanted) for key, wanted in (usual | case).items())


def _guess(name: str) -> str:
    """A sentence on what we had to choose ourselves in a thesis figure; empty if nothing."""
    return _thesis_cases().get(name, {}).get("guess", "")


def remarks(notes: Iterable[Note], rows: pd.DataFrame | None) -> list[str]:
    """A sentence for each of the warnings and `Dropped` rows in `notes` that concerns `rows`."""
    notes = list(notes)
    drops = [note.among(rows) for note in notes if isinstance(note, Dropped)]
    found = [
        f"Warning: {_PROGRAMMERS_ADVICE.sub('', text).rstrip('.')}."
        for text in dict.fromkeys(note for note in notes if isinstance(note, str))
        if _concerns(text, rows) and not (drops and "no reliable index" in text)
    ]
    if causes := [status for lost in drops for status in lost.status]:
        points = "1 point is" if len(causes) == 1 else f"{len(causes)} points are"
        others = ", among other causes" if len(set(causes)) > 1 else ""
        found.append(f"{points} left out, with no reliable index: {causes[0]}{others}.")
    return [reworded(text) for text in found]


def named(value: object, noun: str) -> str:
    """The noun comes before what was changed: "US statistics with tehran sizes"."""
    name, joint, changes = label(value).partition(" with ")
    return f"{name} {noun}{joint}{changes}"


def _concerns(warning: str, rows: pd.DataFrame | None) -> bool:
    """A warning that is for certain strengths does not concern a figure that has none of them."""
    named = re.search(r"\bfor (fc|fy) = ((?:[\d.]+(?:, | and | ))+)", warning)
    if not named or rows is None or named[1] not in rows:
        return True
    return bool(set(re.findall(r"[\d.]+", named[2])) & {f"{v:g}" for v in rows[named[1]].unique()})


def _holds(values: pd.Series, wanted: str) -> bool:
    if " to " in wanted:
        return wanted == f"{label(values.min())} to {label(values.max())}"
    names = (one.removesuffix(".0") for one in wanted.split())  # a lone number is read as a float
    return set(map(label, values.unique())) == set(map(label, names))


@cache
def _thesis_cases() -> dict[str, dict[str, str]]:
    table = printed_table("figure_cases").set_index("figure")
    return {str(name): dict(row.dropna().astype(str)) for name, row in table.iterrows()}
