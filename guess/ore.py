"""Greatest common right divisors of operators over F_p(x), by Euclid's algorithm (Ore, 1933)."""

from collections.abc import Callable

from .fields import Polynomial

Operator = list[Polynomial]


def gcrd(a: Operator, b: Operator, raised: Callable[[Operator], Operator]) -> Operator:
    """The primitive gcrd. `raised` multiplies on the left by the generator of the algebra."""
    a, b = primitive(a), primitive(b)
    while b:
        multiples = [b]
        while len(multiples[-1]) < len(a):
            multiples.append(raised(multiples[-1]))
        while len(a) >= len(b):
            multiple = multiples[len(a) - len(b)]
            common = a[-1].gcd(multiple[-1])
            u, v = multiple[-1] // common, a[-1] // common
            a = _trimmed([u * p - v * q for p, q in zip(a[:-1], multiple, strict=False)])
        a, b = b, primitive(a)
    return a


def primitive(operator: Operator) -> Operator:
    """The operator over the gcd of its coefficients, with a monic leading one."""
    if not (operator := _trimmed(operator)):
        return operator
    content = operator[-1]
    for p in operator:
        if content.degree() > 0 and not (p % content).is_zero():
            content = content.gcd(p)
    content *= operator[-1].leading_coefficient() / content.leading_coefficient()
    return [p // content for p in operator]


def _trimmed(operator: Operator) -> Operator:
    length = len(operator)
    while length and operator[length - 1].is_zero():
        length -= 1
    return operator[:length]
