"""One rule that turns computed comparisons into a verdict on a claim."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rcnb import checks

HOLDS, IN_PART, DOES_NOT_HOLD = "holds", "holds in part", "does not hold"
NOT_NUMERICAL = "not numerical"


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
