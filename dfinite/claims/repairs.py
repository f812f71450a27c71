"""Changes of one number that make a claim true at two indices where it fails.

The difference of the two sides is a rational function of each coefficient, so a coefficient of any
size is solved for. A number in an index, exponent, function or sum is tried at nearby values.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import prod

from flint import fmpq, fmpz_poly

from dfinite.budget import report, require_time
from dfinite.claims.trial import Trial
from dfinite.errors import DFiniteError
from dfinite.reading.statements import Statement
from dfinite.reading.values import NoValueError, Values
from dfinite.rings.atoms import is_integer
from dfinite.rings.numbers import Number, decimal, python_number, scalar
from dfinite.rings.rational_function import RationalFunction
from dfinite.syntax import tree
from dfinite.syntax.tree import Node, replaced, walk

# The difference of the two sides, as a function of the value of one node.
_Context = Callable[[RationalFunction], RationalFunction]
# The old node, the new one, the new number, and the change in words.
_Change = tuple[Node, Node, fmpq, str]

_X = RationalFunction(fmpz_poly([0, 1]))
_HIGHEST_POWER = 64
_REACH = 8
_STAGE = "looking for a misprint"


@dataclass(frozen=True)
class Repair:
    claim: Statement
    value: Number
    text: str


def repairs(trial: Trial, failure: int) -> Iterator[Repair]:
    """Candidates: first a number as written, then a factor for a term that has none."""
    # A little further out, fewer terms vanish and a changed index still exists.
    claim, indices = trial.claim, [failure]
    with suppress(DFiniteError):
        later = range(failure + 1, failure + min(_REACH, trial.look))
        indices += [n for n in later if trial.values(n).rational(claim.difference)]
    values = trial.values(indices[-1])
    changes = _changes(claim, values)
    if changes and len(indices) > 1:
        others = {(id(old), x) for old, _, x, _ in _changes(claim, trial.values(indices[-2]))}
        changes = [change for change in changes if (id(change[0]), change[2]) in others]
    for old, new, value, text in changes:
        with suppress(DFiniteError):
            if _says_something(changed := claim.changed(old, new), values):
                yield Repair(changed, python_number(value), text)


def _changes(claim: Statement, values: Values) -> list[_Change]:
    try:
        sites = list(_sites(claim.difference, lambda x: x, values))
    except (NoValueError, DFiniteError):
        return []
    # A limit that was supplied to a sum holds no misprint.
    supplied = {id(x.place) for x in walk(claim.written) if isinstance(x, tree.Open)}
    written = (x for x in _numbers(sites, values) if id(x[0].place) not in supplied)
    return [*written, *_factors(claim, sites, values)]


def _sites(node: Node, context: _Context, values: Values) -> Iterator[tuple[Node, _Context]]:
    """Each node that the difference depends on rationally."""
    require_time()
    yield node, context
    match node:
        case tree.Add():
            total = sum(parts := [values(operand) for operand in node.operands])
            for operand, part in zip(node.operands, parts, strict=True):
                yield from _sites(operand, _affine(context, fmpq(1), total - part), values)
        case tree.Multiply():
            parts = [values(operand) for operand in node.operands]
            for i, operand in enumerate(node.operands):
                others = prod(parts[:i] + parts[i + 1 :], start=fmpq(1))
                yield from _sites(operand, _affine(context, others, fmpq()), values)
        case tree.Negative():
            yield from _sites(node.operand, lambda x: context(-x), values)
        case tree.Reciprocal() if values.rational(node.operand):
            yield from _sites(node.operand, lambda x: context(x**-1), values)
        case tree.Power() if is_integer(e := values(node.exponent)) and abs(e) <= _HIGHEST_POWER:
            if values.rational(node.base) is not None:
                yield from _sites(node.base, lambda x: context(x ** int(e)), values)


def _affine(context: _Context, scale: fmpq, shift: fmpq) -> _Context:
    return lambda x: context(x * scale + shift)


def _numbers(sites: list[tuple[Node, _Context]], values: Values) -> Iterator[_Change]:
    def change(old: tree.Integer, value: int) -> _Change:
        text = f"{decimal(value)} in place of {decimal(old.value)} ({old.place})"
        return old, tree.Integer(old.place, value), fmpq(value), text

    for done, (node, context) in enumerate(sites):
        report(_STAGE, done, 2 * len(sites))
        if isinstance(node, tree.Integer):
            yield from (change(node, int(x.p)) for x in _roots(context, _X) if is_integer(x))
        elif isinstance(node, tree.Power | tree.Call | tree.Term | tree.Sum):
            wanted = _roots(context, _X)
            inside = walk(node.exponent if isinstance(node, tree.Power) else node)
            for old in (part for part in inside if isinstance(part, tree.Integer)):
                nearby = {
                    *range(old.value - 3, old.value + 4),
                    *(range(-3, 10) if old.value < 10 else ()),
                }
                for value in sorted(nearby - {old.value}, key=lambda x: abs(x - old.value)):
                    changed = replaced(node, old, tree.Integer(old.place, value))
                    if _value(changed, values) in wanted:
                        yield change(old, value)


def _value(node: Node, values: Values) -> fmpq | None:
    with suppress(DFiniteError):
        return values.rational(node)
    return None


def _factors(
    claim: Statement, sites: list[tuple[Node, _Context]], values: Values
) -> Iterator[_Change]:
    """A missing coefficient or a wrong sign, in a term of a sum or on the right side."""
    added = [part for node, _ in sites[1:] if isinstance(node, tree.Add) for part in node.operands]
    wanted = {id(part.operand if isinstance(part, tree.Negative) else part) for part in added}
    right_first = sorted(sites, key=lambda site: site[0] is not claim.right)
    for done, (node, context) in enumerate(right_first, len(sites)):
        report(_STAGE, done, 2 * len(sites))
        if node is claim.right or id(node) in wanted:
            for x in (x for x in _roots(context, _X * values(node)) if x and isinstance(x, fmpq)):
                top, bottom = (tree.Integer(node.place, int(c)) for c in (x.p, x.q))
                new = tree.Multiply(node.place, (top, tree.Reciprocal(node.place, bottom), node))
                what = "the right side" if node is claim.right else f"one term ({node.place})"
                yield node, new, x, f"a factor {decimal(x)} on {what}"


def _roots(context: _Context, argument: RationalFunction) -> list[fmpq]:
    try:
        numerator = context(argument).numerator
    except ZeroDivisionError:
        return []
    return [-scalar(f[0]) / f[1] for f, _ in numerator.factor()[1] if f.degree() == 1]


def _says_something(claim: Statement, values: Values) -> bool:
    """Whether the claim holds here and would not hold for just any sequence."""
    other = replace(values, term=lambda index: values.term(index) + fmpq(1, index**2 + 7))
    return values.rational(claim.difference) == 0 and (
        not claim.terms or other.rational(claim.difference) != 0
    )
