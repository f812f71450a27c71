"""Files of polynomials, and triangles."""

import pytest

from dfinite.api.term_lists import terms_in
from dfinite.errors import InputError
from dfinite.rings.parameters import parameter
from dfinite.syntax.term_files import parse_terms

T = parameter("t")
POLYNOMIALS = (1, T, T**2 + T, T**3 + 3 * T**2 + T)
PASCAL = tuple((1 + T) ** n for n in range(4))


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("1\nt\nt^2+t\nt^3+3t^2+t\n", None),
        ("1, t, t^2+t, t^3+3t^2+t, ...", None),
        ("1; t; t² + t; t³ + 3t² + t", None),
        ("Narayana polynomials\n# by rows\n1\nt\nt*(t+1)\nt**3 + 3*t**2 +\n t\n", None),
        ("a(n)\n1\nt\nt(t+1)\nt^3 + 3 t^2\n + t\n", None),
        ("Out[3]= {1, t, t + t^2,\n t + 3 t^2 + \n t^3}", None),
        ("L := [1, t, t^2+t, t^3+3*t^2+t];", None),
        ("1, t,\nt^2+t, t^3+3t^2+t\n", None),
        ("['1', 't', 't^2+t', 't^3+3*t^2+t']", None),
        ("$1$\n$t$\n$t^{2}+t$\n$t^{3}+3t^{2}+t$\n", None),
        ('{"offset": 2, "terms": [1, "t", "t^2+t", "t^3+3*t^2+t"]}', 2),
        ("0 1\n1 t\n2 t^2 + t\n3 t^3 + 3 t^2 + t\n", 0),
        ('n,P\n1,1\n2,t\n3,"t^2 + t"\n4,t^3+3t^2+t\n', 1),
        ("n\tP_n(t)\n0\t1\n1\tt\n2\tt^2+t\n3\tt^3+3t^2+t\n", 0),
        ("| n | row |\n|---|---|\n| 0 | 1 |\n| 1 | t |\n| 2 | t^2+t |\n| 3 | t^3+3t^2+t |", 0),
        ("P_0(t) = 1\nP_1(t) = t\nP_2(t) = t^2+t\nP_3(t) = t^3+3t^2+t\n", 0),
        ("row,n\n1,0\nt,1\nt^2+t,2\nt^3+3t^2+t,3\n", 0),
        (",n,P\n0,1,1\n1,2,t\n2,3,t^2+t\n3,4,t^3+3t^2+t\n", 1),
        ("a(1) = 1, a(2) = t, a(3) = t^2+t, a(4) = t^3+3t^2+t", 1),
        ("0: 1\n1: t\n2: t^2+t\n3: t^3+3t^2+t\n", 0),
    ],
)
def test_polynomials(text, offset):
    terms = terms_in(text)
    assert (terms.values, terms.offset, terms.triangle) == (POLYNOMIALS, offset, False)


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("1\n1 1\n1 2 1\n1 3 3 1\n", None),
        ("Triangle begins:\n  1;\n  1, 1;\n  1, 2, 1;\n  1, 3, 3, 1;\n  ...\n", None),
        ("   1\n  1 1\n 1 2 1\n1 3 3 1", None),
        ("1;;;\n1;1;;\n1;2;1;\n1;3;3;1\n", None),
        ("[[1], [1, 1],\n [1, 2, 1], [1, 3, 3, 1]]", None),
        ("Out[1]= {{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}}", None),
        ("[1]\n[1, 1]\n[1, 2, 1]\n[1, 3, 3, 1]\n", None),
        ("n\\k 0 1 2 3\n0 1\n1 1 1\n2 1 2 1\n3 1 3 3 1\n", 0),
        ("n\\k | 0 1 2 3\n----+------\n0 | 1\n1 | 1 1\n2 | 1 2 1\n3 | 1 3 3 1\n", 0),
        ("n=1: 1\nn=2: 1, 1\nn=3: 1, 2, 1\nn=4: 1, 3, 3, 1\n", 1),
        ("[0] 1;\n[1] 1, 1;\n[2] 1, 2, 1;\n[3] 1, 3, 3, 1.\n", 0),
    ],
)
@pytest.mark.parametrize("triangle", [False, True])
def test_triangles(text, offset, triangle):
    terms = terms_in(text, triangle=triangle)
    assert (terms.values, terms.offset, terms.triangle) == (PASCAL, offset, True)


@pytest.mark.parametrize(
    "text",
    [
        "1,1,1,1,2,1,1,3,3,1,1,4",
        "1,\n1, 1,\n1, 2, 1,\n1, 3, 3, 1\n",
        "".join(f"{n} {e}\n" for n, e in enumerate([1, 1, 1, 1, 2, 1, 1, 3, 3, 1])),
        "%S A007318 1,1,1,1,2,1,1,3,3,1\n%O A007318 0,5\n",
    ],
)
def test_a_list_of_numbers_is_a_triangle_only_on_request(text):
    assert terms_in(text) == parse_terms(text)
    assert terms_in(text, triangle=True).values == PASCAL


def test_rows_of_one_length_on_request():
    assert terms_in("1 0 0 0\n1 1 0 0\n1 2 1 0\n1 3 3 1\n", triangle=True).values == PASCAL


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("0 1\n1 1 1\n2 1 2 1\n3 1 3 3 1\n", 1, "index of a row"),
        ("1\n1 1\n1 2 1\n1 3 3 1\n1 4 6 4 1\n1 5 10\n", 6, "shape"),
        ("1\n1 1\n1 2 1\n1 4 6 4 1\n1 5 10 10 5 1\n", 4, "shape"),
        ("1\n1 1\n1 2.5 1\n1 3 3 1\n", 3, "decimal"),
        ("1\n1,000\n1,000,000\n1,000,000,000\n", 2, "thousands"),
        ("1\n2\n5\nl4\n42\n1O\n429\n", 4, "not an integer"),
        ("1 t\n2 t^2\n3 t^3\n", 1, "index and a term"),
        ("0 1\n1 t\n3 t^3\n4 t^4\n", 3, "gap"),
        ("1, t, t^2\nt^3, t^4", 1, "separator"),
        ("1, t,, t^2", 1, "missing"),
        ("1;\n1, q;\n1, q, q^2;\n", 1, "semicolon"),
        ("n,P\nNaN,1\n1,t\n2,t^2\n3,t^3\n", 2, "not an integer"),
        ("n,P\n0,1\n1,\n2,t^2\n3,t^3\n", 3, "missing"),
        ("1, 2, 3, t + 1", 1, "a third of all"),
        ("[1, t, t^2", 1, "cut short"),
        ("1\nt\nt^2\n1e5\n", 4, "scientific"),
        ("1\nt\nt^2\n0.5t\n", 4, "decimal"),
        ("1\nt\nt^2\n1 430 t\n", 1, "index"),
        ("t + xy\nt\nt^2\n", 1, "stray"),
        ("1\nt\n1/(t-t)\n", 3, "zero"),
    ],
)
def test_refused(text, line, cause):
    with pytest.raises(InputError, match=rf"^line {line}: .*{cause}"):
        terms_in(text)
