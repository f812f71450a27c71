"""How a value reaches `printing`: the one import that goes up through the layers."""

from typing import Any

GUESSED = "guessed, not proved"


def _shown(value: object, medium: str) -> str:
    from dfinite.printing.display import shown

    return shown(value, medium)


class Printable:
    """A value that `print`, Jupyter and SymPy's `latex` can show."""

    __slots__ = ()

    def __str__(self) -> str:
        return _shown(self, "screen")

    def _repr_latex_(self) -> str:
        return _shown(self, "notebook")

    def _latex(self, _printer: Any) -> str:
        return self._repr_latex_().strip("$").removeprefix(r"\displaystyle ")
