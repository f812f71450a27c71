"""Random operators with a known right factor, of every kind that the degree bound must cover."""

from math import prod

from dfinite import ShiftOperator

n, S = ShiftOperator.generators()


def polynomial(random, degree):
    """Its roots lie in few classes modulo 1, so that they interact."""
    factors = [random.choice([n, n, n, 2 * n + 1, n * n + 1]) for _ in range(degree)]
    shifted = (((S ** random.randint(0, 6) * f).coefficients[-1]) for f in factors)
    return prod((ShiftOperator([f]) for f in shifted), start=ShiftOperator([1]))


def simple(random):
    """Its growth rates often repeat, or agree with those of another."""
    c, d = random.randint(1, 4), random.randint(0, 2)
    rate = random.choice([1, 1, -1, 2])

    def p(degree):
        return polynomial(random, degree)

    return random.choice(
        [
            lambda: p(d) * S - rate * p(d),
            lambda: p(d) * S - rate * p(random.randint(0, 2)),
            lambda: p(d) * S**2 - p(d) * S - p(d),  # Irrational rates and exponents.
            lambda: S**2 - c * S - p(1),  # n!^(1/2) and exp(√n).
            lambda: p(1) * S**3 - S - rate,
            lambda: (n + c) * (S - 1) ** 2 - rate,  # exp(√n) at a double rate.
            lambda: (n + c) * (S - 1) ** 3 + rate,
            lambda: ((n + c) * (S - 1)) ** 2 - random.choice([0, 2, -1]),  # log n, n^√2 and n^i.
            lambda: p(d) * S**2 - p(2) * S + p(random.randint(0, 2)),  # Different powers of n!.
            lambda: p(d) * S**2 - rate * p(d),
        ]
    )().primitive()


def disguised(operator, random):
    """The operator of Σ c_i(n)·y(n+i), for its solutions y. It has apparent singularities."""
    image = polynomial(random, random.randint(0, 3)) + random.randint(0, 3) * S
    return operator.annihilator_of(image).primitive()


def factor_and_multiple(random):
    factor = simple(random)
    if random.random() < 0.3:
        factor = random.choice([factor.lclm, factor.__mul__])(simple(random)).primitive()
    other, hidden = simple(random), disguised(factor, random)
    multiple = random.choice(
        [
            lambda: other * hidden,
            lambda: other.lclm(hidden),
            lambda: factor.lclm(hidden),
            # These have lost the apparent singularities, and so have a lower degree.
            lambda: hidden.least_degree(hidden.order + random.randint(1, 2)),
            lambda: hidden.desingularized(),
        ]
    )()
    return hidden, multiple.primitive()
