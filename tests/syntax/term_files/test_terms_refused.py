"""What is ambiguous or damaged gets one line that names the place and the cause."""

import math
import random
import textwrap

import pytest

from dfinite.errors import InputError
from dfinite.syntax.term_files import parse_terms

CATALAN = [math.comb(2 * n, n) // (n + 1) for n in range(45)]

REFUSED = [
    ("0 1\n1 1\n3 5\n", 3, "gap"),
    ("0 1\n1 1\n1 1\n", 3, "repeated"),
    ("value,note\n5,checked\n9,checked\n", 2, "not an integer"),
    ("1 1\n5 14\n42 132\n", 2, "not indices"),
    ("0,1,\n1,1,\n2,2\n", 1, "table or a list"),
    ("0,1,\n1,1,\n3,5,\n", 3, "gap"),
    ("0 1", 1, "two terms"),
    ("0 1\n1\n2 2\n", 2, "missing"),
    ("0,1\n1,\n2,2\n", 2, "missing"),
    ("n,a\n0,\n1,1\n2,2\n", 2, "missing"),
    ("1,,2", 1, "missing"),
    (",1,2", 1, "missing"),
    ("1,2,\n,3,4", 2, "missing"),
    ("1\t2\t\t4", 1, "missing"),
    ('1\n""\n2\n', 2, "missing"),
    ('a\n""\n1\n2\n', 2, "missing"),
    ("a\n1\n2\n\n5\n14\n", 4, "missing"),
    ("1\n#N/A\n2\n", 2, "spreadsheet"),
    ("0,1\n1,#NUM!\n", 2, "spreadsheet"),
    ("0 1 1\n1 1 2\n2 2 4\n", 1, "3 columns"),
    ("n,a,b\n0,1,1\n1,1,2\n", 2, "3 values"),
    ("0 1\n1 1 2\n", 2, "3 values"),
    ("0 1 2 3\n1 1 2\n", 1, "4 columns"),
    ("1\n1 1\n1 2 1\n", 2, "2 values"),
    ("[0 1\n1 1\n2 2]", 1, "table"),
    ("1,234", 1, "thousands"),
    ("1,120,340\n", 1, "thousands"),
    ("1,234\n2,345\n", 1, "thousands"),
    ("1 000\n2 000\n", 1, "thousands"),
    *((f"429\n1{mark}430\n", 2, "thousands") for mark in ",.'’_ \xa0\u202f"),
    *((f"7;429\n8;1{mark}430\n", 2, "thousands") for mark in ",.' \xa0"),
    *((f"429{mark}1,430{mark}4,862", 1, "thousands") for mark in (", ", ";", " ", "\t")),
    ("429,\n1,430,\n4,862", 2, "thousands"),
    ("[429, 1 430]", 1, "thousands"),
    ("132 429 1\u202f430", 1, "thousands"),
    ('7,429\n8,"1,430"\n', 2, "thousands"),
    ("7,429\n8,1,430\n", 2, "thousands"),
    ("256,512,1,024,2,048", 1, "thousands"),
    ("1\n1.000\n", 2, "thousands"),
    ("1\n0.5\n", 2, "decimal"),
    ("0;1\n1;0,5\n", 2, "decimal"),
    ("1\n1.23E+15\n", 2, "scientific"),
    ("1e3\n1\n", 1, "scientific"),
    ("0;1\n1;1,23E+15\n", 2, "scientific"),
    ("1\n9007199254740992.0\n", 2, "floating"),
    ("1, 2, ..., 9", 1, "leaves terms out"),
    ("0 1\n...\n9 5\n", 2, "leaves terms out"),
    ("..., 3, 4", 1, "leaves terms out"),
    ("{1, <<5>>, 9}", 1, "leaves terms out"),
    ("429, 1430, 48...", 1, "middle of a term"),
    ("[1, 2,\n3, 4", 2, "cut short"),
    ("1, 2, 3]", 1, "not an integer"),
    ("[1, 2]\n[3, 4]", 1, "more follows"),
    ("[1, 2]\n3\n", 2, "goes on"),
    ("[1, 23\n45, 6]", 1, "continue"),
    ("1\n23\\\n", 2, "file ends"),
    ("1, 2 3, 4", 1, "one kind"),
    ("1\n2/0\n", 2, "zero"),
    ("```csv\nn,a,note\n0,1,checked\n1,3,checked\n```", 3, "has 3 values"),
    ("- 1\n- 2\n", 1, "not an integer"),
    ("1\n2\nTotal\n", 3, "not an integer"),
    *((f"{word}\n1\n2\n", 1, "not an integer") for word in ("NaN", "1O", "l", "?", "Ð5", "x^2")),
    *((f"{word}\n1\n2\n", 1, "not an integer") for word in ("2-Jan", "Jan-02", "sqrt(2)")),
    ("n\ta(n)\n1\t\n2\t\n3\t\n", 1, "no terms beside"),
    ("n\n0\n1\n2\n", 1, "no terms beside"),
    ("0 unknown\n1 1\n2 2\n", 1, "title"),
    ("Catalan 1\n1\n2\n", 1, "title"),
    ("terms 1, 1, 2,\n5, 14, 42", 1, "title"),
    ("offset: 1\n1, 2, 5", 1, "title"),
    ("a(0) = 1\n1\n2\n", 2, "form"),
    ("a(0) = 1\nb(1) = 1\n", 2, "another sequence"),
    ("[[1, 2, 3], [4, 5, 6]]", 1, "form"),
    ("%S A000001 1,2,\n%N A000001 Name", 1, "no terms follow"),
    ("%S A000001 1,2,\n%U A000001 5", 2, "no %T"),
    ("%S A000001 1,2\n3,4\n", 2, "outside"),
    ("%S A000001 1,2\n%S A000002 1,3", 2, "second entry"),
    ("%S A000001 1,2\n%V A000001 1,-3", 2, "unsigned"),
    ("%S A000001 1,2,3\n%V A000001 1,-2", 1, "no signed term"),
    ('{"terms": [1,\n2,\n2.5]}', 3, "decimal"),
    ('{"terms": [1,\nnull]}', 2, "not an integer"),
    ('{"terms": [1,\ntrue]}', 2, "not an integer"),
    ('{"terms": [1,\n2', 2, "cut short"),
    ('{"terms": [1],\n"offset": "1/2"}', 2, "index"),
    ('{"terms": [1], "data": [2]}', 1, "both"),
    ('{"name": "x"}', 1, "no list"),
    ('{"0": 1, "2": 1}', 1, "gap"),
    ('[{"data": "1"}, {"data": "2"}]', 1, "2 entries"),
]


@pytest.mark.parametrize(("text", "line", "cause"), REFUSED)
def test_refused(text, line, cause):
    with pytest.raises(InputError, match=rf"^line {line}: .*{cause}") as caught:
        parse_terms(text)
    assert "; " in str(caught.value)


@pytest.mark.parametrize(
    "text", ["", " \n", "# nothing\n", "n\ta(n)\n", "[]", "...", '{"terms": []}']
)
def test_no_terms(text):
    with pytest.raises(InputError, match=r"no terms|leaves terms out"):
        parse_terms(text)


@pytest.mark.parametrize("text", ["1, 1,430", "1,024", "1,x", "x,1", "1,,2", "1.5"])
def test_inline(text):
    with pytest.raises(InputError, match="line 1"):
        parse_terms(text, inline=True)


@pytest.mark.parametrize(
    "rounded",
    [
        lambda term: round(term, min(15 - len(str(term)), 0)),
        lambda term: round(term, min(17 - len(str(term)), 0)),
        lambda term: int(float(term)),
    ],
)
def test_rounded_terms(rounded):
    lines = [f"{n},{rounded(term)}" for n, term in enumerate(CATALAN)]
    with pytest.raises(InputError, match=r"line 3\d: .*rounded"):
        parse_terms("\n".join(lines))
    lines[33] += "/1"
    assert len(parse_terms("\n".join(lines)).values) == len(CATALAN)


def test_a_file_cut_inside_its_last_term():
    text = "\n".join(map(str, CATALAN))[:-5]
    with pytest.raises(InputError, match=r"line 45: .*cut short"):
        parse_terms(text)
    assert len(parse_terms(text + "\n").values) == len(CATALAN)


def test_a_list_broken_at_a_fixed_length():
    for separator in (" ", ",", ", "):
        text = separator.join(map(str, CATALAN))
        with pytest.raises(InputError):
            parse_terms("\n".join(text[i : i + 80] for i in range(0, len(text), 80)))


def test_a_column_broken_at_a_fixed_length():
    terms = [str(math.factorial(n)) for n in range(70)]
    with pytest.raises(InputError, match=r"line 60: .*fixed length"):
        parse_terms("".join(textwrap.fill(term, 80) + "\n" for term in terms))


PIECES = [
    *"0123456789,,,;;   \t\n\n\n\n-+/.\\#%[]{}()\"'=:|>…−\xa0²٣\ud800eax",
    *("...", "000", "%S ", "%V ", "%O ", '{"terms":', '"offset":', "a(1)=", "n,a\n", '""', "null"),
]


def test_fuzz():
    rng = random.Random(4)
    for _ in range(10_000):
        text = rng.choice(["", rng.choice(REFUSED)[0]])
        for _ in range(rng.randrange(1, 8)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(PIECES) + text[at + rng.randrange(2) :]
        try:
            assert parse_terms(text, inline=rng.random() < 0.2).values
        except InputError as error:
            assert str(error).isprintable()
