"""Short commands as whole processes, and the paper. Wall seconds, the least of several runs."""

from math import comb

from tests.benchmarks.measure import command

APERY = [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(30)]
POLYA = ["value", "--constant-term", "x+1/x+y+1/y+z+1/z", "--at", "1/6", "--digits", 1000]


def main():
    print("| command | time | target |\n|---|---|---|")
    for title, arguments, target, runs in [
        ("`--help`", ["--help"], 0.3, 5),
        ("`guess`, 30 Apéry numbers", ["guess", "--terms", ",".join(map(str, APERY))], 0.3, 5),
        ("`value`, Pólya's constant to 1,000 digits", POLYA, 5, 3),
        ("`paper`", ["paper"], 45, 1),
    ]:
        seconds = min(command(*arguments).wall for _ in range(runs))
        print(f"| {title} | {seconds:.2f} s | {target} s |", flush=True)


if __name__ == "__main__":
    main()
