"""Equality as a decision. The difference obeys a common left multiple of the two operators, so
it is zero once it vanishes at every index that this multiple leaves open."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING, Any

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.holonomic import sequence_arithmetic, series_arithmetic
from dfinite.holonomic.conversions import coefficient_recurrence, free_indices
from dfinite.ore.operands import is_scaled, is_sympy
from dfinite.printable import GUESSED
from dfinite.rings.numbers import Number, decimal, plain
from dfinite.rings.polynomials import integer_roots

if TYPE_CHECKING:
    from dfinite.holonomic.recurrence import Recurrence
    from dfinite.holonomic.series import Series

# Most false identities fail early, which terms show at less cost than operators do.
_FIRST_LOOK = 32


@dataclass(frozen=True)
class Comparison:
    """Whether two sequences or series agree at every index from `start` on; true if they do.

    If not, `index` is the first at which they differ, and `left` and `right` are their terms there.
    With `guessed`, either answer is about a guess, and holds only if the guess does.
    """

    start: int
    guessed: bool
    index: int | None = None
    left: Number | None = None
    right: Number | None = None

    @property
    def equal(self) -> bool:
        return self.index is None

    @property
    def proved(self) -> bool:
        """Whether they are equal, with no guess on either side."""
        return self.equal and not self.guessed

    def __bool__(self) -> bool:
        return self.equal

    def __repr__(self) -> str:
        caveat = f" ({GUESSED})" if self.guessed else ""
        if self.left is None or self.right is None:
            return f"{'' if self.guessed else 'proved '}equal from index {self.start} on{caveat}"
        terms = " against ".join(
            str(t) if is_sympy(t) else decimal(t) for t in (self.left, self.right)
        )
        return f"first different at index {self.index}: {terms}{caveat}"


@budget.scoped
def compare_sequences(a: Recurrence, other: object, *, limits: Limits = IN_FORCE) -> Comparison:
    """Prove that two sequences agree wherever both are defined, or find where they first differ.

    If one operator right-divides the other, this costs one division and a few terms.
    """
    b = sequence_arithmetic.operand(a, other)

    def bound() -> int:
        low, high = sorted((a, b), key=lambda sequence: sequence.order)
        # cofactor·high kills both sequences wherever both are regular.
        cofactor = low.operator.annihilator_of(high.operator).polynomials()
        regular = [a.regular_from, b.regular_from, *(n + 1 for n in integer_roots(cofactor[-1]))]
        return max(regular) + len(cofactor) - 1 + high.order

    return _decide(a, b, bound)


@budget.scoped
def compare_series(f: Series, other: Any, *, limits: Limits = IN_FORCE) -> Comparison:
    """Prove that two series are equal, or find the first exponent at which they differ."""
    if is_scaled(other):
        converse: Comparison = other.compare(f)
        return replace(converse, left=converse.right, right=converse.left)
    g = series_arithmetic.operand(f, other)

    def bound() -> int:
        common = f.operator.lclm(g.operator).polynomials()
        return max(free_indices(coefficient_recurrence(common)), default=-1) + 1

    return _decide(f.recurrence, g.recurrence, bound)


def _decide(a: Recurrence, b: Recurrence, bound: Callable[[], int]) -> Comparison:
    """Compare the terms below bound(), which is asked for only if the first ones agree."""
    start, guessed = max(a.offset, b.offset), a.guessed or b.guessed
    budget.require("terms", start - min(a.offset, b.offset), "the gap between the first indices")
    streams = (islice(s.exact_terms(), start - s.offset, None) for s in (a, b))
    stop = None
    for n, (left, right) in enumerate(zip(*streams, strict=True), start):
        if left != right:
            return Comparison(start, guessed, n, plain(left), plain(right))
        if n == start + _FIRST_LOOK:
            stop = bound()
            budget.require("terms", stop - start, "the number of terms to compare")
        if stop is not None and n + 1 >= stop:
            break
        report("comparing terms", n - start, None if stop is None else stop - start)
    return Comparison(start, guessed)
