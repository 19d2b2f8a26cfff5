"""Assessing a user's own test results, columns and buildings.

The two figures are in the modules of their own names, `building_map` and `worst_columns`.
"""

from rcnb import lazy
from rcnb.apps.files.writing import as_text, write_table

__all__ = ["as_text", "write_table"]

# These load when first used, so that a fit of test results does not pay for them.
_HOMES = {"fails_code": "assessment", "schedule_columns": "assessment"}
_HOMES |= {"load_table": "building_page"}
_HOMES |= dict.fromkeys(["by_need", "headline", "scope", "verdicts"], "building_text")
__getattr__, __dir__ = lazy.attach(__name__, _HOMES)
