"""`dfinite terms`."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING

import click

from dfinite.cli import options
from dfinite.cli.output import emit, emit_json
from dfinite.errors import InputError
from dfinite.limits import Limits
from dfinite.progress import report

if TYPE_CHECKING:
    from dfinite.jobs.models import Model


@click.command("terms", short_help="The terms of a model or a recurrence, as a b-file.")
@options.with_formula(required=False)
@options.with_model
@options.with_initial
@click.option("-n", "count", type=click.IntRange(0), metavar="COUNT", help="How many terms.")
@options.with_format()
@options.with_limits
def command(
    formula: str | None,
    model: Model | None,
    initial: tuple[object, ...] | None,
    offset: int,
    valid_from: int | None,
    count: int | None,
    form: str,
    limits: Limits,
) -> None:
    """Print exact terms, one "index value" a line.

    For a model, a(k) counts the walks of length period*k + residue.

    \b
    Examples:
      dfinite terms --faces 3,4 -n 20
      dfinite terms "(n+2)*a(n+1) = (4*n+2)*a(n)" --initial 1 -n 20
    """
    from dfinite.jobs.models import exact_counts

    if count is None:
        raise InputError("say how many terms with -n COUNT")
    limits.require("terms", count, "the number of terms")
    assert model
    terms = islice(exact_counts(model, limits), count)
    if form == "json":
        emit_json({"offset": offset, "terms": [str(term) for term in terms]})
        return
    for index, term in enumerate(terms, offset):
        emit(f"{index} {term}")
        report("terms", index - offset + 1, count)
