"""All hypergeometric solutions of a recurrence, over the complex numbers.

With parameters they are those over the algebraic closure of Q(a, b, …): for generic values.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, count, islice
from operator import mul
from typing import Literal

from flint import fmpz_poly

from dfinite import budget
from dfinite.errors import InputError, LimitError
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.atoms import is_free, is_integer, norm
from dfinite.rings.echelon import minor
from dfinite.rings.number_fields import RATIONALS, FieldPolynomial
from dfinite.rings.parameters import is_parametric
from dfinite.solve.generic import sampled
from dfinite.solve.hypergeometric.infinity import (
    Behaviour,
    behaviours,
    degree_bound,
    exact_ratio,
    modular_degree,
)
from dfinite.solve.hypergeometric.local_types import search
from dfinite.solve.polynomial import Ratio
from dfinite.solve.singularities import Singularity, singularities, without_low_zeros

# Euclid's algorithm swells exact numbers. Past this degree, the search through types is faster.
_LARGEST_EXACT_QUOTIENT = 40
# An index that is unlikely to be a pole.
_FAR = 10**12 + 39


@dataclass(frozen=True)
class HypergeometricSolutions:
    """One of three answers.

    - "basis": `terms` and their conjugates are a basis of the span of all hypergeometric solutions.
    - "none": there is no hypergeometric solution, and `reason` says why.
    - "undecided": `terms` are solutions, but `reason` names a case that was not covered.
    """

    status: Literal["basis", "none", "undecided"]
    terms: tuple[Ratio, ...] = ()
    reason: str = ""

    @property
    def dimension(self) -> int:
        """The number of independent solutions found, conjugates included."""
        return sum(term.field.degree for term in self.terms)


def hypergeometric_solutions(operator: ShiftOperator) -> HypergeometricSolutions:
    """The solutions t ≠ 0 for which t(n+1)/t(n) is a rational function over the complex numbers.

    Each behaviour at infinity is settled apart. Solutions that behave differently are
    independent, so the bases add up to a basis.

    >>> hypergeometric_solutions(ShiftOperator([[-2, -4], [2, 1]])).terms[0].rational()
    (4*n + 2)/(n + 2)
    >>> fibonacci = hypergeometric_solutions(ShiftOperator([-1, -1, 1]))
    >>> fibonacci.status, fibonacci.dimension
    ('basis', 2)
    """
    if not operator:
        raise InputError("every coefficient of the recurrence is zero")
    coefficients = without_low_zeros(operator.polynomials())
    if len(coefficients) == 1:
        return HypergeometricSolutions("none", (), "every solution is eventually zero")
    if len(coefficients) == 2:
        top, bottom = (FieldPolynomial(RATIONALS, [p]) for p in coefficients)
        return HypergeometricSolutions("basis", (Ratio.of(-top, bottom),))
    if not is_parametric(*coefficients):
        return _solutions(coefficients)
    if not is_free(*coefficients):
        return _with_functions(coefficients)
    if _has_none_at_a_point(coefficients):
        reason = (
            "a solution for generic values would give one at values that were shown to have none"
        )
        return HypergeometricSolutions("none", (), reason)
    return _solutions(coefficients)


def _with_functions(coefficients: Sequence[fmpz_poly]) -> HypergeometricSolutions:
    """Atoms such as √a or cos(a) were taken as independent. If they are not, there may be more
    solutions, and those found may coincide. So only a full set with a Casoratian is a basis."""
    found = _solutions(coefficients)
    doubt = "the coefficients are not rational in the parameters"
    casoratian = []
    for term in found.terms:
        steps = (term.numerator(n) / term.denominator(n) for n in count(_FAR))
        values = [*islice(accumulate(steps, mul, initial=term.field(1)), found.dimension)]
        powers = (term.field.generator**j for j in range(term.field.degree))
        casoratian += [[(x * power).trace() for x in values] for power in powers]
    determinant = minor(casoratian)
    if not all(norm(x) for x in (determinant.numer(), determinant.denom())):
        return HypergeometricSolutions("undecided", (), doubt)
    atoms = {x for p in coefficients for x in getattr(p, "atoms", ()) if x.head != "symbol"}
    if found.status == "undecided" or (found.dimension == len(coefficients) - 1 and len(atoms) < 2):
        return found
    return HypergeometricSolutions("undecided", found.terms, doubt)


def _has_none_at_a_point(coefficients: Sequence[fmpz_poly]) -> bool:
    """True proves that there is no solution for generic values either.

    Extend the point to a place of the algebraic closure of Q(a, b, …), and to rational functions
    of n by Gauss's valuation v, which a shift of n keeps. A ratio r has
    Σ p_i·r(n)···r(n+i-1) = 0. If the first and last p_i do not vanish at the point, one of their
    two terms would be alone at the least valuation unless v(r) = 0. So r has an image that is
    neither 0 nor infinite, and that is the ratio of a solution at the point.
    """
    image = sampled(coefficients)
    return bool(image[0] and image[-1]) and _solutions(image).status == "none"


def _solutions(coefficients: Sequence[fmpz_poly]) -> HypergeometricSolutions:
    classes = singularities(coefficients)
    growths = cache(lambda: [(c, c.growths(coefficients)) for c in classes])
    terms: list[Ratio] = []
    doubts, candidates = [], 0
    for behaviour in behaviours(coefficients):
        budget.report("trying behaviours at infinity", candidates)
        candidates += behaviour.base.field.degree
        try:
            for ratio in _ratios(coefficients, behaviour, classes, growths):
                if (degree := ratio.field.degree) > 2 and ratio.field.is_parametric:
                    raise LimitError(f"with parameters, a root of degree {degree} has no formula")
                terms.append(ratio)
        except LimitError as error:
            doubts.append(f"solutions that grow like {_growth(behaviour)} are not covered: {error}")
    if doubts:
        more = f" (and {len(doubts) - 1} more such cases)" if doubts[1:] else ""
        return HypergeometricSolutions("undecided", tuple(terms), doubts[0] + more)
    if terms:
        return HypergeometricSolutions("basis", tuple(terms))
    return HypergeometricSolutions("none", (), _why_none(candidates))


def _ratios(
    coefficients: Sequence[fmpz_poly],
    behaviour: Behaviour,
    classes: Sequence[Singularity],
    growths: Callable[[], list[tuple[Singularity, range]]],
) -> Iterator[Ratio]:
    if is_parametric(*coefficients):
        # The bound on the degree needs an ordered field. The types need none.
        yield from search(coefficients, behaviour, growths())
        return
    if (bound := degree_bound(behaviour, classes)) < 0:
        return
    if behaviour.room == 1 and bound <= budget.limits().degree:
        # A(n)·C(n+1)/(n^k·B(n)·C(n)) has this degree at most, as deg A - deg B = k.
        bound += min(
            coefficients[0].degree() + max(-behaviour.slope, 0),
            coefficients[-1].degree() + max(behaviour.slope, 0),
        )
        if (degree := modular_degree(behaviour, bound)) is None:
            return
        ratio = exact_ratio(behaviour, degree) if degree <= _LARGEST_EXACT_QUOTIENT else None
        if ratio and ratio.solves(coefficients):
            yield ratio
            return
    yield from search(coefficients, behaviour, growths())


def _growth(behaviour: Behaviour) -> str:
    base = behaviour.base.rational()
    factorial = f"n!^{behaviour.slope}*" if behaviour.slope else ""
    if base is not None and base.height_bits() < 64:
        return factorial + (f"{base}^n" if is_integer(base) and base > 0 else f"({base})^n")
    return f"{factorial}Z^n, with Z of degree {behaviour.base.minimal_polynomial().degree()},"


def _why_none(candidates: int) -> str:
    """A type is the k, the Z and the d modulo 1 of Z·n^k·(1 + d/n + …)."""
    if not candidates:
        return (
            "a rational quotient would have an expansion at infinity that the recurrence excludes"
        )
    if candidates == 1:
        types = "only one possible type of expansion at infinity, and that is"
    else:
        types = f"one of only {candidates} types of expansion at infinity, and each is"
    return f"a rational quotient would have {types} ruled out"
