"""How often the guesser is fooled, and whether it then says that its evidence is weak.

It is tried on sequences with no recurrence, alone and times factors. Given a folder, it is also
tried on the OEIS sequences there: holonomic.jsonl and short_not_holonomic.jsonl, with one object a
line that has `terms` and, in the first, how many are `listed`.
"""

import json
import sys
from collections import Counter
from fractions import Fraction
from math import comb, factorial, isqrt
from pathlib import Path

from flint import fmpz, fmpz_poly

from dfinite import guess
from dfinite._guess import RECURRENCES

PRIMES = [p for p in range(500) if fmpz(p).is_prime()]
FAMILIES = [
    *(lambda n, d=d: isqrt(d * n * n) for d in (2, 3, 10, 11, 17, 19)),
    *(lambda n, d=d: isqrt(d * (n + 1) ** 2) - isqrt(d * n * n) for d in (2, 7)),
    lambda n: (n + isqrt(5 * n * n)) // 2,
    lambda n: 2**n + isqrt(11 * n * n),
    lambda n: sum(map(int, str(n))),
    lambda n: n.bit_count(),
    lambda n: fmpz(n).partitions_p(),
    PRIMES.__getitem__,
    isqrt,
]
FACTORS = {
    "1": lambda n: 1,
    "2ⁿ": lambda n: 2**n,
    "(−2/3)ⁿ": lambda n: Fraction(-2, 3) ** n,
    "n!": factorial,
    "1/n!": lambda n: Fraction(1, factorial(n)),
    "C(2n,n)": lambda n: comb(2 * n, n),
}
LENGTHS = (14, 19, 26, 36, 50)
COLUMNS = ("right", "right, weak", "wrong", "wrong, weak", "candidate")


def outcome(result, terms=None):
    """A guess is right if it holds on all the `terms` of a sequence that has a recurrence."""
    if not (found := result.equation):
        return "nothing" if result.candidate is None else "candidate"
    right = terms and RECURRENCES.start(found.polynomials, terms, fmpz_poly) <= found.valid_from
    return ("right" if right else "wrong") + ", weak" * result.weak


def row(title, outcomes):
    counts = Counter(outcomes)
    cells = " | ".join(str(counts[column]) for column in COLUMNS)
    print(f"| {counts.total()} {title} | {cells} |", flush=True)


def entries(path):
    for entry in map(json.loads, path.read_text().splitlines()):
        yield list(map(fmpz, entry["terms"])), entry.get("listed")


def main(folder=None):
    print(f"| lists | {' | '.join(COLUMNS)} |\n" + "|---" * (len(COLUMNS) + 1) + "|")
    if folder:
        true = entries(Path(folder, "holonomic.jsonl"))
        row("OEIS, with a recurrence", (outcome(guess(t[:listed]), t) for t, listed in true))
        false = entries(Path(folder, "short_not_holonomic.jsonl"))
        row("OEIS, with none", (outcome(guess(t)) for t, _ in false))
    for name, h in FACTORS.items():
        lists = ([h(n) * int(b(n)) for n in range(size)] for b in FAMILIES for size in LENGTHS)
        row(f"with none, times {name}", (outcome(guess(terms)) for terms in lists))


if __name__ == "__main__":
    main(*sys.argv[1:])
