"""A strength that is known from a few cores: from the fit, through the file, to β."""

import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rcnb
from rcnb.apps.commands.cli import main

THREE, FIVE = [20.1, 23.4, 27.2], [20.1, 22.0, 23.4, 25.3, 27.2]
COLUMN = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)
LOADS = rcnb.Load(p=1150, m=46), rcnb.Load(p=520, m=20.8)
RELEASES = Path(__file__).parents[1] / "releases"


def fit(cores=THREE, nominal=28, predictive=True, **factors):
    with warnings.catch_warnings(action="error" if predictive else "ignore"):
        results = pd.DataFrame({"x": cores})
        return rcnb.fit_strength(results, "x", nominal, predictive=predictive, **factors)


def student(cores):
    """The law of the logarithm of one more core."""
    logs = np.log(cores)
    return stats.t(len(logs) - 1, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / len(logs)))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "cores.toml"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("cores", "beta"), [(THREE, 2.42), (FIVE, 3.43)])
def test_the_index_of_an_independent_program(path, cores, beta):
    rcnb.save_statistics(fit(cores), path)
    row = {"id": "A", "b": 400, "h": 400, "cover": 60, "rho": 0.02, "fc": 28, "fy": 420}
    row |= {"p_dead": 1150, "m_dead": 46, "p_live": 520, "m_live": 20.8}
    found = [
        rcnb.member_reliability([COLUMN], *LOADS, statistics=path).beta.item(),
        rcnb.assess(pd.DataFrame([row]), "aci318-19", path).beta.item(),
        rcnb.importance_sampling(*rcnb.column_limit_state(COLUMN, *LOADS, statistics=path)).beta,
    ]
    assert found == pytest.approx([beta] * 3, abs=0.025)


def test_a_slender_column_against_members_solved_in_full(path):
    site = rcnb.save_statistics(fit(), path)
    for name in ("fy", "steel_area", "model_error", "dead"):
        site = site.changed(name, cov=0)
    found = rcnb.member_reliability([COLUMN], rcnb.Load(1800, 72), statistics=site, length=6000)
    # With the concrete alone random, the column fails below one strength.
    strengths = np.linspace(5, 25, 41)
    carried = rcnb.axial_strength(COLUMN, 0.1, fc=strengths, fy=472.5, length=6000, live_to_dead=0)
    weakest = np.interp(1.05 * 1800, carried, strengths)
    assert 5 < weakest < 25
    expected = stats.norm.isf(student(THREE).cdf(np.log(weakest)))
    assert found.beta.item() == pytest.approx(expected, abs=0.025)


def test_the_factors_scale_it_and_the_scatter_in_place_is_independent(path):
    cubes = fit(cube_factor=0.8, in_place_factor=1.1, in_place_cov=0.15)
    found = rcnb.save_statistics(cubes, path).strength("fc", 28).from_normal([-2.5, -1, 1])
    random = np.random.default_rng(0)
    in_place = stats.lognorm(np.sqrt(np.log(1.0225)), scale=1 / np.sqrt(1.0225))
    logs = student(THREE).rvs(10**6, random) + np.log(0.88 * in_place.rvs(10**6, random))
    below = (logs[:, None] < np.log(found)).mean(axis=0)
    assert stats.norm.ppf(below) == pytest.approx([-2.5, -1, 1], abs=0.015)


@pytest.mark.filterwarnings("ignore:statistics .* lists")
def test_several_grades_of_either_kind_with_and_without_interpolation(path):
    many = np.random.default_rng(1).normal(45, 4, 40)
    site = rcnb.save_statistics([fit(), fit(FIVE, 20), fit(many, 40, False)], path)
    p = stats.norm.cdf(-2)
    at_20, at_28 = np.exp(student(FIVE).ppf(p)) / 20, np.exp(student(THREE).ppf(p)) / 28
    at_40 = (many.mean() - 2 * many.std(ddof=1)) / 40
    for statistics, expected in [
        (site, {22: at_20, 28: at_28, 31: at_28, 45: at_40}),
        (site.interpolated(), {22: (3 * at_20 + at_28) / 4, 34: (at_28 + at_40) / 2, 45: at_40}),
    ]:
        found = {fc: statistics.strength("fc", fc).from_normal(-2) / fc for fc in expected}
        assert found == pytest.approx(expected, rel=1e-4)
        columns = [rcnb.rectangle(400, 400, 60, 0.02, fc=fc, fy=420) for fc in expected]
        together = rcnb.column_reliability(columns, statistics=statistics, samples=2000).beta
        alone = [
            rcnb.column_reliability(one, statistics=statistics, samples=2000).beta.item()
            for one in columns
        ]
        assert together.tolist() == pytest.approx(alone, abs=1e-6)


