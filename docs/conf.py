"""Sphinx's settings for `make docs`.

The source folder is the repository itself, so that a link means the same here as on its web page.
"""

import re
import shutil
from pathlib import Path

from exactbethe import __version__

project = html_title = "exactbethe"
release = __version__
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/*.rst", "reports/*/README.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_heading_anchors = 3
myst_fence_as_directive = ["math"]
smartquotes = False  # It would turn --digits into a dash.
highlight_language = "none"

default_role = "literal"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_custom_sections = [("Attributes", "params_style")]

html_theme = "furo"
html_show_copyright = html_copy_source = False


def _add_contents(app, name, source):
    """The README's tables are the sidebar too, so Sphinx warns of a page that they lack."""
    if name != root_doc:
        return
    results, _, manual = source[0].partition("## Results")[2].partition("## Manual")
    for caption, links in [*re.findall(r"^\| (.*?) \|(.*)", manual, re.M), ("Results", results)]:
        if pages := re.findall(r"\[([^]]+)]\(([^)#]+)\.(?:md|rst)\)", links):
            entries = "\n".join(f"{title} <{page}>" for title, page in pages)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"


def _read_formulas(app, name, source):
    """The reports write a formula as GitHub and GitLab do."""
    source[0] = re.sub(r"\$`([^`]+)`\$", r"{math}`\1`", source[0])


def _add_index(app, error):
    if error is None and app.builder.name == "html":
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", _add_contents)
    app.connect("source-read", _read_formulas)
    app.connect("build-finished", _add_index)
