"""The system of a constant term with one constant matrix: Birkhoff's normal form.

Reduction gives m(n+1) = Σ_k A_k·u^k·m for the moments of some monomials. A triangular change of
basis leaves A_0 and a diagonal A_1, whose entries are minus the Newton degrees ν. That is

    (n + 1 + ν_β)·m_β(n+1) = (n + 1)·Σ_γ A[β][γ]·m_γ(n).

Such a basis exists whenever S is non-degenerate and the origin is inside its Newton polytope
(Douai and Sabbah, 2003).
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice, product
from math import prod

from flint import fmpq, fmpq_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.proof.constant_term import ConstantTerm, Terms
from dfinite.proof.identities import Identity, add_multiple, times
from dfinite.proof.levels import levels
from dfinite.proof.polytope import facets
from dfinite.proof.reduction import Echelon, Reduction, U, Vector
from dfinite.rings.laurent import Exponent, dot
from dfinite.rings.parameters import Scalar
from dfinite.rings.polynomials import cleared, polynomial_of

# The coefficient of u^k at the row β and the column γ.
Entry = tuple[Exponent, Exponent, int]

_ONE = fmpq_poly([1])


@dataclass(frozen=True)
class NormalForm:
    """m_β(n) = CT[basis[β]·Sⁿ], where basis[β] is a multiple of x^β plus inner monomials.

    `step` is A and `degrees` is ν. The count is CT[P·Sⁿ] = Σ_β output[β](u)·m_β.
    """

    problem: ConstantTerm
    basis: dict[Exponent, Terms]
    degrees: dict[Exponent, fmpq]
    step: dict[Exponent, Terms]
    output: Vector

    def initial(self) -> dict[tuple[Exponent, int], Scalar]:
        """m_β(n) wherever the system does not give it: at n = 0, and where n + ν_β = 0."""
        places = [(beta, 0) for beta in self.basis]
        places += [(beta, -int(nu.p)) for beta, nu in self.degrees.items() if nu < 0 and nu.q == 1]
        return {(beta, n): self.problem.moments([self.basis[beta]], n)[0] for beta, n in places}

    def output_rows(self) -> list[Terms]:
        """w_0, w_1, …, so that the count is Σ_k w_k·m(n+k)·n!/(n+k)!."""
        reach = max(map(len, self.output.values()), default=1)
        return [{beta: p[k] for beta, p in self.output.items() if p[k]} for k in range(reach)]

    def dense(self, row: Terms) -> list[Scalar]:
        return [row.get(beta, fmpq()) for beta in self.basis]

    def counts(self) -> Iterator[Scalar]:
        """a(0), a(1), …, without end."""
        problem = self.problem
        yield from problem.head
        reach = len(rows := self.output_rows())
        denominator = _integral([*(c for row in rows for c in row.values()), 1])[-1]
        rows = [times(denominator, row) for row in rows]
        moments = self._moments()
        window = deque(islice(moments, reach - 1), reach)
        for n, following in enumerate(moments):
            window.append(following)
            if (n - problem.residue) % problem.period:
                continue
            total = fmpq()
            for k, row in enumerate(rows):
                total = total * (problem.scale * (n + k)) + _paired(row, window[k])
            shifts = prod(range(n + 1, n + reach))
            yield total / (denominator * shifts) / fmpq(problem.scale) ** (n + reach - 1)

    def _moments(self) -> Iterator[Terms]:
        """Those that are not zero, for n = 0, 1, …, times scaleⁿ so that they are integral."""
        scale, given = self.problem.scale, self.initial()
        rows = {}
        for beta, row in self.step.items():
            *entries, q = _integral([*(c * scale for c in row.values()), fmpq(1)])
            rows[beta] = dict(zip(row, entries, strict=True)), q
        moments = {beta: m for beta in self.basis if (m := given[beta, 0])}
        for n in count(1):
            yield moments
            following = {}
            for beta, (row, q) in rows.items():
                if not (pivot := n + self.degrees[beta]):
                    following[beta] = given[beta, n] * scale**n
                elif total := _paired(row, moments):
                    following[beta] = total * (n / (pivot * q))
            moments = following


def _paired(row: Terms, column: Terms) -> Scalar:
    return sum([row[beta] * column[beta] for beta in row.keys() & column.keys()], fmpq())


def _integral(numbers: list[Scalar]) -> list[Scalar]:
    """Their least multiples that are integers, or polynomials in the parameters over Z."""
    return [p[0] * fmpq(1) for p in cleared([polynomial_of([c]) for c in numbers])]


@dataclass(frozen=True)
class NormalSystem:
    """A normal form, with the reduction that can prove it."""

    form: NormalForm
    _reduction: Reduction

    @property
    def problem(self) -> ConstantTerm:
        return self.form.problem

    @property
    def output(self) -> Identity:
        return self._identity(self.problem.weight.terms(), self.form.output)

    @property
    def steps(self) -> dict[Exponent, Identity]:
        identities = {}
        for beta, b in self.form.basis.items():
            row = times(_ONE, self.form.step[beta])
            add_multiple(row, -self.form.degrees[beta], {beta: U})
            identities[beta] = self._identity(self._reduction.times(b, self._reduction.steps), row)
        return identities

    def _identity(self, f: Terms, row: Vector) -> Identity:
        difference = times(_ONE, f)
        for beta, p in row.items():
            add_multiple(difference, -p, self.form.basis[beta])
        left, multipliers = self._reduction.reduce(difference)
        assert not left
        return Identity.of(_ONE, dict(sorted(row.items())), multipliers)


def normal_system(problem: ConstantTerm) -> NormalSystem | None:
    """None if S is degenerate, or if the origin is not inside its Newton polytope."""
    if not (forms := facets(steps := problem.steps.terms())):
        return None

    def rank(alpha: Exponent) -> int:
        return max(dot(f, alpha) for f in forms)

    def order(alpha: Exponent) -> tuple[int, int, Exponent]:
        # Monomials in the middle of a facet give the smallest numbers.
        values = [dot(f, alpha) for f in forms]
        return values.count(max(values)), dot(alpha, alpha), alpha

    reduction = Reduction(problem, rank, height := max(map(rank, steps)), order)
    if not (gauge := _Gauge.of(problem, reduction, problem.variables * height)):
        return None
    return gauge.normalised({beta: fmpq(rank(beta), height) for beta in gauge.basis})


def one_sided_system(problem: ConstantTerm) -> NormalSystem | None:
    """An attempt for any other S, with the monomials ranked by their distance from those of P.

    A degree may then be negative, so that a moment needs a later initial value.
    """
    most = min(problem.variables + 1, budget.limits().levels)
    layers = islice(levels(problem), most + 2)
    ranks = {alpha: level for level, layer in enumerate(layers) for alpha in layer}
    reduction = Reduction(problem, lambda a: ranks.get(problem.fold(a), most + 2), 1, lambda a: a)
    if not (gauge := _Gauge.of(problem, reduction, most)):
        return None
    degrees = {beta: -row.get(beta, 0 * U)[1] for beta, row in gauge.rows.items()}
    rational = all(isinstance(nu, fmpq) for nu in degrees.values())
    return gauge.normalised(degrees) if rational else None


@dataclass
class _Gauge:
    """A basis, with b_β·S ≡ Σ rows[β][γ](u)·b_γ and P ≡ Σ output[γ](u)·b_γ, as it changes.

    The *defect* of an `Entry` is δ = ν_β + 1 - k - ν_γ. Adding c·u^(k-1)·b_γ to b_β adds c·δ to
    that entry, and otherwise changes only those of a larger defect or of a lower k.
    """

    problem: ConstantTerm
    reduction: Reduction
    basis: dict[Exponent, Terms]
    rows: dict[Exponent, Vector]
    output: Vector

    @staticmethod
    def of(problem: ConstantTerm, reduction: Reduction, highest: int) -> _Gauge | None:
        """Reduce P, then the monomials that are left times S, unless one is past `highest`."""
        output, _ = reduction.reduce(problem.weight.terms())
        rows: dict[Exponent, Vector] = {}
        pending = set(output)
        while pending:
            pending.remove(beta := max(pending, key=reduction.rank))
            if reduction.rank(beta) > highest:
                return None
            rounds = reduction.rank(beta) // reduction.height + 1
            budget.require("levels", min(rounds, 5), "the number of levels of relations")
            rows[beta], _ = reduction.reduce(reduction.times({beta: 1}, reduction.steps))
            pending |= rows[beta].keys() - rows.keys()
        ranked = sorted(rows, key=lambda beta: (reduction.rank(beta), beta))
        return _Gauge(problem, reduction, {beta: {beta: fmpq(1)} for beta in ranked}, rows, output)

    def normalised(self, degrees: dict[Exponent, fmpq]) -> NormalSystem | None:
        def defect(beta: Exponent, gamma: Exponent, k: int) -> fmpq:
            return degrees[beta] + 1 - k - degrees[gamma]

        def stage(entry: Entry) -> tuple[int, int]:
            (beta, gamma, k), rank = entry, self.reduction.rank
            inward = rank(beta) + (1 - k) * self.reduction.height - rank(gamma)
            return inward, -k if inward else k

        last = None
        while unwanted := self._unwanted(degrees):
            report("the normal form", len(self.basis))
            if (first := min(map(stage, unwanted))) == last or (last and first < last):
                return None
            last, entries = first, {e: c for e, c in unwanted.items() if stage(e) == first}
            if not all(defect(*entry) for entry in entries):
                self._resonate(entries, degrees)
                continue
            for (beta, gamma, k), c in entries.items():
                self._add(beta, gamma, k - 1, -c / defect(beta, gamma, k))
        return NormalSystem(self._integral_form(degrees), self.reduction)

    def _unwanted(self, degrees: dict[Exponent, fmpq]) -> dict[Entry, Scalar]:
        found = {(beta, beta, 1): nu for beta, nu in degrees.items() if nu}
        for beta, row in self.rows.items():
            for gamma, p in row.items():
                add_multiple(found, 1, {(beta, gamma, k): p[k] for k in range(1, len(p))})
        return found

    def _resonate(self, entries: dict[Entry, Scalar], degrees: dict[Exponent, fmpq]) -> None:
        """Entries of no defect go by the commutator of u^k·C with the outermost part of A_0."""
        k = next(iter(entries))[2]
        outermost = [
            (beta, gamma, p[0])
            for beta, row in self.rows.items()
            for gamma, p in row.items()
            if degrees[gamma] == degrees[beta] + 1
        ]
        echelon = Echelon[Entry, tuple[Exponent, Exponent]](lambda entry: entry)
        for beta, gamma in product(self.basis, repeat=2):
            if degrees[beta] == degrees[gamma] + k and any(gamma):
                effect = {(beta, to, k): c for start, to, c in outermost if start == gamma and c}
                column = {(start, gamma, k): c for start, to, c in outermost if to == beta}
                add_multiple(effect, -1, column)
                echelon.insert((beta, gamma), effect)
        for (beta, gamma), c in echelon.divide(entries)[0].items():
            self._add(beta, gamma, k, -c)

    def _add(self, beta: Exponent, gamma: Exponent, j: int, c: Scalar) -> None:
        """Add c·u^j·b_γ to b_β, as a Laurent polynomial: u·x^α is -x^α·x_i·∂S/∂x_i / α_i.

        There is none for u·1, so that part is left out.
        """
        origin = (0,) * self.problem.variables
        f, parts = dict(self.basis[gamma]), [(gamma, j, c)]
        for power in range(j, 0, -1):
            if constant := f.pop(origin, 0):
                parts.append((origin, power, -c * constant))
            f, before = {}, f
            for alpha, z in before.items():
                choices = [
                    (self.reduction.derivative(alpha, i), e) for i, e in enumerate(alpha) if e
                ]
                shortest, e = min(choices, key=lambda choice: len(choice[0]))
                add_multiple(f, -z / e, shortest)
        if any(delta not in self.rows for delta, _, _ in parts):
            return
        add_multiple(self.basis[beta], c, f)
        for delta, power, z in parts:
            factor = z * U**power
            add_multiple(self.rows[beta], factor, self.rows[delta])
            add_multiple(self.rows[beta], -power * U, {delta: factor})
            for row in (*self.rows.values(), self.output):
                if beta in row:
                    add_multiple(row, -factor, {delta: row[beta]})

    def _integral_form(self, degrees: dict[Exponent, fmpq]) -> NormalForm:
        """With no denominator in the basis, and no moment that the count does not depend on."""
        needed, pending = set(), set(self.output)
        while pending:
            needed |= pending
            pending = {gamma for beta in pending for gamma in self.rows[beta]} - needed
        kept = [beta for beta in self.basis if beta in needed]
        unit = {beta: _integral([*self.basis[beta].values(), 1])[-1] for beta in kept}
        step = {
            beta: {
                gamma: self.rows[beta][gamma][0] * unit[beta] / unit[gamma]
                for gamma in kept
                if gamma in self.rows[beta] and self.rows[beta][gamma][0]
            }
            for beta in kept
        }
        return NormalForm(
            self.problem,
            {beta: times(unit[beta], self.basis[beta]) for beta in kept},
            {beta: degrees[beta] for beta in kept},
            step,
            {beta: self.output[beta] / unit[beta] for beta in kept if beta in self.output},
        )
