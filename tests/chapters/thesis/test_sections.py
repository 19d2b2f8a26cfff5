"""Hognestad's curve, the published blocks, and the state of a section at failure."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rcnb
from rcnb.chapters.thesis.sections import (
    hognestad_block,
    hognestad_peak,
    hognestad_stress,
    neutral_axis,
    published_blocks,
    section_state,
)


def test_hognestads_curve_by_hand():
    peak, at = 0.95 * 25, 1.8 * 0.95 * 25 / 23_500
    assert hognestad_peak(25) == pytest.approx((peak, at))
    strains = [-0.001, at / 2, at, (at + 0.0038) / 2, 0.0038]
    assert hognestad_stress(strains, 25) / peak == pytest.approx([0, 0.75, 1, 0.925, 0.85])
    plain = hognestad_stress([1.5 * at, 0.0038], 25, modified=False)
    assert plain / peak == pytest.approx([0.75, 0])


@given(st.floats(8, 70))
def test_the_equivalent_block_matches_a_parabola_plus_a_trapezium(fc):
    peak, at = hognestad_peak(fc)
    rising, top = at / 0.003, 1 - 0.15 * (0.003 - at) / (0.0038 - at)
    areas = np.array([2 / 3 * rising, (1 - rising) * (1 + top) / 2])
    depths = np.array([1 - 5 / 8 * rising, (1 - rising) * (top + 2) / (3 * (top + 1))])
    block = hognestad_block(fc).iloc[0]
    assert block.alpha1 * block.beta1 * fc == pytest.approx(peak * areas.sum(), rel=1e-5)
    assert block.beta1 / 2 == pytest.approx(areas @ depths / areas.sum(), rel=1e-5)


def test_published_blocks_by_hand():
    blocks = published_blocks([40, 77]).set_index(["model", "fc"])
    assert blocks.loc["ACI 318-95", 40].tolist() == pytest.approx([0.85, 0.77])
    assert blocks.loc["CSA A23.3-94", 40].tolist() == pytest.approx([0.79, 0.87])
    assert blocks.loc["NZS 3101-1995", 77].tolist() == pytest.approx([0.762, 0.65])
    assert blocks.loc["Mendis and Pendyala", 77].tolist() == pytest.approx([0.8, 0.625])
    assert ("Mendis and Pendyala", 40) not in blocks.index


def test_the_balanced_state_by_hand():
    state = section_state(rcnb.thesis_column(21, 300, 0.02), 340 * 600 / 900)
    assert state.a == pytest.approx(192.667, abs=1e-3)
    assert state.bars.force.tolist() == pytest.approx([480, -480])
    assert state.concrete_force == pytest.approx(0.85 * 21 * (400 * state.a - 1600) / 1000)
    assert 1000 * state.m / state.p == pytest.approx(203, abs=1)  # as the thesis prints it


@given(st.floats(15, 60), st.floats(240, 550), st.floats(0.005, 0.06), st.floats(0.02, 5))
def test_the_drawn_forces_balance_the_load(fc, fy, rho, e_over_h):
    column = rcnb.thesis_column(fc, fy, rho)
    state = section_state(column, neutral_axis(column, e_over_h))
    moment = state.concrete_force * (200 - state.a / 2) + state.bars.force @ (
        200 - state.bars.depth
    )
    assert moment == pytest.approx(state.p * e_over_h * 400, rel=1e-6)


def test_the_ends_of_the_diagram():
    column = rcnb.rectangle(400, 400, 60, 0.02, fc=21, fy=300)
    squash = section_state(column, np.inf)
    assert (squash.a, squash.p) == pytest.approx((400, 0.85 * 21 * 156.8 + 960))
    bending = section_state(column, neutral_axis(column, np.inf))
    assert bending.p == pytest.approx(0, abs=1e-6)
    assert bending.m == pytest.approx(147.14, rel=0.005)  # from concreteproperties


TOP_HEAVY = rcnb.rectangle(400, 400, layers=[(60, 5000), (340, 400)], fc=21, fy=400)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hognestad_stress(0.004, 25), "crushed"),
        (lambda: hognestad_block(4000), "at most 100"),
        (lambda: published_blocks([]), "fc is empty"),
        (lambda: section_state(TOP_HEAVY, 0), "c must be above 0"),
        (lambda: section_state([TOP_HEAVY], 100), "one column"),
        (lambda: neutral_axis(TOP_HEAVY, 0.01), "crush the top face"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
