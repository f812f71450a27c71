"""Recurrences as code for SymPy, Maple, Mathematica and Sage."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from dfinite.algebra.numbers import Number, decimal, exact
from dfinite.algebra.printing import PYTHON, TEXT, integer
from dfinite.algebra.recurrence import Recurrence
from dfinite.algebra.statement import GUESSED, Statement
from dfinite.errors import InputError, excerpt
from dfinite.formats.notation import DEFAULT_NOTATION, Notation

# Each system defines thousands of words, and more with each release, so words are never used.
_LETTER_AND_DIGITS = re.compile(r"[A-Za-z][0-9]*")


@dataclass(frozen=True)
class _System:
    code: Callable[[Statement], list[str]]
    reserved: frozenset[str]
    comment: str = "# {}"
    call: str = "{}({})"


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
    if system not in _SYSTEMS:
        raise InputError(f"there is no export to {excerpt(system)}, only to {', '.join(SYSTEMS)}")
    target = _SYSTEMS[system]
    name = _usable(notation.name, target, (c for c in "au" if c != notation.variable))
    variable = _usable(notation.variable, target, (c for c in "nk" if c != name))
    statement = Statement(recurrence, name, variable, notation.backward, target.call)
    holds = f"({GUESSED}) is stated" if recurrence.guessed else "holds"
    remarks = [f"The equation {holds} for {variable} >= {statement.start}."]
    remarks += [
        f"{used} stands for {asked}, a name that the system may reserve."
        for used, asked in ((name, notation.name), (variable, notation.variable))
        if used != asked
    ]
    return "\n".join([*map(target.comment.format, remarks), *target.code(statement)])


def comment(line: str, system: str) -> str:
    """One line of our own text, as a comment for one of `SYSTEMS`."""
    return _SYSTEMS[system].comment.format(line.replace("(*", "( *").replace("*)", "* )"))


def _usable(name: str, system: _System, substitutes: Iterator[str]) -> str:
    if _LETTER_AND_DIGITS.fullmatch(name) and name not in system.reserved:
        return name
    return next(substitutes)


def _sympy(statement: Statement) -> list[str]:
    left, right = statement.printed_sides(PYTHON)
    return [
        "from sympy import Eq, Function, Rational, Symbol",
        "",
        f'{statement.variable} = Symbol("{statement.variable}", integer=True)',
        f'{statement.name} = Function("{statement.name}")',
        # Otherwise SymPy tries to decide whether the two sides are equal, which is slow.
        f"recurrence = Eq({left}, {right}, evaluate=False)",
        *_python_conditions(statement, "Rational({}, {})"),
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
        *_python_conditions(statement, "QQ({})/{}"),
    ]


def _python_conditions(statement: Statement, fraction: str) -> list[str]:
    values = (f"{symbol}: {_python_number(a, fraction)}" for symbol, a in statement.initial())
    return [f"valid_from = {statement.start}", f"initial = {{{', '.join(values)}}}"]


def _python_number(value: Number, fraction: str) -> str:
    number = exact(value)
    top, bottom = integer(number.p, PYTHON), integer(number.q, PYTHON)
    return top if number.q == 1 else fraction.format(top, bottom)


def _maple(statement: Statement) -> list[str]:
    return ["recurrence := {", _equations(statement, " = "), "};"]


def _mathematica(statement: Statement) -> list[str]:
    return ["recurrence = {", _equations(statement, " == "), "};"]


def _equations(statement: Statement, equals: str) -> str:
    pairs = [statement.printed_sides(TEXT), *([s, decimal(a)] for s, a in statement.initial())]
    return ",\n".join("    " + equals.join(pair) for pair in pairs)


_SYSTEMS = {
    "sympy": _System(_sympy, frozenset("CEINOQS")),
    "maple": _System(_maple, frozenset("DIO")),
    "mathematica": _System(_mathematica, frozenset("CDEIKNO"), "(* {} *)", "{}[{}]"),
    "sage": _System(_sage, frozenset("eiINO")),
}
SYSTEMS = tuple(_SYSTEMS)
