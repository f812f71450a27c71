"""Zeros that would only give empty equations: leading ones, periodic ones and a tail."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import gcd
from typing import TypeVar

from flint import fmpz, fmpz_mpoly, fmpz_poly

from .evidence import Tally, latest_start
from .fields import Polynomial, Term
from .questions import Fit, NoFit, Question

_LEAST_TAIL = 8
_Item = TypeVar("_Item")


def zero_tail(terms: Sequence[Term]) -> Fit | None:
    """a(n) = 0, if three quarters of the terms say so."""
    start = next((n + 1 for n in reversed(range(len(terms))) if terms[n]), 0)
    if len(terms) - start < max(3 * start, _LEAST_TAIL):
        return None
    return Fit([fmpz_poly([1])], start, Tally(start, 0, len(terms) - start, weak=True))


@dataclass(frozen=True)
class Support:
    """From the index `first` on, only a(first + stride·k) can be non-zero."""

    first: int
    stride: int
    terms: int

    @staticmethod
    def of(terms: Sequence[Term], modulus: int | None) -> "Support":
        places = [n for n, term in enumerate(terms) if term]
        if not places:
            return Support(0, 1, len(terms))
        late = places[len(places) // 4 :]
        stride = gcd(*(n - late[0] for n in late))
        if stride > 1 and not (modulus and stride % modulus == 0):
            strays = [i for i, n in enumerate(places) if (n - late[0]) % stride]
            first = places[strays[-1] + 1 if strays else 0]
            if first - places[0] <= latest_start(len(terms) - places[0]):
                return Support(first, stride, len(terms))
        return Support(places[0], 1, len(terms))

    def compressed(self, terms: Sequence[_Item]) -> list[_Item]:
        return list(terms[self.first :: self.stride])

    def spread(self, terms: Sequence[Term], compressed: Iterable[Term]) -> Iterator[Term]:
        """The whole sequence, from its first terms and the compressed one."""
        yield from terms[: self.first]
        for term in compressed:
            yield from [term] + [fmpz()] * (self.stride - 1)

    def restated(self, question: Question) -> Question:
        """The question about the compressed sequence."""
        order = question.max_order
        return replace(
            question,
            exponential=False,
            max_order=order and order // self.stride,
            offset=question.offset + question.stride * self.first,
            stride=question.stride * self.stride,
        )

    def expanded(self, found: Fit | NoFit, modulus: int | None) -> Fit | NoFit:
        """What is known of b(k) = a(first + stride·k), said of a(n).

        The shifts of each class modulo the stride annihilate a(n) by themselves. So the least order
        of a(n) is the stride times that of b(k).
        """
        if isinstance(found, Fit):
            return self._relation(found, modulus)
        stride, partial = self.stride, found.partial
        return replace(
            found,
            excluded=tuple((stride * r + stride - 1, d) for r, d in found.excluded),
            partial=partial and (stride * partial[0], self.first + stride * partial[1]),
            candidate=found.candidate and self._relation(found.candidate, modulus),
        )

    def _relation(self, found: Fit, modulus: int | None) -> Fit:
        stride = self.stride
        coefficients = [found.coefficients[0] * 0] * (stride * found.order + 1)
        for i, p in enumerate(found.coefficients):
            p = self._in_n(p, found.degree)
            coefficients[stride * i] = (
                fmpz_poly([c % modulus for c in p.coeffs()]) if modulus else p
            )
        return Fit(coefficients, self.first + stride * found.start, self.counted(found.tally))

    def _in_n(self, p: Polynomial, degree: int) -> Polynomial:
        """stride^degree·p((n - first)/stride)."""
        if isinstance(p, fmpz_mpoly):
            *parameters, n = p.context().gens()
            terms = {m: c * self.stride ** (degree - m[-1]) for m, c in p.terms()}
            return p.context().from_dict(terms).compose(*parameters, n - self.first)
        scaled = fmpz_poly([c * self.stride ** (degree - j) for j, c in enumerate(p.coeffs())])
        return scaled(fmpz_poly([-self.first, 1]))

    def counted(self, tally: Tally) -> Tally:
        """The zeros that were left out carry no information."""
        repeated = self.terms - tally.determined - tally.confirmed
        # The list may end in some of the zeros that come before its next term.
        waited = (self.terms - 1 - self.first) % self.stride
        return replace(
            tally, repeated=repeated, missing=max(0, self.stride * tally.missing - waited)
        )
