"""Running the notebooks. As a program, this stores their outputs afresh."""

from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))


def executed(path):
    notebook = nbformat.read(path, as_version=4)
    with TemporaryDirectory() as folder:
        options = {"record_timing": False, "coalesce_streams": True, "timeout": 300}
        NotebookClient(notebook, resources={"metadata": {"path": folder}}, **options).execute()
    return notebook


def outputs(notebook):
    """The text and the LaTeX of each cell. Of a picture, whose bytes vary, only its type."""

    def shown(output):
        data = output.get("data") or {"text/plain": output.text}
        return {kind: kind.startswith("text/") and value for kind, value in data.items()}

    cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    return [[shown(x) for x in cell.outputs if x.get("name") != "stderr"] for cell in cells]


if __name__ == "__main__":
    for path in NOTEBOOKS:
        nbformat.write(executed(path), path)
