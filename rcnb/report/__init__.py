"""What notebooks show and save: figures, tables, sentences, and the words in them."""

# ruff: noqa: F401 (what is imported here is exported)

from rcnb.report.captions import figure_names, settings
from rcnb.report.curves import curves
from rcnb.report.drawings import draw_diagram, draw_section, draw_strength
from rcnb.report.escaping import literal
from rcnb.report.output import Output, say, start
from rcnb.report.style import line_styles
from rcnb.report.tables import code_table, worded
from rcnb.report.words import label, listing

__all__ = sorted(name for name, value in globals().items() if callable(value))
