"""Two different refusals: what is known not to be D-finite, and what is only not supported."""

from typing import Any

import sympy

from dfinite.errors import DFiniteError, InputError, NotDFiniteError, UnsupportedError, excerpt


def unsupported(part: Any, cause: str) -> UnsupportedError:
    return UnsupportedError(f"{excerpt(part, 60)} is not supported: {cause}")


def refusal(part: Any, whole: Any, obstacle: str | None, cause: str) -> DFiniteError:
    """`obstacle` says why the part is not D-finite, if that is known.

    It settles nothing about a larger expression: tan(x)·cos(x) is D-finite.
    """
    if obstacle is None:
        return unsupported(part, cause)
    if part == whole:
        return NotDFiniteError(f"{excerpt(part, 60)} is not D-finite: {obstacle}")
    return unsupported(whole, f"its part {excerpt(part)} is not D-finite")


def require_exact(expression: Any, variable: Any) -> None:
    """Refuse floats and parameters."""
    if floats := expression.atoms(sympy.Float):
        raise InputError(f"{min(floats)} is a float; write an exact number such as Rational(1, 2)")
    if others := sorted(map(str, expression.free_symbols - {variable})):
        raise unsupported(expression, f"it has the parameter {others[0]}, which needs a value")


def series_obstacle(function: Any, x: Any) -> str | None:
    """Why a function is not D-finite, for those where that is a theorem."""
    periodic = (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)
    poles = (sympy.tan, sympy.cot, sympy.sec, sympy.csc, sympy.tanh, sympy.coth, sympy.sech)
    if function.is_Pow and function.exp.is_negative and function.base.func in periodic:
        argument = function.base.args[0]
    elif function.func in (*poles, sympy.csch, sympy.gamma):
        argument = function.args[0]
    elif function == sympy.exp(sympy.exp(x)):
        return "it is entire and of infinite order"
    else:
        return None
    polynomial = argument.as_poly(x)
    if polynomial is not None and polynomial.degree() > 0:
        return "it has infinitely many singularities"
    return None
