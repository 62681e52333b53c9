import json
import re
from pathlib import Path

import pytest
import sympy as sp

import dense
import semisep_sym as ss

CASES = json.loads((Path(__file__).parent.parent / "vectors" / "tridiagonal.json").read_text())["cases"]
# The library has no matrix of size 0; the dense and block cases belong to other families.
KINDS = ("tridiagonal", "cyclic", "corners", "boundary")
BANDED = [case for case in CASES if case["kind"] in KINDS and case["inputs"]["n"]]


def ring_named(name):
    if name.startswith("Z/"):
        return ss.Zmod(int(name[2:]))
    return {"ZZ": ss.ZZ, "QQ": ss.QQ}.get(name) or ss.PolynomialRing(ss.ZZ, re.findall(r"[a-z]\d*", name))


def arguments_of(case):
    given = {key: sp.sympify(value) for key, value in case["inputs"].items()}
    places = {"corners": [(-1, 0), (0, -1)], "boundary": [(0, 0), (-1, -1)]}.get(case["kind"], [])
    plus = {place: given[key] for place, key in zip(places, "uv")}
    bands = {"diag": given["a"], "upper": given["b"], "lower": given["c"]}
    return {**bands, "n": int(given["n"]), "cyclic": case["kind"] == "cyclic", "plus": plus}


@pytest.mark.parametrize("case", BANDED, ids=lambda case: case["id"])
def test_vector(case):
    ring, arguments, expected = ring_named(case["ring"]), arguments_of(case), case["expected"]
    matrix, size = ss.Tridiagonal(**arguments, ring=ring), sp.Symbol("n")
    general = ss.Tridiagonal(**arguments | {"n": size}, ring=ring)
    assert matrix.det() == general.det_formula().evaluate(n=arguments["n"]) == sp.sympify(expected["det"])
    if "charpoly" in expected:
        assert matrix.charpoly(sp.Symbol("X")).coefficients()[::-1] == sp.sympify(expected["charpoly"])
    for kind, whole in (("adjugate", matrix.adjugate), ("inverse", matrix.inv)):
        for key, value in expected.get(kind, {}).items():
            i, j = (int(index) - 1 for index in key.split(","))
            assert getattr(matrix, f"{kind}_entry")(i, j) == whole()[i, j] == sp.sympify(value)
    if not expected["invertible"]:
        with pytest.raises(ss.NotInvertible):
            matrix.inv()
    for value in expected.get("non_eigenvalues", []):
        with pytest.raises(ss.NotApplicable):
            matrix.eigenvector(int(value))
    if "eigenvalue" in case["inputs"]:
        value = int(case["inputs"]["eigenvalue"])
        vector = matrix.eigenvector(value)
        image = dense.times(dense.tridiagonal(**arguments), [[sp.sympify(item)] for item in vector])
        assert any(vector) and [ring(row[0]) for row in image] == [value * item for item in vector]
