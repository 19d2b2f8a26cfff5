"""Biaxial and slender members, fully used. The check values are of an independent program."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rcnb

CODE = "aci318-19"
FEW = settings(max_examples=4, deadline=None, derandomize=True)


def caged(b=400, h=400, cover=60, bars=(4, 4)):
    return rcnb.rectangle(b, h, cover, 0.02, fc=28, fy=420, bars=bars)


ROUND = rcnb.circle(500, 60, 8, 0.02, fc=28, fy=420)


def form(column, e_over_h, **member):
    return rcnb.column_reliability(column, CODE, e_over_h, method="form", **member)


@pytest.mark.parametrize(
    ("column", "e_over_h", "e_over_b", "real", "design", "beta"),
    [
        (caged(), 0.3, 0, 2369.2, 1540.0, 3.013),
        (caged(), 0.1, 0.1, 3463.5, 2251.2, 2.784),
        (caged(), 0.3, 0.3, 1524.5, 990.9, 3.056),
        (caged(), 1.0, 0.3, 604.7, 470.8, 2.979),
        (caged(300, 600, 55, (3, 5)), 0.3, 0.1, 2429.1, 1578.9, 2.982),
        (caged(300, 600, 55, (3, 5)), 0.5, 1.0, 610.2, 467.2, 3.041),
    ],
)
def test_biaxial_check_values(column, e_over_h, e_over_b, real, design, beta):
    row = rcnb.column_reliability(column, CODE, e_over_h, e_over_b=e_over_b).iloc[0]
    assert (row.status, row.magnifier) == ("ok", 1)
    assert row.beta == pytest.approx(beta, abs=0.03)
    assert row.p_design == pytest.approx(design, rel=0.003)
    assert row.m_b_design == pytest.approx(row.p_design * e_over_b * column.b / 1000)
    found = rcnb.resistance_statistics(column, e_over_h, e_over_b=e_over_b, samples=16)
    assert found.p_nominal.item() == pytest.approx(real, rel=0.003)


@pytest.mark.parametrize(
    ("e_over_h", "length", "end_ratio", "creep", "real", "design", "beta"),
    [
        (0.1, 0, 1, 2, 4042.5, 2627.6, 2.98),
        (0.1, 2600, 1, 2, 3649.9, 2627.6, 2.625),
        (0.1, 4000, 1, 2, 3292.8, 1883.5, 3.829),
        (0.1, 4000, 1, 0, 3636.5, 1883.5, 3.983),
        (0.3, 4000, 1, 2, 2066.7, 1421.1, 3.135),
        (1.0, 4000, 1, 2, 628.8, 597.0, 2.603),
        (0.3, 8000, 0, 2, 1763.1, 941.8, 4.834),
        (0.3, 4700, -0.5, 2, 2577.6, 1675.5, 3.157),
    ],
)
def test_slender_check_values(e_over_h, length, end_ratio, creep, real, design, beta):
    column, member = caged(bars=(4, 2)), {"length": length, "end_ratio": end_ratio, "creep": creep}
    row = rcnb.column_reliability(column, CODE, e_over_h, **member).iloc[0]
    assert row.status == "ok"
    assert row.beta == pytest.approx(beta, abs=0.03)
    assert row.p_design == pytest.approx(design, rel=0.003)
    found = rcnb.resistance_statistics(column, e_over_h, **member, samples=16)
    assert found.p_nominal.item() == pytest.approx(real, rel=0.01)


@pytest.mark.parametrize(("e_over_h", "e_over_b", "real"), [(0.3, 0.1, 1411), (0.1, 0, 2726)])
def test_slender_in_both_planes(e_over_h, e_over_b, real):
    member = {"e_over_b": e_over_b, "length": 5000, "length_b": 5000}
    found = rcnb.resistance_statistics(caged(), e_over_h, **member, samples=16)
    assert found.p_nominal.item() == pytest.approx(real, rel=0.01)


def test_the_magnifier_stops_at_acis_limit():
    assert form(caged(), 0.1, length=[2600, 4000]).magnifier.tolist() == pytest.approx(
        [1, 1.4], 1e-3
    )


@FEW
@given(st.floats(0.05, 1.2), st.floats(0, 1.2), st.sampled_from([0, 3000, 5000]))
def test_swapping_the_axes_changes_nothing(e_1, e_2, length):
    sizes = rcnb.get_statistics("us").with_sizes
    one = form(
        caged(300, 600, 55, (3, 5)),
        e_1,
        e_over_b=e_2,
        length=length,
        length_b=2500,
        statistics=sizes(width=(5, 12), depth=(-3, 6)),
    )
    other = form(
        caged(600, 300, 55, (5, 3)),
        e_2,
        e_over_b=e_1,
        length=2500,
        length_b=length,
        statistics=sizes(width=(-3, 6), depth=(5, 12)),
    )
    assert one.beta.item() == pytest.approx(other.beta.item(), abs=0.005)


@FEW
@given(st.floats(0, 1.5), st.floats(-1, 1), st.floats(0, 4))
def test_no_length_and_no_second_eccentricity_give_the_plain_column(e, end_ratio, creep):
    lopsided = rcnb.rectangle(400, 400, layers=[(60, 800), (340, 2800)], fc=28, fy=420)
    columns = [rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420), lopsided]
    plain = form(columns, e).beta
    assert form(columns, e, end_ratio=end_ratio, creep=creep).beta.tolist() == plain.tolist()
    nearly = form(caged(bars=(4, 2)), e, e_over_b=[0, 1e-5], length=[0, 100])
    assert nearly.beta.tolist() == pytest.approx([plain[0]] * 4, abs=0.02)


@FEW
@given(st.floats(0, 1.5), st.floats(-1, 1), st.sampled_from([caged(), ROUND]))
def test_longer_is_never_stronger(e, end_ratio, column):
    lengths = [0, 2000, 5000, 9000, 16000]
    found = rcnb.resistance_statistics(column, e, length=lengths, end_ratio=end_ratio, samples=256)
    for strength in (found.p_nominal, found.p_mean):
        assert (np.diff(strength) <= 1e-3 * strength[0]).all()
        assert strength.iloc[-1] < strength[0]


def test_a_circle_feels_only_the_resultant():
    turned = form(ROUND, 0.3, e_over_b=-0.4).beta.item()
    assert turned == pytest.approx(form(ROUND, 0.5).beta.item(), abs=1e-3)


@pytest.mark.parametrize(
    "member",
    [
        {"e_over_h": 0.7, "e_over_b": 0.3, "correlation": 0.5},
        {"e_over_h": 0.1, "length": 2600, "wind_to_dead": 0.3, "live_to_dead": 1},
    ],
    ids=["biaxial", "slender"],
)
def test_importance_sampling_agrees_with_monte_carlo(member):
    weighted = rcnb.column_reliability(caged(), CODE, **member).iloc[0]
    plain = rcnb.column_reliability(caged(), CODE, **member, method="monte-carlo", samples=2e5)
    assert plain.beta_error.item() < 0.03
    assert weighted.beta == pytest.approx(plain.beta.item(), abs=3 * plain.beta_error.item())


def test_every_method_takes_a_slender_biaxial_column_under_wind():
    member = {"e_over_b": 0.1, "length": 3000, "length_b": 2500, "wind_to_dead": 0.5}
    methods = ["importance", "form", "hybrid", "mean-value"]
    found = rcnb.column_reliability([caged(), ROUND], CODE, 0.3, method=methods, **member)
    assert set(found.status) == {"ok"}
    assert (np.ptp(found.beta.to_numpy().reshape(2, -1), axis=1) < 0.3).all()
    factors = rcnb.column_sensitivity([caged(), ROUND], CODE, 0.3, **member)
    assert factors.beta.tolist() == pytest.approx(found.beta[1::4].tolist(), abs=0.02)


def test_a_row_does_not_depend_on_the_others():
    options = {"samples": 512, "code": CODE}
    many = rcnb.column_reliability(caged(), e_over_b=[0, 0.2], length=[0, 3000, 4000], **options)
    for row in many.iloc[[0, 2, 3, 5]].itertuples():
        alone = rcnb.column_reliability(
            caged(), e_over_b=row.e_over_b, length=row.length, **options
        )
        assert alone.beta.item() == pytest.approx(row.beta, abs=1e-6)


def test_samples_of_a_slender_resistance_have_its_moments():
    member = {"e_over_b": 0.2, "length": 6000, "live_to_dead": 1}
    drawn = rcnb.resistance_samples(caged(), 0.2, samples=20_000, **member)
    found = rcnb.resistance_statistics(caged(), 0.2, **member).iloc[0]
    assert drawn.mean() == pytest.approx(found["bias"], abs=0.003)
    assert drawn.std() / drawn.mean() == pytest.approx(found["cov"], abs=0.002)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"column": rcnb.thesis_column(), "e_over_b": 0.1}, "e_over_b .*bars"),
        ({"column": rcnb.thesis_column(), "length_b": 3000}, "length_b .*bars"),
        ({"length": 3.5}, "length must be .*mm"),
        ({"length_b": -1}, "length_b must be at least 0"),
        ({"length": np.nan}, "length must be"),
        ({"end_ratio": 2}, "end_ratio must be"),
        ({"creep": -1}, "creep must be"),
        ({"code": "aba", "length": 3000}, "code aba .*aci318-19"),
        ({"limit_state": "frozen-axis", "length": 3000}, "frozen-axis.* cannot take length"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(arguments, message):
    with pytest.raises(ValueError, match=message):
        rcnb.column_sensitivity(**{"column": caged(), "code": CODE} | arguments)
