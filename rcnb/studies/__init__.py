"""Concrete and probability joined: the statistics of a column's variables, and its index β.

One β passes through these files, in the order of the chapter "One column, by hand":

| step | file |
| --- | --- |
| the loads: up to the design strength, or as given | fully_used.py, loaded.py |
| the load cases, and each variable's distribution | cases.py, statistics.py |
| the limit state g = B − S/R | limit_state.py; slender_planes.py if it has a length |
| HL-RF, importance sampling and the other methods | indices.py |
| the lowest index of the load cases | governing.py |

batches.py and screening.py only save time, and wrap those steps from outside.
"""

from rcnb import lazy

__getattr__, __dir__ = lazy.attach(__name__, {})
