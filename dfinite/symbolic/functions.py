"""The power series of an expression in x, built along its tree."""

from collections.abc import Callable
from functools import reduce
from math import prod
from typing import Any

import sympy
from sympy import Rational, gamma, pi, sqrt

from dfinite.algebra.algebraic_series import AlgebraicSeries
from dfinite.algebra.operands import bounded_exponent, repeated
from dfinite.algebra.operators import DifferentialOperator
from dfinite.algebra.polynomials import valuation
from dfinite.algebra.rational_function import RationalFunction
from dfinite.algebra.series import Series
from dfinite.algebra.sympy_forms import number, rational_function
from dfinite.algebra.sympy_functions import Definition, SeriesValue
from dfinite.errors import InputError, excerpt
from dfinite.symbolic.expansions import ONE_SERIES, Expansion, Part
from dfinite.symbolic.radicals import radical_equation
from dfinite.symbolic.refusals import refusal, series_obstacle, unsupported

X, D = DifferentialOperator.generators()
HALF, ONE = Rational(1, 2), sympy.S.One

# f(…, u) = factor·pFq(upper; lower; argument), as (factor, upper, lower, argument).
Form = tuple[Any, list[Any], list[Any], Any]
_FORMS: dict[Any, Callable[..., Form]] = {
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
_COMPLEMENTS = {
    sympy.acos: lambda u: pi / 2 - sympy.asin(u),
    sympy.erfc: lambda u: 1 - sympy.erf(u),
}


def series_of_function(expression: Any, x: Any) -> Series:
    """The expansion at 0, with the branches that SymPy takes for small positive x."""
    expansion = _Expander(expression, x)(expression)
    if obstacle := expansion.obstacle():
        raise unsupported(expression, obstacle)
    series = expansion.series()
    if any(d.value.guessed for d in expression.atoms(Definition)):
        return Series(series.operator, series.initial, guessed=True)
    return series


def hypergeometric_series(upper: list[Any], lower: list[Any]) -> Series:
    """pFq(upper; lower; x), which θ·Π(θ+b-1) - x·Π(θ+a) kills, with θ = x·D."""
    theta = X * D
    left = prod((theta + b - 1 for b in lower), start=theta)
    return Series(left - prod((theta + a for a in upper), start=X), [1])


class _Expander:
    def __init__(self, whole: Any, x: Any) -> None:
        self.whole, self.x = whole, x

    def __call__(self, f: Any) -> Expansion:
        if (r := rational_function(f, self.x)) is not None:
            pole = valuation(r.denominator)
            regular = RationalFunction(r.numerator, r.denominator.right_shift(pole))
            return Expansion([Part(ONE_SERIES * regular, exponent=sympy.Integer(-pole))])
        if f.is_Add:
            return reduce(Expansion.__add__, map(self, f.args))
        if f.is_Mul:
            return reduce(Expansion.__mul__, map(self, f.args))
        if self.x not in f.free_symbols:
            if not f.is_finite and f.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
                raise InputError(f"{excerpt(self.whole)} has no value")
            return Expansion([Part(constant=f)])
        if f.is_Pow and f.exp.is_Integer and f.exp > 0:
            return repeated(Expansion.__mul__, self(f.base), bounded_exponent(f.exp))
        if f.is_Pow and f.exp.is_Rational:
            return self._radical(f)
        if f.func in _COMPLEMENTS:
            return self(_COMPLEMENTS[f.func](*f.args))
        if f.func in _FORMS:
            return self._special(f)
        if isinstance(f, SeriesValue):
            return Expansion([Part(f.args[0].value.compose(self._inner(f, f.args[1])))])
        if isinstance(f, sympy.Derivative) and not (done := f.doit(deep=False)).is_Derivative:
            return self(done)
        if isinstance(f, sympy.Integral) and [bounds[1:] for bounds in f.limits] == [(0, self.x)]:
            t = f.limits[0][0]
            if f.function.free_symbols <= {t}:
                return Expansion([Part(series_of_function(f.function, t).integral())])
        raise self._refusal(f, "no differential equation is known for it here")

    def _refusal(self, f: Any, cause: str) -> Exception:
        return refusal(f, self.whole, series_obstacle(f, self.x), cause)

    def _radical(self, f: Any) -> Expansion:
        """(c·x^e·(1 + w))^α = c^α·x^(eα)·(1 + w)^α, since x and 1 + w are positive."""
        if radical_equation(f.base, self.x) is None:
            raise self._refusal(f, "only an algebraic function can divide or have a root taken")
        if not (parts := self(f.base).parts):
            if f.exp < 0:
                raise InputError(f"{excerpt(f)} divides by zero")
            return Expansion([])
        if len(parts) > 1:
            raise unsupported(f, "its base is not a monomial times a power series over Q")
        c, k = parts[0].leading_term()
        c, e = c * parts[0].constant, k + parts[0].exponent
        w = self._inner(f, 1 - f.base / (c * self.x**e))
        return Expansion(
            [Part(hypergeometric_series([-f.exp], []).compose(w), c**f.exp, e * f.exp)]
        )

    def _special(self, f: Any) -> Expansion:
        *parameters, u = f.args
        if f.func in (sympy.elliptic_e, sympy.log) and parameters:
            raise unsupported(f, "only its form with one argument is read")
        if f.func == sympy.polylog and not (parameters[0].is_Integer and 0 < parameters[0] < 100):
            raise unsupported(f, "its weight must be a small positive integer")
        factor, summand = ONE, sympy.S.Zero
        if f.func in (sympy.exp, sympy.log):
            c = number(self._algebraic(f, u).terms(1)[0])
            if f.func == sympy.exp:
                factor, u = sympy.exp(c), u - c
            elif c:
                summand, u = sympy.log(c), u / c - 1
            else:
                raise unsupported(f, "it has a logarithmic singularity at 0")
        return self(factor) * self._at(f, parameters, u) + self(summand)

    def _at(self, f: Any, parameters: list[Any], u: Any) -> Expansion:
        """Substitute u last if both it and the function are power series: the order stays low."""
        if u != self.x and radical_equation(u, self.x) is not None and not self(u).obstacle():
            outer = self._at(f, parameters, self.x).parts
            if all(part.exponent.is_Integer and part.exponent >= 0 for part in outer):
                inner = self._inner(f, u)
                return Expansion(Part(p.lowered(0).compose(inner), p.constant) for p in outer)
        factor, upper, lower, argument = _FORMS[f.func](*parameters, u)
        upper, lower = ([sympy.sympify(c, strict=True) for c in side] for side in (upper, lower))
        if not all(c.is_Rational for c in upper + lower):
            raise unsupported(f, "its parameters must be rational numbers")
        if any(b.is_Integer and b <= 0 for b in lower):
            raise unsupported(f, "a lower parameter is zero or a negative integer")
        series = hypergeometric_series(upper, lower).compose(self._inner(f, argument))
        return self(factor) * Expansion([Part(series)])

    def _algebraic(self, f: Any, argument: Any) -> AlgebraicSeries:
        if (equation := radical_equation(argument, self.x)) is None:
            raise self._refusal(f, "its argument is not written with radicals alone")
        if (expansion := self(argument)).obstacle():
            raise unsupported(f, "its argument is not a power series over Q")
        return AlgebraicSeries.from_terms(equation, expansion.series().recurrence.known_terms())

    def _inner(self, f: Any, argument: Any) -> AlgebraicSeries:
        if (inner := self._algebraic(f, argument)).truncation(1):
            raise unsupported(f, "its argument does not vanish at 0")
        return inner
