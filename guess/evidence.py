"""How much the terms that were not fitted say in favour of a relation.

A term carries no information if it is zero, or if the last few terms repeat an earlier pattern in
their values, differences or ratios. Thue–Morse and ⌊n√2⌋ obey false recurrences for hundreds of
such terms.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise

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
    """The terms modulo `prime`, in the order in which they are fitted.

    Unless the terms were given as residues (`modular`), a small residue is a small term.
    """

    def __init__(self, residues: list[int], prime: int, *, modular: bool) -> None:
        self._residues, self._prime, self._modular = residues, prime, modular

    @cached_property
    def _differences(self) -> list[list[int]]:
        views = [values := self._residues]
        for _ in range(_DIFFERENCES):
            views.append(values := [(b - a) % self._prime for a, b in pairwise(values)])
        return views

    @cached_property
    def _informative(self) -> list[bool]:
        prime = self._prime
        ratios = [a and b * pow(a, -1, prime) % prime for a, b in pairwise(self._residues)]
        flags = list(map(bool, self._residues))
        for view in [ratios, *self._differences]:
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
        rest = self._informative[fitted : len(self._residues) - skipped]
        return Evidence(len(self._residues) - len(rest), sum(rest), len(rest) - sum(rest))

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
        """The bits in each informative term, or in a difference that ends there if it has fewer.

        The largest come first, since any of the terms could have been fitted last.
        """
        prime, count = self._prime, len(self._residues)
        sizes = [prime.bit_length() - 1] * count
        if not self._modular:
            for view in self._differences:
                for n, x in enumerate(view, count - len(view)):
                    sizes[n] = min(sizes[n], min(x, prime - x).bit_length())
        return sorted(compress(sizes, self._informative), reverse=True)


def latest_start(terms: int) -> int:
    """A relation that starts later may be that of one piece of the sequence, and not of the rest.

    n!·⌊log₂ n⌋ has a recurrence on the last half of its terms.
    """
    return max(terms // 4, min(10, terms // 3))
