"""The least relation that linear algebra can see: a search modulo a prime, then a lifting."""

from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass, replace
from functools import partial
from itertools import accumulate, chain
from math import isqrt
from operator import mul

from flint import fmpq, fmpz, fmpz_poly

from .evidence import Information
from .fields import Term, polynomials, residues, word_primes
from .kinds import KINDS, RECURRENCES, Kind, Operator
from .lifting import image, lift
from .questions import Fit, NoFit, Question
from .search import ModularFit, Search, Stage
from .workers import Image, Progress, Workers

# What shows modulo this many primes and never lifts is not there.
_PRIMES_SEARCHED = 3
# The most that order·terms² may be in one run of the closing sweep.
_BUDGET = 3 * 10**8
_DENSE_SWEEP = 400
_LONGEST_FOR_HIGH_ORDERS = 1_000

Attempt = tuple[int, int]


def hermite_pade(
    terms: list[Term],
    question: Question,
    attempts: list[Attempt],
    workers: Workers,
    *,
    candidates: bool,
) -> Fit | NoFit:
    coefficients = series_coefficients(terms, question)
    searches = _searches(terms, coefficients, question)
    lifted = partial(_lifted, terms=coefficients, question=question, workers=workers)
    return least_fit(searches, lifted, question, attempts, workers.progress, candidates=candidates)


def least_fit(
    searches: Iterator[Search],
    lifted: Callable[[Search, ModularFit], Fit | None],
    question: Question,
    attempts: list[Attempt],
    progress: Progress,
    *,
    candidates: bool,
) -> Fit | NoFit:
    """Try each (order, number of terms) in turn, and the next search if a fit is not `lifted`."""
    for _, search in zip(range(_PRIMES_SEARCHED), searches, strict=False):
        least = None
        for order, length in attempts:
            progress("terms fitted", length, None)
            if least := search.attempt(order, length):
                break
        fit = least and _within_bounds(search, least, question)
        if not fit:
            break
        relation = lifted(search, fit)
        if relation and not relation.tally.missing:
            return relation
    (order, degree), terms = question.box, search.terms
    if least or not NoFit.within([*search.excluded.items()]).covers(order, degree):
        length = min(len(terms), question.window, 2 * (order + 2) * (degree + 2))
        search.rows(terms, order, length)
    failure, candidate = NoFit.within([*search.excluded.items()]), None
    # Past bounds that are ruled out, patterns in the terms give many fits that last a short while.
    most_fitted = len(terms) // 2 if failure.covers(order, degree) else len(terms)
    for found in search.candidates(most_fitted) if candidates and not least else ():
        within = question.admits(found.order, found.degree)
        if within and (candidate := lifted(search, found)):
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


def _within_bounds(search: Search, least: ModularFit, question: Question) -> ModularFit | None:
    if not question.admits(least.order, 0):
        return None
    if question.max_degree is None or least.degree <= question.max_degree:
        return search.quickened(least)
    # There are no more apparent singularities to trade for order than the degree allows.
    highest = (least.order + 1) * (least.degree + 1)
    highest = min(
        highest, question.window // (question.max_degree + 3), question.max_order or highest
    )
    return search.of_degree(least, question.max_degree, range(least.order + 1, highest + 1))


@dataclass(frozen=True)
class Plan:
    """What worked for one prime, to be repeated for the others.

    These are stages on `terms`, which begin at the index `first`. A stage that needs more terms
    than there are gets them from the operator of the stage before it.
    """

    kind: str
    stages: tuple[Stage, ...]
    first: int
    terms: list[Term]

    def identity(self) -> object:
        return [self.kind, list(map(astuple, self.stages)), self.first, self.terms]

    @staticmethod
    def window(kind: Kind, stages: tuple[Stage, ...], terms: int) -> slice:
        """The terms that these stages use."""
        windows = [stage.window(kind) for stage in stages]
        return slice(min(terms - 1, *(w.start for w in windows)), max(w.stop for w in windows))

    def __call__(self, prime: int) -> Image | None:
        return self.replayed(residues(self.terms, prime), prime)

    def replayed(self, known: list[int] | None, prime: int) -> Image | None:
        """The image from these residues of the terms."""
        kind, ring = KINDS[self.kind], polynomials(prime)
        if known is None:
            return None
        terms = [0] * self.first + known
        operator: Operator = []
        for stage in self.stages:
            if operator:
                terms = list(map(int, kind.extended(operator, terms, stage.terms, ring)))
            if not (rows := stage.replay(kind, terms, ring)):
                return None
            operator = kind.common_divisor(rows, stage.order, ring)
        return image(operator)


