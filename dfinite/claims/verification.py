"""The verdict on a formula, as a value, as text and as JSON."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import shorten
from typing import Literal

from dfinite.rings.numbers import Number, decimal

# An irrational value is kept as text.
Value = Number | str
HintKind = Literal["from", "shift", "length", "section", "change"]

_LONGEST_NUMBER = 120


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
        lines = [self._headline()]
        if self.against:
            lines.append(f"Held against {self.against}.")
        if self.gaps:
            lines.append(f"No claim at {self.variable} = {_listed(self.gaps)}: a value is missing.")
        return "\n".join([*lines, *map(self._hint, self.hints), *self.notes])

    def _repr_pretty_(self, printer: object, _cycle: bool) -> None:
        printer.text(str(self))  # type: ignore[attr-defined]

    def as_json(self) -> dict[str, object]:
        """The object that `dfinite verify --format json` prints."""
        failure = self.failure and {
            key: value if key == "index" else _digits(value)
            for key, value in vars(self.failure).items()
            if value is not None
        }
        hints = [
            {
                "kind": hint.kind,
                "value": decimal(hint.value) if hint.kind == "change" else hint.value,
                "valid_from": hint.start,
                "proved": hint.proved,
                "text": self._hint(hint),
            }
            for hint in self.hints
        ]
        return {
            "verdict": self.verdict,
            "counterexample": self.counterexample,
            "failure": failure,
            "variable": self.variable,
            "valid_from": self.start if self else None,
            "checked": self.checked,
            "gaps": list(self.gaps),
            "hints": hints,
            "reason": self.reason,
            "notes": list(self.notes),
        }

    def _headline(self) -> str:
        if self.verdict == "proved":
            others = " other" if any(gap > self.start for gap in self.gaps) else ""
            return f"proved for all{others} {self.variable} >= {self.start}"
        if (failure := self.failure) is None:
            return f"undecided: {self.reason}"
        facts = []
        if failure.left is not None and failure.right is not None:
            sides = _shown(failure.left), _shown(failure.right)
            if {failure.left, failure.right} != {failure.claimed, failure.actual}:
                facts.append("the left side is {} and the right side is {}".format(*sides))
        if failure.claimed is not None and failure.actual is not None:
            claimed, actual = _shown(failure.claimed), _shown(failure.actual)
            term = f"{self.name}({failure.index})"
            facts.append(f"the formula gives {term} = {claimed}, but it is {actual}")
        cause = "; ".join(facts) or "the formula has no value there"
        return f"refuted at {self.variable} = {self.counterexample}: {cause}"

    def _hint(self, hint: Hint) -> str:
        status = "is proved" if hint.proved else "agrees with the terms tried"
        return f"{hint.condition} {status} for {self.variable} >= {hint.start}."


def _digits(value: Value) -> str:
    return value if isinstance(value, str) else decimal(value)


def _shown(value: Value) -> str:
    """A long number by its two ends. JSON has it in full."""
    if len(text := _digits(value)) <= _LONGEST_NUMBER:
        return text
    return f"{text[:20]}...{text[-20:]} ({len(text)} characters)"


def _listed(indices: tuple[int, ...]) -> str:
    if len(indices) > 3 and indices[-1] - indices[0] == len(indices) - 1:
        return f"{indices[0]} to {indices[-1]}"
    return shorten(", ".join(map(str, indices)), 60, placeholder=" ...")
