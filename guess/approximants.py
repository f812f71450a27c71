"""Hermite–Padé approximation by the minimal bases of Beckermann and Labahn (1994).

A basis of the vectors (p_0, …, p_r) that satisfy the equations seen so far is kept reduced. A new
equation is cleared with the row of least degree, which is then multiplied by a linear factor. A
true relation is a row that stops changing, and one run finds it whatever its degree.
"""

from collections.abc import Callable
from dataclasses import dataclass

from guess.fields import Polynomial, Ring

# From a residual and the position just cleared, to the root c and the residual times (x - c).
Multiply = Callable[[Polynomial, int], tuple[int, Polynomial]]


@dataclass(frozen=True)
class Row:
    """A row that had its last change at equation number `fitted`."""

    index: int
    fitted: int
    degree: int
    packed: Polynomial


class MinimalBasis:
    """`residuals[i]` holds what p_i = 1 leaves in each equation, the first at the highest power.

    A row is one polynomial, whose coefficient j·(r+1) + i is that of x^j in p_i. So a row
    operation is two calls of FLINT for the row and two for its residual.
    """

    def __init__(
        self, residuals: list[Polynomial], equations: int, multiply: Multiply, ring: Ring
    ) -> None:
        self._residuals, self._equations, self._multiply = residuals, equations, multiply
        self._ring, self._width = ring, len(residuals)
        self._rows = [ring([1]).left_shift(i) for i in range(self._width)]
        self._fitted = [0] * self._width
        self.degrees = [0] * self._width

    def run(self, margin: int = 0, not_before: int = 0) -> list[Row]:
        """Take every equation, and return the rows that lived longest together, oldest first.

        A life spans at least `margin` non-empty equations, and ends `not_before` that equation.
        A row that is less than half as old as the oldest is left out, since patterns in the terms
        let false rows live for a while.
        """
        residuals, rows, fitted, degrees = self._residuals, self._rows, self._fitted, self.degrees
        changes, longest, elders = [0] * margin, 0, list[Row]()

        def outlived(step: int) -> None:
            nonlocal longest, elders
            if (oldest := min(fitted)) < changes[-margin] and step - oldest > longest:
                before = min(changes[-margin], (step + oldest) // 2 + 1)
                longest = step - oldest
                elders = [self.row(i) for i in range(self._width) if fitted[i] < before]

        for step, position in enumerate(reversed(range(self._equations)), 1):
            live = [i for i, residual in enumerate(residuals) if len(residual) > position]
            if not live:
                continue
            if margin and step > not_before and fitted.index(min(fitted)) in live:
                outlived(step - 1)
            pivot = min(live, key=degrees.__getitem__)
            residual, row = residuals[pivot], rows[pivot]
            inverse = -1 / residual[position]
            for i in live:
                fitted[i] = step
                if i != pivot:
                    factor = residuals[i][position] * inverse
                    residuals[i] += residual * factor
                    rows[i] += row * factor
            root, residuals[pivot] = self._multiply(residual, position)
            row_times_x = row.left_shift(self._width)
            rows[pivot] = row_times_x - row * root if root else row_times_x
            degrees[pivot] += 1
            changes.append(step)
        if margin:
            outlived(self._equations)
        return sorted(elders, key=lambda row: row.fitted)

    def row(self, index: int) -> Row:
        return Row(index, self._fitted[index], self.degrees[index], self._rows[index])


def unpacked(packed: Polynomial, width: int, ring: Ring) -> list[Polynomial]:
    """(p_0, …, p_r), from a row."""
    coefficients = packed.coeffs()
    return [ring(coefficients[i::width]) for i in range(width)]
