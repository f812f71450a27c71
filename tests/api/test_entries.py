"""Whole entries. They are written here, and their terms are computed here."""

import json
import shutil
import subprocess
from html import escape
from math import comb

import pytest

from dfinite import InputError, export, verify_entry
from dfinite.cli import run
from dfinite.syntax.term_files import parse_terms

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(16)]
POWERS = [2**n for n in range(16)]
CLOSED = "a(n) = binomial(2*n,n)/(n+1)."
RECURRENCE = "(n+1)*a(n) = (4*n-2)*a(n-1)."
FROM = "From _Zoë Example_, Mar 01 2020: (Start)"
SIGNED = " - _Anonymous_, Jan 02 2021"
LINES = [
    "G.f.: (1-sqrt(1-4*x))/(2*x).",
    FROM,
    f"Conjecture: {RECURRENCE}",
    "a(n) = 4^n for n > 0. (End)",
    f"a(n) = A999998(n)/(n+1).{SIGNED}",
]


def internal(lines, terms=CATALAN, name="Number of things.", offset=0, tag="A999999 "):
    listed = [",".join(map(str, part)) for part in (terms[:4], terms[4:])]
    fields = [("I", ""), ("S", listed[0] + ","), ("T", listed[1]), ("N", name)]
    fields += [("C", "a(n) = 7."), *(("F", line) for line in lines), ("O", f"{offset},3")]
    return "".join(f"%{letter} {tag}{text}\n" for letter, text in fields)


def as_json(lines, name):
    data = ",".join(map(str, CATALAN))
    return {"number": 999999, "data": data, "name": name, "formula": lines, "offset": "0,3"}


def page(lines, name, gap="\n"):
    terms = ", ".join(map(str, CATALAN[:9])) + ",\n" + ", ".join(map(str, CATALAN[9:]))
    top = f"login\nA999999{gap}{name}\n(Formerly M9999)\n12\n{terms}\n(list; graph; refs)\n"
    sections = {"OFFSET": ["0,3"], "COMMENTS": ["a(n) = 7."], "FORMULA": lines, "EXAMPLE": ["1=2"]}
    return top + "".join(f"{key}{gap}" + "\n\n".join(x) + "\n" for key, x in sections.items())


def verdicts(*arguments, **options):
    return [row.verdict for row in verify_entry(internal(*arguments, **options)).formulas]


SHAPES = {
    "untagged": "A999999\n" + internal(LINES, name=CLOSED, tag=""),
    "old json": json.dumps({"count": 1, "results": [as_json(LINES, CLOSED)]}, indent=1),
    "new json": json.dumps([as_json(LINES, CLOSED)], ensure_ascii=False),
    "one json": json.dumps(as_json(LINES, CLOSED)),
    "fenced": f"```json\n{json.dumps(as_json(LINES, CLOSED))}\n```\n",
    "page": page(LINES, CLOSED),
    "old page": page(LINES, CLOSED, "\t"),
    "links": page(LINES, CLOSED).replace("A999998", "A999998 </A999998>"),
    "html": "<html><body>"
    + "".join(f"<div>{escape(x)}</div>" for x in page(LINES, CLOSED).splitlines()),
    "broken line": internal(LINES, name=CLOSED).replace("= (4*n-2)", "=\n  (4*n-2)"),
}


@pytest.fixture(scope="module")
def table():
    return verify_entry(internal(LINES, name=CLOSED))


def test_the_name_is_the_reference(table):
    rows = [(x.number, x.verdict, x.reference, x.valid_from) for x in table.formulas]
    assert rows == [
        (0, "proved", 0, 0),
        (1, "proved", 0, 0),
        (2, "proved", 0, 1),
        (3, "refuted", None, None),
        (4, "unread", None, None),
    ]
    assert "A999998" in table.formulas[4].reason and not table


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_reads_the_same(shape, table):
    assert export(verify_entry(SHAPES[shape]), "json") == export(table, "json")
    assert list(parse_terms(SHAPES[shape]).values) == CATALAN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, ending, table, tmp_path):
    (path := tmp_path / "entry").write_bytes(SHAPES["page"].replace("\n", ending).encode(encoding))
    assert str(verify_entry(path)) == str(table)


