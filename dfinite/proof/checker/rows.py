"""Combinations of the moments, with polynomials in an index and the parameters for coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_poly, nmod_poly

from dfinite.proof.checker.reading import Monomial

_PRIME = 2**61 - 1


class Row(NamedTuple):
    """factor·Σ entries[β]·m_β / denominator."""

    entries: dict[Monomial, fmpz_mpoly]
    denominator: fmpz_mpoly
    factor: fmpz_mpoly

    def at(self, n: fmpz_mpoly) -> Row:
        entries = {beta: at(p, n) for beta, p in self.entries.items()}
        return Row(entries, at(self.denominator, n), at(self.factor, n))

    def by_powers(self) -> list[Row]:
        """The coefficient of each power of the first variable, which only the entries have."""
        u, rows, entries = self.factor.context().gen(0), [], self.entries
        while entries:
            rows.append(self._replace(entries={b: c for b, p in entries.items() if (c := p % u)}))
            entries = {b: q for b, p in entries.items() if (q := p // u)}
        return rows

    def after(self, steps: Mapping[Monomial, Row], n: fmpz_mpoly, *more: Row) -> Row:
        """This row of the moments at n+1 in those at n, plus `more`."""
        parts = [(_times(u, self.factor), steps[beta].at(n)) for beta, u in self.entries.items()]
        total = _combination([*parts, *((self.denominator, row) for row in more)], n**0)
        return total._replace(denominator=total.denominator * self.denominator)


def _combination(parts: Iterable[tuple[fmpz_mpoly, Row]], one: fmpz_mpoly) -> Row:
    """Σ u·row. The u are long, so they are only divided by the factors of the denominators."""
    reduced = []
    for u, row in parts:
        u, denominator = _times(u, row.factor), row.denominator
        for f, multiplicity in denominator.factor()[1]:
            for _ in range(multiplicity):
                quotient, remainder = divmod(u, f)
                if not remainder:
                    u, denominator = quotient, denominator / f
        reduced.append((u, row.entries, denominator))
    common = reduce(lambda f, g: f * (g / f.gcd(g)), (d for _, _, d in reduced), one)
    total: dict[Monomial, fmpz_mpoly] = {}
    for u, entries, denominator in reduced:
        u = _times(u, common / denominator)
        for beta, p in entries.items():
            total.setdefault(beta, 0 * one).iadd(u * p)
    return Row({beta: u for beta, u in total.items() if u}, common, one)


def _times(u: fmpz_mpoly, factor: fmpz_mpoly) -> fmpz_mpoly:
    """Most factors are 1, and a copy of u takes as long as a product."""
    return u if factor.is_one() else u * factor


def at(p: fmpz_mpoly, n: fmpz_mpoly) -> fmpz_mpoly:
    return (
        p.compose(n, *n.context().gens()[1:])
        if p.degrees()[0] > 0 and n != n.context().gen(0)
        else p
    )


def roots(p: fmpz_mpoly) -> list[int]:
    """The indices n ≥ 0 at which p vanishes whatever the parameters. It is not zero itself."""
    part = {int(m[0]): c for m, c in p.terms() if m[1:] == p.monomial(0)[1:]}
    f = fmpz_poly([part.get(j, 0) for j in range(max(part) + 1)])
    f //= f.content()
    # Fujiwara: every root is below 2·max |f_(d-j)/f_d|^(1/j). If that is small, residues find it.
    top, *others = (c.bit_length() for c in reversed(f.coeffs()))
    small = all(bits - top < 59 * j for j, bits in enumerate(others, 1))
    found = (nmod_poly(f, _PRIME) if small else f).roots()
    return [n for n in (int(root) for root, _ in found) if n >= 0 and not p.subs({0: n})]
