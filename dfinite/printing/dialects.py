"""The syntax of each output format, as one table.

A table has a template for each head of a formula, in which {0}, {1}, … are its parts. A part that
binds less tightly than {0:product} or {0:atom} asks is put in brackets, and {all:, } is all the
parts with that separator. For a sum or a product, the entry is what stands between two parts.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from string import Formatter

from flint import fmpz

from dfinite.errors import InputError
from dfinite.printing.formulas import PRODUCTS, SUMS, Formula
from dfinite.printing.names import for_sympify, is_short, letter_and_subscript

RELATIONS = ("=", ">=", "~", "rounds to", "about")
# From loose to tight. An operator such as Σ takes in all the factors on its right.
LEVELS = {"": 0, "operator": 1, "product": 2, "power": 3, "atom": 4}
_BINDING = {
    **dict.fromkeys([*RELATIONS, *SUMS, "minus"], ""),
    **dict.fromkeys([*PRODUCTS, "quotient", "fraction", "ratio"], "product"),
    "power": "power",
}
_NUMERALS = ("integer", "ratio", "fraction", "decimal", "scientific")
_LONGEST_PYTHON_LITERAL = 4300
_LONGEST_PYTHON_CHAIN = 100
_TALL = re.compile(r"\\(?:frac|sqrt|sum|prod|binom|left)")


@dataclass(frozen=True)
class Dialect:
    """`binding` has the heads that bind otherwise than usual, and `reserved` the letters that the
    system has a meaning for, of which the Greek ones are in `reserved_words`. If there is a
    template `any function`, it takes every unknown head.
    """

    name: str
    forms: dict[str, str]
    binding: dict[str, str] = field(default_factory=dict)
    reserved: str = ""
    reserved_words: tuple[str, ...] = ()
    is_python: bool = False

    def __call__(self, x: Formula, context: str = "") -> str:
        """The formula, in brackets unless it binds as tightly as its context needs."""
        head, parts, text = x
        if text:
            if head == "parameter":
                return self._parameter(text)
            if head == "name" and not (text.isascii() and text.isalnum()):
                return self.forms["words"].format(escaped(text) if self is LATEX else text)
            if head == "name" and text[1:]:
                return self.forms["word"].format(text)
            if self.is_python and head == "integer" and len(text) > _LONGEST_PYTHON_LITERAL:
                return hex(int(fmpz(text)))
            return text
        if head in SUMS or head in PRODUCTS:
            text = self._chain(x)
        else:
            for words, place, inner in _fields(self.template(head)):
                text += words
                if place is not None:
                    text += (
                        self(parts[place], inner) if place >= 0 else inner.join(map(self, parts))
                    )
        if not (context and self.needs_brackets(x, context)):
            return text
        flat = head == "polynomial" and not _TALL.search(text)
        return f"({text})" if flat else self.forms["brackets"].format(text)

    def _parameter(self, name: str) -> str:
        if self.name == PYTHON.name:
            return for_sympify(name)
        if self is not LATEX:
            # In quotes, a name such as a+b is not taken for a formula.
            return name if name.isidentifier() else ascii(name)
        if not (parts := letter_and_subscript(name)):
            return self(Formula("name", (), name if name.isidentifier() else f"'{name}'"))
        letter, subscript = parts
        return "\\" * (len(letter) > 1) + letter + f"_{{{subscript}}}" * bool(subscript)

    def template(self, head: str) -> str:
        if head in self.forms:
            return self.forms[head]
        if "any function" not in self.forms:
            raise InputError(f"the function {head} cannot be written for {self.name}")
        return self.forms["any function"].replace("NAME", head)

    def needs_brackets(self, x: Formula, context: str) -> bool:
        return LEVELS[self.binding.get(x.head, _BINDING.get(x.head, "atom"))] < LEVELS[context]

    def operands(self, x: Formula) -> list[tuple[str, Formula, str]]:
        """Each term of a sum or factor of a product, between what precedes it and its context."""
        joint, (first, *others) = self.forms[x.head], x.parts
        if x.head in SUMS:
            plus, minus = joint.format("+"), joint.format("-")
            operands = [
                (minus, term.parts[0], "operator")
                if term.head == "minus"
                else (plus, term, "operator")
                for term in x.parts
            ]
            return [("-" * (first.head == "minus"), *operands[0][1:]), *operands[1:]]
        operands, before = [], ""
        for factor in others:
            operands.append((before, first, "product"))
            base = factor.parts[0] if factor.head == "power" else factor
            # A factor that begins with a numeral cannot just be set beside another.
            numeral = not joint.strip() and base.head in _NUMERALS
            # Nor can two letters, which would make one word.
            apart = " " * (first.head == "parameter" and factor.head != "polynomial")
            before, first = self.forms["dotted"] if numeral else joint or apart, factor
        return [*operands, (before, first, "operator")]

    def _chain(self, x: Formula) -> str:
        if self.is_python and len(x.parts) > (most := _LONGEST_PYTHON_CHAIN):
            # Python's compiler recurses once for each operand.
            runs = (x._replace(parts=x.parts[i : i + most]) for i in range(0, len(x.parts), most))
            return self._chain(x._replace(parts=tuple(Formula("group", (r,)) for r in runs)))
        return "".join([joint + self(part, context) for joint, part, context in self.operands(x)])

    def leaves_free(self, name: str) -> bool:
        """Whether a parameter can go by this name."""
        if name in (*self.reserved, *self.reserved_words):
            return False
        return is_short(name) and not ("_" in name and "camel case" in self.forms)

    def usable(self, wanted: str, spares: Iterable[str], *taken: str) -> str:
        """A name that the system leaves free. It defines thousands of words, so none is used."""
        if re.fullmatch(r"[A-Za-z][0-9]*", wanted) and wanted not in list(self.reserved):
            return wanted
        return next(letter for letter in spares if letter not in taken)


@cache
def _fields(template: str) -> list[tuple[str, int | None, str]]:
    """Each run of literal text, the place of the part that follows, and its context.

    The place -1 stands for all the parts.
    """
    return [
        (text, None if key is None else -1 if key == "all" else int(key), context or "")
        for text, key, context, _ in Formatter().parse(template)
    ]


def _functions(template: str, *usual: str, **others: str) -> dict[str, str]:
    names = {head: head for head in usual} | others
    return {head: template.replace("NAME", name) for head, name in names.items()}


_CALL = "NAME({all:, })"
_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_INVERSES = {f"a{f}": f"arc{f}" for f in _CIRCULAR}
_ELEMENTARY = ("sqrt", "exp", "log", "erf", "factorial", "binomial", *_CIRCULAR)

# A decimal has its digits, their number, that of its bits, and any power of ten; a derivative its
# function, variable and order; a root its polynomial in the `unknown`, and its place from 0 and 1.
_COMMON = {
    "polynomial": "{}",
    **dict.fromkeys(["sum", "stack"], " {} "),
    "minus": "-{0:operator}",
    "decimal": "{0}",
    "apply": "{0}({1})",
    "=": "{0} = {1}",
    "unknown": "x",
}
_INFIX = {
    **_COMMON,
    **dict.fromkeys(PRODUCTS, "*"),
    **dict.fromkeys(["quotient", "fraction", "ratio"], "{0:product}/{1:power}"),
    **dict.fromkeys(["brackets", "group"], "({0})"),
    **_functions(_CALL, *_ELEMENTARY),
    **{constant: constant for constant in ("I", "E", "pi", "EulerGamma", "Catalan")},
    "scientific": "{0}e{3}",
    "power": "{0:atom}^{1:atom}",
    **dict.fromkeys(["list", "parameters"], "[{all:, }]"),
    "string": '"{0}"',
    "word": "{0}",
    "comment": "# {0}",
}
_FOR_PEOPLE = {
    "primed": "{0}{1}",
    "coefficient": "[{0}]{1}",
    "tuple": "({all:, })",
    "apply2": "{0}({1},{2})",
    "factorial": "{0:atom}!",
    "factorial2": "{0:atom}!!",
}
_RANGES = {head: head + "({0}, {1} = {2}..{3})" for head in ("Sum", "Product")}

TEXT = Dialect(
    "text",
    {
        **_INFIX,
        **_FOR_PEOPLE,
        **{head: template.lower() for head, template in _RANGES.items()},
        **dict.fromkeys(["words", "greek"], "{0}"),
        "any function": _CALL,
        "subscript": "{0}{1}",
        "stack": "\n{} ",
        "dots": "...",
        "index pair": "[{0},{1}]",
        "dotted": " * ",
        ">=": "{0} >= {1}",
        "~": "{0} ~ {1}",
        "is about": "~ {0}",
        "rounds to": "{0} = {1}",
        "about": "{0} (about {1})",
        "tends to": "{0} -> {1}",
        "congruence": "{0} = 0 (mod {1})",
        "derivative": "{0}^({2})({1})",
        "RisingFactorial": "rising({0}, {1})",
        "hyper": "hypergeom({0}, {1}, {2})",
        "infinity": "oo",
        "over_roots": "sum({0}, theta = RootOf({1}))",
    },
)

LATEX = Dialect(
    "LaTeX",
    {
        **_COMMON,
        **_FOR_PEOPLE,
        **dict(zip(PRODUCTS, ["", " ", r"\,", r" \cdot "], strict=True)),
        **dict.fromkeys(["quotient", "fraction"], r"\frac{{{0}}}{{{1}}}"),
        **_functions(r"\NAME\left({0}\right)", "log", *_CIRCULAR, "zeta", gamma="Gamma"),
        "any function": r"\operatorname{{NAME}}\left({all:, }\right)",
        "ratio": "{0}/{1}",
        "brackets": r"\left({0}\right)",
        # A longer name is set as one word, which cannot be taken for a product.
        "word": r"\mathit{{{0}}}",
        "words": r"\text{{{0}}}",
        "greek": r"\{0}",
        "scientific": r"{0} \cdot 10^{{{3}}}",
        "power": "{0:atom}^{{{1}}}",
        "subscript": "{0}_{{{1}}}",
        ">=": r"{0} \ge {1}",
        "~": r"{0} \sim {1}",
        "is about": r"\sim {0}",
        **dict.fromkeys(["rounds to", "about"], r"{0} \approx {1}"),
        "tends to": r"{0} \to {1}",
        "dots": r"\dots",
        "index pair": "{0},{1}",
        "congruence": r"{0} \equiv 0 \pmod{{{1}}}",
        "derivative": "{0}^{{({2})}}({1})",
        "sqrt": r"\sqrt{{{0}}}",
        "exp": "e^{{{0}}}",
        "Abs": r"\left|{0}\right|",
        "re": r"\operatorname{{Re}}\left({0}\right)",
        "O": r"O\left({0}\right)",
        **_functions(r"\NAME\left({0}\right)", asin="arcsin", acos="arccos", atan="arctan"),
        **_functions(r"NAME_{{{0}}}\left({1}\right)", besselj="J", besseli="I"),
        **_functions(r"NAME\left({0}\right)", elliptic_k="K", elliptic_e="E"),
        "polylog": r"\operatorname{{Li}}_{{{0}}}\left({1}\right)",
        "polygamma": r"\psi^{{({0})}}\left({1}\right)",
        "hyper": r"{{}}_{{{3}}}F_{{{4}}}\left({0}; {1}; {2}\right)",
        "parameters": "{all:, }",
        "Catalan": "G",
        "binomial": r"\binom{{{0}}}{{{1}}}",
        "RisingFactorial": r"\left({0}\right)_{{{1}}}",
        "Sum": r"\sum_{{{1}={2}}}^{{{3}}} {0:operator}",
        "Product": r"\prod_{{{1}={2}}}^{{{3}}} {0:operator}",
        "infinity": r"\infty",
        "over_roots": r"\sum_{{{1} = 0}} {0:operator}",
        **{"I": "i", "E": "e", "pi": r"\pi", "EulerGamma": r"\gamma_{{\mathrm{{E}}}}"},
        "comment": "% {0}",
    },
    {
        **dict.fromkeys(["Sum", "Product", "over_roots"], "operator"),
        **dict.fromkeys(["exp", "sqrt"], "power"),
        "scientific": "product",
    },
)

_ESCAPES = {
    **{c: rf"\{c}" for c in "#$%&{}"},
    **{c: rf"\texttt{{\symbol{{{ord(c)}}}}}" for c in '\\^_~"`'},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "-": "-{}"},
    **{"<=": r"$\le$", ">=": r"$\ge$"},
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}


def escaped(words: str) -> str:
    """Words as LaTeX that prints them. What the basic fonts lack is given by its code point."""

    def spelt(match: re.Match[str]) -> str:
        parts = unicodedata.normalize("NFD", character := match[0])
        if re.match("[A-Za-z]", parts) and parts[1:] in _ACCENTS:
            return f"\\{_ACCENTS[parts[1:]]}{parts[0]}"
        if character in _ESCAPES:
            return _ESCAPES[character]
        return " " if character.isspace() else f"[U+{ord(character):04X}]"

    return re.sub(r"[<>]=|[^ -~]|[#$%&{}\\^_~\"`<>|]|-(?=-)", spelt, words)


# What `sympify` reads, as in JSON and in the `repr` of an operator.
PYTHON = Dialect(
    "Python",
    {
        **_INFIX,
        "power": "{0:atom}**{1:atom}",
        "root": "CRootOf({0}, {1})",
        "hyper": "hyper({0}, {1}, {2})",
        "subscript": "{0}{1}",
        "derivative": "{0}({1}).diff({1}, {2})",
        "derivative at 0": "{0}({1}).diff({1}, {2}).subs({{{1}: 0}})",
        "derivative at": "{0}({1}).diff({1}, {2}).subs({{{1}: {3}}})",
        "infinity": "oo",
        "dictionary": "{{{all:, }}}",
        "entry": "{0}: {1}",
        "assignment": "{0} = {1}",
    },
    is_python=True,
)

# The same for a number with parameters, which may hold any function of SymPy's.
SYMPIFIABLE = replace(PYTHON, forms={**PYTHON.forms, "any function": _CALL})

SYMPY = replace(
    PYTHON,
    name="SymPy",
    forms={
        **PYTHON.forms,
        **dict.fromkeys(["fraction", "ratio"], "Rational({0}, {1})"),
        "any function": _CALL,
        "decimal": 'Float("{0}", {1})',
        "scientific": 'Float("{0}e{3}", {1})',
        # Otherwise SymPy tries to decide whether the two sides are equal, which is slow.
        "=": "Eq({0}, {1}, evaluate=False)",
        "Sum": "Sum({0}, ({1}, {2}, {3}))",
        "Product": "Product({0}, ({1}, {2}, {3}))",
        "Piecewise": "Piecewise({all:, })",
        "ExprCondPair": "({0}, {1})",
        "Equality": "Eq({0}, {1})",
        "BooleanTrue": "True",
        "unknown": 'Symbol("x")',
        "imports": "from sympy import Eq, Function, Rational, Symbol",
        "all imports": "from sympy import *",
        "new index": '{0} = Symbol("{0}", integer=True)',
        "new variable": '{0} = Symbol("{0}")',
        "new function": '{0} = Function("{0}")',
    },
    binding=dict.fromkeys(["fraction", "ratio"], "atom"),
    reserved="CEINOQS",
    reserved_words=("gamma", "lambda", "pi", "zeta"),
)

# This means the same with and without Sage's preparser.
SAGE = replace(
    PYTHON,
    name="Sage",
    forms={
        **PYTHON.forms,
        **dict.fromkeys(["fraction", "ratio"], "QQ({0})/{1}"),
        **_functions(_CALL, "gamma", "zeta", "erfi", "polylog", polygamma="psi", **_INVERSES),
        **_functions(_CALL, besselj="bessel_J", besseli="bessel_I"),
        **_functions(_CALL, elliptic_k="elliptic_kc", elliptic_e="elliptic_ec"),
        **_functions(_CALL, Si="sin_integral", Shi="sinh_integral"),
        "hyper": "hypergeometric({0}, {1}, {2})",
        "Catalan": "catalan",
        "decimal": 'RealField({2})("{0}")',
        "scientific": 'RealField({2})("{0}e{3}")',
        "=": "{0} == {1}",
        "Sum": "sum({all:, }, hold=True)",
        "Product": "product({all:, }, hold=True)",
        "reciprocal_factorial": "(1/gamma({0} + 1))",
        "RisingFactorial": "(gamma({0} + {1})/gamma({0}))",
        "factorial2": "(2**(({0})/2)*gamma(({0})/2 + 1)*(2/pi)**((1 - (-1)**({0}))/4))",
        "root": "SR(({0}).roots(QQbar)[{1}][0])",
        "root near": "SR(min(({0}).roots(QQbar), key=lambda r: abs(CC(r[0]) - CC({1})))[0])",
        "unknown": "polygen(QQ)",
        "E": "e",
        "EulerGamma": "euler_gamma",
        "imports": "from sage.all import QQ, SR, function",
        "all imports": "from sage.all import *",
        **dict.fromkeys(["new index", "new variable"], '{0} = SR.var("{0}")'),
        "new function": '{0} = function("{0}")',
    },
    reserved="eiINO",
    reserved_words=("gamma", "lambda", "pi", "zeta"),
)

# A `system` is an equation with its initial values, as `rsolve` and `RSolve` take them.
_SYSTEM = "{{\n    {all:,\n    }\n}}"

MAPLE = Dialect(
    "Maple",
    {
        **_INFIX,
        **_functions(_CALL, gamma="GAMMA", zeta="Zeta", polygamma="Psi", **_INVERSES),
        **_functions(_CALL, "erfi", "polylog", "Si", "Shi", besselj="BesselJ", besseli="BesselI"),
        # Maple takes the modulus, and the others its square.
        **_functions("NAME(sqrt({0}))", elliptic_k="EllipticK", elliptic_e="EllipticE"),
        "hyper": "hypergeom({0}, {1}, {2})",
        **_functions(_CALL, RisingFactorial="pochhammer", factorial2="doublefactorial"),
        "derivative": "diff({0}({1}), {1}${2})",
        "derivative at 0": "(D@@{2})({0})(0)",
        "derivative at": "(D@@{2})({0})({3})",
        "infinity": "infinity",
        "root near": "RootOf({0}, {1})",
        **_RANGES,
        "reciprocal_factorial": "piecewise({0} < 0, 0, 1/factorial({0}))",
        "root": "RootOf({0}, index = {2})",
        "unknown": "_Z",
        "E": "exp(1)",
        "pi": "Pi",
        "EulerGamma": "gamma",
        "system": _SYSTEM,
        "assignment": "{0} := {1};",
    },
    reserved="DIO",
    reserved_words=("gamma",),
)

_APPLIED = "NAME[{all:, }]"
MATHEMATICA = Dialect(
    "Mathematica",
    {
        **_INFIX,
        **{
            head: _APPLIED.replace("NAME", head.capitalize())
            for head in (*_ELEMENTARY, "gamma", "zeta", "factorial2")
        },
        **_functions(_APPLIED, **{f: f"Arc{f[1:].capitalize()}" for f in _INVERSES}),
        **_functions(_APPLIED, RisingFactorial="Pochhammer", erfi="Erfi", polylog="PolyLog"),
        **_functions(_APPLIED, besselj="BesselJ", besseli="BesselI", polygamma="PolyGamma"),
        **_functions(_APPLIED, elliptic_k="EllipticK", elliptic_e="EllipticE"),
        **_functions(_APPLIED, Si="SinIntegral", Shi="SinhIntegral"),
        "hyper": "HypergeometricPFQ[{0}, {1}, {2}]",
        "scientific": "{0}*^{3}",
        "apply": "{0}[{1}]",
        "=": "{0} == {1}",
        "derivative": "Derivative[{2}][{0}][{1}]",
        "derivative at 0": "Derivative[{2}][{0}][0]",
        "derivative at": "Derivative[{2}][{0}][{3}]",
        "infinity": "Infinity",
        "root near": "Root[{{{0} &, {1}}}]",
        "Sum": "Sum[{0}, {{{1}, {2}, {3}}}]",
        "Product": "Product[{0}, {{{1}, {2}, {3}}}]",
        "root": "Root[{0} &, {2}]",
        "unknown": "#",
        "pi": "Pi",
        **dict.fromkeys(["list", "parameters"], "{{{all:, }}}"),
        "system": _SYSTEM,
        "assignment": "{0} = {1};",
        "comment": "(* {0} *)",
        # A name has no underscores, so closed_form is closedForm.
        "camel case": "",
    },
    reserved="CDEIKNO",
)

SYSTEMS = {"sympy": SYMPY, "maple": MAPLE, "mathematica": MATHEMATICA, "sage": SAGE}
