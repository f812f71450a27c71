"""Tandem walks whose face degrees are an infinite set that is eventually periodic."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import lcm
from typing import Any

from dfinite import budget
from dfinite.errors import InputError, excerpt
from dfinite.proof.rational.expansion import RationalTerm
from dfinite.rings.laurent import expanded
from dfinite.rings.numbers import Number, assignment, decimal, scalar, whole
from dfinite.rings.parameters import specialised
from dfinite.rings.ratios import Ratio
from dfinite.tandem.model import Point, TandemModel, endpoints, point

# A degree, or the first degree and the step of an arithmetic progression.
Degrees = int | tuple[int, int]
Faces = Iterable[Degrees] | Mapping[Any, Any]


@dataclass(frozen=True, init=False)
class InfiniteFacesModel:
    """The walks of a `TandemModel` with a fixed end, for infinitely many face degrees.

    Args:
        faces: A list of degrees and of pairs (first, step), or a dict from these to weights. A pair
            stands for first, first + step, …, so the even degrees are (4, 2). Where they overlap,
            weights must agree. The model keeps here the single degrees, with their weights.
        start: The point at which the walks start.
        end: The point at which they end.

    Attributes:
        repeated: The pairs (degree, weight) that recur without end.
        step: The distance at which they recur.

    Example:
        >>> from dfinite import InfiniteFacesModel
        >>> print(InfiniteFacesModel([3, (4, 4), (6, 4)]))
        faces 3, 4, 6, 8, ...; walks from (0, 0) to (0, 0)
    """

    faces: tuple[tuple[int, Number], ...]
    repeated: tuple[tuple[int, Number], ...]
    step: int
    start: Point
    end: Point

    def __init__(self, faces: Faces, start: Point = (0, 0), end: Point | None = (0, 0)) -> None:
        if end is None:
            raise InputError(
                "with infinitely many face degrees and a free end, counts are infinite"
            )
        single, repeated, step = _periodic(faces)
        vars(self).update(faces=single, repeated=repeated, step=step)
        vars(self).update(start=point(start, "start"), end=point(end, "end"))

    @classmethod
    def with_boundaries(cls, faces: Faces, left: int = 1, right: int = 1) -> InfiniteFacesModel:
        """The orientations whose outer boundaries have `left` and `right` edges.

        Args:
            faces: The face degrees, as for `InfiniteFacesModel`.
            left: The number of edges on the left outer boundary.
            right: The number on the right one.

        Returns:
            The model of the walks from (0, left-1) to (right-1, 0).

        Example:
            >>> from dfinite import InfiniteFacesModel
            >>> print(InfiniteFacesModel.with_boundaries([(4, 2)], left=2, right=2))
            faces 4, 6, 8, ...; walks from (0, 1) to (1, 0)
        """
        return cls(faces, *endpoints(left, right))

    @property
    def _truncated(self) -> TandemModel:
        """It has enough degrees to have the same parameters, gcd and lengths."""
        later = [(degree + self.step, z) for degree, z in self.repeated]
        return TandemModel(dict([*self.faces, *self.repeated, *later]), self.start, self.end)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of those in the weights."""
        return self._truncated.parameters

    @property
    def period(self) -> int:
        """a(k) counts the walks of length period·k + residue; no other length has any."""
        return self._truncated.period

    @property
    def residue(self) -> int:
        """The remainder, modulo `period`, of the length of every walk."""
        return self._truncated.residue

    @property
    def expected_order(self) -> int:
        """About that of the recurrence: the moments go with the pairs of critical points of Ψ."""
        if (finite := self._truncated).is_empty:
            return 0
        points = int(self._psi().derivative(0).top.degrees()[0])
        pairs = points**2 // 4 if finite.iota % 2 == 0 else points * (points - 1) // 2
        return pairs // self.period

    def subs(
        self, values: Mapping[Any, object] | None = None, /, **named: object
    ) -> InfiniteFacesModel | TandemModel:
        """With values for parameters. Weights that become 0 may leave a finite set."""
        given = assignment(values, named)
        single = {d: specialised(z, given) for d, z in self.faces}
        repeated = {(d, self.step): specialised(z, given) for d, z in self.repeated}
        if not any(repeated.values()):
            return TandemModel(single, self.start, self.end)
        return InfiniteFacesModel(dict([*single.items(), *repeated.items()]), self.start, self.end)

    def require(self) -> None:
        """Refuse a model that is past the limits."""
        budget.require("face", self.step, "the period of the face degrees")
        TandemModel(dict(self.faces + self.repeated), self.start, self.end).require()

    def progressions(self) -> list[tuple[tuple[int, ...], Number]]:
        """Each single degree, and the first three of each progression, with its weight."""
        endless = [((d, d + self.step, d + 2 * self.step), z) for d, z in self.repeated]
        return [*(((d,), z) for d, z in self.faces), *endless]

    def __str__(self) -> str:
        faces = ", ".join(
            ", ".join([*map(str, degrees), *["..."] * (len(degrees) > 1)])
            + f" (weight {decimal(z)})" * (z != 1)
            for degrees, z in self.progressions()
        )
        return f"faces {faces}; walks from {self.start} to {self.end}"

    def _psi(self) -> Ratio:
        """Ψ(u) = Σ z_r·u^(r+1) - 1/u."""
        names = self.parameters
        u, *_ = Ratio.variables(size := 2 + len(names))
        single, repeated = (
            Ratio.of_terms(
                {(d - 1, 0, *e): c for d, z in faces for e, c in expanded(scalar(z), names)}, size
            )
            for faces in (self.faces, self.repeated)
        )
        return single + repeated / (1 - u**self.step) - 1 / u

    def constant_term(self) -> RationalTerm:
        """`cor:Qthird` in u = 1/x and v = y. A count involves finitely many weights z_r, so the
        formula holds for power series in u and v as it does for polynomials.

        S is the divided difference of Ψ at u and v, and

        P = -u^(c+3)·v²·∂S/∂v·(Ψ′(u) - S)·h_d(u)·H,   H that of t^(b+1)·h_a(t),
        h_0 = 1,   h_(e+1)(t) = t·(S·h_e - Σ_{i ≤ e} h_(e-i)·Σ_{r ≥ i} z_r·t^(r-i)).
        """
        (a, b), (c, d), psi = self.start, self.end, self._psi()
        (u, v, *_), mirror = Ratio.variables(psi.size), [1, 0, *range(2, psi.size)]

        def divided_difference(f: Ratio) -> Ratio:
            """Of a function of u, whose coefficients may be symmetric in u and v."""
            return (f - f.in_variables(mirror)) / (u - v)

        steps = divided_difference(psi)
        if self._truncated.is_empty:
            return RationalTerm(steps, 0 * u, parameters=self.parameters)
        tails, h = [(psi + 1 / u) / u], [u**0]
        for _ in range(max(a, d)):
            budget.report("moving the endpoints", len(h), max(a, d))
            h.append(u * (steps * h[-1] - sum(f * g for f, g in zip(tails, h[::-1], strict=True))))
            tails.append((tails[-1] - tails[-1].at(0, 0)) / u)
        weight = -(u ** (c + 3)) * v**2 * steps.derivative(1) * (psi.derivative(0) - steps)
        weight *= h[d] * divided_difference(u ** (b + 1) * h[a])
        # No denominator mixes u and v, so the mirror image has the same constant terms. With their
        # mean the system is symmetric, and a third smaller.
        weight = (weight + weight.in_variables(mirror)) / 2
        return RationalTerm(steps, weight, self.period, self.residue, self.parameters)


