"""Finitely many indices that settle all the others.

The difference of the two sides obeys a recurrence. Past the roots of its leading coefficient, as
many consecutive zeros as its order make it zero for ever.
"""

from collections.abc import Callable
from dataclasses import dataclass

from dfinite.claims.reference import Reference
from dfinite.holonomic.equation import Equation
from dfinite.holonomic.initial_values import annihilator_of_terms
from dfinite.reading.claim import Claim
from dfinite.rings.polynomials import integer_roots


@dataclass(frozen=True)
class Tail:
    """The claim has a value from `first` on. If it holds from there up to `stop`, it always does.

    `holds` is a quick way to tell, for an index from `first` on, if there is one.
    """

    first: int
    stop: int
    holds: Callable[[int], bool] | None = None


def tail_of(claim: Claim, reference: Reference, first: int) -> Tail:
    """`first` is past the claim's singularities.

    `UndecidedError` if no recurrence is found for the difference.
    """
    if claim.terms and claim.equation is not None:
        return _linear(claim, claim.equation, reference, first)
    from dfinite.reading.trees import sequence_of_tree

    a = reference.sequence() if claim.terms else None
    first = first if a is None else max(first, claim.first_within(a.offset))
    difference = sequence_of_tree(claim.difference, claim.scope.variable, first, a)
    term = difference.known_terms()
    return Tail(
        difference.offset, difference.regular_from + difference.order, lambda n: not term(n)
    )


def _linear(claim: Claim, equation: Equation, reference: Reference, first: int) -> Tail:
    """For L(a) = t, take A with A(t) = 0 and the least B for which B·A·L kills all solutions of
    a's recurrence. Then B·A kills L(a) - t. If the claim is a left multiple, B is 1."""
    a, shift = reference.sequence(), equation.lowest_shift
    right = annihilator_of_terms(equation.right_side)
    cofactor = a.operator.annihilator_of(right * equation.operator)
    operator = cofactor * right
    # The equation's variable is that of the claim plus its lowest shift.
    first = max(first, claim.first_within(a.offset))
    bounds = [first + shift, a.regular_from]
    bounds += [n + 1 for n in integer_roots(operator.coefficients[-1].numerator)]
    bounds += [-(v // u) for t in equation.right_side for u, v, _ in t.factorials]
    return Tail(first, max(bounds) + operator.order - shift)
