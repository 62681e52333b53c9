"""What every family must give at a concrete size, held against the dense answers."""

import pytest
import sympy as sp

import dense
import semisep_sym as ss

x = sp.Symbol("x")


def assert_dense_answers(M, rows, ring):
    size, determinant, adjugate = len(rows), dense.det(rows), dense.adjugate(rows)
    assert all(ring(M[i, j]) == ring(rows[i][j]) for i, j in dense.positions(size))
    assert M.det() == ring(determinant)
    assert M.adjugate().tolist() == [[ring(entry) for entry in row] for row in adjugate]
    assert all(M.adjugate_entry(i, j) == ring(adjugate[i][j]) for i, j in dense.positions(size))
    polynomial = sum(c * x**degree for degree, c in enumerate(dense.berkowitz(rows)[::-1]))
    assert M.charpoly(x) == (sp.Poly(polynomial, x) if ring == ss.Symbolic else ss.PolynomialRing(ring, x)(polynomial))
    if ring.inverse(ring.convert(determinant)) is None:
        for call in (M.inv, lambda: M.inverse_entry(0, 0), lambda: M.solve(1)):
            with pytest.raises(ss.NotInvertible):
                call()
        return
    inverse, solution = M.inv(), M.solve(lambda i: i + 1)
    assert all(ring(inverse[i, j] * determinant) == ring(adjugate[i][j]) for i, j in dense.positions(size))
    assert M.inverse_entry(0, -1) == inverse[0, size - 1]
    assert all(M.inverse_entry(i, j) == inverse[i, j] for i, j in dense.positions(size))
    assert all(ring(sum(rows[i][j] * solution[j, 0] for j in range(size))) == ring(i + 1) for i in range(size))
