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
autodoc_inherit_docstrings = False
html_show_copyright = html_copy_source = False
napoleon_use_ivar = True


def keep_moduli(app, what, name, member, options, lines):
    """In a docstring |λ| is a modulus, and not a substitution."""
    lines[:] = [line.replace("|", r"\|") for line in lines]


def setup(app):
    app.connect("autodoc-process-docstring", keep_moduli)
