"""Between the differential equation of a power series and the recurrence of its coefficients."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite.holonomic.unrolling import Terms, residual
from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.polynomials import integer_roots, shifted


def coefficient_recurrence(differential: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """The p_k with Σ p_k(n)·a(n+k) = 0 exactly when Σ q_i(x)·y^(i) = 0 for y = Σ a(n)·xⁿ.

    It holds at every integer n, with a(n) = 0 for n < 0: x^j·D^i sends x^m to
    m(m-1)…(m-i+1)·x^(m-i+j).
    """
    by_shift: dict[int, fmpz_poly] = defaultdict(fmpz_poly)
    falling = fmpz_poly([1])
    for i, q in enumerate(differential):
        for j, c in enumerate(q.coeffs()):
            if c:
                by_shift[i - j] += c * falling
        falling *= fmpz_poly([-i, 1])
    shifts = range(min(by_shift), max(by_shift) + 1)
    return [shifted(by_shift[s], k) for k, s in enumerate(shifts)]


def free_indices(recurrence: Sequence[fmpz_poly]) -> list[int]:
    """The coefficients that a `coefficient_recurrence` leaves open: the exponents at 0 in N."""
    order = len(recurrence) - 1
    return [n + order for n in integer_roots(recurrence[-1]) if n + order >= 0]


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
    coefficients = [fmpq_poly() for _ in range(max(p.degree() for p in recurrence) + 1)]
    for k, p in enumerate(recurrence):
        # Newton's forward differences expand p on θ(θ-1)…(θ-i+1) = x^i·D^i.
        values = [fmpq(p(m - k)) for m in range(p.degree() + 1)]
        for i in range(len(values)):
            coefficients[i] += fmpq_poly([values[0]]).left_shift(order - k + i)
            values = [(b - a) / (i + 1) for a, b in pairwise(values)]
    operator = DifferentialOperator(coefficients)
    if q := fmpq_poly(residuals):
        operator = DifferentialOperator([-q.derivative(), q]) * operator
    return operator.primitive()
