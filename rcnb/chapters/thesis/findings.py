"""Judging the thesis's findings by one rule, and showing each with its evidence."""

import uuid
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display, update_display
from matplotlib.figure import Figure

from rcnb import checks
from rcnb.report.output import say
from rcnb.report.style import GREY, line_styles
from rcnb.report.words import label, listing
from rcnb.resources import read_data

HOLDS, IN_PART, DOES_NOT_HOLD = "holds", "holds in part", "does not hold"
NOT_NUMERICAL = "not numerical"
SIMULATION = "importance"


@dataclass(frozen=True, eq=False)
class Clause:
    """One part of a claim: that `values` lie strictly between `above` and `below`.

    `values` has a row for each case and a column for each method of computing it. `mostly` marks
    a clause that is itself worded "mostly" or "usually".
    """

    values: pd.DataFrame
    above: float = -np.inf
    below: float = np.inf
    mostly: bool = False

    def __post_init__(self) -> None:
        if self.values.empty:
            raise ValueError("values is empty; a clause needs at least one case")
        checks.numbers("values", self.values.to_numpy())
        if not self.above < self.below or (self.above, self.below) == (-np.inf, np.inf):
            raise ValueError(
                f"give above, below or both, with above < below, not {self.above} and {self.below}"
            )

    def agreeing(self, method: str) -> int:
        """The number of cases that agree with the clause."""
        values = self.values[checks.choice("method", method, self.values.columns)]
        return int(values.between(self.above, self.below, inclusive="neither").sum())

    def share(self, method: str) -> float:
        """The fraction of the cases that agree with the clause."""
        return self.agreeing(method) / len(self.values)


def verdict(clauses: Iterable[Clause], method: str, agreement: float = 0.9) -> str:
    """Judge a claim by the share of cases that agree with each of its clauses.

    It holds if every clause reaches `agreement` (more than half, for one worded "mostly"). It does
    not hold if that share of the cases contradicts a clause, or if no clause has more than half.
    Otherwise it holds in part.
    """
    agreement = checks.number("agreement", agreement, above=0.5, high=1, hint="90 % is 0.9")
    shares = [(one.share(method), one.mostly) for one in checks.listed("clauses", clauses)]
    if all(share > 0.5 if mostly else share >= agreement for share, mostly in shares):
        return HOLDS
    refuted = any(1 - share >= agreement for share, _ in shares)
    return DOES_NOT_HOLD if refuted or all(share <= 0.5 for share, _ in shares) else IN_PART


