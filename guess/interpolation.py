"""From the images of an operator at values of its parameters to the operator over Z[a, b, …].

An image is known up to a factor only, so its entries are rational functions. Along a line they have
one variable, and Euclid's algorithm finds their denominator (Kaltofen and Trager, 1990). The
numerators then come from about three points for each monomial that occurs, however many could
(Ben-Or and Tiwari, 1988). Any step can be unlucky, so the caller checks the result.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import prod
from operator import add, mul
from random import Random

from flint import fmpz_mod_poly_ctx, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from .fields import Nodes, Polynomial, polynomials
from .lifting import lift
from .workers import Image, Progress, Workers

Point = Sequence[int]
Monomial = tuple[int, ...]
Probe = Callable[[Point], Image | None]
_Values = Callable[[Point], list[int]]

# Exponents are read from a table of about this many powers.
_TABLE = 2**14


class _UnluckyError(Exception):
    """The prime or one of the points is special."""


def interpolated(
    probes: Callable[[int], Probe],
    context: fmpz_mpoly_ctx,
    prime: int,
    accept: Callable[[list[fmpz_mpoly]], bool],
    progress: Progress,
) -> list[fmpz_mpoly] | None:
    """The primitive operator with the images `probes(p)(point)`, if there is one to `accept`.

    The `context` has the parameters, and last the variable of the operator. An image may be scaled
    in any way, and is None where it fails. The monomials are those that show modulo `prime`.
    """
    images = partial(_operator_modulo, probes, context.nvars() - 1, progress)
    if not (first := images(prime)):
        return None
    task = _Coefficients(images, sorted(first))

    def operator(row: list[fmpz_poly]) -> list[fmpz_mpoly]:
        parts: list[dict[Monomial, int]] = [{} for _ in range(task.places[-1][0] + 1)]
        for (i, monomial), c in zip(task.places, row[0].coeffs(), strict=False):
            parts[i][monomial] = int(c)
        return [context.from_dict(part) for part in parts]

    start, workers = (prime, task.listed(first, prime)), Workers(progress=progress)
    row = lift(task, start, lambda row: accept(operator(row)), workers)
    return operator(row) if row else None


# The coefficient of each monomial in each p_i.
_Sparse = dict[tuple[int, Monomial], int]


@dataclass(frozen=True)
class _Coefficients:
    """The task of listing the coefficients at these `places`, modulo a prime."""

    images: Callable[[int], _Sparse]
    places: list[tuple[int, Monomial]]

    def identity(self) -> object:
        return self.places

    def listed(self, operator: _Sparse, prime: int) -> Image:
        unit = pow(operator[self.places[-1]], -1, prime)
        return [[operator[place] * unit % prime for place in self.places]]

    def __call__(self, prime: int) -> Image | None:
        operator = self.images(prime)
        return self.listed(operator, prime) if sorted(operator) == self.places else None


def _operator_modulo(
    probes: Callable[[int], Probe], parameters: int, progress: Progress, prime: int
) -> _Sparse:
    """Empty if the prime is unlucky."""
    probe, shape, done = probes(prime), list[int](), 0

    def values(point: Point) -> list[int]:
        nonlocal done
        progress("values of the parameters", done := done + 1, None)
        if not (image := probe(point)) or (shape and shape != list(map(len, image))):
            raise _UnluckyError
        shape[:] = map(len, image)
        return [c for row in image for c in row]

    try:
        entries = _Interpolation(parameters, prime).primitive(values)
    except _UnluckyError:
        return {}
    places = ((i, j) for i, length in enumerate(shape) for j in range(length))
    return {
        (i, (*monomial, j)): c
        for (i, j), entry in zip(places, entries, strict=True)
        for monomial, c in entry.items()
        if c
    }


class _Interpolation:
    """Modulo one prime, at points that are random but the same in every run."""

    def __init__(self, parameters: int, prime: int) -> None:
        self._parameters, self._prime = parameters, prime
        self._ring, self._random = polynomials(prime), Random(prime + 1)

    def primitive(self, values: _Values) -> list[dict[Monomial, int]]:
        """The polynomials without a common factor whose ratios are those of the values."""
        if self._parameters == 1:
            entries = self._on_line(values, [0], [1])
            return [{(e,): int(c) for e, c in enumerate(p.coeffs())} for p in entries]
        origin, direction = self._point(), self._point()
        entries = self._on_line(values, origin, direction)
        # The line shows each entry's monomial factor too, which may be most of its degree.
        axes = [self._ring([x, y]) for x, y in zip(origin, direction, strict=True)]
        factors = [tuple(_multiplicity(axis, p) for axis in axes) for p in entries]
        degrees = [p.degree() - sum(m) for p, m in zip(entries, factors, strict=True)]

        def cofactors(point: Point) -> list[int]:
            units = {m: self._inverse(self._power(point, m)) for m in set(factors)}
            return [x * units[m] % self._prime for x, m in zip(values(point), factors, strict=True)]

        return [
            {tuple(map(add, monomial, factor)): c for monomial, c in entry.items()}
            for entry, factor in zip(self._of_degrees(cofactors, degrees), factors, strict=True)
        ]

    def _of_degrees(self, values: _Values, degrees: list[int]) -> list[dict[Monomial, int]]:
        # The simplest entry is found first, since each of its values takes a whole line.
        least, pivot = min((d, i) for i, d in enumerate(degrees) if d >= 0)
        known = {(0,) * self._parameters: 1}
        if least:
            entry = self._entry(values, pivot, least + max(degrees) + 3)
            (known,) = self._sparse(entry, least)

        def scaled(point: Point) -> list[int]:
            vector = values(point)
            size = sum(c * self._power(point, monomial) for monomial, c in known.items())
            factor = size * self._inverse(vector[pivot]) % self._prime
            return [x * factor % self._prime for x in vector]

        return self._sparse(scaled, max(degrees))

    def _on_line(self, values: _Values, origin: Point, direction: Point) -> list[Polynomial]:
        """The polynomials in z at origin + z·direction, from as many points as they need."""
        abscissas, vectors = list[int](), list[list[int]]()
        while True:
            for z in self._numbers(3 + len(abscissas) // 3):
                vector = values(self._moved(origin, direction, z))
                unit = self._inverse(vector[-1])
                abscissas.append(z)
                vectors.append([x * unit % self._prime for x in vector])
            nodes, weights = Nodes(abscissas, self._ring), self._numbers(len(vectors[0]))
            if fraction := nodes.fraction([self._mixed(v, weights) for v in vectors]):
                scales = list(map(fraction[1], abscissas))
                columns = zip(*vectors, strict=True)
                return [nodes.polynomial([*map(mul, scales, column)]) for column in columns]

    def _entry(self, values: _Values, pivot: int, points: int) -> _Values:
        """One of the polynomials, over its value at a fixed point. On the line from there it is
        the denominator of the others."""
        origin, abscissas = self._point(), self._numbers(points)
        nodes, weights = Nodes(abscissas, self._ring), self._numbers(len(values(origin)))

        def entry(point: Point) -> list[int]:
            direction = self._moved(point, origin, -1)
            vectors = (values(self._moved(origin, direction, z)) for z in abscissas)
            ratios = [self._mixed(v, weights) * self._inverse(v[pivot]) for v in vectors]
            if not (fraction := nodes.fraction([x % self._prime for x in ratios])):
                raise _UnluckyError
            return [int(fraction[1](1)) * self._inverse(int(fraction[1](0))) % self._prime]

        return entry

    def _sparse(self, values: _Values, degree: int) -> list[dict[Monomial, int]]:
        """Polynomials of at most this degree. At the points s·gʲ each monomial m adds a geometric
        sequence m(s)·m(g)ʲ, so the m(g) are the roots of the recurrence of the values."""
        prime, start, ratio = self._prime, self._point(), self._point()

        def sampled(first: Point, steps: range) -> list[list[int]]:
            pairs = [*zip(first, ratio, strict=True)]
            return [values([s * pow(g, j, prime) % prime for s, g in pairs]) for j in steps]

        vectors = sampled(start, range(4))
        weights = self._numbers(len(vectors[0]))
        mixed = [self._mixed(v, weights) for v in vectors]
        while 2 * (least := fmpz_mod_poly_ctx(prime).minpoly(mixed)).degree() + 2 > len(mixed):
            vectors += sampled(start, range(len(mixed), len(mixed) + 2 + len(mixed) // 8))
            mixed += [self._mixed(v, weights) for v in vectors[len(mixed) :]]
        solve = _Vandermonde(self._ring(list(map(int, least.coeffs()))))
        sizes = solve(mixed)
        # To multiply s by powers of w multiplies m(s) by a power that spells the exponents.
        base, (w,) = degree + 1, self._numbers(1)
        width = max(k for k in range(1, self._parameters + 1) if k == 1 or base**k <= _TABLE)
        table, power = {}, 1
        for exponent in range(base**width):
            table[power], power = exponent, power * w % prime
        monomials: list[Monomial] = [() for _ in sizes]
        for low in range(0, self._parameters, width):
            group, moved = range(min(width, self._parameters - low)), list(start)
            for i in group:
                moved[low + i] *= pow(w, base**i, prime)
            others = solve([self._mixed(v, weights) for v in sampled(moved, range(len(sizes)))])
            for r, (size, other) in enumerate(zip(sizes, others, strict=True)):
                if (spelt := table.get(other * self._inverse(size) % prime)) is None:
                    raise _UnluckyError
                monomials[r] += tuple(spelt // base**i % base for i in group)
        units = [self._inverse(self._power(start, monomial)) for monomial in monomials]
        return [
            {m: c * unit % prime for m, c, unit in zip(monomials, solve(v), units, strict=True)}
            for v in zip(*vectors, strict=True)
        ]

    def _numbers(self, count: int) -> list[int]:
        return [self._random.randrange(1, self._prime) for _ in range(count)]

    def _point(self) -> Point:
        return self._numbers(self._parameters)

    def _moved(self, origin: Point, direction: Point, z: int) -> Point:
        return [(x + z * y) % self._prime for x, y in zip(origin, direction, strict=True)]

    def _mixed(self, vector: list[int], weights: list[int]) -> int:
        """A random combination has the monomials, and the denominator, of all the entries."""
        return int(sum(map(mul, vector, weights)) % self._prime)

    def _power(self, point: Point, monomial: Monomial) -> int:
        powers = (pow(x, e, self._prime) for x, e in zip(point, monomial, strict=True) if e)
        return prod(powers) % self._prime

    def _inverse(self, x: int) -> int:
        if not x:
            raise _UnluckyError
        return pow(x, -1, self._prime)


def _multiplicity(factor: Polynomial, p: Polynomial) -> int:
    count = 0
    while p and not p % factor:
        p, count = p // factor, count + 1
    return count


class _Vandermonde:
    """The c_r with Σ c_r·x_rʲ = v_j, for the roots x_r of a polynomial.

    They are the residues of Σ v_j/z^(j+1), whose denominator is that polynomial.
    """

    def __init__(self, polynomial: Polynomial) -> None:
        self._polynomial, self._roots = polynomial, [x for x, _ in polynomial.roots()]
        if len(self._roots) < polynomial.degree():
            raise _UnluckyError
        self._weights = [1 / slope for slope in map(polynomial.derivative(), self._roots)]

    def __call__(self, values: Sequence[int]) -> list[int]:
        count, ring = len(self._roots), polynomials(self._polynomial.modulus())
        numerator = (self._polynomial * ring(list(values[:count])[::-1])).right_shift(count)
        return [int(numerator(x) * w) for x, w in zip(self._roots, self._weights, strict=True)]
