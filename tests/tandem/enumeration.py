"""Walks listed one by one, with nothing taken from the package."""

from fractions import Fraction
from math import prod


def step_weights(faces):
    faces = faces if isinstance(faces, dict) else dict.fromkeys(faces, 1)
    steps = {(j + 2 - d, j): Fraction(z) for d, z in faces.items() for j in range(d - 1)}
    return {(1, -1): Fraction(1), **steps}


def walks(steps, length, start, end=None, inside=lambda x, y: x >= 0 <= y):
    """The pairs (steps, endpoint) of all the walks that stay inside."""
    found = [((), start)]
    for left in reversed(range(length)):
        found = [
            ((*walk, (dx, dy)), (x + dx, y + dy))
            for walk, (x, y) in found
            for dx, dy in steps
            if inside(x + dx, y + dy) and (end is None or y + dy - left <= end[1])
        ]
    return [(walk, point) for walk, point in found if end in (None, point)]


def weighted_walks(faces, length, start, end=None):
    weights = step_weights(faces)
    return {w: prod(map(weights.get, w)) for w, _ in walks(weights, length, start, end)}
