"""The verdict on an estimate: where the recurrence comes from, and what a comparison is worth."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Literal

from dfinite.api.asymptotics import asymptotics
from dfinite.api.derivation import Derivation
from dfinite.api.guessing import Guess, guess
from dfinite.claims.estimates import Expander, compared, digits_for, follows
from dfinite.claims.reference import Reference
from dfinite.claims.verification import Estimate, Failure, Verification
from dfinite.errors import UndecidedError
from dfinite.holonomic.base import PowerSeries
from dfinite.holonomic.sequences import Recurrence
from dfinite.reading.statements import Statement
from dfinite.reading.values import NoValueError
from dfinite.rings.numbers import python_number, require_numbers
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, Table
from dfinite.tandem.asymptotics import ExactAsymptotics, exact_asymptotics
from dfinite.tandem.model import TandemModel


def judged_estimate(claim: Statement, reference: Reference, against: object) -> Verification:
    """A difference refutes it, unless it rests on a weak guess. Only a theorem proves it."""
    require_numbers(sorted({*claim.parameters, *reference.parameters}), "an estimate")
    result = Verification("undecided", claim.name, claim.variable, reference.label, 0, 0)
    for index, claimed in claim.initial:
        with suppress(NoValueError):
            if (actual := reference.term(index)) != claimed:
                failure = Failure(None, None, index, python_number(claimed), python_number(actual))
                return replace(result, verdict="refuted", counterexample=index, failure=failure)

    origin, guesses = reference.origin or reference, list[Guess]()
    own = replace(origin.table, count=origin.count)

    @cache
    def endless(table: Table) -> Table:
        """A list goes on by the recurrence that is guessed from it."""

        @cache
        def recurrence() -> Recurrence:
            found, a = _guessed(table)
            guesses.append(found)
            return a

        terms = cache(lambda: recurrence().known_terms())
        return Table(table.first, lambda n: terms()(n), recurrence) if table.count else table

    def known(node: Node) -> Node | None:
        if isinstance(node, tree.Term):
            index = tree.plus(tree.rewritten(node.index, known), reference.shift)
            return tree.Known(node.place, node.name, index, endless(own))
        if isinstance(node, tree.Known):
            return replace(node, index=tree.rewritten(node.index, known), table=endless(node.table))
        return None

    # The side that holds the sequence is the one whose numbers are the true ones.
    sides = sorted((claim.left, claim.right), key=lambda side: not tree.terms_in(side))
    left, right = (tree.rewritten(side, known) for side in sides)
    condition = claim.condition and tree.rewritten(claim.condition, known)
    expand = Expander(claim.variable, digits_for(left, right))
    model = against.model if isinstance(against, Derivation) else against
    theorem: ExactAsymptotics | None = None
    if isinstance(model, TandemModel):
        with suppress(UndecidedError):
            theorem = exact_asymptotics(model)
            expand.expansions[own, 1, 0] = asymptotics(model, digits=expand.digits).expansion
    estimates = tuple(compared(left, right, condition, expand))

    notes = [*claim.readings, *reference.readings, *map(_evidence, guesses)]
    if claim.condition is not None:
        notes.append(f"It is claimed only under its condition, {claim.condition.place}.")
    result = replace(
        result,
        estimates=estimates,
        numerical=any(x.quantities for x in estimates),
        guessed=bool(guesses) or claim.guessed,
        notes=tuple(notes),
    )
    if any(x.differences for x in estimates):
        if not claim.guessed and not any(found.weak for found in guesses):
            is_proof = expand.proved and not result.guessed
            return replace(result, verdict="refuted", numerical=not is_proof)
        basis = "a guessed sequence in it" if claim.guessed else "a weak guess at the recurrence"
        return replace(result, reason=f"the two sides differ, but only by {basis}")
    whole = [(x.modulus, x.obstacle) for x in estimates] == [(1, None)]
    alone = isinstance(sides[0], tree.Term)
    if theorem and whole and alone and follows(theorem, left, right, claim.variable):
        return replace(result, verdict="proved", numerical=False)
    return replace(result, reason=_doubt(estimates, result.guessed))


def _guessed(table: Table) -> tuple[Guess, Recurrence]:
    """An equation for the generating function may show where the recurrence needs more terms."""
    terms = [table.term(table.first + i) for i in range(table.count or 0)]
    kinds: list[Literal["recurrence", "algebraic", "differential"]] = ["recurrence"]
    if 0 <= table.first <= len(terms):
        kinds += ["algebraic", "differential"]
    for kind in kinds:
        found = guess(terms, kind, offset=table.first)
        if isinstance(equation := found.equation, Recurrence):
            if found.undetermined:
                raise UndecidedError("the recurrence that is guessed does not determine the terms")
            return found, equation
        if isinstance(equation, PowerSeries):
            return found, equation.series().recurrence
    raise UndecidedError(f"no recurrence can be guessed from the {len(terms)} terms")


def _evidence(found: Guess) -> str:
    assert found.evidence
    agree = found.terms - found.evidence.determined
    return (
        f"The recurrence is guessed, not proved: {found.evidence.determined} terms determine it "
        f"and {agree} more agree." + " That evidence is weak." * found.weak
    )


def _doubt(estimates: tuple[Estimate, ...], guessed: bool) -> str:
    """Why an estimate that is not refuted is not proved either."""
    digits = min((x.digits for estimate in estimates for x in estimate.quantities), default=0)
    obstacle = next((x.obstacle for x in estimates if x.obstacle), None)
    if not any(x.quantities for x in estimates):
        empty = "both sides are 0" if estimates else "its condition holds at no large index"
        return f"the estimate is not compared: {obstacle}" if obstacle else empty
    if not digits:
        return "no difference shows, but its decimals are too short to compare a single digit"
    basis = ", from a guessed recurrence" * guessed
    agreed = f"agrees to {digits} digit{'s' * (digits > 1)} (numerical{basis})"
    return f"{agreed} on some classes of indices; others are not compared" if obstacle else agreed
