"""The two entry points: a list of terms, and a stream of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product, tee
from math import factorial
from typing import TypeGuard

from flint import fmpq, fmpz, fmpz_poly

from .evidence import latest_start
from .fields import Term, polynomials
from .hermite_pade import hermite_pade, likely, schedule, series_coefficients, windows
from .kinds import KINDS
from .lattice import short_recurrence
from .questions import Fit, NoFit, Question
from .workers import ALONE, Workers
from .zeros import Support, zero_tail

ANY_RECURRENCE = Question()

_FEW_TERMS = 120
# How many numbers of further terms are tried on a candidate.
_TRIALS = 8
_SMALL_RELATIONS = [("recurrence", False), *product(("algebraic", "differential"), (False, True))]
# A D-finite series need not be algebraic, so that search is kept short.
_CONTINUED_TERMS = {"recurrence": 1_000, "differential": 1_000, "algebraic": 200}


def guess(
    terms: Sequence[Term | int], question: Question = ANY_RECURRENCE, workers: Workers = ALONE
) -> Fit | NoFit:
    """The relation of least order that a(0), a(1), … show, checked exactly on all of them.

    >>> guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786]).coefficients
    [(-4)*x + (-2), x + 2]
    """
    given = list(map(_term, terms))
    found = _answer(given, question, workers, complete=True, candidates=True)
    if isinstance(found, Fit):
        return found
    settled = question.modulus or question.is_settled_by(found)
    if not settled and (relation := _through_another(given, question, workers)):
        return relation
    if not (candidate := found.candidate):
        return found
    more = terms_to_confirm(given, candidate, question, Workers(progress=workers.progress))
    return replace(
        found, candidate=replace(candidate, tally=replace(candidate.tally, missing=more))
    )


def guesses(
    stream: Iterable[Term | int],
    question: Question = ANY_RECURRENCE,
    workers: Workers = ALONE,
    at_least: int = 0,
) -> Iterator[Fit]:
    """A guess from each of the growing heads of a stream that gives one. Terms are drawn only as
    they are needed: `at_least` so many, and up to `question.window` more."""
    source, terms = iter(stream), list[Term]()
    for length in (at_least + more for more in windows(question.window)):
        terms += map(_term, islice(source, length - len(terms)))
        found = _answer(terms, question, workers, complete=False)
        if isinstance(found, Fit):
            yield found
        if (isinstance(found, NoFit) and found.final) or len(terms) < length:
            return


def _term(value: Term | int) -> Term:
    return (value.p if value.q == 1 else value) if isinstance(value, fmpq) else fmpz(value)


def _answer(
    terms: list[Term],
    question: Question,
    workers: Workers,
    *,
    complete: bool,
    candidates: bool = False,
) -> Fit | NoFit:
    """By linear algebra: on every window if `complete`, or else on the whole of the terms alone."""
    support = None
    if question.kind == "differential" and not any(terms) and (zeros := zero_tail(terms)):
        return zeros
    if question.kind == "recurrence":
        if zeros := zero_tail(terms):
            return zeros
        support = Support.of(terms, question.modulus)
        terms, question = support.compressed(terms), support.restated(question)
    attempts = schedule(len(terms), question) if complete else likely(len(terms), question)
    found = hermite_pade(terms, question, attempts, workers, candidates=candidates)
    return support.expanded(found, question.modulus) if support else found


def _continued(terms: list[Term], relation: Fit, question: Question) -> Iterator[Term]:
    """The terms, and those that the answer to the question gives after them."""
    yield from terms
    known = [fmpq(c) for c in series_coefficients(terms, question)]
    while True:
        done, length = len(known), len(known) + max(32, len(known) // 2)
        known = KINDS[question.kind].extended(relation.coefficients, known, length, fmpz_poly)
        for n, c in enumerate(known[done:], done):
            yield c * factorial(n) if question.exponential else fmpq(c)
        if len(known) < length:
            return


def terms_to_confirm(
    terms: list[Term], candidate: Fit, question: Question, workers: Workers
) -> int:
    """Found by trial, on the terms that the candidate predicts. A long enough run confirms it, but
    a few terms may do if they carry information."""
    run, known = max(1, candidate.tally.missing), len(terms)
    few = range(1, _TRIALS if candidate.tally.confirmed else 1)
    # If it predicts only zeros, they have to become three quarters of the terms.
    trials = sorted({*few, *range(run, run + _TRIALS), run + known, run + 3 * known})
    length = known + trials[-1]
    if known > _FEW_TERMS or (question.modulus and question.exponential):
        return run
    if question.modulus:
        ring = polynomials(question.modulus)
        operator = [ring(p.coeffs()) for p in candidate.coefficients]
        residues = KINDS[question.kind].extended(operator, [*map(int, terms)], length, ring)
        longer = [_term(int(x)) for x in residues]
    else:
        longer = [*map(_term, islice(_continued(terms, candidate, question), length))]
    for more in (more for more in trials if known + more <= len(longer)):
        if isinstance(_answer(longer[: known + more], question, workers, complete=True), Fit):
            return more
    return run


def _through_another(terms: list[Term], question: Question, workers: Workers) -> Fit | None:
    """Continue a few terms by any relation that they show, and ask the question of the result.

    A series with a short algebraic equation, for one, tends to have a long recurrence.
    """
    support = Support.of(terms, None)
    if len(few := support.compressed(terms)) > _FEW_TERMS:
        return None
    plain = support.restated(Question(offset=question.offset))
    # The question itself has just failed on these very terms.
    others = [other for other in other_questions(plain) if (other, few) != (question, terms)]
    if not (witness := _any_relation(few, plain, others, Workers(progress=workers.progress))):
        return None
    longer, kept = tee(support.spread(terms, _continued(few, *witness)))
    window = min(question.window, _CONTINUED_TERMS[question.kind])
    found = next(guesses(longer, replace(question, window=window), workers, len(terms)), None)
    if not found or found.start > support.first + support.stride * latest_start(len(few)):
        return None
    tally = replace(witness[0].tally, weak=witness[0].tally.weak or found.tally.weak)
    continuation = [*islice(kept, len(terms), 2 * (len(terms) + found.order))]
    return replace(found, tally=support.counted(tally), continuation=continuation)


def _any_relation(
    terms: list[Term], plain: Question, others: list[Question], workers: Workers
) -> tuple[Fit, Question] | None:
    """Each further way to look is a further chance to be fooled, so more is asked of these."""
    for question in others:
        found = _answer(terms, question, workers, complete=True)
        if vouches(found, question) and _stays_integral(terms, found, question):
            return found, question
    short = short_recurrence(terms, plain.indices(len(terms)), workers.progress)
    return (short, plain) if short and _stays_integral(terms, short, plain) else None


def other_questions(plain: Question) -> list[Question]:
    return [replace(plain, kind=kind, exponential=e) for kind, e in _SMALL_RELATIONS]


def vouches(found: Fit | NoFit, question: Question) -> TypeGuard[Fit]:
    """Whether terms may be continued by it. Factorials make small coefficients look large."""
    return isinstance(found, Fit) and not (question.exponential and found.tally.confirmed < 4)


def _stays_integral(terms: list[Term], relation: Fit, question: Question) -> bool:
    following = islice(_continued(terms, relation, question), len(terms), len(terms) + 16)
    return any(t.denominator != 1 for t in terms) or all(t.denominator == 1 for t in following)
