"""The verdict rule, the comparisons that feed it, and the record of the thesis's findings."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rcnb
from rcnb.chapters.thesis.comparisons import across, by_method, change, spread, steps
from rcnb.chapters.thesis.findings import Clause, Findings, verdict
from rcnb.resources import read_data


def clause(agreeing, cases=10, **more):
    return Clause(pd.DataFrame({"m": [1.0] * agreeing + [-1.0] * (cases - agreeing)}), 0, **more)


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ([10], "holds"),
        ([9], "holds"),
        ([8], "holds in part"),
        ([6], "holds in part"),
        ([5], "does not hold"),
        ([0], "does not hold"),
        ([10, 9], "holds"),
        ([10, 2], "holds in part"),
        ([10, 1], "does not hold"),
        ([5, 2], "does not hold"),
    ],
)
def test_the_rule_at_its_thresholds(counts, expected):
    assert verdict(map(clause, counts), "m") == expected


def test_a_clause_worded_mostly_needs_only_a_majority():
    assert verdict([clause(6, mostly=True)], "m") == "holds"
    assert verdict([clause(5, mostly=True)], "m") == "does not hold"
    assert verdict([clause(6, mostly=True), clause(6)], "m") == "holds in part"


def test_agreement_moves_the_threshold():
    assert verdict([clause(9)], "m", agreement=1) == "holds in part"
    assert verdict([clause(7)], "m", agreement=0.7) == "holds"


def test_no_difference_is_neither_higher_nor_lower():
    values = pd.DataFrame({"m": [-0.2, 0.0, 0.03, 0.2]})
    assert Clause(values, above=0).agreeing("m") == 2
    assert Clause(values, below=0).agreeing("m") == 1
    assert Clause(values, -0.05, 0.05).agreeing("m") == 2


@given(st.lists(st.integers(0, 10), min_size=1, max_size=4), st.booleans())
def test_one_more_agreeing_case_never_worsens_a_verdict(counts, mostly):
    rank = ["does not hold", "holds in part", "holds"].index
    more = [min(counts[0] + 1, 10), *counts[1:]]
    before, after = (verdict([clause(n, mostly=mostly) for n in ns], "m") for ns in (counts, more))
    assert rank(after) >= rank(before)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: clause(0, cases=0), "at least one case"),
        (lambda: Clause(pd.DataFrame({"m": [1, np.nan]}), 0), "values must be a finite number"),
        (lambda: Clause(pd.DataFrame({"m": [1]})), "give above, below or both"),
        (lambda: Clause(pd.DataFrame({"m": [1]}), 0.1, -0.1), "above < below"),
        (lambda: verdict([], "m"), "clauses is empty"),
        (lambda: verdict([clause(9)], "hybrid"), "method must be one of m"),
        (lambda: verdict([clause(9)], "m", agreement=90), "90 % is 0.9"),
    ],
)
def test_evidence_that_cannot_decide_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


ROWS = pd.DataFrame(
    [
        (statistics, e, method, scale * beta)
        for statistics, e, beta in [
            ("poor", 0.1, 2.0),
            ("poor", 0.5, 2.5),
            ("medium", 0.1, 3.0),
            ("medium", 0.5, 2.25),
            ("good", 0.1, 3.5),
        ]
        for method, scale in [("hybrid", 1), ("form", 2)]
    ],
    columns=["statistics", "e_over_h", "method", "beta"],
)


def test_comparisons_match_cases_that_differ_in_one_input():
    table = by_method(ROWS)
    assert list(table) == ["hybrid", "form"]
    assert change(table, "statistics", "poor", "medium").hybrid.to_dict() == {0.1: 1, 0.5: -0.25}
    assert change(table, "statistics", "poor", "good").form.to_dict() == {0.1: 3}
    assert spread(table, "statistics").hybrid.to_dict() == {0.1: 1.5, 0.5: 0.25}


def test_steps_follow_the_order_given_and_not_the_alphabet():
    assert steps(by_method(ROWS), "statistics").hybrid.to_dict() == {
        ("medium", 0.1): 1,
        ("medium", 0.5): -0.25,
        ("good", 0.1): 0.5,
    }


def test_comparisons_refuse_lost_rows_twins_and_unknown_inputs():
    with pytest.raises(ValueError, match="10 cases have no reliable index: lost"):
        by_method(ROWS.assign(status="lost"))
    with pytest.raises(ValueError, match="several rows share"):
        by_method(ROWS.drop(columns="statistics"))
    with pytest.raises(ValueError, match="not 'rho'"):
        across(by_method(ROWS), "rho")


def test_the_lead_of_aci_over_aba_has_the_independent_check_values():
    rows = rcnb.column_reliability(
        rcnb.thesis_column(), ["aba", "aci318-05"], [0.1, 1.0], method=["hybrid", "mean-value"]
    )
    lead = change(by_method(rows), "code", "aba", "aci318-05")
    expected = [[3.069 - 3.006, 3.040 - 2.975], [2.755 - 3.302, 2.756 - 3.335]]
    assert lead.to_numpy() == pytest.approx(np.array(expected), abs=0.01)


def test_all_40_findings_are_stated():
    claims = read_data("findings")
    assert list(claims.finding) == list(range(1, 41))
    assert claims.claim.nunique() == 40


def test_the_summary_names_the_method_and_what_simulation_says():
    findings = Findings()
    values = pd.DataFrame({"hybrid": [0.1, 0.3], "importance": [-0.1, -0.2]})
    findings.judge(1, {"lead": Clause(values, above=0)})
    findings.judge(2, {"lead": Clause(values[["importance"]], above=0)})
    with pytest.raises(ValueError, match="finding 3 has not been judged"):
        findings.summary()
    findings.not_numerical(*range(3, 41))
    summary = findings.summary()
    assert summary[["verdict", "method", "by_simulation"]][:3].to_numpy().tolist() == [
        ["holds", "hybrid", "does not hold"],
        ["does not hold", "importance", ""],
        ["not numerical", "", ""],
    ]
    assert summary.evidence[0] == (
        "lead, above 0: 2 of 2 (0.10 to 0.30) by hybrid, 0 of 2 (-0.20 to -0.10) by importance"
    )
    assert list(findings.shares().share) == [1, 0, 0]


def judged(**options):
    findings = Findings(**options)
    values = pd.DataFrame({"hybrid": [0.1, 0.3], "importance": [-0.1, -0.2]})
    findings.judge(1, {"lead": Clause(values, above=0)})
    findings.judge(21, {"lead": Clause(values[["importance"]], above=0)})
    findings.not_numerical(*(set(range(1, 41)) - {1, 21}))
    return findings


def test_the_answer_sorts_the_findings_and_quotes_those_that_fail():
    answer = judged().answer()
    assert answer.startswith("On the thesis's own case")
    assert "**Holds** (1): 1.\n- **Holds in part** (0): none." in answer
    assert "*Finding 21.* The size of the section" in answer
    assert answer.endswith("another verdict: 1.")


def test_verdicts_on_another_case_say_so():
    answer = judged(instead="L/D = 2").answer()
    assert "another case than the thesis's**, with L/D = 2" in answer
    assert "own case" not in answer


def test_one_theme_is_shown_before_the_others_are_judged(monkeypatch):
    shown = []
    monkeypatch.setattr("rcnb.chapters.thesis.findings.say", shown.append)
    values = pd.DataFrame({"hybrid": [0.1, 0.3, 0.5], "importance": [1.0, 2.0, 3.0]})
    sound, weak = Clause(values, above=0), Clause(values, above=0.2)
    findings = Findings(clauses={10: {}, 11: {"sound": sound, "weak": weak}, 12: {"sound": sound}})
    findings.show_summary(theme="methods")
    assert [line.split("|")[3].strip() for line in shown[0].splitlines()[-3:]] == [
        "**Not numerical.**",
        "**Holds in part.** Weakest on *weak*, where 2 of 3 cases agree. "
        "By simulation it **holds**.",
        "**Holds.**",
    ]
    with pytest.raises(ValueError, match="Did you mean 'wind'"):
        findings.summary(theme="wnid")
