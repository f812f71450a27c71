"""How much the terms that were not fitted say in favour of a relation.

A term carries no information if it is zero, or if the last few terms repeat an earlier pattern in
their values, differences or ratios. Thue–Morse and ⌊n√2⌋ obey false recurrences for hundreds of
such terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import fmpz

from guess.fields import Term

_PATTERN = 4
_DIFFERENCES = 3
LEAST_BITS = 32


@dataclass(frozen=True)
class Evidence:
    """`determined` terms fix the relation or precede it. Of the others, all of which obey it,
    `confirmed` carry information and `repeated` do not."""

    determined: int
    confirmed: int
    repeated: int


class Witnesses:
    """The terms in the order in which they are fitted, and their residues modulo `prime`."""

    def __init__(
        self, terms: Sequence[Term], residues: list[int], prime: int, *, modular: bool
    ) -> None:
        self._terms, self._residues, self._prime, self._modular = terms, residues, prime, modular

    @cached_property
    def _informative(self) -> list[bool]:
        prime, values = self._prime, self._residues
        views = [values, [a and b * pow(a, -1, prime) % prime for a, b in pairwise(values)]]
        for _ in range(_DIFFERENCES):
            views.append(values := [(b - a) % prime for a, b in pairwise(values)])
        flags = list(map(bool, self._residues))
        for view in views:
            seen: set[tuple[int, ...]] = set()
            patterns = zip(*(view[i:] for i in range(_PATTERN)), strict=False)
            for last, pattern in enumerate(patterns, len(flags) - len(view) + _PATTERN - 1):
                if pattern in seen:
                    flags[last] = False
                seen.add(pattern)
        return flags

    def all_informative(self, count: int) -> bool:
        return all(self._informative[:count])

    def evidence(self, fitted: int, skipped: int = 0) -> Evidence:
        """For a relation found from the first `fitted` terms, which fails on the last `skipped`."""
        rest = self._informative[fitted : len(self._terms) - skipped]
        return Evidence(len(self._terms) - len(rest), sum(rest), len(rest) - sum(rest))

    def convincing(self, evidence: Evidence) -> bool:
        """Two informative terms too large to hit by luck, or a run that doubles the terms."""
        if evidence.confirmed + evidence.repeated >= max(evidence.determined, self._least_run):
            return True
        return evidence.confirmed >= 2 and sum(self._sizes[: evidence.confirmed]) >= LEAST_BITS

    @property
    def _least_run(self) -> int:
        return max(4, LEAST_BITS // 2 // (self._prime.bit_length() - 1))

    @cached_property
    def _sizes(self) -> list[int]:
        """The bits in each informative term, largest first, since any could have come last."""
        terms = [t for t, flag in zip(self._terms, self._informative, strict=True) if flag]
        if self._modular:
            return [self._prime.bit_length() - 1] * len(terms)
        sizes = (t.bit_length() if isinstance(t, fmpz) else t.height_bits() for t in terms)
        return sorted(sizes, reverse=True)


def latest_start(terms: int) -> int:
    """A relation that starts later may be that of one piece of the sequence, and not of the rest.

    n!·⌊log₂ n⌋ has a recurrence on the last half of its terms.
    """
    return max(terms // 4, min(10, terms // 3))
