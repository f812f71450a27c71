"""Numbers and rational functions, between FLINT and SymPy. Import this module only when needed."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from operator import add, mul
from typing import Any

import sympy
from flint import fmpq_poly, fmpz_poly

from dfinite.errors import InputError, excerpt
from dfinite.rings.atoms import scalar_of
from dfinite.rings.numbers import bounded_exponent, exact
from dfinite.rings.parameters import OverParameters, Parametric
from dfinite.rings.rational_function import RationalFunction


def expression_of(value: object) -> Any:
    """A SymPy object. Text is refused, because SymPy would run it as code."""
    try:
        expression = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        expression = None
    if isinstance(expression, sympy.Poly):
        return expression.as_expr()
    if not isinstance(expression, sympy.Expr | sympy.Equality):
        raise InputError(f"{excerpt(value)} is not a SymPy expression or equation")
    return expression


def variable_of(expression: Any, variable: Any, usual: str, parameters: Sequence[str] = ()) -> Any:
    """The symbol given, or else the only one in the expression, or else the one called `usual`.

    It is none of the `parameters`.
    """
    if parameters:
        others = (x for x in expression.free_symbols if str(x) not in parameters)
        if (variable := variable_of(sympy.Add(*others), variable, usual)).name in parameters:
            raise InputError(f"{variable} is a parameter, so it cannot be the variable")
    if variable is not None:
        if not isinstance(variable, sympy.Symbol):
            raise InputError(f"the variable must be a SymPy symbol, not {excerpt(variable)}")
        return variable
    symbols = list(expression.free_symbols) or [sympy.Symbol(usual)]
    if len(symbols) > 1:
        symbols = [symbol for symbol in symbols if symbol.name == usual]
    if len(symbols) != 1:
        raise InputError(f"{excerpt(expression)} has several symbols: say which is the variable")
    return symbols[0]


def require_distinct_names(expression: Any, variable: Any) -> None:
    """A parameter is known by its name, and a second n is a slip rather than a parameter."""
    symbols = {*expression.free_symbols, *[variable] * isinstance(variable, sympy.Symbol)}
    for name, count in sorted(Counter(symbol.name for symbol in symbols).items()):
        if count > 1:
            raise InputError(
                f"two different symbols are called {excerpt(name)}, perhaps with different "
                "assumptions; use one of them throughout, or rename the other"
            )


def rational_function(expression: Any, variable: Any = None) -> RationalFunction | None:
    """The expression as a rational function of `variable`, or None if it is not written as one.

    Its other symbols are parameters.
    """
    if expression.is_Rational:
        return RationalFunction(exact(expression))
    if expression.free_symbols and variable not in expression.free_symbols:
        return RationalFunction.of(scalar_of(expression))
    if expression == variable:
        return RationalFunction(fmpz_poly([0, 1]))
    if expression.is_Pow and expression.exp.is_Integer:
        if (base := rational_function(expression.base, variable)) is None:
            return None
        if not base and expression.exp < 0:
            raise InputError(f"{excerpt(expression)} divides by zero")
        return base ** bounded_exponent(expression.exp)
    if not (expression.is_Add or expression.is_Mul):
        return None
    parts = [rational_function(argument, variable) for argument in expression.args]
    return None if None in parts else reduce(add if expression.is_Add else mul, parts)


def number(value: object) -> Any:
    if isinstance(value, Parametric | sympy.Expr):
        return value.as_expr()
    fraction = exact(value)
    return sympy.Rational(int(fraction.p), int(fraction.q))


def polynomial(p: fmpz_poly | fmpq_poly, variable: Any) -> Any:
    return sympy.Add(*(number(c) * variable**j for j, c in enumerate(p.coeffs())))


def plane_polynomial(p: Any, n: Any, k: Any) -> Any:
    """One in two variables, perhaps with parameters, multiplied out."""
    if isinstance(p, OverParameters):
        return p.expression(n, k)
    return sympy.Add(*(number(c) * n ** int(i) * k ** int(j) for (i, j), c in p.terms()))


def combination(
    coefficients: Sequence[RationalFunction], symbol: Callable[[int], Any], variable: Any
) -> Any:
    """Σ c_i(variable)·symbol(i)."""
    return sympy.Add(
        *(
            polynomial(c.numerator, variable) / polynomial(c.denominator, variable) * symbol(i)
            for i, c in enumerate(coefficients)
            if c
        )
    )
