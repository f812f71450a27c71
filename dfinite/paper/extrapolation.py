"""Limits, by Richardson's extrapolation of exact terms. The results are numerical."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice
from math import prod

from flint import arb, fmpq

from dfinite.errors import UndecidedError
from dfinite.paper.enumeration import first_terms
from dfinite.paper.statement import Case, Finding, agreement
from dfinite.reading.models import AllFacesModel, TandemModel, exact_counts
from dfinite.rings.balls import working_precision

BITS = 500
_INDICES = range(420, 601, 20)
_COUNTED_LENGTHS = 16
EXTRAPOLATED = f"extrapolated from {_INDICES[-1] + 1} exact terms"


def limit(points: Sequence[tuple[arb, arb]]) -> arb:
    """The value at h = 0 of the polynomial through the points (h, value).

    The radius is an estimate, and no bound: ten times the effect of leaving out the first point.
    """
    best, other = _at_zero(points), _at_zero(points[1:])
    return arb(best.mid(), 10 * abs(best - other).upper())


def _at_zero(points: Sequence[tuple[arb, arb]]) -> arb:
    total = arb(0)
    for i, (h, value) in enumerate(points):
        total += prod((g / (g - h) for j, (g, _) in enumerate(points) if j != i), start=value)
    return total


def closeness(scope: str, cases: Iterable[Case], digits: int = 12) -> Finding:
    """As `agreement`, for balls. The cases are evaluated here, at high precision.

    A limit that has not settled neither confirms nor refutes.
    """

    def rounded(where: str, claimed: arb, actual: arb) -> Case:
        gap, tolerance = abs(claimed - actual), abs(claimed) * arb(10) ** -digits
        if gap <= tolerance:
            claimed = actual
        elif not gap > tolerance:
            raise UndecidedError(f"{where}: {digits} digits were not reached".replace("`", ""))
        left, right = (x.mid().str(digits + 2, radius=False) for x in (claimed, actual))
        return where, left, right

    with working_precision(BITS):
        return agreement(f"to {digits} digits, {scope}", (rounded(*case) for case in cases))


def equivalence(
    where: str, model: TandemModel | AllFacesModel, estimate: Callable[[int], arb]
) -> Case:
    """The claim that the term a(k) of the model is equivalent to estimate(k)."""
    terms = _terms(model)
    ratio = limit([(1 / arb(k), arb(terms[k]) / estimate(k)) for k in _INDICES])
    return f"{where}, extrapolated limit of count over estimate", arb(1), ratio


@cache
def _terms(model: TandemModel | AllFacesModel) -> list[fmpq]:
    terms = list(islice(exact_counts(model), _INDICES[-1] + 1))
    counted = first_terms(model, _COUNTED_LENGTHS)
    if terms[: len(counted)] != counted:
        raise UndecidedError(f"the fast and the direct counts differ for {model}")
    return terms
