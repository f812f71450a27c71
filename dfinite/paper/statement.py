"""A statement of the paper, and what its check finds.

In every text, a formula stands between backticks.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from dfinite.errors import UndecidedError
from dfinite.tandem.series.ring import TruncatedSeries

Verdict = Literal["proved", "checked", "refuted"]
# Where, the value that the statement gives, and the true one.
Case = tuple[str, Any, Any]


@dataclass(frozen=True)
class Finding:
    """`evidence` is the argument of a proof, the range of a check, or a counterexample."""

    verdict: Verdict
    evidence: str


@dataclass(frozen=True)
class Assertion:
    """`check(printed)` judges the formula `printed`, and would judge any other of its shape.

    A misprint has a `correction`, and is followed by the statement that is `corrected`.
    """

    label: str
    summary: str
    check: Callable[[Any], Finding]
    printed: Any
    correction: str | None = None
    corrected: bool = False

    def with_correction(self, correction: str, formula: Any) -> tuple["Assertion", "Assertion"]:
        """This statement, and the one with `formula` in place of what is printed."""
        return (
            Assertion(self.label, self.summary, self.check, self.printed, correction),
            Assertion(self.label, correction, self.check, formula, corrected=True),
        )


def agreement(scope: str, cases: Iterable[Case], verdict: Verdict = "checked") -> Finding:
    """Refuted by the first case whose values differ, and otherwise true over `scope`."""
    seen = False
    for where, claimed, actual in cases:
        if claimed != actual:
            return counterexample(where, claimed, actual)
        seen = True
    if not seen:
        raise UndecidedError(f"there was no case to check for {scope}")
    return Finding(verdict, scope)


def checked(scope: str) -> Callable[[Callable[..., Iterable[Case]]], Callable[..., Finding]]:
    """Turn a function that lists its cases into the check of their `agreement`."""
    return lambda cases: lambda *printed: agreement(scope, cases(*printed))


def counterexample(where: str, claimed: object, actual: object) -> Finding:
    return Finding("refuted", f"{where}: it gives `{claimed}`, but the true value is `{actual}`")


def at(**values: object) -> str:
    """The place of a case.

    >>> at(n=3, start=(0, 1))
    '`n = 3`, `start = (0, 1)`'
    """
    return ", ".join(f"`{name} = {value}`" for name, value in values.items())


def coefficients(where: str, claimed: TruncatedSeries, actual: TruncatedSeries) -> Iterator[Case]:
    """A case for each monomial of either series, by increasing power of t."""
    left, right = (
        {
            (exponent[0], tuple(p for p in zip(f.variables, exponent, strict=True) if p[1])): c
            for exponent, c in f.terms
        }
        for f in (claimed, actual)
    )
    for key in sorted(left.keys() | right.keys()):
        monomial = "*".join(name if e == 1 else f"{name}^({e})" for name, e in key[1]) or "1"
        yield f"{where}, coefficient of `{monomial}`", left.get(key, 0), right.get(key, 0)
