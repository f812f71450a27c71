"""From the user's input to the verdict."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any, Literal

from flint import fmpq

from dfinite import budget
from dfinite.api.derivation import Derivation, derive
from dfinite.budget import IN_FORCE, Limits
from dfinite.claims import reference as references
from dfinite.claims.parameters import integer_letters, judged_at_all_values
from dfinite.claims.reference import Reference
from dfinite.claims.verification import Verification
from dfinite.errors import DFiniteError, InputError, excerpt
from dfinite.holonomic.sequences import Recurrence
from dfinite.holonomic.unrolling import KnownTerms
from dfinite.ore.operands import is_sympy
from dfinite.reading.formulas import (
    Formula,
    as_series,
    claims_of,
    constants_of,
    is_formula,
    with_given,
)
from dfinite.reading.models import Model, exact_counts
from dfinite.reading.parameters import Given
from dfinite.reading.statements import Statement
from dfinite.rings.numbers import position
from dfinite.rings.parameters import parameter
from dfinite.syntax import tree
from dfinite.syntax.term_files import Terms
from dfinite.syntax.tree import terms_in
from dfinite.syntax.vocabulary import CONSTANTS


@budget.scoped
def verify(
    formula: object,
    against: object = None,
    *,
    offset: int = 0,
    shift: int = 0,
    valid_from: int | None = None,
    define: Mapping[str, object] | Iterable[object] = (),
    values: Mapping[Any, object] | None = None,
    variable: Any = None,
    limits: Limits = IN_FORCE,
) -> Verification:
    """Prove or refute a recurrence, a closed form, a sum or an identity.

    A line that makes several claims is refuted if one of them is, and proved if all are. An
    identity with no variable is proved if its sides are exact, and refuted by ball arithmetic. An
    estimate, a(n) ~ …, is compared in balls: they can refute it, but only a theorem proves it.

    Args:
        formula: Text, LaTeX, a SymPy expression or a `Recurrence`. Any further letter in it is a
            parameter.
        against: What the formula speaks of: a model, a derivation, a sequence, a second formula, or
            a list of terms. An identity needs none of these. Terms can refute, but never prove.
        offset: The index of the first of those terms.
        shift: The formula's a(n) is the term of index n + shift.
        valid_from: The least n of which the formula is claimed, in place of its own range.
        define: Other sequences that a formula names, as for `Formula`.
        values: Numbers for parameters, such as `{"t": 2}`.
        variable: The letter on which the proof is by induction. Without it, each letter of an
            identity that could be an integer is tried.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `Verification`, whose `verdict` is "proved", "refuted" or "undecided".

    Example:
        >>> from dfinite import verify
        >>> print(verify("sum(C(n,k)^2, k=0..n) = C(2n,n)"))
        proved for all n >= 0
        >>> verify("a(n) = 2^n", [1, 2, 4, 8, 16, 31]).counterexample
        5
        >>> verify("sum(C(a,k)*C(b,n-k), k=0..n) = C(a+b,n+1)").values
        {'a': 2, 'b': 3}
    """
    if not is_formula(formula) and not isinstance(formula, Recurrence):
        raise InputError(f"{excerpt(formula)} is not text, a SymPy expression or a recurrence")
    offset, shift = position(offset, "the offset"), position(shift, "the shift")
    start = None if valid_from is None else position(valid_from, "valid_from")

    given = Given(values)
    if isinstance(against, Model | Derivation):
        # The formula's e is then the weight of that name, and not Euler's number.
        for name in CONSTANTS.keys() & against.parameters:
            given.setdefault(name, parameter(name))
            given.used.add(name)
    formula, against = (with_given(x, given, define) for x in (formula, against))
    sources = (x.source for x in (formula, against) if isinstance(x, Formula))
    admits = partial(_admits, [x for x in sources if is_sympy(x)])

    @cache
    def claims(wide: bool, letter: Any) -> list[Statement]:
        found = claims_of(formula, about_sequence=against is not None, wide=wide, variable=letter)
        return [claim if start is None else replace(claim, start=start) for claim in found]

    known = cache(lambda wide: _reference_of(against, offset, wide, given))

    if (
        is_formula(formula)
        and (sides := constants_of(formula, against is not None))
        and sides[0][1:]
    ):
        from dfinite.api.constants import judged_identity

        given.require_used()
        if not any(terms_in(side) for clause in sides for side in clause):
            if against is not None:
                raise InputError("the equation names no sequence; an identity is verified alone")
            return judged_identity(sides, None)
        if against is None:
            raise InputError(
                "say what its sequence counts: give a model, terms or a second formula"
            )
        reference = known(False).shifted(shift) if shift else known(False)
        return replace(judged_identity(sides, reference.table), against=reference.label)

    def by_induction(i: int, letter: Any) -> Verification:
        claim = claims(False, letter)[i]
        reference = _reference(claim, against is not None and partial(known, False), offset, shift)
        if claim.is_estimate:
            from dfinite.api.estimating import judged_estimate

            return judged_estimate(claim, reference, against)
        result = judged_at_all_values(claim, reference, admits)
        if result.counterexample is None or not (claim.readings or reference.readings):
            return result
        # A sum without limits is refuted only if both conventions for a negative top refute it.
        with suppress(InputError):
            other, second = claims(True, letter)[i], reference
            if reference.readings:
                second = _reference(other, partial(known, True), offset, shift)
            if (other.readings, second.readings) != (claim.readings, reference.readings):
                wide = judged_at_all_values(other, second, admits)
                if wide.counterexample is None or wide.counterexample > result.counterexample:
                    return wide
        return result

    def verdict(i: int) -> Verification:
        claim = claims(False, variable)[i]
        if variable is not None or start is not None or not claim.parameters or against is not None:
            return by_induction(i, variable)
        results: list[Verification] = []
        refusals: list[DFiniteError] = []
        for letter in (None, *integer_letters(claim)):
            try:
                result = by_induction(i, letter)
            except DFiniteError as error:
                refusals.append(error)
                continue
            at = result.counterexample
            if letter and at is not None and not admits({letter: at}):
                continue
            results.append(result)
            if result.verdict == "refuted" and not any(results):
                return result
            if result and not result.gaps:
                return result
        if not results:
            raise refusals[0]
        return next(filter(None, results), results[0])

    found = claims(False, variable)
    if against is not None and given.keys() - given.used:
        known(False)
    given.require_used()
    result = _together(found, verdict)
    is_bare = against is None and variable is None and start is None and not offset
    if result.verdict == "undecided" and is_bare and admits({found[0].variable: _NEAR_ZERO}):
        # Nobody means sin(x)² + cos(x)² = 1 for integers alone.
        with suppress(DFiniteError):
            series = as_series(formula, found) if all(map(_has_no_branch, found)) else []
            reference = references.no_reference(0)
            if series and (
                proof := _together(
                    series, lambda i: judged_at_all_values(series[i], reference, admits)
                )
            ):
                return replace(proof, notes=("It holds for power series at 0.", *proof.notes))
    return result


def _has_no_branch(claim: Statement) -> bool:
    """An identity between meromorphic functions holds everywhere if it does near 0."""

    def is_meromorphic(node: tree.Node) -> bool:
        if isinstance(node, tree.Power) and tree.depends_on(node.base, claim.variable):
            return isinstance(exponent := node.exponent, tree.Integer) or (
                isinstance(exponent, tree.Negative) and isinstance(exponent.operand, tree.Integer)
            )
        if isinstance(node, tree.Call | tree.Foreign | tree.Cases | tree.Binder):
            return getattr(node, "function", "") in _MEROMORPHIC or not tree.free_symbols(node)
        return True

    return all(map(is_meromorphic, tree.walk(claim.written)))


_MEROMORPHIC = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sinc", "erf", "erfc", "erfi")
# A symbol that cannot take this value, such as an integer, is no variable of a series.
_NEAR_ZERO = fmpq(1, 2)


def _admits(expressions: list[Any], values: Mapping[str, Any]) -> bool:
    """Whether these values have what SymPy's symbols assume, such as being positive."""
    if not expressions:
        return True
    from dfinite.rings.sympy_forms import number

    return all(
        getattr(number(values[symbol.name]), f"is_{fact}", truth) == truth
        for x in expressions
        for symbol in x.free_symbols
        if str(symbol) in values
        for fact, truth in symbol.assumptions0.items()
    )


