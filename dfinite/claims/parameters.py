"""The verdict on a claim with parameters: a proof for indeterminates, or numbers that refute it.

That the two sides differ for indeterminates refutes nothing. Atoms may be related, and a parameter
at the bottom of a binomial may be meant as an integer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any

from flint import fmpq

from dfinite.claims.judging import judged
from dfinite.claims.reference import Reference
from dfinite.claims.trial import FIRST_LOOK, Trial
from dfinite.claims.verification import Verification
from dfinite.errors import DFiniteError, InputError, LimitError, NumbersNeededError, UndecidedError
from dfinite.reading.bounds import by_parity, from_support, in_limits
from dfinite.reading.statements import Statement
from dfinite.reading.values import NoValueError
from dfinite.rings.numbers import python_number
from dfinite.rings.parameters import Scalar
from dfinite.syntax import tree

# How many points are tried where the general case fails, and how many over a range of indices.
_AT_THE_FAILURE, _OVER_A_RANGE = 40, 12
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19)

Admits = Callable[[dict[str, Scalar]], bool]


def judged_at_all_values(claim: Statement, reference: Reference, admits: Admits) -> Verification:
    """Or as it stands, if it has no parameter. A refutation takes only values that it `admits`."""
    if not (names := tuple(sorted({*claim.parameters, *reference.parameters}))):
        return judged(claim, reference)
    attempts = _attempts(claim, reference)
    first = next(attempts)
    if proof := first or next(filter(None, attempts), None):
        notes = dict.fromkeys((*proof.notes, *reference.provisos))
        return replace(proof, parameters=names, notes=tuple(notes))
    if (found := _refutation(claim, reference, names, first, admits)) is None:
        if first.verdict == "refuted":
            reason = (
                f"no numbers that were tried refute it, but with {', '.join(names)} as "
                f"{'symbols' if names[1:] else 'a symbol'} its sides are not seen to be equal"
            )
            first = replace(first, counterexample=None, failure=None, hints=(), reason=reason)
        return replace(first, verdict="undecided", parameters=names, origin=None)
    if claim.terms and (stray := sorted({*names} - {*reference.parameters})):
        cause = NumbersNeededError(stray, "the formula")
        raise InputError(
            f"'{stray[0]}' is a stray symbol, which the sequence does not have: {cause}"
        )
    return found


def integer_letters(claim: Statement) -> list[str]:
    """The parameters that stand where an index could: in a limit, an exponent or a function."""
    places = [
        part.exponent if isinstance(part, tree.Power) else part.arguments[-1]
        for part in tree.walk(claim.written)
        if isinstance(part, tree.Power) or (isinstance(part, tree.Call) and part.arguments)
    ]
    others = (name for place in places for name in tree.parameters_in(place))
    return list(dict.fromkeys([*in_limits(claim.written), *others]))


def _attempts(claim: Statement, reference: Reference) -> Iterator[Verification]:
    yield _with_provisos(_rebased(claim, reference), claim)
    written, ranges = from_support(claim.written)
    if ranges and isinstance(written, tree.Relation):
        supported = replace(claim, written=written)
        result = _with_provisos(_rebased(supported, reference), supported)
        notes = [f"It is claimed for {m} >= {least}." for m, least in ranges]
        yield replace(result, notes=(*result.notes, *notes))


def _with_provisos(result: Verification, claim: Statement) -> Verification:
    if not result:
        return result
    start = result.start if result.origin is None else None
    return replace(result, notes=(*result.notes, *replace(claim, start=start).provisos))


def _rebased(claim: Statement, reference: Reference) -> Verification:
    """With a parameter in the length of a sum, from where the sum is empty or has one term."""
    if claim.terms or (found := claim.rebased()) is None:
        return _at_each_parity(claim, reference, in_limits(claim.written))
    moved, origin = found
    integers = in_limits(claim.written)
    result = _at_each_parity(replace(moved, start=(moved.start or 0) - 1), reference, integers)
    result = replace(result or _at_each_parity(moved, reference, integers), origin=origin)
    if result and claim.start is not None:
        reason = f"it is proved only for {claim.variable} >= {origin + result.start}"
        return replace(result, verdict="undecided", reason=reason)
    return result


def _at_each_parity(claim: Statement, reference: Reference, integers: list[str]) -> Verification:
    cases: list[Any] = by_parity(claim.written, integers)
    proofs = []
    for written in cases if cases[1:] else [claim.written]:
        if not (result := _in_general(replace(claim, written=written), reference)):
            return result
        proofs.append(result)
    gaps = sorted({gap for proof in proofs for gap in proof.gaps})
    return replace(max(proofs, key=lambda proof: proof.start), gaps=tuple(gaps))


def _in_general(claim: Statement, reference: Reference) -> Verification:
    try:
        return judged(claim, reference)
    except LimitError:
        raise
    except UndecidedError as error:
        start, label = claim.start or 0, reference.label
        return Verification(
            "undecided", claim.name, claim.variable, label, start, 0, reason=str(error)
        )


def _points(names: tuple[str, ...], integers: list[str]) -> Iterator[dict[str, Scalar]]:
    """Small primes first. A parameter that could be an index is always a natural number."""
    yield {name: fmpq(_PRIMES[i] if i < len(_PRIMES) else 3 * i) for i, name in enumerate(names)}
    choices = Random(0)
    for size in range(3, _AT_THE_FAILURE + 2):
        values = {name: fmpq(choices.randint(size > 6, size)) for name in names}
        for name in names if size > 8 and size % 2 else ():
            if name not in integers:
                values[name] /= choices.choice([1, -1, size + 1, -size - 1])
        yield values


def _refutation(
    claim: Statement,
    reference: Reference,
    names: tuple[str, ...],
    general: Verification,
    admits: Admits,
) -> Verification | None:
    """Numbers at which both sides are defined, are the limits of the general case, and differ."""
    if claim.guessed:
        return None
    points = list(filter(admits, _points(names, integer_letters(claim))))
    searches: list[tuple[dict[str, Scalar], int | None]] = []
    if general.counterexample is not None:
        searches += [(values, general.counterexample) for values in points]
    if reference.count is None or searches or not general.checked:
        searches += [(values, None) for values in points[:_OVER_A_RANGE]]
    careful = bool(claim.provisos or reference.provisos)
    for done, (values, at) in enumerate(searches):
        with suppress(DFiniteError, NoValueError, ZeroDivisionError):
            trial = Trial(claim.subs(values), reference.subs(values))
            if at is None:
                indices = range(trial.start, trial.start + (FIRST_LOOK if done < 2 else 10))
            else:
                at += 0 if general.origin is None else int(general.origin.subs(values))
                indices = range(max(at, trial.start), at + 1)
            found = trial.wrong_initial_value()
            for n in indices if found is None else ():
                trial.negative_tops.clear()
                if _is_meant(claim, trial, n) and trial.holds(n) is False:
                    failure = trial.failure_at(n)
                    if failure.left is not None and not (careful and trial.negative_tops):
                        found = n, failure
                        break
            if found:
                return replace(
                    general,
                    verdict="refuted",
                    counterexample=found[0],
                    failure=found[1],
                    hints=general.hints if general.origin is None else (),
                    reason=None,
                    parameters=names,
                    values={name: python_number(value) for name, value in values.items()},
                    origin=None,
                )
    return None


def _is_meant(claim: Statement, trial: Trial, n: int) -> bool:
    """With no range, nobody means a formula to hold where parameters make the limits cross."""
    if claim.start is not None or not in_limits(claim.written):
        return True
    sums = (
        x
        for x in tree.walk(trial.claim.difference, into_sums=False)
        if isinstance(x, tree.Sum | tree.Product)
    )
    return all(trial.values(n)(tree.minus(x.upper, x.lower)) >= 0 for x in sums)
