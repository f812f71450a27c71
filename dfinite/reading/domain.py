"""Where a formula may cease to have a value.

Algebra cancels x/x and x - x, so this is read from the tree as it was written. Sums are not
entered: they answer for their own terms.
"""

from collections.abc import Iterator

from dfinite.errors import DFiniteError
from dfinite.reading.explicit import Explicit, as_line, as_number, as_rational
from dfinite.reading.linear import Scope
from dfinite.rings.polynomials import integer_roots
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, free_symbols, walk

_GAMMAS = ("factorial", "double_factorial", "gamma", "rising", "binomial")


def line_of(node: Node, scope: Scope) -> tuple[int, int] | None:
    """The integers u and v of an index or an argument u·n + v."""
    value = _explicit(node, scope)
    return None if value is None else as_line(value)


def singular_until(root: Node, scope: Scope) -> Iterator[int]:
    """Indices past each pole, even one that cancels, and each change of sign in a function."""
    for divisor in _divisors(root):
        for part in _explicit(tree.Reciprocal(divisor.place, divisor), scope) or ():
            yield from (n + 1 for n in integer_roots(part.rational.denominator))
    for node in walk(root, into_sums=False):
        lines: list[tuple[int, int] | None] = []
        if isinstance(node, tree.Power) and not _is_natural(node.exponent):
            lines = [line_of(node.exponent, scope)] if line_of(node.base, scope) == (0, 0) else []
        elif isinstance(node, tree.Call) and node.function in _GAMMAS:
            lines = [line_of(argument, scope) for argument in node.arguments]
            if len(lines) == 2 and (x := lines[0]) and (y := lines[1]):
                sign = -1 if node.function == "binomial" else 1
                lines.append((x[0] + sign * y[0], x[1] + sign * y[1]))
        yield from (-v // u + 1 for u, v in filter(None, lines) if u)


def fragile_parts(root: Node, scope: Scope) -> Iterator[Node]:
    """The parts that may lose their value past `singular_until`, and need a proof that they don't.

    Any other part has a value at all later indices, or at none.
    """
    for divisor in _divisors(root):
        reciprocal = tree.Reciprocal(divisor.place, divisor)
        if _explicit(reciprocal, scope) is None and not _keeps_its_kind(divisor, scope):
            yield reciprocal
    for node in walk(root, into_sums=False):
        match node:
            case tree.Term():
                steady = (line := line_of(node.index, scope)) is not None and line[0] >= 0
            case tree.Power() if free_symbols(node.exponent):
                base = _explicit(node.base, scope)
                zero = base is not None and as_number(base) == 0
                steady = not zero or line_of(node.exponent, scope) is not None
            case tree.Call(function="rising") if _is_natural(node.arguments[1]):
                steady = True
            case tree.Call() if node.function in _GAMMAS and node.function != "binomial":
                steady = _keeps_its_kind(node, scope)
            case _:
                steady = True
        if not steady:
            yield node


def _divisors(root: Node) -> Iterator[Node]:
    """The factors that vary, of everything that may have a negative exponent."""
    for node in walk(root, into_sums=False):
        if isinstance(node, tree.Reciprocal):
            yield from _factors(node.operand)
        elif isinstance(node, tree.Power) and not _is_natural(node.exponent):
            # A root, as in x^(1/2), divides by nothing.
            signed = tree.Negative | tree.Symbol | tree.Term
            if any(isinstance(x, signed) or _is_negative(x) for x in walk(node.exponent)):
                yield from _factors(node.base)


def _factors(node: Node) -> Iterator[Node]:
    match node:
        case tree.Multiply() | tree.Negative() | tree.Reciprocal():
            for child in tree.children(node):
                yield from _factors(child)
        case tree.Power():
            yield from _factors(node.base)
        case tree.Call(function="sqrt"):
            yield from _factors(node.arguments[0])
        case _ if free_symbols(node):
            yield node


def _keeps_its_kind(node: Node, scope: Scope) -> bool:
    """Whether this quotient of Γs is always zero, always a pole or always neither, in the end."""
    if not isinstance(node, tree.Call) or node.function not in _GAMMAS:
        return False
    for argument in filter(free_symbols, node.arguments):
        value = _explicit(argument, scope)
        f = None if value is None else as_rational(value)
        if f is None or f.denominator.degree():
            return False
        top, bottom = f.numerator, f.denominator[0]
        if len(node.arguments) == 1 and all(c >= 0 for c in top.coeffs()):
            continue
        step = 2 * bottom if node.function == "double_factorial" and top[1] < 0 else bottom
        if top.degree() > 1 or top[1] % step:
            return False
    return True


def _is_natural(node: Node) -> bool:
    return isinstance(node, tree.Integer) and node.value >= 0


def _is_negative(node: Node) -> bool:
    return isinstance(node, tree.Integer) and node.value < 0


def _explicit(node: Node, scope: Scope) -> Explicit | None:
    try:
        return scope.explicit(node, "this part")
    except DFiniteError:
        return None
