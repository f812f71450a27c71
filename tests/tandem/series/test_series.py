import pickle
from collections import Counter
from itertools import accumulate, product
from math import comb, prod

import pytest
import sympy
from sympy.polys.ring_series import rs_mul

from dfinite.errors import InputError, LimitError, UndecidedError
from dfinite.tandem.maps.kmsw import to_orientation
from dfinite.tandem.series.algebraic import (
    a_polynomial,
    a_series,
    free_end_equation,
    free_end_series,
    w_series,
)
from dfinite.tandem.series.closed_counts import count_by_faces, count_double_tandem
from dfinite.tandem.series.one_dimension import first_passages, meanders
from dfinite.tandem.series.quadrant import (
    by_kernel_root,
    by_orbit,
    by_steps,
    kernel_root,
    marked_orientations,
)
from dfinite.tandem.walk import TandemWalk, signature
from tests.tandem.enumeration import step_weights, walks

ORDER = 5
WEIGHTED = [{3: 1}, {5: -2}, {2: 3, 3: "1/2", 4: 1}]
each_model = pytest.mark.parametrize(
    ("faces", "symbolic"), list(product(WEIGHTED, [False, True])), ids=str
)
t, W, Q = sympy.symbols("t W Q")


def direct(faces, symbolic, start, exponents, **options):
    """The terms of a series. `exponents` maps a walk and its end to a tuple, or to None."""
    weights, terms = step_weights(faces), Counter()
    for n in range(ORDER):
        for walk, end in walks(weights, n, start, **options):
            degrees = [dy - dx + 2 for dx, dy in walk if dx <= 0]
            if (exponent := exponents(walk, end)) is not None:
                symbols = map(degrees.count, faces) if symbolic else ()
                terms[(*exponent, *symbols)] += prod(map(weights.get, walk))
    return {exponent: c for exponent, c in terms.items() if c}


def upper_half(x, y):
    return y >= 0


@each_model
@pytest.mark.parametrize("start", [(0, 0), (0, 2), (1, 0), (3, 2)])
def test_three_expressions_for_the_quadrant(faces, symbolic, start):
    expected = direct(faces, symbolic, start, lambda walk, end: (len(walk), *end))
    for formula in [by_steps, by_orbit] + [by_kernel_root] * (start[0] == 0):
        assert dict(formula(faces, ORDER, start, symbolic=symbolic).terms) == expected
        for order in range(3):
            found = formula(faces, order, start, symbolic=symbolic)
            assert dict(found.terms) == {e: c for e, c in expected.items() if e[0] < order}


def test_digons_alone():
    assert by_kernel_root({2: 3}, 6, (0, 2)) == by_steps({2: 3}, 6, (0, 2))
    assert free_end_equation({2: 3}).sympy() == 1 - Q + 3 * t * Q


@each_model
def test_the_kernel_root_counts_half_plane_walks(faces, symbolic):
    def exponents(walk, end):
        return None if end[1] else (len(walk) + 1, end[0] + 1)

    expected = direct(faces, symbolic, (0, 0), exponents, inside=upper_half)
    assert dict(kernel_root(faces, ORDER + 1, symbolic=symbolic).terms) == expected


@each_model
def test_w_and_a_count_half_plane_walks(faces, symbolic, i=2):
    def exponents(walk, end):
        return (len(walk) + 1,) if end[1] == i else None

    w = w_series(faces, ORDER + 1, symbolic=symbolic)
    a = a_series(faces, ORDER + 1, i, symbolic=symbolic).sympy()
    symbols = sympy.symbols(w.variables)

    def terms(expression, order):
        found = sympy.ring(symbols, sympy.QQ)[0](expression).items()
        return {e: sympy.QQ.to_sympy(c) for e, c in found if e[0] < order}

    expected = direct(faces, symbolic, (0, 0), exponents, inside=upper_half)
    assert terms(w.sympy() * a, ORDER + 1) == expected
    assert terms(a_polynomial(faces, i, symbolic=symbolic).sympy().subs(W, w), 5) == terms(a, 5)


@each_model
@pytest.mark.parametrize("start", [(0, 0), (2, 1)])
def test_walks_that_end_anywhere(faces, symbolic, start):
    expected = direct(faces, symbolic, start, lambda walk, end: (len(walk),))
    assert dict(free_end_series(faces, ORDER, start, symbolic=symbolic).terms) == expected


@pytest.mark.parametrize(
    ("faces", "start", "symbolic"),
    [({3: 1}, (1, 2), True), ({2: 1, 4: 1}, (1, 0), True), ({3: "1/2", 5: 3}, (2, 1), False)],
)
def test_the_algebraic_equation(faces, start, symbolic, order=14):
    equation = sympy.Poly(free_end_equation(faces, start, symbolic=symbolic).sympy(), Q)
    series = free_end_series(faces, order, start, symbolic=symbolic)
    ring, variable, *_ = sympy.ring(series.variables, sympy.QQ)
    value = ring(0)
    for c in equation.all_coeffs():
        value = rs_mul(value, ring(series.sympy()), variable, order) + ring(c)
    assert equation.degree() == max(faces) - 1
    assert min(exponent[0] for exponent in value.keys() | {(order,)}) >= order


