"""Asymptotics of walks in the quarter plane from their recurrences, and Pólya's constant."""

from collections import Counter
from fractions import Fraction

from dfinite import Recurrence, asymptotics, evaluate, guess
from tests.benchmarks.measure import cpu, yardstick

STEPS = {"N": (0, 1), "S": (0, -1), "E": (1, 0), "W": (-1, 0)}
STEPS |= {v + h: (STEPS[h][0], STEPS[v][1]) for v in "NS" for h in "EW"}
# Each with its target in yardsticks.
MODELS = {
    "W S E NW NE": 2,
    "W S E N NW NE": 20,
    "N SW NW SE NE": 20,
    "W E N SW NW SE NE": 20,
    "W S E N SW SE": 20,
    "S SW NW SE NE": 20,
    "W S E SW NW SE NE": 20,
    "W E N SW SE": 20,
}
TERMS = 240
# Closed walks of length 2n on the cubic lattice.
CUBIC = Recurrence([[108, 396, 432, 144], [-138, -272, -180, -40], [8, 12, 6, 1]], [1, 6])


def quadrant_walks(model, count):
    """The walks from the origin that end anywhere. A row of counts is packed into one integer."""
    width, rows, totals = 3 * count + 8, {0: 1}, []
    for _ in range(count):
        totals.append(sum(rows.values()) % (2**width - 1))
        following = Counter()
        for dx, dy in map(STEPS.get, model.split()):
            for y, row in rows.items():
                if y + dy >= 0:
                    following[y + dy] += row << width * dx if dx >= 0 else row >> width
        rows = following
    return totals


def recurrence_of(model):
    """Guessed from the counts, and then taken as given."""
    a = guess(quadrant_walks(model, TERMS)).equation
    return Recurrence(a.polynomials, a.initial, valid_from=a.valid_from)


def main():
    unit = yardstick()
    print(f"CPU seconds; the yardstick takes {unit:.2f}.\n")
    asymptotics(CUBIC)
    print("| steps | order | degree | status | seconds | yardsticks | target |")
    print("|---" * 7 + "|")
    for model, target in MODELS.items():
        a = recurrence_of(model)
        seconds, result = cpu(lambda a=a: asymptotics(a))
        row = [model, a.order, a.degree, result.status, f"{seconds:.2f}", f"{seconds / unit:.1f}"]
        row.append(f"{target}, {'met' if seconds < target * unit else 'MISSED'}")
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    for digits in (1000, 5000):
        series = CUBIC.generating_function()
        seconds, _ = cpu(lambda f=series, d=digits: evaluate(f, Fraction(1, 36), digits=d))
        print(f"\nPólya's constant to {digits} digits: {seconds:.2f}")


if __name__ == "__main__":
    main()
