"""The facets of a Newton polytope, by the double description method of Motzkin and others."""

from collections.abc import Iterable
from itertools import product
from math import gcd, lcm

from flint import fmpq_mat, fmpz_mat

from dfinite.budget import report
from dfinite.rings.laurent import Exponent, dot


def facets(support: Iterable[Exponent]) -> list[Exponent]:
    """Integer forms f and one h > 0 describe the convex hull as {α : f·α ≤ h for each f}.

    These are the forms, or none if the origin is not in its interior. Each (f, h) is an extreme ray
    of the cone of the inequalities that hold on the support, which is cut down point by point.
    """
    points = [(*(-e for e in a), 1) for a in sorted(support, key=lambda a: (-dot(a, a), a))]
    simplex: list[Exponent] = []
    for point in points:
        if fmpz_mat([*map(list, simplex), list(point)]).rank() > len(simplex):
            simplex.append(point)
    if not points or len(simplex) < len(points[0]):
        return []
    columns = fmpq_mat([*map(list, simplex)]).inv().numer_denom()[0].transpose().tolist()
    # Each ray, with the points so far at which it is tight.
    rays = {tuple(map(int, f)): {*simplex} - {p} for f, p in zip(columns, simplex, strict=True)}
    for done, point in enumerate(points):
        report("the Newton polytope", done, len(points))
        slack = {f: dot(f, point) for f in rays}
        kept = {f: rays[f] if slack[f] else rays[f] | {point} for f in rays if slack[f] >= 0}
        for f, g in product((f for f in rays if slack[f] > 0), rays.keys() - kept.keys()):
            shared = rays[f] & rays[g]
            if sum(shared <= tight for tight in rays.values()) == 2:
                ray = [slack[f] * y - slack[g] * x for x, y in zip(f, g, strict=True)]
                kept[tuple(x // gcd(*ray) for x in ray)] = shared | {point}
        rays = kept
    if min(f[-1] for f in rays) <= 0:
        return []
    height = lcm(*(f[-1] // gcd(*f) for f in rays))
    return sorted(tuple(x * height // f[-1] for x in f[:-1]) for f in rays)
