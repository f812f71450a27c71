"""The words and signs of each style, and the one spelling that the parser knows them by."""

import re


def is_tex(text: str) -> bool:
    return re.search(r"\\[^\r\n]", text) is not None


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, row in table.items() for spelling in row.split()}


ARITY = {
    "binomial": 2,
    "rising": 2,
    "factorial": 1,
    "double_factorial": 1,
    "gamma": 1,
    "sqrt": 1,
    "floor": 1,
    "ceiling": 1,
    "bar": 1,
}

FUNCTIONS = _spellings(
    {
        "binomial": "binomial Binomial binom comb",
        "rising": "rf RisingFactorial pochhammer Pochhammer",
        "factorial": "factorial Factorial",
        "double_factorial": "factorial2 Factorial2 doublefactorial",
        "gamma": "gamma Gamma GAMMA Γ",
        "sqrt": "sqrt Sqrt",
        "floor": "floor Floor",
        "ceiling": "ceil ceiling Ceiling",
        "sum": "sum Sum add Σ",
        "Eq": "Eq",
    }
)


def _named(table: dict[tuple[int, ...], dict[str, str]]) -> dict[str, tuple[str, tuple[int, ...]]]:
    rows = ((f, counts, row) for counts, group in table.items() for f, row in group.items())
    return {
        spelling: (function, counts)
        for function, counts, row in rows
        for word in (function, *row.split())
        for spelling in (word, word[0].upper() + word[1:])
    }


# The function and its numbers of arguments, for the names that a formula may also use for its own.
NAMED = _named(
    {
        (1,): {
            **dict.fromkeys(
                [
                    "exp",
                    "sin",
                    "cos",
                    "tan",
                    "cot",
                    "sec",
                    "csc",
                    "sinh",
                    "cosh",
                    "tanh",
                    "coth",
                    "sech",
                    "csch",
                ],
                "",
            ),
            **{f"a{f}": f"arc{f} Arc{f.title()}" for f in ("sin", "cos", "tan", "sinh", "tanh")},
            **dict.fromkeys(("erf", "erfc", "erfi", "sinc", "abs", "subfactorial"), ""),
            **dict.fromkeys(("round", "numerator", "denominator"), ""),
            "log": "ln",
            "zeta": "ζ",
            "digamma": "",
            "elliptic_k": "elliptick",
            "elliptic_e": "elliptice",
            "sign": "sgn signum",
            "Si": "SinIntegral",
            "Shi": "SinhIntegral",
            "airyai": "AiryAi",
            "airybi": "AiryBi",
            "LambertW": "lambertw ProductLog",
            "catalan": "CatalanNumber",
            "lucas": "LucasL",
        },
        (1, 2): {"fibonacci": "", "tribonacci": "", "harmonic": "HarmonicNumber"},
        (2,): {
            "besselj": "BesselJ",
            "besseli": "BesselI",
            "polylog": "PolyLog",
            "polygamma": "PolyGamma",
            "agm": "AGM ArithmeticGeometricMean",
            "legendre": "LegendreP",
            "chebyshevt": "ChebyshevT",
            "chebyshevu": "ChebyshevU",
            "hermite": "HermiteH",
            "falling": "ff FallingFactorial FactorialPower",
            "delta": "KroneckerDelta",
            "mod": "",
            "gcd": "GCD",
            "lcm": "LCM",
            "uppergamma": "",
        },
        (2, 3, 4, 5): {"max": "", "min": ""},
        (2, 3): {"laguerre": "LaguerreL"},
        (3,): {
            "hypergeom": "hyper hypergeometric HypergeometricPFQ hypergeometric1F1",
            "gegenbauer": "GegenbauerC",
        },
        (4,): {"jacobi": "JacobiP"},
        (3, 4): {"hypergeom": "hypergeometric2F1 hyp2f1"},
    }
)
CONSTANTS = _spellings({"pi": "pi Pi PI π", "e": "e E", "i": "I", "phi": "phi φ GoldenRatio"})
# These are constants only in a formula with no variable.
NUMBERS = ("Catalan", "EulerGamma")

