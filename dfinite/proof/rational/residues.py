"""Removing variables from a constant term by residues (Bostan, Lairez and Salvy, 2017).

Call a factor of the denominator small in z if its dominant monomial has its highest power of z,
and large if that has no z. If each is one or the other, partial fractions show that CT_z[R] is the
sum of the residues of R/z at 0 and at the roots of the small factors, and also minus the sum at ∞
and at those of the large ones. Either sum is of the same form as R = P·Sⁿ, if S has none of its
poles and they are rational.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from flint import fmpz_mpoly

from dfinite.budget import report
from dfinite.rings.ratios import Ratio, support


class Part(NamedTuple):
    """CT[(Σ weights[k]·n^k)·Sⁿ], with S the `steps`."""

    weights: list[Ratio]
    steps: Ratio


def fewer_variables(parts: Iterable[Part]) -> tuple[list[Part], int]:
    """Parts with distinct non-zero S and the same sum, and the n from which that is so."""
    pending, start = [*parts], 0
    finished: dict[tuple[int, Ratio], list[Ratio]] = {}
    while pending:
        report("taking residues", len(finished))
        weights, steps = part = pending.pop()
        if not any(weights):
            continue
        if not steps:
            start = max(start, 1)
            continue
        present = [i for i in range(steps.size) if any(f.has(i) for f in (steps, *weights))]
        ways = [(i, poles) for i in present for poles in _sides(part, i)]
        if ways:
            i, poles = min(ways, key=lambda way: sum(order for _, order in way[1]))
            for root, order in poles:
                if residue := _residue(part, i, root, order):
                    pending.append(residue)
                else:
                    start = max(start, order)
            continue
        steps, *weights = (f.in_variables(present or [0]) for f in (steps, *weights))
        pairs = zip_longest(weights, finished.get((steps.size, steps), []), fillvalue=0 * steps)
        finished[steps.size, steps] = [a + b for a, b in pairs]
    return [Part(weights, s) for (_, s), weights in finished.items() if any(weights)], start


# A root, or None for ∞, and the order of the pole of P/z there.
_Pole = tuple[Ratio | None, int]


def _sides(part: Part, i: int) -> Iterator[list[_Pole]]:
    """The poles of each sum that can be taken in the variable i."""
    z, common = Ratio.variables(part.steps.size)[i], part.steps.bottom**0
    for weight in part.weights:
        common *= weight.bottom / common.gcd(weight.bottom)
    fixed = [(f, int(k)) for f, k in (common * z.top).factor()[1] if _degree(f, i)]
    moving = [f for f, _ in part.steps.bottom.factor()[1] if _degree(f, i)]

    def dominant(f: fmpz_mpoly) -> int:
        return min(support(f))[i]

    if any(0 < dominant(f) < _degree(f, i) for f in (*moving, *(f for f, _ in fixed))):
        return
    for small in (True, False):
        factors = [(f, k) for f, k in fixed if bool(dominant(f)) == small]
        if any(bool(dominant(f)) == small for f in moving):
            continue
        if any(_degree(f, i) > 1 for f, _ in factors):
            continue
        poles: list[_Pole] = [(z - Ratio.of(f, f.derivative(i)), k) for f, k in factors]
        growth = max(_degree(f.top, i) - _degree(f.bottom, i) for f in part.weights if f)
        if small:
            yield poles
        elif _degree(part.steps.top, i) <= _degree(part.steps.bottom, i):
            yield poles + [(None, growth + 1)] * (growth >= 0)


def _degree(p: fmpz_mpoly, i: int) -> int:
    return int(p.degrees()[i])


def _residue(part: Part, i: int, root: Ratio | None, order: int) -> Part | None:
    """What one pole adds. None if S vanishes there, and so the residue does for n ≥ `order`."""
    z = Ratio.variables(part.steps.size)[i]
    steps, *weights = (f.at(i, 1 / z) if root is None else f for f in (part.steps, *part.weights))
    sign = 1 if root is None or _is_small(z - root, i) else -1
    root = 0 * z if root is None else root
    if not (value := steps.at(i, root)):
        return None
    weights = [f * (z - root) ** order / z * sign for f in weights]
    slope, zero = steps.derivative(i) / steps, 0 * z
    for k in range(1, order):
        report("taking a residue", k, order)
        pairs = zip([*weights, zero], [zero, *weights], strict=True)
        weights = [(f.derivative(i) + g * slope) / k for f, g in pairs]
    return Part([f.at(i, root) for f in weights], value)


def _is_small(linear: Ratio, i: int) -> bool:
    return bool(min(support(linear.top))[i])
