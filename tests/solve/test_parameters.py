"""Solutions with parameters and free constants, against terms that are computed with numbers."""

import json
import random
from itertools import product

import pytest
import sympy
from sympy import Rational
from sympy.abc import a, b, k

from dfinite import (
    Formula,
    ShiftOperator,
    export,
    polynomial_solutions,
    rational_solutions,
    sequence,
    solve_recurrence,
)
from dfinite.cli import run
from dfinite.errors import InputError

n = sympy.Symbol("n", integer=True)
y = sympy.Function("y")
SPECIAL = [*product(map(sympy.S, (0, 1, -1, -2, 2)), repeat=2), (Rational(1, 2), Rational(-3, 2))]
LAST = 5


def vanishes(exclusions, point):
    special = [x.xreplace(point) for x in exclusions]
    return any(x.xreplace({n: sympy.S(m)}) == 0 for x in special for m in range(10))


def written_out(x):
    """SymPy's own `doit` looks for a formula for an inner sum."""
    if isinstance(x, sympy.Sum | sympy.Product):
        *inner, (index, low, high) = x.limits
        body = x.func(x.function, *inner) if inner else x.function
        parts = [written_out(body.xreplace({index: sympy.S(j)})) for j in range(low, high + 1)]
        return sympy.Add(*parts) if isinstance(x, sympy.Sum) else sympy.Mul(*parts)
    return x.func(*map(written_out, x.args)) if x.has(sympy.Sum, sympy.Product) else x


def value(formula, point, m):
    return sympy.expand(written_out(formula.xreplace({**point, n: sympy.S(m)})))


def residuals(row, right, term, indices):
    at = lambda x, m: sympy.S(x).xreplace({n: sympy.S(m)})  # noqa: E731
    return [
        sympy.expand(sum(at(p, m) * term(m + i) for i, p in enumerate(row)) - at(right, m))
        for m in indices
    ]


def unrolled(row, right, initial, point):
    """None if the equation does not give some term."""
    terms = [sympy.S(x).xreplace(point) for x in initial]
    for m in range(LAST + 1 - len(terms)):
        *lower, leading, side = (
            sympy.S(p).xreplace({**point, n: sympy.S(m)}) for p in (*row, right)
        )
        if not leading or not side.is_finite:
            return None
        terms.append((side - sum(p * x for p, x in zip(lower, terms[m:], strict=True))) / leading)
    return terms


def equation(row, right):
    return sum(p * y(n + i) for i, p in enumerate(row)) - right


def random_equation(rng):
    """Of order 1, with constant coefficients, or a product of two factors of order 1."""
    constants = [a, b, a + 1, a - b, a * b, sympy.S(2), sympy.S(-1)]
    linear = [n + a, n - b, n + 1, a * n + 1, 2 * n + b, *constants]
    right = rng.choice([0, 0, 1, n, b**n])
    match rng.randrange(3):
        case 0:
            return [rng.choice(linear), rng.choice(linear)], right
        case 1:
            return rng.choices(constants, k=3), right
    r, s = rng.choices(linear, k=2)
    return [r * s, -r - s.subs(n, n + 1), 1], 0


@pytest.mark.parametrize("seed", range(24))
def test_a_closed_form_holds_at_each_value_that_it_does_not_exclude(seed):
    rng = random.Random(seed)
    row, right = random_equation(rng)
    initial = [rng.choice([1, 2, a, b + 1]) for _ in row[1:]]
    solution = solve_recurrence(equation(row, right), initial)
    formula, exclusions, compared = solution.closed_form(), solution.excluded(), 0
    for values in [*rng.sample(SPECIAL, 8), (Rational(3, 7), Rational(5, 11))]:
        point = dict(zip((a, b), values, strict=True))
        terms = unrolled(row, right, initial, point)
        if not vanishes(exclusions, point):
            indices = range(solution.valid_from, LAST + 1)
            assert [value(formula, point, m) for m in indices] == terms[indices.start :], point
            compared += 1
        elif terms and not sympy.S(row[-1]).has(n):
            special = solution.subs({x: point[x] for x in point if x.name in solution.parameters})
            indices = range(special.valid_from, LAST + 1)
            found = [value(sympy.S(special.closed_form()), {}, m) for m in indices]
            assert found == terms[indices.start :], point
    assert compared


@pytest.mark.parametrize("seed", range(16))
def test_a_general_solution_is_general_at_each_value_that_it_does_not_exclude(seed):
    rng = random.Random(100 + seed)
    row, right = random_equation(rng)
    given = {0: 1} if len(row) > 2 and seed % 2 else {}
    solution = solve_recurrence(equation(row, right), given or None)
    formula, exclusions, start = solution.closed_form(), solution.excluded(), solution.valid_from
    assert len(solution.constants) == len(row) - 1 - len(given)
    compared = 0
    for values in [*rng.sample(SPECIAL, 6), (Rational(3, 7), Rational(5, 11))]:
        if not vanishes(exclusions, point := dict(zip((a, b), values, strict=True))):
            terms = {m: value(formula, point, m) for m in range(start, start + 4)}
            *special, side = (sympy.S(p).xreplace(point) for p in (*row, right))
            assert residuals(special, side, terms.get, [start, start + 1]) == [0, 0], point
            assert all(terms[m] == x for m, x in given.items() if m >= start)
            if not start:
                window = sympy.Matrix([terms[m] for m in range(len(row) - 1)])
                assert window.jacobian(solution.constants).rank() == len(solution.constants), point
            compared += 1
    assert compared


