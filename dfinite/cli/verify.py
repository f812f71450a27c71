"""`dfinite verify`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dfinite.cli import glossary, options
from dfinite.cli.output import Exit, emit_result, standard_input
from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.reading.models import Model

_STATUS = {"proved": Exit.YES, "refuted": Exit.NO, "undecided": Exit.UNDECIDED}


@click.command("verify", short_help="Prove or refute a formula.", epilog=glossary.BOTH)
@options.with_formula(required=False)
@click.option("--entry", metavar="FILE", help="Check every formula of a saved OEIS entry.")
@click.option(
    "--line-seconds",
    type=click.FloatRange(0, min_open=True),
    metavar="N",
    help="With --entry, the time for each step on one formula.  [default: 10]",
)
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
@click.option("--variable", metavar="LETTER", help="The index of an identity with several letters.")
@options.with_format(*options.FORMULA_FORMATS)
@options.with_standalone
@options.with_limits
def command(
    formula: str | None,
    entry: str | None,
    line_seconds: float | None,
    model: Model | None,
    terms: tuple[object, ...] | None,
    offset: int,
    against: str | None,
    shift: int,
    valid_from: int | None,
    variable: str | None,
    form: str,
    standalone: bool,
    define: Sequence[object] = (),
) -> Exit:
    """Prove FORMULA for every index, or find the first at which it fails.

    FORMULA is held against a MODEL, a list of terms or a second formula; an identity stands alone.
    Both words are explained below. For a model, a(k) is what "dfinite terms" prints.

    Any further letter is a parameter. A proof holds for all its values, except those that it
    names; a refutation gives numbers.

    The exit status is 0 if it is proved, 1 if it is refuted, and 3 if that is undecided. Terms
    alone can refute a formula, but never prove it.

    With --entry, each formula of an OEIS entry is held against its terms, and as many as possible
    are proved equal to one another. FILE is its internal format, its JSON or its page; - is
    standard input. The exit status is 1 if a line is refuted, and 0 if all that are read are
    proved.

    \b
    Examples:
      dfinite verify "a(k) = 2*(3k)!/(k!*(k+1)!*(k+2)!)" --faces 3
      dfinite verify "a(n) = 2^n" --terms 1,2,4,8,16,31
      dfinite verify "sum(C(n,k)^2, k=0..n) = C(2n,n)"
      dfinite verify "sum(C(a,k)*C(b,n-k), k=0..n) = C(a+b,n)"
      dfinite verify --entry A000108.txt
    """
    from dfinite.api.entries import verify_entry
    from dfinite.api.verifying import verify

    references = [given for given in (model, terms, against) if given is not None]
    if entry is not None:
        if formula is not None or references or offset or shift or valid_from is not None:
            raise InputError(
                "an entry has its own formulas, terms and offset; with --entry, give no FORMULA, "
                "model, --terms, --against, --offset, --shift or --valid-from"
            )
        if variable is not None or options.set_values():
            raise InputError("--set and --variable go with one FORMULA, not with --entry")
        source = standard_input() + "\n" if entry == "-" else Path(entry.removeprefix("@"))
        table = verify_entry(source, define=define, line_seconds=line_seconds or 10)
        emit_result(table, form, standalone=standalone)
        return _STATUS[table.verdict]
    if formula is None:
        raise InputError("give a FORMULA, or an OEIS entry with --entry FILE")
    if line_seconds is not None:
        raise InputError("--line-seconds needs --entry; for one formula, use --limit seconds=N")
    if len(references) > 1:
        raise InputError("give only one of a model, --terms and --against")
    if offset and (model is not None or against is not None):
        raise InputError("--offset numbers --terms; to renumber anything else, use --shift")
    result = verify(
        formula,
        *references,
        offset=offset,
        shift=shift,
        valid_from=valid_from,
        values=options.remaining_values(),
        variable=variable,
    )
    emit_result(result, form, standalone=standalone)
    return _STATUS[result.verdict]
