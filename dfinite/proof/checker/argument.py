"""The proof, followed step by step. A parameter is an indeterminate throughout.

1. The `identities` give m_β(n+1) and CT[P·Sⁿ] in the moments m(n). With its initial values, that
   is all that a certificate of a system claims.
2. With these, C·L·a is a combination of the moments, and its coefficients must vanish.
3. By induction L·a = 0, once that is seen on exact terms wherever 2 does not yield the next zero.
"""

from dataclasses import replace
from functools import cache, reduce

from flint import fmpq_mpoly, fmpz, fmpz_mpoly

from dfinite import budget
from dfinite.budget import report
from dfinite.proof.checker.identities import System, rational_system_of, system_of
from dfinite.proof.checker.problem import Problem, problem_of
from dfinite.proof.checker.rational import RationalProblem
from dfinite.proof.checker.reading import FORMAT, JsonNode, require
from dfinite.proof.checker.rows import Row, at, roots

Operator = list[fmpz_mpoly]
AnyProblem = Problem | RationalProblem


def verify(certificate: object) -> None:
    """Return only if the certificate proves its claim for every index; else raise."""
    root = JsonNode(certificate)
    version = root.entries().get("format")
    if version and not 1 <= version.small() <= FORMAT:
        version.malformed(f"1 or {FORMAT}, the versions that this checker reads")
    later = bool(version and version.value > 1)
    of_system = later and "system" in root.entries()
    keys = ["format", "model", "system" if of_system else "recurrence", "proof"]
    if later:
        keys.append("parameters")
        root = replace(root, parameters=_names(root.fields(*keys)[-1]))
    _, model, claim, proof, *_ = root.fields(*keys)
    problem = problem_of(model)
    rational = isinstance(problem, RationalProblem)
    keys = ["output", "steps", *["multiplier"] * (not of_system), *["in"] * later]
    first, output, steps, *others = proof.fields("factor" if rational else "symmetries", *keys)
    letters = ["n"] if rational else ["u", *["n"] * (not of_system)]
    if (letter := others[-1].value if later else "n") not in letters:
        others[-1].malformed(" or ".join(f'"{x}"' for x in letters))
    keys = ["head"] if of_system else ["coefficients", "valid_from"]
    period, residue, initial, *stated = claim.fields("period", "residue", "initial", *keys)

    right = (period.small(), residue.small()) == (problem.period, problem.residue)
    require(right, "period", f"the model has period {problem.period}, residue {problem.residue}")
    operators = [] if of_system else [_operator(stated[0], "recurrence")]
    operators += [] if of_system else [_operator(others[0], "multiplier")]
    if isinstance(problem, RationalProblem):
        system = rational_system_of(problem, first, output, steps)
    else:
        system = system_of(problem, first, output, steps, in_u=letter == "u")
    if of_system:
        _first_moments(initial, stated[0], system, problem)
    else:
        _recurrence(operators[0], operators[1], stated[1].small(), initial, system, problem)


def _names(node: JsonNode) -> tuple[str, ...]:
    names = [item.value for item in node.items()]
    if not all(isinstance(x, str) and x.isidentifier() and names.count(x) == 1 for x in names):
        node.malformed("a list of distinct names")
    return tuple(names)


def _first_moments(node: JsonNode, head: JsonNode, system: System, problem: AnyProblem) -> None:
    """The system gives every other moment from these. A rational one starts past its poles."""
    if isinstance(problem, RationalProblem):
        start = max(system.singularities, default=-1) + 1
        places, size = [(beta, start) for beta in system.steps], 1
        earlier = range(len(range(problem.residue, start, problem.period)))
    else:
        places, size = [(beta, 0) for beta in system.steps], problem.variables
        places += [(b, n + 1) for b, row in system.steps.items() for n in roots(row.denominator)]
        earlier = range(len(problem.head))
    items = [item.fields("monomial", "index", "value") for item in node.items()]
    given = [(monomial.monomial(size), n.small()) for monomial, n, _ in items]
    require(sorted(given) == sorted(places), "initial values", "they are not those that are needed")
    for (beta, n), (_, _, value) in zip(given, items, strict=True):
        right = value.scalar() == problem.moment(system.basis[beta], n)
        require(right, "initial values", f"the moment {beta} is wrong at {n}")
    right = [c.scalar() for c in head.items()] == [*map(problem.term, earlier)]
    require(right, "initial values", "the terms before the formula starts are wrong")


