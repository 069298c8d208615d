"""The manual as a site. The source folder is the project's root, so that links work there and in a clone."""

project = "certeig"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
include_patterns = ["index.md", "README.md", "docs/*.md", "proofs/*.md", "proofs/coq/README.md"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_class_signature = "mixed"
html_theme, html_title = "furo", "certeig"
html_show_copyright = html_copy_source = False
