"""Size limits, checked before the work that they bound."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar, cast

from dfinite.errors import LimitError

_Item = TypeVar("_Item")
_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True, kw_only=True)
class Limits:
    """How large an input may be. On the command line, ``--limit NAME=VALUE`` raises one.

    FLINT aborts the interpreter when it cannot allocate, so sizes are refused in advance.
    """

    face: int = 24
    """The largest face degree."""
    endpoint: int = 30
    """The largest coordinate of a walk's start or end."""
    exponent: int = 30
    """The largest exponent in the Laurent polynomials of a constant term."""
    digits: int = 30
    """The most digits in the numerator or denominator of a weight."""
    order: int = 32
    """The largest order of a recurrence to derive, and the most unlike terms in a formula."""
    megabytes: int = 4_000
    """The most memory, as estimated, for a system, a power of its steps or a far term."""
    levels: int = 8
    """The most levels of relations tried for a constant term whose geometry is unknown."""
    terms: int = 100_000
    """The most terms computed one after another."""
    index: int = 1_000_000_000
    """The most steps to a far term, unless the recurrence has constant coefficients."""
    precision: int = 5_000
    """The most digits of a numerical constant, a value or an index."""
    steps: int = 10_000_000
    """The most steps, over all its walks, in a random sample."""
    window: int = 2_500
    """The most terms that the guesser fits; it checks all the others."""
    degree: int = 2_000
    """The largest degree of a polynomial in a formula, or that a solver looks for."""
    dense: int = 500
    """The largest degree of a polynomial factored for a closed form, or solving a long equation."""
    field: int = 24
    """The largest degree of a splitting field in which hypergeometric solutions are sought."""
    singularity: int = 5_000
    """The farthest index, past all singularities, at which a closed form is fitted to terms."""
    types: int = 20_000
    """The most types of hypergeometric solutions tried for one behaviour at infinity."""
    shift: int = 1_000
    """The largest shift in a formula: the 2 of a(n+2)."""
    expansion: int = 5_000_000
    """The most digits, as estimated, in a product or a power of a formula once multiplied out."""

    def __enter__(self) -> "Limits":
        _scopes.set((*_scopes.get(), limits() if self is IN_FORCE else self))
        return limits()

    def __exit__(self, *_error: object) -> None:
        _scopes.set(_scopes.get()[:-1])


IN_FORCE = Limits()
"""The default of every `limits=` argument. It stands for the limits of the enclosing block."""

_scopes: ContextVar[tuple[Limits, ...]] = ContextVar("limits", default=(Limits(),))


def limits() -> Limits:
    """The limits of the innermost `with Limits(...)`, or else the defaults."""
    return _scopes.get()[-1]


def require(name: str, value: int, what: str) -> None:
    """Refuse a `value` above the limit `name`; `what` names the value in the message."""
    limit = getattr(limits(), name)
    if value > limit:
        shown = str(value) if value < 10**30 else "over 10^30"
        raise LimitError(
            f"{what} is {shown}, past the limit of {limit}; "
            f"raise it with --limit {name}=N, or Limits({name}=N) in Python"
        )


def scoped(function: _Function) -> _Function:
    """Put the argument `limits=` of a public function in force while it runs."""

    @wraps(function)
    def within(*arguments: Any, **options: Any) -> Any:
        with options.get("limits", IN_FORCE):
            return function(*arguments, **options)

    return cast(_Function, within)


def carried(stream: Iterator[_Item]) -> Iterator[_Item]:
    """A lazy stream that keeps the limits now in force, wherever it is read."""
    kept = limits()

    def items() -> Iterator[_Item]:
        while True:
            with kept:
                try:
                    item = next(stream)
                except StopIteration:
                    return
            yield item

    return items()


Listener = Callable[[str, int, int | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(stage: str, done: int, total: int | None = None) -> None:
    """Say that `done` units of `stage` are finished, out of `total` if that is known."""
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
