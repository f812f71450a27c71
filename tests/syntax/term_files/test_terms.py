"""Every form that is read gives the same terms as the clean file."""

import json
import math
import subprocess
import sys
import textwrap

import pytest
from flint import fmpq, fmpz

from dfinite.errors import InputError
from dfinite.syntax.term_files import Terms, parse_terms, read_terms

WORDS = [str((-1) ** n * math.comb(2 * n, n)) for n in range(40)]
WORDS[2] = "6/7"
VALUES = tuple(map(fmpq, WORDS))
COMMAS = ", ".join(WORDS)


def table(row):
    return "".join(row.format(n, word) + "\n" for n, word in enumerate(WORDS, 3))


LISTS = [
    f"```text\n{COMMAS}\n```\n",
    *(separator.join(WORDS) for separator in (",", ", ", " , ", ";", "; ", " ", "\t", "\xa0")),
    *("\n" + separator.join(WORDS) + "\n\n" for separator in ("\n", "\n\n", ",\n", "\n,", ";\n")),
    *(COMMAS + end for end in (",", ".", ";", ", ...", ",…", " ...", "...", r", \ldots", "\n...")),
    *(form % COMMAS for form in ("[%s]", "{%s, ...}", "(%s)", "a := [%s];", "Out[3]= {%s}")),
    *(start + COMMAS for start in ("A000001 ,", "a(n) = ", "Terms: ", "First 40 terms\n")),
    *(title + table("{1}") for title in ("a(n)\n", "A000984\n", "# 1 2\n", "Title\n=====\n\n")),
    'Report\n""\nvalue\n' + table("{1}"),
    "%1 = [" + COMMAS + "]",
    textwrap.fill(COMMAS, 70),
    textwrap.fill(" ".join(WORDS), 70),
    textwrap.fill("[" + " ".join(WORDS) + "]", 70),
    textwrap.fill(COMMAS, 70).replace(",\n", "\n"),
    "\\\n".join(("{" + COMMAS + "}")[i : i + 31] for i in range(0, len(COMMAS) + 2, 31)),
    ",\n".join(", ".join(WORDS[i : i + 2]) for i in range(0, 40, 2)),
    COMMAS.replace("-", "−").replace("/", " / "),
    table('"{1}"'),
    table("{1},,"),
    table(";{1}"),
    str(WORDS),
    json.dumps(WORDS, indent=1),
    json.dumps({"terms": WORDS}),
]

TABLES = [
    *(table(row) for row in ("{} {}", "{},{}", "{}, {}", "{};{}", "{}\t{}", " {:3}  {:>30} ")),
    *(table(row) for row in ('"{}","{}"', '{},="{}"', "{},{},", ",{},{}", "{};{};;", "{:03} {}")),
    *(table(row) for row in ("{} {} # note", "{} {}\n", "a({}) = {}", "a[{}] := {};", "{}.0,{}")),
    "Table of n, a(n) for n = 3..42\n" + table("{} {}"),
    "3-connected maps, 2024\nExported 5 May 2024\n,\nn,a_1(n)\n" + table("{},{}") + ",\n",
    "sep=;\nn;Wert\n" + table("{};{}") + "...;...\n",
    "a(n),n\n" + table("{1},{0}"),
    ",n,a\n" + table("{0}0,{0},{1}"),
    "| n | a(n) |\n|---|--:|\n" + table("| {} | {} |"),
    "faces: 3,4\n" + table("{} {}"),
    "# C:\\data\\\n" + table("{} {}"),
    "{" + table("{{{}, {}}},")[:-2] + "}",
    json.dumps(list(enumerate(WORDS, 3)), indent=1),
    json.dumps({"status": "proved", "offset": 3, "terms": WORDS, "model": {"faces": [3]}}),
    json.dumps({str(n): word for n, word in enumerate(WORDS, 3)}, sort_keys=True),
    json.dumps([{"number": 1, "data": ",".join(WORDS), "offset": "3,2"}]),
    json.dumps({"count": 1, "results": [{"data": ",".join(WORDS), "offset": "3,2"}]}),
    f"Search: id:a000001\n%I A000001\n%S A000001 {','.join(WORDS[:9])},\n"
    f"%T A000001 {','.join(WORDS[9:])}\n%e A000001 1, 2, 3\n%O A000001 3,2\n",
    f"%I\n%S {','.join(WORDS).replace('-', '')}\n%V {','.join(WORDS)}\n%O 3,2\n",
]


