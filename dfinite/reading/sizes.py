"""Products and powers, of which those that are too large are refused before the work."""

from dataclasses import dataclass
from functools import reduce

from flint import fmpq_poly

from dfinite import budget
from dfinite.holonomic.forms import Form
from dfinite.reading.values import Values
from dfinite.syntax.place import Place
from dfinite.syntax.tree import Node

# Polynomials with so few coefficients between them are multiplied without a look at the limits.
_SMALL = 40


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
        place.require("degree", self.degree, "the degree")
        digits = (monomials or self.degree + 1) * (self.bits * 3 // 10 + 1)
        place.require("expansion", digits, "the number of digits once multiplied out")


def as_form(value: fmpq_poly | Form) -> Form:
    return value if isinstance(value, Form) else Form.of(value)


def product_of(node: Node, *factors: fmpq_poly | Form) -> fmpq_poly | Form:
    return reduce(lambda x, y: _times(node, x, y), factors)


def _size(value: fmpq_poly | Form) -> Size:
    """A factorial counts for the degree that it has in the ratio of two terms."""
    if isinstance(value, fmpq_poly):
        parts, extra = [value.numer(), value.denom() + 0 * value.numer()], Size(0, 0)
    else:
        parts = [p for f in value.values() for p in (f.numerator, f.denominator)]
        degrees = (len(m.terms) + sum(abs(u * e) for (u, _), e in m.gammas) for m in value)
        bits = (m.base.height_bits() - 1 for m in value)
        extra = Size(max(degrees, default=0), max(bits, default=0))
    degree = max([0, *(p.degree() for p in parts)])
    return (
        Size(degree, max([1, *(p.height_bits() for p in parts)]) - 1 + degree.bit_length()) + extra
    )


def _times(node: Node, x: fmpq_poly | Form, y: fmpq_poly | Form) -> fmpq_poly | Form:
    if isinstance(x, fmpq_poly) and isinstance(y, fmpq_poly):
        if len(x) + len(y) > _SMALL:
            (_size(x) + _size(y)).require(node.place)
        return x * y
    budget.report("multiplying out", len(x))
    (_size(x) + _size(y)).require(node.place)
    product = as_form(x) * as_form(y)
    if len(product) > max(len(as_form(x)), len(as_form(y))):
        shapes = {(monomial.base, monomial.gammas) for monomial in product}
        node.place.require("order", len(shapes), "the number of unlike terms")
        node.place.require("degree", len(product), "the number of terms once multiplied out")
    return product


def power_of(node: Node, x: fmpq_poly | Form, exponent: int) -> fmpq_poly | Form:
    if not exponent:
        return fmpq_poly([1])
    if exponent == 1 or not x:
        return x
    if isinstance(x, fmpq_poly) and x.degree() < 1:
        return fmpq_poly([Values().raised(node, x[0], exponent)])
    if isinstance(x, Form) and len(x) > 1:
        node.place.require("degree", exponent, "the exponent of a sum")
        return product_of(node, *[x] * exponent)
    node.place.require("expansion", exponent, "the exponent")
    (_size(x) * exponent).require(node.place)
    if isinstance(x, fmpq_poly):
        return x**exponent
    [(monomial, f)] = x.items()
    return Form.of(f**exponent, monomial**exponent)
