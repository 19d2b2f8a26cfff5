"""A rising load stops where it first meets the interaction curve, whatever the curve does later."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rcnb
from rcnb.concrete.blocks import REAL_BLOCK, EurocodeBlock
from rcnb.concrete.forces import forces, resisting
from rcnb.concrete.sections import stack
from rcnb.concrete.solver import strength_on_ray

CENTRAL = rcnb.rectangle(400, 400, layers=[(200, 6400)], fc=21, fy=420)


def test_a_ray_that_meets_the_curve_three_times():
    layers = [(30, 976.5625), (62.5, 976.5625), (62.5, 976.5625), (220, 76.413)]
    for sign, depths in ((1, layers), (-1, [(250 - depth, area) for depth, area in layers])):
        column = rcnb.rectangle(250, 250, layers=depths, fc=12, fy=543)
        assert rcnb.axial_strength(column, sign * 0.20216) == pytest.approx(2067, abs=0.5)


def test_steel_at_mid_depth_gains_nothing_once_the_block_is_full():
    by_hand = (0.85 * 21 * (160_000 - 6400) + 6400 * 600 * (1 - 0.85 / 2)) / 1000
    found = rcnb.column_strength(CENTRAL, "aci318-05", [0, 1e-9, -1e-9])
    assert found.p_nominal.to_numpy() == pytest.approx(by_hand, rel=1e-7)
    assert rcnb.axial_strength(CENTRAL, [0, 1e-9]) == pytest.approx(by_hand, rel=1e-5)


@pytest.mark.parametrize("code", ["aba", "aci318-19", "eurocode2"])
def test_the_index_does_not_jump_at_no_eccentricity(code):
    found = rcnb.column_reliability(CENTRAL, code, e_over_h=[0, 1e-6])
    assert found.p_design[0] == pytest.approx(found.p_design[1], rel=1e-4)
    assert found.beta[0] == pytest.approx(found.beta[1], abs=1e-3)


@given(
    st.lists(st.tuples(st.floats(40, 360), st.floats(50, 3000)), min_size=1, max_size=4),
    st.floats(10, 80),
    st.floats(200, 800),
    st.sampled_from([REAL_BLOCK, EurocodeBlock()]),
)
def test_no_point_of_the_curve_lies_nearer_on_the_ray(layers, fc, fy, block):
    section = resisting(stack([rcnb.rectangle(400, 400, layers=layers, fc=fc, fy=fy)]), block)
    x = np.linspace(1e-9, 1, 8000)
    top, bottom = forces(section, x), forces(section.turned(True), x[::-1])
    axial, moment = np.append(top[0], bottom[0]), np.append(top[1], -bottom[1])
    tip = np.arctan2(top[1][-1], top[0][-1])
    angles = np.append(tip + np.linspace(-0.03, 0.03, 14), [-3, -2, -1, 1, 2, 3])
    found = strength_on_ray(section, np.cos(angles), np.sin(angles)).radius
    for angle, radius in zip(angles, found, strict=True):
        along = np.cos(angle) * axial + np.sin(angle) * moment
        miss = np.sin(angle) * axial - np.cos(angle) * moment
        at = np.flatnonzero((miss[:-1] * miss[1:] < 0) & (along[1:] > 0))
        meetings = along[at] + np.diff(along)[at] * -miss[at] / np.diff(miss)[at]
        assert radius == pytest.approx(meetings.min(), rel=1e-3)
