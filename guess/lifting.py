"""From the images of an operator modulo many primes to the operator over Z."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice

from flint import fmpz, fmpz_mat, fmpz_poly, nmod_poly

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
            group = groups[shape] = groups.get(shape) or _Residues(shape)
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
    # A polynomial is FLINT's vector of integers.
    values: fmpz_poly = field(default_factory=fmpz_poly)

    def __post_init__(self) -> None:
        # High powers tend to have the small coefficients, which give the denominator early.
        places = ((j, i) for i, length in enumerate(self.shape) for j in range(length))
        self._places = sorted(places, reverse=True)
        # The denominator so far, and the values that last added to it, with their numerators.
        self._denominator, self._witnesses = 1, dict[int, int]()

    def add(self, prime: int, image: Image) -> None:
        given = nmod_poly([image[i][j] for j, i in self._places], prime)
        digits = (given - nmod_poly(self.values, prime)) * pow(self.modulus, -1, prime)
        self.values += fmpz_poly([*map(int, digits.coeffs())]) * self.modulus
        self.modulus *= prime
        self.primes += 1

    def reconstruct(self) -> list[fmpz_poly] | None:
        """Rational reconstruction with one denominator for all, tried at growing intervals.

        It goes on where it stopped, if the primes since then agree with what it had found.
        """
        if self.primes % (1 + self.primes // 24):
            return None
        modulus, bound = fmpz(self.modulus), fmpz(self.modulus) >> _SLACK
        half, size = modulus // 2, len(self._places)

        def scaled(place: int) -> int:
            return int((self.values[place] * self._denominator + half) % modulus - half)

        def beyond(start: int) -> Iterator[int]:
            return (place for place in range(start, size) if abs(scaled(place)) > bound)

        if any(scaled(place) != x for place, x in self._witnesses.items()):
            self._denominator, self._witnesses = 1, {}
        while large := list(islice(beyond(max(self._witnesses, default=-1) + 1), _LATTICE)):
            factor = _denominator([*map(scaled, large)], self.modulus)
            if factor is None or self._denominator * factor > bound:
                return None
            self._denominator *= factor
            self._witnesses = {place: scaled(place) for place in large}
        numerators = [*map(scaled, range(size))]
        # A value may have been small by chance, so the next attempt starts afresh.
        self._denominator, self._witnesses = 1, {}
        if max(map(abs, numerators)) > bound:
            return None
        rows = [[0] * length for length in self.shape]
        for (j, i), x in zip(self._places, numerators, strict=True):
            rows[i][j] = x
        content = fmpz_poly(numerators).content()
        return [fmpz_poly(row) // content for row in rows]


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
