"""Exact real constants x·√y·π^(-h/2), for x and y in a number field with one positive root."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import arb, arb_poly, ctx, fmpq_poly

from dfinite.algebra.number_field import Algebraic, NumberField
from dfinite.algebra.numbers import whole
from dfinite.errors import InputError

_GUARD_BITS = 32


def positive_root(polynomial: fmpq_poly) -> Algebraic:
    """The positive root of a polynomial whose coefficients change sign once (Descartes)."""
    [factor] = (f for f, _ in polynomial.factor()[1] if f[0] * f.leading_coefficient() < 0)
    return NumberField(factor).generator


@dataclass(frozen=True, repr=False)
class Constant:
    """factor·√(radicand/π^half_pis), with the field's generator taken at its positive root.

    `decimal` and `ball` need FLINT alone; `sympy` gives the exact value.

    >>> root = positive_root(fmpq_poly([-2, 0, 1]))
    >>> Constant(root + 1).decimal(12), Constant(root + 1, 3, half_pis=2).sympy()
    ('2.41421356237', sqrt(3)*(1 + sqrt(2))/pi)
    """

    factor: Algebraic
    radicand: Algebraic | int = 1
    half_pis: int = 0

    def ball(self, bits: int = 64) -> arb:
        """A ball that contains the value, with a relative radius below 2^-bits."""
        field, precision = self.factor.field, bits + _GUARD_BITS
        while True:
            with ctx.workprec(precision):
                root = next(z.real for z in field.roots() if z.imag.is_zero() and z.real > 0)
                x, y = (arb_poly(field(v).polynomial)(root) for v in (self.factor, self.radicand))
                value: arb = x * (y / arb.pi() ** self.half_pis).sqrt()
            if value.rel_accuracy_bits() > bits:
                return value
            # The powers of the root may cancel to any depth.
            precision *= 2

    def decimal(self, digits: int = 20) -> str:
        """That many significant digits, in error by less than one unit of the last."""
        if (digits := whole(digits, "the number of digits")) < 1:
            raise InputError("at least one digit is needed")
        return str(self.ball(digits * 10 // 3 + _GUARD_BITS).str(digits, radius=False))

    def sympy(self) -> Any:
        """The exact value, in radicals where the root is a simple one, and else with `CRootOf`."""
        import sympy

        field = self.factor.field
        # The root is a g-th root of a number of lower degree.
        deflated, g = field.modulus.numer().deflation()
        integers = [int(c) for c in reversed(deflated.coeffs())]
        power = sympy.Poly(integers, sympy.Symbol("x")).real_roots()[-1]

        def expression(value: Algebraic | int) -> Any:
            polynomial = field(value).polynomial
            terms = enumerate(polynomial.numer().coeffs())
            total = sympy.Add(*(int(c) * power ** sympy.Rational(k, g) for k, c in terms))
            content, rest = (total.expand() if len(integers) <= 3 else total).primitive()
            return content / int(polynomial.denom()), rest

        radical = sympy.sqrt(sympy.Mul(*expression(self.radicand)))
        pi = sympy.pi ** sympy.Rational(-self.half_pis, 2)
        return sympy.Mul(*expression(self.factor), radical, pi)

    def _sympy_(self) -> Any:
        return self.sympy()

    def _repr_latex_(self) -> str:
        from sympy import Float, latex

        return rf"${latex(self.sympy())} \approx {latex(Float(self.decimal(12), 12))}$"

    def __float__(self) -> float:
        return float(self.ball())

    def __repr__(self) -> str:
        return f"<Constant {self.decimal(12)}>"
