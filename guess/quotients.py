"""Terms that are rational functions of parameters: their values, and the exact test of a relation.

A coefficient of a relation is an `fmpz_mpoly` in the parameters and, last, the variable n or x.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from math import perm

from flint import (
    fmpq,
    fmpq_mpoly,
    fmpq_mpoly_ctx,
    fmpq_poly,
    fmpz,
    fmpz_mpoly,
    fmpz_poly,
    nmod_mpoly_ctx,
)

from .fields import Term
from .interpolation import Point
from .workers import Progress


@dataclass(frozen=True)
class Quotient:
    """A term. All numerators and denominators have one context, whose names are the parameters."""

    numerator: fmpz_mpoly
    denominator: fmpz_mpoly

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def at(self, point: Sequence[fmpq]) -> Term | None:
        """The value, or None at a pole."""
        if not (below := _value(self.denominator, point)):
            return None
        value = _value(self.numerator, point) / below
        return value.p if value.q == 1 else value


def _value(p: fmpz_mpoly, point: Sequence[fmpq]) -> fmpq:
    if all(x.q == 1 for x in point):
        return fmpq(p(*(x.p for x in point)))
    return fmpq_mpoly(p, fmpq_mpoly_ctx.from_context(p.context()))(*point)


def modular(terms: Sequence[Quotient], prime: int) -> Callable[[Point], list[int] | None]:
    """The function from a point to the terms there, modulo the prime. It is None at a pole."""
    context = nmod_mpoly_ctx.get(terms[0].numerator.context().names(), modulus=prime)
    pairs = [[context.from_dict(p.to_dict()) for p in (t.numerator, t.denominator)] for t in terms]

    def values(point: Point) -> list[int] | None:
        try:
            return [int(p(*point)) * pow(int(q(*point)), -1, prime) % prime for p, q in pairs]
        except ValueError:
            return None

    return values


def by_powers(p: fmpz_mpoly) -> list[fmpz_mpoly]:
    """The coefficients of 1, x, x², …, as polynomials in the parameters alone."""
    parts: list[dict[tuple[int, ...], fmpz]] = [{} for _ in range(p.degrees()[-1] + 1)]
    for (*monomial, j), c in p.terms():
        parts[j][tuple(monomial)] = c
    context = p.context().drop_gens([p.context().nvars() - 1])
    return [context.from_dict(part) for part in parts]


def operator_at(operator: list[fmpz_mpoly], point: Sequence[fmpq]) -> list[fmpz_poly]:
    rows = [fmpq_poly([_value(c, point) for c in by_powers(p)]) for p in operator]
    scale = reduce(fmpz.lcm, (row.denom() for row in rows))
    return [(row * scale).numer() for row in rows]


def holds(
    kind: str, operator: list[fmpz_mpoly], terms: Sequence[Quotient], start: int, progress: Progress
) -> bool:
    """Whether the terms obey the relation, from the index `start`, as rational functions."""
    rows = list(map(by_powers, operator))
    if kind == "algebraic":
        return _has_root(rows, terms, progress)
    equations = _shifted(rows, len(terms), start) if kind == "recurrence" else _derived(rows, terms)
    for done, equation in enumerate(equations):
        progress("terms checked", done, len(terms))
        scale = _denominator(terms[n] for n in equation)
        if sum(
            c * (scale / terms[n].denominator) * terms[n].numerator for n, c in equation.items()
        ):
            return False
    return True


_Rows = list[list[fmpz_mpoly]]
# The coefficient of each term a(n) in one equation.
_Equation = dict[int, fmpz_mpoly]


def _shifted(rows: _Rows, terms: int, start: int) -> Iterator[_Equation]:
    for n in range(start, terms - len(rows) + 1):
        yield {
            n + i: reduce(lambda total, c: total * n + c, reversed(row))
            for i, row in enumerate(rows)
            if row
        }


def _derived(rows: _Rows, terms: Sequence[Quotient]) -> Iterator[_Equation]:
    """x^j·D^i takes a(n)·xⁿ to n(n-1)…(n-i+1)·a(n)·x^(n-i+j)."""
    monomials = [(i, i - j, c) for i, row in enumerate(rows) for j, c in enumerate(row) if c]
    high = max(shift for _, shift, _ in monomials)
    for last in range(len(terms)):
        equation: _Equation = {}
        for i, shift, c in monomials:
            if (n := last - high + shift) >= 0:
                equation[n] = c * perm(n, i) + equation.get(n, 0)
        yield equation


def _has_root(rows: _Rows, terms: Sequence[Quotient], progress: Progress) -> bool:
    """By Hensel's lemma, as for numbers. With f = g/d, the equation is Σ p_i·d^(r-i)·g^i = 0."""
    d = _denominator(terms)
    g, zero = [t.numerator * (d / t.denominator) for t in terms], d * 0
    rows = [[c * d ** (len(rows) - 1 - i) for c in row] for i, row in enumerate(rows)]

    def substituted(equation: _Rows, precision: int) -> Iterator[fmpz_mpoly]:
        """One coefficient after another, each by Horner's rule."""
        stages: _Rows = [[] for _ in equation]
        for n in range(precision):
            progress("terms checked", n, precision)
            above: list[fmpz_mpoly] = []
            for row, stage in zip(equation[::-1], stages, strict=True):
                products = (c * g[n - k] for k, c in enumerate(above) if n - k < len(g))
                stage.append(sum(products, row[n] if n < len(row) else zero))
                above = stage
            yield above[-1]

    slope = [[c * i for c in row] for i, row in enumerate(rows)][1:]
    values = substituted(slope, len(g) // 2 + 1) if slope else ()
    valuation = next((v for v, c in enumerate(values) if c), None)
    return valuation is not None and not any(substituted(rows, len(g) + valuation))


def _denominator(terms: Iterable[Quotient]) -> fmpz_mpoly:
    return reduce(lambda p, q: p * (q / p.gcd(q)), (t.denominator for t in terms))
