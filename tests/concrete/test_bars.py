"""Rectangles whose bars have places of their own."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import rcnb
from rcnb.concrete.sections import by_kind, stack
from rcnb.concrete.steel import most_steel_that_fits
from rcnb.report.drawings import draw_section

SIZES = {"b": 300, "h": 600, "cover": 55, "rho": 0.02, "fc": 28, "fy": 420}
TALL = rcnb.rectangle(**SIZES, bars=(3, 5))


def test_corner_bars_count_on_both_faces():
    assert (TALL.bars, TALL.bar_count, TALL.rho, TALL.cover) == ((3, 5), 12, 0.02, 55)
    rows = [(55, 900), (177.5, 600), (300, 600), (422.5, 600), (545, 900)]
    assert np.array(TALL.layers) == pytest.approx(np.array(rows))


def test_four_by_two_bars_are_the_plain_rectangle():
    columns = rcnb.rectangle(**SIZES), rcnb.rectangle(**SIZES, bars=[4, 2])
    plain, placed = (rcnb.column_strength(one, "aba", [0, 0.1, 1, np.inf]) for one in columns)
    assert plain.drop(columns="bars").equals(placed.drop(columns="bars"))
    assert (plain.bars[0], placed.bars[0]) == ("", "4x2")


def test_swapping_exchanges_the_sides_and_their_bars():
    wide = rcnb.rectangle(**SIZES | {"b": 600, "h": 300}, bars=(5, 3))
    assert np.array(TALL.swapped().layers) == pytest.approx(np.array(wide.layers))
    assert (TALL.swapped().b, TALL.swapped().bars) == (600, (5, 3))
    for name, expected in vars(stack([wide])).items():
        assert getattr(stack([TALL]).swapped(), name) == pytest.approx(expected)
    with pytest.raises(ValueError, match=r"bars=\(nb, nh\)"):
        rcnb.rectangle(**SIZES).swapped()


def test_a_batch_holds_one_arrangement_of_bars():
    columns = [rcnb.rectangle(**SIZES, bars=bars) for bars in (None, (4, 2), (3, 2), (4, 2))]
    batches = {sections.bars: list(rows) for rows, sections in by_kind(columns, np.arange(4))}
    assert batches == {0: [0], (4, 2): [1, 3], (3, 2): [2]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bars": 8}, "must be a pair"),
        ({"bars": "35"}, "must be a pair"),
        ({"bars": (3, 5, 2)}, "must be a pair"),
        ({"bars": (1, 5)}, "bars must be at least 2"),
        ({"bars": (3.5, 5)}, "whole number"),
        ({"bars": (True, 5)}, "must be a number"),
        ({"bars": (30, 2)}, "overlap along b=300"),
        ({"bars": (2, 99), "rho": 0.08}, "overlap along h=600"),
        ({"bars": (2, 2), "cover": 12}, "bars' radius of 17 mm"),
        ({"bars": (2, 2), "cover": 150}, "less than b/2 = 150"),
        ({"bars": (2, 2), "cover": None, "rho": None, "layers": [(60, 900)]}, "without layers"),
    ],
)
def test_bars_that_cannot_be_placed_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        rcnb.rectangle(**SIZES | change)


def test_a_changed_column_must_still_fit_its_bars():
    assert replace(TALL, fc=35).bars == (3, 5)
    for change in ({"bars": (4, 5)}, {"h": 700}, {"layers": [(55, 900), (545, 900)]}):
        with pytest.raises(ValueError, match="does not fit"):
            replace(TALL, **change)


def test_the_drawing_shows_each_bar_in_its_place():
    axes = Figure().subplots()
    draw_section(axes, TALL)
    sides = {(x, y) for x in (55, 245) for y in (55, 177.5, 300, 422.5, 545)}
    assert sorted(bar.center for bar in axes.patches[1:]) == sorted(sides | {(150, 55), (150, 545)})
    assert np.pi * axes.patches[1].radius ** 2 == pytest.approx(300)


@pytest.mark.parametrize(
    "build",
    [
        lambda rho: rcnb.circle(400, 60, 40, rho, fc=28, fy=420),
        lambda rho: rcnb.circle(600, 20, 6, rho, fc=28, fy=420),
        lambda rho: rcnb.rectangle(250, 600, 60, rho, fc=28, fy=420, bars=(7, 3)),
    ],
)
def test_the_most_steel_that_fits_is_the_most_that_can_be_built(build):
    most = most_steel_that_fits(build(0.01))
    build(most)
    with pytest.raises(ValueError, match=r"overlap|radius"):
        build(1.001 * most)
