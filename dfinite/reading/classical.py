"""Classical sequences and polynomials, each defined by a recurrence and its first terms."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from flint import fmpq

from dfinite import budget


@dataclass(frozen=True)
class Family:
    """Σ p_i·f(n+i) = 0 for n ≥ 0, where the p_i are `coefficients(n, *parameters)`.

    `reflected(n)` is the pair (s, j) with f(n) = s·f(j), if there is a value at an n < 0.
    """

    coefficients: Callable[..., list[Any]]
    initial: Callable[..., list[Any]]
    reflected: Callable[[int], tuple[int, int]] | None = None


def _chebyshev(_n: Any, z: Any) -> list[Any]:
    return [1, -2 * z, 1]


def _harmonic(n: Any, order: Any = 1) -> list[Any]:
    low, high = ((n + j) ** abs(int(order)) for j in ((1, 2) if order >= 0 else (2, 1)))
    return [low, -low - high, high]


FAMILIES = {
    "fibonacci": Family(
        lambda _n, z=1: [-1, -z, 1], lambda _z=1: [0, 1], lambda n: (1 if n % 2 else -1, -n)
    ),
    "lucas": Family(lambda _n: [-1, -1, 1], lambda: [2, 1], lambda n: (-1 if n % 2 else 1, -n)),
    "tribonacci": Family(lambda _n, z=1: [-1, -z, -z * z, 1], lambda z=1: [0, 1, z * z]),
    "subfactorial": Family(lambda n: [-n - 1, -n - 1, 1], lambda: [1, 0]),
    "harmonic": Family(_harmonic, lambda _order=1: [0, 1]),
    "legendre": Family(
        lambda n, z: [n + 1, -(2 * n + 3) * z, n + 2], lambda z: [1, z], lambda n: (1, -n - 1)
    ),
    "chebyshevt": Family(_chebyshev, lambda z: [1, z], lambda n: (1, -n)),
    "chebyshevu": Family(
        _chebyshev, lambda z: [1, 2 * z], lambda n: (-1, -n - 2) if n < -1 else (0, 0)
    ),
    "hermite": Family(lambda n, z: [2 * n + 2, -2 * z, 1], lambda z: [1, 2 * z]),
    "laguerre": Family(lambda n, z: [n + 1, z - 2 * n - 3, n + 2], lambda z: [1, 1 - z]),
}


def classical_value(name: str, index: int, parameters: tuple[fmpq, ...]) -> fmpq | None:
    """The term of that index, if there is one."""
    family, sign = FAMILIES[name], 1
    if index < 0:
        if family.reflected is None:
            return None
        sign, index = family.reflected(index)
    budget.require("terms", index, f"the index of {name}")
    terms = _terms(name, parameters)
    while (known := len(terms)) <= index:
        budget.report(name, known, index)
        n = known - len(family.initial(*parameters))
        *lower, leading = family.coefficients(fmpq(n), *parameters)
        # Assigning to a slice leaves the list right even if another thread is extending it.
        terms[known : known + 1] = [-sum(p * terms[n + i] for i, p in enumerate(lower)) / leading]
    return sign * terms[index]


@lru_cache(maxsize=8)
def _terms(name: str, parameters: tuple[fmpq, ...]) -> list[fmpq]:
    return [term + fmpq() for term in FAMILIES[name].initial(*parameters)]
