"""Imports point one way; docs/architecture.md draws the layers."""

import ast
from pathlib import Path

import pytest

import freightfront

ROOT = Path(freightfront.__file__).parent
LAYERS = [
    {"model", "child"},
    {"kernels"},
    {"exact", "readers"},
    {"report"},
    {"front", "problem", "textbook"},
    {"solving"},
    {"runners"},
    {"entry"},
    {"batches", "checking", "explaining"},
    {"app"},
    {"cli"},
    {"__init__", "__main__"},
]
SOLVER_STAGES = [
    {"parameters", "settings", "statistics", "clock"},
    {"network", "recent", "multipliers", "threads"},
    {"archive"},
    {"context"},
    {"relaxations"},
    {"trees"},
    {"heuristics"},
    {"scheduling"},
    {"feasibility"},
    {"sharing"},
    {"run", "__init__"},
]


def imported_parts(path, root):
    package = path.relative_to(root).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == len(package) + 1:
            yield from [node.module.split(".")[0]] if node.module else (alias.name for alias in node.names)


@pytest.mark.parametrize(("root", "layers"), [(ROOT, LAYERS), (ROOT / "exact", SOLVER_STAGES)])
def test_imports_point_down(root, layers):
    heights = {name: height for height, names in enumerate(layers) for name in names}
    for path in root.rglob("*.py"):
        importer = path.relative_to(root).parts[0].removesuffix(".py")
        for part in set(imported_parts(path, root)) - {importer}:
            assert heights[part] < heights[importer], f"{path.relative_to(ROOT)} imports {part}"
