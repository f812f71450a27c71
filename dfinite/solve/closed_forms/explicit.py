"""Explicit formulas for sequences, as values that can be evaluated exactly."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

from flint import fmpq

from dfinite.holonomic.factorial_term import FactorialTerm
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import Algebraic, NumberField
from dfinite.rings.rational_function import ONE


@dataclass(frozen=True)
class Term:
    """numerator(n)/denominator(n) · baseⁿ · Π (u·n+v)!^e · Π (f(0)···f(n-1))^e · sum(n).

    There is one triple (u, v, e) for each factorial and one pair (f, e) for each product, where f
    is monic. In a formula, a term stands for its sum over all the roots θ of its field.
    """

    numerator: FieldPolynomial
    denominator: FieldPolynomial
    base: Algebraic
    factorials: tuple[tuple[int, int, int], ...] = ()
    products: tuple[tuple[FieldPolynomial, int], ...] = ()
    sum: Sum | None = None

    @property
    def field(self) -> NumberField:
        return self.base.field

    @cached_property
    def _products(self) -> list[Algebraic]:
        return [self.field(1)]

    def __call__(self, n: int) -> Algebraic | None:
        """The value at n, or None where there is none."""
        factorials = FactorialTerm(ONE, factorials=self.factorials)(n)
        total = self.sum(n) if self.sum else 1
        if factorials is None or total is None or not self.denominator(n):
            return None
        value = self.numerator(n) / self.denominator(n) * self.base**n * factorials * total
        if not self.products:
            return value
        while (k := len(self._products) - 1) < n:
            step = (f(k) ** e for f, e in self.products)
            self._products.append(prod(step, start=self._products[k]))
        return value * self._products[n] if n >= 0 else None


@dataclass(frozen=True)
class Sum:
    """Σ_{k=lower..n} of some terms in k, for n ≥ lower - 1. They all have values there.

    In a `tied` sum the terms are taken at the root θ of the term in front, and not at all roots.
    """

    terms: tuple[Term, ...]
    lower: int
    tied: bool = False

    @cached_property
    def _sums(self) -> list[Any]:
        return [fmpq()]

    def __call__(self, n: int) -> Algebraic | fmpq | None:
        while (k := self.lower + len(self._sums) - 1) <= n:
            values: list[Any] = [t(k) for t in self.terms] if self.tied else [total(self.terms, k)]
            self._sums.append(sum(values, self._sums[-1]))
        return self._sums[n - self.lower + 1] if n >= self.lower - 1 else None


def total(terms: Iterable[Term], n: int) -> fmpq | None:
    """The sum of the terms and their conjugates at n, if each has a value there."""
    result = fmpq()
    for term in terms:
        if (value := term(n)) is None:
            return None
        result += value.trace()
    return result


def defined_total(terms: Iterable[Term], n: int) -> fmpq:
    value = total(terms, n)
    assert value is not None, "the index is past every pole"
    return value


@dataclass(frozen=True)
class ClosedForm:
    """a(period·m + j) is the total of `parts[j]` at m, for period·m + j ≥ valid_from.

    With period 1 there may also be a power of the double factorial n!! in front.
    """

    parts: tuple[tuple[Term, ...], ...]
    valid_from: int
    double_factorial: int = 0

    @property
    def period(self) -> int:
        return len(self.parts)

    @property
    def kind(self) -> str:
        """One of "hypergeometric" (a combination of such terms), "interlaced", "nested sums"."""
        if self.period > 1 or self.double_factorial:
            return "interlaced"
        return "nested sums" if any(term.sum for term in self.parts[0]) else "hypergeometric"

    def __call__(self, n: int) -> fmpq | None:
        """The value of the formula, or None where it has none."""
        value = total(self.parts[n % self.period], n // self.period)
        if value is None or not self.double_factorial:
            return value
        return value * double_factorial(n) ** self.double_factorial if n >= 0 else None


def double_factorial(n: int) -> fmpq:
    return fmpq(prod(range(n, 0, -2)))
