"""The field Q(x)(g) of an algebraic function g, and the differential equation of f(g(x))."""

from collections.abc import Iterator, Sequence
from itertools import chain

from flint import fmpz_poly

from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.dependence import first_relation
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction

# The coordinates on 1, g, g², ….
Element = list[RationalFunction]


class FunctionField:
    """Q(x)[y]/(P), for an irreducible P given by its coefficients of 1, y, y², …."""

    def __init__(self, curve: Sequence[fmpz_poly]) -> None:
        self.degree = len(curve) - 1
        self._top_power = [RationalFunction(-p, curve[-1]) for p in curve[:-1]]
        by_x = self.element([RationalFunction(-p.derivative()) for p in curve])
        by_y = self.element([RationalFunction(i * p) for i, p in enumerate(curve)][1:])
        self.slope = self.quotient(by_x, by_y)

    def element(self, coefficients: Sequence[RationalFunction]) -> Element:
        """Σ c_i·g^i."""
        reduced = [*coefficients, *[ZERO] * (self.degree - len(coefficients))]
        while len(reduced) > self.degree:
            top = reduced.pop()
            for i, c in enumerate(self._top_power, len(reduced) - self.degree):
                reduced[i] += top * c
        return reduced

    def product(self, a: Element, b: Element) -> Element:
        coefficients = [ZERO] * (2 * self.degree - 1)
        for i, c in enumerate(a):
            for j, d in enumerate(b):
                if c and d:
                    coefficients[i + j] += c * d
        return self.element(coefficients)

    def quotient(self, a: Element, b: Element) -> Element:
        """a/b, from the coordinates of a on the basis b, b·g, b·g², …."""
        basis = [self.element([*[ZERO] * i, *b]) for i in range(self.degree)]
        *coordinates, last = first_relation([*basis, a])
        return [RationalFunction(-c, last) for c in coordinates]

    def derivative(self, a: Element) -> Element:
        by_g = self.element([c * i for i, c in enumerate(a)][1:])
        return _sum([c.derivative() for c in a], self.product(by_g, self.slope))


def substituted(
    operator: DifferentialOperator, curve: Sequence[fmpz_poly], *, integrated: bool = False
) -> DifferentialOperator:
    """An operator that kills f(g(x)), for each solution f and each non-constant root g of `curve`.

    The derivatives of f(g) lie in the span of f(g), f'(g), … over Q(x)(g): Stanley (1980).
    If `integrated`, it kills f(∫g) instead, for an operator with constant coefficients.
    """
    field = FunctionField(curve)
    slope = field.element([ZERO, ONE]) if integrated else field.slope
    *lower, leading = (
        field.element([RationalFunction(c) for c in p.coeffs()]) for p in operator.polynomials()
    )
    scale = field.quotient([-c for c in slope], leading)
    highest = [field.product(p, scale) for p in lower]

    def derivatives() -> Iterator[list[RationalFunction]]:
        zero = field.element([])
        vector = [zero if i else field.element([ONE]) for i in range(operator.order)]
        while True:
            yield list(chain.from_iterable(vector))
            vector = [
                _sum(
                    field.derivative(c),
                    field.product(below, slope),
                    field.product(vector[-1], reduction),
                )
                for c, below, reduction in zip(vector, [zero, *vector], highest, strict=False)
            ]

    return DifferentialOperator(first_relation(derivatives()))


def _sum(*elements: Element) -> Element:
    return [sum(column, ZERO) for column in zip(*elements, strict=True)]
