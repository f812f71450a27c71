"""The command line: one module for each subcommand."""

import os
import re
import sys
from collections.abc import Sequence
from contextvars import copy_context
from importlib import import_module
from typing import NoReturn

import click

from dfinite.cli.minus_signs import with_formula_last
from dfinite.cli.output import Exit, warn
from dfinite.cli.progress_bar import progress_bars
from dfinite.errors import InputError, UndecidedError

_COMMANDS = [
    "derive",
    "check",
    "terms",
    "guess",
    "solve",
    "asymptotics",
    "verify",
    "paper",
    "sample",
]


class _Subcommands(click.Group):
    """A subcommand is imported when it is called, so that the others cost nothing."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"dfinite.cli.{cmd_name}").command if cmd_name in _COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        return name, command, with_formula_last(command, rest) if command else rest


@click.group("dfinite", cls=_Subcommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="dfinite")
def group() -> None:
    """Find, prove and solve linear recurrences.

    \b
    Example:
      dfinite derive --faces 3,4,5 --format latex --certificate proof.json
      dfinite check proof.json

    \b
    Exit status:
      0  found, proved or valid
      1  a definite no
      2  bad input
      3  undecided, or past a limit
    """


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit status. A failure is one line on standard error."""
    return copy_context().run(_run, arguments)


def _run(arguments: Sequence[str]) -> int:
    try:
        # click's own main would end a broken pipe with the status 1, which means "no" here.
        with progress_bars(), group.make_context("dfinite", list(arguments)) as context:
            status = group.invoke(context)
        sys.stdout.flush()
        return int(status or Exit.YES)
    except click.exceptions.Exit as end:
        return end.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return Exit.BAD_INPUT
    except click.ClickException as error:
        return _failure("error", " ".join(error.format_message().split()), Exit.BAD_INPUT)
    except InputError as error:
        return _failure("error", str(error), Exit.BAD_INPUT)
    except UndecidedError as error:
        return _failure("undecided", str(error), Exit.UNDECIDED)
    except MemoryError:
        return _failure("undecided", "the memory ran out", Exit.UNDECIDED)
    except KeyboardInterrupt:
        warn("interrupted")
        return Exit.INTERRUPTED
    except OSError as error:
        # What is still buffered could not be flushed at exit either.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return Exit.BROKEN_PIPE
        return _failure("error", error.strerror or str(error), Exit.BAD_INPUT)


def _failure(kind: str, message: str, status: Exit) -> Exit:
    # click and the system quote an argument whole, however long it is.
    shortened = re.sub(r"(\S{100})\S{100,}(\S{40})", r"\1...\2", message)
    warn(f"{kind}: {shortened}")
    return status


def main() -> NoReturn:
    sys.exit(run(sys.argv[1:]))
