import json
import statistics

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rcnb
from rcnb.apps.assessment.site_statistics import save_statistics
from rcnb.apps.assessment.strength_tests import fit_strength
from rcnb.apps.commands.cli import main

RESULTS = np.random.default_rng(5).normal(35, 4, 40).round(2).tolist()


def fit(nominal=25, scale=1, **options):
    return fit_strength(pd.DataFrame({"x": RESULTS}) * scale, "x", nominal, **options)


def log():
    """Two elements to a pour, and two rows of another grade."""
    days = pd.date_range("2024-01-01", periods=40).strftime("%d/%m/%Y")
    pours = pd.DataFrame({"cast": days, "Grade": 25, "fc": RESULTS})
    other = pd.DataFrame({"cast": days[:2], "Grade": 40, "fc": [47.5, 49.5]})
    rows = pd.concat([pours, other, pours], ignore_index=True)
    return rows.assign(element=[f"E{row}" for row in rows.index])


def test_factors_scale_the_mean_and_leave_the_cov():
    found = fit(cube_factor=0.8, in_place_factor=0.85)
    mean = statistics.mean(RESULTS)
    assert (found.mean, found.bias) == pytest.approx((0.68 * mean, 0.68 * mean / 25))
    assert found.cov == pytest.approx(statistics.stdev(RESULTS) / mean)
    assert fit(in_place_cov=0.1).cov ** 2 == pytest.approx(found.cov**2 + 0.01)
    interval = stats.ttest_1samp(np.multiply(RESULTS, 0.68 / 25), 1).confidence_interval()
    assert found.bias_interval == pytest.approx(interval)


def test_repeats_and_mixed_grades_are_told_and_can_be_left_out():
    with pytest.warns(UserWarning):
        everything = fit_strength(log(), "fc", 25)
        chosen = fit_strength(log(), "fc", 25, where="grade=25", drop_repeats=True)
    assert (everything.n, everything.repeats) == (82, 40)
    assert "80 rows of 25, 2 rows of 40" in everything.notes[0]
    assert list(chosen.values) == RESULTS
    assert len(chosen.notes) == 1


def test_results_that_are_equal_by_chance_are_not_repeats():
    assert fit_strength(pd.DataFrame({"x": [30, 32, 35, 31] * 10}), "x", 25).repeats == 0


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (RESULTS[:8], "small sample"),
        ([*RESULTS, 3.5], "kept row 41"),
        ([None, *RESULTS], "left out row 1"),
    ],
)
def test_doubts_are_warned_of(values, words):
    with pytest.warns(UserWarning, match=words):
        fit_strength(pd.DataFrame({"x": values}).reset_index(), "x", 25)


def test_an_unstated_unit_is_refused_until_it_is_given():
    with pytest.raises(ValueError, match="kgf/cm²"):
        fit(scale=1 / 0.0980665)
    assert list(fit(scale=1 / 0.0980665, unit="kgf/cm2").values) == pytest.approx(RESULTS)


def test_fits_gather_in_one_file_that_keeps_a_users_edits(tmp_path):
    path = tmp_path / "site.toml"
    save_statistics(fit(), path, base="iran-medium")
    path.write_text(path.read_text().replace("cov = 0.25", "cov = 0.18"))
    save_statistics([fit(30), fit(400, 13)], path)
    saved = rcnb.get_statistics(str(path))
    assert [entry.nominal for entry in saved.listed("fc")] == [25, 30]
    (steel,) = saved.listed("fy")
    assert steel.mean == pytest.approx(13 * statistics.mean(RESULTS), rel=1e-5)
    assert (steel.distribution, saved.listed("live")[0].cov) == ("lognormal", 0.18)
    with pytest.raises(ValueError, match="began from 'iran-medium'"):
        save_statistics(fit(), path, base="us")


def test_a_file_stands_for_a_name(tmp_path):
    path = tmp_path / "site.toml"
    save_statistics(fit(400, 13), path)
    column = rcnb.thesis_column(21, 400, 0.02)
    steel = {"mean": 13 * np.mean(RESULTS), "cov": stats.variation(RESULTS, ddof=1)}
    entries = [e for e in rcnb.get_statistics("us").entries if e.variable != "fy"]
    entries.append(type(entries[0])("fy", 400, "lognormal", **steel))
    sets = [path, rcnb.Statistics("typed in", tuple(entries))]
    results = rcnb.column_reliability(column, e_over_h=1, statistics=sets, method="form")
    assert list(results.statistics) == ["site.toml", "typed in"]
    assert results.beta[0] == pytest.approx(results.beta[1], abs=1e-4)


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("format = 1", "format = 2", "format = 1, not 2"),
        ("cov = 0.25", "cov = 25", "cov of live"),
        ("cov = 0.25", "cov = 0,25", "line"),
        ("cov = 0.25", "cv = 0.25", "Did you mean 'cov'"),
        ("cov = 0.25", "", "live has no cov"),
        ("[live]", "[lives]", "Did you mean 'live'"),
    ],
)
def test_a_slip_in_the_file_is_named(tmp_path, before, after, message):
    path = tmp_path / "site.toml"
    save_statistics(fit(), path)
    path.write_text(path.read_text().replace(before, after))
    with pytest.raises(ValueError, match=f"site.toml: .*{message}"):
        rcnb.get_statistics(path)


def test_the_command_prints_only_json(tmp_path, capsys):
    log().to_excel(tmp_path / "log.xlsx", index=False)
    outputs = ["--plot", str(tmp_path / "plot.png"), "--save", str(tmp_path / "site.toml")]
    arguments = ["fit", str(tmp_path / "log.xlsx"), "--column", "FC", "--nominal", "25"]
    assert main([*arguments, "--where", "Grade=25", "--json", *outputs]) == 0
    printed = capsys.readouterr()
    found = json.loads(printed.out)
    assert (found["n"], found["bias"]) == (80, pytest.approx(statistics.mean(RESULTS) / 25))
    assert "40 of 80 rows repeat" in printed.err
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert main([*arguments, "--drop-repeats"]) == 0
    assert "42 results for concrete" in capsys.readouterr().out
