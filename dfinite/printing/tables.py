"""A table of formulas, under a row of headings."""

from collections.abc import Sequence

from dfinite.printing.dialects import LATEX, TEXT
from dfinite.printing.document import Style, Verbatim
from dfinite.printing.formulas import Formula
from dfinite.printing.lines import LINE, extent

# In ems: the size of small type, and the space between two columns.
_SMALL, _GAP = 0.93, 0.6
# A sign before a term has no space around it.
_SIGN_SPACE = 0.45


def _width(cell: Formula) -> float:
    return extent(cell) - _SIGN_SPACE * LATEX(cell).startswith("-")


def table_of(rows: Sequence[Sequence[Formula]], style: Style) -> Verbatim | None:
    """None if it is wider than a page, or for a notebook, which takes one formula a row."""
    columns = [*zip(*rows, strict=True)]
    room = sum(_SMALL * max(map(_width, column)) + _GAP for column in columns)
    if room > LINE + 2 or style.form == "notebook":
        return None
    if style.form != "latex":
        cells = ([*map(TEXT, column)] for column in columns)
        aligned = ([x.rjust(max(map(len, column))) for x in column] for column in cells)
        return Verbatim("\n".join("  " + "  ".join(row) for row in zip(*aligned, strict=True)))
    headings, *body = (" & ".join(map(LATEX, row)) for row in rows)
    lines = " \\\\\n".join([headings, r"\hline " + body[0], *body[1:]])
    opening = r"\mbox{\small\setlength{\arraycolsep}{3pt}$\begin{array}{" + "r" * len(columns) + "}"
    return Verbatim(f"\\[\n{opening}\n{lines}\n\\end{{array}}$}}\n\\]")
