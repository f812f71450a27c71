"""`dfinite derive`."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

import click

from dfinite.cli import options
from dfinite.cli.output import emit, emit_result
from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.printing.notation import Notation
    from dfinite.proof.prover import Route
    from dfinite.reading.models import Model


@click.command("derive", short_help="The proved recurrence of a model.")
@options.with_model
@click.option(
    "--certificate",
    metavar="FILE",
    help="Write the proof here, for `dfinite check`. With -, it goes to standard output and the "
    "recurrence to standard error.",
)
@options.with_format(*options.FORMULA_FORMATS)
@options.with_notation
@click.option("--solve/--no-solve", default=True, help="Look for a closed form.  [default: yes]")
@click.option(
    "--route",
    type=click.Choice(["auto", "terms", "system"]),
    default="auto",
    help="Guess from the terms, or work from the system.  [default: auto]",
)
@options.with_jobs
@options.with_limits
def command(
    model: Model | None,
    certificate: str | None,
    form: str,
    notation: Notation,
    standalone: bool,
    solve: bool,
    route: Route,
    jobs: int,
    checkpoint: str | None,
) -> None:
    """Derive the recurrence that counts a model, and prove it for every index.

    \b
    Examples:
      dfinite derive --faces 3,4,5 --format latex --certificate proof.json
      dfinite derive --faces 3:2,4:1/2 --left 2 --right 3
      dfinite derive --constant-term "(1+x)*(1+y)*(1+1/(x*y))"
    """
    from dfinite.api.derivation import derive
    from dfinite.api.files import require_writable
    from dfinite.cli.models import required

    to_output = certificate in ("-", "/dev/stdout", "/dev/fd/1")
    if certificate is not None and not to_output:
        require_writable(certificate)
    result = derive(required(model), solve=solve, route=route, jobs=jobs, checkpoint=checkpoint)
    # The proof is kept first, since the search for a closed form may run out of time.
    unsaved = None
    if to_output:
        emit(result.certificate.text)
        sys.stdout.flush()
    elif certificate is not None:
        try:
            result.certificate.save(certificate)
        except InputError as error:
            unsaved = error
    with redirect_stdout(sys.stderr if certificate == "-" else sys.stdout):
        emit_result(result, form, notation, standalone)
    if unsaved:
        raise InputError(f"the recurrence is proved, but its certificate is not kept: {unsaved}")
