"""The types of hypergeometric terms that Fuchs's relations allow (van Hoeij, 1999)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import prod

from flint import fmpq_poly, fmpz_poly, nmod_mat, nmod_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.rings.number_fields.field_extensions import in_least_field
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import Algebraic
from dfinite.solve.hypergeometric.infinity import Behaviour
from dfinite.solve.reduction import Reduction, reductions
from dfinite.solve.singularities import Singularity

Ratio = tuple[FieldPolynomial, FieldPolynomial]

# A dense matrix for a polynomial of higher degree would cost more than it saves.
_LARGEST_MODULAR_TEST = 200
_FAR_POINT = 10**12 + 39


@dataclass(frozen=True)
class Place:
    """Roots of a singularity that are given the same growth: those of a monic factor."""

    factor: FieldPolynomial
    singularity: Singularity
    growths: range


@dataclass(frozen=True)
class _Choice:
    """Growths at some places, as factors of T(n+1)/T(n) = n^slope·(1 + exponent(θ)/n + …)."""

    factors: tuple[tuple[FieldPolynomial, int], ...]
    slope: int
    exponent: fmpq_poly

    def __mul__(self, other: "_Choice") -> "_Choice":
        factors = self.factors + other.factors
        return _Choice(factors, self.slope + other.slope, self.exponent + other.exponent)


def types(
    coefficients: Sequence[fmpz_poly], places: list[Place], behaviour: Behaviour
) -> Iterator[Ratio]:
    """T(n+1)/T(n), over its own field, for each type that may have a solution.

    A solution is T times a polynomial. So T has the solution's slope, and their exponents
    differ by that polynomial's degree. The two halves of the places meet in the middle.
    """
    what = "the number of types of solutions to try"
    halves = [[_Choice((), 0, fmpq_poly())] for _ in range(2)]
    for place in sorted(places, key=lambda p: -len(p.growths)):
        smaller, choices = min(halves, key=len), [_choice(place, g) for g in place.growths]
        budget.require("types", len(smaller) * len(choices), what)
        smaller[:] = [earlier * choice for earlier in smaller for choice in choices]
    table: dict[object, list[_Choice]] = {}
    for choice in halves[0]:
        table.setdefault(_key(choice.slope, choice.exponent), []).append(choice)
    sieve, tried = _Sieve(coefficients, behaviour.base), 0
    for choice in halves[1]:
        rest = behaviour.exponent.polynomial - choice.exponent
        for other in table.get(_key(behaviour.slope - choice.slope, rest), []):
            budget.require("types", tried := tried + 1, what)
            report("trying types of solutions", tried)
            degree = int((rest - other.exponent)[0])
            if degree >= 0 and not sieve.refutes(choice * other, degree):
                yield _ratio(behaviour.base, choice * other)


def _key(slope: int, exponent: fmpq_poly) -> object:
    return slope, tuple((exponent - exponent[0].floor()).coeffs())


def _choice(place: Place, growth: int) -> _Choice:
    steps, degree = place.singularity.least_term(growth).items(), place.factor.degree()
    factors = tuple((place.factor.shifted(-j), e) for j, e in steps)
    exponent = sum((f[degree - 1].polynomial * e for f, e in factors), fmpq_poly())
    return _Choice(factors, growth * degree, exponent)


def _ratio(base: Algebraic, choice: _Choice) -> Ratio:
    one = FieldPolynomial.of(base.field, [1])
    top = prod((f**e for f, e in choice.factors if e > 0), start=one * base).coeffs()[::-1]
    bottom = prod((f**-e for f, e in choice.factors if e < 0), start=one).coeffs()[::-1]
    numbers = in_least_field([*top, *bottom])
    field = numbers[0].field
    return (
        FieldPolynomial.of(field, reversed(numbers[: len(top)])),
        FieldPolynomial.of(field, reversed(numbers[len(top) :])),
    )


class _Sieve:
    """Refutes most types modulo a prime, before any exact work."""

    def __init__(self, coefficients: Sequence[fmpz_poly], base: Algebraic) -> None:
        self.reduction: Reduction = next(reductions(base.field))
        self.coefficients = [nmod_poly(p, self.reduction.prime) for p in coefficients]
        self.base = base
        # By identity: the choices keep their factors alive, and hashing them is slow.
        self.images: dict[int, nmod_poly] = {}

    def refutes(self, choice: _Choice, degree: int) -> bool:
        """Whether the values of L(T·n^d)/T, for d ≤ degree, are independent at some points."""
        if degree > _LARGEST_MODULAR_TEST:
            return False
        with suppress(ZeroDivisionError):
            top, bottom = self._image(choice)
            points = range(_FAR_POINT, _FAR_POINT + degree + len(self.coefficients) + 1)
            ratios = [top(x) / bottom(x) for x in points]
            rows = []
            for j, x in enumerate(points[: degree + 2]):
                weights, scale = [], ratios[0] ** 0
                for i, p in enumerate(self.coefficients):
                    weights.append(p(x) * scale)
                    scale *= ratios[j + i]
                for _ in range(degree + 1):
                    rows.append(sum(weights))
                    weights = [w * (x + i) for i, w in enumerate(weights)]
            return nmod_mat(degree + 2, degree + 1, rows, self.reduction.prime).rank() > degree
        return False

    def _image(self, choice: _Choice) -> list[nmod_poly]:
        sides = [self.reduction.ring([c]) for c in (self.reduction.number(self.base), 1)]
        for f, e in choice.factors:
            if id(f) not in self.images:
                self.images[id(f)] = self.reduction.polynomial(f)
            sides[e < 0] *= self.images[id(f)] ** abs(e)
        return sides
