"""A recurrence straight from the first-order system, with no terms.

Modulo a prime, take as many solutions b of the system as the recurrence has. At each k it is the
relation between b(k), …, b(k+r) that they share, which comes from the inverse of their Casoratian.
One step changes that inverse by a matrix of rank one. These values are then interpolated.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice, pairwise
from random import Random

from flint import fmpz_poly, nmod, nmod_mat, nmod_poly

from dfinite._guess import Image, Nodes, Workers, image, lift, polynomials, word_primes
from dfinite.budget import report
from dfinite.errors import UndecidedError
from dfinite.proof.transfer import Row, Transfer
from dfinite.rings.dependence import first_relation
from dfinite.rings.polynomials import lcm
from dfinite.rings.rational_function import RationalFunction

# Far from every singularity that is not there by accident.
_FIRST_POINT = 0x1C8F_3A5B_77D1_E649
_PRIMES_TRIED = 3
_SPARE_PRIME = 2**63 - 25

Numbers = list[list[int]]
# An index k, and the values there of some solutions, as a row.
Values = tuple[int, nmod_mat]


def exact_annihilator(system: Transfer) -> list[fmpz_poly]:
    """The first relation between the rows of a(k), a(k+1), …. It takes parameters."""

    def rows() -> Iterator[list[RationalFunction]]:
        row, zero = system.output, fmpz_poly()
        while True:
            yield [
                RationalFunction(row.entries.get(b, zero), row.denominator) for b in system.basis
            ]
            row = row.after(system.steps)

    return first_relation(rows())


@dataclass(frozen=True)
class ModularAnnihilator:
    """The least operator that the system shows to annihilate L·a, modulo one prime."""

    task: _ModularSystem
    prime: int
    image: Image

    @property
    def order(self) -> int:
        return len(self.image) - 1

    @property
    def degree(self) -> int:
        return max(map(len, self.image)) - 1

    @staticmethod
    def of(system: Transfer, operator: Sequence[fmpz_poly]) -> ModularAnnihilator:
        """For L = `operator`. The order is 0 if L·a vanishes by the system alone."""

        def numbers(rows: Sequence[Row]) -> Numbers:
            common = lcm(row.denominator for row in rows)
            factors = [common // row.denominator for row in rows]
            pairs = zip(rows, factors, strict=True)
            return image(
                [common, *(f * r.entries.get(b, 0) for r, f in pairs for b in system.basis)]
            )

        steps = numbers([*system.steps.values()])
        task = _ModularSystem(steps, numbers([system.output]), image([*operator]))
        # An unlucky prime can only lower the ranks.
        ranks = {prime: task.ranks(prime) for prime in islice(word_primes(), _PRIMES_TRIED)}
        order, lasting = best = max(ranks.values())
        task = replace(task, order=order, lowest=order - lasting)
        for prime, rank in ranks.items():
            if rank == best and order >= 0 and (found := task.interpolated(prime)):
                task = replace(task, points=found[1], shape=[*map(len, found[0])])
                return ModularAnnihilator(task, prime, found[0])
        raise UndecidedError("the system is singular modulo every prime that was tried")

    def lifted(self, workers: Workers) -> list[fmpz_poly]:
        """The operator over Z, tested modulo a prime that it was not lifted from."""
        if not self.order:
            return [fmpz_poly([1])]
        operator = lift(self.task, (self.prime, self.image), self.task.holds, workers)
        if operator is None:
            raise UndecidedError("the modular images of the recurrence do not lift")
        return operator


@dataclass(frozen=True)
class _ModularSystem:
    """The system and L as plain integers, which can be sent to another process.

    `steps` and `output` are a denominator and then the entries of a matrix. The coefficients of the
    annihilator below the `lowest` are zero, as happens when that of the steps is singular.
    """

    steps: Numbers
    output: Numbers
    operator: Numbers
    order: int = 0
    lowest: int = 0
    points: int = 16
    shape: list[int] | None = None

    def identity(self) -> object:
        return ["system", self.steps, self.output, self.operator]

    def __call__(self, prime: int) -> Image | None:
        found = self.interpolated(prime)
        return found and found[0]

    def recognises(self, prime: int, found: Image) -> bool:
        """Whether this is the image, though it may have come from another system."""
        monic = [*map(len, found)] == self.shape and found[-1][-1] == 1
        return monic and self.holds([*map(fmpz_poly, found)], prime)

    @property
    def _size(self) -> int:
        return len(self.output) - 1

    def ranks(self, prime: int) -> tuple[int, int]:
        """That of the first values, and that of later ones; -1 if the prime is of no use."""
        if not (size := self._size):
            return 0, 0
        rows = [row for _, row in islice(self._solutions(prime, size), 2 * size)]
        if len(rows) < 2 * size:
            return -1, -1
        return _stacked(rows[:size]).rank(), _stacked(rows[size:]).rank()

    def holds(self, candidate: Sequence[fmpz_poly], prime: int = _SPARE_PRIME) -> bool:
        """Whether the candidate annihilates the solutions at one point."""
        values = _applied(
            [nmod_poly(p, prime) for p in candidate], self._solutions(prime, self._size)
        )
        return all(not any(row.entries()) for _, row in islice(values, 1))

    def interpolated(self, prime: int) -> tuple[Image, int] | None:
        """The image, and how many points it needs."""
        if self.order == self.lowest:
            return [*[[]] * self.lowest, [1]], self.points
        ring, kernels = polynomials(prime), self._kernels(prime)
        values: dict[int, list[nmod]] = {}
        mixed = []
        for wanted in (self.points * 3**i // 2**i for i in count()):
            for k, kernel in islice(kernels, wanted - len(values)):
                report("values of the recurrence", len(values))
                values[k] = kernel
                # One combination of the entries has their common denominator.
                mixed.append(ring(kernel)(_FIRST_POINT))
            if len(values) < wanted:
                return None
            if fraction := Nodes([*values], ring).fraction(mixed):
                numerator, leading = fraction
                break
        points = [*values][: max(len(numerator), len(leading))]
        nodes, scales = Nodes(points, ring), [-leading(k) for k in points]
        operator = nodes.polynomials([values[k] for k in points], scales)
        return [*[[]] * self.lowest, *image([*operator, leading])], len(numerator) + len(
            leading
        ) + 1

    def _kernels(self, prime: int) -> Iterator[tuple[int, list[nmod]]]:
        """The c with b(k+r) = Σ c_i·b(k+i), from i = `lowest`, until something degenerates."""
        r = self.order - self.lowest
        values = islice(self._solutions(prime, r), self.lowest, None)
        first = [row for _, row in islice(values, r)]
        if len(first) < r or not (casoratian := _stacked(first)).det():
            return
        # The newest row takes the place of the oldest.
        inverse = casoratian.inv()
        units = [nmod_mat([[int(i == j) for j in range(r)]], prime) for i in range(r)]
        columns = [unit.transpose() for unit in units]
        for done, (k, row) in enumerate(values):
            c, oldest = row * inverse, done % r
            if not (entries := c.entries())[oldest]:
                return
            yield k - self.order, entries[oldest:] + entries[:oldest]
            inverse += (inverse * columns[oldest]) * ((units[oldest] - c) * (1 / entries[oldest]))

    def _solutions(self, prime: int, number: int) -> Iterator[Values]:
        """L·a for so many random solutions of the system."""
        values = self._counts(prime, number)
        if self.operator == [[1]]:
            return values
        return _applied([nmod_poly(p, prime) for p in self.operator], values)

    def _counts(self, prime: int, number: int) -> Iterator[Values]:
        size, draw = self._size, Random(prime).randrange
        moments = nmod_mat(size, number, [draw(prime) for _ in range(size * number)], prime)
        scale = nmod(1, prime)
        matrices = _tabulated(self.steps, size, prime), _tabulated(self.output, 1, prime)
        for k, (d, matrix), (e, row) in zip(count(_FIRST_POINT), *matrices):
            if not (d and e):
                return
            yield k, row * moments * (1 / (scale * e))
            moments, scale = matrix * moments, scale * d


def _tabulated(numbers: Numbers, height: int, prime: int) -> Iterator[tuple[nmod, nmod_mat]]:
    """A denominator and a matrix of polynomials from the first point on, by finite differences."""
    denominator, *entries = (nmod_poly(p, prime) for p in numbers)
    points = range(_FIRST_POINT, _FIRST_POINT + max(1, *map(len, entries)))
    table = [
        nmod_mat(height, len(entries) // height, [p(k) for p in entries], prime) for k in points
    ]
    for i in range(1, len(table)):
        table[i:] = [b - a for a, b in pairwise(table[i - 1 :])]
    for k in count(_FIRST_POINT):
        yield denominator(k), table[0]
        table[:-1] = [a + b for a, b in pairwise(table)]


def _applied(operator: Sequence[nmod_poly], values: Iterable[Values]) -> Iterator[Values]:
    window: deque[Values] = deque(maxlen=len(operator))
    for value in values:
        window.append(value)
        if len(window) == len(operator):
            k = window[0][0]
            first, *others = (row * p(k) for p, (_, row) in zip(operator, window, strict=True))
            yield k, sum(others, first)


def _stacked(rows: Sequence[nmod_mat]) -> nmod_mat:
    return nmod_mat([[*map(int, row.entries())] for row in rows], rows[0].modulus())
