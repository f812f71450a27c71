"""Walks on a line with steps -1, 0, 1, …, and symbolic weights."""

from collections.abc import Callable
from functools import partial

from flint import fmpq

from dfinite.paper.enumeration import generating_function, layers
from dfinite.paper.statement import Assertion, Finding, agreement, at, coefficients
from dfinite.rings.laurent import Laurent
from dfinite.tandem.series.one_dimension import first_passages, meanders
from dfinite.tandem.series.ring import LaurentRing, TruncatedSeries

_STEPS, _ORDER, _HEIGHTS = range(-1, 4), 9, 5
_RING = LaurentRing("y", dict.fromkeys(_STEPS, fmpq(1)), symbolic=True, letter="w")


def _walks(floor: int, end: int, order: int = _ORDER) -> Laurent:
    """From 0 to `end`, and never below `floor` after the start."""
    steps = {(0, i): w for i, w in _RING.z.items()}
    found = list(layers(steps, (0, 0), order, lambda _, y: y >= floor, _RING()))
    return generating_function(_RING, found, lambda _, y: (0, 0) if y == end else None)


def _first_passages(k: int) -> Laurent:
    return _walks(1 - k, 1 - k) * _RING(t=1) * _RING.z[-1]


def _counts(
    letter: str,
    least: int,
    count: Callable[[int], Laurent],
    printed: Callable[[int], TruncatedSeries],
) -> Finding:
    cases = (
        case
        for k in range(least, _HEIGHTS)
        for case in coefficients(at(**{letter: k}), printed(k), _RING.series(count(k), _ORDER))
    )
    scope = f"for steps up to {_STEPS[-1]} with symbolic weights and `{letter} < {_HEIGHTS}`"
    return agreement(f"{scope}, up to `t^{_ORDER - 1}`", cases)


def _descents(k: int) -> TruncatedSeries:
    """Y^(k+1)/(t·w₋₁), where Y = t·Σ w_i·Y^(i+1)."""
    phi = _RING.sum(w * _RING(y=i + 1) for i, w in _RING.z.items())
    power = _RING.at_root(_RING(y=k + 1), phi, "y", _ORDER + 1)
    return _RING.series(power * _RING.reciprocal(_RING(t=1) * _RING.z[-1]), _ORDER)


def _by_first_step(allowed: Callable[[int, int], bool], k: int) -> TruncatedSeries:
    """Σ t·w_h·D_(h-k), over the allowed first steps h."""
    parts = (w * _walks(k - h, k - h) for h, w in _RING.z.items() if allowed(h, k))
    return _RING.series(_RING(t=1) * _RING.sum(parts), _ORDER)


STATEMENTS = [
    Assertion(
        "after lem:u_martingale",
        "`Y^(k+1)/(t*w_(-1))` counts the walks on a line that end at their minimum `-k`.",
        partial(_counts, "k", 0, lambda k: _walks(-k, -k)),
        _descents,
    ),
    Assertion(
        "eq:Ha",
        "The series of the non-negative walks on a line from 0 to `a`.",
        partial(_counts, "a", 0, lambda a: _walks(0, a)),
        partial(meanders, _STEPS, _ORDER, symbolic=True),
    ),
    *Assertion(
        "after eq:Ha",
        "In the proof, a walk of `U_k` is a first step `h > k` and then a descent by `h-k`.",
        partial(_counts, "k", 1, lambda k: _walks(k, k)),
        partial(_by_first_step, lambda h, k: h > k),
    ).with_correction(
        "The first step of a walk of `U_k` is any `h >= k`.",
        partial(_by_first_step, lambda h, k: h >= k),
    ),
    Assertion(
        "eq:const_Y",
        "A constant term counts the walks on a line that first reach `-k` at their end.",
        partial(_counts, "k", 1, _first_passages),
        partial(first_passages, _STEPS, _ORDER, symbolic=True),
    ),
]
