"""A theorem fits on a page, and what it prints is true."""

import json
import pickle
import re
from hashlib import sha256

import pytest
import sympy

from dfinite import (
    AllFacesModel,
    ConstantTermModel,
    InputError,
    Limits,
    Notation,
    Recurrence,
    TandemModel,
    UndecidedError,
    check,
    derive,
    export,
)
from dfinite.cli import run
from dfinite.printing.document import plain
from dfinite.printing.exact_estimates import exact_estimate
from dfinite.tandem import exact_asymptotics
from tests.printing.test_latex import needs_tex, tex_log


def words(source, **options):
    return " ".join(str(derive(source, form="theorem", **options)).split())


def test_quadrangles():
    text = words(TandemModel([4]))
    assert "1, 0, 1, 2, 14, 72, 495" in text and "(n+3)^2*(n+4)*a(n+2) = " in text
    assert "a(n) ~ 3*sqrt(3)/(4*pi) * 12^n * n^(-4)." in text
    assert "No such recurrence of lower order" in text and "no hypergeometric solution" in text


def test_the_checksum_is_that_of_the_file(tmp_path, capsys):
    path = tmp_path / "proof.json"
    assert not run(["derive", "--faces=5", "--form=theorem", f"--certificate={path}"])
    assert sha256(path.read_bytes()).hexdigest() in capsys.readouterr().out and check(path)


def printed_constants(text):
    """C and the growth, computed from the printed formulas alone."""
    text = re.sub(r" \(about [^)]*\)", "", text).replace("gamma", "g").replace("Lambda", "L")
    x, j = sympy.symbols("x j")

    def read(pattern, **known):
        found = re.search(pattern + r"(?=, |\.$|\.\n)", text, re.MULTILINE)[1]
        return sympy.sympify(found.replace("''", "2").replace("'", "1"), known)

    def positive_root(p):
        return max(z for z in sympy.Poly(p).nroots(30, 200) if z.is_real)

    if "varphi" in text:
        phi, ends = read(r"varphi\(x\) = (.*?)"), read(r"P\(x\) = (.*?)") if "P(x)" in text else x
        root = positive_root(phi - x * phi.diff(x))
        known = {f"varphi{k or ''}": sympy.Lambda(x, phi.diff(x, k)) for k in range(3)}
        known |= {"P1": sympy.Lambda(x, ends.diff(x)), "tau": root}
        known["g"] = read(r", g = (.*?)", **known)
    else:
        root = positive_root(read(r"root of (.*?) = .*?") - read(r"root of .*? = (.*?)"))
        known = {"alpha": root, "g": read(r" g = (.*?)", alpha=root)}
        known["sigma"] = sympy.sqrt(read(r"g\*sigma\^2 = (.*?)", alpha=root) / known["g"])
        if "v(i,j)" in text:
            big = sympy.Lambda(x, read(r"L\(x\) = (.*?)", alpha=root))
            f = read(r"x\^i in\n(.*?)", L=big)
            known["v"] = lambda a, b: f.subs(j, b).diff(x, a).subs(x, 0) / sympy.factorial(a)
    return read(r"with C = (.*?)", **known), read(r"~ C\*(.*?)\*n\^.*?", **known, n=1)


@pytest.mark.parametrize(
    "model",
    [
        TandemModel([3, 4, 5]),
        TandemModel({2: 3, 3: "1/2", 5: 2}, (0, 2), (3, 0)),
        TandemModel([3, 6], (2, 1), (1, 2)),
        TandemModel([4, 6], (3, 1), (0, 2)),
        TandemModel([5, 10], (0, 0), (1, 0)),
        TandemModel([3], (2, 0), (0, 1)),
        TandemModel([3, 4], end=None),
        TandemModel({2: 1, 5: "2/3"}, (2, 1), None),
    ],
    ids=str,
)
def test_the_printed_estimate_has_the_exact_values(model):
    text = "\n".join(map(plain, exact_estimate(model, None, Notation())))
    (c, growth), values = printed_constants(text), exact_asymptotics(model)
    assert float(c) == pytest.approx(float(values.constant), rel=1e-12)
    assert float(growth) == pytest.approx(float(values.growth), rel=1e-12)


@needs_tex
@pytest.mark.parametrize(
    "source",
    [
        TandemModel([4]),
        TandemModel([8]),
        TandemModel([3, 4, 5]),
        TandemModel({3: "z", 4: "w"}),
        TandemModel([3, 4], (2, 1), (0, 3)),
        "a(n) = sum(C(n,k)^4, k=0..n)",
        "a(n) = " + "+".join(f"{k}*2^n" for k in range(40)),
        ConstantTermModel("x+1/x+y+1/y", "(1+2*x+1/x+y+3/y)^12"),
    ],
    ids=lambda source: str(source)[:60],
)
def test_it_compiles_to_one_page(source, tmp_path):
    latex = export(derive(source, form="theorem"), "latex", standalone=True)
    log = tex_log(
        latex.replace(r"\end{document}", r"\typeout{last: \thepage}\end{document}"), tmp_path
    )
    assert "last: 1\n" in log and "[2" not in log and "Overfull" not in log


