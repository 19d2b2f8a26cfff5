from itertools import product

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from rcnb.chapters.companions.beam_reliability import ACTIONS, COMBINATIONS
from rcnb.chapters.companions.plots import group_bands, share_curves
from rcnb.report.style import use_style


@pytest.fixture(autouse=True)
def fresh_style():
    with plt.rc_context():
        use_style()
        yield
    plt.close("all")


def indices(states, groups=(1,)):
    rows = product(states, groups, [0.5, 1.0])
    frame = pd.DataFrame(rows, columns=["limit_state", "group", "dead_share"])
    return frame.assign(beta=3.0 - frame.group % 3)


def test_each_limit_state_keeps_a_colour_of_its_own():
    used = set()
    for combination in COMBINATIONS:
        lines = share_curves(indices([*combination.split("+"), combination])).axes[0].lines
        used |= {(line.get_label(), line.get_color()) for line in lines}
    assert len(used) == len({colour for _, colour in used}) == len(ACTIONS) + len(COMBINATIONS)


def test_the_band_holds_groups_that_lie_outside_the_first_and_last():
    axes = group_bands(indices(COMBINATIONS, [1, 2, 3, 4])).axes[0]
    assert {beta for line in axes.lines for beta in line.get_ydata()} == {2.0}
    assert set(axes.collections[0].get_paths()[0].vertices[:, 1]) == {1.0, 3.0}
