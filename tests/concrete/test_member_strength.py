"""`column_strength` and `axial_strength` of biaxial and slender members.

The expected values are from an independent program: ACI 318-19, L/D 0.45.
"""

from dataclasses import replace

import numpy as np
import pytest

import rcnb

MATERIALS = {"rho": 0.02, "fc": 28, "fy": 420}
SQUARE = rcnb.rectangle(400, 400, 60, **MATERIALS, bars=(4, 4))
TALL = rcnb.rectangle(300, 600, 55, **MATERIALS, bars=(3, 5))
PLAIN = rcnb.rectangle(400, 400, 60, **MATERIALS)
LOPSIDED = rcnb.rectangle(400, 400, layers=[(60, 4000), (340, 500)], fc=28, fy=420)


@pytest.mark.parametrize(
    ("column", "e_over_h", "member", "real", "design"),
    [
        (SQUARE, 0.3, {}, 2369.2, 1540.0),
        (SQUARE, 0.1, {"e_over_b": 0.1}, 3463.5, 2251.2),
        (SQUARE, 0.3, {"e_over_b": 0.3}, 1524.5, 990.9),
        (SQUARE, 1.0, {"e_over_b": 0.3}, 604.7, 470.8),
        (TALL, 0.3, {"e_over_b": 0.1}, 2429.1, 1578.9),
        (TALL, 0.5, {"e_over_b": -1.0}, 610.2, 467.2),
        (PLAIN, 0.1, {}, 4042.5, 2627.6),
        (PLAIN, 0.1, {"length": 2600}, 3649.9, 2627.6),
        (PLAIN, 0.1, {"length": 4000, "creep": 0}, 3636.5, 1883.5),
        (PLAIN, 1.0, {"length": 4000}, 628.8, 597.0),
        (PLAIN, 0.3, {"length": 8000, "end_ratio": 0}, 1763.1, 941.8),
    ],
)
def test_real_and_design_strength(column, e_over_h, member, real, design):
    row = rcnb.column_strength(column, "aci318-19", e_over_h, **member).iloc[0]
    allowed = 0.01 if "length" in member else 0.003
    assert (row.p_real, row.p_design) == pytest.approx((real, design), rel=allowed)
    assert rcnb.axial_strength(column, e_over_h, **member) == pytest.approx(row.p_real, rel=1e-5)
    assert row.m_b_design == pytest.approx(row.p_design * row.e_over_b * column.b / 1000)


def test_slender_in_both_planes():
    found = rcnb.axial_strength(SQUARE, [0.3, 0.1], e_over_b=[0.1, 0], length=5000, length_b=5000)
    assert found == pytest.approx([1411, 2726], rel=0.01)


def test_swapping_the_axes_swaps_the_results():
    one = rcnb.column_strength(TALL, "aci318-19", 0.2, e_over_b=0.4, length=6000, length_b=3000)
    other = rcnb.column_strength(
        TALL.swapped(), "aci318-19", 0.4, e_over_b=0.2, length=3000, length_b=6000
    )
    assert one[["p_real", "m_nominal", "m_design", "magnifier"]].to_numpy() == pytest.approx(
        other[["p_real", "m_b_nominal", "m_b_design", "magnifier_b"]].to_numpy(), rel=1e-5
    )


def test_samples_are_columns_with_those_materials():
    member = {"e_over_b": 0.2, "length": 5000, "length_b": 2500}
    found = rcnb.axial_strength(TALL, [[0.1], [0.5]], fc=[20, 35, 50], **member)
    columns = [replace(TALL, fc=fc) for fc in (20, 35, 50)]
    expected = rcnb.column_strength(columns, "aci318-19", [0.1, 0.5], **member).p_real
    assert found.T.ravel() == pytest.approx(expected.to_numpy(), rel=1e-5)


def test_a_lopsided_member_is_no_stronger_than_its_other_end():
    member = rcnb.axial_strength(LOPSIDED, 0.1, length=[0, 500], end_ratio=-1)
    first, other = rcnb.axial_strength(LOPSIDED, [0.1, -0.1])
    assert member[0] == pytest.approx(first)
    assert 0.9 * other < member[1] <= other * (1 + 1e-5)


def test_pure_bending_has_no_axial_strength_at_any_length():
    found = rcnb.column_strength(TALL, "aci318-19", 0, e_over_b=np.inf, length_b=[0, 3000])
    about_b = rcnb.column_strength(TALL.swapped(), "aci318-19", np.inf).m_design[0]
    assert found.p_real.tolist() == [0, 0]
    assert found.m_b_design.to_numpy() == pytest.approx(about_b)


@pytest.mark.parametrize(
    ("member", "message"),
    [
        ({"e_over_b": 0.1}, r"e_over_b needs .*bars=\(nb, nh\)"),
        ({"length_b": 3000}, "length_b needs"),
        ({"length": 3.5}, "mm, not m"),
        ({"length": 3000, "end_ratio": 2}, "end_ratio must be"),
        ({"live_to_dead": -1}, "live_to_dead must be"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(member, message):
    with pytest.raises(ValueError, match=message):
        rcnb.column_strength(PLAIN, "aci318-19", **member)
    with pytest.raises(ValueError, match=message):
        rcnb.axial_strength(PLAIN, 0.3, **member)


def test_a_code_without_a_rule_refuses_a_length():
    with pytest.raises(ValueError, match=r"these codes take a length: .*aci318-19"):
        rcnb.column_strength(PLAIN, "aba", length=3000)


@pytest.mark.parametrize("table", [rcnb.column_strength, rcnb.interaction_diagram])
def test_a_grade_beyond_the_code_is_warned_of(table):
    with pytest.warns(UserWarning, match="550"):
        table(replace(PLAIN, fy=690), "aci318-14")


@pytest.mark.parametrize(
    "column", [PLAIN, TALL, LOPSIDED, rcnb.thesis_column(), rcnb.circle(500, 60, 7, **MATERIALS)]
)
@pytest.mark.parametrize("e_over_h", [0, 0.3, np.inf])
def test_one_sample_without_concrete_is_as_it_is_among_others(column, e_over_h):
    member = {"e_over_b": 0.1 * column.biaxial}
    among = rcnb.axial_strength(column, e_over_h, fc=[0, 20], **member)[0]
    assert rcnb.axial_strength(column, e_over_h, fc=0, **member) == pytest.approx(among)
