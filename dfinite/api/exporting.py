"""Any result in any format: what the command line prints."""

from dfinite.errors import InputError, excerpt
from dfinite.printing.dialects import SYSTEMS
from dfinite.printing.display import written
from dfinite.printing.document import Style
from dfinite.printing.notation import Notation

_FORMATS = ("text", "json", "latex", *SYSTEMS)


def export(
    result: object,
    format: str = "text",
    notation: Notation | None = None,
    *,
    standalone: bool = False,
    summarise: bool = False,
) -> str:
    """A result as text, LaTeX, JSON, or code for another system.

    Args:
        result: Any result, sequence, series, operator, model or number.
        format: "text", "json", "latex", "sympy", "maple", "mathematica" or "sage".
        notation: A `Notation` that chooses the letters.
        standalone: Whether to make LaTeX a whole document.
        summarise: Whether only to describe an equation whose text would not fit on a screen.

    Returns:
        The text, as a string.

    Example:
        >>> from dfinite import Notation, Recurrence, export
        >>> print(export(Recurrence([[-2, -4], [2, 1]], [1]), "text", Notation("c", "k")))
        (k+2)*c(k+1) = 2*(2*k+1)*c(k)
        for k >= 0, with c(0) = 1
    """
    if format not in _FORMATS:
        raise InputError(f"the format is one of {', '.join(_FORMATS)}; not {excerpt(format)}")
    if not isinstance(notation, Notation | None):
        raise InputError(f"the notation must be a Notation, not {excerpt(notation)}")
    if standalone and format != "latex":
        raise InputError("only LaTeX can be a standalone document")
    return written(result, Style(format, notation, summarise, standalone))
