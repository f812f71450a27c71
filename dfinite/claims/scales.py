"""Sums of terms such as c·n^(κn)·λⁿ·exp(b·√n)·n^α·log(n)^β with a remainder, as n → ∞.

The numbers are balls. Those that are exact are so narrow that overlapping is taken for equality.
A decimal is a wide ball, and whatever its width leaves open raises `UndecidedError`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from math import factorial, lcm

from flint import acb, arb, fmpq

from dfinite import budget
from dfinite.errors import UndecidedError
from dfinite.rings.balls import floor_of

BITS = 1024
# A scale is exp(Σ c·n^s·log(n)^j), with c under the key (s, j). The key (0, 0) is for log log n.
Key = tuple[Fraction | int, int]
Scale = dict[Key, acb]
Monomial = tuple[acb, Scale]
FACTORIAL, GROWTH, EXPONENT, LOGARITHM = (1, 1), (1, 0), (0, 1), (0, 0)

_NARROW = 2.0**-700
_SERIES_TERMS = 4
_MOST_TERMS = 40
_LONGEST_PERIOD = 60


class PeriodicError(Exception):
    """The answer depends on n modulo `factor` times the present modulus."""

    def __init__(self, factor: int) -> None:
        self.factor = factor


def _sign(x: arb) -> int:
    if x > 0 or x < 0:
        return 1 if x > 0 else -1
    # A decimal less itself is a wide ball about 0.
    if x.is_finite() and (x.rad() < _NARROW or 100 * abs(x.mid()) < x.rad()):
        return 0
    raise UndecidedError("its decimals are too short to tell which term is the largest")


def is_nonzero(x: acb) -> bool:
    return x.is_finite() and not x.contains(0)


def _vanishes(x: acb | arb) -> bool:
    return bool(x.contains(0) and x.rad() < _NARROW)


def rational(x: acb) -> Fraction | None:
    """The fraction of small denominator that an exact number is."""
    if not (x.rad() < _NARROW and abs(x) < 2**40):
        return None
    q = Fraction(floor_of(x.real * 2**128), 2**128).limit_denominator(10**6)
    return q if x.overlaps(ball(q)) else None


def ball(q: Fraction | int) -> acb:
    return acb(fmpq(q.numerator, q.denominator))


def gaps(x: Scale, y: Scale) -> Scale:
    """The scale x/y, with its weightiest key first."""
    return {key: x.get(key, acb()) - y.get(key, acb()) for key in sorted(x | y, reverse=True)}


def compare(x: Scale, y: Scale) -> int:
    """The sign of the limit of log |x/y|."""
    return next(filter(None, (_sign(gap.real) for gap in gaps(x, y).values())), 0)


def _times(x: Scale, y: Scale) -> Scale:
    return x | {key: x[key] + c if key in x else c for key, c in y.items()}


def logarithm(c: acb) -> acb:
    """Rounding must not move a negative number across the cut."""
    return (acb(c.real) if c.imag.contains(0) and c.real < 0 else c).log()


@dataclass(frozen=True)
class Progression:
    """The n ≡ residue (mod modulus), on which λⁿ fixes λ only up to a root of unity."""

    modulus: int = 1
    residue: int = 0

    def parts(self, factor: int) -> list[Progression]:
        if (modulus := self.modulus * factor) > _LONGEST_PERIOD:
            raise UndecidedError(f"it depends on the index modulo {modulus}, which is too long")
        return [Progression(modulus, r) for r in range(self.residue, modulus, self.modulus)]

    def turned(self, term: Monomial, towards: Scale) -> Monomial:
        """The same term, with the λ that is nearest to that of another scale."""
        c, scale = term
        if not (turns := floor_of(self._turns(scale, towards) + 0.499)):
            return term
        angle = acb(0, 2 * turns) * arb.pi() / self.modulus
        return c * (angle * self.residue).exp(), _times(scale, {GROWTH: -angle})

    def _turns(self, x: Scale, y: Scale) -> arb:
        turns: arb = gaps(x, y).get(GROWTH, acb()).imag * self.modulus / (2 * arb.pi())
        if not turns.rad() < 0.25:
            raise UndecidedError("its decimals are too short to tell how it oscillates")
        return turns

    def require_no_period(self, terms: Sequence[Monomial]) -> None:
        """Terms whose λ differ by roots of unity may cancel on a part of the progression."""
        turns = (rational(acb(self._turns(x, y))) for _, x in terms for _, y in terms)
        factor = lcm(*(q.denominator for q in turns if q))
        if factor > 1 and factor * self.modulus <= _LONGEST_PERIOD:
            raise PeriodicError(factor)

    def phase(self, angle: arb, power: int) -> acb:
        """i·angle·n^power modulo 2πi, which is periodic in (-1)^(n(n-1)/2)."""
        if (turns := rational(acb(angle / (2 * arb.pi())))) is None:
            raise UndecidedError("it oscillates with no period")
        if (factor := (turns * self.modulus).denominator) > 1:
            raise PeriodicError(factor)
        return acb(0, angle) * pow(self.residue, power, turns.denominator)

    def sum(self, terms: Iterable[Monomial], errors: Iterable[Scale | None] = ()) -> Germ:
        """Like terms are joined, and those that the remainder covers are dropped."""
        budget.require_time()
        size = cmp_to_key(compare)
        error = max((e for e in errors if e is not None), key=size, default=None)
        terms = [
            (c, x) for c, x in terms if not c.is_zero() and (error is None or compare(x, error) > 0)
        ]
        levels: list[list[list[Monomial]]] = []
        for term in sorted(terms, key=lambda term: size(term[1]), reverse=True):
            if not levels or compare(term[1], levels[-1][0][0][1]):
                levels.append([])
            for like in levels[-1]:
                turned = self.turned(term, like[0][1])
                if not any(_sign(gap.imag) for gap in gaps(turned[1], like[0][1]).values()):
                    like.append(turned)
                    break
            else:
                levels[-1].append([term])
        kept: list[Monomial] = []
        for level in levels:
            totals = [(sum((c for c, _ in like), acb()), like[0]) for like in level]
            joined = [(c, x) for c, (first, x) in totals if not _vanishes(c / first)]
            if len(kept) + len(joined) > _MOST_TERMS or not all(is_nonzero(c) for c, _ in joined):
                return Germ(self, tuple(kept), joined[0][1])
            kept += joined
        return Germ(self, tuple(kept), error)

    def number(self, c: acb | arb | fmpq | int) -> Germ:
        return self.sum([(acb(c), {})])

    def index(self) -> Germ:
        return self.sum([(acb(1), {EXPONENT: acb(1)})])


@dataclass(frozen=True)
class Germ:
    """Σ terms + O(error) on a progression, the largest term first. With no error, it is exact."""

    on: Progression
    terms: tuple[Monomial, ...]
    error: Scale | None

    @property
    def is_zero(self) -> bool:
        return not self.terms and self.error is None

    @property
    def is_lost(self) -> bool:
        """Whether only a bound is left of it."""
        return not self.terms and self.error is not None

    @property
    def size(self) -> Scale | None:
        return self.terms[0][1] if self.terms else self.error

    @property
    def is_unbounded(self) -> bool:
        return bool(self.terms) and compare(self.terms[0][1], {}) > 0

    def bound(self, *, strict: bool = False) -> Germ:
        """O(x), or o(x), which counts as a little smaller."""
        margin: Scale = {LOGARITHM: acb(-strict) / 1024}
        return Germ(self.on, (), None if self.size is None else _times(self.size, margin))

    def dominant(self) -> list[Monomial]:
        """The terms of the largest size, none of which is a periodic multiple of another."""
        if self.is_lost:
            raise UndecidedError("its leading terms cancel, or are not known closely enough")
        terms = [term for term in self.terms if not compare(term[1], self.terms[0][1])]
        self.on.require_no_period(terms)
        return [self.on.turned(term, {}) for term in terms]

    def lead(self, *, steady: bool = False) -> Monomial:
        """The one largest term. If it is `steady`, its argument is constant."""
        if not (terms := self.dominant()):
            raise UndecidedError("a part of it is 0, and it has no value")
        if steady:
            self.on.require_no_period([*terms, (acb(1), {})])
        if terms[1:] or (steady and any(_sign(c.imag) for c in terms[0][1].values())):
            raise UndecidedError("it oscillates")
        return terms[0]

    def sign(self) -> int:
        if self.is_zero:
            return 0
        if not (c := self.lead(steady=True)[0]).imag.contains(0):
            raise UndecidedError("it is not real")
        return _sign(c.real)

    def constant(self) -> acb | None:
        if self.error is not None or self.terms[1:]:
            return None
        c, scale = self.on.turned(self.terms[0], {}) if self.terms else (acb(), {})
        return c if all(_vanishes(x) for x in scale.values()) else None

    def line(self) -> tuple[Fraction, Fraction] | None:
        """The rational u and v for which this is u·n + v."""
        found = {_key(scale): rational(c) for c, scale in self.terms}
        u, v = found.pop(GROWTH, Fraction()), found.pop((0, 0), Fraction())
        return None if found or self.error is not None or u is None or v is None else (u, v)

    def __add__(self, other: Germ | int) -> Germ:
        other = other if isinstance(other, Germ) else self.on.number(other)
        return self.on.sum([*self.terms, *other.terms], [self.error, other.error])

    def __sub__(self, other: Germ) -> Germ:
        return self + other * -1

    def __mul__(self, other: Germ | acb | fmpq | int) -> Germ:
        other = other if isinstance(other, Germ) else self.on.number(other)
        bounds = (self.error, other.size), (other.error, self.size)
        return self.on.sum(
            ((c * d, _times(x, y)) for c, x in self.terms for d, y in other.terms),
            (_times(x, y) for x, y in bounds if x is not None and y is not None),
        )

    def _series(self, coefficients: Sequence[acb | fmpq]) -> Germ:
        """Σ cₖ·xᵏ + O(the next power), for an x that tends to 0."""
        total = Germ(self.on, (), None if self.is_zero else {})
        for c in reversed(coefficients):
            total = total * self + self.on.number(c)
        return total

    def _relative(self, lead: Monomial) -> Germ:
        """x/lead - 1."""
        rest = Germ(self.on, self.terms[1:], self.error)
        return rest * self.on.sum([(1 / lead[0], gaps({}, lead[1]))])

    def power(self, p: acb) -> Germ:
        whole = (q := rational(p)) is not None and q.denominator == 1
        if q is not None and whole and 0 <= q <= _SERIES_TERMS:
            return self * self.power(p - 1) if q else self.on.number(1)
        if self.is_zero and p.real > 0:
            return self
        c, scale = lead = self.lead(steady=not whole)
        binomials = [(p - k + 1).rising(k) / factorial(k) for k in range(_SERIES_TERMS)]
        head = (logarithm(c) * p).exp(), {key: x * p for key, x in scale.items()}
        return self.on.sum([head]) * self._relative(lead)._series(binomials)

    def log(self) -> Germ:
        c, scale = lead = self.lead(steady=True)
        if not _vanishes(scale.get(LOGARITHM, acb())):
            raise UndecidedError("it involves log(log(n))")
        terms: list[Monomial] = [
            (x, {EXPONENT: ball(s), LOGARITHM: acb(j)})
            for (s, j), x in scale.items()
            if not _vanishes(x)
        ]
        if not _vanishes(c - 1):
            terms.append((logarithm(c), {}))
        mercator = [fmpq(), *(fmpq(-((-1) ** k), k) for k in range(1, _SERIES_TERMS))]
        return self.on.sum(terms) + self._relative(lead)._series(mercator)

    def exp(self) -> Germ:
        if self.error is not None and compare(self.error, {}) >= 0:
            raise UndecidedError("an exponent in it is not known closely enough")
        small = tuple(term for term in self.terms if compare(term[1], {}) < 0)
        scale: Scale = {}
        for term in self.terms[: len(self.terms) - len(small)]:
            c, size = self.on.turned(term, {})
            if (key := _key(size)) is None:
                self.on.require_no_period([term, (acb(1), {})])
                raise UndecidedError("an exponent in it is not a sum of powers of n and log(n)")
            scale[key] = c
        constant = scale.pop((0, 0), acb())
        for (s, j), c in scale.items():
            if s > 1 and s % 1 == 0 and not j and not _vanishes(c.imag):
                constant += self.on.phase(c.imag, int(s))
                scale[s, j] = acb(c.real)
        head = constant.exp(), scale
        taylor = [fmpq(1, factorial(k)) for k in range(_SERIES_TERMS)]
        return self.on.sum([head]) * Germ(self.on, small, self.error)._series(taylor)

    def gamma(self) -> Germ:
        """By Stirling's series."""
        if (c := self.constant()) is not None and c.gamma().is_finite():
            return self.on.number(c.gamma())
        if not self.is_unbounded or self.sign() < 0:
            raise UndecidedError("the argument of a factorial does not tend to infinity")
        inverse = self.power(acb(-1))
        rest = inverse._series([acb(2 * arb.pi()).log() / 2, fmpq(1, 12), fmpq()])
        return ((self + self.on.number(fmpq(-1, 2))) * self.log() - self + rest).exp()

    def floor(self) -> Germ:
        if (line := self.line()) is None:
            if not self.is_unbounded:
                raise UndecidedError("an integer part in it is not known")
            return self.on.sum(self.terms, [self.error, {}])
        u, v = line
        if (factor := (u * self.on.modulus).denominator) > 1:
            raise PeriodicError(factor)
        return self.on.index() * ball(u) + self.on.number(ball(v - (u * self.on.residue + v) % 1))


def _key(scale: Scale) -> Key | None:
    """(s, j), if the scale is n^s·log(n)^j."""
    s, j = (rational(scale.get(key, acb())) for key in (EXPONENT, LOGARITHM))
    pure = all(_vanishes(c) for key, c in scale.items() if key > EXPONENT)
    return (s, int(j)) if pure and s is not None and j is not None and j % 1 == 0 else None
