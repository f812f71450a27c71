"""Shift operators over Q(n) and differential operators over Q(x)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from math import comb
from typing import Any, Self

from flint import fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.errors import InputError, LimitError
from dfinite.holonomic.transitions import Stride
from dfinite.ore.base import OreOperator
from dfinite.ore.operands import bounded_exponent
from dfinite.rings.dependence import first_relation
from dfinite.rings.numbers import Number, exact, plain
from dfinite.rings.polynomials import shifted
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction

__all__ = ["DifferentialOperator", "OreOperator", "ShiftOperator"]

# Past this many times the order, doubling matrices beats reducing one shift after another.
_FAR_STEP = 4


class ShiftOperator(OreOperator):
    """Σ c_i(n)·S^i, which maps a(n) to Σ c_i(n)·a(n+i).

    >>> n, S = ShiftOperator.generators()
    >>> (S - 2) * (n*S - 1)
    (n+1)*S**2 - (2*n+1)*S + 2
    """

    __slots__ = ()
    variable, letter = "n", "S"

    def _raised(self) -> Self:
        return type(self)([ZERO, *(c.shifted(1) for c in self.coefficients)])

    @staticmethod
    def _leibniz(k: int) -> list[tuple[int, int, int]]:
        return [(1, k, k)]

    @staticmethod
    def _act(function: Any, k: int, symbol: Any) -> Any:
        return function.subs(symbol, symbol + k)

    def adjoint(self) -> Self:
        """S^order·Σ S^(-i)·c_i: the adjoint, shifted so that no power of S is negative."""
        return type(self)(c.shifted(k) for k, c in enumerate(reversed(self.coefficients)))

    def decimated(self, step: int, shift: int) -> Self:
        """The operator of least order that kills a(step·n + shift) for every solution a."""
        if bounded_exponent(step) < 1:
            raise InputError(f"the step of a subsequence must be positive, not {step}")
        remainders = (
            self._far_remainders(step)
            if 0 < _FAR_STEP * self.order < step
            else islice(self.remainders(), 0, None, step)
        )
        return type(self)(shifted(p, shift, step) for p in first_relation(remainders))

    def _far_remainders(self, step: int) -> Iterator[list[RationalFunction]]:
        """1, S^step, S^(2·step), … modulo self, from products of the companion matrix."""
        lower = sum(map(bool, self.coefficients[:-1]))
        if step * self.degree * lower * (lower - 1) > budget.limits().degree:
            raise LimitError(f"the subsequence may need a degree above {budget.limits().degree}")
        yield [ONE, *[ZERO] * (self.order - 1)]
        n = fmpz_poly([0, 1])
        stride = total = Stride.single(self.polynomials()).repeated(step, n)
        while True:
            yield [RationalFunction(p, total.denominator) for p in total.rows[0]]
            total = total.followed_by(stride, n)

    def removal_order(self) -> int:
        """A removable factor p of the leading coefficient has p(n+k) in the trailing one."""
        polynomials = self.polynomials()
        trailing = next(p for p in polynomials if p).factor()[1]
        gaps = [0]
        for p, _ in polynomials[-1].factor()[1]:
            d = p.degree()
            gaps += [
                k
                for q, _ in trailing
                if shifted(p, k := int((q[d - 1] - p[d - 1]) // (d * p[d]))) == q
            ]
        return max(gaps)

    def on_terms(self, terms: Sequence[object], offset: int = 0) -> list[Number]:
        """Σ c_i(n)·a(n+i) for n = offset, offset+1, …, as far as the terms of `a` go."""
        a, images = [exact(term) for term in terms], []
        for k in range(len(a) - max(self.order, 0)):
            if not all(c.denominator(offset + k) for c in self.coefficients):
                raise InputError(f"the operator has a pole at n = {offset + k}")
            products = (c(offset + k) * a[k + i] for i, c in enumerate(self.coefficients))
            images.append(plain(sum(products, exact(0))))
        return images

    def _on_rational(self, function: RationalFunction) -> RationalFunction:
        return sum((c * function.shifted(i) for i, c in enumerate(self.coefficients)), ZERO)


class DifferentialOperator(OreOperator):
    """Σ c_i(x)·D^i, which maps y to Σ c_i(x)·y^(i).

    >>> x, D = DifferentialOperator.generators()
    >>> D * x
    x*D + 1
    """

    __slots__ = ()
    variable, letter = "x", "D"

    def _raised(self) -> Self:
        derived = type(self)(c.derivative() for c in self.coefficients)
        return derived + type(self)([ZERO, *self.coefficients])

    @staticmethod
    def _leibniz(k: int) -> list[tuple[int, int, int]]:
        return [(comb(k, i), i, k - i) for i in range(k + 1)]

    @staticmethod
    def _act(function: Any, k: int, symbol: Any) -> Any:
        return function.diff(symbol, k)

    def adjoint(self) -> Self:
        """Σ (-D)^i·c_i."""
        adjoint = type(self)([])
        for c in reversed(self.coefficients):
            adjoint = type(self)([c]) - adjoint._raised()
        return adjoint

    def removal_order(self) -> int:
        """The exponents at an apparent singularity skip no more integers than the Wronskian's
        order of vanishing there, which is the residue of -c_(order-1)/c_order."""
        ratio = -self.coefficients[-2] / self.coefficients[-1]
        orders = [0]
        for p, multiplicity in ratio.denominator.factor()[1]:
            if multiplicity == 1:
                top, bottom = (
                    fmpq_poly(q) % p for q in (ratio.numerator, ratio.denominator.derivative())
                )
                residue = top.leading_coefficient() / bottom.leading_coefficient()
                orders += [int(residue.p)] if residue.q == 1 and top == residue * bottom else []
        return max(orders)

    def on_terms(self, terms: Sequence[object]) -> list[Number]:
        """The coefficients of the image of a power series, as far as its given ones go."""
        if not all(c.denominator.is_constant() for c in self.coefficients):
            raise InputError("an operator acts on coefficients only if its own are polynomials")
        derivative, image = fmpq_poly([exact(term) for term in terms]), fmpq_poly()
        for c in self.coefficients:
            image += derivative * c.numerator / c.denominator[0]
            derivative = derivative.derivative()
        return [plain(image[k]) for k in range(len(terms) - max(self.order, 0))]

    def _on_rational(self, function: RationalFunction) -> RationalFunction:
        return next(iter((self * function).coefficients), ZERO)
