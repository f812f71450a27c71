"""A bound on the degree of the right factors of a recurrence, for each order.

Let L = Σ p_i·S^i have the order r, with p_0·p_r ≠ 0. Let M = Σ q_i·S^i be a right factor over Q(n)
of order s, 0 < s < r, with coprime polynomials q_i. Nothing else is assumed. M has s independent
formal solutions y_j = Γ(n)^κ·λⁿ·exp(Σ c·n^e)·n^α·(log(n)^l + …), with 0 < e < 1 and rational κ
(Birkhoff and Trjitzinsky). They solve L too. Put Y(n) = (y_j(n+i)), with r rows and s columns.
By Cramer's rule the minors of its rows 0, …, s are ±w(n)·q_i(n), for a hypergeometric term w.
We bound the minors from above and w from below.

**The minors.** The data (κ, λ, c, α, l) of the y_j are among those of L. As M is over Q, they make
up whole classes of conjugates, so that s is a sum of the sizes of classes. A term of a minor is
Π y_j(n+i_j), for distinct i_j from 0 to s. With k = Σ κ, and apart from logarithms, its order is

    Γ(n)^k·(Π λ)ⁿ·n^E,     E = Σ α_j + Σ κ_j·i_j,

since the exponentials must cancel for w to be hypergeometric. Σ α is a trace, so rational. E is
greatest if the κ_j < 0 take the first rows and the others the last, in increasing order.
Repeated growth rates make terms cancel, which only lowers the order.

**The term w.** By M, every row of Y is a rational combination of the first s. So the vector of all
its s × s minors is t(n)·U(n), with coprime polynomials U and a hypergeometric t. Now
Y(n+1) = C(n)·Y(n) for the companion matrix C. Only one row of C has a denominator, p_r, and only
one row of its inverse, p_0. So do their minors, whence

    t(n+1)/t(n) = A(n)/B(n),     A | p_0,   B | p_r   over Q.

With m = r-1-s, the minors of the rows m, …, m+s are ±w(n+m)·q_i(n+m). As the q_i are coprime, w(n)
is a polynomial times t(n), and also a polynomial times t(n-m). Take an irreducible f, and let the
valuation of a term at j be the number of factors f(n-i), i < j, in its ratio. That of t ends at a
*growth* g. So that of w is at least g less the number of factors f(n-i) of p_0 with i ≥ j, and at
least minus the number of those of p_r with i + m < j. Let T have the greater of the two, for each
f. Then w is Zⁿ·T times a polynomial. If T has the order Γ(n)^k′·n^D, then k′ = k and

    deg q_i ≤ E - D.

The bound is the greatest E - D over all choices of classes and of growths with k′ = k. Where there
is no such choice there is no factor. The argument is that of Petkovšek (1992) and van Hoeij (1999)
for s = 1, applied to the exterior power of Beke (1894) and Bronstein (1996) without forming it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeVar

from flint import fmpq, fmpz_poly

from dfinite.budget import limits, report
from dfinite.solve.asymptotics.branches import branches
from dfinite.solve.singularities import Singularity, mean_root, singularities

_Key = TypeVar("_Key")

# Crossing the singularities lowers a bound, but costs more than a rank with fewer unknowns does,
# and the numbers swell at a factor of higher degree, or in a recurrence of many bits.
_WORTH_LOWERING, _LARGEST_CROSSED, _MOST_BITS_CROSSED = 2_000, 12, 2**20


def degree_bounds(polynomials: Sequence[fmpz_poly]) -> dict[int, int]:
    """For each order that a proper right factor over Q(n) may have, a bound on its degree.

    Apéry's growth rates are conjugate, and (S - 1)³ has the solution n².

    >>> apery = [[1, 3, 3, 1], [-117, -231, -153, -34], [8, 12, 6, 1]]
    >>> degree_bounds([fmpz_poly(p) for p in apery])
    {}
    >>> degree_bounds([fmpz_poly([c]) for c in (-1, 3, -3, 1)])
    {1: 2, 2: 3}
    """
    if len(polynomials) < 3 or not (minors := _greatest_minors(polynomials)):
        return {}
    classes = singularities(polynomials)
    crossing = cache(lambda i: classes[i].growths(polynomials))

    def bound(order: int, crossed: bool) -> int:
        terms = {0: fmpq()}
        for i, c in enumerate(classes):
            low, high = -sum(c.leading.values()), sum(c.trailing.values())
            if crossed and c.factor.degree() <= _LARGEST_CROSSED:
                # A minor of the matrix that crosses the class has `order` factors in each term.
                low, high = max(low, order * crossing(i)[0]), min(high, order * crossing(i)[-1])
            choices = [_least_term(c, order, growth) for growth in range(low, high + 1)]
            terms = _greatest((k + j, x + y) for k, x in terms.items() for j, y in choices)
        sums = (e + terms[int(k.p)] for k, e in minors[order].items() if int(k.p) in terms)
        return max((int(x.floor()) for x in sums), default=-1)

    # Beside a large recurrence, a rank with a few unknowns for each coefficient is cheap too.
    cheap = max(_WORTH_LOWERING, min(8 * sum(map(len, polynomials)), limits().unknowns))
    can_cross = sum(len(p) * p.height_bits() for p in polynomials) <= _MOST_BITS_CROSSED
    bounds = {}
    for done, order in enumerate(sorted(minors)):
        report("bounding the degree of a factor", done, len(minors))
        degree = bound(order, crossed=False)
        if can_cross and (order + 1) * (degree + 1) > cheap:
            degree = bound(order, crossed=True)
        if degree >= 0:
            bounds[order] = degree
    return bounds


def _greatest(pairs: Iterable[tuple[_Key, fmpq]]) -> dict[_Key, fmpq]:
    best: dict[_Key, fmpq] = {}
    for key, value in pairs:
        if key not in best or value > best[key]:
            best[key] = value
    return best


def _greatest_minors(polynomials: Sequence[fmpz_poly]) -> dict[int, dict[fmpq, fmpq]]:
    """The greatest E, by the order s and the integer k."""
    chosen = {(0, fmpq()): fmpq()}
    for branch in sorted(branches(polynomials), key=lambda b: b.head.factorial):
        kappa, size = branch.head.factorial, branch.exponent.field.degree
        # A branch is written with n!, which is n·Γ(n).
        exponents = branch.exponent.trace() + size * kappa
        more = [
            ((s + size, k + size * kappa), e + exponents + kappa * sum(rows))
            for (s, k), e in chosen.items()
            for rows in [range(s + (kappa > 0), s + (kappa > 0) + size)]
        ]
        chosen = _greatest([*chosen.items(), *more])
    order = len(polynomials) - 1
    if max(s for s, _ in chosen) != order:
        raise AssertionError("a recurrence has as many formal solutions as its order")
    minors: dict[int, dict[fmpq, fmpq]] = {}
    for (s, k), e in chosen.items():
        if 0 < s < order and k.q == 1:
            minors.setdefault(s, {})[k] = e
    return minors


def _least_term(c: Singularity, order: int, growth: int) -> tuple[int, fmpq]:
    """What one class adds to k′ and to -D. Its `leading` places are shifted by r-1, not by m."""
    steps = replace(c, leading={j - order: e for j, e in c.leading.items()}).least_term(growth)
    roots = growth * mean_root(c.factor) + sum(j * x for j, x in steps.items())
    return growth * c.factor.degree(), roots * c.factor.degree()
