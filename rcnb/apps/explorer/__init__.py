"""All that the explorer shows, as plain functions. `controls` wires them to widgets."""

from rcnb.apps.explorer.picture import draw
from rcnb.apps.explorer.results import (
    marked_rows,
    reliability_curves,
    shares_at_mark,
    variable_name,
    variance_shares,
)
from rcnb.apps.explorer.screen import View, view
from rcnb.apps.explorer.settings import MemberSettings, Settings
from rcnb.apps.explorer.takeaway import python_lines

__all__ = [
    "MemberSettings",
    "Settings",
    "View",
    "draw",
    "marked_rows",
    "python_lines",
    "reliability_curves",
    "shares_at_mark",
    "variable_name",
    "variance_shares",
    "view",
]