@pytest.mark.parametrize("wanted", [(0, 1, 1, 0), (1, 0, 0, 2), (2, 1, 1, 1), (1, 1, 1, 1)])
def test_marked_orientations(wanted, faces=WEIGHTED[-1]):
    def exponents(walk, end):
        if end != wanted[2:] or to_orientation(TandemWalk(walk)).signature != wanted:
            return None
        return (len(walk) + 1,)

    found = marked_orientations(faces, ORDER + 1, wanted, symbolic=True)
    assert dict(found.terms) == direct(faces, True, wanted[:2], exponents) != {}


@pytest.mark.parametrize("start", list(product(range(3), repeat=2)))
def test_the_determinant(start):
    for n, end in product(range(4), product(range(3), repeat=2)):
        found = [walk for walk, _ in walks(step_weights(range(2, 11)), n, start, end)]
        for marked in False, True:
            kept = (w for w in found if not marked or signature(w) == start + end)
            faces = Counter(n - walk.count((1, -1)) for walk in kept)
            for k in range(n + 3):
                assert count_by_faces(n, k, start, end, marked=marked) == faces[k]


def test_baxter_s_summand(n=40):
    for k in range(2, n + 1):
        summand = 2 * comb(n, k - 2) * comb(n, k - 1) * comb(n, k)
        assert count_by_faces(n, k) * n**2 * (n - 1) == summand


@pytest.mark.parametrize("start", [(0, 0), (1, 0), (0, 2), (2, 1)])
def test_double_tandem_walks(start, n=5):
    forward = [(0, 1), (-1, 0), (1, -1)]
    counts = Counter()
    for walk, end in walks(forward + [(-x, -y) for x, y in forward], n, start):
        key = sum(step in forward for step in walk), end
        counts[key, False] += 1
        counts[key, True] += signature(walk) == start + end
    for ell, end, marked in product(range(n + 1), product(range(6), repeat=2), [False, True]):
        found = count_double_tandem(ell, n - ell, start, end, marked=marked)
        assert found == counts[(ell, end), marked]


@pytest.mark.parametrize("height", [1, 2, 4, 9])
def test_one_dimension(height):
    steps, above, down = {-1: 2, 0: 3, 1: 1, 3: 5}, Counter(), Counter()
    for walk in (walk for n in range(1, 7) for walk in product(steps, repeat=n)):
        *before, last = accumulate(walk, initial=0)
        key, weight = (len(walk), *map(walk.count, steps)), prod(map(steps.get, walk))
        above[key] += weight * (min(before) >= 0 and last == height)
        down[key] += weight * (min(before) > last == -height)
    assert dict(meanders(steps, 7, height, symbolic=True).terms) == +above
    assert dict(first_passages(steps, 7, height, symbolic=True).terms) == +down


def test_a_series_is_a_value():
    series = by_steps([3, 4], 7, symbolic=True)
    assert {pickle.loads(pickle.dumps(series))} == {by_orbit([3, 4], 7, symbolic=True)}
    assert series.coefficient(t=6, z1=4) == 5 and series.coefficient(t=6, x=50) == 0
    assert repr(series.part(t=6, x=0, y=0)) == "2*z2^3 + 5*z1^4"
    assert series._repr_latex_().endswith("O(t^{7})$")
    with pytest.raises(UndecidedError, match="only known"):
        series.coefficient(t=7)
    with pytest.raises(InputError, match="z1, z2"):
        series.coefficient(z3=1)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: by_steps([3], -1), InputError),
        (lambda: by_kernel_root([3], 4, (1, 0)), InputError),
        (lambda: by_orbit([2], 4), InputError),
        (lambda: marked_orientations([3], 4, (0, 0)), InputError),
        (lambda: meanders([0, 1], 4, 0), InputError),
        (lambda: first_passages([-1, 1], 4, 0), InputError),
        (lambda: by_steps([3], 10**6), LimitError),
        (lambda: by_kernel_root(range(2, 20), 8, symbolic=True), LimitError),
        (lambda: count_by_faces(10**9, 10**8), LimitError),
    ],
)
def test_refusals(call, error):
    with pytest.raises(error):
        call()


def test_a_repeated_step_is_refused():
    with pytest.raises(InputError, match="twice"):
        meanders([-1, 1, 1], 5, 0)


def test_a_series_with_huge_coefficients_shows_as_text():
    series = w_series({2: 10**29}, 160)
    assert series._repr_latex_() is None and f"1{'0' * 29 * 158}*t^159" in repr(series)
