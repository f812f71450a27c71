"""Sum and product of two series of order 3 beside sympy.holonomic, and 10,000 Apéry numbers."""

from itertools import islice
from random import Random

from dfinite.api.conversion import series
from dfinite.holonomic.sequences import Recurrence, Series
from tests.benchmarks.measure import cpu, yardstick

APERY = Recurrence([[1, 3, 3, 1], [-117, -231, -153, -34], [8, 12, 6, 1]], [1, 5])


def random_series(rng, degree):
    """Of order 3, with an ordinary point at 0."""
    polynomials = [[rng.randint(1, 9) for _ in range(degree + 1)] for _ in range(4)]
    return Series(polynomials, [rng.randint(1, 9) for _ in range(3)])


def race(name, operation, f, g):
    ours, result = cpu(lambda: operation(f, g), repeat=5)
    left, right = f.as_holonomic(), g.as_holonomic()
    theirs, peer = cpu(lambda: operation(left, right))
    assert series(peer).compare(result).proved
    print(
        f"{name} (order {result.order}, degree {result.degree}): {ours:.4f} s, "
        f"sympy.holonomic {theirs:.3f} s, {theirs / ours:.0f} times faster (target 20)",
        flush=True,
    )


def main():
    unit = yardstick()
    for kind, job in [
        ("FLINT numbers", lambda: list(islice(APERY.flint_terms(), 10_000))),
        ("Python integers", lambda: APERY.terms(10_000)),
    ]:
        seconds, terms = cpu(job, repeat=7)
        assert terms[:5] == [1, 5, 73, 1445, 33001]
        print(
            f"10,000 Apéry numbers as {kind}: {seconds:.3f} s, "
            f"{seconds / unit:.2f} yardsticks (target 0.25)"
        )
    for degree in 1, 2:
        rng = Random(degree)
        f, g = random_series(rng, degree), random_series(rng, degree)
        race(f"sum, from degree {degree}", lambda a, b: a + b, f, g)
        race(f"product, from degree {degree}", lambda a, b: a * b, f, g)


if __name__ == "__main__":
    main()
