"""How much the terms that were not fitted say in favour of a relation.

A term carries no information if it is zero, or if the last few terms repeat an earlier pattern in
their values, differences or ratios. Thue–Morse and ⌊n√2⌋ obey false recurrences for hundreds of
such terms. So does 3ⁿ + ⌊n√2⌋, whose patterns show once its smooth part is taken away.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise

from flint import fmpz, fmpz_mat

from .fields import Term

_LEAST_BITS = 32
_PATTERN = 4
_DIFFERENCES = 3
# With more confirming terms than this, the smooth part is not looked for.
_AMPLE = 40
# The order of a recurrence for the smooth part, the terms that find it, and their most bits.
_SMOOTH_ORDER, _SMOOTH_TERMS, _SMOOTH_BITS = 4, 40, 2_000


@dataclass(frozen=True)
class Evidence:
    """`determined` terms fix the relation or precede it. Of the others, all of which obey it,
    `confirmed` carry information and `repeated` do not."""

    determined: int
    confirmed: int
    repeated: int


class Witnesses:
    """The terms and their residues modulo `prime`. They are fitted from the last if `backward`.

    Unless the terms were given as residues (`modular`), a small residue is a small term.
    """

    def __init__(
        self,
        terms: Sequence[Term],
        residues: list[int],
        prime: int,
        *,
        backward: bool = False,
        modular: bool = False,
    ) -> None:
        self._terms, self._prime, self._modular = terms, prime, modular
        self._step = -1 if backward else 1
        self._residues = residues[:: self._step]

    def all_informative(self, count: int) -> bool:
        return all(self._bits[:count])

    def evidence(self, fitted: int, skipped: int = 0) -> Evidence | None:
        """For a relation found from the first `fitted` terms, which fails on the last `skipped`.

        It takes a run that doubles the terms, or two informative terms too large to hit by luck.
        Any of the terms could have been fitted last, so the largest count.
        """
        rest = slice(fitted, len(self._residues) - skipped)
        bits = self._bits
        run, determined = len(bits[rest]), len(bits) - len(bits[rest])
        long = run >= max(determined, 4, _LEAST_BITS // 2 // (self._prime.bit_length() - 1))
        if not long and 2 <= sum(map(bool, bits[rest])) < _AMPLE:
            bits = self._rough_bits
        confirmed = sum(map(bool, bits[rest]))
        if long or (confirmed >= 2 and sum(sorted(bits)[-confirmed:]) >= _LEAST_BITS):
            return Evidence(determined, confirmed, run - confirmed)
        return None

    @cached_property
    def _bits(self) -> list[int]:
        """The information in each term."""
        prime, values = self._prime, self._residues
        bits = self._capped([(prime.bit_length() - 1) * bool(x) for x in values], values)
        _forget_repeats(bits, [a and b * pow(a, -1, prime) % prime for a, b in pairwise(values)])
        return bits

    @cached_property
    def _rough_bits(self) -> list[int]:
        rough = [] if self._modular else _rough_part(self._terms)
        return self._capped(list(self._bits), [int(x % self._prime) for x in rough[:: self._step]])

    def _capped(self, bits: list[int], view: list[int]) -> list[int]:
        """No term says more than the value of the view, or of a difference, that ends with it."""
        prime = self._prime
        for _ in range(_DIFFERENCES + 1):
            _forget_repeats(bits, view)
            if not self._modular:
                for n, x in enumerate(view, len(bits) - len(view)):
                    bits[n] = min(bits[n], min(x, prime - x).bit_length() or 1)
            view = [(b - a) % prime for a, b in pairwise(view)]
        return bits


def _forget_repeats(bits: list[int], view: list[int]) -> None:
    seen: set[tuple[int, ...]] = set()
    patterns = zip(*(view[i:] for i in range(_PATTERN)), strict=False)
    for last, pattern in enumerate(patterns, len(bits) - len(view) + _PATTERN - 1):
        if pattern in seen:
            bits[last] = 0
        seen.add(pattern)


def _rough_part(terms: Sequence[Term]) -> list[fmpz]:
    """What is left by the small recurrence of degree 1 that comes nearest to the terms, as lattice
    reduction finds it. Nothing, if it soon holds exactly."""
    integers = [t for t in terms if isinstance(t, fmpz)]
    head, order = integers[:_SMOOTH_TERMS], min(_SMOOTH_ORDER, len(terms) // 5)
    if len(integers) < len(terms) or max(map(abs, head)).bit_length() > _SMOOTH_BITS:
        return []
    shapes = [(i, j) for i in range(order + 1) for j in range(2)]
    indices = range(2, len(head) - order)
    rows = [
        [int(s == (i, j)) for s in shapes] + [n**j * head[n + i] for n in indices]
        for i, j in shapes
    ]
    vector = fmpz_mat(rows).lll().tolist()[0]
    used = list(compress(zip(vector, shapes, strict=False), vector))
    rough = [
        sum((c * n**j * integers[n + i] for c, (i, j) in used), fmpz())
        for n in range(len(terms) - order)
    ]
    return rough if any(rough[len(rough) // 3 :]) else []


def latest_start(terms: int) -> int:
    """A relation that starts later may be that of one piece of the sequence, and not of the rest.

    n!·⌊log₂ n⌋ has a recurrence on the last half of its terms.
    """
    return max(terms // 4, min(10, terms // 3))
