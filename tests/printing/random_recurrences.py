"""Seeded recurrences of every shape, for the tests of the printers and of the grammar."""

from fractions import Fraction
from random import Random

from flint import fmpz_poly

from dfinite.holonomic.sequences import Recurrence
from dfinite.printing.notation import Notation

_NAMES = [
    "a",
    "n",
    "k",
    "p",
    "e",
    "C",
    "W",
    "m",
    "na",
    "aa",
    "ab",
    "n2",
    "e1",
    "A000108",
    "WWWWWWWW",
]


def random_notation(random: Random) -> Notation:
    return Notation(*random.sample(_NAMES, 2), backward=random.random() < 0.5)


def random_recurrence(random: Random) -> Recurrence:
    """Its numbers may be too long for a line, and its factors too many."""
    order, offset = random.randint(1, 4), random.randint(-2, 2)
    coefficients = [_polynomial(random) for _ in range(order + 1)]
    if order > 1 and random.random() < 0.3:
        coefficients[1] = fmpz_poly()
    start = offset + random.choice([0, 0, 1, 7])
    initial = [
        Fraction(_integer(random), random.choice([1, 1, _integer(random)]))
        for _ in range(start - offset + order)
    ]
    return Recurrence(coefficients, initial, valid_from=start, offset=offset)


def _integer(random: Random) -> int:
    digits = random.choice([0, 0, 0, 1, 1, 1, 2, 2, 5, 20, 55, 130])
    return random.choice([-1, 1]) * random.randint(1, 10**digits)


def _polynomial(random: Random) -> fmpz_poly:
    p = fmpz_poly([_integer(random)])
    for _ in range(random.choice([0, 1, 3, 12])):
        p *= fmpz_poly([random.randint(-9, 20), random.randint(1, 7)])
    if random.random() < 0.4:
        p *= fmpz_poly([_integer(random) for _ in range(random.randint(2, 9))]) ** random.randint(
            1, 2
        )
    return p
