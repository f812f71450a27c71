"""The far end of a sequence, as a recurrence with no singular index and no needless solution."""

from itertools import islice

from dfinite import budget
from dfinite._guess import Question, Relation, guess
from dfinite.holonomic.recurrence import Recurrence
from dfinite.rings.balls import distinct_roots, floor_of, working_precision
from dfinite.rings.polynomials import integer_roots, primitive, shifted

_MOST_TERMS = 400
# A root this close to an integer can change the constants much, and the formal series little.
_CLOSE = 2**-10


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
    polynomials = primitive([shifted(p, -lowest) for p in a.polynomials[lowest:]])
    tail = Recurrence(polynomials, terms, offset=start, guessed=a.guessed)
    lower = _of_lower_order(tail) if tail.order > 1 else None
    return tail if lower is None else tail_of(lower)


def _of_lower_order(a: Recurrence) -> Recurrence | None:
    count = min((a.order + 1) * (2 * a.degree + 8) + 30, _MOST_TERMS)
    found = guess([*islice(a.exact_terms(), count)], Question(max_order=a.order - 1))
    if not isinstance(found, Relation) or found.order >= a.order:
        return None
    polynomials, start = [shifted(p, -a.offset) for p in found.coefficients], a.offset + found.start
    start = max([start, *(n + 1 for n in integer_roots(polynomials[-1]))])
    if start - a.offset > budget.limits().terms:
        return None
    window = a.window()
    window.advance(start)
    lower = Recurrence(polynomials, window.terms()[: found.order], offset=start, guessed=a.guessed)
    return lower if lower.compare(a).equal else None


def horizon(a: Recurrence) -> int:
    """An index past every place where an outer coefficient nearly vanishes."""
    last = a.offset
    with working_precision(64):
        for root in distinct_roots(a.polynomials[0]) + distinct_roots(a.polynomials[-1]):
            nearest = floor_of(root.real + 0.5)
            if not abs(root - nearest) > _CLOSE:
                last = max(last, nearest + 1)
    return last
