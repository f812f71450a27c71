import re
from fractions import Fraction
from random import Random

import pytest
import sympy

from dfinite.api.exporting import export
from dfinite.errors import InputError
from dfinite.holonomic.sequences import Recurrence
from dfinite.printing.dialects import SYSTEMS
from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from tests.printing.random_recurrences import random_notation, random_recurrence
from tests.reading.written import parse_recurrence

HALF_CATALAN = Recurrence([[-2, -4], [2, 1]], [Fraction(1, 2)])


def loaded(recurrence, notation=DEFAULT_NOTATION):
    names = {}
    exec(export(recurrence, "sympy", notation), names)  # noqa: S102
    return names


def assert_sympy_gives_the_next_term(recurrence, notation=DEFAULT_NOTATION):
    names = loaded(recurrence, notation)
    equation = names["recurrence"]
    [variable] = equation.free_symbols
    first = (equation.lhs - equation.rhs).xreplace({variable: sympy.Integer(names["valid_from"])})
    first = first.xreplace(names["initial"])
    [term] = first.atoms(sympy.core.function.AppliedUndef)
    assert term.args == (recurrence.valid_from + recurrence.order,)
    assert first.xreplace({term: sympy.Rational(recurrence[int(term.args[0])])}) == 0


@pytest.mark.parametrize("seed", range(12))
def test_sympy_loads_the_same_sequence(seed):
    random = Random(seed)
    recurrence = random_recurrence(random)
    while not recurrence.polynomials[-1](recurrence.valid_from):
        recurrence = random_recurrence(random)
    assert_sympy_gives_the_next_term(recurrence, random_notation(random))


def test_python_compiles_long_integers_and_long_sums():
    assert_sympy_gives_the_next_term(Recurrence([[10**5000, 1], [1]], [Fraction(1, 7**6000)]))
    assert_sympy_gives_the_next_term(Recurrence([[2]] * 150 + [[1]], range(150)))


def test_rsolve_takes_the_export():
    names = loaded(Recurrence([[-2], [-1], [1]], [2, 1]))
    a, n = names["a"], names["n"]
    assert sympy.rsolve(names["recurrence"], a(n), names["initial"]) == (-1) ** n + 2**n


@pytest.mark.parametrize("name", ["lambda", "Symbol", "initial", "exit", "E"])
def test_a_name_never_becomes_code(name):
    for notation in (Notation(name, "a"), Notation("n", name)):
        assert f"stands for {name}," in export(HALF_CATALAN, "sympy", notation)
        assert_sympy_gives_the_next_term(HALF_CATALAN, notation)


@pytest.mark.parametrize("system", ["maple", "mathematica"])
@pytest.mark.parametrize("seed", range(5))
def test_the_grammar_reads_the_list_of_equations(system, seed):
    recurrence = random_recurrence(Random(seed))
    equation = parse_recurrence(re.search(r"(?s)\{.*\}", export(recurrence, system))[0])
    assert equation.operator == recurrence.operator
    assert [n for n, _ in equation.initial] == list(recurrence.initial)


def test_mathematica():
    assert export(HALF_CATALAN, "mathematica", Notation("C", "k", True)).splitlines() == [
        "(* The equation holds for k >= 1. *)",
        "(* a stands for C, a name that the system may reserve. *)",
        "recurrence = {",
        "    (k+1)*a[k] == 2*(2*k-1)*a[k-1],",
        "    a[0] == 1/2",
        "};",
    ]


def test_sage():
    assert export(HALF_CATALAN, "sage").splitlines()[-3:] == [
        "recurrence = (n+2)*a(n+1) == 2*(2*n+1)*a(n)",
        "valid_from = 0",
        "initial = {a(0): QQ(1)/2}",
    ]


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_guess_is_called_one(system):
    assert "guessed" in export(Recurrence([[-2], [1]], [1], guessed=True), system)
    assert "guessed" not in export(HALF_CATALAN, system)


def test_an_unknown_system():
    with pytest.raises(InputError, match="one of text, json"):
        export(HALF_CATALAN, "magma")
