"""A beam's limit states, each a resistance against a load, both as multiples of the dead load.

Equation numbers are those of Jafari, Akbari and Jahanpour (2016). The three actions come from one
load, so every limit state has the same load side.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from rcnb.chapters.companions import beam_formulas as formulas
from rcnb.chapters.companions.beam_formulas import Value
from rcnb.chapters.companions.beams import Actions, Beam, Steel, dimensions, flange
from rcnb.checks import Array
from rcnb.reliability.marginals import Index, Marginal
from rcnb.reliability.problem import Problem, Values

ACTIONS = ("flexure", "shear", "torsion")
COMBINATIONS = ("flexure+torsion", "flexure+shear", "shear+torsion", "flexure+shear+torsion")
LIMIT_STATES = (*ACTIONS, *COMBINATIONS, "series")
RESISTANCE_VARIABLES = ("fc", "fy", "b", "h", "d", *ACTIONS)
VARIABLES = (*RESISTANCE_VARIABLES, "dead", "live")


@dataclass(frozen=True)
class BeamCases:
    """One beam with a steel and a load ratio for each case; `ratios` are actual over nominal."""

    beam: Beam
    dead: Actions
    steel: Sequence[Steel]
    live_to_dead: Array
    ratios: Mapping[str, Marginal]

    @cached_property
    def _areas(self) -> Array:
        return np.array([[getattr(one, name) for one in self.steel] for name in ACTIONS])

    def actions(self) -> tuple[str, ...]:
        """The actions that the beam carries."""
        return ACTIONS if self.dead.torque else ACTIONS[:2]

    def resistance(self, limit_state: str, values: Values, cases: Index) -> Array:
        """The multiple of the dead load at which `limit_state` is reached."""
        nominal: dict[str, Any] = dimensions(self.beam) | {"fc": self.beam.fc, "fy": self.beam.fy}
        nominal |= zip(ACTIONS, self._areas[:, cases], strict=True)
        actual = nominal | {name: nominal[name] * values[name] for name in RESISTANCE_VARIABLES}
        strengths = formulas.strengths(**actual)
        loads = self.dead.moment, self.dead.shear, self.dead.torque
        parts = self.actions() if limit_state == "series" else (limit_state,)
        return reduce(
            np.minimum,
            (
                _effect(self.beam, one, *strengths) / _effect(self.beam, one, *loads)
                for one in parts
            ),
        )

    def problem(self, limit_state: str) -> Problem:
        """The limit state in the form that the general methods take."""

        def margin(values: Values, cases: Index) -> Array:
            load = values["dead"] + self.live_to_dead[cases] * values["live"]
            return self.resistance(limit_state, values, cases) - load

        return Problem(margin, self.ratios, len(self.steel))


def _effect(beam: Beam, limit_state: str, moment: Value, shear: Value, torque: Value) -> Array:
    """What a limit state compares: one action, or a sum of stresses on the nominal section."""
    if limit_state in ACTIONS:
        return np.asarray((moment, shear, torque)[ACTIONS.index(limit_state)])
    b, h, d = beam.b, beam.h, beam.d
    bending = 1e6 * moment / formulas.section_modulus(b, h, *flange(beam))
    if limit_state == "flexure+torsion":  # 11
        return np.asarray(bending + 2e6 * torque * (b + d) / (b * d) ** 2)
    if limit_state == "flexure+shear":  # 12
        return np.asarray(bending + 1e3 * shear / (b * d))
    web = formulas.web_stress(shear, torque, b, h, d, beam.stirrup_cover)
    return web if limit_state == "shear+torsion" else bending + web  # 9 and 13