@pytest.mark.parametrize("faces", [[3, 4, 5], {3: "z", 4: "w"}], ids=str)
def test_the_table_alone_gives_the_terms(faces):
    text = str(derive(TandemModel(faces), form="theorem"))
    n, m = sympy.Symbol("n"), sympy.Function("m")
    rows = [line.split() for line in text.splitlines() if re.match(r" +\d+  ", line)]
    table = [[*map(sympy.sympify, row[1:])] for row in rows]
    assert "m1(0) = 1 and the other moments 0" in " ".join(text.split())
    moments = [[1] + [0] * (len(table) - 1)]
    for k in range(10):
        sums = (sum(a * x for a, x in zip(row[1:], moments[k], strict=True)) for row in table)
        steps = ((k + 1) / row[0].subs(n, k) for row in table)
        moments.append([sympy.expand(s * c) for s, c in zip(sums, steps, strict=True)])
    printed = re.sub(r"m(\d+)\(", r"m(\1, ", re.search(r"a\(n\) = (.*),\n", text)[1])
    count = sympy.sympify(printed)
    terms = [count.subs(n, k).replace(m, lambda i, k: moments[k][i - 1]) for k in range(8)]
    z, w = (sympy.Symbol(x) if "z" in str(faces) else 1 for x in "zw")
    quadrangles = [1, 0, 0, z**2, w**2, 5 * w * z**2, 5 * z**4 + 2 * w**3, 42 * w**2 * z**2]
    expected = [1, 0, 0, 1, 1, 6, 19, 63] if 5 in faces else quadrangles
    assert [*map(sympy.expand, terms)] == expected


def test_the_system_stands_in_for_a_recurrence_past_the_limits():
    theorem = derive(TandemModel([3, 4, 5]), form="theorem", limits=Limits(order=8))
    text = " ".join(str(theorem).split())
    assert theorem.derivation is theorem.system and theorem.checksum in text
    assert "past the limits" in text and "lower order" not in text and "1, 6, 19, 63" in text


def test_what_is_not_proved_is_not_in_the_theorem():
    text = words(TandemModel([3, 4]), limits=Limits(unknowns=30), solve=False)
    statement, proof = text.split("Proof.")
    assert "lower order" not in statement and "hypergeometric" not in statement
    assert "not proved least: it may be 4" in proof
    assert "~" not in words(TandemModel({3: 1, 4: -1}))
    with pytest.raises(UndecidedError, match="guess"):
        derive(Recurrence([[-2], [1]], [1], guessed=True), form="theorem")
    with pytest.raises(InputError, match="initial values"):
        derive("a(n) = n*a(n-1)", form="theorem")


def test_a_closed_form_keeps_its_exceptions():
    assert "except where z = 1." in words("sum(z^k, k=0..n)")
    assert words("hypergeom([-n,b],[c],1)").count("It is not claimed where c is 0") == 1


def test_other_subjects():
    assert "It is 0 for n >= 0." in words(TandemModel([4], (0, 1)))
    # The shortest walks have 27 steps (1,-1) and 27 steps (-1,0), as in a Dyck path.
    assert f"0 until n = 17, and its next values are {sympy.catalan(27)}, " in words(
        TandemModel([3], (0, 27))
    )
    assert "any degree" in words(AllFacesModel())
    assert "constant term of P*S^n" in words(ConstantTermModel("1+x+1/x"))
    text = words("a(n) = n*a(n-1)", initial=iter([3]))
    assert "a(n) = n*a(n-1) with the terms 3 at the index 0" in text and "3*n!" in text


def test_formats():
    theorem = derive(TandemModel([4]), form="theorem")
    data = json.loads(export(theorem, "json"))
    assert (data["theorem"], data["order"], data["least_order"]) == (str(theorem), 2, True)
    assert data["certificate_sha256"] == theorem.checksum
    assert export(theorem, "maple") == export(theorem.derivation, "maple")
    assert "q(k-2)" in export(theorem, "text", Notation("q", "k", backward=True))
    assert "Theorem." in theorem._repr_latex_() and pickle.loads(pickle.dumps(theorem)) == theorem


@pytest.mark.parametrize(
    ("line", "points"),
    [("3,4,5", True), ("3,4,5 --format=latex", True), ("3,4,5 --format=json", False), ("6", False)],
)
def test_a_long_recurrence_points_to_the_theorem(line, points, capsys):
    assert not run(["derive", "--faces", *line.split()])
    out, err = capsys.readouterr()
    assert ("--form theorem" in err) == points and "theorem" not in out
