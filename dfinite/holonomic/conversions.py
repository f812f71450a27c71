"""Between the differential equation of a power series and the recurrence of its coefficients."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeVar

from flint import acb_poly, fmpq_poly, fmpz_poly

from dfinite.holonomic.unrolling import Terms, residual, widened
from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.parameters import ParametricPolynomial, is_parametric, narrowed
from dfinite.rings.polynomials import integer_roots, polynomial_of, shifted

Polynomial = TypeVar("Polynomial", fmpz_poly, acb_poly)


def coefficient_recurrence(differential: Sequence[Polynomial]) -> list[Polynomial]:
    """The p_k with Σ p_k(n)·a(n+k) = 0 exactly when Σ q_i(x)·y^(i) = 0 for y = Σ a(n)·xⁿ.

    It holds at every integer n, with a(n) = 0 for n < 0: x^j·D^i sends x^m to
    m(m-1)…(m-i+1)·x^(m-i+j).
    """
    ring: Any = type(differential[-1])
    if is_parametric(*differential):
        ring = ParametricPolynomial.from_coefficients
    by_shift = [{i - j: c for j, c in enumerate(q.coeffs())} for i, q in enumerate(differential)]
    # A ball that may be zero is neither == 0 nor != 0.
    shifts = [s for row in by_shift for s, c in row.items() if not c == 0]  # noqa: SIM201
    recurrence = []
    for k, shift in enumerate(range(min(shifts), max(shifts) + 1)):
        p = ring([])
        for i in reversed(range(len(differential))):
            p = p * ring([k - i, 1]) + by_shift[i].get(shift, 0)
        recurrence.append(narrowed(p))
    return recurrence


def free_indices(recurrence: Sequence[fmpz_poly]) -> list[int]:
    """The coefficients that a `coefficient_recurrence` leaves open: the exponents at 0 in N."""
    order = len(recurrence) - 1
    return [n + order for n in integer_roots(recurrence[-1]) if n + order >= 0]


def euler_form(recurrence: Sequence[fmpz_poly]) -> list[fmpq_poly]:
    """The c_i with Σ x^(order-k)·p_k(θ-k) = Σ c_i(x)·x^i·D^i, where θ = x·D."""
    order = len(recurrence) - 1
    coefficients = [fmpq_poly() for _ in range(max(p.degree() for p in recurrence) + 1)]
    for k, p in enumerate(recurrence):
        # Newton's forward differences expand p on θ(θ-1)…(θ-i+1) = x^i·D^i.
        values = [widened(p(m - k)) for m in range(p.degree() + 1)]
        for i in range(len(values)):
            coefficients[i] += polynomial_of([values[0]]).left_shift(order - k)
            values = [(b - a) / (i + 1) for a, b in pairwise(values)]
    return coefficients


def generating_operator(
    polynomials: Sequence[fmpz_poly], term: Terms, valid_from: int, origin: int
) -> DifferentialOperator:
    """An operator that kills Σ a(origin + n)·xⁿ, in which terms before the first count as zero.

    With θ = x·D, the operator Σ x^(order-k)·p_k(θ-k) sends the series to a polynomial q, whose
    coefficients are what the recurrence leaves over below its range. Then q·D - q' kills q.
    """
    order = len(polynomials) - 1
    recurrence = [shifted(p, origin) for p in polynomials]
    # Every singular index must have its term, or there is no series.
    term(max([valid_from - 1, *integer_roots(polynomials[-1])]) + order)
    residuals = [residual(polynomials, term, n) for n in range(origin - order, valid_from)]
    operator = DifferentialOperator(c.left_shift(i) for i, c in enumerate(euler_form(recurrence)))
    if q := polynomial_of(residuals):
        operator = DifferentialOperator([-q.derivative(), q]) * operator
    return operator.primitive()
