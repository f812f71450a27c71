"""Algebraic numbers as points of the complex plane, and exact comparisons of their sizes."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement, count
from math import prod
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpz_poly

from dfinite import budget
from dfinite.rings.balls import Numerical, bits_for, terminating, working_precision
from dfinite.rings.number_fields import Algebraic, NumberField
from dfinite.rings.numbers import Number, python_number

_FIRST_BITS = 128


@lru_cache(maxsize=256)
def _roots(field: NumberField, bits: int) -> list[acb]:
    """The roots at a precision, in the same order at every precision."""
    with working_precision(bits):
        roots = field.roots()
    if bits == _FIRST_BITS:
        return roots
    matches = [[z for z in roots if z.overlaps(rough)] for rough in _roots(field, _FIRST_BITS)]
    return [z for [z] in matches] if all(len(m) == 1 for m in matches) else _roots(field, 2 * bits)


def root_of(field: NumberField, place: int) -> acb:
    """The generator at one of its `field.degree` places, to FLINT's working precision."""
    return _roots(field, max(_FIRST_BITS, 1 << ctx.prec.bit_length()))[place]


def positive_place(field: NumberField) -> int:
    roots = enumerate(_roots(field, _FIRST_BITS))
    return next(i for i, z in roots if z.imag.is_zero() and z.real > 0)


@dataclass(frozen=True, repr=False)
class AlgebraicNumber:
    """An exact complex number: `value`, with the generator of its field at one of its roots."""

    value: Algebraic
    place: int = 0

    def rational(self) -> Number | None:
        return None if (q := self.value.rational()) is None else python_number(q)

    def minimal_polynomial(self) -> fmpz_poly:
        return self.value.minimal_polynomial()

    def ball(self, bits: int = 64) -> acb:
        """A ball around the number, with a relative radius below 2^-bits."""
        for doublings in count():
            with working_precision((bits + 32) << doublings):
                ball = self.value.at(root_of(self.value.field, self.place))
            if not self.value or ball.rel_accuracy_bits() > bits:
                break
        return ball

    def normalised(self) -> AlgebraicNumber:
        """The same number as the generator of its own field, so that `==` compares values."""
        field = NumberField(self.minimal_polynomial())
        for doublings in count():
            ball = self.ball(bits := _FIRST_BITS << doublings)
            places = [i for i, z in enumerate(_roots(field, bits)) if z.overlaps(ball)]
            if len(places) == 1:
                break
        return AlgebraicNumber(field.generator, places[0])

    def is_real(self) -> bool:
        own = self.normalised()
        return bool(_roots(own.value.field, _FIRST_BITS)[own.place].imag.is_zero())

    def numerical(self, digits: int = 15) -> Numerical:
        return Numerical.of(self.ball(bits_for(digits + 10)), digits)

    def decimal(self, digits: int = 15) -> str:
        """That many digits, or fewer if they are the whole number."""
        rational = self.value.rational()
        short = None if rational is None else terminating(rational, digits)
        return short or str(self.numerical(digits))

    def sympy(self) -> Any:
        """The exact number: in radicals up to degree 2, and else a `CRootOf`."""
        import sympy

        from dfinite.solve.closed_forms.expressions import radicals

        own = self.normalised()
        field = own.value.field
        roots = _roots(field, _FIRST_BITS)
        z = roots[own.place]
        if field.degree <= 2:
            other = roots[own.place - 1]
            is_last = z.imag > 0 or (z.imag.is_zero() and z.real > other.real)
            return radicals(field.coefficients)[-1 if is_last else 0]
        minimal = sympy.Poly(field.coefficients[::-1], sympy.Symbol("x"))
        reals = [w.real for w in roots if w.imag.is_zero()]
        if z.imag.is_zero():
            return sympy.CRootOf(minimal, sum(x < z.real for x in reals))
        # SymPy numbers the complex roots in an order of its own.
        with working_precision(_FIRST_BITS):
            gap = min(abs(w.mid() - z.mid()).mid() for w in roots if w is not z)
            digits = 15 + int(float((1 + abs(z) / gap).log()))
            target = sympy.sympify(own.numerical(digits))
            candidates = (sympy.CRootOf(minimal, i) for i in range(len(reals), field.degree))

            def distance(root: Any) -> Any:
                # SymPy may take out a factor. Its `evalf` of a complex root takes seconds.
                scale, plain = root.as_coeff_Mul()
                return abs(scale * plain.eval_approx(digits) - target)

            return min(candidates, key=distance)

    def _sympy_(self) -> Any:
        return self.sympy()

    def __complex__(self) -> complex:
        return complex(self.ball())

    def __float__(self) -> float:
        return float(self.numerical(20))

    def __repr__(self) -> str:
        if (minimal := self.minimal_polynomial()).degree() <= 2:
            return str(self.sympy())
        text = re.sub(r" \+ \(-(\d+)\)", r" - \1", minimal.str(var="x")).replace(" 1*", " ")
        return f"<the root of {text} near {self.decimal()}>"


def compare_moduli(x: AlgebraicNumber, y: AlgebraicNumber) -> int:
    """The sign of |x| - |y|."""
    return _compare(x, y, operator.mul)


def compare_real_parts(x: AlgebraicNumber, y: AlgebraicNumber) -> int:
    """The sign of Re x - Re y."""
    return _compare(x, y, operator.add)


def _compare(x: AlgebraicNumber, y: AlgebraicNumber, join: Callable[[acb, acb], acb]) -> int:
    """The sign of u - v, where u = join(x, x̄) and v = join(y, ȳ).

    Balls show a difference. For equality, u and v are roots of one squarefree polynomial, and
    its derivative does not vanish between them.
    """
    if x == y:
        return 0
    scale, slope = 1, None
    for doublings in count():
        budget.report("comparing growth rates", doublings)
        with working_precision(bits := _FIRST_BITS << doublings):
            balls = (scale * z.ball(bits) for z in (x, y))
            u, v = (join(z, z.conjugate()).real for z in balls)
            if not u.overlaps(v):
                return 1 if u > v else -1
            if slope is not None and not arb_poly(slope)(u.union(v)).contains(arb()):
                break
        if slope is None:
            x, y = x.normalised(), y.normalised()
            if _are_mirror_images(x, y):
                break
            fields = [x.value.field, y.value.field]
            scale = prod(field.coefficients[-1] for field in fields)
            both = prod((_joined(f, scale, join) for f in set(fields)), start=fmpz_poly([1]))
            slope = (both // both.gcd(both.derivative())).derivative()
    return 0


def _are_mirror_images(x: AlgebraicNumber, y: AlgebraicNumber) -> bool:
    """Whether two generators are equal or complex conjugates."""
    if x.value.field != y.value.field:
        return False
    roots = _roots(x.value.field, _FIRST_BITS)
    mirror = roots[x.place].conjugate(exact=True)
    return x == y or [i for i, z in enumerate(roots) if z.overlaps(mirror)] == [y.place]


def _joined(field: NumberField, scale: int, join: Callable[[acb, acb], acb]) -> fmpz_poly:
    """The polynomial of all the join(z, w), where z/scale and w/scale are roots of the field's.

    The scale makes them algebraic integers, so its coefficients are integers.
    """
    bits, integral = _FIRST_BITS, None
    while integral is None:
        with working_precision(bits := 2 * bits):
            pairs = combinations_with_replacement([scale * z for z in _roots(field, bits)], 2)
            integral = acb_poly.from_roots([join(z, w) for z, w in pairs]).unique_fmpz_poly()
    return fmpz_poly(integral)
