"""Random access to the terms of a sequence, for the operations that need initial values."""

from collections.abc import Callable, Iterator

from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import LimitError

# A prime, so that periodic zeros do not hide the size of the terms.
_STRIDE = 251


class KnownTerms:
    """The terms of a stream that starts at `offset`, kept as they come; zero before the offset."""

    def __init__(self, stream: Iterator[fmpq], offset: int = 0) -> None:
        self._stream, self._offset = stream, offset
        self._terms: list[fmpq] = []

    def __call__(self, index: int) -> fmpq:
        position = index - self._offset
        require_reachable(position)
        while len(self._terms) <= position:
            self._terms.append(term := next(self._stream))
            report("terms", known := len(self._terms))
            if known % _STRIDE == 0:
                # Terms grow at least linearly in size, and are copied as they are used.
                megabytes = fmpq(term).height_bits() * position**2 // known >> 22
                budget.require("megabytes", megabytes, f"the memory in MB for {index} terms")
        return self._terms[position] if position >= 0 else fmpq()


def coefficients_of(truncation: Callable[[int], fmpq_poly]) -> Iterator[fmpq]:
    """All coefficients of the series that is truncation(N) modulo x^N."""
    known = 0
    while True:
        start = truncation(precision := 2 * known + 8)
        yield from (start[n] for n in range(known, precision))
        known = precision


def require_reachable(count: int) -> None:
    """Refuse an initial value that lies too far out, as one at a large singular index does."""
    if count > budget.limits().terms:
        raise LimitError(
            f"the result needs an initial value more than {budget.limits().terms} terms out"
        )
