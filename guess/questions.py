"""What is asked of the guesser, and its two kinds of answer."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz_mpoly

from .evidence import Tally
from .fields import Polynomial, Term

# With no bounds given, "there is none" speaks of at least this order and degree.
DEFAULT_BOUND = 6


@dataclass(frozen=True)
class Question:
    """`kind` is "recurrence", "differential" or "algebraic", where the order is the degree in f.

    With `modulus`, a prime, the terms are residues. With `exponential`, the series is Σ a(n)·xⁿ/n!.
    At most `window` terms are fitted; all the others are checked. The terms have the indices
    `offset`, `offset` + `stride`, and so on, which matter only to the evidence.
    """

    kind: str = "recurrence"
    modulus: int | None = None
    exponential: bool = False
    max_order: int | None = None
    max_degree: int | None = None
    window: int = 2_500
    offset: int = 0
    stride: int = 1

    def indices(self, terms: int) -> range:
        return range(self.offset, self.offset + self.stride * terms, self.stride)

    def is_settled_by(self, failure: "NoFit") -> bool:
        """Whether both bounds are given, and all within them is ruled out."""
        return None not in (self.max_order, self.max_degree) and failure.covers(*self.box)

    def admits(self, order: int, degree: int) -> bool:
        bounds = (order, self.max_order), (degree, self.max_degree)
        return all(bound is None or value <= bound for value, bound in bounds)

    @property
    def box(self) -> tuple[int, int]:
        """The order and degree that a definite no has to cover."""
        order, degree = (
            DEFAULT_BOUND if b is None else b for b in (self.max_order, self.max_degree)
        )
        return order, degree


@dataclass(frozen=True)
class Fit:
    """Polynomials p_0, …, p_r that every term obeys; a recurrence from the index `start` on.

    They are `fmpz_poly`, or `fmpz_mpoly` in the parameters of the terms and, last, the variable.

    If it was found through another relation, `continuation` holds the terms that the other one
    gave after the known ones. Initial values may lie among them.
    """

    coefficients: list[Polynomial]
    start: int
    tally: Tally
    continuation: Sequence[Term] = ()

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return max(
            int(p.degrees()[-1]) if isinstance(p, fmpz_mpoly) else p.degree()
            for p in self.coefficients
        )


@dataclass(frozen=True)
class NoFit:
    """For each (r, d) in `excluded`, none of order ≤ r and degree ≤ d holds on all the terms.

    `partial` = (r, n) says that a recurrence of order r seems to hold from the index n on only.
    `final` says that the least relation that shows is past the bound on the order.
    A `candidate` fits the terms, but its tally is short of terms.
    """

    excluded: tuple[tuple[int, int], ...]
    partial: tuple[int, int] | None = None
    final: bool = False
    candidate: Fit | None = None

    @staticmethod
    def within(boxes: list[tuple[int, int]]) -> "NoFit":
        """Keep the boxes that no other one contains."""
        corners: list[tuple[int, int]] = []
        for order, degree in sorted(boxes, reverse=True):
            if not corners or degree > corners[-1][1]:
                corners.append((order, degree))
        return NoFit(tuple(reversed(corners)))

    def covers(self, order: int, degree: int) -> bool:
        return any(order <= r and degree <= d for r, d in self.excluded)
