"""Hypergeometric solutions of derived recurrences, beside SymPy's `rsolve_hyper`."""

import multiprocessing

import sympy

from dfinite import TandemModel, derive
from dfinite.ore.operators import ShiftOperator
from dfinite.solve.hypergeometric.solutions import hypergeometric_solutions
from tests.benchmarks.measure import cpu, yardstick

FACE_SETS = "3 4 2,3 2,4 5 6 8 7 3,4 10 3,6 9 4,6 12 3,5 4,8 4,5 3,4,5 5,6 3,4,5,6 4,6,8"
TARGETS = {"5": 0.03, "7": 0.2, "3,4,5,6": 5}
BESIDE_SYMPY = ("4", "5", "7")
PATIENCE = 60
PLANTED = ShiftOperator([[-3, -6, -1, -2], [10, 7, 1]])


def rsolve_hyper(coefficients):
    n = sympy.Symbol("n", integer=True)
    polynomials = [sympy.Poly(p[::-1], n).as_expr() for p in coefficients]
    return cpu(lambda: sympy.rsolve_hyper(polynomials, 0, n))[0]


def sympy_seconds(recurrence):
    with multiprocessing.Pool(1) as pool:
        try:
            return f"{pool.apply_async(rsolve_hyper, [recurrence.coefficients]).get(PATIENCE):.2f}"
        except multiprocessing.TimeoutError:
            return f"stopped after {PATIENCE} s of wall time"


def timed(operator):
    return cpu(lambda: hypergeometric_solutions(operator), repeat=3)


def main():
    print(f"CPU seconds; the yardstick takes {yardstick():.2f}.")
    print("Planted: the same operator, times a first-order factor on the right.\n")
    print("| faces | order | degree | answer | dfinite | target | planted | SymPy |")
    print("|---" * 8 + "|")
    for faces in FACE_SETS.split():
        recurrence = derive(TandemModel([int(face) for face in faces.split(",")])).recurrence
        seconds, result = timed(recurrence.operator)
        planted_seconds, planted = timed(recurrence.operator * PLANTED)
        assert result.status == ("basis" if faces == "3" else "none") and planted.status == "basis"
        target = TARGETS.get(faces)
        row = [faces, recurrence.order, recurrence.degree, result.status, f"{seconds:.3f}"]
        row += [f"{target}, {'met' if seconds < target else 'MISSED'}" if target else ""]
        row += [
            f"{planted_seconds:.3f}",
            sympy_seconds(recurrence) if faces in BESIDE_SYMPY else "",
        ]
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


if __name__ == "__main__":
    main()