# The letters that are taken for the variable of a series, the likeliest first.
SERIES_VARIABLES = "xztqswuvy"

# The words for a classical sequence, and its term of index n.
CLASSICAL = {
    "Catalan": "catalan(n)",
    "Fibonacci": "fibonacci(n)",
    "Lucas": "lucas(n)",
    "harmonic": "harmonic(n)",
    "derangement": "subfactorial(n)",
    "Motzkin": "sum(binomial(n, 2*j)*catalan(j), j=0..n)",
    "central +binomial": "binomial(2*n, n)",
    "central +trinomial": "sum(binomial(n, 2*j)*binomial(2*j, j), j=0..n)",
    "central +Delannoy": "sum(binomial(n, j)*binomial(n+j, j), j=0..n)",
    "large +Schr(?:ö|oe|o)der": "sum(binomial(n+j, 2*j)*catalan(j), j=0..n)",
}
# Words for an operator, where the brackets after them hold its limits or its variable.
OPERATORS = _spellings(
    {
        "product": "Product product Prod prod mul Π",
        "integral": "Integral integral Integrate integrate int Int",
        "diff": "diff Diff D Derivative",
        "piecewise": "if If piecewise",
        "sum": "SUM summation",
    }
)

# Prose that only parts one clause from the next.
CONNECTIVES = frozenset(["for", "For", "all", "with", "where", "and", "if", "when"])

INFINITY = frozenset(["oo", "infinity", "Infinity"])

RESERVED = frozenset(FUNCTIONS) | CONNECTIVES | INFINITY

SIGNS = _spellings(
    {
        "+": "+",
        "-": "- − – ‐ ‑",
        "*": r"* · ⋅ × ∗ \cdot \times \ast",
        "/": "/ ∕",
        "^": "^",
        "**": "**",
        "_": "_",
        "!": "!",
        "!!": "!!",
        "=": r"= == := \coloneqq",
        ">=": r">= ≥ ⩾ \ge \geq \geqslant",
        "<=": r"<= ≤ ⩽ \le \leq \leqslant",
        ">": r"> \gt",
        "<": r"< \lt",
        "!=": r"!= <> ≠ \ne \neq",
        "'": r"' ’ ′ \prime",
        "''": "″",
        "|": r"| \mid",
        "dots": r"... .... … \dots \ldots \cdots",
        "product": r"\prod ∏",
        "integral": r"\int ∫",
        ",": ",",
        ";": r"; . : && ∀ \forall",
        "..": "..",
        "(": "(",
        ")": ")",
        "[": r"[ \lbrack",
        "]": r"] \rbrack",
        "{": "{",
        "}": "}",
        r"\{": r"\{ \lbrace",
        r"\}": r"\} \rbrace",
        "⌊": r"⌊ \lfloor",
        "⌋": r"⌋ \rfloor",
        "⌈": r"⌈ \lceil",
        "⌉": r"⌉ \rceil",
        r"\frac": r"\frac \dfrac \tfrac \cfrac",
        r"\binom": r"\binom \dbinom \tbinom",
        r"\sqrt": r"\sqrt √",
        r"\bar": r"\bar \overline",
        r"\over": r"\over",
        r"\choose": r"\choose",
        "sum": r"\sum ∑",
        "∞": r"∞ \infty",
    }
)

RELATIONS = frozenset(["=", "!=", ">=", "<=", ">", "<", "§~"])
BRACKETS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "⌊": "⌋", "⌈": "⌉"}

GREEK = frozenset(
    r"""alpha beta gamma delta epsilon varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho
    sigma tau phi varphi chi psi omega Gamma Delta Theta Lambda Phi Psi Omega ell""".split()  # noqa: SIM905
)
