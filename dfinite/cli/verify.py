"""`dfinite verify`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from dfinite.cli import options
from dfinite.cli.output import Exit, emit_result
from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.reading.models import Model


@click.command("verify", short_help="Prove or refute a formula.")
@options.with_formula()
@options.with_model
@options.with_list("terms", "The true terms, such as 1,1,2,5, or @FILE.")
@click.option(
    "--against",
    metavar="FORMULA",
    callback=options.text_or_file,
    help="A second formula: a closed form, a sum, or a recurrence with initial values.",
)
@click.option(
    "--shift", type=int, default=0, help="The formula's a(n) is the term of index n+SHIFT."
)
@click.option("--valid-from", type=int, help="The formula is claimed from this value of n on.")
@options.with_format(*options.FORMULA_FORMATS)
@options.with_standalone
@options.with_limits
def command(
    formula: str,
    model: Model | None,
    terms: tuple[object, ...] | None,
    offset: int,
    against: str | None,
    shift: int,
    valid_from: int | None,
    form: str,
    standalone: bool,
) -> Exit:
    """Prove FORMULA for every index, or find the first at which it fails.

    FORMULA is a recurrence, a closed form or a binomial sum, in text or LaTeX. It is held against
    a model, a list of terms or a second formula; an identity stands alone. For a model, a(k) is
    what "dfinite terms" prints.

    The exit status is 0 if it is proved, 1 if it is refuted, and 3 if that is undecided. Terms
    alone can refute a formula, but never prove it.

    \b
    Examples:
      dfinite verify "a(k) = 2*(3k)!/(k!*(k+1)!*(k+2)!)" --faces 3
      dfinite verify "a(n) = 2^n" --terms 1,2,4,8,16,31
      dfinite verify "sum(C(n,k)^2, k=0..n) = C(2n,n)"
    """
    from dfinite.api.verifying import verify

    references = [given for given in (model, terms, against) if given is not None]
    if len(references) > 1:
        raise InputError("give only one of a model, --terms and --against")
    if offset and (model is not None or against is not None):
        raise InputError("--offset numbers --terms; to renumber anything else, use --shift")
    result = verify(formula, *references, offset=offset, shift=shift, valid_from=valid_from)
    emit_result(result, form, standalone=standalone)
    return {"proved": Exit.YES, "refuted": Exit.NO, "undecided": Exit.UNDECIDED}[result.verdict]
