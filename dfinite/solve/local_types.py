"""The search through growths at the finite singularities (van Hoeij, 1999).

Two hypergeometric terms have a rational quotient exactly when they have the same *type*: the
same constant Z, and the same growth at each singularity.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import gcd, prod

from flint import fmpz_poly

from dfinite.algebra.field_extensions import adjoin, embedded, factor, in_least_field
from dfinite.algebra.field_polynomial import FieldPolynomial
from dfinite.algebra.number_field import Algebraic
from dfinite.errors import LimitError
from dfinite.limits import Limits
from dfinite.progress import report
from dfinite.solve.infinity import Behaviour
from dfinite.solve.polynomial import solve_polynomial, twisted
from dfinite.solve.singularities import Singularity

Ratio = tuple[FieldPolynomial, FieldPolynomial]


@dataclass(frozen=True)
class _Place:
    """Roots of a singularity that are given the same growth: those of a monic factor."""

    factor: FieldPolynomial
    singularity: Singularity
    growths: range


@dataclass(frozen=True)
class _Choice:
    """A growth at a place, as factors of T(n+1)/T(n) = n^slope·(1 + exponent/n + …)."""

    factors: list[tuple[FieldPolynomial, int]]
    slope: int
    exponent: Algebraic


def search(
    coefficients: Sequence[fmpz_poly],
    behaviour: Behaviour,
    classes: Sequence[tuple[Singularity, range]],
    limits: Limits,
) -> Iterator[Ratio]:
    """A basis, up to conjugation, of the solutions that behave so; then LimitError if in doubt.

    Types over K = Q(Z, d) come first. A type whose own field has degree j over K has j
    conjugates with this behaviour, so j is at most the room left. A factor whose degree is prime
    to every such j stays irreducible over that field, and its roots share one growth. The other
    factors are split completely, and the search is run again (after Cluzeau and van Hoeij, 2006).
    """
    field, room = behaviour.base.field, behaviour.room
    places = [
        _Place(FieldPolynomial(field, [c.factor]).monic(), c, growths) for c, growths in classes
    ]
    seen: set[Ratio] = set()
    doubt: LimitError | None = None
    for extended in (False, True):
        places = _factored(places)
        if extended:
            places, behaviour = _split(places, behaviour, room, limits)
        for top, bottom in _types(places, behaviour, limits):
            if (top, bottom) in seen:
                continue
            seen.add((top, bottom))
            report("trying types of solutions", len(seen))
            try:
                _, basis = solve_polynomial(twisted(coefficients, top, bottom), top * 0, limits)
            except LimitError as error:
                doubt, basis = error, []
            yield from ((top * y.shifted(1), bottom * y) for y in basis)
            if not (room := room - len(basis) * top.field.degree // field.degree):
                return
    if doubt:
        raise doubt


def _factored(places: list[_Place]) -> list[_Place]:
    """Where only one growth is possible there is nothing to choose, and no need to factor."""
    return [
        replace(place, factor=f)
        for place in places
        for f, _ in (factor(place.factor) if len(place.growths) > 1 else [(place.factor, 1)])
    ]


def _split(
    places: list[_Place], behaviour: Behaviour, room: int, limits: Limits
) -> tuple[list[_Place], Behaviour]:
    while splitting := [
        place.factor
        for place in places
        if len(place.growths) > 1
        and any(gcd(place.factor.degree(), j) > 1 for j in range(2, room + 1))
    ]:
        degree = splitting[0].degree() * splitting[0].field.degree
        limits.require("field", degree, "the degree of a number field to search")
        image, _ = adjoin(splitting[0])
        places = _factored([replace(p, factor=p.factor.embedded(image)) for p in places])
        base, exponent = (embedded(x, image) for x in (behaviour.base, behaviour.exponent))
        behaviour = replace(behaviour, base=base, exponent=exponent)
    return places, behaviour


def _types(places: list[_Place], behaviour: Behaviour, limits: Limits) -> Iterator[Ratio]:
    """T(n+1)/T(n), over its own field, for each type that Fuchs's relations allow.

    A solution is T times a polynomial. So T has the solution's slope, and their exponents
    differ by that polynomial's degree. The two halves of the places meet in the middle.
    """
    halves: list[list[list[_Choice]]] = [[], []]
    for place in sorted(places, key=lambda p: -len(p.growths)):
        smaller = min(halves, key=lambda half: prod(map(len, half)))
        smaller.append([_choice(place, growth) for growth in place.growths])
    what = "the number of types of solutions to try"
    limits.require("types", max(prod(map(len, half)) for half in halves), what)
    zero, tried = behaviour.base * 0, 0
    table: dict[object, list[tuple[Algebraic, tuple[_Choice, ...]]]] = {}
    for choices in product(*halves[0]):
        exponent = sum((c.exponent for c in choices), zero)
        key = sum(c.slope for c in choices), exponent - exponent.polynomial[0].floor()
        table.setdefault(key, []).append((exponent, choices))
    for choices in product(*halves[1]):
        rest = behaviour.exponent - sum((c.exponent for c in choices), zero)
        key = behaviour.slope - sum(c.slope for c in choices), rest - rest.polynomial[0].floor()
        for exponent, others in table.get(key, []):
            limits.require("types", tried := tried + 1, what)
            if (rest - exponent).polynomial[0] >= 0:
                yield _ratio(behaviour.base, [f for c in (*choices, *others) for f in c.factors])


def _choice(place: _Place, growth: int) -> _Choice:
    steps = place.singularity.least_term(growth).items()
    factors, degree = [(place.factor.shifted(-j), e) for j, e in steps], place.factor.degree()
    exponent = sum((f[degree - 1] * e for f, e in factors), place.factor.field(0))
    return _Choice(factors, growth * degree, exponent)


def _ratio(base: Algebraic, factors: list[tuple[FieldPolynomial, int]]) -> Ratio:
    one = FieldPolynomial.of(base.field, [1])
    top = prod((f**e for f, e in factors if e > 0), start=one * base).coeffs()[::-1]
    bottom = prod((f**-e for f, e in factors if e < 0), start=one).coeffs()[::-1]
    numbers = in_least_field([*top, *bottom])
    field = numbers[0].field
    return (
        FieldPolynomial.of(field, reversed(numbers[: len(top)])),
        FieldPolynomial.of(field, reversed(numbers[len(top) :])),
    )
