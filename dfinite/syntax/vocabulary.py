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