_Weights = tuple[tuple[int, Number], ...]


def _periodic(faces: Faces) -> tuple[_Weights, _Weights, int]:
    """The single degrees and those that repeat, with the least step and the earliest start."""
    if isinstance(faces, str) or not isinstance(faces, Iterable):
        raise InputError(
            f"faces are degrees and pairs (first, step), such as [3, (4, 2)], not {excerpt(faces)}"
        )
    given = []
    for degrees, z in faces.items() if isinstance(faces, Mapping) else ((f, 1) for f in faces):
        first, step = _progression(degrees)
        budget.require("face", first, "a face degree")
        # A second degree lets the weight be 0.
        given.append((first, step, dict(TandemModel({first: z, first + 1: 1}).faces).get(first, 0)))
    if not any(step and z for _, step, z in given):
        raise InputError(
            "only finitely many face degrees have a non-zero weight; list them as a finite set"
        )
    period = lcm(*(step for _, step, _ in given if step))
    budget.require("face", period, "the period of the face degrees")
    begin = max(first for first, _, _ in given) + 1
    weights: dict[int, Number] = {}
    for first, step, z in given:
        for degree in range(first, begin + 2 * period, step) if step else [first]:
            if weights.setdefault(degree, z) != z:
                raise InputError(f"the face degree {degree} is given two weights")

    def recurs(degree: int, step: int) -> bool:
        return bool(weights.get(degree, 0) == weights.get(degree + step, 0))

    block = range(begin, begin + period)
    step = next(k for k in range(1, period + 1) if all(recurs(d, k) for d in block))
    while begin > 2 and recurs(begin - 1, step):
        begin -= 1
    kept = [(d, z) for d, z in sorted(weights.items()) if z and d < begin + step]
    return tuple(x for x in kept if x[0] < begin), tuple(x for x in kept if x[0] >= begin), step


def _progression(degrees: object) -> tuple[int, int]:
    """The step of a single degree is 0."""
    if not isinstance(degrees, tuple | list):
        return whole(degrees, "a face degree"), 0
    if len(degrees) != 2 or (step := whole(degrees[1], "the step of a progression")) < 1:
        raise InputError(f"a progression is a degree and a positive step, not {excerpt(degrees)}")
    return whole(degrees[0], "a face degree"), step
