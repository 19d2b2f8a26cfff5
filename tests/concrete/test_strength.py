"""Section strength against published points and a plain, slow calculation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import brentq

import rcnb
from rcnb.concrete.forces import resisting
from rcnb.concrete.loads import ray
from rcnb.concrete.sections import stack
from rcnb.concrete.solver import meet_ray, strength_on_ray

SQUARE = {"b": 400, "h": 400, "cover": 60, "rho": 0.02, "fc": 21, "fy": 300}
LOPSIDED = rcnb.rectangle(b=400, h=400, layers=[(60, 4000), (200, 600), (340, 500)], fc=25, fy=400)
KIP, INCH, KSI = 4.448222, 25.4, 6.894757


def plain_point(column, c, turned=False):
    """P (kN) and M (kN·m) at neutral-axis depth c, one bar at a time."""
    beta1 = min(0.85, max(0.65, 0.85 - 0.05 * (column.fc - 30) / 7))
    a, stress = min(beta1 * c, column.h), 0.85 * column.fc
    axial = stress * a * column.b
    moment = axial * (column.h - a) / 2
    for depth, area in column.layers:
        depth = column.h - depth if turned else depth
        radius = min(np.sqrt(area / 4 / np.pi), depth, column.h - depth)
        displaced = stress * np.interp(a, [depth - radius, depth + radius], [0, 1])
        force = area * (max(-column.fy, min(column.fy, 600 * (1 - depth / c))) - displaced)
        axial += force
        moment += force * (column.h / 2 - depth)
    return axial / 1e3, (-moment if turned else moment) / 1e6


@st.composite
def rectangles(draw):
    b, h = draw(st.floats(250, 900)), draw(st.floats(250, 900))
    depths = [0.12, *draw(st.lists(st.floats(0.2, 0.8), max_size=2)), 0.88]
    layers = [(depth * h, draw(st.floats(0.001, 0.02)) * b * h) for depth in depths]
    return rcnb.rectangle(
        b, h, layers=layers, fc=draw(st.floats(12, 80)), fy=draw(st.floats(220, 550))
    )


@given(rectangles(), st.floats(0.02, 1.3), st.booleans())
@example(rcnb.rectangle(250, 250, layers=[(30, 1250), (220, 62.5)], fc=17, fy=542), 1.25, False)
def test_the_solver_finds_any_point_of_the_closed_curve(column, c_over_h, turned):
    axial, moment = plain_point(column, c_over_h * column.h, turned)
    over_h = 1000 * moment / column.h
    radius = np.hypot(axial, over_h)
    found = strength_on_ray(resisting(stack([column])), axial / radius, over_h / radius)
    if found.radius[0] != pytest.approx(radius, rel=1e-7):
        # The ray meets the curve more than once, and the solver gives a nearer meeting.
        x, side = found.x[0], bool(np.ravel(found.turned)[0])
        force, bending = plain_point(column, x / (1 - x) * column.h, side)
        nearer = [force, 1000 * bending / column.h]
        assert nearer == pytest.approx(np.array([axial, over_h]) * found.radius[0] / radius, 1e-6)
        assert found.radius[0] < radius


@given(st.floats(8, 60), st.floats(200, 550), st.floats(0.8, 1.2), st.floats(0.05, 5))
def test_sampled_strength_is_that_of_a_column_with_those_materials(fc, fy, factor, e_over_h):
    built = rcnb.rectangle(**SQUARE | {"fc": fc, "fy": fy, "rho": 0.02 * factor})

    def off_ray(c):
        axial, moment = plain_point(built, c)
        return moment - axial * e_over_h * 0.4

    expected = plain_point(built, brentq(off_ray, 1, 5000))[0]
    found = rcnb.axial_strength(
        rcnb.rectangle(**SQUARE), e_over_h, fc=fc, fy=fy, area_factor=factor
    )
    assert found == pytest.approx(expected, rel=3e-4)  # the bars keep their nominal diameter


def test_concrete_drawn_below_zero_leaves_the_steel():
    strength = rcnb.axial_strength(rcnb.rectangle(**SQUARE), 0, fc=[-5, 0])
    assert strength == pytest.approx(3200 * 0.3)


@pytest.mark.parametrize(
    ("axial", "moment"), [(0, 147.14), (500, 214.79), (1000, 262.03), (2000, 225.23)]
)
def test_points_from_concreteproperties(axial, moment):
    e_over_h = moment / axial / 0.4 if axial else np.inf
    row = rcnb.column_strength(rcnb.rectangle(**SQUARE), "aci318-05", e_over_h).iloc[0]
    assert (row.p_nominal, row.m_nominal) == pytest.approx((axial, moment), rel=0.005)


def test_structurepoint_tied_column():
    layers = [(2.5 * INCH, 4 * INCH**2), (13.5 * INCH, 4 * INCH**2)]
    column = rcnb.rectangle(16 * INCH, 16 * INCH, layers=layers, fc=5 * KSI, fy=60 * KSI)
    kips = np.array([957.4, 649.1, 416.8, 190.7, 0])
    kip_feet = np.array([261.33, 338.54, 385.81, 318.61, 237.73])
    e_over_h = [*(kip_feet[:4] * 12 / kips[:4] / 16), np.inf, 0]
    found = rcnb.column_strength(column, "aci318-19", e_over_h)
    assert found.p_nominal[:5].to_numpy() == pytest.approx(kips * KIP, rel=0.005)
    assert found.m_nominal[:5].to_numpy() == pytest.approx(kip_feet * KIP * 0.3048, rel=0.005)
    assert found.p_design[5] == pytest.approx(797.7 * KIP, rel=0.005)
    assert found.phi[3] == pytest.approx(0.9, rel=0.005)


def test_the_curve_reaches_the_squash_load_without_a_gap():
    found = rcnb.column_strength(rcnb.rectangle(**SQUARE), "aba", np.linspace(0, 0.05, 201))
    assert found.p_nominal[0] == pytest.approx((0.85 * 21 * 156_800 + 300 * 3200) / 1000)
    assert found.p_nominal.diff()[1:].between(-4, 0, inclusive="neither").all()


@pytest.mark.parametrize("code", ["aba", "aci318-99", "aci318-05"])
def test_the_ends_of_the_diagram_join_their_neighbours(code):
    found = rcnb.column_strength(rcnb.thesis_column(), code, [0, 1e-7, 1e6, 1e200, np.inf])
    assert found.p_design[1] == pytest.approx(found.p_design[0], rel=1e-5)
    assert found.m_design[2:].to_numpy() == pytest.approx(found.m_design[4], rel=1e-5)


def test_unsymmetric_steel_squashes_at_its_plastic_centroid():
    axial, moment = plain_point(LOPSIDED, 1e9)
    centroid = moment / axial / 0.4
    found = rcnb.column_strength(LOPSIDED, "aci318-05", [centroid, 0, 2 * centroid])
    assert found.p_nominal[0] == pytest.approx(axial)
    central = brentq(lambda c: plain_point(LOPSIDED, c, turned=True)[1], 100, 2000)
    assert found.p_nominal[1] == pytest.approx(plain_point(LOPSIDED, central, turned=True)[0])
    assert found.p_nominal[2] < 0.9 * axial


@given(rectangles(), st.floats(-3, 3), st.sampled_from(["aba", "aci318-99", "aci318-05"]))
def test_turning_a_section_over_reverses_the_moment(column, e_over_h, code):
    turned = replace(column, layers=[(column.h - depth, area) for depth, area in column.layers])
    one = rcnb.column_strength(column, code, e_over_h).iloc[0]
    other = rcnb.column_strength(turned, code, -e_over_h).iloc[0]
    assert (other.p_design, -other.m_design) == pytest.approx((one.p_design, one.m_design))


@pytest.mark.parametrize("column", [rcnb.rectangle(**SQUARE), LOPSIDED])
def test_the_diagram_is_closed_and_goes_round_once(column):
    diagram = rcnb.interaction_diagram(column, "aci318-05")
    assert diagram.iloc[0].equals(diagram.iloc[-1].rename(0))
    assert diagram.p_nominal.max() == pytest.approx(plain_point(column, 1e9)[0])
    assert diagram.p_design.max() == pytest.approx(0.8 * 0.65 * diagram.p_nominal.max())
    assert diagram.p_design.min() == pytest.approx(-0.9 * column.steel_area * column.fy / 1000)
    turns = np.diff(np.unwrap(np.arctan2(diagram.m_nominal, diagram.p_nominal)))
    assert (turns > 0).all()
    assert turns.sum() == pytest.approx(2 * np.pi)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cover": 200}, "cover must be less than h/2 = 200"),
        ({"rho": 2}, "rho .* write 2 % as 0.02"),
        ({"rho": 0}, "rho must be above 0"),
        ({"fc": 4000}, r"fc .*\(MPa\), not 4000"),
        ({"fy": 60}, r"fy .*\(MPa\), not 60"),
        ({"b": 0.4}, r"b .*\(mm\)"),
        ({"h": np.nan}, "h .* not nan"),
        ({"fc": "21"}, "fc must be a number"),
        ({"fc": [21, 28]}, "fc must be one number"),
        ({"layers": [(60, 900)]}, "not both"),
        ({"cover": None, "rho": None, "layers": [(60, 900), (420, 900)]}, "inside the section"),
        ({"cover": None, "rho": None, "layers": [(60, -900)]}, "area in layers"),
        ({"cover": None, "rho": None, "layers": [60, 900]}, "pairs"),
    ],
)
def test_impossible_sections_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        rcnb.rectangle(**SQUARE | change)


@given(rectangles(), st.integers(0, 100))
def test_single_precision_keeps_the_promised_digits(column, seed):
    rng = np.random.default_rng(seed)
    e_over_h, fc = np.tan(rng.uniform(-1.57, 1.57, 500)), rng.uniform(-5, 80, 500)
    p, m = ray(e_over_h)
    exact = p * strength_on_ray(resisting(stack([column]), fc=fc), p, m).radius
    rough = p * strength_on_ray(resisting(stack([column]), fc=fc), p, m, 1e-6).radius
    assert rough == pytest.approx(exact, rel=5e-5)
    assert rcnb.axial_strength(column, e_over_h, fc=fc) == pytest.approx(exact, rel=5e-5)


@pytest.mark.parametrize("e_over_h", [0.1, 0.6, 2.0])
def test_the_strength_is_smooth_enough_for_a_form_search(e_over_h):
    def slope(step):
        low, high = rcnb.axial_strength(LOPSIDED, e_over_h, fc=[20, 20 + step])
        return (high - low) / step

    assert slope(1e-6) == pytest.approx(slope(0.01), rel=0.01)


def test_a_sample_does_not_depend_on_its_neighbours():
    rng = np.random.default_rng(0)
    e_over_h, fc = rng.normal(0, 0.5, 40_000), rng.uniform(0, 60, 40_000)
    together = rcnb.axial_strength(LOPSIDED, e_over_h, fc=fc)
    alone = [rcnb.axial_strength(LOPSIDED, e_over_h[i], fc=fc[i]) for i in range(0, 40_000, 400)]
    assert together[::400].tolist() == alone


def test_the_plain_method_needs_no_batching():
    # The balanced point by hand: c = 200, a = 170, and both faces' bars at ±420 MPa.
    column = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)
    block, displaced = 23.8 * 170 * 400 / 1000, 23.8 * 1.6
    p, m = block - displaced, (block * 115 + (2 * 420 * 1.6 - displaced) * 140) / 400
    found = meet_ray(resisting(stack([column])), *ray(m / p))
    assert (found.radius[0], found.x[0]) == pytest.approx((np.hypot(p, m), 200 / 600))
