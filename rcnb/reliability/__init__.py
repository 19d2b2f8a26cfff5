"""Probability without concrete. `methods` has the public functions, and their steps are:

problem          a limit state and its variables, mapped to standard normal space (marginals, nataf)
hlrf             the search for one design point; design_points runs it from several starts
sampling         Monte Carlo, and importance sampling around the design points
estimates        from failures to β and its standard error
"""

from rcnb import lazy

__getattr__, __dir__ = lazy.attach(__name__, {})
