"""The verdict on a formula."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from dfinite.printable import shown
from dfinite.rings.numbers import Number
from dfinite.rings.parameters import Scalar

# An irrational value is kept as text.
Value = Number | str
HintKind = Literal["from", "shift", "length", "section", "change"]
QuantityKind = Literal[
    "factorial", "growth", "exponential", "exponent", "logarithm", "constant", "oscillation"
]


@dataclass(frozen=True)
class Failure:
    """What happens at the counterexample. The sides are None if the formula has no value there.

    Where the formula can be solved for its last term a(index), it gives `claimed` for `actual`.
    A wrong initial value has only these three.
    """

    left: Value | None = None
    right: Value | None = None
    index: int | None = None
    claimed: Value | None = None
    actual: Value | None = None


@dataclass(frozen=True)
class Hint:
    """A true statement that is close to a refuted one, for the variable from `start` on.

    `kind` and `value` are "from" and that start; "shift" and the s for which the formula's a(n)
    is a(n+s); "length" and the period; "section" and the step between the non-zero terms; or
    "change" and the new number. Unless `proved`, the statement only agrees with the terms tried.
    """

    kind: HintKind
    value: Number
    start: int
    proved: bool
    condition: str


@dataclass(frozen=True)
class Quantity:
    """One number of constant·n!^factorial·growthⁿ·exp(exponential·of)·n^exponent·log(n)^logarithm.

    It is `claimed` by the right side of an estimate, and `actual` for the left. They agree to
    `digits` digits; or else `actual` has settled to that many, and is `claimed` times `factor` or
    plus `difference`. An "oscillation" lists the arguments of the growth rates.
    """

    kind: QuantityKind
    claimed: str
    actual: str
    agrees: bool
    digits: int
    factor: str | None = None
    difference: str | None = None
    of: str | None = None


@dataclass(frozen=True)
class Estimate:
    """The two sides of an estimate for n ≡ residue (mod modulus).

    There are no quantities if both sides are 0, or if an `obstacle` kept them from being compared.
    """

    quantities: tuple[Quantity, ...]
    modulus: int = 1
    residue: int = 0
    obstacle: str | None = None

    @property
    def differences(self) -> list[Quantity]:
        return [quantity for quantity in self.quantities if not quantity.agrees]


@dataclass(frozen=True)
class Verification:
    """The answer of `verify`. Indices are values of the formula's own variable.

    Attributes:
        verdict: "proved", "refuted" or "undecided".
        variable: The letter of the index, or "" for an identity between numbers.
        start: The index from which the formula is claimed. If a parameter is in the limits of a
            sum, the range may start at `origin` + `start`.
        counterexample: The index at which a refuted formula fails. An estimate has none.
        failure: What happens there: the `left` and `right` sides, or the `claimed` and `actual`
            term.
        hints: Statements close to a refuted one that hold, such as the same from a later index.
            Each says whether it is `proved`, or only agrees with the terms.
        reason: Why the verdict is undecided. For an identity between numbers that is not proved it
            gives the sides.
        digits: To how many digits those sides agree.
        checked: The number of indices at which the formula was seen to hold.
        gaps: The indices at which a value is missing.
        conditional: Whether the formula speaks only of some indices, such as the odd ones.
        parameters: The other letters. A proof is for all their values at which both sides are
            defined, except those that the `notes` exclude.
        values: The numbers for the parameters in a refutation.
        notes: Remarks that go with the verdict, as sentences.
        estimates: For an estimate, the comparison of its sides on each class of indices.
        numerical: Whether the verdict on an estimate is numerical, as it is unless a theorem proves
            it or proved balls refute it.
        guessed: Whether it rests on a recurrence that was guessed from the terms.

    Example:
        >>> from dfinite import verify
        >>> answer = verify("a(n) = 2^n", [1, 2, 4, 8, 16, 31])
        >>> answer.verdict, answer.counterexample, answer.failure.claimed, answer.failure.actual
        ('refuted', 5, 32, 31)
    """

    verdict: Literal["proved", "refuted", "undecided"]
    name: str
    variable: str
    against: str
    start: int
    checked: int
    counterexample: int | None = None
    failure: Failure | None = None
    gaps: tuple[int, ...] = ()
    hints: tuple[Hint, ...] = ()
    reason: str | None = None
    notes: tuple[str, ...] = ()
    estimates: tuple[Estimate, ...] = ()
    numerical: bool = False
    guessed: bool = False
    conditional: bool = False
    parameters: tuple[str, ...] = ()
    values: dict[str, Number] = field(default_factory=dict, hash=False)
    origin: Scalar | None = None
    digits: int | None = None

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __str__(self) -> str:
        return shown(self)

    def _repr_pretty_(self, printer: object, _cycle: bool) -> None:
        printer.text(str(self))  # type: ignore[attr-defined]
