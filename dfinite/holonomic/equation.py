"""A linear recurrence equation as its author wrote it, before any initial values."""

from dataclasses import dataclass

from flint import fmpq

from dfinite.holonomic.factorial_term import FactorialTerm
from dfinite.ore.operators import ShiftOperator


@dataclass(frozen=True)
class Equation:
    """Σ_i c_i(n)·a(n+i) = Σ_j t_j(n), with c_0 ≠ 0 and no factor cancelled.

    The equation is re-indexed so that its lowest term is a(n). As written, that term was
    a(n + lowest_shift); `valid_from`, if the author gave one, is in the new index.
    `initial` holds the pairs (m, a(m)) that the author gave, by increasing m. Re-indexing changes
    the variable and not the sequence, so these are as written.
    """

    operator: ShiftOperator
    right_side: tuple[FactorialTerm, ...] = ()
    valid_from: int | None = None
    lowest_shift: int = 0
    name: str = "a"
    variable: str = "n"
    initial: tuple[tuple[int, fmpq], ...] = ()
