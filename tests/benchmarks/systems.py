"""Systems, symbolic weights and far endpoints, as whole processes, proved and checked."""

import json
import tempfile
from pathlib import Path

from tests.benchmarks.measure import command, yardstick

JOBS = [
    "--faces 3,4,5 --form system",
    "--faces 3-8 --form system",
    "--faces 3-10 --form system",
    "--faces 3:a,4:b,5:c,6:d,7:e,8:f --form system",
    "--faces 3:z,4",
    "--faces 3:z,5",
    "--faces 4 --start 20,0 --end 0,20",
]


def main():
    print(f"yardstick: {yardstick():.2f} s\n")
    print("| `derive` | moments | time | certificate |\n" + "|---" * 4 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        for job in JOBS:
            run = command("derive", *job.split(), "--certificate", path)
            moments = len(json.loads(path.read_text())["proof"]["steps"])
            print(
                f"| `{job}` | {moments} | {run.cpu:.1f} s | {path.stat().st_size / 2**20:.2f} MB |"
            )


if __name__ == "__main__":
    main()
