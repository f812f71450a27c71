"""What there is to say about an asymptotic expansion, in any format."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import fmpz

from dfinite.printing.notation import Notation
from dfinite.rings.balls import Numerical
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber, compare_real_parts
from dfinite.solve.asymptotics.expansion import AsymptoticExpansion, Component
from dfinite.tandem.asymptotics import ExactAsymptotics


@dataclass(frozen=True, repr=False)
class Report:
    """`status` is "proved", "numerical", or "guessed" if the recurrence itself is a guess.

    `digits` were asked for. Index k of a model counts the length period·k + residue. `theorem`
    has the exact α, γ, σ² and κ of a tandem model.
    """

    expansion: AsymptoticExpansion
    status: str
    digits: int
    notation: Notation
    period: int = 1
    residue: int = 0
    theorem: ExactAsymptotics | None = None

    @property
    def components(self) -> tuple[Component, ...]:
        return self.expansion.components

    @property
    def complete(self) -> bool:
        """Whether each constant has all the digits that were asked for."""
        return all(c.constant.digits >= self.digits for c in self.components)

    @property
    def brief(self) -> bool:
        """Whether the answer is one leading term, with no series and no error term."""
        return len(self.components) == 1 and self.expansion.depth == 1

    @property
    def simple(self) -> Component | None:
        """The first component, if a(n) ~ constant·growthⁿ·n^exponent."""
        if not self.components:
            return None
        y, *others = (c.solution for c in self.components)
        rivals = any(not compare_real_parts(y.exponent, z.exponent) for z in others)
        return None if rivals or y.factorial or y.exponential or y.logarithm else self.components[0]


def remarks_on(report: Report) -> list[str]:
    expansion, (name, n) = report.expansion, (report.notation.name, report.notation.variable)
    remarks = []
    if report.period > 1:
        length = f"{report.period}*{n}" + (f" + {report.residue}" if report.residue else "")
        remarks.append(f"{name}({n}) counts the walks of length {length}.")
    if not report.components:
        remarks.append(f"Exact, for {n} >= {expansion.indices[0]}.")
    elif report.status == "proved":
        remarks.append("Proved, by the theorems of Bousquet-Melou, Fusy and Raschel.")
    else:
        digits = min(c.constant.digits for c in report.components)
        early, late = expansion.indices
        remarks.append(
            "Exact: the form of each term. Numerical: which terms occur, and the constants."
        )
        shown = f"{digits} digits" if digits > 1 else "digit"
        shown = shown if report.complete else f"only {digits} of {report.digits} digits"
        remarks.append(f"Estimates at {n} = {early} and {n} = {late} agree on the {shown} shown.")
    if expansion.absent:
        remarks.append(
            f"Taken to be absent: {expansion.absent} of the formal solutions, "
            f"at below 10^-{expansion.smallness} times the first constant."
        )
    if report.status == "guessed":
        remarks.append("The recurrence is guessed, not proved, and so is all of this.")
    return remarks


def guesses(report: Report) -> list[tuple[Numerical, Any]]:
    """Each numerical constant that has a closed form, with that form."""
    found = {c.closed_form: c.constant for c in report.components if c.closed_form is not None}
    return [] if report.status == "proved" else [(x, form) for form, x in found.items()]


def quadratic_growths(report: Report) -> list[AlgebraicNumber]:
    """The growth rates that are written with a square root, and so need their decimals."""
    numbers = dict.fromkeys(c.solution.growth.normalised() for c in report.components)
    return [x for x in numbers if (c := x.value.field.coefficients)[2:] and _is_surd(c)]


def _is_surd(polynomial: tuple[int, ...]) -> bool:
    c, b, a, *higher = polynomial
    return not higher and not fmpz(4 * a * c - b * b).is_square()
