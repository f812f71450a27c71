"""As much of a factorisation as is worth its time, for a polynomial that is only to be shown."""

from flint import fmpz_poly, nmod_poly

from dfinite.rings.polynomials import balanced_product
from dfinite.solve.reduction import PRIME

# A complete factorisation of a higher degree can take minutes, and is not easier to read.
_LARGEST_FACTORED = 60
_FARTHEST_ROOT = 10_000


def evident_factors(squarefree: fmpz_poly) -> tuple[list[int], list[fmpz_poly]]:
    """Integer roots in increasing order, and the other factors of a primitive polynomial.

    >>> evident_factors(fmpz_poly([0, -2, 1, -2, 1]))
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


def consecutive(increasing: list[int]) -> list[range]:
    runs: list[range] = []
    for r in increasing:
        runs.append(range(runs.pop().start if runs and runs[-1].stop == r else r, r + 1))
    return runs
