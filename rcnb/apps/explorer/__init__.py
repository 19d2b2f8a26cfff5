"""The explorer's widgets, and all that they show as plain functions."""

from rcnb.apps.explorer.controls import Explorer
from rcnb.apps.explorer.downloads import python_lines
from rcnb.apps.explorer.picture import draw
from rcnb.apps.explorer.results import (
    marked_rows,
    reliability_curves,
    shares_at_mark,
    variable_name,
    variance_shares,
)
from rcnb.apps.explorer.screen import View, drawable, view
from rcnb.apps.explorer.settings import MemberSettings, Settings

__all__ = [
    "Explorer",
    "MemberSettings",
    "Settings",
    "View",
    "draw",
    "drawable",
    "marked_rows",
    "python_lines",
    "reliability_curves",
    "shares_at_mark",
    "variable_name",
    "variance_shares",
    "view",
]
