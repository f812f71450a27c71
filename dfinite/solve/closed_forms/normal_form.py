"""From the ratio t(n+1)/t(n) to a formula for t, with factorials wherever they exist."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import gcd

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite.rings.number_fields.field_extensions import factor
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import NumberField
from dfinite.rings.polynomials import balanced_product
from dfinite.solve.closed_forms.explicit import Term
from dfinite.solve.hypergeometric.infinity import central_shift
from dfinite.solve.hypergeometric.solutions import HypergeometricTerm


def normal_form(solution: HypergeometricTerm, *, ending: bool = False) -> Term:
    """A term with this ratio. Terms with a rational quotient differ only in their rational part.

    Each factor of the ratio is moved to a fixed member g of its class of shifts, by
    Π_{k<n} g(k+j) = constant · g(n)···g(n+j-1) · Π_{k<n} g(k). So no product ever vanishes,
    unless `ending` is set: then the ratio's zeros at n ≥ 0 are kept, and the term ends there.
    """
    size = max(solution.numerator.degree(), solution.denominator.degree())
    budget.require("dense", size, "the degree of a polynomial to factor")
    classes: dict[FieldPolynomial, Counter[int]] = defaultdict(Counter)
    for polynomial, sign in ((solution.numerator, 1), (solution.denominator, -1)):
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
    return _with_factorials(Term(top, bottom, solution.numerator.leading_coefficient()), products)


def _offset(f: FieldPolynomial) -> fmpq | None:
    """c, if f is n + c with c rational."""
    return f[0].rational() if f.degree() == 1 else None


def _with_factorials(term: Term, products: dict[FieldPolynomial, int]) -> Term:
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


def tidied(term: Term) -> Term:
    """The same term in lowest terms, after its factorials have taken in what factors they can.

    So (3n)!/(n!³·(n+1)²·(n+2)) becomes (3n)!/(n!·(n+1)!·(n+2)!).
    """
    lowest = HypergeometricTerm.of(term.numerator, term.denominator)
    sides = {1: lowest.numerator, -1: lowest.denominator}

    def taken(member: Callable[[int], FieldPolynomial], side: int, *, keep_n: bool = False) -> int:
        """Divide a side by member(0), member(1), … for as long as they go into it.

        The count is found by doubling, as it may be in the thousands. `keep_n` stops at a factor n.
        """
        count, size = 0, 1
        while size:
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
            lowest = HypergeometricTerm.of(sides[1], sides[-1])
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


def _linear(field: NumberField, u: int, v: int, step: int, i: int) -> FieldPolynomial:
    return FieldPolynomial(field, [fmpz_poly([v + step * i, u])])


def _block(field: NumberField, u: int, i: int) -> FieldPolynomial:
    """The product of the u·(n+i) + c, for 0 < c < u prime to u."""
    return balanced_product([_linear(field, u, c, u, i) for c in range(1, u) if gcd(c, u) == 1])


def _below(g: FieldPolynomial, i: int) -> FieldPolynomial:
    return g.shifted(-1 - i)
