"""Differential and algebraic equations of power series as text, LaTeX, JSON and code."""

from collections.abc import Callable
from math import factorial

from dfinite.algebra.algebraic_series import AlgebraicSeries
from dfinite.algebra.numbers import Number, decimal
from dfinite.algebra.printing import LATEX, PYTHON, TEXT, combination
from dfinite.algebra.series import Series
from dfinite.algebra.series_statement import SeriesStatement
from dfinite.errors import InputError, excerpt
from dfinite.formats.exports import _SYSTEMS, SYSTEMS, _python_number, _usable
from dfinite.formats.latex import _display, _initial_values, letters
from dfinite.formats.latex_equation import break_equation
from dfinite.formats.latex_lines import CONTINUED
from dfinite.formats.notation import Notation
from dfinite.formats.text import _POINTER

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
    return statement.brief_text() or f"{statement.summary()}\n{_POINTER}"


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
    letter = next(c for c in "pqc" if c not in (notation.name[0], notation.variable[0]))
    terms = statement.terms(LATEX)
    labels = [f"{letter}_{{{i}}}({variable})" for i in reversed(range(len(terms)))]
    equation = break_equation(terms, [], variable, labels)
    parts = [
        f"The power series ${name}({variable})$ satisfies{statement.caveat}",
        _display(equation.lines, ","),
        _initial_values(statement.initial(LATEX), "," if equation.definitions else "."),
    ]
    if equation.definitions:
        *others, last = equation.definitions
        parts += ["where", *(_display(lines, ",") for lines in others), _display(last, ".")]
    if any(CONTINUED in part for part in parts):
        parts.append(rf"A line that ends with ${CONTINUED}$ breaks an integer: its digits go on.")
    return "\n".join(parts)


def series_code(
    series: Series | AlgebraicSeries, system: str, notation: Notation = SERIES_NOTATION
) -> str:
    """Self-contained code that defines `equation`, for one of `SYSTEMS`.

    The initial values are derivatives at 0. SymPy and Sage get them as the dictionary `initial`.

    >>> print(series_code(Series([1, 0, 1], [0, 1]), "maple"))
    # The equation holds for the power series y.
    equation := {
        diff(y(x), x$2) + y(x) = 0,
        y(0) = 0,
        (D@@1)(y)(0) = 1
    };
    """
    if system not in SYSTEMS:
        raise InputError(f"there is no export to {excerpt(system)}, only to {', '.join(SYSTEMS)}")
    target = _SYSTEMS[system]
    name = _usable(notation.name, target, (c for c in "yf" if c != notation.variable))
    variable = _usable(notation.variable, target, (c for c in "xt" if c != name))
    statement = SeriesStatement(series, name, variable)
    holds = f"{statement.caveat} is stated" if series.guessed else " holds"
    remarks = [f"The equation{holds} for the power series {name}."]
    remarks += [
        f"{used} stands for {asked}, a name that the system may reserve."
        for used, asked in ((name, notation.name), (variable, notation.variable))
        if used != asked
    ]
    return "\n".join([*map(target.comment.format, remarks), _code(statement, system)])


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
_VALUES: dict[str, tuple[Callable[[str, Number], str], str]] = {
    "sympy": (lambda symbol, c: f"{symbol}: {_python_number(c, 'Rational({}, {})')}", ", "),
    "sage": (lambda symbol, c: f"{symbol}: {_python_number(c, 'QQ({})/{}')}", ", "),
    "maple": (lambda symbol, c: f"{symbol} = {decimal(c)}", ",\n    "),
    "mathematica": (lambda symbol, c: f"{symbol} == {decimal(c)}", ",\n    "),
}


def _code(statement: SeriesStatement, system: str) -> str:
    y, x, call = statement.name, statement.variable, _SYSTEMS[system].call
    at_x, at_zero = _DERIVATIVES[system]
    syntax = PYTHON if system in ("sympy", "sage") else TEXT
    terms = statement.terms(
        syntax, lambda k: at_x.format(y=y, x=x, k=k) if k else call.format(y, x)
    )
    value, separator = _VALUES[system]
    values = separator.join(
        value(at_zero.format(y=y, x=x, k=k) if k else call.format(y, 0), factorial(k) * c)
        for k, c in statement.coefficients().items()
    )
    return _PROGRAMS[system].format(y=y, x=x, left=combination(terms, x, syntax), values=values)
