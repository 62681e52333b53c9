import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import semisep_sym as ss

ROOT = Path(ss.__file__).parent
HEIGHTS = {"rings": 1, "kernels": 2, "formulas": 3, "matrices": 4, "proofs": 4}


@pytest.mark.parametrize("layer", HEIGHTS)
def test_imports_point_one_way_and_only_rings_import_flint(layer):
    for path in (ROOT / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module or ""] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
                for top in (name.split(".")[0] for name in names):
                    assert top != "flint" or layer == "rings", path
                    assert getattr(node, "level", 0) < 2 or HEIGHTS.get(top, 0) < HEIGHTS[layer], path


@pytest.mark.parametrize("name", ss.__all__)
def test_every_public_name_has_an_example(name):
    assert ">>>" in inspect.getdoc(getattr(ss, name))


@pytest.mark.parametrize("name", ["Tridiagonal", "verify", "Zmod", "FibonacciU", "general_inverse"])
def test_a_part_loads_alone_and_brings_no_other_package_than_sympy_does(name):
    script = (
        f"import sys, sympy; old = set(sys.modules); from semisep_sym import {name}; print(*set(sys.modules) - old)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {module.split(".")[0] for module in loaded} - sys.stdlib_module_names == {"semisep_sym"}
    assert ("semisep_sym.proofs" in loaded) == (name == "verify")
