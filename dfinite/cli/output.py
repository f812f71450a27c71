"""Results go to standard output, and everything else to standard error."""

from __future__ import annotations

import json
import sys
from enum import IntEnum
from typing import TYPE_CHECKING

from dfinite.cli.progress_bar import clear_bar

if TYPE_CHECKING:
    from dfinite.printing.notation import Notation


class Exit(IntEnum):
    """A command returns one of these; returning nothing is YES."""

    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def emit(text: str) -> None:
    if on_a_terminal():
        clear_bar()
    # A console with a legacy code page gets an escape instead of an exception.
    encoding = sys.stdout.encoding or "utf-8"
    print(text if text.isascii() else text.encode(encoding, "backslashreplace").decode(encoding))


def emit_json(result: dict[str, object]) -> None:
    emit(json.dumps(result))


def emit_result(
    result: object, form: str, notation: Notation | None = None, standalone: bool = False
) -> None:
    from dfinite.api.exporting import export

    emit(export(result, form, notation, standalone=standalone, summarise=on_a_terminal()))


def warn(message: str) -> None:
    clear_bar()
    print(f"dfinite: {message}", file=sys.stderr)


def on_a_terminal() -> bool:
    """Whether a person reads the result, so that a huge one is better summarised."""
    return sys.stdout.isatty()
