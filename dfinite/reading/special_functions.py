"""The elementary and special functions that are read, as hypergeometric series."""

from collections.abc import Callable
from math import prod
from typing import Any

import sympy
from sympy import Rational, gamma, pi, sqrt

from dfinite.holonomic.sequences import Series
from dfinite.ore.operators import DifferentialOperator

X, D = DifferentialOperator.generators()
HALF, ONE = Rational(1, 2), sympy.S.One

# f(…, u) = factor·pFq(upper; lower; argument), as (factor, upper, lower, argument).
Form = tuple[Any, list[Any], list[Any], Any]
FORMS: dict[Any, Callable[..., Form]] = {
    sympy.hyper: lambda upper, lower, u: (ONE, list(upper), list(lower), u),
    sympy.exp: lambda u: (ONE, [], [], u),
    sympy.log: lambda u: (u, [1, 1], [2], -u),  # log(1 + u)
    sympy.sin: lambda u: (u, [], [3 * HALF], -(u**2) / 4),
    sympy.sinc: lambda u: (ONE, [], [3 * HALF], -(u**2) / 4),
    sympy.cos: lambda u: (ONE, [], [HALF], -(u**2) / 4),
    sympy.sinh: lambda u: (u, [], [3 * HALF], u**2 / 4),
    sympy.cosh: lambda u: (ONE, [], [HALF], u**2 / 4),
    sympy.asin: lambda u: (u, [HALF, HALF], [3 * HALF], u**2),
    sympy.asinh: lambda u: (u, [HALF, HALF], [3 * HALF], -(u**2)),
    sympy.atan: lambda u: (u, [HALF, 1], [3 * HALF], -(u**2)),
    sympy.atanh: lambda u: (u, [HALF, 1], [3 * HALF], u**2),
    sympy.erf: lambda u: (2 * u / sqrt(pi), [HALF], [3 * HALF], -(u**2)),
    sympy.erfi: lambda u: (2 * u / sqrt(pi), [HALF], [3 * HALF], u**2),
    sympy.Si: lambda u: (u, [HALF], [3 * HALF, 3 * HALF], -(u**2) / 4),
    sympy.Shi: lambda u: (u, [HALF], [3 * HALF, 3 * HALF], u**2 / 4),
    sympy.besselj: lambda v, u: ((u / 2) ** v / gamma(v + 1), [], [v + 1], -(u**2) / 4),
    sympy.besseli: lambda v, u: ((u / 2) ** v / gamma(v + 1), [], [v + 1], u**2 / 4),
    sympy.elliptic_k: lambda u: (pi / 2, [HALF, HALF], [1], u),
    sympy.elliptic_e: lambda u: (pi / 2, [-HALF, HALF], [1], u),
    sympy.polylog: lambda s, u: (u, [1] * (int(s) + 1), [2] * int(s), u),
}
REWRITINGS: dict[Any, Callable[..., Any]] = {
    sympy.acos: lambda u: pi / 2 - sympy.asin(u),
    sympy.erfc: lambda u: 1 - sympy.erf(u),
    sympy.airyai: lambda u: _airy(u, sympy.airyai(0), sympy.airyaiprime(0)),
    sympy.airybi: lambda u: _airy(u, sympy.airybi(0), sympy.airybiprime(0)),
}
# D-finite, but with a logarithm at 0 if the order is an integer.
SINGULAR = (sympy.bessely, sympy.besselk, sympy.Ei, sympy.Ci, sympy.Chi)
# f(c + u), for a number c.
ADDITIONS: dict[Any, Callable[[Any, Any], Any]] = {
    sympy.sin: lambda c, u: sympy.sin(c) * sympy.cos(u) + sympy.cos(c) * sympy.sin(u),
    sympy.cos: lambda c, u: sympy.cos(c) * sympy.cos(u) - sympy.sin(c) * sympy.sin(u),
    sympy.sinh: lambda c, u: sympy.sinh(c) * sympy.cosh(u) + sympy.cosh(c) * sympy.sinh(u),
    sympy.cosh: lambda c, u: sympy.cosh(c) * sympy.cosh(u) + sympy.sinh(c) * sympy.sinh(u),
}


def hypergeometric_series(upper: list[Any], lower: list[Any]) -> Series:
    """pFq(upper; lower; x), which θ·Π(θ+b-1) - x·Π(θ+a) kills, with θ = x·D."""
    theta = X * D
    left = prod((theta + b - 1 for b in lower), start=theta)
    return Series(left - prod((theta + a for a in upper), start=X), [1])


def _airy(u: Any, value: Any, slope: Any) -> Any:
    """The solution of y'' = u·y with this value and this slope at 0."""
    even, odd = (sympy.hyper([], [Rational(k, 3)], u**3 / 9) for k in (2, 4))
    return value * even + slope * u * odd
