"""Verifying a recurrence of order 10 against its model, and summing powers of binomials."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from dfinite import TandemModel, derive
from dfinite.api.exporting import export
from dfinite.api.verifying import verify
from tests.benchmarks.measure import command, cpu, yardstick


def main():
    print(f"yardstick: {yardstick():.2f} s")
    model = TandemModel([3, 4, 5])
    text = export(derive(model).recurrence)
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "recurrence.txt").write_text(text)
        process = command("verify", f"@{path}", "--faces", "3,4,5")
    print(f"faces 3,4,5, proved, as a whole process: {process.cpu:.2f} s")
    number = re.findall(r"[0-9]{20,}", text)[150]
    jobs = {
        "faces 3,4,5, one number repaired": (text.replace(number, str(int(number) + 1)), model),
        "a sum that fails at 1001": ("sum(C(n,k), k=0..1000) = 2^n", None),
        "Vandermonde at 200": ("sum(C(200-n,k)*C(n,k), k=0..n) = C(200,n)", None),
        **{
            f"binomials to the power {e}": (
                f"sum(C(n,k)^{e}, k=0..n) = sum(C(n,n-k)^{e}, k=0..n)",
                None,
            )
            for e in (4, 8)
        },
    }
    for name, arguments in jobs.items():
        seconds, result = cpu(lambda arguments=arguments: verify(*arguments))
        print(f"{name}: {result.verdict}, {seconds:.2f} s")


if __name__ == "__main__":
    main()
