"""The command line: one module for each subcommand."""

import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from contextvars import copy_context
from errno import EBADF, ENOSPC, EPIPE
from functools import partial
from importlib import import_module
from typing import NoReturn

import click

from dfinite import __version__
from dfinite.budget import OutOfTime
from dfinite.cli import glossary
from dfinite.cli.options import with_formula_last
from dfinite.cli.output import Ending, Exit, crash, failed_output, warn, write_error
from dfinite.cli.supervisor import serve, supervise
from dfinite.errors import InputError, UndecidedError

_COMMANDS = [
    "derive",
    "check",
    "terms",
    "guess",
    "solve",
    "asymptotics",
    "value",
    "verify",
    "paper",
    "sample",
    "limits",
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


@click.group(
    "dfinite",
    cls=_Subcommands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=glossary.BOTH,
)
@click.version_option(__version__)
def group() -> None:
    """Find, prove and solve linear recurrences.

    \b
    Example:
      dfinite derive --faces 3,4,5 --format latex --certificate proof.json
      dfinite check proof.json

    \b
    Limits:
      After a command, --limit seconds=60 bounds its time. The limits that are
      raised most often are megabytes, terms, order and degree, and the command
      `dfinite limits` lists them all.

    \b
    Exit status:
      0  found, proved or valid
      1  a definite no
      2  bad input, or output that cannot be written
      3  undecided, past a limit, or out of time or memory
    """


def main() -> NoReturn:
    """The command `dfinite`: `run`, under a supervisor."""
    arguments = sys.argv[1:]
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console with a legacy code page gets an escape instead of an exception.
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.stdout is None:
        ending = Ending.error("standard output is closed")
    elif not arguments or {"-h", "--help", "--version"} & {*arguments[:2]}:
        ending = _ending(arguments)
    else:
        spawned = ["-c", f"import {__name__} as cli; cli._serve_spawned()", *arguments]
        try:
            ending = supervise(partial(_ending, arguments), spawned)
        except OSError as error:
            ending = Ending.undecided(f"no process can be started for the work: {error.strerror}")
        except Exception as error:
            ending = crash(repr(error))
    status = _announced(ending)
    # All is written that can be, and Python's own exit would try again and change the status.
    os._exit(status)


def _serve_spawned() -> NoReturn:
    serve(partial(_ending, sys.argv[1:-1]), terminals=sys.argv[-1])


def run(arguments: Sequence[str]) -> int:
    """Run a command in this process and return its exit status, as tests and profilers need."""
    return _announced(copy_context().run(_ending, arguments))


def _announced(ending: Ending) -> int:
    if ending.message:
        warn(ending.message)
    return int(ending.status)


def _ending(arguments: Sequence[str], on_seconds: Callable[[float], None] | None = None) -> Ending:
    # click's own main would end a broken pipe with the status 1, which means "no" here.
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: warn(f"warning: {message}")
            with group.make_context("dfinite", list(arguments), obj=on_seconds) as context:
                status = group.invoke(context)
        sys.stdout.flush()
        return Ending(status or Exit.YES)
    except click.exceptions.Exit as end:
        return Ending(end.exit_code)
    except click.exceptions.NoArgsIsHelpError as error:
        write_error(error.format_message() + "\n")
        return Ending(Exit.BAD_INPUT)
    except click.ClickException as error:
        return Ending.error(" ".join(error.format_message().split()))
    except InputError as error:
        return Ending.error(str(error))
    except (UndecidedError, OutOfTime) as error:
        return Ending.undecided(str(error))
    except KeyboardInterrupt:
        return Ending(Exit.INTERRUPTED, "interrupted")
    except MemoryError:
        return crash("MemoryError")
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (EPIPE, ENOSPC, EBADF):
            return failed_output(error)
        from traceback import format_exc

        return crash(format_exc())
