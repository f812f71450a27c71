"""Factoring over a number field, and going to a larger or a smaller field (Trager, 1976)."""

from collections.abc import Sequence
from itertools import count

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from dfinite.rings.number_fields.field_polynomial import FieldPolynomial
from dfinite.rings.number_fields.number_field import RATIONALS, Algebraic, NumberField


def factor(polynomial: FieldPolynomial) -> list[tuple[FieldPolynomial, int]]:
    """The monic irreducible factors of a non-zero polynomial, with their multiplicities."""
    field, rational = polynomial.field, polynomial.rational_factor()
    found: dict[FieldPolynomial, int] = {}
    pieces = [(FieldPolynomial(field, [f]), e) for f, e in rational.factor()[1]]
    rest = polynomial // FieldPolynomial(field, [rational])
    while rest.degree() > 0:
        repeated = rest.gcd(rest.derivative())
        pieces.append((rest // repeated, 1))
        rest = repeated
    for piece, multiplicity in pieces:
        for f in [piece.monic()] if 1 in (field.degree, piece.degree()) else _split(piece):
            found[f] = found.get(f, 0) + multiplicity
    return list(found.items())


def _split(squarefree: FieldPolynomial) -> list[FieldPolynomial]:
    """Once the norm is squarefree, its factors over Q match the factors over the field."""
    shift, moved, norm = _separated(squarefree)
    factors = []
    for f, _ in sorted(norm.factor()[1], key=lambda pair: pair[0].degree())[:-1]:
        factors.append(moved.gcd(FieldPolynomial(moved.field, [f])))
        moved //= factors[-1]
    return [f.monic().shifted(shift * moved.field.generator) for f in [*factors, moved]]


def _separated(squarefree: FieldPolynomial) -> tuple[int, FieldPolynomial, fmpq_poly]:
    """An integer s, the polynomial f(n - s·θ), and its norm, which is squarefree."""
    field, ring = squarefree.field, fmpq_mpoly_ctx.get(("t", "n"))
    modulus = ring.from_dict({(j, 0): c for j, c in enumerate(field.coefficients)})
    for shift in count():
        moved = squarefree.shifted(-shift * field.generator)
        bivariate = ring.from_dict(
            {(j, i): c for j, p in enumerate(moved.parts) for i, c in enumerate(p.coeffs())}
        )
        resultant = modulus.resultant(bivariate, "t")
        norm = fmpq_poly([resultant[0, i] for i in range(field.degree * moved.degree() + 1)])
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    return shift, moved, norm


def adjoin(irreducible: FieldPolynomial) -> tuple[Algebraic, Algebraic]:
    """θ and a root of the polynomial, as elements of the field that they generate."""
    field = irreducible.field
    if irreducible.degree() == 1:
        return field.generator, -irreducible[0] / irreducible[1]
    shift, _, norm = _separated(irreducible)
    larger = NumberField(norm)
    # The new generator is γ = root + s·θ, and θ is the only common zero y of the modulus and
    # of Σ_j y^j·parts[j](γ - s·y).
    root, bivariate = (
        FieldPolynomial.of(larger, [larger.generator, -shift]),
        FieldPolynomial(larger, []),
    )
    for c in reversed(irreducible.coeffs()):
        bivariate = bivariate * root + c.polynomial
    image = -bivariate.gcd(FieldPolynomial(larger, [field.modulus]))[0]
    return image, larger.generator - shift * image


def embedded(number: Algebraic, image: Algebraic) -> Algebraic:
    """The same number in a larger field, in which θ is `image`."""
    result = image.field(0)
    for c in reversed(number.polynomial.coeffs()):
        result = result * image + c
    return result


def in_least_field(numbers: Sequence[Algebraic]) -> list[Algebraic]:
    """The numbers in the field that they generate. Conjugate lists give equal results."""
    generator = numbers[0].field(0)
    for number in numbers:
        candidates = (generator + s * number for s in count())
        generator = next(c for c in candidates if _in_powers([generator, number], c))
    field = NumberField(generator.minimal_polynomial()) if generator else RATIONALS
    return [field(polynomial) for polynomial in _in_powers(numbers, generator)]


def _in_powers(numbers: Sequence[Algebraic], generator: Algebraic) -> list[fmpq_poly]:
    """Each number as a polynomial in `generator`; the empty list if one of them is not."""
    degree = generator.field.degree
    columns = [*(generator**j for j in range(degree)), *numbers]
    echelon, rank = fmpq_mat([[c.polynomial[i] for c in columns] for i in range(degree)]).rref()
    if not any(echelon[rank - 1, j] != fmpq() for j in range(degree)):
        return []
    return [fmpq_poly([echelon[i, j] for i in range(rank)]) for j in range(degree, len(columns))]
