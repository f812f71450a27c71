"""Sums and products of sequences (Stanley, 1980). These functions are methods of `Recurrence`.

Each derived operator is a relation between shifts of the operands, reduced by their recurrences.
Reducing divides only by leading coefficients at n, n+1, …, so the relation holds at every n from
the operands' `regular_from` on. Below that, the terms themselves say how far down it goes.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly

from dfinite.errors import InputError, UndecidedError
from dfinite.holonomic.conversions import coefficient_recurrence, generating_operator
from dfinite.holonomic.known_terms import KnownTerms, coefficients_of
from dfinite.ore.operands import bounded_exponent, rational_operand, repeated
from dfinite.ore.operators import ShiftOperator
from dfinite.ore.power_sizes import require_low_degree
from dfinite.rings.polynomials import integer_roots, shifted

if TYPE_CHECKING:
    from dfinite.holonomic.recurrence import Recurrence


def operand(a: Recurrence, other: object) -> Recurrence:
    """A sequence as it is, or a rational function as a sequence that starts where `a` does."""
    if isinstance(other, type(a)):
        return other
    if hasattr(other, "as_series"):
        raise InputError("a sequence and a power series cannot be combined")
    f = rational_operand(other, "n")
    if poles := [n for n in integer_roots(f.denominator) if n >= a.offset]:
        raise InputError(f"{f} has no value at n = {poles[-1]}")
    ratio = [-shifted(f.numerator, 1) * f.denominator, f.numerator * shifted(f.denominator, 1)]
    return a.reduced(ratio if f else [f.denominator], f, holds_from=a.offset, offset=a.offset)


def add(a: Recurrence, other: object) -> Recurrence:
    """a(n) + b(n), from the later of the two first indices."""
    b = operand(a, other)
    return _termwise(a, b, a.operator.lclm(b.operator), fmpq.__add__)


def multiply(a: Recurrence, other: object) -> Recurrence:
    """a(n)·b(n), from the later of the two first indices."""
    b = operand(a, other)
    return _termwise(a, b, a.operator.symmetric_product(b.operator), fmpq.__mul__)


def negate(a: Recurrence) -> Recurrence:
    initial = {n: -term for n, term in a.initial.items()}
    return type(a)(
        a.coefficients, initial, valid_from=a.valid_from, offset=a.offset, guessed=a.guessed
    )


def subtract(a: Recurrence, other: object) -> Recurrence:
    return add(a, negate(operand(a, other)))


def subtract_from(a: Recurrence, other: object) -> Recurrence:
    return add(negate(a), other)


def divide(a: Recurrence, other: object) -> Recurrence:
    """a(n)/b(n), for a hypergeometric b with no zero where both are defined."""
    b = operand(a, other)
    return multiply(a, _reciprocal(b.starting_at(max(a.offset, b.offset))))


def divide_into(a: Recurrence, other: object) -> Recurrence:
    return divide(operand(a, other), a)


def power(a: Recurrence, exponent: int) -> Recurrence:
    """a(n)^exponent."""
    if not (exponent := bounded_exponent(exponent)):
        return operand(a, 1)
    base = a if exponent > 0 else _reciprocal(a)
    if abs(exponent) > 8 and base.order > 1:
        square = multiply(base, base)
        fourth = multiply(multiply(square, base), base)
        if fourth.order > square.order:
            require_low_degree(square.degree, fourth.degree, abs(exponent))
    return repeated(multiply, base, abs(exponent), lambda b: b.order)


def convolve(a: Recurrence, other: object) -> Recurrence:
    """The Cauchy product Σ_k a(k)·b(n-k), over the k for which both terms exist.

    It is the product of the generating functions, whose differential equation gives a recurrence
    that holds at every index.
    """
    b = operand(a, other)
    offset = a.offset + b.offset
    operator = generating_operator(a, a.offset).symmetric_product(generating_operator(b, b.offset))

    def truncation(precision: int) -> fmpq_poly:
        left, right = (fmpq_poly(list(islice(s.exact_terms(), precision))) for s in (a, b))
        return left.mul_low(right, precision)

    return a.reduced(
        [shifted(p, -offset) for p in coefficient_recurrence(operator.polynomials())],
        KnownTerms(coefficients_of(truncation), offset),
        holds_from=offset,
        offset=offset,
        guessed=a.guessed or b.guessed,
    )


def _termwise(
    a: Recurrence, b: Recurrence, operator: ShiftOperator, combine: Callable[[fmpq, fmpq], fmpq]
) -> Recurrence:
    left, right = a.known_terms(), b.known_terms()
    return a.reduced(
        operator.polynomials(),
        lambda n: combine(left(n), right(n)),
        holds_from=max(a.regular_from, b.regular_from),
        offset=max(a.offset, b.offset),
        guessed=a.guessed or b.guessed,
    )


def _reciprocal(a: Recurrence) -> Recurrence:
    if a.order > 1:
        raise UndecidedError(
            f"division by a sequence of order {a.order} is not supported: it is rarely D-finite"
        )
    # From there on, the ratio of two terms is finite and not zero.
    zeros = integer_roots(a.polynomials[0]) if a.polynomials[0] else []
    start, term = max([a.regular_from, *(n + 1 for n in zeros)]), a.known_terms()
    for n in range(a.offset, start + 2):
        if not term(n):
            raise InputError(f"the divisor is zero at index {n}")
    return a.reduced(
        a.polynomials[::-1],
        lambda n: 1 / term(n),
        holds_from=start,
        offset=a.offset,
        guessed=a.guessed,
    )
