"""Between the differential equation of a power series and the recurrence of its coefficients."""

from collections import defaultdict
from collections.abc import Sequence

from flint import fmpz_poly

from dfinite.algebra.polynomials import integer_roots, shifted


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
