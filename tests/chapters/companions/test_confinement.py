from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcnb.chapters.companions import confinement, hinges
from rcnb.resources import printed_table

MATERIALS = {"clear_cover": 40, "fc": 21, "fy": 400, "fyt": 400}
SQUARE_INPUTS = {"b": 500, "h": 500, "steel_area": 5399.61, "supported_bars": 4, **MATERIALS}
SQUARE = confinement.rectangular_column(**SQUARE_INPUTS)
ROUND = confinement.round_column(diameter=500, steel_area=3926, **MATERIALS)
HINGE = {"h": 500, "d": 400, "shear_span": 2000, "bar_diameter": 25, "fy": 400}
STEEL = printed_table("confinement_steel").set_index(["shape", "ductility", "rule"])


def as_printed(*key):
    row = STEEL.loc[key]
    return pytest.approx(row.printed, abs=row.last_digit)


def test_hinge_lengths_by_hand():
    lengths = hinges.hinge_lengths(**HINGE).set_index("formula").length
    assert lengths.drop("Corley").to_dict() == pytest.approx(
        {"Mattock": 300, "Sawyer": 250, "Paulay and Priestley": 380, "half the depth": 250}
    )


def test_corley_works_in_inches():
    # d = 16 in and z = 80 in give 8 + 0.2 * 4 * 5 = 12 in.
    lengths = hinges.hinge_lengths(**HINGE | {"d": 16 * 25.4, "shear_span": 80 * 25.4})
    assert lengths.set_index("formula").length["Corley"] == pytest.approx(12 * 25.4)


def test_tables_2_and_3_reproduce_but_for_five_misprints():
    table = printed_table("confinement_ductility").merge(hinges.allowed_rotations())
    ours = hinges.curvature_ductility(h=table.h, rotation=table.rotation)
    table["ours"] = [ours.loc[row, name] for row, name in table.quantity.items()]
    wrong = table[(table.ours - table.printed).abs() > table.last_digit]
    assert len(table) == 27
    assert list(wrong.printed) == [0.0104, 0.0104, 0.0104, 3.72, 2.87]
    assert list(wrong.ours) == pytest.approx([1 / 64] * 3 + [3.304, 3.048])


@given(h=st.floats(200, 3000), rotation=st.floats(0, 0.1))
def test_ductility_is_equation_15_for_any_depth(h, rotation):
    result = hinges.curvature_ductility(h=h, rotation=rotation)
    assert result.ductility.item() == pytest.approx(1 + 256 * rotation)
    assert result.yield_curvature.item() == pytest.approx(1000 / (128 * h))


def test_ductility_with_other_steel_and_hinge():
    # Balanced depth 0.003 / 0.0055 * 400 mm; yield curvature 1.25 * 0.003 over that.
    result = hinges.curvature_ductility(h=500, rotation=0.02, fy=500, hinge_length=400)
    assert result.ductility.item() == pytest.approx(1 + 0.02 / 400 / (0.00375 / (1200 / 5.5)))


def test_table_8():
    printed = printed_table("confinement_columns").set_index("shape")
    for column in (SQUARE, ROUND):
        assert column.gross_area == pytest.approx(printed.gross_area[column.shape], abs=1)
        assert column.core_area == pytest.approx(printed.core_area[column.shape], abs=1)
    assert ROUND.squash_load == pytest.approx(printed.squash_load["round"], abs=0.01)
    assert SQUARE.squash_load == pytest.approx(printed.squash_load["rectangular"] + 300, abs=0.01)
    assert 2500 / SQUARE.squash_load == pytest.approx(printed.kp["rectangular"], abs=0.0005)


@pytest.mark.parametrize(
    ("rule", "ratio"),
    [("proposed", confinement.proposed_ratio), ("code", confinement.paper_benchmark_ratio)],
)
def test_table_9_hoop_areas(rule, ratio):
    area = confinement.hoop_area(SQUARE, ratio(SQUARE, 2500), spacing=100, core_width=410)
    assert area == as_printed("rectangular", "high", rule)


@pytest.mark.parametrize("ductility", ["moderate", "high"])
def test_table_9_round_proposal_with_kp_cut_to_two_places(ductility):
    ratio = confinement.proposed_ratio(ROUND, 0.49 * ROUND.squash_load, ductility)
    assert ratio == as_printed("round", ductility, "proposed")


