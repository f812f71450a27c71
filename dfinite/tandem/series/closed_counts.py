"""Counts that are determinants or sums of multinomial coefficients."""

from collections.abc import Callable
from itertools import product
from math import comb

from flint import fmpz_mat

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits
from dfinite.rings.numbers import natural
from dfinite.tandem.model import Point, point

_ORIGIN = (0, 0)


@budget.scoped
def count_by_faces(
    length: int,
    faces: int,
    start: Point = _ORIGIN,
    end: Point = _ORIGIN,
    *,
    marked: bool = False,
    limits: Limits = IN_FORCE,
) -> int:
    """Count quadrant walks by their face steps, of any degrees (`prop:count_marked`).

    The paper's determinant does not hold without a face, so that case is counted directly.

    Args:
        length: The number of steps.
        faces: The number of face steps among them.
        start: The point at which the walks start.
        end: The point at which they end.
        marked: Whether to count only the walks that touch both axes. They are the marked
            orientations with length+1 plain edges and the signature `(*start, *end)`.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The number of walks.

    Example:
        >>> from dfinite.tandem.series import count_by_faces
        >>> [count_by_faces(5, k) for k in range(6)]
        [0, 0, 1, 10, 10, 1]
    """
    n, k = natural(length, "the length"), natural(faces, "the number of faces")
    start, end = point(start, "start"), point(end, "end")
    budget.require("terms", n + sum(start + end), "the length plus the coordinates of the ends")

    def count(a: int, b: int, c: int, d: int) -> int:
        if not k:
            return int(c - a == b - d == n)
        rows, columns = [(a, 1), (0, 0), (-b - 1, 0)], [(-c - 1, 0), (0, 0), (d, 1)]
        matrix = [[binomial(n + u + v, k - s - t) for v, t in columns] for u, s in rows]
        return int(fmpz_mat(matrix).det())

    return _touching(count, *start, *end) if marked else count(*start, *end)


@budget.scoped
def count_double_tandem(
    forward: int,
    backward: int,
    start: Point = _ORIGIN,
    end: Point = _ORIGIN,
    *,
    marked: bool = False,
    limits: Limits = IN_FORCE,
) -> int:
    """Count the quadrant walks with the six steps N, W, SE and S, E, NW.

    By reflection (Gessel and Zeilberger) the count is the coefficient of x^(c+1)·y^(d+1) in a
    signed orbit sum times the free walks. The paper misprints that monomial and the orbit's fifth
    term.

    Args:
        forward: The number of steps among N, W and SE.
        backward: The number among S, E and NW.
        start: The point at which the walks start.
        end: The point (c,d) at which they end.
        marked: Whether to count only the walks that touch both axes, which `eq:symmetry` is about.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        The number of walks.

    Example:
        >>> from dfinite.tandem.series import count_double_tandem
        >>> [count_double_tandem(k, 6 - k) for k in range(7)]
        [5, 0, 0, 120, 0, 0, 5]
    """
    ell, m = natural(forward, "a number of steps"), natural(backward, "a number of steps")
    budget.require("degree", ell + m, "the length of a double-tandem walk")
    start, end = point(start, "start"), point(end, "end")

    def free(dx: int, dy: int) -> int:
        # SE-NW, W-E and N-S are the excesses e, e - dx and e + dy, and they add up to ℓ - m.
        e, rest = divmod(ell - m + dx - dy, 3)
        if rest:
            return 0
        # With i steps NW, Vandermonde's identity sums over the number of steps E.
        return sum(
            comb(m, i) * binomial(ell, i + e) * binomial(ell + m - 2 * i - e, m - i + e - dx)
            for i in range(m + 1)
        )

    def count(a: int, b: int, c: int, d: int) -> int:
        u, v, w = a + 1, b + 1, a + b + 2
        orbit = (u, v), (-u, w), (-w, u), (-v, -u), (v, -w), (w, -v)
        signed = ((-1) ** k * free(c + 1 - x, d + 1 - y) for k, (x, y) in enumerate(orbit))
        return comb(ell + m, m) * int(sum(signed))

    return _touching(count, *start, *end) if marked else count(*start, *end)


def _touching(count: Callable[[int, int, int, int], int], a: int, b: int, c: int, d: int) -> int:
    """A walk that misses an axis is a quadrant walk, moved away from it by one."""
    shifts = product(range(min(a, c, 1) + 1), range(min(b, d, 1) + 1))
    return sum((1 if i == j else -1) * count(a - i, b - j, c - i, d - j) for i, j in shifts)


def binomial(n: int, k: int) -> int:
    return comb(n, k) if 0 <= k <= n else 0
