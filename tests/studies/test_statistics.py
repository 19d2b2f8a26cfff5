"""Sets of statistics: unlisted grades, errors of size, the model error, and names."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import rcnb
from rcnb.studies.statistics import from_entries, to_entries

US = rcnb.get_statistics("us")
EXACT = US.changed("fc", cov=0).changed("fy", cov=0).changed("steel_area", cov=0)


def column(fc=28, fy=420):
    return rcnb.rectangle(400, 400, 60, 0.02, fc=fc, fy=fy)


def test_a_grade_between_two_unlike_ones_warns_and_names_the_cure():
    for fc in (26, 27):
        with pytest.warns(UserWarning, match=f"fc = {fc} .*iran-medium with interpolation"):
            rcnb.resistance_statistics(column(fc, 400), 0.2, "iran-medium", samples=16)


def test_grades_between_like_ones_are_quiet():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rcnb.resistance_statistics([column(fc, 400) for fc in range(20, 41)], samples=16)


@pytest.mark.filterwarnings("error")
def test_interpolation_removes_the_jump_and_keeps_the_listed_grades():
    smooth = rcnb.get_statistics("iran-medium with interpolation")
    bias, cov = smooth.bias_and_cov("fc", np.array([21, 26.25, 31.5, 35]))
    low, high = 16.407 / 21, 29.567 / 31.5
    assert bias == pytest.approx([low, (low + high) / 2, high, high])
    assert cov == pytest.approx([0.12, 0.125, 0.13, 0.13])
    found = rcnb.column_reliability([column(26, 400), column(27, 400)], "aba", 0.2, smooth)
    assert 0 < found.beta[1] - found.beta[0] < 0.08


def test_names_as_people_write_them():
    assert rcnb.get_statistics("Iran medium+").name == "iran-medium+"
    assert rcnb.get_statistics("Iran Medium-").name == "iran-medium-"
    both = rcnb.get_statistics("US with Tehran sizes and interpolation")
    assert both == US.with_sizes("tehran").interpolated() == rcnb.get_statistics(both.name)
    row = rcnb.column_reliability(column(), "ABA", 0.3, "US", method="Mean value").iloc[0]
    assert (row.statistics, row.method) == ("us", "mean-value")


def test_an_error_of_width_scatters_the_squash_load_as_by_hand():
    sized = EXACT.changed("model_error", cov=0).with_sizes(width=(10, 20))
    found = rcnb.resistance_statistics(column(), 0, sized).iloc[0]
    per_mm, steel = 0.85 * 23.7 * 400 / 1000, 3200 * (472.5 - 0.85 * 23.7) / 1000
    assert found.p_mean == pytest.approx(410 * per_mm + steel, rel=1e-3)
    assert found["cov"] * found.p_mean == pytest.approx(20 * per_mm, rel=0.01)


def test_fixed_errors_of_size_give_the_column_that_was_built():
    sized = US.with_sizes(width=(-20, 0), depth=(30, 0), bar_position=(10, 0))
    built = rcnb.rectangle(380, 430, layers=[(50, 1600), (380, 1600)], fc=28, fy=420)
    found = rcnb.resistance_statistics(column(), 320 / 400, sized).p_mean.item()
    assert found == pytest.approx(rcnb.resistance_statistics(built, 320 / 430).p_mean.item(), 2e-3)


def test_tehrans_sizes_matter_most_in_bending():
    sets = ["us", "us with tehran sizes"]
    found = rcnb.column_sensitivity(column(), "aba", [0.1, 1.5], sets)
    loss = found.beta[:2].to_numpy() - found.beta[2:].to_numpy()
    assert -0.05 < loss[0] < 0.15 < loss[1] < 0.6
    assert (found.alpha_depth[:2] == 0).all()
    assert (found.alpha_depth[2:] < 0).all()


def test_a_lognormal_model_error_has_its_own_mean():
    wide = EXACT.changed("model_error", distribution="lognormal", mean=1.2, cov=0.15)
    wide = wide.changed("dead", cov=0)
    row = rcnb.column_reliability(column(), "aba", 0.3, wide, 0, method="form").iloc[0]
    strength = rcnb.axial_strength(column(), 0.3, fc=23.7, fy=472.5)
    sigma = np.sqrt(np.log(1 + 0.15**2))
    pf = stats.lognorm.cdf(1.05 * row.p_dead / strength, sigma, scale=1.2 * np.exp(-(sigma**2) / 2))
    assert row.beta == pytest.approx(stats.norm.isf(pf), abs=1e-3)


def test_the_european_set_marks_what_it_borrows():
    table = rcnb.get_statistics("europe").table().set_index("variable")
    borrowed = table[table.note.str.startswith("borrowed")]
    assert list(borrowed.index) == ["steel_area", "live_any_time", "wind_any_time"]
    theirs = US.table().set_index("variable").loc[borrowed.index]
    assert borrowed[["mean", "cov"]].equals(theirs[["mean", "cov"]])


def test_a_bias_for_every_grade_or_for_one():
    def means(statistics):
        return [entry.mean for entry in statistics.listed("fc")]

    assert means(US.changed("fc", bias=0.8)) == pytest.approx([16.8, 22.4, 28])
    assert means(US.changed("fc", nominal=28, bias=0.5)) == [19.3, 14, 28.2]
    (moved,) = rcnb.get_statistics("modern").changed("fc", nominal=30, bias=1.1).listed("fc")
    assert (moved.nominal, moved.mean) == pytest.approx((30, 33))


@pytest.mark.parametrize(
    ("variant", "name", "title"),
    [
        (US, "us", "us"),
        (US.changed("steel_area", mean=0.7), "us", "us with steel area mean 0.7"),
        (US.changed("live", cov=0.2, name="x"), "x", "x"),
        (replace(US.changed("live", cov=0.2), name="us with care"), "us with care", "us with care"),
        (replace(US, entries=US.entries[1:] + EXACT.entries[:1]), "us", "us with other fc"),
        (US.with_sizes(width=(0, 5)), "us with own sizes", "us with width error 0 ± 5 mm"),
        (
            US.changed("fc", nominal=21, cov=0.1).interpolated(),
            "us with interpolation",
            "us with fc 21 MPa cov 0.1 and interpolation",
        ),
    ],
)
def test_a_variants_title_says_what_changed(variant, name, title):
    found = rcnb.get_statistics(variant)
    assert (found.name, found.title) == (name, title)


def test_sizes_survive_the_entries_of_a_file():
    sized = US.with_sizes("tehran", bar_position=(0, 5))
    assert from_entries(sized.name, to_entries(sized)) == sized


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: US.changed("fc", baias=0.8), "Did you mean 'bias'"),
        (lambda: US.changed("fc", bias=0.8, mean=20), "mean or bias, not both"),
        (lambda: US.changed("fc", bias="high"), "bias of fc must be a number"),
        (lambda: US.changed("fc", nominal=30, cov=0.1), "one of 21, 28, 35"),
        (lambda: US.with_sizes(height=(0, 5)), "size must be one of width, depth"),
        (lambda: US.with_sizes(width=5), "width must be a pair"),
        (lambda: US.with_sizes(width=(400, 5)), "mean of width .*built minus drawn"),
        (lambda: US.with_sizes(), "survey must be one of tehran"),
        (lambda: US.changed("model_error", distribution="gumbel"), "normal, lognormal"),
        (lambda: rcnb.get_statistics("us with teheran sizes"), "Did you mean 'tehran sizes'"),
    ],
)
def test_bad_variants_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    "study",
    [
        lambda strong: rcnb.column_reliability(strong, e_over_h=0.5, method="mean-value"),
        lambda strong: rcnb.resistance_statistics(strong, 0.5),
    ],
)
def test_a_warning_of_an_unlisted_grade_blames_the_users_line(study):
    with pytest.warns(UserWarning, match="lists fc") as caught:
        study(column(fc=60))
    assert {one.filename for one in caught} == {__file__}
