"""The search for a left multiple of least degree, which trades order for smaller coefficients."""

from collections.abc import Iterator, Sequence
from itertools import count, islice

from flint import fmpz, fmpz_mat, nmod_mat

from dfinite import budget
from dfinite._guess import word_primes
from dfinite.rings.numbers import over_common_integer
from dfinite.rings.rational_function import RationalFunction


def candidate_multiples(
    remainders: Sequence[list[RationalFunction]], most: int
) -> Iterator[list[list[object]]]:
    """Polynomials c_i of least degree, at most `most`, that may have Σ c_i·remainders[i] = 0.

    Each candidate is the first linear relation between the n^j·remainders[i], taken by increasing
    j, at a few integers; the next one uses more integers. The earlier columns are independent
    modulo a prime, so no true relation has a lower degree.
    """
    width, degree, spare = len(remainders), 0, 2
    for prime in word_primes():
        budget.report("lowering the degree", degree, most)
        unknowns = width * (degree + 1)
        rows = _values(remainders, unknowns // len(remainders[0]) + degree + spare)
        size = max(c.bit_length() for _, row in rows for c in row) // 8 + 64
        budget.require("megabytes", len(rows) * unknowns * size >> 20, "the size of the system")
        if (relation := _first_relation(rows, degree, prime)) is None:
            degree = min(degree + degree // 2 + 1, most)
        else:
            yield [relation[i::width] for i in range(width)]
            spare *= 2


def _values(
    remainders: Sequence[list[RationalFunction]], points: int
) -> list[tuple[int, list[fmpz]]]:
    """For each of some integers and each coordinate, the values of the remainders, cleared."""
    regular = (t for t in count() if all(c.denominator(t) for row in remainders for c in row))
    rows = []
    for t in islice(regular, points):
        for coordinate in zip(*remainders, strict=True):
            rows.append((t, over_common_integer([c(t) for c in coordinate])[0]))
    return rows


def _first_relation(
    rows: list[tuple[int, list[fmpz]]], degree: int, prime: int
) -> list[object] | None:
    """The first column that depends on those before it modulo the prime, solved for exactly."""
    residues = [(t, [int(c % prime) for c in row]) for t, row in rows]
    image = [[c * w for w in _powers(t, degree) for c in row] for t, row in residues]
    pivots = _pivots(nmod_mat(image, prime))
    first = next((j for j, pivot in enumerate(pivots) if pivot != j), len(pivots))
    if first == len(image[0]):
        return None
    chosen = _pivots(nmod_mat([row[:first] for row in image], prime).transpose())
    system = [[c * w for w in _powers(rows[i][0], degree) for c in rows[i][1]] for i in chosen]
    left, right = (
        fmpz_mat([row[:first] for row in system]),
        fmpz_mat([[-row[first]] for row in system]),
    )
    return [*left.solve(right).entries(), 1]


def _powers(t: int, degree: int) -> list[int]:
    return [t**j for j in range(degree + 1)]


def _pivots(matrix: nmod_mat) -> list[int]:
    echelon, rank = matrix.rref()
    columns = iter(range(matrix.ncols()))
    return [next(j for j in columns if int(echelon[i, j])) for i in range(rank)]
