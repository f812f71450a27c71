"""FLINT and mpmath each have one precision for the process. No result may depend on it."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flint
import mpmath
import pytest
import sympy

import dfinite
from dfinite import TandemModel, asymptotics, evaluate, series
from dfinite.tandem.asymptotics import exact_asymptotics

x = sympy.Symbol("x")
mp = mpmath.mp.clone()
mp.dps = 130
SINE = series(sympy.sqrt(2) * sympy.sin(x))
BESSEL = series(sympy.gamma(sympy.Rational(1, 3)) * sympy.besselj(0, x))
JOBS = [
    (lambda d: evaluate(SINE, 1, digits=d), mp.sqrt(2) * mp.sin(1)),
    (lambda d: evaluate(BESSEL, sympy.pi, digits=d), mp.gamma(1 / mp.mpf(3)) * mp.j0(mp.pi)),
    (lambda d: asymptotics("(n+1)a(n+1) = (4n+2)a(n)", [1], digits=d).constant, mp.pi**-0.5),
    (lambda d: exact_asymptotics(TandemModel([3])).constant.decimal(d + 1), mp.sqrt(3) / mp.pi),
]


def is_right(job, digits):
    compute, expected = job
    return abs(mp.mpf(compute(digits)) / expected - 1) < mp.mpf(10) ** -digits


def test_threads_get_their_own_digits():
    before, interval = (flint.ctx.prec, mpmath.mp.prec), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            calls = [pool.submit(is_right, job, d) for job in JOBS for d in (100, 10) * 4]
    finally:
        sys.setswitchinterval(interval)
    assert all(call.result() for call in calls)
    assert (flint.ctx.prec, mpmath.mp.prec) == before


@pytest.mark.parametrize("job", JOBS)
def test_a_low_precision_of_the_caller_is_kept_and_not_used(job):
    with flint.ctx.workprec(2), mpmath.workprec(4):
        assert is_right(job, 60)
        assert (flint.ctx.prec, mpmath.mp.prec) == (2, 4)


def test_one_module_sets_the_precision():
    sources = Path(dfinite.__file__).parent.rglob("*.py")
    setters = ("ctx.workprec", "ctx.prec =", "mp.workprec", "mp.workdps", "mp.dps =")
    found = [p.name for p in sources if any(s in p.read_text("utf-8") for s in setters)]
    assert found == ["balls.py"]
