"""The values of the parameters at which a formula may fail. Importing this imports SymPy.

At each index a formula equals its sequence for indeterminates, and so by continuity wherever both
are defined. So these values are read from the formula as it is printed: they are its poles. Two
conjugates that meet are such a value only if the formula divides by their difference.

An exclusion is an expression. It excludes the values at which it vanishes, for some integer n ≥ 0
if it holds n. So n + a excludes a = 0, -1, -2, ….
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import sympy

from dfinite.rings.sympy_forms import number, polynomial
from dfinite.solve.closed_forms.explicit import ClosedForm
from dfinite.solve.closed_forms.expressions import SympyForms
from dfinite.solve.verdict import Verdict

Expr = Any


def excluded(verdict: Verdict, n: Expr) -> list[Expr]:
    """The exclusions of the closed form, or of the general and the particular solution."""
    forms, formulas = SympyForms(n, taken=verdict.parameters), []
    general = verdict.general and verdict.general.solution
    closed = verdict.search and verdict.search.form
    if verdict.particular:
        closed = ClosedForm((verdict.particular,), verdict.particular_from or 0)
    if not verdict.parameters or not (general or closed):
        return []
    for j in range(closed.period) if closed else ():
        assert closed
        first = -((j - closed.valid_from) // closed.period)
        formulas.append((forms.section(closed, closed.period, j), first))
    if general:
        for j in range(general.period):
            first = -((j - general.valid_from) // general.period)
            formulas.append((forms.general(general, j), first))
        formulas += [(number(x) ** e, 0) for x in general.divisors for e in (1, -1)]
    for p, start in verdict.divisors:
        formulas.append((1 / polynomial(p, n), start))
    return exclusions(formulas, n, verdict.parameters)


def fails_at_integers(verdict: Verdict, integers: Collection[str]) -> str | None:
    """One of these parameters of which all large integers are excluded, as n + 1 - m does."""
    n = sympy.Dummy(integer=True)
    for x in excluded(verdict, n):
        m, *others = x.free_symbols - {n}
        if not others and m.name in integers and x.has(n):
            root = sympy.expand(n - x / x.diff(n))
            if root.diff(m).is_Integer and root.diff(m) > 0 and root.subs(m, 0).is_Integer:
                return str(m)
    return None


def exclusions(
    formulas: Iterable[tuple[Expr, int]], n: Expr, parameters: Collection[str]
) -> list[Expr]:
    """Those of some formulas in n, each taken from an index on. None follows from another.

    >>> from sympy.abc import a, n
    >>> exclusions([(1 / (a**2 - 1) / sympy.rf(a + 1, n), 0), (a ** (n - 1), 1)], n, "a")
    [a - 1, a + n + 1]
    """
    found = set()
    for formula, start in formulas:
        for x in _poles(sympy.S(formula), {n: start}, n):
            if any(symbol.name in parameters for symbol in x.free_symbols - {n}):
                factors = sympy.Mul.make_args(sympy.factor(sympy.numer(sympy.together(x))))
                found |= {_base(f) for f in factors}
    kept = [x for x in found if any(symbol.name in parameters for symbol in x.free_symbols - {n})]
    kept.sort(key=lambda x: (x.has(n), sympy.default_sort_key(x)))
    return [y for y in kept if not any(x != y and _covers(x, y, n) for x in kept)]


def _base(x: Expr) -> Expr:
    return x.base if x.is_Pow else x


def _poles(x: Expr, starts: Mapping[Expr, int], n: Expr) -> Iterator[Expr]:
    """`starts` has the least value of each index. 1/Γ has no pole."""
    parts = x.args
    if isinstance(x, sympy.Sum | sympy.Product):
        starts, parts = {**starts, x.limits[0][0]: x.limits[0][1]}, [x.function]
    elif isinstance(x, sympy.gamma):
        yield n + x.args[0].subs(starts)
    elif x.is_Pow:
        steps = (x.exp.diff(index) for index in starts)
        if not all(y.is_nonnegative for y in (x.exp.subs(starts), *steps)):
            yield from _zeros(x.base, starts, n)
        if isinstance(x.base, sympy.gamma) and x.exp.is_negative:
            parts = x.base.args
    for part in parts:
        yield from _poles(part, starts, n)


def _zeros(x: Expr, starts: Mapping[Expr, int], n: Expr) -> Iterator[Expr]:
    if isinstance(x, sympy.RisingFactorial):
        yield n + x.args[0]
    elif isinstance(x, sympy.Product):
        yield x.function.subs(x.limits[0][0], n)
    elif x.is_Mul or x.is_Pow:
        for part in x.args[: None if x.is_Mul else 1]:
            yield from _zeros(part, starts, n)
    elif not isinstance(x, sympy.gamma):
        yield x.subs({index: n + start for index, start in starts.items()}, simultaneous=True)


def _covers(x: Expr, y: Expr, n: Expr) -> bool:
    """Whether ±y is x at some n ≥ 0, or x shifted forward, for a linear x."""
    if not (slope := x.diff(n)).is_Rational or not slope:
        return False
    first = x if y.has(n) else x.subs(n, 0)
    gaps = (sympy.expand(sign * y - first) / slope for sign in (1, -1))
    return any(gap.is_Integer and gap >= 0 for gap in gaps)
