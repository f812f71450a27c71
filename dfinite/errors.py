"""The errors of the library. Each message is one line that names the cause."""


class DFiniteError(Exception):
    """The base of every error that dfinite raises on purpose."""


class InputError(DFiniteError, ValueError):
    """The input is malformed or contradicts itself."""


class NotDFiniteError(InputError):
    """The expression satisfies no linear equation with polynomial coefficients."""


class UndecidedError(DFiniteError):
    """The question is well posed, but the method at hand did not settle it."""


class LimitError(UndecidedError):
    """The input is past a stated size limit."""


class UnsupportedError(UndecidedError):
    """The expression was not converted. It may or may not be D-finite."""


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
