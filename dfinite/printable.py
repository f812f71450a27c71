"""How a value reaches `printing`: the one import that goes up through the layers."""

from typing import Any

GUESSED = "guessed, not proved"


def shown(value: object, medium: str = "text") -> str:
    from dfinite.printing.display import on_screen

    return on_screen(value, medium)


def shown_estimate(estimate: Any, form: str, digits: int, name: str, variable: str) -> str:
    from dfinite.printing.display import estimate_alone

    return estimate_alone(estimate, form, digits, name, variable)


class Printable:
    """A value that `print`, Jupyter and SymPy's `latex` can show."""

    __slots__ = ()

    def __str__(self) -> str:
        return shown(self)

    def _repr_latex_(self) -> str:
        return shown(self, "notebook")

    def _latex(self, _printer: Any) -> str:
        return self._repr_latex_().strip("$").removeprefix(r"\displaystyle ")
