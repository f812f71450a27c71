"""Where a node of the tree came from, for messages."""

from dataclasses import dataclass, field

from dfinite import budget
from dfinite.errors import DFiniteError, InputError, LimitError, UnsupportedError, excerpt


class UnsupportedTextError(UnsupportedError, InputError):
    """Text that was read but not converted. Programs may catch it as either of its bases."""


@dataclass(frozen=True, slots=True)
class Place:
    """A position in a text."""

    text: str = field(repr=False)
    offset: int

    def __str__(self) -> str:
        rest = self.text[self.offset : self.offset + 40].partition("\n")[0].rstrip()
        if not rest:
            return "at the end of the formula"
        line = self.text.count("\n", 0, self.offset) + 1
        column = self.offset - self.text.rfind("\n", 0, self.offset)
        where = f"line {line}, column {column}" if "\n" in self.text.strip() else f"column {column}"
        # A quotation doubles backslashes, which would no longer be what the user typed.
        return f"at {where}, " + excerpt(rest, 24).replace("\\\\", "\\")

    @property
    def subject(self) -> str:
        """What stands here, to begin a sentence with."""
        return f"{self}: this"

    def error(self, cause: str) -> InputError:
        """For what is wrong in any notation."""
        return InputError(f"{self}: {cause}")

    def refusal(self, cause: str) -> DFiniteError:
        """For what is no linear equation in one variable. In text that is often a slip."""
        return self.error(cause)

    def unsupported(self, cause: str) -> UnsupportedError:
        """For what may have a recurrence, though none is found."""
        return UnsupportedTextError(f"{self}: {cause}")

    def require(self, name: str, value: int, what: str) -> None:
        """`budget.require`, with the place in the message."""
        if value > getattr(budget.limits(), name):
            try:
                budget.require(name, value, what)
            except LimitError as error:
                raise LimitError(f"{self}: {error}") from None


@dataclass(frozen=True, slots=True)
class Subexpression(Place):
    """A part of a SymPy expression or of another object, which is printed only if need be."""

    source: object

    @classmethod
    def of(cls, source: object) -> "Subexpression":
        return cls("", 0, source)

    def __str__(self) -> str:
        return f"in {self.subject}"

    @property
    def subject(self) -> str:
        return excerpt(self.source, 60)

    def refusal(self, cause: str) -> DFiniteError:
        return self.unsupported(cause)

    def unsupported(self, cause: str) -> UnsupportedError:
        return UnsupportedError(f"{self.subject} is not supported: {cause}")
