"""The codes and round columns, against hand calculations and a plain fibre integration."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import interpolate, optimize, special, stats

import rcnb
from rcnb.concrete.codes import CODES
from rcnb.concrete.rules.member_check import design_check

pytestmark = pytest.mark.filterwarnings("ignore:code .* admits")

SQUARE = rcnb.rectangle(400, 400, 60, 0.02, fc=30, fy=500)
LOPSIDED = rcnb.rectangle(300, 500, layers=[(50, 600), (250, 400), (450, 2400)], fc=40, fy=420)
ECCENTRICITIES = [-2.0, -0.4, -0.08, 0.0, 0.02, 0.07, 0.15, 0.3, 0.6, 1.0, 3.0]


def ring(bars, spiral=False, fc=28, fy=420, rho=0.02):
    return rcnb.circle(500, 60, bars, rho, fc=fc, fy=fy, spiral=spiral)


def bars_of(column):
    """The depth and area of every single bar. A rectangle has four to a layer."""
    if column.shape == "circle":
        angles = np.radians(np.arange(column.bars) * 360 / column.bars)
        return 250 - 190 * np.cos(angles), np.full(column.bars, column.steel_area / column.bars)
    depths, areas = np.repeat(column.layers, 4, axis=0).T
    return depths, areas / 4


def fibre_strength(column, e_over_h, stress, depth_ratio, crush, fy, modulus=2e5, uniform=None):
    """P (kN) and the farthest bar's tensile strain, from 2,000 strips with holes for the bars."""
    h, (depths, areas) = column.h, bars_of(column)
    strip = h / 2000
    y = np.arange(strip / 2, h, strip)
    width = 2 * np.sqrt(y * (h - y)) if column.shape == "circle" else column.b
    for bars, sign in ((depths, 1), (h - depths, -1)):
        holes = 2 * np.sqrt(np.maximum(areas / np.pi - (y[:, None] - bars) ** 2, 0)).sum(axis=1)

        def resultants(c, bars=bars, holes=holes):
            top = uniform * c / (c - h * (1 - uniform / crush)) if uniform and c > h else crush
            strains = top * (1 - bars / c)
            steel = areas * np.clip(modulus * strains, -fy, fy)
            filled = np.clip((depth_ratio * c - y) / strip + 0.5, 0, 1)
            concrete = stress * (width - holes) * strip * filled
            moment = concrete @ (h / 2 - y) + steel @ (h / 2 - bars)
            return concrete.sum() + steel.sum(), moment, -strains.min()

        def miss(log_c, sign=sign, resultants=resultants):
            axial, moment, _ = resultants(np.exp(log_c))
            angle = (np.arctan2(moment / h, axial) + np.pi / 2) % (2 * np.pi) - np.pi / 2
            return angle - np.arctan(sign * e_over_h) - 1e-7

        if miss(np.log(1e9 * h)) < 0:
            axial, _, strain = resultants(np.exp(optimize.brentq(miss, 3, np.log(1e9 * h))))
            return axial / 1000, strain
    raise AssertionError("no neutral axis")


def plain_aci(column, name, e_over_h):
    fc, fy, new = column.fc, column.fy, name in ("aci318-14", "aci318-19")
    beta_1 = min(0.85, max(0.65, 0.85 - 0.05 * (fc - (28 if new else 30)) / 7))
    beta_1 = 0.65 if new and fc >= 55 else beta_1
    nominal, strain = fibre_strength(column, e_over_h, 0.85 * fc, beta_1, 0.003, fy)
    if name == "aci318-99":
        least = 0.7
        phi = optimize.brentq(
            lambda phi: max(0.7, 0.9 - 2000 * phi * nominal / (fc * column.gross_area)) - phi, 0, 1
        )
    else:
        least = (0.75 if new else 0.7) if column.spiral else 0.65
        ductile = fy / 2e5 + 0.003 if name == "aci318-19" else 0.005
        phi = np.interp(strain, [fy / 2e5, ductile], [least, 0.9])
    steel = column.steel_area
    squash = 0.85 * fc * (column.gross_area - steel) + (min(fy, 550) if new else fy) * steel
    return min(phi * nominal, (0.85 if column.spiral else 0.8) * least * squash / 1000)


