"""Explicit formulas as values, and the formula of a term from its ratio t(n+1)/t(n)."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from math import gcd, prod
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

from dfinite import budget
from dfinite.rings.number_fields import Algebraic, FieldPolynomial, NumberField, factor
from dfinite.rings.products import balanced_product
from dfinite.solve.hypergeometric.infinity import central_shift
from dfinite.solve.polynomial import Ratio


@dataclass(frozen=True)
class HypergeometricTerm:
    """numerator(n)/denominator(n) · baseⁿ · Π (u·n+v)!^e · Π (f(0)···f(n-1))^e · sum(n).

    There is one triple (u, v, e) for each factorial and one pair (f, e) for each product, where f
    is monic. In a formula, a term stands for its sum over all the roots θ of its field.
    """

    numerator: FieldPolynomial
    denominator: FieldPolynomial
    base: Algebraic
    factorials: tuple[tuple[int, int, int], ...] = ()
    products: tuple[tuple[FieldPolynomial, int], ...] = ()
    sum: PartialSum | None = None

    @property
    def field(self) -> NumberField:
        return self.base.field

    @cached_property
    def _products(self) -> list[Algebraic]:
        return [self.field(1)]

    def __call__(self, n: int) -> Algebraic | None:
        """The value at n, or None. One over the factorial of a negative integer is 0."""
        negative = [e for u, v, e in self.factorials if u * n + v < 0]
        total = self.sum(n) if self.sum else 1
        if any(e > 0 for e in negative) or total is None or not self.denominator(n):
            return None
        powers = (fmpq(fmpz.fac_ui(fmpz(u * n + v))) ** e for u, v, e in self.factorials)
        value = self.numerator(n) / self.denominator(n) * self.base**n * total
        value *= 0 if negative else prod(powers, start=fmpq(1))
        if not self.products:
            return value
        while (k := len(self._products) - 1) < n:
            budget.report("multiplying out a product", k, n)
            step = (f(k) ** e for f, e in self.products)
            self._products.append(prod(step, start=self._products[k]))
        return value * self._products[n] if n >= 0 else None

    def traces(self, n: int) -> list[fmpq]:
        """The trace of each θ^j·t(n). These span what the conjugates of t do, and are rational."""
        value = self(n)
        assert value is not None, "the index is past every pole"
        return [(value * self.field.generator**j).trace() for j in range(self.field.degree)]

    def kernel(self) -> Ratio:
        """The ratio of the power, the factorials and the products, without the other factors."""
        factors = [
            (_linear(self.field, u, v, 1, j + 1), e)
            for u, v, e in self.factorials
            for j in range(u)
        ]
        one = self.numerator**0
        top, bottom = (
            prod((f ** abs(e) for f, e in (*factors, *self.products) if e * sign > 0), start=one)
            for sign in (1, -1)
        )
        return Ratio.of(top * self.base, bottom)


@dataclass(frozen=True)
class PartialSum:
    """Σ_{k=lower..n} of some terms in k, for n ≥ lower - 1. They all have values there.

    In a `tied` sum the terms are taken at the root θ of the term in front, and not at all roots.
    """

    terms: tuple[HypergeometricTerm, ...]
    lower: int
    tied: bool = False

    @cached_property
    def _sums(self) -> list[Any]:
        return [fmpq()]

    def __call__(self, n: int) -> Algebraic | fmpq | None:
        while (k := self.lower + len(self._sums) - 1) <= n:
            values: list[Any] = [t(k) for t in self.terms] if self.tied else [total(self.terms, k)]
            budget.report("adding up a sum", k - self.lower, n - self.lower)
            self._sums.append(sum(values, self._sums[-1]))
        return self._sums[n - self.lower + 1] if n >= self.lower - 1 else None


def total(terms: Iterable[HypergeometricTerm], n: int) -> fmpq | None:
    """The sum of the terms and their conjugates at n, if each has a value there."""
    result = fmpq()
    for term in terms:
        if (value := term(n)) is None:
            return None
        result += value.trace()
    return result


def defined_total(terms: Iterable[HypergeometricTerm], n: int) -> fmpq:
    value = total(terms, n)
    assert value is not None, "the index is past every pole"
    return value


@dataclass(frozen=True)
class ClosedForm:
    """a(period·m + j) is the total of `parts[j]` at m, for period·m + j ≥ valid_from.

    With period 1 there may also be a power of the double factorial n!! in front.
    """

    parts: tuple[tuple[HypergeometricTerm, ...], ...]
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


def normal_form(solution: Ratio, *, ending: bool = False) -> HypergeometricTerm:
    """A term with this ratio. Terms with a rational quotient differ only in their rational part.

    Each factor of the ratio is moved to a fixed member g of its class of shifts, by
    Π_{k<n} g(k+j) = constant · g(n)···g(n+j-1) · Π_{k<n} g(k). So no product ever vanishes,
    unless `ending` is set: then the ratio's zeros at n ≥ 0 are kept, and the term ends there.
    """
    above, below = solution.numerator, solution.denominator
    # A polynomial factor C(n) of t shows as C(n+1)/C(n). A gcd finds it, where factoring is slow.
    cofactor = above**0 if ending else above.shifted(-1).gcd(below)
    above, below = above // cofactor.shifted(1), below // cofactor
    size = max(above.degree(), below.degree())
    budget.require("dense", size, "the degree of a polynomial to factor")
    classes: dict[FieldPolynomial, Counter[int]] = defaultdict(Counter)
    for polynomial, sign in ((above, 1), (below, -1)):
        for f, e in factor(polynomial):
            j = -central_shift(f) - 1
            offset = _offset(f)
            if ending and sign > 0 and offset is not None and offset.q == 1 and offset <= 0:
                j = 0
            classes[f.shifted(-j)][j] += sign * e
    runs = [
        (
            g,
            range(low, high),
            sum(e for j, e in shifts.items() if j > low) - (low < 0) * shifts.total(),
        )
        for g, shifts in classes.items()
        for low, high in pairwise(sorted({0, *shifts}))
    ]
    degree = sum(g.degree() * (run.stop - run.start) * abs(e) for g, run, e in runs)
    budget.require("degree", degree, "the degree of a rational factor of the closed form")
    one = FieldPolynomial.of(solution.field, [1])
    top, bottom = (
        balanced_product(
            [one, *(g.shifted(i) ** abs(e) for g, js, e in runs if e * sign > 0 for i in js)]
        )
        for sign in (1, -1)
    )
    products = {g: shifts.total() for g, shifts in classes.items()}
    rational = Ratio.of(top * cofactor, bottom)
    term = HypergeometricTerm(rational.numerator, rational.denominator, above.leading_coefficient())
    return _with_factorials(term, products)


def _offset(f: FieldPolynomial) -> fmpq | None:
    """c, if f is n + c with c in Q."""
    return c if f.degree() == 1 and isinstance(c := f[0].rational(), fmpq) else None


def _with_factorials(
    term: HypergeometricTerm, products: dict[FieldPolynomial, int]
) -> HypergeometricTerm:
    """Gauss's multiplication formula: (q·n)! = q^(q·n) · Π_{c=1..q} (c/q)_n."""
    rising = Counter({c: e for g, e in products.items() if (c := _offset(g)) is not None})
    others = [(g, e) for g, e in products.items() if _offset(g) is None]
    factorials, base, q = [], term.base, None
    while smaller := [int(c.q) for c in rising if c > 0 and (q is None or c.q < q)]:
        q = max(smaller)
        sign = 1 if rising[fmpq(1, q)] > 0 else -1
        if all(sign * rising[fmpq(c, q)] > 0 for c in range(1, q + 1) if gcd(c, q) == 1):
            e = sign * min(abs(rising[fmpq(c, q)]) for c in range(1, q + 1) if gcd(c, q) == 1)
            rising.subtract({fmpq(c, q): e for c in range(1, q + 1)})
            factorials.append((q, 0, e))
            base /= fmpq(q) ** (q * e)
    others += [(FieldPolynomial.of(term.field, [c, 1]), e) for c, e in rising.items()]
    kept = sorted(((g, e) for g, e in others if e), key=repr)
    return replace(term, base=base, factorials=tuple(factorials), products=tuple(kept))


