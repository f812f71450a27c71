"""The three kinds of equation, and the little in which they differ.

An operator is a list of polynomials (p_0, …, p_r), over Z or over a prime field. Its terms
a(0), a(1), … are FLINT rationals in the one case, and residues in the other.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial, reduce
from operator import mul
from typing import Any

from flint import fmpq_poly, fmpz_poly

from .approximants import MinimalBasis, unpacked
from .evidence import latest_start
from .fields import Polynomial, Ring
from .workers import Progress

Operator = list[Polynomial]
Terms = Sequence[Any]

_LARGE_FIELD, _MIXER = 2**20, 40_503


class Kind(ABC):
    name: str

    @abstractmethod
    def window(self, terms: int, length: int) -> range:
        """The `length` indices, out of `terms`, that are fitted first."""

    @abstractmethod
    def basis(self, terms: list[int], first: int, order: int, ring: Ring) -> MinimalBasis:
        """The approximation problem for a window of terms that begins at the index `first`."""

    def is_trivial(self, order: int, prime: int) -> bool:
        """Whether every sequence over this field has a relation of the order."""
        return False

    def grace(self, terms: int) -> int:
        """How many of the first terms may disobey a relation."""
        return 0

    def overhead(self, order: int) -> int:
        """How many more terms there are than equations."""
        return order

    @abstractmethod
    def raised(self, operator: Operator, ring: Ring) -> Operator:
        """The operator times the generator, on the left."""

    def reduced(self, operator: Operator, ring: Ring) -> Operator:
        """The operator without a factor that says nothing about the terms."""
        return operator

    @abstractmethod
    def start(self, operator: Operator, terms: Terms, ring: Ring) -> int:
        """The least index from which the terms obey the operator; len(terms) if they do not."""

    def extended(self, operator: Operator, terms: Terms, length: int, ring: Ring) -> list[Any]:
        """The terms continued up to `length`, or as far as the operator determines them."""
        return list(terms)

    def gcrd(self, a: Operator, b: Operator, ring: Ring) -> Operator:
        """The primitive greatest common right divisor, by Euclid's algorithm (Ore, 1933)."""
        a, b = primitive(a), primitive(b)
        while b:
            multiples = [b]
            while len(multiples[-1]) < len(a):
                multiples.append(self.raised(multiples[-1], ring))
            while len(a) >= len(b):
                multiple = multiples[len(a) - len(b)]
                common = a[-1].gcd(multiple[-1])
                u, v = multiple[-1] // common, a[-1] // common
                a = _trimmed([u * p - v * q for p, q in zip(a[:-1], multiple, strict=False)])
            a, b = b, primitive(a)
        return a

    def common_divisor(self, rows: list[Polynomial], order: int, ring: Ring) -> Operator:
        """The gcrd of the rows. In a large field, one combination stands for all but the first."""
        if len(rows) > 2 and rows[0].modulus() > _LARGE_FIELD:
            rows = [rows[0], reduce(lambda total, row: total * _MIXER + row, rows[1:])]
        operator: Operator = []
        for row in rows:
            operator = self.gcrd(unpacked(row, order + 1, ring), operator, ring)
        return self.reduced(operator, ring)


class Recurrences(Kind):
    """Σ p_i(n)·a(n+i) = 0. The last terms come first, so that a late start costs nothing."""

    name = "recurrence"

    def window(self, terms: int, length: int) -> range:
        return range(terms - length, terms)

    def grace(self, terms: int) -> int:
        return latest_start(terms)

    def basis(self, terms: list[int], first: int, order: int, ring: Ring) -> MinimalBasis:
        equations, series = len(terms) - order, ring(terms)

        def multiply(residual: Polynomial, position: int) -> tuple[int, Polynomial]:
            # On a generating series, multiplying by n is x·d/dx.
            return first + position, residual.derivative().left_shift(1) - residual * position

        residuals = [series.right_shift(i).truncate(equations) for i in range(order + 1)]
        return MinimalBasis(residuals, equations, multiply, ring)

    def raised(self, operator: Operator, ring: Ring) -> Operator:
        return [ring([]), *map(partial(_shifted, by=ring([1, 1])), operator)]

    def reduced(self, operator: Operator, ring: Ring) -> Operator:
        lowest = next(i for i, p in enumerate(operator) if not p.is_zero())
        return [_shifted(p, ring([-lowest, 1])) for p in operator[lowest:]] if lowest else operator

    def start(self, operator: Operator, terms: Terms, ring: Ring) -> int:
        end = len(terms) - len(operator) + 1
        start = _holds_from(operator, terms, end)
        return start if start < end else len(terms)

    def extended(self, operator: Operator, terms: Terms, length: int, ring: Ring) -> list[Any]:
        *lower, leading = operator
        longer = list(terms)
        for n in range(len(terms) - len(lower), length - len(lower)):
            if (divisor := leading(n)) == 0:
                break
            longer.append(-sum(p(n) * a for p, a in zip(lower, longer[n:], strict=True)) / divisor)
        return longer


