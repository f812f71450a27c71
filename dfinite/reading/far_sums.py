"""A sum at a far index, from its proved recurrence instead of term by term."""

from collections.abc import Callable
from functools import cached_property

from flint import fmpq

from dfinite.errors import DFiniteError
from dfinite.holonomic.forms import Annihilator
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.values import NoValueError
from dfinite.rings.atoms import is_free
from dfinite.sums.definite import DefiniteSum

SignedSums = list[tuple[int, DefiniteSum]]


def annihilator_of_sums(parts: SignedSums) -> Annihilator:
    found = [part.annihilator for _, part in parts]
    if not all(found):
        raise NoValueError
    first, *others = filter(None, found)
    return sum(others, first)


class FarSum:
    """A shortcut for `Values`. It gives None where it has none."""

    # Up to here, the definitions cost less than the ratios of the terms do.
    NEAR = 40
    # Up to here, adding the terms costs less than finding a recurrence does.
    FAR = 100

    def __init__(self, parts: Callable[[], SignedSums]) -> None:
        try:
            self.parts = parts()
        except DFiniteError:
            self.parts = []
        # `Values` may write a constant such as Γ(1/2) in another way.
        terms = (term.rational for _, part in self.parts for term in part.terms)
        if not all(is_free(rational.top, rational.bottom) for rational in terms):
            self.parts = []

    def __call__(self, n: int) -> fmpq | None:
        if not self.parts:
            return None
        if n >= self.FAR and self._annihilator and n >= self._annihilator.start:
            return self._terms(n)
        return self._added(n)

    def _added(self, n: int) -> fmpq | None:
        total = fmpq()
        for sign, part in self.parts:
            if (value := part.value(n)) is None:
                return None
            total += sign * value
        return total

    @cached_property
    def _annihilator(self) -> Annihilator | None:
        try:
            return annihilator_of_sums(self.parts)
        except (NoValueError, DFiniteError):
            return None

    @cached_property
    def _terms(self) -> Callable[[int], fmpq]:
        assert self._annihilator
        operator, start = self._annihilator.operator, max(self._annihilator.start, self.FAR)
        initial = [self._added(start + i) for i in range(operator.order)]
        return Recurrence(operator, initial, offset=start).known_terms()
