"""A first-order system in the index k of the sequence, and the exact stream that it gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeVar

from flint import fmpq, fmpz_mat, fmpz_poly, nmod_mat

from dfinite.budget import report
from dfinite.proof.constant_term import ConstantTerm
from dfinite.proof.system import MomentSystem
from dfinite.rings.laurent import Exponent
from dfinite.rings.polynomials import gcd, lcm, shifted

Row = dict[Exponent, fmpz_poly]
Matrix = TypeVar("Matrix", fmpz_mat, nmod_mat)


@dataclass(frozen=True)
class Transfer:
    """d(k)·m(k+1) = M(k)·m(k) and e(k)·a(k) = w(k)·m(k), for the moments of `basis`.

    One step is a whole period, so only the moments that a(k) depends on are left. M and w are
    lists of integer matrices, one for each power of k.
    """

    problem: ConstantTerm
    basis: tuple[Exponent, ...]
    d: fmpz_poly
    M: list[fmpz_mat]
    e: fmpz_poly
    w: list[fmpz_mat]


def transfer(system: MomentSystem) -> Transfer:
    problem = system.problem
    rows: dict[Exponent, tuple[Row, fmpz_poly]] = {}
    pending = set(system.output.row)
    while pending:
        report("composing a period", len(rows), len(system.steps))
        beta = pending.pop()
        rows[beta] = _over_a_period(system, beta)
        pending |= rows[beta][0].keys() - rows.keys()
    basis = tuple(sorted(rows))
    d = lcm(denominator for _, denominator in rows.values())

    def in_k(p: fmpz_poly) -> fmpz_poly:
        return shifted(p, problem.residue, problem.period)

    def dense(row: Row, factor: fmpz_poly) -> list[fmpz_poly]:
        return [in_k(row.get(gamma, fmpz_poly()) * factor) for gamma in basis]

    matrix = [dense(rows[beta][0], d // rows[beta][1]) for beta in basis]
    output = [dense(system.output.row, fmpz_poly([1]))]
    e = in_k(system.output.denominator)
    return Transfer(problem, basis, in_k(d), _by_powers(matrix), e, _by_powers(output))


def _over_a_period(system: MomentSystem, beta: Exponent) -> tuple[Row, fmpz_poly]:
    """m_β(n + period) as a row over a denominator.

    No factor is cancelled that vanishes at a length n ≥ 0, since the identities are silent there.
    """
    row, denominator = {beta: fmpz_poly([1])}, fmpz_poly([1])
    for _ in range(system.problem.period):
        common = lcm(system.steps[gamma].denominator for gamma in row)
        earlier: Row = {}
        for gamma, entry in row.items():
            step = system.steps[gamma]
            factor = shifted(entry, 1) * (common // step.denominator)
            for delta, coefficient in step.row.items():
                earlier[delta] = earlier.get(delta, 0) + factor * coefficient
        denominator = shifted(denominator, 1) * common
        spare = gcd([denominator, *earlier.values()])
        for root, multiplicity in spare.roots():
            if root >= 0:
                spare //= fmpz_poly([-root, 1]) ** multiplicity
        row = {delta: entry // spare for delta, entry in earlier.items() if entry}
        denominator //= spare
    return row, denominator


def _by_powers(matrix: list[list[fmpz_poly]]) -> list[fmpz_mat]:
    degree = max([0, *(p.degree() for row in matrix for p in row)])
    return [fmpz_mat([[p[j] for p in row] for row in matrix]) for j in range(degree + 1)]


def evaluate(powers: Sequence[Matrix], k: int) -> Matrix:
    """Σ powers[j]·k^j."""
    value = powers[-1]
    for coefficient in powers[-2::-1]:
        value = value * k + coefficient
    return value


def stream(system: Transfer) -> Iterator[fmpq]:
    """a(0), a(1), …, without end. Where d or e vanishes, the definition takes over."""
    problem = system.problem

    def expanded(k: int) -> fmpz_mat:
        # The moments of scale·S are integers.
        scale = problem.scale ** problem.length(k)
        column = [(m * scale).p for m in problem.moments(system.basis, k)]
        return fmpz_mat(len(column), 1, column)

    yield from problem.head
    moments = expanded(len(problem.head))
    for k in count(len(problem.head)):
        if not (e := system.e(k)):
            yield problem.term(k)
        elif not system.basis:
            yield fmpq()
        else:
            numerator = (evaluate(system.w, k) * moments)[0, 0]
            yield fmpq(numerator, e * problem.scale ** problem.length(k))
        if d := system.d(k):
            moments = evaluate(system.M, k) * problem.scale**problem.period * moments / d
        else:
            moments = expanded(k + 1)
