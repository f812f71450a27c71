"""An asymptotic expansion as text, LaTeX, JSON and code, with what is exact and what is not."""

from __future__ import annotations

from dfinite.printing.asymptotics.estimates import Estimates
from dfinite.printing.asymptotics.latex import report_rows
from dfinite.printing.asymptotics.model_constants import constants_object, constants_text
from dfinite.printing.asymptotics.report import Report, guesses, quadratic_growths, remarks_on
from dfinite.printing.polynomials import PYTHON, TEXT, polynomial
from dfinite.printing.solutions.verdict import usable_variable
from dfinite.rings.numbers import decimal
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.solve.asymptotics.expansion import Component


def _summands(report: Report, write: Estimates) -> tuple[str, list[str]]:
    """The relation, "~" or "=", and the summands on its right."""
    components, expansion, brief = report.components, report.expansion, report.brief
    summands = [write.component(c.constant, c.solution, not brief) for c in components]
    if components and not brief:
        size = write.head(components[0].solution, expansion.depth)
        summands.append(
            "O" + write.grouped(write.product(size + write.logarithm(expansion.logarithm)))
        )
    return "~" if brief else "=", summands or ["0"]


def report_text(report: Report) -> str:
    write = Estimates("text", report.notation.variable, report.digits)
    relation, summands = _summands(report, write)
    left = f"{report.notation.name}({report.notation.variable}) "
    lines = [f"{left}{relation} {summands[0]}"]
    lines += [" " * len(left) + write.total(["0", summand])[2:] for summand in summands[1:]]
    for number, letter in write.letters.items():
        minimal = polynomial(number.minimal_polynomial(), "x", TEXT)
        lines.append(f"{letter} = {number.decimal(report.digits)}, a root of {minimal}")
    lines += [f"{write(x.sympy())} = {x.decimal(report.digits)}" for x in quadratic_growths(report)]
    lines += [f"Guess: {write.decimal(x)} is {write(form)}." for x, form in guesses(report)]
    if report.theorem:
        lines += constants_text(report.theorem, report.digits)
    return "\n".join(lines + remarks_on(report))


def report_latex(report: Report) -> str:
    """An `aligned` environment, for use in mathematics. `report_paragraph` suits a paper better."""
    return "\\begin{aligned}\n&" + " \\\\\n&".join(report_rows(report)) + "\n\\end{aligned}"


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
    lines += map(comment.format, remarks_on(report))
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
        **({"constants": constants_object(report.theorem, digits)} if report.theorem else {}),
        **({} if report.components else {"zero_from": expansion.indices[0]}),
    }
