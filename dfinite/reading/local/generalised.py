"""Truncated sums of exp(Q)·t^α·log(t)^k·(a series in a root of t), for t → 0 from above."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import reduce
from math import perm
from operator import mul
from typing import Any

import sympy
from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.reading.local.points import Point
from dfinite.reading.local.scalars import for_series, integer_value, is_zero, tidy
from dfinite.reading.series.puiseux import Puiseux, TooFewTermsError
from dfinite.rings.numbers import exact
from dfinite.rings.parameters import Assignment
from dfinite.rings.sympy_forms import number

_ONE = fmpq_poly([1])


@dataclass(frozen=True)
class Monomial:
    """exp(Σ c·t^e)·t^exponent·log(t)^log, where `exponential` has the (e, c) by rising e < 0."""

    exponent: Any = sympy.S.Zero
    log: int = 0
    exponential: tuple[tuple[Any, Any], ...] = ()

    def __mul__(self, other: Monomial) -> Monomial:
        terms = dict(self.exponential)
        for e, c in other.exponential:
            terms[e] = tidy(terms.get(e, 0) + c)
            if is_zero(terms[e]):
                del terms[e]
        kept = tuple((e, terms[e]) for e in sorted(terms))
        return Monomial(sympy.expand(self.exponent + other.exponent), self.log + other.log, kept)

    def split(self) -> tuple[Monomial, Any]:
        """With the rational term of the exponent taken out, and that term."""
        rational, rest = self.exponent.as_coeff_Add(rational=True)
        return replace(self, exponent=rest), rational

    @property
    def is_power(self) -> bool:
        return not self.log and not self.exponential

    def steps_from(self, other: Monomial, root: int) -> int | None:
        """The j with self = other·t^(j/root), if there is one."""
        if self.log != other.log or len(self.exponential) != len(other.exponential):
            return None
        for (e, c), (f, d) in zip(self.exponential, other.exponential, strict=True):
            if e != f or (c != d and integer_value(c - d) != 0):
                return None
        return integer_value((self.exponent - other.exponent) * root)

    def as_expr(self, point: Point, base: Any) -> Any:
        """In SymPy, and in the `base` of the point. At infinity its logarithm is -log(t)."""
        sign = -1 if point.is_infinite else 1
        inside = sympy.Add(*(c * base ** (sign * e) for e, c in self.exponential))
        return sympy.exp(inside) * base ** (sign * self.exponent) * sympy.log(base) ** self.log

    def sign_at(self, point: Point) -> int:
        """`as_expr` over the monomial itself."""
        return -1 if point.is_infinite and self.log % 2 else 1


PLAIN = Monomial()


def constant(c: Any, size: int) -> Puiseux:
    return Puiseux.of([(for_series(c), _ONE)], 0, size, 1)


@dataclass(frozen=True)
class Generalised:
    """Σ monomial·parts[monomial]. Each part has its own precision, and one that is absent is 0."""

    parts: dict[Monomial, Puiseux]

    @staticmethod
    def of(pairs: Iterable[tuple[Monomial, Puiseux]]) -> Generalised:
        parts: dict[Monomial, Puiseux] = {}
        for monomial, f in pairs:
            key, shift = monomial.split()
            f = f.scaled(1, exact(shift)) if shift else f
            parts[key] = parts[key] + f if key in parts else f
        return Generalised(parts)

    @staticmethod
    def plain(f: Puiseux) -> Generalised:
        return Generalised({PLAIN: f})

    def __add__(self, other: Generalised) -> Generalised:
        return self.of([*self.parts.items(), *other.parts.items()])

    def __mul__(self, other: Generalised) -> Generalised:
        budget.require_time()
        return self.of(
            (m * n, f * g) for m, f in self.parts.items() for n, g in other.parts.items()
        )

    def __pow__(self, exponent: int) -> Generalised:
        """For a positive exponent."""
        return reduce(mul, [self] * exponent)

    def scaled(self, c: Any, exponent: int | fmpq = 0) -> Generalised:
        """c·t^exponent·self."""
        return Generalised({m: f.scaled(for_series(c), exponent) for m, f in self.parts.items()})

    def __getitem__(self, monomial: Monomial) -> Any:
        """A coefficient, in SymPy. `TooFewTermsError` if it was cut off."""
        total = sympy.S.Zero
        for key, f in self.parts.items():
            if (steps := monomial.steps_from(key, f.root)) is not None:
                total += number(f[fmpq(steps, f.root)])
            elif _may_hide(key, f, monomial):
                raise TooFewTermsError
        return tidy(total)

    def subs(self, values: Assignment) -> Generalised:
        """With values for parameters. ZeroDivisionError if a term then has none."""

        def put(x: Any) -> Any:
            y = number(x).subs({sympy.Symbol(k): number(v) for k, v in values.items()})
            if y.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
                raise ZeroDivisionError
            return tidy(y)

        pairs = []
        for m, f in self.parts.items():
            exponential = tuple((e, put(c)) for e, c in m.exponential)
            monomial = PLAIN * Monomial(put(m.exponent), m.log, exponential)
            pairs.append((monomial, _termwise(f, lambda _, c: put(c))))
        return self.of(pairs)

    def derivative(self) -> Generalised:
        """By t."""
        pairs = []
        for m, f in self.parts.items():
            pairs.append((m, f.derivative()))
            slopes = [(e, e * c) for e, c in m.exponential] + [(0, m.exponent)] * bool(m.exponent)
            pairs += [(m, f.scaled(for_series(c), exact(e) - 1)) for e, c in slopes]
            if m.log:
                pairs.append((replace(m, log=m.log - 1), f.scaled(m.log, -1)))
        return self.of(pairs)

    def integral(self) -> Generalised:
        """The antiderivative in t that has no constant term."""
        integrals = (
            _by_parts(m, f) if m.exponential else _of_powers(m, f) for m, f in self.parts.items()
        )
        return sum(integrals, Generalised({}))


def _may_hide(key: Monomial, f: Puiseux, monomial: Monomial) -> bool:
    """Whether the monomial is among those cut off, where a new root of t may yet appear."""
    gap = tidy(monomial.exponent - key.exponent)
    alike = replace(monomial, exponent=key.exponent).steps_from(key, 1) == 0
    return alike and gap.is_Rational and exact(gap) >= f.precision


def _termwise(f: Puiseux, change: Callable[[Any, Any], Any]) -> Puiseux:
    """With change(e, c) for each coefficient c of t^e that is not zero, all in SymPy."""
    terms = (
        (
            for_series(tidy(change(number(e), number(f[e])))),
            _ONE.left_shift(int(e * f.root) - f.low),
        )
        for e in f.exponents()
    )
    return Puiseux.of(terms, f.low, f.known, f.root)


def _of_powers(m: Monomial, f: Puiseux) -> Generalised:
    """∫ t^(s-1)·log(t)^k = t^s·Σ (-1)^j·k!/(k-j)!·log(t)^(k-j)/s^(j+1), or log(t)^(k+1)/(k+1)."""

    def weighted(j: int) -> Puiseux:
        def term(e: Any, c: Any) -> Any:
            s = m.exponent + e + 1
            return c * (-1) ** j * perm(m.log, j) / s ** (j + 1) if s else s

        return _termwise(f, term).scaled(1, 1)

    pairs = [(replace(m, log=m.log - j), weighted(j)) for j in range(m.log + 1)]
    if not m.exponent and (residue := f[-1]) != 0:
        size = int(f.precision.ceil()) + 1
        pairs.append((replace(m, log=m.log + 1), constant(residue / (m.log + 1), size)))
    return Generalised.of(pairs)


def _by_parts(m: Monomial, f: Puiseux) -> Generalised:
    """∫ e^Q·g = e^Q·g/Q' - ∫ e^Q·(g/Q')', and each round raises the order of g."""
    size = int((f.precision - f.valuation).ceil()) + 1
    first, *others = (constant(e * c, size).scaled(1, exact(e) - 1) for e, c in m.exponential)
    slope = sum(others, first)
    c, unit = slope.unit()
    inverse = Generalised.plain(unit.unit_power(fmpq(-1))).scaled(1 / number(c), -slope.valuation)
    total = term = Generalised({replace(m, exponential=()): f}) * inverse
    for _ in range(int((size / (-slope.valuation - 1)).ceil())):
        term = (term.derivative() * inverse).scaled(-1)
        total += term
    return Generalised.of(
        (replace(n, exponential=m.exponential), g) for n, g in total.parts.items()
    )


# The first terms of a function, of which about so many are asked for.
Truncations = Callable[[int], Generalised]
