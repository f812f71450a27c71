"""The finite singularities of a recurrence, in classes modulo the integers (van Hoeij, 1999).

Petkovšek (1992) shows that a hypergeometric solution t of Σ_i p_i(n)·t(n+i) = 0, of order r, has

    t(n+1)/t(n) = Z · A(n)/B(n) · C(n+1)/C(n),     A | p_0(n),   B | p_r(n-r+1),

for a constant Z and monic polynomials A, B, C over the complex numbers. The *growth* of t at a
class α + Z is the number of roots of A in it, less that of B.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite.budget import report
from dfinite.rings.polynomials import common_factor, factorisation, rational_polynomial, shifted
from dfinite.solve.generic import floor

# Past this many steps across a class, its growths are bounded by multiplicities alone.
_LONGEST_CROSSING = 200


@dataclass(frozen=True)
class Singularity:
    """An irreducible f, and the multiplicity of each f(n-j) in p_0(n) and in p_r(n-r+1)."""

    factor: fmpz_poly
    trailing: dict[int, int]
    leading: dict[int, int]

    def least_term(self, growth: int) -> dict[int, int]:
        """Exponents x_j such that T(n+1)/T(n) = Π f(n-j)^x_j leaves t/T no pole in this class.

        Measured from the far left, the valuation of t at α+j is at least minus the number of
        roots of B before it; and at least the growth less the number of roots of A from there
        on. T has the greater of the two. With growth 0 this is Abramov's denominator (1989).
        """
        left, right, valuation, exponents = 0, growth - sum(self.trailing.values()), 0, {}
        for j in sorted(self.trailing.keys() | self.leading.keys()):
            left, right = left - self.leading.get(j, 0), right + self.trailing.get(j, 0)
            if step := max(left, right) - valuation:
                exponents[j] = step
                valuation += step
        return exponents

    def pole_runs(self) -> list[tuple[range, int]]:
        """Ranges of j, each with the greatest power of f(n-j) in a rational solution's poles."""
        steps = self.least_term(0)
        runs = zip(steps, list(steps)[1:], accumulate(steps.values()), strict=False)
        return [(range(j + 1, last + 1), -valuation) for j, last, valuation in runs if valuation]

    def growths(self, coefficients: Sequence[fmpz_poly]) -> range:
        """A range that holds the growth of each hypergeometric solution, at each root of f.

        It is {0} at an apparent singularity. The upper end is the lower one for t(-n).
        """
        order = len(coefficients) - 1
        low, high = sum(self.leading.values()), sum(self.trailing.values())
        places = [*self.trailing, *(j - order + 1 for j in self.leading)]
        steps = range(min(places), max(places) + 1)
        if low and high and steps.stop - steps.start <= _LONGEST_CROSSING:
            forward = [[shifted(p, j) for p in coefficients] for j in steps]
            low -= _valuation(forward, self.factor, low)
            high -= _valuation([row[::-1] for row in reversed(forward)], self.factor, high)
        return range(-low, high + 1)

    def groups(self) -> list[Singularity]:
        """The class, cut wherever two of its places are far apart."""
        places = sorted(self.trailing.keys() | self.leading.keys())
        cuts = [j for i, j in pairwise(places) if j - i > _LONGEST_CROSSING]
        return [
            Singularity(
                self.factor,
                {j: e for j, e in self.trailing.items() if low <= j < high},
                {j: e for j, e in self.leading.items() if low <= j < high},
            )
            for low, high in pairwise([places[0], *cuts, places[-1] + 1])
        ]

    def is_apparent(self, coefficients: Sequence[fmpz_poly]) -> bool:
        """Whether every solution is proved to cross these places with no pole, either way."""
        return self.growths(coefficients) == range(1) and not self.pole_runs()


def without_low_zeros(coefficients: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """The same equation, re-indexed so that the coefficient of its term a(n) is not zero."""
    lowest = next(i for i, p in enumerate(coefficients) if p)
    return [shifted(p, -lowest) for p in coefficients[lowest:]]


def singularities(coefficients: Sequence[fmpz_poly]) -> list[Singularity]:
    """The classes of the roots of p_0 ≠ 0 and p_r. Conjugate classes are listed as one."""
    classes: dict[tuple[object, ...], Singularity] = {}
    for is_leading, polynomial in enumerate((coefficients[0], coefficients[-1])):
        for f, multiplicity in factorisation(polynomial)[1]:
            # Shifts of one polynomial share the shift whose roots have their mean in [0, 1).
            place = floor(mean_root(f))
            central = shifted(f, place)
            entry = classes.setdefault(tuple(central.coeffs()), Singularity(central, {}, {}))
            if is_leading:
                entry.leading[place + len(coefficients) - 2] = multiplicity
            else:
                entry.trailing[place] = multiplicity
    return list(classes.values())


def mean_root(f: fmpz_poly) -> fmpq:
    return fmpq(-1, f.degree()) * f[f.degree() - 1] / f.leading_coefficient()


def _valuation(rows: list[list[fmpz_poly]], f: fmpz_poly, cap: int) -> int:
    """The power of f, up to `cap`, that divides the product of these companion matrices.

    Without its denominators the product takes (t(n), …, t(n+r-1)) across the class, so it bounds
    the change in that vector's valuation. Outside the class every step is invertible at f and
    keeps the valuation, so the change is the growth.
    """
    modulus, order = rational_polynomial(f**cap), len(rows[0]) - 1
    reduced = [[rational_polynomial(p) % modulus for p in row] for row in rows]
    common = modulus
    for column in range(order):
        window = [fmpq_poly([int(i == column)]) for i in range(order)]
        for *lower, leading in reduced:
            following = -sum((p * w for p, w in zip(lower, window, strict=True)), fmpq_poly())
            window = [*(w * leading % modulus for w in window[1:]), following % modulus]
        for entry in window:
            common = common_factor(common, entry)
        report("crossing a singularity", column + 1, order)
    return common.degree() // f.degree()
