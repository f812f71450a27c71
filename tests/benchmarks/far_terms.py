"""The Apéry number of index 10⁶, within 36 yardsticks."""

from dfinite import Recurrence
from dfinite.api.terms import term
from tests.benchmarks.measure import cpu, yardstick

APERY = Recurrence([[1, 3, 3, 1], [-117, -231, -153, -34], [8, 12, 6, 1]], [1, 5])
PRIME, RESIDUE, TARGET = 10**9 + 7, 80050173, 36


def main():
    unit = yardstick()
    print(f"yardstick: {unit:.2f} s")
    seconds, value = cpu(lambda: term(APERY, 10**6))
    assert value % PRIME == RESIDUE
    print(f"Apéry number 10^6: {seconds:.2f} s, {seconds / unit:.1f} yardsticks (target {TARGET})")
    for name, modulus in (("10^9+7", PRIME), ("1009", 1009), ("10^9", 10**9)):
        seconds, residue = cpu(lambda modulus=modulus: term(APERY, 10**6, modulus=modulus))
        assert residue == value % modulus
        print(f"  modulo {name}: {seconds:.2f} s, {seconds / unit:.1f} yardsticks")


if __name__ == "__main__":
    main()
