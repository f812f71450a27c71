"""Exact counts against their asymptotic estimate."""

from itertools import islice
from textwrap import fill

from flint import arb

from dfinite import budget
from dfinite.budget import IN_FORCE, Limits, report
from dfinite.errors import InputError
from dfinite.proof.system import first_order_system
from dfinite.proof.transfer import stream, transfer
from dfinite.rings.balls import working_precision
from dfinite.rings.numbers import whole
from dfinite.tandem.asymptotics import decimal_latex, exact_asymptotics
from dfinite.tandem.model import TandemModel
from dfinite.tandem.pictures.picture import INK, Picture
from dfinite.tandem.solution import constant_term


@budget.scoped
def draw_counts(model: TandemModel, terms: int = 200, *, limits: Limits = IN_FORCE) -> Picture:
    """For k from 1 to `terms`: a(k)/growth^k beside its estimate, and a(k) over its estimate."""
    law = exact_asymptotics(model)
    if (terms := whole(terms, "the number of terms")) < 2:
        raise InputError("a picture needs at least two terms")
    budget.require("terms", terms, "the number of terms")
    picture = Picture.blank(2, 4.8, 3.8)
    counts = stream(transfer(first_order_system(constant_term(model))))
    growth, constant = law.growth.ball(), float(law.constant)
    scaled = {}
    for k, count in enumerate(islice(counts, 1, terms + 1), 1):
        report("terms", k, terms)
        if count:
            with working_precision(64):
                scaled[k] = float(arb(count) / growth**k)
    if not scaled or not 1e-280 < constant < 1e280:
        raise InputError("these counts are all zero, or too far from growth^k to be drawn")
    line = {k: constant * k ** float(law.exponent) for k in range(1, terms + 1)}
    decay, ratio = picture.figure.axes
    dots = {"color": "#e4714f", "marker": "o", "markersize": 3, "linestyle": "none"}
    decay.loglog(list(scaled), list(scaled.values()), label="exact", **dots)
    estimate = f"${decimal_latex(law.constant.decimal(6))}\\,k^{{{law.exponent}}}$"
    length = f"{model.period}k" + (f"+{model.residue}" if model.residue else "")
    index = "$k$, the length" if model.period == 1 else f"$k$, for the length ${length}$"
    decay.loglog(list(line), list(line.values()), color=INK, linewidth=1, label=estimate)
    decay.set(xlabel=index, ylabel=f"$a(k)$ / ${decimal_latex(law.growth.decimal(6))}^k$")
    decay.legend(frameon=False)
    ratio.plot(list(scaled), [value / line[k] for k, value in scaled.items()], **dots)
    ratio.axhline(1, color=INK, linewidth=1)
    ratio.set(xlabel=index, ylabel="$a(k)$ / estimate")
    for axes in decay, ratio:
        axes.spines[["top", "right"]].set_visible(False)
    picture.figure.suptitle(fill(str(model), 100), fontsize="medium")
    return picture
