import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import foot, g

from rcnb.chapters.companions import frames, spectra
from rcnb.resources import printed_table

PRINTED = printed_table("plastic_base_shear").set_index("storeys")
OURS = frames.regular_frames(PRINTED.index).set_index("storeys")


@pytest.mark.parametrize(
    ("columns", "last_digit"),
    [
        (["v_over_w", "code_v_over_w"], 0.0001),
        (["modified_drift", "plastic_drift", "sa"], 0.0006),
        (["period", "c2", "ductility", "reduction", "gamma", "alpha"], 0.01),
    ],
)
def test_table_2_4_from_four_to_twenty_storeys(columns, last_digit):
    np.testing.assert_allclose(OURS.loc[4:, columns], PRINTED.loc[4:, columns], atol=last_digit)


def test_table_2_4_heights_and_code_shear():
    np.testing.assert_allclose(OURS.height, PRINTED.height_ft * foot)
    np.testing.assert_allclose(OURS.code_v_over_w, PRINTED.code_v_over_w, atol=0.0001)


def test_one_storey_reproduces_only_with_the_printed_c2():
    assert OURS.c2[1] == pytest.approx(2.58, abs=0.005)
    design = frames.plastic_design([15 * foot], 1, c2=PRINTED.c2[1])
    assert design.v_over_w == pytest.approx(PRINTED.v_over_w[1], abs=0.0005)


def test_two_storeys_reproduce_only_on_the_equal_energy_branch():
    assert OURS.v_over_w[2] == pytest.approx(0.3313, abs=0.0003)
    on_plateau = frames.energy_balance(OURS.alpha[2], 1, OURS.sa[2])
    assert on_plateau == pytest.approx(PRINTED.v_over_w[2], abs=0.0001)


@given(
    floors=st.lists(st.tuples(st.floats(2.5, 8), st.floats(100, 1e4)), min_size=1, max_size=30),
    drift=st.floats(0.006, 0.05),
    eta=st.floats(0.2, 1),
)
def test_any_frame_balances_work_and_energy(floors, drift, eta):
    heights, weights = np.transpose(floors)
    design = frames.plastic_design(heights, weights, target_drift=drift, eta=eta)
    mass, omega = weights.sum() / g, 2 * np.pi / design.period
    elastic = design.base_shear**2 / (2 * mass * omega**2)
    plastic = (design.floors.shear * heights).sum() * (drift - 0.005)
    demand = design.gamma * mass * (design.sa * g / omega) ** 2 / 2
    assert eta * (elastic + plastic) == pytest.approx(demand)
    assert design.floors.force.sum() == pytest.approx(design.base_shear)
    assert (design.floors.force > 0).all()


def test_storey_forces_by_hand():
    # At 1 s the exponent is 0.75; the roof holds 800 of the 1600 kN·m of weight times level.
    floors = frames.plastic_design([4, 4], [200, 100], period=1).floors
    assert list(floors.share) == pytest.approx([1 - 0.5**0.75, 0.5**0.75])


def test_a_frame_that_may_not_yield_takes_the_elastic_force():
    design = frames.plastic_design([4, 4, 4], 900, target_drift=0.005, c2=1, period=1.2)
    assert design.v_over_w == pytest.approx(0.6 / 1.2)


@pytest.mark.parametrize(
    ("period", "expected"),
    [(0.03, 1), (0.57 / 40**0.5, 3**0.5), (0.2, 3), (0.456, 4), (0.57, 5), (3, 5)],
)
def test_newmark_hall_branches_at_a_ductility_of_five(period, expected):
    assert spectra.ductility_reduction(period, 5) == pytest.approx(expected, rel=1e-4)


@given(ductility=st.floats(1, 10))
def test_newmark_hall_has_no_jump(ductility):
    steps = np.diff(np.log(spectra.ductility_reduction(np.geomspace(0.01, 2, 2000), ductility)))
    assert steps.min() > -1e-4
    assert steps.max() < 0.005


def test_c2_by_hand():
    assert spectra.c2_factor([0.2, 0.3, 0.6, 1.8, 5]) == pytest.approx([3, 2.25, 1.3, 1.055, 1])
    assert spectra.c2_factor([0.3, 1.4, 5], 2) == pytest.approx([1.85, 1.023, 1])


def test_spectrum_by_hand():
    periods = [0.06, 0.3, 1.2, 4]
    assert spectra.spectral_acceleration(periods) == pytest.approx([1, 1, 0.5, 0.3])
    response = spectra.spectral_acceleration(periods, sa_min=0, ramp=True)
    assert response == pytest.approx([0.7, 1, 0.5, 0.15])


def test_yield_point_of_a_spring_and_mass():
    mass, stiffness, displacement = 50.0, 8000.0, 0.02
    period, v_over_w = 2 * np.pi * (mass / stiffness) ** 0.5, stiffness * displacement / (mass * g)
    assert spectra.yield_coefficient(displacement, period) == pytest.approx(v_over_w)
    assert spectra.yield_period(displacement, v_over_w) == pytest.approx(period)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"storey_heights": [4000, 3500]}, "in metres"),
        ({"storey_heights": []}, "storey_heights must"),
        ({"weights": [1, 2, 3]}, "weights must"),
        ({"weights": [100, -1]}, "weights must"),
        ({"target_drift": 2}, "write 2 % as 0.02"),
        ({"target_drift": 0.006}, "target_drift must be from"),
        ({"target_drift": 0.09}, "target_drift must be from"),
        ({"period": 0.15}, "give c2 yourself"),
        ({"period": float("nan")}, "period must"),
        ({"c2": 0.8}, "c2 must"),
        ({"c2": 1.2, "eta": 0.5}, "not both"),
        ({"eta": 1.5}, "eta must"),
        ({"sds": 0.2}, "sa_min must"),
    ],
)
def test_inputs_outside_the_method_are_refused(bad, message):
    with pytest.raises(ValueError, match=message):
        frames.plastic_design(**{"storey_heights": [4, 4], "weights": 100} | bad)


def test_c2_has_no_row_between_two_and_three():
    with pytest.raises(ValueError, match="force_reduction must"):
        spectra.c2_factor(1, 2.5)
