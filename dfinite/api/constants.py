"""`value`, and the verdict on an identity that has no variable."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from flint import acb, arb

from dfinite import budget
from dfinite.api.derived_equations import generating_series
from dfinite.api.generating_functions import sequence_and_series
from dfinite.api.terms import Source, recurrence_of, source_of
from dfinite.budget import IN_FORCE, Limits
from dfinite.claims.verification import Verification
from dfinite.errors import DFiniteError, InputError, UndecidedError
from dfinite.holonomic.sequences import Recurrence
from dfinite.ore.operands import is_scaled
from dfinite.printable import Printable
from dfinite.printing.document import Assignment, Block, Declaration, Document, Style, say, show
from dfinite.printing.equations import constant, sympifiable_constant
from dfinite.printing.formulas import ONE, Formula, node, product, rounded, total
from dfinite.reading.definitions import InitialValues
from dfinite.reading.formulas import at_values, constants_of, is_formula, is_function_of_x
from dfinite.reading.functions import series_of
from dfinite.rings.balls import (
    Numerical,
    bits_for,
    digits_of,
    floor_of,
    magnitude,
    working_precision,
)
from dfinite.syntax import tree

if TYPE_CHECKING:
    from dfinite.api.sum_values import Constant

COMPARED_DIGITS = 60


@dataclass(frozen=True, repr=False)
class Value(Printable):
    """The answer of `value`: a number that is proved to lie within `radius` of `decimal`.

    Attributes:
        radius: The bound on the error, as text.
        exact: The number in SymPy if that is proved too, or None.
        guess: A closed form that only matches 50 digits or more, or None.
        first: The index at which the sum of a sequence or a series starts.

    Example:
        >>> from dfinite import value
        >>> total = value("sum(1/2^n, n=0..oo)")
        >>> total.status, total.exact
        ('exact', 2)
    """

    numerical: Numerical
    radius: str
    exact: Any = None
    guess: Any = None
    guessed: bool = False
    first: int | None = None

    @property
    def decimal(self) -> str:
        """The digits, as text."""
        return str(self.numerical)

    @property
    def status(self) -> Literal["exact", "proved", "guessed"]:
        """It is "guessed" if the sequence is, "exact" if `exact` is known, and else "proved"."""
        return "guessed" if self.guessed else "proved" if self.exact is None else "exact"

    def mpmath(self) -> Any:
        """The number for further computation.

        Returns:
            An `mpf` or an `mpc` with all the digits.

        Example:
            >>> from dfinite import value
            >>> print(value("sum(1/n!, n=0..oo)").mpmath())
            2.71828182845905
        """
        return self.numerical.mpmath()

    def __float__(self) -> float:
        return float(self.numerical)

    def __complex__(self) -> complex:
        return complex(self.numerical)

    def __repr__(self) -> str:
        return f"<Value: {self.decimal} +/- {self.radius}>"

    def _formula(self) -> Formula:
        parts = zip(self.numerical.parts(), (ONE, node("I")), strict=True)
        digits = self.numerical.digits
        return total(product([rounded(x, digits), unit]) for x, unit in parts if x != "0")

    def _document(self, style: Style) -> Document:
        bound = say("The error is proved to be at most {}.", rounded(self.radius, 2))
        remarks: list[Block] = [bound] if self.radius != "0" else []
        if self.exact is not None:
            remarks.insert(0, say("The value is exactly {}.", constant(self.exact)))
        if self.guess is not None:
            remarks.append(say("A guess, not proved: it is {}.", constant(self.guess)))
        if self.first:
            remarks.append(say("The sum starts at the index {}.", self.first))
        if self.guessed:
            remarks.append(say("All this rests on a sequence that is itself a guess."))
        if not style.system:
            return Document([show("{}", self._formula(), place="flush")], remarks)
        body: list[Block] = [Declaration({}), Assignment("result", self._formula())]
        if self.exact is not None:
            body.append(Assignment("exact_value", constant(self.exact)))
        return Document(body, remarks)

    def _data(self, _style: Style) -> dict[str, object]:
        exact, guess = (
            x if x is None else sympifiable_constant(x) for x in (self.exact, self.guess)
        )
        facts = {"value": self.decimal, "radius": self.radius, "exact": exact, "guess": guess}
        return {"status": self.status, **facts, "offset": self.first}


@budget.scoped
def value(
    source: Source,
    at: object = None,
    *,
    digits: int = 15,
    continued: bool = False,
    initial: InitialValues | None = None,
    offset: int = 0,
    valid_from: int | None = None,
    values: Mapping[Any, object] | None = None,
    limits: Limits = IN_FORCE,
) -> Value:
    """The value of a formula with infinite sums in it, or of Σ a(n)·xⁿ at a point.

    Args:
        source: A formula with no variable; or a sequence, a series or a model. For an exponential
            generating function the terms are a(n)/n!.
        at: The point x. For a sequence it is 1 unless it is given.
        digits: The number of significant digits.
        continued: Whether to follow the series along the segment from 0 to the point, which may
            then be outside its disc of convergence.
        initial: The first terms of a recurrence: a list that starts at `offset`, or a dict from
            indices to terms. They may also be written in the formula.
        offset: The index of the first term.
        valid_from: The least n for which the formula holds.
        values: Numbers for parameters, such as `{"t": 2}`.
        limits: A `Limits` on time and size, in place of those in force.

    Returns:
        A `Value`, with a proved bound on its error.

    Raises:
        InputError: If the sum diverges.

    Example:
        >>> from dfinite import value
        >>> value("sum(n/((n+2)*(n+4)*(n+8)), n=1..oo)").exact
        4/35
        >>> value("C(2n,n)^3", "-1/64", digits=20).decimal
        '0.90917279454692970074'
    """
    from dfinite.api.sum_values import Constant
    from dfinite.reading.infinite_sums import Constants, PowerSum

    source, digits, read = at_values(source, values), digits_of(digits), Constants()
    if is_formula(source) and (clauses := constants_of(source)):
        if clauses[1:] or clauses[0][1:]:
            raise InputError("this is an equation; give one side of it, or verify it")
        if at is not None or initial is not None or continued:
            raise InputError("this is a number, with no series to take at a point")
        expression, first = read(clauses[0][0]), None
    else:
        if at is not None and initial is None and is_formula(source) and is_function_of_x(source):
            source = _function(source, bool(offset) or valid_from is not None)
        x = read(_point(1 if at is None else at))
        parts, first = _sequences(source, at is not None, initial, offset, valid_from)
        if x == 0 and any(a.offset < 0 for _, a in parts):
            raise InputError("the series has a pole at 0")
        expression = sum((c * read.symbol(PowerSum(a, x)) for c, a in parts), 0 * x)
    return replace(_value(Constant.of(expression, read, continued), digits), first=first)


def _function(source: Any, has_range: bool) -> Any:
    """A bare expression in x, which must not be a sequence with that index too."""
    try:
        recurrence_of(source_of(source, None, 0, None), late=True)
    except DFiniteError:
        if has_range:
            raise InputError("an offset is that of a sequence; write G.f.: before this") from None
        return series_of(source, None, None)
    raise InputError(
        "this may be a function or the terms of a sequence; write G.f.: before a function, "
        "or use the index n"
    )


def _sequences(
    source: Any, has_point: bool, initial: InitialValues | None, offset: int, valid_from: int | None
) -> tuple[list[tuple[Any, Recurrence]], int]:
    """The coefficients of the series, as a combination of sequences of rational numbers, and the
    first index."""
    if not is_scaled(source):
        try:
            a, kind, _ = sequence_and_series(source, initial, offset, valid_from)
        except UndecidedError:
            with suppress(DFiniteError):
                source = series_of(source, None, initial) if is_formula(source) else source
            if is_scaled(source) and not offset and valid_from is None:
                return _sequences(source, has_point, None, 0, None)
            raise
        if has_point or not kind:
            terms = a if kind in ("", "gf") else generating_series(a, kind).recurrence
            return [(1, terms)], a.offset
    elif has_point:
        return [(c, f.recurrence) for c, f in source.parts], 0
    raise InputError("say at which point to take this series, with --at")


def _point(at: object) -> tree.Node:
    """Text, a SymPy constant, or any number of Python or mpmath. 1e-3 is not e - 3."""
    from sympy import I

    from dfinite.reading.constants import to_sympy
    from dfinite.solve.connection.points import ExactPoint

    if not is_formula(at) or (isinstance(at, str) and re.search(r"\.|\d[eE][-+]?\d", at)):
        point = ExactPoint.of(at)
        real, imaginary = to_sympy([point.real, point.imaginary])
        at = real + I * imaginary
    if not (clauses := constants_of(at)) or clauses[1:] or clauses[0][1:]:
        raise InputError("the point must be a number, such as 1/6, sqrt(2) or 1+I")
    if tree.has_open_limit(clauses[0][0]):
        raise InputError("the point cannot hold an infinite sum")
    return clauses[0][0]


def _value(number: Constant, digits: int) -> Value:
    from sympy import polygamma

    from dfinite.solve.asymptotics import identification

    bits = bits_for(max(digits, identification.DIGITS) + 5)
    ball, exact, guess = number.settled(bits), number.exact(), None
    if exact is not None and ball.contains(0):
        ball = replace(number, expression=exact).settled(bits)
    if (exact is None or exact.has(polygamma)) and not ball.contains(0):
        guess = identification.sum_form(
            Numerical.of(ball, min(max(digits, identification.DIGITS), 200))
        )
    shown, radius = _rounded(ball, digits, exact)
    return Value(shown, radius, exact, guess, number.guessed)


def _rounded(ball: acb, digits: int, exact: Any = None) -> tuple[Numerical, str]:
    """Decimals, and a bound on their distance from each point of the ball."""
    from dfinite.rings.numbers import exact as fraction

    shown = Numerical.of(acb() if ball.contains(0) else ball, digits)
    real, imaginary = (fraction(Fraction(Decimal(part))) for part in shown.parts())
    if exact is not None and exact.is_Rational and fraction(exact) == real:
        return shown, "0"
    with working_precision(2 * bits_for(digits) + 400):
        error = abs(ball - acb(real, imaginary)).upper()
        if error.is_zero():
            return shown, "0"
        place = magnitude(error) - 1
        leading = floor_of(error / arb(10) ** place) + 1
    return shown, f"{leading / 10}e{place + 1:+}"


def judged_identity(sides: list[list[tree.Node]], unknown: tree.Table | None) -> Verification:
    """Proved if the difference is exactly 0, and refuted if a ball leaves 0 out."""
    results = [_judged(clause[0], right, unknown) for clause in sides for right in clause[1:]]
    if not all(clause[1:] for clause in sides):
        raise InputError("this is a number, not an equation; `dfinite value` computes it")
    rank = ["refuted", "undecided", "proved"]
    return min(results, key=lambda result: rank.index(result.verdict))


def _judged(left: tree.Node, right: tree.Node, unknown: tree.Table | None) -> Verification:
    from dfinite.api.sum_values import Constant
    from dfinite.reading.constants import is_zero
    from dfinite.reading.infinite_sums import Constants

    read, result = Constants(unknown), Verification("undecided", "", "", "", 0, 0)
    bits = bits_for(COMPARED_DIGITS + 5)
    try:
        expressions = read(left), read(right)
        gap = Constant.of(expressions[0] - expressions[1], read)
        balls = [Constant(x, gap.sums).settled(bits) for x in expressions]
        difference = gap.settled(bits, 1)
    except UndecidedError as error:
        if isinstance(error, InputError):
            raise
        return replace(result, reason=str(error))
    verdict: Literal["proved", "refuted"] | None = None if difference.contains(0) else "refuted"
    with suppress(DFiniteError):
        if not verdict and (exact := gap.exact()) is not None:
            difference = Constant(exact, {}).settled(bits, 1)
            verdict = "refuted" if not difference.contains(0) else None
            verdict = verdict or ("proved" if is_zero(exact) else None)
    if verdict and gap.guessed:
        return replace(result, reason=f"it is {verdict} if the guessed sequence in it is right")
    if verdict == "proved":
        return replace(result, verdict=verdict)
    with working_precision(bits):
        size = max(abs(ball).upper() for ball in balls)
        alike = (
            max(0, magnitude(size / abs(difference).upper())) if abs(difference).upper() > 0 else 0
        )
    if not verdict:
        if any(ball.contains(0) for ball in balls):
            return replace(
                result,
                reason=f"the sides differ by less than 1e-{COMPARED_DIGITS}, which is no proof",
            )
        return replace(
            result, reason=f"the sides agree to {alike} digits, which is no proof", digits=alike
        )
    digits = min(max(alike + 4, 15), COMPARED_DIGITS)
    first, second = (_rounded(ball, digits)[0] for ball in balls)
    reason = f"the left side is {first} and the right side is {second}"
    if alike > COMPARED_DIGITS - 4:
        reason = f"the sides differ by {Numerical.of(difference, 6)}"
    return replace(result, verdict="refuted", reason=reason, digits=alike)
