"""`dfinite derive`."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import click
from click.core import ParameterSource

from dfinite.cli import glossary, options
from dfinite.cli.output import emit, emit_result, warn
from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.printing.notation import Notation
    from dfinite.proof.prover import Route
    from dfinite.reading.models import Model


@click.command(
    "derive", short_help="The proved recurrence of a model or a formula.", epilog=glossary.BOTH
)
@options.with_formula(required=False)
@options.with_model
@options.with_initial
@click.option(
    "--form",
    "kind",
    type=click.Choice(["recurrence", "differential", "system", "theorem"]),
    default="recurrence",
    help="The recurrence, the equation of the generating function, the first-order system of a "
    "model, or a theorem of one page.  [default: recurrence]",
)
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
    formula: str | None,
    model: Model | None,
    initial: tuple[object, ...] | None,
    offset: int,
    valid_from: int | None,
    kind: Literal["recurrence", "differential", "system", "theorem"],
    certificate: str | None,
    form: str,
    notation: Notation,
    standalone: bool,
    solve: bool,
    route: Route,
    jobs: int,
    checkpoint: str | None,
) -> None:
    """Derive the recurrence of a MODEL or a FORMULA, and prove it for every index.

    Both words are explained below. --certificate, --route, --jobs and --checkpoint are for models.

    \b
    Examples:
      dfinite derive --faces 3,4,5 --format latex --certificate proof.json
      dfinite derive --faces 3:2,4:1/2 --left 2 --right 3
      dfinite derive --faces 3:z,4:w,5 --form system
      dfinite derive --constant-term "(1+x)*(1+y)*(1+1/(x*y))"
      dfinite derive --faces even
      dfinite derive --diagonal "1/(1 - x/(1-x) - y/(1-y))"
      dfinite derive "a(n) = Sum_{k=0..n} C(n,k)^3" --format latex
      dfinite derive "G.f.: (1-sqrt(1-4x))/(2x)" --form differential
    """
    from dfinite.api.derivation import derive
    from dfinite.api.files import require_writable
    from dfinite.cli.models import formula_or_model

    context = click.get_current_context()
    if formula is None and model is None:
        raise InputError(
            "no model is given, and no formula; try --faces 3,4 or --constant-term 'x+1/x' "
            "or 'sum(C(n,k)^3, k=0..n)'"
        )
    if formula is None and context.params["define"]:
        raise InputError("--define goes with a formula; a model has its own terms")
    source = formula_or_model(formula, model, initial, offset, valid_from)
    if notation.backward and kind not in ("recurrence", "theorem"):
        raise InputError(f"--backward goes with a recurrence, not with --form {kind}")
    if model is None:
        for option in ("certificate", "route", "jobs", "checkpoint"):
            if context.get_parameter_source(option) is not ParameterSource.DEFAULT:
                raise InputError(f"--{option} goes with a model, not with a formula")
        found = derive(
            source, form=kind, initial=initial, offset=offset, valid_from=valid_from, solve=solve
        )
        asked = {key: x for key in ("name", "variable") if (x := context.params[key]) is not None}
        own = getattr(found, "notation", notation)
        emit_result(found, form, replace(own, backward=notation.backward, **asked), standalone)
        _point_to_the_theorem(found, kind, form)
        return
    to_output = certificate in ("-", "/dev/stdout", "/dev/fd/1")
    if certificate is not None and not to_output:
        require_writable(certificate)
    workers = None if jobs == 1 else jobs
    result = derive(model, form=kind, solve=solve, route=route, jobs=workers, checkpoint=checkpoint)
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
    _point_to_the_theorem(result, kind, form)
    if unsaved:
        what = "system" if kind == "system" else "recurrence"
        raise InputError(f"the {what} is proved, but its certificate is not kept: {unsaved}")


def _point_to_the_theorem(result: Any, kind: str, form: str) -> None:
    from dfinite.printing.pages import is_over_two_pages

    if kind != "recurrence" or form not in ("text", "latex") or result.status != "proved":
        return
    if result.recurrence is not None and is_over_two_pages(result.recurrence):
        warn("this recurrence takes over two pages; --form theorem states the result on one")
