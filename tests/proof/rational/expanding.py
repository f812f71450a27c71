"""Random rational functions, and their constant terms by nested series, one variable at a time."""

from flint import fmpq

from dfinite.rings.ratios import Ratio


def constant_term(f):
    """Taylor's formula in x_0 with rational functions for coefficients, then in x_1, and so on."""
    for i, x in enumerate(Ratio.variables(f.size)):
        order = min(int(alpha[i]) for alpha in f.bottom.monoms())
        f *= x**order
        for _ in range(order):
            f = (f - f.at(i, 0)) / x
        f = f.at(i, 0)
    return fmpq(sum(f.top.coeffs()), sum(f.bottom.coeffs()))


def random_term(random, size):
    """P and S, with denominators whose expansion often depends on the order."""

    def monomial(low, high):
        alpha = tuple(random.randint(low, high) for _ in range(size))
        return Ratio.of_terms({alpha: random.choice([1, 1, -1, 2, fmpq(1, 2)])}, size)

    def factor():
        while True:
            high = 2 if size == 1 else 1
            f = sum(monomial(0, high) for _ in range(random.randint(2, 3 if size < 3 else 2)))
            if len(f.top) > 1:
                return f

    factors = [factor() for _ in range(2)]
    steps, weight = monomial(-1, 0), monomial(-1, 1)
    for f in factors:
        steps *= f ** random.choice([-1, 0, 1, 1])
        weight *= f ** random.choice([-2, -1, -1, 0, 1])
    return weight, steps
