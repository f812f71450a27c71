"""A guess at the closed form of a numerical constant, by mpmath's PSLQ (Ferguson and Bailey)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import mpmath
import sympy
from flint import fmpz

from dfinite import budget
from dfinite.rings.balls import Numerical, working_precision
from dfinite.rings.number_fields import RATIONALS
from dfinite.solve.asymptotics.algebraic_numbers import AlgebraicNumber
from dfinite.solve.closed_forms.expressions import radicals

DIGITS = 50
"""The digits that a guess needs. The search sees `_SEARCHED` of them, and the rest test it."""
_SEARCHED = 38
_LARGEST_EXPONENT = 60
_LARGEST_COEFFICIENT = 10**8
_LARGEST_MULTIPLE = 10**5


def closed_form(constant: Numerical, growth: AlgebraicNumber) -> Any:
    """A SymPy expression that matches all the digits, or None."""
    return _matching(constant, partial(_candidates, growth=growth))


def sum_form(constant: Numerical) -> Any:
    """The same for the value of a sum, which is often a combination of a few usual numbers."""
    one = AlgebraicNumber(RATIONALS(1))
    return _matching(constant, lambda c, x: chain(_combinations(c, x), _candidates(c, x, one)))


@working_precision(64)
def _matching(constant: Numerical, candidates: Callable[[Any, Any], Iterator[Any]]) -> Any:
    if constant.digits < DIGITS:
        return None
    context = mpmath.mp.clone()
    context.dps = constant.digits + 10
    value = context.mpc(constant.mpmath())
    total = sympy.S.Zero
    for part, unit in ((value.real, 1), (value.imag, sympy.I)):
        if part:
            tolerance = abs(value) * context.mpf(10) ** (2 - constant.digits)
            forms = candidates(context, abs(part))
            form = next((f for f in forms if abs(_value(context, f) - abs(part)) < tolerance), None)
            if form is None:
                return None
            total += form * unit * (1 if part > 0 else -1)
    return total


def _value(context: Any, expression: Any) -> Any:
    return context.mpf(expression.evalf(context.dps)._mpf_)


def _relation(context: Any, numbers: list[Any], largest: int) -> list[int] | None:
    """An integer relation in which the first number takes part."""
    budget.report("identifying the constant", 0)
    if min(map(abs, numbers)) < 1e-25 * max(map(abs, numbers)):
        return None
    tolerance = context.mpf(10) ** -_SEARCHED
    with context.workdps(DIGITS):
        found: list[int] | None = context.pslq(numbers, tolerance, maxcoeff=largest, maxsteps=3000)
    return found if found and found[0] else None


def _candidates(context: Any, x: Any, growth: AlgebraicNumber) -> Iterator[Any]:
    yield from _quadratic(context, x)
    bases = [*map(sympy.Integer, _primes(growth)), sympy.pi]
    if growth.minimal_polynomial().degree() == 2 and growth.is_real():
        unit = abs(growth.sympy())
        if not (unit**2).expand().is_rational:
            yield from _product(context, x, [*bases, unit])
    third, quarter = (sympy.gamma(sympy.Rational(1, k)) for k in (3, 4))
    for more in ([sympy.E], [third, quarter], [sympy.EulerGamma, sympy.log(2), sympy.zeta(3)]):
        yield from _product(context, x, [*bases, *more])
    for k in range(5):
        for square in _quadratic(context, x**2 * context.pi**k):
            yield sympy.sqrt(square) / sympy.sqrt(sympy.pi) ** k


def _combinations(context: Any, x: Any) -> Iterator[Any]:
    pi, two, zeta = sympy.pi, sympy.log(2), sympy.zeta
    for bases in (
        [pi, two, sympy.log(3), pi * sympy.sqrt(3)],
        [pi, two, pi**2, two**2],
        [pi**2, pi**3, zeta(3), pi**2 * two],
        [pi, pi**2, sympy.Catalan, pi * two],
        [pi**2, pi**4, zeta(3), zeta(5)],
        [sympy.E, 1 / sympy.E, 1 / pi, 1 / pi**2],
    ):
        numbers = [x, context.one, *(_value(context, base) for base in bases)]
        if relation := _relation(context, numbers, _LARGEST_MULTIPLE):
            pairs = zip(relation[1:], [1, *bases], strict=True)
            yield sympy.Add(*(sympy.Rational(-c, relation[0]) * base for c, base in pairs))


def _primes(growth: AlgebraicNumber) -> list[int]:
    """2, 3, 5 and a few of the primes that the growth rate brings in."""
    minimal = growth.minimal_polynomial()
    product = minimal[0] * minimal.leading_coefficient()
    product *= minimal[1] ** 2 - 4 * product if minimal.degree() == 2 else 1
    return [2, 3, 5, *[p for p in range(7, 200) if fmpz(p).is_prime() and product % p == 0][:2]]


def _quadratic(context: Any, x: Any) -> Iterator[Any]:
    """The positive numbers of degree at most 2 that x may be."""
    for degree, largest in ((1, _LARGEST_COEFFICIENT), (2, _LARGEST_COEFFICIENT // 100)):
        if relation := _relation(context, [x**k for k in range(degree, -1, -1)], largest):
            yield from (root for root in radicals(relation[::-1])[::-1] if root.is_positive)
            return


def _product(context: Any, x: Any, bases: list[Any]) -> Iterator[Any]:
    """x as a product of rational powers of the bases, which is a relation between logarithms."""
    logarithms = [context.log(x), *(context.log(_value(context, base)) for base in bases)]
    if relation := _relation(context, logarithms, _LARGEST_EXPONENT):
        powers = zip(bases, relation[1:], strict=True)
        yield sympy.Mul(
            *(sympy.sqrtdenest(b ** sympy.Rational(-e, relation[0])) for b, e in powers)
        )
