"""A recurrence straight from the first-order system, with no terms.

If b(k) = u(k)·m(k), then b(k), …, b(k+r) are rows times m(k), and those at k come from those at
k+1 by one matrix product. Modulo a prime, their kernel at each k is a value of the recurrence,
which is then interpolated. The system gives as many equations at each index as it has moments.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import count, islice

from flint import fmpz_mat, fmpz_poly, nmod, nmod_mat, nmod_poly

from dfinite._guess import Image, Nodes, Workers, image, lift, polynomials, word_primes
from dfinite.budget import report
from dfinite.errors import UndecidedError
from dfinite.proof.transfer import Transfer, evaluate

# Far from every singularity that is not there by accident.
_FIRST_POINT = 0x1C8F_3A5B_77D1_E649
_PRIMES_TRIED = 3
_SPARE_PRIME = 2**63 - 25

Numbers = list[list[int]]
# An index k, some rows at k, and the matrix that takes m(k) to m(k+1).
Step = tuple[int, nmod_mat, nmod_mat]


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
        d, e, *coefficients = image([system.d, system.e, *operator])
        task = _ModularSystem(d, e, _numbers(system.M), _numbers(system.w), coefficients)
        # An unlucky prime can only lower the rank.
        ranks = {prime: task.rank(prime) for prime in islice(word_primes(), _PRIMES_TRIED)}
        task = replace(task, order=max(ranks.values()))
        for prime, rank in ranks.items():
            if rank == task.order and (found := task.interpolated(prime)):
                return ModularAnnihilator(replace(task, points=found[1]), prime, found[0])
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
    """The system and L as plain integers, which can be sent to another process."""

    d: list[int]
    e: list[int]
    M: list[Numbers]
    w: list[Numbers]
    operator: Numbers
    order: int = 0
    points: int = 16

    def identity(self) -> object:
        return ["system", *astuple(self)]

    def __call__(self, prime: int) -> Image | None:
        found = self.interpolated(prime)
        return found and found[0]

    def rank(self, prime: int) -> int:
        """The order of the annihilator, or -1 if the prime divides a denominator."""
        if not self.M[0]:
            return 0
        step = next(_stacked(self._steps(prime), len(self.M[0])), None)
        return step[1].rank() if step else -1

    def holds(self, candidate: Sequence[fmpz_poly]) -> bool:
        """Whether the candidate is in the kernel at one point."""
        operator = [nmod_poly(p, _SPARE_PRIME) for p in candidate]
        return all(
            not any((_values(operator, k) * rows).entries())
            for k, rows, _ in islice(_stacked(self._steps(_SPARE_PRIME), self.order), 1)
        )

    def interpolated(self, prime: int) -> tuple[Image, int] | None:
        """The image, and how many points it needs."""
        if not self.order:
            return [[1]], self.points
        ring, kernels = polynomials(prime), self._kernels(prime)
        values: dict[int, list[nmod]] = {}
        for wanted in (self.points * 3**i // 2**i for i in count()):
            for k, kernel in islice(kernels, wanted - len(values)):
                report("values of the recurrence", len(values))
                values[k] = kernel
            if len(values) < wanted:
                return None
            # One combination of the entries has their common denominator.
            mixed = [ring(kernel)(_FIRST_POINT) for kernel in values.values()]
            if fraction := Nodes([*values], ring).fraction(mixed):
                numerator, leading = fraction
                break
        points = [*values][: max(len(numerator), len(leading))]
        nodes, scales = Nodes(points, ring), [leading(k) for k in points]
        operator = [
            nodes.polynomial(
                [values[k][i] * scale for k, scale in zip(points, scales, strict=True)]
            )
            for i in range(self.order + 1)
        ]
        return image(operator), len(numerator) + len(leading) + 1

    def _kernels(self, prime: int) -> Iterator[tuple[int, list[nmod]]]:
        """The coefficients over the leading one, at each point until something degenerates."""
        for k, rows, _ in _stacked(self._steps(prime), self.order):
            kernel, nullity = rows.transpose().nullspace()
            if nullity != 1 or not kernel[self.order, 0]:
                return
            unit = 1 / kernel[self.order, 0]
            yield k, [kernel[i, 0] * unit for i in range(self.order + 1)]

    def _steps(self, prime: int) -> Iterator[Step]:
        """The row of (L·a)(k), for decreasing k."""
        operator = [nmod_poly(p, prime) for p in self.operator]
        for k, rows, matrix in _stacked(self._output(prime), len(operator) - 1):
            yield k, _values(operator, k) * rows, matrix

    def _output(self, prime: int) -> Iterator[Step]:
        d, e = nmod_poly(self.d, prime), nmod_poly(self.e, prime)
        matrix, row = ([nmod_mat(m, prime) for m in powers] for powers in (self.M, self.w))
        for k in count(_FIRST_POINT, -1):
            if not (d(k) and e(k)):
                return
            yield k, evaluate(row, k) * (1 / e(k)), evaluate(matrix, k) * (1 / d(k))


def _stacked(steps: Iterable[Step], order: int) -> Iterator[Step]:
    """From the row of b(k), the rows of b(k), …, b(k+order)."""
    if not order:
        yield from steps
    for taken, (k, row, matrix) in enumerate(steps):
        if not taken:
            size, prime = order + 1, row.modulus()
            top = nmod_mat([[int(i == 0)] for i in range(size)], prime)
            down = nmod_mat([[int(i == j + 1) for j in range(size)] for i in range(size)], prime)
            rows = top * row
        rows = top * row + down * rows * matrix
        if taken >= order:
            yield k, rows, matrix


def _values(operator: Sequence[nmod_poly], k: int) -> nmod_mat:
    return nmod_mat([[int(p(k)) for p in operator]], operator[0].modulus())


def _numbers(powers: Iterable[fmpz_mat]) -> list[Numbers]:
    return [[list(map(int, row)) for row in matrix.tolist()] for matrix in powers]
