"""Arithmetic on explicit functions of n: sums of rational(n)·baseⁿ·Π (u·n + v)!^e."""

from collections import Counter
from dataclasses import dataclass
from math import prod

from flint import fmpq, fmpz, fmpz_poly

from dfinite.holonomic.factorial_term import FactorialTerm, collected
from dfinite.reading.sizes import Size, require
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction
from dfinite.syntax.place import Place

Explicit = list[FactorialTerm]


def rational(value: RationalFunction) -> Explicit:
    return [FactorialTerm(value)] if value else []


def as_rational(value: Explicit) -> RationalFunction | None:
    if any(term.base != 1 or term.factorials for term in value):
        return None
    return value[0].rational if value else ZERO


def as_number(value: Explicit) -> fmpq | None:
    f = as_rational(value)
    return f(0) if f is not None and max(f.numerator.degree(), f.denominator.degree()) < 1 else None


def as_line(value: Explicit) -> tuple[int, int] | None:
    """The integers u and v of u·n + v."""
    f = as_rational(value)
    if f is None or not f.denominator.is_one() or f.numerator.degree() > 1:
        return None
    return int(f.numerator[1]), int(f.numerator[0])


@dataclass(frozen=True)
class Arithmetic:
    """The operations at one place of a formula, which is named if they fail."""

    place: Place

    def add(self, x: Explicit, y: Explicit) -> Explicit:
        total = collected([*x, *y])
        require(self.place, "order", len(total), "the number of unlike terms")
        if any(term.rational.denominator.degree() for term in total):
            for term in total:
                self._admit(_size(term))
        return total

    def total(self, parts: list[Explicit]) -> Explicit:
        """Added by halves, so that a large common denominator is met only a few times."""
        if len(parts) == 1:
            return parts[0]
        half = len(parts) // 2
        return self.add(self.total(parts[:half]), self.total(parts[half:]))

    def multiply(self, x: Explicit, y: Explicit) -> Explicit:
        total: Explicit = []
        for s in x:
            total = self.add(total, [self._times(s, t) for t in y])
        return total

    def _times(self, s: FactorialTerm, t: FactorialTerm) -> FactorialTerm:
        self._admit(_size(s) + _size(t))
        exponents: Counter[tuple[int, int]] = Counter()
        for u, v, e in s.factorials + t.factorials:
            exponents[u, v] += e
        factorials = tuple(sorted((u, v, e) for (u, v), e in exponents.items() if e))
        return FactorialTerm(s.rational * t.rational, s.base * t.base, factorials)

    def raised(self, x: Explicit, exponent: int) -> Explicit:
        if not exponent:
            return rational(ONE)
        if exponent < 0 and len(x) != 1:
            raise self.place.error(
                "the reciprocal of this sum is not hypergeometric" if x else "this divides by zero"
            )
        if len(x) > 1:
            require(self.place, "order", exponent, "the exponent of a sum")
            return self.multiply(self.raised(x, exponent - 1), x)
        require(self.place, "expansion", abs(exponent), "the exponent")
        for t in x:
            self._admit(_size(t) * exponent)
        return [
            FactorialTerm(
                t.rational**exponent,
                t.base**exponent,
                tuple((u, v, e * exponent) for u, v, e in t.factorials),
            )
            for t in x
        ]

    def power(self, base: Explicit, u: int, v: int) -> Explicit:
        """base^(u·n + v)."""
        if not u:
            return self.raised(base, v)
        if not as_number(base):
            raise self.place.error("only a non-zero number can have the variable in its exponent")
        [step] = self.raised(base, u)
        return self.multiply([FactorialTerm(ONE, step.rational(0))], self.raised(base, v))

    def factorial(self, u: int, v: int) -> Explicit:
        """(u·n + v)!."""
        if u < 0 or (not u and v < 0):
            when = " once the index is large" if u else ""
            raise self.place.error(f"this needs the factorial of a negative number{when}")
        self._admit(Size(u, abs(v) * v.bit_length()))
        if u:
            return [FactorialTerm(ONE, factorials=((u, v, 1),))]
        return rational(RationalFunction(fmpz.fac_ui(fmpz(v))))

    def double_factorial(self, u: int, v: int) -> Explicit:
        """(2m)!! = 2^m·m! and (2m−1)!! = (2m)!/(2m)!!."""
        if u % 2:
            raise self.place.error(
                "this double factorial is not hypergeometric: its parity changes"
            )
        m = u // 2, (v + 1) // 2
        even = self.multiply(self.factorial(*m), self.power(rational(ONE * 2), *m))
        return self._divide(self.factorial(u, v + 1), even) if v % 2 else even

    def binomial(self, top: Explicit, u: int, v: int) -> Explicit:
        """C(top, u·n + v). With a fixed lower entry it is a polynomial in the upper one."""
        if not u and v < 0:
            return []
        if not u:
            return self._divide(self._progression(top, -1, v), self.factorial(0, v))
        a, b = self.line(top, "the upper entry of this binomial")
        # Pairs compare as the lines do at a large index.
        if u > 0 and (a, b) < (0, 0):
            raise self.place.error(
                "the upper entry becomes negative; write C(-m, k) as (-1)^k*C(m+k-1, k)"
            )
        if u < 0 or (a, b) < (u, v):
            raise self.place.error(
                "this binomial is zero from some index on, so it is not hypergeometric; "
                "state the recurrence from there without it, and give the earlier terms"
            )
        below = self.multiply(self.factorial(u, v), self.factorial(a - u, b - v))
        return self._divide(self.factorial(a, b), below)

    def rising(self, first: Explicit, u: int, v: int) -> Explicit:
        """first·(first + 1)·…, with u·n + v factors."""
        if not u and v >= 0:
            return self._progression(first, 1, v)
        a, b = self.line(first, "the first factor of this rising factorial")
        return self._divide(self.factorial(a + u, b + v - 1), self.factorial(a, b - 1))

    def shifted(self, x: Explicit, by: int) -> Explicit:
        for term in x if by else []:
            size = _size(term)
            growth = size.degree * by.bit_length() + abs(by) * (term.base.height_bits() - 1)
            self._admit(size + Size(0, growth))
        return [term.shifted(by) for term in x]

    def line(self, x: Explicit, what: str) -> tuple[int, int]:
        if (line := as_line(x)) is None:
            raise self.place.error(
                f"{what} must be an integer, or linear with integer coefficients"
            )
        return line

    def _progression(self, first: Explicit, step: int, count: int) -> Explicit:
        if (f := as_rational(first)) is None:
            raise self.place.error("the first argument must be a rational function")
        require(self.place, "degree", count, "the number of factors")
        self._admit((_size(FactorialTerm(f)) + Size(0, count.bit_length())) * count)
        top = prod(
            (f.numerator + step * j * f.denominator for j in range(count)), start=fmpz_poly(1)
        )
        return rational(RationalFunction(top, f.denominator**count))

    def _divide(self, x: Explicit, y: Explicit) -> Explicit:
        return self.multiply(x, self.raised(y, -1))

    def _admit(self, size: Size) -> None:
        size.require(self.place)


def _size(term: FactorialTerm) -> Size:
    """A factorial counts for the degree that it has in t(n+1)/t(n)."""
    parts = term.rational.numerator, term.rational.denominator
    norm = max(sum(map(abs, p.coeffs()), fmpz()) for p in parts)
    return Size(
        max(p.degree() for p in parts) + sum(u * abs(e) for u, _, e in term.factorials),
        (norm - 1).bit_length() + term.base.height_bits() - 1,
    )
