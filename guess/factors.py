"""A hypergeometric factor h(n) that the terms share, such as 2ⁿ·n! or C(2n,n).

It is given by its ratios h(0), h(1)/h(0), h(2)/h(1), …, or by none if it is 1. It only serves to
weigh evidence, so to miss one does not change an equation.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, count, islice, pairwise, product
from math import gcd, prod
from operator import mul

from flint import fmpq, fmpq_poly, fmpz

from .fields import Term

Linear = tuple[int, int]

# How many non-zero terms are looked at, and how many neighbours give a gcd.
_HEAD, _NEIGHBOURS = 40, 4
# The d·n + j of which the ratio of a hypergeometric factor may be made.
_LINEAR = [(d, j) for d in range(1, 5) for j in range(-d, 3 * d + 1) if gcd(d, j) == 1]
_SMALL_PRIMES = 30**24


def factorial_ratios(terms: Sequence[Term], indices: range) -> list[fmpq]:
    """The factor h = C·cⁿ·n!ᵏ.

    A few neighbouring terms have a gcd close to h. So the growth of that gcd, from the first terms
    to later ones, gives k at the primes that n! gains on the way, and then c at the others.
    """
    if len(places := _places(terms)) < 4:
        return []
    if (growth := _growth(terms, places)) == 1 and _content(terms[: places[-1] + 1]) == 1:
        return []
    first, last = _ends(places)
    power = _factorial_power(growth, indices[first[0]], indices[last[0]])

    def size(shift: int) -> int:
        ratios = _gamma_ratios({(1, shift): power}, indices[: places[-1] + 1])
        return sum(t.p.bit_length() + t.q.bit_length() for t in divided(terms, ratios))

    # The offset is often left out. The right one leaves the smallest terms.
    powers = {(1, min((1, 2, 3, 0), key=size)): power} if power else {}
    return _completed(terms, indices, powers)


def hypergeometric_ratios(terms: Sequence[Term], indices: range) -> list[fmpq]:
    """A factor whose ratio is a constant times powers of some d·n + j.

    They are chosen greedily, to make the ratios of the terms simpler. The primes 2, 3 and 5 are
    left out of that, since they divide much by chance.
    """
    pairs = [*pairwise(_places(terms)[: _HEAD // 2 + 4])]
    ratios = [fmpq(terms[n]) / terms[m] for m, n in pairs]
    sides = {1: [int(r.p) for r in ratios], -1: [int(r.q) for r in ratios]}
    values = {}
    for d, j in _LINEAR:
        products = (_product(d, j, indices[m], indices[n]) for m, n in pairs)
        values[d, j] = [x // gcd(x, _SMALL_PRIMES) for x in products]

    def gain(choice: tuple[Linear, int]) -> int:
        linear, sign = choice
        cancelled = prod(map(gcd, values[linear], sides[sign]))
        return 2 * cancelled.bit_length() - prod(values[linear]).bit_length()

    choices, powers = [*product(_LINEAR, sides)], Counter[Linear]()
    while choices := [choice for choice in choices if gain(choice) > 1]:
        linear, sign = max(choices, key=gain)
        powers[linear] += sign
        sides[sign] = [x // gcd(x, y) for x, y in zip(sides[sign], values[linear], strict=True)]
    return _completed(terms, indices, powers) if powers and len(pairs) >= 3 else []


def _completed(terms: Sequence[Term], indices: range, powers: dict[Linear, int]) -> list[fmpq]:
    """The ratios of the factor with these powers, and with the C·cⁿ that the terms then share."""
    places = _places(terms)
    (first, last), length = _ends(places), places[-1] + 1
    head = divided(terms, _gamma_ratios(powers, indices[:length])) if powers else terms[:length]
    base = _nearest_root(_growth(head, places), (sum(last) - sum(first)) / len(first))
    if not powers and base == 1 and _content(head) == 1:
        return []
    ratios = _gamma_ratios(powers, indices, base)
    ratios[0] *= _content(divided(terms[:length], ratios))
    return ratios


def _gamma_ratios(powers: dict[Linear, int], indices: range, base: fmpq | int = 1) -> list[fmpq]:
    """The base, and then that times Π (d·n + j)ᵏ over the n from each index up to the next."""
    ratios = [fmpq(base)] * len(indices)
    for (d, j), k in powers.items():
        for i, (m, n) in enumerate(pairwise(indices), 1):
            ratios[i] *= fmpq(_product(d, j, m, n)) ** k
    return ratios


def _product(d: int, j: int, start: int, stop: int) -> int:
    return abs(prod(range(d * start + j, d * stop + j, d))) or 1


def _places(terms: Sequence[Term]) -> list[int]:
    return [*islice((i for i, t in enumerate(terms) if t), _HEAD)]


def _ends(places: list[int]) -> tuple[list[int], list[int]]:
    width = min(_NEIGHBOURS, len(places) // 2)
    return places[:width], places[-width:]


def _growth(terms: Sequence[Term], places: list[int]) -> fmpq:
    first, last = (_content(terms[i] for i in end) for end in _ends(places))
    return last / first


def divided(terms: Sequence[Term], ratios: list[fmpq]) -> list[fmpq]:
    return [term / factor for term, factor in zip(terms, accumulate(ratios, mul), strict=False)]


def _content(values: Iterable[Term]) -> fmpq:
    polynomial = fmpq_poly(list(values))
    return fmpq(polynomial.numer().content(), polynomial.denom())


def _factorial_power(growth: fmpq, low: int, high: int) -> int:
    """The k for which a number is about (high!/low!)ᵏ, by a vote of the primes."""
    votes = []
    for p in islice((p for p in range(high, 4, -1) if fmpz(p).is_prime()), 9):
        if gained := sum(high // p**e - max(low, 0) // p**e for e in (1, 2, 3)):
            votes.append(round((_valuation(growth.p, p) - _valuation(growth.q, p)) / gained))
    return sorted(votes, key=abs)[(len(votes) - 1) // 2] if votes else 0


def _valuation(number: fmpz, prime: int) -> int:
    return next(v for v in count() if number % prime ** (v + 1))


def _nearest_root(number: fmpq, degree: float) -> fmpq:
    """Each prime has its exponent divided by the degree, and rounded."""
    top, bottom = (
        prod(p ** round(e / degree) for p, e in part.factor_smooth(12, 0))
        for part in (number.p, number.q)
    )
    return fmpq(top, bottom)