def tidied(term: HypergeometricTerm) -> HypergeometricTerm:
    """The same term in lowest terms, after its factorials have taken in what factors they can.

    So (3n)!/(n!³·(n+1)²·(n+2)) becomes (3n)!/(n!·(n+1)!·(n+2)!).
    """
    lowest = Ratio.of(term.numerator, term.denominator)
    sides = {1: lowest.numerator, -1: lowest.denominator}

    def taken(member: Callable[[int], FieldPolynomial], side: int, *, keep_n: bool = False) -> int:
        """Divide a side by member(0), member(1), … for as long as they go into it.

        The count is found by doubling, as it may be in the thousands. `keep_n` stops at a factor n.
        """
        count, size = 0, 1
        while size:
            budget.report("collecting factorials", count)
            run = [member(i) for i in range(count, count + size)]
            quotient, remainder = divmod(sides[side], balanced_product(run))
            if remainder or (keep_n and not all(f(0) for f in run)):
                size //= 2
            else:
                sides[side], count, size = quotient, count + size, 2 * size
        return count

    factorials: Counter[tuple[int, int]] = Counter()
    for u, v, sign in [(u, v, e // abs(e)) for u, v, e in term.factorials for _ in range(abs(e))]:
        # (2n)!·(2n+1)(2n+3)(2n+5) is (2n+6)! over even factors, which n! may take in later.
        before = dict(sides)
        if u > 1 and not v and (blocks := taken(partial(_block, term.field, u), sign)) > 2:
            v = u * blocks
            others = [_linear(term.field, u, c, 0, 0) for c in range(1, v + 1) if gcd(c, u) > 1]
            sides[-sign] *= balanced_product(others)
            lowest = Ratio.of(sides[1], sides[-1])
            sides.update({1: lowest.numerator, -1: lowest.denominator})
        else:
            sides.update(before)
            v += taken(partial(_linear, term.field, u, v + 1, 1), sign)
            v -= taken(partial(_linear, term.field, u, v, -1), -sign)
        factorials[u, v] += sign
    products: Counter[FieldPolynomial] = Counter()
    for g, sign in [(g, e // abs(e)) for g, e in term.products for _ in range(abs(e))]:
        up = taken(g.shifted, sign, keep_n=True)
        down = taken(partial(_below, g.shifted(up)), -sign, keep_n=True)
        for i in range(min(up - down, 0), max(up - down, 0)):
            sides[1] *= g(i) ** (sign if up > down else -sign)
        products[g.shifted(up - down)] += sign
    return replace(
        term,
        numerator=sides[1],
        denominator=sides[-1],
        factorials=tuple((u, v, e) for (u, v), e in factorials.items() if e),
        products=tuple((g, e) for g, e in products.items() if e),
    )


def unscaled(term: HypergeometricTerm) -> HypergeometricTerm:
    """The multiple that has no constant in front, tidied."""
    term = tidied(term)
    top, bottom = (p.monic() for p in (term.numerator, term.denominator))
    top, bottom = (p * p.rational_factor().denom() for p in (top, bottom))
    return replace(term, numerator=top, denominator=bottom)


def _linear(field: NumberField, u: int, v: int, step: int, i: int) -> FieldPolynomial:
    return FieldPolynomial(field, [fmpz_poly([v + step * i, u])])


def _block(field: NumberField, u: int, i: int) -> FieldPolynomial:
    """The product of the u·(n+i) + c, for 0 < c < u prime to u."""
    return balanced_product([_linear(field, u, c, u, i) for c in range(1, u) if gcd(c, u) == 1])


def _below(g: FieldPolynomial, i: int) -> FieldPolynomial:
    return g.shifted(-1 - i)
