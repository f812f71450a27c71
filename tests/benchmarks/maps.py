"""Random maps: a uniform triangulation with 10⁶ edges, and the other samplers."""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from dfinite.tandem.maps.kmsw import to_orientation
from dfinite.tandem.model import TandemModel
from dfinite.tandem.sampling.sample import sample
from tests.benchmarks.measure import cpu, yardstick

SECONDS, MEGABYTES, RATIO = 30, 1500, 13


def _measure(model, length, method, repeat):
    def job():
        to_orientation(sample(model, length, seed=1, method=method)[0])

    return cpu(job, repeat)[0], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(model, length, method="exact", repeat=1):
    """CPU seconds and peak megabytes for the walk and its map, in a process of their own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        seconds, megabytes = pool.submit(_measure, model, length, method, repeat).result()
    print(f"{model}, length {length}, {method}: {seconds:.2f} s, {megabytes:.0f} MB", flush=True)
    return seconds, megabytes


def main():
    print(f"yardstick: {yardstick():.2f} s")
    small, _ = measure(TandemModel([3]), 10**5 - 1, repeat=3)
    large, megabytes = measure(TandemModel([3]), 10**6 - 1, repeat=3)
    print(f"ten times the size costs {large / small:.1f} times as much")
    for length in 10**5, 10**6:
        measure(TandemModel([3, 4, 5], end=None), length)
    for length in 10**4, 10**5:
        measure(TandemModel([3, 4, 5]), length, "window")
    for length in 200, 400:
        measure(TandemModel([3, 4, 5]), length)
    if large >= SECONDS or megabytes >= MEGABYTES or large > RATIO * small:
        raise SystemExit(f"missed a target: {SECONDS} s, {MEGABYTES} MB, a ratio of {RATIO}")


if __name__ == "__main__":
    main()
