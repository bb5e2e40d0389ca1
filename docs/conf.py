"""The settings of the manual's site, which `make docs` builds with Sphinx."""

import sys
from pathlib import Path

import unihash

sys.path.insert(0, str(Path(__file__).parent))

project, release = "unihash", unihash.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "api_links"]
html_theme, html_title = "furo", "unihash"
html_show_copyright = html_copy_source = False

myst_heading_anchors = 3
smartquotes_action = "D"  # dashes only, since a docstring's quotes are Python's
default_role = "py:obj"
napoleon_attr_annotations = False  # the signature of the class has those types
add_module_names = False
autodoc_member_order = "groupwise"
autodoc_preserve_defaults = True
autodoc_default_options = {"members": True}
python_maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"
