"""The same sequence or series by an equation of lower order, which is guessed and then proved."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice

from flint import fmpq, fmpz_poly

from dfinite import budget
from dfinite._guess import Fit, Question, guess
from dfinite.errors import InputError, LimitError
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.polynomials import shifted
from dfinite.solve.reduction import past_roots
from dfinite.solve.verdict import Verdict

# The equation at hand is already an answer, so the search for a smaller one is kept short.
_MOST_TERMS, _MOST_SECONDS = 1_000, 10


@contextmanager
def _briefly() -> Iterator[None]:
    with suppress(LimitError), replace(budget.limits(), seconds=_MOST_SECONDS):
        yield


def _lower(kind: str, known: Recurrence | Series, terms: Iterator[fmpq]) -> Fit | None:
    """A fit of lower order. It needs no evidence, since it is to be proved."""
    window = min(_MOST_TERMS, max(1, budget.limits().window))
    count = min(4 * (known.order + 1) * (known.degree + 2) + 60, window)
    question = Question(kind, max_order=known.order - 1, window=window)
    found = guess(list(islice(terms, count)), question)
    return found if isinstance(found, Fit) else found.candidate


def least_recurrence(a: Recurrence) -> Recurrence:
    """With the least order that a guess shows, and no needless common factor.

    >>> least_recurrence(Recurrence([[6], [-5], [1]], [1, 2])).coefficients
    ((-2,), (1,))
    """
    term = a.known_terms()

    def stated(polynomials: Sequence[fmpz_poly], start: int) -> Recurrence:
        return Recurrence.reduced(
            polynomials, term, holds_from=start, offset=a.offset, guessed=a.guessed
        )

    with _briefly():
        if len((b := stated(a.polynomials, a.valid_from)).initial) <= len(a.initial):
            a = b
        tail = islice(a.exact_terms(), a.valid_from - a.offset, None)
        if a.order > 1 and (fit := _lower("recurrence", a, tail)):
            polynomials = [shifted(p, -a.valid_from) for p in fit.coefficients]
            start = past_roots(polynomials[-1:], max(a.valid_from + fit.start, 0))
            budget.require("terms", start - a.offset, "the index past all singularities")
            first = map(term, range(start, start + len(polynomials) - 1))
            if Recurrence(polynomials, first, offset=start).compare(a):
                # A sequence that ends has the order 0, but that only lists its terms.
                b = stated(polynomials, start)
                return b if b.order or len(b.initial) <= len(a.initial) else a
    return a


def least_series(f: Series) -> Series:
    """With the least order that a guess shows."""
    # A false guess may contradict the coefficients that it is given.
    with _briefly(), suppress(InputError):
        if f.order > 1 and (fit := _lower("differential", f, f.recurrence.exact_terms())):
            operator = DifferentialOperator(fit.coefficients)
            if (g := Series.from_truncations(operator, f.truncation, f.guessed)).compare(f):
                return g
    return f


def ends(a: Recurrence) -> bool | None:
    """Whether the terms are 0 from some index on, or None if that is not found out."""
    with _briefly():
        start = past_roots(filter(None, a.polynomials), max(a.valid_from, 0))
        if not any(a[start + i] for i in range(a.order)):
            return True
        return False if a.polynomials[0] else None
    return None


def is_least(a: Recurrence, verdict: Verdict | None) -> bool:
    """Whether it is proved that from no index on does `a` obey a recurrence of lower order.

    Below order 1 a sequence ends, and below order 2 it is hypergeometric. An operator that kills a
    sum of hypergeometric terms with no rational quotients kills each, so it has at least their
    number as its order (Petkovšek, Wilf and Zeilberger, 1996).
    """
    if a.guessed or not a.order:
        return not a.guessed
    if ends(a) is not False:
        return False
    if a.order == 1:
        return True
    if not (verdict and verdict.search) or verdict.hypergeometric.status == "undecided":
        return False
    if (form := verdict.search.form) is None or form.kind != "hypergeometric":
        return a.order == 2 and verdict.search.status != "undecided"
    growths = (term.base.minimal_polynomial() for term in form.parts[0])
    irrational = {str(p): p.degree() for p in growths if p.degree() > 1}
    rational = sum(term.field.degree == 1 for term in form.parts[0])
    return rational + sum(irrational.values()) == a.order
