"""A command runs in a child process, and this one watches over it.

During a call FLINT answers no signal and lets no other thread run, and it aborts when it cannot
allocate. So only another process can keep the time, answer Ctrl-C and show progress. That process
also does all the writing. The child sends it messages down one pipe, so that output and progress
never mix, and what FLINT prints as it dies is not taken for a result.
"""

import io
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from time import monotonic, sleep
from typing import NoReturn

from dfinite import budget
from dfinite.cli.output import TYPING, Ending, Exit, crash, failed_output, write_error

_PATIENCE = 2.0  # Seconds before progress is shown.
_TICK = 0.1
_GRACE = 0.3  # For a child that is told to stop, to send what it has and to remove its drafts.

# A message is a line of this mark, a kind and a size, and then so many bytes of text.
_MARK = b"\0dfinite "
_CODEC = "utf-8", "surrogatepass"
_BATCH = 1 << 16

Job = Callable[[Callable[[float], None]], Ending]
"""It is handed a function to call with its limit `seconds`, as soon as it has read that."""


def supervise(job: Job, spawned: list[str]) -> Ending:
    """Run `job` in a forked child. Without fork, `python *spawned TERMINALS` must `serve` it."""
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:  # It is closed, and a pipe must not take its number.
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    terminals = "".join("01"[bool(s and s.isatty())] for s in (sys.stdout, sys.stderr))
    supervisor = _Supervisor(shows_progress=terminals[1] == "1")
    reading, writing = os.pipe()
    if sys.platform != "linux" or not hasattr(os, "fork"):  # On macOS it is not safe to fork.
        import subprocess

        process = subprocess.Popen(
            [sys.executable, "-P", *spawned, terminals],
            stdout=writing,
            stderr=writing,
            close_fds=sys.platform == "win32",
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
        os.close(writing)
        return supervisor.watch(reading, process.send_signal, process.wait)
    lifeline, held = os.pipe()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    if not (child := os.fork()):
        for descriptor in (1, 2):
            os.dup2(writing, descriptor)
        for descriptor in (reading, writing, held):
            os.close(descriptor)
        serve(job, terminals, lifeline)
    os.close(writing)
    return supervisor.watch(
        reading,
        lambda number: os.kill(child, number),
        lambda: os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]),
    )


class _Supervisor:
    """One thread passes the child's messages on, and may block. The other keeps the time."""

    def __init__(self, shows_progress: bool) -> None:
        self._start = monotonic()
        self._seconds = float("inf")
        self._ending: Ending | None = None  # The child's own.
        self._stop: Ending | None = None  # Why we end it.
        self._noise = b""
        self._screen = threading.Lock()
        self._due = self._start + _PATIENCE if shows_progress else float("inf")
        self._stage, self._shown, self._has_output = "working", "", False
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if (number := getattr(signal, name, 0)) and signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._on_signal)

    def _on_signal(self, number: int, _frame: object) -> None:
        interrupted = Ending(Exit.INTERRUPTED, "interrupted")
        self._stop = interrupted if number == signal.SIGINT else Ending(128 + number)

    def watch(self, pipe: int, send: Callable[[int], None], wait: Callable[[], int]) -> Ending:
        # The pipe ends when the child and all its workers have.
        (reader := threading.Thread(target=self._read, args=(pipe,), daemon=True)).start()
        while reader.is_alive() and not self._stop:
            if monotonic() - self._start >= self._seconds and not self._ending:
                self._stop = Ending.undecided(budget.out_of_time(self._seconds))
            else:
                self._show_progress()
                reader.join(_TICK)
        if self._stop:
            for number in (signal.SIGTERM, getattr(signal, "SIGKILL", signal.SIGTERM)):
                send(number)
                reader.join(_GRACE)
        status = wait()
        self._show("")
        noise = self._noise.decode(errors="replace")
        if self._stop or not self._ending:
            return self._stop or crash(noise, status)
        if not self._ending.message:
            write_error(noise)
        return self._ending

    def _read(self, pipe: int) -> None:
        try:
            with open(pipe, "rb") as stream:
                for line in stream:
                    noise, _, header = line.partition(_MARK)
                    self._noise += noise
                    if header.endswith(b"\n"):
                        kind, size = header.decode().split()
                        if len(data := stream.read(int(size))) == int(size):
                            self._receive(kind, data.decode(*_CODEC))
        except Exception as error:
            self._stop = crash(repr(error))

    def _receive(self, kind: str, text: str) -> None:
        if kind == "seconds":
            self._seconds = float(text)
        elif kind == "stage":
            self._stage = text
        elif kind == "end":
            status, _, message = text.partition(" ")
            self._ending = Ending(int(status), message)
        elif kind in ("output", "error"):
            with self._screen:
                self._write(kind, text)

    def _write(self, kind: str, text: str) -> None:
        # Lines that come on the screen are progress enough. Output that is piped may come there.
        if (on_screen := kind == "error" or sys.stdout.isatty()) or not self._has_output:
            self._show("")
        if kind == "error":
            write_error(text)
        else:
            self._has_output = True
            try:
                sys.stdout.write(text)
                sys.stdout.flush()
            except OSError as error:
                self._stop = self._stop or failed_output(error)
        if on_screen:
            self._due = max(self._due, monotonic() + 5 * _TICK)

    def _show_progress(self) -> None:
        if self._screen.acquire(blocking=False):
            if monotonic() >= self._due and self._stage != TYPING and _in_the_foreground():
                minutes, seconds = divmod(int(monotonic() - self._start), 60)
                self._show(f"[{minutes}:{seconds:02}] {self._stage}"[: _columns() - 1])
            self._screen.release()

    def _show(self, line: str) -> None:
        if line != self._shown:
            write_error(f"\r{line:{len(self._shown)}}\r")
            self._shown = line


