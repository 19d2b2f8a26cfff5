"""Logs that would give a wrong bias or cov, and clean ones that must pass without a word."""

import re
import shlex
import warnings
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rcnb
from rcnb.apps.files.ages import days_between
from rcnb.reliability.fitting import find_lattice, goodness_of_fit
from rcnb.studies.statistics import get_statistics

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RANDOM = np.random.default_rng(3)
IS_HIGH = RANDOM.permutation(80) < 40
MIXED = (np.where(IS_HIGH, 31, 21) + RANDOM.normal(0, 2.2, 80)).round(1)
CLEAN = RANDOM.normal(31, 3, 80).round(1)
CAST = [date(2024, 1, 1) + timedelta(2 * at) for at in range(80)]


def fit(columns, results=MIXED, nominal=25, **options):
    return rcnb.fit_strength(pd.DataFrame({**columns, "x": results}), "x", nominal, **options)


def either(low, high):
    """Each may be a list of spellings, which are used in turn."""
    sides = [np.resize(np.array(side, dtype=object), 80) for side in (low, high)]
    return np.where(IS_HIGH, sides[1], sides[0])


def cured(columns, word, **options):
    """The fit after the warning's cure is typed as it stands."""
    (note,) = fit(columns, **options).notes
    assert word in note
    typed = shlex.split(re.search(r"--where.*(?= \(in Python)", note)[0])
    return fit(columns, where=typed[1::2], **options)


@pytest.mark.parametrize(
    ("heading", "young", "old"),
    [
        ("age", 7, 28),
        ("Age at test (days)", [3, 7], [27, 28, 28, 30]),
        ("AgeWeeks", 1, 4),
        ("age (h)", 168, 672),
        ("سن نمونه", "۷ روزه", "۲۸ روزه"),
        ("type", ["7d", "1 week"], ["28 days", "4 weeks", "28-day"]),
        ("curing days", ["7", "?", "7"], "28"),
    ],
)
def test_mixed_ages_are_cured_by_what_the_warning_says(heading, young, old):
    after = cured({heading: either(young, old)}, "ages")
    assert (list(after.values), after.doubts) == (list(MIXED[IS_HIGH]), ())


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y 08:30"]
)
@pytest.mark.parametrize("headings", [("date cast", "date-tested"), ("B", "A")])
def test_ages_from_two_dates(form, headings):
    tested = [day + timedelta(age) for day, age in zip(CAST, either(7, [28, 29]), strict=True)]
    cast, tested = ([day.strftime(form) for day in days] for days in (CAST, tested))
    columns = {headings[1]: tested, headings[0]: cast}
    assert list(cured(columns, "ages").values) == list(MIXED[IS_HIGH])
    assert fit(columns, where="age>20").n == 40


def test_iranian_dates_and_serial_numbers():
    # 1403 was a leap year, and 1404 began on 21 March 2025, which is day 45737 in a spreadsheet.
    later = ["1404/01/01", "۱۴۰۳/۰۱/۰۱", "1403/07/01", "1404/1/1"]
    assert list(days_between(later, ["1403/12/29", "1402/12/29", "1403/06/01", "45737"])) == [
        2,
        1,
        31,
        0,
    ]


@pytest.mark.parametrize(
    ("heading", "low", "high"),
    [
        ("Design_F'c", 15, 25),
        ("spec", "C16/20", "C25/30"),
        ("w/c<=", 0.6, "0.45"),
        ("", "$a", 'plant "B"'),
        ("batch", 20, 25),
        ("Supplier ID", 1, 2),
    ],
)
def test_a_second_population_under_any_heading(heading, low, high):
    after = cured({heading: either(low, high)}, "grades")
    assert list(after.values) in (list(MIXED[IS_HIGH]), list(MIXED[~IS_HIGH]))
    assert "25" not in str(high) or after.mean > 30


def test_ages_and_grades_together_get_one_cure():
    grades = np.resize([25, 35], 80)
    columns, results = {"age": either(7, 28), "mix": grades}, MIXED * grades / 25
    assert '--where "age=28" --where "mix=25"' in fit(columns, results).doubts[-1]


def test_two_humps_with_no_column():
    assert "two humps" in fit({}).notes[0]


