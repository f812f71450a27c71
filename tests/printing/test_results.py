"""Every kind of result, in every format."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from math import comb

import pytest
import sympy

import dfinite.tandem
from dfinite import DifferentialOperator, InputError, Notation, Recurrence, ShiftOperator, export
from dfinite.printing.dialects import SYSTEMS
from tests.printing.test_latex import document, needs_tex, tex_log

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(20)]
POWERS = Recurrence([-2, 1], [1])
# What would end a comment, a group or a line if it were copied.
AWKWARD = '50% of $a_1^2$ & #{x} \\input ~ <|> "é⌊²"\n*) -- (*\r\x00 \\'


@pytest.fixture(scope="module")
def results():
    x, (n, S) = sympy.Symbol("x"), ShiftOperator.generators()
    derivation = dfinite.derive(dfinite.TandemModel([3]))
    return [
        POWERS,
        dfinite.series(sympy.erf(x)),
        dfinite.AlgebraicSeries([1, -1, [0, 1]]),
        (n**30 + 7**80 * n + 1) / (n + 2) * S - 1,
        DifferentialOperator([1, 0, [0, 1]]),
        POWERS.compare(POWERS),
        POWERS.compare(POWERS * 10**90),
        dfinite.verify("a(n) = 3^(n+200)", [1, 2, 4]),
        dfinite.verify("sum(C(n,k), k=0..n) = 2^n"),
        dfinite.guess(CATALAN),
        dfinite.guess(CATALAN, kind="algebraic", modulus=10007),
        dfinite.guess([2, 3, 5, 7, 11, 13, 17, 19]),
        dfinite.guess([1, 2, 3, 4, 5, 6]),
        derivation,
        dfinite.check(derivation.certificate),
        dfinite.solve_recurrence("a(n+3) = a(n+1) + a(n)", [3, 0, 2]),
        dfinite.asymptotics("a(n+1) = 3a(n) + 1", [1]),
        dfinite.evaluate(dfinite.Series([-1, 1], [1]), 1 + 1j),
        dfinite.tandem.exact_asymptotics(dfinite.TandemModel({3: 10**29, 4: 1})),
        *dfinite.formal_solutions("a(n+3) = a(n+1) + (n+2)/(n+1)*a(n)", 2),
        dfinite.TandemModel({3: 2, 4: 1}, end=None),
        dfinite.AllFacesModel(),
        dfinite.ConstantTermModel(sympy.Symbol("a_{") + 1 / sympy.Symbol("D2")),
        Fraction(-1, 3),
        sympy.sqrt(2) / sympy.pi,
    ]


def loaded(result, notation=None):
    names = {}
    exec(export(result, "sympy", notation), names)  # noqa: S102
    return names


def test_every_result_has_every_format(results):
    for result in results:
        assert isinstance(json.loads(export(result, "json")), dict)
        assert all(export(result, form).isascii() for form in ("text", "latex", *SYSTEMS))
        compile(export(result, "sage"), "sage", "exec")
        loaded(result)


@needs_tex
def test_every_result_fits_the_page(results, tmp_path):
    cells = (r._repr_latex_() for r in results if hasattr(r, "_repr_latex_"))
    assert tex_log(document("\n\n".join(filter(None, cells))), tmp_path)
    body = "\n\n".join(export(result, "latex") for result in results)
    assert r"Overfull \hbox" not in tex_log(document(body), tmp_path)


def test_an_operator_is_applied_to_an_unknown():
    n, S = ShiftOperator.generators()
    operator = S**2 / 2 - (n + 1) / (n + 2) * S + 3
    names = loaded(operator, Notation("u", "k"))
    assert (names["image"] - operator(names["u"](names["k"]))).simplify() == 0
    assert export(operator, "text", Notation("u", "k")) == "1/2*S**2 - (k+1)/(k+2)*S + 3"
    data = json.loads(export(operator, "json"))
    parts = (ShiftOperator([p]) for key in ("coefficients", "denominators") for p in data[key])
    a, b, c, d, e, f = parts
    assert a / d + b / e * S + c / f * S**2 == operator
    x, D = DifferentialOperator.generators()
    assert "image := x*diff(y(x), x$2) - y(x);" in export(x * D**2 - 1, "maple")


def test_a_comparison_with_a_guess_settles_nothing():
    guess = Recurrence([-2, 1], [1], guessed=True)
    cases = (POWERS, "proved"), (3 * POWERS, "refuted"), (guess, "undecided")
    for other, verdict in cases:
        result = POWERS.compare(other)
        assert loaded(result)["verdict"] == json.loads(export(result, "json"))["verdict"] == verdict
        assert ("Proved" in export(result, "latex")) == (verdict == "proved")


def test_a_verification_in_latex_and_code():
    result = dfinite.verify("b(k) = 2^k", [1, 2, 4, 8, 16, 31])
    assert export(result, "latex").startswith(
        "Refuted at $k = 5$: the formula gives $b(5) = 32$, but it is $31$."
    )
    assert (loaded(result)["verdict"], loaded(result)["counterexample"]) == ("refuted", 5)


def test_a_congruence_in_code():
    names = loaded(dfinite.guess(CATALAN, modulus=10007))
    for i in range(names["valid_from"], 10):
        left = names["congruence"].subs(names["n"], i).replace(names["a"], CATALAN.__getitem__)
        assert left % names["modulus"] == 0


def test_an_interlaced_form_is_one_function_in_sympy():
    names = loaded(dfinite.solve_recurrence("a(n+2) = (n+1)*a(n)", [1, 1]))
    assert [names["closed_form"].subs(names["n"], i) for i in range(7)] == [1, 1, 1, 2, 3, 8, 15]


def test_a_notebook_shows_what_is_doubtful_in_a_guess():
    weak = replace(dfinite.guess(CATALAN), weak=True)
    assert "evidence is weak" in weak._repr_latex_()
    undecided = dfinite.guess([1, 1, 2, 3, 5, 8, 13, 21])
    assert "not confirmed" in undecided._repr_latex_() and "recurrence" not in loaded(undecided)


def test_an_estimate_a_formal_solution_and_a_model_in_code():
    names = loaded(dfinite.tandem.exact_asymptotics(dfinite.TandemModel([3])))
    tutte = sympy.sqrt(3) / sympy.pi * 27**10 / 10**4
    assert abs(names["estimate"].subs(names["k"], 10) / tutte - 1) < 1e-11
    for y in dfinite.formal_solutions("a(n+2) = a(n+1) + (n+1)*a(n)", 2):
        names = loaded(y)
        assert abs(complex(names["solution"].subs(names["n"], 9) / y.sympy(9)) - 1) < 1e-12
    names = loaded(dfinite.ConstantTermModel("u/2 + 1/(u*v)", "1 - v"))
    x, y = names["x"], names["y"]
    assert (names["steps"], names["times"]) == (x / 2 + 1 / (x * y), 1 - y)


def test_numbers():
    assert loaded(Fraction(-1, 3))["result"] == sympy.Rational(-1, 3)
    value = dfinite.evaluate(dfinite.Series([-1, 1], [1]), 1 + 1j)
    assert abs(complex(loaded(value)["result"] - sympy.exp(1 + sympy.I))) < 1e-13
    k = sympy.Symbol("exit()")
    assert loaded(k)["result"].is_Symbol
    for thing in (sympy.Sum(k, (k, 0, 3)), sympy.oo, "a(n)", 1.5, True):
        with pytest.raises(InputError, match="cannot be exported"):
            export(thing, "sympy")


def with_awkward_text():
    result = dfinite.verify("a(n) = 2^n", [1, 2, 5])
    return replace(result, against=AWKWARD, notes=(AWKWARD,), name="a_{", variable="n$")


def test_user_text_stays_in_its_comment():
    for system in SYSTEMS:
        *comments, _, _ = export(with_awkward_text(), system).splitlines()
        pattern = r"\(\* ((?!\*\)|\(\*).)* \*\)" if system == "mathematica" else r"# .*[^\\]"
        assert len(comments) >= 3 and all(re.fullmatch(pattern, line) for line in comments)


@needs_tex
def test_user_text_stays_text_in_latex(tmp_path):
    latex = export(with_awkward_text(), "latex", standalone=True)
    assert r"\input" not in latex and "[U+230A]" in latex
    assert "Missing character" not in tex_log(latex, tmp_path)


def test_a_particular_solution_states_its_range():
    solution = replace(dfinite.solve_recurrence("a(n+1) - a(n) = 2^n"), particular_from=11)
    assert all("from index 11 on" in export(solution, form) for form in ("text", "latex", *SYSTEMS))
    assert json.loads(export(solution, "json"))["particular_from"] == 11


def test_the_zero_series_is_remarked_on():
    zero = dfinite.Series([[-1, 0, -1], [0, 3], [0, 0, 2]])
    assert zero.remark in str(zero) and f"\n% {zero.remark}" in export(zero, "latex")
    assert all(zero.remark in export(zero, system) for system in SYSTEMS)


def test_reports_do_not_import_sympy():
    code = f"""if True:
        import sys
        from dfinite import TandemModel, derive, export, guess
        for result in (derive(TandemModel([4])), guess({CATALAN}), guess([1, 2, 4])):
            for form in ("text", "latex", "json", "maple"):
                export(result, form)
        sys.exit("sympy" in sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
