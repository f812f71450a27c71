"""No module leads back to itself. `lint-imports` compares siblings, so it misses an __init__.py."""

import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import grimp


def test_the_modules_can_be_put_in_an_order_of_imports():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    contracts = project["tool"]["importlinter"]["contracts"]
    [declared] = (c["ignored_imports"] for c in contracts if c["type"] == "acyclic_siblings")
    graph = grimp.build_graph("dfinite", "guess", cache_dir=None)
    imports = {
        a: {b for b in graph.find_modules_directly_imported_by(a) if f"{a} -> {b}" not in declared}
        for a in graph.modules
    }
    # A circle raises CycleError, which names it.
    assert set(TopologicalSorter(imports).static_order()) == graph.modules
