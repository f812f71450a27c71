"""`dfinite limits`."""

from dataclasses import asdict

import click

from dfinite.budget import Limits, limits
from dfinite.cli import options
from dfinite.cli.output import emit, emit_json


@click.command("limits", short_help="List the limits on time, memory and sizes.")
@options.with_format()
@options.with_limits
def command(form: str) -> None:
    """List each limit, its value on this machine, and what it bounds.

    Past a limit a command exits with the status 3. --limit NAME=N changes one for one command.

    \b
    Examples:
      dfinite limits
      dfinite derive --faces 3-8 --limit seconds=600 --limit megabytes=16000
    """
    values = asdict(limits())
    if form == "json":
        emit_json(values)
        return
    for name, value in values.items():
        [meaning] = Limits.__annotations__[name].__metadata__
        emit(f"{name:13}{'none' if value is None else value:>10}  {meaning}")
