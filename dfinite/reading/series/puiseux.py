"""Truncated series in a root of x, whose coefficients may be irrational or hold parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import isqrt, lcm
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import budget
from dfinite.reading.values import MissingTermError, constants
from dfinite.rings import atoms
from dfinite.rings.numbers import is_exact
from dfinite.rings.parameters import OverParameters, Parametric, is_parametric
from dfinite.rings.polynomials import low_product, polynomial_of, valuation


class TooFewTermsError(ArithmeticError):
    """The answer depends on terms that were cut off."""


@dataclass(frozen=True)
class Puiseux:
    """t^low·Σ constant·parts[constant](t) + O(t^(low + known)), where t^root = x.

    Each constant is 1 or a product of irrational numbers. The term t^low is not zero unless there
    are no parts, and then `known` is 0.
    """

    parts: dict[Any, fmpq_poly]
    low: int
    known: int
    root: int = 1

    @classmethod
    def of(cls, parts: Iterable[tuple[Any, fmpq_poly]], low: int, known: int, root: int) -> Puiseux:
        """From pairs of any number and a polynomial."""
        sums: dict[Any, fmpq_poly] = {}
        for number, p in parts:
            for rational, constant in _summands(number):
                part = p.truncate(max(known, 0)) * rational
                sums[constant] = sums[constant] + part if constant in sums else part
        sums = {constant: p for constant, p in sums.items() if p}
        zeros = min(map(valuation, sums.values()), default=known)
        while zeros < known and not _is_plain(sums) and _vanishes(sums, zeros):
            zeros += 1
        kept = {c: q for c, p in sums.items() if (q := p.right_shift(max(zeros, 0)))}
        return cls(kept, low + zeros, known - zeros, root)

    @classmethod
    def polynomial(cls, p: fmpq_poly, precision: int) -> Puiseux:
        """p + O(x^precision)."""
        return cls.of([(1, p)], 0, precision, 1)

    @property
    def valuation(self) -> fmpq:
        """The least exponent that may occur."""
        return fmpq(self.low, self.root)

    @property
    def precision(self) -> fmpq:
        """The least exponent that is not known."""
        return fmpq(self.low + self.known, self.root)

    @property
    def is_rational(self) -> bool:
        return self.parts.keys() <= {1}

    def __getitem__(self, exponent: int | fmpq) -> Any:
        """A coefficient, in SymPy if it has no parameter and is not seen to be rational."""
        if exponent >= self.precision:
            raise TooFewTermsError
        if (place := fmpq(exponent) * self.root - self.low).q != 1 or place < 0:
            return fmpq()
        if self.is_rational:
            return self.parts[1][int(place.p)]
        if is_exact(value := _coefficient(self.parts, int(place.p))):
            return value
        return value if (rational := constants().rational_value(value)) is None else rational

    def exponents(self) -> list[fmpq]:
        """Those of the known terms that are not zero."""
        places = sorted({i for p in self.parts.values() for i in range(len(p)) if p[i]})
        sure = _is_plain(self.parts)
        return [
            fmpq(self.low + i, self.root) for i in places if sure or not _vanishes(self.parts, i)
        ]

    def _in(self, root: int) -> Puiseux:
        if (step := root // self.root) == 1:
            return self
        budget.require("terms", self.known * step, "the number of terms with fractional exponents")
        parts = {c: _inflated(p, step) for c, p in self.parts.items()}
        return Puiseux(parts, self.low * step, self.known * step, root)

    def cut(self, precision: int | fmpq) -> Puiseux:
        known = min(self.known, int((fmpq(precision) * self.root).ceil()) - self.low)
        return Puiseux.of(self.parts.items(), self.low, known, self.root)

    def __add__(self, other: Puiseux) -> Puiseux:
        both = [f._in(lcm(self.root, other.root)) for f in (self, other)]
        low, end = min(f.low for f in both), min(f.low + f.known for f in both)
        parts = (
            (c, p.left_shift(f.low - low)) for f in both if f.low < end for c, p in f.parts.items()
        )
        return Puiseux.of(parts, low, end - low, both[0].root)

    def __mul__(self, other: Puiseux) -> Puiseux:
        f, g = (h._in(lcm(self.root, other.root)) for h in (self, other))
        known = min(f.known, g.known)
        parts = (
            (c * d, low_product(p, q, known))
            for c, p in f.parts.items()
            for d, q in g.parts.items()
        )
        return Puiseux.of(parts, f.low + g.low, known, f.root)

    def scaled(self, number: Any, exponent: int | fmpq = 0) -> Puiseux:
        """number·x^exponent·self."""
        f = self._in(lcm(self.root, int(fmpq(exponent).q)))
        rational = isinstance(number, int | fmpq | Parametric)
        parts = ((c, p * number) if rational else (c * number, p) for c, p in f.parts.items())
        return Puiseux.of(parts, f.low + int((fmpq(exponent) * f.root).p), f.known, f.root)

    def plus(self, number: Any) -> Puiseux:
        known = int(self.precision.ceil())
        return self + Puiseux.of([(number, fmpq_poly([1]))], 0, known, 1) if known > 0 else self

    def derivative(self) -> Puiseux:
        return self._weighted(lambda e: e, -1)

    def integral(self) -> Puiseux:
        """The integral from 0, for a valuation above -1."""
        return self._weighted(lambda e: 1 / (e + 1), 1)

    def _weighted(self, weight: Callable[[fmpq], fmpq], shift: int) -> Puiseux:
        def weighted(p: fmpq_poly) -> fmpq_poly:
            terms = enumerate(p.coeffs(), self.low)
            return polynomial_of([c * weight(fmpq(i, self.root)) if c else c for i, c in terms])

        parts = ((c, weighted(p)) for c, p in self.parts.items())
        return Puiseux.of(parts, self.low + shift * self.root, self.known, self.root)

    def unit(self) -> tuple[Any, Puiseux]:
        """The first coefficient c, and self/(c·x^valuation)."""
        if not self.parts:
            raise TooFewTermsError
        c = self[self.valuation]
        unit = self.scaled(1 / c if is_exact(c) else constants().inverse(c), -self.valuation)
        if unit.is_rational:
            return c, unit
        # The first coefficient is 1, whether or not SymPy sees that.
        rest = [(d, p - p[0]) for d, p in unit.parts.items()]
        return c, Puiseux.of([(1, fmpq_poly([1])), *rest], 0, unit.known, unit.root)

    def unit_power(self, exponent: fmpq) -> Puiseux:
        """self^exponent, for a series that begins with 1."""
        if exponent == -1:
            return self._unit_inverse()
        if not atoms.is_integer(exponent):
            terms = [fmpq(1)]

            def binomial(k: int) -> fmpq:
                terms.extend(terms[-1] * (exponent - j) / (j + 1) for j in range(len(terms) - 1, k))
                return terms[k]

            return self.plus(-1).inside(binomial)
        base, count = (
            (self._unit_inverse(), -int(exponent.p)) if exponent < 0 else (self, int(exponent.p))
        )
        power = Puiseux({1: fmpq_poly([1])}, 0, self.known, self.root)
        for bit in bin(count)[2:]:
            power = power * power * base if bit == "1" else power * power
        return power

    def _unit_inverse(self) -> Puiseux:
        """Newton's iteration g → g·(2 - f·g) doubles the number of right terms."""
        g = Puiseux({1: fmpq_poly([1])}, 0, 1, self.root)
        while g.known < self.known:
            g = Puiseux(g.parts, 0, min(2 * g.known, self.known), self.root)
            g = g * (self * g).scaled(-1).plus(2)
        return g

    def inside(self, term: Callable[[int], Any]) -> Puiseux:
        """Σ term(k)·self^k, for a positive valuation, as far as the terms go.

        The sum is taken in blocks of about √N terms (Paterson and Stockmeyer, 1973).
        """
        if self.low <= 0:
            raise TooFewTermsError
        end = self.low + self.known
        terms: list[Any] = []
        try:
            while len(terms) * self.low < end:
                terms.append(term(len(terms)))
        except MissingTermError:
            end = len(terms) * self.low
        one = fmpq_poly([1])
        if self.parts == {1: one} and all(map(is_exact, terms)):
            return Puiseux.of([(1, _inflated(polynomial_of(terms), self.low))], 0, end, self.root)
        powers = [Puiseux.of([(1, one)], 0, end, self.root)]
        for _ in range(size := isqrt(len(terms)) + 1):
            powers.append(powers[-1] * self)
        total = Puiseux({}, end, 0, self.root)
        for first in reversed(range(0, len(terms), size)):
            budget.report("composing series", len(terms) - first, len(terms))
            block = (f.scaled(c) for f, c in zip(powers, terms[first : first + size], strict=False))
            total = sum(block, total * powers[-1])
        return total.cut(fmpq(end, self.root))


