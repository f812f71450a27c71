"""The first-order system of CT[P·Sⁿ] for rational P and S, by integration by parts.

Let D be a denominator, and F the product of the factors of S and of D other than the variables.
With θ = x_i·∂/∂x_i, the derivative θ(x^α·F·Sⁿ/D) has no constant term. It is R(α, i)·Sⁿ/D, where

    R(α, i) = x^α·(α_i·F + θF - F·θD/D + n·F·θS/S)

is a polynomial. We look for numerators N_β such that P·D and each N_β·S are combinations of the
N_β and of the R(α, i). One elimination, modulo a prime and at one n, shows which of them are
needed, as in Laporta's method for Feynman integrals. The `pencil` then gives the coefficients.
The order of expansion plays no part here.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from random import Random
from typing import Any, NamedTuple

from flint import fmpz_mpoly, fmpz_poly

from dfinite import budget
from dfinite.proof.identities import Identity, Source, add_multiple
from dfinite.proof.rational.elimination import solve_exactly
from dfinite.proof.rational.pencil import Column, Solution, at_point, matrix, pivots, solve
from dfinite.proof.rational.spaces import Divisors, Space, growing
from dfinite.rings.laurent import Exponent, minus, plus
from dfinite.rings.parameters import ParametricPolynomial, evaluated, narrowed, parameter
from dfinite.rings.ratios import Ratio, terms_of

# A small prime makes the search quicker. Bad luck with it can only lose a system.
_PRIME = 2**29 - 3

MOST_VARIABLES = 4

# Its coefficients are integers, or polynomials that are free of the variables.
Polynomial = dict[Exponent, Any]


@dataclass(frozen=True)
class Reduction:
    """The moments CT[N_β·Sⁿ/D] of the `basis`, with the identity of each P·D and each N_β·S.

    D holds a monomial, so that no exponent is negative. A β only numbers its moment.
    """

    denominator: fmpz_mpoly
    radical: fmpz_mpoly
    basis: dict[Exponent, fmpz_mpoly]
    outputs: list[Identity]
    steps: dict[Exponent, Identity]


def reduction(steps: Ratio, weights: Sequence[Ratio], parameters: Sequence[str] = ()) -> Reduction:
    """For S = `steps`, which is not zero, and each P among the `weights`.

    The `parameters` name the last generators. No factor of a denominator may be in them alone.
    """
    divisors = Divisors(steps, weights, steps.size - len(parameters))
    poles = least = divisors.space(steps)
    for weight in weights:
        least |= divisors.space(weight)
    # There must be room for a simple pole times S.
    orders = [max(k, s + 1) if k else 0 for k, s in zip(least.orders, poles.orders, strict=True)]
    spaces = growing(Space(divisors, orders, least.degrees))
    searches = (
        _Search(steps, weights, space, poles, orders).result(parameters) for space in spaces
    )
    return next(filter(None, searches))


class _Numerator(NamedTuple):
    """x^shift·Σ terms[α]·x^α / scale."""

    shift: Exponent
    terms: Polynomial
    scale: int = 1

    @staticmethod
    def of(laurent: Ratio, size: int) -> _Numerator:
        ((corner, scale),) = terms_of(laurent.bottom).items()
        return _Numerator(tuple(-e for e in corner[:size]), _terms(laurent.top, size), scale)

    def times(self, alpha: Exponent) -> _Numerator:
        return self._replace(shift=plus(self.shift, alpha))


def _terms(p: fmpz_mpoly, size: int) -> Polynomial:
    """As a polynomial in its first `size` generators."""
    if size == (ring := p.context()).nvars():
        return terms_of(p)
    terms: Polynomial = {}
    for alpha, c in terms_of(p).items():
        add_multiple(terms, 1, {alpha[:size]: ring.term(c, (0,) * size + alpha[size:])})
    return terms


def _permuted(alpha: Exponent, g: Exponent) -> Exponent:
    return tuple(alpha[i] for i in g)


class _Search:
    """Linear algebra on the numerators of one space, up to the symmetries of the problem."""

    def __init__(
        self, steps: Ratio, weights: Sequence[Ratio], space: Space, poles: Space, orders: list[int]
    ) -> None:
        self.steps, self.weights, self.space, self.poles = steps, weights, space, poles
        self.orders = orders
        self.divisors, self.size = space.divisors, space.divisors.size
        self.radical = self.divisors.product([1] * len(orders))
        self.denominator = self.divisors.product(space.orders)
        one = self.radical**0
        fixed = [steps, *weights, Ratio(self.radical, one), Ratio(self.denominator, one)]
        others = range(self.size, steps.size)
        self.group = [
            g
            for g in permutations(range(self.size))
            if all(f.in_variables([*g, *others]) == f for f in fixed)
        ]
        orbits: dict[Exponent, int] = {}
        self.rows = {a: orbits.setdefault(self._fold(a), len(orbits)) for a in space.monomials}
        self.height = len(orbits)
        # The parts of R(0, i) without n and with it.
        self.parts = [
            (
                _terms(
                    self._logarithmic(Ratio(self.radical, one) / self.denominator, i), self.size
                ),
                _terms(self._logarithmic(steps, i), self.size),
            )
            for i in range(self.size)
        ]
        self.radical_terms = _terms(self.radical, self.size)

    def _logarithmic(self, f: Ratio, i: int) -> fmpz_mpoly:
        x = self.radical.context().gen(i) * self.radical
        return x * f.top.derivative(i) / f.top - x * f.bottom.derivative(i) / f.bottom

    def _fold(self, alpha: Exponent) -> Exponent:
        return min(_permuted(alpha, g) for g in self.group)

    def _column(self, p: Polynomial, alpha: Exponent, factor: int = 1) -> dict[int, int]:
        column: dict[int, int] = {}
        for s, c in p.items():
            i = self.rows[plus(alpha, s)]
            column[i] = column.get(i, 0) + factor * c
        return column

    def _relation(self, alpha: Exponent, i: int) -> tuple[Column, Column]:
        constant = self._column(self.radical_terms, alpha, alpha[i])
        for row, c in self._column(self.parts[i][0], alpha).items():
            constant[row] = constant.get(row, 0) + c
        return constant, self._column(self.parts[i][1], alpha)

    def _sources(self) -> list[Source]:
        inner = self.space.widened(-1, 0).monomials
        return [
            (alpha, i)
            for alpha in sorted(inner, key=lambda a: (inner[a], a))
            for i in range(self.size)
            if (alpha, i) == min(self._images((alpha, i)))
        ]

    def _images(self, source: Source) -> Iterator[Source]:
        return ((_permuted(source[0], g), g.index(source[1])) for g in self.group)

    def _candidates(self) -> list[tuple[_Numerator, _Numerator]]:
        """The N that may join the basis, the simplest first, each with N·S."""
        space, found = self.space, []
        bounds = zip(space.orders, self.poles.orders, self.orders, strict=True)
        highest = [k - s if is_pole else 0 for k, s, is_pole in bounds]
        degrees = [e - s for e, s in zip(space.degrees, self.poles.degrees, strict=True)]
        for level in range(max(highest, default=0) + 1):
            orders = [min(level, k) for k in highest]
            cofactor = Ratio(self.denominator / self.divisors.product(orders), self.radical**0)
            plain, stepped = (
                _Numerator.of(f, self.size) for f in (cofactor, cofactor * self.steps)
            )
            for alpha, (most, total) in Space(self.divisors, orders, degrees).monomials.items():
                if alpha == self._fold(alpha):
                    size = most + level, level, total, alpha
                    found.append((size, plain.times(alpha), stepped.times(alpha)))
        return [item[1:] for item in sorted(found, key=lambda item: item[0])]

    def result(self, parameters: Sequence[str]) -> Reduction | None:
        """The system, or None if the space is too small for one."""
        sources, candidates = self._sources(), self._candidates()
        width = len(sources) + 2 * len(candidates)
        budget.require("megabytes", 3 * width * self.height >> 17, "the memory in MB to reduce")
        budget.report("reducing, with this many monomials", self.height)
        known = [self._relation(*source) for source in sources]
        known += [(self._column(f.terms, f.shift), {}) for f, _ in candidates]
        lefts = [_Numerator.of(weight * self.denominator, self.size) for weight in self.weights]
        lefts += [stepped for _, stepped in candidates]
        targets = [self._column(f.terms, f.shift) for f in lefts]
        columns = [*(at_point(*pair) for pair in known), *targets]
        if parameters:
            point, one = Random(0).sample(range(_PRIME), self.steps.size), self.radical**0
            columns = [{i: int((one * c)(*point)) for i, c in x.items()} for x in columns]
        echelon, rank = matrix(columns, self.height, _PRIME).rref()
        leading, outputs = pivots(echelon, rank), len(self.weights)
        wanted, used = [*range(outputs)], set[int]()
        for target in wanted:
            new = {j for i, j in enumerate(leading) if echelon[i, len(known) + target]} - used
            if any(j >= len(known) for j in new):
                return None
            used |= new
            wanted += [j - len(sources) + outputs for j in new if j >= len(sources)]
        order, wanted = sorted(used), sorted(wanted)
        basis = [candidates[j - len(sources)][0] for j in order if j >= len(sources)]
        needed = [sources[j] for j in order if j < len(sources)]
        system = [known[j] for j in order], [targets[t] for t in wanted]
        solutions = (
            self._with_parameters(*system, parameters) if parameters else solve(*system, _PRIME)
        )
        if solutions is None:
            return None
        scales = [lefts[t].scale for t in wanted]
        return self._unfolded(needed, basis, [*zip(solutions, scales, strict=True)])

    def _with_parameters(
        self, columns: list[tuple[Column, Column]], targets: list[Column], names: Sequence[str]
    ) -> list[Solution] | None:
        # The entries are free of the first variable, so it can stand for n.
        found = solve_exactly(columns, targets, self.radical.context().gen(0))
        images = [ParametricPolynomial.of(fmpz_poly([0, 1]))] * self.size + [*map(parameter, names)]
        return found and [  # type: ignore[return-value]
            [narrowed(ParametricPolynomial.of(evaluated(p, images))) for p in row] for row in found
        ]

    def _unfolded(
        self, sources: list[Source], basis: list[_Numerator], solutions: list[tuple[Solution, int]]
    ) -> Reduction:
        """Each identity summed over the group, which leaves no trace of the symmetry."""
        ring, outputs = self.radical.context(), len(self.weights)
        corner = tuple(min(alpha[i] for alpha in self.rows) for i in range(self.size))

        def monomial(alpha: Exponent) -> fmpz_mpoly:
            return ring.term(1, minus(alpha, corner) + (0,) * (ring.nvars() - self.size))

        numerators: dict[Exponent, fmpz_mpoly] = {}
        for j, f in enumerate(basis):
            terms: Polynomial = {}
            for g in self.group:
                image = {_permuted(plus(a, f.shift), g): c for a, c in f.terms.items()}
                add_multiple(terms, 1, image)
            numerators[j,] = sum((c * monomial(a) for a, c in terms.items()), ring.constant(0))
        identities = []
        for place, (solution, scale) in enumerate(solutions):
            *entries, denominator = solution
            multipliers: dict[Source, fmpz_poly] = {}
            for source, p in zip(sources, entries, strict=False):
                for alpha, i in self._images(source):
                    add_multiple(multipliers, 1, {(minus(alpha, corner), i): p})
            row: dict[Exponent, fmpz_poly] = {
                (j,): p for j, p in enumerate(entries[len(sources) :]) if p
            }
            denominator *= scale * (len(self.group) if place < outputs else 1)
            identities.append(Identity(denominator, row, multipliers))
        below = self.denominator * monomial((0,) * self.size)
        steps = dict(zip(numerators, identities[outputs:], strict=True))
        return Reduction(below, self.radical, numerators, identities[:outputs], steps)
