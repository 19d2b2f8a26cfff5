"""The fibre member and its fitted share, against other programs, Euler and a plain slow method."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rcnb
from rcnb.concrete.loads import ray
from rcnb.concrete.members.fibres import crushing_load, fibres
from rcnb.concrete.members.reduction_surface import fit_reduction
from rcnb.concrete.members.slender import Span, load_path, peak_load, slenderness_reduction
from rcnb.concrete.sections import stack

SQUARE = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)
ROUND = rcnb.circle(400, 55, 8, 0.03, fc=35, fy=400)
ODD = rcnb.circle(400, 55, 5, 0.02, fc=25, fy=400)
LOPSIDED = rcnb.rectangle(300, 400, layers=[(50, 600), (350, 2400)], fc=25, fy=400)
COLUMNS = st.sampled_from([SQUARE, ROUND, ODD, LOPSIDED])


def share(column, e_over_h, length, end_ratio=1.0, stretch=1.0, **materials):
    span = Span(length, end_ratio, stretch)
    return slenderness_reduction(stack([column]), span, *ray(e_over_h), **materials).squeeze()


@pytest.mark.parametrize(
    ("e_over_h", "end_ratio", "peaks"),
    [
        (0.05, 1, {5: 4620.7, 10: 4396.3, 20: 3565.7, 30: 2397.9}),
        (0.1, 1, {5: 4088.5, 10: 3841.8, 20: 3002.6, 30: 1909.5}),
        (0.3, 1, {5: 2580.6, 10: 2359.7, 20: 1687.3, 30: 1049.5}),
        (1.0, 1, {5: 707.5, 10: 655.7, 20: 542.1, 30: 432.1}),
        (0.3, 0, {20: 2360.1, 30: 1487.0}),
        (0.3, -0.5, {20: 2654.5, 30: 1890.8}),
    ],
)
def test_peak_loads_of_opensees(e_over_h, end_ratio, peaks):
    ones = np.ones(len(peaks))
    section = fibres(stack([SQUARE] * len(peaks)), 25.5 * ones, 0.002 * ones, 400 * ones)
    e = e_over_h * ones
    peak = peak_load(section, np.array([*peaks], float), e, end_ratio, 0, crushing_load(section, e))
    assert peak * section.peak_force == pytest.approx([*peaks.values()], rel=0.005)


@pytest.mark.parametrize(
    ("e_over_h", "length", "end_ratio", "creep", "real"),
    [
        (0.1, 0, 1, 2, 4042.5),
        (0.1, 2600, 1, 2, 3649.9),
        (0.1, 4000, 1, 2, 3292.8),
        (0.1, 4000, 1, 0, 3636.5),
        (0.3, 4000, 1, 2, 2066.7),
        (1.0, 4000, 1, 2, 628.8),
        (0.1, 8000, 1, 2, 2170.8),
        (0.3, 8000, 0, 2, 1763.1),
        (0.3, 4700, -0.5, 2, 2577.6),
    ],
)
def test_real_strengths_of_an_independent_program(e_over_h, length, end_ratio, creep, real):
    left = share(SQUARE, e_over_h, length, end_ratio, 1 + creep / 1.45)
    assert left * rcnb.axial_strength(SQUARE, e_over_h) == pytest.approx(real, rel=0.005)


def test_a_very_long_straight_member_buckles_at_eulers_load():
    one = np.ones(1)
    section = fibres(stack([SQUARE]), 25.5 * one, 0.002 * one, 400 * one)
    stiffness = 2 * 25.5 / 0.002 * 400**4 / 12 + 200_000 * 3200 * 140**2
    peak = peak_load(section, 300 * one, 1e-5 * one, 1, 0, one) * section.peak_force
    assert peak == pytest.approx(np.pi**2 * stiffness / 120_000**2 / 1000, rel=0.01)


@pytest.mark.parametrize("stretch", [1, 2.5])
def test_a_light_load_deflects_as_the_secant_formula_says(stretch):
    length, e, fractions = 30_000, 8.0, np.array([0.02, 0.1, 0.3, 0.45])
    load, deflection = load_path(stack([SQUARE]), Span(length, 1, stretch), e / 400, fractions)
    stiffness = 4700 * 28**0.5 / stretch * 400**4 / 12 + 200_000 * 3200 * 140**2
    of_euler = 1000 * load * length**2 / (np.pi**2 * stiffness)
    secant = e * (1 / np.cos(np.pi / 2 * np.sqrt(of_euler)) - 1)
    assert of_euler[-1] > 0.2
    assert deflection == pytest.approx(secant + 30 * of_euler / (1 - of_euler), rel=0.025)


@settings(max_examples=25)
@given(COLUMNS, st.floats(0.3, 3), st.floats(-1, 1), st.floats(1, 4), st.floats(500, 30_000))
def test_the_deflection_grows_up_to_the_peak(column, e_over_h, end_ratio, stretch, length):
    span = Span(length, end_ratio, stretch)
    _, deflection = load_path(stack([column]), span, e_over_h, [0, 0.2, 0.6, 0.9, 0.99, 1])
    assert deflection[0] == pytest.approx(0, abs=0.01)
    assert (np.diff(deflection) > 0).all()
    assert deflection[-1] < length / 4


def slow_share(column, e, length, stretch):
    """Strips, a moment-curvature curve for each load, and integration from mid-height."""
    y = ((np.arange(200) + 0.5) / 200 - 0.5) * column.h
    chord = 2 * np.sqrt(column.h**2 / 4 - y**2)
    strips = (chord if column.shape == "circle" else column.b) * column.h / 200
    depths, areas = np.array(column.layers).T
    arms, peak = column.h / 2 - depths, stretch * 1.7 * np.sqrt(column.fc) / 4700

    def forces(top, curvature):
        top, curvature = top[:, None], curvature[:, None]
        ratio = ((top - curvature * (column.h / 2 - y)) / peak).clip(0, 1)
        concrete = 0.85 * column.fc * ratio * (2 - ratio) * strips
        steel = (200_000 * (top - curvature * depths)).clip(-column.fy, column.fy) * areas
        return concrete.sum(1) + steel.sum(1), concrete @ y + steel @ arms

    def carries(load, length):
        curvature = np.append(0, np.geomspace(1e-7, 3e-4, 300))
        low, high = np.zeros(301), np.full(301, 0.2)
        for _ in range(24):
            over = forces((low + high) / 2, curvature)[0] > load
            low, high = np.where(over, [low, (low + high) / 2], [(low + high) / 2, high])
        intact = high <= 0.0035 * stretch
        moments, curvature = forces(high, curvature)[1][intact], curvature[intact]
        moment, slope, step = moments.copy(), 0, length / 80
        for x in np.arange(40) * step if length and intact.any() else []:
            bow = np.pi**2 / length / 1000 * np.cos(np.pi * x / length)
            slope -= load * (np.interp(moment, moments, curvature) + bow) * step / (1 if x else 2)
            moment += slope * step
        return (moment >= load * e).any()

    def greatest(length):
        low, high = 0, 6e6
        for _ in range(13):
            middle = (low + high) / 2
            low, high = (middle, high) if carries(middle, length) else (low, middle)
        return high

    return greatest(length) / greatest(0)


@pytest.mark.parametrize("column", [ROUND, LOPSIDED], ids=["round", "lopsided"])
def test_other_shapes_against_a_slow_method(column):
    assert share(column, 0.25, 7000, 1, 2) == pytest.approx(slow_share(column, 100, 7000, 2), 0.015)


def test_length_takes_nothing_from_tension_or_pure_bending():
    p, m = np.array([[-1.0], [-0.6], [0.0]]), np.array([[0.0], [0.8], [1.0]])
    assert (slenderness_reduction(stack([SQUARE]), Span(9000), p, m) == 1).all()


@settings(max_examples=25)
@given(COLUMNS, st.floats(-3, 3), st.floats(-1, 1), st.floats(1, 4), st.floats(-5, 80))
def test_longer_is_never_stronger(column, e_over_h, end_ratio, stretch, fc):
    lengths = np.array([0, 500, 2000, 4000, 8000, 16_000, 60_000.0])[:, None]
    shares = share(column, e_over_h, lengths, end_ratio, stretch, fc=fc)
    assert shares[0] == 1
    assert (shares > 0).all()
    assert (np.diff(shares) <= 1e-3).all()


def test_a_member_does_not_depend_on_its_neighbours():
    e = np.array([0.02, 0.3, 2.0])
    together = share(SQUARE, e[:, None], 6000)
    assert together.tolist() == [share(SQUARE, one, 6000) for one in e]


@pytest.mark.parametrize("every_ray", [False, True])
@pytest.mark.parametrize("column", [SQUARE, ROUND, ODD], ids=["square", "round", "odd"])
def test_the_fitted_share_is_within_its_stated_error(column, every_ray):
    random, cases = np.random.default_rng(1), 8
    sections = stack([column] * cases)
    span = Span(np.linspace(1600, 10_000, cases), random.choice([1, 1, 0, -0.5], cases), 2.4)
    rays = ray(10 ** random.uniform(-2, 0.4, cases) * random.choice([-1, 1], cases))
    ranges = {
        "fc": (0.1 * column.fc, 1.4 * column.fc),
        "fy": (0.7 * column.fy, 1.5 * column.fy),
        "area_factor": (0.85, 1.09),
    }
    drawn = {
        "fc": column.fc * random.uniform(0.25, 1.25, (50, cases)),
        "fy": column.fy * random.uniform(0.8, 1.4, (50, cases)),
        "area_factor": random.normal(1, 0.03, (50, cases)),
    }
    surface = fit_reduction(sections, span, ray=None if every_ray else rays, **ranges)
    fitted = surface.at(np.arange(cases), *rays, **drawn)
    error = fitted / slenderness_reduction(sections, span, *rays, **drawn) - 1
    assert np.sqrt(np.mean(error**2)) < 0.006
    assert np.abs(error).max() < 0.035


def test_a_poor_fit_of_lopsided_steel_is_reported():
    ranges = {"fc": (2.5, 35), "fy": (280, 600), "area_factor": (0.85, 1.09)}
    with pytest.warns(UserWarning, match="unequal steel"):
        fit_reduction(stack([LOPSIDED]), Span(9000, 1, 2.4), ray=ray(-0.1), **ranges)


def test_load_deflection_ends_at_the_peak_that_opensees_finds():
    # The reference has no bow, and a slightly different parabola, so it is a little stronger.
    column = rcnb.rectangle(400, 400, 60, 0.02, fc=30, fy=400)
    rows = rcnb.load_deflection(column, [0.3, 1.0], [4000, 8000], creep=0)
    curves = rows.groupby(["e_over_h", "length"])
    assert curves.p.max().tolist() == pytest.approx([2359.7, 1687.3, 655.7, 542.1], rel=0.04)
    assert curves.deflection.is_monotonic_increasing.all()
    with pytest.raises(ValueError, match="mm, not m"):
        rcnb.load_deflection(column, 0.1, 8)
