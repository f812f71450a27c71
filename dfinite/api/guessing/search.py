"""From a list of terms to the equation that they seem to obey."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import TYPE_CHECKING, Literal

from flint import fmpq, fmpz

from dfinite import budget
from dfinite._guess import KINDS, NoFit, Question, guess as guess_relation, residues
from dfinite.api.guessing.equations import equation_of
from dfinite.api.guessing.result import Guess
from dfinite.api.workers import workers_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.errors import InputError, excerpt
from dfinite.rings.numbers import exact, position, whole
from dfinite.syntax.term_files import Terms, parse_terms

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from dfinite.api.files import Path

_LARGEST_MODULUS_BITS = 1024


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
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: Path | None = None,
    limits: Limits = IN_FORCE,
) -> Guess:
    """The equation of least order that the terms show, with the evidence for it. It is no proof.

    `terms` are exact numbers from the index `offset` on, or text that lists them. A differential
    or algebraic equation is that of Σ a(n)·xⁿ, or with `exponential` of Σ a(n)·xⁿ/n!. With
    `modulus`, a prime, the terms are residues. The order of an algebraic equation is its degree
    in the series.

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
    values, first = _numbered(terms, offset)
    count = len(values)
    if kind != "recurrence":
        if first < 0:
            raise InputError(f"a power series has no term of index {first}; give an offset of 0")
        budget.require("window", first, "the number of zeros before the first term")
        values, first = [fmpq()] * first + values, 0
    if modulus is not None:
        modulus = _prime(modulus, len(values) if exponential else 0)
        if (reduced := residues(values, modulus)) is None:
            raise InputError(f"the denominator of a term is divisible by the modulus {modulus}")
        values = list(map(fmpq, reduced))
    bounds = _bound(max_order, "order"), _bound(max_degree, "degree")
    window = max(1, budget.limits().window)
    question = Question(kind, modulus, exponential, *bounds, window=window, offset=first)
    found = guess_relation(values, question, workers_of(jobs, executor, checkpoint))
    if isinstance(found, NoFit):
        candidate = (
            equation_of(found.candidate, values, first, question) if found.candidate else None
        )
        return Guess.failure(question, count, found, candidate)
    return Guess.success(question, count, equation_of(found, values, first, question), found)


def _numbered(terms: Iterable[object] | str | Terms, offset: int | None) -> tuple[list[fmpq], int]:
    first = None if offset is None else position(offset, "the offset")
    if isinstance(terms, str):
        terms = parse_terms(terms, inline=True)
    if isinstance(terms, Terms):
        return list(terms.values), terms.first_index(first)
    if isinstance(terms, Mapping | Set | bytes) or not isinstance(terms, Iterable):
        raise InputError(f"the terms must be a list of numbers, not a {type(terms).__name__}")
    if not isinstance(terms, list | tuple):
        # It may be a stream without end.
        terms = list(islice(terms, budget.limits().terms + 1))
        budget.require("terms", len(terms), "the number of terms drawn from the iterable")
    if not terms:
        raise InputError("there are no terms")
    return list(map(exact, terms)), first or 0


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
