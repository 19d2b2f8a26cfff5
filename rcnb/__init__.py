"""How safe is a reinforced-concrete column that just meets its design code?

Units are mm, MPa, kN and kN·m. Compression is positive.
"""

# ruff: noqa: F401 (`__all__` is computed)
import sys

from rcnb import jupyter, lazy, moved

TYPE_CHECKING = False  # type checkers take it as true; importing `typing` would slow every start
if TYPE_CHECKING:
    from rcnb.apps.assessment.assessment import assess
    from rcnb.apps.assessment.conversion import export_schedule
    from rcnb.apps.assessment.site_statistics import save_statistics
    from rcnb.apps.assessment.strength_tests import fit_strength
    from rcnb.chapters.calibration.calibration import calibrate
    from rcnb.chapters.calibration.designs import design_grid
    from rcnb.chapters.calibration.steel_choice import least_steel
    from rcnb.concrete.blocks import EurocodeBlock, WhitneyBlock
    from rcnb.concrete.codes import Code, Combination, get_code
    from rcnb.concrete.columns import Column, circle, rectangle, thesis_column
    from rcnb.concrete.loads import Load
    from rcnb.concrete.rules.code_rules import Phi
    from rcnb.concrete.strength import (
        axial_strength,
        balanced_point,
        column_strength,
        interaction_diagram,
        load_deflection,
    )
    from rcnb.reliability.marginals import gamma, gumbel, lognormal, normal
    from rcnb.reliability.methods import form, importance_sampling, mean_value, monte_carlo, sorm
    from rcnb.reliability.nataf import nataf_correlation
    from rcnb.reliability.results import ConvergenceError
    from rcnb.resources import printed_table
    from rcnb.studies.fully_used import column_reliability
    from rcnb.studies.loaded import column_limit_state, member_reliability
    from rcnb.studies.resistance import resistance_samples, resistance_statistics
    from rcnb.studies.sensitivity import column_sensitivity
    from rcnb.studies.statistics import Statistics, get_statistics

# Each name is imported from its module when it is first used.
_HOMES = {
    "Code": "concrete.codes",
    "Column": "concrete.columns",
    "Combination": "concrete.codes",
    "ConvergenceError": "reliability.results",
    "EurocodeBlock": "concrete.blocks",
    "Load": "concrete.loads",
    "Phi": "concrete.rules.code_rules",
    "Statistics": "studies.statistics",
    "WhitneyBlock": "concrete.blocks",
    "assess": "apps.assessment.assessment",
    "axial_strength": "concrete.strength",
    "balanced_point": "concrete.strength",
    "calibrate": "chapters.calibration.calibration",
    "circle": "concrete.columns",
    "column_limit_state": "studies.loaded",
    "column_reliability": "studies.fully_used",
    "column_sensitivity": "studies.sensitivity",
    "column_strength": "concrete.strength",
    "design_grid": "chapters.calibration.designs",
    "export_schedule": "apps.assessment.conversion",
    "fit_strength": "apps.assessment.strength_tests",
    "form": "reliability.methods",
    "gamma": "reliability.marginals",
    "get_code": "concrete.codes",
    "get_statistics": "studies.statistics",
    "gumbel": "reliability.marginals",
    "importance_sampling": "reliability.methods",
    "interaction_diagram": "concrete.strength",
    "least_steel": "chapters.calibration.steel_choice",
    "load_deflection": "concrete.strength",
    "lognormal": "reliability.marginals",
    "mean_value": "reliability.methods",
    "member_reliability": "studies.loaded",
    "monte_carlo": "reliability.methods",
    "nataf_correlation": "reliability.nataf",
    "normal": "reliability.marginals",
    "printed_table": "resources",
    "rectangle": "concrete.columns",
    "resistance_samples": "studies.resistance",
    "resistance_statistics": "studies.resistance",
    "save_statistics": "apps.assessment.site_statistics",
    "sorm": "reliability.methods",
    "thesis_column": "concrete.columns",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)
    __getattr__, __dir__ = lazy.attach(__name__, _HOMES)


sys.meta_path.insert(0, moved.OldNames())
jupyter.register_views()
