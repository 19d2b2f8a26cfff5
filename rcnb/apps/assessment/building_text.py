"""An assessment in words: its scope, its assumptions, its counts and each column's flags."""

import pandas as pd

from rcnb.apps.assessment.assessment import MEMBER_SCOPE, NOT_ASSESSED, SCOPE, fails_code
from rcnb.apps.files.writing import as_text
from rcnb.concrete.codes import Code

_LIMITS = {
    "magnifier": "the limit on the moment magnifier governs",
    "buckling": "buckling governs",
    "slenderness": "more slender than the code allows",
}


def scope(results: pd.DataFrame) -> str:
    """What the result covers."""
    return MEMBER_SCOPE if "scope" in results else SCOPE


def headline(results: pd.DataFrame) -> str:
    """How many columns need a second look, and why."""
    skipped = results.status.str.startswith(NOT_ASSESSED).sum()
    text = (
        f"{results.below_target.sum()} of {len(results) - skipped} below the target β of "
        f"{results.target.iloc[0]:g}; {fails_code(results).sum()} with a utilisation above 1."
    )
    if shaken := _count(results, "quake_governs"):
        text += f" Earthquake governs the utilisation of {shaken}, and is not in their β."
    if alone := _count(results, "section_only"):
        text += (
            f" The code has no confirmed rule for slenderness, so the utilisation of {alone} is "
            "that of the section alone; their β counts the length."
        )
    if unsure := (~results.status.isin(["ok", "no load"])).sum() - skipped:
        text += f" No reliable β for {unsure}."
    return text + f" Not assessed: {skipped} more." * bool(skipped)


def assumptions(results: pd.DataFrame, code: Code) -> list[str]:
    """What a reader of the numbers must know."""
    lines = [
        scope(results),
        "β is the reliability index over 50 years under dead load, live load and wind. It compares "
        "columns with one another and with a target; it is not a measured rate of failure.",
        "The utilisation is the worst factored load over the code's design strength.",
        "Each wind and earthquake acts either way, one at a time, and a response spectrum with "
        "every set of signs. Live load is left off where it helps.",
        f"Wind is listed as the 50-year wind: this code's W over {code.wind_conversion:g}.",
        "Loads are unfactored and compression is positive. Cover reaches the bar centres. "
        "Each column stands alone: no load passes to its neighbours, and ties add no strength.",
    ]
    if "scope" in results:
        lines.append(
            "The plane of h is that of the section's depth, in which an export's M3 acts. "
            "Forces are those at the two ends, where equal signs mean single curvature. "
            "In two planes at once, the slender strength is an approximation, "
            "from 2\u00a0% above to "
            "11\u00a0% below that of a member of three-dimensional fibres, "
            "and lower still in a very slender column."
        )
    return lines


def flags(results: pd.DataFrame) -> pd.Series:
    """Each row's remarks, with the alarming ones in capitals."""
    marks = {"BELOW TARGET": results.below_target, "FAILS CODE": fails_code(results)}
    if "scope" in results:
        marks |= {f"({words})": results.limit == limit for limit, words in _LIMITS.items()}
        marks |= {"(earthquake governs)": results.quake_governs}
        marks |= {"(section alone)": results.section_only}
    words = [rows.map({True: mark, False: ""}) for mark, rows in marks.items()]
    words.append(results.status.map(lambda status: "" if status == "ok" else f"({status})"))
    return pd.Series(
        [" ".join(filter(None, row)) for row in zip(*words, strict=True)], results.index
    )


def combinations(results: pd.DataFrame) -> pd.Series:
    """The governing combination, with the name of its wind or earthquake."""
    return _with_case(results.combination, results.get("combination_case"))


def load_cases(results: pd.DataFrame) -> pd.Series:
    """The load case that governs β, with the name of its wind where that is at its maximum."""
    windy = results.load_case.str.contains("wind maximum")
    names = results.governing_wind.where(windy, "") if "governing_wind" in results else None
    return _with_case(results.load_case, names)


def text_table(results: pd.DataFrame) -> str:
    """A line for each column, for a terminal."""
    table = results[["id", "utilisation", "combination", "beta", "pf", "most_important"]]
    if "scope" in results:
        table = table.drop(columns="pf").assign(
            combination=combinations(results),
            load_case=load_cases(results),
            end=results.end,
            axis=results.axis,
        )
    formats = {"utilisation": "{:.3f}".format, "beta": "{:.2f}".format, "pf": "{:.1e}".format}
    lines = as_text(table).to_string(index=False, formatters=formats, na_rep="").splitlines()
    pairs = zip(lines, ["", *flags(results)], strict=True)
    return "\n".join(f"{line}  {flag}".rstrip() for line, flag in pairs)


def _count(results: pd.DataFrame, flag: str) -> int:
    return int(results[flag].sum()) if flag in results else 0


def _with_case(text: pd.Series, names: pd.Series | None) -> pd.Series:
    return text if names is None else text + names.map(lambda name: name and f" ({name})")
