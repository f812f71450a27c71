"""The guesser on one core, with no hint of order or degree, beside FriCAS if that is installed.

Given a folder, it also measures on the OEIS sequences there: holonomic.jsonl, not_holonomic.jsonl
and traps.jsonl, with one object a line that has `terms` and, in the first, how many are `listed`.
"""

import json
import re
import shutil
import subprocess
import sys
from itertools import islice
from math import comb, factorial, prod
from pathlib import Path

from flint import fmpz

from dfinite import TandemModel, counts, guess
from dfinite._guess.kinds import RECURRENCES
from dfinite.rings.parameters import parameter
from tests.benchmarks.measure import cpu, yardstick
from tests.digons import DIGONS

# How often FriCAS is called. It takes minutes on the last.
MODELS = {(3, 4): 30, (9,): 10, (3, 4, 5): 1, (3, 4, 5, 6): 0}


def fricas(terms, calls):
    """The mean of several calls, as its clock is coarse. It is quickest after the last zero."""
    start = max((n + 1 for n, term in enumerate(terms) if not term), default=0)
    listed = ",_\n".join(str(fmpz(term)) for term in terms[start:])
    call = "guessPRec(a, homogeneous==true)"
    timed = f")set messages time on\nreduce(+, [#{call} for i in 1..{calls}])\n" * 2
    script = f"a := [{listed}];\n{call};\n{timed}"
    result = subprocess.run(["fricas", "-nosman"], input=script, capture_output=True, text=True)
    assert re.search(rf"\(4\)\s+{calls}\b", result.stdout), "FriCAS found no recurrence"
    return min(map(float, re.findall(r"Time:.*?([0-9.]+) sec", result.stdout))) / calls


def models(unit):
    print("| faces | terms | seconds | yardsticks | FriCAS |\n" + "|---" * 5 + "|")
    for faces, calls in MODELS.items():
        order, degree, count, _ = DIGONS[faces]
        terms = list(islice(counts(TandemModel(faces)), count))
        seconds, found = cpu(lambda terms=terms: guess(terms), repeat=3)
        assert (found.equation.order, found.equation.degree) == (order, degree)
        peer = f"{fricas(terms, calls):.3f}" if calls and shutil.which("fricas") else ""
        name = ",".join(map(str, faces))
        print(f"| {name} | {count} | {seconds:.3f} | {seconds / unit:.2f} | {peer} |", flush=True)
    terms = list(map(fmpz, islice(counts(TandemModel([3, 4, 5])), 4700)))
    seconds, found = cpu(lambda: guess(terms), repeat=3)
    alone, _ = cpu(lambda: RECURRENCES.start(found.equation.polynomials, terms, None), repeat=3)
    print(f"\n3,4,5 from 4,700 terms: {seconds:.2f} s, of which {alone:.2f} s check them\n")


def with_parameters():
    t, a, b = map(parameter, "tab")
    jacobi = [
        sum(
            prod(n + a - i for i in range(n - k))
            * prod(n + b - i for i in range(k))
            * (t - 1) ** k
            * (t + 1) ** (n - k)
            / (2**n * factorial(k) * factorial(n - k))
            for k in range(n + 1)
        )
        for n in range(20)
    ]
    print("| terms | count | order | degree | seconds |\n" + "|---" * 5 + "|")
    for name, terms in {
        "1/(n+t) + tⁿ": [1 / (n + t) + t**n for n in range(100)],
        "Σ C(n,k)⁴·tᵏ": [[comb(n, k) ** 4 for k in range(n + 1)] for n in range(100)],
        "Σ C(n,k)⁶·tᵏ": [[comb(n, k) ** 6 for k in range(n + 1)] for n in range(200)],
        "Jacobi polynomials, three parameters": jacobi,
    }.items():
        seconds, found = cpu(lambda terms=terms: guess(terms).equation, repeat=3)
        print(f"| {name} | {len(terms)} | {found.order} | {found.degree} | {seconds:.2f} |")


def score(entries, shown):
    """How many guesses hold on all the terms, how many do not, and the times."""
    right, wrong, times = 0, 0, []
    for entry in entries:
        terms = list(map(fmpz, entry["terms"]))
        given = terms[: shown(entry)]
        seconds, found = cpu(lambda given=given: guess(given).equation)
        times.append(seconds)
        if found:
            holds = RECURRENCES.start(found.polynomials, terms, None) <= found.valid_from
            right, wrong = right + holds, wrong + (not holds)
    return right, wrong, times


def oeis(folder, unit):
    print("| sequences | right | wrong | yardsticks | slowest |\n" + "|---" * 5 + "|")
    for name, title, shown in [
        ("holonomic", "last ten terms withheld", lambda entry: -10),
        ("holonomic", "listed terms only", lambda entry: entry["listed"]),
        ("not_holonomic", "all terms", lambda entry: None),
        ("traps", "all terms", lambda entry: None),
    ]:
        entries = list(map(json.loads, (folder / f"{name}.jsonl").read_text().splitlines()))
        right, wrong, times = score(entries, shown)
        cells = f"{right} | {wrong} | {sum(times) / unit:.0f} | {max(times):.2f} s"
        print(f"| {len(entries)} {name}, {title} | {cells} |", flush=True)


def main(folder=None):
    print(f"yardstick: {(unit := yardstick()):.2f} s\n")
    models(unit)
    with_parameters()
    if folder:
        oeis(Path(folder), unit)


if __name__ == "__main__":
    main(*sys.argv[1:])
