"""`dfinite derive`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from dfinite.cli import options
from dfinite.cli.output import emit_result

if TYPE_CHECKING:
    from dfinite.printing.notation import Notation
    from dfinite.proof.prover import Route
    from dfinite.reading.models import Model


@click.command("derive", short_help="The proved recurrence of a model.")
@options.with_model
@click.option("--certificate", metavar="FILE", help="Write the proof here, for `dfinite check`.")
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

    if certificate is not None:
        require_writable(certificate)
    work: dict[str, Any] = {"jobs": jobs, "checkpoint": checkpoint}
    result = derive(required(model), solve=solve, route=route, **work)
    if certificate is not None:
        result.certificate.save(certificate)
    emit_result(result, form, notation, standalone)
