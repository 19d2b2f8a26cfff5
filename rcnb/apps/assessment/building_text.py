"""An assessment in words and in order: the worst news first.

The page, the terminal and both figures take their verdicts from `concerns` and their order from
`by_need`, so that they cannot disagree.
"""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from rcnb.apps.assessment.assessment import MEMBER_SCOPE, NOT_ASSESSED, SCOPE, fails_code
from rcnb.apps.assessment.members import FAR_FROM_FAILING
from rcnb.apps.files.exports.cases import some
from rcnb.apps.files.writing import as_text
from rcnb.concrete.codes import Code

# For each concern: a row's remark, and what is said of a count of rows, as [one|several].
_WORDING = {
    "fails": ("FAILS CODE", "fail[s|] the code (utilisation [|up to ]{highest})"),
    "unsavable": ("no steel can save it", "cannot be saved by any steel that the code allows"),
    "below": ("BELOW TARGET", "[is|are] below the target (β of {target:g})"),
    "skipped": ("", "[was|were] not assessed, and may be unsafe"),
    "unsure": ("", "[has|have] no reliable β"),
    "quake": (
        "earthquake governs",
        "[is|are] governed by earthquake, which β leaves out; judge [it|them] by the utilisation",
    ),
    "section_only": (
        "section alone",
        "[was|were] checked as short, since the code has no confirmed rule for slenderness; "
        "β counts the length",
    ),
    "required": (
        "required steel",
        "[has|have] the least steel that met the code when it was found; the real bars may differ",
    ),
    "joined": (
        "joined length",
        "run[s|] through a level with no beam, and [was|were] taken at the whole length",
    ),
}
ALARMS = ["fails", "below", "skipped", "unsure"]  # the concerns that call for action, worst first
_LIMITS = {
    "magnifier": "the limit on the moment magnifier governs",
    "buckling": "buckling governs",
    "slenderness": "more slender than the code allows",
}


def concerns(results: pd.DataFrame) -> pd.DataFrame:
    """For each row of an `assess` result, whether each thing that a reader must know holds."""
    skipped = results.status.str.startswith(NOT_ASSESSED)
    steel = _column(results, "steel_origin")
    found = {
        "fails": fails_code(results),
        "unsavable": steel == "insufficient",
        "below": results.below_target,
        "skipped": skipped,
        "unsure": ~skipped & ~results.status.isin(["ok", "no load"]),
        "quake": results.get("quake_governs", False),
        "section_only": results.get("section_only", False),
        "required": steel == "required",
        "joined": _column(results, "joined") + _column(results, "joined_b") != "",
    }
    return pd.DataFrame(found)


def gravest(results: pd.DataFrame) -> pd.Series:
    """Each row's first concern among `ALARMS`; or else "quake"; or else "none"."""
    return concerns(results)[[*ALARMS, "quake"]].assign(none=True).idxmax(axis="columns")


def by_need(results: pd.DataFrame) -> pd.DataFrame:
    """Sort an assessment by how much each column needs a look.

    Parameters
    ----------
    results : DataFrame
        A result of `rcnb.assess`.

    Returns
    -------
    DataFrame
        Its rows: those that fail the code, by utilisation; then those below the target, by β; then
        those with no β; and then the rest, by the greater of the utilisation and target / β.
    """
    worst, beta = gravest(results), results.beta.mask(_is_far(results.beta, results.target))
    nearness = np.fmax(results.utilisation, results.target / beta).round(2)
    level = pd.Categorical(worst.where(worst.isin(ALARMS), "none"), [*ALARMS, "none"]).codes
    within = np.select([level == 0, level == 1], [-results.utilisation, beta], -nearness)
    return results.iloc[np.lexsort([-results.utilisation, beta, within, level])]


def scope(results: pd.DataFrame) -> str:
    """What an `assess` result covers, and what it leaves out."""
    return MEMBER_SCOPE if "scope" in results else SCOPE


