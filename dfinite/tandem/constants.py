"""Exact real constants x·√y·π^(-h/2), for x and y in a number field with one positive root."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import arb, arb_poly, fmpq_poly

from dfinite import budget
from dfinite.errors import InputError
from dfinite.rings.balls import working_precision
from dfinite.rings.number_fields import Algebraic, NumberField
from dfinite.rings.numbers import natural, whole

_GUARD_BITS = 32
# SymPy's evalf gives up once some 100 digits cancel, and float() then returns noise.
_MOST_LOST_BITS = 64
_MOST_SHOWN_BITS = 1000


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
        bits = natural(bits, "the number of bits")
        field, precision = self.factor.field, bits + _GUARD_BITS
        budget.require(
            "megabytes", 4 * bits * field.degree >> 20, "the memory in MB for the digits"
        )
        while True:
            with working_precision(precision):
                root = _root(field)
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
        from sympy import Mul, Rational, pi, sqrt

        radical = sqrt(Mul(*_factors(self.factor.field(self.radicand))))
        return Mul(*_factors(self.factor), radical, pi ** Rational(-self.half_pis, 2))

    def _sympy_(self) -> Any:
        return self.sympy()

    def _repr_latex_(self) -> str:
        from sympy import Float, latex

        rounded = rf"\approx {latex(Float(self.decimal(12), 12))}"
        parts = (self.factor.field(x).polynomial for x in (self.factor, self.radicand))
        if sum(c.height_bits() for part in parts for c in part.coeffs()) > _MOST_SHOWN_BITS:
            return f"${rounded}$"
        return f"${latex(self.sympy())} {rounded}$"

    def __float__(self) -> float:
        return float(self.ball())

    def __repr__(self) -> str:
        return f"<Constant {self.decimal(12)}>"


def _root(field: NumberField) -> arb:
    return next(z.real for z in field.roots() if z.imag.is_zero() and z.real > 0)


def _factors(value: Algebraic) -> list[Any]:
    """SymPy factors of a non-zero value, in a form that SymPy evaluates without cancellation."""
    if not _cancels(value):
        return _in_powers_of_the_root(value)
    if not _cancels(inverse := value.inverse()):
        return [1 / part for part in _in_powers_of_the_root(inverse)]
    return [_as_a_root(value)]


def _cancels(value: Algebraic) -> bool:
    with working_precision(_MOST_LOST_BITS):
        return not abs(arb_poly(value.polynomial)(+_root(value.field))) > 0


def _in_powers_of_the_root(value: Algebraic) -> list[Any]:
    """A rational, and a sum with integer coefficients."""
    import sympy

    # The root is a g-th root of a number of lower degree.
    deflated, g = value.field.modulus.numer().deflation()
    integers = [int(c) for c in reversed(deflated.coeffs())]
    power = sympy.Poly(integers, sympy.Symbol("x")).real_roots()[-1]
    terms = enumerate(value.polynomial.numer().coeffs())
    total = sympy.Add(*(int(c) * power ** sympy.Rational(k, g) for k, c in terms))
    content, rest = (total.expand() if len(integers) <= 3 else total).primitive()
    return [content / int(value.polynomial.denom()), rest]


def _as_a_root(value: Algebraic) -> Any:
    """The `CRootOf` of the value's own minimal polynomial."""
    import sympy

    minimal, bits = value.minimal_polynomial(), _GUARD_BITS
    places: list[int] = []
    while len(places) != 1:
        with working_precision(bits := 2 * bits):
            reals = sorted(z.real for z in NumberField(minimal).roots() if z.imag.is_zero())
        ball = Constant(value).ball(bits)
        places = [place for place, root in enumerate(reals) if root.overlaps(ball)]
    integers = [int(c) for c in reversed(minimal.coeffs())]
    return sympy.CRootOf(sympy.Poly(integers, sympy.Symbol("x")), places[0], radicals=False)
