"""The search through growths at the finite singularities (van Hoeij, 1999).

Two hypergeometric terms have a rational quotient exactly when they have the same *type*: the
same constant Z, and the same growth at each singularity.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import gcd

from flint import fmpz_poly, nmod_poly

from dfinite import budget
from dfinite.errors import LimitError
from dfinite.rings.number_fields.field_extensions import adjoin, embedded, factor
from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.solve.hypergeometric.fuchs import Place, Ratio, types
from dfinite.solve.hypergeometric.infinity import Behaviour
from dfinite.solve.polynomial import solve_polynomial, twisted
from dfinite.solve.reduction import reductions
from dfinite.solve.singularities import Singularity

_PRIMES_TO_TRY = 60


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
        [Place(FieldPolynomial(field, [c.factor]).monic(), c, g) for c, g in classes]
    )
    seen: set[Ratio] = set()
    doubt: LimitError | None = None
    for extended in (False, True):
        if extended:
            loose = [p for p in places if len(p.growths) > 1 and _may_split(p.factor, room)]
            if not loose:
                break
            places, behaviour = _split(loose, [p for p in places if p not in loose], behaviour)
        for top, bottom in types(coefficients, places, behaviour):
            if (top, bottom) in seen:
                continue
            seen.add((top, bottom))
            try:
                _, basis = solve_polynomial(twisted(coefficients, top, bottom), top * 0)
            except LimitError as error:
                doubt, basis = error, []
            yield from ((top * y.shifted(1), bottom * y) for y in basis)
            if not (room := room - len(basis) * top.field.degree // field.degree):
                return
    if doubt:
        raise doubt


def _factored(places: list[Place]) -> list[Place]:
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
    loose: list[Place], others: list[Place], behaviour: Behaviour
) -> tuple[list[Place], Behaviour]:
    """Everything over a splitting field of the loose places."""
    while splitting := [place.factor for place in loose if place.factor.degree() > 1]:
        largest = max(splitting, key=FieldPolynomial.degree)
        degree = largest.degree() * largest.field.degree
        budget.require("field", degree, "the degree of a number field to search")
        image, _ = adjoin(largest)
        loose = _factored([replace(p, factor=p.factor.embedded(image)) for p in loose])
        others = [replace(p, factor=p.factor.embedded(image)) for p in others]
        base, exponent = (embedded(x, image) for x in (behaviour.base, behaviour.exponent))
        behaviour = replace(behaviour, base=base, exponent=exponent)
    return loose + others, behaviour
