"""The site: the README, the manual, the docstrings and the notebooks, read where they are.

From the top of the repository: sphinx-build -W -c docs/site . build/site
"""

import re
from pathlib import Path
from typing import Any

import dfinite

project, release = "dfinite", dfinite.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**", "notebooks/*.ipynb"]
html_theme, html_title, html_show_copyright = "furo", f"dfinite {release}", False

myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4
# The tests run the notebooks, and compare what they print with what is stored.
nb_execution_mode = "off"
default_role = "code"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_default_options = {
    "members": True,
    "imported-members": True,
    "inherited-members": "Exception, tuple, dict",
}


def _contents(caption: str, pages: list[str]) -> str:
    return (
        f"\n```{{toctree}}\n:caption: {caption}\n:hidden:\n:glob:\n\n"
        + "\n".join(pages)
        + "\n```\n"
    )


def _with_contents(_app: Any, page: str, source: list[str]) -> None:
    """Each heading under "Manual" in the README makes a part of the site from its links."""
    if page != root_doc:
        return
    for part in source[0].partition("\n## Manual\n")[2].split("\n### ")[1:]:
        caption, _, text = part.partition("\n")
        pages = re.findall(r"\]\(([^)#]+)\.(?:md|ipynb)\)", text)
        source[0] += _contents(caption, pages)
    source[0] += _contents("Methods", ["docs/methods/*"]) + _contents("Docstrings", ["docs/site/*"])


def _front_page(app: Any, _error: Exception | None) -> None:
    (Path(app.outdir) / "index.html").write_text(
        f'<meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
    )


def setup(app: Any) -> None:
    app.connect("source-read", _with_contents)
    app.connect("build-finished", _front_page)
