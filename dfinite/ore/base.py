"""What shift and differential operators share: the non-commutative polynomials of Ore (1933)."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import count, zip_longest
from typing import Self

from flint import fmpq_poly, fmpz_poly

from dfinite.budget import report
from dfinite.errors import InputError
from dfinite.ore import left_multiples
from dfinite.ore.operands import bounded_exponent, coefficient, listed, rational_operand
from dfinite.ore.operator_face import OperatorFace, is_solution
from dfinite.ore.power_sizes import require_small_power
from dfinite.rings.dependence import first_relation
from dfinite.rings.polynomials import gcd, primitive
from dfinite.rings.rational_function import ZERO, RationalFunction, over_common_denominator


class OreOperator(OperatorFace, ABC):
    """Σ c_i·∂^i. A subclass says how its generator ∂ acts on a product."""

    __slots__ = ("coefficients",)
    coefficients: tuple[RationalFunction, ...]

    def __init__(self, coefficients: Iterable[object]) -> None:
        entries = [coefficient(c, self.variable) for c in listed(coefficients, "the coefficients")]
        while entries and not entries[-1]:
            entries.pop()
        self.coefficients = tuple(entries)

    @classmethod
    def generators(cls) -> tuple[Self, Self]:
        """The variable and ∂, from which operators are written as on paper."""
        return cls([[0, 1]]), cls([0, 1])

    @abstractmethod
    def _raised(self) -> Self:
        """∂·self."""

    @staticmethod
    @abstractmethod
    def _leibniz(k: int) -> list[tuple[int, int, int]]:
        """The triples (w, i, j) with ∂^k(f·g) = Σ w·∂^i(f)·∂^j(g)."""

    @abstractmethod
    def removal_order(self) -> int:
        """A bound on how far the order must rise for the apparent singularities to go."""

    desingularized = left_multiples.desingularized
    least_degree = left_multiples.least_degree

    @property
    def order(self) -> int:
        """The highest power of ∂; -1 for the zero operator."""
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        """The highest degree in `polynomials`; -1 for the zero operator."""
        return max(p.degree() for p in self.polynomials()) if self else -1

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def _operand(self, other: object) -> Self:
        if isinstance(other, type(self)):
            return other
        if isinstance(other, OreOperator):
            raise InputError("a shift operator and a differential operator cannot be combined")
        return type(self)([rational_operand(other, self.variable)])

    def __neg__(self) -> Self:
        return type(self)(-c for c in self.coefficients)

    def __add__(self, other: object) -> Self:
        if is_solution(other):
            return NotImplemented
        pairs = zip_longest(self.coefficients, self._operand(other).coefficients, fillvalue=ZERO)
        return type(self)(a + b if a and b else a or b for a, b in pairs)

    __radd__ = __add__

    def __sub__(self, other: object) -> Self:
        return NotImplemented if is_solution(other) else self + -self._operand(other)

    def __rsub__(self, other: object) -> Self:
        return -self + other

    def scaled(self, factor: RationalFunction) -> Self:
        """factor·self."""
        return type(self)(factor * c for c in self.coefficients)

    def __mul__(self, other: object) -> Self:
        """The composition: (A·B)(a) = A(B(a))."""
        if is_solution(other):
            return NotImplemented
        product = type(self)([])
        multiples = self._operand(other)._multiples(self.order)
        for c, multiple in zip(self.coefficients, multiples, strict=False):
            product += multiple.scaled(c)
        return product

    def __rmul__(self, other: object) -> Self:
        return self._operand(other) * self

    def __truediv__(self, other: object) -> Self:
        """self·(1/f), for a rational function f."""
        if is_solution(other):
            return NotImplemented
        return self * self._operand(other) ** -1

    def __rtruediv__(self, other: object) -> Self:
        return self._operand(other) * self**-1

    def __pow__(self, exponent: int) -> Self:
        exponent = bounded_exponent(exponent)
        require_small_power(self.coefficients, abs(exponent))
        if self.order == 0:
            return type(self)([self.coefficients[0] ** exponent])
        if exponent < 0:
            raise InputError(
                "only an operator of order 0 has an inverse; divmod divides the others"
            )
        numerators, common = over_common_denominator(self.coefficients)
        if all(p.degree() < 1 for p in [common, *numerators]):  # Constants commute with ∂.
            symbol = fmpq_poly([p[0] for p in numerators]) / common[0]
            return type(self)((symbol**exponent).coeffs())
        power = type(self)([1])
        for done in range(exponent):
            report("multiplying operators", done, exponent)
            power = self * power
        return power

    def __divmod__(self, divisor: Self) -> tuple[Self, Self]:
        """Right division: self = quotient·divisor + remainder, of order below the divisor's."""
        if not (divisor := self._operand(divisor)):
            raise ZeroDivisionError("division by the zero operator")
        multiples = divisor._multiples(self.order - divisor.order)
        quotient, remainder = [ZERO] * len(multiples), self
        while (i := remainder.order - divisor.order) >= 0:
            quotient[i] = remainder.coefficients[-1] / multiples[i].coefficients[-1]
            remainder -= multiples[i].scaled(quotient[i])
        return type(self)(quotient), remainder

    def __floordiv__(self, divisor: Self) -> Self:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: Self) -> Self:
        """The remainder alone, found over one denominator, which spares most of the gcds."""
        if not (divisor := self._operand(divisor)):
            raise ZeroDivisionError("division by the zero operator")
        if self.order < divisor.order:
            return self
        rest, common = over_common_denominator(self.coefficients)
        for multiple in reversed(divisor.primitive()._multiples(self.order - divisor.order)):
            *lower, leading = (c.numerator for c in multiple.coefficients)
            shared = leading.gcd(top := rest.pop())
            mine, theirs = leading // shared, top // shared
            rest = [mine * a - theirs * b for a, b in zip(rest, lower, strict=True)]
            cancelled = gcd([common := common * mine, *rest])
            rest, common = [p // cancelled for p in rest], common // cancelled
        return type(self)(RationalFunction(p, common) for p in rest)

    def _multiples(self, highest: int) -> list[Self]:
        """self, ∂·self, …, ∂^highest·self."""
        multiples = [self]
        for _ in range(highest):
            multiples.append(multiples[-1]._raised())
        return multiples

    def polynomials(self) -> list[fmpz_poly]:
        """The coefficients of the primitive multiple of a non-zero operator over Z[n]."""
        return primitive(over_common_denominator(self.coefficients)[0])

    def primitive(self) -> Self:
        """The multiple whose coefficients are coprime integer polynomials."""
        return type(self)(self.polynomials()) if self else self

    def remainders(self, of: object = 1) -> Iterator[list[RationalFunction]]:
        """The coefficients of ∂^k·of modulo self, for k = 0, 1, …, padded to self's order."""
        remainder = self._operand(of)
        while True:
            remainder %= self
            yield [*remainder.coefficients, *[ZERO] * (self.order - remainder.order - 1)]
            remainder = remainder._raised()

    def annihilator_of(self, image: Self) -> Self:
        """The operator of least order that kills image(f) for every solution f of self."""
        return type(self)(first_relation(self.remainders(image)))

    def gcrd(self, other: Self) -> Self:
        """The greatest common right divisor, whose solutions are those common to both."""
        a, b = self.primitive(), self._operand(other).primitive()
        while b:
            a, b = b, (a % b).primitive()
        return a

    def lclm(self, other: Self) -> Self:
        """The least common left multiple, which kills every sum of a solution of each."""
        low, high = sorted((self, self._operand(other)), key=lambda operator: operator.order)
        return (low.annihilator_of(high) * high).primitive() if low else low

    def symmetric_product(self, other: Self) -> Self:
        """The operator of least order that kills every product of a solution of each."""
        other = self._operand(other)
        if not self or not other:
            return type(self)([])

        def products() -> Iterator[list[RationalFunction]]:
            mine, theirs = [], []
            for k, u, v in zip(count(), self.remainders(), other.remainders()):
                mine.append(u)
                theirs.append(v)
                terms = [([c * w for c in mine[i]], theirs[j]) for w, i, j in self._leibniz(k)]
                yield [
                    sum((a[s] * b[t] for a, b in terms if a[s] and b[t]), ZERO)
                    for s in range(self.order)
                    for t in range(other.order)
                ]

        return type(self)(first_relation(products()))
