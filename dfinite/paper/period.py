"""Which points a free tandem walk reaches, and when."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, product
from math import gcd

from flint import fmpz_mat

from dfinite.paper.enumeration import tandem_steps
from dfinite.paper.statement import Assertion, Case, Finding, agreement, at, checked
from dfinite.tandem.model import Point

Levels = tuple[int, ...]

_TOP, _LENGTH, _LARGE = 5, 40, 25
_SETS = [d for k in range(1, 4) for d in combinations(range(_TOP + 1), k) if d != (0,)]
_NEAR = list(product(range(-2, 3), repeat=2))
_SCOPE = f"for all sets of up to 3 levels `r <= {_TOP}`, and up to {_LENGTH} steps"


@cache
def _reached(levels: Levels) -> list[set[Point]]:
    """For each length, the points near the origin at which a walk ends.

    All the endpoints are kept, as the bits of one integer.
    """
    width = 2 * _TOP * _LENGTH + 1
    origin = (_TOP + width) * (_LENGTH + 2)
    moves = [dx + width * dy for dx, dy in tandem_steps(dict.fromkeys(levels, 1))]
    ends, found = 1 << origin, []
    for _ in range(_LENGTH + 1):
        found.append({(i, j) for i, j in _NEAR if ends >> (origin + i + width * j) & 1})
        before, ends = ends, 0
        for move in moves:
            ends |= before << move if move > 0 else before >> -move
    return found


def _iota(levels: Levels) -> int:
    return gcd(*(r + 2 for r in levels))


@checked(f"{_SCOPE}, with `|i|, |j| <= 2`; the converse from `n = {_LARGE}` on")
def _congruence(printed: Callable[[int, int, int, int], bool]) -> Iterator[Case]:
    for levels in _SETS:
        for n, ends in enumerate(_reached(levels)):
            for i, j in _NEAR if n >= _LARGE else ends:
                where = f"a walk to `{i, j}` for {at(D=levels, n=n)}"
                yield where, printed(_iota(levels), n, i, j), (i, j) in ends


def _period(levels: Levels) -> int:
    return gcd(*(n for n, ends in enumerate(_reached(levels)) if (0, 0) in ends))


@checked(_SCOPE)
def _lattice_and_period(printed: Callable[[int], tuple[list[list[int]], int]]) -> Iterator[Case]:
    for levels in _SETS:
        steps = fmpz_mat([list(step) for step in tandem_steps(dict.fromkeys(levels, 1))])
        basis, period = printed(_iota(levels))
        yield (
            f"lattice for {at(D=levels)}",
            fmpz_mat(basis).hnf().tolist(),
            steps.hnf().tolist()[:2],
        )
        yield f"period for {at(D=levels)}", period, _period(levels)


def _other_period(printed: Callable[[Levels], int]) -> Finding:
    return agreement(_SCOPE, ((at(D=d), printed(d), _period(d)) for d in _SETS))


STATEMENTS = [
    Assertion(
        "lem:per",
        "`n` steps end where `i-j = 2n` modulo `iota`, and for large `n` at each such point.",
        _congruence,
        lambda iota, n, i, j: (i - j - 2 * n) % iota == 0,
    ),
    Assertion(
        "lem:per",
        "The period is `iota` if that is odd. Otherwise it is `iota/2`, and `i+j` stays even.",
        _lattice_and_period,
        lambda iota: ([[1, 0], [0, 1]], iota) if iota % 2 else ([[1, 1], [0, 2]], iota // 2),
    ),
    Assertion(
        "after lem:per",
        "The period is also the gcd given by Kenyon, Miller, Sheffield and Wilson.",
        _other_period,
        lambda levels: gcd(*(2 * (s // 2) + 3 if s % 2 else s // 2 + 1 for s in levels)),
    ),
]
