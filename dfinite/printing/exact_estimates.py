"""The leading estimate of a tandem model with exact constants, in the terms of the paper.

The formulas are written in the weights, so these may be symbols. `tandem.asymptotics` has the
values, which stand beside them in decimals.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from math import comb
from typing import TYPE_CHECKING, Any

from flint import fmpq

from dfinite.printing.document import Sentence, listed, say, show
from dfinite.printing.equations import constant
from dfinite.printing.formulas import (
    ONE,
    Formula,
    greek,
    linear,
    literal,
    name,
    node,
    nodes,
    number,
    power,
    product,
    quotient,
    rounded,
    total,
)
from dfinite.printing.lines import ROOM, extent
from dfinite.printing.notation import Notation, letters_of, spare_letters
from dfinite.rings.parameters import Scalar, is_parametric, parameters_of
from dfinite.tandem.half_plane import free_end_polynomial, step_polynomial
from dfinite.tandem.model import Point, TandemModel

if TYPE_CHECKING:
    from dfinite.tandem.asymptotics import ExactAsymptotics
    from dfinite.tandem.constants import Constant

_DIGITS = 7
_SPARE_GREEK = ("rho", "mu", "nu", "xi", "eta", "omega", "delta", "theta", "chi", "psi")


def has_estimate(model: object) -> bool:
    """Whether the limit theorems cover the model, where its symbolic weights are positive."""
    if not isinstance(model, TandemModel) or model.is_empty or not max(model.general_weights):
        return False
    return all(is_parametric(z) or z > 0 for z in model.general_weights.values())


def exact_estimate(
    model: TandemModel, values: ExactAsymptotics | None, notation: Notation
) -> list[Sentence]:
    """It goes on from "As n → ∞,". Without `values` the weights are symbols."""
    writer = _Writer(model, values, notation)
    if values and (right := _in_radicals(values, writer.n)):
        return [show("{}.", node("~", writer.term, right))]
    return list(writer.free_end() if model.end is None else writer.fixed_end(model.end))


def _in_radicals(values: ExactAsymptotics, n: Formula) -> Formula | None:
    if values.constant.factor.field.modulus.numer().deflation()[0].degree() > 2:
        return None
    c, growth = (constant(x.sympy()) for x in (values.constant, values.growth))
    right = product([c, power(growth, n), power(n, number(values.exponent))], "dotted")
    is_plain = all(x.head != "CRootOf" for x in nodes(right))
    return right if is_plain and extent(right) <= ROOM - 5 else None


def _times(c: Scalar, above: Iterable[Formula] = (), below: Iterable[Formula] = ()) -> Formula:
    top, bottom = (c.p, c.q) if isinstance(c, fmpq) else (c.numer(), c.denom())
    return quotient(product([number(top), *above]), product([number(bottom), *below]))


def _laurent(terms: Iterable[tuple[Scalar, int]], x: Formula) -> Formula:
    """Σ c·x^e."""
    return total(_times(c, [power(x, max(e, 0))], [power(x, max(-e, 0))]) for c, e in terms if c)


def _about(x: Formula, value: Constant | None) -> Formula:
    return node("about", x, rounded(value.decimal(_DIGITS), _DIGITS)) if value else x


def _primed(f: Formula, primes: int, x: Formula) -> Formula:
    return node("apply", node("primed", f, literal("'" * primes)) if primes else f, x)


class _Writer:
    def __init__(
        self, model: TandemModel, values: ExactAsymptotics | None, notation: Notation
    ) -> None:
        self.model, self.weights = model, model.general_weights
        self.values = {"C": values.constant, **values.constants} if values else {}
        self.n = name(notation.variable)
        self.term = node("apply", name(notation.name), self.n)
        self.taken = {
            notation.name,
            notation.variable,
            *letters_of(parameters_of(*self.weights.values())),
        }
        self.c, self.x, self.gamma = self._letter("C"), self._letter("x"), self._letter("gamma")

    def _letter(self, wanted: str) -> Formula:
        choices = chain([wanted], _SPARE_GREEK if wanted[1:] else (), spare_letters(""))
        self.taken.add(letter := next(x for x in choices if x not in self.taken))
        return greek(letter) if letter[1:].isalpha() else name(letter)

    def _defined(self, symbol: Formula, formula: Formula, value: Constant | None) -> Formula:
        return _about(node("=", symbol, formula), value)

    def _estimate(self, exponent: Any, c: Formula) -> Sentence:
        growth = power(self.gamma, linear(self.model.period, self.n, 0))
        right = product([self.c, growth, power(self.n, number(exponent))], "multiple")
        definition = self._defined(self.c, c, self.values.get("C"))
        return show("{}, with {}.", node("~", self.term, right), definition)

    def fixed_end(self, end: Point) -> Iterator[Sentence]:
        """`eq:asympt`, with σ·V(a,b) = v(a,b)·γ/α²."""
        model, weights, gamma = self.model, self.weights, self.gamma
        alpha, sigma, v = self._letter("alpha"), self._letter("sigma"), self._letter("v")
        (a, b), (c, d) = model.start, end
        scale, above = fmpq(model.iota, 12 * model.period**4), [node("sqrt", 3)]
        for abscissa, height in ((a, b), (d, c)):
            if abscissa:
                above.append(node("apply2", v, abscissa, height))
            else:
                scale *= (height + 1) * (height + 2)
        tilt, p = (d - b) - (c - a) - 4, max(weights)
        above += [power(alpha, max(tilt, 0)), power(gamma, 2 + model.residue)]
        below = [node("pi"), power(alpha, max(-tilt, 0)), power(sigma, 4)]
        yield self._estimate(-4, _times(scale, above, below))

        def moment(shift: int, k: int, by: int = 0) -> Formula:
            return _laurent(
                ((z * comb(max(r + shift, 0), k), by - r) for r, z in weights.items()), alpha
            )

        root = node("=", power(alpha, p + 2), moment(1, 2, p))
        yield say(
            "Here {} is the positive root of {}, and", _about(alpha, self.values.get("alpha")), root
        )
        definitions = [
            self._defined(gamma, moment(2, 2), self.values.get("gamma")),
            node("=", product([gamma, power(sigma, 2)]), moment(2, 3)),
        ]
        yield show("{}.", listed(definitions))
        if a or d:
            i, j, x, big = self._letter("i"), self._letter("j"), self.x, self._letter("Lambda")
            top = product(
                [linear(1, j, 1), total([j, number(2), product([number(-1), j, x])], "polynomial")]
            )
            bottom = product(
                [power(total([ONE, node("minus", x)], "polynomial"), 3), node("apply", big, x)]
            )
            higher = (product([moment(1 - k, 2, -2), power(x, k)], "multiple") for k in range(1, p))
            yield say(
                "The number {} is the coefficient of {} in", node("apply2", v, i, j), power(x, i)
            )
            yield show(
                "{}, with {}.",
                quotient(top, bottom),
                node("=", node("apply", big, x), total([ONE, *higher])),
            )

    def free_end(self) -> Iterator[Sentence]:
        """Singularity analysis of P(W)/t, where W = t·φ(W)."""
        phi, tau, big, x = self._letter("varphi"), self._letter("tau"), self._letter("P"), self.x
        steps = step_polynomial(self.weights)
        ends = free_end_polynomial(steps, self.model.start)
        radicand = quotient(
            _primed(phi, 0, tau), product([number(2), node("pi"), _primed(phi, 2, tau)])
        )
        slope = [_primed(big, 1, tau)] * (ends.degree() > 1)
        yield self._estimate(fmpq(-3, 2), product([self.gamma, *slope, node("sqrt", radicand)]))
        root = node("=", _primed(phi, 0, tau), product([tau, _primed(phi, 1, tau)]))
        gamma = self._defined(self.gamma, _primed(phi, 1, tau), self.values.get("gamma"))
        yield say("Here {} is the positive root of {}, {}, and", tau, root, gamma)
        definitions = [
            node("=", _primed(f, 0, x), _laurent(((c, e) for e, c in enumerate(p.coeffs())), x))
            for f, p in [(phi, steps), (big, ends)][: 1 + len(slope)]
        ]
        yield show("{}.", listed(definitions))
