"""The least recurrence with constant coefficients of a sequence, which reaches any index."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mat, fmpz_mod_poly_ctx

from dfinite.errors import LimitError
from dfinite.rings.numbers import plain

if TYPE_CHECKING:
    from dfinite.holonomic.recurrence import Recurrence

# A nearer term costs less than the search does.
_FAR = 200_000
_MOST_TERMS = 400
_SPARE = 16
_PRIME = 2**61 - 1


def quickest_for(a: Recurrence, index: int) -> Recurrence:
    """The far terms of `a` by constant coefficients, as for 2ⁿ + n², if those can be guessed and
    then proved. Otherwise `a` itself."""
    if index - a.valid_from < _FAR or not a.order:
        return a
    if (start := a.regular_from) - a.offset > _MOST_TERMS:
        return a
    count = min(2 * (a.order + 1) * (a.degree + 2) + 2 * _SPARE, _MOST_TERMS)
    terms = [*islice(a.exact_terms(), start - a.offset, start - a.offset + count)]
    order = _order_modulo_a_prime(terms)
    if not order or 2 * order + _SPARE > count:
        return a
    hankel = fmpq_mat([terms[i : i + order] for i in range(order)])
    if not hankel.det():
        return a
    weights = hankel.solve(fmpq_mat(order, 1, terms[order : 2 * order])).entries()
    simple = type(a)([*(plain(-w) for w in weights), 1], terms[:order], offset=start)
    with suppress(LimitError):
        if simple.compare(a).equal:
            return simple
    return a


def _order_modulo_a_prime(terms: list[fmpq]) -> int | None:
    """The least order of constant coefficients that fit the terms (Berlekamp and Massey)."""
    if any(term.q % _PRIME == 0 for term in terms):
        return None
    residues = [term.p * pow(int(term.q % _PRIME), -1, _PRIME) % _PRIME for term in terms]
    return fmpz_mod_poly_ctx(_PRIME).minpoly(residues).degree()
