"""`dfinite value`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from dfinite.cli import glossary, options
from dfinite.cli.output import Exit, emit_result
from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.reading.models import Model


@click.command("value", short_help="An infinite sum, or a series at a point.", epilog=glossary.BOTH)
@options.with_formula(required=False)
@click.option("--at", metavar="POINT", help="Take sum a(n)*x^n at this x, such as 1/6 or 1+I.")
@click.option("--digits", type=int, default=15, help="Digits of the value.  [default: 15]")
@click.option("--continued", is_flag=True, help="Continue the series past its disc of convergence.")
@options.with_model
@options.with_initial
@options.with_format(*options.FORMULA_FORMATS)
@options.with_standalone
@options.with_limits
def command(
    formula: str | None,
    at: str | None,
    digits: int,
    continued: bool,
    model: Model | None,
    initial: tuple[object, ...] | None,
    offset: int,
    valid_from: int | None,
    form: str,
    standalone: bool,
) -> Exit:
    """Give the value of an infinite sum, with a proved bound on its error.

    Here a FORMULA may also be a number with infinite sums in it. A sequence, a series or a MODEL
    is summed at the point --at. Both words are explained below.

    The value is also given exactly where that is proved, and else a closed form may be guessed.
    The exit status is 2 for a divergent sum, and 3 if convergence is undecided.

    \b
    Examples:
      dfinite value "sum(1/(k^2*C(2k,k)), k=1..oo)"
      dfinite value "C(2n,n)^3" --at -1/64 --digits 50
      dfinite value "y'' + x*y = 0, y(0) = 1, y'(0) = 0" --at 2
    """
    from dfinite.api.constants import value

    if (formula is None) == (model is None):
        raise InputError("give a FORMULA or a model, and not both")
    ranges = {"initial": initial, "offset": offset, "valid_from": valid_from}
    found = value(model or formula, at, digits=digits, continued=continued, **ranges)  # type: ignore[arg-type]
    emit_result(found, form, standalone=standalone)
    return Exit.YES
