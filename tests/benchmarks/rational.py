"""Infinite sets of faces, diagonals, excursions and multiple sums. CPU seconds of processes."""

import tempfile
from pathlib import Path

from dfinite import check
from tests.benchmarks.measure import command, yardstick
from tests.proof.rational.known import EXCURSIONS, TABLE
from tests.sums.test_multiple_sums import ANDREWS_PAULE, CALKIN, STREHL

IDENTITIES = {"Strehl": STREHL, "Andrews and Paule": ANDREWS_PAULE, "Calkin": CALKIN}
LARGER = ["--faces=3,6,9,...", "--faces=3,even", "--faces=6-"]
APERY = "--diagonal=1/((1-x-y)*(1-z-w) - x*y*z*w)"


def main():
    print(f"yardstick: {yardstick():.2f} s\n")
    print("| model | order | degree | `derive` | `check` |\n" + "|---" * 5 + "|")
    options = [*(row[0] for row in TABLE), APERY, *LARGER]
    models = {f"`{option.replace('=', ' ')}`": [option] for option in options}
    for number, (steps, times) in EXCURSIONS.items():
        models[f"excursions {number}"] = [f"--constant-term={steps}", f"--times={times}"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        for label, arguments in models.items():
            derived = command("derive", *arguments, "--format=json", "--certificate", path)
            a, checked = check(path).recurrence, command("check", path)
            times = f"{derived.cpu:.1f} s | {checked.cpu:.1f} s"
            print(f"| {label} | {a.order} | {a.degree} | {times} |", flush=True)
    print("\n| identity | `verify` |\n|---|---|")
    for label, claim in IDENTITIES.items():
        print(f"| {label} | {command('verify', claim).cpu:.1f} s |", flush=True)


if __name__ == "__main__":
    main()