@pytest.mark.parametrize(("column", "ductility"), [(SQUARE, "moderate"), (ROUND, "high")])
def test_table_9_code_ratios(column, ductility):
    ratio = confinement.paper_benchmark_ratio(column, 2500, ductility)
    assert ratio == as_printed(column.shape, ductility, "code")


def test_the_two_cells_of_table_9_that_do_not_reproduce():
    assert confinement.proposed_ratio(SQUARE, 2500, "moderate") == pytest.approx(0.0034, abs=5e-5)
    benchmark = confinement.paper_benchmark_ratio(ROUND, 2500, "moderate")
    assert benchmark == pytest.approx(0.0099, abs=5e-5)


def test_aci_keeps_kf_at_one_or_more():
    assert confinement.aci318_ratio(SQUARE, 2500) == pytest.approx(0.4 * 2.5e6 / (400 * 420**2))
    assert confinement.aci318_ratio(ROUND, 2500) == pytest.approx(0.35 * 2.5e6 / 400 / 138544.2)


def test_aci_load_term_starts_above_three_tenths_of_ag_fc():
    at, above = confinement.aci318_ratio(SQUARE, [1575, 1576])
    assert at == pytest.approx(0.3 * (500**2 / 420**2 - 1) * 21 / 400)
    assert above == pytest.approx(0.4 * 1576e3 / (400 * 420**2))


def test_aci_load_term_always_counts_in_strong_concrete():
    ratio = confinement.aci318_ratio(replace(SQUARE, fc=87.5), 6000)  # 0.27 Ag fc, kf = 1.1
    assert ratio == pytest.approx(0.4 * 1.1 * 6e6 / (400 * 420**2))


def test_aci_minimum_governs_large_columns():
    square = confinement.rectangular_column(**SQUARE_INPUTS | {"b": 1500, "h": 1500})
    circle = confinement.round_column(diameter=1500, steel_area=20_000, **MATERIALS)
    assert confinement.aci318_ratio(square, 0) == pytest.approx(0.09 * 21 / 400)
    assert confinement.aci318_ratio(circle, 0) == pytest.approx(0.12 * 21 / 400)


def test_spiral_bar_area_gives_back_the_volume_ratio():
    bar = confinement.hoop_area(ROUND, 0.012, spacing=75, core_width=420)
    assert bar * np.pi * 420 / (np.pi / 4 * 420**2 * 75) == pytest.approx(0.012)


@given(fc=st.floats(10, 120), bars=st.integers(4, 24))
def test_more_load_never_needs_less_steel(fc, bars):
    column = replace(SQUARE, fc=fc, supported_bars=bars)
    loads = np.linspace(0, column.squash_load, 30)
    for ratio in (confinement.aci318_ratio, confinement.proposed_ratio):
        assert (np.diff(ratio(column, loads)) >= 0).all()


@pytest.mark.parametrize(
    "bad",
    [
        {"b": 0.5},
        {"fc": 4000},
        {"fyt": float("nan")},
        {"clear_cover": 250},
        {"steel_area": 0.02},
        {"supported_bars": 2},
        {"supported_bars": 4.5},
    ],
)
def test_impossible_columns_are_refused(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} must"):
        confinement.rectangular_column(**SQUARE_INPUTS | bad)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: confinement.proposed_ratio(SQUARE, -1), "p must"),
        (lambda: confinement.aci318_ratio(SQUARE, 2.5e6), "squash load"),
        (lambda: confinement.aci318_ratio(replace(SQUARE, fyt=900), 100), "fyt must"),
        (lambda: confinement.proposed_ratio(SQUARE, 100, "medium"), "ductility must"),
        (lambda: hinges.hinge_lengths(**HINGE | {"d": 600}), "d must"),
        (lambda: hinges.hinge_lengths(**HINGE | {"shear_span": 2}), "shear_span must"),
        (lambda: hinges.curvature_ductility(h=500, rotation=2), "rotation must"),
        (lambda: hinges.curvature_ductility(h=[500, 600], rotation=[0, 0, 0]), "same length"),
    ],
)
def test_inputs_outside_a_formula_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