def news(results: pd.DataFrame, *, named: bool = True) -> list[tuple[str, str]]:
    """Each concern that some column raises, with a sentence on it; any good news comes last."""
    ranked, target = by_need(results), results.target.iloc[0]
    found, told, highest = concerns(ranked), [], utilisation_text(ranked.utilisation.max())
    for concern in found.columns[found.any()]:
        rows = ranked[found[concern]]
        claim = re.sub(r"\[(.*?)\|(.*?)]", r"\1" if len(rows) == 1 else r"\2", _WORDING[concern][1])
        text = f"{len(rows)} of {len(ranked)} columns" if len(ranked) > 1 else "The column"
        text += " " + claim.format(target=target, highest=highest)
        if named and len(ranked) > 1 and concern in (*ALARMS, "unsavable", "joined"):
            text += f": {some(rows.id, 5)}"
        told.append((concern, text + "."))
    none = "No assessed column" if found.skipped.any() else "No column"
    if not found.fails.any():
        told.append(("", f"{none} fails the code; the highest utilisation is {highest}."))
    if not found[["below", "unsure", "quake"]].any(axis=None):
        lowest = beta_text(ranked.beta.min(), target)
        told.append(("", f"{none} is below the target β of {target:g}; the lowest is {lowest}."))
    return told


def headline(results: pd.DataFrame) -> str:
    """Say how many columns need a second look, and why, with the worst news first.

    Parameters
    ----------
    results : DataFrame
        A result of `rcnb.assess`.

    Returns
    -------
    str
        Whole sentences. They name no column, so they hold no text of the user's.

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.apps.assessment import headline
    >>> from rcnb.resources import DATA
    >>> headline(rcnb.assess(DATA / "examples" / "schedule.csv", "aba")).split(". ")[0]
    '1 of 8 columns fails the code (utilisation 1.12)'
    """
    return " ".join(sentence for _, sentence in news(results, named=False))


def assumptions(results: pd.DataFrame, code: Code) -> list[str]:
    """What a reader of the numbers must know."""
    lines = [
        "β is the reliability index over 50 years under dead load, live load and wind. It compares "
        "columns with one another and with a target; it is not a measured rate of failure.",
        "The utilisation is the worst factored load over the code's design strength.",
        "Each wind and earthquake acts either way, one at a time, and a response spectrum with "
        "every set of signs. Live load is left off where it helps.",
        f"Wind is listed as the 50-year wind: this code's W over {code.wind_conversion:g}.",
        "Loads are unfactored and compression is positive. Cover reaches the bar centres. "
        "Each column stands alone: no load passes to its neighbours, and ties add no strength.",
    ]
    members = (
        "The plane of h is that of the section's depth, in which an export's M3 acts. "
        "Forces are those at the two ends, where equal signs mean single curvature. "
        "In two planes at once, the slender strength is an approximation, from 2\u00a0% above to "
        "11\u00a0% below that of a member of three-dimensional fibres, "
        "and lower still in a very slender column."
    )
    return [*lines, members] if "scope" in results else lines


def beta_text(beta: float, target: float, digits: int = 2) -> str:
    """An index as it is shown, with the digits that tell 2.996 from a target of 3."""
    if _is_far(beta, target):
        return f"above {max(FAR_FROM_FAILING, target):g}"
    while beta < target <= round(beta, digits):
        digits += 1
    return "" if np.isnan(beta) else f"{beta:.{digits}f}"


def utilisation_text(utilisation: float, digits: int = 2) -> str:
    """A utilisation as it is shown, with the digits that tell 1.004 from the limit."""
    while round(utilisation, digits) <= 1 < round(utilisation, 9):
        digits += 1
    return "" if np.isnan(utilisation) else f"{utilisation:.{digits}f}"


def flags(results: pd.DataFrame) -> pd.Series:
    """Each row's remarks: the alarming ones in capitals, and then the rest in brackets."""
    parts = [np.where(rows, _WORDING[name][0], "") for name, rows in concerns(results).items()]
    limits = [_LIMITS.get(limit, "") for limit in _column(results, "limit")]
    lines = []
    for remarks in zip(*parts, limits, results.status.replace("ok", ""), strict=True):
        rest = "; ".join(one for one in remarks if one and not one.isupper())
        lines.append(", ".join(filter(str.isupper, remarks)) + (rest and f" ({rest})"))
    return pd.Series(lines, results.index).str.strip()


