"""The verdicts on the formulas of an entry."""

from dataclasses import dataclass
from typing import Literal

from dfinite.claims.verification import Verification
from dfinite.printable import Printable


@dataclass(frozen=True)
class LineVerdict:
    """The verdict on `line`, the formula of this `number`. The entry's name has the number 0.

    A line is "proved" if it holds for the sequence that the line `reference` defines. If it has no
    reference, its `verification` is against the terms. `reason` says why it is undecided or unread.
    """

    number: int
    line: str
    verdict: Literal["proved", "refuted", "undecided", "unread"]
    reason: str | None = None
    reference: int | None = None
    verification: Verification | None = None
    is_estimate: bool = False

    @property
    def valid_from(self) -> int | None:
        """From where it is proved. A line that fails only at its first indices has this too."""
        if (result := self.verification) is None or self.is_estimate:
            return None
        if self.verdict == "refuted":
            return next((x.start for x in result.hints if x.kind == "from" and x.proved), None)
        return result.start if self.verdict == "proved" else None


@dataclass(frozen=True)
class Group:
    """The `lines` that are proved, from some index on, for the sequence of the line `reference`.

    That line gives every term from the index `start` on, and the entry gives those before.
    """

    reference: int
    start: int
    lines: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class EntryVerification(Printable):
    r"""The answer of `verify_entry`: a verdict on each formula of an OEIS entry.

    Attributes:
        number: The A-number of the entry.
        offset: The index of its first term.
        count: The number of terms that it lists.
        formulas: A row for each formula, with its `number`, its `line` of text, its `verdict`, and
            the `reason` why it is undecided or unread. The name of the entry has the number 0.
        groups: Each has the `lines` that are proved, from some index on, for the sequence that the
            line `reference` defines.
        conflicts: The pairs of lines that fit the terms, but cannot both be true.

    Example:
        >>> from dfinite import verify_entry
        >>> text = "%S A999999 1,2,4,8\n%N A999999 a(n) = 2^n.\n%F A999999 a(n) = n + 1.\n%O 0,2"
        >>> entry = verify_entry(text)
        >>> entry.verdict, entry.formulas[1].verification.counterexample
        ('refuted', 2)
    """

    number: str | None
    offset: int
    count: int
    formulas: tuple[LineVerdict, ...]
    groups: tuple[Group, ...]
    conflicts: tuple[tuple[int, int], ...]

    @property
    def verdict(self) -> Literal["proved", "refuted", "undecided"]:
        """It is "refuted" if a line is, and "proved" if some are read and all of those are."""
        verdicts = {row.verdict for row in self.formulas} - {"unread"}
        if "refuted" in verdicts:
            return "refuted"
        return "proved" if verdicts == {"proved"} and not self.conflicts else "undecided"

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        return str(self)
