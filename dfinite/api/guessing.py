"""From a list of terms to the equation that they seem to obey, and how that is told."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import islice
from math import factorial
from typing import TYPE_CHECKING, Any, Literal

from flint import fmpq, fmpz, fmpz_poly

from dfinite import budget
from dfinite._guess import (
    KINDS,
    RECURRENCES,
    Fit,
    NoFit,
    Question,
    Quotient,
    Workers,
    guess as guess_relation,
    guess_with_parameters,
    latest_start,
    other_questions,
    residues,
    series_coefficients,
    vouches,
)
from dfinite.api.term_lists import terms_of
from dfinite.api.workers import workers_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import DFiniteError, InputError, LimitError, excerpt
from dfinite.holonomic.congruence import Congruence
from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.holonomic.unrolling import least_start, residual, widened
from dfinite.ore.operators import ShiftOperator
from dfinite.printable import Printable
from dfinite.printing.document import Block, Document, Style, listed, say
from dfinite.printing.equations import (
    candidate_blocks,
    equation_document,
    equation_object,
    parameters_object,
)
from dfinite.printing.formulas import node, parameter as parameter_formula
from dfinite.rings.numbers import assignment, position, require_numbers, whole
from dfinite.rings.parameters import (
    Parametric,
    ParametricPolynomial,
    Scalar,
    narrowed,
    parameter,
    parameters_of,
    specialised,
    stated,
)
from dfinite.rings.polynomials import integer_roots, shifted

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from dfinite.holonomic.algebraic_series import AlgebraicSeries
    from dfinite.syntax.decoding import Path
    from dfinite.syntax.term_files import Terms

    GuessedEquation = Recurrence | Series | AlgebraicSeries | Congruence

_LARGEST_MODULUS_BITS = 1024
_NOUNS = {"differential": "differential equation", "algebraic": "algebraic equation"}
_BOXES_SHOWN = 8
# So many exceptional terms at the start are common.
_LATE = 3
# Terms with parameters are not continued past so many, or so many monomials in all.
_MOST_CONTINUED, _MOST_MONOMIALS = 100, 20_000
_ROWS = (
    "The terms are the rows of the triangle as polynomials in t, with the first entry of each row "
    "as the constant term."
)
_WEAK = (
    "The evidence is weak: apart from a factor such as a power or a factorial, the terms that "
    "agree are small or repeat a pattern. Sequences with no such equation imitate that, some for "
    "hundreds of terms: the integer parts of the multiples of an irrational number, their "
    "differences, and sums of digits. Check it against the definition of the sequence."
)


@dataclass(frozen=True)
class Evidence:
    """`determined` terms fix the equation or precede it. Of the others, all of which obey it,
    `confirmed` carry information and `repeated` do not."""

    determined: int
    confirmed: int
    repeated: int


@dataclass(frozen=True)
class Guess(Printable):
    """The answer of `guess`: an equation with its evidence, or why there is none.

    Attributes:
        status: "guessed"; or "none", if no equation within `bounds` exists; or "undecided", if the
            terms are too few to tell.
        equation: The guess, or None. Over the rationals it is a `Recurrence`, a `Series` or an
            `AlgebraicSeries`.
        evidence: How many terms `determined` the equation, and how many of the others `confirmed`
            it or only `repeated` what was known.
        weak: Whether sequences with no equation imitate this evidence.
        candidate: When undecided, an equation that fits the terms but that they do not confirm.
        further_terms: How many more terms that obey the candidate would make it a guess.
        excluded: Pairs (r, d) for which it is proved that no equation of order ≤ r and degree ≤ d
            holds on all the terms.
        partial: A pair (r, n) if a recurrence of order r holds from the index n only.
        parameters: The letters in the terms. All the above is said of their general values.
        triangle: Whether the terms were the rows of a triangle. The equation is then that of the
            row polynomials.

    Example:
        >>> from dfinite import guess
        >>> found = guess([1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880, 3628800])
        >>> found.status, found.equation[12]
        ('guessed', 479001600)
        >>> guess([2, 3, 5, 7, 11]).status
        'undecided'
    """

    status: Literal["guessed", "none", "undecided"]
    question: Question
    terms: int
    equation: GuessedEquation | None = None
    evidence: Evidence | None = None
    excluded: tuple[tuple[int, int], ...] = ()
    partial: tuple[int, int] | None = None
    weak: bool = False
    candidate: GuessedEquation | None = None
    further_terms: int | None = None
    parameters: tuple[str, ...] = ()
    triangle: bool = False

    @property
    def bounds(self) -> tuple[int, int]:
        """The bounds on the order and the degree, where one that was not given counts as 6."""
        return self.question.box

    def __bool__(self) -> bool:
        return self.equation is not None

    @property
    def undetermined(self) -> tuple[int, ...]:
        """The indices at which a recurrence needs a value that the terms do not give."""
        found = self.candidate if self.equation is None else self.equation
        if not isinstance(found, Recurrence):
            return ()
        roots = (n for n in integer_roots(found.polynomials[-1]) if n >= found.valid_from)
        return tuple(m for n in roots if (m := n + found.order) not in found.initial)

    def _document(self, style: Style) -> Document:
        """With no equation, code is comments alone: a candidate is never defined."""
        rows = [say(_ROWS)] * self.triangle
        if self.equation is None:
            return Document(
                [], [*self._remarks_on_failure(style), *rows], parameters=self.parameters
            )
        remarks = [say("{}", r) for r in self._remarks_on_success()]
        return equation_document(self.equation, style, [*remarks, *rows])

    def _data(self, _style: Style) -> dict[str, object]:
        head = {"status": self.status, "kind": self.question.kind, "terms": self.terms}
        head |= parameters_object(self) | ({"triangle": True} if self.triangle else {})
        if self.equation is None or self.evidence is None:
            candidate = None
            if self.candidate is not None:
                candidate = self._equation_object(self.candidate) | {"status": "undecided"}
            return {
                **head,
                "bounds": dict(zip(("order", "degree"), self.bounds, strict=True)),
                "excluded": [{"order": r, "degree": d} for r, d in self.excluded],
                "partial": self.partial and {"order": self.partial[0], "from": self.partial[1]},
                "weak": False,
                "candidate": candidate,
                "further_terms": self.further_terms,
            }
        body = self._equation_object(self.equation)
        return {**head, **body, "evidence": asdict(self.evidence), "weak": self.weak}

    def _equation_object(self, equation: GuessedEquation) -> dict[str, object]:
        if self.question.kind != "recurrence":
            return {**equation_object(equation), "exponential": self.question.exponential}
        return {
            **equation_object(equation),
            "period": 1,
            "residue": 0,
            "undetermined": self.undetermined,
        }

    def _remarks_on_success(self) -> list[str]:
        assert self.evidence
        determined, confirmed, repeated = asdict(self.evidence).values()
        more = f", and {repeated} more that agree but are zero or repeat a pattern" * bool(repeated)
        remarks = [
            f"Guessed from {self.terms} terms: {determined} to determine it, "
            f"{confirmed} to confirm it{more}."
        ]
        if self.weak:
            remarks.append(_WEAK)
        if self.parameters:
            remarks.append("It says nothing at values of the parameters where a term has a pole.")
        if self.question.exponential:
            remarks.append("The series is the exponential generating function of the terms.")
        found = self.equation
        if isinstance(found, Recurrence) and any(
            found.terms(found.valid_from - found.offset)[_LATE:]
        ):
            remarks.append(
                "It starts late. If it should not, the term where it last fails may be wrong."
            )
        if open_indices := self.undetermined:
            remarks.append(f"The terms do not determine the one of index {open_indices[0]}.")
        return remarks

    def _remarks_on_failure(self, style: Style) -> Iterator[Block]:
        noun, (order, degree) = _NOUNS.get(self.question.kind, "recurrence"), self.bounds
        box = f"{noun} of order <= {order} and degree <= {degree}"
        if self.status == "none":
            yield say("None: no {} holds on all {} terms.", box, self.terms)
        elif self.candidate is not None:
            more = (
                f"{self.further_terms} more terms" if self.further_terms != 1 else "One more term"
            )
            series = " for the exponential generating function" * self.question.exponential
            words = "Undecided: this candidate{} fits the {} terms, but they do not confirm it."
            yield say(words, series, self.terms)
            yield from candidate_blocks(self.candidate, style)
            yield say("{} would settle it, by refuting it or making it a guess.", more)
        else:
            cause = f"{self.terms} terms are too few" if self.terms > 1 else "one term is too few"
            if self.terms > (needed := (order + 1) * (degree + 1) + order + 2):
                cause = "these terms hold too little information"
            if needed > self.question.window:
                cause = f"the limit window={self.question.window} is too low"
            yield say("Undecided: nothing was found, but {} to rule out every {}.", cause, box)
        if self.excluded:
            step = -(-len(self.excluded) // _BOXES_SHOWN)
            boxes = dict.fromkeys([*self.excluded[::step], self.excluded[-1]])
            pairs = listed([node("tuple", *box) for box in boxes])
            yield say("Ruled out, up to (order, degree): {}. A larger one may exist.", pairs)
        if self.excluded and self.parameters:
            names = listed([*map(parameter_formula, self.parameters)])
            yield say("That is for general values of {}. Special ones may have an equation.", names)
        if self.partial:
            yield say(
                "A recurrence of order {} fits from the index {} on, but not just before it. "
                "A term there may be wrong.",
                *self.partial,
            )


@budget.scoped
def guess(
    terms: Iterable[object] | str | Terms,
    kind: Literal["recurrence", "differential", "algebraic"] = "recurrence",
    *,
    offset: int | None = None,
    exponential: bool = False,
    modulus: int | None = None,
    max_order: int | None = None,
    max_degree: int | None = None,
    triangle: bool = False,
    values: Mapping[Any, object] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: Path | None = None,
    limits: Limits = IN_FORCE,
) -> Guess:
    """The equation of least order that the terms show, with the evidence for it. It is no proof.

    Some of the terms are used to find the equation, and the rest test it.

    Args:
        terms: Exact numbers, text that lists them, or the result of `read_terms`. Terms may be
            rational functions of parameters, as text or SymPy. The rows of a triangle stand for
            their polynomials Σ T(n,k)·tᵏ.
        kind: "recurrence", or "differential" or "algebraic" for an equation of Σ a(n)·xⁿ.
        offset: The index of the first term. By default it is the one that the terms name, or 0.
        exponential: Whether that series is Σ a(n)·xⁿ/n! instead.
        modulus: A prime, if the terms are residues modulo it.
        max_order: The highest order to try. The order of an algebraic equation is its degree in the
            series.
        max_degree: The highest degree to try for the polynomial coefficients.
        triangle: Whether to cut a flat list into rows of 1, 2, 3, … entries.
        values: Numbers for parameters, such as `{"t": 2}`.
        jobs: The number of processes that share the work, one prime at a time.
        executor: A `concurrent.futures.Executor` or a Dask client to do that work.
        checkpoint: A folder in which work is kept, so that a stopped run can resume.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `Guess`. Its `status` is "guessed", "none" or "undecided", and its `equation` is what was
        found.

    Example:
        >>> from dfinite import guess
        >>> print(guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786]).equation)
        (n+2)*a(n+1) = 2*(2*n+1)*a(n)
        for n >= 0 (guessed, not proved), with a(0) = 1
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"the kind is one of {', '.join(KINDS)}, not {excerpt(kind)}")
    if exponential and kind == "recurrence":
        raise InputError(
            "a recurrence is that of the terms; only the other kinds can be exponential"
        )
    offset = None if offset is None else position(offset, "the offset")
    given = terms_of(terms, triangle=triangle)
    first, count = given.first_index(offset), len(given.values)
    known = list(given.values) if values is None else _specialised(given.values, values, first)
    names = tuple(parameters_of(*known))
    if kind != "recurrence":
        if first < 0:
            raise InputError(f"a power series has no term of index {first}; give an offset of 0")
        budget.require("window", first, "the number of zeros before the first term")
        known, first = [fmpq()] * first + known, 0
    if modulus is not None:
        require_numbers(names, "guessing modulo a prime")
        modulus = _prime(modulus, len(known) if exponential else 0)
        if (reduced := residues(known, modulus)) is None:
            raise InputError(f"the denominator of a term is divisible by the modulus {modulus}")
        known = list(map(fmpq, reduced))
    bounds = _bound(max_order, "order"), _bound(max_degree, "degree")
    window = max(1, budget.limits().window)
    question = Question(kind, modulus, exponential, *bounds, window=window, offset=first)
    workers = workers_of(jobs, executor, checkpoint)
    found = (_with_parameters if names else guess_relation)(known, question, workers)
    answer = partial(Guess, parameters=names, triangle=given.triangle)
    if isinstance(found, Fit):
        # Zeros that were put before the first term of a series are not counted.
        confirmed = found.tally.confirmed
        repeated = min(found.tally.repeated, count - confirmed)
        evidence = Evidence(count - confirmed - repeated, confirmed, repeated)
        equation = _equation(found, known, question)
        return answer("guessed", question, count, equation, evidence, weak=found.tally.weak)
    fit = found.candidate
    return answer(
        "none" if found.covers(*question.box) and not fit else "undecided",
        question,
        count,
        excluded=found.excluded,
        partial=found.partial and (found.partial[0], found.partial[1] + first),
        candidate=_equation(fit, known, question) if fit else None,
        further_terms=fit.tally.missing if fit else None,
    )


