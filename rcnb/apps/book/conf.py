"""Sphinx's settings for the book. Nothing in it may need a network or a server."""

project = html_title = "rcnb"
extensions = [
    "rcnb.apps.book.mending",
    "myst_nb",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "sphinx_togglebutton",
]
default_role = "code"
smartquotes = False  # they would turn --out into a dash

nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_disable_syntax = ["front_matter"]
myst_dmath_double_inline = True
myst_heading_anchors = 6
myst_all_links_external = True  # `mending` resolves them

autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"
autosummary_generate = napoleon_google_docstring = napoleon_use_rtype = False
napoleon_use_param = False  # so that `fc, fy` stay one entry
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "use_fullscreen_button": False,
    "navbar_persistent": [],
    "footer_content_items": [],
}
html_context = {"default_mode": "light"}  # the figures are drawn on white
html_static_path = ["static"]
html_css_files = ["book.css"]
html_copy_source = html_use_index = html_domain_indices = html_show_copyright = False
html_show_search_summary = False  # a page that is opened from a folder may not fetch another
