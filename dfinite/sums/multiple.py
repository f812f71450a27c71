"""Multiple binomial sums as constant terms (Bostan, Lairez and Salvy, 2017).

With each binomial written as a constant term, the summand is a polynomial in the indices times
powers of rational functions. Its sum over one index is a finite geometric sum. That formula is
right only if upper ≥ lower - 1, so the region is cut wherever that is not proved.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice, permutations, product
from math import factorial, lcm, prod
from random import Random

from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.holonomic.forms import Annihilator, Form, Generator
from dfinite.ore.operators import ShiftOperator
from dfinite.proof.rational.operators import annihilator
from dfinite.proof.rational.residues import Part, fewer_variables
from dfinite.rings.rational_function import ONE, RationalFunction
from dfinite.rings.ratios import Ratio, terms_of
from dfinite.sums.binomial_terms import BinomialTerm
from dfinite.sums.polyhedra import Affine, Horizon, Region, bounds_on

_ORDERS_TRIED = 24
# The factors of a term that hold no index: those that are not looked into, factorials and divisors.
_Outside = tuple[tuple[Hashable, ...], tuple[tuple[Affine, int], ...], tuple[Affine, ...]]


class ResiduesNeededError(Exception):
    """The sum has one formula on each residue class of the variable i."""

    def __init__(self, i: int, modulus: int) -> None:
        self.i, self.modulus = i, modulus


def forms_of(terms: Iterable[BinomialTerm], far: Horizon) -> dict[tuple[Hashable, ...], Form]:
    """What multiplies each product of outside factors. The terms must be `in_binomials`."""
    groups: defaultdict[tuple[_Outside, Hashable], list[Part]] = defaultdict(list)
    for done, term in enumerate(terms):
        budget.report("summing geometric series", done)
        numbers = [1 / x.constant for x in term.divisors if not x.slopes]
        divisors = tuple(x for x in term.divisors if x.slopes)
        geometric = _Geometric.of(term, prod(numbers, start=fmpq(1)))
        parts = [piece.part() for piece in geometric.summed(far)]
        # The parts of one term are tied to one order of expansion. Like terms may share it.
        alike = geometric.size, frozenset(part.steps for part in parts)
        groups[(term.outside, term.factorials, divisors), alike] += parts
    sums: defaultdict[_Outside, list[Part]] = defaultdict(list)
    for (key, _), parts in groups.items():
        reduced, start = _in_the_best_order(parts)
        sums[key] += reduced
        far.start = max(far.start, start)
    forms: dict[tuple[Hashable, ...], Form] = {}
    for (outside, factorials, divisors), parts in sums.items():
        form = Form.term(Generator(partial(_annihilator, parts)), 1, 0)
        for x in divisors:
            form *= Form.of(ONE / RationalFunction(fmpq_poly([x.constant, x.slope(0)])))
        for x, sign in factorials:
            form *= Form.gamma(int(x.slope(0)), x.constant + 1, sign)
            far.start = max(far.start, 1)
        forms[outside] = forms.get(outside, Form()) + form
    return forms


def _annihilator(parts: list[Part]) -> Annihilator:
    polynomials, start = annihilator(parts)
    return Annihilator.of(ShiftOperator(polynomials), start)


def _in_the_best_order(parts: list[Part]) -> tuple[list[Part], int]:
    """Any order of expansion is right, but some let residues remove more variables."""
    size, random = parts[0].steps.size if parts else 0, Random(0)
    orders: Iterable[Sequence[int]] = permutations(range(size))
    if factorial(size) > _ORDERS_TRIED:
        orders = (random.sample(range(size), size) for _ in count())
    found: list[tuple[int, int, int, int, list[Part], int]] = []
    for order in islice(orders, _ORDERS_TRIED):
        moved = (
            Part([f.in_variables(order) for f in weights], steps.in_variables(order))
            for weights, steps in parts
        )
        reduced, start = fewer_variables(moved)
        most = max((part.steps.size for part in reduced), default=0)
        poles = sum(f.bottom.total_degree() for part in reduced for f in part.weights)
        found.append((most, len(reduced), poles, len(found), reduced, start))
        if most < 2:
            break
    return min(found)[-2:]


@dataclass(frozen=True)
class _Geometric:
    """The sum over a region of CT[weight·Π steps[i]^(variable i)].

    The ring has the `size` variables of the constant term, and then one for each of `names`, in
    which the weight is a polynomial.
    """

    region: Region
    weight: Ratio
    steps: dict[int, Ratio]
    size: int
    names: tuple[int, ...]

    @staticmethod
    def of(term: BinomialTerm, scale: fmpq) -> _Geometric:
        extractions = [*(binomial.extraction() for binomial in term.binomials), *term.extractions]
        size = max(1, sum(extraction[0][0].size for extraction in extractions))
        names = tuple(sorted({0, *(i for x in term.region for i in x.indices)}))
        one, first = Ratio.variables(size + len(names))[0] ** 0, 0
        powers = [(one * base, exponent) for base, exponent in term.powers]
        for extraction in extractions:
            powers += [(_embedded(f, first, one.size), exponent) for f, exponent in extraction]
            first += extraction[0][0].size

        def power(exponents: Iterable[fmpq]) -> Ratio:
            pairs = [(f, int(e)) for (f, _), e in zip(powers, exponents, strict=True)]
            degree = sum(abs(e) * (f.top * f.bottom).total_degree() for f, e in pairs)
            budget.require("degree", int(degree), "the degree of the summand")
            return prod((f**e for f, e in pairs), start=one)

        steps = {i: power(exponent.slope(i) for _, exponent in powers) for i in names}
        weight = power(exponent.constant for _, exponent in powers) * scale
        bare = _Geometric(term.region, weight, steps, size, names)
        return replace(bare, weight=prod(map(bare._polynomial, term.factors), start=weight))

    def _position(self, i: int) -> int:
        return self.size + self.names.index(i)

    def _polynomial(self, x: Affine) -> Ratio:
        variables = Ratio.variables(self.weight.size)
        terms = (variables[self._position(i)] * c for i, c in x.slopes)
        return sum(terms, 0 * variables[0] + x.constant)

    def _at(self, i: int, value: Affine) -> _Geometric:
        """With an integer value for the variable i."""
        ratio, steps = self.steps[i], {j: s for j, s in self.steps.items() if j != i}
        for j, c in value.slopes:
            steps[j] = steps.get(j, ratio**0) * ratio ** int(c)
        weight = self.weight.at(self._position(i), self._polynomial(value))
        region = tuple(x.at(i, value) for x in self.region)
        return replace(
            self, region=region, weight=weight * ratio ** int(value.constant), steps=steps
        )

    def _coefficients(self, i: int) -> list[Ratio]:
        """Those of the weight, as a polynomial in the variable i."""
        position, f, coefficients = self._position(i), self.weight, []
        while f:
            coefficients.append(f.at(position, 0))
            f = f.derivative(position) / len(coefficients)
        return coefficients

    def part(self) -> Part:
        own = range(self.size)
        weights = [f.in_variables(own) for f in self._coefficients(0)]
        return Part(weights, self.steps[0].in_variables(own))

    def summed(self, far: Horizon) -> Iterator[_Geometric]:
        """Terms with no index, and the same sum."""
        if not self.weight or far.is_empty(self.region):
            return
        region = far.pruned(self.region)
        if not (indices := [i for i in self.steps if i]):
            yield self
            return

        def cost(i: int) -> tuple[int, int, int]:
            lower, upper = bounds_on(i, region)
            return lcm(*(int(x.slope(i)) for x in lower + upper)), len(lower) * len(upper), -i

        for piece in replace(self, region=region)._over(min(indices, key=cost), far):
            yield from piece.summed(far)

    def _over(self, i: int, far: Horizon) -> Iterator[_Geometric]:
        """One step of the sum over the index i."""
        for x in self.region:
            if abs(slope := x.slope(i)) > 1:
                # On each class of the other variables, the bound is an integer.
                j, modulus = max((j, int(q)) for j, c in x.slopes if (q := (c / slope).q) > 1)
                if not j:
                    raise ResiduesNeededError(j, modulus)
                for residue in range(modulus):
                    piece = self._at(j, Affine.variable(j) * modulus + residue)
                    yield from replace(piece, region=tuple(map(Affine.tight, piece.region)))._over(
                        i, far
                    )
                return
        lower, upper = bounds_on(i, self.region)
        k, others = Affine.variable(i), [x for x in self.region if not x.slope(i)]
        primitive = self._antidifference(i)
        for (low, greatest), (high, least) in product(_binding(lower), _binding(upper)):
            region = (*others, *greatest, *least)
            if not far.implies(region, low + high + 1):
                region += (low + high,)
            yield replace(self, region=region, weight=primitive)._at(i, k + high + 1)
            yield replace(self, region=region, weight=-primitive)._at(i, k - low)

    def _antidifference(self, i: int) -> Ratio:
        """The polynomial q in the index k for which ratio·q(k+1) - q(k) is the weight."""
        position, ratio = self._position(i), self.steps[i]
        k, q, rest = Ratio.variables(ratio.size)[position], 0 * ratio, self.weight
        while coefficients := replace(self, weight=rest)._coefficients(i):
            degree = len(coefficients) - 1
            term = (
                coefficients[-1] * k**degree * (1 / (ratio - 1) if ratio - 1 else k / (degree + 1))
            )
            q, rest = q + term, rest - ratio * term.at(position, k + 1) + term
        return q


def _binding(bounds: list[Affine]) -> Iterator[tuple[Affine, list[Affine]]]:
    """Each bound, with the constraints under which it is the first of the strongest."""
    for a, x in enumerate(bounds):
        yield x, [y - x - (b < a) for b, y in enumerate(bounds) if b != a]


def _embedded(f: Ratio, first: int, size: int) -> Ratio:
    """In a ring of `size` variables, from the `first` of them on."""
    before, after = (0,) * first, (0,) * (size - first - f.size)
    top, bottom = (
        Ratio.of_terms({before + alpha + after: c for alpha, c in terms_of(p).items()}, size)
        for p in (f.top, f.bottom)
    )
    return top / bottom