@dataclass(frozen=True)
class Findings:
    """The evidence gathered so far. The first method of a finding's clauses gives its verdict.

    `clauses` holds each finding's named clauses; a finding with none is not numerical. `instead`
    says how a run differs from the thesis's case, such as "L/D = 2". The verdicts repeat it.
    """

    agreement: float = 0.9
    clauses: dict[int, dict[str, Clause]] = field(default_factory=dict)
    _: KW_ONLY
    instead: str = ""
    _opening: str = field(
        default_factory=lambda: uuid.uuid4().hex, init=False, repr=False, compare=False
    )

    def reserve_answer(self) -> None:
        """Keep this place in the notebook for the verdicts, which `fill_answer` writes there."""
        waiting = "*The verdicts appear here when the notebook has run to its end.*"
        display(_markdown(waiting), raw=True, display_id=self._opening)

    def fill_answer(self) -> None:
        """Write the verdicts in the place that `reserve_answer` kept."""
        update_display(_markdown(self.answer()), raw=True, display_id=self._opening)

    def answer(self) -> str:
        """Markdown that lists the findings by verdict, and says where simulation disagrees."""
        summary = self.summary()
        lines = [f"On {self._case()}:\n"]
        for one in (HOLDS, IN_PART, DOES_NOT_HOLD, NOT_NUMERICAL):
            rows = summary[summary.verdict == one]
            numbers = listing(rows.finding) or "none"
            lines.append(f"- **{one.capitalize()}** ({len(rows)}): {numbers}.")
        if len(failed := summary[summary.verdict == DOES_NOT_HOLD]):
            lines.append("\nThese are the claims that fail:\n")
            lines += [f"- *Finding {row.finding}.* {row.claim}" for row in failed.itertuples()]
        checked = summary[summary.by_simulation != ""]
        others = listing(checked.finding[checked.by_simulation != checked.verdict]) or "none"
        lines.append(f"\nFindings to which simulation gives another verdict: {others}.")
        return "\n".join(lines)

    def judge(self, finding: int, clauses: dict[str, Clause]) -> None:
        """Keep a finding's named clauses, and show its claim, its evidence and its verdict."""
        claim = _claim(finding)
        verdicts = self._verdicts(clauses)
        self.clauses[finding] = clauses
        lines = [["clause", "needs", *map(label, verdicts)]]
        for name, clause in clauses.items():
            lines.append([name, _needs(clause), *(_found(clause, one) for one in verdicts)])
        heading = "**verdict in this run**" if self.instead else "**verdict**"
        lines.append([heading, "", *(f"**{one}**" for one in verdicts.values())])
        say(f"**Finding {finding}.** {claim}\n\n{_markdown_table(lines)}")

    def not_numerical(self, *findings: int) -> None:
        """Show findings that no computation can test."""
        say("\n\n".join(f"**Finding {one}.** {_claim(one)} *Not numerical.*" for one in findings))
        self.clauses.update({finding: {} for finding in findings})

    def summary(self, *, theme: str = "") -> pd.DataFrame:
        """A row for every finding, or for those of one `theme` in `data/findings.csv`.

        `by_simulation` is the verdict of simulation, where the finding's own method is another.
        """
        rows, claims = [], read_data("findings")
        if theme:
            claims = claims[claims.theme == checks.choice("theme", theme, claims.theme.unique())]
        for row in claims.to_dict("records"):
            if row["finding"] not in self.clauses:
                raise ValueError(f"finding {row['finding']} has not been judged; run its cell")
            clauses = self.clauses[row["finding"]]
            verdicts = self._verdicts(clauses) if clauses else {"": NOT_NUMERICAL}
            method = next(iter(verdicts))
            check = verdicts.get(SIMULATION, "") if method != SIMULATION else ""
            evidence = "; ".join(_evidence(name, clause) for name, clause in clauses.items())
            results = {"verdict": verdicts[method], "method": method, "by_simulation": check}
            rows.append(row | results | {"evidence": evidence or "nothing to compute"})
        return pd.DataFrame(rows)

    def show_summary(self, *, theme: str = "") -> None:
        """Show the verdicts. A finding that falls short names the clause that agrees least."""
        lines = [["", "the thesis's claim", "verdict"]]
        for row in self.summary(theme=theme).itertuples():
            text, clauses = f"**{row.verdict.capitalize()}.**", self.clauses[row.finding]
            if row.verdict in (IN_PART, DOES_NOT_HOLD):
                name, worst = min(clauses.items(), key=lambda pair: pair[1].share(row.method))
                text += f" Weakest on *{name}*, where {worst.agreeing(row.method)}"
                text += f" of {len(worst.values)} cases agree."
            if row.by_simulation not in ("", row.verdict):
                text += f" By simulation it **{row.by_simulation}**."
            lines.append([str(row.finding), row.claim, text])
        say(f"On {self._case()}:\n\n{_markdown_table(lines)}")

    def shares(self) -> pd.DataFrame:
        """The share of agreeing cases, with a row for each clause and method."""
        rows = [
            (finding, name, method, clause.agreeing(method), len(clause.values))
            for finding, clauses in sorted(self.clauses.items())
            for name, clause in clauses.items()
            for method in clause.values
        ]
        frame = pd.DataFrame(rows, columns=["finding", "clause", "method", "agreeing", "cases"])
        return frame.assign(share=frame.agreeing / frame.cases)

    def _case(self) -> str:
        if self.instead:
            return f"**another case than the thesis's**, with {self.instead}"
        return "the thesis's own case"

    def _verdicts(self, clauses: dict[str, Clause]) -> dict[str, str]:
        methods = {tuple(clause.values.columns) for clause in clauses.values()}
        if len(methods) != 1:
            raise ValueError(f"clauses must all have the same methods, not {sorted(methods)}")
        return {one: verdict(clauses.values(), one, self.agreement) for one in methods.pop()}


