from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rcnb
from rcnb.chapters.companions import beams
from rcnb.chapters.companions.beams import Actions, Beam, Factors, Steel

BEAM = Beam(b=300, h=560, d=500, fc=25, fy=400)
TEE = replace(BEAM, flange_width=900, flange_thickness=80)
NOMINAL = Factors(phi_c=1, phi_s=1)


def test_equations_1_to_3_by_hand():
    strength = beams.design_strength(BEAM, Steel(1500, 0.8, 0.3))
    force = 1500 * 0.85 * 400
    assert strength.moment == pytest.approx(force * (500 - force / (1.7 * 0.65 * 25 * 300)) / 1e6)
    assert strength.shear == pytest.approx(97.5 + 136)
    assert strength.torque == pytest.approx(2 * 0.85 * (0.85 * 210 * 470) * 0.3 * 400 / 1e6)


@pytest.mark.parametrize("area", [400, 2000, 4000, 9000])  # the last two do not yield
@pytest.mark.parametrize("fc", [15, 25, 45])
def test_rectangular_flexure_agrees_with_the_column_solver(area, fc):
    column = rcnb.rectangle(300, 560, layers=[(500, area)], fc=fc, fy=400)
    expected = rcnb.column_strength(column, "aci318-05", e_over_h=np.inf).m_nominal.item()
    moment = beams.design_strength(replace(BEAM, fc=fc), Steel(area), NOMINAL).moment
    assert moment == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("area", [1000, 5000, 12_000])  # in the flange, in the web, not yielding
def test_flanged_flexure_agrees_with_thin_strips(area):
    depth = np.arange(0.005, 425, 0.01)
    strips = 0.85 * 25 * 0.01 * np.where(depth < 80, 900, 300)
    tension = area * np.minimum(400, 600 * (0.85 * 500 / depth - 1))
    expected = (strips * (500 - depth))[strips.cumsum() <= tension].sum() / 1e6
    moment = beams.design_strength(TEE, Steel(area), NOMINAL).moment
    assert moment == pytest.approx(expected, rel=1e-3)


def test_section_modulus_of_a_tee_by_parallel_axes():
    # Web 100 × 200 with two 100 × 50 outstands: the centroid is 75 mm down.
    inertia = 100 * 200**3 / 12 + 20_000 * 25**2 + 200 * 50**3 / 12 + 10_000 * 50**2
    assert beams.section_modulus(100, 200, 200, 50) == pytest.approx(inertia / 125)


@given(
    beam=st.sampled_from([BEAM, TEE]),
    usage=st.floats(0.01, 0.99),
    shear=st.floats(1, 400),
    torque=st.floats(0, 30),
)
def test_required_steel_just_carries_the_actions(beam, usage, shear, torque):
    moment = usage * {BEAM: 393, TEE: 698}[beam]  # the balanced moments
    strength = beams.design_strength(
        beam, beams.required_steel(beam, Actions(moment, shear, torque))
    )
    expected = {"moment": moment, "shear": max(shear, 97.5), "torque": torque}
    assert vars(strength) == pytest.approx(expected)


def test_the_papers_beam_needs_no_stirrups_for_shear():
    dead = beams.simple_span(load=25, span=2000)
    assert dead == Actions(12.5, 25, 0)
    beam = Beam(b=400, h=460, d=400, fc=21, fy=420)
    assert beams.required_steel(beam, dead.times(Factors().on_dead(0.4))).shear == 0


def test_limit_6_by_hand():
    # 0.275 × 0.65 × 25 = 4.469 MPa; 400 kN uses 2.667, which leaves 3.586 MPa or 43.67 kN·m.
    assert beams.required_steel(BEAM, Actions(100, 400, 43.6)).torsion > 0
    with pytest.raises(ValueError, match="stress the web"):
        beams.required_steel(BEAM, Actions(100, 400, 43.8))


def test_extreme_samples_have_no_strength_rather_than_nan():
    sample = beams.dimensions(TEE) | {"b": np.array([-5.0, 300]), "fc": np.array([25, -3.0])}
    sample["overhang"] = 0
    strengths = beams.strengths(**sample, fy=400, flexure=1500, shear=0, torsion=0)
    np.testing.assert_allclose(strengths, 0, atol=0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(BEAM, b=0.3), "b must"),
        (lambda: replace(BEAM, d=560), "d must"),
        (lambda: replace(BEAM, fc=4000), "fc must"),
        (lambda: replace(BEAM, flange_width=900), "flange_thickness must"),
        (lambda: replace(TEE, flange_width=200), "flange_width must"),
        (lambda: Actions(-10, 5), "moment must"),
        (lambda: Steel(1500, shear=157), "shear must"),
        (lambda: Factors(phi_c=1.5), "phi_c must"),
        (lambda: beams.simple_span(load=25, span=6), "span must"),
        (lambda: beams.required_steel(BEAM, Actions(400, 50)), "do not yield"),
    ],
)
def test_inputs_outside_the_formulas_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
