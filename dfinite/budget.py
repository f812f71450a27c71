"""The budget of a computation: its limits, its deadline, and who hears of its progress.

All three live in the context. Work asks `require` before it grows, and calls `report` as it goes.
"""

import dataclasses
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import Context, ContextVar
from functools import partial, wraps
from math import inf
from time import monotonic
from types import FrameType
from typing import Annotated, Any, NamedTuple, TypeVar, cast

from dfinite.errors import InputError, LimitError, excerpt

_Item = TypeVar("_Item")
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _default_megabytes() -> int:
    """4,000, or three quarters of the memory that this process can have if that is less."""
    sizes = list(_control_group_bytes())
    if sys.platform == "win32":
        import ctypes

        kilobytes = ctypes.c_ulonglong()
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        sizes.append(kilobytes.value << 10)
    else:
        from resource import RLIMIT_AS, RLIMIT_DATA, getrlimit

        sizes += [getrlimit(RLIMIT_AS)[0], getrlimit(RLIMIT_DATA)[0]]
        with suppress(ValueError, OSError):
            sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min([4_000, *(3 * size >> 22 for size in sizes if size > 0)])


def _control_group_bytes(
    groups: str = "/proc/self/cgroup", root: str = "/sys/fs/cgroup"
) -> Iterator[int]:
    """The caps that a container or a batch system sets on our group and on those above it."""
    files = {"": "memory.max", "memory": "memory.limit_in_bytes"}  # Versions 2 and 1.
    with suppress(OSError, ValueError), open(groups) as lines:
        for _, controller, path in (line.strip().split(":", 2) for line in lines):
            parts = path.split("/")
            while controller in files and parts:
                name = os.path.join(root, controller, *parts, files[controller])
                with suppress(OSError, ValueError), open(name, "rb") as file:
                    yield int(file.read())
                parts.pop()


@dataclasses.dataclass(frozen=True, kw_only=True)
class Limits:
    """How long a computation may take, and how large it may grow.

    Pass it to a function as `limits=`, or put it in force with `with Limits(seconds=60):`. Work
    that is past a limit raises `LimitError`. The command `dfinite limits` lists the defaults.

    Args:
        seconds: The time on the clock, or None for no limit.
        megabytes: The estimated memory of a system, a table or a far term.
        terms: The terms computed one after another.
        order: The order to derive; the unlike terms in a formula.
        degree: A degree in a formula, or one that a solver looks for.
        face: A face degree.
        endpoint: A coordinate of a walk's start or end.
        exponent: An exponent in the polynomials of a constant term.
        digits: The digits in a weight's numerator or denominator.
        levels: The rounds of relations for a constant term.
        steps: The steps of a random sample, over all its walks.
        index: The steps to a far term.
        precision: The digits of a constant, a value or an index.
        window: The terms that the guesser fits; it checks the rest.
        shift: A shift in a formula: the 2 of a(n+2).
        expansion: The digits of a formula once multiplied out.
        power_order: The order of a power of a sequence or a series.
        power_degree: The estimated degree of a power of a sequence.
        power_digits: The estimated digits in a power of an operator.
        dense: The degree of a polynomial factored for a closed form.
        field: The degree of a number field searched for solutions.
        types: The types of hypergeometric solutions tried.
        singularity: The index at which a closed form is fitted to terms.
        unknowns: The unknowns in a proof of least order, or with parameters.

    Example:
        >>> from dfinite import Limits, TandemModel, derive
        >>> with Limits(seconds=60, order=50):
        ...     derive(TandemModel([3])).status
        'proved'
    """

    seconds: Annotated[float | None, "the time on the clock"] = None
    megabytes: Annotated[int, "the estimated memory of a system, a table or a far term"] = (
        dataclasses.field(default_factory=_default_megabytes)
    )
    terms: Annotated[int, "the terms computed one after another"] = 100_000
    order: Annotated[int, "the order to derive; the unlike terms in a formula"] = 36
    degree: Annotated[int, "a degree in a formula, or one that a solver looks for"] = 2_000
    face: Annotated[int, "a face degree"] = 24
    endpoint: Annotated[int, "a coordinate of a walk's start or end"] = 30
    exponent: Annotated[int, "an exponent in the polynomials of a constant term"] = 30
    digits: Annotated[int, "the digits in a weight's numerator or denominator"] = 30
    levels: Annotated[int, "the rounds of relations for a constant term"] = 8
    steps: Annotated[int, "the steps of a random sample, over all its walks"] = 10_000_000
    index: Annotated[int, "the steps to a far term"] = 1_000_000_000
    precision: Annotated[int, "the digits of a constant, a value or an index"] = 5_000
    window: Annotated[int, "the terms that the guesser fits; it checks the rest"] = 2_500
    shift: Annotated[int, "a shift in a formula: the 2 of a(n+2)"] = 1_000
    expansion: Annotated[int, "the digits of a formula once multiplied out"] = 5_000_000
    power_order: Annotated[int, "the order of a power of a sequence or a series"] = 64
    power_degree: Annotated[int, "the estimated degree of a power of a sequence"] = 400
    power_digits: Annotated[int, "the estimated digits in a power of an operator"] = 20_000_000
    dense: Annotated[int, "the degree of a polynomial factored for a closed form"] = 500
    field: Annotated[int, "the degree of a number field searched for solutions"] = 24
    types: Annotated[int, "the types of hypergeometric solutions tried"] = 20_000
    singularity: Annotated[int, "the index at which a closed form is fitted to terms"] = 5_000
    unknowns: Annotated[int, "the unknowns in a proof of least order, or with parameters"] = 12_000

    def __post_init__(self) -> None:
        seconds = self.seconds
        if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
            raise InputError(f"the limit seconds is a number from 0 up, not {excerpt(seconds)}")

    def __repr__(self) -> str:
        if self is IN_FORCE:  # It stands in every signature that `help` shows.
            return "<those in force>"
        return f"Limits({', '.join(f'{name}={size!r}' for name, size in vars(self).items())})"

    def __enter__(self) -> "Limits":
        outer = _scope.get()
        if self is IN_FORCE:
            return _open(outer.limits, outer.deadline)
        return _open(self, _Deadline.after(self.seconds))

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        _close(error)


