"""The terms of a multiple sum, and how their factorials and divisors go into binomials."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import combinations

from flint import fmpq

from dfinite import budget
from dfinite.rings.ratios import Ratio
from dfinite.sums.polyhedra import Affine, Horizon, Region

ZERO, UNIT = Affine(fmpq()), Affine(fmpq(1))
# CT[Π base^exponent], in variables of its own. Each base is a monomial times a power series with a
# constant term, so that the order of expansion makes no difference.
Extraction = tuple[tuple[Ratio, Affine], ...]
(X,) = Ratio.variables(1)


@dataclass(frozen=True)
class Binomial:
    """C(top, bottom) = CT[(1+x)^top/x^bottom], for any top and any integer bottom."""

    top: Affine
    bottom: Affine

    def extraction(self, multiplier: Ratio = X**0) -> Extraction:
        """With a further factor in x. If the top is a fraction, 1 + x becomes (1 + u)^q."""
        q = self.top.denominator
        x = (1 + X) ** q - 1
        weight = multiplier.at(0, x) * X * x.derivative(0) / x
        return (1 + X, self.top * q), (x, -self.bottom), (weight, UNIT)

    def quotients(self) -> Iterator[tuple[Affine, Affine, Ratio]]:
        """Triples (D, N, f), for which N/D times the binomial is its extraction with f."""
        a, b = self.top, self.bottom
        yield b + 1, a - b, 1 / X
        yield a - b + 1, b, X
        yield a, b, X / (1 + X)


@dataclass(frozen=True)
class BinomialTerm:
    """The sum of a product over the integer points of a region.

    The product is that of the `factors`, over that of the `divisors`; of each x!^sign in
    `factorials`, and each base^exponent in `powers`; and of the `binomials` and `extractions`.
    What is `outside` depends on m alone, and is not looked into.
    """

    region: Region = ()
    factors: tuple[Affine, ...] = ()
    divisors: tuple[Affine, ...] = ()
    factorials: tuple[tuple[Affine, int], ...] = ()
    powers: tuple[tuple[fmpq | Ratio, Affine], ...] = ()
    binomials: tuple[Binomial, ...] = ()
    extractions: tuple[Extraction, ...] = ()
    outside: tuple[Hashable, ...] = ()

    def __mul__(self, other: BinomialTerm) -> BinomialTerm:
        return BinomialTerm(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


def in_binomials(term: BinomialTerm, far: Horizon) -> BinomialTerm | None:
    """The same with no index in a factorial or a divisor, if a way is found.

    Above the line no factorial may have a negative argument, and below it no divisor may vanish.
    """
    above, below = ([x for x, e in term.factorials if x.indices and e == s] for s in (1, -1))
    rest = replace(term, factorials=tuple(f for f in term.factorials if not f[0].indices))
    ways = (y for x in _multinomials(above, below, far) for y in _absorbed(rest * x, far))
    return next(ways, None)


def _multinomials(
    above: Sequence[Affine], below: Sequence[Affine], far: Horizon
) -> Iterator[BinomialTerm]:
    """Each a! takes some 1/b! whose sum differs from a by a function of m. So does a new a(m)!."""
    if not above and not below:
        yield BinomialTerm()
    sizes = range(1, len(below) + 1)
    for chosen in (subset for size in sizes for subset in combinations(range(len(below)), size)):
        budget.require_time()
        total = sum(parts := [below[i] for i in chosen], ZERO)
        if (gap := above[0] - total if above else total).indices or not (above or 0 in chosen):
            continue
        if not above:
            if not far.implies((), total):
                continue
            first = _multinomial(total, parts[:-1]) * BinomialTerm(factorials=((total, -1),))
        elif gap.slope(0) > 0 or (not gap.slopes and gap.constant > 0):
            far.implies((), gap)
            first = _multinomial(above[0], parts) * BinomialTerm(factorials=((gap, 1),))
        elif not gap.slopes:
            divisors = tuple(total - j for j in range(-int(gap.constant)))
            first = _multinomial(total, parts[:-1]) * BinomialTerm(divisors=divisors)
        else:
            continue
        others = [x for i, x in enumerate(below) if i not in chosen]
        yield from (first * rest for rest in _multinomials(above[1:], others, far))


def _multinomial(total: Affine, parts: Sequence[Affine]) -> BinomialTerm:
    """total!/(Π part!·(total - Σ part)!), for a total that is not negative."""
    tops = (total - sum(parts[:i], ZERO) for i in range(len(parts)))
    return BinomialTerm(binomials=tuple(map(Binomial, tops, parts)))


def _absorbed(term: BinomialTerm, far: Horizon) -> Iterator[BinomialTerm]:
    """If N·C/D is an extraction, so is (N - μ·D)·C/D, and thus D gives way to the divisor N - μ·D.

    That of C(2k,k)/(k+1) is a constant, for μ = 1. Any other goes on to the next binomial.
    """
    if (divisor := next((x for x in term.divisors if x.indices), None)) is None:
        yield term
        return
    i, divisors = divisor.indices[0], [*term.divisors]
    divisors.remove(divisor)
    for j, binomial in enumerate(term.binomials):
        for d, n, f in binomial.quotients():
            if divisor * (scale := d.slope(i) / divisor.slope(i)) != d or not scale:
                continue
            for mu in dict.fromkeys([n.slope(i) / d.slope(i), fmpq(-1), fmpq()]):
                if far.never_zero(term.region, left := n - d * mu):
                    others = term.binomials[:j] + term.binomials[j + 1 :]
                    rest = replace(term, divisors=(*divisors, left), binomials=others)
                    extraction = binomial.extraction((f - mu) * scale)
                    yield from _absorbed(rest * BinomialTerm(extractions=(extraction,)), far)
