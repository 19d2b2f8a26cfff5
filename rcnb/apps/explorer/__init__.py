"""The explorer's widgets, and all that they show as plain functions."""

# ruff: noqa: F401 (what is imported here is exported)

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

# Without this, help() would list none of them.
__all__ = sorted(name for name, value in globals().items() if callable(value))
