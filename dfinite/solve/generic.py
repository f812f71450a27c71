"""What the solvers need for parameters, which they treat as indeterminates."""

from collections.abc import Sequence
from itertools import count

from flint import fmpq, fmpz, fmpz_poly

from dfinite.rings.atoms import integer_part
from dfinite.rings.parameters import ParametricPolynomial, Scalar, evaluated
from dfinite.rings.polynomials import cleared, rational_polynomial


def floor(x: Scalar) -> int:
    """The floor of a number. With parameters, an integer that grows by 1 when x does."""
    return int(x.floor()) if isinstance(x, fmpq) else -integer_part(-x) - 1


def sampled(polynomials: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """A vector over Z[a, b, …] at fractions that are unlikely to be special, up to a constant."""
    lifted = [ParametricPolynomial.of(p) for p in polynomials]
    names = sorted({atom.text for p in lifted for atom in p.generators()})
    primes = (p for p in count(101) if fmpz(p).is_prime())
    values = {name: fmpq(3 * p + 37, p) for name, p in zip(names, primes, strict=False)}
    n = ParametricPolynomial.of(fmpz_poly([0, 1]))
    images = (evaluated(p.top, [n, 0, *(values[x.text] for x in p.generators())]) for p in lifted)
    rows = [*map(rational_polynomial, images)]
    return cleared(rows) if any(rows) else [fmpz_poly() for _ in rows]
