"""Every example in the manual runs, and prints what the manual says."""

import doctest
import re
import shlex
from pathlib import Path

import nbformat
import pytest

import dfinite
from dfinite.cli import run
from tests.notebooks import NOTEBOOKS, executed, outputs

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert result.attempted and not result.failed


@pages_with("console")
def test_command_examples(page, tmp_path, monkeypatch, capsys):
    """A command that is shown without output only has to succeed."""
    monkeypatch.chdir(tmp_path)
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        line, _, expected = example.partition("\n")
        while line.endswith("\\"):
            more, _, expected = expected.partition("\n")
            line = line[:-1] + more
        program, *arguments = shlex.split(line, comments=True)
        assert program == "dfinite", line
        arguments, target = (arguments[:-2], arguments[-1]) if ">" in arguments else (arguments, "")
        status = run(arguments)
        out, err = capsys.readouterr()
        if target:
            Path(target).write_text(out, "utf-8")
        if expected.strip():
            shown = err if target else out + err
            assert doctest.OutputChecker().check_output(expected, shown, FLAGS), (line, shown)
        else:
            assert status == 0, (line, err)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.S)
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebooks_show_what_they_compute(path):
    stored = outputs(nbformat.read(path, as_version=4))
    assert any(stored) and outputs(executed(path)) == stored


def test_the_citation_is_of_this_version():
    assert f"\nversion: {dfinite.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
