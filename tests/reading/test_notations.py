"""Formulas as people write them, against terms that are computed here in plain Python."""

from fractions import Fraction
from functools import cache
from itertools import islice
from math import comb, factorial, prod

import pytest

from dfinite import (
    DFiniteError,
    Formula,
    InputError,
    Notation,
    Recurrence,
    export,
    sequence,
    series,
    verify,
)
from dfinite.api.terms import source_of
from dfinite.cli import run
from dfinite.rings.numbers import python_number

COUNT = 20


def catalan(n):
    return comb(2 * n, n) // (n + 1)


def motzkin(n):
    return sum(comb(n, 2 * k) * catalan(k) for k in range(n + 1))


def ternary(n):
    return comb(3 * n, n) // (2 * n + 1)


def trinomial(n):
    return sum(comb(n, 2 * k) * comb(2 * k, k) for k in range(n + 1))


def delannoy(n):
    return sum(comb(n, k) * comb(n + k, k) for k in range(n + 1))


def central(n):
    return comb(2 * n, n)


def involutions(n):
    return sum(comb(n, 2 * k) * prod(range(1, 2 * k, 2)) for k in range(n + 1))


def derangements(n):
    return sum((-1) ** k * factorial(n) // factorial(k) for k in range(n + 1))


def powers(n):
    return 2**n


def halves(n):
    return comb(n, n // 2)


def sine(n):
    return Fraction(n % 2 * (-1) ** (n // 2), factorial(n))


@cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


@cache
def bell(n):
    return sum(comb(n - 1, k) * bell(k) for k in range(n)) if n else 1


@cache
def partitions(n, most=COUNT):
    return sum(partitions(n - k, k) for k in range(1, min(n, most) + 1)) if n else 1


@cache
def zigzag(n):
    return (
        sum(comb(n - 1, k) * zigzag(k) * zigzag(n - 1 - k) for k in range(n)) // 2 if n > 1 else 1
    )


def forests(n):
    return (n + 1) ** (n - 1) if n else 1


D_FINITE = {
    catalan: [
        "G.f.: (1-sqrt(1-4x))/(2x)",
        "O.g.f.: A(x) = 2/(1 + (1-4*x)^(1/2)). - _Some Body_, Mar 04 2011",
        "G.f. is (1 - √(1-4z))/(2z) = 1 + z + 2z^2 + 5z^3 + ...",
        "G.f.: (1-sqrt(1-4*t))/(2*t) = 1 + t + 2*t^2 + O(t^3).",
        "Expansion of 2/(1+sqrt(1-4*x)).",
        "Expansion of (1-sqrt(1-4*x))/(2*x) in powers of x.",
        "Generating function: hypergeom([1/2, 1], [2], 4*x)",
        "G.f.: 2F1(1/2, 1; 2; 4x)",
        "G.f.: Hypergeometric2F1[1/2, 1, 2, 4 x]",
        r"\sum_{n \ge 0} a_n x^n = \frac{1-\sqrt{1-4x}}{2x}",
        r"\sum_{n=0}^\infty C_n z^n = {}_2F_1\left(\frac12, 1; 2; 4z\right)",
        r"A(x) = \sum_{n \ge 0} a_n x^n = \frac{2}{1+\sqrt{1-4x}}",
        "G.f. A(x) satisfies A(x) = 1 + x*A(x)^2",
        "G.f. A(x) satisfies: A(x) = 1/(1 - x*A(x)).",
        "G.f. satisfies x*A^2 - A + 1 = 0.",
        "The g.f. y = A(x) satisfies y = 1 + x*y^2.",
        "G.f.: G=G(z) satisfies G=1+zG^2.",
        "G.f.: A(x) where A(x) = 1 + x*A(x)^2.",
        "G.f.: 1/(1-x*c(x)), where c(x) = (1-sqrt(1-4x))/(2x) is the g.f. of A000108.",
        "G.f.: 1 + x*C(x)^2, where C(x) is the g.f. of the Catalan numbers.",
        "G.f.: (1-Q)/(2x), where Q = sqrt(1-4x).",
        "G.f.: 1/(1-g) where g*(1-g) = x, g(0) = 0.",
        "G.f.: (1/x)*Series_Reversion(x - x^2).",
        "G.f.: (1/x) * series reversion of x*(1-x).",
        "G.f.: (1/x)*Integral 1/sqrt(1-4*x) dx.",
        "G.f.: (1/x)*Integral_{t=0..x} (1-4*t)^(-1/2) dt.",
        r"G.f.: \frac1x \int_0^x \frac{1}{\sqrt{1-4t}}\,dt",
        "G.f.: int(1/sqrt(1-4*t), t=0..x)/x",
        "G.f.: Sum_{k>=0} binomial(2k,k)*x^k/(k+1).",
        "G.f.: (1/x) * series reversion of x - x^2.",
        "G.f. A(x) = (1-sqrt(1-4x))/(2x) satisfies A(x) = 1 + x*A(x)^2.",
        "G.f. A(x) = Sum_{n>=0} a(n)*x^n satisfies A(x) = 1 + x*A(x)^2.",
        "G.f.: 1 + x*c(x)^2, c(x) = (1-sqrt(1-4x))/(2x).",
        "G.f.: 2/(1+sqrt(1-4x)) for |x| < 1/4 (Euler).",
        "G.f. A(x) satisfies x*(1-4*x)*A'(x) + (1-2*x)*A(x) = 1.",
        "E.g.f.: exp(2*x)*(BesselI(0,2*x) - BesselI(1,2*x)).",
        r"\text{E.g.f.: } e^{2x}\left(I_0(2x) - I_1(2x)\right)",
        "E.g.f.: 1F1(1/2; 2; 4*x).",
        "a(n) = Catalan(n)",
        "a(n) = CatalanNumber[n]",
        "a(n) = C(n), where C(n) is the n-th Catalan number (A000108).",
        "a(n) = hypergeom([1-n, -n], [2], 1).",
        "a(n) = 4^n*Gamma(n+1/2)/(sqrt(Pi)*Gamma(n+2)).",
        "a(n) = Product_{k=2..n} (n+k)/k.",
        r"a_n = \prod_{k=1}^n \frac{4k-2}{k+1}",
        "a(n) = mul((4*k-2)/(k+1), k=1..n)",
        "a(n) = [x^n] (1-x)*(1+x)^(2n).",
        "a(n) = (1/(n+1))*[x^n] 1/(1-x)^(n+1).",
        "a(n) = binomial(2n,n)/(n+1) = binomial(2n,n) - binomial(2n,n+1) = (2n)!/(n!*(n+1)!).",
        "a(n) = T(n,n), where T(n,k) = binomial(n+k,n)*(n-k+1)/(n+1).",
        "Let m = 2*n. Then a(n) = binomial(m,n)/(n+1).",
        "Conjecture D-finite with recurrence: (n+1)*a(n) +2*(-2*n+1)*a(n-1)=0, a(0)=1. [DLMF]",
        "Recurrence (of order 1): {a(0) = 1, (4*n+2)*a(n) - (n+2)*a(n+1)}. (End)",
        "From _Some Body_, Jan 02 2003: (Start) a(n) = C(2n,n)/(n+1), n = 0,1,2,... . (End)",
    ],
    motzkin: [
        "G.f.: (1 - x - sqrt(1-2*x-3*x^2))/(2*x^2).",
        "G.f.: c(x^2/(1-x)^2)/(1-x), where c(x) = g.f. of the Catalan numbers.",
        "G.f.: Sum_{n>=0} Catalan(n)*x^(2n)/(1-x)^(2n+1).",
        "E.g.f.: exp(x)*BesselI(1, 2*x)/x.",
        "a(n) = Sum_{k=0..floor(n/2)} binomial(n,2k)*Catalan(k).",
        "a(n) = Sum_{k=0..n, k even} binomial(n,k)*Catalan(k/2).",
        "a(n) = hypergeom([(1-n)/2, -n/2], [2], 4).",
        "a(n) = GegenbauerC(n, -n-1, -1/2)/(n+1).",
    ],
    ternary: [
        "G.f.: g, where g = 1 + x*g^3.",
        "G.f.: 2*sin(arcsin(3*sqrt(3*x)/2)/3)/sqrt(3*x).",
        r"G.f.: \frac{2}{\sqrt{3x}} \sin\left(\frac13 \arcsin\frac{\sqrt{27x}}{2}\right)",
        "G.f.: RootOf(1 - _Z + x*_Z^3)",
        "G.f. A(x) satisfies A(x) = sqrt(A(x) + x*A(x)^4), A(0) = 1.",
    ],
    trinomial: [
        "a(n) = [x^n] (1+x+x^2)^n",
        "a(n) is the coefficient of x^n in the expansion of (1+x+x^2)^n.",
        "a(n) = [x^0] (x + 1 + 1/x)^n",
        "G.f.: (1-2x-3x^2)^(-1/2)",
    ],
    delannoy: [
        "a(n) = LegendreP(n, 3).",
        "a(n) = P_n(3), where P_n is the n-th Legendre polynomial.",
        "a(n) = JacobiP(n, 0, 0, 3).",
        "a(n) = 2F1(-n, n+1; 1; -1).",
        "a(n) = [x^n] ((1+x)*(2+x))^n.",
    ],
    central: [
        "sum(binomial(n,k)^2, k, 0, n)",
        "sum(k=0..n, C(n,k)^2)",
        "sum(k=0, n, C(n,k)^2)",
        "Sum{k=0..n} C(n,k)^2",
        "sum{k=0..n, C(n,k)^2}",
        "Sum_{k, 0<=k<=n} C(n,k)^2",
        "Sum_{k=0,..,n} C(n,k)^2",
        "Sum_{k = 0 to n} C(n,k)^2",
        "Sum_{i+j=n} C(n,i)*C(n,j)",
        "1 + Sum[Binomial[n,k]^2, {k, n}]",
        "G.f.: d/dx (1-sqrt(1-4x))/2",
        "G.f.: (x*c(x))', where c(x) = 1 + x*c(x)^2",
        "(1-4x)y' = 2y, y(0) = 1",
        "(1-4*x)*diff(y(x),x) - 2*y(x) = 0, y(0) = 1",
        r"(1-4x)\frac{dy}{dx} = 2y, \quad y(0) = 1",
    ],
    involutions: [
        "E.g.f.: exp(x + x^2/2).",
        "Expansion of e.g.f. e^(x*(x+2)/2).",
        r"\sum_{n \ge 0} a_n \frac{x^n}{n!} = \exp(x + x^2/2)",
        "E.g.f. A(x) satisfies A'(x) = (1+x)*A(x), A(0) = 1.",
        "E.g.f. satisfies A(x) = 1 + Integral (1+x)*A(x) dx.",
        "E.g.f. A(x) = exp(x+x^2/2) satisfies A'(x) = (1+x)*A(x).",
        "Exp. g.f.: exp(x+x^2/2) or exp(x)*exp(x^2/2).",
        "a(n) = n! * [x^n] exp(x+x^2/2).",
        "a(n) = [x^n/n!] exp(x+x^2/2).",
    ],
    derangements: [
        "E.g.f.: exp(-x)/(1-x).",
        "a(n) = Subfactorial[n]",
        "a(n) = (-1)^n*hypergeom([-n, 1], [], 1).",
        "a(n) = 1 if n = 0, otherwise n*a(n-1) + (-1)^n.",
        "a(n) = if(n==0, 1, n*a(n-1) + (-1)^n)",
    ],
    fibonacci: [
        "G.f.: x/(1-x-x^2).",
        "a(n) = F(n), where F(n) = F(n-1) + F(n-2), F(0) = 0, F(1) = 1.",
        "a(n) = Fibonacci(n+2) - Fibonacci(n+1).",
        "E.g.f.: (2/sqrt(5))*exp(x/2)*sinh(sqrt(5)*x/2).",
        "a(n) = (phi^n - (1-phi)^n)/sqrt(5), where phi = (1+sqrt(5))/2.",
        "a(n) = (phi^n - (-phi)^(-n))/sqrt(5).",
        "a(n) = (t^n - (1-t)^n)/sqrt(5), where t is the golden ratio.",
        "a(n) = f(n), where f(t) = f(t-1) + f(t-2), f(0) = 0, f(1) = 1.",
        "a(n+1) = a(n) + b(n), b(n+1) = a(n), a(0) = 0, b(0) = 1",
        "fibonacci(n) = fibonacci(n-1) + fibonacci(n-2), fibonacci(0) = 0, fibonacci(1) = 1",
        "a(n) = n for n < 2, a(n) = a(n-1) + a(n-2) for n >= 2.",
    ],
    powers: [
        "a(n) = 1 + Sum_{k<n} a(k), a(0) = 1",
        "a(n) = [n=0] + Sum_{k=1..n} binomial(n,k) + [n>0]",
        "G.f.: Sum_{k>=0} x^k/(1-x)^(k+1)",
        "G.f.: Sum_{m=-oo..0} (2x)^(-m)",
        "G.f.: Sum_{n>=0} b(n)*x^n, where b(n) = 2^n - [n=0], b(0) = 1",
        "G.f.: A(x) = Sum_{n>=0} a(n)*x^n = 1/(1-2x)",
        "E.g.f.: (cosh(x) + sinh x)^2",
    ],
    halves: [
        "a(2n) = binomial(2n,n), a(2n+1) = binomial(2n+1,n).",
        "a(n) = binomial(n,n/2) if n is even; a(n) = binomial(n,(n-1)/2) if n is odd.",
        "a(n) = binomial(n,n/2) for even n, binomial(n,(n+1)/2) otherwise.",
        "a(n) = C(n,n/2) if n mod 2 = 0, and C(n,(n-1)/2) if n == 1 (mod 2).",
        "If n is even then a(n) = C(n,n/2). If n is odd then a(n) = C(n,(n-1)/2).",
        r"a_n = \begin{cases} \binom{n}{n/2} & \text{if $n$ is even}, \\ "
        r"\binom{n}{(n-1)/2} & \text{otherwise}. \end{cases}",
        "a(0) = 1, a(2n) = 2*a(2n-1), a(2n+1) = (2n+1)*a(2n)/(n+1).",
        "a(0) = 1; for n > 0, a(n) = 2*a(n-1) if n is even, a(n) = 2*n*a(n-1)/(n+1) if n is odd.",
        "a(0) = 1. a(n) = 2*a(n-1) if n is even, otherwise 2*n*a(n-1)/(n+1), for n > 0.",
        "a(n) = binomial(n, (n - (n mod 2))/2)",
    ],
    sine: [
        "G.f.: sin x",
        "y'' + y = 0, y(0) = 0, y'(0) = 1",
        "y^(4)(x) = y(x), y(0) = 0, y'(0) = 1, y''(0) = 0, y'''(0) = -1",
        "a(n) = sin(Pi*n/2)/n!",
    ],
}
OTHERS = {
    bell: [
        "E.g.f.: exp(exp(x) - 1).",
        "E.g.f. A(x) satisfies A'(x) = exp(x)*A(x), A(0) = 1.",
        "G.f. A(x) satisfies A(x) = 1 + x*A(x/(1-x))/(1-x).",
        "G.f.: Sum_{k>=0} x^k/Product_{j=1..k} (1-j*x).",
        "a(0) = 1, a(n+1) = Sum_{k=0..n} binomial(n,k)*a(k).",
    ],
    partitions: [
        "G.f.: Product_{k>=1} 1/(1-x^k).",
        "G.f.: 1/Product_{k>0} (1 - x^k).",
        "G.f.: Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1-x^k)^2.",
        "G.f.: 1/Sum_{k=-oo..oo} (-1)^k*x^(k*(3k-1)/2).",
        "G.f.: 1/Sum_{k in Z} (-1)^k*x^(k*(3k+1)/2).",
        "G.f.: exp(Sum_{k>=1} x^k/(k*(1-x^k))).",
    ],
    zigzag: [
        "E.g.f.: sec(x) + tan(x).",
        "E.g.f. A(x) satisfies: A'(x) = (1 + A(x)^2)/2, A(0) = 1.",
    ],
    forests: ["E.g.f.: -LambertW(-x)/x.", "E.g.f. A(x) satisfies A(x) = exp(x*A(x))."],
}


def rows(table):
    return [pytest.param(f, text, id=text[:50]) for f, texts in table.items() for text in texts]


def wrong_at(terms, index):
    return [term + (n == index) for n, term in enumerate(terms)]


@pytest.mark.parametrize(("function", "text"), rows(D_FINITE))
def test_each_notation_defines_its_sequence(function, text):
    terms = [function(n) for n in range(COUNT)]
    a = sequence(text)
    assert a.terms(COUNT) == terms
    assert verify(text, a).verdict == "proved"
    assert verify(text, terms).verdict == "undecided"
    assert verify(text, wrong_at(terms, 9)).verdict == "refuted"


@pytest.mark.parametrize(("function", "text"), rows(OTHERS))
def test_what_has_no_recurrence_is_held_against_terms(function, text):
    terms = [function(n) for n in range(COUNT)]
    assert list(map(python_number, islice(source_of(text).exact_terms(), COUNT))) == terms
    assert "agrees" in verify(text, terms).reason
    assert verify(text, wrong_at(terms, 9)).verdict == "refuted"
    assert verify(text, text).verdict == "undecided"
    with pytest.raises(DFiniteError):
        sequence(text)


@pytest.mark.parametrize(
    "claim",
    [
        "G.f.: 1/(1-2x) + x^60",
        "G.f.: 1/(1-2x) + x^60*exp(x)",
        "G.f. A(x) satisfies (1-2x)*A(x) = 1 + x^60.",
        "G.f. A(x) satisfies (1-2x)^2*A(x)^2 = 1 + x^60.",
        "G.f. A(x) satisfies (1-2x)*A'(x) = 2*A(x) + x^60.",
        "E.g.f.: exp(2x) + sin(x^60)",
        "a(n) = [x^n] (1+2x)^n + x^60",
        "a(n) = Product_{k=1..n} (2 + [k=60])",
        "a(n) = 2^n = 2^n + binomial(n,60)",
        "a(n) = 2^n for n odd, 2^n + binomial(n,60) otherwise",
        "a(n) = 2^n = 2^n + binomial(n,60) for n even, 2^n otherwise",
        "a(n) = 2*a(n-1) for n > 0; a(n) = 2^n + binomial(n,60) for n > 1.",
        "a(n) = 2^n if n is even; a(n) = 2^n + binomial(n,60) if n mod 4 = 0.",
    ],
)
def test_a_late_failure_is_never_proved(claim):
    assert verify(claim, "2^n").counterexample == 60


def test_a_branch_is_asked_for():
    equation = "G.f. A(x) satisfies A(x)^2 = 1/(1-4x)"
    with pytest.raises(InputError, match=r"it is -1 or 1; say which, as in A\(0\) = 1"):
        sequence(equation)
    assert sequence(f"{equation}, A(0) = -1").terms(3) == [-1, -2, -6]
    assert sequence(equation, initial=[1]).terms(3) == [1, 2, 6]
    assert verify(equation, "C(2n,n)") and verify(equation, "-C(2n,n)")
    # Squaring brings in a second solution, which the equation as written does not have.
    assert sequence("G.f. A(x) satisfies A(x) = sqrt(1 + 4*x*A(x)^2)").terms(3) == [1, 2, 6]


def test_a_series_is_read_from_text_and_from_its_own_export():
    for text in ("exp(x)*sin(x) + x", "y = 1 + x*y^2", "G.f.: sqrt(1-4t)"):
        f = series(text)
        for form in ("text", "latex"):
            assert series(export(f, form)) == f


def test_a_pole_is_never_dropped():
    other_branch = "G.f.: (1+sqrt(1-4x))/(2x)"
    assert verify(other_branch, "-catalan(n)").counterexample == -1
    assert verify(other_branch, [1, -1, -1, -2], offset=-1).verdict == "undecided"
    a = sequence(other_branch)
    assert (a.offset, a.terms(4)) == (-1, [1, -1, -1, -2])
    with pytest.raises(InputError, match="a pole at 0"):
        sequence("E.g.f.: exp(x)/x")


def test_an_offset_is_obeyed():
    terms = [catalan(n) for n in range(COUNT)]
    assert verify("With offset 1, a(n) = C(2n-2,n-1)/n.", terms).verdict == "undecided"
    assert verify("a(n) = C(2n,n)/(n+1) (with offset 1).", terms).verdict == "refuted"
    assert verify("G.f. with offset 1: (1-sqrt(1-4x))/2.", "catalan(n)")
    assert sequence("With offset 1: a(n) = 1/n").offset == 1


def test_a_condition_limits_the_claim():
    result = verify("a(n) = 2^n for n odd", "2^n + 1 + (-1)^n")
    assert result and "only under its condition" in str(result)
    assert verify("a(n) = 2^n for n even", "2^n + 1 + (-1)^n").counterexample == 0


@pytest.mark.parametrize(
    "claim",
    [
        "For n > 0, a(2n) = 4^n, a(2n+1) = 3*9^n.",
        "For n >= 2, a(n) = 2^n if n is even, 3^n if n is odd",
        "For n >= 2, a(n) = 2^n, if n is even, a(n) = 3^n, if n is odd",
        "For n > 1: if n is even then a(n) = 2^n, otherwise a(n) = 3^n.",
        "a(n) = 2^n if n is even, 3^n if n is odd, for n >= 2",
        "a(n) = 3^n for n > 1 odd",
        "a(n) = b(n), where b(n) = (2 + (n mod 2))^n, for n > 1",
    ],
)
def test_a_range_reaches_every_case(claim):
    terms = [7, 7, *((2 + n % 2) ** n for n in range(2, COUNT))]
    assert verify(claim, terms).verdict == "undecided"
    assert verify(claim, wrong_at(terms, 3)).verdict == "refuted"


def test_first_terms_claim_just_those():
    assert verify("G.f.: 1 + x + O(x^5)", [1, 1, 0, 0, 7, 7]).counterexample == 4
    result = verify("G.f.: 1 + x + x^2 + O(x^2)", [1, 1, 7, 7])
    assert result and result.conditional and "of which it speaks" in str(result)
    assert verify("Sum_{n>=1} a(n)*x^n = 1/(1-2x)", "2^n").counterexample == 0
    assert verify("Sum_{n>=1} a(n)*x^n = 2x/(1-2x)", "2^n")
    assert verify("G.f.: A(x) = Sum_{n>=0} a(n)*x^(2n) = 1/(1-2x^2)", "2^n")


def test_a_root_in_an_estimate_is_taken_from_its_decimal():
    claim = (
        "a(n) ~ c*d^n, where d = {}... is the positive root of the equation d^2 - d - 1 = 0 "
        "and c = 0.4472135954..."
    )
    assert verify(claim.format("1.6180339887"), "fibonacci(n)").verdict == "undecided"
    assert verify(claim.format("1.6180939887"), "fibonacci(n)").verdict == "refuted"


@pytest.mark.parametrize("word", ["odd", "mod", "then", "limit", "Integral", "Start", "Revert"])
def test_an_export_reads_back_whatever_its_names(word):
    a = sequence("catalan(n)")
    for notation in (Notation(name=word), Notation(variable=word)):
        assert all(sequence(export(a, form, notation)) == a for form in ("text", "latex"))


def test_other_sequences_are_given_by_name(capsys, tmp_path):
    claim, differences = "a(n) = A000108(n+1) - A000108(n)", "3*C(2n,n-1)/(n+2)"
    catalans = Recurrence([[-2, -4], [2, 1]], [1])
    for define in (["A000108(n) = C(2n,n)/(n+1)"], {"A000108": catalans}):
        assert verify(claim, differences, define=define)
    assert verify("G.f.: A000108(x)^2", "catalan(n+1)", define={"A000108": catalans})
    assert sequence(Formula("b(n)^2", {"b": "G.f.: 1/(1-3x)"})).terms(3) == [1, 9, 81]
    (path := tmp_path / "b.txt").write_text("".join(f"{n} {catalan(n)}\n" for n in range(50)))
    assert run(["verify", claim, "--against", differences, "--define", f"A000108=@{path}"]) == 3
    assert "agrees at 49 values" in capsys.readouterr().out
    assert run(["terms", claim, "-n", "3", "--define", "A000108=G.f.: 2/(1+sqrt(1-4x))"]) == 0
    assert capsys.readouterr().out.split()[1::2] == ["0", "1", "3"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("G.f.: 1/(1-x/(1-x/(1-x/(1-...)))) (continued fraction).", "a continued fraction"),
        ("G.f.: 1/(1-x/(1-x/(1-x/(1-...", "a continued fraction"),
        ("a(n) = 2*A123456(n-1)", "A123456 is a sequence of the OEIS"),
        ("2*A123456(n-1)", "A123456 is a sequence of the OEIS"),
        ("G.f.: C(x)^2, where C(x) is the g.f. of A123456.", "A123456 is a sequence of the OEIS"),
        ("G.f.: c(x) with c(x) the g.f. of A123456 (Catalan).", "A123456 is a sequence of the"),
        ("a(n) = A123456(n,2)", "A123456 is a table"),
        ("For nonzero terms, a(n) = 2^n.", "non-zero terms"),
        ("Binomial transform of A123456.", "a transform"),
        ("a(n) = Sum_{d|n} d", "divisors"),
        ("a(n) == 1 (mod 2)", "a congruence"),
        ("D.g.f.: zeta(s)", "Dirichlet"),
        ("Limit_{n->oo} a(n+1)/a(n) = 2", "a limit"),
        ("Product_{n>=0} (1 + 1/a(n)) = 2.", "only a sum has a value"),
        ("a(n) = Integral_{x=0..4} x^n dx", "definite integral"),
        ("a(n) = [x^n*x^n] 1/(1-x)", "x stands twice"),
        ("a(n) < 3^n", "an inequality"),
        ("a(n) = Stirling2(n,2)", "not a known function"),
        ("a(n) = 2^n except for n = 3.", "not understood"),
        ("a(n) = 2^n. This holds only when the first term is dropped.", "not understood"),
        ("a(n) = 2^n [for n > 3 only]", "column"),
        ("L(x) = Series_Reversion(x/(1+2x))", "which generating function"),
        ("G.f.: 1/G(0), where G(k) = 1 - x/G(k+1).", "a continued fraction"),
        ("Expansion of 1/(1-2*x^2) in powers of x^2.", "in powers of one letter"),
        ("G.f.: 1/(1-2x). [Divided by two]", "not understood"),
        ("G.f.: 1/(1+2x). [Unsigned]", "stands alone"),
        ("G.f. for n odd: 1/(1-2x)", "no condition"),
        ("G.f.: Sum_{n>=0} x^n*[n/2]", "integer or fractional part"),
        ("G.f.: Sum_{k=-oo..oo} (2x)^k", "does not converge"),
        ("G.f.: d/dx(1/(1-x))/(1-x)", "under the derivative"),
        ("G.f.: 1/(1-2x). B(x) = 1 + x*B(x).", "not clear whether"),
        ("a(n) = Product_{k=1..n} 2*k - 1", "in the product or after it"),
        ("a(n) = Product_{k=1..n} (n+k)/2^n", "in the product or after it"),
        ("a(n) = 2^(n-1). With offset 1, a(n) = 2^(n-1).", "which formula has this offset"),
        ("a(n) = 2^n if n = 1 or n is even and n > 2", "two readings"),
        ("a(n) = 2*a(n-1) - 1 if n is even, + 1 if n is odd", "a value or an addend"),
        ("a(n) = b(n), where b(n) = 2*b(n-1) = 3^n, b(0) = 1", "two sides"),
        ("G.f.: sqrt(x)/(1-2x)", "exponent 1/2"),
    ],
)
def test_what_is_not_read_is_named(text, cause):
    try:
        result = verify(text, [powers(n) for n in range(COUNT)])
    except DFiniteError as error:
        assert cause in str(error) and "not an equation" not in str(error)
    else:
        assert result.checked == 0 and cause in result.reason