def _operator(node: JsonNode, step: str) -> Operator:
    operator = [item.polynomial() for item in node.items()]
    budget.require("order", len(operator) - 1, f"the order of the {step}")
    require(operator and operator[-1], step, "its leading coefficient is zero")
    content = reduce(fmpz.gcd, (c for p in operator for c in p.coeffs()))
    normal = content == 1 and operator[-1].leading_coefficient() > 0
    require(normal, step, "its integers are not coprime, with the leading one positive")
    return operator


def _recurrence(
    operator: Operator,
    multiplier: Operator,
    start: int,
    initial: JsonNode,
    system: System,
    problem: AnyProblem,
) -> None:
    k = operator[-1].context().gen(0)
    composed = [0 * k] * (len(multiplier) + len(operator) - 1)
    for j, c in enumerate(multiplier):
        for i, p in enumerate(operator):
            composed[i + j] = composed[i + j] + c * at(p, k + j)
    vanishes = not _residual(composed, system, problem).entries
    require(vanishes, "residual", "the recurrence does not follow from the system")

    # The indices k at which step 2 fails to give (L·a)(k + order of C) from the values before it.
    gaps = {*range(len(problem.head)), *roots(multiplier[-1])}
    for n in system.singularities:
        last = (n - problem.length(0)) // problem.period
        gaps.update(range(last - len(composed) - system.reach + 1, last + 1))
    lag = len(multiplier) - 1
    unproved = {*range(start, start + lag), *(k + lag for k in gaps if k >= start)}
    _exact_terms(operator, start, unproved, initial, problem)


def _residual(operator: Operator, system: System, problem: AnyProblem) -> Row:
    """Σ p_i(k)·a(k+i) in the moments at the length of a(k), by Horner's rule."""
    k, span = operator[-1].context().gen(0), problem.period * (len(operator) - 1)
    first, one = problem.period * k + problem.length(0), k**0
    # What each length adds, counted from the first.
    added: list[list[Row]] = [[] for _ in range(span + system.reach + 1)]
    counts, factorial = system.output.by_powers() if system.in_u else [system.output], one
    for j in range(span + 1):
        if j % problem.period == 0:
            factor = factorial * operator[j // problem.period]
            for shift, row in enumerate(counts):
                added[j + shift].append(row.at(first + j)._replace(factor=factor))
        factorial *= first + j + 1 if system.in_u else one
    total = Row({}, one, one)
    for j in reversed(range(len(added))):
        report("checking the residual", len(added) - j, len(added))
        total = total.after(system.steps, first + j, *added[j])
    return total


def _exact_terms(
    operator: Operator, start: int, unproved: set[int], node: JsonNode, problem: AnyProblem
) -> None:
    """Check the initial values, and the recurrence at the `unproved` indices and before `start`."""
    order, given = len(operator) - 1, node.entries()
    require(start >= 0, "range", "valid_from is negative")
    require(start + order <= len(given), "initial values", "some are missing")
    free = [*range(start + order), *(k + order for k in roots(operator[-1]) if k >= start)]
    problem.require(problem.length(max([0, *free, *(k + order for k in unproved)])))
    exact = given.keys() == set(map(str, free))
    require(
        exact, "initial values", f"those of the indices {sorted(free)} are needed, and no others"
    )
    term = cache(problem.term)

    def holds(k: int) -> bool:
        values = (fmpq_mpoly(p.subs({0: k}), node.ring) for p in operator)
        return not sum(c * term(k + i) for i, c in enumerate(values))

    for k in free:
        require(given[str(k)].scalar() == term(k), "initial values", f"a({k}) is wrong")
    for k in sorted(unproved):
        require(holds(k), "range", f"the recurrence fails at the index {k}")
    require(not (start and holds(start - 1)), "range", "the recurrence holds before valid_from")
