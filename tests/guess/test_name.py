"""The guesser is `dfinite._guess`, whatever `guess` means to the user."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import dfinite

SCRIPT = """
import multiprocessing
{before}
import dfinite

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    terms = [1]
    for n in range(20):
        terms.append(terms[-1] * (n + 10**60))
    assert dfinite.guess(terms, jobs=2).equation.terms(21) == terms
    import guess
    print(guess.owner)
"""


@pytest.mark.parametrize("before", ["", "import guess"])
def test_a_guess_py_beside_the_script(tmp_path, before):
    (tmp_path / "guess.py").write_text("owner = 'the user'")
    (tmp_path / "script.py").write_text(SCRIPT.format(before=before))
    environment = os.environ | {"PYTHONPATH": str(Path(dfinite.__file__).parents[1])}
    # Workers that could not import the guesser would only warn.
    command = [sys.executable, "-W", "error::RuntimeWarning", "script.py"]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("the user\n", "")
