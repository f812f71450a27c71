"""Hermite–Padé approximation by the minimal bases of Beckermann and Labahn (1994).

A basis of the vectors (p_0, …, p_r) that satisfy the equations seen so far is kept reduced. A new
equation is cleared with the row of least degree, which is then multiplied by a linear factor. A
true relation is a row that stops changing, and one run finds it whatever its degree.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .fields import Polynomial, Ring
from .workers import Progress

# From a residual and the position just cleared, to the root c and the residual times (x - c).
Multiply = Callable[[Polynomial, int], tuple[int, Polynomial]]


@dataclass(frozen=True)
class StableRow:
    """The row `index`, which had its last change at the equation number `fitted`."""

    index: int
    fitted: int
    degree: int


class MinimalBasis:
    """`residuals[i]` holds what p_i = 1 leaves in each equation, the first at the highest power.

    It is used once: for `stable_rows`, which needs the residuals alone, or for `rows`.
    """

    def __init__(
        self, residuals: list[Polynomial], equations: int, multiply: Multiply, ring: Ring
    ) -> None:
        self._residuals, self._equations, self._multiply = residuals, equations, multiply
        self._ring, self._width = ring, len(residuals)
        self.fitted = [0] * self._width
        self.degrees = [0] * self._width

    def stable_rows(self, margin: int, not_before: int) -> list[StableRow]:
        """The rows that lived longest together, oldest first.

        A life spans at least `margin` non-empty equations, and ends `not_before` that equation.
        A row that is less than half as old as the oldest is left out, since patterns in the terms
        let false rows live for a while.
        """
        fitted, changes, longest, found = self.fitted, [0] * margin, 0, list[StableRow]()

        def lived_until(step: int) -> None:
            nonlocal longest, found
            recent = changes[-margin] if margin else step
            if (oldest := min(fitted)) < recent and step - oldest > longest:
                longest, before = step - oldest, min(recent, (step + oldest) // 2 + 1)
                found = [
                    StableRow(i, f, self.degrees[i]) for i, f in enumerate(fitted) if f < before
                ]

        for step, failing in self._steps([]):
            if step > not_before and fitted.index(min(fitted)) in failing:
                lived_until(step - 1)
            changes.append(step)
        lived_until(self._equations)
        return sorted(found, key=lambda row: row.fitted)

    def rows(self, progress: Progress | None = None) -> list[Polynomial]:
        """The basis after every equation. A row is packed into one polynomial, whose coefficient
        j·(r+1) + i is that of x^j in p_i, so that a row operation is two calls of FLINT."""
        rows = [self._ring([1]).left_shift(i) for i in range(self._width)]
        for step, _ in self._steps(rows):
            if progress:
                progress("equations", step, self._equations)
        return rows

    def _steps(self, rows: list[Polynomial]) -> Iterator[tuple[int, list[int]]]:
        """Each non-empty equation with the rows that fail it, just before they are mended."""
        residuals, fitted, degrees = self._residuals, self.fitted, self.degrees
        for step, position in enumerate(reversed(range(self._equations)), 1):
            if not (failing := [i for i, r in enumerate(residuals) if len(r) > position]):
                continue
            yield step, failing
            pivot = min(failing, key=degrees.__getitem__)
            residual, row = residuals[pivot], rows and rows[pivot]
            inverse = -1 / residual[position]
            for i in failing:
                fitted[i] = step
                if i != pivot:
                    factor = residuals[i][position] * inverse
                    residuals[i] += residual * factor
                    if rows:
                        rows[i] += row * factor
            root, residuals[pivot] = self._multiply(residual, position)
            degrees[pivot] += 1
            if rows:
                rows[pivot] = rows[pivot].left_shift(self._width) - row * root


def unpacked(packed: Polynomial, width: int, ring: Ring) -> list[Polynomial]:
    """(p_0, …, p_r), from a row."""
    coefficients = packed.coeffs()
    return [ring(coefficients[i::width]) for i in range(width)]
