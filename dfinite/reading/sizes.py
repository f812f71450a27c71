"""Refusing a product or a power that is too large, before it is multiplied out."""

from dataclasses import dataclass

from dfinite import budget
from dfinite.errors import LimitError
from dfinite.syntax.place import Place


def require(place: Place, name: str, value: int, what: str) -> None:
    """`Limits.require`, with the place in the message."""
    try:
        budget.require(name, value, what)
    except LimitError as error:
        raise LimitError(f"{place}: {error}") from None


@dataclass(frozen=True)
class Size:
    """A polynomial's degree, and log₂ of the sum of its coefficients. Both add in a product."""

    degree: int
    bits: int

    def __add__(self, other: "Size") -> "Size":
        return Size(self.degree + other.degree, self.bits + other.bits)

    def __mul__(self, exponent: int) -> "Size":
        return Size(self.degree * abs(exponent), self.bits * abs(exponent))

    def require(self, place: Place, monomials: int | None = None) -> None:
        require(place, "degree", self.degree, "the degree")
        digits = (monomials or self.degree + 1) * (self.bits * 3 // 10 + 1)
        require(place, "expansion", digits, "the number of digits once multiplied out")
