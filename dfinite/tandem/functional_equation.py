"""A slow count that owes nothing to the constant term, to hold the fast one against."""

from collections.abc import Iterator

from flint import fmpq, fmpq_poly

from dfinite.tandem.model import TandemModel


def counts_by_length(model: TandemModel) -> Iterator[fmpq]:
    """The weighted number of walks of length 0, 1, 2, …, by iterating

        Q = x^a·y^b + t·[x^≥ y^≥] S·Q,

    the functional equation with its boundary terms written as a truncation. A coefficient of Q
    in t is kept as one polynomial in x for each height.
    """
    a, b = model.start
    zero = fmpq_poly()
    heights = {b: fmpq_poly([1]).left_shift(a)}
    while True:
        if model.end is None:
            yield sum(heights.values(), zero)(1)
        else:
            yield heights.get(model.end[1], zero)[model.end[0]]
        following: dict[int, fmpq_poly] = {}
        for (dx, dy), z in model.steps.items():
            for y, section in heights.items():
                if y + dy >= 0:
                    moved = section.left_shift(dx) if dx > 0 else section.right_shift(-dx)
                    following[y + dy] = following.get(y + dy, zero) + z * moved
        heights = following