def combinations(results: pd.DataFrame) -> pd.Series:
    """The combination that governs the check, with the name of its wind or earthquake."""
    return _with_case(results.combination, _column(results, "combination_case"))


def load_cases(results: pd.DataFrame) -> pd.Series:
    """The load case that governs β, with the name of its wind where that is at its maximum."""
    windy = results.load_case.str.contains("wind maximum")
    return _with_case(results.load_case, _column(results, "governing_wind").where(windy, ""))


def verdicts(results: pd.DataFrame, digits: int = 2) -> pd.DataFrame:
    """Put an assessment into a table for a reader.

    Parameters
    ----------
    results : DataFrame
        A result of `rcnb.assess`.
    digits : int
        The decimals of the utilisation.

    Returns
    -------
    DataFrame
        Text, with a row for each id in the order of `by_need`. What governs the code's check and
        what governs β stand under headings of their own. An index above 5 reads "above 5".
    """
    rows, check = by_need(results), "the code's check"
    index = "reliability" + ", without earthquake" * ("scope" in rows)
    chance = rows.pf.mask(_is_far(rows.beta, rows.target)).map("{:.1e}".format).replace("nan", "")
    table = {
        (check, "utilisation"): [utilisation_text(one, digits) for one in rows.utilisation],
        (check, "combination"): combinations(rows),
        (check, "where"): rows.get("combination_end"),
        (check, "plane"): rows.get("combination_axis"),
        (index, "β"): list(map(beta_text, rows.beta, rows.target)),
        (index, "pf"): None if "scope" in rows else chance,
        (index, "load case"): load_cases(rows),
        (index, "where"): rows.get("end"),
        (index, "plane"): rows.get("axis"),
        (index, "most important"): rows.most_important.str.replace("_", " "),
        ("", "remarks"): flags(rows),
    }
    shown = {heading: list(cells) for heading, cells in table.items() if cells is not None}
    return pd.DataFrame(shown, index=list(rows.id))


def text_table(results: pd.DataFrame, most: int | None = None) -> str:
    """The `verdicts` for a terminal: all, or the `most` that come first."""
    table = verdicts(results, digits=3)[:most]
    blocks = [_aligned(["", "id", *as_text(table.index.to_frame())[0]])]
    for group in table.columns.unique(0):
        columns = [_aligned([name, *cells]) for name, cells in table[group].items()]
        blocks.append(_aligned([group, *map("  ".join, zip(*columns, strict=True))]))
    lines = [" | ".join(parts).rstrip() for parts in zip(*blocks, strict=True)]
    rest = len(results) - len(table)
    return "\n".join(lines) + f"\n{rest} more, in less need of a look, are not shown." * bool(rest)


def terminal_report(results: pd.DataFrame, settings: str, most: int | None = None) -> str:
    """The news, the `settings` and the table; the news again if a long table hides it."""
    opening, table = "\n".join(line for _, line in news(results)), text_table(results, most)
    again = [opening] * (table.count("\n") > 25)
    return "\n\n".join([opening, f"{settings}\n{scope(results)}", table, *again])


def short_labels(names: Iterable[str], most: int) -> dict[str, str]:
    """Each name cut in its middle to about `most` letters, or to as many as keep them all apart."""
    half = most // 2
    cut = {one: f"{one[:half]}…{one[-half:]}" if len(one) > most + 1 else one for one in names}
    return cut if len(set(cut.values())) == len(cut) else short_labels(cut, most * 5 // 4 + 2)


def _is_far(beta: float | pd.Series, target: float | pd.Series) -> bool | pd.Series:
    return (beta > FAR_FROM_FAILING) & (beta > target)


def _column(results: pd.DataFrame, name: str) -> pd.Series:
    """A column of text that not every result has."""
    return results.get(name, pd.Series("", results.index))


def _with_case(text: pd.Series, names: pd.Series) -> pd.Series:
    return text + names.map(lambda name: name and f" ({name})")


def _aligned(cells: list[str]) -> list[str]:
    width = max(map(len, cells))
    return [cell.ljust(width) for cell in cells]
