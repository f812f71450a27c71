"""A sum at a far index, from its proved recurrence instead of term by term."""

from collections.abc import Callable
from contextlib import suppress

from flint import fmpq

from dfinite.errors import DFiniteError
from dfinite.reading.sums import definite_sum
from dfinite.reading.values import Values
from dfinite.syntax import tree

# Up to here, adding the terms costs less than finding a recurrence does.
_NEAR = 100


class FarSums:
    """A shortcut for `Values`. It gives None where it has none."""

    def __init__(self) -> None:
        self._known: dict[tree.Sum, tuple[int, Callable[[int], fmpq]] | None] = {}

    def __call__(self, node: tree.Sum, values: Values) -> fmpq | None:
        (variable, n), *bound = values.point.items()
        if bound or n < _NEAR:
            return None
        if node not in self._known:
            self._known[node] = None
            with suppress(DFiniteError):
                a = definite_sum(node, variable).sequence(_NEAR)
                self._known[node] = a.offset, a.known_terms()
        known = self._known[node]
        return known[1](n) if known and n >= known[0] else None
