"""Every benchmark, one after another: `python -m tests.benchmarks [FOLDER OF OEIS SEQUENCES]`."""

import subprocess
import sys

NAMES = [
    "startup",
    "derive",
    "systems",
    "frontier",
    "rational",
    "least_order",
    "guesser",
    "evidence",
    "solving",
    "asymptotics",
    "closure",
    "far_terms",
    "verification",
    "telescoping",
    "maps",
]

if __name__ == "__main__":
    for name in NAMES:
        print(f"\n## {name}\n", flush=True)
        folder = sys.argv[1:] if name in ("guesser", "evidence") else []
        subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}", *folder], check=True)