def draw_shares(shares: pd.DataFrame, agreement: float) -> Figure:
    """A mark for each clause of each finding, against the rule's two thresholds."""
    halves = np.array_split(shares.finding.unique(), min(2, shares.finding.nunique()))
    figure, panels = plt.subplots(1, len(halves), figsize=(8, 5.4), sharex=True, squeeze=False)
    clause = shares.groupby("finding").clause.transform(lambda names: pd.factorize(names)[0])
    shares = shares.assign(
        offset=0.17 * (clause - clause.groupby(shares.finding).transform("max") / 2),
        is_check=shares.duplicated(["finding", "clause"]),
    )
    ring = {"color": line_styles([SIMULATION])[SIMULATION]["color"], "ms": 7, "mfc": "none"}
    for axes, findings in zip(panels[0], halves, strict=True):
        rows = shares[shares.finding.isin(findings)]
        x, y, check = 100 * rows.share, pd.factorize(rows.finding)[0] + rows.offset, rows.is_check
        axes.plot(x[~check], y[~check], "ko", ms=3, label="the thesis's method")
        axes.plot(x[check], y[check], "s", label="simulation, as a check", **ring)
        for level in (50, 100 * agreement):
            axes.axvline(level, color=GREY, linewidth=0.8, linestyle="--")
        axes.set_yticks(np.arange(len(findings)), findings)
        axes.set_yticks(np.arange(len(findings)) + 0.5, minor=True)
        axes.tick_params(axis="y", which="both", length=0)
        axes.grid(False)
        axes.grid(True, axis="y", which="minor")
        axes.set(xlabel="cases that agree (%)", ylim=(len(findings) - 0.5, -0.5))
    panels[0, 0].set(ylabel="finding", xlim=(-6, 106))
    figure.legend(handles=panels[0, 0].lines[:2], loc="outside lower center", ncols=2)
    return figure


def _markdown(text: str) -> dict[str, str]:
    return {"text/markdown": text, "text/plain": text}


def _claim(finding: int) -> str:
    claims = read_data("findings").set_index("finding").claim
    if finding not in claims:
        raise ValueError(f"finding must be from 1 to {len(claims)}, not {finding!r}")
    return claims[finding]


def _markdown_table(lines: list[list[str]]) -> str:
    ruled = [lines[0], [":--"] * len(lines[0]), *lines[1:]]
    return "\n".join(f"| {' | '.join(line)} |" for line in ruled)


def _needs(clause: Clause) -> str:
    if np.isfinite([clause.above, clause.below]).all():
        limits = f"{clause.above:g} to {clause.below:g}"
    else:
        limits = f"above {clause.above:g}" if clause.below == np.inf else f"below {clause.below:g}"
    return limits + ", mostly" * clause.mostly


def _found(clause: Clause, method: str) -> str:
    values = clause.values[method]
    size = values.abs().max()
    digits = 0 if size >= 100 else 2 if size >= 0.1 else 3
    ends = dict.fromkeys(f"{end:z.{digits}f}" for end in (values.min(), values.max()))
    return f"{clause.agreeing(method)} of {len(values)} ({' to '.join(ends)})"


def _evidence(name: str, clause: Clause) -> str:
    found = ", ".join(f"{_found(clause, method)} by {method}" for method in clause.values)
    return f"{name}, {_needs(clause)}: {found}"