def test_terms_alone_prove_nothing():
    assert verdicts([CLOSED]) == verdicts([], name=CLOSED) == ["undecided"]
    assert verdicts([CLOSED, "a(2*n) = binomial(4*n,2*n)/(2*n+1)."]) == ["undecided", "proved"]
    assert not verify_entry(internal(["See the link."]))


def test_recurrences_alone_take_their_initial_values_from_the_entry():
    result = verify_entry(internal(["a(n) = 2*a(n-1).", "a(n) = a(n-1) + 2*a(n-2)."], POWERS))
    assert result and "with the entry's terms" in " ".join(str(result).split())


def test_a_conjecture_is_not_the_reference():
    result = verify_entry(internal(["Conjectures: (Start)", f"{CLOSED} (End)", LINES[0]]))
    assert result and [group.reference for group in result.groups] == [2]


def test_a_late_recurrence_is_refuted_and_proved_from_later_on():
    result = verify_entry(internal(["G.f.: 2 + 1/(1-2*x).", "a(n) = 2*a(n-1)."], [3, *POWERS[1:]]))
    row = result.formulas[1]
    assert (row.verdict, row.verification.counterexample, row.valid_from) == ("refuted", 1, 2)
    assert "proved from line 1 for n >= 2" in str(result)


def test_past_the_terms_only_the_name_refutes():
    lines = ["a(n) = 2^n + binomial(n,20).", "G.f.: 1/(1-2*x) + x^20/(1-x)^21."]
    assert verdicts(lines, POWERS, "a(n) = 2^n.") == ["undecided", "refuted", "refuted"]
    assert verdicts(["a(n) = 2^n.", lines[0]], POWERS) == ["undecided"] * 2
    result = verify_entry(internal(["a(n) = 2^n.", "G.f.: 1/(1-2*x).", *lines], POWERS))
    assert [(group.reference, group.lines) for group in result.groups] == [(1, (2,)), (3, (4,))]
    assert result.conflicts and result.verdict == "undecided"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Expansion of 1/(1-2*x).", ["proved"] * 2),
        ("Expansion of e.g.f. exp(2*x).", ["proved"] * 2),
        ("Doubling numbers: D(n) = 2^n.", ["proved"] * 2),
        ("Expansion of exp(2*x).", ["unread", "undecided"]),
        ("a(n) = 3^n.", ["refuted", "undecided"]),
        ("Subsets of an n-set.", ["undecided"]),
    ],
)
def test_names(name, expected):
    assert verdicts(["a(n) = 2*a(n-1)."], POWERS, name) == expected


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        # One formula on several lines.
        (["a(n) = a(n-1)", "+ 2*a(n-2)."], ["proved"]),
        (["a(n) = a(n-1) +", "2*a(n-2)."], ["proved"]),
        (["a(n) - a(n-1)", "-2*a(n-2) = 0."], ["proved"]),
        (["a(n) = 1 + Sum_{k=0..n-1} (2^k", "+ 0)."], ["proved"]),
        (["a(n) = 1", "+ Sum_{k=0..n-1} 2^k."], ["proved"]),
        (["a(n) = 2*b(n),", "where b(n) = 2^(n-1)."], ["proved"]),
        (["a(n) = Sum_{k=0..n-1} 2*C(n-1,k)", "for n >= 1."], ["proved"]),
        (["a(0) = 1,", "a(n) = Sum_{k=0..n-1} 2*C(n-1,k)."], ["proved"]),
        (["E.g.f.:", "exp(2*x)."], ["proved"]),
        (["a(n) = 2*a(n-1). - A. N.", "Other, Jan 02 2021"], ["proved"]),
        (["a(n) = 2*a(n-1)", "-a(n) + 4*a(n-2) = 0", "G.f.: 1/(1-2*x)"], ["proved"] * 3),
        # Words that govern later lines.
        ([FROM, "With offset 1:", "a(n) = 2^(n-1).", "a(n) = 2^n. (End)"], ["proved", "refuted"]),
        ([FROM, "With offset 1:", "a(n) = 2^(n-1). (End)", "a(n) = 2^n."], ["proved"] * 2),
        (["With offset 1:", "a(n) = 2^(n-1).", "a(n) = 2^n."], ["proved", "unread"]),
        ([FROM, "With offset 1, a(n) = 2^(n-1).", "a(n) = 2^n/2. (End)"], ["proved", "unread"]),
        ([FROM, "For n >= 1:", "a(n) = Sum_{k=0..n-1} 2*C(n-1,k).", "(End)"], ["proved"]),
        (
            [FROM, "For the odd part:", "a(n) = 1. (End)", "a(n) = 2^n."],
            [*["unread"] * 2, "proved"],
        ),
        ([FROM, "Let n be even.", "a(n) = (-2)^n. (End)"], ["unread"] * 2),
        ([FROM, "Let F(n) = 2^(n-1).", "a(n) = 2*F(n). (End)"], ["unread", "proved"]),
        ([FROM, "Let F(n) be the number of pairs.", "a(n) = F(n). (End)"], ["unread"] * 2),
        ([FROM, "a(n) = F(n), where F(n) = 2^n.", "a(n) = F(n+1)/2. (End)"], ["proved"] * 2),
        ([FROM, "a(n) = F(n+1)/2.", "Here F(n) = 2^n. (End)"], ["proved", "unread"]),
        (["E.g.f. A(x) satisfies:", "(1) A'(x) = 2*A(x).", "(2) A(x)^2 = A(2*x)."], None),
        (["E.g.f.: exp(2*x).", "A'(x) = 2*A(x)."], ["proved", "unread"]),
        (["G.f. A(x) satisfies:", "(1) A(x) = 1 + 2*x*A(x)."], ["proved"]),
        ([FROM, "The bisection is A999998.", "G.f.: 1/(1-4*x). (End)"], ["unread"] * 2),
        ([FROM, "The bisection is A999998.", "G.f.: 1/(1-2*x). (End)"], ["unread", "proved"]),
        (["a(n) = 2*a(n-1)", f"Row sums of A999998.{SIGNED}"], ["proved", "unread"]),
        # Other sequences, and this one by its number.
        (["b(n) = 3^n."], ["unread"]),
        (["A999998(n) = 3^n."], ["unread"]),
        (["A999999(n+1) = 2*a(n)."], ["proved"]),
    ],
)
def test_lines_in_their_context(lines, expected):
    found = verdicts(lines, POWERS, "a(n) = 2^n.")[1:]
    assert found == expected if expected else found[0] == "proved" and "refuted" not in found


