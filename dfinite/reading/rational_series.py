"""Coefficients of rational series in several variables, as in [x^n y^n] F."""

from collections.abc import Sequence
from math import prod

from flint import fmpq

from dfinite.proof.rational.expansion import RationalTerm
from dfinite.reading.values import NoValueError, Values
from dfinite.rings.ratios import Ratio, support
from dfinite.syntax import tree
from dfinite.syntax.tree import Node


def coefficient_chain(node: tree.Operation) -> tuple[Node, dict[str, Node]]:
    """The F of [x^i][y^j]··· F, and the exponent of each variable."""
    body: Node = node
    exponents: dict[str, Node] = {}
    while isinstance(body, tree.Operation) and body.name == "coefficient":
        if body.variable in exponents or any(tree.depends_on(body.argument, x) for x in exponents):
            break
        exponents[body.variable], body = body.argument, body.body
    return body, exponents


def coefficient(node: tree.Operation, values: Values) -> fmpq:
    """By expanding the series."""
    body, exponents = coefficient_chain(node)
    f = series_ratio(body, [*exponents], values)
    for x, exponent in zip(Ratio.variables(f.size), exponents.values(), strict=True):
        f /= x ** _exponent(exponent, values)
    return RationalTerm(f**0, f).term(0)


def series_ratio(node: Node, letters: Sequence[str], values: Values) -> Ratio:
    """A rational function of the letters, in which every part is a monomial times a power series.

    The expansion of any other, such as 1/(x - y), would depend on an order of the variables.
    """
    xs = dict(zip(letters, Ratio.variables(len(letters)), strict=True))
    one = xs[letters[0]] ** 0

    def inverse(part: Node, f: Ratio) -> Ratio:
        if not f:
            raise NoValueError
        require_one_inverse(part, f)
        return 1 / f

    def read(part: Node) -> Ratio:
        if not any(symbol.name in xs for symbol in tree.free_symbols(part)):
            if isinstance(value := values.number(part), fmpq):
                return one * value
            if tree.parameters_in(part):
                raise part.place.unsupported(
                    "a coefficient in several variables needs a value for each parameter; "
                    "a diagonal may keep them, with --diagonal and --parameters"
                )
        else:
            match part:
                case tree.Symbol():
                    return xs[part.name]
                case tree.Add():
                    return sum(map(read, part.operands), 0 * one)
                case tree.Multiply():
                    return prod(map(read, part.operands), start=one)
                case tree.Negative():
                    return -read(part.operand)
                case tree.Reciprocal():
                    return inverse(part, read(part.operand))
                case tree.Power() if not any(tree.depends_on(part.exponent, x) for x in xs):
                    f, e = read(part.base), _exponent(part.exponent, values)
                    degree = int(max(f.top.total_degree(), f.bottom.total_degree()))
                    part.place.require("degree", abs(e) * degree, "the degree")
                    return (inverse(part, f) if e < 0 else f) ** abs(e)
        raise part.place.unsupported("this must be a rational function with rational coefficients")

    return read(node)


def require_one_inverse(node: Node, f: Ratio) -> None:
    """Refuse an f whose numerator is not a monomial times a polynomial with a constant term."""
    if tuple(map(min, zip(*support(f.top), strict=True))) not in support(f.top):
        raise node.place.unsupported("its expansion depends on an order of the variables")


def _exponent(node: Node, values: Values) -> int:
    if not isinstance(e := values.number(node), fmpq) or e.q != 1:
        raise node.place.unsupported("in a series of several variables, it must be an integer")
    node.place.require("degree", abs(int(e)), "the exponent")
    return int(e)