@pytest.mark.parametrize(
    "use",
    [
        lambda site: rcnb.column_reliability(COLUMN, statistics=site, method="hybrid"),
        lambda site: rcnb.column_reliability(COLUMN, statistics=site, method="mean-value"),
        lambda site: rcnb.resistance_statistics(COLUMN, 0.3, site),
        lambda site: site.bias_and_cov("fc", 28),
        lambda site: site.changed("fc", cov=0.1),
    ],
)
def test_what_needs_a_mean_or_cov_says_so(path, use):
    with pytest.raises(ValueError, match="predictive"):
        use(rcnb.save_statistics(fit(), path))


def test_it_can_be_shown_changed_and_saved_again(path):
    site = rcnb.save_statistics(fit(), path)
    row = site.table().iloc[0]
    assert (row["mean"], row["cov"], row.n) == (np.inf, np.inf, 3)
    assert row["median"] == pytest.approx(stats.gmean(THREE), rel=1e-5)
    assert site.changed("fc", n=10).listed("fc")[0].ratio().dof == 9
    steel = fit([450, 470, 500], 420)
    copy = rcnb.save_statistics(steel, path.with_name("copy.toml"), base=str(path))
    assert copy.listed("fc") == site.listed("fc")
    assert copy == rcnb.get_statistics(path.with_name("copy.toml"))
    with pytest.raises(ValueError, match="own law"):
        rcnb.save_statistics(fit(), path, distribution="lognormal")


def test_one_kind_of_fit_replaces_the_other_and_comments_stay(path):
    rcnb.save_statistics(fit(predictive=False), path)
    path.write_text(path.read_text().replace("nominal = 28\n", "nominal = 28  # ground floor\n"))
    assert rcnb.save_statistics(fit(), path).listed("fc")[0].distribution == "predictive"
    # The releases need both keys, and refuse any that they do not know.
    table = path.read_text().split("[[fc]]")[1].split("[[fy]]")[0]
    assert "\nmean" not in table and "\ncov" not in table
    (plain,) = rcnb.save_statistics(fit(predictive=False), path).listed("fc")
    assert plain.mean == pytest.approx(np.mean(THREE), rel=1e-5)
    assert "# ground floor" in path.read_text()


def test_a_small_plain_fit_warns_at_every_use(path):
    site = rcnb.save_statistics(fit(predictive=False), path)
    with pytest.warns(UserWarning, match="only 3 results"):
        rcnb.save_statistics(fit([450, 470, 500], 420), path.with_name("b.toml"), base=str(path))
    uses = [path, path, f"{path} with interpolation", path.with_name("b.toml"), site]
    for statistics in [*uses, site.changed("live", cov=0.2)]:
        with pytest.warns(
            UserWarning, match="only 3 results.*--predictive.*predictive=True"
        ) as seen:
            rcnb.column_reliability(COLUMN, statistics=statistics, method="form")
        assert {one.filename for one in seen} == {__file__}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("release", ["e8ae1ff", "5b4a8c4"])
def test_a_released_file_warns_under_thirty_results(path, release):
    shutil.copy(RELEASES / release / "statistics.toml", path)
    text, before = path.read_text(), rcnb.get_statistics(path)
    path.write_text(text.replace("40 results", "30 results"))
    rcnb.get_statistics(path)
    path.write_text(text.replace("40 results", "29 results"))
    with pytest.warns(UserWarning, match="fc 25 to only 29 results"):
        assert rcnb.get_statistics(path) == before


def test_the_command_with_a_heading_that_looks_like_mathematics(path, capsys):
    log, plot = path.with_name("cores.csv"), path.with_name("plot.png")
    pd.DataFrame({"$x_$": THREE}).to_csv(log, index=False)
    line = ["fit", str(log), "--column", "$x_$", "--nominal", "28", "--predictive"]
    assert main([*line, "--save", str(path), "--plot", str(plot)]) == 0
    fractile = np.exp(student(THREE).ppf(0.05))
    assert f"5 % fractile {fractile:.1f} MPa" in capsys.readouterr().out
    assert rcnb.get_statistics(path).listed("fc")[0].n == 3
    assert plot.stat().st_size
    assert main([*line, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["median"] == pytest.approx(stats.gmean(THREE))
