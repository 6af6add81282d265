"""How Sphinx builds the manual: python -m sphinx -W docs build/manual"""

from ventres import __version__

project = "ventres"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
smartquotes = False  # It would turn the two hyphens of a flag into a dash.
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # Each docstring gives its arguments with their units.
napoleon_use_rtype = False
napoleon_use_ivar = True
default_role = "literal"
html_theme = "furo"
html_title = f"ventres {__version__}"
html_show_copyright = False
html_show_sourcelink = False
html_copy_source = False
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
