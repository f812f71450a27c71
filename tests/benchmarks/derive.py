"""Each stage of the main job for 21 digons, then whole processes. CPU seconds on one core."""

import tempfile
from pathlib import Path

from dfinite import TandemModel, check
from dfinite._guess import Workers, guess
from dfinite.api.certificates import certificate_of
from dfinite.api.solution import verdict
from dfinite.proof.prover import Prover
from dfinite.proof.system import first_order_system
from dfinite.tandem.solution import constant_term
from tests.benchmarks.measure import command, cpu, yardstick
from tests.digons import DIGONS

PROCESSES = {"5": "1 s", "3,4,5": "2 s", "3,4,5,6": "12 s, 500 MB"}


def stages(faces, count):
    model = TandemModel(faces)
    eliminated, system = cpu(lambda: first_order_system(constant_term(model)))
    prover = Prover(system, Workers())
    streamed, terms = cpu(lambda: list(map(prover.term, range(count))))
    guessed, relation = cpu(lambda: guess(terms))
    proved, proof = cpu(lambda: prover.prove(relation.coefficients))
    checked, valid = cpu(lambda: check(certificate_of(model, proof)))
    solved, _ = cpu(lambda: verdict(proof.recurrence))
    shortcut, other = cpu(
        lambda: (p := Prover(system, Workers())).lowered(p.first_recurrence("auto")[0])
    )
    assert valid and other.recurrence == proof.recurrence
    return proof.recurrence, [eliminated, streamed, guessed, proved, checked, solved, shortcut]


def main():
    print(f"yardstick: {yardstick():.2f} s\n")
    print("| faces | order | degree | system | terms | guess | proof | check | solve | auto |")
    print("|---" * 10 + "|")
    for faces, (order, degree, count, _) in DIGONS.items():
        recurrence, times = stages(faces, count)
        assert (recurrence.order, recurrence.degree) == (order, degree)
        cells = [",".join(map(str, faces)), order, degree, *(f"{t:.2f}" for t in times)]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print("\n| faces | `derive` | `check` | memory | target |\n" + "|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        for faces, target in PROCESSES.items():
            derived = command("derive", "--faces", faces, "--format=latex", "--certificate", path)
            times = f"{derived.cpu:.2f} s | {command('check', path).cpu:.2f} s"
            print(f"| {faces} | {times} | {derived.megabytes:.0f} MB | {target} |")


if __name__ == "__main__":
    main()