@pytest.mark.parametrize("text", LISTS, ids=range(len(LISTS)))
def test_forms_without_an_offset(text):
    assert parse_terms(text) == Terms(VALUES, None)


@pytest.mark.parametrize("text", TABLES, ids=range(len(TABLES)))
def test_forms_with_an_offset(text):
    assert parse_terms(text) == parse_terms(text, inline=True) == Terms(VALUES, 3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32-be", "cp1252", "mac-roman"])
def test_files(tmp_path, encoding):
    path = tmp_path / "terms.csv"
    path.write_text("Apéry\nn;größe\n" + table("{};{}"), encoding, newline="\r\n")
    assert read_terms(path) == Terms(VALUES, 3)
    path.write_text("1\n2.5\n", encoding)
    with pytest.raises(InputError, match=r"terms\.csv: line 2: '2\.5'"):
        read_terms(path)


@pytest.mark.parametrize(
    ("text", "values", "offset"),
    [
        ("7", [7], None),
        ("1\n2\n3\n", [1, 2, 3], None),
        ("5.0\n-2.00\n+3\n", [5, -2, 3], None),
        ("-1 5\n0 6\n1 7\n", [5, 6, 7], -1),
        ("1 101\n2 103\n3 107\n", [101, 103, 107], 1),
        ("n,a\n1,101\n2,103\n", [101, 103], 1),
        ("n a(n)\n4 9\n", [9], 4),
        ("[1,120,340]", [1, 120, 340], None),
        ("1,2,6,24,\n120,720", [1, 2, 6, 24, 120, 720], None),
        ("[0, 1,\n1, 1,\n2, 2]", [0, 1, 1, 1, 2, 2], None),
        ("{1, 12\\\n \n>    34}", [1, 1234], None),
    ],
)
def test_close_calls(text, values, offset):
    assert parse_terms(text) == Terms(tuple(map(fmpq, values)), offset)


@pytest.mark.parametrize(
    ("text", "values", "offset"),
    [
        ("1,0,1/2", [1, 0, fmpq(1, 2)], None),
        ("1,120,340", [1, 120, 340], None),
        ("1,234", [1, 234], None),
        ("0 1", [0, 1], None),
        ("a(1)=0, a(2)=8", [0, 8], 1),
    ],
)
def test_inline(text, values, offset):
    assert parse_terms(text, inline=True) == Terms(tuple(map(fmpq, values)), offset)


@pytest.mark.parametrize(
    "term", [math.factorial, lambda n: 10**n, lambda n: 20**n, lambda n: 6**n, lambda n: 3 << n]
)
def test_exact_terms_that_end_in_zeros(term):
    for count in range(1, 80):
        terms = [term(n) for n in range(count)]
        assert list(parse_terms("\n".join(map(str, terms))).values) == terms


@pytest.mark.parametrize(
    "form", ["0 1\n1 %s\n", "[1, %s]", '{"terms": [1, %s]}', '{"data": "1,%s"}', "%%S 1,%s"]
)
def test_long_terms(form):
    term = -(fmpz(7) ** 120_000)
    assert parse_terms(form % term).values == (1, term)


def test_sympy_is_not_imported():
    code = "import sys, dfinite.syntax.term_files; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("above", ["# made on 5 May\n", "// 1, 2\n\n", "Catalan numbers\n# x\n"])
def test_json_among_comments(above):
    text = above + json.dumps({"offset": 3, "terms": WORDS}, indent=1) + "\n# the end\n"
    assert parse_terms(text) == Terms(VALUES, 3)
    line = above.count("\n") + 6
    with pytest.raises(InputError, match=f"line {line}: '6/0' divides by zero"):
        parse_terms(text.replace("6/7", "6/0"))


@pytest.mark.parametrize("row", ["{} {}", "{},{}", "a({}) = {}"])
def test_rows_in_any_order(row):
    lines = table(row).splitlines()
    for ordered in (lines[::-1], sorted(lines)):
        assert parse_terms("\n".join(ordered)) == Terms(VALUES, 3)
    with pytest.raises(InputError, match="index 9 follows 7, which leaves a gap"):
        parse_terms("\n".join(lines[:5:-1] + lines[4::-1]))