def _together(claims: list[Statement], verdict: Callable[[int], Verification]) -> Verification:
    """The verdict on all the claims of a line. It names the one that decides it."""
    if len(claims) == 1:
        return verdict(0)
    results = []
    for i in range(len(claims)):
        results.append(verdict(i))
        if results[-1].verdict == "refuted":
            break
    rank = {"refuted": 2, "undecided": 1, "proved": 0}
    i = max(
        range(len(results)),
        key=lambda j: (
            rank[results[j].verdict],
            bool(results[j]) and not results[j].estimates,
            results[j].start * bool(results[j]),
        ),
    )
    notes = [note for result in results for note in result.notes]
    if not results[i]:
        notes.insert(
            0, f"This is about claim {i + 1} of {len(claims)}, {claims[i].written.right.place}."
        )
    if results[i].verdict == "undecided":
        notes += [
            f"Claim {j + 1} is {str(other).splitlines()[0]}."
            for j, other in enumerate(results)
            if j != i and (other.estimates or results[i].estimates)
        ]
    gaps = (
        sorted({gap for result in results for gap in result.gaps})
        if results[i]
        else results[i].gaps
    )
    conditional = all(result.conditional for result in results)
    return replace(
        results[i], gaps=tuple(gaps), notes=tuple(dict.fromkeys(notes)), conditional=conditional
    )


