"""Each result lands in the row of its own site and materials."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from rcnb.chapters.thesis.result_plots import (
    difference_map,
    index_strips,
    resistance_strips,
    site_curves,
)

ROWS = pd.DataFrame(
    [
        ("iran-poor", 37, 0.1, "compression", 2.0, 2.1),
        ("iran-poor", 37, 0.2, "compression", 2.5, 2.3),
        ("iran-medium", 21, 0.1, "compression", 3.0, np.nan),
        ("iran-medium", 21, 0.2, "tension", 3.5, np.nan),
    ],
    columns=["statistics", "fc", "e_over_h", "region", "beta", "beta_printed"],
).assign(fy=300, rho=0.01, code="aba")
NAMES = ["Iran poor 37/300", "Iran medium 21/300"]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn(axes):
    return {
        line.get_label(): [(x, round(y)) for x, y in line.get_xydata()] for line in axes.lines[:-1]
    }


def test_strips_hold_our_indices_and_rings_only_what_was_printed():
    axes = index_strips(ROWS, 3).axes[0]
    assert [tick.get_text() for tick in axes.get_yticklabels()] == NAMES
    assert drawn(axes) == {
        "compression": [(2.0, 0), (2.5, 0), (3.0, 1)],
        "tension": [(3.5, 1)],
        "printed least and greatest": [(2.1, 0), (2.3, 0)],
    }
    unprinted = index_strips(ROWS.assign(beta_printed=np.nan), 3).axes[0]
    assert set(drawn(unprinted)) == {"compression", "tension"}


def test_the_map_keeps_the_order_of_its_rows():
    axes = difference_map(ROWS.fillna(3.0), "beta").axes[0]
    assert [tick.get_text() for tick in axes.get_yticklabels()] == NAMES
    assert np.asarray(axes.images[0].get_array()).ravel() == pytest.approx([-0.1, 0.2, 0, 0.5])


def test_another_code_on_the_same_site_gets_its_own_line():
    rows = pd.concat([ROWS[:2], ROWS[:2].assign(code="aci318-05")])
    one, other = site_curves(rows, "aba").axes[0].lines
    assert (one.get_label(), other.get_label()) == ("ABA, Iran poor", "ACI 318-05, Iran poor")
    assert one.get_color() != other.get_color()


def test_each_case_stands_in_its_own_row_and_only_its_own_quantity_is_suspect():
    frame = pd.DataFrame(
        {
            "statistics": ["us", "us", "iran-poor", "iran-poor"],
            "fc": [21, 21, 31.5, 31.5],
            "fy": 300,
            "region": ["compression", "tension"] * 2,
            "bias": [0.95, 1.05, 0.80, 0.90],
            "bias_printed": [0.94, 1.05, 0.85, np.nan],
            "suspect": ["cov", None, "bias", None],
        }
    )
    figure = resistance_strips(frame, "bias", 0.005)
    plt.close(figure)
    values, gaps = figure.axes
    names = [tick.get_text() for tick in values.get_yticklabels()]
    assert names == ["US 21/300", "Iran poor 31.5/300"]
    assert [list(line.get_xdata()) for line in values.lines] == [[0.95, 0.80], [1.05, 0.90]]
    sound, suspect = gaps.lines
    assert sound.get_xdata() == pytest.approx([0.01, 0, np.nan], nan_ok=True)
    assert suspect.get_xydata() == pytest.approx(np.array([[-0.05, 1]]))
