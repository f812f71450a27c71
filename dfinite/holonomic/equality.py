"""Equality as a decision. The difference obeys a common left multiple of the two operators, so
it is zero once it vanishes at every index that this multiple leaves open."""

from dataclasses import dataclass, replace

from dfinite.printable import shown
from dfinite.rings.numbers import Number
from dfinite.rings.parameters import parameters_of


@dataclass(frozen=True)
class Comparison:
    """Whether two sequences or series agree, as `compare` decides it. It is true if they do.

    Attributes:
        start: The index from which they are compared.
        index: The first index at which they differ, or None.
        left: The term of the first at that index.
        right: The term of the second.
        guessed: Whether the answer is about a guess, and so holds only if the guess does.
        remark: The values of parameters at which equality is not claimed, as a sentence, or None.

    Example:
        >>> from dfinite import sequence
        >>> answer = sequence("n + 1").compare(sequence("2^n"))
        >>> bool(answer), answer.index, answer.left, answer.right
        (False, 2, 3, 4)
    """

    start: int
    guessed: bool
    index: int | None = None
    left: Number | None = None
    right: Number | None = None
    remark: str | None = None

    @property
    def equal(self) -> bool:
        """Whether they agree at every index from `start` on."""
        return self.index is None

    @property
    def proved(self) -> bool:
        """Whether they are equal, with no guess on either side."""
        return self.equal and not self.guessed

    @property
    def parameters(self) -> tuple[str, ...]:
        """Those in the terms that differ, which they do as functions of these."""
        return tuple(parameters_of(self.left, self.right))

    def reversed(self) -> "Comparison":
        """With the two sides exchanged."""
        return replace(self, left=self.right, right=self.left)

    def __bool__(self) -> bool:
        return self.equal

    def __repr__(self) -> str:
        return shown(self)
