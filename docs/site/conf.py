"""The site: the README, the manual, the docstrings and the notebooks, read where they are.

From the top of the repository: sphinx-build -W -c docs/site . build/site
"""

import re
from importlib import import_module
from inspect import getattr_static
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
# One list under its own heading, without the private paths of the types.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_attr_annotations = False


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


def _with_public_names(app: Any, page: str, source: list[str]) -> None:
    """The page of a module has the names and members that docs/api.md lists, in that order."""
    if not (found := re.search(r"^\.\. automodule:: (\S+)", source[0], re.M)):
        return
    module, listing = found[1], Path(app.srcdir, "docs/api.md")
    app.env.note_dependency(listing, docname=page)
    table = listing.read_text("utf-8").partition(f"\n## `{module}`\n")[2].partition("\n## ")[0]
    for row in (line.split("|") for line in table.splitlines() if line.startswith("| `")):
        names, members = (re.findall(r"`(\w+)`", row[i]) for i in (1, 3))
        for name in names:
            value = getattr(import_module(module), name)
            if not isinstance(value, type):
                source[0] += f"\n.. autofunction:: {name}\n"
                continue
            # The docstring of a class describes its plain attributes.
            own = [m for m in members if hasattr(getattr_static(value, m, None), "__get__")]
            source[0] += f"\n.. autoclass:: {name}\n"
            source[0] += f"   :members: {', '.join(own)}\n" * bool(own)


def _signature(_app: Any, what: str, _name: str, value: Any, *_: Any) -> tuple[str, None] | None:
    """A result is made by a function, so the arguments of its class are not shown."""
    text = value.__doc__ or ""
    return ("", None) if what == "class" and "Attributes:" in text and "Args:" not in text else None


def _front_page(app: Any, _error: Exception | None) -> None:
    (Path(app.outdir) / "index.html").write_text(
        f'<meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
    )


def setup(app: Any) -> None:
    app.connect("source-read", _with_contents)
    app.connect("source-read", _with_public_names)
    app.connect("autodoc-process-signature", _signature)
    app.connect("build-finished", _front_page)
