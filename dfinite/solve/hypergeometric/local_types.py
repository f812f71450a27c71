"""The search through growths at the finite singularities (van Hoeij, 1999).

Two hypergeometric terms have a rational quotient exactly when they have the same *type*: the
same constant Z, and the same growth at each singularity. Fuchs's relations allow few types.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from math import gcd, prod

from flint import fmpq_poly, fmpz_poly, nmod_mat, nmod_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.errors import LimitError
from dfinite.rings.number_fields import (
    Algebraic,
    FieldPolynomial,
    adjoin,
    embedded,
    factor,
    in_least_field,
)
from dfinite.rings.parameters import is_parametric
from dfinite.solve.generic import floor
from dfinite.solve.hypergeometric.infinity import Behaviour
from dfinite.solve.polynomial import Ratio, solve_polynomial, twisted
from dfinite.solve.reduction import Reduction, reductions
from dfinite.solve.singularities import Singularity

_PRIMES_TO_TRY = 60
# A dense matrix for a polynomial of higher degree would cost more than it saves.
_LARGEST_MODULAR_TEST = 200
_FAR_POINT = 10**12 + 39
# With parameters, factoring over a larger field takes minutes.
_LARGEST_PARAMETRIC_FIELD = 4


def search(
    coefficients: Sequence[fmpz_poly],
    behaviour: Behaviour,
    classes: Sequence[tuple[Singularity, range]],
) -> Iterator[Ratio]:
    """A basis, up to conjugation, of the solutions that behave so; then LimitError if in doubt.

    Types over K = Q(Z, d) come first. A type whose own field has degree j over K has j
    conjugates with this behaviour, so j is at most the room left. If a factor stays irreducible
    over all such fields, its roots share one growth. The other factors are split completely, and
    the search is run again (after Cluzeau and van Hoeij, 2006).
    """
    field, room = behaviour.base.field, behaviour.room
    places = _factored(
        [RootSet(FieldPolynomial(field, [c.factor]).monic(), c, g) for c, g in classes]
    )
    seen: set[Ratio] = set()
    doubt: LimitError | None = None
    for extended in (False, True):
        if extended:
            loose = [p for p in places if len(p.growths) > 1 and _may_split(p.factor, room)]
            if not loose:
                break
            places, behaviour = _split(loose, [p for p in places if p not in loose], behaviour)
        for ratio in types(coefficients, places, behaviour):
            if ratio in seen:
                continue
            seen.add(ratio)
            top, bottom = ratio.numerator, ratio.denominator
            try:
                _, basis = solve_polynomial(twisted(coefficients, top, bottom), top * 0)
            except LimitError as error:
                doubt, basis = error, []
            yield from (Ratio.of(top * y.shifted(1), bottom * y) for y in basis)
            if not (room := room - len(basis) * top.field.degree // field.degree):
                return
    if doubt:
        raise doubt


def _factored(places: list[RootSet]) -> list[RootSet]:
    """Where only one growth is possible there is nothing to choose, and no need to factor."""
    return [
        replace(place, factor=f)
        for place in places
        for f, _ in (factor(place.factor) if len(place.growths) > 1 else [(place.factor, 1)])
    ]


def _may_split(f: FieldPolynomial, room: int) -> bool:
    """False if f, of degree D, is proved irreducible over each extension of degree j ≤ room.

    Over such a field, the degree of a factor is a multiple of D/gcd(D, j). Let f be squarefree
    modulo a prime, with an irreducible factor of degree s. Then the Galois group has an element
    with an s-cycle (Dedekind), and its i-th power fixes the field for some i ≤ j. If s is prime
    to i that power keeps the cycle, so one factor has degree ≥ s, and may leave no room for more.
    """
    degree, extensions = f.degree(), range(1, room + 1)
    smallest = min(degree // gcd(degree, j) for j in extensions)
    if smallest == degree:
        return False
    if is_parametric(f.field.modulus, *f.parts):
        return True
    for reduction in islice(reductions(f.field), _PRIMES_TO_TRY):
        modulus = nmod_poly(list(f.field.coefficients), reduction.prime)
        try:
            factors = reduction.polynomial(f).factor()[1]
        except ZeroDivisionError:
            continue
        # At a simple root of the modulus, the prime's residue field is F_p itself.
        if modulus.derivative()(reduction.root) and all(e == 1 for _, e in factors):
            cycle = max(g.degree() for g, _ in factors)
            if cycle + smallest > degree and all(gcd(cycle, i) == 1 for i in extensions):
                return False
    return True


def _split(
    loose: list[RootSet], others: list[RootSet], behaviour: Behaviour
) -> tuple[list[RootSet], Behaviour]:
    """Everything over a splitting field of the loose places."""
    while splitting := [place.factor for place in loose if place.factor.degree() > 1]:
        largest = max(splitting, key=FieldPolynomial.degree)
        degree = largest.degree() * largest.field.degree
        budget.require("field", degree, "the degree of a number field to search")
        parts = (part for place in loose for part in place.factor.parts)
        if degree > _LARGEST_PARAMETRIC_FIELD and is_parametric(largest.field.modulus, *parts):
            raise LimitError(f"a field of degree {degree} is searched only without parameters")
        report("building a splitting field", degree)
        image, _ = adjoin(largest)
        loose = _factored([replace(p, factor=p.factor.embedded(image)) for p in loose])
        others = [replace(p, factor=p.factor.embedded(image)) for p in others]
        base, exponent = (embedded(x, image) for x in (behaviour.base, behaviour.exponent))
        behaviour = replace(behaviour, base=base, exponent=exponent)
    return loose + others, behaviour


@dataclass(frozen=True)
class RootSet:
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

    def __mul__(self, other: _Choice) -> _Choice:
        factors = self.factors + other.factors
        return _Choice(factors, self.slope + other.slope, self.exponent + other.exponent)


def types(
    coefficients: Sequence[fmpz_poly], places: list[RootSet], behaviour: Behaviour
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
    sieve = None if is_parametric(*coefficients) else _Sieve(coefficients, behaviour.base)
    tried = 0
    for choice in halves[1]:
        rest = behaviour.exponent.polynomial - choice.exponent
        for other in table.get(_key(behaviour.slope - choice.slope, rest), []):
            budget.require("types", tried := tried + 1, what)
            report("trying types of solutions", tried)
            degree = int((rest - other.exponent)[0])
            if degree >= 0 and not (sieve and sieve.refutes(choice * other, degree)):
                yield _ratio(behaviour.base, choice * other)


def _key(slope: int, exponent: fmpq_poly) -> object:
    return slope, tuple((exponent - floor(exponent[0])).coeffs())


def _choice(place: RootSet, growth: int) -> _Choice:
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
    return Ratio(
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
