"""How much the terms that were not fitted say in favour of a relation.

A term carries no information if it is zero, or if the last few terms repeat an earlier pattern in
their values, differences or ratios. Thue–Morse and ⌊n√2⌋ obey false recurrences for hundreds of
such terms. So do 2ⁿ·n!·⌊n√2⌋ and 3ⁿ + ⌊n√2⌋, whose patterns show once the factor or the smooth
part is taken away. A term counts for the least that it says in any of these views.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate, pairwise
from operator import mul

from flint import fmpq, fmpz_mat

from .factors import divided, factorial_ratios, hypergeometric_ratios
from .fields import Polynomial, Term, polynomials, residues

_LEAST_BITS = 32
_PATTERN = 4
_DIFFERENCES = 3
# With more confirming terms than this, a smooth part can make a guess weak but cannot refuse it.
_AMPLE = 40
# How many terms, of how many bits at most, are searched for a smooth part.
_HEAD, _HEAD_BITS = 40, 2_000
_SMOOTH_ORDER = 4


# A sequence: its first terms exactly, and all of them as residues.
View = tuple[Sequence[Term], list[int]]


@dataclass(frozen=True)
class Tally:
    """`determined` terms fix a relation or precede it. Of the others, all of which obey it,
    `confirmed` carry information and `repeated` do not.

    It is `weak` unless the information is too much to be luck. Then only the length of the run
    speaks for the relation, and that is short by `missing` terms.
    """

    determined: int
    confirmed: int
    repeated: int
    weak: bool
    missing: int = 0


class Information:
    """The bits in each term, for relations modulo `prime` that are fitted from the last term if
    `backward`. The terms have these `indices`, which are None if they were given as residues."""

    def __init__(
        self, terms: Sequence[Term], prime: int, indices: range | None, *, backward: bool = False
    ) -> None:
        self._terms, self.prime, self._indices = terms, prime, indices
        self._residues, self._step = residues(terms, prime) or [], -1 if backward else 1

    def fills(self, count: int) -> bool:
        """Whether each of the terms that are fitted first says something."""
        return all(self._bits[:count])

    def tally(self, fitted: int, skipped: int = 0, least: int = 0) -> Tally:
        """For a relation found from the first `fitted` terms, which fails on the last `skipped`.

        Strong evidence is two informative terms, too large to hit by luck. Any of the terms could
        have been fitted last, so the largest count. Weak evidence is a run that doubles the terms
        which determine the relation. Repeated equations determine nothing, so those are taken to
        be at `least` as many as its unknowns need.
        """
        total, bits = len(self._terms), self._bits
        rest = slice(fitted, total - skipped)
        determined = min(total, max(fitted, least) + skipped)
        needed = max(determined, 4, _LEAST_BITS // 2 // (self.prime.bit_length() - 1))
        missing = max(0, determined + needed - total)
        if missing and sum(map(bool, bits[rest])) < _AMPLE and _beyond_luck(bits, rest):
            bits = self._least_bits
        if not (weak := not _beyond_luck(bits, rest)):
            determined, missing = fitted + skipped, 0
        confirmed = sum(map(bool, bits[determined - skipped : total - skipped]))
        return Tally(determined, confirmed, total - determined - confirmed, weak, missing)

    def hides_a_pattern(self, fitted: int, skipped: int) -> bool:
        """Whether the evidence is weak once a smooth part is taken from the terms."""
        return not _beyond_luck(self._rough_bits, slice(fitted, len(self._terms) - skipped))

    @cached_property
    def _bits(self) -> list[int]:
        prime, values = self.prime, self._residues[:: self._step]
        bits = [(prime.bit_length() - 1) * bool(x) for x in values]
        _forget_repeats(bits, _ratios(values, prime))
        for _, view in self._views:
            self._cap(bits, view[:: self._step])
        return bits

    @cached_property
    def _least_bits(self) -> list[int]:
        """Those that are left without a smooth part, and without any factor that can be found."""
        bits = list(self._rough_bits)
        ratios = hypergeometric_ratios(self._terms, self._indices) if self._indices else []
        for _, view in self._without(ratios):
            # Hypergeometric terms, such as the Catalan numbers, are not their own factor.
            if _ends_as_polynomial(view, self.prime):
                break
            self._cap(bits, view[:: self._step])
        return bits

    @cached_property
    def _rough_bits(self) -> list[int]:
        bits = list(self._bits)
        for head, view in self._views if self._indices else ():
            if rough := _rough_part(head, view, self.prime)[:: self._step]:
                self._cap(bits, rough)
                # The terms before the first value of the view are no better than the others.
                uncovered = len(bits) - len(rough) + _DIFFERENCES
                bits[:uncovered] = (
                    min(b, max(bits[uncovered:], default=0)) for b in bits[:uncovered]
                )
        return bits

    @cached_property
    def _views(self) -> list[View]:
        """The terms as they are, and without their factor C·cⁿ·n!ᵏ."""
        views = [(self._terms[:_HEAD], self._residues)]
        if not self._indices:
            return views
        quotient = self._without(factorial_ratios(self._terms, self._indices))
        return views + (quotient or _with_signs(views[0], self.prime)[1:])

    def _without(self, ratios: list[fmpq]) -> list[View]:
        prime = self.prime
        if not (inverses := residues((1 / r for r in ratios), prime)):
            return []
        factors = accumulate(inverses, lambda x, y: x * y % prime)
        values = [x % prime for x in map(mul, self._residues, factors)]
        return _with_signs((divided(self._terms[:_HEAD], ratios), values), prime)

    def _cap(self, bits: list[int], view: list[int]) -> None:
        """No term says more than the value of the view, or of a difference, that ends with it."""
        prime, half = self.prime, self.prime // 2
        for _ in range(_DIFFERENCES + 1):
            _forget_repeats(bits, view)
            if self._indices:
                sizes = [(x if x < half else prime - x).bit_length() or 1 for x in view]
                start = len(bits) - len(view)
                bits[start:] = [
                    b if b < size else size for b, size in zip(bits[start:], sizes, strict=True)
                ]
            view = [(b - a) % prime for a, b in pairwise(view)]


class Panel:
    """The information in terms with parameters, from their values at an odd number of points.

    The middle opinion counts. A pattern in the terms shows at all points, whereas one point may be
    special, or hide the pattern by chance.
    """

    def __init__(self, views: Sequence[Information]) -> None:
        self._views = views

    def fills(self, count: int) -> bool:
        return 2 * sum(view.fills(count) for view in self._views) > len(self._views)

    def tally(self, fitted: int, skipped: int = 0, least: int = 0) -> Tally:
        tallies = [view.tally(fitted, skipped, least) for view in self._views]
        return sorted(tallies, key=lambda t: (t.missing, t.weak, -t.confirmed))[len(tallies) // 2]

    def hides_a_pattern(self, fitted: int, skipped: int) -> bool:
        return 2 * sum(v.hides_a_pattern(fitted, skipped) for v in self._views) > len(self._views)


def _beyond_luck(bits: list[int], rest: slice) -> bool:
    confirmed = sum(map(bool, bits[rest]))
    return confirmed >= 2 and sum(sorted(bits)[-confirmed:]) >= _LEAST_BITS


def repeats_a_period(recurrence: Sequence[Polynomial], prime: int) -> bool:
    """Whether a recurrence modulo a prime looks like one for terms with a part h(n)·b(n), where b
    is a quasi-polynomial of period q ≥ 3. They are as easily imitated as b, whatever h is.

    If h grows like n!ˢ·λⁿ, then λ·ζ is a root of the characteristic polynomial χ of the slope s,
    for the q-th roots of unity ζ that occur in b. If all do, some polynomial in x^q divides χ.
    If only some do, it shows when there is no other part: x^q is then constant modulo χ.
    """
    if (order := len(recurrence) - 1) < 3 or prime < order**4:
        return False
    ring = polynomials(prime)
    for edge in _edges(recurrence):
        for period in range(3, len(edge)):
            sections = (ring(edge[r::period]) for r in range(period))
            if reduce(lambda p, q: p.gcd(q), sections).degree():
                return True
        if len(edge) > order:
            characteristic, power = ring(edge), ring([1])
            characteristic //= characteristic.gcd(characteristic.derivative())
            for period in range(1, 3 * order):
                if (power := power.left_shift(1) % characteristic).degree() < 1:
                    return period >= 3 and order <= period + 1
    return False


def _edges(recurrence: Sequence[Polynomial]) -> Iterator[list[int]]:
    """The coefficients along each edge of the Newton polygon whose slope is an integer."""
    degrees = {i: p.degree() for i, p in enumerate(recurrence) if p}
    i = min(degrees)
    while later := [(fmpq(d - degrees[i], j - i), j) for j, d in degrees.items() if j > i]:
        slope, j = max(later)
        if slope.q == 1:
            yield [int(recurrence[i + k][degrees[i] + int(slope.p) * k]) for k in range(j - i + 1)]
        i = j


def _with_signs(view: View, prime: int) -> list[View]:
    """The view, and if it has negative terms also that times (-1)ⁿ, which no gcd shows."""
    head, values = view
    if min(head) >= 0:
        return [view]
    alternated = [-x % prime if n % 2 else x for n, x in enumerate(values)]
    return [view, ([-t if n % 2 else t for n, t in enumerate(head)], alternated)]


def _ratios(values: list[int], prime: int) -> list[int]:
    """Of each value to the one before, or 0 after a zero. One inversion serves them all."""
    products = [*accumulate(values[:-1], lambda total, x: total * (x or 1) % prime, initial=1)]
    inverse, ratios = pow(products[-1], -1, prime), [0] * (len(values) - 1)
    for n in reversed(range(len(ratios))):
        if values[n]:
            ratios[n] = values[n + 1] * products[n] * inverse % prime
            inverse = inverse * values[n] % prime
    return ratios


def _forget_repeats(bits: list[int], view: list[int]) -> None:
    if len(view) - len(set(view)) < _PATTERN:
        return
    seen: set[tuple[int, ...]] = set()
    patterns = zip(*(view[i:] for i in range(_PATTERN)), strict=False)
    for last, pattern in enumerate(patterns, len(bits) - len(view) + _PATTERN - 1):
        if pattern in seen:
            bits[last] = 0
        seen.add(pattern)


def _rough_part(head: Sequence[Term], values: list[int], prime: int) -> list[int]:
    """What is left of the values by the small recurrence of degree 1 that comes nearest to their
    head, as lattice reduction finds it. Nothing, if that is large or soon a polynomial."""
    if any(t.denominator != 1 or t.numerator.bit_length() > _HEAD_BITS for t in head):
        return []
    order, integers = min(_SMOOTH_ORDER, len(head) // 5), [t.numerator for t in head]
    shapes = [(i, j) for i in range(order + 1) for j in range(2)]
    rows = [
        [int(s == (i, j)) for s in shapes]
        + [n**j * integers[n + i] for n in range(2, len(head) - order)]
        for i, j in shapes
    ]
    vector = fmpz_mat(rows).lll().tolist()[0]
    if max(map(abs, vector[len(shapes) :]), default=0).bit_length() > _LEAST_BITS // 2:
        return []
    used = [(int(c), i, j) for c, (i, j) in zip(vector, shapes, strict=False) if c]
    rough = [
        sum([c * n**j * values[n + i] for c, i, j in used]) % prime
        for n in range(len(values) - order)
    ]
    return [] if _ends_as_polynomial(rough, prime) else rough


def _ends_as_polynomial(values: list[int], prime: int) -> bool:
    differences = values[len(values) // 3 :]
    for _ in range(min(_SMOOTH_ORDER + 1, len(differences) // 2)):
        differences = [(b - a) % prime for a, b in pairwise(differences)]
    return not any(differences)


def latest_start(terms: int) -> int:
    """A relation that starts later may be that of one piece of the sequence, and not of the rest.

    n!·⌊log₂ n⌋ has a recurrence on the last half of its terms.
    """
    return max(terms // 4, min(10, terms // 3))
