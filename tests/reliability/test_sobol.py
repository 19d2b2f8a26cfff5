import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import qmc

from rcnb.reliability.sobol import MOST_DIMENSIONS, Sobol


@pytest.mark.parametrize("dimension", [1, 4, 7, MOST_DIMENSIONS])
def test_the_points_are_scipys(dimension):
    expected = qmc.Sobol(dimension, rng=np.random.default_rng(dimension)).random(2**15).T
    ours = Sobol(dimension, np.random.default_rng(dimension))
    assert np.array_equal(np.hstack([ours.points(0, 1000), ours.points(1000, 31768)]), expected)


def test_no_method_waits_for_a_slow_import():
    program = """
import sys, rcnb
methods = ["mean-value", "hybrid", "form", "monte-carlo", "importance"]
rcnb.column_reliability(rcnb.thesis_column(), method=methods, samples=50_000)
print(*{"scipy.stats", "scipy.optimize", "matplotlib"} & set(sys.modules))
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert run.stdout.split() == []
