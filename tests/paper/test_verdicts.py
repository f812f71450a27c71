"""The verdict on each statement as printed, and on the same statement spoiled."""

import pickle
import re
from dataclasses import replace

import pytest
from flint import arb

from dfinite.errors import InputError, UndecidedError
from dfinite.paper import check_paper, double_tandem, recurrences
from dfinite.paper.contents import NUMBERS, STATEMENTS
from dfinite.paper.double_tandem import CORRECTED, PRINTED, Reflection
from dfinite.paper.recurrences import RationalSeries
from dfinite.paper.statement import agreement
from dfinite.rings.laurent import Laurent
from dfinite.tandem.series.ring import TruncatedSeries

TRUE = [s for s in STATEMENTS if s.correction is None]
NO_SOLUTION = [s for s in TRUE if s.summary.startswith("No hypergeometric")]


def named(statements):
    return pytest.mark.parametrize("statement", statements, ids=lambda s: s.label)


def last(label):
    return [s for s in STATEMENTS if s.label == label][-1]


def test_the_errata_and_nothing_else_are_refuted(table):
    assert [row.label for row in table.errata] == [
        "after Q0000",
        "after Q0000",
        "after lem:x1",
        "after eq:symmetry",
        "Pgen",
        "prop:count_marked",
        "after eq:Ha",
    ]
    for row, following in zip(table.rows, table.rows[1:], strict=False):
        assert (row.verdict == "refuted") == bool(row.correction) == following.corrected
        assert not following.corrected or following.statement == row.correction


def test_what_is_proved(table):
    assert {row.label for row in table.rows if row.verdict == "proved"} == {
        *("Tutte-bip", "baxter-bip", "after baxter-bip", "quad", "tri", "after Q0000"),
        *("eq:symmetry", "after eq:symmetry", "lem:covari", "lem:u_martingale"),
    }
    assert not any("extrapolated" in r.evidence for r in table.rows if r.verdict != "checked")


def test_the_table_is_a_value_that_covers_the_contents(table):
    assert list(dict.fromkeys(row.label for row in table.rows)) == list(NUMBERS)
    assert {pickle.loads(pickle.dumps(table))} == {table}


def test_labels_select():
    assert [row.number for row in check_paper(["eq:symmetry", "tri"]).rows] == [
        *("(5)", "(54)", "after (54)", "after (54)")
    ]
    assert len(check_paper("after eq:symmetry").rows) == 2
    with pytest.raises(InputError, match="no statement has the label 'thm:none'"):
        check_paper("thm:none")


def spoiled(x):
    """A formula with a small fault: in its last part, if it has several."""
    match x:
        case bool():
            return not x
        case str():
            return f"{x} + 1"
        case arb():
            return x * 1.001
        case Laurent():
            return x + x
        case TruncatedSeries():
            return replace(x, terms=x.terms[:-1])
        case RationalSeries():
            return replace(x, regular=f"{x.regular} + 1/x^12")
        case Reflection():
            return replace(x, numerator=lambda a, b: x.numerator(a, b)[:-1])
        case tuple() | list():
            return type(x)([*x[:-1], *map(spoiled, x[-1:])])
    if callable(x):
        return lambda *arguments: spoiled(x(*arguments))
    return map(spoiled, x) if hasattr(x, "__next__") else x + 1


# Where the general fault changes nothing or has no meaning, or a subtler one is at hand.
FAULTS = {
    "lem:u_martingale": lambda a, b: a * b * (a + 2 * b),
    "thm:KMSW": lambda walk: last("thm:KMSW").printed(type(walk)(walk.steps[:3])),
    "eq:symmetry": lambda a, b, c, d: (c, b, a, d),
}


@named([s for s in TRUE if s not in NO_SOLUTION])
def test_a_spoiled_statement_is_refuted(statement):
    fault = FAULTS.get(statement.label) or spoiled(statement.printed)
    assert statement.check(fault).verdict == "refuted"


FORMULAS = [s for s in recurrences.STATEMENTS if isinstance(s.printed, str)]


@named([s for s in FORMULAS if s not in NO_SOLUTION and "sum" not in s.printed])
def test_every_number_of_a_recurrence_matters(statement):
    text = statement.printed
    for number in re.finditer(r"\d+", text):
        changed = f"{text[: number.start()]}{int(number[0]) + 1}{text[number.end() :]}"
        assert statement.check(changed).verdict == "refuted", changed


def test_a_fault_past_the_counted_walks_is_found_by_the_proof():
    late = "*".join(f"(k-{i})" for i in range(20))
    finding = recurrences.STATEMENTS[0].check(f"{recurrences.TUTTE} + {late}")
    assert finding.verdict == "refuted" and "`k = 20`" in finding.evidence


@named(NO_SOLUTION)
def test_a_hypergeometric_solution_is_found(statement):
    assert statement.check("a(k+2) = (k+1)a(k+1) + (k+1)a(k)").verdict == "refuted"


@pytest.mark.parametrize(
    "half", [replace(PRINTED, shift=1), replace(CORRECTED, shift=0)], ids=["shift", "term"]
)
def test_the_reflection_formula_needs_both_changes(half):
    assert last("after eq:symmetry").check(half).verdict == "refuted"
    assert not all(double_tandem.reflection_lemmas(half).values())


def test_each_lemma_of_the_symmetry_can_fail(monkeypatch):
    def failures(formula=CORRECTED, swap=lambda a, b, c, d: (d, b, c, a)):
        return {
            name for name, true in double_tandem.symmetry_lemmas(formula, swap).items() if not true
        }

    def moved(a, b):
        return CORRECTED.numerator(a + 1, b)

    assert not failures()
    assert failures(swap=lambda a, b, c, d: (b, a, c, d)) == {"the formal sum is symmetric"}
    failed = failures(PRINTED) | failures(Reflection(moved, 1))
    monkeypatch.setattr(double_tandem, "FORWARD", {(-2, 0), (0, 1)})
    monkeypatch.setattr(double_tandem, "_mirrors", lambda i, j: [(-i, -j), (-i, -j)])
    assert failed | failures() == set(double_tandem.symmetry_lemmas(CORRECTED, lambda *ends: ends))


def test_without_its_proof_the_symmetry_is_only_checked(monkeypatch):
    monkeypatch.setattr(double_tandem, "_mirrors", lambda i, j: [(-i, -j), (-i, -j)])
    assert {row.verdict for row in check_paper("eq:symmetry").rows} == {"checked", "refuted"}


def test_a_limit_that_has_not_settled_is_no_verdict():
    statement = last("asympt4")
    with pytest.raises(UndecidedError, match="digits were not reached"):
        statement.check(lambda k: statement.printed(k) * (1 + arb(-0.99) ** (k // 20)))


def test_an_empty_range_is_no_verdict():
    with pytest.raises(UndecidedError, match="no case"):
        agreement("nothing", [])
