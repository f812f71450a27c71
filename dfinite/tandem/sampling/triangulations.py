"""Uniform walks with triangles alone, in linear time."""

from random import Random

from dfinite.budget import report
from dfinite.tandem.model import Point
from dfinite.tandem.walk import SOUTH_EAST, TandemWalk


def triangle_walk(length: int, end: Point, rng: Random) -> TandemWalk:
    """A uniform walk from the origin to `end`, for a length at which there is one.

    With length n = 3m+2i+j there are n!·Δ(u,v,w)/(u!·v!·w!) walks to (i,j), where (u,v,w) is
    (m+i+j+2, m+i+1, m) and Δ = (u-v)(v-w)(u-w) (Bousquet-Mélou and Mishna). The steps (0,1),
    (1,-1) and (-1,0) add one to u, v and w, so ratios of these numbers give the law of the last.
    """
    i, j = end
    w = (length - 2 * i - j) // 3
    u, v = w + i + j + 2, w + i + 1
    steps = []
    for n in range(length, 0, -1):
        uv, vw, uw = u - v, v - w, u - w
        rank = rng.randrange(n * uv * vw * uw) - u * (uv - 1) * vw * (uw - 1)
        if rank < 0:
            steps.append((0, 1))
            u -= 1
        elif rank < v * (uv + 1) * (vw - 1) * uw:
            steps.append(SOUTH_EAST)
            v -= 1
        else:
            steps.append((-1, 0))
            w -= 1
        if not n & 0xFFFF:
            report("steps", length - n, length)
    return TandemWalk(reversed(steps), (0, 0))
