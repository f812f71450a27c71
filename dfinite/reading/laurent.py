"""The S and P of a constant term: Laurent polynomials such as (1+x)(1+y)/(xy), or quotients."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import reduce
from math import comb, prod

from flint import fmpq, fmpz, fmpz_mpoly

from dfinite.errors import InputError, excerpt
from dfinite.ore.operands import is_sympy
from dfinite.reading.sizes import Size
from dfinite.rings.laurent import Exponent, Laurent, collected, minus
from dfinite.rings.numbers import exact
from dfinite.rings.ratios import Ratio, terms_of
from dfinite.syntax import tree
from dfinite.syntax.expressions import Expressions
from dfinite.syntax.names import name_variables
from dfinite.syntax.place import Subexpression
from dfinite.syntax.tokens import Token, tokenize
from dfinite.syntax.tree import Node, symbols_in

MOST_VARIABLES = 4


class NotLaurentError(InputError):
    """The formula divides by a polynomial, so it is for `parse_ratios`."""


def parse_laurent(
    *formulas: object, parameters: Iterable[object] = ()
) -> tuple[tuple[str, ...], list[Laurent]]:
    r"""The variables of all the formulas in alphabetical order, and each polynomial in them.

    Each is text, a SymPy expression or a number. If every one is a number, the one variable
    is x. A letter among the `parameters` is no variable. As in the literature, \bar x is 1/x.

    >>> names, (steps, weight) = parse_laurent("x + 1/y", "1 - 2xy")
    >>> names, weight.terms()
    (('x', 'y'), {(1, 1): -2, (0, 0): 1})
    """
    variables, constants, trees = _read(formulas, parameters)
    ring = _Ring(variables + constants)
    return variables, [_separated(ring.value(node), constants, node) for node in trees]


def parse_ratios(
    *formulas: object, parameters: Iterable[object] = ()
) -> tuple[tuple[str, ...], tuple[str, ...], list[Ratio]]:
    """The variables and the parameters, and each rational function in the former and the latter."""
    variables, constants, trees = _read(formulas, parameters)
    return variables, constants, [*map(_Ring(variables + constants).ratio, trees)]


def names_of(given: object, what: str) -> list[str]:
    """From text such as "a,b", or from a list of names or symbols."""
    if isinstance(given, str):
        return given.replace(",", " ").split()
    if not isinstance(given, Iterable):
        raise InputError(f"{what} are a list of names, not {excerpt(given)}")
    return [*map(str, given)]


def _read(
    formulas: tuple[object, ...], parameters: Iterable[object]
) -> tuple[tuple[str, ...], tuple[str, ...], list[Node]]:
    constants, names = tuple(sorted({*names_of(parameters, "the parameters")})), set[str]()
    trees = _trees(formulas, constants)
    symbols = [symbol for node in trees for symbol in symbols_in(node)]
    letters = {symbol.name for symbol in symbols if len(symbol.name) == 1}
    for symbol in symbols:
        # Text copied from a PDF turns x² into x2.
        if (
            symbol.name[0] in letters
            and symbol.name[1:].isdigit()
            and symbol.place.text
            and symbol.name not in constants
        ):
            raise symbol.place.error("this may be a power or another variable; write x^2 or x_2")
        names |= {symbol.name} - {*constants}
        if len(names) > MOST_VARIABLES:
            raise symbol.place.error(
                f"{excerpt(symbol.name)} is one variable too many; there can be {MOST_VARIABLES}"
            )
    for name in sorted({*constants} - {symbol.name for symbol in symbols}):
        raise InputError(f"the parameter {excerpt(name)} is in neither S nor P")
    spare = next(x for x in (*"xyzw", "x" + "".join(constants)) if x not in constants)
    return tuple(sorted(names or [spare], key=_alphabetical)), constants, trees


def letters_in(*formulas: object, parameters: Collection[str] = ()) -> set[str]:
    return {symbol.name for node in _trees(formulas, parameters) for symbol in symbols_in(node)}


def _trees(formulas: tuple[object, ...], parameters: Collection[str]) -> list[Node]:
    texts = iter(name_variables([tokenize(x) for x in formulas if isinstance(x, str)], parameters))
    return [_parsed(next(texts)) if isinstance(x, str) else _converted(x) for x in formulas]


def _separated(p: Laurent, parameters: tuple[str, ...], node: Node) -> Laurent:
    """With its last variables taken into the coefficients."""
    if not parameters:
        return p
    rows: dict[Exponent, dict[Exponent, fmpq]] = {}
    size = len(p.corner) - len(parameters)
    for alpha, c in p.terms().items():
        if min(alpha[size:]) < 0:
            raise node.place.error(
                "S and P must be polynomials in the parameters; this divides by one"
            )
        rows.setdefault(alpha[:size], {})[alpha[size:]] = c
    terms = {alpha: collected(row, parameters) for alpha, row in rows.items()}
    return Laurent.of(terms, size, parameters)


def _parsed(tokens: list[Token]) -> Node:
    parser = Expressions(tokens)
    node = parser.expression()
    parser.take(";")
    parser.expect("end", what="an operator or the end of the polynomial")
    return node


def _converted(formula: object) -> Node:
    if not is_sympy(formula):
        return tree.number(Subexpression.of(formula), exact(formula))
    from dfinite.rings.sympy_forms import expression_of
    from dfinite.syntax.sympy_trees import SympyReader

    return SympyReader()(expression_of(formula))


def _alphabetical(name: str) -> tuple[str, int, str]:
    return re.sub(r"[_0-9]", "", name), len(name), name


@dataclass(frozen=True)
class _Ring:
    names: tuple[str, ...]

    def value(self, node: Node) -> Laurent:
        match node:
            case tree.Integer():
                return self._monomial(node.value)
            case tree.Symbol():
                return self._monomial(1, node.name)
            case tree.Negative():
                return self._monomial(0) - self.value(node.operand)
            case tree.Add():
                return sum(map(self.value, node.operands[1:]), self.value(node.operands[0]))
            case tree.Multiply():
                return self._product(node, node.operands)
            case tree.Reciprocal(operand=operand) | tree.Call(function="bar", arguments=[operand]):
                return self._quotient(node, self._monomial(1), self.value(operand))
            case tree.Power():
                return self._power(node)
        raise node.place.error("a Laurent polynomial has only sums, products and integer powers")

    def ratio(self, node: Node) -> Ratio:
        match node:
            case tree.Integer() | tree.Symbol():
                return Ratio.of_terms(self.value(node).terms(), len(self.names))
            case tree.Negative():
                return -self.ratio(node.operand)
            case tree.Add() | tree.Multiply():
                f, *others = map(self.ratio, node.operands)
                for g in others:
                    is_sum = isinstance(node, tree.Add)
                    pairs = [(f.top, g.bottom), (g.top, f.bottom)] if is_sum else [(f.top, g.top)]
                    for p, q in (*pairs, (f.bottom, g.bottom)):
                        _require_product(node, self._laurent(p), self._laurent(q))
                    f = f + g if is_sum else f * g
                return f
            case tree.Reciprocal(operand=operand) | tree.Call(function="bar", arguments=[operand]):
                return self._raised(node, self.ratio(operand), -1)
            case tree.Power():
                return self._raised(node, self.ratio(node.base), self._exponent(node))
        raise node.place.error("a rational function has only sums, quotients and integer powers")

    def _raised(self, node: Node, f: Ratio, exponent: int) -> Ratio:
        if exponent < 0 and not f:
            raise node.place.error("this divides by zero")
        for p in (f.top, f.bottom):
            _require_power(node, self._laurent(p), abs(exponent))
        return f**exponent

    def _laurent(self, p: fmpz_mpoly) -> Laurent:
        return Laurent.of(terms_of(p), len(self.names))

    def _monomial(self, coefficient: int, name: str = "") -> Laurent:
        return Laurent.of({tuple(int(x == name) for x in self.names): coefficient}, len(self.names))

    def _product(self, node: Node, operands: tuple[Node, ...]) -> Laurent:
        """Divisions come last, since only the whole quotient has to be exact."""
        product = self._monomial(1)
        for operand in sorted(operands, key=lambda operand: isinstance(operand, tree.Reciprocal)):
            if isinstance(operand, tree.Reciprocal):
                product = self._quotient(operand, product, self.value(operand.operand))
                continue
            factor = self.value(operand)
            _require_product(node, product, factor)
            product *= factor
        return product

    def _quotient(self, node: Node, top: Laurent, bottom: Laurent) -> Laurent:
        if not bottom.polynomial:
            raise node.place.error("this divides by zero")
        # Taking the terms afresh leaves no power of a variable in the polynomial part.
        bottom = Laurent.of(bottom.terms(), len(self.names))
        if len(bottom.polynomial) > 1:
            _size(top).require(node.place, prod(s + 1 for s in _spans(top)))
        quotient, remainder = divmod(top.polynomial, bottom.polynomial)
        if remainder:
            raise NotLaurentError(
                f"{node.place}: dividing by this does not give a Laurent polynomial; "
                "a RationalModel takes it"
            )
        return Laurent(quotient, minus(top.corner, bottom.corner))

    def _exponent(self, node: tree.Power) -> int:
        constant = None if symbols_in(node.exponent) else self.value(node.exponent)
        if constant is None or (value := constant[(0,) * len(self.names)]).q != 1:
            raise node.exponent.place.error("an exponent must be an integer")
        node.place.require("degree", abs(int(value.p)), "the exponent")
        return int(value.p)

    def _power(self, node: tree.Power) -> Laurent:
        exponent, base = self._exponent(node), self.value(node.base)
        if exponent < 0:
            base = self._quotient(node, self._monomial(1), base)
        _require_power(node, base, abs(exponent))
        return base ** abs(exponent)


def _require_product(node: Node, f: Laurent, g: Laurent) -> None:
    box = prod(s + t + 1 for s, t in zip(_spans(f), _spans(g), strict=True))
    monomials = min(box, len(f.polynomial) * len(g.polynomial))
    (_size(f) + _size(g)).require(node.place, monomials or 1)


def _require_power(node: Node, base: Laurent, exponent: int) -> None:
    box = prod(exponent * span + 1 for span in _spans(base))
    monomials = min(box, comb(exponent + max(len(base.polynomial) - 1, 0), exponent))
    (_size(base) * exponent).require(node.place, monomials)


def _spans(p: Laurent) -> list[int]:
    return [max(int(degree), 0) for degree in p.polynomial.degrees()]


def _size(p: Laurent) -> Size:
    norm = sum(map(abs, p.polynomial.coeffs()), fmpq())
    denominator = reduce(fmpz.lcm, (c.q for c in p.polynomial.coeffs()), fmpz(1))
    reach = (max(-low, low + span) for low, span in zip(p.corner, _spans(p), strict=True))
    return Size(max(reach), (max((norm * denominator).p, denominator) - 1).bit_length())
