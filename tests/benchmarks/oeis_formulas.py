"""Verdicts on formula lines of the OEIS, and proofs of recurrences from generating functions.

Each argument is a file of JSON lines. A formula has the keys `line`, `terms`, `offset` and
`holds`. A pair to prove has `gf`, `exponential` and `recurrence`.
"""

import json
import sys
from collections import Counter
from pathlib import Path
from statistics import median

from dfinite import DFiniteError, Limits, verify
from tests.benchmarks.measure import cpu, yardstick


def outcome(row):
    try:
        if "line" in row:
            result = verify(row["line"], row["terms"], offset=row["offset"])
            wrong = row["holds"] == (result.verdict == "refuted")
            return result.verdict + ", against its label" * wrong
        result = verify(
            row["recurrence"], f"{'E.g.f.' if row['exponential'] else 'G.f.'}: {row['gf']}"
        )
    except DFiniteError:
        return "not read"
    later = any(hint.kind == "from" and hint.proved for hint in result.hints)
    return "proved from a later index" if later else result.verdict


def main():
    print(f"yardstick: {yardstick():.2f} s")
    for path in map(Path, sys.argv[1:]):
        rows = [json.loads(line) for line in path.read_text().splitlines()]
        results = []
        for row in rows:
            with Limits(seconds=30):
                results.append(cpu(lambda row=row: outcome(row)))
        seconds = [time for time, _ in results]
        print(f"{path.name}: median {median(seconds):.3f} s, at most {max(seconds):.1f} s")
        for verdict, count in Counter(verdict for _, verdict in results).most_common():
            print(f"  {count} {verdict}")


if __name__ == "__main__":
    main()