def _in_the_foreground() -> bool:
    with suppress(AttributeError, OSError):
        return os.tcgetpgrp(2) == os.getpgrp()
    return True


def _columns() -> int:
    with suppress(OSError):
        return os.get_terminal_size(2).columns or 80
    return 80


def serve(job: Job, terminals: str, lifeline: int | None = None) -> NoReturn:
    """The child's side. Its descriptors 1 and 2 lead to the supervisor, and it ends with that."""
    try:
        link = _Link()
        if lifeline is None:
            threading.Thread(target=link.beat, daemon=True).start()
        elif sys.platform == "linux":
            import fcntl

            # The kernel kills us as the far end closes, even inside a call of FLINT.
            fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
            fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        if sys.platform != "win32":
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # An abort leaves no core file.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, link.interrupt)
        sys.stdout = _Stream(link, "output", terminals[0] == "1")
        sys.stderr = _Stream(link, "error", terminals[1] == "1")
        with budget.listening(link.report):
            ending = job(lambda seconds: link.send("seconds", repr(seconds)))
        sys.stdout.flush()
        link.send("end", f"{ending.status:d} {ending.message}")
    except BaseException as error:
        os.write(2, repr(error).encode())
    finally:
        os._exit(Exit.FAULT)  # The supervisor has the true status, if there is one.


class _Link:
    """The child's end of the pipe."""

    def __init__(self) -> None:
        self._pipe = open(2, "wb", closefd=False)  # noqa: SIM115
        self._sending = self._interrupted = False
        self._stages: set[str] = set()
        self._next_tick = 0.0

    def send(self, kind: str, text: str | bytes) -> None:
        data = text.encode(*_CODEC) if isinstance(text, str) else text
        self._sending = True
        self._pipe.write(b"%b%b %d\n%b" % (_MARK, kind.encode(), len(data), data))
        self._pipe.flush()
        self._sending = False
        if self._interrupted:
            self.interrupt()

    def interrupt(self, *_signal: object) -> None:
        """Unwind, but not from the middle of a message."""
        self._interrupted = self._sending
        if not self._sending:
            raise KeyboardInterrupt

    def beat(self) -> None:
        """Write until that fails, since the supervisor has been killed."""
        with suppress(OSError):
            while True:
                self._pipe.write(_MARK + b"alive 0\n")
                self._pipe.flush()
                sleep(_GRACE)
        os._exit(Exit.FAULT)

    def report(self, stage: str, done: int, total: int | None) -> None:
        """Each stage is sent at most once in a tick."""
        if (now := monotonic()) >= self._next_tick:
            self._next_tick, self._stages = now + _TICK, set()
            sys.stdout.flush()
        if stage not in self._stages:
            self._stages.add(stage)
            if total and 0 <= done <= total < 10**18:
                stage += f": {done:,} of {total:,} ({100 * done // total}%)"
            elif 0 < done < 10**18:
                stage += f": {done:,}"
            self.send("stage", stage)


class _Stream(io.TextIOBase):
    """It sends whole calls of `write`, so a child that is killed leaves no half of a line."""

    encoding = "utf-8"

    def __init__(self, link: _Link, kind: str, is_terminal: bool) -> None:
        self._link, self._kind, self._is_terminal = link, kind, is_terminal
        self._parts: list[bytes] = []
        self._size = 0

    def isatty(self) -> bool:
        return self._is_terminal

    def write(self, text: str) -> int:
        self._parts.append(str.encode(text, *_CODEC))
        self._size += len(text)
        if self._size > _BATCH or self._is_terminal or self._kind == "error":
            self.flush()
        return len(text)

    def flush(self) -> None:
        data, self._parts, self._size = b"".join(self._parts), [], 0
        if data:
            self._link.send(self._kind, data)
