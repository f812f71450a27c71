"""The ring in which formulas are reduced: hypergeometric terms times shifted sequences.

A form is a function of an integer m that is large enough. Its terms are written with Γ*, which is
rational and never zero: it is Γ at the positive integers, the residue of Γ at the others, and
Γ(x)/Γ(x mod 1) elsewhere, as for an x with parameters.
The law Γ*(x+1) = x·Γ*(x) fails only at x = 0.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations_with_replacement, count, groupby, product
from math import prod

from flint import fmpq, fmpz

from dfinite import budget
from dfinite.ore.operators import ShiftOperator
from dfinite.rings.atoms import integer_part, rising
from dfinite.rings.dependence import first_relation
from dfinite.rings.parameters import Parametric, Scalar
from dfinite.rings.polynomials import integer_roots, polynomial_of, shifted
from dfinite.rings.products import balanced_product
from dfinite.rings.rational_function import ONE, ZERO, RationalFunction

# Terms of one sequence, or arguments of Γ*, that lie further apart are taken as unrelated.
_NEAR = 48
_serials = count()


def regular_gamma(x: Scalar) -> Scalar:
    """Γ*(x)."""
    if isinstance(x, Parametric):
        return rising(x - integer_part(x), integer_part(x))
    whole = int(x.floor())
    if x.q == 1:
        size = fmpq(fmpz.fac_ui(fmpz(whole - 1 if whole > 0 else -whole)))
        return size if whole > 0 else (-1 if whole % 2 else 1) / size
    least, length = min(x, x - whole), abs(whole)
    size = fmpq(prod((least.p + j * x.q for j in range(length)), start=fmpz(1)), x.q**length)
    return size if whole >= 0 else 1 / size


def _rising(u: int, v: fmpq, length: int) -> RationalFunction:
    """Γ(u·m + v + length)/Γ(u·m + v)."""
    factors = [polynomial_of([v + j, u]) for j in range(min(length, 0), max(length, 0))]
    return (
        RationalFunction(balanced_product(factors)) ** (1 if length > 0 else -1) if length else ONE
    )


@dataclass(frozen=True)
class Annihilator:
    """From `start` on, the operator kills a sequence and its leading coefficient is not zero."""

    operator: ShiftOperator
    start: int

    @classmethod
    def of(cls, operator: ShiftOperator, start: int) -> Annihilator:
        """For an operator that has no pole and kills the sequence from `start` on."""
        roots = integer_roots(operator.coefficients[-1].numerator)
        return cls(operator.primitive(), max([start, *(n + 1 for n in roots)]))

    def __add__(self, other: Annihilator) -> Annihilator:
        """That of a sum. Reducing by either operator divides by no zero past the later start."""
        start = max(self.start, other.start)
        if self.operator == other.operator or not other.operator.order:
            return replace(self, start=start)
        return self.of(self.operator.lclm(other.operator), start)

    def invertible(self) -> Annihilator:
        """One of positive order whose trailing coefficient is not zero."""
        polynomials = self.operator.polynomials()
        lowest = next(i for i, p in enumerate(polynomials) if p)
        kept = [shifted(p, -lowest) for p in polynomials[lowest:]]
        return Annihilator(ShiftOperator(kept if kept[1:] else [-1, 1]), self.start + lowest)

    def section(self, step: int, shift: int) -> Annihilator:
        """That of the terms of index step·m + shift."""
        return self.of(self.operator.decimated(step, shift), -((shift - self.start) // step))

    def spread(self, period: int, residue: int) -> Annihilator:
        """For the sequence that has term m at the index period·m + residue, and zeros between."""
        start = period * (self.start - 1) + residue + 1
        return self.of(self.operator.spread(period, residue), start)


@dataclass(frozen=True, order=True)
class Generator:
    """A sequence of which only an annihilator is known, and that is sought when it is needed."""

    find: Callable[[], Annihilator] = field(compare=False)
    serial: int = field(default_factory=lambda: next(_serials))

    @cached_property
    def annihilator(self) -> Annihilator:
        return self.find()


# g(u·m + v), with u > 0.
Shifted = tuple[Generator, int, int]
# A product of terms g(u·m + v + i), with each i below the order of its g.
_Coordinate = tuple[tuple[Shifted, int], ...]


@dataclass(frozen=True)
class Monomial:
    """baseᵐ·Π Γ*(u·m + v)^e·Π terms, with a pair ((u, v), e) in `gammas` for each Γ*."""

    base: fmpq = field(default_factory=lambda: fmpq(1))
    gammas: tuple[tuple[tuple[int, fmpq], int], ...] = ()
    terms: tuple[Shifted, ...] = ()

    def __mul__(self, other: Monomial) -> Monomial:
        exponents = Counter(dict(self.gammas))
        exponents.update(dict(other.gammas))
        gammas = tuple(sorted((pair for pair in exponents.items() if pair[1]), key=_position))
        return Monomial(self.base * other.base, gammas, tuple(sorted(self.terms + other.terms)))

    def __pow__(self, exponent: int) -> Monomial:
        """For an exponent other than 0, which must be positive if there are terms."""
        gammas = tuple((argument, e * exponent) for argument, e in self.gammas)
        return Monomial(self.base**exponent, gammas, tuple(sorted(self.terms * exponent)))

    def ratio(self) -> RationalFunction:
        """H(m+1)/H(m), for the part H without the terms."""
        return prod((_rising(u, v, u) ** e for (u, v), e in self.gammas), start=ONE * self.base)


def _position(gamma: tuple[tuple[int, Scalar], int]) -> tuple[int, str, fmpq]:
    (u, v), _ = gamma
    return (u, str(v), fmpq()) if isinstance(v, Parametric) else (u, "", v)


_UNIT = Monomial()


class Form(dict[Monomial, RationalFunction]):
    """Σ coefficient(m)·monomial, with no coefficient zero."""

    @classmethod
    def of(cls, coefficient: object, monomial: Monomial = _UNIT) -> Form:
        f = RationalFunction.of(coefficient)
        return cls({monomial: f} if f else {})

    @classmethod
    def term(cls, generator: Generator, u: int, v: int) -> Form:
        return cls.of(ONE, Monomial(terms=((generator, u, v),)))

    @classmethod
    def gamma(cls, u: int, v: fmpq, exponent: int, near: int = _NEAR) -> Form:
        """Γ*(u·m + v)^exponent, for m ≥ 1 past the change of sign of the argument.

        If |v| ≤ near, it is written with 0 < v ≤ 1, so that like terms can be added.
        """
        if not u:
            return cls.of(regular_gamma(v) ** exponent)
        steps = integer_part(v)
        steps *= abs(steps) <= near
        monomial = Monomial(gammas=(((u, v - steps), exponent),))
        return cls.of(_rising(u, v - steps, steps) ** exponent, monomial)

    @classmethod
    def total(cls, forms: Iterable[Form]) -> Form:
        parts: dict[Monomial, list[RationalFunction]] = {}
        for form in forms:
            for monomial, coefficient in form.items():
                parts.setdefault(monomial, []).append(coefficient)
        return cls({key: f for key, fs in parts.items() if (f := _sum(fs))})

    def __add__(self, other: Form) -> Form:
        return self.total([self, other])

    def __neg__(self) -> Form:
        return Form({monomial: -f for monomial, f in self.items()})

    def __mul__(self, other: Form) -> Form:
        pairs = product(self.items(), other.items())
        return self.total(Form({s * t: f * g}) for (s, f), (t, g) in pairs)

    def rational(self) -> RationalFunction | None:
        """The same as a rational function, if it is one."""
        return self.get(_UNIT, ZERO) if self.keys() <= {_UNIT} else None

    def annihilator(self, start: int) -> Annihilator:
        """For a form that has no pole and no change of sign in a Γ* from `start` on."""
        return sum(self.annihilators(start), Annihilator(ShiftOperator([1]), start))

    def annihilators(self, start: int) -> Iterator[Annihilator]:
        """Those of some parts that add up to it.

        The shifts of the form are reduced by the operators of its generators, and the first
        linear relation between them is the answer (Stanley, 1980). That divides only by leading
        coefficients, so it holds wherever every generator is regular.
        """
        bases = _bases({term for monomial in self for term in monomial.terms})
        for (generator, u, _), v in bases.items():
            start = max(start, -((v - generator.annihilator.start) // u))
        spaces: dict[Monomial, Form] = {}
        for monomial, f in self.items():
            key = replace(monomial, terms=tuple((*t[:2], bases[t]) for t in monomial.terms))
            spaces.setdefault(key, Form())[monomial] = f
        return (Annihilator.of(_relation(*pair), start) for pair in spaces.items())


def _sum(functions: list[RationalFunction]) -> RationalFunction:
    """Added by halves, so that a large common denominator is met only a few times."""
    half = len(functions) // 2
    return _sum(functions[:half]) + _sum(functions[half:]) if half else functions[0]


def _bases(terms: set[Shifted]) -> dict[Shifted, int]:
    """For each term g(u·m + v), the least shift among those near it, from which it is reached."""
    bases: dict[Shifted, int] = {}
    for (generator, u), row in groupby(sorted(terms), key=lambda term: term[:2]):
        shifts = [v for _, _, v in row]
        reach = _NEAR + generator.annihilator.operator.order
        base = last = shifts[0]
        for v in shifts:
            base, last = base if v - last <= reach else v, v
            bases[generator, u, v] = base
    return bases


def _relation(space: Monomial, form: Form) -> ShiftOperator:
    """The least annihilator of a form whose monomials reduce to the same ones as `space`."""
    ratio = space.ratio()
    if not space.terms:
        [f] = form.values()
        ratio *= f.shifted(1) / f
        return ShiftOperator([-ratio.numerator, ratio.denominator])
    blocks = (
        combinations_with_replacement([(t, i) for i in range(_order(t))], len(list(same)))
        for t, same in groupby(space.terms)
    )
    basis: list[_Coordinate] = [()]
    for block in blocks:
        basis = [left + right for right in block for left in basis]
        if len(space.terms) > 1:
            budget.require("dense", len(basis), "the order that a product of sequences may need")
    remainders = {t: _Remainders(*t) for t in space.terms}

    def vectors() -> Iterator[list[RationalFunction]]:
        scale = ONE
        for k in count():
            total: dict[_Coordinate, list[RationalFunction]] = {}
            for monomial, f in form.items():
                part: dict[_Coordinate, RationalFunction] = {(): f.shifted(k) * scale}
                for (_, u, v), t in zip(monomial.terms, space.terms, strict=True):
                    part = _times(part, t, remainders[t](u * k + v - t[2]))
                for key, c in part.items():
                    total.setdefault(key, []).append(c)
            yield [_sum(total.get(key, [ZERO])) for key in basis]
            scale *= ratio.shifted(k)

    return ShiftOperator(first_relation(vectors()))


def _order(term: Shifted) -> int:
    return term[0].annihilator.operator.order


def _times(
    polynomial: dict[_Coordinate, RationalFunction],
    term: Shifted,
    linear: list[RationalFunction],
) -> dict[_Coordinate, RationalFunction]:
    result: dict[_Coordinate, RationalFunction] = {}
    for (key, c), (i, d) in product(polynomial.items(), enumerate(linear)):
        if d:
            longer = tuple(sorted((*key, (term, i))))
            result[longer] = result[longer] + c * d if longer in result else c * d
    return result


class _Remainders:
    """g(u·m + v + j) as a combination of the g(u·m + v + i) with i below the order."""

    def __init__(self, generator: Generator, u: int, v: int) -> None:
        self.stream, self.u, self.v = generator.annihilator.operator.remainders(), u, v
        self.rows: list[list[RationalFunction]] = []

    def __call__(self, j: int) -> list[RationalFunction]:
        while len(self.rows) <= j:
            budget.report("reducing shifts", len(self.rows), j)
            self.rows.append(next(self.stream))
        return [c.shifted(self.v, self.u) if c else c for c in self.rows[j]]
