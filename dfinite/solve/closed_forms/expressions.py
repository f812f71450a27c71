"""Solutions as SymPy expressions that a person would write. Importing this imports SymPy."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, count, islice
from math import prod
from typing import Any

import sympy
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from dfinite.rings.atoms import gamma, is_free
from dfinite.rings.number_fields import Algebraic, FieldPolynomial, NumberField
from dfinite.rings.parameters import Parametric, Scalar, is_parametric
from dfinite.rings.products import balanced_product
from dfinite.rings.sympy_forms import number
from dfinite.solve.closed_forms.explicit import (
    ClosedForm,
    HypergeometricTerm,
    normal_form,
    unscaled,
)
from dfinite.solve.closed_forms.general import GeneralSolution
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
        return [_scalar(fmpq(-1) * coefficients[0] / coefficients[1])]
    if is_parametric(*coefficients):
        mean, scale, radicand = _surd(coefficients)
        return [_scalar(mean) + _scalar(s * scale) * sympy.sqrt(number(radicand)) for s in (-1, 1)]
    c, b, a = coefficients
    return [(sign * sympy.sqrt(b * b - 4 * a * c) - b) / (2 * a) for sign in (-1, 1)]


def _surd(coefficients: Sequence[Scalar]) -> tuple[Scalar, Scalar, Scalar]:
    """u, v and w for which the roots of a quadratic are u ± v·√w, with squares taken out of w."""
    c, b, a = (fmpq(1) * x for x in coefficients)
    radicand = b * b - 4 * a * c
    content, factors = radicand.factor() if isinstance(radicand, Parametric) else (radicand, [])
    square = prod((f ** (e // 2) for f, e in [*factors, *content.p.factor_smooth()]), start=fmpq(1))
    return -b / (2 * a), square / (2 * a), radicand / square**2


def _scalar(x: Scalar) -> Expr:
    """With parameters it is factored, which shows where it has no value."""
    content, factors = x.factor() if isinstance(x, Parametric) else (x, [])
    return sympy.Mul(number(content), *(number(f) ** e for f, e in factors))


def _index(name: str) -> Expr:
    return sympy.Symbol(name, integer=True)


class SympyForms:
    """Builds expressions in n. Quadratic irrationals are radicals; a subclass may rename others.

    The formulas that it is given count their index from `origin`. The index of a sum or a product
    avoids the names that are `taken`.
    """

    def __init__(self, n: Expr | str, origin: Scalar = 0, taken: Iterable[str] = ()) -> None:
        self.variable = _index(n) if isinstance(n, str) else n
        self.origin, self.taken = number(origin), frozenset(taken)
        self.n = self.variable - self.origin

    def higher_roots(self, field: NumberField) -> list[Expr]:
        minimal = sympy.Poly(field.coefficients[::-1], sympy.Symbol("x"))
        return [sympy.CRootOf(minimal, i) for i in range(field.degree)]

    def over_roots(self, field: NumberField, conjugates: list[Expr]) -> Expr:
        return sympy.Add(*conjugates)

    def weighted(self, field: NumberField, conjugates: list[Expr], names: Sequence[str]) -> Expr:
        """The sum of the conjugates, each with a constant of its own."""
        return sympy.Add(*(sympy.Symbol(c) * x for c, x in zip(names, conjugates, strict=True)))

    def roots(self, field: NumberField) -> list[Expr]:
        return self.higher_roots(field) if field.degree > 2 else radicals(field.coefficients)

    def ratios(self, term: Ratio) -> list[Expr]:
        """t(n+1)/t(n) for each conjugate."""
        top, bottom = term.numerator, term.denominator
        return [sympy.Mul(*_quotient(top, bottom, x, self.n)) for x in self.roots(term.field)]

    def solutions(self, ratio: Ratio) -> list[Expr]:
        """For each conjugate, the solution that has no constant in front."""
        return [*map(_bare, self._conjugates(unscaled(normal_form(ratio)), self.n, frozenset()))]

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

    def general(self, solution: GeneralSolution, residue: int | None = None) -> Expr:
        """With a `residue` j, the term of index period·n + j."""

        def formula(form: ClosedForm) -> Expr:
            return (
                self.closed_form(form) if residue is None else self.section(form, period, residue)
            )

        period, names = solution.period, iter(solution.constants)
        index = self.n if residue is None else period * self.variable + residue
        parts = [formula(solution.particular)]
        for term in solution.terms:
            conjugates = [*map(_bare, self._conjugates(term, index, frozenset()))]
            parts.append(self.weighted(term.field, conjugates, [*islice(names, term.field.degree)]))
        return sympy.Add(*parts, *(sympy.Symbol(next(names)) * formula(x) for x in solution.others))

    def section(self, form: ClosedForm, period: int, j: int) -> Expr:
        """The term of index period·n + j, for a multiple of the form's own period."""
        index, part = period * self.variable + j, form.parts[j % form.period]
        front = sympy.factorial2(index) ** form.double_factorial
        return front * self._total(part, (index - j % form.period) / form.period, frozenset())

    def _total(self, terms: Iterable[HypergeometricTerm], n: Expr, used: _Names) -> Expr:
        parts = (self.over_roots(t.field, self._conjugates(t, n, used)) for t in terms)
        return _over_shared_denominator(sympy.Add(*parts))

    def _conjugates(self, term: HypergeometricTerm, n: Expr, used: _Names) -> list[Expr]:
        return [self._conjugate(term, root, n, used) for root in self.roots(term.field)]

    def _conjugate(self, term: HypergeometricTerm, root: Expr, n: Expr, used: _Names) -> Expr:
        used |= self.taken | {str(symbol) for symbol in n.free_symbols}
        names = (letter + str(i or "") for i in count() for letter in "kji")
        k = _index(next(name for name in names if name not in used))
        if not term.sum:
            return _term(term, root, n, k)
        shift = self.origin if (n + self.origin).is_Symbol else 0
        if term.sum.tied:
            summand = sympy.Add(
                *(self._conjugate(t, root, k - shift, used) for t in term.sum.terms)
            )
        else:
            summand = self._total(term.sum.terms, k - shift, used)
        return _term(term, root, n, k) * sympy.Sum(summand, (k, term.sum.lower + shift, n + shift))


