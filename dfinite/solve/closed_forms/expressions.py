"""Solutions as SymPy expressions that a person would write. Importing this imports SymPy."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement, count
from typing import Any

import sympy
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from dfinite.rings.number_fields import Algebraic, FieldPolynomial, NumberField
from dfinite.rings.products import balanced_product
from dfinite.rings.sympy_forms import number
from dfinite.solve.closed_forms.explicit import ClosedForm, HypergeometricTerm, normal_form, tidied
from dfinite.solve.polynomial import Ratio
from dfinite.solve.reduction import PRIME

Expr = Any
_Names = frozenset[str]

_SHORTEST_RUN = 10
# A complete factorisation of a higher degree can take minutes, and is not easier to read.
_LARGEST_FACTORED = 60
_FARTHEST_ROOT = 10_000


def radicals(coefficients: Sequence[int]) -> list[Expr]:
    """The roots of a polynomial of degree 1 or 2, with the negative square root first."""
    if len(coefficients) == 2:
        return [sympy.Rational(-coefficients[0], coefficients[1])]
    c, b, a = coefficients
    return [(sign * sympy.sqrt(b * b - 4 * a * c) - b) / (2 * a) for sign in (-1, 1)]


def _index(name: str) -> Expr:
    return sympy.Symbol(name, integer=True)


class SympyForms:
    """Builds expressions in n. Quadratic irrationals are radicals; a subclass may rename others."""

    def __init__(self, n: Expr | str) -> None:
        self.n = _index(n) if isinstance(n, str) else n

    def higher_roots(self, field: NumberField) -> list[Expr]:
        minimal = sympy.Poly(field.coefficients[::-1], sympy.Symbol("x"))
        return [sympy.CRootOf(minimal, i) for i in range(field.degree)]

    def over_roots(self, field: NumberField, conjugates: list[Expr]) -> Expr:
        return sympy.Add(*conjugates)

    def roots(self, field: NumberField) -> list[Expr]:
        return self.higher_roots(field) if field.degree > 2 else radicals(field.coefficients)

    def ratios(self, term: Ratio) -> list[Expr]:
        """t(n+1)/t(n) for each conjugate."""
        top, bottom = term.numerator, term.denominator
        return [sympy.Mul(*_quotient(top, bottom, x, self.n)) for x in self.roots(term.field)]

    def solutions(self, ratio: Ratio) -> list[Expr]:
        """For each conjugate, the solution that has no constant in front."""
        term = tidied(normal_form(ratio))
        top, bottom = (p.monic() for p in (term.numerator, term.denominator))
        top, bottom = (p * p.rational_factor().denom() for p in (top, bottom))
        monic = HypergeometricTerm(top, bottom, term.base, term.factorials, term.products)
        conjugates = self._conjugates(monic, self.n, frozenset())
        # A run of factors written as a binomial leaves a factorial in front.
        return [x.as_coeff_Mul()[1] if x.is_Mul else x for x in conjugates]

    def closed_form(self, form: ClosedForm, used: _Names = frozenset()) -> Expr:
        """`used` holds the names that the index of a sum or a product must avoid."""
        n, period = self.n, form.period
        if period == 1:
            front = sympy.factorial2(n) ** form.double_factorial
            return front * self._total(form.parts[0], n, used)
        pieces = [
            (self._total(part, (n - j) / period, used), sympy.Eq(sympy.Mod(n, period), j))
            for j, part in enumerate(form.parts)
        ]
        return sympy.Piecewise(*pieces[:-1], (pieces[-1][0], True))

    def _total(self, terms: Iterable[HypergeometricTerm], n: Expr, used: _Names) -> Expr:
        parts = (self.over_roots(t.field, self._conjugates(t, n, used)) for t in terms)
        return _over_shared_denominator(sympy.Add(*parts))

    def _conjugates(self, term: HypergeometricTerm, n: Expr, used: _Names) -> list[Expr]:
        return [self._conjugate(term, root, n, used) for root in self.roots(term.field)]

    def _conjugate(self, term: HypergeometricTerm, root: Expr, n: Expr, used: _Names) -> Expr:
        used |= {str(symbol) for symbol in n.free_symbols}
        names = (letter + str(i or "") for i in count() for letter in "kji")
        k = _index(next(name for name in names if name not in used))
        if not term.sum:
            return _term(term, root, n, k)
        if term.sum.tied:
            summand = sympy.Add(*(self._conjugate(t, root, k, used) for t in term.sum.terms))
        else:
            summand = self._total(term.sum.terms, k, used)
        return _term(term, root, n, k) * sympy.Sum(summand, (k, term.sum.lower, n))


def _over_shared_denominator(total: Expr) -> Expr:
    """2ⁿ/(n+1) - 1/(n+1) as (2ⁿ - 1)/(n+1), if all the terms have the same divisors."""
    terms = sympy.Add.make_args(total)
    first, *others = (
        {x for x in sympy.Mul.make_args(term) if x.is_Pow and x.exp.is_Integer and x.exp < 0}
        for term in terms
    )
    if not (first and others) or any(divisors != first for divisors in others):
        return total
    tops = (sympy.Mul(*(x for x in sympy.Mul.make_args(t) if x not in first)) for t in terms)
    return sympy.Mul(sympy.Add(*tops), *first)


def _term(term: HypergeometricTerm, root: Expr, n: Expr, k: Expr) -> Expr:
    constant, *factors = _quotient(term.numerator, term.denominator, root, n, runs=True)
    base, factorials = _number(term.base, root), Counter[tuple[int, int]]()
    for u, v, e in term.factorials:
        factorials[u, v] += e
    for f, e in term.products:
        if f.degree() > 1:
            factors.append(sympy.Product(_polynomial(f, root, k), (k, 0, n - 1)) ** e)
            continue
        first = _number(f[0], root)
        paired = min(e, max(-factorials[1, 0], 0)) if first.is_Integer and first < 0 < e else 0
        # (-z)_n/n! = (-1)^n·binomial(z, n)
        factorials[1, 0] += paired
        base *= (-1) ** paired
        factors += [sympy.binomial(-first, n) ** paired] if paired else []
        factors += [sympy.rf(first, n) ** (e - paired)]
    shifts = (1, 2, -1) if base.is_Integer and base > 1 else ()
    j = next((j for j in shifts if abs(constant) == base**j), 0)
    return sympy.Mul(constant / base**j, base ** (n + j), *factors, *_binomials(factorials, n))


def _binomials(factorials: Counter[tuple[int, int]], n: Expr) -> list[Expr]:
    """The factorials, with each (a+b)!/(a!·b!) or its reciprocal written as a binomial."""
    factors = []
    for a, b in combinations_with_replacement(sorted(factorials), 2):
        top = a[0] + b[0], a[1] + b[1]
        # With a negative argument, a reciprocal binomial is not the quotient of factorials.
        for sign in (1, -1) if min(a[1], b[1]) >= 0 else (1,):
            while sign * factorials[top] > 0 > max(sign * factorials[x] + (a == b) for x in (a, b)):
                factorials.update({top: -sign})
                factorials[a] += sign
                factorials[b] += sign
                factors.append(sympy.binomial(top[0] * n + top[1], a[0] * n + a[1]) ** sign)
    return factors + [sympy.factorial(u * n + v) ** e for (u, v), e in factorials.items()]


def _quotient(
    top: FieldPolynomial, bottom: FieldPolynomial, root: Expr, n: Expr, *, runs: bool = False
) -> list[Expr]:
    """A constant, then the factors over Z, and what has irrational coefficients.

    With `runs`, many consecutive factors (n+c)(n+c-1)··· are written as one binomial.
    """
    constant, factors = top.field(1), []
    for polynomial, sign in ((top, 1), (bottom, -1)):
        rational = polynomial.rational_factor().numer()
        polynomial //= FieldPolynomial(top.field, [rational])
        for part, e in rational.factor_squarefree()[1]:
            roots, others = _evident_factors(part)
            for run in _consecutive(roots):
                if runs and len(run) >= _SHORTEST_RUN:
                    constant *= fmpq(fmpz.fac_ui(fmpz(len(run)))) ** (sign * e)
                    factors.append(sympy.binomial(n - run[0], len(run)) ** (sign * e))
                else:
                    factors += [(n - r) ** (sign * e) for r in run]
            factors += [_expanded(fmpq_poly(f), n) ** (sign * e) for f in others]
        constant *= polynomial.leading_coefficient() ** sign
        factors.append(_polynomial(polynomial.monic(), root, n) ** sign)
    return [_number(constant, root), *factors]


def _polynomial(p: FieldPolynomial, root: Expr, n: Expr) -> Expr:
    return sympy.Add(*(_number(c, root) * n**i for i, c in enumerate(p.coeffs())))


def _number(x: Algebraic, root: Expr) -> Expr:
    value = _expanded(x.polynomial, root)
    return sympy.expand(value) if x.field.degree == 2 else value


def _expanded(p: fmpq_poly, x: Expr) -> Expr:
    return sympy.Add(*(number(c) * x**i for i, c in enumerate(p.coeffs())))


def _evident_factors(squarefree: fmpz_poly) -> tuple[list[int], list[fmpz_poly]]:
    """Integer roots in increasing order, and the other factors of a primitive polynomial.

    >>> _evident_factors(fmpz_poly([0, -2, 1, -2, 1]))
    ([0, 2], [x^2 + 1])
    """
    roots: list[int] = []
    if squarefree.degree() > _LARGEST_FACTORED:
        image = nmod_poly(squarefree, PRIME)
        likely = [r for r in range(-_FARTHEST_ROOT, _FARTHEST_ROOT) if not image(r)]
        linear = balanced_product([fmpz_poly([1]), *(fmpz_poly([-r, 1]) for r in likely)])
        quotient, remainder = divmod(squarefree, linear)
        if not remainder:
            roots, squarefree = likely, quotient
    if squarefree.degree() > _LARGEST_FACTORED:
        return roots, [squarefree]
    others = []
    for f, _ in squarefree.factor()[1]:
        if f.degree() == 1 and f[1] == 1:
            roots.append(int(-f[0]))
        else:
            others.append(f)
    return sorted(roots), others


def _consecutive(increasing: list[int]) -> list[range]:
    runs: list[range] = []
    for r in increasing:
        runs.append(range(runs.pop().start if runs and runs[-1].stop == r else r, r + 1))
    return runs
