"""The statements in the order of the paper, with their numbers."""

from collections.abc import Iterable

from dfinite.budget import report
from dfinite.errors import InputError, excerpt
from dfinite.paper import (
    bijections,
    double_tandem,
    harmonic,
    kernel,
    limit_laws,
    one_dimension,
    period,
    recurrences,
    series,
)
from dfinite.paper.statement import Assertion
from dfinite.paper.table import Row, VerdictTable

# A statement without a label of its own is placed after or before one that the paper has.
NUMBERS = {
    "Tutte-bip": "(1)",
    "baxter-bip": "(2)",
    "after baxter-bip": "after (2)",
    "asympt4": "(3)",
    "quad": "(4)",
    "tri": "(5)",
    "thm:KMSW": "Theorem 2.1",
    "sign": "(6)",
    "cor:bij-bip": "Corollary 2.2",
    "def:symmetries": "Definition 2.3",
    "after def:symmetries": "Proposition 2.4",
    "sec:counting": "Section 3",
    "lem:per": "Lemma 3.1",
    "after lem:per": "after Lemma 3.1",
    "thm:Q0": "Theorem 3.2",
    "cor:Qthird": "Corollary 3.3",
    "Q0000": "(14)",
    "after Q0000": "after (14)",
    "thm:alg": "Theorem 3.4",
    "thm:asympt": "Theorem 3.5",
    "coro:bipolar": "Corollary 3.6",
    "after coro:bipolar": "after Corollary 3.6",
    "after lem:xi": "after Lemma 4.1",
    "prop:DF": "Proposition 4.2",
    "prop:Qab": "Proposition 4.3",
    "eqfunc": "(19)",
    "prop:inv": "Proposition 4.4",
    "lem:symm": "Lemma 4.5",
    "lem:section-free": "Lemma 4.6",
    "lem:Lagrange": "Lemma 4.7",
    "lem:sym-ei": "Lemma 4.8",
    "after lem:x1": "after Lemma 4.9",
    "Cu": "(35)",
    "after Qxbx": "after (45)",
    "HY": "(46)",
    "lem:UV": "Lemma 7.1",
    "prop:invol": "Proposition 7.2",
    "lem:interpretation": "Lemma 7.3",
    "eq:symmetry": "(54)",
    "after eq:symmetry": "after (54)",
    "lem:covari": "Lemma 8.1",
    "prop:asympz_enum": "Proposition 8.2",
    "eq:recurrence_relation_V": "(61)",
    "Vab1": "(62)",
    "eq:expression_V(a,b)_p=2": "(63)",
    "eq:asymptotic_V(a,b)": "(64)",
    "prop:local_limit": "Proposition 8.3",
    "Pgen": "(71)",
    "eq:local_limit": "(76)",
    "prop:Sabconve": "Proposition 8.5",
    "prop:local-cone": "Proposition 8.6",
    "after Est": "after (78)",
    "prop:count_marked": "Proposition 9.1",
    "after prop:count_marked": "after Proposition 9.1",
    "before sec:Tutte": "Section 9.2",
    "eqfunc-h": "(79)",
    "I0": "(81)",
    "after I0": "Proposition 9.2",
    "prop:estimate_exit": "Proposition 9.3",
    "lem:u_martingale": "Lemma 9.4",
    "after lem:u_martingale": "Section 9.4",
    "eq:Ha": "(84)",
    "after eq:Ha": "after (84)",
    "eq:const_Y": "(85)",
}

_TOPICS = [recurrences, limit_laws, bijections, period, series, kernel, double_tandem, harmonic]
STATEMENTS: list[Assertion] = sorted(
    (statement for topic in (*_TOPICS, one_dimension) for statement in topic.STATEMENTS),
    key=lambda statement: list(NUMBERS).index(statement.label),
)


def check_paper(labels: str | Iterable[str] = ()) -> VerdictTable:
    """Judge the statements of Bousquet-Mélou, Fusy and Raschel.

    Args:
        labels: One label of the paper's LaTeX source, or several; by default, every statement. A
            label also selects the unlabelled statements that are placed by it.

    Returns:
        A table that prints itself. Each of its `rows` has a statement's `number`, its `verdict` and
        the `evidence`.

    Example:
        >>> from dfinite import check_paper
        >>> [(row.number, row.verdict) for row in check_paper("Tutte-bip").rows]
        [('(1)', 'proved'), ('(1)', 'checked')]
    """
    wanted = [labels] if isinstance(labels, str) else list(labels)
    for label in wanted:
        if not any(_has_label(statement, label) for statement in STATEMENTS):
            raise InputError(
                f"no statement has the label {excerpt(label)}; see dfinite paper --list"
            )
    chosen = [s for s in STATEMENTS if not wanted or any(_has_label(s, x) for x in wanted)]
    rows: list[Row] = []
    for statement in chosen:
        report("statements", len(rows), len(chosen))
        rows.append(_row(statement))
    return VerdictTable(tuple(rows))


def _has_label(statement: Assertion, label: str) -> bool:
    return label in (statement.label, statement.label.split()[-1])


def _row(statement: Assertion) -> Row:
    finding = statement.check(statement.printed)
    return Row(
        NUMBERS[statement.label],
        statement.label,
        statement.summary,
        finding.verdict,
        finding.evidence,
        statement.correction if finding.verdict == "refuted" else None,
        statement.corrected,
    )