def _summands(number: Any) -> list[tuple[Any, Any]]:
    if isinstance(number, int | fmpq):
        return [(fmpq(number), 1)]
    return [(number, 1)] if isinstance(number, Parametric) else _irrational_summands(number)


@lru_cache(maxsize=1024)
def _irrational_summands(number: Any) -> list[tuple[fmpq, Any]]:
    pairs = constants().summands(number)
    return [(fmpq(int(r.p), int(r.q)), 1 if constant == 1 else constant) for r, constant in pairs]


def _is_plain(parts: dict[Any, fmpq_poly]) -> bool:
    """Whether a coefficient that is zero is also written as 0."""
    return len(parts) < 2 and atoms.is_free(*parts.values())


def _coefficient(parts: dict[Any, fmpq_poly], place: int) -> Any:
    if is_parametric(*(p[place] for p in parts.values())):
        return sum(p[place] * (1 if c == 1 else atoms.scalar_of(c)) for c, p in parts.items())
    return sum(c * constants().to_sympy(p[place]) for c, p in parts.items())


def _vanishes(parts: dict[Any, fmpq_poly], place: int) -> bool:
    if is_parametric(*(p[place] for p in parts.values())):
        return atoms.vanishes(_coefficient(parts, place))
    count = sum(bool(p[place]) for p in parts.values())
    return not count or (count > 1 and constants().is_zero(_coefficient(parts, place)))


def _inflated(p: fmpq_poly, step: int) -> fmpq_poly:
    """p(t^step)."""
    if isinstance(p, OverParameters):
        return p(fmpz_poly([0, 1]) ** step)
    return p if step == 1 else fmpq_poly(p.numer().inflate(step), p.denom())