def plain_aba(column, e_over_h):
    stress, fy, steel = 0.6 * 0.85 * column.fc, 0.85 * column.fy, column.steel_area
    beta_1 = min(0.85, max(0.65, 1.09 - 0.008 * column.fc))
    strength = fibre_strength(column, e_over_h, stress, beta_1, 0.003, fy, 0.85 * 2e5)[0]
    return min(strength, 0.8 * (stress * (column.gross_area - steel) + fy * steel) / 1000)


# fck: η, λ, εcu3 and εc3, worked by hand from 3.1.7(3) and the formulas of Table 3.1.
EUROCODE = {70: (0.9, 0.75, 0.002656, 0.002025), 90: (0.8, 0.7, 0.0026, 0.0023)}


def plain_eurocode(column, e_over_h, least=None):
    eta, depth_ratio, crush, uniform = EUROCODE.get(column.fc, (1, 0.8, 0.0035, 0.00175))
    stress = eta * column.fc / 1.5 * (0.9 if column.shape == "circle" else 1)
    least = max(20 / column.h, 1 / 30) if least is None else least
    tried = [e_over_h, *([least, -least] if abs(e_over_h) < least else [])]
    materials = stress, depth_ratio, crush, column.fy / 1.15
    return min(fibre_strength(column, e, *materials, uniform=uniform)[0] for e in tried)


def plain_part_9(column, name, e_over_h):
    fc, fy, steel = column.fc, column.fy, column.steel_area
    if name == "part9-1392":
        stress, fy, least = 0.65 * (0.85 - 0.0015 * fc) * fc, 0.85 * fy, 1
        block = stress, 0.97 - 0.0025 * fc, 0.0035
        strength = fibre_strength(column, e_over_h, *block, fy, 0.85 * 2e5)[0]
    else:
        stress, least = np.interp(fc, [55, 80], [0.85, 0.75]) * fc, 0.65
        block = stress, np.interp(fc, [28, 56], [0.85, 0.65]), 0.003
        strength, strain = fibre_strength(column, e_over_h, *block, fy)
        strength *= np.interp(strain - fy / 2e5, [0, 0.003], [0.65, 0.9])
    return min(strength, 0.8 * least * (stress * (column.gross_area - steel) + fy * steel) / 1000)


def plain(column, name, e_over_h):
    if name.startswith("part9"):
        return plain_part_9(column, name, e_over_h)
    if name == "aba":
        return plain_aba(column, e_over_h)
    if name == "eurocode2":
        return plain_eurocode(column, e_over_h)
    return plain_aci(column, name, e_over_h)


def design(column, code, e_over_h):
    return rcnb.column_strength(column, code, e_over_h).p_design.to_numpy()


@pytest.mark.parametrize("name", CODES)
@pytest.mark.parametrize(
    "column",
    [SQUARE, LOPSIDED, replace(SQUARE, fc=70, fy=690), ring(8), ring(5), ring(7, fc=90, rho=0.04)],
    ids=["square", "lopsided", "strong", "8 bars", "5 bars", "7 bars, 90 MPa"],
)
def test_design_strength_agrees_with_fibres(name, column):
    expected = [plain(column, name, e) for e in ECCENTRICITIES]
    assert design(column, name, ECCENTRICITIES) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("name", ["aci318-05", "aci318-14", "aci318-19", "eurocode2"])
@pytest.mark.parametrize("bars", [6, 7])
def test_spirals_agree_with_fibres(name, bars):
    column = ring(bars, spiral=True)
    expected = [plain(column, name, e) for e in ECCENTRICITIES]
    assert design(column, name, ECCENTRICITIES) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", ["aba", "aci318-99", "part9-1392", "part9-1399"])
def test_a_code_without_confirmed_spiral_rules_refuses_them(name):
    for call in (rcnb.column_strength, rcnb.interaction_diagram, rcnb.column_reliability):
        with pytest.raises(ValueError, match=f"{name} has no confirmed rules for spiral"):
            call(ring(8, spiral=True), name)


def test_axial_caps_by_hand():
    # 0.85 × 30 × 156,800 mm² = 3998.4 kN, and 3200 mm² of steel at 500 MPa, or at the limit of 550.
    assert design(SQUARE, "aci318-19", 0) == pytest.approx(0.52 * (3998.4 + 1600))
    assert design(replace(SQUARE, fy=690), "aci318-19", 0) == pytest.approx(0.52 * (3998.4 + 1760))
    squash = np.pi * 250**2 * (0.85 * 28 * 0.98 + 420 * 0.02) / 1000
    assert design(ring(8, spiral=True), "aci318-19", 0) == pytest.approx(0.85 * 0.75 * squash)


