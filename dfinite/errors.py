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


def excerpt(text: object, width: int = 40) -> str:
    """A user's text, shortened and quoted so that it fits in a one-line message."""
    try:
        shown = str(text)
    except ValueError:  # Python prints no integer of over 4,300 digits.
        return "a value with thousands of digits"
    return repr(shown if len(shown) <= width else shown[: width - 3] + "...")
