"""The exact terms of a sequence, drawn against its asymptotic expansion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from flint import acb, arb, fmpq

from dfinite import budget
from dfinite.errors import InputError
from dfinite.printing.notation import Notation
from dfinite.rings.balls import working_precision
from dfinite.rings.numbers import exact, whole
from dfinite.solve.asymptotics.expansion import Component
from dfinite.solve.asymptotics.formal import FormalSolution
from dfinite.tandem.pictures.drawing import beside_estimate, decimal_latex
from dfinite.tandem.pictures.picture import Picture, plotting

# Before this index a power of log n is not positive.
_FIRST = 2


def estimate_picture(
    components: Sequence[Component],
    offset: int,
    terms: Iterator[fmpq],
    count: int,
    notation: Notation,
) -> Picture:
    """Both are divided by the part of the first component that is not a power of n or log n.

    If they change sign, they are divided by those powers too.
    """
    if (count := whole(count, "the number of terms")) < 2:
        raise InputError("a picture needs at least two terms")
    budget.require("terms", count, "the number of terms")
    if not components:
        raise InputError("the sequence ends in zeros, so there is no estimate to draw")
    plotting()
    lead, first = components[0].solution, max(offset, _FIRST)
    values = dict(enumerate(islice(terms, first - offset, first - offset + count), first))
    with working_precision(128):
        heads = {n: abs(_head(lead, n)) for n in values}
        sums = {
            n: sum((c.constant.ball() * _value(c.solution, n) for c in components), acb()).real
            for n in values
        }
        is_positive = all(values[n] > 0 and sums[n] > 0 for n in values)
        for n in () if is_positive else values:
            heads[n] *= arb(n) ** lead.exponent.ball().real * arb(n).log() ** lead.logarithm
        points = {n: float(arb(values[n]) / heads[n]) for n in values}
        line = {n: float(sums[n] / heads[n]) for n in values}
        scale = _label(lead, notation.variable, with_powers=not is_positive)
    if not 1e-280 < max(map(abs, line.values())) < 1e280 or max(map(abs, points.values())) > 1e280:
        raise InputError("these terms are too far from the size of their estimate to be drawn")
    term, index = f"${notation.name}({notation.variable})$", f"${notation.variable}$"
    return beside_estimate(points, line, (term, index, scale, "estimate"), "")


def _head(y: FormalSolution, n: int) -> acb:
    inner = sum((c.ball() * arb(n) ** exact(s) for s, c in y.exponential), acb())
    return y.growth.ball() ** n * (inner + arb(n + 1).lgamma() * exact(y.factorial)).exp()


def _value(y: FormalSolution, n: int) -> acb:
    x = arb(n)
    series = (m.coefficient.ball() * x.log() ** m.logarithm / x ** exact(m.order) for m in y.series)
    return _head(y, n) * acb(n) ** y.exponent.ball() * sum(series, acb())


def _label(y: FormalSolution, n: str, *, with_powers: bool) -> str:
    def short(x: arb) -> str:
        return decimal_latex(f"{float(x):.6g}")

    growth, exponent = short(abs(y.growth.ball())), short(y.exponent.ball().real)
    inner = "+".join(f"{short(c.ball().real)}\\,{n}^{{{s}}}" for s, c in y.exponential)
    factors = [
        (f"{n}!" if y.factorial == 1 else f"{n}!^{{{y.factorial}}}") * bool(y.factorial),
        f"{growth}^{{{n}}}" * (growth != "1"),
        f"\\exp({inner.replace('+-', '-')})" * bool(inner),
        f"{n}^{{{exponent}}}" * (with_powers and exponent != "0"),
        f"\\log({n})^{{{y.logarithm}}}" * (with_powers and y.logarithm > 0),
    ]
    shown = [factor for factor in factors if factor]
    product = "\\;".join(shown)
    return f"$({product})$" if shown[1:] else f"${product}$" * bool(shown)