def _specialised(terms: Sequence[Scalar], values: object, first: int) -> list[Scalar]:
    given, names = assignment(values, {}), parameters_of(*terms)
    if unused := sorted(given.keys() - names):
        others = f"only {', '.join(names)}" if names else "nor any other"
        raise InputError(f"the terms have no parameter {excerpt(unused[0])}, {others}")
    result = []
    for n, term in enumerate(terms, first):
        try:
            result.append(specialised(term, given))
        except ZeroDivisionError:
            raise InputError(f"the term of index {n} has no value at {stated(given)}") from None
    return result


def _with_parameters(terms: list[Scalar], question: Question, workers: Workers) -> Fit | NoFit:
    """As for numbers, a few terms that show nothing are continued by any equation that they do
    show. It is done here, since the guesser has no arithmetic of rational functions."""
    found = _fitted(terms, question, workers)
    if isinstance(found, Fit) or question.is_settled_by(found) or len(terms) >= _MOST_CONTINUED:
        return found
    for other in other_questions(Question(offset=question.offset)):
        # The series starts with the first term, whatever its index.
        asked = other if other.kind == "recurrence" else replace(other, offset=0)
        if asked != question and vouches(witness := _fitted(terms, asked, workers), asked):
            with suppress(DFiniteError):
                for longer in _continued(terms, witness, asked):
                    fit = _fitted(longer, question, workers)
                    if isinstance(fit, Fit) and fit.start <= latest_start(len(terms)):
                        tally = replace(witness.tally, weak=witness.tally.weak or fit.tally.weak)
                        return replace(fit, tally=tally, continuation=longer[len(terms) :])
                break
    return found