def _bare(x: Expr) -> Expr:
    """A run of factors written as a binomial leaves a factorial in front."""
    return x.as_coeff_Mul()[1] if x.is_Mul else x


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
    term, gammas = _with_gammas(term, n)
    constant, *factors = _quotient(term.numerator, term.denominator, root, n, runs=True)
    base, factorials = at_root(term.base, root), Counter[tuple[int, int]]()
    for u, v, e in term.factorials:
        factorials[u, v] += e
    for f, e in term.products:
        if f.degree() > 1:
            factors.append(sympy.Product(_polynomial(f, root, k), (k, 0, n - 1)) ** e)
            continue
        first = at_root(f[0], root)
        general = isinstance(x := f[0].rational(), Parametric)
        falls = (
            x.top.leading_coefficient() < 0
            if isinstance(x, Parametric)
            else first.is_Integer and first < 0
        )
        paired = min(e, max(-factorials[1, 0], 0)) if (falls or general) and e > 0 else 0
        # (-z)_n/n! = (-1)^n·binomial(z, n), and (z+1)_n/n! = binomial(n+z, n)
        factorials[1, 0] += paired
        base *= (-1) ** paired if falls else 1
        factors += (
            [sympy.binomial(-first if falls else n + first - 1, n) ** paired] if paired else []
        )
        factors += [sympy.rf(first, n) ** (e - paired)]
    shifts = (1, 2, -1) if base.is_Integer and base > 1 else ()
    j = next((j for j in shifts if abs(constant) == base**j), 0)
    if base.free_symbols:
        j = min(
            (0, 1, 2, -1, -2), key=lambda j: len([*sympy.preorder_traversal(constant / base**j)])
        )
    factors += [*gammas, *_binomials(factorials, n)]
    product = sympy.Mul(constant / base**j, base ** (n + j), *factors)
    return product if is_free(*term.numerator.parts) else sympy.powsimp(product, combine="exp")


def _with_gammas(term: HypergeometricTerm, n: Expr) -> tuple[HypergeometricTerm, list[Expr]]:
    """Γ(x)·(x)_n is Γ(n + x), where the term has such a factor Γ(x). That spares it some poles."""
    top, kept, gammas = term.numerator, [], list[Expr]()
    for f, e in term.products:
        if f.degree() == 1 and isinstance(x := f[0].rational(), Parametric) and is_free(x):
            [atom] = (a for a in gamma(x).atoms if a.head == "gamma")
            if not any(atom in getattr(p, "atoms", ()) for p in (top * gamma(x) ** -e).parts):
                top = top * gamma(x) ** -e
                gammas.append(sympy.gamma(n + number(x)) ** e)
                continue
        kept.append((f, e))
    return replace(term, numerator=top, products=tuple(kept)), gammas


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
        if is_parametric(rational):
            content, parts = rational.factor()
            constant *= content**sign
            for f, e in (pair for pair in parts if is_parametric(pair[0])):
                written = _expanded(f, n), sympy.expand(_expanded(f, n))
                factors.append(min(written, key=sympy.count_ops) ** (sign * e))
            rational = prod((f**e for f, e in parts if not is_parametric(f)), start=fmpz_poly([1]))
        for part, e in rational.factor_squarefree()[1]:
            roots, others = _evident_factors(part)
            for run in _consecutive(roots):
                if runs and len(run) >= _SHORTEST_RUN:
                    constant *= fmpq(fmpz.fac_ui(fmpz(len(run)))) ** (sign * e)
                    factors.append(sympy.binomial(n - run[0], len(run)) ** (sign * e))
                else:
                    factors += [(n - r) ** (sign * e) for r in run]
            factors += [_expanded(f, n) ** (sign * e) for f in others]
        constant *= polynomial.leading_coefficient() ** sign
        factors.append(_polynomial(polynomial.monic(), root, n) ** sign)
    return [at_root(constant, root), *factors]


def _polynomial(p: FieldPolynomial, root: Expr, n: Expr) -> Expr:
    return sympy.Add(*(at_root(c, root) * n**i for i, c in enumerate(p.coeffs())))


def at_root(x: Algebraic, root: Expr) -> Expr:
    if x.field.degree == 2 and is_parametric(x.polynomial, x.field.modulus):
        mean, scale, radicand = _surd(x.field.coefficients)
        scale *= x.polynomial[1] * (2 * radicals(x.field.coefficients).index(root) - 1)
        surd = sympy.sqrt(number(radicand))
        forms = _scalar(scale) * surd, _scalar(scale * radicand) / surd
        return _scalar(x.polynomial[0] + x.polynomial[1] * mean) + min(forms, key=sympy.count_ops)
    value = _expanded(x.polynomial, root)
    return sympy.expand(value) if x.field.degree == 2 else value


def _expanded(p: fmpq_poly | fmpz_poly, x: Expr) -> Expr:
    return sympy.Add(*(_scalar(c) * x**i for i, c in enumerate(p.coeffs())))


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