C = sympy.binomial
SUMMANDS = [
    C(n, k) * a ** (n - k) * b**k,
    C(a, k) * C(b, n - k),
    k**2 * a**k,
    a**k * b ** (n - k),
    (k - a / 2) * C(a, k),
    (-1) ** k * C(n, k) * a / (a + k),
    1 / ((k + a) * (k + a + 1)),
    (-1) ** k * C(a, k) * C(a, n - k),
    b**k / (k + a),
    k * (k + a + b) * (a * b) ** k / (sympy.factorial(k + a) * sympy.factorial(k + b)),
]


@pytest.mark.parametrize("summand", SUMMANDS, ids=str)
def test_a_sum_equals_its_closed_form_at_each_value_that_is_not_excluded(summand):
    solution = solve_recurrence(sympy.Sum(summand, (k, 0, n)))
    formula, exclusions, compared = solution.closed_form(), solution.excluded(), 0
    for point in (dict(zip((a, b), values, strict=True)) for values in SPECIAL[:-1]):
        for m in () if vanishes(exclusions, point) else range(solution.valid_from, 4):
            total = sum(value(summand.xreplace({k: sympy.S(j)}), point, m) for j in range(m + 1))
            assert value(formula, point, m) == total, (point, m)
            compared += 1
    assert compared


@pytest.mark.parametrize(
    "summand", [k**2, (-1) ** k * k, b**k, 1 / (k * (k - 1)), 1 / k, C(k, a)], ids=str
)
def test_a_parameter_in_the_lower_limit(summand):
    solution = solve_recurrence(sympy.Sum(summand, (k, a, n)))
    assert solution.valid_from == a
    formula, exclusions = solution.closed_form(), solution.excluded()
    for m, length in product(range(0 if summand.has(a) else -2, 4), range(3)):
        if not vanishes(exclusions, point := {a: sympy.S(m), b: sympy.S(3)}):
            total = sum(summand.subs(point).subs(k, j) for j in range(m, m + length + 1))
            assert value(formula.xreplace(point), {}, m + length) == total
    special = solution.subs(a=3)
    assert value(special.closed_form(), {b: 3}, 5) == sum(
        summand.subs({a: 3, b: 3, k: j}) for j in (3, 4, 5)
    )


@pytest.mark.parametrize(
    ("text", "excluded", "words"),
    [
        ("sum(a^k, k=0..n)", ["a - 1"], "except where a = 1."),
        ("sum(C(n,k)*a^k, k=0..n)", [], "the sequence is defined."),
        ("y(n+2) = a*y(n+1) + y(n), y(0) = 0, y(1) = 1", ["a**2 + 4"], "where a^2 + 4 = 0."),
        ("y(n+2) = a*y(n+1) + y(n), y(0) = 2, y(1) = a", [], "the sequence is defined."),
        ("y(n+2) = (a+b)*y(n+1) - a*b*y(n)", ["a - b"], "except where a = b."),
        ("y(n+2) = a*y(n+1) + y(n), y(0) = 0, y(2) = 0", ["a"], "except where a = 0."),
        ("(n-a)*y(n+1) = (n-a)*y(n), y(0) = 1", ["-a + n"], "a is 0 or a positive integer."),
        ("y(n+1) = y(n) + 1/(n+a), y(0) = 0", ["a + n"], "a is 0 or a negative integer."),
        ("y(n+1) = y(n)/(n^2+a), y(0) = 1", ["a + n**2"], "a + n^2 = 0 for an integer n >= 0."),
    ],
)
def test_excluded_values_are_named(text, excluded, words):
    solution = solve_recurrence(text)
    assert json.loads(export(solution, "json"))["excluded"] == excluded
    assert str(solution).endswith(words)


def test_the_provisos_of_the_formula_are_printed():
    solution = solve_recurrence("hypergeom([-n, a], [b], 1)")
    assert "where b is 0 or a negative integer" in solution.provisos[0]
    assert solution.provisos[0] in str(solution)
    assert json.loads(export(solution, "json"))["provisos"] == list(solution.provisos)


def test_none_is_for_generic_values():
    solution = solve_recurrence("y(n+2) = (n+1)*y(n+1) + (n+a)*y(n)")
    assert solution.status == "none"
    assert str(solution) == "There is no hypergeometric solution for generic a."
    assert solution.subs(a=1).ratios() == [n + 1]