class _PowerSeries(Kind):
    """Σ p_i(x)·f_i(x) = 0, where the f_i come from f = Σ a(n)·xⁿ."""

    @abstractmethod
    def _following(self, series: Polynomial, f: Polynomial, precision: int) -> Polynomial:
        """f_(i+1), from f_i."""

    def _first(self, f: Polynomial, ring: Ring) -> Polynomial:
        return f

    def window(self, terms: int, length: int) -> range:
        return range(length)

    def basis(self, terms: list[int], first: int, order: int, ring: Ring) -> MinimalBasis:
        equations, f = len(terms) - self.overhead(order), ring(terms)
        residuals, series = [], self._first(f, ring)
        for _ in range(order + 1):
            residuals.append(series.truncate(equations).reverse(equations - 1))
            series = self._following(series, f, equations)
        return MinimalBasis(residuals, equations, lambda r, _: (0, r.right_shift(1)), ring)


class DifferentialEquations(_PowerSeries):
    """Σ p_i(x)·f⁽ⁱ⁾(x) = 0."""

    name = "differential"

    def _following(self, series: Polynomial, f: Polynomial, precision: int) -> Polynomial:
        return series.derivative()

    def is_trivial(self, order: int, prime: int) -> bool:
        return order >= prime

    def raised(self, operator: Operator, ring: Ring) -> Operator:
        zero = ring([])
        return [
            p.derivative() + q for p, q in zip([*operator, zero], [zero, *operator], strict=True)
        ]

    def start(self, operator: Operator, terms: Terms, ring: Ring) -> int:
        recurrence, padded = self._recurrence(operator, terms, ring)
        return len(terms) if _holds_from(recurrence, padded, len(terms)) else 0

    def extended(self, operator: Operator, terms: Terms, length: int, ring: Ring) -> list[Any]:
        recurrence, padded = self._recurrence(operator, terms, ring)
        padding = len(recurrence) - 1
        return RECURRENCES.extended(recurrence, padded, length + padding, ring)[padding:]

    def _recurrence(self, operator: Operator, terms: Terms, ring: Ring) -> tuple[Operator, Terms]:
        """The same equation on coefficients, and those after as many zeros as its order.

        x^j·D^i takes a(m)·x^m to m(m-1)…(m-i+1)·a(m)·x^(m-i+j).
        """
        monomials = [
            (i, i - j, c)
            for i, p in enumerate(operator)
            for j, c in enumerate(p.coeffs())
            if c != 0
        ]
        low, high = min(s for _, s, _ in monomials), max(s for _, s, _ in monomials)
        falling = [ring([1])]
        for i in range(len(operator)):
            falling.append(falling[-1] * ring([-i, 1]))
        recurrence = [ring([])] * (high - low + 1)
        for i, shift, c in monomials:
            recurrence[shift - low] = recurrence[shift - low] + falling[i] * c
        shifted = [_shifted(p, ring([s - high, 1])) for s, p in enumerate(recurrence, low)]
        return shifted, [0] * (high - low) + list(terms)


