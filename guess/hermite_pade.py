"""The least relation that linear algebra can see: a search modulo a prime, then a lifting."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from operator import mul

from flint import fmpq, fmpz, fmpz_poly

from .evidence import Information
from .fields import Term, residues, word_primes
from .kinds import KINDS, RECURRENCES
from .lifting import lift
from .plans import Plan, image
from .results import NoRelation, Question, Relation
from .search import Search, Sighting
from .workers import Workers

# What shows modulo this many primes and never lifts is not there.
_PRIMES_SEARCHED = 3


def hermite_pade(
    terms: list[Term],
    question: Question,
    attempts: list[tuple[int, int]],
    workers: Workers,
    *,
    candidates: bool,
) -> Relation | NoRelation:
    """Try each (order, number of terms) in turn."""
    coefficients = series_coefficients(terms, question)
    searches = _searches(terms, coefficients, question)
    for _, search in zip(range(_PRIMES_SEARCHED), searches, strict=False):
        least = _first_sighting(search, attempts, workers)
        sighting = least and _within_bounds(search, least, question)
        if not sighting:
            break
        relation = _lifted(search, sighting, coefficients, question, workers)
        if relation and not relation.tally.missing:
            return relation
    order, degree = question.box
    if least or not NoRelation.within([*search.excluded.items()]).covers(order, degree):
        length = min(len(terms), question.window, 2 * (order + 2) * (degree + 2))
        search.rows(search.terms, order, length)
    failure, candidate = NoRelation.within([*search.excluded.items()]), None
    # Past bounds that are ruled out, patterns in the terms give many fits that last a short while.
    most_fitted = len(terms) // 2 if failure.covers(order, degree) else len(terms)
    for found in search.candidates(most_fitted) if candidates and not least else ():
        within = question.admits(found.order, max(p.degree() for p in found.operator))
        if within and (candidate := _lifted(search, found, coefficients, question, workers)):
            break
    return replace(
        failure,
        candidate=candidate,
        partial=(search.partial.order, search.partial.start) if search.partial else None,
        final=least is not None and not question.admits(least.order, 0),
    )


def series_coefficients(terms: list[Term], question: Question) -> list[Term]:
    """a(n), or a(n)/n! for an exponential generating function."""
    if not question.exponential:
        return terms
    factorials = accumulate(range(1, len(terms)), mul, initial=fmpz(1))
    return [fmpq(1, factorial) * a for a, factorial in zip(terms, factorials, strict=False)]


def _searches(terms: list[Term], coefficients: list[Term], question: Question) -> Iterator[Search]:
    kind = KINDS[question.kind]
    for prime in [question.modulus] if question.modulus else word_primes():
        reduced = residues(coefficients, prime)
        # A prime that divides a term would take it for a zero.
        if reduced is not None and list(map(bool, reduced)) == list(map(bool, terms)):
            indices = None if question.modulus else question.indices(len(terms))
            information = Information(terms, prime, indices, backward=kind is RECURRENCES)
            yield Search(kind, reduced, prime, information)


def _first_sighting(
    search: Search, attempts: Iterable[tuple[int, int]], workers: Workers
) -> Sighting | None:
    for order, length in attempts:
        workers.progress("terms fitted", length, None)
        if sighting := search.attempt(order, length):
            return sighting
    return None


def _within_bounds(search: Search, least: Sighting, question: Question) -> Sighting | None:
    if not question.admits(least.order, 0):
        return None
    if question.max_degree is None or max(map(len, least.operator)) <= question.max_degree + 1:
        return search.quickened(least)
    # There are no more apparent singularities to trade for order than the degree allows.
    highest = len(least.operator) * max(map(len, least.operator))
    highest = min(
        highest, question.window // (question.max_degree + 3), question.max_order or highest
    )
    return search.of_degree(least, question.max_degree, range(least.order + 1, highest + 1))


def _lifted(
    search: Search, sighting: Sighting, terms: list[Term], question: Question, workers: Workers
) -> Relation | None:
    kind, first = search.kind, image(sighting.operator)
    tally = search.scrutinised(sighting)
    if question.modulus:
        return Relation(list(map(fmpz_poly, first)), sighting.start, tally)
    windows = [stage.window(kind) for stage in sighting.stages]
    low = min(len(terms) - 1, *(window.start for window in windows))
    plan = Plan(kind.name, sighting.stages, low, terms[low : max(w.stop for w in windows)])

    def holds(operator: list[fmpz_poly]) -> bool:
        return kind.start(operator, terms, fmpz_poly) <= sighting.start

    operator = lift(plan, (search.prime, first), holds, workers)
    return Relation(operator, sighting.start, tally) if operator else None
