"""A command's streams and its ending. Only results go to standard output."""

from __future__ import annotations

import json
import re
import signal
import sys
from contextlib import suppress
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

from dfinite.budget import report
from dfinite.errors import InputError

if TYPE_CHECKING:
    from dfinite.printing.notation import Notation

TYPING = "waiting for the keyboard"
"""The stage during which no progress is shown."""

# What Python, FLINT, GMP, OpenBLAS and the loader of libraries say when they get no memory.
_NO_MEMORY = re.compile(
    r"MemoryError|(to|not) (re)?allocate|allocation (still )?fail|out of memory|overflow in mpz"
    r"|failed to map segment|cannot map zero-fill|can't start new thread",
    re.IGNORECASE,
)


class Exit(IntEnum):
    """A command returns one of these; returning nothing is YES."""

    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 70
    INTERRUPTED = 130
    BROKEN_PIPE = 141


class Ending(NamedTuple):
    """An exit status, and the last line for standard error if there is one."""

    status: int
    message: str = ""

    @classmethod
    def error(cls, message: str) -> Ending:
        # click and the system quote an argument whole, however long it is.
        shortened = re.sub(r"(\S{100})\S{100,}(\S{40})", r"\1...\2", message)
        return cls(Exit.BAD_INPUT, f"error: {shortened}")

    @classmethod
    def undecided(cls, message: str) -> Ending:
        return cls(Exit.UNDECIDED, f"undecided: {message}")


def failed_output(error: OSError) -> Ending:
    if isinstance(error, BrokenPipeError):
        return Ending(Exit.BROKEN_PIPE)
    return Ending.error(f"cannot write the output: {error.strerror or error}")


def crash(last_words: str, status: int = 0) -> Ending:
    """The ending of work that died. A negative `status` is the signal that killed it."""
    name = next((s.name for s in signal.Signals if s == -status), "")
    if _NO_MEMORY.search(last_words):
        return Ending.undecided("the memory ran out")
    if name == "SIGKILL":
        return Ending.undecided("the system killed the work, most likely as the memory ran out")
    if name == "SIGXCPU":
        return Ending.undecided("the processor time that the system allows ran out")
    details = f"{name}\n{last_words}".strip()
    return Ending(Exit.FAULT, f"internal error, which is no answer; please report it:\n{details}")


def standard_input() -> str:
    from dfinite.syntax.decoding import decode

    if sys.stdin is None:
        raise InputError("standard input is closed")
    report(TYPING if sys.stdin.isatty() else "reading standard input", 0)
    try:
        data = sys.stdin.buffer.read()
    except OSError as error:
        raise InputError(f"standard input cannot be read ({error.strerror})") from None
    report("reading", 0)
    return decode(data)


def emit(text: str) -> None:
    sys.stdout.write(text + "\n")


def emit_json(result: dict[str, object]) -> None:
    emit(json.dumps(result))


def emit_result(
    result: object, form: str, notation: Notation | None = None, standalone: bool = False
) -> None:
    from dfinite.api.exporting import export

    emit(export(result, form, notation, standalone=standalone, summarise=on_a_terminal()))


def warn(message: str) -> None:
    write_error(f"dfinite: {message}\n")


def write_error(text: str) -> None:
    """A standard error that is closed or full changes neither the result nor the status."""
    if sys.stderr and text:
        with suppress(OSError):
            sys.stderr.write(text)
            sys.stderr.flush()


def on_a_terminal() -> bool:
    """Whether a person reads the result, so that a huge one is better summarised."""
    return sys.stdout.isatty()