class AlgebraicEquations(_PowerSeries):
    """Σ p_i(x)·f(x)^i = 0."""

    name = "algebraic"

    def _first(self, f: Polynomial, ring: Ring) -> Polynomial:
        return ring([1])

    def _following(self, series: Polynomial, f: Polynomial, precision: int) -> Polynomial:
        return series.mul_low(f, precision)

    def overhead(self, order: int) -> int:
        return 0

    def raised(self, operator: Operator, ring: Ring) -> Operator:
        return [ring([]), *operator]

    def start(self, operator: Operator, terms: Terms, ring: Ring) -> int:
        """By Hensel's lemma, P(x, y) has a root with these N terms if P(x, f) = O(x^(N+v)),
        where v < N is the valuation of ∂P/∂y at f."""
        if ring is fmpz_poly:
            ring, operator = fmpq_poly, [fmpq_poly(p) for p in operator]
        f, length = ring(list(terms)), len(terms)
        for precision in (min(16, length // 2 + 1), length // 2 + 1):
            if not (value := substituted(_slope(operator), f, precision)).is_zero():
                error = substituted(operator, f, length + _valuation(value))
                return 0 if error.is_zero() else length
        return length

    def extended(self, operator: Operator, terms: Terms, length: int, ring: Ring) -> list[Any]:
        if ring is not fmpz_poly:
            return list(terms)
        root = series_root([*map(fmpq_poly, operator)], terms, length)
        return [root[n] for n in range(length)]


def primitive(operator: Operator) -> Operator:
    """The operator over the gcd of its coefficients, with a monic leading one."""
    if not (operator := _trimmed(operator)):
        return operator
    content = operator[-1]
    for p in operator:
        if content.degree() > 0 and not (p % content).is_zero():
            content = content.gcd(p)
    content *= operator[-1].leading_coefficient() / content.leading_coefficient()
    return [p // content for p in operator]


def _trimmed(operator: Operator) -> Operator:
    length = len(operator)
    while length and operator[length - 1].is_zero():
        length -= 1
    return operator[:length]


def _shifted(p: Polynomial, by: Polynomial) -> Polynomial:
    if p.degree() < 1:
        return p
    return p(by) if isinstance(p, fmpz_poly) else p.compose(by)


def _holds_from(recurrence: Operator, terms: Terms, end: int) -> int:
    """The least n₀ ≥ 0 for which Σ p_i(n)·a(n+i) = 0 on n₀ ≤ n < end."""
    indices = range(end)[::-1]
    products = [
        map(mul, map(p, indices), reversed(terms[i : end + i]))
        for i, p in enumerate(recurrence)
        if not p.is_zero()
    ]
    totals = map(sum, zip(*products, strict=True))
    return next((n + 1 for n, total in zip(indices, totals, strict=False) if total != 0), 0)


def substituted(equation: Operator, f: Polynomial, precision: int) -> Polynomial:
    """Σ p_i·f^i modulo x^precision."""
    value = f * 0
    for p in reversed(equation):
        value = value.mul_low(f, precision) + p
    return value.truncate(precision)


def series_root(
    equation: list[fmpq_poly],
    start: Terms,
    precision: int,
    progress: Progress | None = None,
    ring: type[fmpq_poly] = fmpq_poly,
) -> fmpq_poly:
    """The root of P = Σ p_i·f^i that begins with `start`, modulo x^precision (Newton's iteration).

    P′(f) must have a valuation v < len(start). If f is right to v + g terms, then f - P(f)/P′(f) is
    right to v + 2g. `ring` makes a polynomial of its coefficients.
    """
    slope, f = _slope(equation), ring(list(start))
    v = _valuation(value := substituted(slope, f, len(start)))
    f, inverse, gain = f.truncate(v + 1), ring([1 / value[v]]), 1
    while v + gain < precision:
        if progress:
            progress("coefficients", v + gain, precision)
        value = substituted(slope, f, v + gain).right_shift(v)
        inverse = inverse.mul_low(2 - value.mul_low(inverse, gain), gain)
        error = substituted(equation, f, min(2 * (v + gain), v + precision)).right_shift(
            2 * v + gain
        )
        f -= error.mul_low(inverse, min(gain, precision - v - gain)).left_shift(v + gain)
        gain *= 2
    return f.truncate(precision)


def _slope(equation: Operator) -> Operator:
    return [p * i for i, p in enumerate(equation)][1:]


def _valuation(series: Polynomial) -> int:
    return next(v for v, c in enumerate(series.coeffs()) if c != 0)


RECURRENCES = Recurrences()
KINDS = {kind.name: kind for kind in (RECURRENCES, DifferentialEquations(), AlgebraicEquations())}
