"""Q(a, b, …) against the same arithmetic at numbers."""

import pickle
import random
from operator import add, mul, sub, truediv

import pytest
import sympy
from flint import fmpq, fmpq_poly, fmpz_poly

from dfinite import Recurrence, Series, ShiftOperator
from dfinite.errors import InputError, NumbersNeededError, UndecidedError
from dfinite.rings.atoms import gamma, is_free, power, scalar_of, vanishes
from dfinite.rings.parameters import parameter, parameters_of, specialised
from dfinite.rings.polynomials import integer_roots, polynomial_of, primitive, rational_polynomial
from dfinite.rings.rational_function import RationalFunction

a, b, c = map(parameter, ["a", "b", "α"])
n = fmpz_poly([0, 1])
POINT = {"a": fmpq(101, 7), "b": fmpq(-53, 11), "α": fmpq(29)}


def at(x):
    return specialised(x, POINT)


def random_scalar(rng, depth=3):
    if not depth:
        return rng.choice([a, b, c, fmpq(rng.randint(-3, 3), rng.randint(1, 3))])
    x, y, operation = (
        *(random_scalar(rng, depth - 1) for _ in "xy"),
        rng.choice([add, sub, mul, truediv]),
    )
    if operation is truediv and not y:
        return x
    result = operation(x, y)
    assert at(result) == operation(at(x), at(y))
    return result


@pytest.mark.parametrize("seed", range(20))
def test_arithmetic_commutes_with_values(seed):
    rng = random.Random(seed)
    x = random_scalar(rng)
    assert pickle.loads(pickle.dumps(x)) == x and hash(x + b - b) == hash(x)
    assert scalar_of(sympy.sympify(str(x))) == x
    p, q = (polynomial_of([random_scalar(rng, 1) for _ in range(k)] + [a]) for k in (4, 2))
    numeric = [rational_polynomial(at(f)) for f in (p, q)]
    assert tuple(map(at, divmod(p, q))) == divmod(*numeric)
    assert at(p(x)) == numeric[0](at(x)) and at(p(2 * n - 3)) == numeric[0](fmpq_poly([-3, 2]))
    g, s, t = p.xgcd(q)
    assert s * p + t * q == g
    f = RationalFunction(p, q) + RationalFunction(n, n + 1)
    assert f.subs(POINT) == RationalFunction(*numeric) + RationalFunction(n, n + 1)


def test_what_has_no_parameter_is_of_flints_types():
    assert type((a + 1) / (2 * a + 2)) is fmpq
    assert type(RationalFunction(a * n, a * n + a).numerator) is fmpz_poly
    assert primitive([-a * n, -a * (n + 1)]) == [n, n + 1]


def test_an_integer_root_is_one_for_all_values():
    assert integer_roots((n - 3) * (n - a) * (a * (n - 5) + b * (n - 7))) == [3]
    assert integer_roots(n * power(a * a, fmpq(1, 2)) - 4 * a) == [-4, 4]


@pytest.mark.parametrize("question", [lambda: a < 0, lambda: int(a), lambda: a.q, lambda: abs(a)])
def test_a_parameter_has_no_size(question):
    with pytest.raises(NumbersNeededError, match="--set a="):
        question()


def test_atoms():
    assert gamma(a + 3) / gamma(a) == a * (a + 1) * (a + 2) and at(gamma(c) / gamma(c - 1)) == 28
    assert power(fmpq(6), a) == power(fmpq(2), a) * power(fmpq(3), a)
    assert power(a * b, c) != power(a, c) * power(b, c)
    assert at(power(a, c - 27)) == POINT["a"] ** 2
    root = power(a * a - 4 * b, fmpq(1, 2))
    assert vanishes((a + root) * (a - root) - 4 * b) and not vanishes(root - a)
    assert parameters_of(root) == ["a", "b"] and not is_free(root) and is_free(a / b)


def legendre():
    x = sympy.Symbol("x")
    return Recurrence([[1, 1], [-3 * x, -2 * x], [2, 1]], [1, x]), x


def test_sequences_with_parameters():
    p, x = legendre()
    assert all(sympy.expand(t - sympy.legendre(k, x)) == 0 for k, t in enumerate(p.terms(8)))
    assert p.parameters == ("x",) and pickle.loads(pickle.dumps(p)) == p
    # Σ P(k)·P(n-k) is Chebyshev's U(n).
    assert p.convolve(p).compare(Recurrence([1, -2 * x, 1], [1, 2 * x])).proved
    assert p.convolve(p).compare(Recurrence([1, -2 * x, 1], [1, x])).index == 1
    f = p.generating_function()
    assert (f * f * (1 - 2 * parameter("x") * n + n * n)).compare(1).proved


@pytest.mark.parametrize("seed", range(12))
def test_arithmetic_of_sequences_commutes_with_special_values(seed):
    rng = random.Random(seed)
    u = Recurrence([-(n + a), n + 1], [1])
    v = Recurrence([rng.choice([b, n - b, a]), -a * rng.randint(0, 1), 1], [1, b])
    w = rng.choice(
        [lambda: u + v, lambda: u * v, lambda: (u * u).partial_sums(), lambda: v.subsequence(2, 1)]
    )()
    for values in ({"a": rng.randint(-3, 2), "b": rng.randint(-2, 2)}, {"a": b}, {"b": 0}):
        general = [specialised(t, values) for t in map(w.known_terms(), range(10))]
        try:
            special = w.subs(values)
        except UndecidedError as error:
            assert "leading coefficient vanishes" in str(error)
        else:
            assert [*map(special.known_terms(), range(10))] == general


def test_substitution_never_divides_zero_by_zero():
    line = Recurrence([a - n - 1, n - a], [-a])
    assert line.subs(a=3).terms(7) == [-3, -2, -1, 0, 1, 2, 3]
    with pytest.raises(InputError, match="index 4 has no value at a = 3"):
        Recurrence([-1, n - a], [1]).subs(a=3)
    with pytest.raises(InputError, match="index 1 has no value at a = 0"):
        Recurrence([-1, a], [1]).subs(a=0)
    with pytest.raises(UndecidedError, match="a later term may have no value"):
        Recurrence([-1, a], [a**40]).subs(a=0)
    with pytest.raises(InputError, match="pole at a = 0"):
        ShiftOperator([1 / a, 1]).subs(a=0)
    assert Series([a * a, 0, 1], [0, a]).subs(a=2).terms(4) == [0, 2, 0, sympy.Rational(-4, 3)]
    with pytest.raises(InputError, match="--set a="):
        line[10**6]
