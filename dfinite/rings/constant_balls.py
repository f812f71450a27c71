"""A ball around a constant of SymPy's, at the working precision. Importing this imports SymPy."""

from collections.abc import Callable, Mapping
from math import prod
from typing import Any

import sympy
from flint import acb, arb, fmpq

from dfinite.errors import UnsupportedError, excerpt

_CONSTANTS: dict[Any, Callable[[], Any]] = {
    sympy.pi: arb.pi,
    sympy.E: arb.const_e,
    sympy.I: lambda: acb(0, 1),
    sympy.EulerGamma: arb.const_euler,
    sympy.Catalan: arb.const_catalan,
    sympy.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}
# FLINT's method for each function. Its argument is SymPy's last, and the others follow.
_METHODS = {
    name: name
    for name in """exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch sinc asin acos atan
    asinh acosh atanh gamma erf erfc erfi polylog polygamma elliptic_k""".split()  # noqa: SIM905
} | {
    **{f"bessel{letter}": f"bessel_{letter}" for letter in "jiky"},
    **{"airyai": "airy_ai", "airybi": "airy_bi", "uppergamma": "gamma_upper"},
    **{"Si": "si", "Shi": "shi", "Ci": "ci", "Ei": "ei"},
}


def ball_of(x: Any, known: Mapping[Any, acb]) -> acb:
    """`known` has the balls of its symbols."""
    if x in known:
        return known[x]
    if x.is_Rational:
        return acb(fmpq(int(x.p), int(x.q)))
    if x in _CONSTANTS:
        return acb(_CONSTANTS[x]())
    if isinstance(x, sympy.hyper):
        upper, lower = (list[Any](ball_of(c, known) for c in row) for row in (x.ap, x.bq))
        return ball_of(x.argument, known).hypgeom(upper, lower)
    if isinstance(x, sympy.factorial):
        return (ball_of(x.args[0], known) + 1).gamma()
    name = type(x).__name__
    simple = len(x.args) == 1 and name in ("zeta", "elliptic_e", "Abs", "LambertW")
    if not (x.is_Add or x.is_Mul or x.is_Pow or simple or name in _METHODS):
        raise UnsupportedError(f"no bound on the error is known for {excerpt(x)}")
    *others, last = parts = [ball_of(part, known) for part in x.args]
    if x.is_Add or x.is_Mul:
        return sum(parts, acb()) if x.is_Add else prod(parts, start=acb(1))
    if x.is_Pow:
        return others[0] ** (int(x.exp) if x.exp.is_Integer else last)
    if name == "Abs":
        return acb(abs(last))
    return acb(getattr(last, _METHODS.get(name, name.lower()))(*others))