def _lifted(
    search: Search, fit: ModularFit, terms: list[Term], question: Question, workers: Workers
) -> Fit | None:
    kind, first = search.kind, image(fit.operator)
    tally = search.scrutinised(fit)
    if question.modulus:
        return Fit(list(map(fmpz_poly, first)), fit.start, tally)
    window = Plan.window(kind, fit.stages, len(terms))
    plan = Plan(kind.name, fit.stages, window.start, terms[window])

    def holds(operator: list[fmpz_poly]) -> bool:
        return kind.start(operator, terms, fmpz_poly) <= fit.start

    operator = lift(plan, (search.prime, first), holds, workers)
    return Fit(operator, fit.start, tally) if operator else None


def windows(most: int) -> Iterator[int]:
    """Growing numbers of terms, up to `most`."""
    length = 32
    while 5 * length < 4 * most:
        yield length
        length += length if length < 128 else length // 2
    yield most


def schedule(terms: int, question: Question) -> list[Attempt]:
    """Likely orders on growing windows, and on the last every order that could show more."""
    most = min(terms, question.window)
    if question.max_order is not None and question.max_degree is not None:
        most = min(most, 2 * (question.max_order + 3) * (question.max_degree + 3) + 32)
    growing = [likely(length, question) for length in windows(most)]
    sweep = [(_capped(order, question), most) for order in _corners(most, KINDS[question.kind])]
    # Long recurrences of degree 0 or 1 show in short windows, where they are affordable.
    short = (
        length for length in windows(most) if 256 < length < min(most, _LONGEST_FOR_HIGH_ORDERS)
    )
    sweep += [
        (_capped(length // parts - 2, question), length) for length in short for parts in (2, 3)
    ]
    bound = [(question.max_order, most)] if question.max_order else []
    favourites = {attempts[0] for attempts in growing}

    def price(attempt: Attempt) -> int:
        """The time of a run, doubled where it is less likely to find something."""
        order, length = attempt
        return (order + 3) * length * (length + 500) * (1 if attempt in favourites else 2)

    attempts = {
        (order, length) for order, length in chain(*growing, sweep, bound) if order < length
    }
    return sorted(sorted(attempts), key=price)


def likely(length: int, question: Question) -> list[Attempt]:
    """Three orders that between them cover most shapes of relation that so many terms can show."""
    balanced = max(1, isqrt(length) * 3 // 4)
    orders = [balanced, max(1, balanced // 3), 3 * balanced]
    return [*dict.fromkeys((_capped(order, question), length) for order in orders)]


def _capped(order: int, question: Question) -> int:
    """A relation within the bound may show first through its multiples of higher order."""
    return order if question.max_order is None else min(order, 2 * question.max_order + 2)


def _corners(length: int, kind: Kind) -> list[int]:
    """For each degree the greatest order that leaves two equations over; fewer if that is slow."""

    def degrees(order: int) -> int:
        return (length - kind.overhead(order) - 1) // (order + 1)

    orders: list[int] = []
    for order in range(1, min(length, _BUDGET // max(1, length) ** 2 + 1)):
        spaced = not orders or length <= _DENSE_SWEEP or 2 * order >= 3 * orders[-1]
        if degrees(order) > max(0, degrees(order + 1)) and spaced:
            orders.append(order)
    return orders
