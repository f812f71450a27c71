"""Recurrences as code for SymPy, Maple, Mathematica and Sage."""

from dfinite.holonomic.recurrence import Recurrence
from dfinite.printable import GUESSED
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.polynomials import PYTHON, TEXT
from dfinite.printing.statement import Statement
from dfinite.printing.systems import SYSTEMS, system_named
from dfinite.rings.numbers import decimal

__all__ = ["SYSTEMS", "comment", "recurrence_code"]


def recurrence_code(
    recurrence: Recurrence, system: str, notation: Notation = DEFAULT_NOTATION
) -> str:
    """Self-contained code that defines `recurrence`, for one of `SYSTEMS`.

    In SymPy and Sage that is the equation, beside `valid_from` and the dictionary `initial`. In
    Maple and Mathematica it holds the initial values too, as `rsolve` and `RSolve` take them.
    A name that the system may reserve is replaced, and a comment says so.

    >>> print(recurrence_code(Recurrence([[-2, -4], [2, 1]], [1]), "maple"))
    # The equation holds for n >= 0.
    recurrence := {
        (n+2)*a(n+1) = 2*(2*n+1)*a(n),
        a(0) = 1
    };
    """
    target = system_named(system)
    name, variable, renamings = target.renamed(notation, "au", "nk")
    statement = Statement(recurrence, name, variable, notation.backward, target.call)
    holds = f"({GUESSED}) is stated" if recurrence.guessed else "holds"
    scope = target.comment(f"The equation {holds} for {variable} >= {statement.start}.")
    return "\n".join([scope, *renamings, *_CODE[system](statement)])


def comment(line: str, system: str) -> str:
    """One line of our own text, as a comment for one of `SYSTEMS`."""
    return system_named(system).comment(line)


def _sympy(statement: Statement) -> list[str]:
    left, right = statement.printed_sides(PYTHON)
    return [
        "from sympy import Eq, Function, Rational, Symbol",
        "",
        f'{statement.variable} = Symbol("{statement.variable}", integer=True)',
        f'{statement.name} = Function("{statement.name}")',
        # Otherwise SymPy tries to decide whether the two sides are equal, which is slow.
        f"recurrence = Eq({left}, {right}, evaluate=False)",
        *_python_conditions(statement, "sympy"),
    ]


def _sage(statement: Statement) -> list[str]:
    """Code that means the same with and without Sage's preparser."""
    left, right = statement.printed_sides(PYTHON)
    return [
        "from sage.all import QQ, SR, function",
        "",
        f'{statement.variable} = SR.var("{statement.variable}")',
        f'{statement.name} = function("{statement.name}")',
        f"recurrence = {left} == {right}",
        *_python_conditions(statement, "sage"),
    ]


def _python_conditions(statement: Statement, system: str) -> list[str]:
    number = system_named(system).number
    values = (f"{symbol}: {number(a)}" for symbol, a in statement.initial())
    return [f"valid_from = {statement.start}", f"initial = {{{', '.join(values)}}}"]


def _maple(statement: Statement) -> list[str]:
    return ["recurrence := {", _equations(statement, " = "), "};"]


def _mathematica(statement: Statement) -> list[str]:
    return ["recurrence = {", _equations(statement, " == "), "};"]


def _equations(statement: Statement, equals: str) -> str:
    pairs = [statement.printed_sides(TEXT), *([s, decimal(a)] for s, a in statement.initial())]
    return ",\n".join("    " + equals.join(pair) for pair in pairs)


_CODE = {"sympy": _sympy, "maple": _maple, "mathematica": _mathematica, "sage": _sage}
