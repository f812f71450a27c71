"""Identities with parameters, and Zeilberger's algorithm beside Maxima's, if that is installed."""

import re
import resource
import shutil
import subprocess

from sympy import Rational, binomial, factorial
from sympy.abc import a, b, c, d, k, m, n, x

from dfinite import verify, zeilberger
from tests.benchmarks.measure import command, cpu
from tests.claims.identities import IDENTITIES

CALLS = 20
s = a + b + c + d + n - 2
# The summands with parameters or fractions in Maxima's own tests.
SUMMANDS = {
    "binomial theorem": binomial(n, k) * x**k,
    "Vandermonde": binomial(a, k) * binomial(b, n - k),
    "Dixon": (-1) ** k * binomial(n + b, n + k) * binomial(n + c, c + k) * binomial(b + c, b + k),
    "Wilson": (-1) ** k
    * binomial(n, k)
    * (factorial(s + k) * factorial(a + x + k - 1) * factorial(a - x + k - 1) / factorial(s))
    / (factorial(a + b + k - 1) * factorial(a + c + k - 1) * factorial(a + d + k - 1)),
    "Gauss": (-1) ** k
    * (factorial(k + a) * factorial(n) * factorial(b))
    / (factorial(k) ** 2 * factorial(n - k) * factorial(a) ** 2 * factorial(b - a)),
    "trinomial": factorial(n) / (factorial(k) * factorial(k + m) * factorial(n - 2 * k - m)),
    **{
        f"Gosper, {u}": binomial(n, k)
        * factorial(n - Rational(1, 4))
        / (factorial(n - k - Rational(1, 4)) * factorial(2 * n + k + u) * 9**k)
        for u in (Rational(1, 4), Rational(5, 4))
    },
    "Strehl": binomial(n, k) ** 2 * binomial(2 * k, k + a),
}


def _maxima(script):
    """Its own clock leaves out the collection of garbage, so the process is timed."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(
        ["maxima", "--very-quiet"], input=script, capture_output=True, text=True, check=True
    ).stdout
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2]), output


def maxima(term):
    """The mean time of the calls after the first, and the order."""
    call = f"z: Zeilberger({term}, k, n)$"
    script = f"load(zeilberger)$ {call} print(order, length(z[1][2]) - 1)$"
    (start, output), (total, _) = _maxima(script), _maxima(script + call * CALLS)
    return (total - start) / CALLS, int(re.search(r"order (\d+)", output)[1])


def summands():
    print("| summand | order | seconds | Maxima |\n" + "|---" * 4 + "|")
    ours = theirs = 0
    for name, term in SUMMANDS.items():
        found = zeilberger(term, n, k)
        seconds = cpu(lambda term=term: [zeilberger(term, n, k) for _ in range(CALLS)])[0] / CALLS
        peer, order = maxima(term) if shutil.which("maxima") else (0, found.operator.order)
        assert order == found.operator.order
        print(f"| {name} | {order} | {seconds:.3f} | {peer:.3f} |", flush=True)
        ours, theirs = ours + seconds, theirs + peer
    print(f"| all | | {ours:.3f} | {theirs:.3f} |\n")


def identities():
    print("| identity | seconds | whole process |\n" + "|---" * 3 + "|")
    for name, text in IDENTITIES.items():
        seconds, result = cpu(lambda text=text: verify(text), repeat=2)
        assert result
        print(f"| {name} | {seconds:.2f} | {command('verify', text).cpu:.2f} |", flush=True)


if __name__ == "__main__":
    summands()
    identities()
