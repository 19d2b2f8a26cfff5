"""What only the chapters of the thesis, 01 to 11, compute and draw.

Each module holds one kind of helper. The names here are those of the core that the chapters need
and `rcnb` does not export.
"""

# ruff: noqa: F401 (what is imported here is exported)

from rcnb.concrete.rules.code_rules import load_factors
from rcnb.reliability.fitting import FAMILIES, chi_square_bins, fit_distribution, goodness_of_fit
from rcnb.reliability.marginals import marginal
