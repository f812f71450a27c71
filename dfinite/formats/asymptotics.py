"""An asymptotic expansion as text, LaTeX, JSON and code, with what is exact and what is not."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import wrap

from dfinite.algebra.numbers import decimal
from dfinite.algebra.printing import LATEX, PYTHON, TEXT, polynomial
from dfinite.formats.estimates import Estimates
from dfinite.formats.notation import Notation
from dfinite.formats.solutions import usable_variable
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber, compare_real_parts
from dfinite.solve.asymptotics.expansion import Component, Expansion

_LONGEST_FORM = 400
_LATEX_GUESS = r"&\text{{guess: }} {0} \approx {1}"


@dataclass(frozen=True, repr=False)
class Report:
    """`status` is "proved", "numerical", or "guessed" if the recurrence itself is a guess.

    `digits` were asked for. Index k of a model counts the length period·k + residue.
    """

    expansion: Expansion
    status: str
    digits: int
    notation: Notation
    period: int = 1
    residue: int = 0

    @property
    def components(self) -> tuple[Component, ...]:
        return self.expansion.components

    @property
    def complete(self) -> bool:
        """Whether each constant has all the digits that were asked for."""
        return all(c.constant.digits >= self.digits for c in self.components)

    @property
    def simple(self) -> Component | None:
        """The first component, if a(n) ~ constant·growthⁿ·n^exponent."""
        if not self.components:
            return None
        y, *others = (c.solution for c in self.components)
        rivals = any(not compare_real_parts(y.exponent, z.exponent) for z in others)
        return None if rivals or y.factorial or y.exponential or y.logarithm else self.components[0]


def _summands(report: Report, write: Estimates) -> tuple[str, list[str]]:
    """The relation, "~" or "=", and the summands on its right."""
    components, expansion = report.components, report.expansion
    brief = len(components) == 1 and expansion.depth == 1
    summands = [write.component(c.constant, c.solution, not brief) for c in components]
    if components and not brief:
        size = write.head(components[0].solution, expansion.depth)
        summands.append(
            "O" + write.grouped(write.product(size + write.logarithm(expansion.logarithm)))
        )
    return "~" if brief else "=", summands or ["0"]


def _remarks(report: Report) -> list[str]:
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
        shown = (
            f"{digits} digits" if report.complete else f"only {digits} of {report.digits} digits"
        )
        remarks.append(f"Estimates at {n} = {early} and {n} = {late} agree on the {shown} shown.")
    if expansion.absent:
        remarks.append(
            f"Taken to be absent: {expansion.absent} of the formal solutions, "
            f"at below 10^-{expansion.smallness} times the first constant."
        )
    if report.status == "guessed":
        remarks.append("The recurrence is guessed, not proved, and so is all of this.")
    return remarks


def _forms(report: Report, write: Estimates) -> list[tuple[str, str]]:
    """Each constant that has a closed form, with that form."""
    pairs = [
        (write.decimal(c.constant), write(c.closed_form))
        for c in report.components
        if c.closed_form is not None
    ]
    return [pair for pair in dict.fromkeys(pairs) if len(pair[1]) <= _LONGEST_FORM]


def report_text(report: Report) -> str:
    write = Estimates("text", report.notation.variable, report.digits)
    relation, summands = _summands(report, write)
    left = f"{report.notation.name}({report.notation.variable}) "
    lines = [f"{left}{relation} {summands[0]}"]
    lines += [" " * len(left) + write.total(["0", summand])[2:] for summand in summands[1:]]
    for number, letter in write.letters.items():
        minimal = polynomial(number.minimal_polynomial(), "x", TEXT)
        lines.append(f"{letter} = {number.decimal(report.digits)}, a root of {minimal}")
    for number in dict.fromkeys(c.solution.growth.normalised() for c in report.components):
        if number.value.field.degree == 2 and "sqrt" in write(number.sympy()):
            lines.append(f"{write(number.sympy())} = {number.decimal(report.digits)}")
    line = "The constant is {1}." if report.status == "proved" else "Guess: {0} is {1}."
    lines += [line.format(*pair) for pair in _forms(report, write)]
    return "\n".join(lines + _remarks(report))


def report_latex(report: Report) -> str:
    """An `aligned` environment, for use in mathematics."""
    write = Estimates("latex", report.notation.variable, report.digits)
    relation, summands = _summands(report, write)
    relation = r"\sim" if relation == "~" else relation
    rows = [f"{report.notation.name}({report.notation.variable}) &{relation} {summands[0]}"]
    rows += [rf"&\quad {write.total(['{}', summand])}" for summand in summands[1:]]
    # A long summand breaks before its series.
    series, broken = r"} \cdot \left(1 ", "} \\\\\n" + r"&\qquad \times \left(1 "
    rows = [broken.join(row.rsplit(series, 1)) if len(row) > 150 else row for row in rows]
    for number, letter in write.letters.items():
        minimal = polynomial(number.minimal_polynomial(), "x", LATEX)
        value = write.decimal(number.numerical(report.digits))
        rows.append(rf"{write(letter)} &\approx {value} \\ &\quad \text{{a root of }} {minimal}")
    line = r"&\text{{the constant is }} {1}" if report.status == "proved" else _LATEX_GUESS
    rows += [line.format(*pair) for pair in _forms(report, write) if "CRootOf" not in pair[1]]
    for remark in _remarks(report):
        plain = remark.replace("*", "").replace(">=", "at least").replace("10^-", "1e-")
        rows += [rf"&\text{{{part}}}" for part in wrap(plain, 60, break_on_hyphens=False)]
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


def report_code(report: Report, system: str) -> str:
    """Code that defines `estimate`, the sum of the components."""
    n = usable_variable(report.notation)
    write = Estimates(system, n, report.digits)
    total = write.total([write.component(c.constant, c.solution, True) for c in report.components])
    comment = "(* {} *)" if system == "mathematica" else "# {}"
    lines = {
        "sympy": ["from sympy import *", "", f'{n} = Symbol("{n}", integer=True)'],
        "sage": ["from sage.all import *", "", f'{n} = SR.var("{n}")'],
    }.get(system, [])
    lines += map(comment.format, _remarks(report))
    assignment = {"maple": "estimate := {};", "mathematica": "estimate = {};"}
    return "\n".join([*lines, assignment.get(system, "estimate = {}").format(total)])


def report_object(report: Report) -> dict[str, object]:
    """`growth`, `exponent` and `constant` are null unless the estimate has their simple form."""
    digits, simple, expansion = report.digits, report.simple, report.expansion

    def number(value: AlgebraicNumber) -> dict[str, str]:
        minimal = polynomial(value.minimal_polynomial(), "x", PYTHON)
        return {"value": value.decimal(digits), "polynomial": minimal}

    def component(c: Component) -> dict[str, object]:
        y, key = c.solution, "exact_constant" if report.status == "proved" else "guessed_constant"
        return {
            "constant": str(c.constant),
            "digits": c.constant.digits,
            key: None if c.closed_form is None else Estimates("json", "n", digits)(c.closed_form),
            "factorial": decimal(y.factorial),
            "growth": number(y.growth),
            "exponential": [{"power": decimal(s), **number(x)} for s, x in y.exponential],
            "exponent": number(y.exponent),
            "series": [
                {"order": decimal(m.order), "logarithm": m.logarithm, **number(m.coefficient)}
                for m in y.series
            ],
        }

    return {
        "status": report.status,
        "growth": simple and simple.solution.growth.decimal(digits),
        "exponent": simple and simple.solution.exponent.decimal(digits),
        "constant": simple and str(simple.constant),
        "period": report.period,
        "residue": report.residue,
        "depth": expansion.depth,
        "components": [component(c) for c in report.components],
        "absent": expansion.absent,
        **({} if report.components else {"zero_from": expansion.indices[0]}),
    }
