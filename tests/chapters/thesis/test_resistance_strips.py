import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from rcnb.chapters.thesis.resistance_strips import resistance_strips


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
