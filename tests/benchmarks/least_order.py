"""The proof that the order is least, beside all of `derive`, for 21 digons. CPU seconds."""

from dfinite import TandemModel, derive, minimal_recurrence
from tests.benchmarks.measure import cpu, yardstick
from tests.digons import DIGONS


def whole(faces):
    result = derive(TandemModel(faces))
    assert result.solution and result.estimate and result.least_order
    return result.recurrence


def main():
    print(f"yardstick: {yardstick():.2f} s\n")
    print("| faces | order | orders of a factor, with their degrees | `derive` | least order |")
    print("|---" * 5 + "|")
    for faces in DIGONS:
        derived, a = cpu(lambda faces=faces: whole(faces), repeat=2)
        proved, found = cpu(lambda a=a: minimal_recurrence(a), repeat=2)
        assert found.least_order and found.recurrence.order == a.order
        bounds = ", ".join(f"{order}: {degree}" for order, degree in found.bounds) or "none"
        cells = [",".join(map(str, faces)), a.order, bounds, f"{derived:.2f}", f"{proved:.2f}"]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
