"""Concrete without probability: sections, their strength, and what design codes allow on them.

The steps of the chapter "One column, by hand" are, in its order:

- the section's forces at a neutral axis: `forces.forces`;
- the strength on a load's ray: `solver.meet_ray`;
- the design strength, as a code reduces it: `design.design_strength`;
- the design load, and the nominal loads that use it up: `rules.allowed.design_load`.

Each takes arrays, with an entry for each case or sample. `batches.py` and `roots.py` hold the speed
tricks. `members/` adds a second moment and a length, and `strength.py` makes tables of it all.
A new design code goes in `rules/built_in_codes.py`.
"""

from rcnb import lazy

__getattr__, __dir__ = lazy.attach(__name__, {})
