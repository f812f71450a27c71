"""`dfinite asymptotics`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from dfinite.cli import glossary, options
from dfinite.cli.output import Exit, emit_result, warn

if TYPE_CHECKING:
    from dfinite.reading.models import Model


@click.command("asymptotics", short_help="How a model or a sequence grows.", epilog=glossary.BOTH)
@options.with_formula(required=False)
@options.with_model
@options.with_initial
@click.option("--digits", type=int, default=15, help="Digits of each number.  [default: 15]")
@click.option(
    "--depth",
    type=int,
    default=1,
    metavar="D",
    help="Expand to a relative error of n^-D.  [default: 1]",
)
@click.option(
    "--draw",
    "path",
    metavar="FILE",
    help="Draw the terms against the estimate: .svg, .pdf or .png.",
)
@options.with_format(*options.FORMULA_FORMATS)
@options.with_standalone
@options.with_limits
def command(
    formula: str | None,
    model: Model | None,
    initial: tuple[object, ...] | None,
    offset: int,
    valid_from: int | None,
    digits: int,
    depth: int,
    path: str | None,
    form: str,
    standalone: bool,
) -> Exit:
    """Give the asymptotic expansion of a FORMULA or a MODEL, which are explained below.

    Growth rates and exponents are exact. For a tandem model with positive weights the constant is
    too, and comes with the exact alpha, gamma, sigma^2 and kappa. Otherwise it is proved, with a
    bound on its error, where singularity analysis applies. Elsewhere it is numerical, as is the
    choice among the recurrence's formal solutions.

    \b
    Examples:
      dfinite asymptotics --faces 3,4 --digits 25
      dfinite asymptotics "a(n) = a(n-1) + (n-1)*a(n-2)" --initial 1,1 --depth 2
    """
    from dfinite.cli.models import formula_or_model

    source = formula_or_model(formula, model, initial, offset, valid_from)

    from dfinite.api.asymptotics import asymptotics
    from dfinite.api.files import require_writable, write_whole
    from dfinite.tandem.pictures.picture import format_of, plotting

    if path is not None:
        # Whatever would stop the picture is said before the work.
        format_of(path)
        require_writable(path)
        plotting()
    result = asymptotics(
        source, initial, digits=digits, depth=depth, offset=offset, valid_from=valid_from
    )
    emit_result(result, form, standalone=standalone)
    if path is not None:
        write_whole(path, result.draw().render(format_of(path)))
    if not result.complete:
        warn(f"undecided: fewer than {digits} digits are settled; --limit terms=N goes further")
        return Exit.UNDECIDED
    return Exit.YES
