"""Biaxial strength against published values and a plain calculation with a clipped polygon."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rcnb
from rcnb.concrete.blocks import REAL_BLOCK, EurocodeBlock
from rcnb.concrete.codes import CODES
from rcnb.concrete.forces import resisting
from rcnb.concrete.loads import polar, ray
from rcnb.concrete.members.biaxial import (
    biaxial_strength,
    slender_usage,
)
from rcnb.concrete.sections import SizeErrors, stack
from rcnb.concrete.solver import strength_on_ray

MATERIALS = {"rho": 0.02, "fc": 28, "fy": 420}
SQUARE = rcnb.rectangle(400, 400, 60, **MATERIALS, bars=(4, 4))
TALL = rcnb.rectangle(300, 600, 55, **MATERIALS, bars=(3, 5))
KIP, INCH, KSI = 4.448222, 25.4, 6.894757
SEEDS = st.integers(0, 1000)


def plain_point(column, angle, c, concrete=1.0, steel=1.0):
    """P, M/h, M_b/b (kN) and the farthest bar's strain, with the neutral axis c mm deep.

    `angle` is that of the axis's normal, from the direction of h. All is in mm about the centre.
    """
    b, h, cover, (along_b, along_h) = column.b, column.h, column.cover, column.bars
    normal = np.array([np.sin(angle), np.cos(angle)])
    corners = np.array([(-b, -h), (b, -h), (b, h), (-b, h)]) / 2
    top = (corners @ normal).max()
    edge = top - c * min(0.85, max(0.65, 0.85 - 0.05 * (column.fc - 30) / 7))
    outline = []
    for one, other in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        here, there = one @ normal - edge, other @ normal - edge
        outline += [one] if here >= 0 else []
        outline += [one + (other - one) * here / (here - there)] if here * there < 0 else []
    block, total = concrete * 0.85 * column.fc, np.zeros(3)
    for (x0, y0), (x1, y1) in zip(outline, outline[1:] + outline[:1], strict=True):
        total += block * (x0 * y1 - x1 * y0) / 2 * np.array([1, (y0 + y1) / 3, (x0 + x1) / 3])
    xs = np.linspace(cover - b / 2, b / 2 - cover, along_b)
    ys = np.linspace(cover - h / 2, h / 2 - cover, along_h)
    bars = [(x, y) for x in xs for y in ys if x in xs[[0, -1]] or y in ys[[0, -1]]]
    area = column.steel_area / len(bars)
    radius, strains = np.sqrt(area / np.pi), []
    for x, y in bars:
        level = normal @ (x, y)
        strains.append(0.003 * (1 - (top - level) / c))
        stress = steel * max(-column.fy, min(column.fy, 200_000 * strains[-1]))
        stress -= block * np.interp(level - edge, [-radius, radius], [0, 1])
        total += area * stress * np.array([1, y, x])
    return total / [1000, 1000 * h, 1000 * b], -min(strains)


@st.composite
def cages(draw):
    b, h = draw(st.floats(200, 1500)), draw(st.floats(200, 1500))
    cover, rho = draw(st.floats(0.06, 0.35)) * min(b, h), draw(st.floats(0.002, 0.08))
    materials = {"fc": draw(st.floats(12, 80)), "fy": draw(st.floats(220, 700))}
    bars = draw(st.integers(2, 7)), draw(st.integers(2, 7))
    try:
        return rcnb.rectangle(b, h, cover, rho, **materials, bars=bars)
    except ValueError:
        assume(False)


def any_rays(rng, count):
    """Every octant, with many rays close to an axis or a plane, and some exactly on one."""
    parts = rng.standard_normal((3, count)) * 10 ** -rng.exponential(2, (3, count))
    return polar(*parts * (rng.random((3, count)) > 0.05))[1:]


def real(column, **samples):
    return resisting(stack([column]), **samples)


@pytest.mark.parametrize(
    ("column", "e_over_h", "e_over_b", "expected"),
    [
        (SQUARE, 0.3, 0, 2369.2),
        (SQUARE, 0.1, 0.1, 3463.5),
        (SQUARE, 0.3, 0.3, 1524.5),
        (SQUARE, 1.0, 0.3, 604.7),
        (TALL, 0.3, 0.1, 2429.1),
        (TALL, 0.5, 1.0, 610.2),
    ],
)
def test_values_from_an_independent_program(column, e_over_h, e_over_b, expected):
    unit = ray(e_over_h, e_over_b)
    assert unit[0] * biaxial_strength(real(column), *unit).radius == pytest.approx(
        expected, abs=0.1
    )


def test_structurepoint_biaxial_column():
    sizes = 16 * INCH, 20 * INCH, 2.5 * INCH, 7.9 / 320
    column = rcnb.rectangle(*sizes, fc=6 * KSI, fy=60 * KSI, bars=(3, 4))
    unit = ray(320.8 * 12 / 426 / 20, 200.9 * 12 / 426 / 16)
    found = unit[0] * biaxial_strength(real(column, block=CODES["aci318-19"].block), *unit).radius
    assert found == pytest.approx(426 * KIP, rel=0.005)


@given(cages(), st.floats(-np.pi, np.pi), st.floats(0.02, 1.1), st.booleans())
def test_the_solver_finds_any_point_of_the_surface(column, angle, depth, factored):
    c = depth * (column.b * abs(np.sin(angle)) + column.h * abs(np.cos(angle)))
    concrete, steel = (0.6, 0.85) if factored else (1, 1)
    point, strain = plain_point(column, angle, c, concrete, steel)
    radius, *ray = polar(*point)
    found = biaxial_strength(real(column, concrete_factor=concrete, steel_factor=steel), *ray)
    assert found.radius == pytest.approx(radius, rel=1e-8)
    assert found.strain == pytest.approx(strain, rel=1e-5, abs=1e-9)


@settings(max_examples=20)
@given(cages(), SEEDS, st.sampled_from([REAL_BLOCK, EurocodeBlock()]))
def test_mirroring_the_load_or_swapping_the_axes_changes_nothing(column, seed, block):
    rng = np.random.default_rng(seed)
    p, m, m_b = any_rays(rng, 60)
    samples = {"block": block, "fc": rng.uniform(-10, 90, 60), "fy": rng.uniform(100, 900, 60)}
    found = biaxial_strength(real(column, **samples), p, m, m_b).radius
    swapped = biaxial_strength(real(column.swapped(), **samples), p, -m_b, -m).radius
    assert (found > 0).all()
    assert swapped == pytest.approx(found, rel=1e-6)


@given(cages(), st.floats(-np.pi, np.pi), st.sampled_from([REAL_BLOCK, EurocodeBlock()]))
def test_a_vanishing_second_moment_gives_the_strength_in_one_plane(column, angle, block):
    section, p, m = real(column, block=block), np.cos(angle), np.sin(angle)
    found = biaxial_strength(section, p, m, np.array([0, 1e-11, -1e-300])).radius
    assert found[0] == strength_on_ray(section, p, m).radius
    assert found[1:] == pytest.approx(found[0], rel=1e-7)


def test_absurd_samples_still_have_a_strength():
    rng = np.random.default_rng(0)
    samples = {"fc": rng.normal(5, 20, 2000), "fy": rng.normal(200, 300, 2000)}
    samples |= {"area_factor": rng.normal(1, 1, 2000)}
    errors = SizeErrors(*rng.normal(0, 150, (3, 2000)))
    found = biaxial_strength(real(TALL, **samples, errors=errors), *any_rays(rng, 2000))
    assert (np.isfinite(found.radius) & (found.radius > 0) & np.isfinite(found.strain)).all()


def test_a_sample_does_not_depend_on_its_neighbours():
    rng = np.random.default_rng(1)
    rays, fc = np.array(any_rays(rng, 3000)), rng.uniform(0, 60, 3000)
    together = biaxial_strength(real(TALL, fc=fc), *rays).radius
    alone = [biaxial_strength(real(TALL, fc=fc[i]), *rays[:, i]).radius[0] for i in range(60)]
    assert together[:60].tolist() == alone


def test_a_circle_takes_the_resultant_eccentricity():
    column = rcnb.circle(500, 60, 8, **MATERIALS)
    unit = ray(0.3, -0.4)
    found = unit[0] * biaxial_strength(real(column), *unit).radius
    assert found == pytest.approx(rcnb.axial_strength(column, 0.5), rel=1e-5)


def test_layers_of_steel_refuse_a_second_moment():
    with pytest.raises(ValueError, match=r"bars=\(nb, nh\)"):
        biaxial_strength(real(rcnb.thesis_column()), *ray(0.1, 0.1))


@pytest.mark.parametrize(
    "build",
    [
        lambda b, h, cover, steel: rcnb.rectangle(
            b, h, cover, steel / (b * h), fc=28, fy=420, bars=(3, 5)
        ),
        lambda b, h, cover, steel: rcnb.rectangle(b, h, cover, steel / (b * h), fc=28, fy=420),
        lambda b, h, cover, steel: rcnb.thesis_column(rho=steel / (b * h), b=b, h=h, cover=cover),
        lambda b, h, cover, steel: rcnb.circle(
            h, cover, 7, steel / (np.pi * h * h / 4), fc=28, fy=420
        ),
        lambda b, h, cover, steel: rcnb.rectangle(
            b, h, layers=[(cover, 0.8 * steel), (h - cover, 0.2 * steel)], fc=28, fy=420
        ),
    ],
)
def test_size_errors_give_the_strength_of_the_section_as_built(build):
    drawn, built = build(300, 600, 55, 3600), build(325, 570, 67, 3600)
    p, m, m_b = np.random.default_rng(3).standard_normal((3, 50))
    m_b *= drawn.biaxial
    load, *unit = polar(p, 200 * m / drawn.h, 200 * m_b / drawn.b)
    found = biaxial_strength(real(drawn, errors=SizeErrors(25, -30, 12)), *unit).radius / load
    load, *unit = polar(p, 200 * m / built.h, 200 * m_b / built.b)
    assert found == pytest.approx(biaxial_strength(real(built), *unit).radius / load, rel=1e-9)


def test_slenderness_in_two_planes_adds_as_a_resultant():
    assert slender_usage(0.5, 0.3, 0.4, 0.5, 0.5) == pytest.approx(1.0)
    assert slender_usage(0.4, 0.4, 0.1, 0.8, 1.0) == pytest.approx(0.4 / 0.8)
