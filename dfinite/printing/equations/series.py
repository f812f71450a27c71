"""Differential and algebraic equations of power series as text, LaTeX, JSON and code."""

from math import factorial

from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.series import Series
from dfinite.printing.equations.latex import coefficient_labels, letters, sentence
from dfinite.printing.equations.latex_equation import break_equation
from dfinite.printing.equations.text import TOO_LONG
from dfinite.printing.notation import Notation
from dfinite.printing.polynomials import LATEX, combination
from dfinite.printing.series_statement import SeriesStatement
from dfinite.printing.systems import system_named
from dfinite.rings.numbers import decimal

SERIES_NOTATION = Notation("y", "x")


def series_text(
    series: Series | AlgebraicSeries,
    notation: Notation = SERIES_NOTATION,
    *,
    summarise: bool = False,
) -> str:
    """The equation alone on the first line, then the initial values.

    With `summarise`, an equation that would not fit on a screen is described instead.

    >>> print(series_text(AlgebraicSeries([1, -1, [0, 1]]), Notation("C", "t")))
    t*C(t)^2 - C(t) + 1 = 0
    for the power series with C(0) = 1
    """
    statement = SeriesStatement(series, notation.name, notation.variable)
    if not summarise:
        return statement.text()
    return statement.brief_text() or f"{statement.summary()}\n{TOO_LONG}"


def series_object(series: Series | AlgebraicSeries) -> dict[str, object]:
    """Σ_i p_i(x)·y^(i) = 0 or Σ_i p_i(x)·y^i = 0; `coefficients[i]` is p_i, constant term first.

    `order` is the highest i. `initial` maps exponents to coefficients, not to derivatives.
    """
    polynomials = series.polynomials
    return {
        **({"status": "guessed"} if series.guessed else {}),
        "kind": series.kind,
        "order": len(polynomials) - 1,
        "degree": max(p.degree() for p in polynomials),
        "coefficients": [[decimal(c) for c in p.coeffs()] or ["0"] for p in polynomials],
        "initial": {str(k): decimal(c) for k, c in SeriesStatement(series).coefficients().items()},
    }


def series_latex(series: Series | AlgebraicSeries, notation: Notation = SERIES_NOTATION) -> str:
    r"""A sentence that states the equation and the initial values, in lines that fit a page.

    >>> print(series_latex(Series([-1, 1], [1])))
    The power series $y(x)$ satisfies
    \[
    y'(x) - y(x) = 0,
    \]
    with $y(0) = 1$.
    """
    name, variable = letters(notation.name), letters(notation.variable)
    statement = SeriesStatement(series, name, variable)
    terms = statement.terms(LATEX)
    labels = coefficient_labels(notation, reversed(range(len(terms))))
    return sentence(
        f"The power series ${name}({variable})$ satisfies{statement.caveat}",
        break_equation(terms, [], variable, labels),
        statement.initial(LATEX),
    )


def series_code(
    series: Series | AlgebraicSeries, system: str, notation: Notation = SERIES_NOTATION
) -> str:
    """Self-contained code that defines `equation`, for one of `systems.SYSTEMS`.

    The initial values are derivatives at 0. SymPy and Sage get them as the dictionary `initial`.

    >>> print(series_code(Series([1, 0, 1], [0, 1]), "maple"))
    # The equation holds for the power series y.
    equation := {
        diff(y(x), x$2) + y(x) = 0,
        y(0) = 0,
        (D@@1)(y)(0) = 1
    };
    """
    target = system_named(system)
    name, variable, renamings = target.renamed(notation, "yf", "xt")
    statement = SeriesStatement(series, name, variable)
    holds = f"{statement.caveat} is stated" if series.guessed else " holds"
    scope = target.comment(f"The equation{holds} for the power series {name}.")
    return "\n".join([scope, *renamings, _code(statement, system)])


_PYTHON_DERIVATIVES = "{y}({x}).diff({x}, {k})", "{y}({x}).diff({x}, {k}).subs({{{x}: 0}})"
_DERIVATIVES = {
    "sympy": _PYTHON_DERIVATIVES,
    "sage": _PYTHON_DERIVATIVES,
    "maple": ("diff({y}({x}), {x}${k})", "(D@@{k})({y})(0)"),
    "mathematica": ("Derivative[{k}][{y}][{x}]", "Derivative[{k}][{y}][0]"),
}
_PROGRAMS = {
    "sympy": "from sympy import Eq, Function, Rational, Symbol\n\n"
    '{x} = Symbol("{x}")\n{y} = Function("{y}")\n'
    "equation = Eq({left}, 0, evaluate=False)\ninitial = {{{values}}}",
    "sage": "from sage.all import QQ, SR, function\n\n"
    '{x} = SR.var("{x}")\n{y} = function("{y}")\n'
    "equation = {left} == 0\ninitial = {{{values}}}",
    "maple": "equation := {{\n    {left} = 0,\n    {values}\n}};",
    "mathematica": "equation = {{\n    {left} == 0,\n    {values}\n}};",
}
# What stands between a symbol and its value, and between two of these.
_SEPARATORS = {
    "sympy": (": ", ", "),
    "sage": (": ", ", "),
    "maple": (" = ", ",\n    "),
    "mathematica": (" == ", ",\n    "),
}


def _code(statement: SeriesStatement, system: str) -> str:
    target = system_named(system)
    y, x, call, syntax = statement.name, statement.variable, target.call, target.syntax
    at_x, at_zero = _DERIVATIVES[system]
    terms = statement.terms(
        syntax, lambda k: at_x.format(y=y, x=x, k=k) if k else call.format(y, x)
    )
    equals, separator = _SEPARATORS[system]
    values = separator.join(
        (at_zero.format(y=y, x=x, k=k) if k else call.format(y, 0))
        + equals
        + target.number(factorial(k) * c)
        for k, c in statement.coefficients().items()
    )
    return _PROGRAMS[system].format(y=y, x=x, left=combination(terms, x, syntax), values=values)
