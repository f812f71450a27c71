"""The errors of the library. Each message is one line that names the cause."""


class DFiniteError(Exception):
    """The base of every error that dfinite raises on purpose.

    Example:
        >>> from dfinite import DFiniteError, sequence
        >>> try:
        ...     sequence("a(n) = ")
        ... except DFiniteError as error:
        ...     print(type(error).__name__)
        InputError
    """


class InputError(DFiniteError, ValueError):
    """The input is malformed or contradicts itself. It is also a `ValueError`.

    Example:
        >>> from dfinite import TandemModel
        >>> TandemModel([1])
        Traceback (most recent call last):
        dfinite.errors.InputError: a face degree is at least 2, not 1
    """


class NotDFiniteError(InputError):
    """The expression satisfies no linear equation with polynomial coefficients.

    Example:
        >>> from dfinite import NotDFiniteError, series
        >>> try:
        ...     series("tan(x)")
        ... except NotDFiniteError:
        ...     print("there is no such equation")
        there is no such equation
    """


class UndecidedError(DFiniteError):
    """The question is well posed, but the method at hand did not settle it.

    Example:
        >>> from dfinite import AllFacesModel, UndecidedError
        >>> from dfinite.tandem import exact_asymptotics
        >>> try:
        ...     exact_asymptotics(AllFacesModel())
        ... except UndecidedError as error:
        ...     print(error)
        exact asymptotics need a TandemModel: a finite set of face degrees
    """


class LimitError(UndecidedError):
    """The work is past one of the `Limits` on time and size. The message says how to raise it.

    Example:
        >>> from dfinite import LimitError, Limits, TandemModel, derive
        >>> try:
        ...     derive(TandemModel([3, 4]), limits=Limits(face=3))
        ... except LimitError:
        ...     print("past a limit")
        past a limit
    """


class UnsupportedError(UndecidedError):
    """The expression was not converted. It may or may not be D-finite.

    Example:
        >>> import sympy
        >>> from dfinite import UnsupportedError, series
        >>> try:
        ...     series(sympy.zeta(sympy.Symbol("x")))
        ... except UnsupportedError:
        ...     print("no equation was found")
        no equation was found
    """


class NumbersNeededError(UnsupportedError):
    """The method takes no parameters."""

    def __init__(self, names: list[str], what: str = "this") -> None:
        super().__init__(names, what)

    def __str__(self) -> str:
        names, what = self.args
        wanted = f"numbers for {', '.join(names)}" if names[1:] else f"a number for {names[0]}"
        values = ",".join(f"{name}=..." for name in names)
        return f"{what} needs {wanted}; use --set {values}, or subs in Python"


def excerpt(text: object, width: int = 40) -> str:
    """A user's text, shortened and quoted so that it fits in a one-line message."""
    try:
        shown = str(text)
    except ValueError:  # Python prints no integer of over 4,300 digits.
        return "a value with thousands of digits"
    return repr(shown if len(shown) <= width else shown[: width - 3] + "...")
