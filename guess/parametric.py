"""Guessing from terms that are rational functions of parameters.

The search is that for numbers, at a random point modulo a prime. A rank there is at most the true
one, so what it excludes is excluded over Q(a, b, …). What it finds is interpolated, and checked
exactly. The evidence is not taken there, where every term looks like 61 bits of information, but
from the numbers that the terms become at small values of the parameters.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, islice, takewhile
from math import factorial
from random import Random

from flint import fmpq, fmpz_mpoly, fmpz_poly

from .evidence import Information, Panel
from .fields import Term, residues, word_primes
from .guesser import ANY_RECURRENCE, terms_to_confirm
from .hermite_pade import Plan, least_fit, schedule, series_coefficients
from .interpolation import Probe, interpolated
from .kinds import KINDS, RECURRENCES
from .questions import Fit, NoFit, Question
from .quotients import Quotient, holds, modular, operator_at
from .search import ModularFit, Search
from .workers import ALONE, Progress, Workers
from .zeros import Support, zero_tail

_POINTS = 3
_DRAWS = 12

# A point, and the terms there.
_Sample = tuple[Sequence[fmpq], list[Term]]


def guess_with_parameters(
    terms: Sequence[Quotient], question: Question = ANY_RECURRENCE, workers: Workers = ALONE
) -> Fit | NoFit:
    """The relation of least order over Q(a, b, …) that the terms show, checked exactly on all.

    >>> from flint import fmpz_mpoly_ctx
    >>> (t,) = fmpz_mpoly_ctx.get(["t"]).gens()
    >>> guess_with_parameters([Quotient(t**n, t + n) for n in range(12)]).coefficients
    [-t^2 - t*_, t + _ + 1]
    """
    if question.modulus:
        raise ValueError("terms with parameters cannot be residues")
    progress, recurrence = workers.progress, question.kind == "recurrence"
    samples = [*islice(_samples(terms, progress), _POINTS)]
    # Each sample has its zeros where the terms have theirs.
    numbers = samples[0][1]
    vanishes = recurrence or (question.kind == "differential" and not any(terms))
    if vanishes and (zeros := zero_tail(numbers)):
        context = terms[0].numerator.context().append_gens("_")
        return replace(zeros, coefficients=[context.constant(1)])
    if recurrence:
        support = Support.of(numbers, None)
        values = [support.compressed(values) for _, values in samples]
        found = _answer(support.compressed(terms), values, support.restated(question), progress)
        found = support.expanded(found, None)
    else:
        found = _answer(list(terms), [values for _, values in samples], question, progress)
    if isinstance(found, Fit) or not (candidate := found.candidate):
        return found
    more = sorted(_further(candidate, s, question, progress) for s in samples)[_POINTS // 2]
    return replace(
        found, candidate=replace(candidate, tally=replace(candidate.tally, missing=more))
    )


def _answer(
    terms: list[Quotient], samples: list[list[Term]], question: Question, progress: Progress
) -> Fit | NoFit:
    kind, context = KINDS[question.kind], terms[0].numerator.context()
    if question.exponential:
        terms = [replace(t, denominator=t.denominator * factorial(n)) for n, t in enumerate(terms)]

    def searches() -> Iterator[Search]:
        indices, backward = question.indices(len(terms)), kind is RECURRENCES
        for prime in word_primes():
            values = modular(terms, prime)(generic_point(context.nvars(), prime))
            images = [values, *(residues(sample, prime) for sample in samples)]
            if all(image and [*map(bool, image)] == [*map(bool, terms)] for image in images):
                views = [Information(s, prime, indices, backward=backward) for s in samples]
                yield Search(kind, values or [], prime, Panel(views))

    def lifted(search: Search, fit: ModularFit) -> Fit | None:
        stages = search.earliest(fit).stages
        window = Plan.window(kind, stages, len(terms))

        def probes(prime: int) -> Probe:
            at = modular(terms[window], prime)
            plan = Plan(kind.name, stages, window.start, [])
            return lambda point: plan.replayed(at(point), prime)

        def accept(operator: list[fmpz_mpoly]) -> bool:
            return holds(kind.name, operator, terms, fit.start, progress)

        operator = interpolated(probes, context.append_gens("_"), search.prime, accept, progress)
        return Fit(operator, fit.start, search.scrutinised(fit)) if operator else None

    attempts = schedule(len(terms), question)
    return least_fit(searches(), lifted, question, attempts, progress, candidates=True)


def generic_point(parameters: int, prime: int) -> list[int]:
    random = Random(prime)
    return [random.randrange(prime) for _ in range(parameters)]


def _samples(terms: Sequence[Quotient], progress: Progress) -> Iterator[_Sample]:
    """The terms at small points where none has a pole, and none becomes zero."""

    def regular(pair: tuple[Quotient, Term | None]) -> bool:
        progress("values of the parameters", len(seen), None)
        return pair[1] is not None and bool(pair[0]) == bool(pair[1])

    seen = set()
    for point in _small_points(terms[0].numerator.context().nvars()):
        if point not in seen:
            seen.add(point)
            pairs = takewhile(regular, ((t, t.at(point)) for t in terms))
            if len(values := [x for _, x in pairs if x is not None]) == len(terms):
                yield point, values


def _small_points(parameters: int) -> Iterator[tuple[fmpq, ...]]:
    """Different integers from 2 on, then their negatives, then fractions of growing height."""
    random = Random(0)
    for stage in count():
        pool = [fmpq(m) * (-1) ** stage for m in range(2, parameters + 4)]
        if stage > 1:
            pool = [fmpq(m, stage) for m in range(1, 2 * (parameters + stage)) if m % stage]
        for _ in range(_DRAWS):
            yield tuple(random.sample(pool, parameters))


def _further(candidate: Fit, sample: _Sample, question: Question, progress: Progress) -> int:
    """How many more terms would confirm the candidate at one point."""
    point, values = sample
    operator, least = operator_at(candidate.coefficients, point), max(1, candidate.tally.missing)
    # At a special point the equation may lose its order, or its simple root.
    kind, coefficients = KINDS[question.kind], series_coefficients(values, question)
    if not operator[-1] or kind.start(operator, coefficients, fmpz_poly) > candidate.start:
        return least
    special = replace(candidate, coefficients=operator)
    return terms_to_confirm(values, special, question, Workers(progress=progress))