def _continued(terms: list[Scalar], witness: Fit, question: Question) -> Iterator[list[Scalar]]:
    """Longer and longer lists, while they are small, and polynomials if the terms are."""
    equation, longer = _equation(witness, terms, question), terms
    assert not isinstance(equation, Congruence)
    polynomials = not parameters_of(*(Parametric.of(t).denom() for t in terms))
    while len(longer) < _MOST_CONTINUED:
        if sum(len(t.top) + len(t.bottom) for t in map(Parametric.of, longer)) > _MOST_MONOMIALS:
            return
        count = len(longer) * 3 // 2 + 2
        if isinstance(equation, Recurrence):
            longer = list(islice(equation.exact_terms(), count))
        else:
            series = equation.truncation(count)
            longer = [series[n] * factorial(n) ** question.exponential for n in range(count)]
        if polynomials and parameters_of(*(Parametric.of(t).denom() for t in longer)):
            return
        yield longer


def _fitted(terms: list[Scalar], question: Question, workers: Workers) -> Fit | NoFit:
    """The guesser has FLINT's polynomials in the parameters and, last, the variable."""
    full = Parametric.of(sum(map(parameter, parameters_of(*terms)))).top.context()
    bare, (x, _, *letters) = full.drop_gens([0, 1]), full.gens()
    parts = ((t.top, t.bottom) for t in map(Parametric.of, terms))
    quotients = [Quotient(*(p.project_to_context(bare) for p in pair)) for pair in parts]

    def ours(fit: Fit) -> Fit:
        rows = (p.compose(*letters, x, ctx=full) for p in fit.coefficients)
        polynomials = [narrowed(ParametricPolynomial(p, full.constant(1))) for p in rows]
        return replace(fit, coefficients=polynomials)

    found = guess_with_parameters(quotients, question, workers)
    if isinstance(found, Fit):
        return ours(found)
    return replace(found, candidate=found.candidate and ours(found.candidate))


