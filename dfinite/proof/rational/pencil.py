"""The solution over Q(n) of (A + n·B)·X = C, for sparse integer matrices.

Modulo a prime, one inverse gives the Taylor series of X at a point, and Padé approximation gives
the denominator of each column. The images are then lifted to Z.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random

from flint import fmpz_mod_poly_ctx, fmpz_poly, nmod_mat, nmod_poly

from dfinite._guess import Image, Workers, image, lift, word_primes
from dfinite.budget import report, require, require_time
from dfinite.rings.polynomials import primitive

Column = Mapping[int, int]
# The numerators of a column of X, and then their denominator.
Solution = list[fmpz_poly]

POINT = 0x1C8F_3A5B_77D1_E649
_SPARE_TERMS = 3


def matrix(columns: Sequence[Column], height: int, prime: int) -> nmod_mat:
    result = nmod_mat(height, len(columns), prime)
    for j, column in enumerate(columns):
        for i, c in column.items():
            result[i, j] = c % prime
    return result


def at_point(constant: Column, slope: Column) -> Column:
    return {i: constant.get(i, 0) + POINT * slope.get(i, 0) for i in {*constant, *slope}}


def pivots(echelon: nmod_mat, rank: int) -> list[int]:
    """The pivot columns of a matrix in echelon form."""
    found, j = [], 0
    for i in range(rank):
        while not echelon[i, j]:
            j += 1
        found.append(j)
    return found


def solve(
    columns: Sequence[tuple[Column, Column]], targets: Sequence[Column], prime: int
) -> list[Solution] | None:
    """A solution that has been multiplied out, or None.

    The `columns` of A and B must be independent at the `POINT` modulo the `prime`.
    """
    size = len(columns)
    height = 1 + max((i for a, b in columns for i in (*a, *b)), default=0)
    whole = matrix([at_point(*pair) for pair in columns], height, prime)
    rows = {i: place for place, i in enumerate(pivots(*whole.transpose().rref()))}

    def square(columns: Iterable[Column]) -> list[Column]:
        return [{rows[i]: c for i, c in column.items() if i in rows} for column in columns]

    def split(entries: list[fmpz_poly]) -> list[Solution]:
        return [primitive(entries[i : i + size + 1]) for i in range(0, len(entries), size + 1)]

    def accept(entries: list[fmpz_poly]) -> bool:
        pairs = zip(split(entries), targets, strict=True)
        return all(_holds(columns, solution, target) for solution, target in pairs)

    if not size:
        return split(ones) if accept(ones := [fmpz_poly([1])] * len(targets)) else None
    task = _Pencil(square(a for a, _ in columns), square(b for _, b in columns), square(targets))
    first = next((p, found) for p in word_primes() if (found := task(p)))
    workers = Workers(progress=lambda _, done, total: report("lifting the identities", done, total))
    entries = lift(task, first, accept, workers)
    return split(entries) if entries else None


def _holds(columns: Sequence[tuple[Column, Column]], solution: Solution, target: Column) -> bool:
    total = defaultdict(fmpz_poly, {i: -c * solution[-1] for i, c in target.items()})
    for pair, p in zip(columns, solution, strict=False):
        require_time()
        for column, factor in zip(pair, (p, p.left_shift(1)), strict=True) if p else ():
            for i, c in column.items():
                total[i] += c * factor
    return not any(total.values())


@dataclass
class _Pencil:
    constant: list[Column]
    slope: list[Column]
    targets: list[Column]
    primes: set[int] = field(default_factory=set)

    def identity(self) -> object:
        return [[sorted(c.items()) for c in m] for m in (self.constant, self.slope, self.targets)]

    def __call__(self, prime: int) -> Image | None:
        size, width = len(self.constant), len(self.targets)
        try:
            inverse = matrix([*map(at_point, self.constant, self.slope)], size, prime).inv()
        except ZeroDivisionError:
            return None
        slope = -matrix(self.slope, size, prime)
        mixing = nmod_mat([Random(prime).choices(range(2**30), k=size)], prime)
        series, mixed = [inverse * matrix(self.targets, size, prime)], []
        while True:
            report("expanding the identities", len(series))
            mixed.append([*map(int, (mixing * series[-1]).entries())])
            if len(series) % 4 == 0:
                ring = fmpz_mod_poly_ctx(prime)
                least = [ring.minpoly([*column]) for column in zip(*mixed, strict=True)]
                if 2 * (length := max(p.degree() for p in least)) + _SPARE_TERMS <= len(series):
                    break
            series.append(inverse * (slope * series[-1]))
        self.primes.add(prime)
        megabytes = size * width * length * (16 + len(self.primes)) >> 17
        require("megabytes", megabytes, "the memory in MB for the identities")
        entries = [*zip(*(x.transpose().entries() for x in series[: length + 1]), strict=True)]
        shift, result = nmod_poly([-POINT, 1], prime), []
        for j, p in enumerate(least):
            denominator = nmod_poly([*map(int, reversed(p.coeffs()))], prime)
            denominator *= 1 / denominator.leading_coefficient()
            for entry in entries[j * size : (j + 1) * size]:
                numerator = nmod_poly([*entry], prime).mul_low(denominator, p.degree())
                result.append(numerator.compose(shift))
            result.append(denominator.compose(shift))
        return image(result)
