"""The elementary and special functions of a series, each defined by the simpler ones.

The simplest are powers, exp, sin, cos, the hypergeometric series, and those with a known slope.
"""

from dataclasses import replace
from functools import cache

from dfinite.syntax import tree
from dfinite.syntax.clauses import parse_formula
from dfinite.syntax.functions import resolved
from dfinite.syntax.tree import Node

_AIRY = "hypergeom([], [2/3], u^3/9)/gamma(2/3)", "u*hypergeom([], [4/3], u^3/9)/gamma(1/3)"
# In terms of the last argument u, and of the first one v if there are two.
_DEFINITIONS = {
    "sqrt": "u^(1/2)",
    "tan": "sin(u)/cos(u)",
    "cot": "cos(u)/sin(u)",
    "sec": "1/cos(u)",
    "csc": "1/sin(u)",
    "sinc": "sin(u)/u",
    "sinh": "(exp(u) - exp(-u))/2",
    "cosh": "(exp(u) + exp(-u))/2",
    "tanh": "sinh(u)/cosh(u)",
    "coth": "cosh(u)/sinh(u)",
    "sech": "1/cosh(u)",
    "csch": "1/sinh(u)",
    "erfc": "1 - erf(u)",
    "besselj": "(u/2)^v/gamma(v+1)*hypergeom([], [v+1], -u^2/4)",
    "besseli": "(u/2)^v/gamma(v+1)*hypergeom([], [v+1], u^2/4)",
    "elliptic_k": "pi/2*hypergeom([1/2, 1/2], [1], u)",
    "elliptic_e": "pi/2*hypergeom([-1/2, 1/2], [1], u)",
    "agm": "(u+v)/2/hypergeom([1/2, 1/2], [1], ((u-v)/(u+v))^2)",
    "airyai": "{}/3^(2/3) - {}/3^(1/3)".format(*_AIRY),
    "airybi": "{}/3^(1/6) + {}*3^(1/6)".format(*_AIRY),
    "polylog": "sum(u^k/k^v, k=1..oo)",
    "LambertW": "sum((-k)^(k-1)/k!*u^k, k=1..oo)",
}
_SLOPES = {
    "log": "1/u",
    "asin": "(1 - u^2)^(-1/2)",
    "acos": "-(1 - u^2)^(-1/2)",
    "atan": "1/(1 + u^2)",
    "asinh": "(1 + u^2)^(-1/2)",
    "atanh": "1/(1 - u^2)",
    "erf": "2/sqrt(pi)*exp(-u^2)",
    "erfi": "2/sqrt(pi)*exp(u^2)",
    "Si": "sin(u)/u",
    "Shi": "sinh(u)/u",
}


def simpler(node: Node, x: str) -> Node | None:
    """The same function of x, written without this node's own operation, if there is a way."""
    match node:
        case tree.Call(function="elliptic_e", arguments=[_, _]):
            return None
        case tree.Call() if node.function in _DEFINITIONS:
            return filled(_DEFINITIONS[node.function], node)
        case tree.Power(base=tree.Call(function="e")):
            return tree.Call(node.place, "exp", (node.exponent,))
        case tree.Power() if tree.depends_on(node.exponent, x):
            logarithm = tree.Call(node.place, "log", (node.base,))
            return tree.Call(node.place, "exp", (tree.times(node.exponent, logarithm),))
        case tree.Sum(lower=tree.Open(written=True)) | tree.Product(lower=tree.Open(written=True)):
            # From -∞ to u is from -u to ∞ in -k.
            k = tree.Symbol(node.place, node.variable)
            body = tree.substituted(node.body, k.name, tree.Negative(k.place, k))
            reflected = replace(node, body=body, upper=node.lower)
            if not isinstance(node.upper, tree.Open):
                return replace(reflected, lower=tree.Negative(k.place, node.upper))
            zero, one = (tree.Integer(k.place, j) for j in (0, 1))
            halves = replace(node, lower=zero), replace(reflected, lower=one)
            return tree.plus(*halves) if isinstance(node, tree.Sum) else tree.times(*halves)
        case tree.Operation(name="derivative" | "integral") if not is_plain(node, x):
            # By the chain rule, so that every branch is that for small positive x.
            body = tree.substituted(node.body, node.variable, node.argument)
            inner = derivative(node.argument, x)
            if node.name == "derivative":
                return tree.over(derivative(body, x), inner)
            return tree.operation("integral", tree.times(body, inner), x)
    return None


def is_plain(node: tree.Operation, x: str) -> bool:
    """Whether the operation is in x itself, with nothing substituted afterwards."""
    return node.variable == x and node.argument == tree.Symbol(node.place, x)


def derivative(node: Node, x: str) -> Node:
    return tree.operation("derivative", node, x)


def slope(node: Node, x: str) -> Node | None:
    """The derivative of a function whose derivative is simpler than it is."""
    if not isinstance(node, tree.Call) or node.function not in _SLOPES:
        return None
    return tree.times(filled(_SLOPES[node.function], node), derivative(node.arguments[0], x))


def filled(template: str, call: tree.Call) -> Node:
    """A formula in u and v, at the last argument of the call and the one before."""
    # Names that no user's symbol has, so that the arguments go in one after the other.
    node = tree.relocated(_template(template), call.place)
    for name, argument in zip((" u", " v"), reversed(call.arguments), strict=False):
        node = tree.substituted(node, name, argument)
    return node


@cache
def _template(text: str) -> Node:
    node = resolved(parse_formula(text)[0], ())
    for name in "uv":
        node = tree.substituted(node, name, tree.Symbol(node.place, f" {name}"))
    return node
