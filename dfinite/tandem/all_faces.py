"""Tandem walks with every face degree allowed: the Baxter numbers and their relatives."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate, permutations

from flint import fmpq

from dfinite import budget
from dfinite.errors import InputError
from dfinite.proof.constant_term import ConstantTerm
from dfinite.rings.laurent import Laurent
from dfinite.tandem.model import Point, endpoints, point


@dataclass(frozen=True, init=False)
class AllFacesModel:
    """Walks in the quadrant from `start` to `end`, with the steps (1,-1) and all (-i,j), i,j ≥ 0.

    a(n) counts those of length n. With the default endpoints, a(n+1) is the Baxter number b(n).

    Args:
        start: The point at which the walks start.
        end: The point at which they end.

    Attributes:
        period: Always 1, since the index is the length.
        residue: Always 0.

    Example:
        >>> from itertools import islice
        >>> from dfinite import AllFacesModel, counts
        >>> list(islice(counts(AllFacesModel()), 7))
        [1, 1, 1, 2, 6, 22, 92]
    """

    start: Point
    end: Point
    period = 1
    residue = 0
    parameters = ()

    def __init__(self, start: Point = (0, 0), end: Point | None = (0, 0)) -> None:
        if end is None:
            raise InputError("with all face degrees and a free end, the counts are infinite")
        vars(self).update(start=point(start, "start"), end=point(end, "end"))

    @classmethod
    def with_boundaries(cls, left: int = 1, right: int = 1) -> AllFacesModel:
        """The orientations whose outer boundaries have `left` and `right` edges.

        Args:
            left: The number of edges on the left outer boundary.
            right: The number on the right one.

        Returns:
            The model of the walks from (0, left-1) to (right-1, 0).

        Example:
            >>> from dfinite import AllFacesModel
            >>> model = AllFacesModel.with_boundaries(left=2, right=3)
            >>> model.start, model.end
            ((0, 1), (2, 0))
        """
        return cls(*endpoints(left, right))

    def require(self) -> None:
        """Refuse a model that is past the limits."""
        budget.require("endpoint", max(self.start + self.end), "a coordinate of an endpoint")

    def __str__(self) -> str:
        return f"all faces; walks from {self.start} to {self.end}"

    def counts(self, lengths: int) -> list[int]:
        """The number of walks of each length below `lengths`, step by step."""
        (a, b), (c, d) = self.start, self.end
        # Only the step (1,-1) leads right or down, so no walk that arrives leaves this box.
        width, height = max(a + lengths, c + 1), max(d + lengths, b + 1)
        columns = [[int((x, y) == (a, b)) for y in range(height)] for x in range(width)]
        counts = []
        for _ in range(lengths):
            counts.append(columns[c][d])
            reached = [0] * height
            for x in reversed(range(width)):
                reached = [u + v for u, v in zip(reached, accumulate(columns[x]), strict=True)]
                diagonal = [*columns[x - 1][1:], 0] if x else [0] * height
                columns[x] = [u + v for u, v in zip(reached, diagonal, strict=True)]
        return counts

    def constant_term(self) -> ConstantTerm:
        """Proposition `prop:count_marked` counts the walks with k face steps by a determinant with
        entries C(n + u_i + v_j, k - s_i - t_j). Summed over k, each of its six products is

        Σ_k C(A, k-α)·C(B, k-β)·C(C, k-γ) = CT[(1+x)^A·(1+y)^B·(1+x̄ȳ)^C·x^(α-γ)·y^(β-γ)],

        once n ≥ b+c+2 makes every exponent non-negative.
        """
        (a, b), (c, d) = self.start, self.end
        first = b + c + 2
        rows, columns = [(a, 1), (0, 0), (-b - 1, 0)], [(-c - 1, 0), (0, 0), (d, 1)]
        factors = [Laurent.of({(0, 0): 1, e: 1}, 2) for e in [(1, 0), (0, 1), (-1, -1)]]
        weight = Laurent.of({}, 2)
        for i, j, k in permutations(range(3)):
            sign = (j - i) * (k - i) * (k - j) // 2
            entries = list(zip(factors, rows, (columns[i], columns[j], columns[k]), strict=True))
            alpha, beta, gamma = (s + t for _, (_, s), (_, t) in entries)
            product = Laurent.of({(alpha - gamma, beta - gamma): sign}, 2)
            for factor, (u, _), (v, _) in entries:
                product *= factor ** (first + u + v)
            weight += product
        steps = factors[0] * factors[1] * factors[2]
        head = tuple(map(fmpq, self.counts(first)))
        return ConstantTerm.symmetrised(steps, weight, residue=-first, head=head)