class OutOfTime(BaseException):
    """The deadline has passed. Users get a `LimitError` instead, as the work is left.

    It is no `Exception`, so that a method which falls back on another cannot swallow it.
    """


def out_of_time(seconds: float) -> str:
    return f"the time is past the limit of {seconds:g} s; {_remedy('seconds')}"


def _remedy(name: str) -> str:
    return f"raise it with --limit {name}=N, or Limits({name}=N) in Python"


class _Deadline(NamedTuple):
    time: float = inf
    seconds: float = inf

    @classmethod
    def after(cls, seconds: float | None) -> "_Deadline":
        return cls() if seconds is None or seconds > 1e18 else cls(monotonic() + seconds, seconds)


class _Scope(NamedTuple):
    limits: Limits
    deadline: _Deadline
    outer: "_Scope | None"


IN_FORCE = Limits()
"""The default of every `limits=` argument. It stands for the limits of the enclosing block."""

_OUTERMOST = _Scope(dataclasses.replace(IN_FORCE), _Deadline(), None)
_scope = ContextVar("scope", default=_OUTERMOST)


def _open(inner: Limits, deadline: _Deadline) -> Limits:
    outer = _scope.get()
    _scope.set(_Scope(inner, min(deadline, outer.deadline), outer))
    return inner


def _close(error: BaseException | None) -> None:
    _scope.set(outer := _scope.get().outer or _OUTERMOST)
    # It travels up to the scope that set the deadline, or to the user's code if that comes first.
    if isinstance(error, OutOfTime) and (monotonic() < outer.deadline.time or not _in_library()):
        raise LimitError(str(error)).with_traceback(error.__traceback__) from None


def _in_library() -> bool:
    """Whether code of this package is still running, and so could catch a `LimitError`."""
    frame: FrameType | None = sys._getframe()
    while frame:
        module = str(frame.f_globals.get("__name__"))
        if module.startswith("dfinite.") and module != __name__:
            return True
        frame = frame.f_back
    return False


def limits() -> Limits:
    """The limits of the innermost `with Limits(...)`, or else the defaults."""
    return _scope.get().limits


def seconds_left() -> float:
    """The time until the deadline, which may be infinite."""
    return max(0, _scope.get().deadline.time - monotonic())


def require_time() -> None:
    """Stop the work if its deadline has passed. `require` and `report` do this too."""
    if monotonic() >= (deadline := _scope.get().deadline).time:
        raise OutOfTime(out_of_time(deadline.seconds))


def require(name: str, value: int, what: str) -> None:
    """Refuse a `value` above the limit `name`; `what` names the value in the message."""
    require_time()
    if value > (limit := getattr(limits(), name)):
        shown = str(value) if value < 10**30 else "over 10^30"
        raise LimitError(f"{what} is {shown}, past the limit of {limit}; {_remedy(name)}")


def scoped(function: _Function) -> _Function:
    """Put the argument `limits=` of a public function in force while it runs."""

    @wraps(function)
    def within(*arguments: Any, **options: Any) -> Any:
        if not isinstance(given := options.get("limits", IN_FORCE), Limits):
            raise InputError(f"limits takes a Limits(...), not {excerpt(given)}")
        with given:
            require_time()
            return function(*arguments, **options)

    # The types would fill the first screen of `help`, and the docstring gives them in words.
    parameters = inspect.signature(function).parameters.values()
    vars(within)["__signature__"] = inspect.Signature(
        [p.replace(annotation=p.empty) for p in parameters]
    )
    return cast(_Function, within)


def carried(stream: Iterator[_Item]) -> Iterator[_Item]:
    """A lazy stream that keeps the limits and the deadline now in force, wherever it is read."""
    return _Carried(stream)


class _Carried(Iterator[_Item]):
    def __init__(self, stream: Iterator[_Item]) -> None:
        self.stream, self.scope = stream, _scope.get()

    def __next__(self) -> _Item:
        _open(self.scope.limits, self.scope.deadline)
        error = None
        try:
            require_time()
            return next(self.stream)
        except OutOfTime as late:
            error = late
            raise
        finally:
            _close(error)


def portable(task: _Function) -> _Function:
    """A picklable `task` that keeps the limits and the time left, in any thread or process."""
    # The time left, since the clocks of two machines cannot be compared.
    left = seconds_left()
    given = dataclasses.replace(limits(), seconds=None if left == inf else left)
    return cast(_Function, partial(_run_afresh, given, task))


def _run_afresh(given: Limits, task: Callable[..., _Item], *arguments: object) -> _Item:
    def run() -> _Item:
        with given:
            return task(*arguments)

    # A forked worker would otherwise report to its parent's listener.
    return Context().run(run)


Listener = Callable[[str, int, int | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(stage: str, done: int, total: int | None = None) -> None:
    """Say that `done` units of `stage` are finished, out of `total` if that is known."""
    require_time()
    if listener := _listener.get():
        listener(stage, done, total)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send every report made inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