@pytest.mark.parametrize(
    "text",
    [
        "y(n+3) = y(n+1) + a*y(n)",
        "y(n+2) = 2^a*n*y(n+1) + y(n)",
        "y(n+2) = 2*sqrt(a)*y(n+1) - a*y(n), y(0) = 0, y(1) = 1",
        "y(n+2) = 2*y(n+1) - (sin(a)^2 + cos(a)^2)*y(n)",
        "sum(C(n,k)^2*b^k, k=a..n)",
    ],
)
def test_an_incomplete_search_is_undecided(text):
    assert solve_recurrence(text).status == "undecided"


def test_polynomial_and_rational_solutions():
    m = sympy.Symbol("n")
    found = polynomial_solutions(ShiftOperator([-a, 1]), [0, b])
    assert str(found.particular(0)) == "-b/(a**2 - 2*a + 1)"
    assert not found.basis
    [f] = rational_solutions(ShiftOperator([-(m + a), m + a + 2])).basis
    assert sympy.cancel(sympy.S(f(1) / f(0)) - a / (a + 2)) == 0


def test_values_keep_the_range_of_the_equation(capsys):
    text = "f(n) = a*f(n-1) + b*f(n-2)"
    for special in (
        solve_recurrence(text, [0, 1]).subs(b=0),
        solve_recurrence(Formula(text, values={"b": 0}), [0, 1]),
    ):
        assert (special.closed_form(), special.valid_from) == (a ** (n - 1), 1)
    assert run(["solve", text, "--initial", "0,1", "--set", "a=2,b=-1"]) == 0
    assert capsys.readouterr().out.endswith("f(n) = n\n")
    with pytest.raises(InputError, match="not a parameter"):
        solve_recurrence(text).subs(c=1)


def test_a_recurrence_with_parameters():
    solution = solve_recurrence(sequence("sum(a^k, k=0..n)"))
    assert solution.excluded() == [a - 1]
    assert solution.subs(a=1).closed_form() == n + 1


@pytest.mark.parametrize("seed", range(30))
def test_scattered_values_leave_the_constants_that_linear_algebra_does(seed):
    rng = random.Random(seed)
    r, s = rng.choices([n - 1, n + 1, n - 2, sympy.S(2), sympy.S(-1)], k=2)
    u, v = rng.choices([n - 1, n + 2, sympy.S(1), sympy.S(1)], k=2)
    row = [r * s, -r * v - u * s.subs(n, n + 1), u * v.subs(n, n + 1)]
    right = rng.choice([0, 0, (n - 1) * (n - 2)])
    given = {m: rng.randint(0, 2) for m in [0, *rng.sample(range(2, 6), rng.randint(0, 1))]}
    unknowns = sympy.symbols("x:10")
    conditions = residuals(row, right, unknowns.__getitem__, range(8))
    spaces = sympy.linsolve([*conditions, *(unknowns[m] - x for m, x in given.items())], unknowns)
    if not spaces:
        with pytest.raises(InputError):
            solve_recurrence(equation(row, right), given)
        return
    solution = solve_recurrence(equation(row, right), given)
    start, formula = solution.valid_from, sympy.S(solution.closed_form())
    ours = [value(formula, {}, m) for m in range(start, 10)]
    theirs = [*next(iter(spaces))[start:]]
    directions = [
        sympy.Matrix(x).jacobian([*solution.constants, *unknowns]) for x in (ours, theirs)
    ]
    gap = (sympy.Matrix(ours) - sympy.Matrix(theirs)).subs(
        dict.fromkeys([*solution.constants, *unknowns], 0)
    )
    ranks = {x.rank() for x in (*directions, sympy.Matrix.hstack(*directions, gap))}
    assert ranks == {len(solution.constants)}


def test_general_solutions():
    squares = solve_recurrence(y(n + 1) - y(n) - (n + 1) ** 2)
    assert squares.closed_form() == squares.constants[0] + n * (n + 1) * (2 * n + 1) / 6
    assert json.loads(export(squares, "json"))["constants"] == ["C1"]
    assert solve_recurrence("y(n+1) = C1*y(n)").constants == (sympy.Symbol("C2"),)
    bessel = solve_recurrence("y(n+2) = n*y(n+1) + y(n), y(0) = 1")
    assert (bessel.status, bessel.closed_form()) == ("none", None)
    assert "leave y(1) free" in str(bessel)


@pytest.mark.parametrize("text", ["y(n+2) = a*y(n) + b", "y(n) = n*y(n-2)", "sum(k*a^k, k=b..n)"])
def test_the_code_defines_the_formula(text):
    solution, names = solve_recurrence(text), {}
    exec(export(solution, "sympy"), names)  # noqa: S102
    found = names["general_solution" if solution.constants else "closed_form"]
    point = {"a": 4, "b": 2, "n": 5, "C1": 7, "C2": 11}
    first, second = (
        x.subs({s: point[s.name] for s in x.free_symbols}) for x in (found, solution.closed_form())
    )
    assert first == second