def _prime(given: object, factorials: int) -> int:
    modulus = whole(given, "the modulus")
    if modulus.bit_length() > _LARGEST_MODULUS_BITS:
        raise InputError(f"the modulus has more than {_LARGEST_MODULUS_BITS} bits")
    if modulus < 2 or not fmpz(modulus).is_probable_prime():
        raise InputError(f"the modulus must be a prime, and {excerpt(modulus)} is not")
    if modulus < factorials:
        raise InputError(
            f"{modulus}! is zero modulo {modulus}, so the exponential series has no value"
        )
    return modulus


def _bound(given: object, what: str) -> int | None:
    if given is None:
        return None
    if not 0 <= (bound := whole(given, f"the bound on the {what}")) < 10**9:
        raise InputError(f"the bound on the {what} must be between 0 and 10^9")
    return bound


def _equation(found: Fit, terms: list[fmpq], question: Question) -> GuessedEquation:
    """The guesser's bare polynomials with their initial values, in the index of the terms."""
    offset = question.offset
    if question.modulus:
        return _congruence(found, terms, offset, question.kind, question.modulus)
    terms = terms + list(map(widened, found.continuation))
    if question.kind == "recurrence":
        return _recurrence(found, terms, offset)
    coefficients = series_coefficients(list(terms), question)
    if question.kind == "differential":
        return Series(found.coefficients, coefficients, guessed=True)
    from dfinite.holonomic.algebraic_series import AlgebraicSeries

    return AlgebraicSeries(found.coefficients, coefficients, guessed=True)


