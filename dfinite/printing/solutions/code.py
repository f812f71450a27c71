"""A verdict as code for SymPy, Maple, Mathematica and Sage."""

import re

from dfinite.printing.notation import DEFAULT_NOTATION, Notation
from dfinite.printing.solutions.verdict import form_code, ratio_code, usable_variable
from dfinite.solve.closed_forms.explicit import ClosedForm
from dfinite.solve.verdict import Verdict

# A comment, an assignment and a list.
_TEMPLATES = {
    "sympy": ("# {}", "{} = {}", "[{}]"),
    "sage": ("# {}", "{} = {}", "[{}]"),
    "maple": ("# {}", "{} := {};", "[{}]"),
    "mathematica": ("(* {} *)", "{} = {};", "{{{}}}"),
}
_SYMBOLS = {"sympy": '{0} = Symbol("{0}", integer=True)', "sage": '{0} = SR.var("{0}")'}
_IMPORTS = {"sympy": "from sympy import *", "sage": "from sage.all import *"}


def verdict_code(verdict: Verdict, system: str, notation: Notation = DEFAULT_NOTATION) -> str:
    """Code that defines `ratios`, and `particular` or `closed_form` if there is one.

    Mathematica has no underscores in names, so there it is `closedForm`.
    """
    comment, assignment, brackets = _TEMPLATES[system]
    n, solutions = usable_variable(notation), verdict.hypergeometric
    scope = ", with the right side left out" if verdict.inhomogeneous else ""
    remark = {
        "basis": f"t({n}+1)/t({n}), for a basis of the hypergeometric solutions{scope}.",
        "none": f"There is no hypergeometric solution{scope}.",
        "undecided": f"t({n}+1)/t({n}), for the solutions found{scope}. There may be others.",
    }[solutions.status]
    ratios = [ratio for term in solutions.terms for ratio in ratio_code(term, n, system)]
    entries = [(remark, "ratios", brackets.format(", ".join(ratios)))]
    if verdict.particular is not None:
        code = form_code(ClosedForm((verdict.particular,), 0), n, system)
        entries.append(("A solution of the whole equation.", "particular", code))
    if form := verdict.search and verdict.search.form:
        proviso = ", if the guessed recurrence is right" if verdict.guessed else ""
        remark = f"The sequence, from index {form.valid_from} on{proviso}."
        if form.period == 1 or system == "sympy":
            code = form_code(form, n, system)
        else:
            remark += f" The entries are its terms of index {form.period}*{n} + 0, 1, ..."
            parts = (form_code(ClosedForm((part,), 0), n, system) for part in form.parts)
            code = brackets.format(", ".join(parts))
        entries.append((remark, "closedForm" if system == "mathematica" else "closed_form", code))
    lines = []
    if system in _IMPORTS:
        indices = re.findall(r"\b[kji][0-9]*\b", " ".join(code for _, _, code in entries))
        lines = [_IMPORTS[system], "", *map(_SYMBOLS[system].format, sorted({n, *indices}))]
    for remark, name, code in entries:
        lines += [comment.format(remark), assignment.format(name, code)]
    if verdict.particular_doubt or (verdict.search and verdict.search.status == "undecided"):
        lines.append(comment.format("The search for a closed form is past a limit: undecided."))
    return "\n".join(lines)
