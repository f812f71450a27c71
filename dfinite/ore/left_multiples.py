"""Left multiples of an operator that trade a higher order for smaller coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import count, islice
from random import Random
from typing import TYPE_CHECKING, TypeVar

from flint import fmpq_poly, fmpz, fmpz_mat, nmod_mat

from dfinite import budget
from dfinite._guess import word_primes
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.errors import InputError
from dfinite.rings.numbers import whole
from dfinite.rings.rational_function import RationalFunction

if TYPE_CHECKING:
    from dfinite.ore.base import OreOperator

Operator = TypeVar("Operator", bound="OreOperator")


@budget.scoped
def desingularized(operator: Operator, *, limits: Limits = IN_FORCE) -> Operator:
    """A left multiple with polynomial coefficients, rid of the apparent singularities.

    The lclm with a generic operator of order k loses every factor of the leading coefficient that
    can be removed at order k (Chen, Kauers and Singer, 2016), and a Bézout relation drops the
    factors that it gains. The result is a left multiple even if the choice is not generic.
    """
    best = operator = operator.primitive()
    if operator.order < 1:
        return operator
    choices, bound = Random(0), operator.removal_order()
    budget.require("order", bound, "the rise in order that may be needed")
    for k in range(1, bound + 1):
        report("removing singularities", k)
        generic = type(operator)([*(choices.randrange(1, 2**30) for _ in range(k)), 1])
        multiple = operator.lclm(generic)
        raised = type(operator)([0, 1]) ** (multiple.order - best.order) * best
        common, s, t = _leading(multiple).xgcd(_leading(raised))
        if common.degree() < _leading(best).degree():
            best = _shortened(s * multiple + t * raised, best)
    return best


def _leading(operator: OreOperator) -> fmpq_poly:
    top = operator.coefficients[-1]
    return fmpq_poly(top.numerator) / top.denominator[0]


def _shortened(multiple: Operator, divisor: Operator) -> Operator:
    """Reduce each lower coefficient by the multiple of `divisor` that leads at its order."""
    for k in reversed(range(multiple.order - divisor.order)):
        raised = type(divisor)([0, 1]) ** k * divisor
        c = multiple.coefficients[raised.order]
        multiple -= (fmpq_poly(c.numerator) / c.denominator[0] // _leading(raised)) * raised
    return multiple.primitive()


@budget.scoped
def least_degree(operator: Operator, order: int, *, limits: Limits = IN_FORCE) -> Operator:
    """The left multiple of least degree among those of order at most `order`.

    It is the first linear relation between the remainders of the monomials n^j·∂^i, taken by
    increasing j. The relation is found from their values at a few integers and checked by
    division. The earlier monomials are independent modulo a prime, so no degree is lower.
    """
    if (order := whole(order, "the order")) < operator.order:
        raise InputError(f"a left multiple has order at least {operator.order}, not {order}")
    if operator.order < 1:
        return operator.primitive()
    budget.require("degree", order, "the order of the multiple")
    remainders = list(islice(operator.remainders(), order + 1))
    degree, spare, primes = 0, 2, word_primes()
    while True:
        unknowns = (order + 1) * (degree + 1)
        report("lowering the degree", degree, operator.degree)
        rows = _values(remainders, unknowns // operator.order + degree + spare)
        size = max(c.bit_length() for _, row in rows for c in row) // 8 + 64
        budget.require("megabytes", len(rows) * unknowns * size >> 20, "the size of the system")
        if (relation := _first_relation(rows, degree, next(primes))) is None:
            degree = min(degree + degree // 2 + 1, operator.degree)
            continue
        multiple = type(operator)(relation[i :: order + 1] for i in range(order + 1))
        if not multiple % operator:
            return multiple.primitive()
        spare *= 2


def _values(
    remainders: Sequence[list[RationalFunction]], points: int
) -> list[tuple[int, list[fmpz]]]:
    """For each of some integers and each coordinate, the values of the remainders, cleared."""
    regular = (t for t in count() if all(c.denominator(t) for row in remainders for c in row))
    rows = []
    for t in islice(regular, points):
        for coordinate in zip(*remainders, strict=True):
            values = [c(t) for c in coordinate]
            common = reduce(fmpz.lcm, (value.q for value in values))
            rows.append((t, [value.p * (common // value.q) for value in values]))
    return rows


def _first_relation(
    rows: list[tuple[int, list[fmpz]]], degree: int, prime: int
) -> list[object] | None:
    """The first column that depends on those before it modulo the prime, solved for exactly."""
    residues = [(t, [int(c % prime) for c in row]) for t, row in rows]
    image = [[c * w for w in _powers(t, degree) for c in row] for t, row in residues]
    pivots = _pivots(nmod_mat(image, prime))
    first = next((j for j, pivot in enumerate(pivots) if pivot != j), len(pivots))
    if first == len(image[0]):
        return None
    chosen = _pivots(nmod_mat([row[:first] for row in image], prime).transpose())
    system = [[c * w for w in _powers(rows[i][0], degree) for c in rows[i][1]] for i in chosen]
    left, right = (
        fmpz_mat([row[:first] for row in system]),
        fmpz_mat([[-row[first]] for row in system]),
    )
    return [*left.solve(right).entries(), 1]


def _powers(t: int, degree: int) -> list[int]:
    return [t**j for j in range(degree + 1)]


def _pivots(matrix: nmod_mat) -> list[int]:
    echelon, rank = matrix.rref()
    columns = iter(range(matrix.ncols()))
    return [next(j for j in columns if int(echelon[i, j])) for i in range(rank)]
