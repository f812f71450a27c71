"""Walks listed one by one, with nothing taken from the package."""

from fractions import Fraction
from itertools import product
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


def walk_counts(faces, count, start=(0, 0), end=(0, 0)):
    """The total weight at each length below `count`, step by step. Weights may be of any ring."""
    steps = {(j + 2 - d, j): z for d, z in faces.items() for j in range(d - 1)} | {(1, -1): 1}
    totals, here = [], {start: 1}
    for left in reversed(range(count)):
        totals.append(sum(c for point, c in here.items() if end in (None, point)))
        here, before = {}, here
        for ((x, y), c), ((dx, dy), z) in product(before.items(), steps.items()):
            if x + dx >= 0 <= y + dy and (end is None or y + dy - left <= end[1]):
                here[x + dx, y + dy] = here.get((x + dx, y + dy), 0) + c * z
    return totals
