import shutil
import subprocess
from random import Random

import pytest
from flint import fmpz_poly

from dfinite.api.exporting import export
from dfinite.holonomic.sequences import Recurrence
from dfinite.printing.document import Document, Style, Verbatim, rendered
from dfinite.printing.notation import Notation
from tests.printing.random_recurrences import random_notation, random_recurrence

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def document(body):
    return rendered(Document([Verbatim(body)]), Style("latex", standalone=True))


def tex_log(source, folder):
    (folder / "page.tex").write_text(source)
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-draftmode", "page.tex"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "page.log").read_text(errors="replace")


def test_a_short_recurrence_takes_one_line():
    fibonacci = Recurrence([[-1], [-1], [1]], [0, 1], guessed=True)
    assert export(fibonacci, "latex", Notation("Fib", "k", backward=True)).splitlines() == [
        r"For $k \ge 2$ (guessed, not proved),",
        r"\[",
        r"\mathit{Fib}(k) = \mathit{Fib}(k-1) + \mathit{Fib}(k-2),",
        r"\]",
        r"with $\mathit{Fib}(0) = 0$ and $\mathit{Fib}(1) = 1$.",
    ]


def test_a_long_coefficient_is_named_with_a_free_letter():
    long = fmpz_poly([10**20 + i for i in range(6)])
    latex = export(Recurrence([long, [1]], [1]), "latex", Notation("p"))
    equation, definition = latex.split("where")
    assert r"p(n+1) = -q_{0}(n)\,p(n)," in equation
    assert "q_{0}(n) = " in definition


@needs_tex
@pytest.mark.parametrize("points", [10, 11, 12])
def test_no_line_is_overfull(points, tmp_path):
    random = Random(points)
    bodies = [
        export(random_recurrence(random), "latex", random_notation(random)) for _ in range(25)
    ]
    source = document("\n\n".join(bodies)).replace("{article}", f"[{points}pt]{{article}}")
    assert "Overfull" not in tex_log(source, tmp_path)


@needs_tex
def test_tex_reports_a_line_that_is_too_long(tmp_path):
    assert "Overfull" in tex_log(document(rf"\[{'1' * 80}\]"), tmp_path)
