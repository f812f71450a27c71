"""A first-order system in the index k of the sequence, with polynomials in k for its entries."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple, Protocol

from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite.budget import report
from dfinite.proof.constant_term import Terms
from dfinite.proof.identities import Identity, add_multiple, times
from dfinite.proof.normal_form import NormalForm, NormalSystem
from dfinite.rings.laurent import Exponent
from dfinite.rings.parameters import Scalar
from dfinite.rings.polynomials import gcd, integer_roots, lcm, polynomial_of, shifted

_ONE = fmpz_poly([1])


class Row(NamedTuple):
    """Σ entries[β]·m_β / denominator. It says nothing where the denominator vanishes."""

    entries: dict[Exponent, fmpz_poly]
    denominator: fmpz_poly

    @staticmethod
    def of(identity: Identity) -> Row:
        return Row(identity.row, identity.denominator)

    def at(self, by: int, scale: int = 1) -> Row:
        entries = {beta: shifted(p, by, scale) for beta, p in self.entries.items()}
        return Row(entries, shifted(self.denominator, by, scale))

    def after(self, steps: Mapping[Exponent, Row]) -> Row:
        """This row at the next index, in the moments at the present one."""
        entries, denominator = self.at(1)
        common = lcm(steps[gamma].denominator for gamma in entries)
        earlier: dict[Exponent, fmpz_poly] = {}
        for gamma, p in entries.items():
            add_multiple(earlier, p * (common // steps[gamma].denominator), steps[gamma].entries)
        return Row(earlier, denominator * common).cancelled()

    def cancelled(self) -> Row:
        """No factor goes that vanishes at an index n ≥ 0, since the identities are silent there."""
        spare = gcd([self.denominator, *self.entries.values()])
        for root in integer_roots(spare):
            while root >= 0 and not spare(root):
                spare //= fmpz_poly([-root, 1])
        return Row({b: p // spare for b, p in self.entries.items()}, self.denominator // spare)

    def value(self, k: int, moments: Terms) -> Scalar:
        """The numerator."""
        return sum((p(k) * moments[beta] for beta, p in self.entries.items()), fmpq())


class Identities(Protocol):
    """A system in n for a constant term, whose `problem` can expand the moments of the `basis`."""

    @property
    def problem(self) -> Any: ...
    @property
    def basis(self) -> Mapping[Exponent, Any]: ...
    @property
    def output(self) -> Identity: ...
    @property
    def steps(self) -> Mapping[Exponent, Identity]: ...


@dataclass(frozen=True)
class Transfer:
    """m_β(k+1) is steps[β] and a(k) is `output`, in the moments m(k) of the `basis`.

    One step is a whole period, so only the moments that a(k) depends on are left.
    """

    problem: Any
    basis: dict[Exponent, Any]
    steps: dict[Exponent, Row]
    output: Row

    def singularities(self) -> set[int]:
        denominators = (row.denominator for row in (self.output, *self.steps.values()))
        return {root for d in denominators for root in integer_roots(d)}

    def counts(self) -> Iterator[Scalar]:
        """a(0), a(1), …, without end. Where a denominator vanishes, the definition takes over."""
        problem = self.problem

        def scale(k: int) -> fmpq:
            # The moments of scale·S are integers.
            return fmpq(problem.scale) ** int(problem.length(k))

        def expanded(k: int) -> Terms:
            column = problem.moments(self.basis.values(), problem.length(k))
            return times(scale(k), dict(zip(self.basis, column, strict=True)))

        yield from problem.head
        moments = expanded(len(problem.head))
        for k in count(len(problem.head)):
            e = self.output.denominator(k)
            yield self.output.value(k, moments) / e / scale(k) if e else problem.term(k)
            try:
                moments = {
                    beta: row.value(k, moments) * problem.scale**problem.period / row.denominator(k)
                    for beta, row in self.steps.items()
                }
            except ZeroDivisionError:
                moments = expanded(k + 1)


def transfer(system: NormalSystem | Identities) -> Transfer:
    problem = system.problem
    if isinstance(system, NormalSystem):
        basis, (steps, output) = system.form.basis, _rows(system.form)
    else:
        basis = {**system.basis}
        steps = {beta: Row.of(identity) for beta, identity in system.steps.items()}
        output = Row.of(system.output)
    rows: dict[Exponent, Row] = {}
    pending = set(output.entries)
    while pending:
        report("composing a period", len(rows), len(steps))
        row = Row({(beta := pending.pop()): _ONE}, _ONE)
        for _ in range(problem.period):
            row = row.after(steps)
        rows[beta] = row.at(problem.residue, problem.period)
        pending |= row.entries.keys() - rows.keys()
    rows = dict(sorted(rows.items()))
    output = output.at(problem.residue, problem.period)
    return Transfer(problem, {beta: basis[beta] for beta in rows}, rows, output)


def _rows(form: NormalForm) -> tuple[dict[Exponent, Row], Row]:
    """m_β(n+1), and the count by Horner's rule in u."""

    def row(entries: Terms, denominator: fmpq_poly) -> Row:
        return Row.of(Identity.of(denominator, times(fmpq_poly([1]), entries), {}))

    # u·m_β is m_β(n+1)/(n+1).
    divided = {b: row(form.step[b], polynomial_of([1 + nu, 1])) for b, nu in form.degrees.items()}
    total = Row({}, _ONE)
    for k in reversed(range(reach := max(map(len, form.output.values()), default=0))):
        report("the row of the count", reach - k, reach)
        entries, denominator = total.after(divided)
        w = row({beta: p[k] for beta, p in form.output.items() if p[k]}, fmpq_poly([1]))
        entries = times(w.denominator, entries)
        add_multiple(entries, denominator, w.entries)
        total = Row(entries, denominator * w.denominator)
    n = fmpz_poly([1, 1])
    steps = {beta: Row(times(n, r.entries), r.denominator) for beta, r in divided.items()}
    return steps, total.cancelled()
