"""The largest models, each as a whole process on two cores, certificate and check included.

Arguments, such as 3-9, name other face sets.
"""

import json
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import command

FACES = [*map(str, range(9, 17)), "20", "3-7", "3-8"]


def main(models):
    print(
        "| faces | order | degree | CPU | wall time | memory | certificate |\n" + "|---" * 7 + "|"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        for faces in models:
            run = command(
                "derive", "--faces", faces, "--jobs=2", "--format=json", "--certificate", path
            )
            rows = json.loads(path.read_text())["recurrence"]["coefficients"]
            shape = f"{len(rows) - 1} | {max(map(len, rows)) - 1}"
            sizes = f"{run.megabytes:.0f} MB | {path.stat().st_size / 2**20:.2f} MB"
            print(
                f"| {faces} | {shape} | {run.cpu:.1f} s | {run.wall:.1f} s | {sizes} |", flush=True
            )


if __name__ == "__main__":
    main(sys.argv[1:] or FACES)