def _congruence(found: Fit, terms: list[fmpq], offset: int, kind: str, p: int) -> Congruence:
    start = found.start
    while start and not residual(found.coefficients, terms.__getitem__, start - 1).p % p:
        start -= 1
    unit = pow(int(found.coefficients[-1].leading_coefficient()), -1, p)
    rows = (shifted(polynomial, -offset).coeffs() for polynomial in found.coefficients)
    coefficients = tuple(tuple(int(c) * unit % p for c in row) for row in rows)
    return Congruence(kind, coefficients, p, start + offset)


def _recurrence(found: Fit, terms: list[fmpq], offset: int) -> Recurrence:
    operator = found.coefficients
    start = least_start(operator, terms.__getitem__, found.start)
    singular = [n + found.order for n in integer_roots(operator[-1]) if n >= start]
    if (last := max(singular, default=0)) >= len(terms):
        with suppress(LimitError):
            terms = _across_singularities(operator, terms, min(last + 1, budget.limits().window))
    free = [n for n in [*range(start + found.order), *singular] if n < len(terms)]
    return Recurrence(
        [shifted(p, -offset) for p in operator],
        {n + offset: terms[n] for n in free},
        valid_from=start + offset,
        offset=offset,
        guessed=True,
    )


def _across_singularities(operator: list[fmpz_poly], terms: list[fmpq], length: int) -> list[fmpq]:
    """More terms, past the roots of the leading coefficient that a left multiple does not have.

    The first terms of (n - 100)·2ⁿ determine a(101), though their least recurrence does not.
    """
    multiple = ShiftOperator(operator).desingularized().polynomials()
    while len(terms := RECURRENCES.extended(operator, terms, length, fmpz_poly)) < length:
        n = len(terms) - len(operator) + 1
        longer = RECURRENCES.extended(multiple, terms, len(terms) + 1, fmpz_poly)
        if len(longer) == len(terms) or residual(operator, longer.__getitem__, n):
            break
        terms = longer
    return terms
