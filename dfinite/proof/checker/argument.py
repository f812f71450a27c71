"""The proof, followed step by step. The moments are m_α(n) = CT[x^α·Sⁿ], with S = Σ c_s·x^s.

1. A unimodular G that fixes S has m_Gα = m_α, so monomials may be folded onto one another.
2. R(α, i) = Σ c_s·(α_i + (n+1)·s_i)·x^(α+s) has CT[R·Sⁿ] = 0 for n ≥ 0, being a derivative. So
   the identities give e(n)·CT[P·Sⁿ] = w(n)·m(n) and d_β(n)·m_β(n+1) = M_β(n)·m(n).
3. With these, C·L·a is a combination of the moments, and its coefficients must vanish.
4. By induction L·a = 0, once that is seen on exact terms wherever 3 does not yield the next zero.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, reduce
from operator import add, mul

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from dfinite import budget
from dfinite.budget import report
from dfinite.proof.checker.problem import Problem, Terms, problem_of
from dfinite.proof.checker.reading import FORMAT, JsonNode, Monomial, require

Operator = list[fmpz_poly]
Fold = Callable[[Monomial], Monomial]


@dataclass(frozen=True)
class MomentRow:
    """Σ entries[β]·m_β / denominator."""

    entries: dict[Monomial, fmpz_poly]
    denominator: fmpz_poly

    def at(self, n: fmpz_poly) -> "MomentRow":
        return MomentRow({beta: p(n) for beta, p in self.entries.items()}, self.denominator(n))


def verify(certificate: object) -> None:
    """Return only if the certificate proves its recurrence for every index; else raise."""
    root = JsonNode(certificate)
    if (version := root.entries().get("format")) and version.small() != FORMAT:
        version.malformed(f"{FORMAT}, the version that this checker reads")
    _, model, recurrence, proof = root.fields("format", "model", "recurrence", "proof")
    keys = "coefficients", "valid_from", "initial", "period", "residue"
    coefficients, valid_from, initial, period, residue = recurrence.fields(*keys)
    symmetries, output, steps, factor = proof.fields("symmetries", "output", "steps", "multiplier")

    problem = problem_of(model)
    right = (period.small(), residue.small()) == (problem.period, problem.residue)
    require(right, "period", f"the model has period {problem.period}, residue {problem.residue}")
    operator = _operator(coefficients, "recurrence")
    multiplier = _operator(factor, "multiplier")

    fold = _folding(symmetries, problem)
    first = _identity(output, problem.P, problem, fold)
    system: dict[Monomial, MomentRow] = {}
    for monomial, identity in (step.fields("monomial", "identity") for step in steps.items()):
        beta = monomial.monomial(problem.variables)
        require(beta not in system, "system", f"the monomial {beta} has two identities")
        times_s = {tuple(map(add, beta, s)): c for s, c in problem.S.items()}
        system[beta] = _identity(identity, times_s, problem, fold)
    rows = [first, *system.values()]
    closed = {beta for row in rows for beta in row.entries} == system.keys()
    require(closed, "system", "the monomials in the rows are not those that have an identity")

    composed = [fmpz_poly()] * (len(multiplier) + len(operator) - 1)
    for j, c in enumerate(multiplier):
        for i, p in enumerate(operator):
            composed[i + j] = composed[i + j] + c * p(fmpz_poly([j, 1]))
    vanishes = not _combination(composed, first, system, problem).entries
    require(vanishes, "residual", "the recurrence does not follow from the system")

    # The indices k at which step 3 fails to give (L·a)(k + order of C) from the values before it.
    gaps = {*range(len(problem.head)), *_roots(multiplier[-1])}
    for n in {n for row in rows for n in _roots(row.denominator) if n >= 0}:
        last = (n - problem.length(0)) // problem.period
        gaps.update(range(last - len(composed) + 1, last + 1))
    start, lag = valid_from.small(), len(multiplier) - 1
    unproved = {*range(start, start + lag), *(k + lag for k in gaps if k >= start)}
    _exact_terms(operator, start, unproved, initial, problem)


def _operator(node: JsonNode, step: str) -> Operator:
    operator = [item.polynomial() for item in node.items()]
    budget.require("order", len(operator) - 1, f"the order of the {step}")
    require(operator and operator[-1], step, "its leading coefficient is zero")
    content = reduce(fmpz.gcd, (p.content() for p in operator))
    normal = content == 1 and operator[-1].leading_coefficient() > 0
    require(normal, step, "its integers are not coprime, with the leading one positive")
    return operator


def _folding(node: JsonNode, problem: Problem) -> Fold:
    def image(g: list[Monomial], alpha: Monomial) -> Monomial:
        return tuple(sum(map(mul, row, alpha)) for row in g)

    size, group = problem.variables, []
    for item in node.items():
        group.append(g := [row.monomial(size) for row in item.items(size)])
        unimodular = abs(fmpz_mat(list(map(list, g))).det()) == 1
        require(unimodular, "symmetries", f"the determinant of {item.place} is not 1 or -1")
        fixes = {image(g, s): c for s, c in problem.S.items()} == problem.S
        require(fixes, "symmetries", f"{item.place} does not fix S")
    return cache(lambda alpha: min([alpha, *(image(g, alpha) for g in group)]))


def _identity(node: JsonNode, left: Terms, problem: Problem, fold: Fold) -> MomentRow:
    """Check denominator·left = Σ row[β]·x^β + Σ coefficient·R(α, i), once folded."""
    scale, row, relations = node.fields("denominator", "row", "relations")
    require(denominator := scale.polynomial(), "identities", f"{scale.place} is zero")
    difference: dict[Monomial, fmpq_poly] = defaultdict(fmpq_poly)
    for alpha, c in left.items():
        difference[fold(alpha)] -= fmpq_poly(denominator) * c
    entries: dict[Monomial, fmpz_poly] = defaultdict(fmpz_poly)
    for monomial, coefficient in (term.fields("monomial", "coefficient") for term in row.items()):
        entries[beta := monomial.monomial(problem.variables)] += (p := coefficient.polynomial())
        difference[fold(beta)] += p
    for done, relation in enumerate(listed := relations.items()):
        report("checking an identity", done, len(listed))
        monomial, variable, coefficient = relation.fields("monomial", "variable", "coefficient")
        alpha, i = monomial.monomial(problem.variables), variable.small()
        require(0 <= i < problem.variables, "identities", f"{variable.place} names no variable")
        *earlier, terms = (_relation(alpha, j, problem, fold) for j in range(i + 1))
        # One proof has one spelling, so that no number in it can be changed unnoticed.
        first = fold(alpha) == alpha and terms not in earlier
        require(first, "identities", f"{relation.place} is the mirror image of an earlier relation")
        p = coefficient.polynomial()
        for gamma, slope in terms.items():
            difference[gamma] += slope * p
    require(not any(difference.values()), "identities", f"{node.place} does not multiply out")
    return MomentRow(entries, denominator)


def _relation(alpha: Monomial, i: int, problem: Problem, fold: Fold) -> dict[Monomial, fmpq_poly]:
    """R(α, i), folded."""
    terms: dict[Monomial, fmpq_poly] = defaultdict(fmpq_poly)
    for s, c in problem.S.items():
        terms[fold(tuple(map(add, alpha, s)))] += fmpq_poly([alpha[i] + s[i], s[i]]) * c
    return terms


def _combination(
    operator: Operator, first: MomentRow, system: dict[Monomial, MomentRow], problem: Problem
) -> MomentRow:
    """Σ p_i(k)·a(k+i) in the moments at the length of a(k), by Horner's rule."""
    one, span = fmpz_poly([1]), problem.period * (len(operator) - 1)
    total = MomentRow({}, one)
    for j in reversed(range(span + 1)):
        report("checking the residual", span - j, span)
        n = fmpz_poly([problem.length(0) + j, problem.period])
        parts = [(u, system[beta].at(n)) for beta, u in total.entries.items()]
        if j % problem.period == 0:
            parts.append((operator[j // problem.period] * total.denominator, first.at(n)))
        common = reduce(lambda f, g: f * (g // f.gcd(g)), (r.denominator for _, r in parts), one)
        entries: dict[Monomial, fmpz_poly] = defaultdict(fmpz_poly)
        for u, row in parts:
            u = u * (common // row.denominator)
            for beta, p in row.entries.items():
                entries[beta] += u * p
        denominator = total.denominator * common
        spare = reduce(fmpz_poly.gcd, entries.values(), denominator)
        total = MomentRow(
            {beta: u // spare for beta, u in entries.items() if u}, denominator // spare
        )
    return total


def _roots(polynomial: fmpz_poly) -> list[int]:
    return [int(root) for root, _ in polynomial.roots()]


def _exact_terms(
    operator: Operator, start: int, unproved: set[int], node: JsonNode, problem: Problem
) -> None:
    """Check the initial values, and the recurrence at the `unproved` indices and before `start`."""
    order, given = len(operator) - 1, node.entries()
    require(start >= 0, "range", "valid_from is negative")
    require(start + order <= len(given), "initial values", "some are missing")
    free = [*range(start + order), *(k + order for k in _roots(operator[-1]) if k >= start)]
    problem.require(max([0, *free, *(k + order for k in unproved)]))
    exact = given.keys() == set(map(str, free))
    require(
        exact, "initial values", f"those of the indices {sorted(free)} are needed, and no others"
    )

    @cache
    def term(k: int) -> fmpq:
        report("expanding terms", k)
        return problem.term(k)

    def holds(k: int) -> bool:
        return sum(p(k) * term(k + i) for i, p in enumerate(operator)) == 0

    for k in free:
        require(given[str(k)].rational() == term(k), "initial values", f"a({k}) is wrong")
    for k in sorted(unproved):
        require(holds(k), "range", f"the recurrence fails at the index {k}")
    require(not (start and holds(start - 1)), "range", "the recurrence holds before valid_from")
