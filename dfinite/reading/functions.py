"""The power series of an expression in x, built along its tree."""

from functools import reduce
from typing import Any

import sympy

from dfinite.errors import InputError, excerpt
from dfinite.holonomic.algebraic_series import AlgebraicSeries
from dfinite.holonomic.sequences import Series
from dfinite.holonomic.sympy_functions import NamedValue, SeriesValue
from dfinite.ore.powers import repeated
from dfinite.reading.expansions import Expansion, Part, rational_expansion
from dfinite.reading.radicals import radical_equation
from dfinite.reading.refusals import refusal, series_obstacle, unsupported
from dfinite.reading.special_functions import (
    ADDITIONS,
    FORMS,
    ONE,
    REWRITINGS,
    SINGULAR,
    hypergeometric_series,
)
from dfinite.rings.numbers import bounded_exponent
from dfinite.rings.sympy_forms import number, rational_function


def expansion_of(expression: Any, x: Any) -> tuple[Expansion, bool]:
    """The expansion at 0 for small positive x, and whether it rests on a guess."""
    guessed = any(d.value.guessed for d in expression.atoms(NamedValue))
    return _Expander(expression, x)(expression), guessed


def series_of_function(expression: Any, x: Any) -> Series:
    """The expansion of an expression that must be a power series over Q."""
    expansion, guessed = expansion_of(expression, x)
    if obstacle := expansion.obstacle():
        raise unsupported(expression, obstacle)
    return expansion.series().marked(guessed)


class _Expander:
    def __init__(self, whole: Any, x: Any) -> None:
        self.whole, self.x = whole, x

    def __call__(self, f: Any) -> Expansion:
        if (r := rational_function(f, self.x)) is not None:
            return rational_expansion(r)
        if f.is_Add:
            return reduce(Expansion.__add__, map(self, f.args))
        if f.is_Mul:
            return reduce(Expansion.__mul__, map(self, f.args))
        if self.x not in f.free_symbols:
            if not f.is_finite and f.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
                raise InputError(f"{excerpt(self.whole)} has no value")
            if not f.is_number or f.is_finite is False:
                raise unsupported(f, "it is not known to be a number")
            return Expansion([Part(constant=f)])
        if f.is_Pow and f.exp.is_Integer and f.exp > 0:
            return repeated(
                Expansion.__mul__, self(f.base), bounded_exponent(f.exp), Expansion.order
            )
        if f.is_Pow and f.exp.is_Rational:
            return self._radical(f)
        if f.func in REWRITINGS:
            return self(REWRITINGS[f.func](*f.args))
        if f.func in ADDITIONS and (c := self._at_zero(f, f.args[0])):
            return self(ADDITIONS[f.func](c, f.args[0] - c))
        if f.func in FORMS:
            return self._special(f)
        if isinstance(f, SeriesValue):
            return Expansion([Part(f.args[0].value.compose(self._inner(f, f.args[1])))])
        if isinstance(f, sympy.Derivative) and not (done := f.doit(deep=False)).is_Derivative:
            return self(done)
        if isinstance(f, sympy.Integral) and [bounds[1:-1] for bounds in f.limits] == [(0,)]:
            [(t, _, upper)] = f.limits
            if f.function.free_symbols <= {t}:
                return self._integral(f, t, upper)
        if f.func in SINGULAR and f.args[-1] == self.x and all(v.is_Integer for v in f.args[:-1]):
            raise unsupported(f, "it is singular at 0, so it is not a power series")
        raise self._refusal(f, "no differential equation is known for it here")

    def _refusal(self, f: Any, cause: str) -> Exception:
        return refusal(f, self.whole, series_obstacle(f, self.x), cause)

    def _integral(self, f: Any, t: Any, upper: Any) -> Expansion:
        """The branches of the integrand are those on the side of 0 where the bound lies."""
        self._inner(f, upper)
        side = -1 if any(part.leading_term()[0] < 0 for part in self(upper).parts) else 1
        inner = self._inner(f, side * upper)
        integrand = _Expander(self.whole, t)(side * f.function.xreplace({t: side * t}))
        if integrand.singular_term():
            raise unsupported(f, "its integrand is not a power series")
        return Expansion(
            Part(p.lowered(0).integral().compose(inner), p.constant) for p in integrand.parts
        )

    def _radical(self, f: Any) -> Expansion:
        """(c·x^e·(1 + w))^α = c^α·x^(eα)·(1 + w)^α, since x and 1 + w are positive."""
        if radical_equation(f.base, self.x) is None:
            c, rest = sympy.factor_terms(f.base).as_independent(self.x, as_Add=False)
            if c.is_positive and radical_equation(rest, self.x) is not None:
                return self(c**f.exp) * self(rest**f.exp)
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
            c = self._at_zero(f, u)
            if f.func == sympy.exp:
                factor, u = sympy.exp(c), u - c
            elif c.is_zero is False:
                summand, u = sympy.log(c), u / c - 1
            else:
                self._algebraic(f, u)
                raise unsupported(f, "it has a logarithmic singularity at 0")
        return self(factor) * self._at(f, parameters, u) + self(summand)

    def _at(self, f: Any, parameters: list[Any], u: Any) -> Expansion:
        """Substitute u last if both it and the function are power series: the order stays low."""
        if u != self.x and radical_equation(u, self.x) is not None and not self(u).obstacle():
            outer = self._at(f, parameters, self.x).parts
            if all(part.exponent.is_Integer and part.exponent >= 0 for part in outer):
                inner = self._inner(f, u)
                return Expansion(Part(p.lowered(0).compose(inner), p.constant) for p in outer)
        factor, upper, lower, argument = FORMS[f.func](*parameters, u)
        upper, lower = ([sympy.sympify(c, strict=True) for c in side] for side in (upper, lower))
        if not all(c.is_Rational for c in upper + lower):
            raise unsupported(f, "its parameters must be rational numbers")
        if any(b.is_Integer and b <= 0 for b in lower):
            raise unsupported(f, "a lower parameter is zero or a negative integer")
        series = hypergeometric_series(upper, lower).compose(self._inner(f, argument))
        return self(factor) * Expansion([Part(series)])

    def _at_zero(self, f: Any, argument: Any) -> Any:
        """The value at 0 of a number plus an expression in radicals, or 0 if it has none."""
        constant, rest = argument.as_independent(self.x, as_Add=True)
        if radical_equation(rest, self.x) is None or (expansion := self(rest)).obstacle():
            return sympy.S.Zero
        return constant + number(expansion.series()[0])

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
