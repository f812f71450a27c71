"""The words and signs of each style, and the one spelling that the parser knows them by."""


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
            "log": "ln",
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
            "agm": "AGM ArithmeticGeometricMean",
            "legendre": "LegendreP",
            "chebyshevt": "ChebyshevT",
            "chebyshevu": "ChebyshevU",
            "hermite": "HermiteH",
            "laguerre": "LaguerreL",
            "falling": "ff FallingFactorial FactorialPower",
            "delta": "KroneckerDelta",
            "mod": "",
        },
        (2, 3, 4, 5): {"max": "", "min": ""},
        (3,): {"hypergeom": "hyper hypergeometric HypergeometricPFQ Hypergeometric1F1"},
        (3, 4): {"hypergeom": "hypergeometric2F1"},
    }
)
CONSTANTS = _spellings({"pi": "pi Pi PI π", "e": "e E", "i": "I"})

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
        r"\sqrt": r"\sqrt",
        r"\bar": r"\bar \overline",
        r"\over": r"\over",
        r"\choose": r"\choose",
        "sum": r"\sum ∑",
        "∞": r"∞ \infty",
    }
)

RELATIONS = frozenset(["=", ">=", "<=", ">", "<"])
BRACKETS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "⌊": "⌋", "⌈": "⌉"}

GREEK = frozenset(
    r"""alpha beta gamma delta epsilon varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho
    sigma tau phi varphi chi psi omega Gamma Delta Theta Lambda Phi Psi Omega ell""".split()  # noqa: SIM905
)