def test_phi_reaches_its_top_later_under_the_2019_rule():
    # With fy = 550 MPa, εy is 0.00275: a strain of 0.005 is three quarters of the way to 0.00575.
    old, new = (rcnb.get_code(name).phi for name in ("aci318-14", "aci318-19"))
    assert old.at(0.005, 0.00275, 0, False) == pytest.approx(0.9)
    assert new.at(np.array([0.005, 0.00575]), 0.00275, 0, False) == pytest.approx([0.8375, 0.9])


def test_beta_1_steps_to_its_floor_at_55_mpa():
    values = rcnb.get_code("aci318-19").block.at(np.array([28, 35, 54.6, 55]), "rectangle")
    assert values.depth_ratio == pytest.approx([0.85, 0.8, 0.66, 0.65])


def test_eurocode_by_hand():
    # Neutral axis at 200 mm: 20 MPa over 160 mm, and both layers at 434.8 MPa (strain 0.00245).
    axial = 20 * (400 * 160 - 1600) / 1e3
    moment = (20 * 400 * 160 * 120 - 20 * 1600 * 140 + 2 * 1600 * 500 / 1.15 * 140) / 1e6
    assert design(SQUARE, "eurocode2", moment / axial / 0.4) == pytest.approx(axial)


def test_eurocode_pivot_holds_the_steel_to_350_mpa_under_uniform_compression():
    code = replace(rcnb.get_code("eurocode2"), least_eccentricity=(0, 0))
    assert design(SQUARE, code, 0) == pytest.approx((20 * 156_800 + 350 * 3200) / 1000)
    near = [0.002, 0.01, 0.03]
    expected = [plain_eurocode(SQUARE, e, least=0) for e in near]
    assert design(SQUARE, code, near) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("h", "least"), [(300, 20), (900, 30)])
def test_eurocode_is_flat_up_to_its_least_eccentricity(h, least):
    column = rcnb.rectangle(400, h, 60, 0.02, fc=30, fy=500)
    found = design(column, "eurocode2", np.array([0, -0.5, 1, 1.2]) * least / h)
    assert found[:3] == pytest.approx(plain_eurocode(column, least / h, least=0), rel=1e-3)
    assert found[3] < 0.995 * found[2]


def test_eurocode_refuses_concrete_beyond_its_table():
    with pytest.raises(ValueError, match="fc under Eurocode 2 must be at most 90"):
        design(replace(SQUARE, fc=100), "eurocode2", 0.3)


@pytest.mark.parametrize(
    ("name", "demands"),
    [  # for (L/D, W/D) = (0, 0), (1, 0), (1, 0.25) and (0.5, 2)
        ("aba", [1.25, 2.75, 2.75, 1 + 0.6 + 2.4]),
        ("aci318-99", [1.4, 3.1, 3.1, 0.75 * 2.25 + 2.6]),
        ("aci318-05", [1.4, 2.8, 2.8 + 0.2, 1.2 + 0.5 + 2.6]),
        ("aci318-14", [1.4, 2.8, 2.8, 1.2 + 0.5 + 2 * 1.36]),
        ("aci318-19", [1.4, 2.8, 2.8, 1.2 + 0.5 + 2 * 1.36]),
        ("eurocode2", [1.35, 2.85, 2.85 + 0.225, 1.35 + 0.525 + 3]),
    ],
)
def test_governing_combinations_by_hand(name, demands):
    loads = 100 * np.array([(1, 0, 0), (1, 1, 0), (1, 1, 0.25), (1, 0.5, 2)]).T
    heavy = rcnb.rectangle(400, 400, 60, 0.08, fc=20, fy=500)  # so that uplift does not govern
    check = design_check([heavy] * 4, name, loads, 0.1 * loads)
    assert check.p_factored.to_numpy() == pytest.approx(100 * np.array(demands))
    row = rcnb.column_reliability(SQUARE, name, 0.3, "us", 0.5, 2, method="form").iloc[0]
    assert row.p_design / row.p_dead == pytest.approx(demands[3])
    assert row.p_wind == pytest.approx(2 * row.p_dead)


@pytest.mark.parametrize(("name", "factors"), [("aci318-19", (0.9, 1.36)), ("eurocode2", (1, 1.5))])
def test_dead_load_is_reduced_where_it_helps_against_wind(name, factors):
    check = design_check([SQUARE], name, [[300], [200], [0]], [[0], [0], [150]]).iloc[0]
    found = check.p_factored, abs(check.m_factored)
    assert found == pytest.approx((300 * factors[0], 150 * factors[1]))


