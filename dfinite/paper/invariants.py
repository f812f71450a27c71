"""The functional equation of the harmonic function, and Tutte's invariants."""

from collections.abc import Callable, Iterator
from functools import partial

from dfinite.paper.laws import LAWS, NEAR, SCOPE, Law
from dfinite.paper.statement import Case, Finding, Statement, agreement, coefficients
from dfinite.rings.laurent import Laurent


def _series_identity(printed: Callable[[Law], tuple[Laurent, Laurent]], scope: str) -> Finding:
    def cases() -> Iterator[Case]:
        for law in LAWS:
            sides = (law.ring.series(law.below(side, NEAR), None) for side in printed(law))
            yield from coefficients(str(law), *sides)

    return agreement(f"{SCOPE}, {scope}", cases())


def _dual_kernel(law: Law) -> Laurent:
    """S̄(u,v) - 1."""
    return law.ring.sum(law.ring(z, u=-i, v=-j) for (i, j), z in law.steps.items()) - law.ring()


def _functional_equation(law: Law) -> tuple[Laurent, Laurent]:
    ring, v = law.ring, law.series
    sections = ring.sum(
        ring(z, u=r - j, v=k - j) * ring.coefficient(v, "v", k)
        for r, z in law.levels.items()
        for j in range(1, r + 1)
        for k in range(j)
    )
    return ring(law.z, u=-1, v=1) * ring.coefficient(v, "u", 0) + sections, _dual_kernel(law) * v


def _invariant(law: Law, u: Laurent) -> Laurent:
    """I₀ at a monomial."""
    ring = law.ring
    faces = ring.sum(ring(z) * u ** (r + 1) for r, z in law.levels.items())
    return u + ring(law.z) * ring.reciprocal(u) - faces


def _invariance(law: Law) -> tuple[Laurent, Laurent]:
    u, v_bar = law.ring(u=1), law.ring(v=-1)
    return _invariant(law, u) - _invariant(law, v_bar), (v_bar - u) * _dual_kernel(law)


def _tutte_invariant(law: Law) -> tuple[Laurent, Laurent]:
    ring = law.ring
    gap = _invariant(law, ring(u=1)) - _invariant(law, ring())
    return ring(2), ring(u=1) * ring.coefficient(law.series, "v", 0) * gap


STATEMENTS = [
    Statement(
        "eqfunc-h",
        "The functional equation of the series of `V`.",
        partial(_series_identity, scope=f"below `u^({NEAR})` and `v^({NEAR})`"),
        _functional_equation,
    ),
    Statement(
        "I0",
        "Where the kernel vanishes, `I_0(u) = I_0(1/v)`.",
        partial(_series_identity, scope="where the kernel divides the difference"),
        _invariance,
    ),
    Statement(
        "after I0",
        "The series of `V` has the Tutte invariant `u*V(u,0) = (2/sigma)/(I_0(u) - I_0(1))`.",
        partial(_series_identity, scope=f"below `u^({NEAR})`"),
        _tutte_invariant,
    ),
]
