"""The verdicts on the paper, as a value, as text, as JSON and as LaTeX."""

import re
from collections import Counter
from dataclasses import dataclass
from textwrap import wrap
from typing import get_args

from dfinite.errors import InputError
from dfinite.paper.statement import Verdict
from dfinite.printing.dialects import escaped
from dfinite.printing.display import refuse_notation, written
from dfinite.printing.document import Document, Style, Verbatim

_AUTHORS = "Bousquet-Melou, Fusy and Raschel"
_TITLE = "Plane bipolar orientations and quadrant walks"
_LEGEND = (
    "Proved means for all indices, and checked over the stated range. "
    "A refuted statement is followed by its corrected form."
)
_WIDTH = 100
_PREAMBLE = r"""\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{array,booktabs,longtable}"""
_MATHEMATICS = [
    (r"([\^_])\(([^()]*)\)", r"\1{\2}"),
    (r"sqrt\(([^()]*)\)", r"\\sqrt{\1}"),
    (r"(?<![a-z])(eta|gamma|iota|kappa|pi|rho|sigma|zeta|Phi|Psi|sum)(?![a-z])", r"\\\1 "),
    (r"\\sum \((.*), (\w=\d+)\.\.(\w)\)", r"\\sum_{\2}^{\3}(\1)"),
    (r"\bC\(([^(),]*),([^(),]*)\)", r"{\1 \\choose \2}"),
    (r"\bl\b", r"\\ell "),
    (r"\b([wz])m(\d)\b", r"\1_{-\2}"),
    (r"\b([wz])(\d)\b", r"\1_\2"),
    (r"\*", r"\\,"),
    ("<=", r"\\le "),
    (">=", r"\\ge "),
    ("!=", r"\\ne "),
    ("~", r"\\sim "),
]


@dataclass(frozen=True)
class Row:
    """One statement. `evidence` is the argument, the range or the counterexample.

    A refuted row may have a `correction`; the row that judges it is `corrected`. Formulas in the
    texts stand between backticks.
    """

    number: str
    label: str
    statement: str
    verdict: Verdict
    evidence: str
    correction: str | None = None
    corrected: bool = False

    def paragraphs(self) -> list[str]:
        """The statement, the evidence and the correction, as sentences."""
        lead = "Counterexample:" if self.verdict == "refuted" else self.verdict.capitalize()
        return [
            "Corrected. " * self.corrected + self.statement,
            f"{lead} {self.evidence}.",
            *([f"Correction: {self.correction}"] if self.correction else []),
        ]


@dataclass(frozen=True, repr=False)
class VerdictTable:
    """The rows, in the order of the paper."""

    rows: tuple[Row, ...]

    @property
    def errata(self) -> tuple[Row, ...]:
        """The rows that are refuted."""
        return tuple(row for row in self.rows if row.verdict == "refuted")

    @property
    def totals(self) -> dict[str, int]:
        verdicts = Counter(row.verdict for row in self.rows)
        return {verdict: verdicts[verdict] for verdict in get_args(Verdict)}

    def as_json(self) -> dict[str, object]:
        """The object that `dfinite paper --format json` prints."""
        statements = [
            {key: _plain(x) if isinstance(x, str) else x for key, x in vars(row).items()}
            for row in self.rows
        ]
        return {"statements": statements, "totals": self.totals}

    def latex(self, *, standalone: bool = False) -> str:
        """A table that needs array, booktabs and longtable, or a whole document."""
        return written(self, Style("latex", standalone=standalone))

    def _data(self, style: Style) -> dict[str, object]:
        refuse_notation(self, style)
        return self.as_json()

    def _document(self, style: Style) -> Document:
        refuse_notation(self, style)
        if style.system:
            raise InputError("the paper's table is not code; its formats are text, json and latex")
        if style.form == "text":
            return Document([Verbatim(repr(self))])
        columns = "".join(
            rf">{{\raggedright\arraybackslash}}p{{{share}\linewidth}}"
            for share in (0.28, 0.09, 0.57)
        )
        lines = [
            r"\begingroup\small",
            rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}",
            r"\toprule Number and label & Verdict & Statement and evidence \\ \midrule \endhead",
            r"\bottomrule \endfoot",
            *map(_latex_row, self.rows),
            r"\end{longtable}",
            r"\endgroup",
        ]
        if style.standalone:
            authors = escaped(_AUTHORS.replace("Melou", "Mélou"))
            lines.insert(0, rf"{authors}, \emph{{{_TITLE}}}: {self._tally()} {_LEGEND}")
        return Document(list(map(Verbatim, lines)), preamble=_PREAMBLE)

    def _tally(self) -> str:
        return ", ".join(f"{count} {verdict}" for verdict, count in self.totals.items()) + "."

    def __repr__(self) -> str:
        lines = [f'{_AUTHORS}, "{_TITLE}"', ""]
        for row in self.rows:
            lines.append(f"{row.verdict:9}{row.number:23}{row.label}")
            for paragraph in row.paragraphs():
                lines += (" " * 9 + line for line in _wrapped(paragraph, _WIDTH - 9))
        return "\n".join([*lines, "", *wrap(f"{self._tally()} {_LEGEND}", _WIDTH)])


def _plain(text: str) -> str:
    return re.sub(r"\^\((\d+)\)", r"^\1", text).replace("`", "")


def _wrapped(text: str, width: int) -> list[str]:
    """A short formula is kept on one line."""
    parts = text.split("`")
    parts[1::2] = [f.replace(" ", "\0") if len(f) < width // 2 else f for f in parts[1::2]]
    lines = wrap(_plain("".join(parts)), width, break_on_hyphens=False, break_long_words=False)
    return [line.replace("\0", " ") for line in lines]


def _typeset(text: str) -> str:
    parts = text.split("`")
    for pattern, replacement in _MATHEMATICS:
        parts[1::2] = [re.sub(pattern, replacement, formula) for formula in parts[1::2]]
    return "$".join(parts)


def _latex_row(row: Row) -> str:
    *place, label = row.label.split()
    name = " ".join([*place, r"\texttt{" + escaped(label) + "}"])
    verdict = rf"\textbf{{{row.verdict}}}" if row.verdict == "refuted" else row.verdict
    statement, *details = map(_typeset, row.paragraphs())
    small = "".join(rf"\newline{{\footnotesize {text}}}" for text in details)
    cells = rf"{row.number}\newline{{\footnotesize {name}}}", verdict, statement + small
    return " & ".join(cells) + r" \\ \addlinespace"