def test_other_sequences_are_defined():
    text = internal([LINES[0], LINES[4]])
    assert verify_entry(text, define=iter(["A999998(n) = C(2n,n)"]))
    with pytest.raises(InputError, match="definition"):
        verify_entry(text, define=["A999998(n) = ("])


def test_a_line_without_time_is_undecided(monkeypatch):
    text = internal([CLOSED, RECURRENCE])
    rows = verify_entry(text, line_seconds=1e-9).formulas
    monkeypatch.setattr("dfinite.budget.seconds_left", lambda: 0.1)
    rows += verify_entry(text).formulas
    assert [(x.verdict, "seconds" in x.reason) for x in rows] == [("undecided", True)] * 4


def test_an_estimate_is_held_against_the_reference():
    lines = [LINES[0], CLOSED, *(f"a(n) ~ {c}*4^n/(sqrt(Pi)*n^(3/2))." for c in (1, 2))]
    result = verify_entry(internal(lines))
    right, wrong = result.formulas[2:]
    assert right.verdict != "refuted" == wrong.verdict and right.reference == wrong.reference == 1
    assert "against line 1" in " ".join(str(result).split())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,3\n", "not an entry"),
        (internal([]).replace("%O", "%K"), "no offset"),
        (internal([]) + internal([], tag="A999998 "), "second entry"),
        (page([], "x") * 2, "second entry"),
        ("A999999\nOFFSET\n0,1\n", "no terms"),
        (json.dumps(as_json([[]], "x")), "list of texts"),
        (json.dumps([as_json([], "x")] * 2), "2 entries"),
    ],
)
def test_bad_entries(text, cause):
    with pytest.raises(InputError, match=cause):
        verify_entry(text)