def _reference_of(against: object, offset: int, wide: bool, given: Given) -> Reference:
    if isinstance(against, Derivation):
        a = against.recurrence
        return references.of_model(against.model, a.known_terms(), lambda: a)
    if isinstance(against, Model):
        terms = KnownTerms(exact_counts(against))
        return references.of_model(against, terms, cache(lambda: derive(against).recurrence))
    if isinstance(against, Recurrence):
        return references.of_sequence(against)
    if is_formula(against):
        return references.of_formula(against, wide)
    if isinstance(against, Terms):
        return references.of_terms(against.values, against.first_index(offset or None), given)
    if not isinstance(against, Iterable):
        raise InputError(f"{excerpt(against)} is not a model, a list of terms or a formula")
    return references.of_terms(against, offset, given)


# What textbooks mean by these letters. It is suggested, and never assumed.
_USUAL_MEANINGS = {"C": "Catalan", "F": "fibonacci", "H": "harmonic", "L": "lucas"}


def _reference(
    claim: Statement, against: Callable[[], Reference] | Literal[False], offset: int, shift: int
) -> Reference:
    name, n = claim.name, claim.variable
    if not against:
        if claim.terms:
            what = "the formula" if claim.bare or claim.heading else f"{name}({n})"
            usual = _USUAL_MEANINGS.get(name)
            hint = f', such as --against "{usual}({n})"' if usual else ""
            raise InputError(
                f"say what {what} counts: give a model, terms or a second formula{hint}"
            )
        if shift:
            raise InputError("an identity has no sequence to shift")
        return references.no_reference(offset)
    if not claim.terms:
        raise InputError(f"the equation has no term such as a({n}); an identity is verified alone")
    reference = against()
    if claim.heading and not claim.lines and reference.first < 0:
        raise claim.written.place.unsupported("an equation is for a power series, with no a(-1)")
    if reference.is_series and claim.initial and claim.initial[0][0] < min(reference.first, 0):
        reference = reference.padded(claim.initial[0][0])
    if claim.offset is not None and not shift:
        shift = reference.first - claim.offset
    if not shift:
        return reference
    budget.require("shift", abs(shift), "the shift")
    label = f"{reference.label}, with {name}({n}) for the term of index {n}{shift:+}"
    return replace(reference.shifted(shift), label=label)
