"""The two entry points: a list of terms, and a stream of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from flint import fmpq, fmpz

from guess.few_terms import from_few_terms
from guess.fields import Term
from guess.hermite_pade import OrderTooHigh, hermite_pade
from guess.kinds import KINDS
from guess.results import NoRelation, Question, Relation
from guess.schedule import last_window, schedule, windows
from guess.workers import ALONE, Workers
from guess.zeros import Support, zero_tail

ANY_RECURRENCE = Question()


def guess(
    terms: Sequence[Term | int], question: Question = ANY_RECURRENCE, workers: Workers = ALONE
) -> Relation | NoRelation:
    """The relation of least order that a(0), a(1), … show, checked exactly on all of them.

    >>> guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786]).coefficients
    [(-4)*x + (-2), x + 2]
    """
    return _answer(list(map(_term, terms)), question, workers, complete=True)


def guesses(
    stream: Iterable[Term | int], question: Question = ANY_RECURRENCE, workers: Workers = ALONE
) -> Iterator[Relation]:
    """A guess from each of the growing heads of a stream that gives one. Terms are drawn only as
    they are needed, and no more than `question.window`."""
    source, terms = iter(stream), list[Term]()
    for length in windows(question.window):
        terms += map(_term, islice(source, length - len(terms)))
        found = _answer(terms, question, workers, complete=False)
        if isinstance(found, Relation):
            yield found
        if isinstance(found, OrderTooHigh) or len(terms) < length:
            return


def _term(value: Term | int) -> Term:
    return (value.p if value.q == 1 else value) if isinstance(value, fmpq) else fmpz(value)


def _answer(
    terms: list[Term], question: Question, workers: Workers, *, complete: bool
) -> Relation | NoRelation:
    if question.kind != "recurrence":
        attempts = (schedule if complete else last_window)(
            len(terms), KINDS[question.kind], question
        )
        return hermite_pade(terms, question, attempts, workers)
    if zeros := zero_tail(terms):
        return zeros
    support = Support.of(terms, question.modulus)
    terms = support.compressed(terms)
    question = replace(question, exponential=False)
    if question.max_order is not None:
        question = replace(question, max_order=question.max_order // support.stride)
    attempts = (schedule if complete else last_window)(len(terms), KINDS[question.kind], question)
    found = hermite_pade(terms, question, attempts, workers)
    if isinstance(found, OrderTooHigh) and not complete:
        return found
    if complete and isinstance(found, NoRelation) and not question.modulus:
        found = from_few_terms(terms, question, found, workers) or found
    return support.expanded(found, question.modulus)