def test_the_command(tmp_path, capsys):
    def status(lines, *options):
        (path := tmp_path / "entry").write_text(internal(lines), "utf-8")
        return run(["verify", "--entry", str(path), *options])

    assert status([LINES[0], LINES[4]], "--define", "A999998(n) = C(2n,n)", "--format=json") == 0
    formulas = json.loads(capsys.readouterr().out)["formulas"]
    assert [(x["line"], x["verdict"]) for x in formulas] == [(LINES[i], "proved") for i in (0, 4)]
    assert [status(LINES), status([CLOSED]), status([]), status([], "a(n) = 1")] == [1, 3, 3, 2]
    assert run(["verify"]) == run(["verify", "n = n", "--line-seconds", "1"]) == 2


HOSTILE = r"\input{x} & 100% $ # ~ \end{longtable} *) é ∑ " + "9" * 200


def test_text_stays_text_in_code():
    result = verify_entry(internal([CLOSED, RECURRENCE, HOSTILE]))
    exec(export(result, "sympy"), names := {})  # noqa: S102
    assert names["verdicts"] == ["proved", "proved", "unread"]
    for form in ("maple", "mathematica", "sage"):
        assert '"unread"' in export(result, form)
    assert export(result, "latex").count(r"\end{longtable}") == 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_table_compiles(tmp_path):
    result = verify_entry(internal([*LINES, HOSTILE]))
    (tmp_path / "table.tex").write_text(export(result, "latex", standalone=True))
    command = ["pdflatex", "-halt-on-error", "table.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log


def verdicts_on(lines, terms=POWERS[:12], name="Number of things."):
    return [row.verdict for row in verify_entry(internal(lines, terms, name)).formulas]


def test_a_name_without_a_recurrence_still_refutes():
    lines = ["a(n) = 2*a(n-1).", "G.f.: 1/(1-2x)."]
    result = verify_entry(internal(lines, POWERS[:12], "a(n) = 2^n mod 10007."))
    assert [row.verdict for row in result.formulas] == ["undecided", "refuted", "refuted"]
    assert result.formulas[1].reason.endswith("contradicts the name at n = 14")


def test_a_name_that_leaves_a_later_term_open_refutes_nothing_there():
    lines = ["a(n) = 2^n.", "a(n) = 2^n*floor(1 + min(n,20)/20)."]
    result = verify_entry(internal(lines, POWERS[:12], "(n-20)*a(n) = 2*(n-20)*a(n-1)."))
    assert result.verdict == "undecided" and result.conflicts == ((1, 2),)


def test_a_title_that_alters_the_formula_is_not_skipped():
    line = ["a(n) = 2^n."]
    assert verdicts_on(line, name="Some numbers: a(n) = 2^n + C(n,15)/3.")[-1] == "refuted"
    assert verdicts_on(line, name="Integer parts: a(n) = 2^n + C(n,15)/3.") == ["undecided"]


def test_an_estimate_is_not_refuted_by_one_side_of_a_conflict():
    lines = ["a(n) = 2^n.", "G.f.: 1/(1-2x).", "a(n) ~ 3^n*n^15/15!."]
    assert verdicts_on(lines)[2] == "refuted"
    assert verdicts_on([*lines, "a(n) = 2^n + 3^n*C(n,15)."])[2] == "undecided"


@pytest.mark.parametrize("words", ["Omit the first term.", "Shifted left, this sequence has"])
def test_any_prose_in_a_block_may_turn_to_another_sequence(words):
    assert verdicts_on([FROM, words, "G.f.: 2/(1-2x). (End)"])[-1] == "unread"
    assert verdicts_on([FROM, f"{words} (End)", "G.f.: 2/(1-2x)."])[-1] == "refuted"


def test_the_name_is_not_called_a_line():
    lines = ["a(n) = 2*a(n-1).", "G.f.: 1/(1-2x)."]
    result = verify_entry(internal(lines, POWERS, "a(n) = 2^n for n < 20."))
    assert "Line 1 and the name are proved" in str(result)