@pytest.mark.parametrize(
    "columns",
    [
        {"specified_slump": either(100, 120)},
        {"nominal size": either(19, 25), "exposure class": either("XC1", "XC3")},
        {"spec": np.resize([1, 2, 3], 80), "grade": either("C25", 25)},
        {"age": either(28, [27, 29, 31]), "day": np.resize(range(1, 31), 80)},
        {"7 days": (CLEAN - 14).round(), "strength at age": CLEAN - 14},
        {"element": either("W1", "D28"), "delay": either("1 hour", "3 hours")},
        {"batch": np.arange(80) // 4, "cast": CAST},
        {"cast": CAST, "paid": [day + timedelta(at % 50) for at, day in enumerate(CAST)]},
        {"verdict": np.where(CLEAN > 28, "good", "weak")},
    ],
)
def test_no_false_alarm(columns):
    assert fit(columns, CLEAN).notes == ()


def test_ties_by_chance_are_no_repeats():
    for results in (CLEAN.round(), np.sort(CLEAN.round()), [*CLEAN, CLEAN[-1]]):
        assert fit({}, results).notes == ()
    assert fit({}, CLEAN.repeat(2)).repeats >= 80


@pytest.mark.parametrize(
    ("mean", "nominal", "cause"),
    [(262, 500, "kN (on a 25 mm bar"), (80, 25, "tonf")],
)
def test_a_force_or_another_unit_is_named_and_not_saved_silently(tmp_path, mean, nominal, cause):
    found = fit({}, CLEAN * mean / 31, nominal)
    assert cause in found.notes[0]
    with pytest.warns(UserWarning, match="doubtful"):
        rcnb.save_statistics(found, tmp_path / "site.toml")
    assert "Doubtful" in (tmp_path / "site.toml").read_text(encoding="utf-8")
    with pytest.warns(UserWarning, match="site.toml holds a doubtful fit"):
        get_statistics(tmp_path / "site.toml")
    with warnings.catch_warnings(action="error"):
        rcnb.save_statistics(fit({}, CLEAN * nominal / 27, nominal), tmp_path / "site.toml")
        get_statistics(tmp_path / "site.toml")


@pytest.mark.parametrize(
    ("heading", "mean", "nominal", "said"),
    [
        ("f'c", 310, 250, "250 kgf/cm2 is 24.5"),
        ("مقاومت فشاری (kg/cm2)", 310, 250, "sounds like concrete"),
        ("Yield", 68, 60, "60 ksi is 414"),
        ("Tensile strength", 590, 400, "tensile strength"),
        ("Rm", 640, 500, "tensile strength"),
        ("strength_7d", 22, 25, "7 days or less"),
        ("fc (90 days, MPa)", 36, 25, "90 days or more"),
        ("tensile yield stress", 460, 400, ""),
        ("re-test at 28 days", 31, 25, ""),
        ("fc (28 d, daN/cm2)", 310, 25, ""),
    ],
)
def test_a_heading_that_names_another_strength(heading, mean, nominal, said):
    notes = rcnb.fit_strength(pd.DataFrame({heading: CLEAN * mean / 31}), heading, nominal).notes
    assert [said in note for note in notes] == [True] * bool(said)


def test_a_log_of_one_early_age_says_so_unless_it_was_chosen():
    assert "too low" in fit({"age": 7}, CLEAN).notes[0]
    assert fit({"age": either(7, 28)}, where="age=7").notes == ()


@pytest.mark.parametrize(
    ("heading", "low", "high"), [("set", 25, 30), ("specimen type", "cylinder", "cube")]
)
def test_kinds_under_a_heading_like_a_batch(heading, low, high):
    (note,) = fit({heading: either(low, high)}, CLEAN + 5 * IS_HIGH).notes
    assert f"{heading}' splits" in note


def test_another_unit_is_named_with_its_cure():
    assert '--unit "ksi"' in fit({}, CLEAN * 2.2, 420).notes[0]
    assert fit({}, CLEAN * 2.2, 420, unit="ksi").notes == ()


def test_forces_on_several_bars_show_though_their_mean_is_credible():
    sizes = either(32, 40)
    forces = (CLEAN + 520) * np.pi * sizes.astype(float) ** 2 / 4000
    assert "like forces" in fit({"dia": sizes}, forces, 500).notes[0]


@pytest.mark.parametrize(
    ("heading", "options", "cure"),
    [
        ("x (bar)", {}, "--unit"),
        ("x (kN)", {}, "area"),
        ("x (psi)", {"unit": "MPa"}, "unit="),
        ("x é", {"encoding": "utf-8"}, "--encoding"),
        ("x", {"sheet": "one"}, "sheet="),
        ("x", {"decimal": ","}, "--decimal"),
    ],
)
def test_a_refusal_names_its_cure(tmp_path, heading, options, cure):
    pd.DataFrame({heading: CLEAN}).to_csv(tmp_path / "log.csv", index=False, encoding="cp1252")
    with pytest.raises(ValueError, match=cure):
        rcnb.fit_strength(tmp_path / "log.csv", "x", 25, **options)


def test_a_heading_lost_to_a_guessed_encoding_names_the_cure(tmp_path):
    pd.DataFrame({"прочность": CLEAN}).to_csv(tmp_path / "log.csv", encoding="cp1251")
    with pytest.raises(ValueError, match="--encoding"):
        rcnb.fit_strength(tmp_path / "log.csv", "прочность", 25)
    assert rcnb.fit_strength(tmp_path / "log.csv", "прочность", 25, encoding="cp1251").n == 80


@pytest.mark.parametrize(("step", "places"), [(1, 0), (0.689476, 1)])
def test_a_rounded_normal_is_rejected_about_one_time_in_twenty(step, places):
    samples = np.random.default_rng(0).normal(30, 3, (200, 80))
    samples = (np.round(samples / step) * step).round(places)
    assert find_lattice(samples[0]).step == pytest.approx(step, rel=0.01)
    tests = pd.concat(goodness_of_fit(sample, "normal") for sample in samples)
    low, high = stats.binom.interval(0.999, 200, 0.05)
    assert tests[["chi_square_p", "ks_p", "ad_p"]].lt(0.05).sum().between(low, high).all()


def test_rounding_does_not_hide_a_wrong_family():
    skewed = np.random.default_rng(0).lognormal(3.4, 0.25, 600).round()
    normal, lognormal = goodness_of_fit(skewed).ad_p
    assert normal < 0.001 < 0.05 < lognormal


def test_the_examples_raise_no_doubt():
    folder = Path(__file__).parents[3] / "data" / "examples"
    concrete = rcnb.fit_strength(
        folder / "concrete_tests.csv", "cube strength", 25, where="grade=25"
    )
    steel = rcnb.fit_strength(folder / "steel_tests.csv", "yield stress", 400)
    assert concrete.doubts == steel.doubts == ()
