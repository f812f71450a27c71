"""The far end of a sequence, where the formal solutions describe it.

Two estimates of a constant can agree and both be wrong, if a solution is too small to show at
either index and grows later. `horizon` and `is_settled` look for the places where that can happen:
singular points and turning points, in the whole complex plane.
"""

from itertools import islice
from typing import Any

from flint import arb, fmpq, fmpz_poly

from dfinite import budget
from dfinite._guess import Fit, Question, guess
from dfinite.holonomic.sequences import Recurrence
from dfinite.rings.balls import distinct_roots, floor_of, working_precision
from dfinite.rings.polynomials import integer_roots, primitive, shifted
from dfinite.solve.asymptotics.formal import Conjugate, FormalBasis
from dfinite.solve.singularities import singularities, without_low_zeros

_MOST_TERMS = 400
# A solution that loses more than this factor on the leading one at each step is no rival to it.
_NEAR = 0.8
_MOST_DEPTH = 40


def tail_of(a: Recurrence) -> Recurrence:
    """The same terms from some index on, past the integer roots of both outer coefficients.

    If they end in zeros the order is 0. If they obey a recurrence of lower order that can be
    guessed and then proved, it takes the place of the given one.
    """
    lowest = next(i for i, p in enumerate(a.polynomials) if p)
    roots = [n for i in (lowest, -1) for n in integer_roots(a.polynomials[i])]
    start = max([a.valid_from, *(n + 1 for n in roots)])
    budget.require("terms", start - a.offset, "the number of terms up to the last singular index")
    window = a.window()
    window.advance(start)
    terms, start = window.terms()[lowest:], start + lowest
    if not any(terms):
        return Recurrence([1], offset=start, guessed=a.guessed)
    polynomials = primitive(without_low_zeros(a.polynomials))
    tail = Recurrence(polynomials, terms, offset=start, guessed=a.guessed)
    lower = _of_lower_order(tail) if tail.order > 1 else None
    if lower is not None:
        return tail_of(lower)
    # With constant coefficients the formal solutions are exact, however late they cross.
    return tail.quickest_for(start + 10**9) if tail.degree else tail


def _of_lower_order(a: Recurrence) -> Recurrence | None:
    count = min((a.order + 1) * (2 * a.degree + 8) + 30, _MOST_TERMS)
    found = guess([*islice(a.exact_terms(), count)], Question(max_order=a.order - 1))
    if not isinstance(found, Fit) or found.order >= a.order:
        return None
    polynomials, start = [shifted(p, -a.offset) for p in found.coefficients], a.offset + found.start
    start = max([start, *(n + 1 for n in integer_roots(polynomials[-1]))])
    if start - a.offset > budget.limits().terms:
        return None
    window = a.window()
    window.advance(start)
    lower = Recurrence(polynomials, window.terms()[: found.order], offset=start, guessed=a.guessed)
    return lower if lower.compare(a).equal else None


def horizon(a: Recurrence, least: int) -> int:
    """An index from `least` on that exceeds the modulus of every true singular point.

    A series in 1/n says nothing inside that circle. Apparent singular points, such as that of the
    sequence n + 10⁹, do not count.
    """
    least = max(least, 2 * a.offset, 4 * a.degree)
    if not a.degree or _radius(a.polynomials[0] * a.polynomials[-1]) <= least:
        return least
    for group in (g for c in singularities(a.polynomials) for g in c.groups()):
        places = [*group.trailing, *group.leading]
        radius = max(_radius(shifted(group.factor, -j)) for j in (min(places), max(places)))
        if radius > least and not group.is_apparent(a.polynomials):
            distance = radius * 4 // 5 - a.offset
            budget.require("terms", distance, "the distance to a singular point of the recurrence")
            least = radius
    return least


def _radius(p: fmpz_poly) -> int:
    """The largest modulus of a root, and a quarter more."""
    with working_precision(128):
        return max((floor_of(abs(z) * 1.25) + 1 for z in distinct_roots(p)), default=0)


def is_settled(
    basis: FormalBasis, shown: list[Conjugate], doubtful: dict[Conjugate, int], index: int
) -> bool:
    """Whether the solutions keep the places that they have at `index`, beside those `shown`.

    A rival is a solution that is larger, or not much smaller. It must be past its turning points
    with those shown. If the terms have not confirmed it, it is `doubtful`, and its series must
    converge down to the given depth. The other solutions must already lose at each step.
    """
    if all(p.degree() < 1 for p in basis.polynomials):
        return True
    lead, rates = shown[0], {}
    for y in basis.solutions:
        here, following = basis.values(y, index, 2, 0)
        rates[y] = abs(following / here).mid()
    rivals = [y for y in basis.solutions if _is_rival(y, lead)]
    if not all(_has_crossed(y, z, index // 2) for y in shown for z in rivals):
        return False
    for y in rivals:
        if y in doubtful:
            depth = min(doubtful[y], _MOST_DEPTH)
            [deep], [shallow] = (basis.values(y, index, 1, d) for d in (depth, depth // 2))
            if not abs(shallow / deep - 1) < 1e-3:
                return False
    # With the coefficients frozen at the index, the characteristic roots are the present rates.
    with working_precision(64):
        frozen: list[Any] = fmpz_poly([p(index) for p in basis.polynomials]).complex_roots()
        present = sorted(abs(z).mid() for z, multiplicity in frozen for _ in range(multiplicity))
        bounds = [rates[y] * 1.25 if y in rivals else rates[lead] * 0.9 for y in basis.solutions]
        return all(x < b for x, b in zip(present, sorted(b.mid() for b in bounds), strict=True))


def _is_rival(y: Conjugate, lead: Conjugate) -> bool:
    if gap := y.branch.head.factorial - lead.branch.head.factorial:
        return gap > 0
    return not abs(y.balls[fmpq(1)]) < abs(lead.balls[fmpq(1)]) * _NEAR


def _has_crossed(y: Conjugate, z: Conjugate, n: int) -> bool:
    """Whether the first term of the derivative of log(y/z) outweighs the others at n."""
    gaps = y.gaps(z)
    slopes = [abs(c) * (s or 1) * arb(n) ** arb(s - 1) for s, c in gaps.items() if s < 1]
    if factorial := y.branch.head.factorial - z.branch.head.factorial:
        rate = gaps[fmpq(1)].real if fmpq(1) in gaps else arb()
        slopes.insert(0, abs(factorial) * (arb(n).log() + rate / factorial))
    elif fmpq(1) in gaps:
        slopes.insert(0, abs(gaps[fmpq(1)]))
    return not slopes or slopes[0] > sum(slopes[1:], arb())
