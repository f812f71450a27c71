"""From the images of an operator modulo many primes to the operator over Z."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice

from flint import fmpz_mat, fmpz_poly

from .fields import Polynomial
from .workers import Image, Task, Workers

# A wrong reconstruction passes once in 2^_SLACK tries, and the caller's check then rejects it.
_SLACK = 12
_LATTICE = 3
_MOST_FAILURES = 3

Shape = tuple[int, ...]


def lift(
    task: Task,
    first: tuple[int, Image],
    accept: Callable[[list[fmpz_poly]], bool],
    workers: Workers,
) -> list[fmpz_poly] | None:
    """The primitive operator with the images `task(p)`, of which `first` is known.

    An image is normalised so that its last coefficient is 1. Images are grouped by their degrees,
    so that an unlucky prime is outvoted. None means that there is no operator to `accept`.
    """
    groups: dict[Shape, _Residues] = {}
    rejected, failures = [], 0
    with closing(workers.images(task, without=first[0])) as images:
        for done, (prime, image) in enumerate(chain([first], images), 1):
            workers.progress("primes", done, None)
            if image is None:
                failures += 1
                if failures >= _MOST_FAILURES + done // 2:
                    break
                continue
            shape = tuple(map(len, image))
            group = groups.setdefault(shape, _Residues(shape))
            group.add(prime, image)
            if (operator := group.reconstruct()) is not None:
                if operator in rejected and 2 * group.primes > done - failures + _MOST_FAILURES:
                    break
                if accept(operator):
                    return operator
                rejected.append(operator)
    return None


@dataclass
class _Residues:
    """Images of one shape, joined by the Chinese remainder theorem."""

    shape: Shape
    modulus: int = 1
    primes: int = 0
    values: list[int] = field(init=False)

    def __post_init__(self) -> None:
        # High powers tend to have the small coefficients, which give the denominator early.
        places = ((j, i) for i, length in enumerate(self.shape) for j in range(length))
        self._places = sorted(places, reverse=True)
        self.values = [0] * len(self._places)

    def add(self, prime: int, image: Image) -> None:
        modulus, inverse = self.modulus, pow(self.modulus, -1, prime)
        self.values = [
            x + modulus * ((image[i][j] - x % prime) * inverse % prime)
            for x, (j, i) in zip(self.values, self._places, strict=True)
        ]
        self.modulus *= prime
        self.primes += 1

    def reconstruct(self) -> list[fmpz_poly] | None:
        """Rational reconstruction with one denominator for all, tried at growing intervals."""
        if self.primes % (1 + self.primes // 24):
            return None
        modulus, denominator = self.modulus, 1
        bound = modulus >> _SLACK

        def scaled(start: int) -> Iterator[int]:
            half = modulus // 2
            return ((x * denominator + half) % modulus - half for x in self.values[start:])

        start = 0
        while large := list(islice(_beyond(scaled(start), start, bound), _LATTICE)):
            factor = _denominator([x for _, x in large], modulus)
            if factor is None or (denominator := denominator * factor) > bound:
                return None
            start = large[-1][0] + 1
        numerators = list(scaled(0))
        if max(map(abs, numerators)) > bound:
            return None
        rows = [[0] * length for length in self.shape]
        for (j, i), x in zip(self._places, numerators, strict=True):
            rows[i][j] = x
        content = fmpz_poly(numerators).content()
        return [fmpz_poly(row) // content for row in rows]


def _beyond(values: Iterator[int], start: int, bound: int) -> Iterator[tuple[int, int]]:
    return ((place, x) for place, x in enumerate(values, start) if abs(x) > bound)


def _denominator(values: list[int], modulus: int) -> int | None:
    """A d that makes every d·x small modulo m, far smaller than chance would allow.

    With k values this needs 1 + 1/k times the bits of the answer, where Euclid's algorithm on one
    value needs twice the bits (Bright and Storjohann, 2011).
    """
    k = len(values)
    rows = [[1, *values], *([modulus * (i == j) for i in range(k + 1)] for j in range(1, k + 1))]
    shortest = [abs(int(x)) for x in fmpz_mat(rows).lll().tolist()[0]]
    return shortest[0] if max(shortest) ** (k + 1) << _SLACK < modulus**k else None


def image(operator: list[Polynomial]) -> Image:
    return [list(map(int, p.coeffs())) for p in operator]
