from fractions import Fraction
from operator import add, mul, sub, truediv
from random import Random

import pytest

from dfinite import DFiniteError, Limits, sequence, series, verify
from dfinite.api.exporting import export
from dfinite.reading.laurent import parse_laurent
from dfinite.rings.numbers import python_number
from tests.printing.random_recurrences import random_notation, random_recurrence
from tests.reading.test_notations import D_FINITE
from tests.reading.written import parse_recurrence

POINT = 1009
OPERATIONS = [
    (add, ["({}+{})", r"\left({} + {}\right)"]),
    (sub, ["({}-{})", "({} − {})", "(-{1}+{0})"]),
    (mul, ["({}*{})", r"({} \cdot {})", "(({})({}))"]),
    (truediv, ["({}/{})", r"(\frac{{{}}}{{{}}})", r"({{{} \over {}}})", "({}*{}**-1)"]),
    (lambda x, y: x * x - y, ["({}^2-{})", "({}^{{2}}-{})", "({}²-{})"]),
]
SEEDS = [
    "(n+2)a(n+1) = 2(2n+1)a(n) + n!/2^n for n >= 1, a(0) = a(1) = 1",
    r"\[ a_{n} = \frac{n}{2} a_{n-1} + \binom{2n}{n} \quad (n \ge 1) \]",
    "{p_0(n) a[n] == a[n-2] + Sum[k, {k, 0, n}], p_0(n) = (n)_2}",
    r"(1+x)^2(1+\bar y)/(xy) - 1/2",
]
FRAGMENTS = [
    *"()[]{}^_!=<>,;.+-*/ \n\\&$%nakxy0129²ₙ⌊",
    *[r"\frac", r"\binom", r"\sum", r"\text{", r"\over", "a(n)", "999", "Eq", "rf", " for ", ".."],
]


def random_expression(random, depth):
    """A text in mixed styles, and its value at n = POINT."""
    if not depth:
        number = random.randint(1, 30)
        return random.choice([("n", Fraction(POINT)), (str(number), Fraction(number))])
    (left, x), (right, y) = (random_expression(random, random.randrange(depth)) for _ in "xy")
    operation, templates = random.choice(OPERATIONS if y else OPERATIONS[:3])
    return random.choice(templates).format(left, right), operation(x, y)


def mutated(random, text):
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(text) + 1)
        text = (
            text[:at]
            + random.choice(["", random.choice(FRAGMENTS)])
            + text[at + random.randint(0, 2) :]
        )
    return text


def test_random_expressions_have_their_value():
    random = Random(1)
    for _ in range(200):
        text, value = random_expression(random, 5)
        equation = parse_recurrence(f"a(n+1) = a(n) + {text}")
        assert python_number(equation.right(POINT)) == value, text


@pytest.mark.parametrize("parse", [parse_recurrence, parse_laurent])
def test_damaged_text_is_read_or_refused_in_one_line(parse):
    random, messages = Random(2), []
    for _ in range(1500):
        try:
            parse(mutated(random, random.choice(SEEDS)))
        except DFiniteError as error:
            messages.append(str(error))
    assert 0 < len(messages) < 1500
    assert all("\n" not in message and len(message) < 250 for message in messages)


@pytest.mark.parametrize("seed", range(25))
def test_what_is_printed_reads_back(seed):
    random = Random(seed)
    recurrence, notation = random_recurrence(random), random_notation(random)
    for form, whole in (("text", False), ("latex", False), ("latex", True)):
        text = export(recurrence, form, notation, standalone=whole)
        equation = parse_recurrence(text)
        assert equation.operator == recurrence.operator
        assert equation.valid_from == recurrence.valid_from
        assert {n: python_number(term) for n, term in equation.initial} == recurrence.initial
        assert (equation.name, equation.variable) == (notation.name, notation.variable)


PHRASES = [
    " where ",
    " if ",
    " odd",
    "G.f.: ",
    "'",
    "...",
    "A(x)",
    " mod ",
    "[x^n]",
    " ~ ",
    "§",
    ". ",
]


def test_damaged_notations_are_read_or_refused_in_one_line():
    random, messages = Random(3), []
    seeds = [(f, text) for f, texts in D_FINITE.items() for text in texts]
    for _ in range(400):
        function, text = random.choice(seeds)
        at = random.randrange(len(text))
        text = mutated(random, text[:at] + random.choice(["", *PHRASES]) + text[at:])
        try:
            verify(text, [function(n) for n in range(6)], limits=Limits(terms=200, expansion=9999))
        except DFiniteError as error:
            messages.append(str(error))
    assert 0 < len(messages) < 400
    assert all("\n" not in message and len(message) < 330 for message in messages)


@pytest.mark.parametrize("prefix", ["", "G.f.: ", "a(n) = ", "a(n) = b(n) where b(n) = "])
def test_text_is_never_run(prefix, tmp_path):
    path = tmp_path / "made"
    for code in (f"open({str(path)!r}, 'w')", f"__import__('os').mkdir({str(path)!r})"):
        for read in (sequence, series):
            with pytest.raises(DFiniteError):
                read(prefix + code)
    assert not path.exists()