def test_the_code_changes_nothing_but_the_nominal_load():
    """Scaled to allow the same load, two different codes must give the same index."""
    column = ring(7)
    first = rcnb.column_reliability(column, "eurocode2", 0.4, method="form").iloc[0]
    factor = design(column, "aci318-19", 0.4)[0] / (1.45 * first.p_dead)
    code = replace(rcnb.get_code("aci318-19"), combinations=[rcnb.Combination(factor, factor)])
    second = rcnb.column_reliability(column, code, 0.4, method="form").iloc[0]
    assert second.beta == pytest.approx(first.beta, abs=1e-6)


def plain_circle_index(column, e_over_h, dead):
    """β with fibre strengths on a grid of materials, and the live load integrated exactly."""
    concrete, steel = np.linspace(-5.5, 4, 12), np.linspace(-5, 4, 7)
    log_spread = np.sqrt(np.log(1 + 0.098**2))

    def strength(u, v):
        fc, fy = 23.7 * (1 + 0.18 * u), 472.5 * np.exp(log_spread * v - log_spread**2 / 2)
        beta_1 = np.clip(0.85 - 0.05 * (fc - 30) / 7, 0.65, 0.85)
        return fibre_strength(column, e_over_h, 0.85 * fc, beta_1, 0.003, fy)[0]

    surface = interpolate.RectBivariateSpline(
        concrete, steel, [[strength(u, v) for v in steel] for u in concrete]
    )
    u = special.ndtri(stats.qmc.Sobol(4, seed=1).random(2**16)).T
    margin = surface.ev(u[0], u[1]) * (1 + 0.05 * u[2]) - 1.05 * dead * (1 + 0.1 * u[3])
    scale = 0.25 * np.sqrt(6) / np.pi
    live = stats.gumbel_r(1 - np.euler_gamma * scale, scale)
    return -special.ndtri(live.sf(margin / (0.45 * dead)).mean())


@pytest.mark.parametrize(("bars", "spiral", "e_over_h"), [(8, True, 0.15), (7, False, -0.8)])
def test_every_method_on_a_circle_agrees_with_a_plain_integration(bars, spiral, e_over_h):
    column = ring(bars, spiral)
    statistics = rcnb.get_statistics("us").changed("steel_area", cov=0)
    for side in ("compression", "tension"):
        statistics = statistics.changed(f"model_error_{side}", cov=0.05)
    dead = plain(column, "aci318-19", e_over_h) / (1.2 + 1.6 * 0.45)
    expected = plain_circle_index(column, e_over_h, dead)
    errors = {
        "importance": 0.02,
        "monte-carlo": 0.05,
        "form": 0.15,
        "hybrid": 0.1,
        "mean-value": 0.2,
    }
    found = rcnb.column_reliability(column, "aci318-19", e_over_h, statistics, method=list(errors))
    assert (found.status == "ok").all()
    for row in found.itertuples():
        assert row.beta == pytest.approx(expected, abs=errors[row.method]), row.method


@given(
    bars=st.integers(4, 15),
    rho=st.floats(0.004, 0.06),
    fc=st.floats(15, 50),
    fy=st.floats(280, 690),
    e_over_h=st.floats(-3, 3),
    name=st.sampled_from(list(CODES)),
)
def test_any_circle_agrees_with_fibres(bars, rho, fc, fy, e_over_h, name):
    column = ring(bars, fc=fc, fy=fy, rho=rho)
    assert design(column, name, e_over_h) == pytest.approx(plain(column, name, e_over_h), rel=3e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"steel_limits": (1, 8)}, "write 1 % as 0.01"),
        ({"steel_limits": (0.04, 0.01)}, r"steel_limits must be \(least, most\)"),
        ({"steel_limits": 0.01}, "steel_limits must be a pair"),
        ({"least_eccentricity": 20}, "least_eccentricity must be a pair"),
        ({"phi_c": 60}, "phi_c must be above 0 and at most 1.5"),
        ({"phi": 0.65}, "phi must be a Phi"),
        ({"combinations": [(1.2, 1.6)]}, "must be a Combination"),
        ({"squash_fy": 80_000}, "squash_fy must be"),
    ],
)
def test_a_bad_code_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        replace(rcnb.get_code("aba"), **change)
