"""The verdict on a formula."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from dfinite.printable import shown
from dfinite.rings.numbers import Number

# An irrational value is kept as text.
Value = Number | str
HintKind = Literal["from", "shift", "length", "section", "change"]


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
class Verification:
    """A formula is "proved" from `start` on, "refuted" at `counterexample`, or "undecided".

    `start` and `counterexample` are values of the formula's own variable. `gaps` are those at
    which a value is missing, and `checked` counts those at which it was seen to hold.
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

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __str__(self) -> str:
        return shown(self)

    def _repr_pretty_(self, printer: object, _cycle: bool) -> None:
        printer.text(str(self))  # type: ignore[attr-defined]
