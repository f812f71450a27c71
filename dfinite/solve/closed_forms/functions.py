"""Expressions that a power series may be. Importing this imports SymPy.

Each is only a candidate, for small positive x. Whoever returns one must first prove it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from math import gcd
from typing import Any

import sympy
from flint import fmpq, fmpz_poly
from sympy.integrals.rationaltools import ratint

from dfinite.holonomic.sequences import Recurrence, Series
from dfinite.ore.operators import DifferentialOperator
from dfinite.rings.number_fields import FieldPolynomial
from dfinite.rings.parameters import is_parametric
from dfinite.rings.polynomials import integer_roots, rational_polynomial, valuation
from dfinite.rings.rational_function import RationalFunction
from dfinite.rings.sympy_forms import number, polynomial
from dfinite.solve.closed_forms.combinations import SolutionSpace
from dfinite.solve.closed_forms.explicit import HypergeometricTerm, defined_total
from dfinite.solve.closed_forms.expressions import at_root, radicals
from dfinite.solve.lower_series import least_series
from dfinite.solve.polynomial import Ratio
from dfinite.solve.rational import rational_solutions

Expr = Any
_X = RationalFunction(fmpz_poly([0, 1]))
# SymPy cannot be interrupted, so it is given nothing larger than this.
_MOST_POLES, _MOST_BRANCHES, _MOST_PARAMETERS, _LARGEST_PARAMETER, _LATEST_START = 8, 8, 7, 12, 200
_MOST_TERMS, _MOST_TIDIED = 100, 30
_UNWANTED = sympy.hyper, sympy.meijerg, sympy.lerchphi, sympy.lowergamma, sympy.Piecewise


@dataclass(frozen=True)
class Candidates:
    """In a positive symbol `x`. `expand` gives the power series of an expression."""

    x: Expr
    expand: Callable[[Expr], Any]

    def is_short(self, form: Expr | None) -> bool:
        """A pFq says more than a function less a hundred terms of its own series."""
        if form is None or not form.has(sympy.Function):
            return form is not None
        return len(form.atoms(sympy.Pow)) <= _MOST_TERMS

    def tidied(self, form: Expr) -> Expr:
        """The shortest of a few ways to write it."""
        form = form.replace(lambda part: part.is_Pow and part.exp.is_Rational, self._power)
        functions = [*form.atoms(sympy.Function), *self._roots_in(form)]
        # SymPy is slow to factor over Q(i).
        if not functions or form.has(sympy.I) or len(form.atoms(sympy.Pow)) > _MOST_TIDIED:
            return form
        hidden = {f: sympy.Dummy() for f in sorted(functions, key=sympy.default_sort_key)}
        plain, shown = form.xreplace(hidden), {dummy: f for f, dummy in hidden.items()}
        top, bottom = sympy.fraction(sympy.cancel(plain))
        ways = (
            sympy.collect(sympy.expand(plain), [*shown], sympy.factor),
            sympy.collect(top, [*shown], sympy.factor) / sympy.factor(bottom),
        )
        best = min(form, *(way.xreplace(shown) for way in ways), key=sympy.count_ops)
        return best.replace(self._is_divisor, self._divisor)

    def _is_divisor(self, part: Expr) -> bool:
        return bool(
            part.is_Pow and part.exp.is_negative and part.exp.is_Integer and part.has(self.x)
        )

    def _divisor(self, power: Expr) -> Expr:
        """1/(x - 1) is written as -1/(1 - x)."""
        base, e = power.args
        flip = base.is_polynomial(self.x) and base.subs(self.x, 0).is_negative
        return (-1) ** e * (-base) ** e if flip else power

    def _roots_in(self, form: Expr) -> list[Expr]:
        return [p for p in form.atoms(sympy.Pow) if p.has(self.x) and not p.exp.is_Integer]

    def _power(self, power: Expr) -> Expr:
        """A root of a rational function, with its squares taken out."""
        base, e = power.args
        if e.is_Integer or not base.has(self.x) or not base.is_rational_function(self.x):
            return power
        factors = [sympy.factor_list(p, self.x)[1] for p in sympy.fraction(sympy.together(base))]
        pairs = [
            (self._unit(p), s * k) for s, row in zip((1, -1), factors, strict=True) for p, k in row
        ]
        c = sympy.cancel(base / sympy.Mul(*(p**k for p, k in pairs)))
        return power if c.is_negative else c**e * self._product([(p, k * e) for p, k in pairs])

    def _unit(self, p: Expr) -> Expr:
        return sympy.expand(p / c) if (c := p.subs(self.x, 0)) else p

    def _product(self, powers: Sequence[tuple[Expr, Expr]]) -> Expr:
        """Roots with one exponent share their sign."""
        groups = defaultdict(list)
        for p, e in powers:
            groups[e, (e.is_Integer or p == self.x) and p].append(p)
        return sympy.Mul(*(sympy.expand(sympy.Mul(*ps)) ** e for (e, _), ps in groups.items()))

    def _fraction(self, f: RationalFunction) -> Expr:
        return polynomial(f.numerator, self.x) / polynomial(f.denominator, self.x)

    # From the differential equation

    def of_first_order(self, f: Series) -> Expr | None:
        """c·xᵛ·exp(∫R). A simple pole of R with a constant residue gives a power."""
        if f.order != 1 or not any(f.initial.values()):
            return None if any(f.initial.values()) else sympy.S.Zero
        [(v, c)] = f.initial.items()
        rest, powers = RationalFunction(-f.polynomials[0], f.polynomials[1]) - _X**-1 * v, []
        for p, multiplicity in rest.denominator.factor()[1]:
            slope = RationalFunction(p.derivative(), p)
            quotient = rest / slope
            top, bottom = (
                rational_polynomial(q) % p for q in (quotient.numerator, quotient.denominator)
            )
            if (
                multiplicity == 1
                and top == (e := top.leading_coefficient() / bottom.leading_coefficient()) * bottom
            ):
                rest -= slope * e
                powers.append((self._unit(polynomial(p, self.x)), number(e)))
        if (integral := self._integral(rest)) is None:
            return None
        exponent = sympy.S.Zero
        for term in sympy.Add.make_args(integral):
            e, part = term.as_independent(self.x)
            if isinstance(part, sympy.log):
                powers.append((part.args[0], e))
            else:
                exponent += term
        exponential = sympy.exp(
            sympy.factor(exponent - exponent.subs(self.x, 0)).replace(
                self._is_divisor, self._divisor
            )
        )
        return number(c) * self.x**v * self._product(powers) * exponential

    def _integral(self, f: RationalFunction) -> Expr | None:
        """With logarithms that vanish at 0."""
        if sum(p.degree() for p, _ in f.denominator.factor()[1]) > _MOST_POLES:
            return None
        integral = ratint(self._fraction(f), self.x)
        if integral.has(sympy.RootSum):
            return None
        return integral.replace(sympy.log, lambda p: sympy.log(self._unit(p)))

    def by_reduction(self, f: Series) -> Iterator[Expr]:
        """If r is a rational solution, (f/r)' has an equation of lower order (d'Alembert)."""
        for r in (
            rational_solutions(f.operator).basis if f.order == 2 and not starts_late(f) else ()
        ):
            operator = DifferentialOperator([0, 1]) * r**-1
            k = max(valuation(c.denominator) for c in operator.coefficients)
            g = least_series(f.image_under(operator.scaled(_X**k)))
            if g.order > 1 or (form := self.of_first_order(g)) is None:
                continue
            own = g.operator * _X**k
            integral = None
            if not form:
                integral = form
            elif (s := rational_solutions(own.adjoint(), -1).particular) is not None:
                integral = self._fraction(s * own.coefficients[1] / _X**k) * form
            elif basis := rational_solutions(own).basis:
                scale = sympy.cancel(form / self.x**k / self._fraction(basis[0]))
                integral = (found := self._integral(basis[0])) and scale * found
            if integral is not None:
                constant = number((f * (_X**k / r))[k]) - self.expand(self.x**k * integral)[k]
                yield self._fraction(r) * (integral + constant)

    def by_radicals(self, curve: Sequence[fmpz_poly]) -> Iterator[Expr]:
        """Not by the formulas of Cardano and Ferrari, which say less than the equation does."""
        if len(curve) <= _MOST_BRANCHES + 1:
            equation = sympy.Poly([polynomial(p, self.x) for p in reversed(curve)], sympy.Dummy())
            if len(curve) == 3:
                a, b, c = equation.all_coeffs()
                root = self._power(
                    sympy.Pow(sympy.expand(b * b - 4 * a * c), sympy.S.Half, evaluate=False)
                )
                yield from ((sign * root - b) / (2 * a) for sign in (-1, 1))
            else:
                yield from sympy.roots(equation, cubics=False, quartics=False)

    # From the coefficients

    def hypergeometric(self, a: Recurrence) -> Iterator[Expr]:
        """If on each residue class they are a sum of hypergeometric terms, each gives a pFq."""
        stride = gcd(*(i for i, p in enumerate(a.polynomials) if p))
        for period in dict.fromkeys([stride or 1, 1, 2]):
            sections = [a.subsequence(period, j) if period > 1 else a for j in range(period)]
            spaces = [SolutionSpace(b.polynomials, b.valid_from) for b in sections]
            formulas = [
                s.combination(b.known_terms()) for s, b in zip(spaces, sections, strict=True)
            ]
            for elementary in (True, False) if all(formulas) else ():
                parts = [
                    self._section(b, formula.terms, formula.start, self.x**period, elementary)
                    for b, formula in zip(sections, filter(None, formulas), strict=True)
                ]
                if None not in parts:
                    yield sympy.Add(*(self.x**j * part for j, part in enumerate(parts)))

    def _section(
        self,
        a: Recurrence,
        terms: Sequence[HypergeometricTerm],
        start: int,
        z: Expr,
        elementary: bool,
    ) -> Expr | None:
        """Σ a(n)·zⁿ, where a is the total of the terms from `start` on."""
        if any(term.field.degree > 2 for term in terms):
            return None
        total, firsts = sympy.S.Zero, []
        for term in terms:
            # SymPy knows the series without its polynomial factor, which acts as one in z·d/dz.
            factor = term.numerator if elementary else term.numerator**0
            bare = replace(term, numerator=term.numerator // factor)
            firsts.append(first := _first_regular(bare))
            parts = []
            for root in radicals(term.field.coefficients):
                if (form := _series_of(bare, first, root, z, elementary)) is None:
                    return None
                for c in factor.coeffs():
                    parts.append(at_root(c, root) * form)
                    form = form.diff(self.x) * z / z.diff(self.x)
            part = sympy.Add(*parts)
            total += sympy.expand(part, complex=True) if elementary and part.has(sympy.I) else part
        if (stop := max([start, *firsts])) > _LATEST_START:
            return None
        for n, value in zip(range(stop), a.exact_terms(), strict=False):
            present = (term for term, first in zip(terms, firsts, strict=True) if first <= n)
            total += number(value - defined_total(present, n)) * z**n
        return total


def starts_late(f: Series) -> bool:
    """Whether it is the far end of another series, as Σ xⁿ/(n + 1000)! is."""
    return min(integer_roots(f.recurrence.polynomials[-1]), default=0) < -_MOST_TERMS


def _ratio(term: HypergeometricTerm) -> Ratio:
    kernel, top, bottom = term.kernel(), term.numerator, term.denominator
    return Ratio.of(
        kernel.numerator * top.shifted(1) * bottom, kernel.denominator * bottom.shifted(1) * top
    )


def _first_regular(term: HypergeometricTerm) -> int:
    """The index from which the term is finite and not zero."""
    ratio = _ratio(term)
    product = (ratio.numerator * ratio.denominator).rational_factor().numer()
    return next(n for n in count(max([-1, *integer_roots(product)]) + 1) if term(n))


def _series_of(
    term: HypergeometricTerm, first: int, root: Expr, z: Expr, elementary: bool
) -> Expr | None:
    """Σ term(n)·zⁿ from `first` on, at one root of its field."""
    if elementary and not term.factorials and not term.products:
        return _polylogarithms(term, first, root, z)
    ratio, n = _ratio(term), sympy.Dummy()

    def parameters(p: FieldPolynomial) -> list[Expr]:
        shifted = sympy.Poly([at_root(c, root) for c in p.shifted(first).coeffs()[::-1]], n)
        return [-r for r in sympy.roots(shifted, multiple=True, cubics=False, quartics=False)]

    upper, lower = parameters(ratio.numerator), parameters(ratio.denominator)
    if [len(upper), len(lower)] != [ratio.numerator.degree(), ratio.denominator.degree()]:
        return None
    form = sympy.hyper([*upper, 1], lower, at_root(ratio.numerator.leading_coefficient(), root) * z)
    if elementary:
        large = any(c.is_number and abs(c) > _LARGEST_PARAMETER for c in (*form.ap, *form.bq))
        if large or len(form.ap) + len(form.bq) > _MOST_PARAMETERS:
            return None
        try:
            form = sympy.expand_func(sympy.hyperexpand(form).replace(sympy.exp_polar, sympy.exp))
        except NotImplementedError:
            return None
        form = form.replace(sympy.erf, _real_error_function)
        if form.has(*_UNWANTED):
            return None
    return at_root(term(first) or term.field(fmpq()), root) * z**first * form


def partial_fractions(f: Expr, n: Expr) -> list[tuple[Expr, Expr, int]] | None:
    """The triples (c, a, j) of f = Σ c/(n + a)^j, if all its poles are rational."""
    triples = []
    for part in sympy.Add.make_args(sympy.apart(f, n)):
        top, bottom = sympy.fraction(part)
        c, factors = sympy.factor_list(bottom, n)
        p, j = factors[0] if factors else (n, 0)
        if top.has(n) or factors[1:] or sympy.degree(p, n) > 1:
            return None
        triples.append((top / c / p.coeff(n) ** j, p.subs(n, 0) / p.coeff(n), j))
    return triples


def _polylogarithms(term: HypergeometricTerm, first: int, root: Expr, z: Expr) -> Expr | None:
    """Σ wⁿ/(n + a)^j, for an integer a, or for half of one and j = 1. SymPy is slow at these."""
    if (bottom := term.denominator.rational()) is None or is_parametric(bottom):
        return None
    n, w = sympy.Dummy(), at_root(term.base, root) * z
    total, sign = sympy.S.Zero, -1 if w.is_negative else 1
    if (
        triples := partial_fractions(number(bottom.denom()) / polynomial(bottom.numer(), n), n)
    ) is None:
        return None
    for c, a, j in triples:
        if not j:
            whole, least = 1 / (1 - w), 0
        elif a.is_Integer:
            whole, least = sympy.expand_func(sympy.polylog(j, w)) / w, 1
        elif (2 * a).is_Integer and j == 1:
            r = sympy.sqrt(sign * w)
            whole, least = 2 * (sympy.atanh(r) if sign > 0 else sympy.atan(r)) / r, sympy.S.Half
        else:
            return None
        # `whole` is the sum of w^m/(m + least)^j over m ≥ 0.
        shift = int(a - least) if j else 0
        if not 0 <= first + shift <= _LATEST_START:
            return None
        head = sympy.Add(*(w**m / (m + least + sympy.S.Zero) ** j for m in range(first + shift)))
        total += c * (whole - head) / w**shift
    return total


def _real_error_function(z: Expr) -> Expr:
    return sympy.I * sympy.erfi(z / sympy.I) if z.is_imaginary else sympy.erf(z)
